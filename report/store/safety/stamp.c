#include "report/store/safety/stamp.h"

#include <xxhash.h>

#define HEADER_CHANGE_COUNTER 24
#define HEADER_SCHEMA_COOKIE 40
#define HEADER_COUNTER_COPY 92 /* followed by the version of SQLite */

/* The parts of a stamp. */
#define STAMP_COUNTER 0
#define STAMP_COUNTER_INVERTED 4
#define STAMP_CHECKSUM 8
#define STAMP_BALANCE 16

struct frame_checksum {
    uint32_t first;
    uint32_t second;
};

static uint32_t load_word(const uint8_t *bytes, bool is_big_endian)
{
    return is_big_endian ? load_be32(bytes) : load_le32(bytes);
}

static void store_word(uint8_t *bytes, uint32_t word, bool is_big_endian)
{
    for (int index = 0; index < 4; index++) {
        bytes[is_big_endian ? 3 - index : index] = (uint8_t)(word >> (8 * index));
    }
}

/* Leaves out the fields of the header that `.backup` and a change of journal mode rewrite. No answer depends
 * on them. */
static uint64_t checksum_of(struct span page, uint32_t number)
{
    size_t size = page.size - STAMP_SIZE + STAMP_CHECKSUM;
    if (number != 1) {
        return XXH3_64bits(page.data, size) + number;
    }
    uint8_t header[HEADER_COUNTER_COPY];
    memcpy(header, page.data, sizeof header);
    header[HEADER_WRITE_VERSION] = 0;
    header[HEADER_READ_VERSION] = 0;
    memset(header + HEADER_CHANGE_COUNTER, 0, sizeof(uint32_t));
    memset(header + HEADER_SCHEMA_COOKIE, 0, sizeof(uint32_t));
    return XXH3_64bits(page.data + HEADER_SIZE, size - HEADER_SIZE) + XXH3_64bits(header, sizeof header);
}

void stamp_page(uint8_t *page, size_t size, uint32_t number)
{
    uint8_t *stamp = page + size - STAMP_SIZE;
    uint32_t counter = number == 1 ? load_be32(page + HEADER_CHANGE_COUNTER) : 0;
    store_word(stamp + STAMP_COUNTER, counter, true);
    store_word(stamp + STAMP_COUNTER_INVERTED, ~counter, true);
    uint64_t checksum = checksum_of(span_of(page, size), number);
    store_word(stamp + STAMP_CHECKSUM, (uint32_t)(checksum >> 32), true);
    store_word(stamp + STAMP_CHECKSUM + 4, (uint32_t)checksum, true);
}

/* SQLite's "Database File Format", 4.2. The sum is linear, so what comes before the bytes may be left out of
 * a comparison. */
static struct frame_checksum frame_checksum_of(struct span bytes, bool is_big_endian)
{
    struct frame_checksum sum = {0};
    for (size_t offset = 0; offset < bytes.size; offset += 8) {
        sum.first += load_word(bytes.data + offset, is_big_endian) + sum.second;
        sum.second += load_word(bytes.data + offset + 4, is_big_endian) + sum.first;
    }
    return sum;
}

void stamp_frame(uint8_t *page, size_t size, uint32_t number, bool is_log_big_endian)
{
    uint8_t *stamp = page + size - STAMP_SIZE;
    struct frame_checksum wanted = frame_checksum_of(span_of(stamp, STAMP_SIZE), is_log_big_endian);
    stamp_page(page, size, number);
    struct frame_checksum reached = frame_checksum_of(span_of(stamp, STAMP_BALANCE), is_log_big_endian);
    store_word(stamp + STAMP_BALANCE, wanted.first - reached.first - reached.second, is_log_big_endian);
    store_word(stamp + STAMP_BALANCE + 4, wanted.second - reached.second - wanted.first, is_log_big_endian);
}

bool stamp_matches(struct span page, uint32_t number)
{
    return load_be64(page.data + page.size - STAMP_SIZE + STAMP_CHECKSUM) == checksum_of(page, number);
}

static bool ends_in_zeros(struct span page, size_t count)
{
    static const uint8_t zeros[SMALLEST_PAGE];
    return memcmp(page.data + page.size - count, zeros, count) == 0;
}

bool stamp_shows_other_writer(struct span first_page)
{
    /* VACUUM builds every page anew, with nothing in its reserved bytes. */
    if (ends_in_zeros(first_page, STAMP_SIZE)) {
        return !ends_in_zeros(first_page, SMALLEST_PAGE);
    }
    /* Any other commit that writes the page leaves the stamp, and counts up in two places of the header. */
    const uint8_t *stamp = first_page.data + first_page.size - STAMP_SIZE;
    uint32_t stamped = load_be32(stamp + STAMP_COUNTER);
    uint32_t counter = load_be32(first_page.data + HEADER_CHANGE_COUNTER);
    return stamped == ~load_be32(stamp + STAMP_COUNTER_INVERTED) && counter != stamped &&
           counter == load_be32(first_page.data + HEADER_COUNTER_COPY);
}
