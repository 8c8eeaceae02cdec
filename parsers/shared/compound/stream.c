/* Finds an entry by its name, and reads a stream through its extents. */
#include "io/base/unicode.h"
#include "parsers/shared/compound/sectors.h"

#include <errno.h>

#define READ_AHEAD (4 * KIB)

int compound_compare_names(struct span left, struct span right)
{
    for (size_t index = 0; index < left.size && index < right.size; index++) {
        int order = ascii_lower(left.data[index]) - ascii_lower(right.data[index]);
        if (order) {
            return order;
        }
    }
    return (left.size > right.size) - (left.size < right.size);
}

static const struct compound_entry *find_child(const struct compound_file *compound,
                                               const struct compound_entry *storage, struct span name)
{
    size_t low = storage->first_child;
    for (size_t high = low + storage->child_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        int order = compound_compare_names(name, span_of_string(compound->entries[middle].name));
        if (order == 0) {
            return &compound->entries[middle];
        }
        low = order > 0 ? middle + 1 : low;
        high = order > 0 ? high : middle;
    }
    return NULL;
}

const struct compound_entry *compound_find(const struct compound_file *compound,
                                           const struct compound_entry *storage, const char *path)
{
    const struct compound_entry *entry = storage ? storage : compound->entries;
    for (struct span rest = span_of_string(path); entry && rest.size;) {
        entry = find_child(compound, entry, span_take_until(&rest, SPAN("/")));
    }
    return entry;
}

uint64_t compound_locate(const struct compound_file *compound, const struct compound_entry *entry,
                         uint64_t position, uint64_t *run)
{
    const struct compound_extent *extents = compound->extents + entry->first_extent;
    size_t low = 0;
    for (size_t high = entry->extent_count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        low = extents[middle].position <= position ? middle : low;
        high = extents[middle].position <= position ? high : middle;
    }
    *run = (low + 1 < entry->extent_count ? extents[low + 1].position : entry->size) - position;
    return extents[low].offset + position - extents[low].position;
}

static bool fill_window(struct compound_stream *stream, uint64_t position, size_t size)
{
    const struct compound_file *compound = stream->compound;
    uint8_t *window = arena_reserve(compound->context, stream->window, &stream->capacity, size, 1);
    if (!window) {
        return false;
    }
    stream->window = window;
    for (size_t filled = 0; filled < size;) {
        uint64_t run = 0;
        uint64_t offset = compound_locate(compound, stream->entry, position + filled, &run);
        run = min_u64(run, size - filled);
        struct reader part = reader_slice(&compound->file, offset - compound->file.start, run);
        if (!reader_copy(&part, window + filled, run)) {
            return false;
        }
        filled += run;
    }
    return true;
}

static bool refill(struct source *source, uint64_t position, size_t size)
{
    struct compound_stream *stream = (struct compound_stream *)source;
    size = min_u64(max_u64(size, READ_AHEAD), source->size - position);
    bool is_filled = fill_window(stream, position, size);
    source->window = stream->window;
    source->window_offset = position;
    source->window_size = is_filled ? size : 0;
    source->error = is_filled ? 0 : EIO;
    return is_filled;
}

struct reader compound_stream_open(struct compound_stream *stream, const struct compound_file *compound,
                                   const struct compound_entry *entry)
{
    bool is_readable = entry && !entry->is_storage && entry->is_whole;
    *stream = (struct compound_stream){.source = {.size = is_readable ? entry->size : 0, .refill = refill},
                                       .compound = compound,
                                       .entry = entry};
    struct reader reader = reader_of(&stream->source);
    reader.little_endian = true;
    reader.failed = !is_readable;
    return reader;
}

void compound_stream_close(struct compound_stream *stream)
{
    arena_free(stream->compound->context, stream->window);
}

uint64_t compound_stream_offset(const struct compound_stream *stream, uint64_t position)
{
    uint64_t run = 0;
    if (position < stream->source.size) {
        return compound_locate(stream->compound, stream->entry, position, &run);
    }
    return stream->entry ? stream->entry->offset : NO_OFFSET;
}
