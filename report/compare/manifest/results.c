#include "report/compare/manifest/results.h"

#define MESSAGE_SIZE 2048
#define NOTE_LIMIT 40

enum column {
    COLUMN_KIND,
    COLUMN_IS_WARNING,
    COLUMN_LINE,
    COLUMN_FRAME,
    COLUMN_PATH,
    COLUMN_FOUND_PATH,
    COLUMN_MANIFEST,
    COLUMN_ALGORITHM,
    COLUMN_EXPECTED,
    COLUMN_ACTUAL,
    COLUMN_CAUSES,
    COLUMN_MESSAGE,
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
    };
    return names[kind];
}

void results_open(struct results *results)
{
    *results = (struct results){
        .database = {.path = "a temporary file", .lock = -1, .statements.value_size = sizeof(sqlite3_stmt *)},
    };
    /* With no name, SQLite makes a file only when its cache overflows, and deletes it itself. */
    if (sqlite3_open_v2("", &results->database.connection, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX,
                        NULL) != SQLITE_OK) {
        database_fail(&results->database, "cannot be made");
    }
    database_run(&results->database,
                 "PRAGMA journal_mode = OFF; PRAGMA cache_size = -8192; BEGIN;"
                 "CREATE TABLE result (kind, is_warning, line, frame, path, found_path, manifest, algorithm, "
                 "expected, actual, causes, message)");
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

    sqlite3_stmt *insert = DATABASE_QUERY(
        &results->database, "INSERT INTO result VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", result.kind,
        result.is_warning, (int64_t)result.line, result.has_frame ? (int64_t)result.frame : -1);
    bind_bytes(insert, COLUMN_PATH + 1, result.path.size ? result.path : SPAN(""));
    bind_bytes(insert, COLUMN_FOUND_PATH + 1, result.found_path.size ? result.found_path : SPAN(""));
    const char *const texts[] = {result.manifest, result.algorithm, result.expected,
                                 result.actual,   result.causes,    message};
    for (int index = 0; index < (int)COUNT_OF(texts); index++) {
        bind_string(insert, COLUMN_MANIFEST + 1 + index, texts[index] ? texts[index] : "");
    }
    database_step(&results->database, insert);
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
    sqlite3_stmt *row = database_statement(
        &results->database, "SELECT * FROM result ORDER BY path, frame, manifest, line, kind, rowid");
    while (database_step(&results->database, row)) {
        struct result result = {
            .kind = (enum result_kind)sqlite3_column_int(row, COLUMN_KIND),
            .is_warning = sqlite3_column_int(row, COLUMN_IS_WARNING),
            .path = column_bytes(row, COLUMN_PATH),
            .manifest = column_string(row, COLUMN_MANIFEST),
            .line = column_unsigned(row, COLUMN_LINE),
            .algorithm = column_string(row, COLUMN_ALGORITHM),
            .expected = column_string(row, COLUMN_EXPECTED),
            .actual = column_string(row, COLUMN_ACTUAL),
            .found_path = column_bytes(row, COLUMN_FOUND_PATH),
            .causes = column_string(row, COLUMN_CAUSES),
            .has_frame = sqlite3_column_int64(row, COLUMN_FRAME) >= 0,
            .frame = column_unsigned(row, COLUMN_FRAME),
        };
        visit(self, &result, column_string(row, COLUMN_MESSAGE));
    }
}
