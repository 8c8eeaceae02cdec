/* Headers and tile-parts. */
#include "parsers/shared/jpeg2000/codestream.h"
#include "tests/parsers/formats/jpeg2000/builders.h"
#include "tests/support/outcome.h"

#define CHECKED(...) check_bytes(CODESTREAM(__VA_ARGS__), "a.j2k")
#define NOTHING bytes_new()
#define FIRST_SOT SPAN("\xFF\x90\0\x0A")

static struct bytes *patched(struct bytes *bytes, struct span place, size_t distance, uint64_t value,
                             size_t width)
{
    patch_unsigned(bytes, offset_of(bytes, place) + distance, value, width);
    return bytes;
}

Test(jpeg2000_codestream, a_sound_one_is_described)
{
    const struct context *outcome = check_bytes_deep(rich_codestream(), "a.j2k");
    expect_clean(outcome);
    expect_identity(outcome, "image/j2c", NULL, "fmt/1794");
    const char *const expected[][2] = {
        {"image.width", "64"},
        {"image.tile_width", "32"},
        {"image.bits_per_sample", "8"},
        {"jpeg2000.tiles", "2"},
        {"jpeg2000.levels", "0"},
        {"jpeg2000.layers", "1"},
        {"jpeg2000.progression", "\"LRCP\""},
        {"jpeg2000.wavelet", "\"5-3 reversible\""},
        {"jpeg2000.sop", "true"},
        {"metadata.comments", "[\"A comment\"]"},
        {"jpeg2000.segments", "[\"COC\",\"QCC\",\"RGN\",\"POC\",\"TLM\",\"PLT\",\"CRG\"]"},
    };
    for (size_t index = 0; index < COUNT_OF(expected); index++) {
        expect_property(outcome, expected[index][0], expected[index][1]);
    }
    cr_assert_eq(bytes_size(CODESTREAM(0)), 99);
    expect_property(CHECKED(0), "jpeg2000.compression_ratio", "41.37");
    expect_property(CHECKED(.components = U8(7, 1, 1, 7, 2, 1, 7, 2, 1)), "image.chroma_subsampling",
                    "\"4:2:2\"");
    expect_profile(CHECKED(.capabilities = 0x0412), "IMF 2K");
    expect_finding(check_bytes(CODESTREAM(0), "a.jp2"), STATUS_VALID, "file.extension-mismatch");
}

Test(jpeg2000_codestream, start_and_end_are_marked)
{
    expect_finding(check_bytes(JP2(.jp2c = BOX("jp2c", RAW("junk"))), "a.jp2"), STATUS_MALFORMED,
                   "jpeg2000.not-a-codestream");
    expect_finding(check_bytes(bytes_cut(CODESTREAM(0), 97), "a.j2k"), STATUS_MALFORMED,
                   "jpeg2000.cut-codestream");
    expect_finding(check_bytes(JOIN(CODESTREAM(0), RAW("\n")), "a.j2k"), STATUS_VALID,
                   "jpeg2000.trailing-data");
    expect_finding(CHECKED(.parts = JOIN(TILE_PART(0), U16(0))), STATUS_MALFORMED, "jpeg2000.bad-marker");
    expect_finding(CHECKED(.more = U16(0)), STATUS_MALFORMED, "jpeg2000.bad-marker");
    expect_clean(CHECKED(.more = U16(0xFF30)));
}

