#include "io/base/map.h"
#include "io/os/mapping.h"
#include "report/record/json.h"
#include "scanner/engine/engine.h"
#include "scanner/supervisor/outbox.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#define FILES 240

struct collector {
    pthread_mutex_t lock;
    struct map lines; /* the records as JSON, and how often each came */
    struct engine *engine;
    size_t cancel_after;
};

static void collect(void *self, const struct record *record, size_t target)
{
    (void)target;
    struct collector *collector = self;
    struct buffer json = {0};
    json_add_record(&json, record);
    pthread_mutex_lock(&collector->lock);
    ++*(unsigned *)map_get(&collector->lines, buffer_span(&json));
    if (collector->lines.count == collector->cancel_after) {
        engine_cancel(collector->engine);
    }
    pthread_mutex_unlock(&collector->lock);
    buffer_free(&json);
}

/* Text, XML, a cut JPEG and opaque bytes, of up to a few chunks, in directories of several depths. */
static void make_tree(void)
{
    static const char *const starts[] = {"Dear Sir,\n", "<?xml version=\"1.0\"?><letter>",
                                         "\xFF\xD8\xFF\xFE\xFF\xFF", "\1\2\3\4"};
    static const char *const ends[] = {"\n", "</letter>", "", "\5\6"};
    uint64_t seed = 11;
    for (size_t index = 0; index < FILES; index++) {
        struct bytes *content = bytes_of(span_of_string(starts[index % 4]));
        put_repeated(content, index % 4 == 3 ? 7 + index % 2 * 10 : 'a',
                     random_next(&seed) % (index % 5 ? 3000 : 60000));
        put_string(content, ends[index % 4]);
        char name[64];
        snprintf(name, sizeof name, "tree/%s%zu/%zu", index % 3 ? "deep/er/" : "", index % 7, index);
        scratch_write(name, bytes_span(content));
    }
}

static struct map scan_tree(struct engine_options options, size_t cancel_after)
{
    struct collector collector = {
        PTHREAD_MUTEX_INITIALIZER, {.value_size = sizeof(unsigned)}, NULL, cancel_after};
    options.digests = DIGEST_BIT(DIGEST_MD5) | DIGEST_BIT(DIGEST_SHA256);
    collector.engine = engine_start(&options, (struct engine_client){.self = &collector, .deliver = collect});
    engine_add(collector.engine, (struct target){.path = scratch_path("tree"), .shown_path = ""});
    engine_wait(collector.engine);
    engine_destroy(collector.engine);
    return collector.lines;
}

Test(pipeline, records_do_not_depend_on_threads_back_end_or_chunk_size)
{
    mapping_catch_faults();
    make_tree();
    struct map expected = scan_tree((struct engine_options){.jobs = 1, .backend = BACKEND_PREAD}, 0);
    cr_assert_eq(expected.count, FILES);
    const struct engine_options variants[] = {
        {.jobs = 4, .backend = BACKEND_URING},
        {.jobs = 3, .backend = BACKEND_URING, .chunk_size = IO_PAGE},
        {.jobs = 2, .backend = BACKEND_URING, .chunk_size = 2 * IO_PAGE, .is_direct = true},
        {.jobs = 4, .backend = BACKEND_PREAD, .chunk_size = 2 * IO_PAGE},
        {.jobs = 4, .backend = BACKEND_MMAP, .chunk_size = IO_PAGE},
        {.jobs = 2, .backend = BACKEND_MMAP, .one_at_a_time = true},
    };
    for (size_t variant = 0; variant < COUNT_OF(variants); variant++) {
        struct map lines = scan_tree(variants[variant], 0);
        cr_assert_eq(lines.count, FILES);
        for (size_t index = 0; index < FILES; index++) {
            struct span line = map_key_at(&lines, index);
            if (!map_find(&expected, line) || *(unsigned *)map_value_at(&lines, index) != 1) {
                cr_assert_fail("variant %zu gave %.*s", variant, (int)line.size, (const char *)line.data);
            }
        }
        map_clear(&lines);
    }
    map_clear(&expected);
}

/* Text is read to its end, and quickly, so several parsers are paused at once. Each file has a fault of its
 * own. */
