/* Follows the walk through a Matroska file: checks the header and the layout of each Segment (RFC 9559, 4 and
 * 6), and hands each element to the part that knows it. */
#ifndef ASSAY_PARSERS_FORMATS_MATROSKA_SEGMENT_H
#define ASSAY_PARSERS_FORMATS_MATROSKA_SEGMENT_H

#include "parsers/formats/matroska/document.h"

#define MATROSKA_EXTENSIONS "mkv mka mks mk3d webm"

void matroska_walk(struct matroska_document *document, const struct reader *file);

#endif
