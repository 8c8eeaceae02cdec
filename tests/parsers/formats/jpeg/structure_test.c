#include "tests/parsers/formats/jpeg/expect.h"

#define GREY SPAN("\1\x11\0")
#define COLOR SPAN("\1\x22\0\2\x11\0\3\x11\0")

static struct bytes *with_frame(const struct bytes *frame)
{
    return JFIF(jpeg_flat_tables(), frame, jpeg_flat_scan());
}

static struct bytes *with_tables(const struct bytes *tables)
{
    return JFIF(jpeg_flat_tables(), tables, jpeg_grey_frame(SOF(0)), jpeg_flat_scan());
}

static struct bytes *with_scans(uint8_t frame_marker, const struct bytes *scans)
{
    return JFIF(jpeg_flat_tables(), jpeg_grey_frame(frame_marker), scans);
}

static struct bytes *with_restarts(unsigned interval, struct span data)
{
    struct bytes *body = bytes_new();
    put_u16(body, interval);
    return with_scans(SOF(0),
                      JPEG_PARTS(jpeg_segment(MARKER_DRI, bytes_span(body)), jpeg_grey_scan(0, 63, 0, data)));
}

static struct bytes *progressive_scan(unsigned start, unsigned end, unsigned approximation)
{
    return jpeg_grey_scan(start, end, approximation, SPAN("\x0F"));
}

static struct bytes *lossless_scan(unsigned predictor)
{
    static const uint8_t zeros[16 * 16 / 8];
    return jpeg_grey_scan(predictor, 0, 0, span_of(zeros, sizeof zeros));
}

static struct bytes *ls_file(const struct bytes *parameters, const struct bytes *scan)
{
    return BARE_JPEG(jpeg_grey_frame(MARKER_SOF55), parameters, scan);
}

static struct bytes *small_first_frame(void)
{
    return JPEG_PARTS(jpeg_frame_header(SOF(1), 8, 8, 8, GREY), jpeg_grey_scan(0, 63, 0, SPAN("\x3F")));
}

static struct bytes *hierarchy(const struct bytes *frames)
{
    return JFIF(jpeg_flat_tables(), jpeg_grey_frame(MARKER_DHP), frames);
}

Test(jpeg_structure, a_photo_gives_its_properties)
{
    const struct context *outcome = check_jpeg(jpeg_photo((struct photo){.side = 40, .restart_interval = 2}));
    expect_clean(outcome);
    expect_identity(outcome, "image/jpeg", "1.01", "fmt/43");
    expect_profile(outcome, "JFIF");
    static const char *const properties[][2] = {
        {"image.width", "40"},
        {"image.height", "40"},
        {"image.samples_per_pixel", "3"},
        {"image.bits_per_sample", "8"},
        {"image.color_space", "\"YCbCr\""},
        {"image.chroma_subsampling", "\"4:2:0\""},
        {"image.lossless", "false"},
        {"jpeg.process", "\"baseline\""},
        {"jpeg.frame_type", "\"SOF0\""},
        {"jpeg.scans", "1"},
        {"jpeg.restart_interval", "2"},
        {"jpeg.quantization_slots", "[0,1]"},
        {"jpeg.quantization_bits", "[8,8]"},
        {"jpeg.application_segments", "[0]"},
    };
    for (size_t index = 0; index < COUNT_OF(properties); index++) {
        expect_property(outcome, properties[index][0], properties[index][1]);
    }
}

Test(jpeg_structure, start_and_end_markers_are_required)
{
    struct bytes *sound = JFIF(jpeg_flat_picture());
    expect_sound_jpeg(sound);
    expect_jpeg(bytes_replaced(sound, SPAN("\xFF\xD8"), SPAN("\0\0")), STATUS_MALFORMED,
                "jpeg.missing-start-marker", "FF D8");
    expect_jpeg(bytes_cut(sound, bytes_size(sound) - 2), STATUS_MALFORMED, "jpeg.missing-end-marker",
                "without an end");
    expect_jpeg(bytes_cut(sound, 30), STATUS_MALFORMED, "jpeg.missing-end-marker", "inside the DQT");
}

