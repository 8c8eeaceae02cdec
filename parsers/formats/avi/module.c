/* AVI, with the further RIFF chunks of OpenDML. */
#include "parsers/formats/avi/avi.h"
#include "parsers/formats/avi/rules.h"
#include "parsers/shared/xmp/xmp.h"

#include <math.h>

#define IMPLIED_BY "avi"
#define TYPE_AVI FOURCC('A', 'V', 'I', ' ')
#define TYPE_AVIX FOURCC('A', 'V', 'I', 'X')

static enum bid probe(const struct sample *sample)
{
    return riff_starts_with(sample->head, RIFF_ID_RIFF, TYPE_AVI)
               ? BID_CERTAIN
               : riff_bid_for_type(sample, TYPE_AVI, IMPLIED_BY);
}

static void read_header_list(struct avi *avi, const struct riff_chunk *list)
{
    if (avi->has_header_list) {
        riff_report_repeated(avi->context, list);
        return;
    }
    if (avi->has_movie) {
        finding(avi->context, &avi_rules[AVI_HEADER_ORDER], list->offset,
                "the 'hdrl' list at byte %s follows the 'movi' list", GROUPED(list->offset));
        avi->is_damaged = true;
    }
    avi->has_header_list = true;
    avi_read_header_list(avi, list);
}

static void read_movie(struct avi *avi, const struct riff_chunk *list)
{
    if (!avi->has_movie) {
        avi->has_movie = true;
        avi->movie_offset = list->body.start;
    }
    avi_read_movie(avi, list);
}

static void read_old_index(struct avi *avi, const struct riff_chunk *chunk)
{
    if (avi->has_old_index) {
        riff_report_repeated(avi->context, chunk);
        return;
    }
    avi->has_old_index = true;
    avi->old_index = *chunk;
}

static void read_chunk(struct avi *avi, const struct riff_chunk *chunk)
{
    if (chunk->type == FOURCC('h', 'd', 'r', 'l')) {
        read_header_list(avi, chunk);
    } else if (chunk->type == FOURCC('m', 'o', 'v', 'i')) {
        read_movie(avi, chunk);
    } else if (chunk->type == FOURCC('I', 'N', 'F', 'O')) {
        avi_read_info(avi, chunk);
    } else if (chunk->id == FOURCC('i', 'd', 'x', '1') && avi->segments == 1) {
        read_old_index(avi, chunk);
    } else if (chunk->id == FOURCC('_', 'P', 'M', 'X')) {
        xmp_check(avi->context, chunk->body);
    }
}

/* Capture programs fill the last disk sector with a JUNK chunk outside the form. */
static void pass_junk(struct context *context, struct reader *file)
{
    struct reader junk = *file;
    if (reader_fourcc(&junk) == RIFF_ID_JUNK && reader_skip(&junk, reader_u32(&junk))) {
        OUTLINE(context, file->offset, junk.offset - file->offset, "JUNK");
        *file = junk;
    }
}

static void read_segment(struct avi *avi, struct reader *file, struct riff_chunk form)
{
    avi->segments++;
    struct riff_walk walk = riff_walk_form(avi->context, file, form, RIFF_ID_LIST);
    for (struct riff_chunk chunk; riff_next(&walk, &chunk);) {
        read_chunk(avi, &chunk);
    }
    riff_finish_form(&walk, file);
    pass_junk(avi->context, file);
    avi->is_damaged |= walk.is_broken;
    avi->is_cut |= walk.parent.is_partial || walk.sizes_are_void;
    if (avi->segments == 1 && avi->has_old_index && avi->has_movie && !avi->old_index.is_partial) {
        avi_check_old_index(avi, &avi->old_index);
    }
}

/* Whether a further RIFF chunk comes next, or the start of one that is cut. */
static bool has_segment(struct reader *file)
{
    struct span head = reader_peek(file, RIFF_FORM_HEADER_SIZE);
    if (head.size == RIFF_FORM_HEADER_SIZE) {
        return riff_starts_with(head, RIFF_ID_RIFF, TYPE_AVIX);
    }
    return head.size && span_starts_with(SPAN("RIFF"), span_first(head, 4));
}

static void check_required_chunks(const struct avi *avi)
{
    if (!avi->has_header_list || !avi->has_movie) {
        finding(avi->context, &avi_rules[AVI_MISSING_CHUNK], NO_OFFSET, "the file has no '%s' list",
                avi->has_header_list ? "movi" : "hdrl");
    }
}

