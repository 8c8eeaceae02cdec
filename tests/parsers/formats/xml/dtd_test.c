#include "tests/parsers/shared/markup/builders.h"

#include "parsers/identify/examine.h"

#define DECLARATIONS                                                                                       \
    "<!ELEMENT r (a, (b | c)*)><!ELEMENT a EMPTY><!ELEMENT b (#PCDATA | a)*><!ELEMENT c ANY>"              \
    "<!NOTATION png SYSTEM 'png'><!ENTITY logo SYSTEM 'logo.png' NDATA png><!ENTITY word 'text'>"          \
    "<!ATTLIST a id ID #IMPLIED to IDREFS #IMPLIED kind (x | y) 'x' code NMTOKEN #IMPLIED v CDATA #FIXED " \
    "'1'"                                                                                                  \
    " image ENTITY #IMPLIED><!ATTLIST c need CDATA #REQUIRED>"

static const struct context *check_in(const char *folder, const char *text)
{
    return check_bytes_with(markup_printf("%s", text), "a.xml", (struct examine_options){0},
                            folder_host(folder));
}

Test(xml_dtd, each_constraint_holds_for_internal_and_external_subsets)
{
    static const struct markup_case cases[] = {
        {"xml.dtd-element", STATUS_INVALID, "<r><b/></r>", "<r><a/><b/></r>"},
        {"xml.dtd-element", STATUS_INVALID, "<r></r>", "<r>\n<!-- -->\n<a></a></r>"},
        {"xml.dtd-element", STATUS_INVALID, "<r><a/>&word;</r>", "<r><a/><b>&word;</b></r>"},
        {"xml.dtd-element", STATUS_INVALID, "<r><a/><![CDATA[ ]]></r>", "<r><a/> </r>"},
        {"xml.dtd-element", STATUS_INVALID, "<r><a><!-- --></a></r>", "<r><a/><!-- --></r>"},
        {"xml.dtd-element", STATUS_INVALID, "<r><a/><b><b/></b></r>", "<r><a/><b><a/></b></r>"},
        {"xml.dtd-element", STATUS_INVALID, "<r><a/><c need=''><z/></c></r>",
         "<r><a/><c need=''><b/></c></r>"},
        {"xml.dtd-element", STATUS_INVALID, "<a/>", "<r><a/></r>"},
        {"xml.dtd-attribute", STATUS_INVALID, "<r><a/><c/></r>", "<r><a/><c need=''/></r>"},
        {"xml.dtd-attribute", STATUS_INVALID, "<r other=''><a/></r>", "<r><a/></r>"},
        {"xml.dtd-attribute", STATUS_INVALID, "<r xmlns='urn:r'><a/></r>", "<r><a/></r>"},
        {"xml.dtd-attribute", STATUS_INVALID, "<r><a kind='z'/></r>", "<r><a kind=' y '/></r>"},
        {"xml.dtd-attribute", STATUS_INVALID, "<r><a code='1 2'/></r>", "<r><a code='12'/></r>"},
        {"xml.dtd-attribute", STATUS_INVALID, "<r><a v='2'/></r>", "<r><a v='1'/></r>"},
        {"xml.dtd-attribute", STATUS_INVALID, "<r><a id='1'/></r>", "<r><a id='n1'/></r>"},
        {"xml.dtd-attribute", STATUS_INVALID, "<r><a image='word'/></r>", "<r><a image='logo'/></r>"},
        {"xml.duplicate-id", STATUS_INVALID, "<r><a id='i'/><b><a id='i'/></b></r>",
         "<r><a id='i'/><b><a id='I'/></b></r>"},
        {"xml.dangling-reference", STATUS_INVALID, "<r><a id='i' to='i j'/></r>",
         "<r><a id='i' to='i j'/><b><a id='j'/></b></r>"},
    };
    static const char *const doctypes[] = {"<!DOCTYPE r [" DECLARATIONS "]>", "<!DOCTYPE r SYSTEM 'r.dtd'>"};
    const char *folder = folder_new();
    folder_put(folder, "r.dtd", DECLARATIONS);
    for (size_t index = 0; index < 2 * COUNT_OF(cases); index++) {
        const struct markup_case *each = &cases[index / 2];
        expect_finding(
            check_in(folder,
                     buffer_string(&markup_printf("%s%s", doctypes[index % 2], each->faulty)->buffer)),
            each->status, each->rule);
        expect_clean(check_in(
            folder, buffer_string(&markup_printf("%s%s", doctypes[index % 2], each->sound)->buffer)));
    }
}

