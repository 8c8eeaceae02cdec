#include "parsers/formats/tiff/streamed.h"

#define REVERSED_PIECE_SIZE 4096

#define LZW_CLEAR 256
#define LZW_END 257
#define LZW_FIRST_FREE 258
#define LZW_LEAST_WIDTH 9
#define LZW_MOST_WIDTH 12
#define LZW_CODES (1 << LZW_MOST_WIDTH)

/* Writers may clear the table late. libtiff bears this many codes past its end, so we do too. */
#define LZW_OVERRUN 1024

#define PACKBITS_NO_OPERATION 128

uint8_t tiff_reversed_bits(uint8_t byte)
{
    static const uint8_t nibbles[] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    return (uint8_t)(nibbles[byte & 15] << 4 | nibbles[byte >> 4]);
}

/* The next bytes, with their bits in the usual order. */
static struct span next_piece(struct tiff_stream *stream, uint8_t spare[REVERSED_PIECE_SIZE])
{
    if (!stream->is_reversed) {
        return reader_next(&stream->data);
    }
    struct span piece = span_first(reader_peek_some(&stream->data, 1), REVERSED_PIECE_SIZE);
    for (size_t index = 0; index < piece.size; index++) {
        spare[index] = tiff_reversed_bits(piece.data[index]);
    }
    reader_skip(&stream->data, piece.size);
    return span_of(spare, piece.size);
}

static void judge_size(const struct tiff_stream *stream, uint64_t produced, struct tiff_verdict *verdict)
{
    if (produced < stream->size) {
        tiff_remark(verdict, VERDICT_CORRUPT, "it decodes to %s bytes, where its pixels take %s",
                    GROUPED(produced), GROUPED(stream->size));
    }
}

void tiff_stream_deflate(struct tiff_stream stream, struct inflater *inflater, struct tiff_verdict *verdict)
{
    /* Well past the expected size, so that a stream that is merely generous reaches its checksum. */
    inflate_reset(inflater, 2 * stream.padded_size + MIB);
    uint8_t spare[REVERSED_PIECE_SIZE];
    for (struct span piece; (piece = next_piece(&stream, spare)).size;) {
        while (inflate_next(inflater, &piece).size) {
        }
    }
    while (inflate_flush(inflater).size) {
    }
    struct inflate_result result = inflate_result(inflater);
    if (result.status != INFLATE_DONE) {
        tiff_remark(verdict, VERDICT_CORRUPT, "its zlib stream %s", inflate_status_text(result.status));
    } else if (result.produced > stream.padded_size) {
        tiff_remark(verdict, VERDICT_IRREGULAR, "it decodes to %s bytes, where its pixels take %s",
                    GROUPED(result.produced), GROUPED(stream.size));
    }
    judge_size(&stream, result.produced, verdict);
}

struct tiff_lzw {
    bool is_old_style; /* lowest bit first, and the width grows one code later */
    uint32_t bits;
    unsigned bit_count;
    unsigned width;
    unsigned next_code;
    unsigned previous_length; /* 0 after a clear code */
    uint64_t produced;
    uint16_t lengths[LZW_CODES + LZW_OVERRUN];
};

/* TIFF 6.0, section 13. False at the end of the information, or at a code that cannot be. */
static inline bool take_code(struct tiff_lzw *lzw, unsigned code, struct tiff_verdict *verdict)
{
    if (code == LZW_CLEAR) {
        lzw->width = LZW_LEAST_WIDTH;
        lzw->next_code = LZW_FIRST_FREE;
        lzw->previous_length = 0;
        return true;
    }
    if (code == LZW_END) {
        return false;
    }
    if (lzw->previous_length && lzw->next_code < COUNT_OF(lzw->lengths)) {
        lzw->lengths[lzw->next_code++] = (uint16_t)(lzw->previous_length + 1);
        lzw->width += lzw->next_code + !lzw->is_old_style == 1u << lzw->width && lzw->width < LZW_MOST_WIDTH;
    }
    if (code >= lzw->next_code || lzw->next_code == COUNT_OF(lzw->lengths)) {
        tiff_remark(verdict, VERDICT_CORRUPT, "after %s bytes of output, %s", GROUPED(lzw->produced),
                    code >= lzw->next_code ? "an LZW code is not in the table" : "the LZW table overflows");
        return false;
    }
    lzw->previous_length = lzw->lengths[code];
    lzw->produced += lzw->previous_length;
    return true;
}

/* False once no more is wanted. A byte completes one code at most. */
static bool take_lzw_bytes(struct tiff_lzw *lzw, struct span bytes, uint64_t wanted,
                           struct tiff_verdict *verdict)
{
    for (size_t index = 0; index < bytes.size; index++) {
        uint32_t byte = bytes.data[index];
        lzw->bits = lzw->is_old_style ? lzw->bits | byte << lzw->bit_count : lzw->bits << 8 | byte;
        lzw->bit_count += 8;
        if (lzw->bit_count < lzw->width) {
            continue;
        }
        lzw->bit_count -= lzw->width;
        unsigned code =
            (lzw->is_old_style ? lzw->bits : lzw->bits >> lzw->bit_count) & ((1u << lzw->width) - 1);
        lzw->bits >>= lzw->is_old_style ? lzw->width : 0;
        if (!take_code(lzw, code, verdict) || lzw->produced >= wanted) {
            return false;
        }
    }
    return true;
}

void tiff_stream_lzw(struct tiff_stream stream, struct tiff_verdict *verdict)
{
    struct tiff_lzw lzw = {.width = LZW_LEAST_WIDTH, .next_code = LZW_FIRST_FREE};
    for (size_t code = 0; code < LZW_CLEAR; code++) {
        lzw.lengths[code] = 1;
    }
    /* The first code is a clear code, whose one set bit shows the order. */
    struct span start = reader_peek(&stream.data, 2);
    lzw.is_old_style = start.size == 2 && start.data[0] == 0 &&
                       (stream.is_reversed ? tiff_reversed_bits(start.data[1]) : start.data[1]) & 1;
    if (lzw.is_old_style) {
        tiff_remark(verdict, VERDICT_IRREGULAR, "its LZW codes are in the old bit order");
    }
    uint8_t spare[REVERSED_PIECE_SIZE];
    struct span piece;
    do {
        piece = next_piece(&stream, spare);
    } while (piece.size && take_lzw_bytes(&lzw, piece, stream.size, verdict));
    judge_size(&stream, lzw.produced, verdict);
}

/* TIFF 6.0, section 9. */
void tiff_stream_packbits(struct tiff_stream stream, struct tiff_verdict *verdict)
{
    uint64_t produced = 0;
    while (produced < stream.size && reader_remaining(&stream.data)) {
        uint8_t stored = reader_u8(&stream.data);
        unsigned header = stream.is_reversed ? tiff_reversed_bits(stored) : stored;
        if (header < PACKBITS_NO_OPERATION) {
            produced += reader_skip(&stream.data, header + 1) ? header + 1 : 0;
        } else if (header > PACKBITS_NO_OPERATION) {
            produced += reader_skip(&stream.data, 1) ? 257 - header : 0;
        }
    }
    if (produced > stream.size) {
        tiff_remark(verdict, VERDICT_CORRUPT, "its last run passes the end of its pixels by %s bytes",
                    GROUPED(produced - stream.size));
    }
    judge_size(&stream, produced, verdict);
}
