#include "tests/parsers/shared/container/builders.h"
#include "tests/support/outcome.h"

#define VERSION_BLOCK                                                                             \
    "filedesc://a.arc 0.0.0.0 19960923142103 text/plain 76\n1 0 InternetArchive\nURL IP-address " \
    "Archive-date Content-type Archive-length\n\n"
#define PAGE \
    "http://a.test/b c 127.0.0.1 19961104142103 text/html; charset=x 22\nHTTP/1.0 200 OK\r\n\r\nabc\n"
#define LOOKUP "dns:a.test 127.0.0.1 199611041422 text/dns 4\nabcd\n"

static struct bytes *arc_of_two(void)
{
    return bytes_of(SPAN(VERSION_BLOCK PAGE LOOKUP));
}

static const struct context *check_changed(struct span old, struct span replacement)
{
    return check_bytes(bytes_replaced(arc_of_two(), old, replacement), "a.arc");
}

Test(arc, a_sound_file_is_described)
{
    const struct context *outcome = check_bytes(arc_of_two(), "a");
    expect_clean(outcome);
    expect_identity(outcome, "application/x-internet-archive", "1.0", "x-fmt/219");
    expect_property(outcome, "container.members", "2");
    expect_property(outcome, "container.unpacked_size", "7");
    expect_property(outcome, "container.first_capture", "\"1996-11-04T14:21:03Z\"");
    expect_identity(check_changed(SPAN("1 0 I"), SPAN("1 1 I")), NULL, "1.1", "fmt/410");
    expect_clean(check_changed(SPAN("plain 76"), SPAN("plain 77")));
    expect_property(check_bytes(gzip_of(arc_of_two(), NULL), "a.arc.gz"), "container.format", "\"ARC\"");
    expect_flips_survived(arc_of_two(), "a.arc", 200);
}

Test(arc, no_cut_inside_a_record_passes)
{
    for (size_t size = strlen(VERSION_BLOCK) + 1; size < strlen(VERSION_BLOCK PAGE) - 1; size++) {
        expect_finding(check_bytes(bytes_cut(arc_of_two(), size), "a.arc"), STATUS_MALFORMED,
                       "container.cut");
    }
}

Test(arc, reading_goes_on_after_a_wrong_length)
{
    const struct context *outcome = check_changed(SPAN("x 22"), SPAN("x 20"));
    expect_finding(outcome, STATUS_MALFORMED, "container.bad-header");
    expect_property(outcome, "container.members", "2");
}

Test(arc, a_record_needs_its_date_and_the_file_its_version)
{
    expect_finding(check_changed(SPAN("19961104142103"), SPAN("-")), STATUS_INVALID, "arc.bad-field");
    expect_message(check_changed(SPAN("1 0 I"), SPAN("x 0 I")), "container.bad-header", "version block");
}
