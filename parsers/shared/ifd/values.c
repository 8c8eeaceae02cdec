#include "parsers/shared/ifd/values.h"

#include <math.h>

static const struct ifd_entry *search(const struct ifd *ifd, uint16_t tag)
{
    size_t low = 0;
    size_t high = ifd->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (ifd->entries[middle].tag < tag) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < ifd->count && ifd->entries[low].tag == tag ? &ifd->entries[low] : NULL;
}

bool ifd_has(const struct ifd *ifd, uint16_t tag)
{
    return search(ifd, tag) != NULL;
}

bool ifd_has_any(const struct ifd *ifd, const uint16_t *tags)
{
    while (*tags && !ifd_has(ifd, *tags)) {
        tags++;
    }
    return *tags != 0;
}

const struct ifd_entry *ifd_find(const struct ifd *ifd, uint16_t tag)
{
    const struct ifd_entry *entry = search(ifd, tag);
    return entry && entry->is_readable && entry->count ? entry : NULL;
}

const struct ifd_entry *ifd_find_integers(const struct ifd *ifd, uint16_t tag)
{
    const struct ifd_entry *entry = ifd_find(ifd, tag);
    return entry && ifd_type_in(entry->type, IFD_INTEGER_TYPES) ? entry : NULL;
}

uint64_t ifd_offset_of(const struct ifd *ifd, uint16_t tag)
{
    const struct ifd_entry *entry = search(ifd, tag);
    return entry ? entry->offset : ifd->offset;
}

struct reader ifd_values(const struct ifd *ifd, const struct ifd_entry *entry)
{
    bool is_readable = entry && entry->is_readable;
    return reader_slice(&ifd->file->reader, is_readable ? entry->position : 0,
                        is_readable ? entry->count * ifd_type_size(entry->type) : 0);
}

/* The `index`th run of `width` bytes. An inline value costs no read, which matters in a large file. */
static uint64_t word_at(const struct ifd *ifd, const struct ifd_entry *entry, uint64_t index, size_t width)
{
    struct source storage;
    struct reader values = entry->is_inline
                               ? reader_in_memory(&storage, span_of(entry->inline_bytes, IFD_INLINE_SIZE))
                               : ifd_values(ifd, entry);
    values.little_endian = ifd->file->reader.little_endian;
    reader_skip(&values, index * width);
    return reader_unsigned(&values, width);
}

static bool holds(const struct ifd_entry *entry, uint64_t index)
{
    return entry && entry->is_readable && index < entry->count;
}

uint64_t ifd_integer_at(const struct ifd *ifd, const struct ifd_entry *entry, uint64_t index,
                        uint64_t fallback)
{
    if (!holds(entry, index) || !ifd_type_in(entry->type, IFD_INTEGER_TYPES | IFD_TYPE_BIT(IFD_UNDEFINED))) {
        return fallback;
    }
    return word_at(ifd, entry, index, ifd_type_size(entry->type));
}

static double signed_value(uint64_t word, size_t width)
{
    uint64_t sign = (uint64_t)1 << ((8 * width - 1) % 64);
    return (double)(word & (sign - 1)) - (double)(word & sign);
}

static double rational_at(const struct ifd *ifd, const struct ifd_entry *entry, uint64_t index)
{
    uint64_t numerator = word_at(ifd, entry, 2 * index, sizeof(uint32_t));
    uint64_t denominator = word_at(ifd, entry, 2 * index + 1, sizeof(uint32_t));
    if (denominator == 0) {
        return NAN;
    }
    if (entry->type == IFD_SRATIONAL) {
        return signed_value(numerator, sizeof(uint32_t)) / signed_value(denominator, sizeof(uint32_t));
    }
    return (double)numerator / (double)denominator;
}

double ifd_real_at(const struct ifd *ifd, const struct ifd_entry *entry, uint64_t index)
{
    if (!holds(entry, index) || entry->type == IFD_ASCII) {
        return NAN;
    }
    if (entry->type == IFD_RATIONAL || entry->type == IFD_SRATIONAL) {
        return rational_at(ifd, entry, index);
    }
    size_t width = ifd_type_size(entry->type);
    uint64_t word = word_at(ifd, entry, index, width);
    if (entry->type == IFD_FLOAT) {
        uint32_t bits = (uint32_t)word;
        float value = 0;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    if (entry->type == IFD_DOUBLE) {
        double value = 0;
        memcpy(&value, &word, sizeof value);
        return value;
    }
    return ifd_type_in(entry->type, IFD_SIGNED_TYPES) ? signed_value(word, width) : (double)word;
}

uint64_t ifd_integer(const struct ifd *ifd, uint16_t tag, uint64_t fallback)
{
    return ifd_integer_at(ifd, ifd_find(ifd, tag), 0, fallback);
}

double ifd_real(const struct ifd *ifd, uint16_t tag)
{
    return ifd_real_at(ifd, ifd_find(ifd, tag), 0);
}

struct span ifd_text(const struct ifd *ifd, const struct ifd_entry *entry)
{
    if (!holds(entry, 0) || ifd_type_size(entry->type) != 1) {
        return SPAN("");
    }
    if (entry->is_inline) {
        return span_of(entry->inline_bytes, entry->count);
    }
    struct reader values = ifd_values(ifd, entry);
    return reader_peek(&values, 2 * PROPERTY_TEXT_LIMIT);
}
