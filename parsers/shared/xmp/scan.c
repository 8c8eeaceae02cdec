#include "parsers/shared/xmp/scan.h"

#include "io/base/unicode.h"

#define BINDING_LIMIT 128
#define REFERENCE_LIMIT 12

struct name {
    struct span whole;
    struct span prefix;
    struct span local;
};

struct binding {
    struct span prefix;
    struct span uri;
    size_t depth;
};

struct xmp_scanner {
    struct span rest;
    struct xmp_outcome outcome;
    struct xmp_query *queries;
    size_t query_count;
    struct xmp_query *open_query; /* that of the top-level property element that is open */
    size_t rdf_depth;             /* of the open rdf:RDF element, or 0 */
    size_t depth;
    size_t binding_count;
    struct span open_names[XMP_DEPTH_LIMIT];
    struct binding bindings[BINDING_LIMIT];
};

/* Depths below rdf:RDF: rdf:Description, a property, an array, an item. */
enum {
    LEVEL_DESCRIPTION = 1,
    LEVEL_PROPERTY = 2,
    LEVEL_ITEM = 4,
};

static const bool ends_name[256] = {
    [0] = true,    ['\t'] = true, ['\n'] = true, ['\r'] = true, [' '] = true, ['"'] = true,
    ['\''] = true, ['/'] = true,  ['<'] = true,  ['='] = true,  ['>'] = true,
};

static bool fail(struct xmp_scanner *scan, const char *fault)
{
    scan->outcome.fault = fault;
    return false;
}

static struct span without_leading_space(struct span text)
{
    size_t index = 0;
    while (index < text.size && text.data[index] <= ' ' && text.data[index] != 0) {
        index++;
    }
    return span_from(text, index);
}

static bool consume(struct span *rest, struct span expected)
{
    bool found = span_starts_with(*rest, expected);
    *rest = found ? span_from(*rest, expected.size) : *rest;
    return found;
}

static size_t index_of(struct span text, uint8_t byte)
{
    const uint8_t *found = memchr(text.data, byte, text.size);
    return found ? (size_t)(found - text.data) : text.size;
}

static struct name read_name(struct span *rest)
{
    size_t length = 0;
    size_t local_start = 0;
    for (; length < rest->size && !ends_name[rest->data[length]]; length++) {
        local_start = rest->data[length] == ':' ? length + 1 : local_start;
    }
    struct span whole = span_first(*rest, length);
    *rest = span_from(*rest, length);
    return (struct name){whole, span_first(whole, local_start ? local_start - 1 : 0),
                         span_from(whole, local_start)};
}

/* Leaves `rest` as it was, but for white space, unless a whole attribute comes next. */
static bool read_attribute(struct span *rest, struct name *name, struct span *value)
{
    *rest = without_leading_space(*rest);
    struct span ahead = *rest;
    *name = read_name(&ahead);
    ahead = without_leading_space(ahead);
    if (name->whole.size == 0 || !consume(&ahead, SPAN("="))) {
        return false;
    }
    ahead = without_leading_space(ahead);
    if (ahead.size == 0 || (ahead.data[0] != '"' && ahead.data[0] != '\'')) {
        return false;
    }
    struct span inside = span_from(ahead, 1);
    *value = span_first(inside, index_of(inside, ahead.data[0]));
    if (value->size == inside.size) {
        return false;
    }
    *rest = span_from(inside, value->size + 1);
    return true;
}

static bool is_in_namespace(const struct xmp_scanner *scan, struct span prefix, const char *uri)
{
    for (size_t index = scan->binding_count; index-- > 0;) {
        if (span_equals(scan->bindings[index].prefix, prefix)) {
            return span_equals(scan->bindings[index].uri, span_of_string(uri));
        }
    }
    return false;
}

static struct xmp_query *unanswered_query(struct xmp_scanner *scan, const struct name *name)
{
    for (size_t index = 0; index < scan->query_count; index++) {
        struct xmp_query *query = &scan->queries[index];
        if (query->value.size == 0 && span_equals(query->name, name->local) &&
            is_in_namespace(scan, name->prefix, query->namespace_uri)) {
            return query;
        }
    }
    return NULL;
}

static bool is_at_level(const struct xmp_scanner *scan, size_t level)
{
    return scan->rdf_depth && scan->depth == scan->rdf_depth + level;
}

static void close_element(struct xmp_scanner *scan)
{
    while (scan->binding_count && scan->bindings[scan->binding_count - 1].depth == scan->depth) {
        scan->binding_count--;
    }
    scan->open_query = is_at_level(scan, LEVEL_PROPERTY) ? NULL : scan->open_query;
    scan->rdf_depth = is_at_level(scan, 0) ? 0 : scan->rdf_depth;
    scan->depth--;
}

static void bind_namespaces(struct xmp_scanner *scan)
{
    struct name name;
    struct span value;
    while (read_attribute(&scan->rest, &name, &value)) {
        bool is_default = span_equals(name.whole, SPAN("xmlns"));
        if ((is_default || span_equals(name.prefix, SPAN("xmlns"))) && scan->binding_count < BINDING_LIMIT) {
            scan->bindings[scan->binding_count++] =
                (struct binding){is_default ? SPAN("") : name.local, value, scan->depth};
        }
    }
}

static void answer_from_attributes(struct xmp_scanner *scan, struct span attributes)
{
    struct name name;
    struct span value;
    while (read_attribute(&attributes, &name, &value)) {
        struct xmp_query *query = unanswered_query(scan, &name);
        if (query) {
            query->value = value;
        }
    }
}

