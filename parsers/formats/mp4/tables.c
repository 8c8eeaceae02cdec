/* The Sample Table box (8.5 to 8.7): its tables, and whether they agree on the number of samples. */
#include "parsers/formats/mp4/movie.h"

enum child {
    STSD,
    STTS,
    STSC,
    STSZ,
    STZ2,
    STCO,
    CO64,
    CTTS,
    STSS,
    CHILD_KINDS
};

#define CHILD_TYPES "stsdsttsstscstszstz2stcoco64cttsstss"

/* Reads the count that comes next, and takes that many entries. An absent box is an empty table. */
static bool read_entries(struct context *context, struct box *box, uint64_t entry_bits,
                         struct sample_table *table)
{
    if (!box->type) {
        return true;
    }
    table->offset = box->offset;
    table->count = reader_u32(&box->body);
    table->entries = reader_child(&box->body, (table->count * entry_bits + 7) / 8);
    return box_held_fields(context, box);
}

static bool read_table(struct context *context, struct box *box, unsigned words, struct sample_table *table)
{
    read_versioned(box);
    return read_entries(context, box, 32 * words, table);
}

static bool read_sizes(struct context *context, struct box found[CHILD_KINDS], struct sample_tables *tables)
{
    struct box *box = found[STSZ].type ? &found[STSZ] : &found[STZ2];
    read_versioned(box);
    uint32_t word = reader_u32(&box->body);
    if (!box_is(box, "stz2")) {
        tables->common_size = word;
        tables->size_bits = word ? 0 : 32;
    } else if ((tables->size_bits = word & 0xFF) != 4 && tables->size_bits != 8 && tables->size_bits != 16) {
        REPORT(context, BAD_FIELD, box->offset, "sample sizes have %u bits, where 4, 8 or 16 are allowed",
               tables->size_bits);
        return false;
    }
    return read_entries(context, box, tables->size_bits, &tables->sizes);
}

static bool check_times(struct context *context, struct movie_track *track)
{
    const struct sample_table *times = &track->tables.times;
    uint64_t samples = 0;
    bool is_steady = true;
    for (struct reader entries = times->entries; reader_remaining(&entries);) {
        uint64_t count = reader_u32(&entries);
        uint32_t duration = reader_u32(&entries);
        track->steady_duration = samples ? track->steady_duration : duration;
        is_steady &= duration == track->steady_duration || samples + 1 >= track->sample_count;
        samples += count;
        /* Some writers step back in time, with what the standard reads as a huge duration. */
        track->ticks += duration <= INT32_MAX ? count * duration : 0;
    }
    track->steady_duration = is_steady ? track->steady_duration : 0;
    if (samples != track->sample_count) {
        REPORT(context, TABLE_MISMATCH, times->offset, "track %u has times for %s samples, but sizes for %s",
               track->number, GROUPED(samples), GROUPED(track->sample_count));
    }
    return samples == track->sample_count;
}

static bool check_chunk_map(struct context *context, const struct movie_track *track)
{
    const struct sample_tables *tables = &track->tables;
    uint64_t chunk_end = tables->chunks.count + 1ULL;
    uint64_t samples = 0;
    uint64_t previous = 0;
    uint64_t in_a_chunk = 0;
    for (struct reader entries = tables->chunk_map.entries;
         tables->chunks.count && reader_remaining(&entries);) {
        uint64_t offset = entries.offset;
        uint32_t first = reader_u32(&entries);
        uint32_t count = reader_u32(&entries);
        uint32_t description = reader_u32(&entries);
        if (previous ? first <= previous : first != 1) {
            REPORT(context, BAD_CHUNK_MAP, offset,
                   "track %u: a run starts at chunk %s, after one at chunk %s", track->number, GROUPED(first),
                   GROUPED(previous));
            return false;
        }
        if (first >= chunk_end) {
            break;
        }
        if (description == 0 || description > track->description_count) {
            REPORT(context, BAD_CHUNK_MAP, offset, "track %u: chunk %s uses description %s, but there are %s",
                   track->number, GROUPED(first), GROUPED(description), GROUPED(track->description_count));
            return false;
        }
        samples += (first - previous) * in_a_chunk;
        previous = first;
        in_a_chunk = count;
    }
    samples += (chunk_end - previous) * in_a_chunk;
    if (samples == track->sample_count) {
        return true;
    }
    bool is_last_chunk_short = samples > track->sample_count && samples - track->sample_count < in_a_chunk;
    finding(context, &mp4_rules[is_last_chunk_short ? MP4_LOOSE_TABLE : MP4_TABLE_MISMATCH],
            tables->chunk_map.offset, "the chunks of track %u hold %s samples, but it has sizes for %s",
            track->number, GROUPED(samples), GROUPED(track->sample_count));
    return is_last_chunk_short;
}

