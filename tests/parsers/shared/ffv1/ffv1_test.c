#include "tests/parsers/formats/matroska/twins.h"

#include <openssl/evp.h>

#define FRAMES(record, ...)                                \
    mkv_ffv1_file(record, (struct bytes *[]){__VA_ARGS__}, \
                  sizeof((struct bytes *[]){__VA_ARGS__}) / sizeof(struct bytes *))

static struct bytes *file_of(const struct ffv1_recipe *recipe)
{
    return FRAMES(ffv1_record(recipe, false), ffv1_coded_frame(recipe, 0));
}

static struct bytes *file_with_record(const struct bytes *record)
{
    return FRAMES(record, ffv1_coded_frame(FFV1_SLICED(), 0));
}

static struct bytes *record_only(const struct ffv1_recipe *recipe)
{
    return file_with_record(ffv1_record(recipe, true));
}

static struct bytes *flipped(const struct bytes *bytes, size_t bit)
{
    struct bytes *copy = bytes_of(bytes_span(bytes));
    copy->buffer.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
    return copy;
}

/* One slice in a picture of 400 by this many pixels. */
static struct bytes *one_large_slice(uint64_t height)
{
    struct bytes *file = file_of(FFV1_SLICED(.columns = 1, .rows = 1));
    file = bytes_replaced(file, bytes_span(mkv_number(0xB0, FFV1_TEST_WIDTH)),
                          bytes_span(mkv_number(0xB0, 400)));
    return bytes_replaced(file, bytes_span(mkv_number(0xBA, FFV1_TEST_HEIGHT)),
                          bytes_span(mkv_number(0xBA, height)));
}

Test(ffv1, sound_streams_are_described)
{
    const struct context *outcome = check_bytes_deep(mkv_full_file(FFV1_SLICED()), "a.mkv");
    expect_clean(outcome);
    expect_property(outcome, "ffv1.version", "3");
    expect_property(outcome, "ffv1.micro_version", "4");
    expect_property(outcome, "ffv1.slices", "4");
    expect_property(outcome, "ffv1.gop_size", "2");
    expect_property(outcome, "track.1.ffv1.slice_crcs", "true");
    expect_property(outcome, "video.color_space", "\"Y\"");
    expect_property(outcome, "video.scan_type", "\"progressive\"");
    expect_clean(check_bytes_deep(mkv_full_file(FFV1_SLICED(.coder_type = 0)), "a.mkv"));
    expect_clean(check_bytes_deep(mkv_full_file(FFV1_PLAIN()), "a.mkv"));
    outcome = check_bytes_deep(mkv_full_file(FFV1_PLAIN(.version = 0, .coder_type = 0)), "a.mkv");
    expect_clean(outcome);
    expect_property(outcome, "ffv1.coder", "\"Golomb-Rice\"");
}

Test(ffv1, the_record_and_its_version)
{
    struct bytes *record = ffv1_record(FFV1_SLICED(), false);
    struct bytes *sound = file_with_record(record);
    const struct twins table[] = {
        {"ffv1.record-cut", STATUS_MALFORMED, file_with_record(bytes_cut(record, 4)), sound},
        {"ffv1.record-crc", STATUS_MALFORMED, file_with_record(flipped(record, 40)),
         file_with_record(JOIN(record, RAW("\0")))},
        {"ffv1.record-missing", STATUS_MALFORMED,
         FRAMES(bytes_new(), ffv1_coded_frame(FFV1_PLAIN(.version = 2), 0)), file_of(FFV1_PLAIN())},
        {"ffv1.record-unexpected", STATUS_INVALID, record_only(FFV1_PLAIN()), sound},
        {"ffv1.experimental-version", STATUS_WELL_FORMED, record_only(FFV1_SLICED(.version = 2)), sound},
        {"ffv1.later-version", STATUS_WELL_FORMED, record_only(FFV1_SLICED(.version = 4)), sound},
        {"ffv1.experimental-micro-version", STATUS_VALID, record_only(FFV1_SLICED(.micro_version = 3)),
         record_only(FFV1_SLICED(.micro_version = 5))},
        {"ffv1.no-slice-crcs", STATUS_VALID, file_of(FFV1_SLICED(.ec = 0)), sound},
    };
    expect_twins(table, COUNT_OF(table), "a.mkv");
}

