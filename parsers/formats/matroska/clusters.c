#include "parsers/formats/matroska/clusters.h"

#include "parsers/formats/matroska/document.h"
#include "parsers/formats/matroska/elements.h"
#include "parsers/formats/matroska/rules.h"

#include <inttypes.h>
#include <math.h>

#define MOST_LACED_FRAMES 256
#define LACING_SHIFT 1
#define LACING_MASK 3
#define SIMPLE_BLOCK_RESERVED_FLAGS 0x70
#define BLOCK_RESERVED_FLAGS 0xF1

enum lacing {
    LACING_NONE,
    LACING_XIPH,
    LACING_FIXED,
    LACING_EBML,
};

struct laces {
    size_t count;
    uint64_t sizes[MOST_LACED_FRAMES];
};

void matroska_begin_cluster(struct matroska_document *document, const struct ebml_element *cluster)
{
    struct matroska_clusters *clusters = &document->clusters;
    clusters->count++;
    clusters->offset = cluster->offset;
    clusters->data_offset = cluster->data.start;
    clusters->timestamp = NAN;
    track_set_mark(&document->track_set);
}

void matroska_end_cluster(struct matroska_document *document, const struct ebml_element *cluster)
{
    document->clusters.previous_size = cluster->end - cluster->offset;
    if (cluster->fails_crc) {
        track_set_damaged_since_mark(&document->track_set);
    }
}

/* 10.3.2 */
static uint64_t read_xiph_size(struct reader *block)
{
    uint64_t size = reader_skip_run(block, UINT8_MAX) * UINT8_MAX;
    return size + reader_u8(block);
}

/* 10.3.3. A size below zero wraps round to one that no block can hold. */
static uint64_t read_ebml_size(struct reader *block, const uint64_t *previous)
{
    struct ebml_vint vint = ebml_read_vint(block);
    if (!previous || block->failed) {
        return vint.value;
    }
    uint64_t bias = (UINT64_C(1) << (7 * vint.length - 1)) - 1;
    return *previous + vint.value - bias;
}

/* Leaves the block at its first frame. */
static bool read_laces(struct reader *block, enum lacing lacing, struct laces *laces)
{
    laces->count = lacing == LACING_NONE ? 1 : reader_u8(block) + 1U;
    uint64_t total = 0;
    for (size_t index = 0; index + 1 < laces->count; index++) {
        uint64_t size = 0;
        if (lacing == LACING_XIPH) {
            size = read_xiph_size(block);
        } else if (lacing == LACING_EBML) {
            size = read_ebml_size(block, index ? &laces->sizes[index - 1] : NULL);
        } else {
            size = reader_remaining(block) / laces->count;
        }
        if (size > reader_remaining(block)) {
            return false;
        }
        laces->sizes[index] = size;
        total += size;
    }
    uint64_t room = reader_remaining(block);
    laces->sizes[laces->count - 1] = room - total;
    return !block->failed && total <= room && (lacing != LACING_FIXED || room % laces->count == 0);
}

static void check_flags(struct context *context, const struct ebml_element *element,
                        const struct matroska_track *track, uint8_t flags, size_t frames)
{
    bool is_laced = flags >> LACING_SHIFT & LACING_MASK;
    uint8_t reserved =
        flags & (element->head.id == MKV_BLOCK ? BLOCK_RESERVED_FLAGS : SIMPLE_BLOCK_RESERVED_FLAGS);
    const char *fault = NULL;
    if (reserved) {
        fault = "sets a reserved flag";
    } else if (is_laced && frames == 1) {
        fault = "laces a single frame";
    } else if (is_laced && track->forbids_lacing) {
        fault = "is laced, though FlagLacing is 0";
    }
    if (fault) {
        finding(context, &matroska_rules[MATROSKA_BLOCK_FLAGS], element->offset,
                "a %s of TrackNumber %" PRIu64 " %s", element->definition->name, track->number, fault);
    }
}

/* Returns whether its frames could be handed over. */
static bool read_block(struct matroska_document *document, const struct ebml_element *element)
{
    static const char *const lacing_names[] = {"no", "Xiph", "fixed-size", "EBML"};
    struct context *context = document->context;
    const struct matroska_clusters *clusters = &document->clusters;
    struct reader block = element->data;
    uint64_t number = ebml_read_vint(&block).value;
    int16_t ticks = (int16_t)reader_u16(&block);
    uint8_t flags = reader_u8(&block);
    if (block.failed) {
        finding(context, &matroska_rules[MATROSKA_BLOCK_HEADER], element->offset,
                "the %s of %s bytes at byte %s has no readable header", element->definition->name,
                GROUPED(reader_size(&block)), GROUPED(element->offset));
        return false;
    }
    const struct matroska_track *track = matroska_find_track(&document->tracks, number);
    if (!track) {
        finding(context, &matroska_rules[MATROSKA_UNKNOWN_TRACK], element->offset,
                "a %s has the TrackNumber %" PRIu64 ", which no track has", element->definition->name,
                number);
        return false;
    }
    uint64_t outermost = element->head.id == MKV_BLOCK ? clusters->group_offset : element->offset;
    matroska_note_block(document, clusters->offset, outermost - clusters->data_offset, number);

    enum lacing lacing = flags >> LACING_SHIFT & LACING_MASK;
    struct laces laces;
    if (!read_laces(&block, lacing, &laces)) {
        finding(context, &matroska_rules[MATROSKA_LACING], element->offset,
                "%zu frames in %s lacing do not fit the %s of %s bytes at byte %s", laces.count,
                lacing_names[lacing], element->definition->name, GROUPED(reader_size(&block)),
                GROUPED(element->offset));
        return false;
    }
    check_flags(context, element, track, flags, laces.count);
    double seconds = matroska_seconds(document, clusters->timestamp + ticks);
    for (size_t index = 0; index < laces.count; index++) {
        track_check_frame(track->check, reader_child(&block, laces.sizes[index]), seconds);
        seconds += (double)track->frame_nanoseconds / MATROSKA_NANOSECONDS;
    }
    return true;
}

/* Live streams write 0 for what they do not know. */
static void check_link(struct matroska_document *document, const struct ebml_element *element,
                       uint64_t expected)
{
    if (element->number && expected && element->number != expected && !document->segment.is_damaged) {
        finding(document->context, &matroska_rules[MATROSKA_CLUSTER_LINK], element->offset,
                "%s is %s; expected %s", element->definition->name, GROUPED(element->number),
                GROUPED(expected));
    }
}

void matroska_take_cluster_value(struct matroska_document *document, const struct ebml_element *element)
{
    struct matroska_clusters *clusters = &document->clusters;
    switch (element->head.id) {
    case MKV_TIMESTAMP:
        clusters->timestamp = element->real;
        break;
    case MKV_POSITION:
        check_link(document, element, clusters->offset - document->segment.start);
        break;
    case MKV_PREV_SIZE:
        check_link(document, element, clusters->previous_size);
        break;
    case MKV_SIMPLE_BLOCK:
    case MKV_BLOCK:
        if (!read_block(document, element)) {
            track_set_interrupt(&document->track_set);
        }
        break;
    default:
        break;
    }
}
