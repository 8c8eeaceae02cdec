/* The `hdrl` list: the main header, and the description of each stream. */
#include "parsers/formats/avi/avi.h"
#include "parsers/formats/avi/rules.h"
#include "parsers/shared/riff/fields.h"
#include "parsers/shared/riff/waveformat.h"

#include <stdio.h>
#include <stdlib.h>

#define MAIN_HEADER_SIZE 40   /* without its reserved fields */
#define STREAM_HEADER_SIZE 48 /* without rcFrame */
#define BITMAP_HEADER_SIZE 40
#define VIDEO_PROPERTIES_SIZE 36
#define FLAG_HAS_INDEX 0x10

#define STREAM_VIDEO FOURCC('v', 'i', 'd', 's')
#define STREAM_AUDIO FOURCC('a', 'u', 'd', 's')
#define STREAM_TEXT FOURCC('t', 'x', 't', 's')
#define STREAM_INTERLEAVED_DV FOURCC('i', 'a', 'v', 's')

/* The chunks of a `strl` list. One that is absent has the id 0. */
struct stream_chunks {
    struct riff_chunk header;
    struct riff_chunk format;
    struct riff_chunk name;
    struct riff_chunk video_properties;
    struct riff_chunk index;
};

static void report_missing(struct avi *avi, const struct riff_chunk *list, const char *id)
{
    finding(avi->context, &avi_rules[AVI_MISSING_CHUNK], list->offset,
            "the '%s' list at byte %s has no '%s' chunk", FOURCC_TEXT(list->type), GROUPED(list->offset), id);
}

/* Returns the stream's type. */
static uint32_t read_stream_header(struct avi_stream *stream, struct reader header, uint32_t *handler)
{
    uint32_t type = reader_fourcc(&header);
    *handler = reader_fourcc(&header);
    reader_skip(&header, 12); /* flags, priority, language and initial frames */
    stream->scale = reader_u32(&header);
    stream->rate = reader_u32(&header);
    reader_skip(&header, 4); /* start */
    stream->length = reader_u32(&header);
    reader_skip(&header, 8); /* buffer size and quality */
    stream->sample_size = reader_u32(&header);
    return type;
}

static void set_frame_rate(const struct avi *avi, const struct avi_stream *stream, struct track *track)
{
    if (stream->scale && stream->rate) {
        track->video.frame_rate = (double)stream->rate / stream->scale;
    } else if (avi->microseconds_a_frame) {
        track->video.frame_rate = 1e6 / avi->microseconds_a_frame;
    } else {
        finding(avi->context, &avi_rules[AVI_BAD_RATE], stream->offset,
                "the video has a rate of %u and a scale of %u; expected both above 0", stream->rate,
                stream->scale);
    }
}

static void set_video_codec(struct track *track, uint32_t compression)
{
    /* BI_RGB, BI_RLE8, BI_RLE4 and BI_BITFIELDS are small numbers in place of a four-character code. */
    static const char *const numbered[] = {"RGB", "RLE8", "RLE4", "RGB"};
    uint32_t number = __builtin_bswap32(compression);
    if (number < COUNT_OF(numbered)) {
        track->codec_name = numbered[number];
        track->video.color_space = "RGB";
        snprintf(track->codec_id, sizeof track->codec_id, "%u", number);
    } else {
        track_set_video_fourcc(track, compression);
    }
}

/* Leaves the chunk's body as a reader of the codec's own header. */
static void read_bitmap_header(struct avi *avi, struct riff_chunk *chunk, struct track *track)
{
    struct reader *body = &chunk->body;
    if (!riff_chunk_holds(avi->context, chunk, BITMAP_HEADER_SIZE)) {
        return;
    }
    uint32_t declared_size = reader_u32(body);
    int32_t width = (int32_t)reader_u32(body);
    int32_t height = (int32_t)reader_u32(body); /* negative for rows from the top down */
    reader_skip(body, 4);                       /* planes and bits a pixel */
    set_video_codec(track, reader_fourcc(body));
    if (width <= 0 || height == 0) {
        finding(avi->context, &avi_rules[AVI_BAD_DIMENSIONS], chunk->offset, "the picture is %d by %d pixels",
                width, height);
    } else {
        track->video.width = (uint64_t)width;
        track->video.height = (uint64_t)llabs(height);
    }
    /* Some writers count the pad byte in the chunk's size, but not in the header's. */
    uint64_t size = reader_size(body);
    size -= size > BITMAP_HEADER_SIZE && declared_size % 2 && declared_size == size - 1;
    *body = reader_slice(body, BITMAP_HEADER_SIZE, size - BITMAP_HEADER_SIZE);
}