Test(jpeg_structure, only_markers_and_fill_stand_between_segments)
{
    expect_sound_jpeg(with_tables(RAW("\xFF\xFF\xFF\1")));
    expect_jpeg(with_tables(RAW("abc")), STATUS_MALFORMED, "jpeg.expected-marker", "3 bytes");
    expect_jpeg(with_tables(RAW("\xFF\0")), STATUS_MALFORMED, "jpeg.expected-marker", "2 bytes");
    expect_jpeg(with_tables(RAW("\xFF\xD8")), STATUS_MALFORMED, "jpeg.unexpected-marker", "SOI");
    expect_jpeg(with_tables(RAW("\xFF\xD3")), STATUS_MALFORMED, "jpeg.unexpected-marker", "RST3");
    expect_jpeg(with_tables(RAW("\xFF\xFE\0\1")), STATUS_MALFORMED, "jpeg.bad-segment-length", "length 1");
    expect_jpeg(JFIF(jpeg_flat_picture(), RAW("\xFF\x42")), STATUS_MALFORMED, "jpeg.unexpected-marker",
                "0xFF42");
    expect_jpeg(JFIF(jpeg_flat_picture(), SEGMENT(0xFA, "")), STATUS_MALFORMED, "jpeg.unexpected-marker",
                "JPG10");
}

Test(jpeg_structure, a_picture_is_one_frame_with_a_scan_of_each_component)
{
    struct bytes *frame = jpeg_frame_header(SOF(0), 8, 16, 16, COLOR);
    expect_sound_jpeg(JFIF(jpeg_flat_tables(), frame, jpeg_flat_scan(),
                           SEGMENT(MARKER_SOS, "\2\2\0\3\0\0\x3F\0"), RAW("\x0F")));
    expect_jpeg(with_frame(frame), STATUS_MALFORMED, "jpeg.missing-scan", "component 3");
    expect_jpeg(JFIF(jpeg_flat_tables()), STATUS_MALFORMED, "jpeg.missing-scan", "before any frame");
    expect_jpeg(JFIF(jpeg_flat_scan(), jpeg_flat_picture()), STATUS_MALFORMED, "jpeg.unexpected-marker",
                "before any frame");
    expect_jpeg(JFIF(jpeg_flat_picture(), jpeg_flat_picture()), STATUS_MALFORMED, "jpeg.unexpected-marker",
                "second frame");
    expect_jpeg(JFIF(jpeg_flat_picture(), jpeg_flat_scan()), STATUS_INVALID, "jpeg.bad-progression",
                "second scan");
}

