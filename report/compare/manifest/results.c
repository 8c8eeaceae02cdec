#include "report/compare/manifest/results.h"

#define MESSAGE_SIZE 2048
#define NOTE_LIMIT 40

/* Those before COLUMN_IS_WARNING give the order. */
enum result_column {
    COLUMN_PATH,
    COLUMN_FRAME,
    COLUMN_MANIFEST,
    COLUMN_LINE,
    COLUMN_KIND,
    COLUMN_IS_WARNING,
    COLUMN_FOUND_PATH,
    COLUMN_ALGORITHM,
    COLUMN_EXPECTED,
    COLUMN_ACTUAL,
    COLUMN_CAUSES,
    COLUMN_MESSAGE,
    COLUMN_COUNT,
};

const char *result_name(enum result_kind kind)
{
    static const char *const names[RESULT_KIND_COUNT] = {
        [RESULT_OK] = "ok",
        [RESULT_MISSING] = "missing",
        [RESULT_UNLISTED] = "unlisted",
        [RESULT_WRONG_SIZE] = "wrong-size",
        [RESULT_WRONG_DIGEST] = "wrong-digest",
        [RESULT_NEAR_MISS] = "near-miss",
        [RESULT_WRONG_TYPE] = "wrong-type",
        [RESULT_UNREADABLE] = "unreadable",
        [RESULT_NOT_REGULAR] = "not-regular",
        [RESULT_UNVERIFIED] = "unverified",
        [RESULT_OUTSIDE_ROOT] = "outside-root",
        [RESULT_DUPLICATE] = "duplicate",
        [RESULT_BAD_LINE] = "bad-line",
        [RESULT_BAG] = "bag",
        [RESULT_WRONG_FRAME] = "wrong-frame",
        [RESULT_MISSING_FRAME] = "missing-frame",
        [RESULT_EXTRA_FRAME] = "extra-frame",
        [RESULT_DAMAGED] = "damaged",
        [RESULT_POLICY] = "policy",
        [RESULT_GAP] = "gap",
        [RESULT_ODD_FRAME] = "odd-frame",
    };
    return names[kind];
}

void results_open(struct results *results)
{
    *results = (struct results){0};
    scratch_open(&results->database, "a temporary file");
    results->table = scratch_table(&results->database, "result", COLUMN_COUNT, COLUMN_IS_WARNING);
}

void results_close(struct results *results)
{
    database_close(&results->database);
    string_list_free(&results->notes);
}

void results_add_with(struct results *results, struct result result, const char *format, va_list arguments)
{
    char message[MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, arguments);
    results->warnings += result.is_warning;
    results->errors[result.kind] += !result.is_warning && result.kind != RESULT_OK;

    const struct scratch_value values[COLUMN_COUNT] = {
        [COLUMN_PATH] = scratch_bytes(result.path),
        [COLUMN_FRAME] = scratch_number(result.has_frame ? (int64_t)result.frame : -1),
        [COLUMN_LINE] = scratch_number((int64_t)result.line),
        [COLUMN_KIND] = scratch_number(result.kind),
        [COLUMN_IS_WARNING] = scratch_number(result.is_warning),
        [COLUMN_FOUND_PATH] = scratch_bytes(result.found_path),
        [COLUMN_MANIFEST] = scratch_string(result.manifest),
        [COLUMN_ALGORITHM] = scratch_string(result.algorithm),
        [COLUMN_EXPECTED] = scratch_string(result.expected),
        [COLUMN_ACTUAL] = scratch_string(result.actual),
        [COLUMN_CAUSES] = scratch_string(result.causes),
        [COLUMN_MESSAGE] = scratch_string(message),
    };
    scratch_add(&results->table, values);
}

void results_add(struct results *results, struct result result, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    results_add_with(results, result, format, arguments);
    va_end(arguments);
}

void results_note(struct results *results, const char *format, ...)
{
    if (results->notes.count == NOTE_LIMIT) {
        results->notes_left_out++;
        return;
    }
    char note[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    string_list_add(&results->notes, span_of_string(note));
}

uint64_t results_error_count(const struct results *results)
{
    uint64_t count = 0;
    for (enum result_kind kind = 0; kind < RESULT_KIND_COUNT; kind++) {
        count += results->errors[kind];
    }
    return count;
}

void results_each(struct results *results,
                  void (*visit)(void *self, const struct result *result, const char *message), void *self)
{
    scratch_rewind(&results->table);
    for (struct scratch_value values[COLUMN_COUNT]; scratch_next(&results->table, values);) {
        struct result result = {
            .kind = (enum result_kind)values[COLUMN_KIND].number,
            .is_warning = values[COLUMN_IS_WARNING].number,
            .path = values[COLUMN_PATH].bytes,
            .manifest = scratch_string_of(values[COLUMN_MANIFEST]),
            .line = (uint64_t)values[COLUMN_LINE].number,
            .algorithm = scratch_string_of(values[COLUMN_ALGORITHM]),
            .expected = scratch_string_of(values[COLUMN_EXPECTED]),
            .actual = scratch_string_of(values[COLUMN_ACTUAL]),
            .found_path = values[COLUMN_FOUND_PATH].bytes,
            .causes = scratch_string_of(values[COLUMN_CAUSES]),
            .has_frame = values[COLUMN_FRAME].number >= 0,
            .frame = (uint64_t)values[COLUMN_FRAME].number,
        };
        visit(self, &result, scratch_string_of(values[COLUMN_MESSAGE]));
    }
}
