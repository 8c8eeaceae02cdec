#include "parsers/shared/ifd/ifd.h"
#include "tests/parsers/formats/tiff/checks.h"
#include "tests/parsers/shared/exif/builders.h"

/* Places in an entry of classic TIFF. */
enum {
    TYPE = 2,
    COUNT = 4,
    VALUE = 8,
    ENTRY = 12
};

Test(ifd, field_tables_find_their_first_last_and_no_other_tags)
{
    cr_expect_str_eq(ifd_field(IFD_IMAGE, 254)->name, "NewSubfileType");
    cr_expect_str_eq(ifd_field(IFD_IMAGE, 50829)->name, "ActiveArea");
    cr_expect_str_eq(ifd_field(IFD_GPS, 1)->name, "GPSLatitudeRef");
    cr_expect_str_eq(ifd_field(IFD_INTEROPERABILITY, 1)->name, "InteroperabilityIndex");
    cr_expect_null(ifd_field(IFD_IMAGE, 1));
    cr_expect_null(ifd_field(IFD_IMAGE, 260));
    cr_expect_null(ifd_field(IFD_IMAGE, 65535));
}

Test(ifd, bad_headers_are_malformed)
{
    struct bytes *file = tiff_build(tiff_gray());
    expect_finding(check_patched(file, 0, 0, 2), STATUS_MALFORMED, "ifd.bad-header");
    expect_finding(check_bytes(bytes_cut(file, 6), "a.tif"), STATUS_MALFORMED, "ifd.bad-header");
    expect_finding(check_patched(file, 4, 0, 4), STATUS_MALFORMED, "ifd.no-directory");
    expect_message(check_patched(file, 4, 4, 4), "ifd.directory-outside", "inside the header");
    struct bytes *big = ifds_build(tiff_gray(), IFDS_BIGTIFF);
    expect_message(check_patched(big, 4, 4, 2), "ifd.bad-header", "offsets of 8 bytes");
    expect_message(check_patched(big, 16, 1ull << 62, 8), "ifd.blank-directory", "more than there are tags");
}

Test(ifd, directory_or_value_past_the_end_is_malformed)
{
    struct draft *image = tiff_gray();
    struct bytes *file = tiff_build(image);
    expect_finding(check_patched(file, image->next_position, 9000, 4), STATUS_MALFORMED,
                   "ifd.directory-outside");
    size_t value = draft_entry(image, TAG_X_RESOLUTION) + VALUE;
    expect_finding(check_patched(file, value, bytes_size(file) - 6, 4), STATUS_MALFORMED,
                   "ifd.value-outside");
    expect_clean(check_patched(file, value, bytes_size(file) - 8, 4));
    expect_finding(check_patched(file, value, bytes_size(file) - 9, 4), STATUS_VALID, "ifd.unaligned");

    image = tiff_gray();
    file = ifds_build(image, IFDS_BIGTIFF);
    expect_finding(check_patched(file, draft_entry(image, TAG_X_RESOLUTION) + COUNT, 1ull << 61, 8),
                   STATUS_MALFORMED, "ifd.value-outside");
}

Test(ifd, a_circle_is_a_loop_but_a_shared_directory_is_not)
{
    struct draft *settings = exif_camera_settings();
    struct draft *child = tiff_gray();
    struct draft *first = draft_child(exif_primary(tiff_gray(), settings), TAG_SUB_IFDS, child);
    first->next = exif_primary(tiff_gray(), exif_camera_settings());
    struct bytes *file = tiff_build(first);
    expect_finding(check_patched(file, first->next_position, first->position, 4), STATUS_MALFORMED,
                   "ifd.loop");
    expect_finding(check_patched(file, first->next->next_position, first->position, 4), STATUS_MALFORMED,
                   "ifd.loop");
    expect_finding(check_patched(file, child->next_position, first->position, 4), STATUS_MALFORMED,
                   "ifd.loop");
    expect_clean(check_patched(file, draft_entry(first->next, TAG_EXIF_IFD) + VALUE, settings->position, 4));
}

Test(ifd, nesting_has_a_limit)
{
    for (unsigned depth = IFD_DEPTH_LIMIT; depth <= IFD_DEPTH_LIMIT + 1; depth++) {
        struct draft *image = tiff_gray();
        for (unsigned level = 0; level < depth; level++) {
            image = draft_child(tiff_gray(), TAG_SUB_IFDS, image);
        }
        expect_status(check_tiff(image), depth > IFD_DEPTH_LIMIT ? STATUS_ERROR : STATUS_VALID);
    }
}