Test(pipeline, large_files_that_are_parsed_in_turns_get_their_own_records)
{
    enum {
        LARGE_FILES = 10
    };
    for (size_t index = 0; index < LARGE_FILES; index++) {
        struct bytes *content = bytes_new();
        put_repeated(content, 'a', 4 * MIB + index * 100000);
        put_repeated(content, 0, 4096);
        put_repeated(content, 'b', 700000);
        char name[64];
        snprintf(name, sizeof name, "tree/%zu.txt", index);
        scratch_write(name, bytes_span(content));
    }
    struct map expected = scan_tree((struct engine_options){.jobs = 1, .one_at_a_time = true}, 0);
    struct map lines = scan_tree((struct engine_options){.jobs = 1}, 0);
    cr_assert(expected.count == LARGE_FILES && lines.count == LARGE_FILES);
    for (size_t index = 0; index < LARGE_FILES; index++) {
        cr_expect(map_find(&expected, map_key_at(&lines, index)));
    }
    map_clear(&lines);
    lines = scan_tree((struct engine_options){.jobs = 1}, 1);
    cr_expect_eq(lines.count, 1, "cancelling ends the paused parsers too");
    map_clear(&lines);
    map_clear(&expected);
}

Test(pipeline, cancelling_ends_the_run_and_leaks_nothing)
{
    make_tree();
    struct map lines = scan_tree((struct engine_options){.jobs = 3, .chunk_size = IO_PAGE}, 20);
    cr_assert(lines.count >= 20 && lines.count < 20 + 3);
    map_clear(&lines);
}

Test(pipeline, a_neighbour_is_opened_only_inside_the_tree)
{
    scratch_write("outside.dtd", SPAN("x"));
    scratch_write("tree/top.dtd", SPAN("x"));
    scratch_write("tree/a/near.dtd", SPAN("x"));
    cr_assert(symlink("../../outside.dtd", scratch_path("tree/a/link.dtd")) == 0 &&
              symlink("../..", scratch_path("tree/a/up")) == 0);
    struct directory *top = directory_open(scratch_path("tree"), SPAN(""), true);
    struct directory *folder = directory_open_child(top, "a");
    const char *const inside[] = {"near.dtd", "./near.dtd", "../top.dtd", "..//a/near.dtd"};
    const char *const outside[] = {"../../outside.dtd",  "link.dtd", "up/outside.dtd",
                                   "../../tree/top.dtd", "..",       scratch_path("outside.dtd")};
    for (size_t index = 0; index < COUNT_OF(inside); index++) {
        cr_expect_eq(close(directory_open_neighbour(folder, inside[index])), 0, "%s", inside[index]);
    }
    for (size_t index = 0; index < COUNT_OF(outside); index++) {
        cr_expect_eq(directory_open_neighbour(folder, outside[index]), -1, "%s", outside[index]);
    }
    directory_release(folder);
    directory_release(top);
}

static void send_record(void *outbox, const struct record *record, size_t target)
{
    outbox_send_result(outbox, path_key_of(record->directory, record->name), (int64_t)target, record);
}

Test(pipeline, records_come_through_the_outbox_unchanged)
{
    make_tree();
    struct map expected = scan_tree((struct engine_options){.jobs = 1}, 0);
    int file = open(scratch_write("pipe", SPAN("")), O_RDWR);
    struct outbox *outbox = outbox_start(file, OUTBOX_QUEUED);
    struct engine_options options = {.jobs = 4,
                                     .digests = DIGEST_BIT(DIGEST_MD5) | DIGEST_BIT(DIGEST_SHA256)};
    struct engine *engine =
        engine_start(&options, (struct engine_client){.self = outbox, .deliver = send_record});
    engine_add(engine, (struct target){.path = scratch_path("tree"), .shown_path = ""});
    engine_wait(engine);
    engine_destroy(engine);
    outbox_finish(outbox);

    size_t size = (size_t)lseek(file, 0, SEEK_END);
    uint8_t *messages = buffer_extend(&bytes_new()->buffer, size);
    cr_assert_eq(pread(file, messages, size, 0), (ssize_t)size);
    size_t found = 0;
    struct rule_index rules = {0};
    for (size_t offset = 0; offset < size;) {
        struct message *message = (struct message *)(messages + offset);
        offset += message_size(message->body_size);
        struct bytes *json = bytes_new();
        json_add_record(&json->buffer, message_take_record(message, &rules));
        found += map_find(&expected, bytes_span(json)) != NULL;
    }
    rule_index_free(&rules);
    cr_assert_eq(found, FILES);
    map_clear(&expected);
}
