#include "parsers/formats/gif/lzw.h"

#include "parsers/formats/gif/stream.h"

#define WIDTH_LIMIT 12
#define CODE_LIMIT (1U << WIDTH_LIMIT)

struct gif_decoder {
    struct lzw_image image;
    struct lzw_outcome outcome;
    uint32_t bits;
    unsigned bit_count;
    unsigned width;
    unsigned next_code;
    unsigned previous_length; /* 0 after a clear code */
};

static void clear(struct gif_decoder *decoder)
{
    decoder->width = decoder->image.code_size + 1;
    decoder->next_code = (1U << decoder->image.code_size) + 2;
    decoder->previous_length = 0;
}

/* Returns whether to go on. */
static inline bool take_code(struct gif_decoder *decoder, uint16_t lengths[CODE_LIMIT], unsigned code)
{
    struct lzw_outcome *outcome = &decoder->outcome;
    unsigned clear_code = 1U << decoder->image.code_size;
    if (code - clear_code < 2) {
        clear(decoder);
        outcome->ending = code == clear_code ? LZW_OUT_OF_DATA : LZW_END_CODE;
        return code == clear_code;
    }
    /* A full table stays as it is until the encoder clears it. */
    if (decoder->previous_length && decoder->next_code < CODE_LIMIT) {
        lengths[decoder->next_code++] = (uint16_t)(decoder->previous_length + 1);
        decoder->width += decoder->next_code == 1U << decoder->width && decoder->width < WIDTH_LIMIT;
    }
    if (code >= decoder->next_code || lengths[code] > decoder->image.pixel_count - outcome->pixels) {
        outcome->ending = code >= decoder->next_code ? LZW_UNDEFINED_CODE : LZW_SURPLUS;
        outcome->last_code = code;
        return false;
    }
    /* Every index enters a string as a single code first. */
    if (code - decoder->image.color_count < clear_code - decoder->image.color_count &&
        code != decoder->image.transparent_index) {
        outcome->stray_index = code;
    }
    decoder->previous_length = lengths[code];
    outcome->pixels += lengths[code];
    return true;
}

/* Returns how many bytes it used, which is all of them unless the decoding ends. */
static inline size_t take_bytes(struct gif_decoder *decoder, uint16_t lengths[CODE_LIMIT], struct span bytes)
{
    for (size_t index = 0;;) {
        if (decoder->bit_count < 2 * 8 && index + 2 <= bytes.size) {
            decoder->bits |= (uint32_t)load_le16(bytes.data + index) << decoder->bit_count;
            decoder->bit_count += 2 * 8;
            index += 2;
        } else if (decoder->bit_count < decoder->width) {
            if (index == bytes.size) {
                return index;
            }
            decoder->bits |= (uint32_t)bytes.data[index++] << decoder->bit_count;
            decoder->bit_count += 8;
            continue;
        }
        unsigned code = decoder->bits & ((1U << decoder->width) - 1);
        decoder->bits >>= decoder->width;
        decoder->bit_count -= decoder->width;
        if (!take_code(decoder, lengths, code)) {
            return index;
        }
    }
}

struct lzw_outcome gif_follow_lzw(struct reader *file, struct lzw_image image)
{
    uint16_t lengths[CODE_LIMIT];
    for (unsigned index = 0; index < 1U << image.code_size; index++) {
        lengths[index] = 1;
    }
    image.color_count =
        (unsigned)min_u64(image.color_count ? image.color_count : CODE_LIMIT, 1U << image.code_size);
    struct gif_decoder decoder = {.image = image, .outcome.offset = file->offset};
    clear(&decoder);
    for (struct span bytes; (bytes = gif_next_sub_block(file)).size;) {
        size_t used = 0;
        if (decoder.outcome.ending == LZW_OUT_OF_DATA) {
            used = take_bytes(&decoder, lengths, bytes);
            decoder.outcome.offset = file->offset - (bytes.size - used) - decoder.bit_count / 8;
        }
        decoder.outcome.unread_bytes += bytes.size - used;
    }
    decoder.outcome.unread_bytes += decoder.bit_count / 8;
    return decoder.outcome;
}
