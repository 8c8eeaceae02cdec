#include "io/os/mapping.h"
#include "io/read/stream.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <openssl/evp.h>
#include <unistd.h>

#define CHUNK (8 * KIB)

struct rig {
    struct stream_group group;
    struct stream stream;
    struct ready_queue ready;
    struct waker waker;
    struct throttle throttle;
    atomic_bool cancelled;
    atomic_uint_fast64_t bytes_read;
    atomic_uint_fast64_t steps;
    struct bytes *content;
    int descriptor;
};

static void start(struct rig *rig, enum backend_kind kind, size_t size, size_t chunk)
{
    mapping_catch_faults();
    *rig = (struct rig){.waker.queue = &rig->ready, .content = bytes_new()};
    put_random(rig->content, size, size);
    rig->descriptor = open(scratch_write("file", bytes_span(rig->content)), O_RDWR);
    rig->group = (struct stream_group){
        .backend = backend_create(kind, 4),
        .buffers = buffer_pool_create(MIB),
        .whole_limit = chunk,
        .chunk_size = chunk,
        .throttle = &rig->throttle,
        .cancelled = &rig->cancelled,
        .steps = &rig->steps,
        .bytes_read = &rig->bytes_read,
    };
    digest_lanes_init(&rig->group.lanes, DIGEST_BIT(DIGEST_MD5));
    stream_init(&rig->stream, &rig->group, &rig->waker);
    cr_assert(stream_start(&rig->stream, rig->descriptor, size));
    while (!stream_is_ready(&rig->stream)) {
        rig->group.backend->collect(rig->group.backend, true);
    }
}

/* Returns whether the right MD5 was published. */
static bool finish(struct rig *rig)
{
    struct digests digests = {0};
    while (!stream_drain(&rig->stream, &digests)) {
        digest_lanes_run(&rig->group.lanes);
        rig->group.backend->collect(rig->group.backend, true);
    }
    stream_free(&rig->stream);
    stream_group_free(&rig->group);
    close(rig->descriptor);
    uint8_t expected[EVP_MAX_MD_SIZE];
    EVP_Digest(bytes_span(rig->content).data, bytes_size(rig->content), expected, NULL, EVP_md5(), NULL);
    cr_assert(digests.present == 0 ||
              span_equals(digest_value(&digests, DIGEST_MD5), span_of(expected, digest_size(DIGEST_MD5))));
    return digests.present != 0;
}

static void expect_fetch(struct rig *rig, uint64_t offset, size_t size)
{
    struct span fetched = source_fetch(&rig->stream.source, offset, size);
    if (fetched.size < size || !span_starts_with(span_from(bytes_span(rig->content), offset), fetched)) {
        cr_assert_fail("wrong bytes for %zu at %zu", size, (size_t)offset);
    }
}

Test(stream, any_fetches_give_the_files_bytes_and_each_byte_is_hashed_once)
{
    static const size_t sizes[] = {0, 1, CHUNK, CHUNK + 1, 2 * CHUNK, 37 * CHUNK + 5};
    uint64_t seed = 3;
    for (enum backend_kind kind = BACKEND_URING; kind < BACKEND_KIND_COUNT; kind++) {
        for (size_t index = 0; index < COUNT_OF(sizes); index++) {
            struct rig rig;
            size_t size = sizes[index];
            start(&rig, kind, size, CHUNK);
            for (size_t round = 0, offset = 0; round < 400 && size; round++) {
                offset = (round % 50 == 49 ? random_next(&seed) : offset + random_next(&seed) % 3000) % size;
                expect_fetch(&rig, offset,
                             min_u64(size - offset, 1 + random_next(&seed) % (round % 16 ? 64 : 3 * CHUNK)));
            }
            cr_assert(finish(&rig));
            cr_assert_eq(rig.bytes_read, size);
        }
    }
}

Test(stream, reading_forwards_needs_no_read_out_of_turn)
{
    struct rig rig;
    start(&rig, BACKEND_PREAD, 20 * CHUNK, CHUNK);
    for (size_t offset = 0; offset + 100 < 20 * CHUNK; offset += 77) {
        expect_fetch(&rig, offset, 100);
    }
    cr_assert_eq(rig.steps, 0);
    cr_assert(finish(&rig));
}

Test(stream, the_pass_catches_up_with_a_parser_that_has_moved_on)
{
    struct rig rig;
    start(&rig, BACKEND_PREAD, 8 * MIB, 64 * KIB);
    expect_fetch(&rig, 8 * MIB - 10, 10);
    cr_assert_eq(rig.bytes_read, 64 * KIB, "a look at the end must not move the pass");
    for (size_t offset = MIB; offset < 5 * MIB; offset += 4000) {
        expect_fetch(&rig, offset, 16);
    }
    cr_assert_geq(rig.bytes_read, 5 * MIB - 4000);
    cr_assert(finish(&rig));
}

Test(stream, a_file_that_shrinks_gets_an_error_and_no_digest)
{
    for (enum backend_kind kind = BACKEND_URING; kind < BACKEND_KIND_COUNT; kind++) {
        struct rig rig;
        start(&rig, kind, 10 * CHUNK, CHUNK);
        cr_assert_eq(ftruncate(rig.descriptor, 3 * CHUNK), 0);
        cr_assert_not(finish(&rig));
        cr_assert_neq(rig.stream.source.error, 0);
    }
}

Test(buffer_pool, pieces_never_overlap_and_all_comes_back)
{
    struct buffer_pool *pool = buffer_pool_create(MIB);
    struct {
        uint8_t *data;
        size_t size;
    } held[32] = {0};
    uint64_t seed = 9;
    for (size_t round = 0; round < 3000 + COUNT_OF(held); round++) {
        size_t slot = round < 3000 ? random_next(&seed) % COUNT_OF(held) : round - 3000;
        for (size_t offset = 0; held[slot].data && offset < held[slot].size; offset += IO_PAGE) {
            if (held[slot].data[offset] != slot) {
                cr_assert_fail("a piece was given out twice");
            }
        }
        if (held[slot].data) {
            buffer_pool_give(pool, held[slot].data, held[slot].size);
        }
        held[slot].size = 1 + random_next(&seed) % (100 * KIB);
        held[slot].data = round < 3000 ? buffer_pool_take(pool, held[slot].size) : NULL;
        if (held[slot].data) {
            memset(held[slot].data, (int)slot, held[slot].size);
        }
    }
    cr_assert_not_null(buffer_pool_take(pool, MIB));
    cr_assert_null(buffer_pool_take(pool, 1));
    buffer_pool_destroy(pool);
}
