#include "parsers/shared/xmp/xmp.h"

#include "io/base/unicode.h"
#include "parsers/shared/xmp/rules.h"
#include "parsers/shared/xmp/scan.h"

#define DUBLIN_CORE "http://purl.org/dc/elements/1.1/"
#define XMP_BASIC "http://ns.adobe.com/xap/1.0/"

static const struct {
    const char *namespace_uri;
    const char *name;
    const char *property;
} shared_properties[] = {
    {DUBLIN_CORE, "title", "metadata.title"},
    {DUBLIN_CORE, "creator", "metadata.author"},
    {DUBLIN_CORE, "description", "metadata.description"},
    {DUBLIN_CORE, "rights", "metadata.copyright"},
    {XMP_BASIC, "CreatorTool", "metadata.software"},
    {XMP_BASIC, "CreateDate", "metadata.created"},
    {XMP_BASIC, "ModifyDate", "metadata.modified"},
};

/* The first character is '<', white space or a byte-order mark, so a wide encoding shows in four bytes. */
static bool is_wide(struct span text)
{
    struct span start = span_first(text, 4);
    size_t zeros = 0;
    for (size_t index = 0; index < start.size; index++) {
        zeros += start.data[index] == 0;
    }
    return zeros > 0 && zeros < start.size;
}

static void report(struct context *context, struct reader packet, struct span text,
                   struct xmp_outcome outcome)
{
    if (outcome.is_too_deep) {
        finding(context, &xmp_rules[XMP_NOT_EXAMINED], packet.offset,
                "the XMP packet was read only as far as elements nest %d deep", TAG_DEPTH_LIMIT);
    } else if (reader_remaining(&packet) > SOURCE_FETCH_LIMIT && text.size == SOURCE_FETCH_LIMIT) {
        finding(context, &xmp_rules[XMP_NOT_EXAMINED], packet.offset,
                "only the first %s of the XMP packet's %s bytes were read", GROUPED(text.size),
                GROUPED(reader_remaining(&packet)));
    } else if (outcome.fault) {
        finding(context, &xmp_rules[XMP_NOT_WELL_FORMED], packet.offset + outcome.fault_position,
                "%s, at byte %s of the XMP packet", outcome.fault, GROUPED(outcome.fault_position));
    } else if (!outcome.has_rdf) {
        finding(context, &xmp_rules[XMP_NO_RDF], packet.offset,
                "the %s bytes of the XMP packet hold no rdf:RDF element", GROUPED(reader_remaining(&packet)));
    }
}

void xmp_check(struct context *context, struct reader packet)
{
    property_unsigned(context, "xmp.size", reader_remaining(&packet));
    struct span text = reader_peek(&packet, SOURCE_FETCH_LIMIT);
    if (is_wide(text)) {
        finding(context, &xmp_rules[XMP_NOT_EXAMINED], packet.offset, "the XMP packet is not in UTF-8");
        return;
    }
    /* XML has no NUL: it ends the packet, as many writers intend, or is damage that leaves elements open. */
    text = span_first(text, span_find(text, SPAN("\0")));
    struct xmp_query queries[COUNT_OF(shared_properties)];
    for (size_t index = 0; index < COUNT_OF(queries); index++) {
        queries[index] = (struct xmp_query){shared_properties[index].namespace_uri,
                                            span_of_string(shared_properties[index].name), SPAN(""), false};
    }
    report(context, packet, text, xmp_scan(text, queries, COUNT_OF(queries)));
    for (size_t index = 0; index < COUNT_OF(queries); index++) {
        uint8_t value[PROPERTY_TEXT_LIMIT + UTF8_LONGEST];
        size_t size = tag_unescape(queries[index].value, value, sizeof value);
        if (size) {
            property_text(context, shared_properties[index].property, span_of(value, size));
        }
    }
}

bool xmp_find(struct reader packet, const char *namespace_uri, const char *name, char *value, size_t capacity)
{
    struct xmp_query query = {namespace_uri, span_of_string(name), SPAN(""), false};
    xmp_scan(reader_peek(&packet, SOURCE_FETCH_LIMIT), &query, 1);
    size_t length = tag_unescape(query.value, (uint8_t *)value, capacity - 1);
    while (length && (uint8_t)value[length - 1] <= ' ') {
        length--;
    }
    value[length] = '\0';
    return length > 0;
}

size_t xmp_find_all(struct reader packet, const char *namespace_uri, const char *name, struct span *values,
                    size_t capacity)
{
    struct xmp_query queries[XMP_MOST_VALUES];
    capacity = min_u64(capacity, COUNT_OF(queries));
    for (size_t index = 0; index < capacity; index++) {
        queries[index] = (struct xmp_query){namespace_uri, span_of_string(name), SPAN(""), true};
    }
    xmp_scan(reader_peek(&packet, SOURCE_FETCH_LIMIT), queries, capacity);
    size_t count = 0;
    for (; count < capacity && queries[count].value.size; count++) {
        values[count] = queries[count].value;
    }
    return count;
}
