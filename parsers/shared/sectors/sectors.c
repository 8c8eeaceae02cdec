#include "parsers/shared/sectors/sectors.h"

#include "parsers/shared/sectors/rules.h"

#define DISK_BLOCK_SIZE (4 * KIB)

/* So many bytes beside a lost block may be zero by chance, as in a pixel of pure red. */
#define CHANCE_ZEROS 7

static bool is_row_start(const struct reader *data, uint64_t offset, uint64_t row_size)
{
    return row_size && (offset - data->start) % row_size == 0;
}

void sectors_check(struct context *context, struct reader data, uint64_t row_size)
{
    const size_t lead = CHANCE_ZEROS + 1;
    while (reader_skip(&data, -(data.offset + lead) % DISK_BLOCK_SIZE) &&
           reader_remaining(&data) >= lead + DISK_BLOCK_SIZE) {
        bool follows_picture = reader_u64(&data) != 0;
        uint64_t start = data.offset;
        uint64_t size = reader_skip_run(&data, 0);
        uint64_t end = start + size - size % DISK_BLOCK_SIZE;
        bool is_last = data.offset == data.end;
        bool is_bar = is_row_start(&data, start, row_size) && (is_last || is_row_start(&data, end, row_size));
        if (follows_picture && end > start && (is_last || data.offset - end <= CHANCE_ZEROS) && !is_bar) {
            finding(context, &sectors_rules[SECTORS_ZEROED], start, "the %s bytes from byte %s are all zero",
                    GROUPED(size), GROUPED(start));
        }
    }
}
