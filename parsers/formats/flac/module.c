/* FLAC as a file of its own. A frame does not state its size: it ends where the next header stands and its
 * CRC-16 comes out right, which is found without decoding. */
#include "parsers/core/module.h"
#include "io/digest/crc16.h"
#include "parsers/shared/flac/flac.h"
#include "parsers/shared/flac/rules.h"
#include "parsers/shared/lpcm/lpcm.h"
#include "parsers/shared/tags/tags.h"

#include <math.h>

/* Where a frame ends. */
struct frame_end {
    bool has_next;
    bool passes_crc;
    struct flac_frame next; /* only its offset, if there is none */
};

static enum bid probe(const struct sample *sample)
{
    struct span head = sample->head;
    /* A text may start with the signature too, but has no NUL where the first block's size starts. */
    if (span_starts_with(head, FLAC_SIGNATURE)) {
        return span_starts_with(span_from(head, FLAC_SIGNATURE.size + 1), SPAN("\0")) ? BID_CERTAIN
                                                                                      : BID_NONE;
    }
    /* Frames that have lost all that came before them would otherwise pass for AAC, whose sync code they
     * share. */
    bool starts_with_frame =
        strcmp(sample->extension, "flac") == 0 && span_starts_with(head, SPAN("\xFF\xF8"));
    return starts_with_frame || tags_leading_size(head) ? BID_LIKELY : BID_NONE;
}

/* Moves to the next frame header, or to the end, and adds the bytes that it passes to `*crc`. */
static bool find_header(const struct flac_stream *stream, struct reader *sound, uint16_t *crc,
                        struct flac_frame *frame)
{
    bool is_found = false;
    for (struct span bytes; !is_found && (bytes = reader_peek_some(sound, FLAC_LONGEST_FRAME_HEADER)).size;) {
        bool is_all = bytes.size == reader_remaining(sound);
        struct span searched = span_first(bytes, bytes.size - (is_all ? 0 : FLAC_LONGEST_FRAME_HEADER - 1));
        size_t index = 0;
        while ((index += span_find(span_from(searched, index), SPAN("\xFF"))) < searched.size) {
            is_found = index + 1 < bytes.size && bytes.data[index + 1] >> 1 == 0xF8 >> 1 &&
                       flac_read_frame_header(stream, span_from(bytes, index), frame);
            if (is_found) {
                break;
            }
            index++;
        }
        *crc = crc16_msb_update(*crc, span_first(bytes, index));
        reader_skip(sound, index);
    }
    frame->offset = sound->offset;
    return is_found;
}

/* Coded samples look like a header now and then. So a header that does not both follow this frame and end its
 * CRC is only believed once a second one has shown that no better will come. */
static struct frame_end find_end(const struct flac_stream *stream, struct reader sound,
                                 const struct flac_frame *frame)
{
    struct frame_end doubtful = {.has_next = false};
    struct frame_end end = {.has_next = true};
    for (uint16_t crc = 0; end.has_next;) {
        crc = crc16_msb_update(crc, reader_take(&sound, 1));
        end.has_next = find_header(stream, &sound, &crc, &end.next);
        end.passes_crc = crc == 0;
        if (!end.has_next) {
            return doubtful.has_next && (doubtful.passes_crc || !end.passes_crc) ? doubtful : end;
        }
        if (end.passes_crc && flac_frame_follows(stream, frame, &end.next)) {
            return end;
        }
        if (end.passes_crc || flac_is_same_format(frame->format, end.next.format)) {
            if (doubtful.has_next) {
                break;
            }
            doubtful = end;
        }
    }
    return doubtful;
}

/* No header marks the end of the last frame, so it is decoded at either depth. */
static void read_last_frame(struct flac_stream *stream, const struct flac_frame *frame, struct reader rest,
                            bool passes_crc)
{
    struct context *context = stream->context;
    uint64_t size = passes_crc ? reader_size(&rest) : 0;
    if (flac_can_decode(frame)) {
        size = flac_decode_frame(stream, frame, rest);
    }
    OUTLINE(context, frame->offset, size ? size : reader_size(&rest), "frame %s",
            GROUPED(stream->frames + 1));
    if (size == 0) {
        stream->is_damaged = true;
        finding(context, &flac_rules[FLAC_TRUNCATED], frame->offset,
                "the last frame, at byte %s, is cut or damaged", GROUPED(frame->offset));
        return;
    }
    flac_count_frame(stream, frame, size);
    reader_skip(&rest, size);
    if (!stream->declared_samples && span_equals(reader_peek(&rest, 1), SPAN("\xFF"))) {
        finding(context, &flac_rules[FLAC_TRUNCATED], rest.offset, "the sound ends inside a frame's header");
    } else if (reader_remaining(&rest)) {
        OUTLINE(context, rest.offset, reader_remaining(&rest), "other data");
        finding(context, &flac_rules[FLAC_TRAILING_DATA], rest.offset, "%s bytes follow the last frame",
                GROUPED(reader_remaining(&rest)));
    }
}

