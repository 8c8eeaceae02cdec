#include "tests/support/outcome.h"

/* Ends as a PDF does, so that only what stands before it can tell. */
#define INNER "%PDF-1.4\n1 0 obj\n<<>>\nendobj\nstartxref\n0\n%%EOF\n"

static bool is_taken_for_pdf(struct span prefix, const char *name)
{
    struct bytes *file = bytes_of(prefix);
    put_string(file, INNER);
    return strcmp(check_bytes(file, name)->identity.mime, "application/pdf") == 0;
}

Test(wrapper, no_wrapper_is_taken_for_the_pdf_in_it)
{
    const struct span archives[] = {
        SPAN("!<arch>\na.pdf/          0           0     0     644     48        `\n"),
        SPAN("070707000000000001100644000000000000000001000000000000000000000600000000060a.pdf\0"),
        SPAN("Rar!\x1A\7\0\xCF\x90\x73\0\0\x0D\0\0\0\0\0\0\0"),
        SPAN("PK\3\4\x0A\0\0\0\0\0\0\0\0\0\0\0\0\0\x30\0\0\0\x30\0\0\0\5\0\0\0a.pdf"),
        SPAN("WARC/1.0\r\nWARC-Type: resource\r\nContent-Length: 48\r\n\r\n"),
    };
    for (size_t index = 0; index < COUNT_OF(archives); index++) {
        cr_expect_not(is_taken_for_pdf(archives[index], "a"), "archive %zu", index);
        cr_expect_not(is_taken_for_pdf(archives[index], "a.pdf"), "archive %zu, misnamed", index);
    }
    cr_expect_not(is_taken_for_pdf(SPAN("Content-Type: application/pdf\r\n\r\n"), "a"));
    cr_expect_not(is_taken_for_pdf(SPAN("HTTP/1.1 200 OK\r\n\r\n"), "a"));
}

Test(wrapper, stray_bytes_before_a_pdf_are_no_wrapper)
{
    cr_expect(is_taken_for_pdf(SPAN("\xEF\xBB\xBF\r\n"), "a"));
    cr_expect(is_taken_for_pdf(SPAN("some junk\n"), "a"));
    cr_expect(is_taken_for_pdf(SPAN("HTTP/1.1 200 OK\r\n\r\n"), "a.pdf"));
}
