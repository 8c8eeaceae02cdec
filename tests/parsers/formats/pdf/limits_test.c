#include "parsers/formats/pdf/limits.h"
#include "tests/parsers/formats/pdf/cases.h"

static const struct context *check_nested(size_t depth)
{
    struct bytes *body = pdf_body();
    put_string(body, "6 0 obj ");
    put_repeated(body, '[', depth);
    put_repeated(body, ']', depth);
    put_string(body, " endobj\n");
    return check_pdf(pdf_with_table(body, ""));
}

static void expect_limit(const struct context *outcome, const char *part)
{
    expect_status(outcome, STATUS_ERROR);
    expect_message(outcome, "file.limit", part);
}

Test(pdf_limits, nesting)
{
    expect_clean(check_nested(PDF_NESTING_LIMIT));
    expect_limit(check_nested(PDF_NESTING_LIMIT + 1), "nested");
}

Test(pdf_limits, a_flood_of_warnings_does_not_hide_an_error)
{
    struct bytes *content = bytes_new();
    for (unsigned index = 0; index < 2 * PDF_CONTENT_REPORT_LIMIT; index++) {
        put_string(content, "Q ");
    }
    put_string(content, "one two");
    const struct context *outcome = check_pdf_deep(pdf_with_content("", bytes_span(content)));
    expect_message(outcome, "pdf.unknown-operator", "one");
    cr_assert_not(has_message(outcome, "pdf.unknown-operator", "two"));
}

Test(pdf_limits, filters_and_rows)
{
    expect_clean(check_pdf_deep(pdf_with_content("/Filter[/RL/RL/RL/RL/RL/RL/RL/Crypt]", SPAN(""))));
    expect_limit(check_pdf_deep(pdf_with_content("/Filter[/RL/RL/RL/RL/RL/RL/RL/RL/RL]", SPAN("\x80"))),
                 "filters");
    expect_limit(check_pdf_deep(pdf_with_content("/Filter/Fl/DecodeParms<</Predictor 2/Columns 2000000000>>",
                                                 SPAN("x"))),
                 "row");
}

/* Each pair of bytes 0x81 is a run of 128 more of them. */
Test(pdf_limits, a_bomb_ends_at_the_allowance)
{
    struct bytes *body = pdf_body();
    pdf_put_stream(body, 6, "/Filter[/RL/RL/RL/RL/RL/RL/RL/RL]", SPAN("\x81\x81"));
    expect_limit(check_pdf_deep(pdf_with_table(body, "")), "unpacks");
}

Test(pdf_limits, an_object_may_be_longer_than_one_fetch)
{
    struct bytes *body = pdf_body();
    put_string(body, "6 0 obj <</Title(");
    put_repeated(body, 'a', SOURCE_FETCH_LIMIT + 1);
    put_string(body, ")/Author(b)>> endobj\n");
    const struct context *outcome = check_pdf(pdf_with_table(body, "/Info 6 0 R"));
    expect_clean(outcome);
    expect_property(outcome, "metadata.author", "\"b\"");
}
