/* The Track box and the Media box in it (8.3, 8.4 and 8.7.2). */
#include "parsers/formats/mp4/movie.h"

#include <math.h>

#define TKHD_REST_SIZE 60
#define FIRST_ISO_LANGUAGE 0x400 /* below it, the codes are the Macintosh's */
#define NO_LANGUAGE 0x7FFF
#define LANGUAGE_BIAS 0x60
#define SELF_CONTAINED 0x000001

bool mp4_check_timing(struct context *context, const struct box *box, struct versioned versioned,
                      uint32_t time_scale)
{
    if (versioned.version > 1 || time_scale == 0) {
        REPORT(context, BAD_FIELD, box->offset,
               "the '%s' box at byte %s has the version %u and the time scale %s", FOURCC_TEXT(box->type),
               GROUPED(box->offset), versioned.version, GROUPED(time_scale));
    }
    return versioned.version <= 1 && time_scale != 0;
}

static void read_tkhd(struct movie *movie, struct box *box, struct movie_track *track)
{
    struct versioned versioned = read_versioned(box);
    read_wide(box, versioned);
    read_wide(box, versioned);
    track->id = reader_u32(&box->body);
    reader_skip(&box->body, sizeof(uint32_t));
    read_wide(box, versioned);
    reader_skip(&box->body, TKHD_REST_SIZE);
    if (!box_held_fields(movie->context, box)) {
        return;
    }
    if (track->id == 0 || mp4_track_with_id(movie, track->id)) {
        REPORT(movie->context, BAD_FIELD, box->offset, "track %u has the identifier %u, which is %s",
               track->number, track->id, track->id ? "taken" : "not allowed");
    }
}

static void read_mdhd(struct context *context, struct box *box, struct movie_track *track,
                      struct track *described)
{
    struct versioned versioned = read_versioned(box);
    read_wide(box, versioned);
    read_wide(box, versioned);
    track->time_scale = reader_u32(&box->body);
    track->declared_ticks = read_duration(box, versioned);
    unsigned language = reader_u16(&box->body) & NO_LANGUAGE;
    if (!box_held_fields(context, box) || !mp4_check_timing(context, box, versioned, track->time_scale)) {
        return;
    }
    if (language == 0) {
        track_copy_text(described->language, sizeof described->language, SPAN("eng"));
    }
    for (unsigned index = 0; language >= FIRST_ISO_LANGUAGE && language != NO_LANGUAGE && index < 3;
         index++) {
        described->language[index] = (char)(LANGUAGE_BIAS + (language >> 5 * (2 - index) & 0x1F));
    }
}

static enum track_type read_hdlr(struct context *context, struct box *box)
{
    reader_skip(&box->body, 2 * sizeof(uint32_t));
    uint32_t handler = reader_fourcc(&box->body);
    box_held_fields(context, box);
    static const struct {
        const char *handlers;
        enum track_type type;
    } types[] = {
        {"videauxvpict", TRACK_VIDEO},
        {"soun", TRACK_AUDIO},
        {"textsbtlsubtsubpclcp", TRACK_SUBTITLE},
        {"tmcd", TRACK_TIMECODE},
    };
    for (size_t index = 0; index < COUNT_OF(types); index++) {
        if (box_type_among(handler, types[index].handlers)) {
            return types[index].type;
        }
    }
    return TRACK_OTHER;
}

/* Whether the data reference with this number, from 1, names another file. One without a name cannot. */
static bool is_external(struct context *context, struct box *dinf, unsigned wanted)
{
    struct box dref;
    mp4_sort_children(context, dinf, "dref", &dref);
    reader_skip(&dref.body, 2 * sizeof(uint32_t));
    bool is_elsewhere = false;
    struct box entry;
    for (unsigned number = 1; mp4_next_child(context, &dref, &entry); number++) {
        struct versioned versioned = read_versioned(&entry);
        reader_skip_run(&entry.body, 0);
        is_elsewhere |=
            number == wanted && !(versioned.flags & SELF_CONTAINED) && reader_remaining(&entry.body);
    }
    return is_elsewhere;
}

