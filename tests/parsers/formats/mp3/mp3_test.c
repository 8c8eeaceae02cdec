#include "io/digest/crc16.h"
#include "tests/parsers/formats/flac/builders.h"

/* MPEG-1, mono, 48 kHz. */
#define LAYER_3_AT_64 0xFFFB54C0
#define LAYER_3_AT_32 0xFFFB14C0
#define LAYER_3_FREE 0xFFFB04C0
#define LAYER_2_AT_64 0xFFFD44C0
#define LAYER_1_AT_192 0xFFFF64C0
#define NO_CRC 0x10000
#define FRAME_SIZE ((size_t)192)
#define SIDE_SIZE 17

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.mp3");
}

static struct bytes *frame_of(uint32_t header, size_t size)
{
    struct bytes *frame = bytes_new();
    put_u32(frame, header);
    put_repeated(frame, 0, 2 + SIDE_SIZE);
    put_repeated(frame, 0x55, size - bytes_size(frame));
    return frame;
}

static struct bytes *copies(const struct bytes *frame, size_t count)
{
    struct bytes *all = bytes_new();
    for (size_t index = 0; index < count; index++) {
        put_bytes(all, frame);
    }
    return all;
}

static struct bytes *sound(size_t count)
{
    return copies(frame_of(LAYER_3_AT_64, FRAME_SIZE), count);
}

/* The first granule's fields, which start at bit 18 of the side information. */
static struct bytes *frame_with_data(uint64_t reach, uint64_t bits, uint64_t big_values, uint64_t window)
{
    return bytes_with_number(sound(1), 4, reach << 55 | bits << 34 | big_values << 25 | window << 10, 8);
}

static struct bytes *with_lame_header(const struct bytes *frames, size_t count)
{
    struct bytes *frame = bytes_cut(sound(1), 4 + SIDE_SIZE);
    put_span(frame, SPAN("Info\0\0\0\3"));
    put_u32(frame, count);
    put_u32(frame, FRAME_SIZE + bytes_size(frames));
    put_string(frame, "LAME3.100");
    put_repeated(frame, 0, 12);
    put_unsigned(frame, 576 << 12 | 1000, 3);
    put_u32(frame, 0);
    put_u32(frame, FRAME_SIZE + bytes_size(frames));
    put_u16(frame, crc16_update(0, bytes_span(frames)));
    put_u16(frame, crc16_update(0, bytes_span(frame)));
    put_repeated(frame, 0, FRAME_SIZE - bytes_size(frame));
    return JOIN(frame, frames);
}

Test(mp3, each_layer_is_known_by_its_content)
{
    const struct context *outcome = check_bytes(sound(5), "a");
    expect_clean(outcome);
    expect_identity(outcome, "audio/mpeg", "1", "fmt/134");
    expect_property(outcome, "audio.bit_rate", "64000");
    expect_property(outcome, "audio.channels", "1");
    expect_property(outcome, "duration", "0.12");
    expect_identity(check_bytes(copies(frame_of(LAYER_2_AT_64, FRAME_SIZE), 3), "a"), NULL, "1", "fmt/198");
    expect_identity(check_bytes(copies(frame_of(LAYER_1_AT_192, FRAME_SIZE), 3), "a"), NULL, "1", "fmt/347");
    expect_identity(check_bytes(copies(frame_of(0xFFE318C0, 72), 3), "a"), NULL, "2.5", "fmt/134");
}

Test(mp3, other_content_is_left_alone)
{
    expect_identity(check_bytes(JOIN(LITERAL("\xFF\xFE"), copies(LITERAL("T\0"), 900)), "a"), "text/plain",
                    NULL, NULL);
    struct bytes *aac = copies(JOIN(LITERAL("\xFF\xF1\x50\x80\x02\x1F\xFC"), bytes_repeated(1, 9)), 9);
    expect_status(check_bytes(JOIN(id3v2_tag(3, 0, bytes_repeated(0, 9)), aac), "a.aac"), STATUS_UNCHECKED);
}

Test(mp3, variable_and_free_bit_rates_are_measured)
{
    const struct context *outcome = check(JOIN(sound(2), copies(frame_of(LAYER_3_AT_32, 96), 2)));
    expect_clean(outcome);
    expect_property(outcome, "mp3.bit_rate_mode", "\"variable\"");
    expect_property(outcome, "audio.bit_rate", "48000");
    outcome =
        check_bytes(copies(JOIN(frame_of(LAYER_3_FREE | 0x200, 151), frame_of(LAYER_3_FREE, 150)), 3), "a");
    expect_clean(outcome);
    expect_property(outcome, "mp3.bit_rate_mode", "\"free\"");
    expect_property(outcome, "mp3.frames", "6");
}

