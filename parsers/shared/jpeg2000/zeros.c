#include "parsers/shared/jpeg2000/zeros.h"

#define ZERO_SECTOR_SIZE 512
#define ZEROED_START_SIZE 8
#define CHANCE_ZEROS 3 /* that may happen to stand beside a lost sector */

bool jpeg2000_find_zero_sector(struct reader *reader)
{
    static const uint8_t zeros[ZERO_SECTOR_SIZE];
    uint64_t skip = -reader->offset % ZERO_SECTOR_SIZE;
    for (; reader_remaining(reader) >= skip + ZERO_SECTOR_SIZE; skip = ZERO_SECTOR_SIZE) {
        reader_skip(reader, skip);
        struct span sector = reader_peek(reader, ZERO_SECTOR_SIZE);
        if (sector.size && sector.data[0] == 0 && span_equals(sector, span_of(zeros, sizeof zeros))) {
            return true;
        }
    }
    return false;
}

static struct zero_run measure_run(const struct tile *tile, struct reader data, uint64_t sector)
{
    struct reader after = codestream_range(tile->stream, sector, data.end);
    struct zero_run run = {sector, sector + reader_skip_run(&after, 0), tile->index};
    struct reader before =
        codestream_range(tile->stream, sector - min_u64(sector - data.start, ZERO_SECTOR_SIZE), sector);
    struct span bytes = reader_peek(&before, ZERO_SECTOR_SIZE);
    for (size_t index = bytes.size; index > 0 && bytes.data[index - 1] == 0; index--) {
        run.start--;
    }
    return run;
}

/* `offset` is that of the packet's body. */
static bool starts_a_codeword(const struct packet_headers *headers, const struct zero_run *run,
                              uint64_t offset)
{
    for (size_t index = 0; index < headers->contribution_count; index++) {
        const struct contribution *contribution = &headers->contributions[index];
        if (contribution->kind == CONTRIBUTION_FIRST && contribution->size >= ZEROED_START_SIZE &&
            offset >= run->start && offset + ZEROED_START_SIZE <= run->end) {
            return true;
        }
        offset += contribution->size;
    }
    return false;
}

static void report_run(struct context *context, enum jpeg2000_rule rule, const struct zero_run *run)
{
    finding(context, &jpeg2000_rules[rule], run->start,
            "%s zero bytes stand at byte %s, in the coded data of tile %u", GROUPED(run->end - run->start),
            GROUPED(run->start), run->tile);
}

/* A run of one sector proves nothing by its place: those that are not aligned are never seen. */
static void tally_run(const struct packet_headers *headers, struct zero_runs *runs)
{
    const struct zero_run *run = &runs->last;
    bool is_aligned =
        -run->start % ZERO_SECTOR_SIZE <= CHANCE_ZEROS && run->end % ZERO_SECTOR_SIZE <= CHANCE_ZEROS;
    if (is_aligned && run->end - run->start >= 2 * ZERO_SECTOR_SIZE) {
        runs->first_aligned = runs->first_aligned.end ? runs->first_aligned : *run;
        return;
    }
    enum contribution_kind kind = headers->contributions[0].kind;
    if (!runs->has_unaligned && (kind == CONTRIBUTION_FIRST || kind == CONTRIBUTION_LATER)) {
        report_run(headers->tile->stream->context, JPEG2000_ZERO_RUN, run);
    }
    runs->has_unaligned |= !is_aligned;
}

bool jpeg2000_check_zeros(const struct packet_headers *headers, struct reader data, struct reader body)
{
    struct tile *tile = headers->tile;
    struct zero_runs *runs = &tile->tiling->zeros;
    for (; jpeg2000_find_zero_sector(&body); reader_skip(&body, ZERO_SECTOR_SIZE)) {
        if (body.offset >= runs->last.start && body.offset < runs->last.end) {
            continue;
        }
        if (!tile_spend(tile, headers->contribution_count)) {
            return false;
        }
        runs->last = measure_run(tile, data, body.offset);
        if (starts_a_codeword(headers, &runs->last, body.start)) {
            report_run(tile->stream->context, JPEG2000_ZEROED_DATA, &runs->last);
            return false;
        }
        tally_run(headers, runs);
    }
    return true;
}

/* Among the many runs of an image that codes to zeros, some are aligned by chance. */
void jpeg2000_report_lost_sectors(struct context *context, const struct zero_runs *runs)
{
    if (runs->first_aligned.end && !runs->has_unaligned) {
        report_run(context, JPEG2000_ZEROED_DATA, &runs->first_aligned);
    }
}