Test(jpeg_structure, frame_headers_hold_to_their_process)
{
    expect_sound_jpeg(with_frame(jpeg_frame_header(SOF(1), 12, 16, 16, SPAN("\1\x44\0"))));
    const struct {
        struct bytes *frame;
        const char *part;
    } cases[] = {
        {jpeg_frame_header(SOF(0), 12, 16, 16, GREY), "12 bits"},
        {jpeg_frame_header(SOF(3), 1, 16, 16, GREY), "1 bits"},
        {jpeg_frame_header(SOF(0), 8, 0, 16, GREY), "width is 0"},
        {jpeg_frame_header(SOF(0), 8, 16, 16, SPAN("")), "0 components"},
        {jpeg_frame_header(SOF(2), 8, 16, 16, SPAN("\1\x11\0\2\x11\0\3\x11\0\4\x11\0\5\x11\0")),
         "5 components"},
        {jpeg_frame_header(SOF(0), 8, 16, 16, SPAN("\1\x10\0")), "1x0"},
        {jpeg_frame_header(SOF(0), 8, 16, 16, SPAN("\1\x11\4")), "table 4"},
        {jpeg_frame_header(SOF(0), 8, 16, 16, SPAN("\1\x11\0\1\x11\0")), "identifier 1"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_jpeg(with_frame(cases[index].frame), STATUS_INVALID, "jpeg.bad-frame-header",
                    cases[index].part);
    }
    expect_jpeg(with_frame(jpeg_frame_header(SOF(0), 8, 16, 16, SPAN("\1\x11\0\0"))), STATUS_MALFORMED,
                "jpeg.bad-segment-length", "calls for 11");
}

Test(jpeg_structure, scan_headers_hold_to_their_frame)
{
    const struct {
        struct bytes *file;
        const char *part;
    } cases[] = {
        {with_scans(SOF(0), SEGMENT(MARKER_SOS, "\1\7\0\0\x3F\0")), "component 7"},
        {with_scans(SOF(0), SEGMENT(MARKER_SOS, "\0\0\x3F\0")), "0 components"},
        {with_scans(SOF(0), JPEG_PARTS(SEGMENT(MARKER_SOS, "\1\1\4\0\x3F\0"), RAW("\0"))), "AC table 4"},
        {with_scans(SOF(2), progressive_scan(0, 5, 0)), "Se 5"},
        {with_scans(SOF(2), progressive_scan(1, 64, 0)), "Se 64"},
        {with_scans(SOF(2), progressive_scan(0, 0, 0x20)), "Ah 2"},
        {with_scans(SOF(3), lossless_scan(8)), "Ss 8"},
        {with_scans(SOF(3), lossless_scan(0)), "Ss 0"},
        {JFIF(jpeg_flat_tables(), jpeg_frame_header(SOF(0), 8, 16, 16, COLOR),
              SEGMENT(MARKER_SOS, "\2\3\0\2\0\0\x3F\0")),
         "component 2"},
        {JFIF(jpeg_flat_tables(), jpeg_frame_header(SOF(0), 8, 8, 8, SPAN("\1\x33\0\2\x21\0")),
              SEGMENT(MARKER_SOS, "\2\1\0\2\0\0\x3F\0"), RAW("\0\0\3")),
         "11 data units"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_jpeg(cases[index].file, STATUS_INVALID, "jpeg.bad-scan-header", cases[index].part);
    }
    struct bytes *lossless = with_scans(SOF(3), lossless_scan(7));
    expect_sound_jpeg(lossless);
    expect_property(check_jpeg(lossless), "image.lossless", "true");
}

Test(jpeg_structure, tables_are_defined_and_usable)
{
    struct bytes *picture = JPEG_PARTS(jpeg_grey_frame(SOF(0)), jpeg_flat_scan());
    struct bytes *huffman =
        JPEG_PARTS(jpeg_huffman_table(0x00, SPAN("\0")), jpeg_huffman_table(0x10, SPAN("\0")));
    expect_jpeg(JFIF(huffman, picture), STATUS_INVALID, "jpeg.missing-table", "quantization table 0");
    expect_jpeg(JFIF(jpeg_quantization_table(0, 1), picture), STATUS_INVALID, "jpeg.missing-table",
                "AC Huffman table 0");
    expect_jpeg(JFIF(SEGMENT(MARKER_APP0, "AVI1\0"), jpeg_quantization_table(0, 1), jpeg_grey_frame(SOF(0)),
                     jpeg_grey_scan(0, 63, 0, SPAN("\x28\xA2\x8A"))),
                STATUS_VALID, "jpeg.default-huffman-tables", "AVI1");

    expect_sound_jpeg(
        with_tables(JPEG_PARTS(jpeg_quantization_table(3, 0), jpeg_huffman_table(0x01, SPAN("")))));
    expect_jpeg(with_tables(jpeg_quantization_table(0, 0)), STATUS_INVALID, "jpeg.bad-table", "holds a zero");
    expect_jpeg(with_tables(jpeg_quantization_table(4, 1)), STATUS_INVALID, "jpeg.bad-table", "slot 4");
    expect_jpeg(with_tables(jpeg_huffman_table(0x00, SPAN("\0\x10"))), STATUS_INVALID, "jpeg.bad-table",
                "16 bits");
    expect_jpeg(with_tables(SEGMENT(MARKER_DHT, "\0\2\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\1")), STATUS_INVALID,
                "jpeg.bad-table", "all ones");
    expect_jpeg(with_tables(SEGMENT(MARKER_DHT, "\0\3\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\1\2")), STATUS_INVALID,
                "jpeg.bad-table", "3 codes");
    expect_jpeg(with_tables(SEGMENT(MARKER_DQT, "\1\1\1")), STATUS_MALFORMED, "jpeg.bad-segment-length",
                "inside a table");

    expect_property(check_jpeg(with_tables(SEGMENT(MARKER_DAC, "\0\x10\x11\x3F"))),
                    "jpeg.conditioning_classes", "[0,1]");
    expect_jpeg(with_tables(SEGMENT(MARKER_DAC, "\0\x12")), STATUS_INVALID, "jpeg.bad-table", "lower bound");
    expect_jpeg(with_tables(SEGMENT(MARKER_DAC, "\x10\x40")), STATUS_INVALID, "jpeg.bad-table", "1 to 63");
}

Test(jpeg_structure, slips_that_decoders_accept_are_warnings)
{
    expect_jpeg(with_tables(jpeg_quantization_table(0x10, 1)), STATUS_VALID, "jpeg.exceeds-process",
                "16-bit");
    expect_jpeg(with_scans(SOF(0), jpeg_grey_scan(0, 0, 0, SPAN("\0"))), STATUS_VALID, "jpeg.exceeds-process",
                "Se 0");
    struct bytes *third_table =
        JPEG_PARTS(jpeg_huffman_table(0x02, SPAN("\0")), SEGMENT(MARKER_SOS, "\1\1\x20\0\x3F\0"), RAW("\0"));
    expect_jpeg(with_scans(SOF(0), third_table), STATUS_VALID, "jpeg.exceeds-process", "table 2");
    expect_sound_jpeg(with_scans(SOF(1), third_table));
}

Test(jpeg_structure, an_open_height_comes_from_the_number_of_lines)
{
    struct bytes *lines = SEGMENT(MARKER_DNL, "\0\x10");
    struct bytes *open =
        JPEG_PARTS(jpeg_flat_tables(), jpeg_frame_header(SOF(0), 8, 16, 0, GREY), jpeg_flat_scan());
    expect_sound_jpeg(JFIF(open, lines));
    expect_property(check_jpeg(JFIF(open, lines)), "image.height", "16");
    expect_jpeg(JFIF(open), STATUS_MALFORMED, "jpeg.missing-height", "still 0");
    expect_jpeg(with_tables(lines), STATUS_MALFORMED, "jpeg.unexpected-marker", "DNL");
}

Test(jpeg_structure, restart_markers_are_in_sequence_and_all_there)
{
    expect_sound_jpeg(with_restarts(1, SPAN("\x3F\xFF\xD0\x3F\xFF\xFF\xD1\x3F\xFF\xD2\x3F")));
    expect_sound_jpeg(with_restarts(4, SPAN("\0")));
    expect_jpeg(JFIF(SEGMENT(MARKER_DRI, "\0\0\4"), jpeg_flat_picture()), STATUS_MALFORMED,
                "jpeg.bad-segment-length", "only JPEG-LS");
    expect_jpeg(with_restarts(2, SPAN("\x0F\xFF\xD1\x0F")), STATUS_MALFORMED, "jpeg.restart-sequence",
                "RST0 was expected");
    expect_jpeg(with_restarts(1, SPAN("\x3F\xFF\xD0\x3F")), STATUS_MALFORMED, "jpeg.restart-count",
                "call for 3");
    expect_jpeg(with_restarts(0, SPAN("\x0F\xFF\xD0\x0F")), STATUS_MALFORMED, "jpeg.restart-count",
                "call for 0");
    expect_jpeg(with_restarts(2, SPAN("\x0F\xFF\xD0\x0F\xFF\xD1")), STATUS_VALID, "jpeg.padded-data",
                "last interval");
    expect_jpeg(with_scans(SOF(3), JPEG_PARTS(SEGMENT(MARKER_DRI, "\1\1"), lossless_scan(1))), STATUS_INVALID,
                "jpeg.bad-scan-header", "whole number of rows");
}

Test(jpeg_structure, a_scan_is_long_enough_for_its_frame)
{
    expect_jpeg(with_frame(jpeg_frame_header(SOF(0), 8, 17, 16, GREY)), STATUS_MALFORMED,
                "jpeg.scan-too-short", "at least 2");
    expect_jpeg(with_frame(jpeg_frame_header(SOF(0), 8, 65535, 65535, GREY)), STATUS_MALFORMED,
                "jpeg.scan-too-short", "16,777,216");
}

Test(jpeg_structure, a_progression_sends_each_bit_once_and_in_order)
{
    struct bytes *dc = progressive_scan(0, 0, 0);
    struct bytes *coarse = progressive_scan(1, 63, 0x01);
    struct bytes *fine = progressive_scan(1, 63, 0x10);
    expect_sound_jpeg(with_scans(SOF(2), JPEG_PARTS(dc, coarse, fine)));
    expect_jpeg(with_scans(SOF(2), JPEG_PARTS(dc, coarse)), STATUS_VALID, "jpeg.incomplete-progression",
                "63 of the 64");
    expect_jpeg(with_scans(SOF(2), JPEG_PARTS(coarse, dc, fine)), STATUS_INVALID, "jpeg.bad-progression",
                "before its first DC");
    expect_jpeg(with_scans(SOF(2), JPEG_PARTS(dc, fine)), STATUS_INVALID, "jpeg.bad-progression", "Ah 1");
    expect_jpeg(with_scans(SOF(2), JPEG_PARTS(dc, dc, coarse, fine)), STATUS_INVALID, "jpeg.bad-progression",
                "0 to 0");
}

Test(jpeg_structure, a_hierarchy_refines_its_first_frame)
{
    struct bytes *first = small_first_frame();
    struct bytes *expansion = SEGMENT(MARKER_EXP, "\x11");
    struct bytes *difference = JPEG_PARTS(jpeg_grey_frame(SOF(5)), jpeg_flat_scan());
    const struct context *outcome = decode_jpeg(hierarchy(JPEG_PARTS(first, expansion, difference)));
    expect_clean(outcome);
    expect_no_finding(outcome, "jpeg.not-decoded");
    expect_property(outcome, "jpeg.process", "\"hierarchical\"");
    expect_property(outcome, "jpeg.expansions", "[\"both\"]");
    expect_property(outcome, "image.width", "16");
    expect_property(
        check_jpeg(hierarchy(JPEG_PARTS(first, expansion, jpeg_grey_frame(SOF(7)), lossless_scan(0)))),
        "image.lossless", "true");

    const struct {
        struct bytes *file;
        const char *part;
    } cases[] = {
        {JFIF(jpeg_flat_tables(), difference), "no DHP"},
        {hierarchy(difference), "must be non-differential"},
        {hierarchy(JPEG_PARTS(first, first)), "must be non-differential"},
        {hierarchy(JPEG_PARTS(first, expansion)), "no frame follows"},
        {hierarchy(JPEG_PARTS(expansion, first)), "between two frames"},
        {hierarchy(JPEG_PARTS(first, SEGMENT(MARKER_EXP, "\x21"), difference)), "0 or 1"},
        {hierarchy(JPEG_PARTS(jpeg_grey_frame(SOF(3)), lossless_scan(1), difference)), "lossless first"},
        {JFIF(jpeg_flat_tables(), jpeg_frame_header(MARKER_DHP, 8, 4, 4, GREY), first), "does not fit"},
        {JFIF(jpeg_flat_tables(), jpeg_frame_header(MARKER_DHP, 8, 8, 8, SPAN("\2\x11\0")), first),
         "not in the DHP"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_jpeg(cases[index].file, STATUS_INVALID, "jpeg.bad-hierarchy", cases[index].part);
    }
}

Test(jpeg_structure, jpeg_ls_has_its_own_stuffing_and_parameters)
{
    struct bytes *scan = jpeg_grey_scan(0, 0, 0, SPAN("\xFF\x7F\xFF\x40"));
    const struct context *outcome =
        decode_jpeg(ls_file(SEGMENT(MARKER_LSE, "\1\0\xFF\0\3\0\7\0\x15\0\x40"), scan));
    expect_clean(outcome);
    expect_identity(outcome, "image/jpeg", "", "fmt/150");
    expect_profile(outcome, "JPEG-LS");
    expect_message(outcome, "jpeg.not-decoded", "JPEG-LS");
    expect_property(check_jpeg(ls_file(bytes_new(), jpeg_grey_scan(2, 0, 0, SPAN("a")))), "image.lossless",
                    "false");
    expect_sound_jpeg(ls_file(SEGMENT(MARKER_DRI, "\0\0\x08"), jpeg_grey_scan(0, 0, 0, SPAN("a\xFF\xD0z"))));

    expect_jpeg(ls_file(SEGMENT(MARKER_LSE, "\1\0\xFF\0\7\0\3\0\0\0\0"), scan), STATUS_INVALID,
                "jpeg.bad-table", "threshold 2");
    expect_jpeg(ls_file(SEGMENT(MARKER_LSE, "\1\1\0\0\0\0\0\0\0\0\0"), scan), STATUS_INVALID,
                "jpeg.bad-table", "as 256");
    expect_jpeg(ls_file(bytes_new(), jpeg_grey_scan(0, 3, 0, SPAN("a"))), STATUS_INVALID,
                "jpeg.bad-scan-header", "Se 3");
    struct bytes *mapped = JPEG_PARTS(SEGMENT(MARKER_SOS, "\1\1\5\0\0\0"), RAW("a"));
    expect_sound_jpeg(ls_file(SEGMENT(MARKER_LSE, "\2\5\1ab"), mapped));
    expect_jpeg(ls_file(bytes_new(), mapped), STATUS_INVALID, "jpeg.missing-table", "mapping table 5");

    struct bytes *sizeless = jpeg_frame_header(MARKER_SOF55, 8, 0, 0, GREY);
    expect_property(check_jpeg(BARE_JPEG(sizeless, SEGMENT(MARKER_LSE, "\4\3\0\0\2\1\0\0"), scan)),
                    "image.width", "65536");
    expect_jpeg(BARE_JPEG(sizeless, scan), STATUS_INVALID, "jpeg.bad-frame-header", "no LSE");
}

Test(jpeg_structure, tiles_follow_their_tiling)
{
    struct bytes *tiling = SEGMENT(MARKER_DTI, "\1\0\2\0\3\0\0\0\x10\0\0\0\x20");
    struct bytes *tile =
        JPEG_PARTS(SEGMENT(MARKER_DTT, "\0\0\0\1\0\0\0\1\0\0\0\0\0\0\0\x10"), jpeg_flat_picture());
    const struct context *outcome = decode_jpeg(JFIF(SEGMENT(MARKER_VER, "\1\0\0\x40"), tiling, tile, tile));
    expect_clean(outcome);
    expect_profile(outcome, "JTIP");
    expect_property(outcome, "jpeg.tiling.type", "\"pyramidal\"");
    expect_property(outcome, "jpeg.tiling.grid_width", "32");
    expect_property(outcome, "jpeg.tiling.tiles", "[1,1,0,16,1,1,0,16]");
    expect_property(outcome, "jpeg.extensions", "[\"VER\",\"DTI\",\"DTT\"]");
    expect_jpeg(JFIF(tile), STATUS_INVALID, "jpeg.tile-without-tiling", "no DTI");
    expect_jpeg(JFIF(bytes_replaced(tiling, SPAN("\1\0\2"), SPAN("\3\0\2")), tile), STATUS_INVALID,
                "jpeg.bad-tiling-type", "is 3");
    outcome = check_jpeg(JFIF(SEGMENT(MARKER_VER, "\1\0\0\0"), jpeg_flat_picture(),
                              SEGMENT(MARKER_SRS, "\0\1\0\2\0\3\0\4"), jpeg_flat_scan()));
    expect_clean(outcome);
    expect_property(outcome, "jpeg.refined_scans", "[1,2,3,4]");
}

Test(jpeg_structure, every_cut_is_flagged)
{
    expect_every_cut_flagged(jpeg_photo((struct photo){.side = 24, .restart_interval = 1}), "a.jpg");
    expect_every_cut_flagged(jpeg_photo((struct photo){.side = 16, .is_progressive = true}), "a.jpg");
    expect_every_cut_flagged(ls_file(bytes_new(), jpeg_grey_scan(0, 0, 0, SPAN("abc"))), "a.jpg");
}

Test(jpeg_structure, flips_are_survived)
{
    for (unsigned kind = 0; kind < 4; kind++) {
        expect_flips_survived(jpeg_photo((struct photo){24, kind & 1, kind & 2, 2}), "a.jpg", 400);
    }
    expect_flips_survived(hierarchy(JPEG_PARTS(small_first_frame(), SEGMENT(MARKER_EXP, "\x11"),
                                               jpeg_grey_frame(SOF(7)), lossless_scan(0))),
                          "a.jpg", 600);
}
