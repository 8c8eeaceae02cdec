#include "report/export/siegfried/document.h"

#include "io/base/escape.h"
#include "io/base/unicode.h"
#include "io/os/clock.h"
#include "report/write/csv.h"
#include "report/write/style.h"

#include <inttypes.h>

#define NO_TIME "0001-01-01T00:00:00Z"
#define TIME_SIZE 48

static const char *const field_names[SIEGFRIED_FIELD_COUNT] = {"ns",   "id",    "format", "version",
                                                               "mime", "class", "basis",  "warning"};

/* RFC 3339, in the local zone unless -utc is given. */
static void format_time(const struct siegfried_document *document, int64_t seconds, char text[TIME_SIZE])
{
    struct tm parts;
    if (!(document->is_utc ? calendar_split(seconds, &parts) : clock_split_local(seconds, &parts))) {
        memcpy(text, NO_TIME, sizeof NO_TIME);
        return;
    }
    size_t size = strftime(text, TIME_SIZE, "%Y-%m-%dT%H:%M:%SZ", &parts);
    int minutes = (int)((calendar_join(&parts) - seconds) / 60);
    if (minutes && size) {
        int distance = minutes < 0 ? -minutes : minutes;
        snprintf(text + size - 1, TIME_SIZE - size + 1, "%c%02d:%02d", minutes < 0 ? '-' : '+', distance / 60,
                 distance % 60);
    }
}

/* YAML 1.1 takes the two separators for line ends, and allows no U+FFFE or U+FFFF. */
static bool needs_yaml_escape(uint32_t character)
{
    return unicode_is_control(character) || character == 0x2028 || character == 0x2029 ||
           character == 0xFFFE || character == 0xFFFF;
}

/* In single quotes, unless something must be escaped. */
static void add_yaml_text(struct buffer *text, struct span bytes)
{
    struct buffer whole = {0};
    escape_to_utf8(&whole, bytes);
    uint32_t character = 0;
    char quote = '\'';
    for (struct span rest = buffer_span(&whole); rest.size;) {
        rest = span_from(rest, max_u64(utf8_decode(rest, &character), 1));
        quote = needs_yaml_escape(character) ? '"' : quote;
    }
    buffer_add_byte(text, (uint8_t)quote);
    for (struct span rest = buffer_span(&whole); rest.size;) {
        size_t size = max_u64(utf8_decode(rest, &character), 1);
        if (quote == '"' && (needs_yaml_escape(character) || character == '"' || character == '\\')) {
            buffer_printf(text, "\\u%04" PRIX32, character);
        } else {
            buffer_append(text, quote == '\'' && character == '\'' ? SPAN("''") : span_first(rest, size));
        }
        rest = span_from(rest, size);
    }
    buffer_add_byte(text, (uint8_t)quote);
    buffer_free(&whole);
}

static void add_yaml_line(struct buffer *text, const char *start, struct span value)
{
    buffer_add_string(text, start);
    if (value.size) {
        add_yaml_text(text, value);
    }
    buffer_add_byte(text, '\n');
}

static void write_yaml(struct siegfried_document *document, const struct record *record, const char *modified)
{
    struct buffer *text = &document->text;
    add_yaml_line(text, "---\nfilename : ", buffer_span(&document->name));
    buffer_printf(text, "filesize : %" PRIu64 "\nmodified : %s\n", record->size, modified);
    add_yaml_line(text, "errors   : ", buffer_span(&document->result.errors));
    if (document->hash.size) {
        buffer_printf(text, "%-8s : %s\n", document->digest_name, buffer_string(&document->hash));
    }
    buffer_add_string(text, "matches  :\n");
    const char *fields[SIEGFRIED_FIELD_COUNT];
    for (size_t index = 0; siegfried_match(&document->result, record, index, fields); index++) {
        for (size_t field = 0; field < SIEGFRIED_FIELD_COUNT; field++) {
            buffer_printf(text, "  %c %-7s", field ? ' ' : '-', field_names[field]);
            add_yaml_line(text, " : ", span_of_string(fields[field]));
        }
    }
}

static void write_json(struct siegfried_document *document, const struct record *record, const char *modified)
{
    struct json_writer *json = &document->json;
    json_begin_object(json, NULL);
    json_text(json, "filename", buffer_span(&document->name));
    json_unsigned(json, "filesize", record->size);
    json_string(json, "modified", modified);
    json_string(json, "errors", buffer_string(&document->result.errors));
    if (document->hash.size) {
        json_text(json, document->digest_name, buffer_span(&document->hash));
    }
    json_begin_array(json, "matches");
    const char *fields[SIEGFRIED_FIELD_COUNT];
    for (size_t index = 0; siegfried_match(&document->result, record, index, fields); index++) {
        json_begin_object(json, NULL);
        for (size_t field = 0; field < SIEGFRIED_FIELD_COUNT; field++) {
            json_string(json, field_names[field], fields[field]);
        }
        json_end(json);
    }
    json_end(json);
    json_end(json);
}

