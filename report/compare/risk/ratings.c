#include "report/compare/risk/ratings.h"

#include "io/base/numbers.h"
#include "io/base/unicode.h"
#include "report/compare/manifest/columns.h"
#include "report/compare/manifest/fields.h"
#include "report/store/totals.h"

#include <stdlib.h>

/* Both lie far above real use: PRONOM has a few thousand ids, and a note is a sentence or a paragraph. */
#define RATING_LIMIT 20000
#define RATING_TEXT_LIMIT 4000
#define PUID_SIZE 32

enum rating_column {
    RATING_PUID,
    RATING_VALUE,
    RATING_NOTE,
    RATING_COLUMNS
};

/* Headers as header_key() gives them. */
static const char *const headers[RATING_COLUMNS] = {
    [RATING_PUID] = "puid pronom pronomid pronompuid pronomidentifier pronomuniqueidentifier",
    [RATING_VALUE] = "rating risk riskrating risklevel",
    [RATING_NOTE] = "note notes advice action comment comments",
};

struct ratings_reader {
    struct ratings *ratings;
    struct lines lines;
    struct inventory_row row;
    uint64_t line; /* where `row` starts */
    uint8_t delimiter;
    size_t columns[RATING_COLUMNS];
    size_t width; /* of the header */
};

#define BAD_LINE(reader, format, ...) \
    buffer_printf(&(reader)->ratings->error, "line %s: " format, GROUPED((reader)->line), __VA_ARGS__)

static bool is_header_of(struct span cell, enum rating_column role)
{
    uint8_t key[HEADER_KEY_SIZE];
    return list_has_word(headers[role], header_key(cell, key));
}

/* The first column from `column` on that has such a header; or NO_COLUMN. */
static size_t find_column(const struct inventory_row *row, enum rating_column role, size_t column)
{
    for (; column < row->count; column++) {
        if (is_header_of(row_cell(row, column), role)) {
            return column;
        }
    }
    return NO_COLUMN;
}

static bool try_header(struct ratings_reader *reader, struct span line)
{
    for (const char *next = ROW_DELIMITERS; *next; next++) {
        reader->delimiter = (uint8_t)*next;
        row_start(&reader->row, line, reader->delimiter);
        if (find_column(&reader->row, RATING_PUID, 0) != NO_COLUMN &&
            find_column(&reader->row, RATING_VALUE, 0) != NO_COLUMN) {
            return true;
        }
    }
    return false;
}

static void take_header(struct ratings_reader *reader)
{
    const struct inventory_row *row = &reader->row;
    reader->width = row->count;
    for (enum rating_column role = 0; role < RATING_COLUMNS; role++) {
        size_t column = reader->columns[role] = find_column(row, role, 0);
        size_t rival = column == NO_COLUMN ? NO_COLUMN : find_column(row, role, column + 1);
        if (rival != NO_COLUMN && role != RATING_NOTE) {
            BAD_LINE(reader, "the columns '%.*s' and '%.*s' mean the same; rename one",
                     QUOTED(row_cell(row, column)), QUOTED(row_cell(row, rival)));
            return;
        }
    }
}

/* Such as x-fmt/111; a signature file of one's own may have another prefix. Gives it in lower case. */
static bool take_puid(struct span text, char puid[PUID_SIZE])
{
    if (text.size >= PUID_SIZE) {
        return false;
    }
    for (size_t index = 0; index < text.size; index++) {
        puid[index] = (char)ascii_lower(text.data[index]);
    }
    puid[text.size] = '\0';
    size_t prefix = strspn(puid, "abcdefghijklmnopqrstuvwxyz-");
    uint64_t number = 0;
    return prefix && puid[prefix] == '/' && field_number(span_from(text, prefix + 1), &number);
}

static char *copy_text(struct span text)
{
    return must_have(strndup(text.size ? (const char *)text.data : "", text.size));
}

static void add_rating(struct ratings_reader *reader, const char *puid, struct span value, struct span note)
{
    struct map *by_puid = &reader->ratings->by_puid;
    const struct rating *earlier = ratings_find(reader->ratings, puid);
    if (!utf8_is_valid(value) || !utf8_is_valid(note)) {
        BAD_LINE(reader,
                 "%s is not in UTF-8; save the file so, or name its character set as in --encoding "
                 "windows-1252",
                 utf8_is_valid(value) ? "the note" : "the rating");
    } else if (value.size + note.size > RATING_TEXT_LIMIT) {
        BAD_LINE(reader, "the rating and its note have more than %s bytes", GROUPED(RATING_TEXT_LIMIT));
    } else if (earlier && !span_equals_any_case(value, span_of_string(earlier->rating))) {
        BAD_LINE(reader, "%s has another rating on line %s", puid, GROUPED(earlier->line));
    } else if (!earlier && by_puid->count == RATING_LIMIT) {
        BAD_LINE(reader, "more than %s ids are rated", GROUPED(RATING_LIMIT));
    } else if (!earlier) {
        *(struct rating *)map_get(by_puid, span_of_string(puid)) =
            (struct rating){.puid = copy_text(span_of_string(puid)),
                            .rating = copy_text(value),
                            .note = copy_text(note),
                            .line = reader->line};
    }
}

