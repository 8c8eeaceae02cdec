#include "parsers/shared/ifd/ifd.h"

#include "parsers/shared/ifd/conformity.h"
#include "parsers/shared/ifd/directory.h"
#include "parsers/shared/ifd/rules.h"
#include "parsers/shared/ifd/values.h"

#include <inttypes.h>
#include <stdio.h>

#define CLASSIC_MAGIC 42
#define BIG_MAGIC 43
#define CLASSIC_ENTRY_SIZE 12
#define TAG_NDPI_FORMAT 65420

/* See ifd_spend(). */
#define WORK_FOR_EACH_BYTE 16
#define WORK_ALLOWANCE (256 * MIB)

/* A node of a digital search tree, which no choice of positions makes deeper than 64. */
struct ifd_seen {
    uint64_t position;
    uint32_t chain;
    uint32_t children[2]; /* 0 for none, as the root is nobody's child */
};

static const struct pointer {
    enum ifd_kind from;
    uint16_t tag;
    enum ifd_kind to;
} pointers[] = {
    {IFD_IMAGE, TAG_EXIF_IFD, IFD_EXIF},
    {IFD_IMAGE, TAG_GPS_IFD, IFD_GPS},
    {IFD_IMAGE, TAG_GLOBAL_PARAMETERS_IFD, IFD_GLOBAL_PARAMETERS},
    {IFD_IMAGE, TAG_SUB_IFDS, IFD_IMAGE},
    {IFD_EXIF, TAG_INTEROPERABILITY_IFD, IFD_INTEROPERABILITY},
};

struct ifd_name ifd_name(const struct ifd *ifd)
{
    static const char *const kinds[] = {"a sub-", "the Exif ", "the GPS ", "the Interoperability ",
                                        "the global parameters "};
    const struct ifd *root = ifd;
    while (root->parent) {
        root = root->parent;
    }
    struct ifd_name name;
    snprintf(name.text, sizeof name.text, "%s%sIFD %" PRIu64, ifd->parent ? kinds[ifd->kind] : "",
             ifd->parent ? "IFD of " : "", root->index);
    return name;
}

struct ifd_name ifd_entry_name(const struct ifd_entry *entry)
{
    struct ifd_name name;
    if (entry->field) {
        snprintf(name.text, sizeof name.text, "%s (%u)", entry->field->name, entry->tag);
    } else {
        snprintf(name.text, sizeof name.text, "tag %u", entry->tag);
    }
    return name;
}

bool ifd_spend(struct ifd_file *file, uint64_t bytes)
{
    file->work += bytes;
    if (file->work > WORK_ALLOWANCE && file->work / WORK_FOR_EACH_BYTE > reader_size(&file->reader)) {
        limit_exceeded(file->context, NO_OFFSET, "the directories refer to the same bytes over %d times",
                       WORK_FOR_EACH_BYTE);
    }
    return !context_stopped(file->context);
}

/* Hamamatsu's NDPI widens the header's offset to eight bytes, and marks each directory with a tag. */
static void look_for_high_words(struct ifd_file *file, struct reader header)
{
    uint64_t first = file->first | (uint64_t)reader_u32(&header) << 32;
    reader_seek(&header, first);
    for (unsigned count = reader_u16(&header); count && !header.failed; count--) {
        if (reader_u16(&header) == TAG_NDPI_FORMAT) {
            file->has_high_words = true;
            file->first = first;
        }
        reader_skip(&header, CLASSIC_ENTRY_SIZE - sizeof(uint16_t));
    }
}

bool ifd_read_header(struct ifd_file *file)
{
    struct reader header = reader_slice(&file->reader, 0, reader_size(&file->reader));
    header.little_endian = reader_accept(&header, SPAN("II"));
    bool has_order = header.little_endian || reader_accept(&header, SPAN("MM"));
    uint16_t magic = reader_u16(&header);
    file->is_big = magic == BIG_MAGIC;
    bool has_sizes = !file->is_big ||
                     reader_accept(&header, header.little_endian ? SPAN("\x08\0\0\0") : SPAN("\0\x08\0\0"));
    file->first = file->is_big ? reader_u64(&header) : reader_u32(&header);
    file->header_size = reader_position(&header);
    file->reader.little_endian = header.little_endian;

    const char *fault = NULL;
    if (header.failed) {
        fault = "is cut short";
    } else if (!has_order) {
        fault = "starts with neither II nor MM";
    } else if (magic != CLASSIC_MAGIC && !file->is_big) {
        fault = "has neither 42 nor 43 as its magic number";
    } else if (!has_sizes) {
        fault = "is BigTIFF's, but does not declare offsets of 8 bytes";
    }
    if (fault) {
        finding(file->context, &ifd_rules[IFD_BAD_HEADER], header.start, "the TIFF header %s", fault);
        return false;
    }
    if (!file->is_big && header.little_endian && reader_size(&header) > UINT32_MAX) {
        look_for_high_words(file, header);
    }
    OUTLINE(file->context, header.start, file->header_size, "%s header", file->is_big ? "BigTIFF" : "TIFF");
    return true;
}