static void read_frames(struct flac_stream *stream, struct reader sound)
{
    struct context *context = stream->context;
    uint64_t start = sound.offset;
    uint16_t unused = 0;
    struct flac_frame frame;
    bool has_frame = find_header(stream, &sound, &unused, &frame);
    if (sound.offset != start) {
        stream->is_damaged = true;
        finding(context, &flac_rules[FLAC_LOST_SYNC], start,
                "expected the first frame at byte %s, but found %s other bytes", GROUPED(start),
                GROUPED(sound.offset - start));
    }
    while (has_frame && !context_stopped(context)) {
        struct frame_end end = find_end(stream, sound, &frame);
        struct reader bytes = reader_child(&sound, end.next.offset - frame.offset);
        if (!end.has_next) {
            read_last_frame(stream, &frame, bytes, end.passes_crc);
            return;
        }
        OUTLINE(context, frame.offset, reader_size(&bytes), "frame %s", GROUPED(stream->frames + 1));
        if (end.passes_crc) {
            flac_add_frame(stream, &frame, bytes);
        } else {
            stream->is_damaged = true;
            finding(context, &flac_rules[FLAC_FRAME_CRC], frame.offset,
                    "the frame at byte %s fails its CRC; the next is at byte %s", GROUPED(frame.offset),
                    GROUPED(end.next.offset));
        }
        frame = end.next;
    }
}

static void describe(const struct flac_stream *stream)
{
    struct context *context = stream->context;
    property_string(context, "audio.codec", "FLAC");
    property_unsigned(context, "audio.sample_rate", stream->format.sample_rate);
    property_unsigned(context, "audio.bits_per_sample", stream->format.bits);
    property_unsigned(context, "audio.channels", stream->format.channels);
    property_string(context, "audio.sample_format", "signed");
    lpcm_describe_length(context, stream->format.sample_rate, stream->samples);
    if (stream->format.sample_rate) {
        double seconds = (double)stream->samples / stream->format.sample_rate;
        property_real(context, "audio.bit_rate", round(8 * (double)stream->bytes / seconds));
        property_real(context, "duration", seconds);
    }
}

static void validate(struct context *context, struct reader *file)
{
    if (!tags_read_leading(context, file)) {
        /* Only the name can tell whose tag it was. */
        if (strcmp(context->extension, "flac") != 0) {
            context_decline(context);
        }
        return;
    }
    if (!reader_accept(file, FLAC_SIGNATURE)) {
        if (file->offset == file->start || !context_decline(context)) {
            finding(context, &flac_rules[FLAC_BAD_SIGNATURE], file->offset, "expected 'fLaC' at byte %s",
                    GROUPED(file->offset));
        }
        return;
    }
    identity_puid(context, "fmt/279");
    uint64_t decoded = 0;
    struct flac_stream stream = {.context = context, .decoded = &decoded};
    enum flac_block_result result = FLAC_BLOCK_MORE;
    while (result == FLAC_BLOCK_MORE) {
        result = flac_read_block(&stream, file);
    }
    stream.is_damaged = result == FLAC_BLOCK_BROKEN;
    struct trailing_tags tags = tags_split_trailing(file);
    if (!stream.is_damaged && stream.has_streaminfo) {
        read_frames(&stream, *file);
    }
    if (stream.has_streaminfo) {
        describe(&stream);
    }
    flac_finish(&stream);
    tags_read_trailing(context, &tags);
}

const struct module flac_module = {
    .name = "flac",
    .version = "1",
    .format = "FLAC",
    .summary = "Every metadata block, every frame with both its CRCs, and the count of samples; with --deep, "
               "decoding and the MD5 of the samples.",
    .mime_types = "audio/flac audio/x-flac",
    .extensions = "flac fla",
    .implied_by = "flac",
    .signatures = "fLaC, at byte 0 or behind ID3v2 tags",
    .specifications = "RFC 9639",
    .rules = &flac_rule_table,
    .probe = probe,
    .validate = validate,
};
