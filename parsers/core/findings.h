/* What is wrong with a file. Parsers report; the core derives the verdict. */
#ifndef ASSAY_PARSERS_CORE_FINDINGS_H
#define ASSAY_PARSERS_CORE_FINDINGS_H

#include "io/base/buffer.h"
#include "parsers/core/rule.h"

#define NO_OFFSET UINT64_MAX
#define FINDINGS_KEPT_OF_A_RULE 5
#define MESSAGE_LIMIT 400

struct context;

struct finding {
    const struct rule *rule;
    uint64_t offset; /* in the file, or NO_OFFSET */
    uint64_t count;  /* of the occurrences that this finding stands for */
    size_t message;  /* where its text starts in `messages` */
};

struct findings {
    struct finding *items;
    size_t count;
    size_t capacity;
    struct buffer messages;
    uint64_t errors; /* invalid and malformed occurrences as reported, before any embedding changed them */
};

/* For struct embedding: drop the finding. */
extern const struct rule rule_ignored;

/* Reports one occurrence. The message says what was found, where, and what was expected; it may quote the
 * file
 * ("%.*s"), as it is escaped here. Repeats of a message, and all past the rule's cap, are only counted. */
void finding(struct context *context, const struct rule *rule, uint64_t offset, const char *format, ...)
    __attribute__((format(printf, 4, 5), cold));

/* Reports that the file passes one of our own limits, which the message names. The status becomes `error`. */
void limit_exceeded(struct context *context, uint64_t offset, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));

/* Grows with each invalid or malformed finding: compare it before and after a part, to learn if that is
 * sound. */
uint64_t error_count(const struct context *context);

static inline const char *finding_message(const struct findings *findings, const struct finding *item)
{
    return (const char *)findings->messages.data + item->message;
}

/* The worst status that the findings allow. */
enum status findings_status(const struct findings *findings);

void findings_clear(struct findings *findings);
void findings_free(struct findings *findings);

#endif
