#include "tests/parsers/formats/pdf/cases.h"

Test(pdf_file, each_kind_of_cross_reference_is_valid)
{
    const struct {
        struct bytes *file;
        const char *kind;
    } files[] = {
        {pdf_plain(), "\"table\""},
        {pdf_with_object_stream(pdf_body(), ""), "\"stream\""},
        {pdf_hybrid(pdf_body()), "\"hybrid\""},
    };
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        const struct context *outcome = check_pdf_deep(files[index].file);
        expect_clean(outcome);
        expect_identity(outcome, "application/pdf", "1.7", "fmt/276");
        expect_property(outcome, "pdf.cross_reference", files[index].kind);
        expect_property(outcome, "document.pages", "1");
    }
}

Test(pdf_file, header_and_last_lines)
{
    static const struct pdf_case cases[] = {
        {CLEAN, "1.7", "1.0", NULL},
        {INVALID("pdf.unknown-version"), "1.7", "1.8", NULL},
        {MALFORMED("pdf.missing-header"), "1.7", "17 ", NULL},
        {CLEAN, "%%EOF", "%%EOF\r\n", NULL},
        {WARNS("pdf.trailing-data"), "%%EOF", "%%EOF\n<html>", NULL},
        {MALFORMED("pdf.missing-end-marker"), "%%EOF", "%%EO", NULL},
        {MALFORMED("pdf.missing-end-marker"), "%%EOF", "%%EOF\n6 0 obj 1 endobj", NULL},
        {MALFORMED("pdf.missing-end-marker"), "%%EOF", "%%EOF\n6 0", NULL},
        {MALFORMED("pdf.missing-startxref"), "startxref", "", NULL},
    };
    expect_edits(pdf_plain(), cases, COUNT_OF(cases));
}

Test(pdf_file, offsets_may_count_from_a_displaced_header_or_from_the_start)
{
    struct bytes *prefixed = pdf_edited(pdf_plain(), "%PDF", "junk\n%PDF");
    expect_only(check_pdf(prefixed), WARNS("pdf.displaced-header"), "from the header");
    expect_only(check_pdf(pdf_with_table(pdf_body_with("%PDF", "junk\n%PDF", NULL), "")),
                WARNS("pdf.displaced-header"), "from the start");
    expect_identity(check_bytes(prefixed, "unnamed"), "application/pdf", NULL, NULL);
    expect_identity(check_bytes(bytes_of(SPAN("A PDF starts with %PDF-1.7.\n")), "unnamed"), "text/plain",
                    NULL, NULL);
}

Test(pdf_file, tables_and_trailers)
{
    static const struct pdf_case cases[] = {
        {MALFORMED("pdf.broken-xref"), "xref\n0 6", "xref\n0 7", NULL},
        {MALFORMED("pdf.broken-xref"), "xref\n0 6", "xref\n0 5", NULL},
        {MALFORMED("pdf.broken-xref"), "xref\n0 6", "xref\n0 2000000000", NULL},
        {MALFORMED("pdf.broken-xref"), "00000 n", "00000 x", NULL},
        {MALFORMED("pdf.broken-xref"), "startxref\n", "startxref\n9", NULL},
        {MALFORMED("pdf.broken-xref"), "/Size 6", "/Size 6/Prev(a)", NULL},
        {MALFORMED("pdf.wrong-offset"), "0000000009", "0000000011", NULL},
        {MALFORMED("pdf.wrong-offset"), "00000 n", "00001 n", NULL},
        {CLEAN, "0000000009", "0000000008", NULL},
        {WARNS("pdf.loose-xref"), "00000 n \n", "00000 n\n", NULL},
        {WARNS("pdf.loose-xref"), "/Size 6", "/Size 6/Prev 0", NULL},
        {CLEAN, "/Size 6", "/Size 9", NULL},
        {INVALID("pdf.bad-trailer"), "/Size 6", "/Size 5", NULL},
        {INVALID("pdf.bad-trailer"), "/Size 6", "", NULL},
        {MALFORMED("pdf.missing-catalog"), "/Root 1 0 R", "/Root 9 0 R", NULL},
        {CLEAN, "/Size 6", "/Size 6/ID[(a)<62>]", NULL},
        {WARNS("pdf.bad-id"), "/Size 6", "/Size 6/ID[(a)]", NULL},
        {WARNS("pdf.bad-id"), "1.7", "2.0", NULL},
    };
    expect_edits(pdf_plain(), cases, COUNT_OF(cases));
}