static void read_minf(struct movie *movie, struct box *box, struct movie_track *track,
                      struct sample_description *description)
{
    enum {
        DINF,
        STBL,
        KINDS
    };
    struct context *context = movie->context;
    struct box found[KINDS];
    /* QuickTime lets a track without samples do without tables. */
    if (!mp4_sort_children(context, box, "dinfstbl", found) ||
        (movie->is_quicktime && !found[STBL].type && !track->declared_ticks) ||
        !mp4_require(context, box, &found[STBL], "stbl")) {
        return;
    }
    mp4_read_stbl(movie, &found[STBL], track, description);
    track->is_external = is_external(context, &found[DINF], description->data_reference);
    if (track->is_external) {
        REPORT(context, EXTERNAL_MEDIA, found[DINF].offset, "the samples of track %u lie in another file",
               track->number);
    }
}

static void read_mdia(struct movie *movie, struct box *box, struct movie_track *track,
                      struct sample_description *description)
{
    enum {
        MDHD,
        HDLR,
        MINF,
        KINDS
    };
    struct context *context = movie->context;
    struct box found[KINDS];
    if (!mp4_sort_children(context, box, "mdhdhdlrminf", found)) {
        return;
    }
    if (mp4_require(context, box, &found[MDHD], "mdhd")) {
        read_mdhd(context, &found[MDHD], track, &description->track);
    }
    if (mp4_require(context, box, &found[HDLR], "hdlr")) {
        description->track.type = read_hdlr(context, &found[HDLR]);
    }
    if (mp4_require(context, box, &found[MINF], "minf")) {
        read_minf(movie, &found[MINF], track, description);
    }
}

static void read_edts(struct context *context, struct box *box)
{
    struct box list;
    mp4_sort_children(context, box, "elst", &list);
    if (list.type) {
        uint64_t entry_size = (read_versioned(&list).version == 1 ? 5 : 3) * sizeof(uint32_t);
        uint32_t count = reader_u32(&list.body);
        reader_skip(&list.body, count * entry_size);
        box_held_fields(context, &list);
    }
}

static void check_duration(struct context *context, const struct movie_track *track, uint64_t offset)
{
    if (!track->tables.are_sound || !track->time_scale || !track->declared_ticks || !track->sample_count) {
        return;
    }
    double declared = (double)track->declared_ticks / track->time_scale;
    double counted = (double)track->ticks / track->time_scale;
    if (fabs(declared - counted) > DURATION_TOLERANCE) {
        REPORT(context, LOOSE_TABLE, offset, "track %u declares %.3f s, but its samples last %.3f s",
               track->number, declared, counted);
    }
}

struct movie_track *mp4_track_with_id(const struct movie *movie, uint32_t id)
{
    for (size_t index = 0; index < movie->track_count; index++) {
        if (movie->tracks[index].id == id) {
            return &movie->tracks[index];
        }
    }
    return NULL;
}

void mp4_read_trak(struct movie *movie, struct box *box)
{
    enum {
        TKHD,
        EDTS,
        MDIA,
        UDTA,
        KINDS
    };
    struct context *context = movie->context;
    struct movie_track track = {.number = (uint32_t)movie->track_count + 1};
    struct sample_description description = {.track.offset = box->offset};
    struct box found[KINDS];
    bool is_intact = mp4_sort_children(context, box, "tkhdedtsmdiaudta", found);
    if (is_intact && mp4_require(context, box, &found[TKHD], "tkhd")) {
        read_tkhd(movie, &found[TKHD], &track);
    }
    read_edts(context, &found[EDTS]);
    if (is_intact && mp4_require(context, box, &found[MDIA], "mdia")) {
        read_mdia(movie, &found[MDIA], &track, &description);
        check_duration(context, &track, found[MDIA].offset);
    }
    struct box name;
    if (box_find(found[UDTA].body, "name", &name)) {
        track_copy_text(description.track.name, sizeof description.track.name,
                        reader_peek(&name.body, sizeof description.track.name));
    }
    /* Sound of one size throughout may be counted in single samples, which are no frames. */
    description.track.has_whole_frames &= !track.is_sound_in_ticks;
    track.check = track_set_add(&movie->track_set, &description.track,
                                description.setup.source ? &description.setup : NULL);
    struct movie_track *tracks =
        arena_reserve(context, movie->tracks, &movie->track_capacity, movie->track_count + 1, sizeof *tracks);
    if (tracks) {
        movie->tracks = tracks;
        tracks[movie->track_count++] = track;
    }
}