static void check_indexes(struct avi *avi)
{
    bool has_index = avi->has_old_index;
    for (uint32_t number = 0; number < avi->stream_count; number++) {
        if (avi->streams[number].has_index) {
            has_index = true;
            avi_check_stream_index(avi, number);
        }
    }
    if (avi->promises_index && !has_index && !avi->is_damaged) {
        finding(avi->context, &avi_rules[AVI_MISSING_INDEX], NO_OFFSET,
                "the main header has AVIF_HASINDEX, but there is no 'idx1' or 'indx' chunk");
    }
}

/* A stream with a sample size counts its length in those; any other, in chunks. */
static double duration_of(const struct avi_stream *stream, const struct track *track)
{
    if (stream->is_video) {
        return track->video.frame_rate > 0 ? (double)stream->chunks / track->video.frame_rate : 0;
    }
    uint64_t frame_size = track->codec == TRACK_CODEC_LPCM ? lpcm_frame_size(&track->audio) : 0;
    if (frame_size && track->audio.sample_rate > 0) {
        return (double)stream->bytes / (double)frame_size / track->audio.sample_rate;
    }
    uint64_t units = stream->sample_size ? stream->bytes / stream->sample_size : stream->chunks;
    return stream->rate ? (double)units * stream->scale / stream->rate : 0;
}

/* Returns its duration. */
static double finish_stream(struct avi *avi, uint32_t number)
{
    const struct avi_stream *stream = &avi->streams[number];
    struct track *track = track_check_description(stream->check);
    if (!track) {
        return 0;
    }
    if (stream->is_video && stream->length != stream->chunks && !avi->is_damaged && !avi->is_cut) {
        finding(avi->context, &avi_rules[AVI_FRAME_COUNT], stream->offset,
                "the header of stream %u counts %s frames, but the file holds %s", number,
                GROUPED(stream->length), GROUPED(stream->chunks));
    }
    if (stream->is_dv) {
        dv_describe_video(&stream->dv, &track->video);
    }
    if (stream->holds_dv_audio) {
        dv_add_audio_track(&stream->dv, &avi->tracks);
    }
    track->duration = duration_of(stream, track);
    return track->type == TRACK_VIDEO || track->type == TRACK_AUDIO ? track->duration : 0;
}

static void describe(struct avi *avi)
{
    double duration = 0;
    for (uint32_t number = 0; number < avi->stream_count; number++) {
        duration = fmax(duration, finish_stream(avi, number));
    }
    if (avi->has_movie) {
        property_real(avi->context, "duration", duration);
    }
    property_unsigned(avi->context, "avi.segments", avi->segments);
    track_set_finish(&avi->tracks);
    if (avi->is_open_dml || avi->segments > 1) {
        identity_profile(avi->context, "OpenDML");
    }
}

static void read_file(struct avi *avi, struct reader *file, struct riff_chunk form)
{
    read_segment(avi, file, form);
    while (has_segment(file) && !context_stopped(avi->context)) {
        if (riff_read_form(avi->context, file, &form)) {
            read_segment(avi, file, form);
        } else {
            avi->is_cut = true;
        }
    }
    riff_check_trailing_data(avi->context, *file);
    avi->file.end = file->offset; /* so that no index can vouch for a segment that the walk did not reach */
    if (!avi->is_damaged) {
        check_required_chunks(avi);
    }
    if (!avi->is_cut) {
        check_indexes(avi);
    }
    describe(avi);
}

static void validate(struct context *context, struct reader *file)
{
    file->little_endian = true;
    struct riff_chunk form;
    if (!riff_read_form(context, file, &form)) {
        return;
    }
    if (form.id != RIFF_ID_RIFF || form.type != TYPE_AVI) {
        riff_report_wrong_form(context, &form, "'RIFF' of type 'AVI '");
        return;
    }
    identity_puid(context, "fmt/5");
    property_string(context, "byte_order", "little-endian");
    struct avi *avi = arena_allocate(context, 1, sizeof *avi);
    if (avi) {
        avi->context = context;
        avi->tracks.context = context;
        avi->file = *file;
        read_file(avi, file, form);
        arena_free(context, avi);
    }
}

const struct module avi_module = {
    .name = "avi",
    .version = "2",
    .format = "AVI",
    .summary =
        "Every chunk, and every index entry against its chunk; FFV1, JPEG 2000, LPCM and DV go to their "
        "checkers.",
    .mime_types = "video/x-msvideo video/vnd.avi",
    .extensions = "avi divx",
    .implied_by = IMPLIED_BY,
    .signatures = "RIFF at byte 0, and \"AVI \" at byte 8",
    .specifications = "Microsoft AVI RIFF File Reference; OpenDML AVI File Format Extensions 1.02",
    .profiles = "OpenDML",
    .rules = &avi_rule_table,
    .probe = probe,
    .validate = validate,
};
