#include "io/read/holding.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static void expect_content(struct holding *holding, struct span expected)
{
    cr_assert_eq(holding->origin.size, expected.size);
    uint8_t *copy = must_allocate(expected.size);
    cr_expect_eq(holding_read(holding, copy, expected.size, 0), 0);
    cr_expect(span_equals(span_of(copy, expected.size), expected));
    free(copy);
}

Test(holding, bytes_move_to_a_file_only_past_the_limit_and_come_back_the_same)
{
    struct bytes *content = bytes_new();
    put_random(content, 1000, 1);
    put_repeated(content, 'a', HELD_IN_MEMORY - 1000);
    struct holding holding;
    holding_init(&holding);
    cr_expect_eq(holding_add(&holding, bytes_span(content)), 0);
    cr_expect_null(holding.origin.read);
    expect_content(&holding, bytes_span(content));

    put_string(content, "z");
    cr_expect_eq(holding_add(&holding, SPAN("z")), 0);
    cr_expect_not_null(holding.origin.read);
    expect_content(&holding, bytes_span(content));

    holding_clear(&holding);
    cr_expect_eq(holding_add(&holding, SPAN("next")), 0);
    cr_expect_null(holding.origin.read);
    expect_content(&holding, SPAN("next"));
    holding_free(&holding);
}

Test(holding, zeros_take_no_room_in_the_middle_or_at_the_end)
{
    struct bytes *zeros = bytes_new();
    put_repeated(zeros, 0, HELD_IN_MEMORY + 1);
    struct bytes *content = bytes_new();
    struct holding holding;
    holding_init(&holding);
    const struct span pieces[] = {SPAN("a"), bytes_span(zeros), SPAN("b"), bytes_span(zeros)};
    for (size_t index = 0; index < COUNT_OF(pieces); index++) {
        put_span(content, pieces[index]);
        cr_expect_eq(holding_add(&holding, pieces[index]), 0);
    }
    expect_content(&holding, bytes_span(content));
    struct stat status;
    cr_assert_eq(fstat(holding.descriptor, &status), 0);
    cr_expect_lt((size_t)status.st_blocks * 512, HELD_IN_MEMORY);
    cr_expect_eq(status.st_nlink, 0);
    holding_free(&holding);
}

Test(holding, a_missing_temporary_folder_is_told_and_nothing_is_lost)
{
    struct bytes *content = bytes_new();
    put_repeated(content, 'a', HELD_IN_MEMORY + 1);
    setenv("TMPDIR", scratch_path("absent"), true);
    struct holding holding;
    holding_init(&holding);
    cr_expect_eq(holding_add(&holding, bytes_span(content)), ENOENT);
    put_string(content, "z");
    cr_expect_eq(holding_add(&holding, SPAN("z")), ENOENT);
    expect_content(&holding, bytes_span(content));
    holding_free(&holding);
}

/* Views are taken between the additions, so that they meet the memory, the file, the cache and what is
 * unwritten. */
Test(holding, records_of_any_size_can_be_viewed_in_any_order)
{
    struct bytes *noise = bytes_new();
    put_random(noise, 4 * MIB, 3);
    struct span content = bytes_span(noise);
    struct holding holding;
    holding_init(&holding);
    holding.memory_limit = 10000;
    struct buffer scratch = {0};
    size_t ends[2000] = {0};
    uint64_t seed = 4;
    for (size_t count = 1; count < COUNT_OF(ends); count++) {
        size_t size = 1 + random_next(&seed) % (count % 100 ? 1500 : 50000);
        ends[count] = ends[count - 1] + size;
        int error = holding_add(&holding, span_first(span_from(content, ends[count - 1]), size));
        size_t chosen = count % 2 ? count - 1 : random_next(&seed) % count;
        size = ends[chosen + 1] - ends[chosen];
        const uint8_t *viewed = holding_view(&holding, ends[chosen], size, &scratch);
        if (error || !viewed || memcmp(viewed, content.data + ends[chosen], size) != 0) {
            cr_assert_fail("record %zu of %zu", chosen, count);
        }
    }
    cr_expect_gt(holding.in_file, 0);
    expect_content(&holding, span_first(content, ends[COUNT_OF(ends) - 1]));
    buffer_free(&scratch);
    holding_free(&holding);
}

Test(holding, a_descriptor_is_read_to_its_end)
{
    struct bytes *content = bytes_new();
    put_random(content, 200000, 2);
    int descriptor = open(scratch_write("file", bytes_span(content)), O_RDONLY);
    struct holding holding;
    holding_init(&holding);
    cr_expect_eq(holding_add_all(&holding, descriptor), 0);
    expect_content(&holding, bytes_span(content));
    close(descriptor);
    cr_expect_eq(holding_add_all(&holding, descriptor), EBADF);
    holding_free(&holding);
}
