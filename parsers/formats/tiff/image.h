/* What a directory says of its image's size and layout. A segment is a strip or a tile. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_IMAGE_H
#define ASSAY_PARSERS_FORMATS_TIFF_IMAGE_H

#include "parsers/shared/ifd/codes.h"
#include "parsers/shared/ifd/values.h"

#define TIFF_NO_PHOTOMETRIC UINT64_MAX

/* Absent fields have their defaults. */
struct tiff_image {
    const struct ifd *ifd;
    struct context *context;
    uint64_t width;
    uint64_t height;
    uint64_t samples;
    uint64_t least_bits; /* of any sample */
    uint64_t most_bits;
    uint64_t pixel_bits;
    uint64_t compression;
    uint64_t photometric;
    uint64_t planar_configuration;
    uint64_t planes;
    uint64_t chroma_across; /* how many pixels share a chroma sample; 1 unless YCbCr */
    uint64_t chroma_down;

    bool is_tiled;
    uint64_t segment_width;
    uint64_t segment_height;
    const struct ifd_entry *offsets; /* NULL unless usable */
    const struct ifd_entry *sizes;

    /* Set by tiff_check_layout(), if the fields allow it; else 0. */
    uint64_t segments_in_a_plane;
    uint64_t segment_count;
};

/* Reads the fields, and judges none. */
struct tiff_image tiff_read_image(const struct ifd *ifd);

/* Reports required fields that are missing, and sizes that make no sense. */
void tiff_check_layout(struct tiff_image *image);

/* Reports the tag unless it is there. */
bool tiff_require(const struct ifd *ifd, uint16_t tag);

/* The bytes that `rows` rows of a segment of that plane take, uncompressed. UINT64_MAX on overflow. */
uint64_t tiff_decoded_size(const struct tiff_image *image, uint64_t plane, uint64_t rows);

static inline const char *tiff_segment_noun(const struct tiff_image *image)
{
    return image->is_tiled ? "tile" : "strip";
}

#endif
