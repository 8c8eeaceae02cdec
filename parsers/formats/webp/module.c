/* WebP (RFC 9649): the chunks of the simple and the extended format. */
#include "parsers/formats/webp/picture.h"
#include "parsers/shared/exif/exif.h"
#include "parsers/shared/icc/icc.h"
#include "parsers/shared/xmp/xmp.h"

#define FORM_TYPE FOURCC('W', 'E', 'B', 'P')
#define ID_VP8X FOURCC('V', 'P', '8', 'X')
#define ID_ANIM FOURCC('A', 'N', 'I', 'M')
#define ID_ANMF FOURCC('A', 'N', 'M', 'F')
#define ID_ICCP FOURCC('I', 'C', 'C', 'P')
#define ID_EXIF FOURCC('E', 'X', 'I', 'F')
#define ID_XMP FOURCC('X', 'M', 'P', ' ')

#define VP8X_SIZE 10
#define ANIM_SIZE 6
#define ANMF_HEADER_SIZE 16

#define FLAG_ANIMATION 0x02
#define FLAG_XMP 0x04
#define FLAG_EXIF 0x08
#define FLAG_ICC 0x20
#define METADATA_FLAGS (FLAG_XMP | FLAG_EXIF | FLAG_ICC)

static enum bid probe(const struct sample *sample)
{
    return riff_starts_with(sample->head, RIFF_ID_RIFF, FORM_TYPE) ? BID_CERTAIN : BID_NONE;
}

static uint32_t read_u24(struct reader *reader)
{
    return (uint32_t)reader_unsigned(reader, 3);
}

static bool is_picture_chunk(uint32_t id)
{
    return id == WEBP_ID_VP8 || id == WEBP_ID_VP8L || id == WEBP_ID_ALPH;
}

static void read_vp8x(struct webp *webp, struct riff_chunk *chunk)
{
    if (riff_chunk_holds(webp->context, chunk, VP8X_SIZE)) {
        webp->flags = reader_u32(&chunk->body);
        webp->canvas.width = read_u24(&chunk->body) + 1;
        webp->canvas.height = read_u24(&chunk->body) + 1;
    }
    if ((uint64_t)webp->canvas.width * webp->canvas.height > UINT32_MAX) {
        WEBP_FINDING(webp, WEBP_WRONG_DIMENSIONS, chunk->offset,
                     "the canvas of %u by %u has 2^32 pixels or more", webp->canvas.width,
                     webp->canvas.height);
    }
}

static void read_anim(struct webp *webp, struct riff_chunk *chunk)
{
    webp->found_flags |= FLAG_ANIMATION;
    if (riff_chunk_holds(webp->context, chunk, ANIM_SIZE)) {
        reader_skip(&chunk->body, sizeof(uint32_t));
        property_unsigned(webp->context, "webp.loop_count", reader_u16(&chunk->body));
    }
}

static void read_anmf(struct webp *webp, struct riff_chunk *frame)
{
    webp->frame_count++;
    if (!riff_chunk_holds(webp->context, frame, ANMF_HEADER_SIZE)) {
        return;
    }
    uint32_t left = 2 * read_u24(&frame->body);
    uint32_t top = 2 * read_u24(&frame->body);
    struct webp_picture picture = {0};
    picture.width = read_u24(&frame->body) + 1;
    picture.height = read_u24(&frame->body) + 1;
    webp->milliseconds += read_u24(&frame->body);
    reader_skip(&frame->body, 1);
    if (left + picture.width > webp->canvas.width || top + picture.height > webp->canvas.height) {
        WEBP_FINDING(webp, WEBP_WRONG_DIMENSIONS, frame->offset,
                     "frame %s reaches to %u, %u on a canvas of %u by %u", GROUPED(webp->frame_count),
                     left + picture.width, top + picture.height, webp->canvas.width, webp->canvas.height);
    }
    struct riff_walk walk = riff_walk_list(webp->context, frame);
    for (struct riff_chunk chunk; riff_next(&walk, &chunk);) {
        if (is_picture_chunk(chunk.id)) {
            webp_read_picture_chunk(webp, &picture, &chunk);
        } else {
            riff_report_unknown(webp->context, &chunk);
        }
    }
    if (!picture.has_bitstream && !walk.is_broken && !frame->is_partial) {
        WEBP_FINDING(webp, WEBP_MISSING_IMAGE, frame->offset, "frame %s has no 'VP8 ' or 'VP8L' chunk",
                     GROUPED(webp->frame_count));
    }
}

/* Readers take the first chunk of each kind. */
static void read_metadata(struct webp *webp, struct riff_chunk *chunk, unsigned flag)
{
    bool is_first = !(webp->found_flags & flag);
    webp->found_flags |= flag;
    if (!is_first || chunk->is_partial) {
        return;
    }
    if (flag == FLAG_ICC) {
        icc_check(webp->context, chunk->body);
    } else if (flag == FLAG_XMP) {
        xmp_check(webp->context, chunk->body);
    } else {
        /* Some writers keep the label that Exif has in JPEG. */
        reader_accept(&chunk->body, SPAN("Exif\0\0"));
        struct exif_summary exif = {0};
        exif_check(webp->context, reader_child(&chunk->body, reader_remaining(&chunk->body)), &exif);
        if (exif.orientation) {
            property_unsigned(webp->context, "image.orientation", exif.orientation);
        }
    }
}

