#include "parsers/shared/decoders/decoder.h"
#include "tests/parsers/shared/container/builders.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* Gives pieces of random sizes, each freed when the next is made. */
struct choppy_flow {
    struct flow flow;
    struct span rest;
    size_t largest;
    uint64_t seed;
    uint8_t *piece;
};

static struct span produce_choppy(struct flow *flow)
{
    struct choppy_flow *choppy = (struct choppy_flow *)flow;
    struct span next = span_first(choppy->rest, 1 + random_next(&choppy->seed) % choppy->largest);
    choppy->rest = span_from(choppy->rest, next.size);
    free(choppy->piece);
    choppy->piece = memcpy(must_allocate(next.size), next.data, next.size);
    return span_of(choppy->piece, next.size);
}

static struct choppy_flow choppy_of(const struct bytes *content, size_t largest)
{
    return (struct choppy_flow){{.produce = produce_choppy}, bytes_span(content), largest, largest, NULL};
}

static void choppy_free(struct choppy_flow *choppy)
{
    flow_free(&choppy->flow);
    free(choppy->piece);
}

static struct bytes *all_of(struct flow *flow)
{
    struct bytes *all = bytes_new();
    for (struct span bytes; (bytes = flow_next(flow, UINT64_MAX)).size;) {
        put_span(all, bytes);
    }
    return all;
}

static const size_t piece_sizes[] = {1, 3, 9, 700, 5000};

Test(flow, any_peek_gives_the_bytes_at_the_offset)
{
    struct bytes *content = bytes_new();
    put_random(content, 40000, 3);
    for (size_t index = 0; index < COUNT_OF(piece_sizes); index++) {
        struct choppy_flow choppy = choppy_of(content, piece_sizes[index]);
        for (uint64_t seed = index; choppy.flow.offset < bytes_size(content);) {
            struct span rest = span_from(bytes_span(content), choppy.flow.offset);
            size_t least = 1 + random_next(&seed) % 900;
            struct span lent = flow_peek(&choppy.flow, least);
            cr_assert(lent.size >= min_u64(least, rest.size) && span_starts_with(rest, lent));
            flow_consume(&choppy.flow, random_next(&seed) % (lent.size + 1));
        }
        cr_expect_eq(flow_peek(&choppy.flow, 1).size, 0);
        choppy_free(&choppy);
    }
}

static struct bytes *sample(void)
{
    struct bytes *content = bytes_new();
    put_random(content, 500, 4);
    put_repeated(content, 'a', 300000);
    return content;
}

Test(flow, deflate_leaves_its_input_at_the_byte_after_the_stream)
{
    struct bytes *packed = deflated_raw(sample());
    put_string(packed, "and what comes after");
    struct context *context = context_create(&(struct examine_options){0});
    for (size_t index = 0; index < COUNT_OF(piece_sizes); index++) {
        struct choppy_flow choppy = choppy_of(packed, piece_sizes[index]);
        struct flow *flow = decoder_open(context, &choppy.flow, (struct decoding){.method = METHOD_DEFLATE});
        cr_expect(span_equals(bytes_span(all_of(flow)), bytes_span(sample())));
        cr_expect_null(flow->flaw.rule);
        cr_expect(span_equals(bytes_span(all_of(&choppy.flow)), SPAN("and what comes after")));
        decoder_close(flow);
        choppy_free(&choppy);
    }
    context_destroy(context);
}

static bool is_sound_gzip(const struct bytes *packed, size_t largest, uint64_t size)
{
    struct context *context = context_create(&(struct examine_options){0});
    struct choppy_flow choppy = choppy_of(packed, largest);
    struct flow *flow = decoder_open(context, &choppy.flow, (struct decoding){.method = METHOD_GZIP});
    uint64_t drained = flow_drain(flow);
    bool is_sound = !flow->flaw.rule;
    cr_expect(!is_sound || (drained == size && flow->verified == size));
    decoder_close(flow);
    choppy_free(&choppy);
    context_destroy(context);
    return is_sound;
}

Test(flow, gzip_with_every_header_field_fails_on_any_cut_and_any_changed_byte)
{
    gz_header header = {.extra = (Bytef *)"xy\0\0",
                        .extra_len = 4,
                        .name = (Bytef *)"name",
                        .comment = (Bytef *)"comment",
                        .hcrc = 1};
    struct bytes *packed = gzip_of(bytes_of(SPAN("first")), &header);
    size_t first_size = bytes_size(packed);
    put_bytes(packed, gzip_of(bytes_of(SPAN("second")), &header));
    for (size_t index = 0; index < COUNT_OF(piece_sizes); index++) {
        cr_expect(is_sound_gzip(packed, piece_sizes[index], strlen("firstsecond")));
    }
    for (size_t offset = 0; offset < bytes_size(packed); offset++) {
        cr_expect_eq(is_sound_gzip(bytes_cut(packed, offset), 9, strlen("first")), offset == first_size);
        struct bytes *changed = bytes_of(bytes_span(packed));
        changed->buffer.data[offset] ^= 1;
        cr_expect(!is_sound_gzip(changed, 9, 0), "byte %zu", offset);
    }
}
