#include "parsers/shared/inflate/inflate.h"
#include "tests/support/outcome.h"

#include <zlib.h>

struct inflated {
    struct inflate_result result;
    struct bytes *output;
};

static struct bytes *deflated(const struct bytes *plain, int level)
{
    uLongf size = compressBound(bytes_size(plain));
    struct bytes *packed = bytes_new();
    uint8_t *room = buffer_extend(&packed->buffer, size);
    cr_assert_eq(compress2(room, &size, bytes_span(plain).data, bytes_size(plain), level), Z_OK);
    packed->buffer.size = size;
    return packed;
}

static struct bytes *runs_and_noise(size_t size, uint64_t seed)
{
    struct bytes *plain = bytes_new();
    while (bytes_size(plain) < size) {
        put_repeated(plain, (uint8_t)random_next(&seed), random_next(&seed) % 40);
        put_random(plain, random_next(&seed) % 20, seed);
    }
    return bytes_cut(plain, size);
}

static struct inflated inflate_in_pieces(const struct bytes *packed, size_t piece, uint64_t limit)
{
    struct examine_options options = {0};
    struct context *context = context_create(&options);
    struct inflater *inflater = inflate_create(context, limit);
    struct bytes *plain = bytes_new();
    for (size_t offset = 0; offset < bytes_size(packed); offset += piece) {
        struct span input = span_first(span_from(bytes_span(packed), offset), piece);
        for (struct span output; (output = inflate_next(inflater, &input)).size;) {
            put_span(plain, output);
        }
    }
    for (struct span output; (output = inflate_flush(inflater)).size;) {
        put_span(plain, output);
    }
    struct inflated inflated = {inflate_result(inflater), plain};
    context_destroy(context);
    return inflated;
}

/* Whole and in small pieces, which must agree. */
static struct inflated inflate_all(const struct bytes *packed, uint64_t limit)
{
    struct inflated whole = inflate_in_pieces(packed, GIB, limit);
    struct inflated pieces = inflate_in_pieces(packed, 7, limit);
    cr_assert(whole.result.status == pieces.result.status &&
              whole.result.trailing == pieces.result.trailing &&
              whole.result.produced == bytes_size(whole.output) &&
              span_equals(bytes_span(whole.output), bytes_span(pieces.output)));
    return whole;
}

static void expect_round_trip(size_t size, int level, size_t trailing)
{
    struct bytes *plain = runs_and_noise(size, size);
    struct bytes *packed = deflated(plain, level);
    put_repeated(packed, 0xAA, trailing);
    struct inflated got = inflate_all(packed, size);
    cr_assert(got.result.status == INFLATE_DONE && got.result.trailing == trailing &&
                  span_equals(bytes_span(got.output), bytes_span(plain)),
              "size %zu, level %d: %s", size, level, inflate_status_text(got.result.status));
}

Test(inflate, gives_back_what_zlib_packed_and_counts_trailing_bytes)
{
    for (size_t size = 0; size < 300000; size += 1 + size / 2) {
        expect_round_trip(size, 0, size % 11);
        expect_round_trip(size, 6, size % 13);
    }
    expect_round_trip(100, 6, 50000);
    expect_round_trip(128 * KIB, 6, 0);
}

Test(inflate, checksum_may_straddle_an_input_block)
{
    for (size_t size = 16 * KIB - 20; size < 16 * KIB; size++) {
        expect_round_trip(size, 0, size % 3);
    }
}

Test(inflate, every_cut_is_told_apart_from_corruption)
{
    struct bytes *packed = deflated(runs_and_noise(900, 1), 6);
    for (size_t size = 0; size < bytes_size(packed); size++) {
        cr_assert_eq(inflate_all(bytes_cut(packed, size), GIB).result.status,
                     size + 4 < bytes_size(packed) ? INFLATE_CUT : INFLATE_NO_CHECKSUM, "at %zu", size);
    }
}

Test(inflate, faults_are_told_apart)
{
    static const struct {
        struct span stream;
        enum inflate_status status;
    } cases[] = {
        {{(const uint8_t *)"\x78\x9C\x03\0\0\0\0\1", 8}, INFLATE_DONE},
        {{(const uint8_t *)"\x78\x9C\x03\0\0\0\0\2", 8}, INFLATE_WRONG_CHECKSUM},
        {{(const uint8_t *)"\x78\x9D\x03\0\0\0\0\1", 8}, INFLATE_BAD_HEADER},
        {{(const uint8_t *)"\x78\xBB\x03\0\0\0\0\1", 8}, INFLATE_BAD_HEADER},
        {{(const uint8_t *)"\x78\x9C\x07\0\0\0\0\1", 8}, INFLATE_CORRUPT},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        cr_assert_eq(inflate_all(bytes_of(cases[index].stream), GIB).result.status, cases[index].status);
    }
}

Test(inflate, output_stops_at_the_limit)
{
    struct inflated got = inflate_all(deflated(runs_and_noise(100000, 2), 6), 99999);
    cr_assert_eq(got.result.status, INFLATE_TOO_LARGE);
    cr_assert_eq(got.result.produced, 99999);
}

Test(inflate, agrees_with_zlib_on_damaged_streams)
{
    static uint8_t room[MIB];
    struct bytes *packed = deflated(runs_and_noise(60000, 3), 6);
    uint64_t seed = 4;
    for (unsigned round = 0; round < 100; round++) {
        struct bytes *damaged = bytes_of(bytes_span(packed));
        damaged->buffer.data[random_next(&seed) % (round % 2 ? 80 : bytes_size(packed))] ^= 1U << round % 8;
        uLongf size = sizeof room;
        bool is_sound = uncompress(room, &size, damaged->buffer.data, bytes_size(damaged)) == Z_OK;
        cr_assert_eq(inflate_all(damaged, GIB).result.status == INFLATE_DONE, is_sound, "round %u", round);
    }
}
