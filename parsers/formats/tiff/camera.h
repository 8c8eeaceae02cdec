/* Raw camera files built on TIFF: DNG, whose rules are public, and the makers' own, whose rules are not. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_CAMERA_H
#define ASSAY_PARSERS_FORMATS_TIFF_CAMERA_H

#include "parsers/formats/tiff/image.h"

#define TIFF_RAW_EXTENSIONS "cr2 nef nrw arw sr2 srf pef srw 3fr fff iiq erf mef mos dcr kdc k25 gpr"

struct tiff_raw_format {
    const char *extensions;
    const char *make; /* how Make starts */
    const char *name;
    const char *mime;
    const char *puid; /* or NULL */
};

/* The maker's format that this image shows a file that is not DNG to be in; or NULL. */
const struct tiff_raw_format *tiff_raw_format(const struct tiff_image *image);

/* Checks an image of a DNG file. Returns whether it holds the sensor's data. */
bool tiff_check_dng_image(const struct tiff_image *image);

/* Checks the first directory of a DNG file, and returns the PRONOM id of its version, or NULL. */
const char *tiff_check_dng(const struct ifd *first);

#endif
