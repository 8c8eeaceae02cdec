#include "parsers/shared/inflate/deflate.h"

void deflate_reset(struct deflate_decoder *decoder)
{
    isal_inflate_init(&decoder->library);
}

enum deflate_step deflate_decode(struct deflate_decoder *decoder, struct span *input, uint8_t *room,
                                 size_t room_size, struct span *output)
{
    struct inflate_state *library = &decoder->library;
    uint32_t offered = (uint32_t)min_u64(input->size, UINT32_MAX);
    library->next_in = (uint8_t *)input->data;
    library->avail_in = offered;
    library->next_out = room;
    library->avail_out = (uint32_t)room_size;
    if (isal_inflate(library) != ISAL_DECOMP_OK) {
        *output = SPAN("");
        return DEFLATE_CORRUPT;
    }
    *input = span_from(*input, offered - library->avail_in);
    *output = span_of(room, room_size - library->avail_out);
    return library->block_state == ISAL_BLOCK_FINISH ? DEFLATE_ENDED : DEFLATE_GOES_ON;
}

struct span deflate_read_ahead(const struct deflate_decoder *decoder, uint8_t storage[DEFLATE_READ_AHEAD])
{
    const struct inflate_state *library = &decoder->library;
    size_t count = 0;
    for (int32_t shift = library->read_in_length % 8; shift < library->read_in_length; shift += 8) {
        storage[count++] = (uint8_t)(library->read_in >> shift);
    }
    return span_of(storage, count);
}
