/* JHOVE's words for the codes of TIFF and Exif fields. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_TIFF_LABELS_H
#define ASSAY_REPORT_EXPORT_JHOVE_TIFF_LABELS_H

#include "report/export/jhove/subject.h"

/* For a tag of an image or Exif directory; NULL if its values are no codes. */
const struct label *tiff_labels(uint16_t tag);

#endif
