/* The boxes of JP2, JPH and JPX. */
#include "parsers/identify/registry.h"
#include "tests/parsers/formats/jpeg2000/builders.h"
#include "tests/support/outcome.h"

#define CHECKED(...) check_bytes(JP2(__VA_ARGS__), "a.jp2")
#define NOTHING bytes_new()
#define JPX .ftyp = ftyp_of("jpx ", "jpx ")
#define EXPECT_ALL(files, status, id) expect_all(files, COUNT_OF(files), status, id)

extern const struct module jpeg2000_module;

static void expect_all(const struct bytes *const *files, size_t count, enum status status, const char *id)
{
    for (size_t index = 0; index < count; index++) {
        expect_finding(check_bytes(files[index], "a.jp2"), status, id);
    }
}

static struct bytes *palette(void)
{
    return BOX("pclr", U16(2), U8(1, 7, 0, 255));
}

Test(jpeg2000_file, a_sound_one_is_described)
{
    const struct context *outcome = check_bytes_deep(rich_jp2(), "a.jp2");
    expect_clean(outcome);
    expect_identity(outcome, "image/jp2", NULL, "x-fmt/392");
    expect_profile(outcome, "JP2");
    expect_property(outcome, "image.color_space", "\"RGB\"");
    expect_property(outcome, "image.x_resolution", "150");
    expect_property(outcome, "image.y_resolution", "100");
    expect_property(outcome, "jpeg2000.palette_entries", "2");
    expect_property(outcome, "jpeg2000.labels", "[\"A label\"]");
    expect_property(outcome, "image.alpha", "false");
}

Test(jpeg2000_file, brands_name_the_family)
{
    expect_identity(CHECKED(JPX), "image/jpx", NULL, "fmt/151");
    expect_identity(CHECKED(.ftyp = ftyp_of("jph ", "jph ")), "image/jph", NULL, NULL);
    expect_clean(CHECKED(.ftyp = ftyp_of("abcd", "abcdjp2 ")));
    expect_finding(CHECKED(.ftyp = ftyp_of("jpm ", "jpm ")), STATUS_WELL_FORMED, "jpeg2000.not-judged");
    expect_finding(CHECKED(.ftyp = ftyp_of("jp2 ", "")), STATUS_INVALID, "jpeg2000.bad-file-type");
    expect_finding(CHECKED(.ftyp = BOX("ftyp", RAW("jp2 \0\0\0\1jp2 "))), STATUS_VALID,
                   "jpeg2000.ignored-field");
    expect_finding(check_bytes(bytes_replaced(JP2(0), SPAN("\r\n\x87\n"), SPAN("\r\n\x07\n")), "a"),
                   STATUS_MALFORMED, "jpeg2000.bad-signature");
    expect_finding(CHECKED(.jp2c = BOX("jp2c", ht_codestream(U8(0)))), STATUS_VALID,
                   "jpeg2000.false-compatibility");
}

Test(jpeg2000_file, boxes_are_required)
{
    const struct bytes *const faulty[] = {
        JP2(.ftyp = NOTHING),
        JP2(.ihdr = NOTHING),
        JP2(.colr = NOTHING),
        JP2(.jp2c = NOTHING),
        JP2(.ihdr = ihdr_of(64, 64, 1, 255)),
        JP2(.in_header = palette()),
        JP2(.in_header = BOX("cmap", U32(0))),
        JP2(.in_header = BOX("res ", NULL)),
        JP2(.before_codestream = BOX("uinf", BOX("ulst", U16(0)))),
        bytes_replaced(JP2(0), SPAN("jp2h"), SPAN("free")),
    };
    EXPECT_ALL(faulty, STATUS_MALFORMED, "jpeg2000.missing-box");
    expect_clean(CHECKED(.ihdr = ihdr_of(64, 64, 1, 255), .in_header = BOX("bpcc", U8(7))));
    expect_clean(CHECKED(.ftyp = ftyp_of("jph ", "jph "), .colr = NOTHING));
}

