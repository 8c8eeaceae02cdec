/* The essence tracks of a file, and their elements (SMPTE ST 379), which go on to the track checks. */
#ifndef ASSAY_PARSERS_FORMATS_MXF_ESSENCE_H
#define ASSAY_PARSERS_FORMATS_MXF_ESSENCE_H

#include "parsers/formats/mxf/klv.h"
#include "parsers/shared/tracks/tracks.h"

#define MXF_TRACK_LIMIT 1024

struct mxf_track {
    uint32_t body_id; /* of its essence container; 0 if the file does not say */
    uint32_t id;      /* in its package */
    uint32_t number;  /* the last four bytes of its elements' keys */
    uint8_t mapping;
    double edit_rate;
    uint64_t duration; /* in edit units; 0 if unknown */
    bool is_final;     /* the duration comes from a closed partition */

    struct track_check *check;
    uint64_t elements;
    uint64_t frames;
    uint64_t samples;
};

/* Starts as zeros, but for the streams' context. */
struct mxf_essence {
    struct track_set track_set;
    struct mxf_track *tracks;
    size_t count;
    size_t capacity;
    bool is_encrypted;
    uint64_t unclaimed; /* packets of essence that belong to no track */
};

/* Adds a track, or takes its duration if an earlier copy of the metadata had it. */
void mxf_declare_track(struct mxf_essence *essence, const struct mxf_track *track,
                       const struct track *description);

/* Takes any packet of an essence container. */
void mxf_take_essence(struct mxf_essence *essence, uint32_t body_id, const struct mxf_packet *packet);

/* Holds the tracks to their durations, if the walk was whole, then describes and frees them. */
void mxf_end_essence(struct mxf_essence *essence, bool is_whole);

#endif