static void check_ctts(struct context *context, struct box *box, const struct movie_track *track)
{
    struct sample_table table = {0};
    if (!read_table(context, box, 2, &table) || !table.count) {
        return;
    }
    uint64_t samples = 0;
    while (reader_remaining(&table.entries)) {
        samples += reader_u32(&table.entries);
        reader_skip(&table.entries, sizeof(uint32_t));
    }
    if (samples != track->sample_count) {
        REPORT(context, LOOSE_TABLE, box->offset, "track %u has composition offsets for %s samples, not %s",
               track->number, GROUPED(samples), GROUPED(track->sample_count));
    }
}

static void check_stss(struct context *context, struct box *box, const struct movie_track *track)
{
    struct sample_table table = {0};
    read_table(context, box, 1, &table);
    for (uint32_t previous = 0; reader_remaining(&table.entries);) {
        uint32_t sample = reader_u32(&table.entries);
        if (sample <= previous || sample > track->sample_count) {
            REPORT(context, LOOSE_TABLE, box->offset,
                   "track %u lists sync sample %s after %s, and has %s samples", track->number,
                   GROUPED(sample), GROUPED(previous), GROUPED(track->sample_count));
            return;
        }
        previous = sample;
    }
}

/* A track without samples may leave all its tables out. */
static bool has_required_tables(struct context *context, const struct box *box,
                                const struct box found[CHILD_KINDS], const struct movie_track *track)
{
    const struct sample_tables *tables = &track->tables;
    if (!tables->times.count && !tables->sizes.count && !tables->chunks.count) {
        return true;
    }
    return mp4_require(context, box, &found[STSD], "stsd") &&
           mp4_require(context, box, &found[STTS], "stts") &&
           mp4_require(context, box, &found[STSC], "stsc") &&
           mp4_require(context, box, &found[found[STZ2].type ? STZ2 : STSZ], "stsz") &&
           mp4_require(context, box, &found[found[CO64].type ? CO64 : STCO], "stco");
}

void mp4_read_stbl(struct movie *movie, struct box *box, struct movie_track *track,
                   struct sample_description *description)
{
    struct context *context = movie->context;
    struct sample_tables *tables = &track->tables;
    struct box found[CHILD_KINDS];
    bool is_intact = mp4_sort_children(context, box, CHILD_TYPES, found);
    if (found[STSD].type) {
        mp4_read_stsd(movie, &found[STSD], track, description);
    }
    unsigned offset_words = found[CO64].type ? 2 : 1;
    tables->offset_size = offset_words * (unsigned)sizeof(uint32_t);
    if (!is_intact || !read_table(context, &found[STTS], 2, &tables->times) ||
        !read_table(context, &found[STSC], 3, &tables->chunk_map) || !read_sizes(context, found, tables) ||
        !read_table(context, &found[found[CO64].type ? CO64 : STCO], offset_words, &tables->chunks) ||
        !has_required_tables(context, box, found, track)) {
        return;
    }
    track->sample_count = tables->sizes.count;
    bool has_times = check_times(context, track);
    track->is_sound_in_ticks = description->track.type == TRACK_AUDIO && track->steady_duration == 1;
    tables->are_sound = check_chunk_map(context, track) && has_times;
    check_ctts(context, &found[CTTS], track);
    check_stss(context, &found[STSS], track);
}