Test(jpeg2000_file, boxes_have_their_places)
{
    struct bytes *header = BOX("jp2h", ihdr_of(64, 64, 1, 7), enumerated_colr(17));
    struct bytes *resolution = BOX("resd", U16(1, 1, 1, 1), U8(0, 0));
    const struct bytes *const misplaced[] = {
        JP2(.ihdr = enumerated_colr(17), .colr = ihdr_of(64, 64, 1, 7)),
        JP2(.in_header = JOIN(BOX("res ", resolution), enumerated_colr(17))),
        JOIN(bytes_replaced(JP2(0), SPAN("jp2h"), SPAN("free")), header),
    };
    EXPECT_ALL(misplaced, STATUS_INVALID, "jpeg2000.misplaced-box");
    const struct bytes *const repeated[] = {
        JP2(.before_codestream = header),
        JP2(.before_codestream = ftyp_of("jp2 ", "jp2 ")),
        JP2(.in_header = ihdr_of(64, 64, 1, 7)),
        JP2(.in_header = BOX("res ", resolution, resolution)),
    };
    EXPECT_ALL(repeated, STATUS_INVALID, "jpeg2000.repeated-box");
    expect_clean(CHECKED(.in_header = JOIN(enumerated_colr(17), BOX("res ", resolution))));
    expect_property(check_bytes(JOIN(JP2(0), BOX("jp2c", CODESTREAM(0))), "a.jp2"), "image.count", "2");
    expect_finding(check_bytes(JOIN(JP2(0), RAW("\r\n")), "a.jp2"), STATUS_VALID, "jpeg2000.trailing-data");
}

Test(jpeg2000_file, fields_have_ranges)
{
    const struct bytes *const faulty[] = {
        JP2(.ihdr = ihdr_of(0, 64, 1, 7)),
        JP2(.ihdr = ihdr_of(64, 64, 0, 7)),
        JP2(.ihdr = ihdr_of(64, 64, 1, 38)),
        JP2(.ihdr = BOX("ihdr", U32(64, 64), U16(1), U8(7, 6, 0, 0))),
        JP2(.ihdr = BOX("ihdr", U32(64, 64), U16(1), U8(7, 7, 2, 0))),
        JP2(.in_header = JOIN(BOX("pclr", U16(0), U8(1, 7)), BOX("cmap", U8(0, 0, 1, 0)))),
        JP2(.in_header = BOX("cdef", U16(1, 0, 3, 0))),
        JP2(.in_header = BOX("res ", BOX("resc", U16(1, 0, 1, 1), U8(0, 0)))),
        JP2(.before_codestream = BOX("uinf", BOX("ulst", U16(0)), BOX("url ", U32(0), RAW("a")))),
        JP2(.before_codestream = BOX("uinf", BOX("ulst", U16(0)), BOX("url ", U32(0), RAW("\xE9\0")))),
    };
    EXPECT_ALL(faulty, STATUS_INVALID, "jpeg2000.bad-box-field");
    const struct bytes *const channels[] = {
        JP2(.in_header = JOIN(palette(), BOX("cmap", U8(0, 1, 1, 0)))),
        JP2(.in_header = JOIN(palette(), BOX("cmap", U8(0, 0, 1, 1)))),
        JP2(.in_header = BOX("cdef", U16(1, 1, 0, 1))),
        JP2(.colr = enumerated_colr(16)),
    };
    EXPECT_ALL(channels, STATUS_INVALID, "jpeg2000.bad-channel");
    expect_clean(CHECKED(.in_header = JOIN(BOX("cmap", U8(0, 0, 1, 0)), palette())));
}