static bool is_open(const struct ifd *ifd, uint32_t chain)
{
    for (; ifd; ifd = ifd->parent) {
        if (ifd->chain == chain) {
            return true;
        }
    }
    return false;
}

/* Whether the directory is new. Meeting one again is a loop only while its chain is being walked: pages may
 * share an Exif directory, and SubIFDs lists directories that are also chained. */
static bool remember(const struct ifd *ifd)
{
    struct ifd_file *file = ifd->file;
    if (file->seen_count == IFD_COUNT_LIMIT) {
        limit_exceeded(file->context, NO_OFFSET, "there are over %s directories", GROUPED(IFD_COUNT_LIMIT));
        return false;
    }
    struct ifd_seen *seen =
        arena_reserve(file->context, file->seen, &file->seen_capacity, file->seen_count + 1, sizeof *seen);
    if (!seen) {
        return false;
    }
    file->seen = seen;
    uint32_t added = (uint32_t)file->seen_count;
    uint64_t path = ifd->position;
    for (uint32_t index = 0; index != added; path >>= 1) {
        struct ifd_seen *node = &seen[index];
        if (node->position == ifd->position) {
            if (is_open(ifd, node->chain)) {
                finding(file->context, &ifd_rules[IFD_LOOP], file->reader.start + ifd->position,
                        "%s is the directory at byte %s again", IFD_NAME(ifd), GROUPED(ifd->position));
            }
            return false;
        }
        if (!node->children[path & 1]) {
            node->children[path & 1] = added;
        }
        index = node->children[path & 1];
    }
    seen[file->seen_count++] = (struct ifd_seen){.position = ifd->position, .chain = ifd->chain};
    return true;
}

static void walk_chain(struct ifd_file *file, const struct ifd *parent, enum ifd_kind kind, uint64_t position,
                       unsigned depth);

static void walk_children(const struct ifd *ifd, unsigned depth)
{
    for (const struct pointer *pointer = pointers; pointer < pointers + COUNT_OF(pointers); pointer++) {
        const struct ifd_entry *entry =
            pointer->from == ifd->kind ? ifd_find_integers(ifd, pointer->tag) : NULL;
        if (!entry) {
            continue;
        }
        uint64_t count = pointer->to == IFD_IMAGE ? entry->count : 1;
        for (uint64_t index = 0; index < count && ifd_spend(ifd->file, sizeof(uint64_t)); index++) {
            walk_chain(ifd->file, ifd, pointer->to, ifd_integer_at(ifd, entry, index, 0), depth + 1);
        }
    }
}

static void walk_chain(struct ifd_file *file, const struct ifd *parent, enum ifd_kind kind, uint64_t position,
                       unsigned depth)
{
    if (position && depth > IFD_DEPTH_LIMIT) {
        limit_exceeded(file->context, parent->offset, "directories nest over %d deep", IFD_DEPTH_LIMIT);
    }
    uint32_t chain = file->chains++;
    for (uint64_t index = 0; position && !context_stopped(file->context); index++) {
        struct ifd ifd = {.file = file,
                          .parent = parent,
                          .kind = kind,
                          .index = index,
                          .position = position,
                          .chain = chain};
        if (!remember(&ifd) || !ifd_read_directory(&ifd)) {
            return;
        }
        ifd_check_fields(&ifd);
        file->visit(&ifd);
        walk_children(&ifd, depth);
        arena_free(file->context, ifd.entries);
        /* Only images are chained, and writers leave anything in that place of the others. */
        position = kind == IFD_IMAGE ? ifd.next : 0;
    }
}

void ifd_walk(struct ifd_file *file)
{
    if (file->first == 0) {
        finding(file->context, &ifd_rules[IFD_NO_DIRECTORY], file->reader.start,
                "the header gives 0 as the offset of the first directory");
    }
    walk_chain(file, NULL, IFD_IMAGE, file->first, 0);
    arena_free(file->context, file->seen);
    file->seen = NULL;
    file->seen_count = 0;
    file->seen_capacity = 0;
}
