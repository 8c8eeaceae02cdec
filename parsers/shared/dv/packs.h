/* The layout of a DV frame, and the five-byte packs that describe it. */
#ifndef ASSAY_PARSERS_SHARED_DV_PACKS_H
#define ASSAY_PARSERS_SHARED_DV_PACKS_H

#include "io/base/span.h"

#define DV_BLOCK_SIZE 80
#define DV_BLOCK_ID_SIZE 3
#define DV_PACK_SIZE 5
#define DV_PACK_AUDIO_SOURCE 0x50
#define DV_SEQUENCE_BLOCKS 150
#define DV_SEQUENCE_SIZE ((size_t)DV_SEQUENCE_BLOCKS * DV_BLOCK_SIZE)

/* A sequence opens with a header, two subcode and three VAUX blocks. Nine groups follow, each of one audio
 * and fifteen video blocks. */
#define DV_FIRST_SUBCODE_BLOCK 1
#define DV_FIRST_VAUX_BLOCK 3
#define DV_OPENING_BLOCKS 6
#define DV_GROUP_BLOCKS 16

struct dv_system {
    const char *name;
    uint8_t signal_type; /* STYPE of the video source pack */
    bool is_50_hz;       /* DSF of the header block */
    unsigned channels;   /* of DIF blocks */
    unsigned width;
    unsigned height;
    double frame_rate;
    const char *chroma_subsampling;
};

struct dv_audio {
    unsigned sample_rate; /* 0 if there is no sound */
    unsigned channels;
    bool is_12_bit;
    unsigned frame_samples;
};

struct dv_packs {
    const struct dv_system *system;
    bool is_professional; /* SMPTE's variant, by the track application id */
    struct dv_audio audio;
    bool has_control; /* and so the next three */
    bool is_wide;
    bool is_interlaced;
    bool is_top_first;
    char timecode[sizeof "00:00:00:00"];
    char recorded[sizeof "2000-01-01T00:00:00"];
};

/* Reads the packs of a frame's first sequence, of which at least one block is there. Where that does not name
 * its system, the frame is taken to go on with `previous`, which may be NULL. */
struct dv_packs dv_read_packs(struct span sequence, const struct dv_system *previous);

/* For each channel. */
static inline unsigned dv_sequence_count(const struct dv_system *system)
{
    return system->is_50_hz ? 12 : 10;
}

#endif
