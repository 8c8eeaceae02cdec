#include "tests/parsers/shared/markup/builders.h"

Test(markup_identify, content_and_name_decide_between_xml_html_and_text)
{
    static const struct {
        const char *name;
        const char *content;
        const char *format;
    } cases[] = {
        {"a.dat", "<?xml version='1.0'?><a/>", "XML"},
        {"a.xml", "<a/>", "XML"},
        {"a.xml", "Warning: oops\n<a/>", "XML"},
        {"a.xml", "only words\n", "XML"},
        {"a.gml", "only words\n", "Text"},
        {"logo", "<svg viewBox='0 0 1 1'/>", "SVG"},
        {"a.plist2", "<feed xmlns='urn:a'><entry/></feed>", "XML"},
        {"a.md", "<svg xmlns='http://www.w3.org/2000/svg'/>\n# Title\n", "Text"},
        {"a.txt", "<a xmlns='urn:a'><b:c/></a>", "Text"},
        {"a.xmp", "<x:xmpmeta xmlns:x='adobe:ns:meta/'/>", "XMP"},
        {"a.xml", "{% load i18n %}\n<a/>", "Text"},
        {"a.xml", "<a {{ attributes }}/>", "Text"},
        {"a.xml", "<r><% if (x) { %><a><% } %></r>", "Text"},
        {"a.xhtml", "<html {{ attributes }}/>", "Text"},
        {"a.xml", "<r>${version}<a></r>", "XML"},
        {"a.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>", "SVG"},
        {"a.txt", "<a>fragment</a><b/>", "Text"},
        {"a.sgml", "<!DOCTYPE book PUBLIC \"-//Davenport//DTD DocBook V3.0//EN\"><book>", "Text"},
        {"a.md", "<p align=center>logo</p>\n# Title\n", "Text"},
        {"a.dtd", "<?xml version='1.0' encoding='UTF-8'?><!-- c --><!ELEMENT a ANY>", "Text"},
        {"grammar", "<?xml version='1.0' encoding='UTF-8'?><!ENTITY a 'b'>", "Text"},
        {"a.xml.in", "<?xml version='1.0'?><a>@A@ & </a>", "Text"},
        {"a.php", "<!DOCTYPE html><html><?php echo 1 ?>", "Text"},
        {"page", "\n<!-- saved -->\n<!doctype html><title>T</title>", "HTML"},
        {"a.jpg", "<HTML><BODY>404</BODY></HTML>", "HTML"},
        {"a.htm", "Some words, <b>bold</b>", "HTML"},
        {"a.html", "only words, and 1 < 2\n", "Text"},
        {"a.xhtml", "<html xmlns='http://www.w3.org/1999/xhtml'/>", "XHTML"},
        {"a.xml", "<html><item/></html>", "XML"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct context *outcome =
            check_bytes(markup_printf("%s", cases[index].content), cases[index].name);
        expect_of(outcome, strcmp(outcome->identity.format, cases[index].format) == 0, cases[index].format,
                  cases[index].content);
    }
}

Test(markup_identify, a_zeroed_first_sector_leaves_the_named_format)
{
    struct bytes *bytes = bytes_new();
    put_repeated(bytes, 0, 512);
    put_string(bytes, "rest</p></body></html>");
    expect_finding(check_bytes(bytes, "a.html"), STATUS_MALFORMED, "html.zero-run");
    expect_finding(check_bytes(bytes, "a.xml"), STATUS_MALFORMED, "xml.nul");
}

Test(markup_identify, an_error_message_named_as_xml_is_malformed)
{
    expect_finding(check_bytes(markup_printf("404 Not Found\n"), "a.xml"), STATUS_MALFORMED, "xml.syntax");
    expect_finding(check_bytes(markup_printf("{\"error\": 404}\n"), "a.svg"), STATUS_MALFORMED, "xml.syntax");
}

Test(markup_identify, xml_with_no_declaration_is_malformed_when_cut)
{
    struct bytes *packet = markup_printf("<?xpacket begin='' id='W5M0MpCehiHzreSzNTczkc9d'?>"
                                         "<x:xmpmeta xmlns:x='adobe:ns:meta/'><a>text</a></x:xmpmeta>");
    expect_identity(check_bytes(packet, "sidecar"), "text/xml", "", "fmt/570");
    expect_finding(check_bytes(bytes_cut(packet, bytes_size(packet) - 18), "sidecar"), STATUS_MALFORMED,
                   "xml.cut-short");
}
