#include "parsers/shared/ifd/directory.h"

#include "parsers/shared/ifd/rules.h"

#include <stdlib.h>

#define TAG_AND_TYPE_SIZE 4

/* One entry of an unknown type is a writer's slip or an extension; this many, and half of all, are damage. */
#define NOISE_ENTRIES 2

static size_t word_size(const struct ifd_file *file)
{
    return file->is_big ? sizeof(uint64_t) : sizeof(uint32_t);
}

static size_t count_size(const struct ifd_file *file)
{
    return file->is_big ? sizeof(uint64_t) : sizeof(uint16_t);
}

static size_t entry_size(const struct ifd_file *file)
{
    return TAG_AND_TYPE_SIZE + 2 * word_size(file);
}

static uint64_t read_word(const struct ifd_file *file, struct reader *reader)
{
    return file->is_big ? reader_u64(reader) : reader_u32(reader);
}

static void read_entry(const struct ifd *ifd, struct reader *reader, struct ifd_entry *entry)
{
    const struct ifd_file *file = ifd->file;
    entry->offset = reader->offset;
    entry->tag = reader_u16(reader);
    entry->type = reader_u16(reader);
    entry->type = entry->type == IFD_UTF8 ? (uint16_t)IFD_ASCII : entry->type;
    entry->count = read_word(file, reader);
    entry->field = ifd_field(ifd->kind, entry->tag);

    size_t type_size = ifd_type_size(entry->type);
    uint64_t size = 0;
    bool has_size = type_size && !__builtin_mul_overflow(entry->count, type_size, &size);
    entry->is_inline = has_size && size <= word_size(file);
    if (entry->is_inline) {
        entry->position = reader_position(reader);
        struct span bytes = reader_take(reader, word_size(file));
        memcpy(entry->inline_bytes, bytes.data, bytes.size);
    } else {
        entry->position = read_word(file, reader);
    }
    entry->is_readable = has_size && reader_holds(&file->reader, entry->position, size);
}

/* NDPI follows a directory with the high half of the next one's offset, and of each entry's last word. */
static void read_high_words(struct ifd *ifd, struct reader *reader)
{
    ifd->next |= (uint64_t)reader_u32(reader) << 32;
    for (struct ifd_entry *entry = ifd->entries; entry < ifd->entries + ifd->count; entry++) {
        uint32_t high = reader_u32(reader);
        if (high && !entry->is_inline) {
            entry->position |= (uint64_t)high << 32;
            entry->is_readable &=
                reader_holds(&ifd->file->reader, entry->position, entry->count * ifd_type_size(entry->type));
        } else if (high && entry->type == IFD_LONG) {
            entry->type = IFD_LONG8;
            for (size_t index = 0; index < sizeof high; index++) {
                entry->inline_bytes[sizeof high + index] = (uint8_t)(high >> 8 * index);
            }
        }
    }
}

/* Whether the entries are zeros, or bytes that never were a directory. */
static bool is_noise(const struct ifd *ifd)
{
    size_t unknown = 0;
    size_t zeroed = 0;
    for (size_t index = 0; index < ifd->count; index++) {
        const struct ifd_entry *entry = &ifd->entries[index];
        unknown += ifd_type_size(entry->type) == 0;
        zeroed += entry->tag == 0 && entry->type == 0;
    }
    if ((ifd->kind == IFD_IMAGE && zeroed >= NOISE_ENTRIES) ||
        (unknown >= NOISE_ENTRIES && 2 * unknown > ifd->count)) {
        finding(ifd->file->context, &ifd_rules[IFD_BLANK_DIRECTORY], ifd->offset,
                "%zu of the %zu entries of %s are %s", unknown, ifd->count, IFD_NAME(ifd),
                zeroed == unknown ? "zeros" : "of no known type");
        return true;
    }
    return false;
}

static void check_place(struct ifd *ifd, const struct ifd_entry *entry)
{
    struct context *context = ifd->file->context;
    if (ifd_type_size(entry->type) == 0) {
        finding(context, &ifd_rules[IFD_UNKNOWN_TYPE], entry->offset, "%s in %s has the unknown type %u",
                IFD_ENTRY_NAME(entry), IFD_NAME(ifd), entry->type);
    } else if (!entry->is_readable) {
        ifd->is_damaged = true;
        finding(context, &ifd_rules[IFD_VALUE_OUTSIDE], entry->offset,
                "%s in %s has %s %s values at byte %s, which pass the end of the data (%s)",
                IFD_ENTRY_NAME(entry), IFD_NAME(ifd), GROUPED(entry->count), ifd_type_name(entry->type),
                GROUPED(entry->position), GROUPED(reader_size(&ifd->file->reader)));
    } else if (!entry->is_inline && entry->position % 2) {
        finding(context, &ifd_rules[IFD_UNALIGNED], entry->offset,
                "the value of %s in %s starts at the odd byte %s", IFD_ENTRY_NAME(entry), IFD_NAME(ifd),
                GROUPED(entry->position));
    }
}

