/* The tags that Exif makes mandatory (Exif 2.32, 4.6.8). */
#ifndef ASSAY_PARSERS_SHARED_EXIF_PROFILE_H
#define ASSAY_PARSERS_SHARED_EXIF_PROFILE_H

#include "parsers/shared/exif/exif.h"
#include "parsers/shared/ifd/ifd.h"

/* For the first image directory, of a compressed or an uncompressed file. */
bool exif_primary_conforms(const struct ifd *ifd);

/* For the Exif directory. */
bool exif_directory_conforms(const struct ifd *ifd);

/* "2.2" for "0220", "2.21" for "0221"; "" if the tag is absent or is not four digits. */
void exif_version(const struct ifd *ifd, char version[EXIF_VERSION_SIZE]);

#endif
