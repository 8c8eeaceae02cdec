/* One pass over the XML of an XMP packet in UTF-8: matches its tags, and picks out top-level properties. */
#ifndef ASSAY_PARSERS_SHARED_XMP_SCAN_H
#define ASSAY_PARSERS_SHARED_XMP_SCAN_H

#include "parsers/shared/markup/tags.h"

struct xmp_query {
    const char *namespace_uri;
    struct span name;
    struct span value; /* as written, inside the scanned text; empty until found */
    bool is_nested;    /* it may be a field at any depth. All queries of a scan agree in this */
};

struct xmp_outcome {
    const char *fault; /* what is wrong with the XML, or NULL */
    size_t fault_position;
    bool is_too_deep;
    bool has_rdf;
};

struct xmp_outcome xmp_scan(struct span text, struct xmp_query *queries, size_t query_count);

#endif