static int compare_entries(const void *left_entry, const void *right_entry)
{
    const struct ifd_entry *left = left_entry;
    const struct ifd_entry *right = right_entry;
    if (left->tag != right->tag) {
        return left->tag - right->tag;
    }
    return (left->offset > right->offset) - (left->offset < right->offset);
}

static void put_in_order(struct ifd *ifd)
{
    for (size_t index = 1; index < ifd->count; index++) {
        const struct ifd_entry *entry = &ifd->entries[index];
        if (entry->tag < entry[-1].tag) {
            finding(ifd->file->context, &ifd_rules[IFD_OUT_OF_ORDER], entry->offset, "%s follows %s in %s",
                    IFD_ENTRY_NAME(entry), IFD_ENTRY_NAME(entry - 1), IFD_NAME(ifd));
            qsort(ifd->entries, ifd->count, sizeof *entry, compare_entries);
            return;
        }
    }
}

static void outline_entry(const struct ifd *ifd, const struct ifd_entry *entry)
{
    OUTLINE(ifd->file->context, entry->offset, entry_size(ifd->file), "%s: %s %s", IFD_ENTRY_NAME(entry),
            GROUPED(entry->count), ifd_type_name(entry->type));
}

/* Reads the count of entries, and checks that they and the next directory's offset lie in the file. */
static bool read_extent(struct ifd *ifd, struct reader *reader)
{
    struct ifd_file *file = ifd->file;
    struct context *context = file->context;
    if (ifd->position < file->header_size) {
        finding(context, &ifd_rules[IFD_DIRECTORY_OUTSIDE], ifd->offset,
                "%s starts at byte %s, inside the header", IFD_NAME(ifd), GROUPED(ifd->position));
        return false;
    }
    reader_seek(reader, ifd->position);
    uint64_t count = reader_unsigned(reader, count_size(file));
    if (count > UINT16_MAX) {
        finding(context, &ifd_rules[IFD_BLANK_DIRECTORY], ifd->offset,
                "%s declares %s entries, more than there are tags", IFD_NAME(ifd), GROUPED(count));
        return false;
    }
    ifd->count = count;
    ifd->size = count_size(file) + count * entry_size(file) + word_size(file);
    if (!reader_holds(reader, ifd->position, ifd->size)) {
        finding(context, &ifd_rules[IFD_DIRECTORY_OUTSIDE], ifd->offset,
                "%s, at byte %s, %s past the end of the data (%s)", IFD_NAME(ifd), GROUPED(ifd->position),
                reader->failed ? "lies" : "runs", GROUPED(reader_size(reader)));
        return false;
    }
    /* The next directory's offset is left out, as some writers let the values start there. */
    file->directory_bytes += ifd->size - word_size(file);
    if (file->directory_bytes > reader_size(reader)) {
        finding(context, &ifd_rules[IFD_LOOP], ifd->offset,
                "the directories overlap: together they are larger than the data (%s)",
                GROUPED(reader_size(reader)));
        return false;
    }
    return true;
}

bool ifd_read_directory(struct ifd *ifd)
{
    struct context *context = ifd->file->context;
    struct reader reader = reader_slice(&ifd->file->reader, 0, reader_size(&ifd->file->reader));
    ifd->offset = reader.start + min_u64(ifd->position, reader_size(&reader));
    if (!read_extent(ifd, &reader)) {
        return false;
    }
    ifd->entries = arena_allocate(context, max_u64(ifd->count, 1), sizeof *ifd->entries);
    if (!ifd->entries) {
        return false;
    }
    OUTLINE(context, ifd->offset, ifd->size, "%s", IFD_NAME(ifd));
    for (size_t index = 0; index < ifd->count; index++) {
        read_entry(ifd, &reader, &ifd->entries[index]);
        outline_entry(ifd, &ifd->entries[index]);
    }
    ifd->next = read_word(ifd->file, &reader);
    if (ifd->file->has_high_words) {
        read_high_words(ifd, &reader);
    }
    if (is_noise(ifd)) {
        arena_free(context, ifd->entries);
        return false;
    }
    if (ifd->position % 2) {
        finding(context, &ifd_rules[IFD_UNALIGNED], ifd->offset, "%s starts at the odd byte %s",
                IFD_NAME(ifd), GROUPED(ifd->position));
    }
    for (size_t index = 0; index < ifd->count; index++) {
        check_place(ifd, &ifd->entries[index]);
    }
    put_in_order(ifd);
    return true;
}
