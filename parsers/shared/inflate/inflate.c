#include "parsers/shared/inflate/inflate.h"

#include "parsers/shared/inflate/deflate.h"

/* The decoder always gets blocks of these sizes, so that the caller's spans cannot show in the result. */
#define INPUT_BLOCK_SIZE (16 * KIB)
#define OUTPUT_BLOCK_SIZE (64 * KIB)

#define HEADER_SIZE 2
#define CHECKSUM_SIZE 4
#define METHOD_DEFLATE 8
#define LARGEST_WINDOW_CODE 7
#define FLAG_DICTIONARY 0x20
#define HEADER_DIVISOR 31

enum phase {
    PHASE_HEADER,
    PHASE_BLOCKS,
    PHASE_CHECKSUM,
};

struct inflater {
    struct inflate_result result;
    enum phase phase;
    uint64_t limit;
    size_t gathered;       /* bytes in `input` that the decoder has not seen */
    struct span submitted; /* those that it has still to take */
    bool is_busy;          /* the decoder has input, or output, left over */
    unsigned checksum_size;
    struct deflate_decoder decoder;
    uint8_t input[INPUT_BLOCK_SIZE];
    uint8_t output[OUTPUT_BLOCK_SIZE];
};

struct inflater *inflate_create(struct context *context, uint64_t limit)
{
    struct inflater *inflater = arena_resize(context, NULL, 1, sizeof *inflater);
    if (inflater) {
        inflate_reset(inflater, limit);
    }
    return inflater;
}

void inflate_reset(struct inflater *inflater, uint64_t limit)
{
    inflater->result = (struct inflate_result){.status = INFLATE_RUNNING, .computed_checksum = 1};
    inflater->phase = PHASE_HEADER;
    inflater->limit = limit;
    inflater->gathered = 0;
    inflater->is_busy = false;
    inflater->checksum_size = 0;
    deflate_reset(&inflater->decoder);
}

/* RFC 1950, 2.2. */
bool inflate_starts(struct span head)
{
    const uint8_t *bytes = head.data;
    return head.size >= HEADER_SIZE && (bytes[0] & 0x0F) == METHOD_DEFLATE &&
           bytes[0] >> 4 <= LARGEST_WINDOW_CODE && load_be16(bytes) % HEADER_DIVISOR == 0 &&
           !(bytes[1] & FLAG_DICTIONARY);
}

/* Takes what follows the last block: the checksum, then trailing bytes. */
static void take_tail(struct inflater *inflater, struct span bytes)
{
    struct inflate_result *result = &inflater->result;
    size_t used = 0;
    for (; used < bytes.size && inflater->checksum_size < CHECKSUM_SIZE; used++) {
        result->stored_checksum = result->stored_checksum << 8 | bytes.data[used];
        if (++inflater->checksum_size == CHECKSUM_SIZE) {
            result->status =
                result->stored_checksum == result->computed_checksum ? INFLATE_DONE : INFLATE_WRONG_CHECKSUM;
        }
    }
    result->trailing += bytes.size - used;
}

static void end_blocks(struct inflater *inflater)
{
    uint8_t storage[DEFLATE_READ_AHEAD];
    inflater->phase = PHASE_CHECKSUM;
    inflater->is_busy = false;
    take_tail(inflater, deflate_read_ahead(&inflater->decoder, storage));
    take_tail(inflater, inflater->submitted);
}

static void submit_block(struct inflater *inflater)
{
    size_t skipped = 0;
    if (inflater->phase == PHASE_HEADER) {
        if (!inflate_starts(span_of(inflater->input, inflater->gathered))) {
            inflater->result.status = inflater->gathered < HEADER_SIZE ? INFLATE_CUT : INFLATE_BAD_HEADER;
            return;
        }
        inflater->phase = PHASE_BLOCKS;
        skipped = HEADER_SIZE;
    }
    inflater->submitted = span_of(inflater->input + skipped, inflater->gathered - skipped);
    inflater->gathered = 0;
    inflater->is_busy = true;
}

static struct span run_decoder(struct inflater *inflater)
{
    struct inflate_result *result = &inflater->result;
    struct span output;
    enum deflate_step step = deflate_decode(&inflater->decoder, &inflater->submitted, inflater->output,
                                            OUTPUT_BLOCK_SIZE, &output);
    if (step == DEFLATE_CORRUPT) {
        result->status = INFLATE_CORRUPT;
        return SPAN("");
    }
    if (output.size > inflater->limit - result->produced) {
        output.size = inflater->limit - result->produced;
        result->status = INFLATE_TOO_LARGE;
    }
    result->produced += output.size;
    result->computed_checksum = isal_adler32(result->computed_checksum, output.data, output.size);
    inflater->is_busy = inflater->submitted.size > 0 || output.size == OUTPUT_BLOCK_SIZE;
    if (result->status == INFLATE_RUNNING && step == DEFLATE_ENDED) {
        end_blocks(inflater);
    }
    return output;
}

static bool is_decoding(const struct inflater *inflater)
{
    return inflater->result.status == INFLATE_RUNNING && inflater->phase != PHASE_CHECKSUM;
}

struct span inflate_next(struct inflater *inflater, struct span *input)
{
    while (is_decoding(inflater)) {
        if (inflater->is_busy) {
            struct span output = run_decoder(inflater);
            if (output.size) {
                return output;
            }
        } else if (input->size) {
            size_t size = min_u64(input->size, INPUT_BLOCK_SIZE - inflater->gathered);
            memcpy(inflater->input + inflater->gathered, input->data, size);
            inflater->gathered += size;
            *input = span_from(*input, size);
            if (inflater->gathered == INPUT_BLOCK_SIZE) {
                submit_block(inflater);
            }
        } else {
            break;
        }
    }
    if (inflater->phase == PHASE_CHECKSUM) {
        take_tail(inflater, *input);
    }
    *input = SPAN("");
    return SPAN("");
}

struct span inflate_flush(struct inflater *inflater)
{
    if (is_decoding(inflater) && inflater->gathered) {
        submit_block(inflater);
    }
    struct span nothing = SPAN("");
    struct span output = inflate_next(inflater, &nothing);
    if (output.size == 0 && inflater->result.status == INFLATE_RUNNING) {
        inflater->result.status = inflater->phase == PHASE_CHECKSUM ? INFLATE_NO_CHECKSUM : INFLATE_CUT;
    }
    return output;
}

struct inflate_result inflate_result(const struct inflater *inflater)
{
    return inflater->result;
}

const char *inflate_status_text(enum inflate_status status)
{
    static const char *const texts[] = {
        [INFLATE_RUNNING] = "has not ended",
        [INFLATE_DONE] = "is complete",
        [INFLATE_BAD_HEADER] = "does not start with a usable zlib header",
        [INFLATE_CORRUPT] = "is corrupt",
        [INFLATE_CUT] = "is cut short",
        [INFLATE_NO_CHECKSUM] = "ends before its Adler-32 checksum",
        [INFLATE_WRONG_CHECKSUM] = "fails its Adler-32 checksum",
        [INFLATE_TOO_LARGE] = "holds more data than expected",
    };
    return texts[status];
}
