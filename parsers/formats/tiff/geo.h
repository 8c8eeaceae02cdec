/* GeoTIFF's key directory. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_GEO_H
#define ASSAY_PARSERS_FORMATS_TIFF_GEO_H

#include "parsers/shared/ifd/ifd.h"

/* Checks the keys, if there are any, and sets the `geotiff.` properties. Returns whether the image is a
 * GeoTIFF: sound keys, and one way from pixels to coordinates. */
bool tiff_check_geo(const struct ifd *ifd);

#endif
