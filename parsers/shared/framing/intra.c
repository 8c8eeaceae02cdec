/* Video whose frames each stand alone: ProRes, VC-3, Motion JPEG and PNG. */
#include "io/digest/crc.h"
#include "parsers/shared/framing/codecs.h"
#include "parsers/shared/framing/rules.h"

#define MACROBLOCK_SIZE 16
#define PRORES_IDENTIFIER FOURCC('i', 'c', 'p', 'f')
#define PRORES_PREFIX_SIZE 8
#define PRORES_BEFORE_WIDTH 6
#define PRORES_LEAST_PICTURE_HEADER 8
#define PRORES_LEAST_SLICE_HEADER 6

#define VC3_LEAST_HEADER 0x280
#define VC3_LAST_VERSION 3
#define VC3_ROW_COUNT_POSITION 0x16C

#define JPEG_START_OF_SCAN 0xDA

/* SMPTE RDD 36: a slice opens with the size of its header, a quantizer and the sizes of two components. */
static bool is_prores_slice(struct reader slice)
{
    uint64_t header_size = reader_u8(&slice) >> 3;
    reader_skip(&slice, 1);
    uint64_t size = header_size + reader_u16(&slice);
    size += reader_u16(&slice);
    return header_size >= PRORES_LEAST_SLICE_HEADER && size <= reader_size(&slice);
}

static const char *check_prores_picture(struct context *context, struct reader *frame, unsigned columns,
                                        unsigned rows)
{
    struct reader header = *frame;
    unsigned header_size = reader_u8(&header) >> 3;
    struct reader picture = reader_child(frame, reader_u32(&header));
    reader_skip(&header, sizeof(uint16_t));
    unsigned shift = reader_u8(&header) >> 4 & 3;
    /* The macroblocks that are left at the end of a row go into ever smaller slices. */
    size_t count =
        (size_t)rows * ((columns >> shift) + (unsigned)__builtin_popcount(columns % (1U << shift)));
    reader_skip(&picture, header_size);
    if (header_size < PRORES_LEAST_PICTURE_HEADER || !count || count > reader_remaining(&picture) / 2) {
        return "has a picture whose header does not fit its size";
    }
    uint8_t *sizes = arena_resize(context, NULL, count, sizeof(uint16_t));
    if (!sizes) {
        return NULL;
    }
    bool is_sound = reader_copy(&picture, sizes, count * sizeof(uint16_t));
    for (size_t index = 0; index < count && is_sound; index++) {
        is_sound = is_prores_slice(reader_child(&picture, load_be16(sizes + index * sizeof(uint16_t))));
    }
    arena_free(context, sizes);
    return is_sound ? NULL : "has a slice whose header does not fit its size";
}

/* Matroska leaves out the frame's size and identifier. */
const char *framing_prores(struct framing *framing, struct reader frame)
{
    struct reader prefix = frame;
    uint32_t size = reader_u32(&prefix);
    if (reader_fourcc(&prefix) == PRORES_IDENTIFIER) {
        frame = reader_slice(&frame, 0, size);
        reader_skip(&frame, PRORES_PREFIX_SIZE);
    }
    struct reader header = frame;
    reader_skip(&frame, reader_u16(&header));
    reader_skip(&header, PRORES_BEFORE_WIDTH);
    unsigned columns = (reader_u16(&header) + MACROBLOCK_SIZE - 1U) / MACROBLOCK_SIZE;
    unsigned height = reader_u16(&header);
    unsigned pictures = reader_u8(&header) >> 2 & 3 ? 2 : 1;
    if (frame.failed || header.failed || frame.offset < header.offset) {
        return "does not begin with a frame header that fits its size";
    }
    unsigned rows = (height + pictures * MACROBLOCK_SIZE - 1) / (pictures * MACROBLOCK_SIZE);
    const char *fault = NULL;
    for (; pictures && !fault; pictures--) {
        fault = check_prores_picture(framing->context, &frame, columns, rows);
    }
    return fault;
}

/* SMPTE ST 2019-1: the header lists where each row of macroblocks starts. Zeros pad the last. */
const char *framing_vc3(struct framing *framing, struct reader frame)
{
    uint32_t header_size = reader_u32(&frame);
    unsigned version = reader_u8(&frame);
    if (header_size < VC3_LEAST_HEADER || header_size > UINT16_MAX || version == 0 ||
        version > VC3_LAST_VERSION) {
        return "does not begin with the header prefix";
    }
    reader_seek(&frame, VC3_ROW_COUNT_POSITION);
    unsigned rows = reader_u16(&frame);
    reader_skip(&frame, sizeof(uint16_t));
    uint64_t last = 0;
    for (; rows && !frame.failed; rows--) {
        last = max_u64(last, reader_u32(&frame));
    }
    struct reader data = reader_slice(&frame, header_size, last);
    if (frame.failed || data.failed) {
        return "lists a row that lies past its end";
    }
    framing->has_zero_run = framing_pass_zero_run(&data, SUSPECT_ZERO_RUN);
    return NULL;
}

/* A flat picture codes to zeros too, so only a decoder can tell them from a lost block. */
static void decode_if_zeroed(struct framing *framing, struct reader frame, struct reader scan)
{
    struct context *context = framing->context;
    if (context->identifier && framing_pass_zero_run(&scan, SUSPECT_ZERO_RUN)) {
        struct embedding embedding = {.on_error = &framing_rules[FRAMING_BROKEN],
                                      .on_warning = &rule_ignored,
                                      .on_info = &rule_ignored};
        embedding_begin(context, &embedding);
        context->identifier->find_module("jpeg")->validate(context, &frame);
        embedding_end(context);
    }
}

/* Apple's Motion JPEG format B has a header of offsets, and no markers. */
const char *framing_jpeg(struct framing *framing, struct reader frame)
{
    struct reader whole = frame;
    if (reader_accept(&frame, SPAN("\0\0\0\0mjpg"))) {
        return NULL;
    }
    if (!reader_accept(&frame, SPAN("\xFF\xD8"))) {
        return "does not begin with a start marker";
    }
    /* Cameras leave stray bytes between segments, and decoders pass over them. */
    while (reader_find(&frame, SPAN("\xFF")) && reader_skip_run(&frame, 0xFF)) {
        if (reader_u8(&frame) == JPEG_START_OF_SCAN) {
            decode_if_zeroed(framing, whole, frame);
            return NULL;
        }
        reader_skip(&frame, reader_u16(&frame) - sizeof(uint16_t));
    }
    return "has segments that lead to no scan";
}

const char *framing_png(struct framing *framing, struct reader frame)
{
    if (!reader_accept(&frame, SPAN("\x89PNG\r\n\x1A\n"))) {
        return "does not begin with the signature";
    }
    (void)framing;
    for (uint32_t type = 0; type != FOURCC('I', 'E', 'N', 'D');) {
        struct reader chunk = reader_child(&frame, (uint64_t)reader_u32(&frame) + sizeof type);
        struct reader start = chunk;
        type = reader_fourcc(&start);
        uint32_t crc = 0;
        for (struct span piece; (piece = reader_next(&chunk)).size;) {
            crc = crc32_update(crc, piece);
        }
        if (reader_u32(&frame) != crc || frame.failed) {
            return "holds a chunk that is cut short or fails its CRC";
        }
    }
    return NULL;
}
