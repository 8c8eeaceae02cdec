/* TIFF's dates: "YYYY:MM:DD HH:MM:SS". */
#ifndef ASSAY_PARSERS_SHARED_IFD_DATE_H
#define ASSAY_PARSERS_SHARED_IFD_DATE_H

#include "parsers/shared/ifd/ifd.h"

/* Each takes the value as it is stored: the text ends at its first NUL. */
bool ifd_is_date(struct span value);

/* Blanks, or zeros, which is how Exif and cameras with no clock say that they do not know. */
bool ifd_is_unknown_date(struct span value);

/* Sets a property to the tag's date: in ISO 8601 if it is sound, else as written. */
void ifd_date_property(const struct ifd *ifd, uint16_t tag, const char *name);

#endif