Test(jpeg2000_codestream, parameters_have_ranges)
{
    const struct bytes *const faulty[] = {
        CODESTREAM(.components = U8(38, 1, 1)),
        CODESTREAM(.components = U8(7, 0, 1)),
        CODESTREAM(.width = 256, .height = 256, .tile_width = 1, .tile_height = 1),
        CODESTREAM(.style = 8),
        CODESTREAM(.block_style = 0x40),
        CODESTREAM(.cod = MARKER_SEGMENT(COD, U8(0, 5, 0, 1, 0, 0, 4, 4, 0, 1))), /* progression */
        CODESTREAM(.cod = MARKER_SEGMENT(COD, U8(0, 0, 0, 0, 0, 0, 4, 4, 0, 1))), /* layers */
        CODESTREAM(.cod = MARKER_SEGMENT(
                       COD, U8(0, 0, 0, 1, 1, 0, 4, 4, 0, 1))), /* a transform of one component */
        CODESTREAM(.cod = MARKER_SEGMENT(COD, U8(0, 0, 0, 1, 0, 33, 4, 4, 0, 1))), /* levels */
        CODESTREAM(.cod = MARKER_SEGMENT(COD,
                                         U8(0, 0, 0, 1, 0, 1, 4, 4, 0, 1))), /* more subbands than QCD has */
        CODESTREAM(.cod =
                       MARKER_SEGMENT(COD, U8(0, 0, 0, 1, 0, 0, 5, 4, 0, 1))), /* a code-block of 128 x 64 */
        CODESTREAM(.cod = MARKER_SEGMENT(COD, U8(0, 0, 0, 1, 0, 0, 4, 4, 0, 2))), /* wavelet */
        CODESTREAM(.cod = MARKER_SEGMENT(COD, U8(1, 0, 0, 1, 0, 1, 4, 4, 0, 1, 0, 0x10)),
                   .qcd = MARKER_SEGMENT(QCD, U8(1, 64, 0))),
        CODESTREAM(.qcd = MARKER_SEGMENT(QCD, U8(3, 64, 0))),
        CODESTREAM(.more = MARKER_SEGMENT(QCC, U8(1, 0x40, 64))),
        CODESTREAM(.more = MARKER_SEGMENT(RGN, U8(0, 1, 2))),
        CODESTREAM(.more = MARKER_SEGMENT(POC, U8(1, 0, 0, 1, 1, 1, 2))),
        CODESTREAM(.more = MARKER_SEGMENT(TLM, U8(0, 0x30))),
    };
    for (size_t index = 0; index < COUNT_OF(faulty); index++) {
        expect_finding(check_bytes(faulty[index], "a.j2k"), STATUS_INVALID, "jpeg2000.bad-parameter");
    }
    expect_clean(CHECKED(.components = U8(37, 255, 1)));
    expect_clean(CHECKED(.cod = MARKER_SEGMENT(COD, U8(0, 4, 0xFF, 0xFF, 0, 32, 8, 0, 0x3F, 0)),
                         .qcd = MARKER_SEGMENT(QCD, U8(1, 64, 0))));
}

Test(jpeg2000_codestream, segments_fit_their_parameters)
{
    const struct bytes *const faulty[] = {
        MARKER_SEGMENT(COC, U8(0, 1, 0, 4, 4, 0, 1)),
        MARKER_SEGMENT(QCC, U8(0, 2, 64)),
        MARKER_SEGMENT(RGN, U8(0, 0, 1, 0)),
        MARKER_SEGMENT(POC, U8(0, 0, 0, 1, 1, 1)),
        MARKER_SEGMENT(CRG, U16(0)),
        MARKER_SEGMENT(TLM, U8(0, 0, 9)),
        MARKER_SEGMENT(COM, U8(0)),
        U16(COM, 1),
    };
    for (size_t index = 0; index < COUNT_OF(faulty); index++) {
        expect_finding(CHECKED(.more = faulty[index]), STATUS_MALFORMED, "jpeg2000.bad-segment-length");
    }
}

