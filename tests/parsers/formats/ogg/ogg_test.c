#include "io/digest/crc.h"
#include "tests/parsers/formats/flac/builders.h"

#define CONTINUED 1
#define FIRST 2
#define LAST 4
#define OPEN 0x100 /* the packet goes on in the next page */
#define NO_GRANULE UINT64_MAX

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.ogg");
}

static struct bytes *page(uint32_t serial, uint32_t sequence, unsigned flags, uint64_t granule,
                          const struct bytes *packet)
{
    struct bytes *bytes = LITERAL("OggS\0");
    bytes->little_endian = true;
    put_u8(bytes, flags & 0xFF);
    put_u64(bytes, granule);
    put_u32(bytes, serial);
    put_u64(bytes, sequence);
    put_u8(bytes, bytes_size(packet) / 255 + !(flags & OPEN));
    put_repeated(bytes, 255, bytes_size(packet) / 255);
    put_repeated(bytes, bytes_size(packet) % 255, !(flags & OPEN));
    put_bytes(bytes, packet);
    patch_unsigned(bytes, 22, crc32_msb_update(0, bytes_span(bytes)), 4);
    return bytes;
}

/* Two channels, and 312 samples to skip. */
static struct bytes *opus_head(void)
{
    return LITERAL("OpusHead\1\2\x38\1\x44\xAC\0\0\0\0\0");
}

static struct bytes *opus_tags(void)
{
    return JOIN(LITERAL("OpusTags"), COMMENTS("TITLE=A"));
}

/* 960 samples. */
static struct bytes *opus_packet(void)
{
    return LITERAL("\xFC\xFF\xFE");
}

static struct bytes *opus_headers(uint32_t serial)
{
    return JOIN(page(serial, 0, FIRST, 0, opus_head()), page(serial, 1, 0, 0, opus_tags()));
}

static struct bytes *opus_data(uint32_t serial)
{
    return JOIN(page(serial, 2, 0, 960, opus_packet()), page(serial, 3, LAST, 1272, opus_packet()));
}

static struct bytes *opus(uint32_t serial)
{
    return JOIN(opus_headers(serial), opus_data(serial));
}

static struct bytes *vorbis_identification(void)
{
    return JOIN(LITERAL("\1vorbis\0\0\0\0\1\x40\x1F\0\0"), bytes_repeated(0, 12), LITERAL("\xB8\1"));
}

static struct bytes *vorbis(const struct bytes *identification, const char *framing, const char *setup)
{
    return JOIN(
        page(1, 0, FIRST, 0, identification),
        page(1, 1, 0, 0, JOIN(LITERAL("\3vorbis"), COMMENTS("ARTIST=B"), bytes_of(span_of_string(framing)))),
        page(1, 2, 0, 0, bytes_of(span_of_string(setup))), page(1, 3, LAST, 800, LITERAL("\0")));
}

static struct bytes *flac(const struct bytes *streaminfo, const struct bytes *second_frame)
{
    return JOIN(page(1, 0, FIRST, 0, JOIN(LITERAL("\177FLAC\1\0\0\1fLaC"), flac_block(0, false, streaminfo))),
                page(1, 1, 0, 0, flac_block(4, true, COMMENTS("TITLE=A"))),
                page(1, 2, 0, 16, flac_test_frame(0)), page(1, 3, LAST, 32, second_frame));
}

Test(ogg, opus_and_vorbis_are_described)
{
    const struct context *outcome = check_bytes(opus(1), "a");
    expect_clean(outcome);
    expect_identity(outcome, "audio/ogg", NULL, "fmt/946");
    expect_property(outcome, "audio.sample_count", "960");
    expect_property(outcome, "track.1.audio.channels", "2");
    expect_property(outcome, "ogg.input_sample_rate", "44100");
    expect_property(outcome, "metadata.title", "\"A\"");
    outcome = check(vorbis(vorbis_identification(), "\1", "\5vorbis\1BCV"));
    expect_clean(outcome);
    expect_identity(outcome, "audio/ogg", NULL, "fmt/203");
    expect_property(outcome, "duration", "0.1");
    expect_property(outcome, "metadata.author", "\"B\"");
}

