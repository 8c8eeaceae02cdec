#include "tests/parsers/formats/matroska/builders.h"

#include "io/digest/crc.h"

static struct bytes *id_bytes(uint32_t id)
{
    struct bytes *bytes = bytes_new();
    put_unsigned(bytes, id, (size_t)(39 - __builtin_clz(id)) / 8);
    return bytes;
}

struct bytes *mkv_element_with_size_length(uint32_t id, const struct bytes *data, size_t size_length)
{
    struct bytes *head = id_bytes(id);
    put_unsigned(head, UINT64_C(1) << 7 * size_length | (data ? bytes_size(data) : 0), size_length);
    return JOIN(head, data);
}

struct bytes *mkv_element(uint32_t id, const struct bytes *data)
{
    return mkv_element_with_size_length(id, data, !data || bytes_size(data) < 127 ? 1 : 4);
}

struct bytes *mkv_unsized(uint32_t id, const struct bytes *data)
{
    return JOIN(id_bytes(id), RAW("\xFF"), data);
}

struct bytes *mkv_number(uint32_t id, uint64_t value)
{
    struct bytes *data = bytes_new();
    put_u64(data, value);
    return mkv_element(id, data);
}

struct bytes *mkv_real(uint32_t id, double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return mkv_number(id, bits);
}

struct bytes *mkv_text(uint32_t id, const char *text)
{
    return mkv_element(id, bytes_of(span_of_string(text)));
}

struct bytes *mkv_with_crc(const struct bytes *children)
{
    struct bytes *crc = bytes_new();
    crc->little_endian = true;
    put_u32(crc, children ? crc32_update(0, bytes_span(children)) : 0);
    return JOIN(mkv_element(ID_CRC, crc), children);
}

struct bytes *mkv_header(const char *doctype, uint64_t version, const struct bytes *extra)
{
    return MASTER(ID_HEADER, mkv_text(0x4282, doctype), mkv_number(0x4287, version), extra);
}

struct bytes *mkv_info(const struct bytes *extra)
{
    return MASTER(ID_INFO, mkv_text(0x4D80, "muxer"), mkv_text(0x5741, "writer"), extra);
}

struct bytes *mkv_track(uint64_t number, uint64_t type, const char *codec_id, const struct bytes *extra)
{
    return MASTER(ID_TRACK_ENTRY, mkv_number(0xD7, number), mkv_number(0x73C5, 100 + number),
                  mkv_number(0x83, type), mkv_text(0x86, codec_id), extra);
}

struct bytes *mkv_video_track(uint64_t number, const char *codec_id, const struct bytes *extra,
                              const struct bytes *video_extra)
{
    return mkv_track(number, 1, codec_id,
                     JOIN(extra, mkv_number(0x23E383, 40000000),
                          MASTER(ID_VIDEO, mkv_number(0xB0, FFV1_TEST_WIDTH),
                                 mkv_number(0xBA, FFV1_TEST_HEIGHT), video_extra)));
}

struct bytes *mkv_pcm_track(uint64_t number, const struct bytes *extra)
{
    return mkv_track(number, 2, "A_PCM/INT/LIT",
                     JOIN(MASTER(0xE1, mkv_real(0xB5, 48000), mkv_number(0x6264, 16)), extra));
}

struct bytes *mkv_block_data(uint8_t track, int16_t ticks, uint8_t flags, const struct bytes *payload)
{
    struct bytes *header = bytes_new();
    put_u8(header, 0x80 | track);
    put_u16(header, (uint16_t)ticks);
    put_u8(header, flags);
    return JOIN(header, payload);
}

struct bytes *mkv_block(uint8_t track, int16_t ticks, const struct bytes *frame)
{
    return mkv_element(ID_SIMPLE_BLOCK, mkv_block_data(track, ticks, 0x80, frame));
}

struct bytes *mkv_cluster(uint64_t timestamp, const struct bytes *blocks)
{
    return mkv_element(ID_CLUSTER, mkv_with_crc(JOIN(mkv_number(ID_TIMESTAMP, timestamp), blocks)));
}