Test(ffv1, any_flipped_bit_of_the_record_is_found)
{
    struct bytes *record = ffv1_record(FFV1_SLICED(), false);
    for (size_t bit = 0; bit < 8 * bytes_size(record); bit++) {
        expect_finding(check_bytes(file_with_record(flipped(record, bit)), "a.mkv"), STATUS_MALFORMED,
                       "ffv1.record-crc");
    }
}

Test(ffv1, parameters_out_of_range)
{
    struct bytes *sound = file_of(FFV1_SLICED());
    const struct twins table[] = {
        {"ffv1.coder-type", STATUS_INVALID, record_only(FFV1_SLICED(.coder_type = 3)),
         file_of(FFV1_SLICED(.coder_type = 2))},
        {"ffv1.deep-golomb", STATUS_VALID, file_of(FFV1_SLICED(.coder_type = 0, .bits = 9)),
         file_of(FFV1_SLICED(.bits = 9))},
        {"ffv1.state-transition", STATUS_INVALID,
         file_of(FFV1_PLAIN(.coder_type = 2, .transition_delta = -1)),
         file_of(FFV1_PLAIN(.coder_type = 2, .transition_delta = 1))},
        {"ffv1.colorspace", STATUS_INVALID, record_only(FFV1_SLICED(.colorspace = 2)), sound},
        {"ffv1.colorspace", STATUS_INVALID, record_only(FFV1_SLICED(.colorspace = 1)), sound},
        {"ffv1.bit-depth", STATUS_INVALID, record_only(FFV1_SLICED(.bits = 65)),
         record_only(FFV1_SLICED(.bits = 64))},
        {"ffv1.not-decoded", STATUS_VALID, record_only(FFV1_SLICED(.bits = 17)),
         record_only(FFV1_SLICED(.bits = 16))},
        {"ffv1.zero-bit-depth", STATUS_VALID, file_of(FFV1_SLICED(.bits = 0)), sound},
        {"ffv1.slice-columns", STATUS_INVALID, record_only(FFV1_SLICED(.columns = 17)),
         file_of(FFV1_SLICED(.columns = 16))},
        {"ffv1.slice-rows", STATUS_INVALID, record_only(FFV1_SLICED(.rows = 9)),
         file_of(FFV1_SLICED(.rows = 8))},
        {"ffv1.table-count", STATUS_INVALID, record_only(FFV1_SLICED(.set_count = 9)),
         file_of(FFV1_SLICED(.set_count = 8))},
        {"ffv1.table-length", STATUS_MALFORMED, record_only(FFV1_SLICED(.first_step = 2)), sound},
        {"ffv1.context-count", STATUS_INVALID, record_only(FFV1_SLICED(.has_fine_tables = true)), sound},
        {"ffv1.error-detection", STATUS_INVALID, record_only(FFV1_SLICED(.ec = 2)), sound},
        {"ffv1.intra", STATUS_INVALID, record_only(FFV1_SLICED(.intra = 2)),
         record_only(FFV1_SLICED(.intra = 1))},
    };
    expect_twins(table, COUNT_OF(table), "a.mkv");
}

