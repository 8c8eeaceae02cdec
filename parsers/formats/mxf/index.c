#include "parsers/formats/mxf/index.h"

#include "parsers/formats/mxf/rules.h"

#define LEAST_START_BITS 16
#define MOST_START_BITS 27
#define BYTES_FOR_A_START_BIT 32
#define GOLDEN_RATIO 0x9E3779B97F4A7C15

#define ENTRY_SIZE 11
#define ENTRY_STREAM_OFFSET 3

enum segment_item {
    SEGMENT_UNIT_SIZE = 0x3F05,
    SEGMENT_BODY_ID = 0x3F07,
    SEGMENT_ENTRIES = 0x3F0A,
    SEGMENT_START = 0x3F0C,
    SEGMENT_DURATION = 0x3F0D,
};

struct mxf_container {
    uint32_t body_id;
    uint64_t size;
    uint64_t packets; /* fill apart */
};

struct index_segment {
    uint64_t offset;
    uint64_t start; /* in edit units */
    uint64_t duration;
    uint32_t unit_size; /* 0 if the entries give the places */
    uint32_t body_id;
    struct reader entries;
    uint32_t entry_count;
    uint32_t entry_size;
};

/* An item's length has 16 bits. Writers let a longer array, as the last item, overflow it. */
static void read_entries(struct index_segment *segment, struct reader *items, struct reader value)
{
    value.end = items->end;
    segment->entry_count = mxf_read_batch(&value, ENTRY_SIZE, &segment->entry_size);
    segment->entries = reader_child(&value, (uint64_t)segment->entry_count * segment->entry_size);
    items->failed |= value.failed;
    items->offset = max_u64(items->offset, value.offset);
}

static bool read_segment(const struct mxf_packet *packet, struct index_segment *segment)
{
    *segment = (struct index_segment){.offset = packet->offset};
    struct reader items = packet->value;
    struct reader value;
    for (uint16_t tag = 0; mxf_next_item(&items, &packet->key, &tag, &value);) {
        if (tag == SEGMENT_UNIT_SIZE) {
            segment->unit_size = reader_u32(&value);
        } else if (tag == SEGMENT_BODY_ID) {
            segment->body_id = reader_u32(&value);
        } else if (tag == SEGMENT_START) {
            segment->start = reader_u64(&value);
        } else if (tag == SEGMENT_DURATION) {
            segment->duration = reader_u64(&value);
        } else if (tag == SEGMENT_ENTRIES) {
            read_entries(segment, &items, value);
        }
    }
    return !items.failed;
}

void mxf_note_segment(struct mxf_index *index, const struct mxf_packet *packet)
{
    struct index_segment segment;
    if (!read_segment(packet, &segment)) {
        finding(index->context, &mxf_rules[MXF_BAD_SET], packet->offset,
                "the items of the index segment at byte %s do not fill its %s bytes", GROUPED(packet->offset),
                GROUPED(packet->length));
    } else if (index->segment_count == MXF_SEGMENT_LIMIT) {
        limit_exceeded(index->context, packet->offset, "there are over %s index segments",
                       GROUPED(MXF_SEGMENT_LIMIT));
    } else {
        uint64_t *segments = arena_reserve(index->context, index->segments, &index->segment_capacity,
                                           index->segment_count + 1, sizeof *segments);
        if (segments) {
            segments[index->segment_count++] = packet->position;
            index->segments = segments;
        }
    }
}

static struct mxf_container *find_container(const struct mxf_index *index, uint32_t body_id)
{
    for (size_t place = 0; place < index->container_count; place++) {
        if (index->containers[place].body_id == body_id) {
            return &index->containers[place];
        }
    }
    return NULL;
}

static struct mxf_container *add_container(struct mxf_index *index, uint32_t body_id)
{
    if (index->container_count == MXF_CONTAINER_LIMIT) {
        limit_exceeded(index->context, NO_OFFSET, "there are over %s essence containers",
                       GROUPED(MXF_CONTAINER_LIMIT));
        return NULL;
    }
    if (!index->starts) {
        index->start_bits = LEAST_START_BITS;
        while (index->start_bits < MOST_START_BITS &&
               reader_size(&index->file) / BYTES_FOR_A_START_BIT >> index->start_bits) {
            index->start_bits++;
        }
        index->starts = arena_allocate(index->context, ((uint64_t)1 << index->start_bits) / 8, 1);
    }
    struct mxf_container *containers =
        arena_reserve(index->context, index->containers, &index->container_capacity,
                      index->container_count + 1, sizeof *containers);
    index->containers = containers ? containers : index->containers;
    if (!containers || !index->starts) {
        return NULL;
    }
    containers[index->container_count] = (struct mxf_container){.body_id = body_id};
    return &containers[index->container_count++];
}

