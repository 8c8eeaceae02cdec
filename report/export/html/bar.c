#include "report/export/html/bar.h"

/* So that one damaged file among a million still shows. */
#define LEAST_WIDTH 150

const enum status statuses_worst_first[STATUS_COUNT] = {STATUS_MALFORMED,   STATUS_INVALID,   STATUS_ERROR,
                                                        STATUS_WELL_FORMED, STATUS_UNCHECKED, STATUS_VALID};

unsigned status_gravity(enum status status)
{
    unsigned place = 0;
    while (place + 1 < STATUS_COUNT && statuses_worst_first[place] != status) {
        place++;
    }
    return STATUS_COUNT - place;
}

struct span bar_draw(struct page *page, struct buffer *bar, const struct tally *tally, uint64_t scale)
{
    uint64_t widths[STATUS_COUNT];
    uint64_t sum = 0;
    enum status widest = 0;
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        uint64_t width = min_u64(tally->files[status] * WHOLE_WIDTH / max_u64(scale, 1), WHOLE_WIDTH);
        widths[status] = tally->files[status] ? max_u64(width, LEAST_WIDTH) : 0;
        sum += widths[status];
        widest = widths[status] > widths[widest] ? status : widest;
    }
    widths[widest] -= sum > WHOLE_WIDTH ? min_u64(sum - WHOLE_WIDTH, widths[widest]) : 0;
    bar->size = 0;
    FILL(page, bar, "bar");
    uint64_t start = 0;
    for (size_t place = 0; place < STATUS_COUNT; place++) {
        enum status status = statuses_worst_first[place];
        if (widths[status]) {
            FILL(page, bar, "bar-piece", STRING("status", status_name(status)), NUMBER("start", start),
                 NUMBER("width", widths[status]));
            start += widths[status];
        }
    }
    FILL(page, bar, "bar-end");
    return buffer_span(bar);
}
