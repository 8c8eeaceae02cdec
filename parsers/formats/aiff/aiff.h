/* What the parts of the AIFF parser share. */
#ifndef ASSAY_PARSERS_FORMATS_AIFF_AIFF_H
#define ASSAY_PARSERS_FORMATS_AIFF_AIFF_H

#include "parsers/shared/lpcm/lpcm.h"
#include "parsers/shared/riff/walk.h"

struct aiff_coding;

struct aiff {
    struct context *context;
    bool is_compressed_form; /* AIFF-C */
    bool has_version;

    bool has_common_chunk;
    bool has_common; /* and it could be read */
    struct lpcm_format format;
    uint32_t frame_count;
    uint32_t compression_type;
    const struct aiff_coding *coding; /* NULL if we do not know the type */

    bool has_sound_chunk;
    bool has_sound; /* and all of its samples are there */
    struct reader samples;
    uint32_t block_size;
};

/* sound.c: the common and sound data chunks, and whether they agree. */
void aiff_read_common(struct aiff *aiff, struct riff_chunk *chunk);
void aiff_read_sound(struct aiff *aiff, struct riff_chunk *chunk);
void aiff_check_length(const struct aiff *aiff);
void aiff_check_samples(const struct aiff *aiff);

/* annotations.c: the optional chunks. */
void aiff_read_markers(struct aiff *aiff, struct riff_chunk *chunk);
void aiff_read_comments(struct aiff *aiff, struct riff_chunk *chunk);
void aiff_read_instrument(struct aiff *aiff, struct riff_chunk *chunk);
void aiff_read_recording(struct aiff *aiff, struct riff_chunk *chunk);
void aiff_read_application(struct aiff *aiff, struct riff_chunk *chunk);
void aiff_read_midi(struct aiff *aiff, struct riff_chunk *chunk);
void aiff_read_saxels(struct aiff *aiff, struct riff_chunk *chunk);

#endif
