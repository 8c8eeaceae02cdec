#include "tests/parsers/shared/markup/builders.h"

#include "parsers/identify/examine.h"

#include <libxml/xmlversion.h>

static const struct context *check_text(const char *text)
{
    return check_bytes(markup_printf("%s", text), "a.xml");
}

/* In memory alone: the other ways are slow at this size. */
static void expect_large(const struct bytes *bytes, enum status status, const char *rule, const char *message)
{
    struct examine_options options = {0};
    struct context *context = context_create(&options);
    struct source source = source_in_memory(bytes_span(bytes));
    examine(context, &source, SPAN("a.xml"));
    expect_finding(context, status, rule);
    expect_message(context, rule, message);
    context_destroy(context);
}

Test(xml_syntax, a_sound_document_is_described)
{
    const struct context *outcome = check_bytes(xml_sample(), "a.xml");
    expect_clean(outcome);
    expect_identity(outcome, "text/xml", "1.0", "fmt/101");
    expect_property(outcome, "xml.root", "\"list\"");
    expect_property(outcome, "xml.instructions", "[\"style\"]");
    expect_property(outcome, "xml.validated_against", "[\"internal DTD\"]");
    expect_property(outcome, "text.charset", "\"UTF-8\"");

    outcome = check_text(
        "<?xml version='1.0' standalone='yes'?><svg version='1.1' xmlns='http://www.w3.org/2000/svg'/>");
    expect_finding(outcome, STATUS_WELL_FORMED, "xml.no-grammar");
    expect_identity(outcome, "image/svg+xml", "1.1", "fmt/92");
    expect_property(outcome, "xml.namespaces", "[\"http://www.w3.org/2000/svg\"]");
    expect_property(outcome, "xml.standalone", "true");
}

