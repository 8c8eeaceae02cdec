/* The JSON handler. */
#include "report/export/jhove/handler.h"
#include "report/export/jhove/standards.h"
#include "report/write/style.h"

#include <time.h>

static void add_string(struct json_writer *json, const char *name, const char *value)
{
    if (*value) {
        json_string(json, name, value);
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

static void add_value(struct json_writer *json, const char *name, enum node_type type, struct span value)
{
    if (type == NODE_RATIONAL) {
        json_begin_array(json, name);
        add_value(json, NULL, NODE_LONG, span_take_until(&value, SPAN("/")));
        add_value(json, NULL, NODE_LONG, value);
        json_end(json);
    } else if (type == NODE_BOOLEAN) {
        json_boolean(json, name, span_equals(value, SPAN("true")));
    } else if (type >= NODE_SHORT && type <= NODE_DOUBLE && is_number(value)) {
        json_verbatim(json, name, value);
    } else {
        json_text(json, name, value);
    }
}

static void add_node(struct json_writer *json, const char *name, const struct jhove_tree *tree,
                     const struct jhove_node *node);

static void add_members(struct json_writer *json, const struct jhove_tree *tree, struct jhove_nodes nodes)
{
    for (const struct jhove_node *node; (node = tree_next(&nodes));) {
        add_node(json, node_name(tree, node), tree, node);
    }
}

/* A property is an object of its own, as its name may come again. */
static void add_items(struct json_writer *json, const struct jhove_tree *tree, struct jhove_nodes nodes,
                      bool are_properties)
{
    for (const struct jhove_node *node; (node = tree_next(&nodes));) {
        if (are_properties) {
            json_begin_object(json, NULL);
            add_node(json, node_name(tree, node), tree, node);
            json_end(json);
        } else {
            add_node(json, NULL, tree, node);
        }
    }
}

static void add_node(struct json_writer *json, const char *name, const struct jhove_tree *tree,
                     const struct jhove_node *node)
{
    struct span values = node_values(tree, node);
    struct span value = SPAN("");
    if (is_standard(node)) {
        struct jhove_tree expanded = standard_expand(tree, node, NAMING_JSON);
        json_begin_object(json, name);
        add_members(json, &expanded, tree_roots(&expanded));
        json_end(json);
        tree_free(&expanded);
    } else if (node->arity != ARITY_SCALAR) {
        json_begin_array(json, name);
        add_items(json, tree, node_children(node), node->type == NODE_PROPERTY);
        while (next_value(&values, &value)) {
            add_value(json, NULL, node->type, value);
        }
        json_end(json);
    } else if (node->descendants) {
        json_begin_object(json, name);
        add_members(json, tree, node_children(node));
        json_end(json);
    } else {
        next_value(&values, &value);
        add_value(json, name, node->type, value);
    }
}

/* The text is freed each time, as a document may be given up before its end. */
static void flush(struct jhove_document *document)
{
    buffer_flush(&document->json_text, document->stream);
    buffer_free(&document->json_text);
}

static void begin(struct jhove_document *document)
{
    struct json_writer *json = &document->json;
    json->output = &document->json_text;
    json_begin_object(json, NULL);
    json_begin_object(json, "jhove");
    json_string(json, "name", "assay");
    json_string(json, "release", ASSAY_VERSION);
    json_string(json, "date", JHOVE_OUTPUT_DATE);
    json_string(json, "executionTime", local_time(time(NULL), NAMING_JSON).text);
    flush(document);
}

static void about(struct jhove_document *document, const struct jhove_tree *description)
{
    add_members(&document->json, description, tree_roots(description));
    document->has_content = true;
    flush(document);
}

static void add_identity(struct json_writer *json, const struct rep_info *info)
{
    struct buffer uri = {0};
    add_uri(&uri, info->uri);
    json_text(json, "uri", buffer_span(&uri));
    buffer_free(&uri);
    if (info->has_module) {
        json_begin_object(json, "reportingModule");
        add_string(json, "name", info->module.name);
        add_string(json, "release", jhove_module_release(&info->module));
        add_string(json, "date", JHOVE_OUTPUT_DATE);
        json_end(json);
    }
    if (info->record->has_times) {
        add_string(json, "lastModified", local_time(modification_time(info->record), NAMING_JSON).text);
        json_unsigned(json, "size", info->record->size);
    }
    add_string(json, "format", info->format);
    add_string(json, "version", info->version);
    add_string(json, "status", verdict_text(info->verdict));
    if (info->has_signature) {
        json_begin_array(json, "sigMatch");
        json_string(json, NULL, info->module.name);
        json_end(json);
    }
}

static void add_messages(struct json_writer *json, const struct rep_info *info)
{
    if (rep_message_count(info) == 0) {
        return;
    }
    json_begin_array(json, "messages");
    for (size_t index = 0; index < rep_message_count(info); index++) {
        const struct rep_message *message = rep_message_at(info, index);
        json_begin_object(json, NULL);
        add_string(json, "message", message->text);
        if (message->offset != NO_OFFSET) {
            json_unsigned(json, "offset", message->offset);
        }
        add_string(json, "severity", message->severity);
        add_string(json, "id", message->id);
        json_end(json);
    }
    json_end(json);
}

static bool has_checksum(const struct record *record)
{
    const struct rep_checksum *checksum = rep_checksums;
    while (checksum->type && digest_value(&record->digests, checksum->kind).size == 0) {
        checksum++;
    }
    return checksum->type != NULL;
}

/* JHOVE has the checksums in the same array. */
static void add_properties(struct json_writer *json, const struct rep_info *info)
{
    struct jhove_nodes roots = tree_roots(&info->properties);
    if (roots.count == 0 && !has_checksum(info->record)) {
        return;
    }
    json_begin_array(json, "properties");
    for (const struct rep_checksum *checksum = rep_checksums; checksum->type; checksum++) {
        struct span value = digest_value(&info->record->digests, checksum->kind);
        if (value.size) {
            json_begin_object(json, NULL);
            json_hex(json, "checksum", value);
            json_string(json, "type", checksum->type);
            json_end(json);
        }
    }
    add_items(json, &info->properties, roots, true);
    json_end(json);
}

static void begin_files(struct jhove_document *document)
{
    if (!document->has_content) {
        json_begin_array(&document->json, "repInfo");
        document->has_content = true;
        document->has_files = true;
    }
}

static void file(struct jhove_document *document, const struct rep_info *info)
{
    struct json_writer *json = &document->json;
    begin_files(document);
    json_begin_object(json, NULL);
    add_identity(json, info);
    add_messages(json, info);
    add_string(json, "mimeType", info->mime);
    if (info->profiles.count) {
        json_strings(json, "profiles", &info->profiles);
    }
    add_properties(json, info);
    add_string(json, "note", info->note);
    json_end(json);
    flush(document);
}

static void end(struct jhove_document *document)
{
    begin_files(document);
    if (document->has_files) {
        json_end(&document->json);
    }
    json_end(&document->json);
    json_end_line(&document->json);
    flush(document);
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
