#include "report/compare/manifest/mime.h"

#include "io/base/unicode.h"
#include "parsers/identify/extension.h"
#include "parsers/identify/registry.h"
#include "report/compare/manifest/fields.h"
#include "report/write/table.h"

#include <stdlib.h>

#define UNKNOWN_TYPE "application/octet-stream"
#define TYPE_SIZE 128
#define ROW_LIMIT 4096

enum mime_column {
    COLUMN_DECLARED,
    COLUMN_BY_EXTENSION,
    COLUMN_VALIDATED,
    COLUMN_DAMAGED,
    COLUMN_COUNT
};

struct mime_row {
    char type[TYPE_SIZE];
    const struct module *module; /* of the format, or of the family, that has the type; or NULL */
    uint64_t counts[COLUMN_COUNT];
};

/* Each type as our records spell it. */
static const struct {
    const char *type;
    const char *extensions;
    const char *other_spellings;
} known_types[] = {
    {"image/jpeg", "jpg jpeg jpe jfif", "image/jpg image/pjpeg"},
    {"image/tiff", "tif tiff", "image/tif image/x-tiff"},
    {"image/png", "png", "image/x-png"},
    {"image/gif", "gif", NULL},
    {"image/jp2", "jp2", "image/jpeg2000"},
    {"image/jpx", "jpx jpf", NULL},
    {"image/bmp", "bmp", "image/x-ms-bmp image/x-bmp"},
    {"image/webp", "webp", NULL},
    {"image/svg+xml", "svg", NULL},
    {"application/pdf", "pdf", "application/x-pdf"},
    {"text/plain", "txt text log", NULL},
    {"text/html", "html htm", NULL},
    {"text/xml", "xml xsd xsl", "application/xml"},
    {"text/csv", "csv", "application/csv"},
    {"text/tab-separated-values", "tsv", NULL},
    {"text/css", "css", NULL},
    {"text/markdown", "md", "text/x-markdown"},
    {"text/javascript", "js", "application/javascript application/x-javascript"},
    {"text/rtf", "rtf", "application/rtf"},
    {"application/xhtml+xml", "xhtml", NULL},
    {"application/json", "json", NULL},
    {"message/rfc822", "eml", NULL},
    {"audio/vnd.wave", "wav bwf rf64", "audio/wav audio/wave audio/x-wav audio/x-wave"},
    {"audio/x-aiff", "aif aiff aifc", "audio/aiff"},
    {"audio/mpeg", "mp3", "audio/mp3"},
    {"audio/flac", "flac", "audio/x-flac"},
    {"audio/mp4", "m4a", "audio/x-m4a"},
    {"audio/matroska", "mka", "audio/x-matroska"},
    {"video/matroska", "mkv", "video/x-matroska"},
    {"video/webm", "webm", NULL},
    {"video/mp4", "mp4", NULL},
    {"video/quicktime", "mov", NULL},
    {"video/mpeg", "mpg mpeg", NULL},
    {"video/x-msvideo", "avi", "video/avi video/msvideo video/vnd.avi"},
    {"application/mxf", "mxf", NULL},
    {"application/zip", "zip", "application/x-zip application/x-zip-compressed"},
    {"application/gzip", "gz", "application/x-gzip"},
    {"application/x-tar", "tar", NULL},
    {"application/postscript", "ps eps", NULL},
    {"application/msword", "doc", NULL},
    {"application/vnd.ms-excel", "xls", NULL},
    {"application/vnd.ms-powerpoint", "ppt", NULL},
    {"application/vnd.openxmlformats-officedocument.wordprocessingml.document", "docx", NULL},
    {"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx", NULL},
    {"application/vnd.openxmlformats-officedocument.presentationml.presentation", "pptx", NULL},
    {"application/vnd.oasis.opendocument.text", "odt", NULL},
    {"inode/x-empty", NULL, "application/x-empty"},
};

/* What starts the text, as in "Text/Plain; charset=utf-8", in lower case. */
static struct span bare_type(struct span text, char storage[TYPE_SIZE])
{
    text = span_first(field_trim(text), TYPE_SIZE - 1);
    size_t size = 0;
    for (; size < text.size && text.data[size] > ' ' && text.data[size] != ';' && text.data[size] != ',';
         size++) {
        storage[size] = (char)ascii_lower(text.data[size]);
    }
    return size ? span_of(storage, size) : SPAN(UNKNOWN_TYPE);
}

static struct span usual_spelling(struct span type)
{
    for (size_t index = 0; index < COUNT_OF(known_types); index++) {
        if (span_equals(type, span_of_string(known_types[index].type)) ||
            list_has_word(known_types[index].other_spellings, type)) {
            return span_of_string(known_types[index].type);
        }
    }
    return type;
}