Test(jpeg2000_codestream, segments_have_their_places)
{
    struct bytes *qcd = MARKER_SEGMENT(QCD, U8(0x40, 64));
    struct bytes *qcc = MARKER_SEGMENT(QCC, U8(0, 0x40, 64));
    expect_finding(CHECKED(.cod = NOTHING), STATUS_MALFORMED, "jpeg2000.missing-segment");
    expect_finding(CHECKED(.qcd = NOTHING), STATUS_MALFORMED, "jpeg2000.missing-segment");
    expect_finding(CHECKED(.capabilities = 0x4000), STATUS_MALFORMED, "jpeg2000.missing-segment");
    const struct bytes *const faulty[] = {
        CODESTREAM(.more = qcd),
        CODESTREAM(.more = JOIN(qcc, qcc)),
        CODESTREAM(.more = MARKER_SEGMENT(PLT, U8(0, 1))),
        CODESTREAM(.parts = TILE_PART(.header = MARKER_SEGMENT(CRG, U16(0, 0)))),
        CODESTREAM(.parts = JOIN(TILE_PART(0), TILE_PART(.index = 1, .header = qcd))),
        CODESTREAM(.more = MARKER_SEGMENT(PPM, U8(0), U32(0)),
                   .parts = TILE_PART(.header = MARKER_SEGMENT(PPT, U8(0, 0)))),
    };
    for (size_t index = 0; index < COUNT_OF(faulty); index++) {
        expect_finding(check_bytes(faulty[index], "a.j2k"), STATUS_INVALID, "jpeg2000.misplaced-segment");
    }
    expect_clean(CHECKED(.more = qcc, .parts = TILE_PART(.header = JOIN(qcd, qcc))));
    expect_finding(CHECKED(.more = MARKER_SEGMENT(0xFF6F, U8(1))), STATUS_VALID, "jpeg2000.unknown-feature");
    expect_finding(CHECKED(.capabilities = 0x0A00), STATUS_VALID, "jpeg2000.unknown-feature");
}

Test(jpeg2000_codestream, comments_are_text_or_binary)
{
    expect_finding(CHECKED(.more = MARKER_SEGMENT(COM, U16(1), RAW("a\0b"))), STATUS_INVALID,
                   "jpeg2000.bad-comment");
    expect_finding(CHECKED(.more = MARKER_SEGMENT(COM, U16(1), RAW("a\x95"))), STATUS_INVALID,
                   "jpeg2000.bad-comment");
    expect_finding(CHECKED(.more = MARKER_SEGMENT(COM, U16(2), RAW("a"))), STATUS_INVALID,
                   "jpeg2000.bad-comment");
    expect_finding(CHECKED(.more = MARKER_SEGMENT(COM, U16(1), RAW("a\0"))), STATUS_VALID,
                   "jpeg2000.ignored-field");
    expect_clean(CHECKED(.more = MARKER_SEGMENT(COM, U16(0), RAW("a\0b"))));
    expect_clean(CHECKED(.more = MARKER_SEGMENT(COM, U16(1), RAW("caf\xE9\r\n"))));
    expect_clean(CHECKED(.more = MARKER_SEGMENT(COM, U16(1), RAW("\xC3\x95"))));
}

Test(jpeg2000_codestream, tile_parts_are_counted)
{
    expect_finding(CHECKED(.parts = JOIN(TILE_PART(0), TILE_PART(.tile = 1))), STATUS_MALFORMED,
                   "jpeg2000.bad-tile-part");
    expect_finding(CHECKED(.parts = TILE_PART(.index = 1)), STATUS_MALFORMED, "jpeg2000.bad-tile-part");
    expect_finding(check_bytes(patched(CODESTREAM(0), FIRST_SOT, 6, 11, 4), "a.j2k"), STATUS_MALFORMED,
                   "jpeg2000.bad-tile-part");
    expect_finding(CHECKED(.parts = TILE_PART(.count = 2)), STATUS_INVALID, "jpeg2000.tile-part-count");
    expect_finding(CHECKED(.parts = JOIN(TILE_PART(.count = 1), TILE_PART(.index = 1))), STATUS_INVALID,
                   "jpeg2000.tile-part-count");
    expect_clean(CHECKED(.parts = JOIN(TILE_PART(0), TILE_PART(.index = 1, .count = 2))));
    expect_finding(CHECKED(.width = 65), STATUS_MALFORMED, "jpeg2000.missing-tiles");
    /* The second tile, from 63 to 64, falls between the samples. */
    expect_clean(CHECKED(.tile_width = 63, .components = U8(7, 2, 1)));
}