Test(pdf_file, cross_reference_streams_and_object_streams)
{
    static const struct pdf_case cases[] = {
        {MALFORMED("pdf.broken-xref"), "/W[1 4 1]", "/W[1 9 1]", NULL},
        {MALFORMED("pdf.broken-xref"), "/Size 100", "/Size 101", NULL},
        {MALFORMED("pdf.broken-xref"), "/Size 100", "/Size 100/Index[0]", NULL},
        {MALFORMED("pdf.broken-xref"), "/Columns 6", "/Columns 4", NULL},
        {CLEAN, "/Size 100", "/Size 100/Index[0 50 50 50]", NULL},
        {WARNS("pdf.loose-xref"), "/Size 100", "/Size 99/Index[0 100]", NULL},
        {MALFORMED("pdf.object-stream"), "/N 4", "/N 3", NULL},
        {MALFORMED("pdf.object-stream"), "/N 4", "/N 5", NULL},
        {MALFORMED("pdf.object-stream"), "/First", "/Frist", NULL},
        {MALFORMED("pdf.object-syntax"), "/Count 1", "/Count )", NULL},
    };
    expect_edits(pdf_with_object_stream(pdf_body(), ""), cases, COUNT_OF(cases));
}

Test(pdf_file, an_object_that_was_never_written_is_free)
{
    struct bytes *file = pdf_with_table(pdf_body_with(NULL, NULL, "7 0 obj null endobj"), "");
    char entry[32];
    snprintf(entry, sizeof entry, "%010zu 00000 n", offset_of(file, SPAN("7 0 obj")));
    expect_only(check_pdf(pdf_edited(file, "n \n0000000000 65535 f", "n \n0000000009 00000 n")),
                WARNS("pdf.loose-xref"), "unwritten");
    expect_only(check_pdf(pdf_edited(file, entry, "0000000009 00000 n")), MALFORMED("pdf.wrong-offset"),
                "written elsewhere");
}

Test(pdf_file, a_chain_that_loops_is_broken)
{
    char entries[32];
    snprintf(entries, sizeof entries, "/Prev %zu", offset_of(pdf_plain(), SPAN("xref")));
    expect_message(check_pdf(pdf_with_table(pdf_body(), entries)), "pdf.broken-xref", "comes back");
}

Test(pdf_file, an_update_replaces_or_frees_an_object)
{
    struct bytes *broken = pdf_with_table(pdf_body_with("/Count 1", "/Count )", NULL), "");
    const struct context *outcome = check_pdf(pdf_updated(broken, 2, "<</Type/Pages/Kids[3 0 R]/Count 1>>"));
    expect_clean(outcome);
    expect_property(outcome, "pdf.updates", "1");
    expect_only(check_pdf(pdf_updated(pdf_plain(), 4, NULL)), INVALID("pdf.bad-contents"), "freed");
}

Test(pdf_file, a_rebuilt_file_has_one_finding_and_keeps_its_properties)
{
    struct bytes *body = pdf_body_with(NULL, NULL, "6 0 obj <</Title(Old)>> endobj");
    pdf_put_stream(body, 7, "", SPAN("2 0 obj (in an attachment) endobj"));
    struct bytes *files[] = {pdf_with_table(body, "/Info 6 0 R"),
                             pdf_with_object_stream(body, "/Info 6 0 R")};
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        const struct context *outcome =
            check_pdf_deep(pdf_edited(files[index], "%PDF-1.7\n", "%PDF-1.7\n%shifted\n"));
        expect_only(outcome, MALFORMED("pdf.broken-xref"), "shifted");
        cr_assert_eq(outcome->findings.count, 1);
        expect_property(outcome, "pdf.cross_reference", "\"rebuilt\"");
        expect_property(outcome, "metadata.title", "\"Old\"");
        expect_property(outcome, "document.pages", "1");
    }
}

