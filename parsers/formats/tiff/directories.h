/* Visits a TIFF file's directories: has each image checked, and gathers what holds for the file as a whole.
 */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_DIRECTORIES_H
#define ASSAY_PARSERS_FORMATS_TIFF_DIRECTORIES_H

#include "parsers/formats/tiff/camera.h"
#include "parsers/shared/exif/exif.h"

struct tiff_overview {
    struct ifd
        main; /* a copy of the first directory whose image is not a reduced one, or else of the first */
    uint64_t pages;
    uint64_t images;
    unsigned revision;
    uint64_t profiles; /* that every page conforms to */
    const struct tiff_raw_format *raw;
    bool is_dng;
    bool has_sensor_data;
    bool is_geo;
    bool is_final_page;
    bool is_electronic_photography;
    bool has_fax_parameters;
    bool primary_is_exif;
    char exif_version[EXIF_VERSION_SIZE]; /* "" unless the file conforms to Exif */
    const char *dng_puid;
    struct reader xmp; /* the first directory's, which yields to what the tags say */
    uint64_t last_icc; /* positions, as pages often share these */
    uint64_t last_xmp;
    uint64_t decoded_bytes;
};

/* The visitor of a file whose `visitor` is a zeroed overview. The caller frees `main.entries`. */
void tiff_visit(const struct ifd *ifd);

#endif
