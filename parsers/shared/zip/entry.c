/* A member's local header, its central header and its data descriptor. */
#include "io/base/calendar.h"
#include "io/base/unicode.h"
#include "io/digest/crc.h"
#include "parsers/shared/zip/records.h"

#define DESCRIPTOR_SIGNATURE "PK\7\10"

#define HOST_DOS 0
#define HOST_UNIX 3
#define DOS_DIRECTORY 0x10

#define EXTRA_NTFS 0x000A
#define EXTRA_TIMESTAMP 0x5455
#define EXTRA_UNICODE_PATH 0x7075

#define NTFS_TICKS_A_SECOND 10000000
#define NTFS_NANOSECONDS_A_TICK 100
#define NTFS_SECONDS_TO_1970 11644473600

struct lengths {
    uint16_t name;
    uint16_t extra;
};

/* 4.4.6. It has no zone; taking it as UTC gives the same result everywhere. */
static void take_dos_time(struct zip_entry *entry, unsigned time, unsigned date)
{
    struct tm parts = {.tm_year = (int)(date >> 9) + 80,
                       .tm_mon = (int)(date >> 5 & 0xF) - 1,
                       .tm_mday = (int)(date & 0x1F),
                       .tm_hour = (int)(time >> 11),
                       .tm_min = (int)(time >> 5 & 0x3F),
                       .tm_sec = (int)(time & 0x1F) * 2};
    entry->has_time = date != 0;
    entry->modified.tv_sec = calendar_join(&parts);
}

/* From the version that is needed to the length of the extra fields: the same in both headers. */
static struct lengths read_shared_fields(struct reader *file, struct zip_entry *entry)
{
    entry->version = reader_u16(file) & UINT8_MAX;
    entry->flags = reader_u16(file);
    entry->method = reader_u16(file);
    uint16_t time = reader_u16(file);
    take_dos_time(entry, time, reader_u16(file));
    entry->crc = reader_u32(file);
    entry->packed_size = reader_u32(file);
    entry->size = reader_u32(file);
    uint16_t name_length = reader_u16(file);
    return (struct lengths){name_length, reader_u16(file)};
}

/* 4.5.3. A field is there only if the header has no room for it. */
static void read_zip64(struct reader field, struct zip_entry *entry)
{
    uint64_t *const values[] = {&entry->size, &entry->packed_size, &entry->offset};
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        if (*values[index] == UINT32_MAX && reader_remaining(&field) >= sizeof(uint64_t)) {
            *values[index] = reader_u64(&field);
        }
    }
}

/* 4.5.5 */
static void read_ntfs_time(struct reader field, struct zip_entry *entry)
{
    reader_skip(&field, sizeof(uint32_t));
    bool has_times = reader_u16(&field) == 1 && reader_skip(&field, sizeof(uint16_t));
    uint64_t ticks = reader_u64(&field);
    if (has_times && ticks) {
        entry->has_time = true;
        entry->modified = (struct timespec){(time_t)(ticks / NTFS_TICKS_A_SECOND) - NTFS_SECONDS_TO_1970,
                                            (long)(ticks % NTFS_TICKS_A_SECOND) * NTFS_NANOSECONDS_A_TICK};
    }
}

static void read_timestamp(struct reader field, struct zip_entry *entry)
{
    bool has_modified = reader_u8(&field) & 1;
    int32_t seconds = (int32_t)reader_u32(&field);
    if (has_modified && !field.failed) {
        entry->has_time = true;
        entry->modified = (struct timespec){seconds, 0};
    }
}

/* 4.6.9. It counts only if the header's name has not been changed since. */
static struct reader read_unicode_path(struct reader field, const struct zip_entry *entry)
{
    bool is_current = reader_u8(&field) == 1 && reader_u32(&field) == crc32_update(0, entry->stored_name);
    return reader_child(&field, is_current ? reader_remaining(&field) : 0);
}

/* Returns the name in UTF-8, or an empty range. */
static struct reader read_extra_fields(struct reader fields, struct zip_entry *entry)
{
    struct reader name = reader_slice(&fields, 0, 0);
    while (reader_remaining(&fields)) {
        uint16_t id = reader_u16(&fields);
        struct reader field = reader_child(&fields, reader_u16(&fields));
        if (id == ZIP64_EXTRA) {
            read_zip64(field, entry);
        } else if (id == EXTRA_NTFS) {
            read_ntfs_time(field, entry);
        } else if (id == EXTRA_TIMESTAMP) {
            read_timestamp(field, entry);
        } else if (id == EXTRA_UNICODE_PATH) {
            name = read_unicode_path(field, entry);
        }
    }
    return name;
}

static struct span copy_name(struct context *context, struct reader name)
{
    size_t size = reader_remaining(&name);
    uint8_t *copy = arena_resize(context, NULL, size + 1, 1);
    if (copy) {
        reader_copy(&name, copy, size);
    }
    return span_of(copy, copy ? size : 0);
}

/* 4.4.17.1 asks for slashes, but Windows' own tools have written backslashes. In a name that is not UTF-8,
 * that byte may be half of a character. */
static void turn_backslashes(struct span name)
{
    if (span_find(name, SPAN("/")) == name.size && utf8_is_valid(name)) {
        for (uint8_t *byte = (uint8_t *)name.data; byte < name.data + name.size; byte++) {
            *byte = *byte == '\\' ? '/' : *byte;
        }
    }
}

static bool read_names(struct context *context, struct reader *file, struct lengths lengths,
                       struct zip_entry *entry)
{
    entry->stored_name = copy_name(context, reader_child(file, lengths.name));
    struct reader unicode = read_extra_fields(reader_child(file, lengths.extra), entry);
    entry->name = reader_remaining(&unicode) ? copy_name(context, unicode) : entry->stored_name;
    return !file->failed && !context_stopped(context);
}

