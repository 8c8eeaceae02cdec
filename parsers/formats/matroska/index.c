#include "parsers/formats/matroska/index.h"

#include "parsers/formats/matroska/document.h"
#include "parsers/formats/matroska/elements.h"
#include "parsers/formats/matroska/rules.h"

#include <inttypes.h>
#include <stdlib.h>
#include <xxhash.h>

#define KIND_BITS 4
#define LEAST_FILTER_BITS 12
#define MOST_FILTER_BITS 26
#define FILE_BYTES_FOR_A_FILTER_BIT 4

/* The last stands for all others. */
static const struct {
    uint32_t id;
    const char *name;
} kinds[] = {
    {MKV_CLUSTER, "Cluster"},   {MKV_SEEK_HEAD, "SeekHead"},
    {MKV_INFO, "Info"},         {MKV_TRACKS, "Tracks"},
    {MKV_CUES, "Cues"},         {MKV_TAGS, "Tags"},
    {MKV_CHAPTERS, "Chapters"}, {MKV_ATTACHMENTS, "Attachments"},
    {0, "such element"},
};

static size_t kind_of(uint32_t id)
{
    size_t kind = 0;
    while (kinds[kind].id && kinds[kind].id != id) {
        kind++;
    }
    return kind;
}

bool matroska_open_index(struct matroska_document *document, uint64_t file_size)
{
    struct matroska_index *index = &document->index;
    index->filter_bits = LEAST_FILTER_BITS;
    while (index->filter_bits < MOST_FILTER_BITS &&
           file_size >> index->filter_bits >= FILE_BYTES_FOR_A_FILTER_BIT) {
        index->filter_bits++;
    }
    index->block_filter =
        arena_allocate(document->context, (UINT64_C(1) << index->filter_bits) / 64, sizeof(uint64_t));
    return index->block_filter != NULL;
}

void matroska_close_index(struct matroska_document *document)
{
    arena_free(document->context, document->index.block_filter);
    arena_free(document->context, document->index.landmarks);
    arena_free(document->context, document->index.forward);
}

struct filter_bits {
    uint64_t *word;
    uint64_t mask;
};

/* Two bits of one word, so that a block costs one cache miss. */
static struct filter_bits bits_of_block(const struct matroska_index *index, uint64_t cluster_offset,
                                        uint64_t block_position, uint64_t track)
{
    const uint64_t parts[] = {cluster_offset, block_position, track};
    uint64_t hash = XXH3_64bits(parts, sizeof parts);
    return (struct filter_bits){&index->block_filter[hash >> (64 - index->filter_bits) >> 6],
                                UINT64_C(1) << (hash & 63) | UINT64_C(1) << (hash >> 6 & 63)};
}

void matroska_note_block(struct matroska_document *document, uint64_t cluster_offset, uint64_t block_position,
                         uint64_t track)
{
    struct filter_bits bits = bits_of_block(&document->index, cluster_offset, block_position, track);
    *bits.word |= bits.mask;
}

static void give_up(struct matroska_document *document, uint64_t offset)
{
    if (!document->index.is_incomplete) {
        finding(document->context, &matroska_rules[MATROSKA_INDEX_NOT_CHECKED], offset,
                "there are more than %s top-level elements, or than %s references to later ones",
                GROUPED(MATROSKA_LANDMARK_LIMIT), GROUPED(MATROSKA_FORWARD_REFERENCE_LIMIT));
    }
    document->index.is_incomplete = true;
}

void matroska_note_top_level(struct matroska_document *document, const struct ebml_element *element)
{
    struct matroska_index *index = &document->index;
    uint64_t position = element->offset - document->segment.start;
    if (index->landmark_count == MATROSKA_LANDMARK_LIMIT) {
        index->unlisted_from = index->unlisted_from ? index->unlisted_from : position;
        give_up(document, element->offset);
        return;
    }
    uint64_t *landmarks = arena_reserve(document->context, index->landmarks, &index->landmark_capacity,
                                        index->landmark_count + 1, sizeof *landmarks);
    if (!landmarks) {
        return;
    }
    index->landmarks = landmarks;
    /* The few that were visited ahead of their turn move up. */
    size_t place = index->landmark_count++;
    for (; place > 0 && landmarks[place - 1] >> KIND_BITS > position; place--) {
        landmarks[place] = landmarks[place - 1];
    }
    landmarks[place] = position << KIND_BITS | kind_of(element->head.id);
}

static int compare_landmarks(const void *left, const void *right)
{
    uint64_t first = *(const uint64_t *)left;
    uint64_t second = *(const uint64_t *)right;
    return (first > second) - (first < second);
}

