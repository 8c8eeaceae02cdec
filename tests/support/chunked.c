#include "tests/support/chunked.h"

#include "parsers/identify/examine.h"
#include "report/record/json.h"

#include <stdlib.h>

/* Serves each fetch from a block of its own, so that ASan catches a span that is used after the next one. */
struct tiny_source {
    struct source source;
    struct span content;
    size_t chunk;
    uint8_t *block;
};

static bool refill_tiny(struct source *source, uint64_t offset, size_t size)
{
    struct tiny_source *tiny = (struct tiny_source *)source;
    if (size == 0 || offset > tiny->content.size || size > tiny->content.size - offset) {
        abort();
    }
    struct span window = span_first(span_from(tiny->content, offset), max_u64(size, tiny->chunk));
    uint8_t *block = must_reallocate(NULL, window.size);
    memcpy(block, window.data, window.size);
    if (tiny->block) {
        explicit_bzero(tiny->block, source->window_size);
    }
    free(tiny->block);
    tiny->block = block;
    source->window = block;
    source->window_offset = offset;
    source->window_size = window.size;
    return true;
}

void examine_in_chunks(struct context *context, struct span content, const char *name, size_t chunk)
{
    struct tiny_source tiny = {{.size = content.size, .refill = refill_tiny}, content, chunk, NULL};
    if (content.size && chunk >= content.size) {
        refill_tiny(&tiny.source, 0, content.size);
    }
    examine(context, &tiny.source, span_of_string(name));
    free(tiny.block);
}

void describe_outcome(const struct context *outcome, struct buffer *json)
{
    struct record record = {0};
    struct buffer storage = {0};
    record_take_outcome(&record, outcome, &storage);
    json_add_record(json, &record);
    buffer_free(&storage);
}
