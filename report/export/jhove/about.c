#include "report/export/jhove/about.h"

#define RIGHTS                                                                                            \
    "assay is free software; its LICENSE file has the terms. It is not JHOVE, and holds none of JHOVE's " \
    "code."

struct about {
    struct jhove_tree *tree;
    enum naming naming;
};

static bool is_text(const struct about *about)
{
    return about->naming == NAMING_TEXT;
}

static void add(const struct about *about, const char *label, const char *element, const char *value)
{
    tree_string(about->tree, is_text(about) ? label : element, value);
}

/* Text has no node for a list. */
static void open_list(const struct about *about, const char *element)
{
    if (!is_text(about)) {
        tree_open(about->tree, element, NODE_GROUP, ARITY_LIST);
    }
}

static void close_list(const struct about *about)
{
    if (!is_text(about)) {
        tree_close(about->tree);
    }
}

/* Text has the first value beside the label, and the others have it as their first child. */
static void open_named(const struct about *about, const char *label, const char *element, const char *child,
                       struct span value)
{
    if (is_text(about)) {
        tree_open(about->tree, label, NODE_STRING, ARITY_SCALAR);
        tree_value(about->tree, value);
    } else {
        tree_open_group(about->tree, element);
        tree_scalar(about->tree, child, NODE_STRING, value);
    }
}

static void add_part(const struct about *about, const char *label, const char *element, const char *name,
                     const char *release)
{
    struct jhove_tree *tree = about->tree;
    if (about->naming == NAMING_JSON) {
        open_named(about, label, element, element, span_of_string(name));
        tree_string(tree, "release", release);
    } else if (about->naming == NAMING_XML) {
        tree_open(tree, element, NODE_STRING, ARITY_SCALAR);
        tree_value(tree, span_of_string(name));
        tree_scalar(tree, "release", NODE_ATTRIBUTE, span_of_string(release));
    } else {
        tree_open(tree, label, NODE_STRING, ARITY_SCALAR);
        tree_value_printf(tree, "%s %s", name, release);
    }
    tree_close(tree);
}

void about_program(struct jhove_tree *tree, enum naming naming, const char *encoding)
{
    const struct about *about = &(struct about){tree, naming};
    tree_open_group(tree, is_text(about) ? "App" : "app");
    add(about, "Encoding", "encoding", encoding);
    open_list(about, "modules");
    struct jhove_module module;
    for (size_t index = 0; jhove_module_at(index, &module); index++) {
        add_part(about, "Module", "module", module.name, jhove_module_release(&module));
    }
    close_list(about);
    open_list(about, "outputHandlers");
    for (const struct handler *const *handler = handlers; *handler; handler++) {
        add_part(about, "OutputHandler", "outputHandler", (*handler)->name, ASSAY_VERSION);
    }
    close_list(about);
    add(about, "Usage", "usage", "jhove " JHOVE_USAGE);
    add(about, "Rights", "rights", RIGHTS);
    tree_close(tree);
}

static void add_signature(const struct about *about, const char *type, struct span value, const char *use)
{
    if (is_text(about)) {
        open_named(about, type, NULL, NULL, value);
    } else {
        open_named(about, NULL, "signature", "type", span_of_string(type));
        tree_scalar(about->tree, "value", NODE_STRING, value);
    }
    add(about, "Use", "use", use);
    tree_close(about->tree);
}

static void add_signatures(const struct about *about, const struct module *parser)
{
    open_list(about, "signatures");
    add_signature(about, "Magic number", span_of_string(parser->signatures), "Mandatory");
    struct buffer extension = {0};
    const char *extensions = parser->extensions;
    for (struct span word; (word = next_word(&extensions)).size; extension.size = 0) {
        buffer_add_byte(&extension, '.');
        buffer_append(&extension, word);
        add_signature(about, "File extension", buffer_span(&extension), "Optional");
    }
    buffer_free(&extension);
    close_list(about);
}

static void add_specifications(const struct about *about, const struct module *parser)
{
    open_list(about, "specifications");
    for (struct span rest = span_of_string(parser->specifications); rest.size;) {
        size_t size = span_find(rest, SPAN("; "));
        open_named(about, "Specification", "specification", "title", span_first(rest, size));
        add(about, "Type", "type", "Other");
        tree_close(about->tree);
        rest = span_from(rest, size + strlen("; "));
    }
    close_list(about);
}

static void add_mime_types(const struct about *about, const struct jhove_module *module,
                           const struct module *parser)
{
    open_list(about, "mimeTypes");
    add(about, "MIMEtype", "mimeType", module->mime);
    const char *types = module->mime || !parser ? NULL : parser->mime_types;
    for (struct span type; (type = next_word(&types)).size;) {
        tree_scalar(about->tree, is_text(about) ? "MIMEtype" : "mimeType", NODE_STRING, type);
    }
    close_list(about);
}

void about_module(struct jhove_tree *tree, enum naming naming, const struct jhove_module *module)
{
    const struct about *about = &(struct about){tree, naming};
    const struct module *parser = jhove_module_parser(module);
    open_named(about, "Module", "module", "name", span_of_string(module->name));
    add(about, "Release", "release", jhove_module_release(module));
    add(about, "Date", "date", JHOVE_OUTPUT_DATE);
    open_list(about, "formats");
    add(about, "Format", "format", module->format || !parser ? module->format : parser->format);
    close_list(about);
    add(about, "Coverage", "coverage", parser ? parser->profiles : NULL);
    add_mime_types(about, module, parser);
    if (parser) {
        add_signatures(about, parser);
        add_specifications(about, parser);
    }
    tree_open_group(tree, is_text(about) ? "Methodology" : "methodology");
    add(about, "Well-formed", "wellFormed", parser ? "No rule finds the syntax broken." : "Any bytes are.");
    add(about, "Validity", "validity",
        parser ? "No rule finds a requirement broken; 'assay rules' lists them." : "Any bytes are.");
    tree_close(tree);
    add(about, "Note", "note", parser ? parser->summary : NULL);
    add(about, "Rights", "rights", RIGHTS);
    tree_close(tree);
}

void about_handler(struct jhove_tree *tree, enum naming naming, const struct handler *handler)
{
    const struct about *about = &(struct about){tree, naming};
    open_named(about, "Handler", "handler", "name", span_of_string(handler->name));
    add(about, "Release", "release", ASSAY_VERSION);
    add(about, "Date", "date", JHOVE_OUTPUT_DATE);
    add(about, "Note", "note", handler->note);
    add(about, "Rights", "rights", RIGHTS);
    tree_close(tree);
}
