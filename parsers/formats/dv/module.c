/* Raw DV: frames one after another, as they come from a tape. */
#include "parsers/formats/dv/describe.h"
#include "parsers/shared/dv/rules.h"

#define OPENING_SIZE ((size_t)DV_OPENING_BLOCKS * DV_BLOCK_SIZE)

static enum bid probe(const struct sample *sample)
{
    return dv_starts_frame(sample->head) ? BID_CERTAIN : BID_NONE;
}

/* Moves to the next frame at any byte, since a capture that drops packets shifts all that follows. */
static void find_frame(struct reader *file)
{
    for (struct span bytes; (bytes = reader_peek_some(file, OPENING_SIZE)).size >= OPENING_SIZE;) {
        size_t index = 0;
        for (; index + OPENING_SIZE <= bytes.size; index++) {
            if (dv_starts_frame(span_from(bytes, index))) {
                reader_skip(file, index);
                return;
            }
        }
        reader_skip(file, index);
    }
    reader_skip(file, reader_remaining(file));
}

static void describe(const struct dv_stream *stream)
{
    struct track track = {.type = TRACK_VIDEO, .codec_name = "DV", .video.frame_count = stream->frames};
    dv_describe_video(stream, &track.video);
    track.duration = (double)stream->frames / track.video.frame_rate;
    property_real(stream->context, "duration", track.duration);

    struct track_set track_set = {.context = stream->context};
    track_set_add(&track_set, &track, NULL);
    dv_add_audio_track(stream, &track_set);
    track_set_finish(&track_set);
}

static void validate(struct context *context, struct reader *file)
{
    identity_puid(context, "x-fmt/152");
    struct dv_stream stream = {.context = context};
    do {
        uint64_t offset = file->offset;
        if (!dv_read_frame(&stream, file)) {
            find_frame(file);
        }
        OUTLINE(context, offset, file->offset - offset, "frame %s", GROUPED(stream.frames - 1));
    } while (reader_remaining(file));
    if (stream.first.system) {
        describe(&stream);
    }
}

const struct module dv_module = {
    .name = "dv",
    .version = "2",
    .format = "DV",
    .summary =
        "That every frame is whole and each of its blocks in place, and the errors that the tape player "
        "marked. The picture is not decoded.",
    .mime_types = "video/dv video/x-dv",
    .extensions = "dv dif",
    .implied_by = "dv",
    .signatures = "a header, two subcode and three VAUX blocks at byte 0",
    .specifications = "IEC 61834-2; SMPTE 314M; SMPTE 370M",
    .rules = &dv_rule_table,
    .probe = probe,
    .validate = validate,
};
