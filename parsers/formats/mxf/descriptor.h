/* What an essence descriptor says of its track (SMPTE ST 377-1, annex F, and the mappings of each codec). */
#ifndef ASSAY_PARSERS_FORMATS_MXF_DESCRIPTOR_H
#define ASSAY_PARSERS_FORMATS_MXF_DESCRIPTOR_H

#include "parsers/formats/mxf/metadata.h"
#include "parsers/shared/tracks/track.h"

/* The kinds of essence container that matter beyond their name. */
enum mxf_mapping {
    MAPPING_D10 = 0x01,
    MAPPING_DV = 0x02,
    MAPPING_PCM = 0x06,
    MAPPING_TIMED_TEXT = 0x13,
};

/* Sets the track's type, codec and format. Returns the mapping, or 0. */
uint8_t mxf_read_descriptor(struct mxf_metadata *metadata, const struct mxf_set *descriptor,
                            struct track *track);

#endif
