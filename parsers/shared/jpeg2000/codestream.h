/* Checks JPEG 2000 codestreams for the containers that hold them. It reports findings at the
 * context's depth, sets neither identity nor properties, and keeps no memory. */
#ifndef ASSAY_PARSERS_SHARED_JPEG2000_CODESTREAM_H
#define ASSAY_PARSERS_SHARED_JPEG2000_CODESTREAM_H

#include "parsers/core/module.h"

/* What the main header says. */
struct jpeg2000_summary {
    bool has_header; /* false if SIZ could not be read: the rest is then zero */
    uint32_t width;  /* of the image area on the reference grid */
    uint32_t height;
    uint16_t components;
    uint8_t bits_per_sample; /* the largest */
    bool is_signed;
    const char *chroma_subsampling; /* "4:4:4", "4:2:2", ...; NULL with under three components, or if odd */
    bool has_component_transform;   /* so the components are RGB */
    bool is_reversible;
    unsigned fields; /* codestreams in the frame: 2 where each field has its own, and `height` is a field's */
};

/* One frame of video, in any of the forms that containers hold: a codestream for the frame or for each field,
 * bare, in 'jp2c' boxes or in a whole JP2 file, and perhaps padded. The summary is of the first. */
bool jpeg2000_check_frame(struct context *context, struct reader frame, struct jpeg2000_summary *summary);

#endif
