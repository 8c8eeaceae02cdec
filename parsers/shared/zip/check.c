/* ZIP. The central directory says what the members are; each is then decoded by itself, so that damage to one
 * costs no other. Without a directory, the local headers are followed for as long as they last. */
#include "parsers/shared/zip/zip.h"

/* Deflate's best is 258 bytes from two bits. */
#define DEFLATE_RATIO 1032

struct zip_walk {
    struct unpacking *unpacking;
    struct context *context;
    struct reader file;
};

/* What decoding an entry has shown. */
struct decoded_entry {
    uint64_t packed_size; /* which only deflate can tell for itself */
    uint32_t crc;
};

static struct decoded_entry hold_content(struct zip_walk *zip, struct zip_entry *entry, struct reader data,
                                         struct member *member, bool has_values)
{
    struct zip_content content;
    struct flow *flow = zip_content_begin(&content, zip->context, entry, data, has_values);
    if (flow->flaw.rule) {
        flaw_take(&member->flaw, &flow->flaw);
    } else {
        member_hold(zip->unpacking, member, flow);
    }
    struct decoded_entry decoded = {content.packed.flow.offset, content.crc};
    zip_content_end(&content);
    return decoded;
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

/* `place` is all from the entry's local header to the next. */
static void read_place(struct zip_walk *zip, struct zip_entry *entry, struct reader *place,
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
    /* Saying that an entry is encrypted costs no decoding. */
    if (!entry->is_read && (entry->flags & ZIP_FLAG_ENCRYPTED || member_is_wanted(zip->unpacking, member))) {
        hold_content(zip, entry, data, member, true);
    }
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

static void outline_entry(const struct zip_walk *zip, const struct zip_entry *entry, uint64_t end)
{
    if (entry->offset < end) {
        OUTLINE(zip->context, entry->offset, end - entry->offset, "%.*s", (int)entry->name.size,
                (const char *)entry->name.data);
    }
}

static void report_stray(struct zip_walk *zip, uint64_t offset, uint64_t size)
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
    if (entry->method == ZIP_STORED) {
        return min_u64(entry->size, entry->packed_size);
    }
    return entry->method == ZIP_DEFLATED && entry->size / DEFLATE_RATIO > entry->packed_size ? 0
                                                                                             : entry->size;
}

/* Refuses a bomb before any of it is decoded. One damaged field makes one overlap, or leaves the sum as it
 * is. */
static bool is_admitted(struct zip_walk *zip, const struct zip_directory *directory)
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
    if (unpacking_reads_content(zip->unpacking)) {
        allowance_admits(zip->unpacking->allowance, EXPENSE_CONTENT, size);
    }
    return unpacking_goes_on(zip->unpacking);
}

static void unpack_listed(struct zip_walk *zip, const struct zip_directory *directory)
{
    report_stray(zip, 0,
                 min_u64(directory->count ? directory->entries[0].offset : UINT64_MAX, directory->offset));
    for (size_t index = 0; index < directory->count && unpacking_goes_on(zip->unpacking); index++) {
        struct zip_entry *entry = &directory->entries[index];
        uint64_t end =
            min_u64(index + 1 < directory->count ? entry[1].offset : UINT64_MAX, directory->offset);
        struct reader place = reader_slice(&zip->file, entry->offset, end - entry->offset);
        struct member member = member_of(entry);
        read_place(zip, entry, &place, &member);
        outline_entry(zip, entry, place.offset);
        report_stray(zip, place.offset, reader_remaining(&place));
        member_finish(zip->unpacking, &member);
    }
}

/* Returns whether the place of the next header is known. */
static bool salvage_member(struct zip_walk *zip, struct reader *rest, struct zip_entry *entry,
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
    struct reader data = reader_slice(rest, reader_position(rest), size);
    struct decoded_entry decoded = hold_content(zip, entry, data, member, !has_descriptor);
    entry->packed_size = member->has_size ? entry->packed_size : decoded.packed_size;
    entry->size = member->size;
    if (!reader_skip(rest, entry->packed_size) ||
        (has_descriptor && !zip_read_descriptor(rest, entry, &entry->crc))) {
        flaw_set(&member->flaw, CONTAINER_CUT, "the member lacks its data descriptor");
        return false;
    }
    if (member->is_whole) {
        zip_check_crc(decoded.crc, entry, &member->flaw);
    }
    return true;
}

static void salvage(struct zip_walk *zip)
{
    struct reader rest = zip->file;
    struct zip_entry entry;
    for (bool goes_on = true;
         goes_on && unpacking_goes_on(zip->unpacking) && zip_read_local(zip->context, &rest, &entry);) {
        struct member member = member_of(&entry);
        goes_on = salvage_member(zip, &rest, &entry, &member);
        outline_entry(zip, &entry, rest.offset);
        member_finish(zip->unpacking, &member);
        zip_entry_free(zip->context, &entry);
    }
}

void zip_check(struct zip_archive *zip, struct unpacking *unpacking)
{
    struct zip_walk walk = {unpacking, zip->context, zip->file};
    if (zip->search == ZIP_FOUND && is_admitted(&walk, &zip->directory)) {
        const struct zip_directory *directory = &zip->directory;
        unpack_listed(&walk, directory);
        OUTLINE(zip->context, directory->offset, directory->end_offset - directory->offset,
                "central directory");
        OUTLINE(zip->context, directory->end_offset, reader_size(&zip->file) - directory->end_offset,
                "end records");
    } else if (zip->search == ZIP_LOST) {
        salvage(&walk);
    }
}

void zip_check_document(struct zip_archive *zip)
{
    struct unpacking unpacking;
    unpacking_begin_document(&unpacking, zip->context);
    zip_check(zip, &unpacking);
}