struct bytes *mkv_seek(uint32_t id, uint64_t position)
{
    return MASTER(0x4DBB, mkv_element(0x53AB, id_bytes(id)), mkv_number(0x53AC, position));
}

struct bytes *mkv_cues(uint64_t track, uint64_t cluster_position, uint64_t block_position)
{
    return MASTER(ID_CUES, MASTER(0xBB, mkv_number(0xB3, 0),
                                  MASTER(0xB7, mkv_number(0xF7, track), mkv_number(0xF1, cluster_position),
                                         mkv_number(0xF0, block_position))));
}

struct bytes *mkv_tags(const struct bytes *targets, const char *name, const char *value,
                       const struct bytes *extra)
{
    return MASTER(ID_TAGS,
                  MASTER(0x7373, mkv_element(0x63C0, targets),
                         MASTER(ID_SIMPLE_TAG, mkv_text(0x45A3, name), mkv_text(0x4487, value), extra)));
}

struct bytes *mkv_file(const struct bytes *children)
{
    return JOIN(mkv_header("matroska", 4, NULL), mkv_element(ID_SEGMENT, children));
}

struct bytes *mkv_audio_children(const struct bytes *info_extra, const struct bytes *cluster_extra,
                                 const struct bytes *extra)
{
    return JOIN(mkv_info(info_extra), MASTER(ID_TRACKS, mkv_pcm_track(1, NULL)),
                mkv_cluster(0, JOIN(mkv_block(1, 0, RAW("samples!")), cluster_extra)), extra);
}

static struct bytes *ffv1_track(const struct bytes *record)
{
    return mkv_video_track(1, "V_FFV1", bytes_size(record) ? mkv_element(ID_CODEC_PRIVATE, record) : NULL,
                           NULL);
}

struct bytes *mkv_ffv1_headers(const struct bytes *record)
{
    return JOIN(mkv_info(NULL), MASTER(ID_TRACKS, ffv1_track(record)));
}

struct bytes *mkv_ffv1_file(const struct bytes *record, struct bytes *const *frames, size_t count)
{
    struct bytes *children = mkv_ffv1_headers(record);
    for (size_t index = 0; index < count; index++) {
        put_bytes(children,
                  MASTER(ID_CLUSTER, mkv_number(ID_TIMESTAMP, 40 * index), mkv_block(1, 0, frames[index])));
    }
    return mkv_file(children);
}

struct bytes *mkv_full_file(const struct ffv1_recipe *recipe)
{
    const uint64_t first_block = 16; /* after the CRC-32 and the Timestamp */
    struct bytes *headers =
        JOIN(mkv_info(mkv_real(ID_DURATION, 120)),
             MASTER(ID_TRACKS,
                    mkv_with_crc(JOIN(ffv1_track(ffv1_record(recipe, false)), mkv_pcm_track(2, NULL)))));
    struct bytes *clusters = JOIN(
        mkv_cluster(0, JOIN(mkv_block(1, 0, ffv1_coded_frame(recipe, 0)), mkv_block(2, 0, RAW("samples!")),
                            mkv_block(1, 40, ffv1_coded_frame(recipe, 1)))),
        mkv_cluster(80,
                    MASTER(0xA0, mkv_element(0xA1, mkv_block_data(1, 0, 0, ffv1_coded_frame(recipe, 0))))));
    uint64_t start = bytes_size(MASTER(ID_SEEK_HEAD, mkv_seek(ID_INFO, 0), mkv_seek(ID_CUES, 0)));
    uint64_t first_cluster = start + bytes_size(headers);
    return mkv_file(JOIN(MASTER(ID_SEEK_HEAD, mkv_seek(ID_INFO, start),
                                mkv_seek(ID_CUES, first_cluster + bytes_size(clusters))),
                         headers, clusters, mkv_cues(1, first_cluster, first_block),
                         mkv_tags(NULL, "ARTIST", "Anon", NULL)));
}
