/* The Movie box (8.2). */
#include "parsers/formats/mp4/movie.h"

#include "parsers/shared/inflate/inflate.h"

#include <math.h>

#define MVHD_REST_SIZE 80
#define SIZES_IN_A_SECTOR 127
#define INFLATED_MOVIE_LIMIT (64 * MIB)
#define DURATION_PRECISION 1e6

static void read_mvhd(struct movie *movie, struct box *box)
{
    struct context *context = movie->context;
    struct versioned versioned = read_versioned(box);
    uint64_t created = read_wide(box, versioned);
    uint64_t modified = read_wide(box, versioned);
    movie->time_scale = reader_u32(&box->body);
    movie->ticks = read_duration(box, versioned);
    reader_skip(&box->body, MVHD_REST_SIZE);
    if (box_held_fields(context, box) && mp4_check_timing(context, box, versioned, movie->time_scale)) {
        mp4_describe_time(context, "metadata.created", created);
        mp4_describe_time(context, "metadata.modified", modified);
    }
}

static void read_children(struct movie *movie, struct box *parent)
{
    struct context *context = movie->context;
    struct box header = {0};
    struct box extends = {0};
    bool is_reference = false;
    struct box box;
    while (mp4_next_child(context, parent, &box)) {
        if (box_is(&box, "trak")) {
            mp4_read_trak(movie, &box);
        } else if (box_is(&box, "udta")) {
            mp4_read_udta(context, &box);
        } else if (box_is(&box, "rmra")) {
            is_reference = true;
            REPORT(context, EXTERNAL_MEDIA, box.offset, "this is a reference movie, which only names others");
        } else if (box.type == header.type || box.type == extends.type) {
            REPORT(context, REPEATED_BOX, box.offset, "the Movie box has a second '%s' box",
                   FOURCC_TEXT(box.type));
        } else if (box_is(&box, "mvhd")) {
            header = box;
            read_mvhd(movie, &box);
        } else if (box_is(&box, "mvex")) {
            extends = box;
        }
    }
    if (!is_reference) {
        mp4_require(context, parent, &header, "mvhd");
    }
    if (extends.type) {
        mp4_read_mvex(movie, &extends);
    }
}

/* Returns the bytes in a block of the arena, or NULL. */
static uint8_t *inflate_movie(struct context *context, struct box *data, size_t *size)
{
    struct inflater *inflater = inflate_create(context, INFLATED_MOVIE_LIMIT);
    uint8_t *bytes = NULL;
    size_t capacity = 0;
    struct span input = SPAN("");
    reader_skip(&data->body, sizeof(uint32_t)); /* the size, which the inner box repeats */
    for (bool has_ended = false; !has_ended && !context_stopped(context);) {
        input = input.size ? input : reader_next(&data->body);
        bool is_flush = input.size == 0;
        struct span output = is_flush ? inflate_flush(inflater) : inflate_next(inflater, &input);
        bytes = arena_reserve(context, bytes, &capacity, *size + output.size + 1, 1);
        if (bytes && output.size) {
            memcpy(&bytes[*size], output.data, output.size);
            *size += output.size;
        }
        has_ended = is_flush && output.size == 0;
    }
    enum inflate_status status = context_stopped(context) ? INFLATE_RUNNING : inflate_result(inflater).status;
    if (status == INFLATE_TOO_LARGE) {
        limit_exceeded(context, data->offset, "the Movie box inflates to more than 64 MiB");
    } else if (status != INFLATE_DONE && status != INFLATE_RUNNING) {
        REPORT(context, BAD_COMPRESSED_MOVIE, data->offset, "the compressed Movie box %s",
               inflate_status_text(status));
    }
    arena_free(context, inflater);
    return status == INFLATE_DONE ? bytes : NULL;
}

