#include "tests/parsers/formats/jpeg/builders.h"
#include "tests/parsers/formats/pdf/cases.h"
#include "tests/parsers/shared/icc/builders.h"

Test(pdf_content, operators_and_operands)
{
    static const struct pdf_case cases[] = {
        {CLEAN, PDF_PLAIN_CONTENT, "q 1 0 0 1 .5 -2. cm [1 2] 0 d 0 0 m 1 1 l S /DeviceRGB cs 1 0 0 scn Q",
         NULL},
        {CLEAN, PDF_PLAIN_CONTENT,
         "/P <</MCID 0/A[true(])]>> BDC BT /F#31 1 Tf [(a)-1<62>]TJ 1 2(c)\" ET EMC % d", NULL},
        {CLEAN, PDF_PLAIN_CONTENT, "BX 1 new EX", NULL},
        {INVALID("pdf.unknown-operator"), PDF_PLAIN_CONTENT, "BX EX 1 new", NULL},
        {INVALID("pdf.bad-operands"), PDF_PLAIN_CONTENT, "1 m", NULL},
        {INVALID("pdf.bad-operands"), PDF_PLAIN_CONTENT, "1 (a) m", NULL},
        {INVALID("pdf.bad-operands"), PDF_PLAIN_CONTENT, "(a) q Q", NULL},
        {INVALID("pdf.bad-operands"), PDF_PLAIN_CONTENT, "/A 1 sc", NULL},
        {WARNS("pdf.loose-content"), PDF_PLAIN_CONTENT, "1 2 3 m", NULL},
        {WARNS("pdf.loose-content"), PDF_PLAIN_CONTENT, "Q", NULL},
        {WARNS("pdf.loose-content"), PDF_PLAIN_CONTENT, "q", NULL},
        {WARNS("pdf.loose-content"), PDF_PLAIN_CONTENT, "/P BMC", NULL},
        {WARNS("pdf.loose-syntax"), PDF_PLAIN_CONTENT, "0 0m", NULL},
        {MALFORMED("pdf.content-syntax"), PDF_PLAIN_CONTENT, "(a", NULL},
        {MALFORMED("pdf.content-syntax"), PDF_PLAIN_CONTENT, ")", NULL},
        {MALFORMED("pdf.content-syntax"), PDF_PLAIN_CONTENT, "[1 q]", NULL},
        {MALFORMED("pdf.content-syntax"), PDF_PLAIN_CONTENT, "[1>>", NULL},
        {MALFORMED("pdf.content-syntax"), PDF_PLAIN_CONTENT, "1 2", NULL},
        {MALFORMED("pdf.content-syntax"), PDF_PLAIN_CONTENT, ". w", NULL},
    };
    expect_cases(cases, COUNT_OF(cases), true);
}

Test(pdf_content, text_objects)
{
    static const struct pdf_case cases[] = {
        {INVALID("pdf.text-object"), PDF_PLAIN_CONTENT, "BT", NULL},
        {INVALID("pdf.text-object"), PDF_PLAIN_CONTENT, "ET", NULL},
        {INVALID("pdf.text-object"), PDF_PLAIN_CONTENT, "BT BT ET", NULL},
        {INVALID("pdf.text-object"), PDF_PLAIN_CONTENT, "/F1 1 Tf (a) Tj", NULL},
        {INVALID("pdf.text-object"), PDF_PLAIN_CONTENT, "BT (a) Tj ET", NULL},
        {CLEAN, PDF_PLAIN_CONTENT, "/F1 1 Tf BT (a) Tj ET", NULL},
        {INVALID("pdf.missing-resource"), "/F1 12", "/F2 12", NULL},
        {INVALID("pdf.missing-resource"), PDF_PLAIN_CONTENT, "/X Do", NULL},
        {INVALID("pdf.missing-resource"), PDF_PLAIN_CONTENT, "/Pattern cs /P scn", NULL},
        {INVALID("pdf.missing-resource"), PDF_PLAIN_CONTENT, "/G gs", NULL},
        {WARNS("pdf.loose-content"), PDF_PLAIN_CONTENT, "/OC /L BDC EMC", NULL},
    };
    expect_cases(cases, COUNT_OF(cases), true);
}

Test(pdf_content, inline_images)
{
    static const struct pdf_case cases[] = {
        {CLEAN, PDF_PLAIN_CONTENT, "BI /W 6/H 1/BPC 8/CS/G ID  EI (a EI", NULL},
        {CLEAN, PDF_PLAIN_CONTENT, "BI /W 1/H 1/IM true/F[/A85] ID a\nEI\n(abcdef~> EI q Q", NULL},
        {CLEAN, PDF_PLAIN_CONTENT, "BI /W 1/H 1/BPC 8/CS/G/F/AHx ID 00>EI", NULL},
        {MALFORMED("pdf.content-syntax"), PDF_PLAIN_CONTENT, "BI /W 9/H 9/BPC 8/CS/G ID abc EI", NULL},
        {MALFORMED("pdf.content-syntax"), PDF_PLAIN_CONTENT, "BI /W 1 ID a EI", NULL},
    };
    expect_cases(cases, COUNT_OF(cases), true);
}

static const struct context *check_inline(const char *parameters, const struct bytes *data)
{
    struct bytes *content = JOIN(LITERAL("BI /BPC 8/CS/G"), bytes_of(span_of_string(parameters)),
                                 LITERAL(" ID "), data, LITERAL("\nEI q Q"));
    return check_pdf_deep(pdf_with_content("", bytes_span(content)));
}

