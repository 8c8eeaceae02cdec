/* Builds movies. The usual track has three frames of video of ten bytes each, in two chunks, which lie in a
 * Media Data box straight after the File Type box. A part that is not given is the usual one. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_MP4_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_MP4_BUILDERS_H

#include "tests/parsers/formats/jpeg2000/builders.h"

#define MEDIA_START 28

struct trak_plan {
    uint32_t id; /* 1 if 0 */
    const char *handler;
    const struct bytes *mdhd;
    const struct bytes *reference; /* the entry of 'dref' */
    const struct bytes *entry;     /* of 'stsd' */
    const struct bytes *stts;
    const struct bytes *stsc;
    const struct bytes *stsz;
    const struct bytes *stco;
    const struct bytes *more; /* tables */
};

#define TRAK(...) trak_from((struct trak_plan){__VA_ARGS__})
struct bytes *trak_from(struct trak_plan plan);

struct bytes *mdhd_of(uint32_t time_scale, uint32_t duration);
struct bytes *mvhd_of(uint32_t time_scale, uint32_t duration);
struct bytes *visual_entry(const char *code, const struct bytes *extensions);

/* Stereo at 48 kHz. `rest` has the fields of later versions, and the extensions. */
struct bytes *sound_entry(const char *code, unsigned version, unsigned bits, const struct bytes *rest);

struct movie_plan {
    const char *brand;
    const struct bytes *media;
    const struct bytes *mvhd;
    const struct bytes *traks;
    const struct bytes *more; /* in the Movie box */
};

#define MOVIE(...) movie_from((struct movie_plan){__VA_ARGS__})
struct bytes *movie_from(struct movie_plan plan);

/* The start of a fragmented movie, whose frames have ten bytes unless a fragment says otherwise. */
struct bytes *fragmented_start(const struct bytes *entry, const struct bytes *in_mvex);

/* A Movie Fragment box and its data, with one run. `entries` follow the data offset. */
struct bytes *fragment_of(uint32_t sequence, uint32_t track, uint32_t flags, uint32_t count,
                          const struct bytes *entries, const struct bytes *media);

/* One item, which declares this size and has ten bytes. */
struct bytes *still_image(const char *brand, uint32_t size);

#endif