Test(ffv1, slices_and_their_order)
{
    struct bytes *record = ffv1_record(FFV1_SLICED(), false);
    struct bytes *key = ffv1_coded_frame(FFV1_SLICED(), 0);
    struct bytes *next = ffv1_coded_frame(FFV1_SLICED(), 1);
    struct bytes *sound = FRAMES(record, key, next, bytes_new());
    const struct twins table[] = {
        {"ffv1.not-intra", STATUS_INVALID, FRAMES(ffv1_record(FFV1_SLICED(.intra = 1), false), key, next),
         sound},
        {"ffv1.no-keyframe", STATUS_INVALID, FRAMES(record, next, key), sound},
        {"ffv1.slice-chain", STATUS_MALFORMED, FRAMES(record, JOIN(RAW("x"), key)), sound},
        {"ffv1.slice-chain", STATUS_MALFORMED, FRAMES(record, JOIN(key, RAW("\0\0\0\0\0\0\0\0"))), sound},
        {"ffv1.slice-crc", STATUS_MALFORMED, FRAMES(record, flipped(key, 100)), sound},
        {"ffv1.slice-error", STATUS_MALFORMED, file_of(FFV1_SLICED(.error_status = 2)), sound},
        {"ffv1.slice-correctable-error", STATUS_VALID, file_of(FFV1_SLICED(.error_status = 1)), sound},
        {"ffv1.slice-position", STATUS_MALFORMED, file_of(FFV1_SLICED(.shift = 1)), sound},
        {"ffv1.slice-position", STATUS_MALFORMED, file_of(FFV1_SLICED(.shift = UINT32_MAX)), sound},
        {"ffv1.slice-missing", STATUS_MALFORMED, file_of(FFV1_SLICED(.is_left_out = true)), sound},
        {"ffv1.slice-changed", STATUS_INVALID,
         FRAMES(record, key, ffv1_coded_frame(FFV1_SLICED(.set_index = 1), 1)), sound},
        {"ffv1.table-index", STATUS_MALFORMED, file_of(FFV1_SLICED(.set_index = 2)),
         file_of(FFV1_SLICED(.set_index = 1))},
        {"ffv1.picture-structure", STATUS_INVALID, file_of(FFV1_SLICED(.picture_structure = 4)),
         file_of(FFV1_SLICED(.picture_structure = 0))},
        {"ffv1.aspect-ratio", STATUS_VALID, file_of(FFV1_SLICED(.sar_denominator = 0)), sound},
    };
    expect_twins(table, COUNT_OF(table), "a.mkv");
    expect_finding(check_bytes(one_large_slice(254), "a.mkv"), STATUS_INVALID, "ffv1.slice-too-large");
    expect_clean(check_bytes(one_large_slice(253), "a.mkv"));
    expect_finding(check_bytes_deep(one_large_slice(65536), "a.mkv"), STATUS_ERROR, "file.limit");
}

Test(ffv1, only_decoding_finds_faulty_samples)
{
    struct bytes *sound = file_of(FFV1_SLICED());
    struct bytes *zeros = bytes_new();
    put_repeated(zeros, 0, 512);
    const struct twins table[] = {
        {"ffv1.slice-content", STATUS_MALFORMED, file_of(FFV1_SLICED(.bytes_dropped = 4)), sound},
        {"ffv1.slice-content", STATUS_MALFORMED, file_of(FFV1_SLICED(.coder_type = 0, .bytes_dropped = 1)),
         sound},
        {"ffv1.slice-content", STATUS_MALFORMED,
         file_of(FFV1_PLAIN(.bytes_dropped = 90, .bytes_added = bytes_span(zeros))), sound},
        {"ffv1.slice-junk", STATUS_MALFORMED, file_of(FFV1_SLICED(.bytes_added = SPAN("\0"))), sound},
        {"ffv1.slice-junk", STATUS_MALFORMED,
         file_of(FFV1_SLICED(.coder_type = 0, .bytes_dropped = 1, .bytes_added = SPAN("\xFF"))), sound},
        {"ffv1.unread-data", STATUS_WELL_FORMED, file_of(FFV1_PLAIN(.bytes_added = SPAN("\0 and much more"))),
         file_of(FFV1_PLAIN(.bytes_added = SPAN("\0more")))},
    };
    expect_twins(table, COUNT_OF(table), "a.mkv");
    for (size_t index = 0; index < COUNT_OF(table); index++) {
        expect_clean(check_bytes(table[index].faulty, "a.mkv"));
    }
}

Test(ffv1, any_flipped_bit_is_found_at_its_frame)
{
    struct bytes *record = ffv1_record(FFV1_SLICED(), false);
    struct bytes *key = ffv1_coded_frame(FFV1_SLICED(), 0);
    for (size_t bit = 0; bit < 8 * bytes_size(key); bit += 5) {
        const struct context *outcome = check_bytes(FRAMES(record, key, flipped(key, bit), key), "a.mkv");
        expect_status(outcome, STATUS_MALFORMED);
        expect_message(outcome,
                       find_finding(outcome, "ffv1.slice-crc") ? "ffv1.slice-crc" : "ffv1.slice-chain",
                       "track 1, frame 1 at 00:00:00.040: ");
        expect_property(outcome, "video.damaged_ranges", "[\"00:00:00.040/00:00:00.080\"]");
    }
    struct bytes *file = FRAMES(record, flipped(key, 8 * bytes_size(key) - 1));
    const struct context *outcome = check_bytes(file, "a.mkv");
    expect_message(outcome, "ffv1.slice-crc", "slice 3,");
    size_t last_size = 8 + load_be16(key->buffer.data + bytes_size(key) - 7);
    cr_expect_eq(find_finding(outcome, "ffv1.slice-crc")->offset, bytes_size(file) - last_size);
}

