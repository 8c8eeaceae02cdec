/* The headers of the VP8, VP8L and ALPH bitstreams, and their decoding with libwebp. */
#include "parsers/formats/webp/picture.h"

#include "parsers/shared/sectors/sectors.h"

#include <webp/decode.h>

#define VP8_START_CODE SPAN("\x9D\x01\x2A")
#define VP8_LAST_VERSION 3
#define VP8L_SIGNATURE 0x2F
#define SIDE_BITS 14
#define SIDE_MASK ((1U << SIDE_BITS) - 1)

/* A few bytes can declare a frame of 268 million pixels, and an animation any number of those. */
#define FREE_PIXELS (UINT64_C(1) << 31)
#define PIXELS_FOR_A_BYTE 4096

/* The decoder scales each row down as it comes, so that no whole picture is kept for our sake. */
#define THUMBNAIL_SIDE 64

struct webp_size {
    uint32_t width;
    uint32_t height;
};

/* RFC 6386, 9.1. */
static const char *read_vp8_header(struct reader body, struct webp_size *size)
{
    uint64_t tag = reader_unsigned(&body, 3);
    bool has_start_code = reader_accept(&body, VP8_START_CODE);
    size->width = reader_u16(&body) & SIDE_MASK;
    size->height = reader_u16(&body) & SIDE_MASK;
    if (!has_start_code || tag & 1 || (tag >> 1 & 7) > VP8_LAST_VERSION || !(tag >> 4 & 1)) {
        return "does not start with the header of a key frame that is shown";
    }
    if (!size->width || !size->height) {
        return "has a picture with no pixels";
    }
    return tag >> 5 > reader_remaining(&body) ? "is shorter than its first partition" : NULL;
}

static const char *read_vp8l_header(struct webp *webp, struct reader body, struct webp_size *size)
{
    bool has_signature = reader_u8(&body) == VP8L_SIGNATURE;
    uint32_t bits = reader_u32(&body);
    size->width = (bits & SIDE_MASK) + 1;
    size->height = (bits >> SIDE_BITS & SIDE_MASK) + 1;
    webp->has_alpha |= bits >> 2 * SIDE_BITS & 1;
    bool is_sound = has_signature && reader_remaining(&body) && bits >> (2 * SIDE_BITS + 1) == 0;
    return is_sound ? NULL : "does not start with the signature and version of a lossless picture";
}

static void check_alpha(struct webp *webp, const struct webp_picture *picture)
{
    struct reader body = picture->alpha.body;
    unsigned method = reader_u8(&body) & 3;
    uint64_t least = method == 0 ? (uint64_t)picture->width * picture->height : 1;
    webp->has_alpha = true;
    if (method > 1 || reader_remaining(&body) < least) {
        WEBP_FINDING(webp, WEBP_BAD_BITSTREAM, picture->alpha.offset,
                     "the 'ALPH' chunk has compression %u and %s bytes for %u by %u pixels", method,
                     GROUPED(reader_remaining(&body)), picture->width, picture->height);
    }
}

static VP8StatusCode run_decoder(struct span chunks, const struct webp_picture *picture)
{
    WebPDecoderConfig config;
    if (!WebPInitDecoderConfig(&config)) {
        return VP8_STATUS_OUT_OF_MEMORY;
    }
    config.output.colorspace = MODE_RGBA;
    config.options.bypass_filtering = 1;
    config.options.use_scaling = 1;
    config.options.scaled_width = (int)min_u64(picture->width, THUMBNAIL_SIDE);
    config.options.scaled_height = (int)min_u64(picture->height, THUMBNAIL_SIDE);
    VP8StatusCode status = WebPDecode(chunks.data, chunks.size, &config);
    WebPFreeDecBuffer(&config.output);
    return status;
}

/* libwebp takes the chunks of one picture without a RIFF header. */
static void decode(struct webp *webp, const struct webp_picture *picture, const struct riff_chunk *chunk)
{
    struct context *context = webp->context;
    webp->decoded_pixels += (uint64_t)picture->width * picture->height;
    if (webp->decoded_pixels > FREE_PIXELS + PIXELS_FOR_A_BYTE * reader_size(&webp->file)) {
        limit_exceeded(context, chunk->offset, "the frames come to over %s pixels, and %d more for each byte",
                       GROUPED(FREE_PIXELS), PIXELS_FOR_A_BYTE);
        return;
    }
    uint64_t start = picture->alpha.id && chunk->id == WEBP_ID_VP8 ? picture->alpha.offset : chunk->offset;
    struct reader chunks = reader_slice(&webp->file, start - webp->file.start, chunk->body.end - start);
    size_t size = reader_size(&chunks);
    uint8_t *copy = arena_allocate(context, size, 1);
    if (copy && reader_copy(&chunks, copy, size)) {
        VP8StatusCode status = run_decoder(span_of(copy, size), picture);
        if (status == VP8_STATUS_OUT_OF_MEMORY) {
            limit_exceeded(context, start, "libwebp has no memory for %u by %u pixels", picture->width,
                           picture->height);
        } else if (status != VP8_STATUS_OK) {
            WEBP_FINDING(webp, WEBP_CORRUPT_DATA, start, "the picture at byte %s %s", GROUPED(start),
                         status == VP8_STATUS_NOT_ENOUGH_DATA ? "has too little data for its pixels"
                                                              : "cannot be decoded");
        }
    }
    arena_free(context, copy);
    sectors_check(context, chunk->body, 0);
}

static void read_bitstream(struct webp *webp, struct webp_picture *picture, const struct riff_chunk *chunk)
{
    bool is_lossy = chunk->id == WEBP_ID_VP8;
    webp->has_lossy |= is_lossy;
    webp->has_lossless |= !is_lossy;
    struct webp_size size = {0};
    const char *fault =
        is_lossy ? read_vp8_header(chunk->body, &size) : read_vp8l_header(webp, chunk->body, &size);
    if (!picture->width && (!fault || chunk->is_partial)) {
        picture->width = size.width;
        picture->height = size.height;
    }
    if (chunk->is_partial) {
        return;
    }
    uint64_t errors = error_count(webp->context);
    if (fault) {
        WEBP_FINDING(webp, WEBP_BAD_BITSTREAM, chunk->offset, "the '%s' chunk %s", FOURCC_TEXT(chunk->id),
                     fault);
    } else if (size.width != picture->width || size.height != picture->height) {
        WEBP_FINDING(webp, WEBP_WRONG_DIMENSIONS, chunk->offset,
                     "the picture is %u by %u, where %u by %u was declared", size.width, size.height,
                     picture->width, picture->height);
    } else if (picture->alpha.id && is_lossy) {
        check_alpha(webp, picture);
    }
    if (webp->context->options->deep && error_count(webp->context) == errors) {
        decode(webp, picture, chunk);
    }
}

void webp_read_picture_chunk(struct webp *webp, struct webp_picture *picture, struct riff_chunk *chunk)
{
    bool is_alpha = chunk->id == WEBP_ID_ALPH;
    if (picture->has_bitstream || (is_alpha && picture->alpha.id)) {
        WEBP_FINDING(webp, WEBP_MISPLACED_CHUNK, chunk->offset, "the '%s' chunk follows the picture's %s",
                     FOURCC_TEXT(chunk->id), picture->has_bitstream ? "bitstream" : "alpha");
    } else if (is_alpha) {
        picture->alpha = *chunk;
    } else {
        picture->has_bitstream = true;
        read_bitstream(webp, picture, chunk);
    }
}
