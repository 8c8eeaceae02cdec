/* Matroska's codec ids, and the structures that some of them put in CodecPrivate. */
#ifndef ASSAY_PARSERS_FORMATS_MATROSKA_CODECS_H
#define ASSAY_PARSERS_FORMATS_MATROSKA_CODECS_H

#include "parsers/formats/matroska/tracks.h"

/* Sets the codec in the entry's description, and narrows `codec_private` to the codec's own header. */
void matroska_identify_codec(struct matroska_document *document, struct matroska_entry *entry);

#endif