/* A row with no rating rates nothing, so that a list of formats can be filled in bit by bit. */
static void take_row(struct ratings_reader *reader)
{
    const struct inventory_row *row = &reader->row;
    struct span id = field_trim(row_cell(row, reader->columns[RATING_PUID]));
    struct span value = field_trim(row_cell(row, reader->columns[RATING_VALUE]));
    char puid[PUID_SIZE];
    if (row_used_count(row) > reader->width) {
        BAD_LINE(reader, "the row has %zu cells and the header %zu; a value that holds '%c' needs quotes",
                 row_used_count(row), reader->width, reader->delimiter);
    } else if (id.size + value.size == 0 || is_header_of(id, RATING_PUID)) {
        return;
    } else if (!take_puid(id, puid)) {
        BAD_LINE(reader, "'%.*s' is no PRONOM id, such as fmt/43", QUOTED(id));
    } else if (value.size) {
        add_rating(reader, puid, value, field_trim(row_cell(row, reader->columns[RATING_NOTE])));
    }
}

static void read_rows(struct ratings_reader *reader)
{
    struct lines *lines = &reader->lines;
    for (struct span line; reader->ratings->error.size == 0 && lines_next(lines, &line);) {
        reader->line = lines->number;
        if (reader->width == 0 && reader->line > HEADER_SEARCH_LINES) {
            return;
        }
        if (reader->width == 0 && !try_header(reader, line)) {
            continue;
        }
        if (!row_read(&reader->row, lines, line, reader->delimiter)) {
            BAD_LINE(reader, "a quote that is not closed as it should be takes in all up to line %s",
                     GROUPED(lines->number));
        } else if (reader->width == 0) {
            take_header(reader);
        } else {
            take_row(reader);
        }
    }
}

bool ratings_read(struct ratings *ratings, FILE *stream, const char *encoding)
{
    ratings->by_puid.value_size = sizeof(struct rating);
    struct ratings_reader reader = {.ratings = ratings};
    lines_open(&reader.lines, stream, encoding);
    read_rows(&reader);
    if (ratings->error.size == 0) {
        buffer_append(&ratings->error, buffer_span(&reader.lines.error));
    }
    if (ratings->error.size == 0 && reader.width == 0) {
        buffer_printf(
            &ratings->error,
            "none of its first %d lines is a header with the columns puid and rating; a workbook must "
            "be saved as CSV",
            HEADER_SEARCH_LINES);
    }
    lines_close(&reader.lines);
    row_free(&reader.row);
    return ratings->error.size == 0;
}

void ratings_free(struct ratings *ratings)
{
    for (size_t index = 0; index < ratings->by_puid.count; index++) {
        struct rating *rating = map_value_at(&ratings->by_puid, index);
        free(rating->puid);
        free(rating->rating);
        free(rating->note);
        free(rating->format);
    }
    map_clear(&ratings->by_puid);
    buffer_free(&ratings->error);
}

static struct rating *find_rating(const struct ratings *ratings, const char *text)
{
    char puid[PUID_SIZE];
    return ratings && take_puid(span_of_string(text), puid)
               ? map_find(&ratings->by_puid, span_of_string(puid))
               : NULL;
}

const struct rating *ratings_find(const struct ratings *ratings, const char *puid)
{
    return find_rating(ratings, puid);
}

void ratings_count(struct ratings *ratings, struct database *database, int64_t scan,
                   const struct filter *filter)
{
    struct query totals = totals_by_puid(database, scan, filter);
    for (struct puid_total total; totals_next_puid(&totals, &total);) {
        struct rating *rating = find_rating(ratings, total.puid);
        if (rating) {
            rating->format = rating->format ? rating->format : copy_text(span_of_string(total.format));
            rating->files += total.files;
            rating->bytes += total.bytes;
            ratings->files += total.files;
        }
    }
}

const struct rating *ratings_next_in_use(const struct ratings *ratings, size_t *place)
{
    while (*place < ratings->by_puid.count) {
        const struct rating *rating = map_value_at(&ratings->by_puid, (*place)++);
        if (rating->files) {
            return rating;
        }
    }
    return NULL;
}

void ratings_add_totals(struct buffer *text, const struct ratings *ratings)
{
    struct rating_total {
        const char *name; /* as it was first written */
        uint64_t files;
    };
    struct map totals = {.value_size = sizeof(struct rating_total)};
    struct buffer key = {0};
    size_t place = 0;
    for (const struct rating *rating; (rating = ratings_next_in_use(ratings, &place));) {
        key.size = 0;
        for (const char *next = rating->rating; *next; next++) {
            buffer_add_byte(&key, ascii_lower((uint8_t)*next));
        }
        struct rating_total *total = map_get(&totals, buffer_span(&key));
        total->name = total->name ? total->name : rating->rating;
        total->files += rating->files;
    }
    for (size_t index = 0; index < totals.count; index++) {
        const struct rating_total *total = map_value_at(&totals, index);
        buffer_printf(text, "%s%s: %s file%s", index ? "; " : "", total->name, GROUPED(total->files),
                      total->files == 1 ? "" : "s");
    }
    buffer_free(&key);
    map_clear(&totals);
}