Test(mp3, lames_header_gives_the_exact_length_and_shows_every_cut)
{
    struct bytes *file = with_lame_header(sound(4), 4);
    const struct context *outcome = check_bytes_deep(file, "a.mp3");
    expect_clean(outcome);
    expect_property(outcome, "audio.sample_count", "3032");
    expect_property(outcome, "mp3.encoder", "\"LAME3.100\"");
    expect_property(outcome, "mp3.music_crc_verified", "true");
    file = JOIN(id3v2_tag(3, 0, bytes_repeated(0, 200)), file);
    expect_every_cut_flagged(file, "a.mp3");
    expect_flips_survived(JOIN(file, ape_tag("Title", "A", true), id3v1_tag("B")), "a.mp3", 200);
    expect_finding(check(bytes_cut(file, bytes_size(file) - FRAME_SIZE)), STATUS_MALFORMED,
                   "mp3.missing-frames");
    expect_finding(check(bytes_cut(file, 210)), STATUS_MALFORMED, "mp3.no-frames");
}

Test(mp3, counts_may_include_the_headers_own_frame)
{
    expect_clean(check(with_lame_header(sound(4), 5)));
    expect_finding(check(with_lame_header(sound(4), 6)), STATUS_MALFORMED, "mp3.missing-frames");
    expect_finding(check(with_lame_header(sound(4), 2)), STATUS_VALID, "mp3.uncounted-frames");
    struct bytes *vbri =
        bytes_with_number(bytes_with_number(sound(5), 36, 0x56425249, 4), 46, (uint64_t)960 << 32 | 4, 8);
    expect_property(check(vbri), "mp3.summary_header", "\"VBRI\"");
    expect_clean(check(vbri));
    expect_finding(check(bytes_cut(vbri, 4 * FRAME_SIZE)), STATUS_MALFORMED, "mp3.missing-frames");
}

Test(mp3, deep_checks_lames_crc_unless_the_header_or_the_gain_was_changed)
{
    struct bytes *file = bytes_with_number(with_lame_header(sound(4), 4), 500, 1, 1);
    expect_clean(check(file));
    expect_finding(check_bytes_deep(file, "a.mp3"), STATUS_INVALID, "mp3.music-crc");
    expect_finding(check_bytes_deep(JOIN(file, ape_tag("MP3GAIN_UNDO", "+1", true)), "a.mp3"), STATUS_VALID,
                   "mp3.gain-changed");
    expect_finding(check_bytes_deep(bytes_with_number(file, 50, 1, 1), "a.mp3"), STATUS_VALID,
                   "mp3.summary-crc");
}

Test(mp3, the_crc_of_a_frame_covers_what_its_layer_protects)
{
    static const struct {
        uint32_t header;
        size_t protected_size;
    } cases[] = {{LAYER_3_AT_64, SIDE_SIZE}, {LAYER_2_AT_64, 11}, {LAYER_1_AT_192, 16}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct bytes *frame = frame_of(cases[index].header - NO_CRC, FRAME_SIZE);
        uint16_t crc = crc16_msb_update(0xFFFF, span_of(bytes_span(frame).data + 2, 2));
        patch_unsigned(frame, 4,
                       crc16_msb_update(crc, bytes_span(bytes_repeated(0, cases[index].protected_size))), 2);
        struct bytes *file = copies(frame, 3);
        expect_clean(check(bytes_with_number(file, 6 + cases[index].protected_size, 1, 1)));
        expect_finding(check(bytes_with_number(file, 5 + cases[index].protected_size, 1, 1)), STATUS_INVALID,
                       "mp3.frame-crc");
    }
}

Test(mp3, side_information_describes_data_that_is_there)
{
    size_t room = 8 * (FRAME_SIZE - 4 - SIDE_SIZE);
    expect_clean(check(JOIN(sound(2), frame_with_data(10, room + 80, 288, 5))));
    struct bytes *wrong[] = {frame_with_data(10, room + 81, 0, 0), frame_with_data(0, 8, 289, 0),
                             frame_with_data(0, 8, 0, 4)};
    for (size_t index = 0; index < COUNT_OF(wrong); index++) {
        expect_finding(check(JOIN(sound(2), wrong[index])), STATUS_MALFORMED, "mp3.bad-side-information");
    }
    expect_finding(check(JOIN(frame_with_data(10, 8, 0, 0), sound(2))), STATUS_VALID,
                   "mp3.missing-reservoir");
}

