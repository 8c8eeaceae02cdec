/* The end records and the central directory. */
#include "parsers/shared/container/unpacking.h"
#include "parsers/shared/zip/records.h"

#include <stdlib.h>

#define END_SIZE 22
#define LOCATOR_SIZE 20
#define END64_SIZE 56

struct end {
    uint64_t position; /* of the first of the end records, where the directory stops */
    uint64_t end;      /* of the last, with its comment */
    uint16_t comment_size;
    bool is_zip64;
    bool is_split;
    uint64_t count_on_disk;
    uint64_t count;
    uint64_t size;
    uint64_t offset;
};

/* 4.3.14, 4.3.15. If something stands before the archive, the locator is off by its size. */
static void read_zip64_end(struct reader file, struct end *end)
{
    struct reader locator = reader_slice(&file, end->position - LOCATOR_SIZE, LOCATOR_SIZE);
    if (!reader_accept(&locator, SPAN("PK\6\7")) || !reader_skip(&locator, sizeof(uint32_t))) {
        return;
    }
    const uint64_t places[] = {reader_u64(&locator), end->position - LOCATOR_SIZE - END64_SIZE};
    for (size_t index = 0; index < COUNT_OF(places) && !end->is_zip64; index++) {
        struct reader record = reader_slice(&file, places[index], END64_SIZE);
        if (reader_accept(&record, SPAN("PK\6\6"))) {
            reader_skip(&record, sizeof(uint64_t) + 2 * sizeof(uint16_t));
            end->position = places[index];
            end->is_zip64 = true;
            end->is_split = reader_u32(&record) != 0;
            reader_skip(&record, sizeof(uint32_t));
            end->count_on_disk = reader_u64(&record);
            end->count = reader_u64(&record);
            end->size = reader_u64(&record);
            end->offset = reader_u64(&record);
        }
    }
}

/* 4.3.16 */
static struct end read_end(struct reader file, uint64_t position)
{
    struct reader record = reader_slice(&file, position, END_SIZE);
    struct end end = {.position = position};
    reader_skip(&record, strlen(ZIP_END_SIGNATURE));
    end.is_split = reader_u16(&record) != 0;
    reader_skip(&record, sizeof(uint16_t));
    end.count_on_disk = reader_u16(&record);
    end.count = reader_u16(&record);
    end.size = reader_u32(&record);
    end.offset = reader_u32(&record);
    end.comment_size = reader_u16(&record);
    end.end = position + END_SIZE + end.comment_size;
    read_zip64_end(file, &end);
    return end;
}

/* A cut file may end in a stored ZIP, whose own record is not the one. So offsets must count from the start
 * of the file, unless that is no member but something like a self-extractor. */
static bool is_own_end(const struct end *end, uint64_t file_size, bool has_prefix)
{
    if (end->is_split) {
        return end->end == file_size;
    }
    return end->size <= end->position &&
           (has_prefix ? end->offset <= end->position - end->size : end->offset == end->position - end->size);
}

static bool find_end(struct reader file, struct end *end)
{
    uint64_t size = reader_size(&file);
    struct reader start = file;
    bool has_prefix = !reader_accept(&start, SPAN(ZIP_LOCAL_SIGNATURE));
    /* Most archives have no comment, which saves the search. */
    struct reader last = reader_slice(&file, size - END_SIZE, END_SIZE);
    if (reader_accept(&last, SPAN(ZIP_END_SIGNATURE))) {
        *end = read_end(file, size - END_SIZE);
        if (end->end == size && is_own_end(end, size, has_prefix)) {
            return true;
        }
    }
    bool is_found = false;
    reader_seek(&file, size - min_u64(size, END_SIZE + UINT16_MAX));
    for (; reader_find(&file, SPAN(ZIP_END_SIGNATURE)) && reader_remaining(&file) >= END_SIZE;
         reader_skip(&file, 1)) {
        struct end candidate = read_end(file, reader_position(&file));
        if (is_own_end(&candidate, size, has_prefix) && !(is_found && end->end == size)) {
            *end = candidate;
            is_found = true;
        }
    }
    return is_found;
}

static int by_offset(const void *left_item, const void *right_item)
{
    const struct zip_entry *left = left_item;
    const struct zip_entry *right = right_item;
    int order = (left->offset > right->offset) - (left->offset < right->offset);
    return order ? order : span_compare(left->name, right->name);
}

static bool read_entries(struct context *context, struct reader records, uint64_t shift,
                         struct zip_directory *directory)
{
    size_t capacity = 0;
    while (reader_remaining(&records)) {
        uint64_t offset = records.offset;
        struct zip_entry entry;
        if (reader_accept(&records, SPAN("PK\5\5"))) {
            break; /* 4.3.13: a digital signature comes last */
        }
        if (!zip_read_central(context, &records, &entry)) {
            finding(context, &container_rules[CONTAINER_BAD_HEADER], offset,
                    "the central directory is damaged after %s entries", GROUPED(directory->count));
            return false;
        }
        struct zip_entry *entries =
            arena_reserve(context, directory->entries, &capacity, directory->count + 1, sizeof entry);
        if (!entries) {
            return false;
        }
        entry.offset += shift;
        directory->entries = entries;
        entries[directory->count++] = entry;
    }
    if (directory->count) {
        qsort(directory->entries, directory->count, sizeof *directory->entries, by_offset);
    }
    return true;
}

static void check_end(struct context *context, const struct end *end, uint64_t file_size, size_t count)
{
    /* Writers that knew no ZIP64 let the count wrap, or stop at its highest value. */
    bool is_counted = end->count == count || (!end->is_zip64 && count > UINT16_MAX &&
                                              (end->count == (uint16_t)count || end->count == UINT16_MAX));
    if (!is_counted || end->count_on_disk != end->count) {
        finding(context, &container_rules[CONTAINER_BAD_HEADER], end->position,
                "the end record counts %s entries, but the directory has %s",
                GROUPED(is_counted ? end->count_on_disk : end->count), GROUPED(count));
    }
    if (end->end > file_size) {
        finding(context, &container_rules[CONTAINER_CUT], file_size,
                "the file ends inside the archive's comment");
    } else if (end->end < file_size) {
        finding(context, &container_rules[CONTAINER_STRAY_BYTES], end->end, "%s bytes follow the end record",
                GROUPED(file_size - end->end));
    }
}

enum zip_search zip_read_directory(struct context *context, struct reader file,
                                   struct zip_directory *directory)
{
    *directory = (struct zip_directory){0};
    struct end end = {0};
    if (!find_end(file, &end)) {
        report_missing_end(context, reader_size(&file),
                           "the file has no end record that leads to a central directory");
        return ZIP_LOST;
    }
    if (end.is_split) {
        finding(context, &container_rules[CONTAINER_UNSUPPORTED], end.position,
                "this is the last part of an archive that is split into several files");
        return ZIP_REFUSED;
    }
    directory->offset = end.position - end.size;
    directory->end_offset = end.position;
    directory->is_zip64 = end.is_zip64;
    directory->comment = reader_slice(&file, end.end - end.comment_size, end.comment_size);
    if (!read_entries(context, reader_slice(&file, directory->offset, end.size),
                      directory->offset - end.offset, directory)) {
        return ZIP_LOST;
    }
    check_end(context, &end, reader_size(&file), directory->count);
    return ZIP_FOUND;
}
