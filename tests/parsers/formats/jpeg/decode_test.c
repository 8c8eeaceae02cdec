#include "io/os/cpu.h"
#include "parsers/formats/jpeg/coefficients.h"
#include "parsers/formats/jpeg/entropy.h"
#include "tests/parsers/formats/jpeg/expect.h"

#include <stdlib.h>

#define GREY SPAN("\1\x11\0")

static struct bytes *with_data(uint8_t frame_marker, unsigned start, unsigned end, struct span data)
{
    return JFIF(jpeg_flat_tables(), jpeg_grey_frame(frame_marker), jpeg_grey_scan(start, end, 0, data));
}

/* Passes by default, and fails with --deep. */
static void expect_corrupt(const struct bytes *file, const char *part)
{
    expect_status(check_jpeg(file), STATUS_VALID);
    const struct context *outcome = decode_jpeg(file);
    expect_status(outcome, STATUS_MALFORMED);
    expect_message(outcome, "jpeg.corrupt-data", part);
}

Test(jpeg_decode, a_zeroed_sector_is_found_in_every_process)
{
    for (unsigned kind = 0; kind < 4; kind++) {
        struct bytes *photo =
            jpeg_photo((struct photo){.side = 250, .is_progressive = kind & 1, .is_arithmetic = kind & 2});
        const struct context *outcome = decode_jpeg(photo);
        cr_expect_eq(outcome->findings.count, 0, "%s", outcome_json(outcome));
        memset(photo->buffer.data + bytes_size(photo) - 3000, 0, 1024);
        expect_corrupt(photo, "scan");
    }
}

Test(jpeg_decode, zeros_are_suspect_only_where_they_code_no_flat_area)
{
    struct bytes *photo = jpeg_photo((struct photo){.side = 100});
    memset(photo->buffer.data + 2049, 0, 1022);
    expect_clean(check_jpeg(photo));
    photo->buffer.data[2048] = 0;
    expect_message(check_jpeg(photo), "jpeg.zeroed-data",
                   "512 bytes of scan 1 are whole sectors of zeros, the first at byte 2,048");

    static const uint8_t zeros[64 * 64 * 2];
    expect_sound_jpeg(JFIF(jpeg_flat_tables(), jpeg_frame_header(SOF(0), 8, 2048, 1024, GREY),
                           jpeg_grey_scan(0, 63, 0, span_of(zeros, sizeof zeros))));
}

Test(jpeg_decode, blocks_and_data_end_together)
{
    expect_corrupt(with_data(SOF(0), 0, 63, SPAN("\x68")), "premature end");
    expect_corrupt(with_data(SOF(0), 0, 63, SPAN("\0more than the blocks need")), "extraneous bytes");
    expect_finding(decode_jpeg(with_data(SOF(0), 0, 63, SPAN("\0a"))), STATUS_VALID, "jpeg.padded-data");

    static const uint8_t zeros[100];
    struct bytes *padding = bytes_of(span_of(zeros, sizeof zeros));
    expect_finding(decode_jpeg(JFIF(jpeg_flat_picture(), padding)), STATUS_VALID, "jpeg.padded-data");
    struct bytes *progression =
        JPEG_PARTS(jpeg_grey_scan(0, 0, 0, SPAN("\x0F")), jpeg_grey_scan(1, 63, 0, SPAN("\x0F")), padding);
    expect_finding(decode_jpeg(JFIF(jpeg_flat_tables(), jpeg_grey_frame(SOF(2)), progression)), STATUS_VALID,
                   "jpeg.padded-data");
}

Test(jpeg_decode, a_run_stays_in_its_block)
{
    /* No difference, then three or four runs of sixteen zeros. */
    expect_sound_jpeg(with_data(SOF(0), 0, 63, SPAN("\x54\x03")));
    expect_corrupt(with_data(SOF(0), 0, 63, SPAN("\x55\x01")), "past the end of its block");
    expect_corrupt(with_data(SOF(0), 0, 63, SPAN("\x70\0\0\0")), "a code is undefined");
}

