#include "tests/support/outcome.h"

#define PICTURE_HEADER "%!PS-Adobe-3.0 EPSF-3.0\r%%BoundingBox: 0 0 10 20\r%%EndComments\r"
#define PICTURE PICTURE_HEADER "0 0 moveto 9 9 lineto stroke\r%%EOF\r"

static const struct context *check_text(const char *text)
{
    return check_bytes(bytes_of(span_of_string(text)), "a.ps");
}

static struct bytes *two_pages(struct span second_page)
{
    struct bytes *document =
        bytes_of(SPAN("%!PS-Adobe-3.0\n%%Title: (A letter)\n%%Pages: 2\n%%LanguageLevel: 2\n"
                      "%%EndComments\n%%BeginProlog\n/p { showpage } def\n%%EndProlog\n"
                      "%%Page: 1 1\n(one) show p\n%%Page: 2 2\n"));
    put_span(document, second_page);
    put_string(document, "(two) show p\n%%Trailer\n%%EOF\n");
    return document;
}

static struct bytes *cut_before(const struct bytes *document, struct span place)
{
    return bytes_cut(document, offset_of(document, place));
}

static struct bytes *picture_with_preview(void)
{
    struct bytes *file = bytes_of(SPAN("\xC5\xD0\xD3\xC6"));
    file->little_endian = true;
    const size_t fields[] = {30, strlen(PICTURE), 0, 0, 30 + strlen(PICTURE), 600};
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        put_u32(file, fields[index]);
    }
    put_u16(file, 0xFFFF);
    put_string(file, PICTURE);
    put_repeated(file, 0, 600);
    return file;
}

Test(postscript, a_document_is_valid_and_described)
{
    const struct context *outcome = check_bytes(two_pages(SPAN("")), "a.ps");
    expect_clean(outcome);
    expect_identity(outcome, "application/postscript", "3.0", "x-fmt/408");
    expect_property(outcome, "metadata.title", "\"A letter\"");
    expect_property(outcome, "document.pages", "2");
    expect_property(outcome, "postscript.language_level", "2");
}

Test(postscript, a_picture_is_eps_and_needs_a_bounding_box)
{
    const struct context *outcome = check_text(PICTURE);
    expect_clean(outcome);
    expect_identity(outcome, "application/postscript", "3.0", "fmt/124");
    expect_property(outcome, "postscript.bounding_box", "\"0 0 10 20\"");
    expect_finding(check_text("%!PS-Adobe-2.0 EPSF-1.2\n%%EOF\n"), STATUS_VALID,
                   "postscript.no-bounding-box");
}

Test(postscript, commands_to_the_printer_may_wrap_it)
{
    expect_clean(
        check_text("\x1B%-12345X@PJL ENTER LANGUAGE=POSTSCRIPT\n" PICTURE "\4\x1B%-12345X@PJL EOJ\n"));
}

Test(postscript, the_binary_header_shows_every_cut)
{
    struct bytes *file = picture_with_preview();
    const struct context *outcome = check_bytes(file, "a.eps");
    expect_clean(outcome);
    expect_identity(outcome, "image/x-eps", "3.0", "fmt/124");
    expect_property(outcome, "postscript.preview", "\"TIFF\"");
    expect_finding(check_bytes(bytes_cut(file, 200), "a.eps"), STATUS_MALFORMED, "postscript.bad-section");
    expect_every_cut_flagged(file, "a.eps");
}

Test(postscript, a_cut_document_is_malformed)
{
    struct bytes *document = two_pages(SPAN(""));
    expect_message(check_bytes(cut_before(document, SPAN("} def")), "a.ps"), "postscript.cut-short",
                   "procedure");
    expect_message(check_bytes(cut_before(document, SPAN("%%Page: 2")), "a.ps"), "postscript.cut-short",
                   "last page");
    expect_message(check_bytes(cut_before(document, SPAN("wo)")), "a.ps"), "postscript.cut-short", "string");
    expect_finding(check_bytes(cut_before(document, SPAN("%%Trailer")), "a.ps"), STATUS_MALFORMED,
                   "postscript.cut-short");
    expect_message(check_text("%!PS-Adobe-2.0\n%%Pages: (atend)\nshowpage\n"), "postscript.cut-short",
                   "promises");
    expect_message(check_text(PICTURE_HEADER "0 0 mov"), "postscript.cut-short", "inside a line");
}

Test(postscript, the_end_of_an_included_picture_is_not_the_documents)
{
    const struct span included[] = {SPAN("%%BeginDocument: a.eps\n" PICTURE "%%EndDocument\n"),
                                    SPAN(PICTURE)};
    for (size_t index = 0; index < COUNT_OF(included); index++) {
        struct bytes *document = two_pages(included[index]);
        expect_clean(check_bytes(document, "a.ps"));
        expect_finding(check_bytes(cut_before(document, SPAN("%%Trailer")), "a.ps"), STATUS_MALFORMED,
                       "postscript.cut-short");
    }
}

Test(postscript, a_program_need_not_mark_its_end)
{
    const char *const programs[] = {"%!\n(a \\( b) show % {\n", PICTURE_HEADER "0 0 moveto stroke",
                                    "%!PS\ncurrentfile eexec\n((({{{\n",
                                    "%!PS-Adobe-2.0\n%%Page: 1 1\nshowpage\n"};
    for (size_t index = 0; index < COUNT_OF(programs); index++) {
        expect_finding(check_text(programs[index]), STATUS_WELL_FORMED, "postscript.no-end-marker");
    }
}

Test(postscript, a_wrong_number_of_pages_is_a_warning)
{
    expect_finding(check_bytes(two_pages(SPAN("%%Page: 3 3\n")), "a.ps"), STATUS_VALID,
                   "postscript.page-count");
}

Test(postscript, zeros_are_damage_except_in_binary_data)
{
    struct bytes *page = bytes_of(SPAN("%%BeginBinary: 512\n"));
    put_repeated(page, 0, 512);
    put_string(page, "\n%%EndBinary\n");
    expect_clean(check_bytes(two_pages(bytes_span(page)), "a.ps"));
    page = bytes_replaced(page, SPAN("%%BeginBinary"), SPAN("% no data"));
    expect_finding(check_bytes(two_pages(bytes_span(page)), "a.ps"), STATUS_MALFORMED, "postscript.zero-run");
}

Test(postscript, other_text_is_not_claimed_unless_named_as_eps)
{
    expect_identity(check_bytes(bytes_of(SPAN("%!TEX root = a.tex\n")), "b.tex"), "text/plain", NULL, NULL);
    expect_finding(check_bytes(bytes_of(SPAN("404 Not Found\n")), "a.eps"), STATUS_MALFORMED,
                   "postscript.no-header");
}

Test(postscript, flips_are_survived)
{
    expect_flips_survived(two_pages(SPAN(PICTURE)), "a.ps", 200);
    expect_flips_survived(picture_with_preview(), "a.eps", 200);
}