Test(ogg, flac_gets_the_checks_of_its_own_frames)
{
    const struct context *outcome = check_bytes_deep(flac(flac_streaminfo(2), flac_test_frame(1)), "a.oga");
    expect_clean(outcome);
    expect_identity(outcome, "audio/ogg", NULL, "fmt/947");
    expect_property(outcome, "flac.md5_verified", "true");
    expect_finding(check(flac(flac_streaminfo(2), bytes_with_number(flac_test_frame(1), 20, 0, 1))),
                   STATUS_MALFORMED, "flac.frame-crc");
    expect_finding(
        check_bytes_deep(flac(bytes_with_number(flac_streaminfo(2), 20, 0, 4), flac_test_frame(1)), "a"),
        STATUS_INVALID, "flac.md5-mismatch");
}

Test(ogg, every_cut_and_changed_byte_is_found)
{
    struct bytes *file = opus(1);
    expect_every_cut_flagged(file, "a.ogg");
    expect_flips_survived(flac(flac_streaminfo(2), flac_test_frame(1)), "a.ogg", 100);
    for (size_t offset = 0; offset < bytes_size(file); offset++) {
        expect_status(check(bytes_with_number(file, offset, bytes_span(file).data[offset] ^ 0x10, 1)),
                      STATUS_MALFORMED);
    }
    expect_finding(check(bytes_cut(file, bytes_size(file) - 1)), STATUS_MALFORMED, "ogg.truncated");
    expect_finding(check(opus_headers(1)), STATUS_MALFORMED, "ogg.missing-end");
    expect_finding(check(bytes_with_number(file, 80, 1, 1)), STATUS_MALFORMED, "ogg.page-crc");
    expect_finding(check(JOIN(opus_headers(1), LITERAL("junk"), opus_data(1))), STATUS_MALFORMED,
                   "ogg.lost-sync");
}

Test(ogg, chained_streams_add_up_and_multiplexed_ones_do_not)
{
    const struct context *outcome = check(JOIN(opus(1), opus(2)));
    expect_clean(outcome);
    expect_property(outcome, "ogg.links", "2");
    expect_property(outcome, "duration", "0.04");
    struct bytes *theora = JOIN(LITERAL("\x80theora\3\2\1\0\1\0\1\0\0\20\0\0\10\0\0\0\0\0\x64\0\0\0\1"),
                                bytes_repeated(0, 10), LITERAL("\0\xC0"));
    outcome = check(JOIN(page(7, 0, FIRST, 0, theora), page(8, 0, FIRST | LAST, 0, LITERAL("unknown")),
                         opus_headers(1), page(7, 1, 0, 0, JOIN(LITERAL("\x81theora"), COMMENTS("A=b"))),
                         page(7, 2, 0, 0, LITERAL("\x82theora")), opus_data(1),
                         page(7, 3, LAST, 1 << 6 | 2, LITERAL("x"))));
    expect_clean(outcome);
    expect_identity(outcome, "video/ogg", NULL, "fmt/945");
    expect_property(outcome, "duration", "0.03");
    expect_property(outcome, "video.width", "16");
    expect_property(outcome, "track.2.type", "\"other\"");
    expect_property(outcome, "track.3.audio.codec", "\"Opus\"");
}

Test(ogg, a_gap_in_the_numbers_is_damage_except_where_a_recording_starts)
{
    expect_finding(check(JOIN(opus_headers(1), page(1, 2, 0, 960, opus_packet()),
                              page(1, 4, LAST, 2880, opus_packet()))),
                   STATUS_MALFORMED, "ogg.missing-page");
    const struct context *outcome = check(JOIN(opus_headers(1), page(1, 90, LAST, 96000, opus_packet())));
    expect_finding(outcome, STATUS_VALID, "ogg.late-start");
    expect_property(outcome, "audio.sample_count", "648");
}

Test(ogg, pages_lie_inside_their_stream_and_in_the_order_of_time)
{
    expect_finding(check(JOIN(opus(1), page(1, 4, LAST, 2000, opus_packet()))), STATUS_INVALID,
                   "ogg.stray-page");
    expect_finding(check(opus_data(1)), STATUS_INVALID, "ogg.stray-page");
    expect_finding(
        check(JOIN(opus_headers(1), page(1, 2, 0, 960, opus_packet()), page(1, 3, LAST, 900, opus_packet()))),
        STATUS_VALID, "ogg.granule-order");
}

