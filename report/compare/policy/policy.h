/* Policies: an archive's own requirements, in MediaConch's XML, judged on a record alone. docs/policies.md
 * has the language. A set is for one thread. */
#ifndef ASSAY_REPORT_COMPARE_POLICY_POLICY_H
#define ASSAY_REPORT_COMPARE_POLICY_POLICY_H

#include "io/base/messages.h"
#include "io/base/string_list.h"
#include "report/record/policy_outcome.h"
#include "report/record/record.h"

struct policy_node;

/* How a <companion> is sought. `path` starts where the records' paths do, and may hold "..". */
struct policy_files {
    void *self;
    bool (*has_content)(void *self, const char *path);
};

/* A zeroed struct is empty. */
struct policy_set {
    const struct module *const
        *loaded; /* whose rules and properties policies may name too; as in examine_options */
    struct policy_node *first;
    uint64_t digest;             /* of the policies' texts */
    struct string_list warnings; /* one for each rule that can never be judged as it was meant */
    struct policy_files files;   /* set by a job that can look for files; else no <companion> passes */
    struct buffer outcomes;
};

/* Returns false, with the file's name, the line and the cause in `error`. */
bool policy_set_add(struct policy_set *set, const char *name, struct span xml, struct buffer *error);
bool policy_set_add_file(struct policy_set *set, const char *path, struct buffer *error);
void policy_set_free(struct policy_set *set);

/* Sets the record's `policies`, which the set owns until the next call, and `fails_policy`. */
void policy_set_apply(struct policy_set *set, struct record *record);

/* A policy is idle until it has judged a file. A job that ends with one must warn of it. */
bool policy_set_has_idle(const struct policy_set *set);
void policy_set_warn_of_idle(const struct policy_set *set, struct messages *messages);

/* For stored_each(): counts a record that an earlier run judged. Returns whether a policy is still idle. */
bool policy_set_note_judged(void *set, const struct record *record);

/* What an error in the record counts as: a failure, unless the policies' <findings> make less of it. */
enum outcome policy_set_weigh_error(const struct policy_set *set, const struct record *record,
                                    const struct rule *rule);

/* A rule, or a group of alternatives, that has ended in a warning or a failure. */
struct policy_breach {
    enum outcome outcome;
    const char *asked;
    const char *found;
};

/* For a record that policy_set_apply() has just judged. The record's errors are left to the caller. */
void policy_each_breach(const struct record *record,
                        void (*visit)(void *self, const struct policy_breach *breach), void *self);

bool policies_all_pass(struct span policies);

/* Appends indented lines on a record's `policies`: each outcome, and the rules behind those that are not a
 * pass. */
void policy_add_text(struct buffer *text, struct span policies, bool colour);

#endif