Test(ifd, zeroed_directories_are_malformed)
{
    struct draft *image = draft_text(draft_text(tiff_gray(), TAG_SOFTWARE, "a"), TAG_ARTIST, "b");
    struct bytes *file = tiff_build(image);
    expect_finding(check_patched(file, image->position, 0, 2), STATUS_MALFORMED, "ifd.blank-directory");
    memset(file->buffer.data + draft_entry(image, TAG_ARTIST), 0, ENTRY);
    expect_finding(check_bytes(file, "a.tif"), STATUS_VALID, "ifd.unknown-type");
    memset(file->buffer.data + draft_entry(image, TAG_SOFTWARE), 0, ENTRY);
    expect_finding(check_bytes(file, "a.tif"), STATUS_MALFORMED, "ifd.blank-directory");
}

Test(ifd, disorder_is_a_warning_unless_it_is_ambiguous)
{
    struct draft *image = DRAFT_SHORT(DRAFT_SHORT(tiff_gray(), 60000, 3), 60001, 4);
    struct bytes *file = tiff_build(image);
    expect_clean(check_bytes(file, "a.tif"));
    expect_finding(check_patched(file, draft_entry(image, 60001), 59999, 2), STATUS_VALID,
                   "ifd.out-of-order");
    expect_finding(check_patched(file, draft_entry(image, 60000), TAG_ROWS_PER_STRIP, 2), STATUS_VALID,
                   "ifd.repeated-tag");
    expect_finding(check_patched(file, draft_entry(image, 60001), TAG_ROWS_PER_STRIP, 2), STATUS_INVALID,
                   "ifd.unusable-field");
}

Test(ifd, faults_of_a_field_weigh_by_whether_decoding_needs_it)
{
    expect_finding(check_tiff(DRAFT_SET(tiff_gray(), TAG_BITS_PER_SAMPLE, IFD_LONG, 8)), STATUS_VALID,
                   "ifd.wrong-type");
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_X_RESOLUTION, 72)), STATUS_VALID,
                   "ifd.wrong-type");
    expect_finding(check_tiff(draft_text(tiff_gray(), TAG_IMAGE_WIDTH, "8")), STATUS_INVALID,
                   "ifd.unusable-field");
    expect_finding(check_tiff(DRAFT_SET(tiff_gray(), TAG_IMAGE_WIDTH, 99, 8)), STATUS_INVALID,
                   "ifd.unusable-field");

    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_PAGE_NUMBER, 1)), STATUS_VALID, "ifd.wrong-count");
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_COMPRESSION, 1, 1)), STATUS_VALID,
                   "ifd.wrong-count");
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_COMPRESSION, 1, 5)), STATUS_INVALID,
                   "ifd.unusable-field");
    expect_finding(check_tiff(draft_numbers(tiff_gray(), TAG_ORIENTATION, IFD_SHORT, NULL, 0)),
                   STATUS_INVALID, "ifd.empty-field");
    expect_clean(check_tiff(draft_numbers(tiff_gray(), TAG_EXTRA_SAMPLES, IFD_SHORT, NULL, 0)));

    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_ORIENTATION, 0)), STATUS_VALID, "ifd.bad-value");
    expect_finding(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_FILL_ORDER, 3)), STATUS_INVALID,
                   "ifd.unusable-field");
    expect_clean(check_tiff(DRAFT_SHORT(tiff_gray(), TAG_FILL_ORDER, 2)));
}

Test(ifd, texts_and_dates_are_checked)
{
    expect_finding(check_tiff(draft_bytes(tiff_gray(), TAG_ARTIST, IFD_ASCII, SPAN("Somebody"))),
                   STATUS_VALID, "ifd.unterminated-text");
    const char *const bad[] = {"2001-02-03 04:05:06", "2001:02:29 04:05:06", "2001:13:01 04:05:06",
                               "2001:02:03 24:05:06", "2001:02:03"};
    for (size_t index = 0; index < COUNT_OF(bad); index++) {
        expect_finding(check_tiff(draft_text(tiff_gray(), TAG_DATE_TIME, bad[index])), STATUS_VALID,
                       "ifd.bad-date");
    }
    const struct context *unknown = check_tiff(draft_text(tiff_gray(), TAG_DATE_TIME, "    :  :     :  :  "));
    expect_clean(unknown);
    expect_property(unknown, "metadata.created", "absent");
    expect_property(check_tiff(draft_text(tiff_gray(), TAG_DATE_TIME, "2000:02:29 23:59:59")),
                    "metadata.created", "\"2000-02-29T23:59:59\"");
}
