#include "parsers/shared/xmp/scan.h"

#define BINDING_LIMIT 128

struct binding {
    struct span prefix;
    struct span uri;
    size_t depth;
};

struct xmp_scanner {
    struct xmp_outcome outcome;
    struct xmp_query *queries;
    size_t query_count;
    struct xmp_query *open_query; /* that of the top-level property element that is open */
    size_t rdf_depth;             /* of the open rdf:RDF element, or 0 */
    size_t binding_count;
    struct tag_walk walk;
    struct binding bindings[BINDING_LIMIT];
};

/* Depths below rdf:RDF: rdf:Description, a property, an array, an item. */
enum {
    LEVEL_DESCRIPTION = 1,
    LEVEL_PROPERTY = 2,
    LEVEL_ITEM = 4,
};

static bool is_in_namespace(const struct xmp_scanner *scan, struct span prefix, const char *uri)
{
    for (size_t index = scan->binding_count; index-- > 0;) {
        if (span_equals(scan->bindings[index].prefix, prefix)) {
            return span_equals(scan->bindings[index].uri, span_of_string(uri));
        }
    }
    return false;
}

static struct xmp_query *unanswered_query(struct xmp_scanner *scan, const struct tag_name *name)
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
    return scan->rdf_depth && scan->walk.depth == scan->rdf_depth + level;
}

static void close_element(struct xmp_scanner *scan)
{
    while (scan->binding_count && scan->bindings[scan->binding_count - 1].depth == scan->walk.depth) {
        scan->binding_count--;
    }
    scan->open_query = is_at_level(scan, LEVEL_PROPERTY) ? NULL : scan->open_query;
    scan->rdf_depth = is_at_level(scan, 0) ? 0 : scan->rdf_depth;
}

static void bind_namespaces(struct xmp_scanner *scan)
{
    struct span rest = scan->walk.attributes;
    for (struct tag_attribute attribute; tag_next_attribute(&rest, &attribute);) {
        bool is_default = span_equals(attribute.name.whole, SPAN("xmlns"));
        if ((is_default || span_equals(attribute.name.prefix, SPAN("xmlns"))) &&
            scan->binding_count < BINDING_LIMIT) {
            scan->bindings[scan->binding_count++] = (struct binding){
                is_default ? SPAN("") : attribute.name.local, attribute.value, scan->walk.depth};
        }
    }
}

static void answer_from_attributes(struct xmp_scanner *scan)
{
    struct span rest = scan->walk.attributes;
    for (struct tag_attribute attribute; tag_next_attribute(&rest, &attribute);) {
        struct xmp_query *query = unanswered_query(scan, &attribute.name);
        if (query) {
            query->value = attribute.value;
        }
    }
}

static void open_element(struct xmp_scanner *scan)
{
    bind_namespaces(scan);
    if (!scan->rdf_depth && tag_is(&scan->walk, SPAN("RDF"))) {
        scan->rdf_depth = scan->walk.depth;
        scan->outcome.has_rdf = true;
    } else if (scan->query_count && scan->queries->is_nested) {
        answer_from_attributes(scan);
        scan->open_query = unanswered_query(scan, &scan->walk.name);
    } else if (is_at_level(scan, LEVEL_DESCRIPTION)) {
        answer_from_attributes(scan);
    } else if (is_at_level(scan, LEVEL_PROPERTY)) {
        scan->open_query = unanswered_query(scan, &scan->walk.name);
    }
}

static void take_text(struct xmp_scanner *scan)
{
    if (scan->open_query && scan->open_query->value.size == 0 &&
        (scan->open_query->is_nested || is_at_level(scan, LEVEL_PROPERTY) || is_at_level(scan, LEVEL_ITEM))) {
        scan->open_query->value = scan->walk.text;
    }
}

struct xmp_outcome xmp_scan(struct span text, struct xmp_query *queries, size_t query_count)
{
    /* The stacks are most of the struct, and need no zeroing. */
    struct xmp_scanner scan;
    memset(&scan, 0, offsetof(struct xmp_scanner, walk));
    tag_walk_begin(&scan.walk, text);
    scan.queries = queries;
    scan.query_count = query_count;
    for (enum tag_token token; (token = tag_walk_next(&scan.walk)) != TAG_NONE;) {
        if (token == TAG_START) {
            open_element(&scan);
        } else if (token == TAG_END) {
            close_element(&scan);
        } else if (token == TAG_TEXT) {
            take_text(&scan);
        }
    }
    scan.outcome.fault = scan.walk.fault;
    scan.outcome.is_too_deep = scan.walk.is_too_deep;
    scan.outcome.fault_position = text.size - scan.walk.rest.size;
    return scan.outcome;
}
