/* The property sets of summary information ([MS-OLEPS]). */
#include "io/base/calendar.h"
#include "parsers/formats/ole2/ole2.h"
#include "parsers/shared/strings/strings.h"

#define BYTE_ORDER_MARK 0xFFFE
#define SET_COUNT_POSITION 24
#define FIRST_SET_POSITION 44
#define CODE_PAGE_ID 1
#define TICKS_A_SECOND 10000000
#define SECONDS_BEFORE_1970 11644473600LL

enum summary_value_kind {
    VALUE_SHORT = 2,
    VALUE_LONG = 3,
    VALUE_STRING = 30,
    VALUE_WIDE_STRING = 31,
    VALUE_TIME = 64
};

struct summary_field {
    uint32_t id;
    enum summary_value_kind kind;
    const char *name; /* NULL ends a list */
};

static const struct summary_field summary_fields[] = {
    {2, VALUE_STRING, "metadata.title"},
    {3, VALUE_STRING, "metadata.description"},
    {4, VALUE_STRING, "metadata.author"},
    {5, VALUE_STRING, "metadata.keywords"},
    {6, VALUE_STRING, "metadata.comments"},
    {7, VALUE_STRING, "ole2.template"},
    {8, VALUE_STRING, "metadata.last_author"},
    {12, VALUE_TIME, "metadata.created"},
    {13, VALUE_TIME, "metadata.modified"},
    {14, VALUE_LONG, "document.pages"},
    {15, VALUE_LONG, "document.words"},
    {18, VALUE_STRING, "metadata.software"},
    {0},
};

static const struct summary_field document_fields[] = {
    {7, VALUE_LONG, "document.slides"}, {15, VALUE_STRING, "ole2.company"}, {0}};

void ole2_set_time(struct context *context, const char *name, uint64_t time)
{
    int64_t seconds = (int64_t)(time / TICKS_A_SECOND) - SECONDS_BEFORE_1970;
    if (seconds > 0 && seconds < INT64_MAX / NANOSECONDS) {
        property_string(context, name, UTC_TIME(seconds * NANOSECONDS));
    }
}

static bool read_string(struct context *context, const char *name, struct reader *value, bool is_wide,
                        unsigned code_page)
{
    uint64_t size = (uint64_t)reader_u32(value) * (is_wide ? 2 : 1);
    struct reader bytes = reader_child(value, size);
    struct string_storage storage;
    struct span text = string_from_code_page(context, reader_peek(&bytes, STRING_INPUT_LIMIT),
                                             is_wide ? CODE_PAGE_UTF16 : code_page, &storage);
    if (strcmp(name, "metadata.comments") == 0) {
        property_add_text(context, name, text);
    } else {
        property_text(context, name, text);
    }
    return !value->failed;
}

static bool read_value(struct context *context, const struct summary_field *field, struct reader value,
                       unsigned code_page)
{
    unsigned kind = reader_u32(&value) & 0xFFFF;
    if (field->kind == VALUE_STRING && (kind == VALUE_STRING || kind == VALUE_WIDE_STRING)) {
        return read_string(context, field->name, &value, kind == VALUE_WIDE_STRING, code_page);
    }
    if (field->kind == VALUE_TIME && kind == VALUE_TIME) {
        ole2_set_time(context, field->name, reader_u64(&value));
    }
    /* A writer that does not count stores 0. */
    int32_t count = field->kind == VALUE_LONG && kind == VALUE_LONG ? (int32_t)reader_u32(&value) : 0;
    if (count > 0) {
        property_integer(context, field->name, count);
    }
    return !value.failed;
}

static unsigned find_code_page(struct reader set, struct reader list)
{
    while (reader_remaining(&list)) {
        uint32_t id = reader_u32(&list);
        uint32_t position = reader_u32(&list);
        if (id == CODE_PAGE_ID && reader_seek(&set, position) && reader_u32(&set) == VALUE_SHORT) {
            return reader_u16(&set);
        }
    }
    return 0;
}

/* The set's own size is often a few bytes off, so values are only held to the stream. */
static bool read_set(struct context *context, struct reader stream, const struct summary_field *fields)
{
    bool has_mark = reader_u16(&stream) == BYTE_ORDER_MARK;
    reader_seek(&stream, SET_COUNT_POSITION);
    if (has_mark && reader_accept(&stream, SPAN("\0\0\0\0"))) {
        return true;
    }
    reader_seek(&stream, FIRST_SET_POSITION);
    reader_seek(&stream, reader_u32(&stream));
    struct reader set = reader_child(&stream, reader_remaining(&stream));
    struct reader header = set;
    bool has_size = reader_u32(&header) != 0;
    struct reader list = reader_child(&header, reader_u32(&header) * 2ULL * sizeof(uint32_t));
    if (!has_mark || !has_size || header.failed) {
        return false;
    }
    unsigned code_page = find_code_page(set, list);
    if (code_page) {
        property_unsigned(context, "ole2.code_page", code_page);
    }
    for (uint32_t seen = 0; reader_remaining(&list);) {
        uint32_t id = reader_u32(&list);
        struct reader value = set;
        if (!reader_seek(&value, reader_u32(&list))) {
            return false;
        }
        const struct summary_field *field = fields;
        while (field->name && field->id != id) {
            field++;
        }
        if (field->name && !(seen & 1U << id)) {
            seen |= 1U << id;
            if (!read_value(context, field, value, code_page ? code_page : CODE_PAGE_WESTERN)) {
                return false;
            }
        }
    }
    return true;
}

static void read_summary(const struct compound_file *compound, const char *name,
                         const struct summary_field *fields, bool is_encrypted)
{
    struct compound_stream stream;
    struct reader bytes = compound_stream_open(&stream, compound, compound_find(compound, NULL, name));
    if (reader_remaining(&bytes) && !read_set(compound->context, bytes, fields) && !is_encrypted) {
        OLE2_REPORT(&stream, OLE2_BAD_SUMMARY, 0, "the stream '%s' is not a whole property set", name + 1);
    }
    compound_stream_close(&stream);
}

void ole2_read_summaries(const struct compound_file *compound, bool is_encrypted)
{
    read_summary(compound, "\5SummaryInformation", summary_fields, is_encrypted);
    read_summary(compound, "\5DocumentSummaryInformation", document_fields, is_encrypted);
}
