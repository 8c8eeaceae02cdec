#include "parsers/formats/tiff/decode.h"

#include "parsers/formats/tiff/codecs.h"
#include "parsers/formats/tiff/embedded.h"
#include "parsers/formats/tiff/library.h"
#include "parsers/formats/tiff/rules.h"
#include "parsers/formats/tiff/segments.h"
#include "parsers/formats/tiff/streamed.h"

/* A segment with more bytes than this, coded or decoded, is streamed or taken row by row if it can be. */
#define WHOLE_SEGMENT_LIMIT MIB

/* A file may decode to this much, and this many times its size on top. */
#define DECODED_ALLOWANCE (64 * GIB)
#define DECODED_RATIO 4096

#define FILL_ORDER_REVERSED 2
#define FAX_DATA_UNCLEAN 2

/* Places in the header of ITU-T T.82, 6.2.2. */
enum {
    JBIG_PLANES = 2,
    JBIG_WIDTH = 4,
    JBIG_HEIGHT = 8,
    JBIG_HEADER_SIZE = 12,
};

struct tiff_decoder {
    const struct tiff_image *image;
    const struct tiff_codec *codec;
    struct inflater *inflater; /* each is made when it is first needed */
    struct tiff_library *library;
    bool library_refuses;
};

static void decode_in_library(struct tiff_decoder *decoder, const struct tiff_segment *segment, bool is_large,
                              struct tiff_verdict *verdict)
{
    const struct tiff_image *image = decoder->image;
    if (segment->size > TIFF_BUFFER_LIMIT) {
        tiff_remark(verdict, VERDICT_UNSUPPORTED, "libtiff would hold all its %s at once",
                    BYTES(segment->size));
        return;
    }
    decoder->library = decoder->library ? decoder->library : tiff_library_open(image->ifd, verdict);
    if (!decoder->library) {
        decoder->library_refuses = true;
        return;
    }
    if (is_large && !image->is_tiled && decoder->codec->traits & CODEC_BY_ROW &&
        image->chroma_across * image->chroma_down == 1) {
        tiff_library_decode_rows(decoder->library, (uint16_t)segment->plane, (uint32_t)segment->first_row,
                                 (uint32_t)segment->rows, verdict);
    } else {
        tiff_library_decode(decoder->library, (uint32_t)segment->index, verdict);
    }
}

static void decode_jpeg(struct tiff_decoder *decoder, const struct tiff_segment *segment,
                        struct tiff_verdict *verdict)
{
    const struct tiff_image *image = decoder->image;
    /* DNG lets a frame of sensor data have another shape than its tile. */
    bool is_ordinary = image->compression == COMPRESSION_JPEG && image->photometric != PHOTOMETRIC_CFA &&
                       !decoder->library_refuses &&
                       tiff_jpeg_suits_library(tiff_segment_data(image, segment));
    if (is_ordinary) {
        decode_in_library(decoder, segment, false, verdict);
    }
    if (!is_ordinary || verdict->kind == VERDICT_UNSUPPORTED) {
        verdict->kind = VERDICT_SOUND;
        tiff_check_embedded_jpeg(image, segment);
    }
}

static struct tiff_stream stream_of(const struct tiff_image *image, const struct tiff_segment *segment)
{
    ifd_spend(image->ifd->file, segment->size);
    uint64_t rows = min_u64(ifd_integer(image->ifd, TAG_ROWS_PER_STRIP, 0), UINT16_MAX);
    return (struct tiff_stream){
        .data = tiff_segment_data(image, segment),
        .is_reversed = ifd_integer(image->ifd, TAG_FILL_ORDER, 1) == FILL_ORDER_REVERSED,
        .size = segment->decoded_size,
        .padded_size = tiff_decoded_size(image, 0, max_u64(rows, image->segment_height)),
    };
}

/* The JBIG library allocates whatever the stream's own header asks for, and aborts if that fails. */
static void decode_jbig(struct tiff_decoder *decoder, const struct tiff_segment *segment,
                        struct tiff_verdict *verdict)
{
    struct tiff_stream stream = stream_of(decoder->image, segment);
    uint8_t header[JBIG_HEADER_SIZE];
    for (size_t index = 0; index < sizeof header; index++) {
        uint8_t byte = reader_u8(&stream.data);
        header[index] = stream.is_reversed ? byte : tiff_reversed_bits(byte); /* as libtiff has it */
    }
    uint64_t pixels = (uint64_t)load_be32(header + JBIG_WIDTH) * load_be32(header + JBIG_HEIGHT);
    if (header[JBIG_PLANES] > 1 || pixels / 8 > TIFF_BUFFER_LIMIT) {
        tiff_remark(verdict, VERDICT_UNSUPPORTED, "its JBIG header declares %u planes of %s pixels",
                    header[JBIG_PLANES], GROUPED(pixels));
    } else {
        decode_in_library(decoder, segment, false, verdict);
    }
}

