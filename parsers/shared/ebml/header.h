/* The EBML header (RFC 8794, 8.1 and 11.2). */
#ifndef ASSAY_PARSERS_SHARED_EBML_HEADER_H
#define ASSAY_PARSERS_SHARED_EBML_HEADER_H

#include "parsers/shared/ebml/element.h"

#define EBML_SIGNATURE "\x1A\x45\xDF\xA3"

/* What a document's header says, with the defaults filled in. */
struct ebml_header {
    uint64_t offset;
    uint64_t version;
    uint64_t read_version;
    uint64_t max_id_length;
    uint64_t max_size_length;
    uint64_t doctype_version; /* 0 if the header is damaged */
    uint64_t doctype_read_version;
    char doctype[32];
};

struct ebml_header ebml_default_header(uint64_t offset);
void ebml_take_header_value(struct ebml_header *header, const struct ebml_element *element);
void ebml_check_header(struct context *context, const struct ebml_header *header);

#endif
