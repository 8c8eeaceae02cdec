/* ZIP. The central directory says what the members are; each is then decoded by itself, so that damage to one
 * costs no other. Without a directory, the local headers are followed for as long as they last. */
#include "parsers/formats/zip/zip.h"
#include "parsers/identify/magic.h"
#include "parsers/shared/container/deflate.h"
#include "parsers/shared/container/libarchive.h"

/* Deflate's best is 258 bytes from two bits. */
#define DEFLATE_RATIO 1032

struct zip {
    struct unpacking *unpacking;
    struct context *context;
    struct reader file;
    struct deflate_decoder *deflate;
    struct buffer header;
};

static const struct {
    uint16_t method;
    bool is_in_library;
    const char *name;
} methods[] = {
    {9, false, "Deflate64"}, {12, true, "bzip2"}, {14, true, "LZMA"},
    {93, true, "zstd"},      {95, true, "xz"},    {98, true, "PPMd"},
};

static void add_little_endian(struct buffer *bytes, uint64_t value, size_t width)
{
    for (size_t index = 0; index < width; index++) {
        buffer_add_byte(bytes, (uint8_t)(value >> 8 * index));
    }
}

/* A local header that tells the library the method and the sizes, which the real one may leave for later. */
static struct span header_for_library(struct buffer *header, const struct zip_entry *entry)
{
    const uint64_t fields[][2] = {
        {0, 2},
        {entry->flags & ~(unsigned)ZIP_FLAG_DESCRIPTOR, 2},
        {entry->method, 2},
        {0, 8},
        {UINT64_MAX, 8},
        {1, 2},
        {20, 2},
        {'-', 1},
        {ZIP64_EXTRA, 2},
        {16, 2},
        {entry->size, 8},
        {entry->packed_size, 8},
    };
    header->size = 0;
    buffer_add_string(header, ZIP_LOCAL_SIGNATURE);
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        add_little_endian(header, fields[index][0], fields[index][1]);
    }
    return buffer_span(header);
}

static void hold_rare_method(struct zip *zip, const struct zip_entry *entry, struct flow *packed,
                             struct member *member)
{
    size_t index = 0;
    while (index < COUNT_OF(methods) && methods[index].method != entry->method) {
        index++;
    }
    if (index == COUNT_OF(methods) || !methods[index].is_in_library) {
        flaw_set(&member->flaw, CONTAINER_UNSUPPORTED, "compression method %u (%s) is not supported",
                 entry->method, index < COUNT_OF(methods) ? methods[index].name : "obsolete or unknown");
        return;
    }
    if (entry->size == 0) {
        member->is_whole = true; /* The library fails on an LZMA stream of nothing. */
        return;
    }
    struct library_reader reader = {.input = packed, .prefix = header_for_library(&zip->header, entry)};
    struct member same;
    if (library_open(&reader, KIND_ZIP, &member->flaw) && library_next(&reader, &same, &member->flaw)) {
        member_hold(zip->unpacking, member, &reader.content);
    }
    library_close(&reader);
}

/* Returns how many packed bytes there were, which only deflate can tell for itself. */
static uint64_t hold_content(struct zip *zip, const struct zip_entry *entry, struct reader data,
                             struct member *member)
{
    struct range_flow packed = flow_of_range(data);
    uint64_t used = entry->packed_size;
    if (entry->flags & ZIP_FLAG_ENCRYPTED) {
        flaw_set(&member->flaw, CONTAINER_ENCRYPTED, "the member is encrypted");
    } else if (entry->method == ZIP_STORED || (member->has_size && entry->packed_size == 0)) {
        member_hold(zip->unpacking, member, &packed.flow);
    } else if (entry->method == ZIP_DEFLATED) {
        zip->deflate = zip->deflate ? zip->deflate : deflate_create();
        member_hold(zip->unpacking, member, deflate_begin(zip->deflate, &packed.flow));
        used = packed.flow.offset;
    } else {
        hold_rare_method(zip, entry, &packed.flow, member);
    }
    flow_free(&packed.flow);
    return used;
}

