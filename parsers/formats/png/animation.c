/* APNG: acTL, fcTL and fdAT (4.9 and 11.3.6). */
#include "parsers/formats/png/stream.h"

#define LAST_DISPOSAL 2
#define LAST_BLENDING 1
#define DEFAULT_DELAY_DENOMINATOR 100

void png_read_animation_control(struct png_stream *stream, struct png_chunk *chunk)
{
    stream->animation.declared_frames = reader_u32(&chunk->body);
    property_unsigned(stream->context, "png.plays", reader_u32(&chunk->body));
}

static void read_sequence_number(struct png_stream *stream, struct png_chunk *chunk)
{
    uint32_t number = reader_u32(&chunk->body);
    if (chunk->body.failed) {
        PNG_FINDING(stream, PNG_BAD_CHUNK_LENGTH, chunk->offset,
                    "the fdAT chunk is too short for its sequence number");
        return;
    }
    if (number != stream->animation.next_sequence) {
        PNG_FINDING(stream, PNG_BAD_ANIMATION, chunk->offset,
                    "the %s chunk has sequence number %u, where %u was expected", FOURCC_TEXT(chunk->type),
                    number, stream->animation.next_sequence);
    }
    stream->animation.next_sequence = number + 1;
}

/* Without acTL the picture is still, and decoders pass over what an editor has left of its frames. The first
 * fcTL may come before acTL, so that is only known after the image data. */
static bool is_left_over(struct png_stream *stream, const struct png_chunk *chunk)
{
    if (png_has_seen(stream, CHUNK_ACTL) || !png_has_seen(stream, CHUNK_IDAT)) {
        return false;
    }
    PNG_FINDING(stream, PNG_BAD_VALUE, chunk->offset, "an %s chunk stands in a picture with no acTL chunk",
                FOURCC_TEXT(chunk->type));
    return true;
}

static void check_frame_has_data(struct png_stream *stream, uint64_t offset)
{
    if (stream->animation.awaits_data) {
        PNG_FINDING(stream, PNG_BAD_ANIMATION, offset, "frame %s has no data",
                    GROUPED(stream->animation.frames));
    }
}

static void read_region(struct png_stream *stream, struct png_chunk *chunk)
{
    struct png_animation *animation = &stream->animation;
    const struct png_header *header = &stream->header;
    animation->width = reader_u32(&chunk->body);
    animation->height = reader_u32(&chunk->body);
    uint64_t left = reader_u32(&chunk->body);
    uint64_t top = reader_u32(&chunk->body);
    bool fits = animation->width && animation->height && left + animation->width <= header->width &&
                top + animation->height <= header->height;
    bool covers = animation->width == header->width && animation->height == header->height;
    if (!fits || (!animation->takes_frame_data && !covers)) {
        PNG_FINDING(stream, PNG_BAD_ANIMATION, chunk->offset,
                    "frame %s is %ux%u at (%s, %s), and does not %s the canvas of %ux%u",
                    GROUPED(animation->frames), animation->width, animation->height, GROUPED(left),
                    GROUPED(top), fits ? "cover" : "fit", header->width, header->height);
        animation->width = 0;
    }
}

void png_read_frame_control(struct png_stream *stream, struct png_chunk *chunk)
{
    struct png_animation *animation = &stream->animation;
    if (is_left_over(stream, chunk)) {
        return;
    }
    check_frame_has_data(stream, chunk->offset);
    animation->frames++;
    animation->awaits_data = true;
    animation->takes_frame_data = png_has_seen(stream, CHUNK_IDAT);
    read_sequence_number(stream, chunk);
    read_region(stream, chunk);
    double numerator = reader_u16(&chunk->body);
    unsigned denominator = reader_u16(&chunk->body);
    animation->duration += numerator / (denominator ? denominator : DEFAULT_DELAY_DENOMINATOR);
    unsigned disposal = reader_u8(&chunk->body);
    unsigned blending = reader_u8(&chunk->body);
    if (disposal > LAST_DISPOSAL || blending > LAST_BLENDING) {
        PNG_FINDING(stream, PNG_BAD_ANIMATION, chunk->offset,
                    "frame %s has disposal %u and blending %u; defined are 0 to 2, and 0 or 1",
                    GROUPED(animation->frames), disposal, blending);
    }
}

void png_read_frame_data(struct png_stream *stream, struct png_chunk *chunk)
{
    struct png_animation *animation = &stream->animation;
    if (is_left_over(stream, chunk)) {
        return;
    }
    read_sequence_number(stream, chunk);
    if (!animation->takes_frame_data) {
        PNG_FINDING(stream, PNG_BAD_ANIMATION, chunk->offset,
                    "the fdAT chunk follows no fcTL chunk after the image data");
    } else if (animation->awaits_data) {
        animation->awaits_data = false;
        png_open_pixels(stream, chunk->offset, animation->width, animation->height, animation->frames);
    }
}

void png_end_animation(struct png_stream *stream, uint64_t offset)
{
    const struct png_animation *animation = &stream->animation;
    if (!png_has_seen(stream, CHUNK_ACTL) || !stream->header.is_sound) {
        return;
    }
    check_frame_has_data(stream, offset);
    if (animation->frames != animation->declared_frames || animation->frames == 0) {
        PNG_FINDING(stream, PNG_BAD_ANIMATION, offset,
                    "the animation declares %s frames and has %s; they must be equal, and not 0",
                    GROUPED(animation->declared_frames), GROUPED(animation->frames));
    }
    property_unsigned(stream->context, "image.count", animation->frames);
    property_real(stream->context, "duration", animation->duration);
}
