/* What a verification finds. Results come in any order and in any number, so they wait in a temporary
 * database, and are printed in the order of their paths. For one thread at a time. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_RESULTS_H
#define ASSAY_REPORT_COMPARE_MANIFEST_RESULTS_H

#include "io/base/string_list.h"
#include "report/store/scratch.h"

#include <stdarg.h>
#include <stdio.h>

enum result_kind {
    RESULT_OK,
    RESULT_MISSING,
    RESULT_UNLISTED,
    RESULT_WRONG_SIZE,
    RESULT_WRONG_DIGEST,
    RESULT_NEAR_MISS,
    RESULT_WRONG_TYPE,
    RESULT_UNREADABLE,
    RESULT_NOT_REGULAR,
    RESULT_UNVERIFIED,
    RESULT_OUTSIDE_ROOT,
    RESULT_DUPLICATE,
    RESULT_BAD_LINE,
    RESULT_BAG,
    RESULT_WRONG_FRAME,
    RESULT_MISSING_FRAME,
    RESULT_EXTRA_FRAME,
    RESULT_DAMAGED,
    RESULT_POLICY,
    RESULT_GAP,
    RESULT_ODD_FRAME,
    RESULT_KIND_COUNT
};

/* All but `kind` may be left out. */
struct result {
    enum result_kind kind;
    bool is_warning;
    struct span path;
    const char *manifest; /* the file that `line` is in */
    uint64_t line;
    const char *algorithm;
    const char *expected;
    const char *actual;
    struct span found_path;
    const char *causes; /* separated by spaces */
    bool has_frame;
    uint64_t frame;
};

struct results {
    struct database database;
    struct scratch_table table;
    uint64_t errors[RESULT_KIND_COUNT];
    uint64_t warnings;
    struct string_list notes; /* on how the manifest was read, for standard error */
    uint64_t notes_left_out;
};

void results_open(struct results *results);
void results_close(struct results *results);

void results_add(struct results *results, struct result result, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void results_add_with(struct results *results, struct result result, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
void results_note(struct results *results, const char *format, ...) __attribute__((format(printf, 2, 3)));

uint64_t results_error_count(const struct results *results);

/* "ok", "missing", "wrong-digest", ... */
const char *result_name(enum result_kind kind);

void results_each(struct results *results,
                  void (*visit)(void *self, const struct result *result, const char *message), void *self);

#endif
