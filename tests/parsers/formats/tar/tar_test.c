#include "tests/parsers/shared/container/builders.h"
#include "tests/support/outcome.h"

static struct bytes *tar_of_two(void)
{
    return archive_of("a.tar", "", bytes_of(SPAN("%PDF-1.4\n")), mixed_bytes(700));
}

Test(tar, a_sound_archive_is_described_and_no_cut_of_it_passes)
{
    const struct context *outcome = check_bytes(tar_of_two(), "a");
    expect_clean(outcome);
    expect_identity(outcome, "application/x-tar", "ustar", "x-fmt/265");
    expect_property(outcome, "container.unpacked_size", "709");
    expect_every_cut_flagged(bytes_cut(tar_of_two(), 3584), "a.tar");
    expect_flips_survived(tar_of_two(), "a.tar", 60);
}

Test(tar, a_damaged_header_is_found_without_deep)
{
    struct bytes *tar = tar_of_two();
    tar->buffer.data[offset_of(tar, SPAN("b.xml"))] = 'c';
    expect_finding(check_bytes(tar, "a.tar"), STATUS_MALFORMED, "container.bad-header");
}

Test(tar, a_first_name_that_is_another_formats_signature_misleads_nobody)
{
    /* One more byte in the name keeps the header's checksum. */
    struct bytes *tar = tar_of_two();
    uint8_t *name = tar->buffer.data;
    unsigned old_sum = 'a' + '.' + 'x' + 'm' + 'l';
    unsigned new_sum = 'G' + 'I' + 'F' + '8' + '9' + 'a';
    memcpy(name, "GIF89a", sizeof "GIF89a");
    name[strlen("GIF89a")] = (uint8_t)(old_sum - new_sum);
    const struct context *outcome = check_bytes(tar, "a");
    expect_clean(outcome);
    expect_identity(outcome, "application/x-tar", NULL, NULL);
}
