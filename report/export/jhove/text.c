/* The Text handler. Every value keeps to its line, so that none can pass for another. */
#include "io/base/escape.h"
#include "report/export/jhove/handler.h"
#include "report/export/jhove/standards.h"
#include "report/write/style.h"

#include <inttypes.h>
#include <time.h>

static void begin_line(struct buffer *text, unsigned depth, const char *label)
{
    memset(buffer_extend(text, depth), ' ', depth);
    escape_for_display(text, span_of_string(label));
    buffer_add_string(text, ": ");
}

static void add_line(struct buffer *text, unsigned depth, const char *label, struct span value)
{
    if (value.size) {
        begin_line(text, depth, label);
        escape_for_display(text, value);
        buffer_add_byte(text, '\n');
    }
}

static void add_nodes(struct buffer *text, unsigned depth, const struct jhove_tree *tree,
                      struct jhove_nodes nodes)
{
    for (const struct jhove_node *node; (node = tree_next(&nodes));) {
        begin_line(text, depth, node_name(tree, node));
        if (is_standard(node)) {
            struct jhove_tree expanded = standard_expand(tree, node, NAMING_TEXT);
            buffer_add_byte(text, '\n');
            add_nodes(text, depth + 1, &expanded, tree_roots(&expanded));
            tree_free(&expanded);
            continue;
        }
        const char *separator = "";
        for (struct span rest = node_values(tree, node), value; next_value(&rest, &value); separator = ", ") {
            buffer_add_string(text, separator);
            escape_for_display(text, value);
        }
        buffer_add_byte(text, '\n');
        add_nodes(text, depth + 1, tree, node_children(node));
    }
}

static void begin(struct jhove_document *document)
{
    fprintf(document->stream, "assay (Rel. " ASSAY_VERSION ", " JHOVE_OUTPUT_DATE ")\n Date: %s\n",
            local_time(time(NULL), NAMING_TEXT).text);
}

static void about(struct jhove_document *document, const struct jhove_tree *description)
{
    struct buffer text = {0};
    add_nodes(&text, 1, description, tree_roots(description));
    buffer_flush(&text, document->stream);
    buffer_free(&text);
}

static void add_identity(struct buffer *text, const struct rep_info *info)
{
    begin_line(text, 1, "RepresentationInformation");
    escape_for_display(text, info->uri);
    buffer_add_byte(text, '\n');
    if (info->has_module) {
        buffer_printf(text, "  ReportingModule: %s, Rel. %s (" JHOVE_OUTPUT_DATE ")\n", info->module.name,
                      jhove_module_release(&info->module));
    }
    if (info->record->has_times) {
        buffer_printf(text, "  LastModified: %s\n  Size: %" PRIu64 "\n",
                      local_time(modification_time(info->record), NAMING_TEXT).text, info->record->size);
    }
    add_line(text, 2, "Format", span_of_string(info->format));
    add_line(text, 2, "Version", span_of_string(info->version));
    add_line(text, 2, "Status", span_of_string(verdict_text(info->verdict)));
    if (info->has_signature) {
        buffer_printf(text, "  SignatureMatches:\n   %s\n", info->module.name);
    }
}

static void add_message(struct buffer *text, const struct rep_message *message)
{
    const char *label = "InfoMessage";
    if (strcmp(message->severity, "error") == 0) {
        label = "ErrorMessage";
    } else if (strcmp(message->severity, "warning") == 0) {
        label = "WarningMessage";
    }
    add_line(text, 2, label, span_of_string(message->text));
    add_line(text, 3, "ID", span_of_string(message->id));
    if (message->offset != NO_OFFSET) {
        buffer_printf(text, "   Offset: %" PRIu64 "\n", message->offset);
    }
}

static void file(struct jhove_document *document, const struct rep_info *info)
{
    struct buffer text = {0};
    add_identity(&text, info);
    for (size_t index = 0; index < rep_message_count(info); index++) {
        add_message(&text, rep_message_at(info, index));
    }
    add_line(&text, 2, "MIMEtype", span_of_string(info->mime));
    for (size_t index = 0; index < info->profiles.count; index++) {
        buffer_printf(&text, "%s%s%s", index ? ", " : "  Profile: ", info->profiles.items[index],
                      index + 1 == info->profiles.count ? "\n" : "");
    }
    add_nodes(&text, 2, &info->properties, tree_roots(&info->properties));
    for (const struct rep_checksum *checksum = rep_checksums; checksum->type; checksum++) {
        struct span value = digest_value(&info->record->digests, checksum->kind);
        if (value.size) {
            begin_line(&text, 2, "Checksum");
            escape_as_hex(&text, value);
            buffer_printf(&text, "\n   Type: %s\n", checksum->type);
        }
    }
    add_line(&text, 2, "Note", span_of_string(info->note));
    buffer_flush(&text, document->stream);
    buffer_free(&text);
}

static void end(struct jhove_document *document)
{
    (void)document;
}

const struct handler text_handler = {
    .name = "TEXT",
    .note = "Indented lines for people. It is the default.",
    .naming = NAMING_TEXT,
    .begin = begin,
    .about = about,
    .file = file,
    .end = end,
};