static struct member member_of(const struct zip_entry *entry)
{
    return (struct member){.name = entry->name,
                           .type = entry->type,
                           .has_size = true,
                           .size = entry->size,
                           .has_time = entry->has_time,
                           .modified = entry->modified,
                           .offset = entry->offset};
}

static void check_crc(struct member *member, uint32_t expected)
{
    if (member->is_whole && member->crc != expected) {
        flaw_set(&member->flaw, CONTAINER_CHECKSUM, "the member has the CRC %08x, but its header gives %08x",
                 member->crc, expected);
    }
}

/* `place` is all from the entry's local header to the next. */
static void read_place(struct zip *zip, const struct zip_entry *entry, struct reader *place,
                       struct member *member)
{
    struct zip_entry local;
    bool has_header = zip_read_local(zip->context, place, &local);
    struct flaw difference = {0};
    zip_compare(entry, &local, &difference);
    zip_entry_free(zip->context, &local);
    struct reader data = reader_child(place, entry->packed_size);
    if (!has_header || data.failed) {
        flaw_set(&member->flaw, CONTAINER_BAD_HEADER, "%s",
                 has_header ? "the member runs into what comes after it"
                            : "there is no local header where the directory says");
        place->failed = true;
        return;
    }
    bool is_wanted = member_is_wanted(zip->unpacking, member);
    if (is_wanted && hold_content(zip, entry, data, member) != entry->packed_size && member->is_whole) {
        flaw_set(&member->flaw, CONTAINER_CORRUPT, "the deflate data ends before its packed size");
    }
    check_crc(member, entry->crc);
    uint32_t crc = entry->crc;
    if (local.flags & ZIP_FLAG_DESCRIPTOR &&
        (!zip_read_descriptor(place, entry, &crc) || crc != entry->crc)) {
        flaw_set(&difference, CONTAINER_BAD_HEADER, "the data descriptor and the directory differ");
        place->failed = true;
    }
    if (difference.rule && (!member->flaw.rule || member->flaw.rule->effect != EFFECT_MALFORMED)) {
        member->flaw = difference;
    }
}

static void report_stray(struct zip *zip, uint64_t offset, uint64_t size)
{
    struct reader stray = reader_slice(&zip->file, offset, size);
    if (size) {
        bool is_member = reader_accept(&stray, SPAN(ZIP_LOCAL_SIGNATURE));
        finding(zip->context, &container_rules[CONTAINER_STRAY_BYTES], offset, "%s bytes %s", GROUPED(size),
                is_member ? "hold a member that the directory does not list" : "lie outside all members");
    }
}

/* An impossible size is damage, and is left for the member's own check. */
static uint64_t possible_size(const struct zip_entry *entry)
{
    return entry->method == ZIP_STORED ? min_u64(entry->size, entry->packed_size)
           : entry->method == ZIP_DEFLATED && entry->size / DEFLATE_RATIO > entry->packed_size ? 0
                                                                                               : entry->size;
}

/* Refuses a bomb before any of it is decoded. One damaged field makes one overlap, or leaves the sum as it
 * is. */
static bool is_admitted(struct zip *zip, const struct zip_directory *directory)
{
    uint64_t file_size = reader_size(&zip->file);
    uint64_t size = 0;
    uint64_t packed_size = 0;
    size_t overlaps = 0;
    for (size_t index = 0; index < directory->count; index++) {
        const struct zip_entry *entry = &directory->entries[index];
        size += min_u64(possible_size(entry), UINT64_MAX - size);
        packed_size += min_u64(entry->packed_size, file_size);
        overlaps += index > 0 && entry->offset - entry[-1].offset < entry[-1].packed_size;
    }
    if (overlaps > 1 && packed_size > file_size) {
        limit_exceeded(zip->context, NO_OFFSET,
                       "%s members share their packed bytes with others, as in a ZIP bomb",
                       GROUPED(overlaps));
    }
    allowance_admits(zip->unpacking->allowance, EXPENSE_MEMBERS, directory->count);
    allowance_admits(zip->unpacking->allowance, EXPENSE_CONTENT, size);
    return unpacking_goes_on(zip->unpacking);
}