static void read_chunk(struct webp *webp, struct riff_chunk *chunk)
{
    bool is_animated = webp->flags & FLAG_ANIMATION;
    if (is_picture_chunk(chunk->id) && !is_animated) {
        webp_read_picture_chunk(webp, &webp->canvas, chunk);
    } else if (chunk->id == ID_ANMF && is_animated) {
        read_anmf(webp, chunk);
    } else if (chunk->id == ID_ANIM && !webp->frame_count) {
        read_anim(webp, chunk);
    } else if (chunk->id == ID_ICCP) {
        read_metadata(webp, chunk, FLAG_ICC);
    } else if (chunk->id == ID_EXIF) {
        read_metadata(webp, chunk, FLAG_EXIF);
    } else if (chunk->id == ID_XMP) {
        read_metadata(webp, chunk, FLAG_XMP);
    } else if (chunk->id == ID_ANMF) {
        /* RFC 9649, 2.7.1.1 only advises against this. */
        WEBP_FINDING(webp, WEBP_WRONG_FLAGS, chunk->offset, "a still image has a frame of an animation");
    } else if (is_picture_chunk(chunk->id) || chunk->id == ID_ANIM || chunk->id == ID_VP8X) {
        WEBP_FINDING(webp, WEBP_MISPLACED_CHUNK, chunk->offset, "a '%s' chunk cannot stand at byte %s of %s",
                     FOURCC_TEXT(chunk->id), GROUPED(chunk->offset),
                     is_animated ? "an animation" : "a still image");
    } else {
        riff_report_unknown(webp->context, chunk);
    }
}

static void read_first_chunk(struct webp *webp, struct riff_chunk *chunk)
{
    if (chunk->id == ID_VP8X) {
        identity_version(webp->context, "Extended");
        identity_puid(webp->context, "fmt/568");
        read_vp8x(webp, chunk);
        return;
    }
    if (chunk->id == WEBP_ID_VP8 || chunk->id == WEBP_ID_VP8L) {
        identity_version(webp->context, "%s", chunk->id == WEBP_ID_VP8 ? "Lossy" : "Lossless");
        identity_puid(webp->context, chunk->id == WEBP_ID_VP8 ? "fmt/566" : "fmt/567");
    } else {
        WEBP_FINDING(webp, WEBP_MISPLACED_CHUNK, chunk->offset,
                     "the first chunk is '%s', where 'VP8 ', 'VP8L' or 'VP8X' was expected",
                     FOURCC_TEXT(chunk->id));
    }
    read_chunk(webp, chunk);
}

static void check_completeness(const struct webp *webp)
{
    if (!webp->canvas.has_bitstream && !webp->frame_count) {
        WEBP_FINDING(webp, WEBP_MISSING_IMAGE, NO_OFFSET, "the file has no picture");
    } else if (webp->flags & ~webp->found_flags & FLAG_ANIMATION) {
        WEBP_FINDING(webp, WEBP_MISSING_IMAGE, NO_OFFSET, "no 'ANIM' chunk comes before the frames");
    }
    if ((webp->flags ^ webp->found_flags) & METADATA_FLAGS) {
        WEBP_FINDING(webp, WEBP_WRONG_FLAGS, NO_OFFSET,
                     "the flags for ICC, Exif and XMP are 0x%02X, but the chunks call for 0x%02X",
                     webp->flags & METADATA_FLAGS, webp->found_flags & METADATA_FLAGS);
    }
}

static void describe(const struct webp *webp)
{
    struct context *context = webp->context;
    if (webp->canvas.width) {
        property_unsigned(context, "image.width", webp->canvas.width);
        property_unsigned(context, "image.height", webp->canvas.height);
    }
    if (!webp->has_lossy && !webp->has_lossless) {
        return;
    }
    property_unsigned(context, "image.samples_per_pixel", webp->has_alpha ? 4 : 3);
    property_unsigned(context, "image.bits_per_sample", 8);
    property_string(context, "image.color_space", webp->has_lossy ? "YCbCr" : "RGB");
    property_string(context, "image.chroma_subsampling", webp->has_lossy ? "4:2:0" : NULL);
    property_string(context, "image.compression", webp->has_lossy ? "VP8" : "VP8L");
    property_boolean(context, "image.lossless", !webp->has_lossy);
    property_boolean(context, "image.alpha", webp->has_alpha);
    property_unsigned(context, "image.count", max_u64(webp->frame_count, 1));
    property_boolean(context, "webp.animated", webp->frame_count > 0);
    if (webp->frame_count) {
        property_real(context, "duration", (double)webp->milliseconds / 1000);
    }
}

static void validate(struct context *context, struct reader *file)
{
    file->little_endian = true;
    struct webp webp = {.context = context, .file = *file};
    struct riff_chunk form;
    if (!riff_read_form(context, file, &form)) {
        return;
    }
    if (form.id != RIFF_ID_RIFF || form.type != FORM_TYPE) {
        riff_report_wrong_form(context, &form, "'RIFF' and 'WEBP'");
        return;
    }
    uint64_t errors = error_count(context);
    struct riff_walk walk = riff_walk_form(context, file, form, 0);
    struct riff_chunk chunk;
    if (riff_next(&walk, &chunk)) {
        read_first_chunk(&webp, &chunk);
        while (!context_stopped(context) && riff_next(&walk, &chunk)) {
            read_chunk(&webp, &chunk);
        }
    }
    riff_finish_form(&walk, file);
    riff_check_trailing_data(context, *file);
    if (error_count(context) == errors) {
        check_completeness(&webp);
    }
    describe(&webp);
}

const struct module webp_module = {
    .name = "webp",
    .version = "1",
    .format = "WebP",
    .summary =
        "Every chunk and frame, and the headers of their bitstreams, with ICC, Exif and XMP. With --deep, "
        "libwebp decodes each picture.",
    .mime_types = "image/webp",
    .extensions = "webp",
    .implied_by = "webp",
    .signatures = "RIFF at byte 0 and WEBP at byte 8",
    .specifications = "RFC 9649; RFC 6386",
    .rules = &webp_rule_table,
    .probe = probe,
    .validate = validate,
};