Test(jpeg2000_codestream, the_last_tile_part_may_give_no_length)
{
    struct bytes *open_ended = patched(CODESTREAM(0), FIRST_SOT, 6, 0, 4);
    expect_clean(check_bytes_deep(open_ended, "a.j2k"));
    expect_finding(check_bytes_deep(JOIN(open_ended, RAW("\r\n")), "a.j2k"), STATUS_VALID,
                   "jpeg2000.trailing-data");
    expect_every_cut_flagged(open_ended, "a.j2k");
}

Test(jpeg2000_codestream, tables_of_lengths_agree)
{
    size_t part = bytes_size(TILE_PART(0));
    size_t packet = bytes_size(usual_packet());
    expect_clean(CHECKED(.more = MARKER_SEGMENT(TLM, U8(0, 0x60), U16(0), U32(part))));
    expect_clean(CHECKED(.more = MARKER_SEGMENT(PLM, U8(0, 1, packet))));
    /* The first part may list the packets of the second. */
    expect_clean(
        CHECKED(.parts = JOIN(TILE_PART(.header = MARKER_SEGMENT(PLT, U8(0, packet)), .data = NOTHING),
                              TILE_PART(.index = 1))));
    const struct bytes *const faulty[] = {
        CODESTREAM(.more = MARKER_SEGMENT(TLM, U8(0, 0), U16(part + 1))),
        CODESTREAM(.more = MARKER_SEGMENT(TLM, U8(0, 0x10, 1), U16(part))),
        CODESTREAM(.more = MARKER_SEGMENT(TLM, U8(0, 0), U16(part, part))),
        CODESTREAM(.more = MARKER_SEGMENT(PLM, U8(0, 1, 0x81))),
        CODESTREAM(.parts = TILE_PART(.header = MARKER_SEGMENT(PLT, U8(0, packet - 1)))),
        CODESTREAM(.parts = TILE_PART(.header = MARKER_SEGMENT(PLT, U8(0, packet, 0x80)))),
    };
    for (size_t index = 0; index < COUNT_OF(faulty); index++) {
        expect_finding(check_bytes(faulty[index], "a.j2k"), STATUS_INVALID, "jpeg2000.length-mismatch");
    }
}

static bool frame_is_sound(const struct bytes *frame, struct jpeg2000_summary *summary)
{
    static const struct examine_options options = {.deep = true};
    struct context *context = context_create(&options);
    struct source storage;
    struct reader reader = reader_in_memory(&storage, bytes_span(frame));
    reader.little_endian = true; /* as in AVI */
    bool is_sound = jpeg2000_check_frame(context, reader, summary);
    cr_expect_eq(context->arena.used, 0);
    context_destroy(context);
    return is_sound;
}

Test(jpeg2000_codestream, frames_come_in_several_forms)
{
    struct bytes *field = rich_codestream();
    struct bytes *from_apple = JOIN(U32(__builtin_bswap32(8 + bytes_size(field))), RAW("jp2c"), field);
    const struct {
        const struct bytes *frame;
        unsigned fields;
    } forms[] = {{field, 1},
                 {JOIN(field, run_of(0, 3), field), 2},
                 {JOIN(BOX("jp2c", field), BOX("jp2c", field), run_of(0, 9)), 2},
                 {rich_jp2(), 1},
                 {from_apple, 1}};
    struct jpeg2000_summary summary;
    for (size_t index = 0; index < COUNT_OF(forms); index++) {
        cr_expect(frame_is_sound(forms[index].frame, &summary));
        cr_expect(summary.fields == forms[index].fields && summary.width == 64 &&
                  summary.bits_per_sample == 8);
        cr_expect_not(
            frame_is_sound(bytes_cut(forms[index].frame, bytes_size(forms[index].frame) - 20), &summary));
    }
    cr_expect_not(frame_is_sound(JP2(.jp2c = NOTHING), &summary));
}

Test(jpeg2000_codestream, cuts_and_flips)
{
    expect_every_cut_flagged(rich_codestream(), "a.j2k");
    expect_flips_survived(rich_codestream(), "a.j2k", 1500);
}
