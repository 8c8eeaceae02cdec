#include "tests/support/outcome.h"

static struct bytes *document_with(struct span body)
{
    struct bytes *document = bytes_of(SPAN("{\\rtf1\\ansi\\ansicpg1251{\\fonttbl{\\f0 Times;}}\r\n"));
    put_span(document, body);
    put_string(document, "\\pard Braces \\{ and a backslash \\\\}");
    return document;
}

static struct bytes *described_document(void)
{
    return document_with(
        SPAN("{\\*\\generator Writer 1.0;}{\\info{\\title \\'c0 \\u8364?\\u-10179?\\u-8996? b}"
             "{\\author A. Clerk}{\\creatim\\yr1998\\mo3\\dy7\\hr9\\min5}{\\nofpages12}}"
             "{\\pict\\bin3 }}{}"));
}

Test(rtf, a_document_is_valid_and_described)
{
    const struct context *outcome = check_bytes(described_document(), "a.rtf");
    expect_clean(outcome);
    expect_identity(outcome, "text/rtf", "1.5-1.6", "fmt/50");
    expect_property(outcome, "metadata.title", "\"А €\xF0\x9F\x93\x9C b\"");
    expect_property(outcome, "metadata.author", "\"A. Clerk\"");
    expect_property(outcome, "metadata.software", "\"Writer 1.0\"");
    expect_property(outcome, "metadata.created", "\"1998-03-07T09:05:00\"");
    expect_property(outcome, "document.pages", "12");
    expect_property(outcome, "rtf.pictures", "1");
}

Test(rtf, the_words_tell_the_version)
{
    expect_identity(check_bytes(bytes_of(SPAN("{\\rtf1\\ansi a}")), "letter"), NULL, "1.0-1.4", "fmt/45");
    expect_identity(check_bytes(document_with(SPAN("{\\*\\defchp }\\stshfdbch0")), "a.rtf"), NULL, "1.9",
                    "fmt/355");
}

Test(rtf, every_cut_is_malformed)
{
    expect_every_cut_flagged(described_document(), "a.rtf");
    expect_finding(check_bytes(document_with(SPAN("{")), "a.rtf"), STATUS_MALFORMED, "rtf.cut-short");
    expect_message(check_bytes(document_with(SPAN("\\bin999 ")), "a.rtf"), "rtf.cut-short", "999 bytes");
}

Test(rtf, zeros_are_damage_except_in_binary_data_and_as_padding)
{
    struct bytes *body = bytes_of(SPAN("\\bin512 "));
    put_repeated(body, 0, 512);
    struct bytes *document = document_with(bytes_span(body));
    put_repeated(document, 0, 600);
    expect_clean(check_bytes(document, "a.rtf"));
    expect_finding(check_bytes(bytes_replaced(document, SPAN("\\bin"), SPAN("\\li")), "a.rtf"),
                   STATUS_MALFORMED, "rtf.zero-run");
}

Test(rtf, what_word_processors_pass_over_is_a_warning)
{
    expect_finding(check_bytes(document_with(SPAN("}")), "a.rtf"), STATUS_VALID, "rtf.data-after-end");
    expect_finding(check_bytes(document_with(SPAN("\\'zz")), "a.rtf"), STATUS_VALID, "rtf.bad-escape");
}

Test(rtf, an_error_message_under_its_name_is_malformed)
{
    expect_finding(check_bytes(bytes_of(SPAN("404 Not Found\n")), "a.rtf"), STATUS_MALFORMED,
                   "rtf.no-header");
}

Test(rtf, flips_are_survived)
{
    expect_flips_survived(described_document(), "a.rtf", 300);
}