static bool ends_in_slash(struct span name)
{
    return name.size && name.data[name.size - 1] == '/';
}

bool zip_read_central(struct context *context, struct reader *file, struct zip_entry *entry)
{
    *entry = (struct zip_entry){0};
    if (!reader_accept(file, SPAN(ZIP_CENTRAL_SIGNATURE))) {
        return false;
    }
    unsigned host = reader_u16(file) >> 8;
    struct lengths lengths = read_shared_fields(file, entry);
    uint16_t comment_length = reader_u16(file);
    reader_skip(file, 2 * sizeof(uint16_t));
    uint32_t attributes = reader_u32(file);
    entry->offset = reader_u32(file);
    if (!read_names(context, file, lengths, entry)) {
        return false;
    }
    if (host == HOST_DOS) {
        turn_backslashes(entry->name);
    }
    bool is_directory = ends_in_slash(entry->name) || (host == HOST_DOS && attributes & DOS_DIRECTORY);
    if (is_directory && entry->size == 0) {
        entry->type = FILE_TYPE_DIRECTORY;
    } else {
        entry->type = host == HOST_UNIX && file_type_of_unix_mode(attributes >> 16) == FILE_TYPE_LINK
                          ? FILE_TYPE_LINK
                          : FILE_TYPE_REGULAR;
    }
    return reader_skip(file, comment_length);
}

bool zip_read_local(struct context *context, struct reader *file, struct zip_entry *entry)
{
    *entry = (struct zip_entry){0};
    uint64_t offset = file->offset;
    bool is_read = reader_accept(file, SPAN(ZIP_LOCAL_SIGNATURE)) &&
                   read_names(context, file, read_shared_fields(file, entry), entry);
    entry->offset = offset;
    entry->type = ends_in_slash(entry->name) && entry->size == 0 ? FILE_TYPE_DIRECTORY : FILE_TYPE_REGULAR;
    return is_read;
}

void zip_entry_free(struct context *context, struct zip_entry *entry)
{
    if (entry->name.data != entry->stored_name.data) {
        arena_free(context, (void *)entry->name.data);
    }
    arena_free(context, (void *)entry->stored_name.data);
}

/* Some writers give the two headers different slashes, or different code pages. */
static bool is_same_name(struct span left, struct span right)
{
    bool is_same = left.size == right.size;
    bool is_utf8 = utf8_is_valid(left) || utf8_is_valid(right);
    for (size_t index = 0; index < left.size && is_same; index++) {
        uint8_t pair[] = {left.data[index], right.data[index]};
        is_same = pair[0] == pair[1] || (!is_utf8 && pair[0] > INT8_MAX && pair[1] > INT8_MAX) ||
                  (pair[0] == '/' && pair[1] == '\\') || (pair[0] == '\\' && pair[1] == '/');
    }
    return is_same;
}

static const char *first_difference(const struct zip_entry *central, const struct zip_entry *local)
{
    if (!is_same_name(central->stored_name, local->stored_name)) {
        return "name";
    }
    if (central->method != local->method) {
        return "method";
    }
    if ((central->flags ^ local->flags) & ZIP_FLAG_ENCRYPTED) {
        return "encryption";
    }
    if (local->flags & ZIP_FLAG_DESCRIPTOR) {
        return NULL;
    }
    if (central->crc != local->crc) {
        return "CRC";
    }
    return central->size != local->size || central->packed_size != local->packed_size ? "size" : NULL;
}

void zip_compare(const struct zip_entry *central, const struct zip_entry *local, struct flaw *flaw)
{
    const char *difference = first_difference(central, local);
    if (difference) {
        flaw_set(flaw, CONTAINER_BAD_HEADER, "the local header and the directory differ in the %s",
                 difference);
    }
}

void zip_check_crc(uint32_t crc, const struct zip_entry *entry, struct flaw *flaw)
{
    if (crc != entry->crc) {
        flaw_set(flaw, CONTAINER_CHECKSUM, "the member has the CRC %08x, but its header gives %08x", crc,
                 entry->crc);
    }
}

/* 4.3.9. The signature is optional, and the sizes have four bytes or eight. */
bool zip_read_descriptor(struct reader *file, const struct zip_entry *entry, uint32_t *crc)
{
    for (unsigned form = 0; form < 4; form++) {
        struct reader fields = *file;
        size_t width = form & 1 ? sizeof(uint32_t) : sizeof(uint64_t);
        bool is_begun = form & 2 || reader_accept(&fields, SPAN(DESCRIPTOR_SIGNATURE));
        *crc = reader_u32(&fields);
        if (is_begun && reader_unsigned(&fields, width) == entry->packed_size &&
            reader_unsigned(&fields, width) == entry->size && !fields.failed) {
            *file = fields;
            return true;
        }
    }
    return false;
}

bool zip_find_descriptor(struct reader data, struct zip_entry *entry)
{
    for (uint64_t start = data.offset; reader_find(&data, SPAN(DESCRIPTOR_SIGNATURE));
         reader_skip(&data, 1)) {
        entry->packed_size = data.offset - start;
        for (size_t width = sizeof(uint32_t); width <= sizeof(uint64_t); width *= 2) {
            struct reader fields = data;
            reader_skip(&fields, strlen(DESCRIPTOR_SIGNATURE) + sizeof entry->crc);
            bool fits = reader_unsigned(&fields, width) == entry->packed_size;
            entry->size = reader_unsigned(&fields, width);
            /* A size of 0 is the upper half of a wider field. */
            if (fits && !fields.failed && (entry->size || !entry->packed_size)) {
                return true;
            }
        }
    }
    entry->size = 0;
    return false;
}
