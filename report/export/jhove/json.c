/* The JSON handler. */
#include "io/base/escape.h"
#include "report/export/jhove/handler.h"
#include "report/export/jhove/standards.h"
#include "report/write/style.h"

#include <inttypes.h>
#include <time.h>

/* A comma, unless an object or array has just begun. */
static void separate(struct buffer *json)
{
    if (json->size && json->data[json->size - 1] != '{' && json->data[json->size - 1] != '[') {
        buffer_add_byte(json, ',');
    }
}

static void add_name(struct buffer *json, const char *name)
{
    separate(json);
    escape_as_json(json, span_of_string(name));
    buffer_add_byte(json, ':');
}

static void add_string(struct buffer *json, const char *name, const char *value)
{
    if (*value) {
        add_name(json, name);
        escape_as_json(json, span_of_string(value));
    }
}

/* Numbers are as we printed them, but JSON has no NaN and no infinity. */
static bool is_number(struct span value)
{
    size_t length = 0;
    while (length < value.size && value.data[length] && strchr("0123456789+-.e", value.data[length])) {
        length++;
    }
    return length && length == value.size;
}

static void add_value(struct buffer *json, enum node_type type, struct span value)
{
    if (type == NODE_RATIONAL) {
        size_t slash = span_find(value, SPAN("/"));
        buffer_add_byte(json, '[');
        add_value(json, NODE_LONG, span_first(value, slash));
        buffer_add_byte(json, ',');
        add_value(json, NODE_LONG, span_from(value, slash + 1));
        buffer_add_byte(json, ']');
    } else if (type == NODE_BOOLEAN) {
        buffer_add_string(json, span_equals(value, SPAN("true")) ? "true" : "false");
    } else if (type >= NODE_SHORT && type <= NODE_DOUBLE && is_number(value)) {
        buffer_append(json, value);
    } else {
        escape_as_json(json, value);
    }
}

static void add_content(struct buffer *json, const struct tree *tree, const struct node *node);

static void add_members(struct buffer *json, const struct tree *tree, struct nodes nodes)
{
    for (const struct node *node; (node = tree_next(&nodes));) {
        add_name(json, node_name(tree, node));
        add_content(json, tree, node);
    }
}

/* A property is an object of its own, as its name may come again. */
static void add_items(struct buffer *json, const struct tree *tree, struct nodes nodes, bool are_properties)
{
    for (const struct node *node; (node = tree_next(&nodes));) {
        separate(json);
        if (are_properties) {
            buffer_add_byte(json, '{');
            add_name(json, node_name(tree, node));
        }
        add_content(json, tree, node);
        buffer_add_string(json, are_properties ? "}" : "");
    }
}

static void add_content(struct buffer *json, const struct tree *tree, const struct node *node)
{
    bool is_array = node->arity != ARITY_SCALAR;
    bool is_object = !is_array && (node->descendants || is_standard(node));
    buffer_add_string(json, is_array ? "[" : is_object ? "{" : "");
    if (is_standard(node)) {
        struct tree expanded = standard_expand(tree, node, NAMING_JSON);
        add_members(json, &expanded, tree_roots(&expanded));
        tree_free(&expanded);
    } else if (is_object) {
        add_members(json, tree, node_children(node));
    } else {
        add_items(json, tree, node_children(node), node->type == NODE_PROPERTY);
        const char *separator = "";
        for (struct span rest = node_values(tree, node), value; next_value(&rest, &value); separator = ",") {
            buffer_add_string(json, separator);
            add_value(json, node->type, value);
        }
    }
    buffer_add_string(json, is_array ? "]" : is_object ? "}" : "");
}

static void begin(struct jhove_document *document)
{
    fprintf(document->stream,
            "{\"jhove\":{\"name\":\"assay\",\"release\":\"" ASSAY_VERSION "\",\"date\":\"" JHOVE_OUTPUT_DATE
            "\",\"executionTime\":\"%s\"",
            local_time(time(NULL), NAMING_JSON).text);
}

