/* The profiles that are sets of conditions on one image's fields. A set of them is a mask of bits. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_PROFILES_H
#define ASSAY_PARSERS_FORMATS_TIFF_PROFILES_H

#include "parsers/formats/tiff/image.h"

#define TIFF_ALL_PROFILES UINT64_MAX

/* Those of the candidates that the image conforms to. */
uint64_t tiff_match_profiles(const struct tiff_image *image, uint64_t candidates);

/* Adds them to the file's identity. */
void tiff_name_profiles(struct context *context, uint64_t matches);

/* Whether the first directory has what TIFF/EP asks of it. */
bool tiff_is_electronic_photography(const struct ifd *first);

#endif