static void write_csv(struct siegfried_document *document, const struct record *record, const char *modified)
{
    struct buffer *row = &document->text;
    const char *fields[SIEGFRIED_FIELD_COUNT];
    for (size_t index = 0; siegfried_match(&document->result, record, index, fields) || index == 0; index++) {
        csv_add_text(row, buffer_span(&document->name));
        csv_add_number(row, record->size);
        csv_add_string(row, modified);
        csv_add_string(row, buffer_string(&document->result.errors));
        if (document->digest < DIGEST_COUNT) {
            csv_add_string(row, buffer_string(&document->hash));
        }
        for (size_t field = 0; field < SIEGFRIED_FIELD_COUNT; field++) {
            csv_add_string(row, fields[field]);
        }
        row->data[row->size - 1] = '\n';
    }
}

static void write_droid(struct siegfried_document *document, const struct record *record,
                        const char *modified)
{
    droid_add_file(&document->droid, buffer_span(&document->name), record, &document->result.matches,
                   modified);
}

static void begin_json(struct json_writer *json, const struct siegfried_header *header, const char *now)
{
    json_begin_object(json, NULL);
    json_string(json, "siegfried", SIEGFRIED_RELEASE);
    json_string(json, "scandate", now);
    json_string(json, "signature", header->signature);
    json_string(json, "created", header->created);
    json_begin_array(json, "identifiers");
    json_begin_object(json, NULL);
    json_string(json, "name", "pronom");
    json_string(json, "details", header->details);
    json_end(json);
    json_end(json);
    json_begin_array(json, "files");
}

void siegfried_begin(struct siegfried_document *document, const struct siegfried_header *header)
{
    struct buffer *text = &document->text;
    char now[TIME_SIZE];
    format_time(document, time(NULL), now);
    document->containers.value_size = sizeof(bool);
    document->json.output = text;
    if (document->format == SIEGFRIED_YAML) {
        buffer_printf(text,
                      "---\nsiegfried   : " SIEGFRIED_RELEASE "\nscandate    : %s\nsignature   : %s\n"
                      "created     : %s\nidentifiers : \n  - name    : 'pronom'\n",
                      now, header->signature, header->created);
        add_yaml_line(text, "    details : ", span_of_string(header->details));
    } else if (document->format == SIEGFRIED_JSON) {
        begin_json(&document->json, header, now);
    } else if (document->format == SIEGFRIED_CSV) {
        buffer_add_string(text, "filename,filesize,modified,errors,");
        if (document->digest < DIGEST_COUNT) {
            csv_add_string(text, document->digest_name);
        }
        buffer_add_string(text, "namespace,id,format,version,mime,class,basis,warning\n");
    } else {
        document->droid = (struct droid_sheet){
            .stream = document->stream, .digest = document->digest, .is_siegfried = true};
        droid_begin(&document->droid);
    }
    buffer_flush(text, document->stream);
}

/* Makes the name, in which a "#" follows each archive's. Returns false inside a document such as an EPUB,
 * which is a ZIP file too, but which siegfried does not open. */
static bool take_name(struct siegfried_document *document, const struct record *record)
{
    document->name.size = 0;
    record_add_path(&document->name, record);
    if (record_is_container(record)) {
        bool *is_document = map_get(&document->containers, buffer_span(&document->name));
        *is_document = record_pronom_basis(record) == PRONOM_BY_CONTAINER;
    }
    for (size_t size = 1; size <= record->container_size; size++) {
        if (record->directory.data[size] != '/') {
            continue;
        }
        const bool *is_document = map_find(&document->containers, span_first(record->directory, size));
        if (is_document && *is_document) {
            return false;
        }
        if ((is_document || size == record->container_size) && document->format != SIEGFRIED_DROID) {
            document->name.data[size] = '#';
        }
    }
    return true;
}

bool siegfried_add_file(struct siegfried_document *document, const struct record *record)
{
    static void (*const writers[])(struct siegfried_document *, const struct record *,
                                   const char *) = {[SIEGFRIED_YAML] = write_yaml,
                                                    [SIEGFRIED_DROID] = write_droid,
                                                    [SIEGFRIED_JSON] = write_json,
                                                    [SIEGFRIED_CSV] = write_csv};
    if (!take_name(document, record)) {
        return false;
    }
    siegfried_take(&document->result, record);
    document->hash.size = 0;
    if (document->digest < DIGEST_COUNT) {
        escape_as_hex(&document->hash, digest_value(&record->digests, document->digest));
    }
    char modified[TIME_SIZE] = NO_TIME;
    if (record->has_times) {
        format_time(document, record->modified / NANOSECONDS - (record->modified % NANOSECONDS < 0),
                    modified);
    }
    writers[document->format](document, record, modified);
    buffer_flush(&document->text, document->stream);
    return true;
}

void siegfried_end(struct siegfried_document *document)
{
    if (document->format == SIEGFRIED_JSON) {
        json_end(&document->json);
        json_end_line(&document->json);
        buffer_flush(&document->text, document->stream);
    }
    siegfried_result_free(&document->result);
    droid_free(&document->droid);
    map_clear(&document->containers);
    buffer_free(&document->name);
    buffer_free(&document->text);
    buffer_free(&document->hash);
}