Test(xml_dtd, what_the_tree_holds_decides_how_far_a_document_is_judged)
{
    static const struct markup_case cases[] = {
        {"xml.grammar-unavailable", STATUS_WELL_FORMED, "<!DOCTYPE r SYSTEM 'none.dtd'><r p:a='&e;'/>",
         "<!DOCTYPE r SYSTEM 'dtd\\r 1.dtd'><r/>"},
        {"xml.grammar-unavailable", STATUS_WELL_FORMED, "<!DOCTYPE r SYSTEM 'dtd/holed.dtd'><r/>",
         "<!DOCTYPE r SYSTEM 'dtd/r%201.dtd'><r/>"},
        {"xml.grammar-unavailable", STATUS_WELL_FORMED,
         "<!DOCTYPE r SYSTEM 'http://example.invalid/x.dtd'><r/>",
         "<!DOCTYPE r SYSTEM 'http://example.invalid/r.dtd'><r/>"},
        {"xml.grammar-unavailable", STATUS_WELL_FORMED,
         "<!DOCTYPE r SYSTEM 'r.dtd' [<!ENTITY c SYSTEM 'none.ent'>]><r>&c;</r>",
         "<!DOCTYPE r SYSTEM 'r.dtd' [<!ENTITY c SYSTEM 'part.ent'>]><r>&c;</r>"},
        {"xml.grammar-unavailable", STATUS_WELL_FORMED,
         "<!DOCTYPE r [<!ENTITY % d SYSTEM 'no such.dtd'>%d;]><r/>",
         "<!DOCTYPE r [<!ENTITY % d SYSTEM 'r.dtd'>%d;]><r/>"},
        {"xml.grammar-unusable", STATUS_WELL_FORMED, "<!DOCTYPE r SYSTEM 'sgml.dtd'><r/>",
         "<!DOCTYPE r SYSTEM 'r.dtd'><r/>"},
        {"xml.grammar-unusable", STATUS_WELL_FORMED, "<!DOCTYPE r [<!ENTITY % d SYSTEM 'sgml.dtd'>%d;]><r/>",
         "<!DOCTYPE r SYSTEM 'r.dtd'><r/>"},
        {"xml.grammar-unusable", STATUS_WELL_FORMED, "<!DOCTYPE r [<!ELEMENT r ((r,r)|(r,s))?>]><r/>",
         "<!DOCTYPE r [<!ELEMENT r (r,(r|s))?>]><r/>"},
        {"xml.no-grammar", STATUS_WELL_FORMED, "<!DOCTYPE r [<!ENTITY e 'x'>]><r>&e;</r>",
         "<!DOCTYPE r [<!ELEMENT r ANY>]><r/>"},
        {"xml.syntax", STATUS_MALFORMED,
         "<!DOCTYPE r SYSTEM 'r.dtd' [<!ENTITY c SYSTEM 'sgml.dtd'>]><r>&c;</r>",
         "<!DOCTYPE r SYSTEM 'r.dtd' [<!ENTITY c SYSTEM 'sgml.dtd'>]><r/>"},
        {"xml.undeclared-entity", STATUS_INVALID, "<!DOCTYPE r SYSTEM 'r.dtd'><r>&f;</r>",
         "<!DOCTYPE r SYSTEM 'r.dtd'><r>&e;</r>"},
        {"xml.dtd-element", STATUS_INVALID, "<!DOCTYPE r SYSTEM 'r.dtd' [<!ENTITY % model 'EMPTY'>]><r>x</r>",
         "<!DOCTYPE r SYSTEM 'r.dtd'><r>x</r>"},
        {"xml.dtd-declaration", STATUS_INVALID, "<!DOCTYPE r [<!ELEMENT r ANY><!ELEMENT r ANY>]><r/>",
         "<!DOCTYPE r [<!ELEMENT r ANY>]><r/>"},
        {"xml.dtd-declaration", STATUS_INVALID,
         "<!DOCTYPE r [<!ELEMENT r ANY><!ATTLIST r a ID #IMPLIED b ID #IMPLIED>]><r/>",
         "<!DOCTYPE r [<!ELEMENT r ANY><!ATTLIST r a ID #IMPLIED b IDREF #IMPLIED>]><r/>"},
        {"xml.dtd-declaration", STATUS_INVALID,
         "<!DOCTYPE r [<!ELEMENT r ANY><!NOTATION n SYSTEM 'a'><!NOTATION n SYSTEM 'b'>]><r/>",
         "<!DOCTYPE r [<!ELEMENT r ANY><!NOTATION n SYSTEM 'a'><!NOTATION m SYSTEM 'b'>]><r/>"},
        {"xml.dtd-declaration", STATUS_INVALID, "<!DOCTYPE r [<!ELEMENT r (#PCDATA|r|r)*>]><r/>",
         "<!DOCTYPE r [<!ELEMENT r (#PCDATA|r|s)*>]><r/>"},
        {"xml.dtd-declaration", STATUS_INVALID,
         "<!DOCTYPE r SYSTEM 'r.dtd' [<!ATTLIST r a (x|y) 'z'>]><r a='x'/>",
         "<!DOCTYPE r SYSTEM 'r.dtd' [<!ATTLIST r a (x|y) 'y'>]><r/>"},
        {"xml.dtd-declaration", STATUS_INVALID,
         "<!DOCTYPE r SYSTEM 'r.dtd' [<!ENTITY i SYSTEM 'i' NDATA n>]><r/>",
         "<!DOCTYPE r SYSTEM 'r.dtd' [<!ENTITY i SYSTEM 'i' NDATA n><!NOTATION n SYSTEM 'n'>]><r/>"},
        {"xml.not-standalone", STATUS_INVALID,
         "<?xml version='1.0' standalone='yes'?><!DOCTYPE r SYSTEM 'r.dtd'><r/>",
         "<?xml version='1.0' standalone='yes'?><!DOCTYPE r SYSTEM 'r.dtd'><r xmlns:p='urn:p'/>"},
        {"xml.without-namespaces", STATUS_VALID, "<!DOCTYPE p:r [<!ELEMENT p:r ANY>]><p:r/>",
         "<!DOCTYPE r SYSTEM 'r.dtd'><r p:a=''/>"},
    };
    const char *folder = folder_new();
    folder_put(folder, "r.dtd",
               "<!ENTITY % model 'ANY'><!ELEMENT r %model;><!ENTITY e 'x'>"
               "<!ATTLIST r xmlns:p CDATA #FIXED 'urn:p' p:a CDATA #IMPLIED>");
    folder_put(folder, "dtd/r 1.dtd", "<!ENTITY % all SYSTEM '../r.dtd'><![INCLUDE[%all;]]>");
    folder_put(folder, "dtd/holed.dtd", "<!ENTITY % all SYSTEM 'r.dtd'>%all;<!ELEMENT s %model;>");
    folder_put(folder, "sgml.dtd", "<!ELEMENT r - - (#PCDATA)>");
    folder_put(folder, "part.ent", "<?xml encoding='ISO-8859-1'?><r>caf\xE9</r>");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_finding(check_in(folder, cases[index].faulty), cases[index].status, cases[index].rule);
        expect_clean(check_in(folder, cases[index].sound));
    }
}

