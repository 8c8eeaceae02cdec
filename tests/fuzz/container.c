/* A container. Its records must not depend on the size of the chunks, and no two may have one path. */
#include "io/base/map.h"
#include "report/record/json.h"
#include "scanner/engine/inspector.h"
#include "tests/fuzz/targets.h"

#define SMALL_CHUNK 4096

struct chunked_origin {
    struct origin origin;
    struct span content;
};

struct records {
    struct buffer lines;
    struct map paths;
};

static int read_chunk(struct origin *origin, uint8_t *buffer, size_t size, uint64_t offset, bool is_in_turn)
{
    (void)is_in_turn;
    memcpy(buffer, ((struct chunked_origin *)origin)->content.data + offset, size);
    return 0;
}

static void add_record(void *self, const struct record *record)
{
    struct records *records = self;
    struct buffer path = {0};
    record_add_path(&path, record);
    require(!map_find(&records->paths, buffer_span(&path)), "each path stands once", buffer_span(&path));
    map_get(&records->paths, buffer_span(&path));
    buffer_free(&path);
    size_t start = records->lines.size;
    json_add_record(&records->lines, record);
    require_json(span_from(buffer_span(&records->lines), start));
    buffer_add_byte(&records->lines, '\n');
}

void fuzz_container(struct span input)
{
    /* The members' parsers have targets of their own. */
    static const struct engine_options options = {
        .unpack = true, .skip_examining = true, .chunk_size = SMALL_CHUNK};
    static struct inspector *inspector;
    inspector = inspector ? inspector : inspector_create((struct inspector_setup){.options = &options});
    struct origin whole = origin_in_memory(input);
    struct chunked_origin chunked = {{.size = input.size, .read = read_chunk}, input};
    struct origin *origins[] = {&whole, &chunked.origin};
    struct records results[COUNT_OF(origins)] = {{.paths.value_size = 1}, {.paths.value_size = 1}};
    for (size_t way = 0; way < COUNT_OF(origins); way++) {
        struct record record = {.directory = SPAN(""), .name = SPAN("input.zip")};
        inspector_take(inspector, origins[way], &record);
        inspector_deliver_members(inspector, &record, add_record, &results[way]);
        add_record(&results[way], &record);
    }
    bool is_same = span_equals(buffer_span(&results[0].lines), buffer_span(&results[1].lines));
    buffer_append(&results[0].lines, buffer_span(&results[1].lines));
    require(is_same, "memory and chunks give the same records", buffer_span(&results[0].lines));
    for (size_t way = 0; way < COUNT_OF(origins); way++) {
        buffer_free(&results[way].lines);
        map_clear(&results[way].paths);
    }
}