Test(jpeg2000_file, header_and_codestream_agree)
{
    const struct bytes *const faulty[] = {
        JP2(.ihdr = ihdr_of(65, 64, 1, 7)),
        JP2(.ihdr = ihdr_of(64, 63, 1, 7)),
        JP2(.ihdr = ihdr_of(64, 64, 2, 7)),
        JP2(.ihdr = ihdr_of(64, 64, 1, 8)),
        JP2(.ihdr = ihdr_of(64, 64, 1, 0x87)),
        JP2(.ihdr = ihdr_of(64, 64, 1, 255), .in_header = BOX("bpcc", U8(9))),
    };
    EXPECT_ALL(faulty, STATUS_INVALID, "jpeg2000.header-mismatch");
    struct bytes *from_ffmpeg = BOX("jp2c", CODESTREAM(.more = MARKER_SEGMENT(COM, U16(1), RAW("Lavc59"))));
    expect_finding(CHECKED(.ihdr = ihdr_of(64, 64, 1, 8), .jp2c = from_ffmpeg), STATUS_VALID,
                   "jpeg2000.depth-off-by-one");
    expect_finding(CHECKED(.ihdr = ihdr_of(64, 64, 1, 9), .jp2c = from_ffmpeg), STATUS_INVALID,
                   "jpeg2000.header-mismatch");
}

Test(jpeg2000_file, colour_suits_the_brand)
{
    struct bytes *any_icc = icc_colr(3, "prtr", "kTRC");
    const struct bytes *const not_allowed[] = {
        JP2(.colr = enumerated_colr(15)),
        JP2(.colr = any_icc),
        JP2(JPX, .colr = BOX("colr", U8(9, 0, 0))),
    };
    EXPECT_ALL(not_allowed, STATUS_INVALID, "jpeg2000.colour-not-allowed");
    expect_status(CHECKED(JPX, .colr = any_icc), STATUS_VALID);
    expect_status(CHECKED(.in_header = any_icc), STATUS_VALID);
    expect_finding(CHECKED(.ftyp = ftyp_of("jpx ", "jpx jp2 "), .colr = any_icc), STATUS_VALID,
                   "jpeg2000.false-compatibility");
    const struct bytes *const bad_profiles[] = {
        JP2(.colr = BOX("colr", U8(2, 0, 0), U32(16))),
        JP2(.colr = icc_colr(2, "prtr", "kTRC")),
        JP2(.colr = icc_colr(2, "mntr", "A2B0")),
        JP2(.colr = bytes_replaced(icc_colr(2, "mntr", "kTRC"), SPAN("\0\0\0\x9C"), SPAN("\0\0\0\x9D"))),
    };
    EXPECT_ALL(bad_profiles, STATUS_INVALID, "jpeg2000.bad-icc-profile");
    const struct context *outcome = CHECKED(.colr = icc_colr(2, "mntr", "kTRC"));
    expect_status(outcome, STATUS_VALID);
    expect_property(outcome, "image.color_space", "\"BlackIsZero\"");
    cr_expect_str_neq(property_json(outcome, "icc.version"), "absent");
}

Test(jpeg2000_file, xml_is_well_formed)
{
    const struct bytes *const faulty[] = {
        JP2(.before_codestream = BOX("xml ", RAW("<a>\a</a>"))),
        JP2(.before_codestream = BOX("xml ", RAW("<a>"))),
        JP2(.before_codestream = BOX("xml ", RAW("<a/>\0"))),
        JP2(.before_codestream = BOX("xml ", RAW("<a>&b;</a>"))),
        JP2(.before_codestream = BOX("xml ", NULL)),
    };
    EXPECT_ALL(faulty, STATUS_INVALID, "jpeg2000.bad-xml");
    expect_clean(
        CHECKED(.before_codestream = BOX("xml ", RAW("<!DOCTYPE a [<!ENTITY b '<c/>'>]><a>&b;</a>"))));
    expect_clean(
        CHECKED(.before_codestream = BOX("xml ", RAW("<!DOCTYPE a SYSTEM 'absent.dtd'><a>&b;</a>"))));
    expect_clean(CHECKED(.before_codestream = BOX("xml ", RAW("\xFF\xFE<\0a\0/\0>\0"))));
    expect_clean(CHECKED(.before_codestream = BOX("asoc", BOX("xml ", RAW("<a/>\0")))));
    expect_finding(CHECKED(.before_codestream = BOX("asoc", BOX("xml ", RAW("<a>")))), STATUS_VALID,
                   "jpeg2000.bad-associated-data");
    expect_finding(CHECKED(JPX, .before_codestream = BOX("asoc", BOX("xml ", RAW("<a>")))), STATUS_INVALID,
                   "jpeg2000.bad-xml");
}

