#include "tests/parsers/shared/ifd/builders.h"

#include <stdlib.h>

struct draft *draft_new(void)
{
    struct bytes *storage = bytes_new();
    put_repeated(storage, 0, sizeof(struct draft));
    struct draft *draft = (struct draft *)storage->buffer.data;
    draft->offsets_tag = TAG_STRIP_OFFSETS;
    draft->sizes_tag = TAG_STRIP_BYTE_COUNTS;
    return draft;
}

static size_t index_for(const struct draft *draft, uint16_t tag)
{
    size_t index = 0;
    while (index < draft->field_count && draft->fields[index].tag < tag) {
        index++;
    }
    return index;
}

static bool has(const struct draft *draft, uint16_t tag)
{
    size_t index = index_for(draft, tag);
    return index < draft->field_count && draft->fields[index].tag == tag;
}

struct draft *draft_without(struct draft *draft, uint16_t tag)
{
    if (has(draft, tag)) {
        size_t index = index_for(draft, tag);
        draft->field_count--;
        memmove(&draft->fields[index], &draft->fields[index + 1],
                (draft->field_count - index) * sizeof draft->fields[0]);
    }
    return draft;
}

static struct draft_field *add_field(struct draft *draft, uint16_t tag, uint16_t type)
{
    if (draft_without(draft, tag)->field_count == DRAFT_LIMIT) {
        abort();
    }
    size_t index = index_for(draft, tag);
    struct draft_field *field = &draft->fields[index];
    memmove(field + 1, field, (draft->field_count++ - index) * sizeof *field);
    size_t width = type == IFD_RATIONAL || type == IFD_SRATIONAL ? 4 : max_u64(ifd_type_size(type), 1);
    *field = (struct draft_field){.tag = tag, .type = type, .width = width, .numbers = bytes_new()};
    return field;
}

struct draft *draft_numbers(struct draft *draft, uint16_t tag, uint16_t type, const uint64_t *numbers,
                            size_t count)
{
    struct draft_field *field = add_field(draft, tag, type);
    for (size_t index = 0; index < count; index++) {
        put_unsigned(field->numbers, numbers[index], field->width);
    }
    return draft;
}

struct draft *draft_bytes(struct draft *draft, uint16_t tag, uint16_t type, struct span bytes)
{
    put_span(add_field(draft, tag, type)->numbers, bytes);
    return draft;
}

struct draft *draft_text(struct draft *draft, uint16_t tag, const char *text)
{
    return draft_bytes(draft, tag, IFD_ASCII, span_of(text, strlen(text) + 1));
}

struct draft *draft_child(struct draft *draft, uint16_t tag, struct draft *child)
{
    DRAFT_SET(draft, tag, IFD_LONG, 0);
    draft->fields[index_for(draft, tag)].child = child;
    return draft;
}

struct draft *draft_segment(struct draft *draft, struct span content)
{
    draft->segments[draft->segment_count++] = content;
    return draft;
}

size_t draft_entry(const struct draft *draft, uint16_t tag)
{
    if (!has(draft, tag)) {
        abort();
    }
    return draft->fields[index_for(draft, tag)].position;
}

static size_t align(struct bytes *file)
{
    put_repeated(file, 0, bytes_size(file) % 2);
    return bytes_size(file);
}

/* Returns where the values are. */
static size_t build_values(struct bytes *file, const struct draft_field *field, size_t word)
{
    struct span numbers = bytes_span(field->numbers);
    size_t position = field->position + 4 + word;
    if (numbers.size > word) {
        size_t start = align(file);
        patch_unsigned(file, position, start, word);
        put_repeated(file, 0, numbers.size);
        position = start;
    }
    for (size_t index = 0; index < numbers.size; index++) {
        size_t mirrored = index ^ (field->width - 1);
        file->buffer.data[position + index] = numbers.data[file->little_endian ? mirrored : index];
    }
    return position;
}

/* Returns whether the offsets are ours to fill in. */
static bool list_segments(struct draft *draft)
{
    uint64_t sizes[DRAFT_LIMIT];
    for (size_t index = 0; index < draft->segment_count; index++) {
        sizes[index] = draft->segments[index].size;
    }
    if (draft->segment_count && draft->sizes_tag && !has(draft, draft->sizes_tag)) {
        draft_numbers(draft, draft->sizes_tag, IFD_LONG, sizes, draft->segment_count);
    }
    return draft->segment_count && !has(draft, draft->offsets_tag) &&
           draft_numbers(draft, draft->offsets_tag, IFD_LONG, sizes, draft->segment_count);
}

static size_t build_directory(struct bytes *file, struct draft *draft, size_t word)
{
    bool places_segments = list_segments(draft);
    draft->position = align(file);
    put_unsigned(file, draft->field_count, word == 8 ? 8 : 2);
    for (struct draft_field *field = draft->fields; field < draft->fields + draft->field_count; field++) {
        field->position = bytes_size(file);
        put_u16(file, field->tag);
        put_u16(file, field->type);
        put_unsigned(file, bytes_size(field->numbers) / max_u64(ifd_type_size(field->type), 1), word);
        put_unsigned(file, 0, word);
    }
    draft->next_position = bytes_size(file);
    put_unsigned(file, 0, word);

    size_t offsets = 0;
    for (struct draft_field *field = draft->fields; field < draft->fields + draft->field_count; field++) {
        size_t values = build_values(file, field, word);
        offsets = field->tag == draft->offsets_tag ? values : offsets;
        if (field->child) {
            patch_unsigned(file, values, build_directory(file, field->child, word), 4);
        }
    }
    for (size_t index = 0; index < draft->segment_count; index++) {
        if (places_segments) {
            patch_unsigned(file, offsets + 4 * index, bytes_size(file), 4);
        }
        put_span(file, draft->segments[index]);
    }
    if (draft->next) {
        patch_unsigned(file, draft->next_position, build_directory(file, draft->next, word), word);
    }
    return draft->position;
}

struct bytes *ifds_build(struct draft *first, enum ifds_layout layout)
{
    struct bytes *file = bytes_new();
    file->little_endian = layout & IFDS_LITTLE_ENDIAN;
    put_string(file, file->little_endian ? "II" : "MM");
    if (layout & IFDS_BIGTIFF) {
        put_u16(file, 43);
        put_u16(file, 8);
        put_u16(file, 0);
        put_u64(file, 16);
    } else {
        put_u16(file, 42);
        put_u32(file, 8);
    }
    build_directory(file, first, layout & IFDS_BIGTIFF ? 8 : 4);
    return file;
}
