/* Deflate (RFC 1951) and gzip (RFC 1952). */
#include "io/digest/crc.h"
#include "parsers/shared/decoders/codec.h"
#include "parsers/shared/decoders/gzip.h"

#define GZIP_TRAILER_SIZE 8

static void start_blocks(struct decoder *decoder)
{
    deflate_reset(&decoder->blocks);
    decoder->given = 0;
    decoder->crc = 0;
    decoder->is_in_blocks = true;
}

static struct span run_decoder(struct decoder *decoder)
{
    struct span input = span_from(flow_peek(decoder->input, decoder->given + 1), decoder->given);
    struct span rest = input;
    struct span output;
    enum deflate_step step =
        deflate_decode(&decoder->blocks, &rest, decoder->output, DECODER_OUTPUT_SIZE, &output);
    if (step == DEFLATE_CORRUPT) {
        decoder_set_corrupt(decoder);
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
        decoder_set_cut(decoder);
    }
    return output;
}

static struct span step_deflate(struct decoder *decoder)
{
    struct span output = run_decoder(decoder);
    decoder->is_over = !decoder->is_in_blocks;
    return output;
}

const struct codec deflate_codec = {"deflate", NULL, start_blocks, step_deflate, NULL};

/* Empty unless all of it is there. */
static struct span take_field(struct decoder *decoder, size_t size)
{
    struct span field = flow_take(decoder->input, size);
    if (field.size < size) {
        flaw_set(&decoder->flow.flaw, CONTAINER_CUT, "the file ends inside a gzip header or trailer");
        return SPAN("");
    }
    decoder->crc = size ? crc32_update(decoder->crc, field) : decoder->crc;
    return field;
}

static void skip_string(struct decoder *decoder)
{
    for (struct span byte; (byte = take_field(decoder, 1)).size && byte.data[0];) {
    }
}

static void read_gzip_header(struct decoder *decoder)
{
    struct flaw *flaw = &decoder->flow.flaw;
    uint64_t start = decoder->input->offset;
    decoder->crc = 0;
    struct span field = take_field(decoder, GZIP_HEADER_SIZE);
    uint8_t flags = field.size ? field.data[3] : 0;
    if (!span_starts_with(field, SPAN(GZIP_SIGNATURE)) || flags & GZIP_FLAGS_RESERVED) {
        flaw_set(flaw, CONTAINER_BAD_HEADER, "there is no sound gzip header at byte %s", GROUPED(start));
        return;
    }
    if (flags & GZIP_FLAG_EXTRA && (field = take_field(decoder, sizeof(uint16_t))).size) {
        take_field(decoder, load_le16(field.data));
    }
    if (flags & GZIP_FLAG_NAME) {
        skip_string(decoder);
    }
    if (flags & GZIP_FLAG_COMMENT) {
        skip_string(decoder);
    }
    uint16_t crc = (uint16_t)decoder->crc;
    if (flags & GZIP_FLAG_HEADER_CRC && (field = take_field(decoder, sizeof crc)).size &&
        load_le16(field.data) != crc) {
        flaw_set(flaw, CONTAINER_BAD_HEADER, "the gzip header at byte %s fails its CRC", GROUPED(start));
    }
    start_blocks(decoder);
}

static void read_gzip_trailer(struct decoder *decoder)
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
    }
}

static struct span step_gzip(struct decoder *decoder)
{
    if (!decoder->is_in_blocks) {
        read_gzip_trailer(decoder);
        decoder->is_over = true;
        return SPAN("");
    }
    struct span output = run_decoder(decoder);
    decoder->crc = crc32_update(decoder->crc, output);
    return output;
}

const struct codec gzip_codec = {"gzip", GZIP_SIGNATURE, read_gzip_header, step_gzip, NULL};
