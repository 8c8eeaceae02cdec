/* The properties of text, XML, HTML and EPUB. */
#include "report/export/jhove/subject.h"
#include "report/record/record_values.h"

#define DELETE 0x7F

/* In bytes; NULL if it is not known. */
static const char *character_size(const char *charset)
{
    if (strstr(charset, "UTF-8") || strstr(charset, "UTF-16")) {
        return "variable";
    }
    if (strstr(charset, "ASCII") || strstr(charset, "8859") || strstr(charset, "indows-125")) {
        return "1";
    }
    return strstr(charset, "UTF-32") ? "4" : NULL;
}

/* `markup` is what the document's language is built on, or NULL. */
static void add_text_metadata(struct jhove_subject *subject, const char *markup)
{
    static const struct spelling breaks[] = {{"LF", "LF"}, {"CR", "CR"}, {"CRLF", "CR/LF"}, {0}};
    if (!subject_has(subject, "text.charset")) {
        return;
    }
    struct facts facts = {0};
    const char *charset = subject_text(subject, "text.charset");
    add_fact(&facts, "order", strstr(charset, "BE") ? "big" : "little");
    add_fact(&facts, "size", character_size(charset));
    add_fact(&facts, "linebreak", spelling_of(breaks, subject_text(subject, "text.line_ends")));
    add_fact(&facts, "markup", markup);
    add_standard_of(subject->tree, NODE_TEXT_MD, &facts, record_properties(subject->record));
}

static void add_control_characters(struct jhove_subject *subject)
{
    struct value_cursor rest =
        value_items(description_value(&subject->properties, "text.control_characters"));
    struct buffer name = {0};
    tree_open(subject->tree, "ControlCharacters", NODE_STRING, ARITY_LIST);
    for (struct stored_value item; value_next_item(&rest, &item); name.size = 0) {
        value_add_text(&name, item);
        const char *names =
            "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB "
            "CAN EM SUB ESC FS GS RS US";
        unsigned code = 0;
        while (code < ' ' && !span_equals(next_word(&names), buffer_span(&name))) {
            code++;
        }
        tree_value_printf(subject->tree, "%s (0x%02X)", buffer_string(&name), code < ' ' ? code : DELETE);
    }
    tree_close(subject->tree);
    buffer_free(&name);
}

void describe_ascii(struct jhove_subject *subject)
{
    static const struct renaming ends[] = {{"LineEndings", "text.line_ends", NODE_STRING}, {0}};
    add_renamed(subject, ends);
    add_control_characters(subject);
    add_text_metadata(subject, NULL);
}

void describe_utf8(struct jhove_subject *subject)
{
    uint64_t characters = 0;
    struct reader file = subject->file;
    reader_accept(&file, SPAN("\xEF\xBB\xBF"));
    for (struct span bytes; (bytes = reader_next(&file)).size;) {
        for (size_t index = 0; index < bytes.size; index++) {
            characters += (bytes.data[index] & 0xC0) != 0x80;
        }
    }
    if (reader_size(&file) == subject->record->size && !file.failed) {
        tree_number(subject->tree, "Characters", NODE_LONG, characters);
    }
    describe_ascii(subject);
}

static void add_xml_lists(struct jhove_subject *subject)
{
    static const struct renaming schemas[] = {{"SchemaLocation", "xml.schema_locations", NODE_STRING}, {0}};
    static const struct renaming namespaces[] = {{"URI", "xml.namespaces", NODE_STRING}, {0}};
    static const struct renaming instructions[] = {{"Target", "xml.instructions", NODE_STRING}, {0}};
    add_records(subject, "Schemas", "Schema", schemas);
    tree_string(subject->tree, "Root", subject_text(subject, "xml.root"));
    add_records(subject, "Namespaces", "Namespace", namespaces);
    add_records(subject, "ProcessingInstructions", "ProcessingInstruction", instructions);
}

void describe_xml(struct jhove_subject *subject)
{
    static const struct spelling answers[] = {{"true", "yes"}, {"false", "no"}, {0}};
    static const struct renaming doctype[] = {
        {"PublicID", "xml.dtd_public_id", NODE_STRING}, {"SystemID", "xml.dtd_system_id", NODE_STRING}, {0}};
    tree_string(subject->tree, "Encoding", subject_text(subject, "text.charset"));
    tree_string(subject->tree, "Standalone", subject_spelled(subject, "xml.standalone", answers));
    add_renamed_list(subject, "DTD", doctype);
    add_xml_lists(subject);
    add_text_metadata(subject, "XML");
}

void describe_html(struct jhove_subject *subject)
{
    static const struct renaming page[] = {
        {"PrimaryLanguage", "html.language", NODE_STRING}, {"Title", "metadata.title", NODE_STRING}, {0}};
    static const struct spelling tags[] = {{"metadata.software", "generator"},
                                           {"metadata.author", "author"},
                                           {"metadata.description", "description"},
                                           {"html.keywords", "keywords"}};
    struct jhove_tree *tree = subject->tree;
    add_renamed(subject, page);
    tree_open_list(tree, "MetaTags");
    for (size_t index = 0; index < COUNT_OF(tags); index++) {
        if (subject_has(subject, tags[index].ours)) {
            tree_open_list(tree, "Meta");
            tree_string(tree, "Name", tags[index].theirs);
            tree_string(tree, "Content", subject_text(subject, tags[index].ours));
            tree_close(tree);
        }
    }
    tree_close(tree);
    add_text_metadata(subject, strcmp(subject->record->kind.format, "XHTML") == 0 ? "XML" : "HTML");
}

void describe_epub(struct jhove_subject *subject)
{
    static const struct renaming language[] = {{"Language", "package.language", NODE_STRING}, {0}};
    static const struct renaming info[] = {{"Contributor", "epub.contributors", NODE_STRING},
                                           {"Creator", "epub.creators", NODE_STRING},
                                           {"Date", "metadata.created", NODE_STRING},
                                           {"Identifier", "epub.identifier", NODE_STRING},
                                           {"Publisher", "epub.publisher", NODE_STRING},
                                           {"Rights", "metadata.copyright", NODE_STRING},
                                           {"Subject", "epub.subjects", NODE_STRING},
                                           {"Title", "metadata.title", NODE_STRING},
                                           {0}};
    static const struct renaming lists[] = {{"References", "package.external_links", NODE_STRING},
                                            {"MediaTypes", "epub.media_types", NODE_STRING},
                                            {0}};
    static const struct spelling features[] = {{"document.encrypted", "hasEncryption"},
                                               {"package.signed", "hasSignatures"},
                                               {"epub.fixed_layout", "hasFixedLayout"},
                                               {"epub.scripted", "hasScripts"}};
    add_renamed(subject, language);
    add_renamed_list(subject, "Info", info);
    add_renamed(subject, lists);
    for (size_t index = 0; index < COUNT_OF(features); index++) {
        if (strcmp(subject_text(subject, features[index].ours), "true") == 0) {
            tree_scalar(subject->tree, features[index].theirs, NODE_BOOLEAN, SPAN("true"));
        }
    }
}
