#include "tests/parsers/shared/markup/builders.h"

#define LOOSE HTML_DOCTYPE("4.01 Transitional")
#define STRICT HTML_DOCTYPE("4.01")
#define HTML5 "<!doctype html>\n"

static const struct context *check_page(const char *text)
{
    return check_bytes(markup_printf("%s", text), "a.html");
}

static const struct context *check_body(const char *doctype, const char *body)
{
    return check_bytes(html_page_of(doctype, body), "a.html");
}

static struct bytes *rich_page(const char *doctype)
{
    return markup_printf(
        "%s<html lang=fr><head><meta name=Author content='Zo&euml;'>\n"
        "<title>Caf\xC3\xA9\n &amp; th&#233;</title><script type='text/javascript'>a < b</script></head>\n"
        "<body><!-- list --><ul><li id=one><a href='?a&amp;b'>one</a><li><img src=a.png alt=\"\"></ul>\n"
        "<table><tr><td nowrap headers=one>cell</table></body></html>",
        doctype);
}

Test(html_page, a_sound_page_is_described)
{
    const struct context *outcome = check_bytes(rich_page(LOOSE), "a.html");
    expect_clean(outcome);
    expect_identity(outcome, "text/html", "4.01", "fmt/100");
    expect_profile(outcome, "Transitional");
    expect_property(outcome, "metadata.title", "\"Caf\xC3\xA9 & th\xC3\xA9\"");
    expect_property(outcome, "metadata.author", "\"Zo\xC3\xAB\"");
    expect_property(outcome, "html.language", "\"fr\"");
    expect_property(outcome, "html.images", "1");
    expect_property(outcome, "text.charset", "\"UTF-8\"");
}

