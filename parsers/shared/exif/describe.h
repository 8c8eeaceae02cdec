/* Properties from the tags that Exif and TIFF share. */
#ifndef ASSAY_PARSERS_SHARED_EXIF_DESCRIBE_H
#define ASSAY_PARSERS_SHARED_EXIF_DESCRIBE_H

#include "parsers/shared/ifd/ifd.h"

/* From an image directory: the device, the software and the people. */
void exif_describe_origin(const struct ifd *ifd);

/* From an Exif directory, or an image directory of TIFF/EP: the camera's settings. */
void exif_describe_capture(const struct ifd *ifd);

/* From a GPS directory. */
void exif_describe_place(const struct ifd *ifd);

/* As `image.resolution_unit` takes it. */
const char *exif_resolution_unit(const struct ifd *ifd);

#endif