Test(ogg, a_packet_may_span_pages_if_the_flags_say_so)
{
    struct bytes *tags =
        JOIN(LITERAL("OpusTags"),
             COMMENTS((const char *)bytes_span(JOIN(bytes_repeated('=', 300), bytes_repeated(0, 1))).data,
                      "TITLE=Late"));
    struct bytes *start =
        JOIN(page(1, 0, FIRST, 0, opus_head()), page(1, 1, OPEN, NO_GRANULE, bytes_cut(tags, 255)));
    struct bytes *rest = bytes_of(span_from(bytes_span(tags), 255));
    expect_property(check(JOIN(start, page(1, 2, CONTINUED | LAST, 0, rest))), "metadata.title", "\"Late\"");
    expect_finding(check(JOIN(start, page(1, 2, LAST, 0, rest))), STATUS_MALFORMED, "ogg.broken-packet");
    expect_finding(check(JOIN(opus_headers(1), page(1, 2, LAST | OPEN, 0, bytes_repeated(1, 255)))),
                   STATUS_MALFORMED, "ogg.broken-packet");
}

Test(ogg, a_packet_too_long_to_hold_is_passed_over)
{
    struct bytes *file = page(1, 0, FIRST, 0, opus_head());
    struct bytes *piece = bytes_repeated(0, (size_t)255 * 255);
    for (uint32_t sequence = 1; sequence < 277; sequence++) {
        put_bytes(file, page(1, sequence, OPEN | (sequence > 1), NO_GRANULE, piece));
    }
    put_bytes(file, page(1, 277, CONTINUED | LAST, 0, LITERAL("end")));
    expect_finding(check(file), STATUS_WELL_FORMED, "ogg.long-packet");
}

Test(ogg, the_codecs_headers_and_packets_are_checked)
{
    struct bytes *wrong[] = {
        vorbis(bytes_with_number(vorbis_identification(), 28, 0x8B, 1), "\1", "\5vorbis\1BCV"),
        vorbis(vorbis_identification(), "", "\5vorbis\1BCV"),
        vorbis(vorbis_identification(), "\1", "\5vorbis\1BCX"),
        page(1, 0, FIRST | LAST, 0, opus_head()),
        JOIN(page(1, 0, FIRST, 0, bytes_with_number(opus_head(), 9, 3, 1)), page(1, 1, LAST, 0, opus_tags())),
        JOIN(page(1, 0, FIRST, 0, opus_head()), page(1, 1, LAST, 0, bytes_cut(opus_tags(), 25))),
    };
    for (size_t index = 0; index < COUNT_OF(wrong); index++) {
        expect_finding(check(wrong[index]), STATUS_MALFORMED, "ogg.bad-codec-header");
    }
    expect_clean(check(JOIN(opus_headers(1), page(1, 2, LAST, 960, LITERAL("\xFF\6")))));
    expect_finding(check(JOIN(opus_headers(1), page(1, 2, LAST, 960, LITERAL("\xFF\7")))), STATUS_INVALID,
                   "ogg.bad-packet");
}

Test(ogg, tags_may_stand_around_the_pages_and_other_bytes_are_a_warning)
{
    expect_clean(check_bytes(JOIN(id3v2_tag(3, 0, bytes_repeated(0, 9000)), opus(1), id3v1_tag("A")), "a"));
    expect_finding(check(JOIN(opus(1), LITERAL("more"))), STATUS_VALID, "ogg.trailing-data");
}

Test(ogg, too_many_streams_and_false_pages_meet_a_limit)
{
    struct bytes *streams = bytes_new();
    struct bytes *false_pages = bytes_new();
    for (uint32_t serial = 0; serial < 257; serial++) {
        put_bytes(streams, page(serial, 0, FIRST, 0, LITERAL("x")));
    }
    expect_finding(check(streams), STATUS_ERROR, "file.limit");
    for (unsigned index = 0; index < 4000; index++) {
        put_span(false_pages, SPAN("OggS\0"));
        put_repeated(false_pages, 0xFF, 27);
    }
    expect_finding(check(false_pages), STATUS_ERROR, "file.limit");
}