static void decode_segment(struct tiff_decoder *decoder, const struct tiff_segment *segment,
                           struct tiff_verdict *verdict)
{
    const struct tiff_image *image = decoder->image;
    /* libtiff takes only samples of one size, and knows nothing of subsampled planes. */
    bool is_unusual =
        image->least_bits != image->most_bits || (image->planes > 1 && image->chroma_across > 1);
    bool is_large = max_u64(segment->size, segment->decoded_size) > WHOLE_SEGMENT_LIMIT;
    if (decoder->codec->traits & CODEC_DEFLATE) {
        decoder->inflater = decoder->inflater ? decoder->inflater : inflate_create(image->context, 0);
        if (decoder->inflater) {
            tiff_stream_deflate(stream_of(image, segment), decoder->inflater, verdict);
        }
    } else if (decoder->codec->traits & CODEC_JPEG) {
        decode_jpeg(decoder, segment, verdict);
    } else if (image->compression == COMPRESSION_JBIG) {
        decode_jbig(decoder, segment, verdict);
    } else if (decoder->codec->traits & CODEC_JPEG2000) {
        tiff_check_embedded_jpeg2000(image, segment);
    } else if (image->compression == COMPRESSION_LZW) {
        /* Walking the codes takes half the time of making pixels from them. libtiff judges what that doubts.
         */
        tiff_stream_lzw(stream_of(image, segment), verdict);
        if (verdict->kind != VERDICT_SOUND && !is_large && !is_unusual) {
            verdict->kind = VERDICT_SOUND;
            decode_in_library(decoder, segment, false, verdict);
        }
    } else if (image->compression == COMPRESSION_PACKBITS) {
        tiff_stream_packbits(stream_of(image, segment), verdict);
    } else {
        decode_in_library(decoder, segment, is_large, verdict);
    }
}

/* TIFF-F lets a fax keep the lines that were garbled on the telephone line, if it says so. */
static bool declares_bad_lines(const struct tiff_decoder *decoder)
{
    const struct ifd *ifd = decoder->image->ifd;
    return decoder->codec->traits & CODEC_BILEVEL && ifd_integer(ifd, TAG_BAD_FAX_LINES, 0) > 0 &&
           ifd_integer(ifd, TAG_CLEAN_FAX_DATA, FAX_DATA_UNCLEAN) == FAX_DATA_UNCLEAN;
}

static void report(const struct tiff_decoder *decoder, const struct tiff_segment *segment,
                   const struct tiff_verdict *verdict)
{
    const struct tiff_image *image = decoder->image;
    enum tiff_rule rule = TIFF_NOT_DECODED;
    if (verdict->kind == VERDICT_CORRUPT && !declares_bad_lines(decoder)) {
        rule = TIFF_CORRUPT_DATA;
    } else if (verdict->kind != VERDICT_UNSUPPORTED) {
        rule = TIFF_IRREGULAR_DATA;
    }
    finding(image->context, &tiff_rules[rule], image->ifd->file->reader.start + segment->position,
            "%s %s of %s: %s", tiff_segment_noun(image), GROUPED(segment->index), IFD_NAME(image->ifd),
            verdict->text);
}

static bool is_within_limit(const struct tiff_image *image, uint64_t *decoded_bytes)
{
    uint64_t size = 0;
    bool overflows = __builtin_mul_overflow(tiff_decoded_size(image, 0, image->segment_height),
                                            image->segment_count, &size) ||
                     __builtin_add_overflow(*decoded_bytes, size, decoded_bytes);
    if (overflows ||
        *decoded_bytes > DECODED_ALLOWANCE + DECODED_RATIO * reader_size(&image->ifd->file->reader)) {
        limit_exceeded(image->context, image->ifd->offset,
                       "the images decode to over %s more than %s times the size of the file",
                       BYTES(DECODED_ALLOWANCE), GROUPED(DECODED_RATIO));
        return false;
    }
    return true;
}

void tiff_decode(const struct tiff_image *image, uint64_t *decoded_bytes)
{
    struct tiff_decoder decoder = {.image = image, .codec = tiff_codec(image->compression)};
    if (decoder.codec->best_ratio == 1) {
        return; /* the bytes are the pixels */
    }
    bool has_decoder = decoder.codec->traits & (CODEC_DEFLATE | CODEC_JPEG | CODEC_JPEG2000) ||
                       tiff_library_decodes(image->compression);
    if (!has_decoder || !image->segment_count || !image->offsets || !image->sizes) {
        finding(image->context, &tiff_rules[TIFF_NOT_DECODED], image->ifd->offset,
                "no decoder at hand takes %s, whose Compression is %s (%s)", IFD_NAME(image->ifd),
                GROUPED(image->compression), decoder.codec->name ? decoder.codec->name : "private");
        return;
    }
    if (!is_within_limit(image, decoded_bytes)) {
        return;
    }
    enum verdict_kind previous = VERDICT_SOUND;
    struct tiff_segments segments;
    tiff_segments_begin(&segments, image);
    for (struct tiff_segment segment; tiff_segments_next(&segments, &segment) && segment.rows;) {
        struct tiff_verdict verdict;
        verdict.kind = VERDICT_SOUND;
        if (segment.size) {
            decode_segment(&decoder, &segment, &verdict);
        }
        /* A writer's habit shows in every segment: once is enough. */
        if (verdict.kind == VERDICT_CORRUPT || (verdict.kind != VERDICT_SOUND && verdict.kind != previous)) {
            report(&decoder, &segment, &verdict);
            previous = verdict.kind;
        }
        if (verdict.kind == VERDICT_UNSUPPORTED && decoder.library_refuses) {
            break;
        }
    }
    tiff_library_close(decoder.library);
    arena_free(image->context, decoder.inflater);
}
