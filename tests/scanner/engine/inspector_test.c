/* The inspector, by itself and with containers. */
#include "parsers/core/allowance.h"
#include "parsers/core/file/rules.h"
#include "report/record/json.h"
#include "scanner/engine/inspector.h"
#include "tests/parsers/shared/container/builders.h"
#include "tests/support/seeds.h"

#include <criterion/criterion.h>
#include <errno.h>

#define SMALL_CHUNK 4096
#define MUTATIONS 60

struct test_origin {
    struct origin origin;
    struct span content;
    uint64_t next;    /* of the reads in turn */
    uint64_t failing; /* the offset from which those fail */
};

static int read_origin(struct origin *origin, uint8_t *buffer, size_t size, uint64_t offset, bool is_in_turn)
{
    struct test_origin *test = (struct test_origin *)origin;
    cr_assert(offset + size <= test->content.size && (!is_in_turn || offset == test->next));
    test->next += is_in_turn ? size : 0;
    memcpy(buffer, test->content.data + offset, size);
    return is_in_turn && offset + size > test->failing ? EIO : 0;
}

static struct test_origin origin_of(const struct bytes *content, uint64_t failing)
{
    return (struct test_origin){
        {.size = bytes_size(content), .read = read_origin}, bytes_span(content), 0, failing};
}

static struct engine_options options_with(size_t chunk_size, bool unpack)
{
    return (struct engine_options){.digests = DIGEST_BIT(DIGEST_MD5) | DIGEST_BIT(DIGEST_SHA256),
                                   .chunk_size = chunk_size,
                                   .unpack = unpack};
}

static void add_line(void *lines, const struct record *record)
{
    json_add_record(lines, record);
    buffer_add_byte(lines, '\n');
}

/* The records of the members and of the file. */
static const char *inspect(struct inspector *inspector, struct origin *origin, int expected_error)
{
    struct buffer *lines = &bytes_new()->buffer;
    struct record record = {.directory = SPAN("in/"), .name = SPAN("file")};
    cr_expect_eq(inspector_take(inspector, origin, &record), expected_error);
    inspector_deliver_members(inspector, &record, add_line, lines);
    add_line(lines, &record);
    if (origin->data && record.status == STATUS_VALID) {
        keep_seed(record.kind.module, span_of(origin->data, origin->size));
    }
    return buffer_string(lines);
}

/* Through memory and through chunks, which must agree. */
static const char *inspect_both_ways(const struct bytes *content, bool unpack)
{
    const char *results[2];
    for (size_t way = 0; way < COUNT_OF(results); way++) {
        struct engine_options options = options_with(way * SMALL_CHUNK, unpack);
        struct inspector *inspector = inspector_create((struct inspector_setup){.options = &options});
        struct test_origin chunked = origin_of(content, UINT64_MAX);
        struct origin whole = origin_in_memory(bytes_span(content));
        results[way] = inspect(inspector, way ? &chunked.origin : &whole, 0);
        cr_expect_eq(chunked.next, way * bytes_size(content));
        inspector_destroy(inspector);
    }
    cr_assert_str_eq(results[0], results[1]);
    return results[0];
}

static struct bytes *xml_of(size_t text_size)
{
    struct bytes *content = bytes_of(SPAN("<?xml version=\"1.0\"?><a>"));
    for (uint64_t seed = 5; text_size--;) {
        put_u8(content, 'a' + random_next(&seed) % 26);
    }
    put_string(content, "</a>");
    return content;
}

static struct bytes *container_with(const char *name, const char *options, size_t text_size)
{
    return archive_of(name, options, xml_of(10), xml_of(text_size));
}

static struct bytes *container_of(const char *name)
{
    return container_with(name, "", 20000);
}

Test(inspector, each_layout_of_a_container_is_sound)
{
    static const char *const layouts[][2] = {{"a.zip", ""},
                                             {"a.zip", "compression=store"},
                                             {"a.zip", "zip64"},
                                             {"a.tar", ""},
                                             {"a.tar.gz", ""},
                                             {"a.tar.bz2", ""},
                                             {"a.tar.xz", ""},
                                             {".zst", ""},
                                             {"a.7z", "compression=copy"}};
    for (size_t index = 0; index < COUNT_OF(layouts); index++) {
        const char *lines = inspect_both_ways(container_with(layouts[index][0], layouts[index][1], 30), true);
        cr_expect(strstr(lines, "\"container.members\":2") && !strstr(lines, "\"level\":\"error\""), "%s",
                  lines);
    }
}

Test(inspector, a_zip_of_nothing_is_valid)
{
    struct bytes *content = bytes_of(SPAN("PK\5\6"));
    put_repeated(content, 0, 18);
    cr_expect(strstr(inspect_both_ways(content, true), "\"status\":\"valid\""));
}