static void about(struct jhove_document *document, const struct tree *description)
{
    struct buffer json = {0};
    add_members(&json, description, tree_roots(description));
    document->has_content = true;
    fputc(',', document->stream);
    buffer_flush(&json, document->stream);
    buffer_free(&json);
}

static void add_identity(struct buffer *json, const struct rep_info *info)
{
    buffer_add_string(json, "\"uri\":\"");
    add_uri(json, info->uri);
    buffer_add_byte(json, '"');
    if (info->has_module) {
        buffer_add_string(json, ",\"reportingModule\":{");
        add_string(json, "name", info->module.name);
        add_string(json, "release", jhove_module_release(&info->module));
        add_string(json, "date", JHOVE_OUTPUT_DATE);
        buffer_add_byte(json, '}');
    }
    if (info->record->has_times) {
        add_string(json, "lastModified", local_time(modification_time(info->record), NAMING_JSON).text);
        buffer_printf(json, ",\"size\":%" PRIu64, info->record->size);
    }
    add_string(json, "format", info->format);
    add_string(json, "version", info->version);
    add_string(json, "status", verdict_text(info->verdict));
    if (info->has_signature) {
        buffer_printf(json, ",\"sigMatch\":[\"%s\"]", info->module.name);
    }
}

static void add_messages(struct buffer *json, const struct rep_info *info)
{
    for (size_t index = 0; index < rep_message_count(info); index++) {
        const struct rep_message *message = rep_message_at(info, index);
        buffer_add_string(json, index ? ",{" : ",\"messages\":[{");
        add_string(json, "message", message->text);
        if (message->offset != NO_OFFSET) {
            buffer_printf(json, ",\"offset\":%" PRIu64, message->offset);
        }
        add_string(json, "severity", message->severity);
        add_string(json, "id", message->id);
        buffer_add_string(json, index + 1 == rep_message_count(info) ? "}]" : "}");
    }
}

/* JHOVE has the checksums in the same array. */
static void add_properties(struct buffer *json, const struct rep_info *info)
{
    size_t start = json->size;
    buffer_add_string(json, ",\"properties\":[");
    size_t first = json->size;
    for (const struct rep_checksum *checksum = rep_checksums; checksum->type; checksum++) {
        struct span value = digest_value(&info->record->digests, checksum->kind);
        if (value.size) {
            separate(json);
            buffer_add_string(json, "{\"checksum\":\"");
            escape_as_hex(json, value);
            buffer_printf(json, "\",\"type\":\"%s\"}", checksum->type);
        }
    }
    add_items(json, &info->properties, tree_roots(&info->properties), true);
    if (json->size == first) {
        json->size = start;
    } else {
        buffer_add_byte(json, ']');
    }
}

static void file(struct jhove_document *document, const struct rep_info *info)
{
    struct buffer json = {0};
    buffer_add_string(&json, document->has_content ? ",{" : ",\"repInfo\":[{");
    document->has_content = document->has_files = true;
    add_identity(&json, info);
    add_messages(&json, info);
    add_string(&json, "mimeType", info->mime);
    for (size_t index = 0; index < info->profiles.count; index++) {
        buffer_add_string(&json, index ? "," : ",\"profiles\":[");
        escape_as_json(&json, span_of_string(info->profiles.items[index]));
        buffer_add_string(&json, index + 1 == info->profiles.count ? "]" : "");
    }
    add_properties(&json, info);
    add_string(&json, "note", info->note);
    buffer_add_byte(&json, '}');
    buffer_flush(&json, document->stream);
    buffer_free(&json);
}

static void end(struct jhove_document *document)
{
    fputs(document->has_files     ? "]}}\n"
          : document->has_content ? "}}\n"
                                  : ",\"repInfo\":[]}}\n",
          document->stream);
}

const struct handler json_handler = {
    .name = "JSON",
    .note = "One JSON object, on one line.",
    .naming = NAMING_JSON,
    .begin = begin,
    .about = about,
    .file = file,
    .end = end,
};