Test(ffv1, damage_lasts_until_the_next_keyframe)
{
    struct bytes *record = ffv1_record(FFV1_SLICED(), false);
    struct bytes *key = ffv1_coded_frame(FFV1_SLICED(), 0);
    struct bytes *second = ffv1_coded_frame(FFV1_SLICED(), 1);
    struct bytes *third = ffv1_coded_frame(FFV1_SLICED(), 2);
    struct bytes *faults[] = {flipped(second, 100), ffv1_coded_frame(FFV1_SLICED(.bytes_dropped = 4), 1)};
    for (size_t index = 0; index < COUNT_OF(faults); index++) {
        const struct context *outcome =
            check_bytes_deep(FRAMES(record, key, faults[index], third, key, second), "a.mkv");
        expect_message(outcome, "stream.damaged-frames", "2 of frames 1 to 2");
        cr_expect_eq(outcome->findings.errors, 1);
    }
}

Test(ffv1, many_bad_frames_give_a_bounded_report)
{
    enum {
        COUNT = 90000
    };
    struct bytes *children = mkv_ffv1_headers(ffv1_record(FFV1_SLICED(), false));
    struct bytes *cluster = MASTER(ID_CLUSTER, mkv_number(ID_TIMESTAMP, 0), mkv_block(1, 0, RAW("no slice")));
    for (size_t index = 0; index < COUNT; index++) {
        patch_unsigned(cluster, 7, 40 * index, 8);
        put_bytes(children, cluster);
    }
    const struct context *outcome = check_bytes_deep(mkv_file(children), "a.mkv");
    expect_property(outcome, "video.damaged_frames", "90000");
    expect_property(outcome, "video.damaged_ranges", "[\"00:00:00.000/01:00:00.000\"]");
    cr_expect_lt(strlen(outcome_json(outcome)), 16 * KIB);
}

static struct decoded_frame received[4];

static void receive(void *self, const struct decoded_frame *frame)
{
    (void)self;
    cr_assert_lt(frame->number, COUNT_OF(received));
    if (!received[frame->number].track) {
        received[frame->number] = *frame;
    }
}

/* The tasks may run in any order. */
static void run_backwards(void *self, size_t count, void (*task)(void *argument, size_t index),
                          void *argument)
{
    (void)self;
    while (count--) {
        task(argument, count);
    }
}

Test(ffv1, the_host_receives_the_hash_of_each_frame)
{
    struct bytes *picture = ffv1_picture();
    uint8_t md5[sizeof received[0].md5];
    EVP_Digest(picture->buffer.data, bytes_size(picture), md5, NULL, EVP_md5(), NULL);
    const struct ffv1_recipe *recipes[] = {FFV1_SLICED(), FFV1_PLAIN()};
    for (size_t index = 0; index < COUNT_OF(recipes); index++) {
        struct bytes *key = ffv1_coded_frame(recipes[index], 0);
        struct bytes *file = FRAMES(ffv1_record(recipes[index], false), key,
                                    ffv1_coded_frame(recipes[index], 1), bytes_cut(key, 30), key);
        memset(received, 0, sizeof received);
        check_bytes_with(file, "a.mkv", (struct examine_options){.deep = true},
                         (struct host){.frame_decoded = receive, .run_parallel = run_backwards});
        for (size_t number = 0; number < COUNT_OF(received); number++) {
            const struct decoded_frame *frame = &received[number];
            cr_expect_eq(frame->track, 1);
            cr_expect_eq(frame->is_decoded, number != 2);
            cr_expect(!frame->is_decoded ||
                      (frame->size == bytes_size(picture) && memcmp(frame->md5, md5, sizeof md5) == 0));
        }
    }
}

Test(ffv1, changed_bytes_are_survived)
{
    expect_flips_survived(mkv_full_file(FFV1_SLICED(.ec = 0)), "a.mkv", 150);
    expect_flips_survived(mkv_full_file(FFV1_PLAIN()), "a.mkv", 150);
    expect_flips_survived(mkv_full_file(FFV1_PLAIN(.coder_type = 0)), "a.mkv", 150);
}
