/* The Xing, Info and VBRI headers, and the part that LAME adds to the first two. */
#include "io/digest/crc16.h"
#include "parsers/formats/mp3/mp3.h"
#include "parsers/formats/mp3/rules.h"

#define XING_HAS_FRAMES 1
#define XING_HAS_BYTES 2
#define XING_HAS_TABLE 4
#define XING_HAS_QUALITY 8
#define XING_TABLE_SIZE 100
#define VBRI_POSITION 36
#define VBRI_COUNTS_POSITION 46
#define LAME_SIZE 36
#define LAME_ENCODER_SIZE 9
#define LAME_DELAYS_POSITION 21
#define LAME_MUSIC_POSITION 28
#define DELAY_BITS 12

/* FFmpeg sums this many bytes, with zeros from the CRC on, wherever the CRC stands. */
#define FIXED_SUMMED_SIZE 190

static bool passes_crc(struct span frame, size_t position)
{
    static const uint8_t zeros[FIXED_SUMMED_SIZE];
    uint16_t stored = load_be16(frame.data + position);
    uint16_t crc = crc16_update(0, span_first(frame, position));
    return stored == crc || stored == crc16_update(crc, span_from(span_of(zeros, sizeof zeros), position));
}

static void read_lame(struct context *context, struct span frame, struct reader lame,
                      struct mp3_summary *summary)
{
    struct span encoder = reader_peek(&lame, LAME_ENCODER_SIZE);
    if (!list_has_word("LAME L3.9 Lavc Lavf", span_first(encoder, 4))) {
        return;
    }
    property_text(context, "mp3.encoder", encoder);
    reader_seek(&lame, LAME_DELAYS_POSITION);
    unsigned delays = (unsigned)reader_unsigned(&lame, 3);
    reader_seek(&lame, LAME_MUSIC_POSITION);
    uint32_t music_size = reader_u32(&lame);
    uint16_t music_crc = reader_u16(&lame);
    /* Before version 3.90, LAME wrote only its name, and so does FFmpeg where it cannot go back. */
    if (music_size == 0 || music_size == 0x55555555 || music_size == 0xAAAAAAAA) {
        return;
    }
    if (!passes_crc(frame, lame.offset)) {
        finding(context, &mp3_rules[MP3_SUMMARY_CRC], summary->offset, "the %s header does not match its CRC",
                summary->kind);
        return;
    }
    unsigned delay = delays >> DELAY_BITS;
    unsigned padding = delays & ((1U << DELAY_BITS) - 1);
    property_unsigned(context, "mp3.encoder_delay", delay);
    property_unsigned(context, "mp3.encoder_padding", padding);
    summary->silent_samples = delay + padding;
    summary->music_size = music_size;
    summary->music_crc = music_crc;
}

static void read_xing(struct context *context, struct span frame, struct reader xing,
                      struct mp3_summary *summary)
{
    uint32_t flags = reader_u32(&xing);
    summary->frames = flags & XING_HAS_FRAMES ? reader_u32(&xing) : 0;
    summary->bytes = flags & XING_HAS_BYTES ? reader_u32(&xing) : 0;
    reader_skip(&xing, flags & XING_HAS_TABLE ? XING_TABLE_SIZE : 0);
    reader_skip(&xing, flags & XING_HAS_QUALITY ? 4 : 0);
    read_lame(context, frame, reader_child(&xing, LAME_SIZE), summary);
}

struct mp3_summary mp3_read_summary(struct context *context, const struct mpeg_frame *frame,
                                    struct span bytes)
{
    struct mp3_summary summary = {.offset = frame->offset};
    struct source storage;
    struct reader xing = reader_in_memory(&storage, bytes);
    struct reader vbri = xing;
    /* The header keeps its place in a frame with a CRC, though some writers move it. */
    reader_seek(&xing, MPEG_HEADER_SIZE + mp3_side_information_size(frame));
    if (frame->has_crc) {
        reader_accept(&xing, SPAN("\0\0"));
    }
    bool is_info = reader_accept(&xing, SPAN("Info"));
    if (is_info || reader_accept(&xing, SPAN("Xing"))) {
        summary.kind = is_info ? "Info" : "Xing";
        read_xing(context, bytes, xing, &summary);
    } else if (reader_seek(&vbri, VBRI_POSITION) && reader_accept(&vbri, SPAN("VBRI"))) {
        summary.kind = "VBRI";
        reader_seek(&vbri, VBRI_COUNTS_POSITION);
        summary.bytes = reader_u32(&vbri);
        summary.frames = reader_u32(&vbri);
    }
    property_string(context, "mp3.summary_header", summary.kind);
    return summary;
}
