#include "tests/parsers/shared/riff/huge.h"

#include "parsers/identify/examine.h"

#define MOST_BYTES_READ MIB

struct huge_source {
    struct source source;
    struct span head;
    struct span tail;
    struct buffer window;
    uint64_t bytes_read;
};

static bool refill(struct source *source, uint64_t offset, size_t size)
{
    struct huge_source *huge = (struct huge_source *)source;
    huge->bytes_read += size;
    cr_assert_leq(huge->bytes_read, MOST_BYTES_READ);
    huge->window.size = 0;
    uint64_t tail_start = source->size - huge->tail.size;
    for (uint64_t place = offset; place < offset + size; place++) {
        uint8_t in_tail = place >= tail_start ? huge->tail.data[place - tail_start] : 0;
        buffer_add_byte(&huge->window, place < huge->head.size ? huge->head.data[place] : in_tail);
    }
    source->window = huge->window.data;
    source->window_offset = offset;
    source->window_size = size;
    return true;
}

const struct context *riff_check_huge(const struct bytes *head, uint64_t zeros, const struct bytes *tail,
                                      const char *name)
{
    static const struct examine_options options;
    static struct context *context;
    context = context ? context : context_create(&options);
    struct huge_source huge = {
        .source = {.size = bytes_size(head) + zeros + bytes_size(tail), .refill = refill},
        .head = bytes_span(head),
        .tail = bytes_span(tail),
    };
    examine(context, &huge.source, span_of_string(name));
    buffer_free(&huge.window);
    return context;
}