static void read_video_properties(struct avi *avi, struct riff_chunk *chunk, struct track_video *video)
{
    if (!chunk->id || !riff_chunk_holds(avi->context, chunk, VIDEO_PROPERTIES_SIZE)) {
        return;
    }
    reader_skip(&chunk->body, 20); /* standard, refresh rate and total size */
    uint16_t down = reader_u16(&chunk->body);
    uint16_t across = reader_u16(&chunk->body);
    reader_skip(&chunk->body, 8); /* active size */
    uint32_t fields = reader_u32(&chunk->body);
    if (across && down) {
        video->display_aspect_ratio = (double)across / down;
    }
    video->scan_type = SCAN_UNKNOWN;
    if (fields == 2) {
        video->scan_type = SCAN_INTERLACED;
    } else if (fields == 1) {
        video->scan_type = SCAN_PROGRESSIVE;
    }
}

static void read_audio_format(struct avi *avi, struct riff_chunk *chunk, struct track *track)
{
    struct riff_waveformat format;
    if (!riff_read_waveformat(avi->context, chunk, &format)) {
        return;
    }
    snprintf(track->codec_id, sizeof track->codec_id, "0x%04X", format.tag);
    track->audio = riff_waveformat_lpcm(&format);
    track->codec_name = riff_codec_name(&format);
    if (riff_waveformat_is_lpcm(&format)) {
        track->codec = TRACK_CODEC_LPCM;
    } else {
        riff_check_compressed(avi->context, &format);
    }
}

static void add_track(struct avi *avi, struct avi_stream *stream, struct stream_chunks *chunks)
{
    uint32_t handler;
    uint32_t type = read_stream_header(stream, chunks->header.body, &handler);
    struct track track = {.offset = stream->offset};
    stream->holds_dv_audio = type == STREAM_INTERLEAVED_DV;
    stream->is_video = type == STREAM_VIDEO || stream->holds_dv_audio;
    if (type == STREAM_VIDEO) {
        read_bitmap_header(avi, &chunks->format, &track);
    } else if (type == STREAM_INTERLEAVED_DV) {
        track_set_video_fourcc(&track, handler);
    } else if (type == STREAM_AUDIO) {
        track.type = TRACK_AUDIO;
        read_audio_format(avi, &chunks->format, &track);
    } else {
        track.type = type == STREAM_TEXT ? TRACK_SUBTITLE : TRACK_OTHER;
        snprintf(track.codec_id, sizeof track.codec_id, "%s", FOURCC_TEXT(type));
    }
    if (stream->is_video) {
        track.type = TRACK_VIDEO;
        set_frame_rate(avi, stream, &track);
        read_video_properties(avi, &chunks->video_properties, &track.video);
        stream->is_dv = strcmp(track_codec_name(&track), "DV") == 0;
        track.has_whole_frames = !stream->is_dv; /* DV is checked here, at any depth. */
    }
    if (chunks->name.id) {
        track_copy_text(track.name, sizeof track.name,
                        reader_peek(&chunks->name.body, 2 * sizeof track.name));
    }
    bool has_setup = track.video.width && reader_size(&chunks->format.body);
    stream->check = track_set_add(&avi->tracks, &track, has_setup ? &chunks->format.body : NULL);
}

static struct riff_chunk *place_for(struct stream_chunks *chunks, uint32_t id)
{
    switch (id) {
    case FOURCC('s', 't', 'r', 'h'):
        return &chunks->header;
    case FOURCC('s', 't', 'r', 'f'):
        return &chunks->format;
    case FOURCC('s', 't', 'r', 'n'):
        return &chunks->name;
    case FOURCC('v', 'p', 'r', 'p'):
        return &chunks->video_properties;
    case FOURCC('i', 'n', 'd', 'x'):
        return &chunks->index;
    default:
        return NULL;
    }
}