Test(inspector, a_warc_response_loses_its_headers_and_chunk_sizes)
{
    const char *block =
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1;x=y\r\na\r\n2\r\nbc\r\n0\r\n\r\n";
    struct bytes *content = bytes_new();
    buffer_printf(
        &content->buffer,
        "WARC/1.1\r\nWARC-Type: response\r\nWARC-Record-ID: <urn:a:1>\r\nWARC-Date: 2020-01-02T03:04:05Z\r\n"
        "WARC-Target-URI: http://a.test/b\r\nWARC-Payload-Digest: sha1:VGMT4NSHA2AWVOR6EVYXQUGCNSONBWE5\r\n"
        "Content-Type: application/http;msgtype=response\r\nContent-Length: %zu\r\n\r\n%s\r\n\r\n",
        strlen(block), block);
    const char *lines = inspect_both_ways(content, true);
    cr_expect(strstr(lines, "900150983cd24fb0d6963f7d28e17f72") && !strstr(lines, "malformed"), "%s", lines);
}

Test(inspector, memory_and_chunks_give_one_record)
{
    cr_expect(strstr(inspect_both_ways(bytes_of(SPAN("abc")), false),
                     "\"md5\":\"900150983cd24fb0d6963f7d28e17f72\""));
    cr_expect(strstr(inspect_both_ways(bytes_new(), false), "\"md5\":\"d41d8cd98f00b204e9800998ecf8427e\""));
    cr_expect(strstr(inspect_both_ways(xml_of(30000), false), "\"mime\":\"text/xml\""));
    cr_expect(strstr(inspect_both_ways(bytes_cut(xml_of(30000), 20000), false), "\"status\":\"malformed\""));
}

Test(inspector, a_failed_read_leaves_no_digest_and_no_member_and_harms_no_later_file)
{
    struct engine_options options = options_with(SMALL_CHUNK, true);
    struct inspector *inspector = inspector_create((struct inspector_setup){.options = &options});
    struct bytes *content = container_of("a.tar");
    for (uint64_t failing = 0; failing < bytes_size(content); failing += SMALL_CHUNK) {
        struct test_origin origin = origin_of(content, failing);
        const char *lines = inspect(inspector, &origin.origin, EIO);
        cr_expect(strstr(lines, "\"status\":\"error\",\"digests\":{}") && !strstr(lines, "\"container\":"),
                  "%s", lines);
    }
    struct test_origin origin = origin_of(content, UINT64_MAX);
    cr_expect_str_eq(inspect(inspector, &origin.origin, 0), inspect_both_ways(content, true));
    inspector_destroy(inspector);
}

Test(inspector, failing_a_file_afterwards_drops_its_members)
{
    struct engine_options options = options_with(0, true);
    struct inspector *inspector = inspector_create((struct inspector_setup){.options = &options});
    struct origin origin = origin_in_memory(bytes_span(container_of("a.zip")));
    struct record record = {.name = SPAN("file")};
    inspector_take(inspector, &origin, &record);
    cr_expect_eq(record.status, STATUS_VALID);
    inspector_fail(inspector, &record, &file_rules[FILE_CHANGED], "it has changed");
    struct buffer *lines = &bytes_new()->buffer;
    inspector_deliver_members(inspector, &record, add_line, lines);
    cr_expect(lines->size == 0 && record.status == STATUS_ERROR && !record.digests.present);
    inspector_destroy(inspector);
}

Test(inspector, damaged_containers_give_the_same_records_in_any_chunks)
{
    static const char *const names[] = {"a.tar", "a.tar.gz", "a.tar.xz", "a.zip", "a.7z", ".warc"};
    uint64_t seed = 6;
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        struct bytes *content = container_of(names[index]);
        const char *lines = inspect_both_ways(content, true);
        cr_expect(strstr(lines, "\"path\":\"in/file/b.xml\",\"container\":\"in/file\"") &&
                      !strstr(lines, "malformed"),
                  "%s", lines);
        for (size_t round = 0; round < MUTATIONS; round++) {
            size_t size = bytes_size(content);
            size_t near = random_next(&seed) % 400;
            size_t offset = round % 3 == 0   ? near
                            : round % 3 == 1 ? size - 1 - near
                                             : random_next(&seed) % size;
            struct bytes *damaged = bytes_cut(content, round % 5 ? size : offset + 1);
            damaged->buffer.data[offset] = (uint8_t)random_next(&seed);
            inspect_both_ways(damaged, true);
        }
    }
}

Test(allowance, each_limit_admits_itself_and_refuses_one_more_for_good)
{
    const struct {
        uint64_t file_size;
        enum expense expense;
        uint64_t limit;
    } cases[] = {{800, EXPENSE_MEMBERS, 250100},
                 {GIB, EXPENSE_MEMBERS, 8000000},
                 {1000, EXPENSE_CONTENT, 2 * GIB + 250000},
                 {1000, EXPENSE_DECODED, 2 * GIB + 250000},
                 {1000, EXPENSE_PATHS, 128 * MIB + 25000}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct allowance allowance = {.file_size = cases[index].file_size};
        cr_expect(allowance_spend(&allowance, cases[index].expense, cases[index].limit));
        cr_expect(!allowance_spend(&allowance, cases[index].expense, 1));
        cr_expect(!allowance_admits(&allowance, EXPENSE_MEMBERS, 0));
    }
}
