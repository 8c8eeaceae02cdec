/* Exif metadata inside another format: JPEG, PNG or JPEG 2000. */
#ifndef ASSAY_PARSERS_SHARED_EXIF_EXIF_H
#define ASSAY_PARSERS_SHARED_EXIF_EXIF_H

#include "parsers/core/context.h"
#include "parsers/core/reader.h"

#define EXIF_VERSION_SIZE 8

/* What the format around the metadata needs from it. What is absent is zero. */
struct exif_summary {
    char version[EXIF_VERSION_SIZE]; /* "2.1", "2.2", "2.21", "2.32"; or "" */
    bool has_mandatory_tags;         /* those of the Exif profile, in the primary and Exif directories */
    double x_resolution;             /* both are positive, or both are zero */
    double y_resolution;
    const char *resolution_unit; /* as `image.resolution_unit` takes it; NULL if there is no resolution */
    unsigned orientation;        /* 1 to 8 */
    bool has_thumbnail;          /* of any kind */
    struct reader thumbnail;     /* a JPEG thumbnail, not yet checked; or empty */
};

/* Checks the bytes from "II" or "MM" on. Findings are warnings at most, and already say "Exif". Sets the
 * `capture.`, `metadata.` and `exif.` properties, and leaves `image.` to the caller. `summary` may be NULL.
 */
void exif_check(struct context *context, struct reader tiff_structure, struct exif_summary *summary);

#endif
