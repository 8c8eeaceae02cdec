/* Outcomes that no parser gives: entries that are not files, and files that could not be read. Each function
 * resets the context, and leaves the outcome there. */
#ifndef ASSAY_SCANNER_ENGINE_OUTCOMES_H
#define ASSAY_SCANNER_ENGINE_OUTCOMES_H

#include "io/os/file.h"
#include "io/os/locale.h"
#include "report/record/record.h"

/* Sets the record's type, size and times. */
void record_take_status(struct record *record, const struct file_status *status);

/* `target` is a symbolic link's. */
void outcome_special(struct context *context, enum file_type type, struct span target);
void outcome_not_regular(struct context *context, int directory, const char *name,
                         const struct file_status *status);
void outcome_failure(struct context *context, const struct rule *rule, const char *message);
void outcome_unlistable(struct context *context, int error);

/* `action` is "open" or "read". */
void outcome_unreadable(struct context *context, const char *action, int error);

/* Compares the open file with what it was. Returns whether it is the same; the context is untouched if so. */
bool outcome_unless_unchanged(struct context *context, int descriptor, const struct file_status *before);

#endif