static bool read_start_tag(struct xmp_scanner *scan)
{
    struct name name = read_name(&scan->rest);
    if (name.whole.size == 0) {
        return fail(scan, "a tag has no name");
    }
    if (scan->depth == XMP_DEPTH_LIMIT) {
        scan->outcome.is_too_deep = true;
        return false;
    }
    scan->open_names[scan->depth++] = name.whole;
    struct span attributes = scan->rest;
    bind_namespaces(scan);
    if (!scan->rdf_depth && span_equals(name.local, SPAN("RDF"))) {
        scan->rdf_depth = scan->depth;
        scan->outcome.has_rdf = true;
    } else if (is_at_level(scan, LEVEL_DESCRIPTION)) {
        answer_from_attributes(scan, attributes);
    } else if (is_at_level(scan, LEVEL_PROPERTY)) {
        scan->open_query = unanswered_query(scan, &name);
    }
    if (consume(&scan->rest, SPAN("/>"))) {
        close_element(scan);
        return true;
    }
    return consume(&scan->rest, SPAN(">")) || fail(scan, "a start tag is broken");
}

static bool read_end_tag(struct xmp_scanner *scan)
{
    bool matches = scan->depth && consume(&scan->rest, scan->open_names[scan->depth - 1]);
    scan->rest = without_leading_space(scan->rest);
    if (!matches || !consume(&scan->rest, SPAN(">"))) {
        return fail(scan, "an end tag does not match its start tag");
    }
    close_element(scan);
    return true;
}

static bool skip_past(struct xmp_scanner *scan, struct span terminator)
{
    scan->rest = span_from(scan->rest, span_find(scan->rest, terminator));
    return consume(&scan->rest, terminator) || fail(scan, "a comment, section or instruction has no end");
}

static bool read_markup(struct xmp_scanner *scan)
{
    if (consume(&scan->rest, SPAN("/"))) {
        return read_end_tag(scan);
    }
    if (consume(&scan->rest, SPAN("?"))) {
        return skip_past(scan, SPAN("?>"));
    }
    if (consume(&scan->rest, SPAN("!--"))) {
        return skip_past(scan, SPAN("-->"));
    }
    if (consume(&scan->rest, SPAN("!"))) {
        return skip_past(scan, span_starts_with(scan->rest, SPAN("[CDATA[")) ? SPAN("]]>") : SPAN(">"));
    }
    return read_start_tag(scan);
}

static void read_text(struct xmp_scanner *scan)
{
    struct span text = span_first(scan->rest, index_of(scan->rest, '<'));
    scan->rest = span_from(scan->rest, text.size);
    if (scan->open_query && scan->open_query->value.size == 0 &&
        (is_at_level(scan, LEVEL_PROPERTY) || is_at_level(scan, LEVEL_ITEM))) {
        scan->open_query->value = without_leading_space(text);
    }
}

struct xmp_outcome xmp_scan(struct span text, struct xmp_query *queries, size_t query_count)
{
    /* The two stacks are most of the struct, and need no zeroing. */
    struct xmp_scanner scan;
    memset(&scan, 0, offsetof(struct xmp_scanner, open_names));
    scan.rest = text;
    scan.queries = queries;
    scan.query_count = query_count;
    do {
        read_text(&scan);
    } while (consume(&scan.rest, SPAN("<")) && read_markup(&scan));
    if (!scan.outcome.fault && !scan.outcome.is_too_deep && scan.depth) {
        fail(&scan, "the text ends inside an element");
    }
    scan.outcome.fault_position = text.size - scan.rest.size;
    return scan.outcome;
}

/* The character that "amp", "#38" or "#x26" stands for, or 0. */
static uint32_t referenced_character(struct span reference)
{
    static const struct {
        const char *name;
        uint32_t character;
    } entities[] = {{"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}};
    for (size_t index = 0; index < COUNT_OF(entities); index++) {
        if (span_equals(reference, span_of_string(entities[index].name))) {
            return entities[index].character;
        }
    }
    uint32_t base = 0;
    if (consume(&reference, SPAN("#x"))) {
        base = 16;
    } else if (consume(&reference, SPAN("#"))) {
        base = 10;
    }
    uint32_t character = 0;
    for (size_t index = 0; index < reference.size; index++) {
        size_t digit = index_of(SPAN("0123456789abcdef"), ascii_lower(reference.data[index]));
        if (digit >= base) {
            return 0;
        }
        character = character * base + (uint32_t)digit;
    }
    return character;
}

size_t xmp_unescape(struct span value, uint8_t *output, size_t capacity)
{
    size_t length = 0;
    while (value.size) {
        uint8_t encoded[UTF8_LONGEST] = {value.data[0]};
        size_t encoded_size = 1;
        size_t used = 1;
        if (value.data[0] == '&') {
            struct span ahead = span_first(span_from(value, 1), REFERENCE_LIMIT);
            struct span reference = span_first(ahead, index_of(ahead, ';'));
            uint32_t character = reference.size < ahead.size ? referenced_character(reference) : 0;
            encoded_size = character ? utf8_encode(character, encoded) : 1;
            used = character ? reference.size + 2 : 1;
        }
        if (encoded_size > capacity - length) {
            break;
        }
        for (size_t index = 0; index < encoded_size; index++) {
            output[length++] = encoded[index];
        }
        value = span_from(value, used);
    }
    return length;
}