static struct span type_by_extension(const char *extension)
{
    for (size_t index = 0; index < COUNT_OF(known_types); index++) {
        if (list_has_word(known_types[index].extensions, span_of_string(extension))) {
            return span_of_string(known_types[index].type);
        }
    }
    const struct module *module = registry_implied_module(extension);
    const char *types = module ? module->mime_types : UNKNOWN_TYPE;
    return next_word(&types);
}

static struct mime_row *row_of_type(struct mime_table *table, struct span type)
{
    table->rows.value_size = sizeof(struct mime_row);
    type = table->rows.count < ROW_LIMIT || map_find(&table->rows, type) ? type : SPAN("others");
    struct mime_row *row = map_get(&table->rows, type);
    memcpy(row->type, type.data, type.size);
    for (const struct module *const *module = registry_modules; *module && !row->module; module++) {
        row->module = list_has_word((*module)->mime_types, type) ? *module : NULL;
    }
    return row;
}

static struct mime_row **remembered(struct map *memory, struct span text)
{
    if (memory->count == ROW_LIMIT) {
        map_clear(memory);
    }
    memory->value_size = sizeof(struct mime_row *);
    return map_get(memory, text);
}

static struct mime_row *row_of_spelling(struct mime_table *table, struct span text)
{
    char storage[TYPE_SIZE];
    struct mime_row **row = remembered(&table->by_spelling, text);
    *row = *row ? *row : row_of_type(table, usual_spelling(bare_type(text, storage)));
    return *row;
}

void mime_table_add_listed(struct mime_table *table, struct span path, struct span declared)
{
    char extension[EXTENSION_SIZE];
    extension_of(path, extension);
    struct mime_row **row = remembered(&table->by_extension, span_of_string(extension));
    *row = *row ? *row : row_of_spelling(table, type_by_extension(extension));
    (*row)->counts[COLUMN_BY_EXTENSION]++;
    row_of_spelling(table, declared)->counts[COLUMN_DECLARED]++;
}

void mime_table_add_found(struct mime_table *table, const char *mime, enum status status)
{
    row_of_spelling(table, span_of_string(mime))
        ->counts[status_is_problem(status) ? COLUMN_DAMAGED : COLUMN_VALIDATED]++;
}

static int by_type(const void *left, const void *right)
{
    return strcmp(((const struct mime_row *)left)->type, ((const struct mime_row *)right)->type);
}

void mime_table_print(const struct mime_table *table, FILE *stream)
{
    size_t count = table->rows.count;
    struct mime_row *rows = must_allocate((count + 1) * sizeof *rows);
    strcpy(rows[count].type, "Total");
    for (size_t index = 0; index < count; index++) {
        rows[index] = *(const struct mime_row *)map_value_at(&table->rows, index);
        for (enum mime_column column = 0; column < COLUMN_COUNT; column++) {
            rows[count].counts[column] += rows[index].counts[column];
        }
    }
    qsort(rows, count, sizeof *rows, by_type);
    struct table shown;
    table_begin(&shown, stream, "MIME type|>Declared|>By extension|>As validated|>With problems");
    for (size_t index = 0; index <= count; index++) {
        table_cell(&shown, index == count ? TONE_HEADING : TONE_PLAIN, span_of_string(rows[index].type));
        for (enum mime_column column = 0; column < COLUMN_COUNT; column++) {
            table_count(&shown, column == COLUMN_DAMAGED ? TONE_BAD : TONE_PLAIN, rows[index].counts[column]);
        }
    }
    table_end(&shown);
    free(rows);
}

void mime_table_free(struct mime_table *table)
{
    map_clear(&table->rows);
    map_clear(&table->by_spelling);
    map_clear(&table->by_extension);
}

static bool is_xml(const char *type)
{
    const char *suffix = strrchr(type, '+');
    return strcmp(type, "text/xml") == 0 || (suffix && strcmp(suffix, "+xml") == 0);
}

/* Only what a module identifies is certain enough, and plain text may be of any kind that no module knows. */
bool mime_contradicts(struct mime_table *table, struct span declared, const char *found)
{
    const struct mime_row *claim = row_of_spelling(table, declared);
    const struct mime_row *content = row_of_spelling(table, span_of_string(found));
    if (claim->module == content->module || strcmp(claim->type, UNKNOWN_TYPE) == 0 ||
        (is_xml(claim->type) && is_xml(content->type))) {
        return false;
    }
    /* Lists often give the type of plain text to these. */
    if (strcmp(claim->type, "text/plain") == 0 &&
        list_has_word("application/json application/x-ndjson application/mbox message/rfc822",
                      span_of_string(content->type))) {
        return false;
    }
    return claim->module || strcmp(content->type, "text/plain") != 0;
}
