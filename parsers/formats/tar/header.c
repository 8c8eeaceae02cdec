#include "parsers/formats/tar/header.h"

#define TAR_CHECKSUM_OFFSET 148
#define TAR_CHECKSUM_SIZE 8
#define TAR_MAGIC_OFFSET 257

bool tar_is_header(struct span block)
{
    if (block.size < TAR_BLOCK_SIZE || !memchr(block.data, '\0', TAR_BLOCK_SIZE)) {
        return false;
    }
    int stored = 0;
    for (size_t index = TAR_CHECKSUM_OFFSET; index < TAR_CHECKSUM_OFFSET + TAR_CHECKSUM_SIZE; index++) {
        uint8_t byte = block.data[index];
        if (byte >= '0' && byte <= '7') {
            stored = stored * 8 + (byte - '0');
        } else if (byte != ' ' && byte != '\0') {
            return false;
        }
    }
    /* Some old writers summed signed bytes. */
    int sum = 0;
    int signed_sum = 0;
    for (size_t index = 0; index < TAR_BLOCK_SIZE && stored; index++) {
        uint8_t byte = index - TAR_CHECKSUM_OFFSET < TAR_CHECKSUM_SIZE ? ' ' : block.data[index];
        sum += byte;
        signed_sum += (int8_t)byte;
    }
    return stored && (stored == sum || stored == signed_sum);
}

bool tar_has_magic(struct span block)
{
    struct span magic = span_from(block, TAR_MAGIC_OFFSET);
    return span_starts_with(magic, SPAN("ustar\00000")) || span_starts_with(magic, SPAN("ustar  \0"));
}

bool tar_is_zeros(struct span block)
{
    return block.size && block.data[0] == 0 && memcmp(block.data, block.data + 1, block.size - 1) == 0;
}
