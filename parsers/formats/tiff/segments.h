/* An image's strips or tiles: where they lie, and whether they are enough. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_SEGMENTS_H
#define ASSAY_PARSERS_FORMATS_TIFF_SEGMENTS_H

#include "parsers/formats/tiff/image.h"

/* Offsets and sizes are read so many at a time, as each turn from one list to the other may cost a read. */
#define SEGMENT_BATCH 2048

struct tiff_segment {
    uint64_t index;
    uint64_t position;
    uint64_t size;
    /* These are 0 where the layout is unknown, and for a segment that the image does not need. */
    uint64_t plane;
    uint64_t first_row; /* of a strip */
    uint64_t rows;
    uint64_t decoded_size;
};

struct tiff_segments {
    const struct tiff_image *image;
    uint64_t next;
    uint64_t count;
    uint64_t positions[SEGMENT_BATCH];
    uint64_t sizes[SEGMENT_BATCH];
};

void tiff_segments_begin(struct tiff_segments *segments, const struct tiff_image *image);
bool tiff_segments_next(struct tiff_segments *segments, struct tiff_segment *segment);

/* The segment's bytes: empty and failed unless they lie in the file. */
struct reader tiff_segment_data(const struct tiff_image *image, const struct tiff_segment *segment);

/* Checks the segments, and the streams and tables of old-style JPEG. If tiff_check_layout() found no layout,
 * or was not called, they only have to lie in the file. */
void tiff_check_segments(const struct tiff_image *image, bool may_be_sparse);

#endif
