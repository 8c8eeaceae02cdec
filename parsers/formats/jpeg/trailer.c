/* What follows the end marker: the further pictures of a Multi-Picture file (CIPA DC-007), or anything else.
 */
#include "parsers/formats/jpeg/entropy.h"
#include "parsers/formats/jpeg/stream.h"

#include <stdio.h>
#include <stdlib.h>

#define TIFF_MAGIC 42
#define TAG_PICTURE_ENTRIES 0xB002
#define PICTURE_ENTRY_SIZE 16
#define LEAST_CODED_TRAILER 64

/* 5.2.3: the index is a TIFF directory, of which one tag holds an entry for each picture. Fails if the index
 * is broken, and is empty if there is no such tag, as in a picture that was taken out of such a file. */
static struct reader find_picture_entries(struct reader index)
{
    index.little_endian = reader_u16(&index) == ('I' << 8 | 'I');
    index.failed |= reader_u16(&index) != TIFF_MAGIC;
    reader_seek(&index, reader_u32(&index));
    for (unsigned count = reader_u16(&index); count > 0 && !index.failed; count--) {
        unsigned tag = reader_u16(&index);
        reader_skip(&index, 2); /* the type */
        uint32_t size = reader_u32(&index);
        uint32_t position = reader_u32(&index);
        if (tag == TAG_PICTURE_ENTRIES && !index.failed) {
            return reader_slice(&index, position, size);
        }
    }
    return reader_child(&index, 0);
}

/* Checks the picture at `offset`, if one starts there, and moves the file past it. */
static bool read_further_picture(struct jpeg_stream *stream, uint64_t offset, unsigned number,
                                 bool is_any_kept)
{
    struct reader *file = stream->file;
    struct reader picture = *file;
    /* An editor drops all the further pictures or none. */
    if (is_any_kept && offset >= file->offset && offset + MARKER_SIZE > file->end) {
        JPEG_FINDING(stream, JPEG_BAD_FURTHER_PICTURE, file->end,
                     "picture %u is listed at byte %s, past the end of the file (%s)", number,
                     GROUPED(offset), GROUPED(file->end));
        return false;
    }
    if (offset < file->offset || !reader_skip(&picture, offset - file->offset) ||
        !span_equals(reader_peek(&picture, MARKER_SIZE), SPAN("\xFF\xD8"))) {
        JPEG_FINDING(stream, JPEG_BAD_PICTURE_INDEX, stream->metadata.picture_index.start,
                     "picture %u is listed at byte %s, but no picture starts there", number, GROUPED(offset));
        return false;
    }
    char label[sizeof "picture 4294967295"];
    snprintf(label, sizeof label, "picture %u", number);
    jpeg_read_nested(stream->context, &picture,
                     (struct embedding){.label = label, .on_error = &jpeg_rules[JPEG_BAD_FURTHER_PICTURE]},
                     stream->is_deep);
    reader_skip(file, picture.failed ? reader_remaining(file) : picture.offset - file->offset);
    return true;
}

static int compare_keys(const void *left, const void *right)
{
    uint64_t first = *(const uint64_t *)left;
    uint64_t second = *(const uint64_t *)right;
    return (first > second) - (first < second);
}

/* Takes the pictures in the order of the file, so that no byte is read twice. */
static void read_further_pictures(struct jpeg_stream *stream)
{
    const struct reader *index = &stream->metadata.picture_index;
    struct reader entries = find_picture_entries(*index);
    if (entries.failed) {
        JPEG_FINDING(stream, JPEG_BAD_PICTURE_INDEX, index->start,
                     "the Multi-Picture index is not a sound TIFF directory");
    }
    size_t count = reader_remaining(&entries) / PICTURE_ENTRY_SIZE;
    uint64_t *keys = count ? arena_allocate(stream->context, count, sizeof *keys) : NULL;
    if (!keys) {
        return;
    }
    for (size_t place = 0; place < count; place++) {
        reader_skip(&entries, 8); /* attributes and size: a picture's own end marker says where it ends */
        keys[place] = (uint64_t)reader_u32(&entries) << 32 | (place + 1);
        reader_skip(&entries, 4); /* dependent pictures */
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    unsigned found = 1;
    for (size_t place = 0; place < count; place++) {
        uint64_t position = keys[place] >> 32; /* 0 for the first picture */
        found += position &&
                 read_further_picture(stream, index->start + position, (uint32_t)keys[place], found > 1);
    }
    arena_free(stream->context, keys);
    property_unsigned(stream->context, "image.count", found);
    identity_profile(stream->context, "MPF");
}

/* Whether the bytes hold no marker but restarts, and then end in EOI. Other data fails within a few bytes. */
static bool is_coded_data(struct reader trailer)
{
    uint8_t marker = 0;
    do {
        jpeg_skip_to_marker(&trailer, LEAST_CODE);
        marker = (uint8_t)reader_u16(&trailer);
    } while (jpeg_is_restart(marker));
    return marker == MARKER_EOI && reader_remaining(&trailer) == 0;
}

void jpeg_read_trailer(struct jpeg_stream *stream)
{
    struct reader *file = stream->file;
    uint64_t picture_end = file->offset;
    if (reader_size(&stream->metadata.picture_index)) {
        read_further_pictures(stream);
    }
    jpeg_check_appended(stream, picture_end);
    uint64_t size = reader_remaining(file);
    if (size == 0) {
        return;
    }
    OUTLINE(stream->context, file->offset, size, "trailing data");
    property_unsigned(stream->context, "jpeg.trailing_bytes", size);
    JPEG_FINDING(stream, JPEG_TRAILING_DATA, file->offset, "%s bytes follow the end marker", GROUPED(size));
    if (size >= LEAST_CODED_TRAILER && is_coded_data(*file)) {
        JPEG_FINDING(stream, JPEG_EARLY_END_MARKER, file->offset - MARKER_SIZE,
                     "the end marker at byte %s is followed by coded data and a second end marker",
                     GROUPED(file->offset - MARKER_SIZE));
    }
}
