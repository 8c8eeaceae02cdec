#include "tests/parsers/formats/pdf/cases.h"

Test(pdf_security, the_empty_password_opens_strings_and_streams)
{
    const struct context *outcome = check_pdf_deep(pdf_encrypted());
    expect_clean(outcome);
    expect_property(outcome, "metadata.title", "\"Secret\"");
    expect_property(outcome, "pdf.encryption.algorithm", "\"RC4\"");
    expect_property(outcome, "pdf.encryption.key_bits", "40");
    expect_property(outcome, "pdf.encryption.permitted", "[\"print\",\"print-high-quality\"]");
}

Test(pdf_security, a_locked_file_is_well_formed_and_shows_no_cipher_text)
{
    static const char *const changes[][2] = {
        {"[(id)", "[(di)"}, {"/Standard", "/PubSec  "}, {"/V 1", "/V 9"}};
    for (size_t index = 0; index < COUNT_OF(changes); index++) {
        const struct context *outcome =
            check_pdf_deep(pdf_edited(pdf_encrypted(), changes[index][0], changes[index][1]));
        expect_only(outcome, STATUS_WELL_FORMED, "pdf.locked", changes[index][1]);
        expect_property(outcome, "metadata.title", "absent");
        expect_property(outcome, "document.pages", "1");
    }
}

Test(pdf_security, the_dictionary_must_be_whole)
{
    static const struct pdf_case cases[] = {
        {INVALID("pdf.bad-encryption"), "/U<", "/X<", NULL},
        {INVALID("pdf.bad-encryption"), "/R 2", "/R 6", NULL},
        {INVALID("pdf.bad-encryption"), "/Encrypt 7", "/Encrypt 9", NULL},
    };
    expect_edits(pdf_encrypted(), cases, COUNT_OF(cases));
}

Test(pdf_security, a_string_must_be_whole_aes_blocks)
{
    expect_only(check_pdf(pdf_with_aes_title("")), CLEAN, "empty");
    expect_only(check_pdf(pdf_with_aes_title("plain")), WARNS("pdf.undecryptable-string"), "plain");
}
