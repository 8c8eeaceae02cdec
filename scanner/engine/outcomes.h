/* Outcomes that no parser gives: entries that are not files, and files that could not be read. Each function
 * resets the context, and leaves the outcome there. */
#ifndef ASSAY_SCANNER_ENGINE_OUTCOMES_H
#define ASSAY_SCANNER_ENGINE_OUTCOMES_H

#include "io/os/locale.h"
#include "report/record/record.h"

#include <sys/stat.h>

/* Sets the record's type, size and times. */
void record_take_status(struct record *record, const struct stat *status);

/* `type` is one of S_IFMT's values; `target` is a symbolic link's. */
void outcome_special(struct context *context, mode_t type, struct span target);
void outcome_not_regular(struct context *context, int directory, const char *name, const struct stat *status);
void outcome_failure(struct context *context, const struct rule *rule, const char *message);
void outcome_unlistable(struct context *context, int error);

/* `action` is "open" or "read". */
void outcome_unreadable(struct context *context, const char *action, int error);

/* Compares the open file with what it was. Returns whether it is the same; the context is untouched if so. */
bool outcome_unless_unchanged(struct context *context, int descriptor, const struct stat *before);

#endif