Test(jpeg_decode, what_libjpeg_lacks_is_decoded_or_said_not_to_be)
{
    uint8_t samples[16 * 16 / 8] = {0};
    struct span data = span_of(samples, sizeof samples);
    expect_no_finding(decode_jpeg(with_data(SOF(3), 1, 0, data)), "jpeg.not-decoded");
    samples[9] = 1;
    expect_corrupt(with_data(SOF(3), 1, 0, data), "after 79 coded units");
    struct bytes *start_of_lossless =
        JPEG_PARTS(jpeg_huffman_table(0x00, SPAN("\0\x11")), jpeg_grey_frame(SOF(3)));
    expect_corrupt(JFIF(start_of_lossless, jpeg_grey_scan(1, 0, 0, data)), "a code is undefined");

    const struct context *outcome = decode_jpeg(with_data(SOF(11), 1, 0, data));
    expect_clean(outcome);
    expect_message(outcome, "jpeg.not-decoded", "lossless arithmetic");

    /* Twelve bits, and a height that comes later. */
    struct bytes *start = JPEG_PARTS(jpeg_flat_tables(), jpeg_frame_header(SOF(2), 12, 16, 0, GREY),
                                     jpeg_grey_scan(0, 0, 0, SPAN("\x0F")), SEGMENT(MARKER_DNL, "\0\x10"));
    outcome = decode_jpeg(JFIF(start, jpeg_grey_scan(1, 63, 0, SPAN("\x0F"))));
    cr_expect_eq(outcome->findings.count, 0, "%s", outcome_json(outcome));
    expect_corrupt(JFIF(start, jpeg_grey_scan(1, 63, 0, SPAN("\xDD"))), "scan 2");
}

Test(jpeg_decode, a_picture_past_the_limits_is_a_quick_error)
{
    struct bytes *dc = jpeg_grey_scan(0, 0, 0, SPAN(""));
    struct bytes *huge = JFIF(jpeg_flat_tables(), jpeg_frame_header(SOF(10), 8, 40000, 40000, GREY), dc);
    expect_status(check_jpeg(huge), STATUS_VALID);
    expect_message(decode_jpeg(huge), "file.limit", "25,000,000 blocks");

    struct bytes *scans = JPEG_PARTS(dc);
    for (unsigned coefficient = 1; coefficient < 64; coefficient++) {
        put_bytes(scans, jpeg_grey_scan(coefficient, coefficient, 0, SPAN("")));
    }
    expect_message(
        decode_jpeg(JFIF(jpeg_flat_tables(), jpeg_frame_header(SOF(10), 8, 32000, 32000, GREY), scans)),
        "file.limit", "in all");
}

Test(jpeg_decode, the_marker_kernels_agree_with_a_plain_search)
{
    uint64_t seed = 1;
    for (unsigned round = 0; round < 2000; round++) {
        size_t size = 1 + random_next(&seed) % 400;
        uint8_t least_code = round & 1 ? LEAST_CODE : LEAST_LS_CODE;
        uint8_t *bytes = must_allocate(size);
        size_t expected = size - 1;
        for (size_t index = 0; index < size; index++) {
            uint64_t choice = random_next(&seed);
            bool follows_prefix = index > 0 && bytes[index - 1] == 0xFF;
            uint8_t data = choice % 8 ? choice >> 8 : 0xFF;
            bytes[index] = follows_prefix ? least_code - (choice % 32 != 0) : data;
            expected = follows_prefix && bytes[index] == least_code ? min_u64(expected, index - 1) : expected;
        }
        for (enum cpu_level level = CPU_PORTABLE; level <= CPU_AVX2; level++) {
            cpu_limit(level);
            if (jpeg_find_marker(span_of(bytes, size), least_code) != expected) {
                cr_assert_fail("round %u, level %d", round, level);
            }
        }
        free(bytes);
    }
}

Test(jpeg_decode, packing_keeps_which_coefficients_are_zero_on_every_kernel)
{
    static const JCOEF values[] = {0, 0, 0, 1, -1, 256, -256, INT16_MIN};
    uint64_t seed = 2;
    JBLOCK blocks[50];
    uint64_t expected[COUNT_OF(blocks)] = {0};
    JBLOCK expected_blocks[COUNT_OF(blocks)];
    for (size_t index = 0; index < COUNT_OF(blocks); index++) {
        for (unsigned place = 0; place < DCTSIZE2; place++) {
            blocks[index][place] = values[random_next(&seed) % COUNT_OF(values)];
            expected[index] |= (uint64_t)(blocks[index][place] != 0) << place;
            expected_blocks[index][place] = blocks[index][place] ? -1 : 0;
        }
    }
    for (enum cpu_level level = CPU_PORTABLE; level <= CPU_AVX2; level++) {
        cpu_limit(level);
        uint64_t masks[COUNT_OF(blocks)];
        JBLOCK unpacked[COUNT_OF(blocks)];
        jpeg_pack_blocks((const JBLOCK *)blocks, masks, COUNT_OF(blocks));
        jpeg_unpack_blocks(masks, unpacked, COUNT_OF(blocks));
        cr_expect_arr_eq(masks, expected, sizeof masks);
        cr_expect_arr_eq(unpacked, expected_blocks, sizeof unpacked);
    }
}