static bool has_target(const struct matroska_index *index, const struct matroska_reference *reference)
{
    uint64_t wanted = reference->position << KIND_BITS | kind_of(reference->id);
    return index->landmark_count && wanted >> KIND_BITS == reference->position &&
           bsearch(&wanted, index->landmarks, index->landmark_count, sizeof wanted, compare_landmarks);
}

static void check_cue(struct matroska_document *document, const struct matroska_reference *cue)
{
    if (!matroska_find_track(&document->tracks, cue->track)) {
        finding(document->context, &matroska_rules[MATROSKA_CUE_UNRESOLVED], cue->offset,
                "a cue has the CueTrack %" PRIu64 ", which no track has", cue->track);
        return;
    }
    struct filter_bits bits = bits_of_block(&document->index, document->segment.start + cue->position,
                                            cue->block_position, cue->track);
    if (cue->block_position != NO_OFFSET && (*bits.word & bits.mask) != bits.mask) {
        finding(document->context, &matroska_rules[MATROSKA_CUE_BLOCK], cue->offset,
                "no block of TrackNumber %" PRIu64 " starts %s bytes into the cluster at byte %s", cue->track,
                GROUPED(cue->block_position), GROUPED(document->segment.start + cue->position));
    }
}

/* What points into a stretch that was cut off or passed over is no further fault. */
static void resolve(struct matroska_document *document, const struct matroska_reference *reference)
{
    const struct matroska_index *index = &document->index;
    if (document->segment.is_damaged ||
        (index->unlisted_from && reference->position >= index->unlisted_from)) {
        return;
    }
    if (!has_target(index, reference)) {
        finding(document->context,
                &matroska_rules[reference->track ? MATROSKA_CUE_UNRESOLVED : MATROSKA_SEEK_UNRESOLVED],
                reference->offset, "a %s points to position %s of the Segment, where no %s starts",
                reference->track ? "cue" : "Seek", GROUPED(reference->position),
                kinds[kind_of(reference->id)].name);
    } else if (reference->track) {
        check_cue(document, reference);
    }
}

void matroska_begin_reference(struct matroska_document *document, const struct ebml_element *element)
{
    document->index.reading = (struct matroska_reference){
        .offset = element->offset, .position = NO_OFFSET, .block_position = NO_OFFSET};
}

void matroska_take_reference_value(struct matroska_document *document, const struct ebml_element *element)
{
    struct matroska_reference *reference = &document->index.reading;
    struct reader data = element->data;
    switch (element->head.id) {
    case MKV_SEEK_ID:
        reference->id = reader_u32(&data);
        break;
    case MKV_CUE_TRACK:
        reference->id = MKV_CLUSTER;
        reference->track = element->number;
        document->index.cue_count++;
        break;
    case MKV_SEEK_POSITION:
    case MKV_CUE_CLUSTER_POSITION:
        reference->position = min_u64(element->number, NO_OFFSET - 1);
        break;
    case MKV_CUE_RELATIVE_POSITION:
        reference->block_position = element->number;
        break;
    default:
        break;
    }
}

void matroska_end_reference(struct matroska_document *document)
{
    struct matroska_index *index = &document->index;
    const struct matroska_reference *reference = &index->reading;
    if (!reference->id || reference->position == NO_OFFSET) {
        return;
    }
    if (document->segment.has_clusters && reference->position < reference->offset - document->segment.start) {
        resolve(document, reference);
    } else if (index->forward_count == MATROSKA_FORWARD_REFERENCE_LIMIT) {
        give_up(document, reference->offset);
    } else {
        struct matroska_reference *forward =
            arena_reserve(document->context, index->forward, &index->forward_capacity,
                          index->forward_count + 1, sizeof *forward);
        if (forward) {
            index->forward = forward;
            forward[index->forward_count++] = *reference;
        }
    }
}

uint64_t matroska_sought_offset(const struct matroska_document *document, uint32_t id)
{
    const struct matroska_index *index = &document->index;
    uint64_t start = document->segment.start;
    for (size_t number = 0; number < index->forward_count; number++) {
        const struct matroska_reference *reference = &index->forward[number];
        if (reference->id == id && reference->position < NO_OFFSET - start &&
            start + reference->position > document->clusters.offset) {
            return start + reference->position;
        }
    }
    return NO_OFFSET;
}

void matroska_resolve_references(struct matroska_document *document)
{
    struct matroska_index *index = &document->index;
    for (size_t number = 0; number < index->forward_count; number++) {
        resolve(document, &index->forward[number]);
    }
    index->forward_count = 0;
    index->landmark_count = 0;
    index->unlisted_from = 0;
}
