#include "parsers/shared/container/deflate_flow.h"

#include "io/digest/crc.h"
#include "parsers/shared/inflate/deflate.h"

#include <stdlib.h>

#define OUTPUT_SIZE (128 * KIB)

#define GZIP_HEADER_SIZE 10
#define GZIP_TRAILER_SIZE 8

enum gzip_flag {
    FLAG_HEADER_CRC = 0x02,
    FLAG_EXTRA = 0x04,
    FLAG_NAME = 0x08,
    FLAG_COMMENT = 0x10,
    FLAGS_RESERVED = 0xE0,
};

struct deflate_flow {
    struct flow flow;
    struct flow *input;
    size_t given; /* of the input's next bytes, those that the decoder has had */
    bool is_in_blocks;
    uint32_t crc; /* of a part's header, and then of its content */
    uint64_t produced;
    struct deflate_decoder blocks;
    uint8_t output[OUTPUT_SIZE];
};

struct deflate_flow *deflate_flow_create(void)
{
    struct deflate_flow *decoder = must_reallocate(NULL, sizeof *decoder);
    decoder->flow = (struct flow){0};
    return decoder;
}

void deflate_flow_destroy(struct deflate_flow *decoder)
{
    if (decoder) {
        flow_free(&decoder->flow);
        free(decoder);
    }
}

static void start_blocks(struct deflate_flow *decoder)
{
    deflate_reset(&decoder->blocks);
    decoder->given = 0;
    decoder->crc = 0;
    decoder->is_in_blocks = true;
}

static struct span run_decoder(struct deflate_flow *decoder)
{
    struct span input = span_from(flow_peek(decoder->input, decoder->given + 1), decoder->given);
    struct span rest = input;
    struct span output;
    enum deflate_step step = deflate_decode(&decoder->blocks, &rest, decoder->output, OUTPUT_SIZE, &output);
    if (step == DEFLATE_CORRUPT) {
        flaw_set(&decoder->flow.flaw, CONTAINER_CORRUPT, "the deflate data cannot be decoded");
        return SPAN("");
    }
    decoder->is_in_blocks = step == DEFLATE_GOES_ON;
    uint8_t storage[DEFLATE_READ_AHEAD];
    size_t ahead =
        decoder->is_in_blocks ? DEFLATE_READ_AHEAD : deflate_read_ahead(&decoder->blocks, storage).size;
    size_t used = decoder->given + input.size - rest.size;
    decoder->given = min_u64(used, ahead);
    flow_consume(decoder->input, used - decoder->given);
    if (decoder->is_in_blocks && input.size == 0 && output.size == 0) {
        flaw_set(&decoder->flow.flaw, CONTAINER_CUT, "the deflate data ends before its last block does");
    }
    decoder->produced += output.size;
    return output;
}

static struct span produce_deflate(struct flow *flow)
{
    struct deflate_flow *decoder = (struct deflate_flow *)flow;
    struct span output = SPAN("");
    while (output.size == 0 && decoder->is_in_blocks && !flow->flaw.rule) {
        output = run_decoder(decoder);
    }
    return output;
}

/* Empty unless all of it is there. */
static struct span take_field(struct deflate_flow *decoder, size_t size)
{
    struct span field = flow_take(decoder->input, size);
    if (field.size < size) {
        flaw_set(&decoder->flow.flaw, CONTAINER_CUT, "the file ends inside a gzip header or trailer");
        return SPAN("");
    }
    decoder->crc = size ? crc32_update(decoder->crc, field) : decoder->crc;
    return field;
}

static void skip_string(struct deflate_flow *decoder)
{
    for (struct span byte; (byte = take_field(decoder, 1)).size && byte.data[0];) {
    }
}

static void read_gzip_header(struct deflate_flow *decoder)
{
    struct flaw *flaw = &decoder->flow.flaw;
    uint64_t start = decoder->input->offset;
    decoder->crc = 0;
    struct span field = take_field(decoder, GZIP_HEADER_SIZE);
    uint8_t flags = field.size ? field.data[3] : 0;
    if (!span_starts_with(field, SPAN(GZIP_SIGNATURE)) || flags & FLAGS_RESERVED) {
        flaw_set(flaw, CONTAINER_BAD_HEADER, "there is no sound gzip header at byte %s", GROUPED(start));
        return;
    }
    if (flags & FLAG_EXTRA && (field = take_field(decoder, sizeof(uint16_t))).size) {
        take_field(decoder, load_le16(field.data));
    }
    if (flags & FLAG_NAME) {
        skip_string(decoder);
    }
    if (flags & FLAG_COMMENT) {
        skip_string(decoder);
    }
    uint16_t crc = (uint16_t)decoder->crc;
    if (flags & FLAG_HEADER_CRC && (field = take_field(decoder, sizeof crc)).size &&
        load_le16(field.data) != crc) {
        flaw_set(flaw, CONTAINER_BAD_HEADER, "the gzip header at byte %s fails its CRC", GROUPED(start));
    }
    start_blocks(decoder);
}

static void read_gzip_trailer(struct deflate_flow *decoder)
{
    struct flow *flow = &decoder->flow;
    uint32_t crc = decoder->crc;
    uint32_t size = (uint32_t)(decoder->produced - flow->verified);
    struct span trailer = take_field(decoder, GZIP_TRAILER_SIZE);
    if (trailer.size == 0) {
        return;
    }
    if (load_le32(trailer.data) != crc) {
        flaw_set(&flow->flaw, CONTAINER_CHECKSUM,
                 "the gzip data that ends at byte %s has the CRC %08x, but its trailer gives %08x",
                 GROUPED(decoder->input->offset), crc, load_le32(trailer.data));
    } else if (load_le32(trailer.data + sizeof crc) != size) {
        flaw_set(&flow->flaw, CONTAINER_CORRUPT,
                 "the gzip data that ends at byte %s has %s bytes, but its trailer gives %s",
                 GROUPED(decoder->input->offset), GROUPED(size),
                 GROUPED(load_le32(trailer.data + sizeof crc)));
    } else {
        flow->verified = decoder->produced;
    }
}

static struct span produce_gzip(struct flow *flow)
{
    struct deflate_flow *decoder = (struct deflate_flow *)flow;
    for (;;) {
        struct span output = produce_deflate(flow);
        if (output.size) {
            decoder->crc = crc32_update(decoder->crc, output);
            return output;
        }
        if (!flow->flaw.rule) {
            read_gzip_trailer(decoder);
        }
        if (flow->flaw.rule) {
            return SPAN("");
        }
        struct span next = flow_peek(decoder->input, 1);
        if (next.size == 0 || next.data[0] != (uint8_t)GZIP_SIGNATURE[0]) {
            flow_expect_end(decoder->input, "gzip", &flow->flaw);
            return SPAN("");
        }
        read_gzip_header(decoder);
    }
}

struct flow *deflate_begin(struct deflate_flow *decoder, struct flow *input)
{
    decoder->flow = (struct flow){.produce = produce_deflate, .joined = decoder->flow.joined};
    decoder->input = input;
    decoder->produced = 0;
    start_blocks(decoder);
    return &decoder->flow;
}

struct flow *gzip_begin(struct deflate_flow *decoder, struct flow *input)
{
    deflate_begin(decoder, input)->produce = produce_gzip;
    read_gzip_header(decoder);
    return &decoder->flow;
}
