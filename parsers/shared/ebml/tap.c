#include "parsers/shared/ebml/tap.h"

#include "io/digest/crc.h"

#include <zlib.h>

void ebml_tap_forget_window(struct ebml_tap *tap)
{
    tap->source.window_size = 0;
}

static void advance(struct ebml_tap *tap, uint64_t end)
{
    while (tap->open && tap->position < end) {
        struct span bytes = span_first(source_fetch(tap->inner, tap->position, 1), end - tap->position);
        ebml_tap_forget_window(tap);
        if (bytes.size == 0) {
            return;
        }
        tap->crc = crc32_update(tap->crc, bytes);
        tap->position += bytes.size;
    }
}

static bool refill(struct source *source, uint64_t offset, size_t size)
{
    struct ebml_tap *tap = (struct ebml_tap *)source;
    advance(tap, offset);
    struct span bytes = source_fetch(tap->inner, offset, size);
    source->window = bytes.data;
    source->window_offset = offset;
    source->window_size = bytes.size;
    source->error = tap->inner->error;
    return bytes.size > 0;
}

void ebml_tap_init(struct ebml_tap *tap, struct source *inner)
{
    *tap = (struct ebml_tap){.source = {.size = inner->size, .refill = refill}, .inner = inner};
}

struct ebml_checksum ebml_tap_begin(struct ebml_tap *tap, uint64_t start)
{
    advance(tap, start);
    if (tap->open++ == 0) {
        tap->position = start;
        tap->crc = 0;
    }
    return (struct ebml_checksum){start, tap->crc};
}

uint32_t ebml_tap_end(struct ebml_tap *tap, struct ebml_checksum checksum, uint64_t end)
{
    advance(tap, end);
    tap->open--;
    /* The CRC is linear: take out what the bytes before the start have left in the running value. */
    return tap->crc ^
           (checksum.before ? (uint32_t)crc32_combine(checksum.before, 0, (z_off_t)(end - checksum.start))
                            : 0);
}