Test(xml_syntax, each_fault_is_named_and_its_twin_is_well_formed)
{
    static const struct markup_case cases[] = {
        {"xml.syntax", STATUS_MALFORMED, "<a><b></a>", "<a><b/></a>"},
        {"xml.syntax", STATUS_MALFORMED, "<a/><b/>", "<a/><!--b-->"},
        {"xml.syntax", STATUS_MALFORMED, "<a>R&D</a>", "<a>R&amp;D</a>"},
        {"xml.syntax", STATUS_MALFORMED, "<a>&nbsp;</a>", "<!DOCTYPE a SYSTEM 'none.dtd'><a>&nbsp;</a>"},
        {"xml.syntax", STATUS_MALFORMED, "\n<?xml version='1.0'?><a/>", "\n<a/>"},
        {"xml.syntax", STATUS_MALFORMED, "<a>&#1;</a>", "<?xml version='1.1'?><a>&#1;</a>"},
        {"xml.syntax", STATUS_MALFORMED, "<?xml version='1.1'?><a>&#1;</b>", "<a>&#9;</a>"},
        {"xml.syntax", STATUS_MALFORMED, "<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>",
         "<!DOCTYPE a [<!ENTITY e 'e'>]><a>&e;</a>"},
        {"xml.cut-short", STATUS_MALFORMED, "<a><b>text", "<a><b>text</b></a>"},
        {"xml.cut-short", STATUS_MALFORMED, "<?xml version='1.0'?>\n", "<?xml version='1.0'?>\n<a/>"},
        {"xml.namespace", STATUS_MALFORMED, "<p:a/>", "<p:a xmlns:p='urn:p'/>"},
        {"xml.namespace", STATUS_MALFORMED, "<a p:b=''/>", "<a xml:lang=''/>"},
        {"xml.namespace", STATUS_MALFORMED, "<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>",
         "<a xmlns:p='u' xmlns:q='v w' p:b='' q:b=''/>"},
        {"xml.bad-character", STATUS_MALFORMED, "<a>caf\xE9</a>",
         "<?xml version='1.0' encoding='ISO-8859-1'?><a>caf\xE9</a>"},
        {"xml.bad-character", STATUS_MALFORMED, "<?xml version='1.0' encoding='US-ASCII'?><a>\xC3\xA9</a>",
         "<a>\xC3\xA9</a>"},
        {"xml.wrong-encoding", STATUS_MALFORMED, "<?xml version='1.0' encoding='utf-16'?><a/>",
         "<?xml version='1.0' encoding='utf-8'?><a/>"},
        {"xml.unknown-encoding", STATUS_ERROR, "<?xml version='1.0' encoding='runes'?><a/>",
         "<?xml version='1.0' encoding='KOI8-R'?><a/>"},
        {"xml.encoding-mismatch", STATUS_WELL_FORMED,
         "\xEF\xBB\xBF<?xml version='1.0' encoding='ISO-8859-1'?><a/>",
         "\xEF\xBB\xBF<?xml version='1.0' encoding='UTF-8'?><a/>"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_finding(check_text(cases[index].faulty), cases[index].status, cases[index].rule);
        const struct context *twin = check_text(cases[index].sound);
        expect_status(twin, STATUS_WELL_FORMED);
        expect_no_finding(twin, cases[index].rule);
    }
}

Test(xml_syntax, encodings_and_line_ends_leave_the_verdict)
{
    static const char *const forms[][3] = {
        {"UTF-16LE", "UTF-16", "\xEF\xBB\xBF"},
        {"UTF-16BE", "UTF-16", "\xEF\xBB\xBF"},
        {"UTF-16LE", "UTF-16LE", ""},
        {"UTF-32BE", "UTF-32", "\xEF\xBB\xBF"},
        {"ISO-8859-1", "ISO-8859-1", ""},
        {"windows-1252", "windows-1252", ""},
        {"IBM037", "IBM037", ""},
        {"GB18030", "GB18030", ""},
    };
    for (size_t index = 0; index < COUNT_OF(forms); index++) {
        struct bytes *text = markup_printf("%s", forms[index][2]);
        put_bytes(text, bytes_replaced(xml_sample(), SPAN("UTF-8"), span_of_string(forms[index][1])));
        const struct context *outcome = check_bytes(markup_encoded(text, forms[index][0]), "a.xml");
        expect_clean(outcome);
        expect_property(outcome, "text.charset",
                        buffer_string(&markup_printf("\"%s\"", forms[index][0])->buffer));
    }
    expect_property(check_text("<a>\r\n<b\r/></a>\r\n"), "text.line_ends", "[\"CR\",\"CRLF\"]");
}

Test(xml_syntax, zeros_are_named_wherever_they_stand)
{
    struct bytes *bytes = markup_printf("<a>");
    put_copies(bytes, "<b>some text</b>\n", 600);
    put_string(bytes, "</a>\n\n\n\n");
    expect_status(check_bytes(bytes, "a.xml"), STATUS_WELL_FORMED);
    const struct context *outcome = check_bytes(markup_zeroed(bytes, 4096, 4096), "a.xml");
    expect_finding(outcome, STATUS_MALFORMED, "xml.nul");
    expect_message(outcome, "xml.nul", "line 241");
    cr_expect_eq(outcome->findings.count, 1);
    cr_expect_eq(find_finding(outcome, "xml.nul")->offset, 4096);
    /* libxml2 itself takes a NUL after the root for the end of the file. */
    expect_finding(check_bytes(markup_zeroed(bytes, bytes_size(bytes) - 2, 2), "a.xml"), STATUS_MALFORMED,
                   "xml.nul");
}

Test(xml_syntax, cuts_are_flagged_and_flips_survived)
{
    struct bytes *sample = xml_sample();
    for (size_t size = 1; size < bytes_size(sample); size++) {
        expect_status(check_bytes(bytes_cut(sample, size), "a.xml"), STATUS_MALFORMED);
    }
    expect_flips_survived(sample, "a.xml", 500);
    expect_flips_survived(markup_encoded(sample, "UTF-16"), "a.xml", 100);
}

static struct bytes *nested_entities(unsigned levels, const char *root)
{
    struct bytes *bytes = markup_printf("<!DOCTYPE a [<!ENTITY e0 'a few words'>");
    for (unsigned level = 1; level <= levels; level++) {
        buffer_printf(&bytes->buffer, "<!ENTITY e%u '", level);
        put_copies(bytes, buffer_string(&markup_printf("&e%u;", level - 1)->buffer), 10);
        put_string(bytes, "'>");
    }
    buffer_printf(&bytes->buffer, "<!ENTITY all '&e%u;'>]>%s", levels, root);
    return bytes;
}

Test(xml_syntax, entity_expansion_is_bounded)
{
    expect_large(nested_entities(12, "<a b='&all;'/>"), STATUS_ERROR, "file.limit", "entities expand");
    expect_large(nested_entities(12, "<a>&all;</a>"), STATUS_ERROR, "file.limit", "entities expand");
    expect_status(check_bytes(nested_entities(2, "<a b='&all;'>&all;</a>"), "a.xml"), STATUS_WELL_FORMED);

    struct bytes *wide = markup_printf("<!DOCTYPE a [<!ENTITY e '");
    put_repeated(wide, 'x', 100 * KIB);
    put_string(wide, "'>]><a>");
    put_copies(wide, "&e;", 100000);
    put_string(wide, "</a>");
    expect_large(wide, STATUS_ERROR, "file.limit", "entities expand");
}

static struct bytes *nested_elements(size_t depth)
{
    struct bytes *bytes = bytes_new();
    put_copies(bytes, "<a>", depth);
    put_copies(bytes, "</a>", depth);
    return bytes;
}

/* Appends numbered pieces. */
static struct bytes *put_numbered(struct bytes *bytes, const char *before, const char *after, size_t count)
{
    for (size_t number = 0; number < count; number++) {
        buffer_printf(&bytes->buffer, "%s%zu%s", before, number, after);
    }
    return bytes;
}

static struct bytes *with_defaults(size_t default_count, size_t element_count)
{
    struct bytes *bytes = markup_printf("<!DOCTYPE a [<!ELEMENT a ANY><!ELEMENT e EMPTY><!ATTLIST e");
    put_numbered(bytes, " a", " CDATA 'v'", default_count);
    put_string(bytes, ">]><a>");
    put_copies(bytes, "<e/>", element_count);
    put_string(bytes, "</a>");
    return bytes;
}

Test(xml_syntax, the_work_on_names_is_bounded)
{
    expect_status(check_bytes(with_defaults(100, 1000), "a.xml"), STATUS_VALID);
    expect_large(with_defaults(3000, 12000), STATUS_ERROR, "file.limit", "too many attributes, defaults");

    struct bytes *namespaces = put_numbered(markup_printf("<a"), " xmlns:p", "='u:u'", 9000);
    put_string(namespaces, ">");
    put_copies(namespaces, "<p0:e/>", 200000);
    put_string(namespaces, "</a>");
    expect_large(namespaces, STATUS_ERROR, "file.limit", "defaults or namespaces");

    struct bytes *names = put_numbered(markup_printf("<a>"), "<n", "/>", 200001);
    put_string(names, "</a>");
    expect_large(names, STATUS_ERROR, "file.limit", "200,000 distinct names");

    const char *const kinds[] = {" a", " xmlns:p"};
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        struct bytes *element = put_numbered(markup_printf("<a"), kinds[kind], "='u:u'", 10001);
        put_string(element, "/>");
        expect_large(element, STATUS_ERROR, "file.limit", "10,000 attributes or namespaces");
    }
}

Test(xml_syntax, large_documents_are_not_accused)
{
    expect_large(nested_elements(LIBXML_VERSION >= 21300 ? 2000 : 20000), STATUS_WELL_FORMED,
                 "xml.no-grammar", "no DTD");
    expect_large(nested_elements(100002), STATUS_ERROR, "file.limit", "nest");

    /* Past libxml2's own limit of ten million bytes. */
    struct bytes *long_value = markup_printf("<a b='");
    put_repeated(long_value, 'x', 11 * MIB);
    put_string(long_value, "'/>");
    expect_large(long_value, STATUS_WELL_FORMED, "xml.no-grammar", "no DTD");

    struct bytes *section = markup_printf("<a><![CDATA[");
    put_copies(section, "[[\xC3\xA9]] <&> \xE2\x82\xAC\r\n", 200000);
    put_string(section, "]]>\n<b></a>");
    expect_large(section, STATUS_MALFORMED, "xml.syntax", "line 200,002: Opening and ending tag mismatch: b");
}
