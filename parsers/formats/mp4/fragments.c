/* Movie fragments (8.8), and the indexes that point to them (8.8.10 and 8.16.3). */
#include "parsers/formats/mp4/cursor.h"

/* tfhd */
#define HAS_BASE_OFFSET 0x000001
#define HAS_DESCRIPTION 0x000002
#define HAS_DEFAULT_DURATION 0x000008
#define HAS_DEFAULT_SIZE 0x000010
#define HAS_DEFAULT_FLAGS 0x000020
#define BASE_IS_MOOF 0x020000

/* trun */
#define HAS_DATA_OFFSET 0x000001
#define HAS_FIRST_FLAGS 0x000004
#define HAS_DURATIONS 0x000100
#define HAS_SIZES 0x000200
#define HAS_FLAGS 0x000400
#define HAS_COMPOSITION_OFFSETS 0x000800
#define SAMPLE_FIELDS (HAS_DURATIONS | HAS_SIZES | HAS_FLAGS | HAS_COMPOSITION_OFFSETS)

#define SIDX_SIZE_MASK 0x7FFFFFFFU

/* What is in force in one Track Fragment box. */
struct fragment {
    struct movie_track *track;
    uint64_t base;
    uint64_t position; /* where the data of the last run ended */
    uint32_t description;
    uint32_t duration;
    uint32_t size;
};

struct track_run {
    uint32_t flags;
    uint32_t count;
    struct reader entries;
};

static void read_trex(struct movie *movie, struct box *box)
{
    read_versioned(box);
    struct movie_track *track = mp4_track_with_id(movie, reader_u32(&box->body));
    uint32_t description = reader_u32(&box->body);
    uint32_t duration = reader_u32(&box->body);
    uint32_t size = reader_u32(&box->body);
    reader_skip(&box->body, sizeof(uint32_t));
    if (box_held_fields(movie->context, box) && track) {
        track->has_fragments = true;
        track->default_description = description;
        track->default_duration = duration;
        track->default_size = size;
    }
}

void mp4_read_mvex(struct movie *movie, struct box *box)
{
    movie->expects_fragments = true;
    struct box child;
    while (mp4_next_child(movie->context, box, &child)) {
        if (box_is(&child, "trex")) {
            read_trex(movie, &child);
        } else if (box_is(&child, "mehd")) {
            movie->fragmented_ticks = read_duration(&child, read_versioned(&child));
            box_held_fields(movie->context, &child);
        }
    }
}

static uint32_t read_optional(struct box *box, bool is_there, uint32_t otherwise)
{
    return is_there ? reader_u32(&box->body) : otherwise;
}

/* A media segment has no Movie box: its tracks are then `unknown`, which has no defaults. */
static bool read_tfhd(struct movie *movie, struct box *box, uint64_t moof_position,
                      struct movie_track *unknown, struct fragment *fragment)
{
    uint32_t flags = read_versioned(box).flags;
    uint32_t id = reader_u32(&box->body);
    *unknown = (struct movie_track){.number = id, .has_fragments = true};
    struct movie_track *track = movie->box.type ? mp4_track_with_id(movie, id) : unknown;
    if (!track || !track->has_fragments) {
        if (box_held_fields(movie->context, box)) {
            REPORT(movie->context, UNKNOWN_TRACK, box->offset,
                   "a fragment names the track identifier %u, for which the movie has no '%s' box", id,
                   track ? "trex" : "trak");
        }
        return false;
    }
    fragment->track = track;
    fragment->base = fragment->position;
    if (flags & HAS_BASE_OFFSET) {
        fragment->base = reader_u64(&box->body);
    } else if (flags & BASE_IS_MOOF) {
        fragment->base = moof_position;
    }
    fragment->position = fragment->base;
    fragment->description = read_optional(box, flags & HAS_DESCRIPTION, track->default_description);
    fragment->duration = read_optional(box, flags & HAS_DEFAULT_DURATION, track->default_duration);
    fragment->size = read_optional(box, flags & HAS_DEFAULT_SIZE, track->default_size);
    read_optional(box, flags & HAS_DEFAULT_FLAGS, 0);
    return box_held_fields(movie->context, box);
}

static uint32_t next_field(struct column *entries, bool is_there, uint32_t otherwise)
{
    return is_there ? (uint32_t)mp4_column_next(entries, sizeof(uint32_t)) : otherwise;
}

static void note_duration(struct movie_track *track, uint32_t duration, uint64_t count)
{
    bool is_steady = track->sample_count == 0 || track->steady_duration == duration;
    track->steady_duration = is_steady ? duration : 0;
    track->sample_count += count;
    track->ticks += count * duration;
}

/* Returns the size of the run's data. Samples without fields of their own are counted at a stroke. */
static uint64_t read_samples(struct movie *movie, const struct fragment *fragment,
                             const struct track_run *run)
{
    struct movie_track *track = fragment->track;
    bool reads_frames = mp4_reads_frames(movie, track);
    struct column entries;
    if (!mp4_column_open(movie->context, &entries, run->entries)) {
        return 0;
    }
    uint64_t total = 0;
    uint64_t left = run->count;
    for (; left && (reads_frames || (run->flags & SAMPLE_FIELDS)); left--) {
        uint32_t duration = next_field(&entries, run->flags & HAS_DURATIONS, fragment->duration);
        uint32_t size = next_field(&entries, run->flags & HAS_SIZES, fragment->size);
        next_field(&entries, run->flags & HAS_FLAGS, 0);
        next_field(&entries, run->flags & HAS_COMPOSITION_OFFSETS, 0);
        reads_frames = reads_frames && mp4_check_frame(movie, track, fragment->position + total, size,
                                                       track->ticks, fragment->description);
        note_duration(track, duration, 1);
        if (run->flags & HAS_SIZES) {
            note_listed_size(track, size);
        }
        total += size;
    }
    arena_free(movie->context, entries.buffer);
    if (left) {
        note_duration(track, fragment->duration, left);
    }
    return total + left * fragment->size;
}