static void read_cmov(struct movie *movie, struct box *box)
{
    enum {
        METHOD,
        DATA,
        KINDS
    };
    struct context *context = movie->context;
    struct box found[KINDS];
    mp4_sort_children(context, box, "dcomcmvd", found);
    if (!mp4_require(context, box, &found[METHOD], "dcom") ||
        !mp4_require(context, box, &found[DATA], "cmvd")) {
        return;
    }
    if (!reader_accept(&found[METHOD].body, SPAN("zlib"))) {
        REPORT(context, STRUCTURE_ONLY, box->offset,
               "the Movie box is compressed by a method other than zlib");
        return;
    }
    size_t size = 0;
    uint8_t *bytes = inflate_movie(context, &found[DATA], &size);
    struct source storage;
    struct box inner;
    if (bytes && box_find(reader_in_memory(&storage, span_of(bytes, size)), "moov", &inner)) {
        struct embedding embedding = {.label = "compressed Movie box",
                                      .keep_properties = true,
                                      .detached = true,
                                      .offset = box->offset};
        embedding_begin(context, &embedding);
        read_children(movie, &inner);
        embedding_end(context);
        mp4_check_samples(movie);
    } else if (bytes) {
        REPORT(context, BAD_COMPRESSED_MOVIE, box->offset, "the compressed data holds no whole Movie box");
    }
    arena_free(context, bytes);
}

void mp4_read_moov(struct movie *movie, struct box *box)
{
    struct box compressed;
    if (box_find(box->body, "cmov", &compressed)) {
        read_cmov(movie, &compressed);
    } else {
        read_children(movie, box);
        mp4_check_samples(movie);
    }
}

static double seconds_of(uint64_t ticks, uint32_t time_scale)
{
    return time_scale ? (double)ticks / time_scale : 0;
}

/* Returns its duration. */
static double finish_track(const struct movie_track *track)
{
    struct track *described = track_check_description(track->check);
    double seconds = seconds_of(track->ticks, track->time_scale);
    if (!described || !(seconds > 0)) {
        return 0;
    }
    described->duration = seconds;
    if (described->type == TRACK_VIDEO) {
        described->video.frame_count = track->sample_count;
        described->video.frame_rate_mode = track->steady_duration ? "constant" : "variable";
        described->video.frame_rate = track->steady_duration
                                          ? (double)track->time_scale / track->steady_duration
                                          : (double)track->sample_count / seconds;
    }
    return seconds;
}

/* A file that was cut between two fragments shows in nothing else. */
static void check_fragmented_duration(const struct movie *movie, double longest)
{
    double declared = seconds_of(movie->fragmented_ticks, movie->time_scale);
    if (movie->fragment_count && declared > longest + DURATION_TOLERANCE) {
        REPORT(movie->context, LOOSE_TABLE, movie->box.offset,
               "the movie declares %.3f s, but its fragments end after %.3f s", declared, longest);
    }
}

static void check_empty_samples(struct context *context, const struct movie_track *track)
{
    if (track->longest_empty_run >= SIZES_IN_A_SECTOR) {
        REPORT(context, ZEROED_SIZES, track->tables.sizes.offset,
               "track %u has %s samples in a row with the size 0", track->number,
               GROUPED(track->longest_empty_run));
    }
}

void mp4_finish(struct movie *movie)
{
    struct context *context = movie->context;
    double longest = 0;
    bool has_media = false;
    for (size_t index = 0; index < movie->track_count; index++) {
        const struct movie_track *track = &movie->tracks[index];
        const struct track *described = track_check_description(track->check);
        longest = fmax(longest, finish_track(track));
        if (described && (described->type == TRACK_VIDEO || described->type == TRACK_AUDIO)) {
            has_media |= track->sample_count > 0;
            check_empty_samples(context, track);
        }
    }
    check_fragmented_duration(movie, longest);
    if (!has_media && error_count(context) == 0) {
        REPORT(context, STRUCTURE_ONLY, NO_OFFSET, "the movie has no audio or video samples");
    }
    double seconds = movie->fragment_count ? longest : seconds_of(movie->ticks, movie->time_scale);
    if (seconds > 0) {
        property_real(context, "duration", round(seconds * DURATION_PRECISION) / DURATION_PRECISION);
    }
    track_set_finish(&movie->track_set);
    arena_free(context, movie->tracks);
}