static uint64_t start_bit(const struct mxf_index *index, uint32_t body_id, uint64_t stream_offset)
{
    return (stream_offset + body_id * GOLDEN_RATIO) * GOLDEN_RATIO >> (64 - index->start_bits);
}

void mxf_note_essence(struct mxf_index *index, uint32_t body_id, uint64_t stream_offset,
                      const struct mxf_packet *packet)
{
    struct mxf_container *container = find_container(index, body_id);
    container = container ? container : add_container(index, body_id);
    if (container) {
        container->size = max_u64(container->size, stream_offset + (packet->value.end - packet->offset));
        container->packets += packet->kind != KLV_FILL;
        uint64_t bit = start_bit(index, body_id, stream_offset);
        index->starts[bit / 8] |= (uint8_t)(1 << bit % 8);
    }
}

/* Segments before this one may have had smaller units, so only its own count for certain. */
static void check_constant_units(const struct mxf_index *index, const struct index_segment *segment,
                                 const struct mxf_container *container)
{
    if (segment->duration <= INT64_MAX && segment->duration > container->size / segment->unit_size + 1) {
        finding(index->context, &mxf_rules[MXF_BAD_INDEX], segment->offset,
                "the index has %s edit units of %s bytes, but the essence has %s bytes",
                GROUPED(segment->duration), GROUPED(segment->unit_size), GROUPED(container->size));
    }
}

static void check_entries(const struct mxf_index *index, struct index_segment *segment,
                          const struct mxf_container *container)
{
    uint64_t previous = 0;
    for (uint32_t number = 0; number < segment->entry_count; number++) {
        struct reader entry = reader_child(&segment->entries, segment->entry_size);
        reader_skip(&entry, ENTRY_STREAM_OFFSET);
        uint64_t stream_offset = reader_u64(&entry);
        uint64_t bit = start_bit(index, container->body_id, stream_offset);
        /* In a clip, entries point into the one packet. Avid adds an entry for the end. */
        bool is_start = container->packets == 1 || stream_offset == container->size ||
                        index->starts[bit / 8] >> bit % 8 & 1;
        if (stream_offset > container->size || !is_start) {
            finding(
                index->context, &mxf_rules[MXF_BAD_INDEX], entry.start,
                "the index puts edit unit %s at byte %s of the essence (%s bytes), where no packet starts",
                GROUPED(segment->start + number), GROUPED(stream_offset), GROUPED(container->size));
        } else if (stream_offset < previous) {
            finding(index->context, &mxf_rules[MXF_BAD_INDEX], entry.start,
                    "the index puts edit unit %s before the one that precedes it",
                    GROUPED(segment->start + number));
        } else {
            previous = stream_offset;
        }
    }
}

static void check_segment(const struct mxf_index *index, uint64_t position)
{
    struct reader file = index->file;
    struct mxf_packet packet;
    struct index_segment segment;
    if (!reader_seek(&file, position) || mxf_read_packet(&file, &packet) != KLV_SOUND ||
        !read_segment(&packet, &segment)) {
        return;
    }
    /* A table may also serve essence that lies in another file. */
    const struct mxf_container *container = find_container(index, segment.body_id);
    if (container && segment.unit_size) {
        check_constant_units(index, &segment, container);
    } else if (container) {
        check_entries(index, &segment, container);
    }
}

void mxf_end_index(struct mxf_index *index, bool is_whole)
{
    for (size_t place = 0; is_whole && place < index->segment_count && !context_stopped(index->context);
         place++) {
        check_segment(index, index->segments[place]);
    }
    property_unsigned(index->context, "mxf.index_segments", index->segment_count);
    arena_free(index->context, index->segments);
    arena_free(index->context, index->containers);
    arena_free(index->context, index->starts);
}
