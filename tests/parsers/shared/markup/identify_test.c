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
        {"a.xml", "only words\n", "Text"},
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
