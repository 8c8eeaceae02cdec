/* Builds EBML elements and Matroska files. Ids are written out, so that the tests do not share the checker's
 * table. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_MATROSKA_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_MATROSKA_BUILDERS_H

#include "tests/parsers/shared/ffv1/builders.h"

enum {
    ID_HEADER = 0x1A45DFA3,
    ID_SEGMENT = 0x18538067,
    ID_SEEK_HEAD = 0x114D9B74,
    ID_INFO = 0x1549A966,
    ID_TRACKS = 0x1654AE6B,
    ID_CLUSTER = 0x1F43B675,
    ID_CUES = 0x1C53BB6B,
    ID_TAGS = 0x1254C367,
    ID_CHAPTERS = 0x1043A770,
    ID_ATTACHMENTS = 0x1941A469,
    ID_TITLE = 0x7BA9,
    ID_DURATION = 0x4489,
    ID_SEGMENT_UUID = 0x73A4,
    ID_TRACK_ENTRY = 0xAE,
    ID_CODEC_PRIVATE = 0x63A2,
    ID_VIDEO = 0xE0,
    ID_TIMESTAMP = 0xE7,
    ID_SIMPLE_BLOCK = 0xA3,
    ID_SIMPLE_TAG = 0x67C8,
    ID_VOID = 0xEC,
    ID_CRC = 0xBF,
};

/* Wherever bytes are taken, NULL stands for none. */
#define MASTER(id, ...) mkv_element(id, JOIN(__VA_ARGS__))
#define RAW(literal) bytes_of(SPAN(literal))

struct bytes *mkv_element(uint32_t id, const struct bytes *data);
struct bytes *mkv_element_with_size_length(uint32_t id, const struct bytes *data, size_t size_length);
struct bytes *mkv_unsized(uint32_t id, const struct bytes *data);
struct bytes *mkv_number(uint32_t id,
                         uint64_t value); /* always of 8 bytes, so that positions are easy to foresee */
struct bytes *mkv_real(uint32_t id, double value);
struct bytes *mkv_text(uint32_t id, const char *text);

/* The children, after a CRC-32 of them. */
struct bytes *mkv_with_crc(const struct bytes *children);

/* `extra` holds further children. This header has only DocType and DocTypeVersion besides. */
struct bytes *mkv_header(const char *doctype, uint64_t version, const struct bytes *extra);
struct bytes *mkv_info(const struct bytes *extra);
struct bytes *mkv_track(uint64_t number, uint64_t type, const char *codec_id, const struct bytes *extra);
struct bytes *mkv_video_track(uint64_t number, const char *codec_id, const struct bytes *extra,
                              const struct bytes *video_extra);
struct bytes *mkv_pcm_track(uint64_t number, const struct bytes *extra); /* 16 bits, mono */
struct bytes *mkv_block_data(uint8_t track, int16_t ticks, uint8_t flags, const struct bytes *payload);
struct bytes *mkv_block(uint8_t track, int16_t ticks, const struct bytes *frame);
struct bytes *mkv_cluster(uint64_t timestamp, const struct bytes *blocks); /* with a CRC-32 */
struct bytes *mkv_seek(uint32_t id, uint64_t position);
struct bytes *mkv_cues(uint64_t track, uint64_t cluster_position, uint64_t block_position);
struct bytes *mkv_tags(const struct bytes *targets, const char *name, const char *value,
                       const struct bytes *extra);

/* A header and a Segment of these children. */
struct bytes *mkv_file(const struct bytes *children);

/* Info, a PCM track 1, and a cluster of one block. The extras go into Info, the cluster and the Segment. */
struct bytes *mkv_audio_children(const struct bytes *info_extra, const struct bytes *cluster_extra,
                                 const struct bytes *extra);

/* Info and Tracks, with FFV1 at 25 frames a second as track 1. */
struct bytes *mkv_ffv1_headers(const struct bytes *record);

/* A cluster for each frame. */
struct bytes *mkv_ffv1_file(const struct bytes *record, struct bytes *const *frames, size_t count);

/* A SeekHead, FFV1 and PCM in two clusters, cues and tags. */
struct bytes *mkv_full_file(const struct ffv1_recipe *recipe);

#endif