Test(html_page, each_fault_of_a_body_is_named_and_its_twin_is_valid)
{
    static const struct markup_case cases[] = {
        {"html.syntax", STATUS_MALFORMED, "<!-- a -- b -->", "<!-- a -- -- b --><!>"},
        {"html.syntax", STATUS_MALFORMED, "<p title='a''>", "<p title='a'lang=en>"},
        {"html.syntax", STATUS_MALFORMED, "<b>x</b x>", "<b>x</b >"},
        {"html.syntax", STATUS_MALFORMED, "<![if x]>", "<![CDATA[<x>]]>"},
        {"html.shorthand", STATUS_VALID, "<br/>", "<br>"},
        {"html.shorthand", STATUS_VALID, "<b/bold/ <i>x</>", "a/b < c"},
        {"html.unquoted-value", STATUS_INVALID, "<hr width=50%>", "<hr width=50>"},
        {"html.unknown-reference", STATUS_INVALID, "<a href='?a&b=1'>x</a>",
         "<a href='?a&amp;b=1'>& &Eacute &#xE9;</a>"},
        {"html.unknown-reference", STATUS_INVALID, "&#1114112;", "&#1114111;"},
        {"html.unknown-element", STATUS_INVALID, "<blink>x</blink>", "<STRIKE>x</strike>"},
        {"html.misplaced-element", STATUS_INVALID, "<b><p>x</p></b>", "<p><b>x</b><p>y"},
        {"html.misplaced-element", STATUS_INVALID, "<a><b><a>x</a></b></a>", "<a><b><ins>x</ins></b></a>"},
        {"html.misplaced-text", STATUS_INVALID, "<table><tr><td>x</tr>y</table>",
         "<table><tr><td>x</tr> </table>"},
        {"html.missing-content", STATUS_INVALID, "<ul></ul>", "<ul><li></ul>"},
        {"html.missing-tag", STATUS_INVALID, "<ul>x</ul>", "<ul><li>x</ul>"},
        {"html.missing-tag", STATUS_INVALID, "<p><b>x</p>", "<div><p>x</div>"},
        {"html.stray-end-tag", STATUS_INVALID, "<p><div></div></p>", "<p><span></span></p>"},
        {"html.stray-end-tag", STATUS_INVALID, "<script type=a>'</b>'</script>",
         "<script type=a>'<b><\\/b>'</script>"},
        {"html.unknown-attribute", STATUS_INVALID, "<p href=a>", "<p align=left>"},
        {"html.unknown-attribute", STATUS_INVALID, "<p middle>", "<p center>"},
        {"html.repeated-attribute", STATUS_INVALID, "<p align=left right>", "<p align=left rtl>"},
        {"html.attribute-value", STATUS_INVALID, "<p align=top>", "<p align=' LEFT '>"},
        {"html.attribute-value", STATUS_INVALID, "<pre width=a></pre>", "<pre width='&#56;0'></pre>"},
        {"html.missing-attribute", STATUS_INVALID, "<img src=a>", "<img src=a alt=b>"},
        {"html.duplicate-id", STATUS_INVALID, "<p id=a><p id=A>", "<p id=a><p id=b>"},
        {"html.dangling-reference", STATUS_INVALID, "<label for=a>x</label>",
         "<label for=a>x</label><input id=a>"},
        {"html.control-character", STATUS_INVALID, "\x01", "\t"},
        {"html.not-validated", STATUS_WELL_FORMED, "<![INCLUDE[<x>]]>", "<![IGNORE[<x>]]>"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_finding(check_body(LOOSE, cases[index].faulty), cases[index].status, cases[index].rule);
        expect_clean(check_body(LOOSE, cases[index].sound));
    }
}

Test(html_page, each_fault_of_a_whole_page_is_named_and_its_twin_is_valid)
{
    static const struct markup_case cases[] = {
        {"html.missing-content", STATUS_INVALID, LOOSE "<p>x", LOOSE "<title></title><p>x\x1A"},
        {"html.missing-content", STATUS_INVALID, LOOSE, LOOSE "<base href=a><title></title>x"},
        {"html.misplaced-text", STATUS_INVALID, STRICT "<title></title><p>x</p>y",
         LOOSE "<title></title><p>x</p>y"},
        {"html.misplaced-element", STATUS_INVALID, LOOSE "<title></title>x</html><p>",
         LOOSE "<title></title>x</html><!-- -->"},
        {"html.unknown-element", STATUS_INVALID, HTML_DOCTYPE("3.2") "<title></title><span></span>",
         HTML_DOCTYPE("3.2") "<title></title><xmp><b></xmp>"},
        {"html.unknown-attribute", STATUS_INVALID,
         HTML_DOCTYPE("4.0") "<title></title><p><img src=a alt=b name=c>",
         STRICT "<title></title><p><img src=a alt=b name=c>"},
        {"html.cut-short", STATUS_MALFORMED, LOOSE "<title></title><div>x", LOOSE "<title></title><p>x"},
        {"html.may-be-cut", STATUS_VALID, LOOSE "<html><title></title><p>x",
         LOOSE "<html><title></title><p>x</html>"},
        {"html.doctype-spelling", STATUS_VALID,
         "<!doctype html public '-//w3c//dtd html 4.0 transitional//en'><title></title>x",
         "<!doctype html public '-//W3C//DTD HTML\n4.0 "
         "Frameset//EN'><title></title><frameset><frame></frameset>"},
        {"html.charset-mismatch", STATUS_VALID,
         LOOSE "<meta http-equiv=content-type content='text/html; charset=utf-8'><title>\xE9</title>x",
         LOOSE "<meta http-equiv=content-type content='text/html; charset=iso-8859-1'><title>\xE9</title>x"},
        {"html.bad-character", STATUS_MALFORMED, "\xEF\xBB\xBF" LOOSE "<title>\xE9</title>x",
         "\xEF\xBB\xBF" LOOSE "<title>\xC3\xA9</title>x"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_finding(check_page(cases[index].faulty), cases[index].status, cases[index].rule);
        expect_clean(check_page(cases[index].sound));
    }
}

Test(html_page, pages_without_a_known_grammar_are_described_and_never_valid)
{
    const struct context *outcome =
        check_page(HTML5 "<meta charset=koi8-r><title>\xCD\xC9\xD2 <b></title>"
                         "<script>'<title></b><!--'</script><my-tag @click='a > b' hidden>");
    expect_finding(outcome, STATUS_WELL_FORMED, "html.not-validated");
    cr_expect_eq(outcome->findings.count, 1);
    expect_identity(outcome, "text/html", "5", "fmt/471");
    expect_property(outcome, "metadata.title", "\"\xD0\xBC\xD0\xB8\xD1\x80 <b>\"");
    expect_property(outcome, "text.charset", "\"KOI8-R\"");

    outcome = check_page("<title>\xC3\xA9\xC3\xA9\xE9</title>");
    expect_finding(outcome, STATUS_WELL_FORMED, "html.charset-mismatch");
    expect_property(outcome, "metadata.title", "\"\xC3\xA9\xC3\xA9\xEF\xBF\xBD\"");

    expect_finding(check_body("", "<font><p>x"), STATUS_WELL_FORMED, "html.not-validated");
    expect_finding(check_body(HTML5, "\x01"), STATUS_WELL_FORMED, "html.stray-control");
    expect_no_finding(check_body(HTML5, "\f"), "html.stray-control");
    expect_finding(check_page(HTML5 "<html><body><div>x"), STATUS_MALFORMED, "html.cut-short");
    expect_finding(check_page("<html><body><div>x"), STATUS_WELL_FORMED, "html.may-be-cut");
    expect_finding(check_page("<html><body><a href='x"), STATUS_MALFORMED, "html.cut-short");
}

Test(html_page, encodings_and_line_ends_leave_the_verdict_and_the_title)
{
    static const char *const charsets[] = {"UTF-16", "UTF-16BE", "UTF-32", "ISO-8859-1"};
    for (size_t index = 0; index < COUNT_OF(charsets); index++) {
        const struct context *outcome =
            check_bytes(markup_encoded(rich_page(LOOSE), charsets[index]), "a.html");
        expect_clean(outcome);
        expect_property(outcome, "metadata.title", "\"Caf\xC3\xA9 & th\xC3\xA9\"");
    }
    /* In this encoding the character's bytes are "<B". */
    expect_clean(check_bytes(markup_encoded(html_page_of(LOOSE, "\xE5\xAE\x9F"), "ISO-2022-JP"), "a.html"));
    expect_message(check_body(LOOSE, "\r\r\n\n<blink>"), "html.unknown-element", "line 6:");
}

Test(html_page, no_cut_and_no_zeroed_sector_passes_in_silence)
{
    static const char *const doctypes[] = {LOOSE, HTML5, ""};
    for (size_t index = 0; index < COUNT_OF(doctypes); index++) {
        struct bytes *page = rich_page(doctypes[index]);
        for (size_t size = 1; size < offset_of(page, SPAN("</body>")) + strlen("</body>"); size++) {
            const struct context *outcome = check_bytes(bytes_cut(page, size), "a.html");
            expect_of(outcome, status_is_problem(outcome->status) || find_finding(outcome, "html.may-be-cut"),
                      "a sign of", "the cut");
        }
        struct bytes *text = bytes_new();
        put_copies(text, "words ", 500);
        page = html_page_of(doctypes[index], buffer_string(&text->buffer));
        expect_finding(check_bytes(markup_zeroed(page, 512, 512), "a.html"), STATUS_MALFORMED,
                       "html.zero-run");
    }
}

Test(html_page, flips_are_survived)
{
    expect_flips_survived(rich_page(LOOSE), "a.html", 1500);
    expect_flips_survived(rich_page(HTML5), "a.html", 500);
    expect_flips_survived(markup_encoded(rich_page(LOOSE), "UTF-16"), "a.html", 200);
}

Test(html_page, long_values_pass_and_nesting_is_bounded)
{
    struct bytes *body = markup_printf("<img alt='' src='data:");
    put_repeated(body, 'A', 2 * MIB);
    put_string(body, "'>");
    put_copies(body, "<div>", 5000);
    put_copies(body, "</div>", 5000);
    expect_clean(check_body(LOOSE, buffer_string(&body->buffer)));
    put_copies(body, "<b>", 100001);
    expect_finding(check_body(LOOSE, buffer_string(&body->buffer)), STATUS_ERROR, "file.limit");
}

Test(html_xhtml, pages_are_checked_as_xml_against_their_dtd)
{
    need_w3c_dtds();
    const struct context *outcome = check_body(XHTML_DOCTYPE("1.0 Strict"), "<p>caf&eacute;<br/></p>");
    expect_clean(outcome);
    expect_identity(outcome, "text/html", "1.0", "fmt/102");
    expect_profile(outcome, "Strict");
    expect_property(outcome, "metadata.title", "\"Story\"");
    const struct bytes *legacy = bytes_replaced(
        html_page_of(XHTML_DOCTYPE("1.1"), "<p>\xE9</p>"), SPAN("<title>"),
        SPAN("<meta http-equiv='Content-Type' content='text/html; charset=iso-8859-1'/><title>"));
    expect_finding(check_bytes(legacy, "a.html"), STATUS_VALID, "xml.encoding-mismatch");
    expect_finding(check_body(XHTML_DOCTYPE("1.1"), "<p>\xE9</p>"), STATUS_MALFORMED, "xml.bad-character");
    expect_finding(check_body(XHTML_DOCTYPE("1.0 Strict"), "text"), STATUS_INVALID, "xml.dtd-element");
    expect_finding(check_body(XHTML_DOCTYPE("1.1"), "<p><br></p>"), STATUS_MALFORMED, "xml.syntax");
}