Test(jpeg2000_file, xmp_is_read)
{
    struct bytes *packet = RAW("<x:xmpmeta xmlns:x='adobe:ns:meta/'><rdf:RDF "
                               "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
                               "<rdf:Description xmlns:xmp='http://ns.adobe.com/xap/1.0/' xmp:CreatorTool='A "
                               "tool'/></rdf:RDF></x:xmpmeta>");
    const struct context *outcome =
        CHECKED(.before_codestream =
                    BOX("uuid", U32(0xBE7ACFCB, 0x97A942E8, 0x9C719994, 0x91E3AFAC), packet));
    expect_clean(outcome);
    expect_property(outcome, "metadata.software", "\"A tool\"");
}

/* The codestream lies in a Media Data box, in two fragments. */
static struct bytes *fragmented_jpx(size_t more, unsigned reference)
{
    struct bytes *codestream = CODESTREAM(0);
    size_t start = bytes_size(JP2(JPX, .jp2c = NOTHING)) + 8;
    struct bytes *list = BOX("flst", U16(2), U32(0, start, 10), U16(0),
                             U32(0, start + 10, bytes_size(codestream) - 10 + more), U16(reference));
    return JP2(JPX, .jp2c = JOIN(BOX("mdat", codestream), BOX("ftbl", list)));
}

Test(jpeg2000_file, fragments_of_jpx_are_followed)
{
    const struct context *outcome = check_bytes_deep(fragmented_jpx(0, 0), "a.jpx");
    expect_clean(outcome);
    expect_property(outcome, "image.width", "64");
    expect_finding(check_bytes(fragmented_jpx(999, 0), "a.jpx"), STATUS_MALFORMED, "jpeg2000.bad-fragment");
    expect_finding(check_bytes(fragmented_jpx(999, 1), "a.jpx"), STATUS_WELL_FORMED, "jpeg2000.not-judged");
    expect_property(
        CHECKED(JPX, .before_codestream = BOX("rreq", U8(1, 0x80, 0x80), U16(1, 5), U8(0x80), U16(0))),
        "jpeg2000.reader_requirements", "[5]");
}

Test(jpeg2000_file, it_can_be_embedded_at_any_offset)
{
    static const struct examine_options options = {.deep = true};
    const struct bytes *const images[] = {rich_jp2(), fragmented_jpx(0, 0), rich_codestream()};
    struct context *context = context_create(&options);
    for (size_t index = 0; index < COUNT_OF(images); index++) {
        struct source storage;
        struct reader all =
            reader_in_memory(&storage, bytes_span(JOIN(RAW("stream\n"), images[index], RAW("endstream"))));
        struct reader image = reader_slice(&all, 7, bytes_size(images[index]));
        struct embedding embedding = {.label = "image"};
        embedding_begin(context, &embedding);
        jpeg2000_module.validate(context, &image);
        embedding_end(context);
        cr_expect(error_count(context) == 0 && context->arena.used == 0, "image %zu", index);
    }
    context_destroy(context);
}

Test(jpeg2000_file, cuts_and_flips)
{
    expect_every_cut_flagged(rich_jp2(), "a.jp2");
    expect_every_cut_flagged(fragmented_jpx(0, 0), "a.jpx");
    expect_flips_survived(rich_jp2(), "a.jp2", 1500);
    expect_flips_survived(fragmented_jpx(0, 0), "a.jpx", 300);
}