Test(pdf_content, an_inline_image_ends_where_its_data_does)
{
    expect_clean(check_inline("/W 12/H 1/F/RL", LITERAL("\x0B EI (a b c d\x80")));
    expect_clean(
        check_inline("/W 12/H 1/F/Fl", LITERAL("\x78\1\1\x0C\0\xF3\xFF EI (a b c d\x11\x5B\x02\xE1")));
    expect_clean(check_inline("/W 16/H 16/F/DCT", JFIF(SEGMENT(0xFE, " EI (a b c d"), jpeg_flat_picture())));
}

Test(pdf_content, an_inline_image_is_decoded)
{
    struct bytes *noise = bytes_new();
    put_random(noise, 100000, 1);
    struct bytes *data = pdf_deflated(bytes_span(noise));
    expect_clean(check_inline("/W 1000/H 100/F/Fl", data));
    expect_only(check_inline("/W 1000/H 101/F/Fl", data), INVALID("pdf.short-image"), "a row more");
    expect_only(check_inline("/W 1000/H 100/F/Fl", bytes_with_number(data, 500, 0, 4)),
                MALFORMED("pdf.corrupt-stream"), "changed bytes");
    struct bytes *no_tables = JFIF(jpeg_grey_frame(MARKER_SOF0), jpeg_flat_scan());
    cr_expect(find_finding(check_inline("/W 16/H 16/F/DCT", no_tables), "pdf.corrupt-image"));
}

Test(pdf_content, a_font_is_part_of_the_graphics_state)
{
    expect_clean(check_pdf_deep(pdf_with_content("", SPAN("/F1 1 Tf q /F1 2 Tf Q BT (a) Tj ET"))));
    expect_message(check_pdf_deep(pdf_with_content("", SPAN("q /F1 2 Tf Q BT (a) Tj ET"))), "pdf.text-object",
                   "font");
    struct bytes *body =
        pdf_edited(pdf_body_with(IN_RESOURCES("/ExtGState<</G<</LW 1>>>>"), NULL), "/F1 12 Tf", "/G gs");
    expect_message(check_pdf_deep(pdf_with_table(body, "")), "pdf.text-object", "font");
    expect_clean(check_pdf_deep(pdf_with_table(pdf_edited(body, "/LW 1", "/Font[5 0 R 1]"), "")));
}

static const struct context *check_with_profile(const char *entries, const struct bytes *profile)
{
    struct bytes *body = pdf_body_with(IN_RESOURCES("/ColorSpace<</C[/ICCBased 6 0 R]>>"), NULL);
    pdf_put_stream(body, 6, entries, bytes_span(profile));
    return check_pdf_deep(pdf_with_table(body, ""));
}

Test(pdf_content, a_color_profile_is_one_and_has_the_declared_components)
{
    struct bytes *profile = icc_profile("GRAY");
    expect_clean(check_with_profile("/N 1", profile));
    expect_finding(check_with_profile("/N 3", profile), INVALID("pdf.bad-color-profile"));
    expect_finding(check_with_profile("/N 1", JOIN(LITERAL("junk"), profile)),
                   INVALID("pdf.bad-color-profile"));
}

static const struct context *check_with_form(const char *page, const char *form)
{
    struct bytes *body =
        pdf_edited(pdf_body_with(IN_RESOURCES("/XObject<</X 6 0 R>>"), NULL), PDF_PLAIN_CONTENT, page);
    pdf_put_stream(body, 6, "/Subtype/Form/BBox[0 0 1 1]/Resources<</XObject<</X 6 0 R>>>>",
                   span_of_string(form));
    return check_pdf_deep(pdf_with_table(body, ""));
}

Test(pdf_content, a_form_is_checked_if_it_is_drawn)
{
    expect_clean(check_with_form("/X Do", "/X Do"));
    expect_clean(check_with_form("", "new"));
    expect_only(check_with_form("/X Do", "/F1 1 Tf"), INVALID("pdf.missing-resource"), "the page's font");
    struct bytes *body =
        pdf_body_with(IN_PAGE("/Annots[<</Subtype/Stamp/Rect[0 0 1 1]/AP<</N<</On 6 0 R>>>>>>]"), NULL);
    pdf_put_stream(body, 6, "", SPAN("new"));
    expect_only(check_pdf_deep(pdf_with_table(body, "")), INVALID("pdf.unknown-operator"), "an appearance");
}

Test(pdf_content, the_streams_of_a_page_are_read_as_one)
{
    struct bytes *body =
        pdf_edited(pdf_body_with("/Contents 4 0 R", "/Contents[4 0 R 6 0 R]", NULL), "Tj ET", "");
    pdf_put_stream(body, 6, "", SPAN("Tj ET"));
    expect_clean(check_pdf_deep(pdf_with_table(body, "")));
}

Test(pdf_content, a_font_without_metrics_is_an_error_once_it_is_used)
{
    struct bytes *body = pdf_body_with("Helvetica", "Wingdings", NULL);
    expect_finding(check_pdf_deep(pdf_with_table(body, "")), STATUS_INVALID, "pdf.font-without-metrics");
    expect_status(check_pdf_deep(pdf_with_table(pdf_edited(body, PDF_PLAIN_CONTENT, ""), "")), STATUS_VALID);
}

Test(pdf_content, tokens_may_straddle_the_window)
{
    const char *tail =
        "/P<</A 1>>BDC BT/F1 12.5 Tf(a\\)b)Tj ET EMC BI/W 1/H 1/IM true/F/RL ID \xFF\x01\x80 EI q Q";
    for (size_t shift = 0; shift <= strlen(tail); shift++) {
        struct bytes *data = bytes_new();
        put_repeated(data, ' ', 32 * KIB - shift);
        put_string(data, tail);
        expect_clean(check_pdf_deep(
            pdf_with_content("/Filter/FlateDecode", bytes_span(pdf_deflated(bytes_span(data))))));
    }
}
