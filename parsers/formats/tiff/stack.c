#include "parsers/formats/tiff/stack.h"

#include "parsers/formats/tiff/rules.h"
#include "parsers/formats/tiff/segments.h"
#include "parsers/shared/strings/strings.h"

/* MetaMorph's, with a value for each plane. */
#define TAG_UIC2 33629

/* Writers round a file up to a word, or two. */
#define PADDING_LIMIT 8

static struct span after(struct span text, struct span key)
{
    return span_from(text, min_u64(span_find(text, key) + key.size, text.size));
}

/* tifffile gives the lengths of all axes: {"shape": [5, 32, 32], "truncated": true}. */
static uint64_t count_in_shape(const struct tiff_image *image, struct span axes)
{
    double samples = 1;
    for (uint64_t length; (length = string_take_number(&axes));) {
        samples *= (double)length;
        axes = span_starts_with(axes, SPAN(", ")) ? span_from(axes, 2) : SPAN("");
    }
    double count = samples / ((double)image->width * (double)image->height *
                              (double)ifd_integer(image->ifd, TAG_SAMPLES_PER_PIXEL, 1));
    return count < UINT32_MAX ? (uint64_t)count : 0;
}

static uint64_t declared_count(const struct tiff_image *image)
{
    const struct ifd_entry *planes = ifd_find(image->ifd, TAG_UIC2);
    struct span text = ifd_text(image->ifd, ifd_find(image->ifd, TAG_IMAGE_DESCRIPTION));
    if (span_starts_with(text, SPAN("ImageJ="))) {
        text = after(text, SPAN("\nimages="));
        return string_take_number(&text);
    }
    if (span_starts_with(text, SPAN("{")) && after(text, SPAN("\"truncated\": true")).size) {
        return count_in_shape(image, after(text, SPAN("\"shape\": [")));
    }
    return planes ? planes->count : 0;
}

/* The size of the image's data, if that is uncompressed and in one piece; else 0. */
static uint64_t contiguous_size(const struct tiff_image *image, uint64_t start)
{
    uint64_t size = 0;
    struct tiff_segments segments;
    tiff_segments_begin(&segments, image);
    for (struct tiff_segment segment; tiff_segments_next(&segments, &segment); size += segment.size) {
        if (image->compression != COMPRESSION_NONE || segment.position != start + size) {
            return 0;
        }
    }
    return size;
}

uint64_t tiff_check_stack(const struct tiff_image *image, uint64_t pages)
{
    const struct ifd *ifd = image->ifd;
    uint64_t declared = pages == 1 && image->width && image->height ? declared_count(image) : 0;
    if (declared <= 1) {
        return pages;
    }
    const struct reader *file = &ifd->file->reader;
    uint64_t start = ifd_integer_at(ifd, image->offsets, 0, 0);
    uint64_t size = contiguous_size(image, start);
    bool runs_to_the_end = ifd->position < start;
    uint64_t room = (runs_to_the_end ? max_u64(reader_size(file), start) : ifd->position) - start;
    if (size && room / size >= declared) {
        OUTLINE(image->context, file->start + start + size, (declared - 1) * size, "the rest of the stack");
        return declared;
    }
    /* A program that saves the first image alone may keep the description. */
    if (size && runs_to_the_end && room >= size + PADDING_LIMIT) {
        finding(image->context, &tiff_rules[TIFF_STACK_CUT], file->end,
                "the stack has %s images of %s bytes from byte %s, but the file ends after %s of them",
                GROUPED(declared), GROUPED(size), GROUPED(start), GROUPED(room / size));
        return max_u64(room / size, 1);
    }
    finding(image->context, &tiff_rules[TIFF_INCONSISTENT_FIELDS], ifd->offset,
            "%s declares a stack of %s images, but the file holds only the first", IFD_NAME(ifd),
            GROUPED(declared));
    return pages;
}
