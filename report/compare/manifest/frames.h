/* Compares a video's decoded frames with FFmpeg's framemd5 output. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_FRAMES_H
#define ASSAY_REPORT_COMPARE_MANIFEST_FRAMES_H

#include "report/compare/manifest/lines.h"
#include "report/compare/manifest/results.h"

#define FRAME_DIGEST_SIZE 16

struct frame {
    uint8_t md5[FRAME_DIGEST_SIZE];
    uint32_t size; /* 0 for one that could not be decoded */
    uint32_t line; /* of a listed one */
};

/* The frames of each stream or track, by its number. A zeroed struct is empty. */
struct sequences {
    struct map by_number;
};

struct frame_check {
    /* Set these, and zero the rest. */
    struct results *results;
    const char *video;
    const char *manifest;

    struct sequences listed;
    struct map listed_digests; /* a set */
    struct sequences decoded;
    size_t track_count; /* of video, whether decoded or not */
    uint64_t listed_count;
    uint64_t matched_count;
    struct buffer error; /* why the list cannot be used */
};

/* Returns false with `error` set. */
bool framemd5_read(struct frame_check *check, struct lines *lines);

void sequences_add(struct sequences *sequences, uint32_t number, struct frame frame);

/* A frame that comes again is the same picture in another pixel format, which stands for it if it is listed.
 */
void frames_add_decoded(struct frame_check *check, uint32_t track, uint64_t number, struct frame frame);

/* The video streams of the list are taken for the video's tracks, in their order. */
void frames_compare(struct frame_check *check);
void frames_free(struct frame_check *check);

#endif