static void unpack_listed(struct zip *zip, const struct zip_directory *directory)
{
    report_stray(zip, 0,
                 min_u64(directory->count ? directory->entries[0].offset : UINT64_MAX, directory->offset));
    for (size_t index = 0; index < directory->count && unpacking_goes_on(zip->unpacking); index++) {
        const struct zip_entry *entry = &directory->entries[index];
        uint64_t end =
            min_u64(index + 1 < directory->count ? entry[1].offset : UINT64_MAX, directory->offset);
        struct reader place = reader_slice(&zip->file, entry->offset, end - entry->offset);
        struct member member = member_of(entry);
        read_place(zip, entry, &place, &member);
        report_stray(zip, place.offset, reader_remaining(&place));
        member_finish(zip->unpacking, &member);
    }
}

/* Returns whether the place of the next header is known. */
static bool salvage_member(struct zip *zip, struct reader *rest, struct zip_entry *entry,
                           struct member *member)
{
    bool has_descriptor = entry->flags & ZIP_FLAG_DESCRIPTOR;
    member->has_size = !has_descriptor;
    if (has_descriptor && (entry->method != ZIP_DEFLATED || entry->flags & ZIP_FLAG_ENCRYPTED)) {
        if (!zip_find_descriptor(*rest, entry)) {
            flaw_set(&member->flaw, CONTAINER_CUT, "the file ends inside the member");
            return false;
        }
        *member = member_of(entry);
    }
    if (member->has_size && entry->packed_size > reader_remaining(rest)) {
        flaw_set(&member->flaw, CONTAINER_CUT, "the file ends inside the member");
    }
    uint64_t size = min_u64(member->has_size ? entry->packed_size : UINT64_MAX, reader_remaining(rest));
    uint64_t used = hold_content(zip, entry, reader_slice(rest, reader_position(rest), size), member);
    entry->packed_size = member->has_size ? entry->packed_size : used;
    entry->size = member->size;
    if (!reader_skip(rest, entry->packed_size) ||
        (has_descriptor && !zip_read_descriptor(rest, entry, &entry->crc))) {
        flaw_set(&member->flaw, CONTAINER_CUT, "the member lacks its data descriptor");
        return false;
    }
    check_crc(member, entry->crc);
    return true;
}

static void salvage(struct zip *zip)
{
    struct reader rest = zip->file;
    struct zip_entry entry;
    for (bool goes_on = true;
         goes_on && unpacking_goes_on(zip->unpacking) && zip_read_local(zip->context, &rest, &entry);) {
        struct member member = member_of(&entry);
        goes_on = salvage_member(zip, &rest, &entry, &member);
        member_finish(zip->unpacking, &member);
        zip_entry_free(zip->context, &entry);
    }
}

/* Office Open XML; OpenDocument and EPUB; Java; and what else libmagic has a type of its own for. */
static bool is_document(struct zip *zip, const struct zip_directory *directory)
{
    if (container_by_name(zip->unpacking->name) == KIND_ZIP) {
        return false;
    }
    for (size_t index = 0; index < directory->count; index++) {
        if (list_has_word("[Content_Types].xml mimetype META-INF/MANIFEST.MF",
                          directory->entries[index].name)) {
            return true;
        }
    }
    magic_identify(zip->context, zip->file);
    return !list_has_word("application/zip " MIME_UNKNOWN, span_of_string(zip->context->identity.mime));
}

void unpack_zip(struct unpacking *unpacking)
{
    struct zip zip = {
        .unpacking = unpacking, .context = unpacking->context, .file = reader_of(unpacking->source)};
    zip.file.little_endian = true;
    struct zip_directory directory;
    enum zip_search search = zip_read_directory(zip.context, zip.file, &directory);
    unpacking->is_document = is_document(&zip, &directory);
    if (search == ZIP_FOUND && is_admitted(&zip, &directory)) {
        unpack_listed(&zip, &directory);
    } else if (search == ZIP_LOST) {
        salvage(&zip);
    }
    deflate_destroy(zip.deflate);
    buffer_free(&zip.header);
}
