#include "parsers/identify/pronom/containers.h"

#include "parsers/shared/compound/compound.h"
#include "parsers/shared/zip/zip.h"

/* How much of a ZIP member is unpacked at the most. */
#define MEMBER_LIMIT MIB
#define WHOLE_MEMBER_LIMIT (64 * MIB)
#define UNPACKING_STRIDE (16 * KIB)
#define MEMBER_PATH_SIZE 512

struct inspection {
    struct context *context;
    struct search *search;
    enum container_kind kind;
    uint32_t *counts;
    bool *is_seen; /* for each wanted member, as only the first of a name counts */
};

/* The wanted members of that path, unless it has been seen. */
static struct rows find_wanted(struct inspection *inspection, struct span path)
{
    const struct pronom *set = inspection->search->set;
    uint32_t first = 0;
    for (uint32_t end = (uint32_t)set->members.count; first < end;) {
        uint32_t middle = first + (end - first) / 2;
        if (span_compare(span_of_string(image_text(set, set->members.at[middle].path)), path) < 0) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    uint32_t end = first;
    while (end < set->members.count && !inspection->is_seen[end] &&
           span_equals(span_of_string(image_text(set, set->members.at[end].path)), path)) {
        inspection->is_seen[end++] = true;
    }
    return (struct rows){first, end - first};
}

static void match_member(struct inspection *inspection, struct rows wanted, struct source *content)
{
    struct search *search = inspection->search;
    const struct pronom *set = search->set;
    search_turn_to(search, content);
    for (uint32_t index = 0; index < wanted.count; index++) {
        const struct wanted_member *member = &set->members.at[wanted.first + index];
        if (set->containers.at[member->container].kind != inspection->kind) {
            continue;
        }
        bool is_match = member->signatures.count == 0;
        for (uint32_t other = 0; other < member->signatures.count && !is_match; other++) {
            is_match = search_signature(search, &set->signatures.at[member->signatures.first + other], NULL);
        }
        inspection->counts[member->container] += is_match;
    }
}

/* A ZIP member, which is unpacked only as far as a search reaches. */
struct unpacked_member {
    struct source source;
    struct zip_archive *zip;
    struct zip_entry *entry;
    struct zip_content content;
    struct flow *flow; /* NULL until it is needed */
    size_t capacity;
    size_t limit;
};

static bool unpack_more(struct source *source, uint64_t offset, size_t size)
{
    struct unpacked_member *member = (struct unpacked_member *)source;
    if (offset + size > member->limit) {
        return false;
    }
    size_t wanted = min_u64(offset + size + UNPACKING_STRIDE, min_u64(member->limit, source->size));
    uint8_t *bytes =
        arena_reserve(member->zip->context, (void *)source->window, &member->capacity, wanted, 1);
    if (!bytes) {
        return false;
    }
    source->window = bytes;
    if (!member->flow) {
        member->flow = zip_content_open(&member->content, member->zip, member->entry);
    }
    for (struct span piece; source->window_size < wanted &&
                            (piece = flow_next(member->flow, wanted - source->window_size)).size;) {
        memcpy(bytes + source->window_size, piece.data, piece.size);
        source->window_size += piece.size;
    }
    return offset + size <= source->window_size;
}

static void inspect_zip(struct inspection *inspection, struct reader file)
{
    struct zip_archive zip;
    zip_open(&zip, inspection->context, file);
    for (size_t index = 0; index < zip.directory.count; index++) {
        struct zip_entry *entry = &zip.directory.entries[index];
        struct rows wanted = find_wanted(inspection, entry->name);
        if (wanted.count == 0) {
            continue;
        }
        struct unpacked_member member = {
            .source = {.size = min_u64(entry->size, INT64_MAX / 64), .refill = unpack_more},
            .zip = &zip,
            .entry = entry,
            .limit = inspection->search->is_whole_file ? WHOLE_MEMBER_LIMIT : MEMBER_LIMIT,
        };
        match_member(inspection, wanted, &member.source);
        if (member.flow) {
            zip_content_close(&member.content);
        }
        arena_free(inspection->context, (void *)member.source.window);
    }
}

/* The container file leaves out the control character with which names such as "\1CompObj" start. */
static struct span plain_name(const char *name)
{
    struct span span = span_of_string(name);
    while (span.size && span.data[0] <= ' ') {
        span = span_from(span, 1);
    }
    while (span.size && span.data[span.size - 1] <= ' ') {
        span.size--;
    }
    return span;
}

/* `path` holds `length` bytes of the storage's path, with its slash. */
static void inspect_storage(struct inspection *inspection, const struct compound_file *compound,
                            const struct compound_entry *storage, uint8_t *path, size_t length)
{
    for (size_t index = 0; index < storage->child_count; index++) {
        const struct compound_entry *entry = &compound->entries[storage->first_child + index];
        struct span name = plain_name(entry->name);
        size_t end = length + name.size;
        if (end >= MEMBER_PATH_SIZE) {
            continue;
        }
        memcpy(path + length, name.data, name.size);
        struct rows wanted = find_wanted(inspection, span_of(path, end));
        if (wanted.count) {
            struct compound_stream stream;
            struct reader content = compound_stream_open(&stream, compound, entry);
            struct source nothing = source_in_memory(SPAN(""));
            match_member(inspection, wanted, content.failed ? &nothing : content.source);
            compound_stream_close(&stream);
        }
        if (entry->is_storage) {
            path[end] = '/';
            inspect_storage(inspection, compound, entry, path, end + 1);
        }
    }
}

const uint32_t *containers_match(struct context *context, struct search *search, enum container_kind kind)
{
    struct inspection inspection = {
        context, search, kind, arena_allocate(context, search->set->containers.count + 1, sizeof(uint32_t)),
        arena_allocate(context, search->set->members.count + 1, sizeof(bool))};
    if (!inspection.counts || !inspection.is_seen) {
        return NULL;
    }
    struct source *source = search->source;
    struct embedding quiet = {
        .label = "PRONOM", .on_error = &rule_ignored, .on_warning = &rule_ignored, .on_info = &rule_ignored};
    embedding_begin(context, &quiet);
    struct compound_file compound;
    if (kind == CONTAINER_ZIP) {
        inspect_zip(&inspection, reader_of(source));
    } else if (compound_open(&compound, context, reader_of(source))) {
        uint8_t path[MEMBER_PATH_SIZE];
        inspect_storage(&inspection, &compound, &compound.entries[0], path, 0);
    }
    embedding_end(context);
    search_turn_to(search, source);
    return inspection.counts;
}
