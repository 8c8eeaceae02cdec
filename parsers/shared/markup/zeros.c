#include "parsers/shared/markup/zeros.h"

void zeroed_sectors_add(struct zeroed_sectors *runs, struct span bytes, uint64_t offset)
{
    for (size_t index = span_find(bytes, SPAN("\0")); index < bytes.size; index++) {
        if (bytes.data[index] != 0) {
            continue;
        }
        if (runs->end != offset + index) {
            runs->start = offset + index;
        }
        runs->end = offset + index + 1;
        if (runs->end - runs->start == SHORTEST_SECTOR && runs->count++ == 0) {
            runs->first = runs->start;
        }
    }
}

void zeroed_sectors_report(const struct zeroed_sectors *runs, struct context *context,
                           const struct rule *rule)
{
    if (runs->count) {
        finding(context, rule, runs->first,
                "%d zero bytes or more stand at byte %s, where text was expected (such runs in all: %s)",
                SHORTEST_SECTOR, GROUPED(runs->first), GROUPED(runs->count));
    }
}