static void read_trun(struct movie *movie, struct box *box, struct fragment *fragment)
{
    struct track_run run = {.flags = read_versioned(box).flags};
    run.count = reader_u32(&box->body);
    if (run.flags & HAS_DATA_OFFSET) {
        fragment->position = fragment->base + (uint64_t)(int64_t)(int32_t)reader_u32(&box->body);
    }
    read_optional(box, run.flags & HAS_FIRST_FLAGS, 0);
    uint64_t entry_size = sizeof(uint32_t) * (uint64_t)__builtin_popcount(run.flags & SAMPLE_FIELDS);
    run.entries = reader_child(&box->body, run.count * entry_size);
    if (box_held_fields(movie->context, box)) {
        uint64_t size = read_samples(movie, fragment, &run);
        mp4_place_run(movie, fragment->track, fragment->position, size, fragment->description);
        fragment->position += size;
    }
}

static void read_traf(struct movie *movie, struct box *parent, uint64_t moof_position,
                      struct fragment *fragment)
{
    struct movie_track unknown;
    struct box box;
    if (!box_find(parent->body, "tfhd", &box)) {
        mp4_require(movie->context, parent, &(struct box){0}, "tfhd");
        return;
    }
    bool is_known = read_tfhd(movie, &box, moof_position, &unknown, fragment);
    while (mp4_next_child(movie->context, parent, &box)) {
        if (is_known && box_is(&box, "trun")) {
            read_trun(movie, &box, fragment);
        }
    }
    fragment->track = NULL;
}

static void read_mfhd(struct movie *movie, struct box *box)
{
    read_versioned(box);
    uint32_t number = reader_u32(&box->body);
    if (box_held_fields(movie->context, box) && movie->fragment_count && number <= movie->sequence_number) {
        REPORT(movie->context, FRAGMENT_ORDER, box->offset, "fragment %s comes after fragment %s",
               GROUPED(number), GROUPED(movie->sequence_number));
    }
    movie->sequence_number = number;
}

void mp4_read_moof(struct movie *movie, struct box *box)
{
    uint64_t position = box->offset - movie->file.start;
    struct fragment fragment = {.position = position};
    struct box header = {0};
    struct box child;
    while (mp4_next_child(movie->context, box, &child)) {
        if (box_is(&child, "mfhd")) {
            header = child;
            read_mfhd(movie, &child);
        } else if (box_is(&child, "traf")) {
            read_traf(movie, &child, position, &fragment);
        }
    }
    mp4_require(movie->context, box, &header, "mfhd");
    movie->fragment_count++;
}

static void check_index_reach(struct movie *movie, const struct box *box, uint64_t position, uint64_t size)
{
    if (box_held_fields(movie->context, box) && !reader_holds(&movie->file, position, size)) {
        REPORT(movie->context, DATA_PAST_END, box->offset,
               "the '%s' box lists %s bytes at byte %s, past the end of the file (%s)",
               FOURCC_TEXT(box->type), GROUPED(size), GROUPED(position), GROUPED(reader_size(&movie->file)));
    }
}

void mp4_read_sidx(struct movie *movie, struct box *box)
{
    struct versioned versioned = read_versioned(box);
    reader_skip(&box->body, 2 * sizeof(uint32_t));
    read_wide(box, versioned);
    uint64_t gap = min_u64(read_wide(box, versioned), INT64_MAX);
    reader_skip(&box->body, sizeof(uint16_t));
    uint64_t size = 0;
    for (unsigned left = reader_u16(&box->body); left && !box->body.failed; left--) {
        size += reader_u32(&box->body) & SIDX_SIZE_MASK;
        reader_skip(&box->body, 2 * sizeof(uint32_t));
    }
    check_index_reach(movie, box, box->body.end - movie->file.start + gap, size);
}

static void read_tfra(struct movie *movie, struct box *box)
{
    struct versioned versioned = read_versioned(box);
    reader_skip(&box->body, sizeof(uint32_t));
    uint32_t widths = reader_u32(&box->body);
    unsigned numbers_size = (widths >> 4 & 3) + (widths >> 2 & 3) + (widths & 3) + 3;
    uint64_t furthest = 0;
    for (uint32_t left = reader_u32(&box->body); left && !box->body.failed; left--) {
        read_wide(box, versioned);
        furthest = max_u64(furthest, read_wide(box, versioned));
        reader_skip(&box->body, numbers_size);
    }
    check_index_reach(movie, box, furthest, BOX_HEADER_SIZE);
}

void mp4_read_mfra(struct movie *movie, struct box *box)
{
    struct box child;
    while (mp4_next_child(movie->context, box, &child)) {
        if (box_is(&child, "tfra")) {
            read_tfra(movie, &child);
        }
    }
}