Test(pdf_file, object_syntax)
{
    static const struct pdf_case cases[] = {
        {CLEAN, NULL, NULL,
         "6 0 obj [1 -.5 +2. (a\\)(b)) <4 1> /a#20b true null 1 0 R <</a<<>>>> %c\n] endobj"},
        {MALFORMED("pdf.object-syntax"), NULL, NULL, "6 0 obj (a endobj"},
        {MALFORMED("pdf.object-syntax"), NULL, NULL, "6 0 obj <4G> endobj"},
        {MALFORMED("pdf.object-syntax"), NULL, NULL, "6 0 obj [1 2 endobj"},
        {MALFORMED("pdf.object-syntax"), NULL, NULL, "6 0 obj <</a>> endobj"},
        {MALFORMED("pdf.object-syntax"), NULL, NULL, "6 0 obj <<1 2>> endobj"},
        {MALFORMED("pdf.object-syntax"), NULL, NULL, "6 0 obj <</a 1] endobj"},
        {MALFORMED("pdf.object-syntax"), NULL, NULL, "6 0 obj word endobj"},
        {MALFORMED("pdf.object-syntax"), NULL, NULL, "6 0 obj 1 2 endobj"},
        {MALFORMED("pdf.object-syntax"), NULL, NULL, "6 0 obj . endobj"},
        {WARNS("pdf.loose-syntax"), NULL, NULL, "6 0 obj --1 endobj"},
        {WARNS("pdf.loose-syntax"), NULL, NULL, "6 0 obj /a#2 endobj"},
        {WARNS("pdf.loose-syntax"), NULL, NULL, "6 0 obj  endobj"},
        {WARNS("pdf.loose-syntax"), NULL, NULL, "6 0 obj [1true] endobj"},
        {WARNS("pdf.duplicate-key"), NULL, NULL, "6 0 obj <</a 1/b 2/a 3>> endobj"},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

Test(pdf_file, stream_dictionaries)
{
    static const struct pdf_case cases[] = {
        {CLEAN, NULL, NULL, "6 0 obj <</Length 7 0 R>> stream\r\nabc\nendstream endobj\n7 0 obj 3 endobj"},
        {MALFORMED("pdf.stream-length"), NULL, NULL,
         "6 0 obj <</Length 7 0 R>> stream\nabc\nendstream endobj\n7 0 obj 2 endobj"},
        {MALFORMED("pdf.stream-length"), "/Length @", "/Length 5", NULL},
        {MALFORMED("pdf.stream-length"), "/Length @", "/Length 999999999999", NULL},
        {MALFORMED("pdf.stream-length"), "/Length @", "/Length -1", NULL},
        {MALFORMED("pdf.stream-length"), "/Length @", "/Length 4 0 R", NULL},
        {MALFORMED("pdf.stream-length"), "/Length @", "", NULL},
        {MALFORMED("pdf.object-syntax"), "endstream", "endstream x", NULL},
        {INVALID("pdf.stream-keyword"), "stream\n", "stream\r", NULL},
        {WARNS("pdf.loose-syntax"), "stream\n", "stream \n", NULL},
        {CLEAN, NULL, NULL, "6 0 obj <</Filter[/A85/FlateDecode]/Length @>> stream\n\nendstream endobj"},
        {INVALID("pdf.bad-filter"), NULL, NULL,
         "6 0 obj <</Filter/Zip/Length @>> stream\n\nendstream endobj"},
        {INVALID("pdf.bad-filter"), NULL, NULL, "6 0 obj <</Filter[1]/Length @>> stream\n\nendstream endobj"},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

Test(pdf_file, a_zeroed_sector_among_tokens_is_reported)
{
    for (size_t size = 511; size <= 512; size++) {
        struct bytes *zeros = bytes_new();
        put_repeated(zeros, 0, size);
        put_string(zeros, "/Count");
        struct bytes *body = bytes_replaced(pdf_body(), SPAN("/Count"), bytes_span(zeros));
        expect_only(check_pdf(pdf_with_table(body, "")), STATUS_VALID, size == 512 ? "pdf.zero-run" : NULL,
                    "zeros");
        body = pdf_body();
        pdf_put_stream(body, 6, "/Type/Metadata", bytes_span(zeros));
        expect_only(check_pdf_deep(pdf_with_table(body, "")), STATUS_VALID,
                    size == 512 ? "pdf.zero-run" : NULL, "zeros in XMP");
    }
}

Test(pdf_file, every_cut_is_flagged)
{
    expect_every_cut_flagged(pdf_plain(), "a.pdf");
    expect_every_cut_flagged(pdf_with_object_stream(pdf_body(), ""), "a.pdf");
}

Test(pdf_file, flips_are_survived)
{
    expect_flips_survived(pdf_plain(), "a.pdf", 300);
    expect_flips_survived(pdf_hybrid(pdf_body()), "a.pdf", 200);
    expect_flips_survived(pdf_with_object_stream(pdf_body(), ""), "a.pdf", 300);
    expect_flips_survived(pdf_encrypted(), "a.pdf", 200);
}