static void read_stream_list(struct avi *avi, const struct riff_chunk *list)
{
    if (avi->stream_count == AVI_STREAM_LIMIT) {
        limit_exceeded(avi->context, list->offset, "the file has more than %d streams", AVI_STREAM_LIMIT);
        return;
    }
    struct stream_chunks chunks = {0};
    struct riff_walk walk = riff_walk_list(avi->context, list);
    for (struct riff_chunk chunk; riff_next(&walk, &chunk);) {
        struct riff_chunk *place = place_for(&chunks, chunk.id);
        if (place && place->id) {
            riff_report_repeated(avi->context, &chunk);
        } else if (place && !chunk.is_partial) {
            *place = chunk;
        }
    }
    struct avi_stream *stream = &avi->streams[avi->stream_count++];
    *stream = (struct avi_stream){.offset = list->offset,
                                  .has_index = chunks.index.id != 0,
                                  .index = chunks.index,
                                  .dv.context = avi->context};
    avi->is_open_dml |= stream->has_index;
    if (!chunks.header.id || !chunks.format.id) {
        if (!walk.is_broken) {
            report_missing(avi, list, chunks.header.id ? "strf" : "strh");
        }
    } else if (riff_chunk_holds(avi->context, &chunks.header, STREAM_HEADER_SIZE)) {
        add_track(avi, stream, &chunks);
    }
}

/* Returns the count of streams that it declares. */
static uint32_t read_main_header(struct avi *avi, struct riff_chunk *chunk)
{
    struct reader *body = &chunk->body;
    if (!riff_chunk_holds(avi->context, chunk, MAIN_HEADER_SIZE)) {
        return 0;
    }
    avi->microseconds_a_frame = reader_u32(body);
    reader_skip(body, 8); /* data rate and padding */
    avi->promises_index = reader_u32(body) & FLAG_HAS_INDEX;
    reader_skip(body, 8); /* total and initial frames */
    return reader_u32(body);
}

/* Well-known editors garble this list, and no player minds. */
void avi_read_info(struct avi *avi, const struct riff_chunk *list)
{
    struct embedding embedding = {
        .label = "INFO", .on_error = &avi_rules[AVI_BAD_INFO], .keep_properties = true};
    embedding_begin(avi->context, &embedding);
    riff_describe_info(avi->context, list);
    embedding_end(avi->context);
}

static void read_other_header(struct avi *avi, const struct riff_chunk *chunk)
{
    if (chunk->type == FOURCC('s', 't', 'r', 'l')) {
        read_stream_list(avi, chunk);

    } else if (chunk->type == FOURCC('I', 'N', 'F', 'O')) {
        avi_read_info(avi, chunk);
    } else if (chunk->id == FOURCC('I', 'D', 'I', 'T')) {
        riff_describe_text(avi->context, "metadata.created", chunk->body);
    } else if (chunk->id == FOURCC('I', 'S', 'M', 'P')) {
        riff_describe_text(avi->context, "riff.info.timecode", chunk->body);
    }
}

void avi_read_header_list(struct avi *avi, const struct riff_chunk *list)
{
    bool has_main_header = false;
    uint32_t declared_streams = 0;
    struct riff_walk walk = riff_walk_list(avi->context, list);
    for (struct riff_chunk chunk; riff_next(&walk, &chunk);) {
        if (chunk.id != FOURCC('a', 'v', 'i', 'h')) {
            read_other_header(avi, &chunk);
        } else if (has_main_header) {
            riff_report_repeated(avi->context, &chunk);
        } else {
            has_main_header = true;
            declared_streams = read_main_header(avi, &chunk);
        }
    }
    avi->is_damaged |= walk.is_broken;
    if (walk.is_broken) {
        return;
    }
    if (!has_main_header) {
        report_missing(avi, list, "avih");
    } else if (avi->stream_count == 0) {
        report_missing(avi, list, "strl");
    } else if (declared_streams != avi->stream_count) {
        finding(avi->context, &avi_rules[AVI_STREAM_COUNT], list->offset,
                "the main header counts %u streams, but %u are described", declared_streams,
                avi->stream_count);
    }
}
