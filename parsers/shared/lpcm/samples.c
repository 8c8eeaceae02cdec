#include "parsers/shared/lpcm/samples.h"

#include "parsers/shared/lpcm/rules.h"

#define DISK_BLOCK_SIZE 4096
#define PIECE_SIZE (64 * KIB)

/* Sound counts as reaching an edge if it comes this near to it. */
#define EDGE_SLACK 8

/* A fade into silence ends in bytes no further from zero than this. */
#define FAINTEST 2

#define SINGLE_EXPONENT 0x7F80
#define DOUBLE_EXPONENT 0x7FF0

/* A run of zeros that starts abruptly at a disk block's edge. */
struct gap_search {
    bool sound_before_piece;
    bool is_open;
    uint64_t start;
};

static size_t leading_zeros(struct span bytes)
{
    size_t count = 0;
    while (count + 8 <= bytes.size && load_le64(bytes.data + count) == 0) {
        count += 8;
    }
    while (count < bytes.size && bytes.data[count] == 0) {
        count++;
    }
    return count;
}

static bool ends_in_sound(struct span bytes)
{
    for (size_t index = bytes.size - min_u64(bytes.size, EDGE_SLACK); index < bytes.size; index++) {
        if (bytes.data[index] > FAINTEST && bytes.data[index] <= UINT8_MAX - FAINTEST) {
            return true;
        }
    }
    return false;
}

static void close_gap(struct context *context, struct gap_search *search, uint64_t end)
{
    search->is_open = false;
    if (end - search->start >= DISK_BLOCK_SIZE && end % DISK_BLOCK_SIZE < EDGE_SLACK) {
        finding(context, &lpcm_rules[LPCM_ZEROED_SECTOR], search->start,
                "%s zero bytes at byte %s interrupt the sound, from one disk block's edge to another",
                GROUPED(end - end % DISK_BLOCK_SIZE - search->start), GROUPED(search->start));
    }
}

static void search_gaps(struct context *context, struct gap_search *search, struct span piece,
                        uint64_t offset)
{
    for (size_t index = 0; index < piece.size;) {
        if (search->is_open) {
            index += leading_zeros(span_from(piece, index));
            if (index < piece.size) {
                close_gap(context, search, offset + index++);
            }
        } else if ((offset + index) % DISK_BLOCK_SIZE) {
            index += DISK_BLOCK_SIZE - (offset + index) % DISK_BLOCK_SIZE;
        } else {
            search->is_open =
                ends_in_sound(span_first(piece, index)) || (index < EDGE_SLACK && search->sound_before_piece);
            search->start = offset + index;
            index += !search->is_open;
        }
    }
    search->sound_before_piece = ends_in_sound(piece);
}

void lpcm_scan(struct context *context, struct reader audio, size_t block_size, lpcm_visitor *visit,
               const void *self)
{
    struct gap_search search = {0};
    size_t piece_size = PIECE_SIZE - PIECE_SIZE % block_size;
    for (struct span piece; (piece = reader_peek(&audio, piece_size)).size; reader_skip(&audio, piece.size)) {
        search_gaps(context, &search, piece, audio.offset);
        if (visit) {
            visit(context, self, span_first(piece, piece.size - piece.size % block_size), audio.offset);
        }
    }
    if (search.is_open && audio.offset - search.start >= DISK_BLOCK_SIZE) {
        finding(context, &lpcm_rules[LPCM_ZEROED_SECTOR], search.start,
                "the sound breaks off at byte %s, a disk block's edge, and its last %s bytes are zero",
                GROUPED(search.start), GROUPED(audio.offset - search.start));
    }
}

static void check_floats(struct context *context, const void *self, struct span samples, uint64_t offset)
{
    const struct lpcm_format *format = self;
    size_t size = format->bits_per_sample / 8;
    uint16_t exponent = size == sizeof(float) ? SINGLE_EXPONENT : DOUBLE_EXPONENT;
    for (size_t index = 0; index < samples.size; index += size) {
        const uint8_t *sample = samples.data + index;
        uint16_t top = format->little_endian ? load_le16(sample + size - 2) : load_be16(sample);
        if ((top & exponent) == exponent) {
            finding(context, &lpcm_rules[LPCM_NOT_FINITE], offset + index,
                    "the sample at byte %s is infinite or not a number", GROUPED(offset + index));
        }
    }
}

void lpcm_check_samples(struct context *context, const struct lpcm_format *format, struct reader samples)
{
    uint64_t size = format->bits_per_sample / 8;
    bool is_ieee = format->coding == LPCM_FLOAT && (size == sizeof(float) || size == sizeof(double)) &&
                   lpcm_frame_size(format) == size * format->channels;
    lpcm_scan(context, samples, is_ieee ? size : 1, is_ieee ? check_floats : NULL, format);
}
