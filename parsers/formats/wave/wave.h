/* What the parts of the WAVE parser share. */
#ifndef ASSAY_PARSERS_FORMATS_WAVE_WAVE_H
#define ASSAY_PARSERS_FORMATS_WAVE_WAVE_H

#include "parsers/shared/riff/waveformat.h"

#define WAVE_ID_DATA FOURCC('d', 'a', 't', 'a')
#define WAVE_ID_DS64 FOURCC('d', 's', '6', '4')
#define WAVE_ID_RF64 FOURCC('R', 'F', '6', '4')
#define WAVE_ID_BW64 FOURCC('B', 'W', '6', '4')

#define WAVE_SIZE_TABLE_LIMIT 64
#define WAVE_MD5_SIZE 16
#define WAVE_LATEST_BEXT_VERSION 2

/* The ds64 chunk. */
struct wave_sizes {
    uint64_t offset;
    uint64_t data_size;
    uint64_t sample_count;
    size_t table_length;
    struct {
        uint32_t id;
        uint64_t size;
    } table[WAVE_SIZE_TABLE_LIMIT];
};

struct wave {
    struct context *context;
    uint32_t form_id;
    struct wave_sizes sizes;
    uint64_t kinds_seen; /* a bit for each row of the table of chunks */

    bool has_format_chunk;
    bool has_format; /* and it could be read */
    struct riff_waveformat format;

    bool has_data;
    bool has_wave_list; /* in place of the data chunk */
    struct riff_chunk data;

    bool has_fact;
    uint64_t fact_offset;
    uint64_t fact_count;

    bool has_bext;
    uint16_t bext_version;
    char exif_version[sizeof "0220"];

    bool has_md5;
    uint8_t md5[WAVE_MD5_SIZE];
};

/* sizes.c: reads the ds64 chunk that must come next in `file`, and starts the walk of a 64-bit form. */
struct riff_walk wave_walk_large_form(struct wave *wave, struct reader file, struct riff_chunk form);

/* chunks.c: reads any chunk of the form. */
void wave_read_chunk(struct wave *wave, struct riff_chunk *chunk);

/* broadcast.c: EBU Tech 3285 and its supplements, AES46 and ITU-R BS.2088. */
void wave_read_bext(struct wave *wave, struct riff_chunk *chunk);
void wave_read_mext(struct wave *wave, struct riff_chunk *chunk);
void wave_read_levl(struct wave *wave, struct riff_chunk *chunk);
void wave_read_cart(struct wave *wave, struct riff_chunk *chunk);
void wave_read_chna(struct wave *wave, struct riff_chunk *chunk);
void wave_read_xml(struct wave *wave, struct riff_chunk *chunk);
void wave_read_link(struct wave *wave, struct riff_chunk *chunk);

/* annotations.c: cue points and their texts, what samplers need, and Exif. */
void wave_read_cue(struct wave *wave, struct riff_chunk *chunk);
void wave_read_plst(struct wave *wave, struct riff_chunk *chunk);
void wave_read_cue_text(struct wave *wave, struct riff_chunk *chunk);
void wave_read_adtl(struct wave *wave, struct riff_chunk *list);
void wave_read_smpl(struct wave *wave, struct riff_chunk *chunk);
void wave_read_inst(struct wave *wave, struct riff_chunk *chunk);
void wave_read_exif(struct wave *wave, struct riff_chunk *list);

/* sound.c: the format and the data chunk together. */
void wave_describe_format(const struct wave *wave);
void wave_check_length(const struct wave *wave);

/* payload.c: the checks that read the sound. */
void wave_check_payload(const struct wave *wave);
void wave_check_md5(const struct wave *wave);

/* mpeg.c */
void wave_check_mpeg_frames(struct context *context, struct reader sound);

/* identity.c: version, profiles and PRONOM id. */
void wave_identify(const struct wave *wave);

#endif