Test(mp3, other_bytes_are_damage_only_between_frames)
{
    struct bytes *other = bytes_repeated('x', 50);
    expect_finding(check(JOIN(other, sound(3))), STATUS_VALID, "mp3.leading-data");
    expect_finding(check(JOIN(sound(3), other)), STATUS_VALID, "mp3.trailing-data");
    expect_finding(check(JOIN(sound(3), other, sound(3))), STATUS_MALFORMED, "mp3.lost-sync");
    expect_finding(check(JOIN(sound(3), id3v1_tag("A"), id3v2_tag(4, 0, bytes_repeated(0, 9)), sound(3))),
                   STATUS_VALID, "mp3.inner-tag");
    expect_finding(check(JOIN(sound(3), copies(frame_of(LAYER_2_AT_64, FRAME_SIZE), 3))), STATUS_VALID,
                   "mp3.format-change");
}

Test(mp3, zeros_after_a_frame_are_padding_and_from_inside_one_a_cut)
{
    expect_finding(check(JOIN(sound(6), bytes_repeated(0, 5000))), STATUS_VALID, "mp3.trailing-data");
    expect_finding(check(JOIN(bytes_cut(sound(6), 1024), bytes_repeated(0, 5000))), STATUS_MALFORMED,
                   "mp3.truncated");
    expect_finding(check(JOIN(bytes_cut(sound(6), 1000), id3v1_tag("A"))), STATUS_MALFORMED, "mp3.truncated");
}

static const struct context *check_tagged(unsigned version, unsigned flags, const struct bytes *frames)
{
    return check_bytes(JOIN(id3v2_tag(version, flags, frames), sound(3)), "a");
}

Test(mp3, id3v2_gives_text_in_each_version_and_encoding)
{
    const struct context *outcomes[] = {
        check_tagged(2, 0, LITERAL("TT2\0\0\3\0\xFF\xE9")),
        check_tagged(3, 0, LITERAL("TIT2\0\0\0\7\0\0\1\xFF\xFE\xFF\0\xE9\0\0\0\0")),
        check_tagged(3, 0x80, LITERAL("TIT2\0\0\0\3\0\0\0\xFF\0\xE9")),
        check_tagged(3, 0x40, LITERAL("\0\0\0\6\0\0\0\0\0\0TIT2\0\0\0\3\0\0\0\xFF\xE9")),
        check_tagged(4, 0, LITERAL("TIT2\0\0\0\5\0\0\2\0\xFF\0\xE9")),
        check_tagged(4, 0, LITERAL("TIT2\0\0\0\10\0\3\0\0\0\3\0\xFF\0\xE9")),
        check_tagged(
            4, 0, JOIN(LITERAL("APIC\0\0\1\0\0\0"), bytes_repeated(1, 256), LITERAL("TIT2\0\0\0\5\0\0\3ÿé"))),
    };
    for (size_t index = 0; index < COUNT_OF(outcomes); index++) {
        expect_clean(outcomes[index]);
        expect_property(outcomes[index], "metadata.title", "\"ÿé\"");
    }
    expect_property(outcomes[6], "tags.picture", "true");
    expect_property(check_tagged(3, 0, LITERAL("COMM\0\0\0\10\0\0\0engd\0Hi")), "metadata.comments",
                    "[\"Hi\"]");
}

Test(mp3, a_broken_tag_is_a_warning_and_a_cut_one_an_error)
{
    expect_finding(check_tagged(3, 0, LITERAL("TIT2\0\0\0\7\0\0\0a")), STATUS_VALID, "tags.broken");
    expect_finding(check_tagged(3, 0, LITERAL("\0\0\0x")), STATUS_VALID, "tags.broken");
    expect_finding(check(JOIN(sound(3), bytes_with_number(ape_tag("Title", "A", false), 0, 99, 4))),
                   STATUS_VALID, "tags.broken");
    expect_finding(check_bytes(bytes_cut(id3v2_tag(3, 0, bytes_repeated(0, 99)), 50), "a"), STATUS_MALFORMED,
                   "tags.truncated");
}

Test(mp3, tags_behind_the_sound_are_read_in_any_combination)
{
    struct bytes *appended = id3v2_tag(4, 0x10, LITERAL("TALB\0\0\0\2\0\0\0B"));
    put_bytes(appended, bytes_replaced(bytes_cut(appended, 10), SPAN("ID3"), SPAN("3DI")));
    const struct context *outcome = check(JOIN(sound(3), appended, ape_tag("Title", "A", false),
                                               LITERAL("LYRICSBEGINla000013LYRICS200"), id3v1_tag("Short")));
    expect_clean(outcome);
    expect_property(outcome, "tags.kinds", "[\"ID3v2.4\",\"APEv2\",\"Lyrics3\",\"ID3v1\"]");
    expect_property(outcome, "metadata.title", "\"A\"");
    expect_property(outcome, "tags.album", "\"B\"");
}
