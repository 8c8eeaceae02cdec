/* Where the samples lie, and their way to the track checks. */
#include "parsers/formats/mp4/cursor.h"
#include "parsers/shared/mpeg_audio/frames.h"

#include <math.h>

/* So many tracks are read side by side. Any more take another pass over the file. */
#define MERGED_TRACKS 16

/* Samples may share their bytes. Time stays linear if no more than this many times the file is checked. */
#define REPEAT_LIMIT 4

#define ZEROED_START SPAN("\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0")

static bool overlaps_structure(const struct movie *movie, uint64_t position, uint64_t size)
{
    uint64_t offset = movie->file.start + position;
    return position < BOX_HEADER_SIZE || (offset < movie->box.body.end && offset + size > movie->box.offset);
}

/* MPEG audio has no box of its own, so its first frame speaks for it. */
static void describe_mpeg_audio(struct track *described, struct reader frame)
{
    struct mpeg_frame header;
    const char *codec = described && described->type == TRACK_AUDIO ? track_codec_name(described) : "";
    if ((strcmp(codec, "MPEG Audio") == 0 || strcmp(codec, "MP3") == 0) &&
        mpeg_read_header(reader_peek(&frame, MPEG_HEADER_SIZE), &header)) {
        described->audio.channels = header.channels;
        described->audio.sample_rate = header.sample_rate;
    }
}

bool mp4_place_run(struct movie *movie, struct movie_track *track, uint64_t position, uint64_t size,
                   uint32_t description)
{
    if (size == 0 || track->is_external) {
        return true;
    }
    uint64_t file_size = reader_size(&movie->file);
    if (!reader_holds(&movie->file, position, size)) {
        movie->data_end = UINT64_MAX;
        if (!track->is_misplaced) {
            REPORT(movie->context, DATA_PAST_END, movie->file.start + min_u64(position, file_size),
                   "track %u has %s bytes of samples at byte %s, past the end of the file (%s)",
                   track->number, GROUPED(size), GROUPED(position), GROUPED(file_size));
        }
    } else if (overlaps_structure(movie, position, size)) {
        if (!track->is_misplaced) {
            REPORT(movie->context, MISPLACED_DATA, movie->file.start + position,
                   "track %u has samples at byte %s, over %s", track->number, GROUPED(position),
                   position < BOX_HEADER_SIZE ? "the file's first box" : "the Movie box");
        }
    } else {
        movie->data_end = max_u64(movie->data_end, position + size);
        struct track *described = track_check_description(track->check);
        if (!track->has_placed_run) {
            track->has_placed_run = true;
            describe_mpeg_audio(described, reader_slice(&movie->file, position, size));
        }
        if (described && described->codec == TRACK_CODEC_LPCM && description == 1) {
            track_check_frame(track->check, reader_slice(&movie->file, position, size), NAN);
        }
        return true;
    }
    track->is_misplaced = true;
    return false;
}

static bool may_read_more(const struct movie *movie)
{
    return movie->bytes_handed / REPEAT_LIMIT <= reader_size(&movie->file) &&
           !context_stopped(movie->context);
}

bool mp4_reads_frames(const struct movie *movie, const struct movie_track *track)
{
    return !track->is_external &&
           (track->never_starts_with_zeros || track_check_reads_frames(track->check)) && may_read_more(movie);
}

bool mp4_check_frame(struct movie *movie, struct movie_track *track, uint64_t position, uint64_t size,
                     uint64_t ticks, uint32_t description)
{
    struct reader frame = reader_slice(&movie->file, position, size);
    double seconds = track->time_scale ? (double)ticks / track->time_scale : NAN;
    if (frame.failed || !may_read_more(movie)) {
        return false;
    }
    bool is_judged = description == 1;
    if (is_judged && track->never_starts_with_zeros &&
        span_equals(reader_peek(&frame, ZEROED_START.size), ZEROED_START)) {
        REPORT(movie->context, ZEROED_SAMPLE, frame.start,
               "track %u: the frame at %.3f s, byte %s, starts with zeros", track->number, seconds,
               GROUPED(frame.start));
    }
    if (is_judged && track_check_reads_frames(track->check)) {
        track_check_frame(track->check, frame, seconds);
    }
    movie->bytes_handed += max_u64(size, 1);
    if (!may_read_more(movie)) {
        REPORT(movie->context, STRUCTURE_ONLY, frame.start,
               "the frames use the file's bytes more than %d times over, and the rest are not checked",
               REPEAT_LIMIT);
    }
    return true;
}

static void place_chunks(struct movie *movie, struct movie_track *track)
{
    struct sample_cursor cursor;
    if (mp4_cursor_open(movie->context, &cursor, track)) {
        while (mp4_cursor_next_chunk(&cursor) &&
               mp4_place_run(movie, track, cursor.position, cursor.size, cursor.description)) {
        }
    }
    mp4_cursor_close(movie->context, &cursor);
}

/* Takes the sample that lies first in the file, again and again. */
static void merge(struct movie *movie, struct sample_cursor *cursors, size_t count)
{
    while (count) {
        struct sample_cursor *first = cursors;
        for (size_t index = 1; index < count; index++) {
            first = cursors[index].position < first->position ? &cursors[index] : first;
        }
        if (!mp4_check_frame(movie, first->track, first->position, first->size, first->ticks,
                             first->description) ||
            !mp4_cursor_next_sample(first)) {
            mp4_cursor_close(movie->context, first);
            *first = cursors[--count];
        }
    }
}

void mp4_check_samples(struct movie *movie)
{
    for (size_t index = 0; index < movie->track_count; index++) {
        if (movie->tracks[index].tables.are_sound) {
            place_chunks(movie, &movie->tracks[index]);
        }
    }
    struct sample_cursor cursors[MERGED_TRACKS];
    size_t count = 0;
    for (size_t index = 0; index < movie->track_count; index++) {
        struct movie_track *track = &movie->tracks[index];
        if (!track->tables.are_sound || !mp4_reads_frames(movie, track)) {
            continue;
        }
        if (mp4_cursor_open(movie->context, &cursors[count], track) &&
            mp4_cursor_next_sample(&cursors[count])) {
            count++;
        } else {
            mp4_cursor_close(movie->context, &cursors[count]);
        }
        if (count == MERGED_TRACKS) {
            merge(movie, cursors, count);
            count = 0;
        }
    }
    merge(movie, cursors, count);
}
