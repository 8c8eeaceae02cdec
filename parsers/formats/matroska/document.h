/* What the parts of the Matroska checker know while one file is walked. */
#ifndef ASSAY_PARSERS_FORMATS_MATROSKA_DOCUMENT_H
#define ASSAY_PARSERS_FORMATS_MATROSKA_DOCUMENT_H

#include "parsers/formats/matroska/clusters.h"
#include "parsers/formats/matroska/index.h"
#include "parsers/formats/matroska/metadata.h"
#include "parsers/formats/matroska/tracks.h"

#define MATROSKA_NANOSECONDS 1e9

struct matroska_segment {
    uint64_t start; /* of its data, from which positions count */
    uint64_t timestamp_scale;
    double duration; /* in ticks */
    uint64_t seek_heads;
    bool has_info;
    bool has_uuid;
    bool has_tracks;
    bool has_clusters;
    bool is_damaged;
};

struct matroska_document {
    struct context *context;
    struct track_set track_set;
    bool is_webm;
    uint64_t header_count;
    bool awaits_segment;
    bool is_damaged;
    const struct ebml_element *ignored; /* the repeated master element that is being walked */
    double duration;                    /* of all segments, in seconds */
    uint64_t top_level_count;
    uint64_t top_level_crc_count;
    uint64_t first_without_crc;

    struct matroska_segment segment;
    struct matroska_tracks tracks;
    struct matroska_clusters clusters;
    struct matroska_index index;
    struct matroska_metadata metadata;
};

static inline double matroska_seconds(const struct matroska_document *document, double ticks)
{
    return ticks * (double)document->segment.timestamp_scale / MATROSKA_NANOSECONDS;
}

#endif