Test(xml_dtd, nothing_is_read_outside_the_tree_and_the_schema_folders)
{
    const char *outside = folder_new();
    const char *tree = folder_new();
    const char *folders[] = {folder_new(), NULL};
    folder_put(outside, "secret.txt", "<!ELEMENT r ANY>");
    folder_put(folders[0], "base.dtd", "<!ENTITY % p '<!ENTITY &#37; d SYSTEM \"inside.txt\">'>%p;%d;");
    folder_put(folders[0], "inside.txt", "<!ELEMENT r ANY>");
    const struct bytes *documents[] = {
        markup_printf("<!DOCTYPE r SYSTEM '%s/secret.txt'><r/>", outside),
        markup_printf("<!DOCTYPE r SYSTEM 'file://%s/secret.txt'><r/>", outside),
        markup_printf("<!DOCTYPE r [<!ENTITY e SYSTEM '%s/secret.txt'>]><r>&e;</r>", outside),
        markup_printf("<!DOCTYPE r SYSTEM '..%s/secret.txt'><r/>", strrchr(outside, '/')),
        markup_printf("<!DOCTYPE r SYSTEM 'base.dtd' [<!ENTITY %% p '<!ENTITY &#37; d SYSTEM "
                      "\"..%s/secret.txt\">'>]><r/>",
                      strrchr(outside, '/')),
    };
    struct examine_options options = {.schema_folders = folders};
    for (size_t index = 0; index < COUNT_OF(documents); index++) {
        expect_finding(check_bytes_with(documents[index], "a.xml", options, folder_host(tree)),
                       STATUS_WELL_FORMED, "xml.grammar-unavailable");
    }
    expect_clean(check_bytes_with(markup_printf("<!DOCTYPE r SYSTEM 'base.dtd'><r/>"), "a.xml", options,
                                  folder_host(tree)));
}

