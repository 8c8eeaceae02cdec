/* A parsed policy: a tree that owns all it points to. */
#ifndef ASSAY_REPORT_COMPARE_POLICY_NODE_H
#define ASSAY_REPORT_COMPARE_POLICY_NODE_H

#include "io/base/string_list.h"
#include "report/record/policy_outcome.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

/* What the outcome of a NODE_COMPANION has as its field. */
#define COMPANION_FIELD "companion"

enum node_kind {
    NODE_AND,
    NODE_OR,
    NODE_RULE,
    NODE_FINDINGS,  /* judges the file by its findings */
    NODE_COMPANION, /* asks for another file, by the pattern in `value` */
    NODE_OVERRIDE   /* in NODE_FINDINGS: gives the rules that `value` names the outcome `level` */
};

enum policy_comparison {
    OPERATOR_EXISTS,
    OPERATOR_MUST_NOT_EXIST,
    OPERATOR_EQUAL,
    OPERATOR_NOT_EQUAL,
    OPERATOR_LESS,
    OPERATOR_LESS_OR_EQUAL,
    OPERATOR_GREATER,
    OPERATOR_GREATER_OR_EQUAL,
    OPERATOR_STARTS_WITH,
    OPERATOR_MUST_NOT_START_WITH,
    OPERATOR_CONTAINS,
    OPERATOR_MUST_NOT_CONTAIN,
    OPERATOR_MATCHES,
    OPERATOR_MUST_NOT_MATCH,
    OPERATOR_COUNT
};

extern const char *const operator_names[OPERATOR_COUNT];

/* Where a rule's values come from. */
struct selector {
    char *field;      /* NULL if there is no selector */
    char *track_type; /* "" if none was given */
    uint64_t track;   /* from 1 among those of its type; 0 for each */
    bool needs_all;   /* of the values to pass, and not just one */
    bool says_any;    /* in that word, which "must not exist" takes differently from "*" */
    bool is_trace;
    bool is_declared; /* as a property, by a loaded module */
};

struct policy_node {
    enum node_kind kind;
    char *name;
    enum outcome level;            /* the worst outcome that it passes up */
    char *file_name;               /* these three of a root */
    struct string_list applies_to; /* patterns for MIME types; none for every file */
    bool has_judged;
    struct selector selector;
    enum policy_comparison comparison;
    char *value;
    struct selector source; /* in place of `value` */
    pcre2_code *pattern;
    struct policy_node *children;
    struct policy_node *next;
};

struct policy_set;
struct record;
struct rule;

/* Whether the policy, a root, applies to the record. If so, it counts as having judged a file. */
bool policy_takes(const struct policy_set *set, struct policy_node *policy, const struct record *record);

/* Whether an override's id, alias or pattern names the rule. */
bool override_names(const struct policy_node *override, const struct rule *rule);

#endif
