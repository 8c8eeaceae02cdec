/* A signature file, a container file, a file to match, and changes to the compiled form, each as two bytes of
 * offset and a value. A set must compile or give an error, and a changed one must be refused or be safe. */
#include "parsers/identify/examine.h"
#include "parsers/identify/pronom/image.h"
#include "report/record/json.h"
#include "tests/fuzz/targets.h"

#include <xxhash.h>

#define CHECKSUM_OFFSET 16
#define TABLES_OFFSET 24
#define CHANGE_SIZE 3

static void match(const struct pronom *set, struct span content)
{
    struct examine_options options = {.signatures = set, .seeks_whole_file = content.size % 2};
    struct context *context = context_create(&options);
    struct source source = source_in_memory(content);
    examine(context, &source, SPAN("file.ext"));
    struct buffer json = {0};
    json_add_properties(&json, context);
    require_json(buffer_span(&json));
    buffer_free(&json);
    context_destroy(context);
}

static bool change_image(struct pronom *set, struct span changes)
{
    uint8_t *tables = set->memory.data + TABLES_OFFSET;
    size_t size = set->memory.size - TABLES_OFFSET;
    for (; changes.size >= CHANGE_SIZE; changes = span_from(changes, CHANGE_SIZE)) {
        tables[load_le16(changes.data) % size] = changes.data[2];
    }
    uint64_t checksum = XXH3_64bits(tables, size);
    memcpy(set->memory.data + CHECKSUM_OFFSET, &checksum, sizeof checksum);
    return image_open(set, buffer_span(&set->memory), set->release.digest);
}

void fuzz_signatures(struct span input)
{
    struct signature_file files[SIGNATURE_FILE_KINDS] = {{"binary.xml", next_part(&input)}};
    struct span containers = next_part(&input);
    if (containers.size) {
        files[SIGNATURE_FILE_CONTAINER] = (struct signature_file){"container.xml", containers};
    }
    struct span content = next_part(&input);
    struct messages messages = {0};
    struct pronom *set = pronom_compile(files, &messages);
    require((set == NULL) == (messages.errors.count == 1), "a set compiles, or gives one error",
            files[0].text);
    if (set) {
        match(set, content);
    }
    if (set && change_image(set, input)) {
        match(set, content);
    }
    pronom_free(set);
    messages_free(&messages);
}
