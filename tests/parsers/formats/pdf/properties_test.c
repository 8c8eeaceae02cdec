#include "tests/parsers/formats/pdf/cases.h"

static const struct context *check_information(const char *object)
{
    struct bytes *body = pdf_body();
    buffer_printf(&body->buffer, "6 0 obj %s endobj\n", object);
    return check_pdf(pdf_with_table(body, "/Info 6 0 R"));
}

static const struct context *check_changed(const char *old, const char *replacement, const char *more)
{
    return check_pdf(pdf_with_table(pdf_body_with(old, replacement, more), ""));
}

Test(pdf_properties, text_comes_in_three_encodings)
{
    const struct context *outcome = check_information(
        "<</Title(a\\\n\\351\\240\\()/Author<FEFF 001B 656E 001B 0041 D83D DE00>/Subject<EFBBBF C3A9>>>");
    expect_clean(outcome);
    expect_property(outcome, "metadata.title", "\"aé€(\"");
    expect_property(outcome, "metadata.author", "\"A😀\"");
    expect_property(outcome, "metadata.description", "\"é\"");
    expect_only(check_information("<</Title 1>>"), WARNS("pdf.bad-information"), "a number");
}

Test(pdf_properties, dates)
{
    static const char *const dates[][3] = {
        {"<</ModDate(D:20200229235958-08'30')>>", "\"2020-02-29T23:59:58-08:30\"", NULL},
        {"<</ModDate(D:202002291200Z00'00)>>", "\"2020-02-29T12:00Z\"", NULL},
        {"<</ModDate(D:2020)>>", "\"2020\"", NULL},
        {"<</ModDate(D:20201301)>>", "\"D:20201301\"", "pdf.bad-date"},
        {"<</ModDate(Feb. 2003)>>", "\"Feb. 2003\"", "pdf.bad-date"},
    };
    for (size_t index = 0; index < COUNT_OF(dates); index++) {
        const struct context *outcome = check_information(dates[index][0]);
        expect_property(outcome, "metadata.modified", dates[index][1]);
        expect_only(outcome, STATUS_VALID, dates[index][2], dates[index][0]);
    }
}

Test(pdf_properties, standards_are_only_claimed)
{
    struct bytes *body = pdf_body_with(
        IN_CATALOG("/Metadata 6 0 R/Version/2.0/MarkInfo<</Marked true>>/StructTreeRoot<<>>"), NULL);
    struct span packet =
        SPAN("<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
             "<rdf:Description xmlns:a='http://www.aiim.org/pdfa/ns/id/' a:part='2' a:conformance='B'"
             " xmlns:u='http://www.aiim.org/pdfua/ns/id/'><u:part>1</u:part></rdf:Description></rdf:RDF>");
    pdf_put_stream(body, 6, "/Filter/FlateDecode", bytes_span(pdf_deflated(packet)));
    const struct context *outcome = check_pdf(pdf_with_table(body, ""));
    expect_identity(outcome, NULL, "2.0", "fmt/1129");
    expect_property(outcome, "pdf.claims", "[\"PDF/A-2b\",\"PDF/UA-1\"]");
    expect_profile(outcome, "PDF/A-2b (claimed)");
    expect_profile(outcome, "Tagged PDF");
    expect_profile(check_information("<</GTS_PDFXVersion(PDF/X-3:2002)>>"), "PDF/X-3:2002 (claimed)");
    expect_property(check_pdf(pdf_plain()), "pdf.claims", "absent");
}

Test(pdf_properties, fonts_are_listed_once)
{
    const struct context *outcome = check_changed(
        "/F1 5 0 R", "/F1 5 0 R/F2 5 0 R/F3 6 0 R",
        "6 0 obj <</Type/Font/Subtype/TrueType/BaseFont/ABCDEF+Serif/FontDescriptor<</FontFile2 4 0 R>>>> "
        "endobj");
    expect_property(outcome, "pdf.fonts.count", "2");
    expect_property(outcome, "pdf.fonts.embedded", "[\"Serif\"]");
    expect_property(outcome, "pdf.fonts.not_embedded", "[\"Helvetica\"]");
    expect_property(outcome, "pdf.fonts.all_embedded", "false");
}

Test(pdf_properties, risks)
{
    static const char *const risks[][4] = {
        {"/OpenAction<</S/JavaScript/JS(1)>>", "pdf.javascript", "false", "true"},
        {"/AF[<</F(a.txt)/EF<</F 4 0 R>>>>]", "pdf.attachments.names", "absent", "[\"a.txt\"]"},
        {"/AA<</WC<</S/Launch/F<</UF(b.exe)>>>>>>", "pdf.external.files", "absent", "[\"b.exe\"]"},
        {"/OpenAction<</S/GoToR/F(b.pdf)>>", "pdf.external.kinds", "absent", "[\"GoToR\"]"},
        {"/OpenAction<</S/URI/URI(a)>>", "pdf.web_links", "0", "1"},
        {"/Other<</Subtype/RichMedia>>", "pdf.multimedia", "absent", "[\"RichMedia\"]"},
        {"/Perms<</DocMDP<</ByteRange[0 1 2 3]/Contents<00>>>>>", "pdf.signatures", "0", "1"},
        {"/AcroForm<</XFA[]>>", "pdf.form", "absent", "\"XFA\""},
    };
    const struct context *plain = check_pdf(pdf_plain());
    for (size_t index = 0; index < COUNT_OF(risks); index++) {
        char entries[128];
        snprintf(entries, sizeof entries, "%s/Type/Catalog", risks[index][0]);
        const struct context *outcome = check_changed("/Type/Catalog", entries, NULL);
        expect_clean(outcome);
        expect_property(plain, risks[index][1], risks[index][2]);
        expect_property(outcome, risks[index][1], risks[index][3]);
    }
    expect_only(check_changed(NULL, NULL, "6 0 obj <</ByteRange[0 1 2 9999]/Contents<00>>> endobj"),
                WARNS("pdf.signature-range"), "past the end");
}