Test(xml_dtd, a_kept_grammar_serves_only_where_the_tree_is_the_same)
{
    const char *folders[] = {folder_new(), folder_new(), folder_new()};
    const enum status expected[] = {STATUS_VALID, STATUS_INVALID, STATUS_WELL_FORMED};
    for (size_t index = 0; index < COUNT_OF(folders); index++) {
        folder_put(folders[index], "r.dtd", "<!ENTITY % part SYSTEM 'part.mod'>%part;");
    }
    folder_put(folders[0], "part.mod", "<!ELEMENT r ANY>");
    folder_put(folders[1], "part.mod", "<!ELEMENT r EMPTY>");
    struct examine_options options = {0};
    struct context *context = context_create(&options);
    uint64_t seed = 1;
    for (size_t round = 0; round < 300; round++) {
        size_t chosen = random_next(&seed) % COUNT_OF(folders);
        /* More identifiers than the cache has room for. */
        struct bytes *document =
            markup_printf("<!DOCTYPE r PUBLIC 'p%u' 'r.dtd'><r>x</r>", (unsigned)(random_next(&seed) % 20));
        struct source source = source_in_memory(bytes_span(document));
        context->host = folder_host(folders[chosen]);
        examine(context, &source, SPAN("a.xml"));
        expect_status(context, expected[chosen]);
    }
    context_destroy(context);
}

Test(xml_dtd, a_grammar_is_read_once_by_a_context)
{
    const char *folders[] = {folder_new(), NULL};
    folder_put(folders[0], "catalog.xml",
               "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>"
               "<public publicId='-//R//EN' uri='dtd/one.dtd'/></catalog>");
    folder_put(folders[0], "dtd/one.dtd", "<!ELEMENT r ANY>");
    struct examine_options options = {.schema_folders = folders};
    struct context *context = context_create(&options);
    for (size_t round = 0; round < 2; round++) {
        struct source source = source_in_memory(SPAN("<!DOCTYPE r PUBLIC '-//R//EN' 'r.dtd'><r/>"));
        examine(context, &source, SPAN("a.xml"));
        expect_clean(context);
        folder_put(folders[0], "dtd/one.dtd", "broken");
    }
    context_destroy(context);
}

Test(xml_dtd, svg_is_judged_without_its_foreign_parts)
{
    need_w3c_dtds();
    const char *start = "<!DOCTYPE svg PUBLIC '-//W3C//DTD SVG 1.1//EN' 'none.dtd'>"
                        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:e='urn:editor' e:zoom='2'>";
    expect_clean(check_bytes(markup_printf("%s<e:view><e:grid/></e:view><use xlink:href='#a'/></svg>", start),
                             "a.svg"));
    expect_finding(check_bytes(markup_printf("%s<view><grid/></view></svg>", start), "a.svg"), STATUS_INVALID,
                   "xml.dtd-element");
}
