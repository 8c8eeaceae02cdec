#include "parsers/formats/mxf/partition.h"

#include "parsers/formats/mxf/rules.h"

#include <stdlib.h>

#define KEY_KIND 13
#define KEY_STATUS 14
#define PATTERN_ITEM_COMPLEXITY 12
#define PATTERN_PACKAGE_COMPLEXITY 13
#define PATTERN_ATOM 0x10
#define PATTERN_GRADES 3
#define RANDOM_INDEX_ENTRY_SIZE 12

enum partition_status {
    OPEN_INCOMPLETE = 1,
    CLOSED_INCOMPLETE,
    OPEN_COMPLETE,
    CLOSED_COMPLETE,
};

/* The fields that the walk does not keep. */
struct pack {
    uint16_t major_version;
    uint16_t minor_version;
    uint32_t grid;
    uint64_t position;
    uint64_t previous;
    uint64_t footer;
    struct mxf_label pattern;
};

static bool read_pack(const struct mxf_packet *packet, struct pack *pack, struct mxf_partition *partition)
{
    struct reader value = packet->value;
    uint8_t status = packet->key.bytes[KEY_STATUS];
    *partition = (struct mxf_partition){
        .kind = packet->key.bytes[KEY_KIND],
        .is_closed = status == CLOSED_INCOMPLETE || status == CLOSED_COMPLETE,
        .is_complete = status == OPEN_COMPLETE || status == CLOSED_COMPLETE,
        .offset = packet->offset,
    };
    pack->major_version = reader_u16(&value);
    pack->minor_version = reader_u16(&value);
    pack->grid = reader_u32(&value);
    pack->position = reader_u64(&value);
    pack->previous = reader_u64(&value);
    pack->footer = reader_u64(&value);
    partition->metadata_size = reader_u64(&value);
    partition->index_size = reader_u64(&value);
    reader_skip(&value, sizeof(uint32_t)); /* IndexSID: the segments repeat it */
    partition->body_offset = reader_u64(&value);
    partition->body_id = reader_u32(&value);
    pack->pattern = mxf_read_label(&value);
    uint32_t label_size = 0;
    mxf_read_batch(&value, LABEL_SIZE, &label_size);
    return !value.failed;
}

static void identify(struct context *context, const struct pack *pack)
{
    static const char *const puids[PATTERN_GRADES][PATTERN_GRADES] = {{"fmt/200", "fmt/783", "fmt/784"},
                                                                      {"fmt/785", "fmt/786", "fmt/787"},
                                                                      {"fmt/788", "fmt/789", "fmt/790"}};
    identity_version(context, "%u.%u", pack->major_version, pack->minor_version);
    property_unsigned(context, "mxf.alignment_grid", pack->grid);
    if (!mxf_label_names(&pack->pattern, SPAN("\x0D\x01\x02\x01"))) {
        return;
    }
    unsigned items = pack->pattern.bytes[PATTERN_ITEM_COMPLEXITY] - 1u;
    unsigned packages = pack->pattern.bytes[PATTERN_PACKAGE_COMPLEXITY] - 1u;
    if (items + 1 == PATTERN_ATOM) {
        identity_profile(context, "OP-Atom");
        identity_puid(context, "fmt/791");
    } else if (items < PATTERN_GRADES && packages < PATTERN_GRADES) {
        identity_profile(context,
                         (const char[]){'O', 'P', (char)('1' + items), (char)('a' + packages), '\0'});
        identity_puid(context, puids[items][packages]);
    }
}

static void check_links(struct mxf_partitions *partitions, const struct mxf_packet *packet,
                        const struct pack *pack)
{
    struct context *context = partitions->context;
    if (pack->position != packet->position) {
        finding(context, &mxf_rules[MXF_BAD_PARTITION], packet->offset,
                "the partition at byte %s says that it is at byte %s, so bytes were lost or added",
                GROUPED(packet->position), GROUPED(pack->position));
        partitions->is_damaged = true;
    }
    uint64_t previous = partitions->count ? partitions->positions[partitions->count - 1] : 0;
    if (pack->previous != previous && !partitions->is_damaged) {
        finding(context, &mxf_rules[MXF_IRREGULAR_PARTITION], packet->offset,
                "the partition at byte %s gives byte %s for the one before it, which is at byte %s",
                GROUPED(packet->position), GROUPED(pack->previous), GROUPED(previous));
    }
    uint64_t footer = partitions->declared_footer;
    if (partitions->current.kind == PARTITION_FOOTER && footer && footer != packet->position &&
        !partitions->is_damaged) {
        finding(context, &mxf_rules[MXF_BAD_PARTITION], packet->offset,
                "the footer is at byte %s, where an earlier partition gives byte %s",
                GROUPED(packet->position), GROUPED(footer));
    }
    partitions->declared_footer = pack->footer ? pack->footer : footer;
}

/* Leaves the metadata or the index at `position`. */
static void end_part(const struct mxf_partitions *partitions, uint64_t position)
{
    const struct mxf_partition *partition = &partitions->current;
    bool is_counted = partition->part == PART_METADATA || partition->part == PART_INDEX;
    if (is_counted && position != partition->part_end && !partitions->is_damaged) {
        finding(partitions->context, &mxf_rules[MXF_IRREGULAR_PARTITION], partition->offset,
                "the partition's %s ends at byte %s, where its byte count gives %s",
                partition->part == PART_METADATA ? "header metadata" : "index", GROUPED(position),
                GROUPED(partition->part_end));
    }
}

void mxf_begin_partition(struct mxf_partitions *partitions, const struct mxf_packet *packet)
{
    struct context *context = partitions->context;
    end_part(partitions, packet->position);
    bool follows_footer = partitions->current.kind == PARTITION_FOOTER;
    struct pack pack;
    if (!read_pack(packet, &pack, &partitions->current)) {
        finding(context, &mxf_rules[MXF_BAD_PARTITION], packet->offset,
                "the partition pack has %s bytes, too few for its fields", GROUPED(packet->length));
    } else if (follows_footer || (partitions->count && partitions->current.kind == PARTITION_HEADER)) {
        finding(context, &mxf_rules[MXF_BAD_PARTITION], packet->offset, "%s",
                follows_footer ? "a partition follows the footer" : "there is a second header partition");
    } else {
        check_links(partitions, packet, &pack);
    }
    if (partitions->count == 0) {
        identify(context, &pack);
    }
    const struct mxf_partition *partition = &partitions->current;
    partitions->is_finalized |= partition->is_closed && partition->is_complete && partition->metadata_size;
    if (partitions->count == MXF_PARTITION_LIMIT) {
        limit_exceeded(context, packet->offset, "there are over %s partitions", GROUPED(MXF_PARTITION_LIMIT));
        return;
    }
    uint64_t *positions = arena_reserve(context, partitions->positions, &partitions->capacity,
                                        partitions->count + 1, sizeof *positions);
    if (positions) {
        positions[partitions->count++] = packet->position;
        partitions->positions = positions;
    }
}

/* Keys decide where they can, as writers miscount; the byte counts place the packets that could be anything.
 */
static enum partition_part part_of(const struct mxf_partition *partition, const struct mxf_packet *packet)
{
    switch (packet->kind) {
    case KLV_PRIMER:
        return PART_METADATA;
    case KLV_INDEX:
        return PART_INDEX;
    case KLV_FILL:
        return partition->part;
    case KLV_SET:
    case KLV_OTHER:
        if (partition->part == PART_PACK ? partition->metadata_size > 0
                                         : partition->part == PART_METADATA && packet->kind == KLV_SET) {
            return PART_METADATA;
        }
        return packet->position < partition->part_end ? partition->part : PART_ESSENCE;
    default:
        return PART_ESSENCE;
    }
}

enum partition_part mxf_place_packet(struct mxf_partitions *partitions, const struct mxf_packet *packet)
{
    struct mxf_partition *partition = &partitions->current;
    enum partition_part part = part_of(partition, packet);
    if (part != partition->part) {
        end_part(partitions, packet->position);
        uint64_t *size = part == PART_METADATA ? &partition->metadata_size : &partition->index_size;
        partition->part = part;
        if (part != PART_ESSENCE) {
            partition->part_end = packet->position + min_u64(*size, INT64_MAX);
            *size = 0; /* what is left at the end of the file never came */
        }
    }
    return part;
}

static int compare_positions(const void *left, const void *right)
{
    return (*(const uint64_t *)left > *(const uint64_t *)right) -
           (*(const uint64_t *)left < *(const uint64_t *)right);
}

void mxf_check_random_index(const struct mxf_partitions *partitions, const struct mxf_packet *pack)
{
    struct context *context = partitions->context;
    struct reader entries = pack->value;
    uint64_t count = pack->length / RANDOM_INDEX_ENTRY_SIZE;
    for (uint64_t index = 0; index < count && partitions->count && !partitions->is_damaged; index++) {
        reader_skip(&entries, sizeof(uint32_t)); /* BodySID */
        uint64_t position = reader_u64(&entries);
        if (!bsearch(&position, partitions->positions, partitions->count, sizeof position,
                     compare_positions)) {
            finding(context, &mxf_rules[MXF_BAD_RANDOM_INDEX], entries.offset - RANDOM_INDEX_ENTRY_SIZE,
                    "entry %s gives byte %s, where no partition starts", GROUPED(index), GROUPED(position));
        }
    }
    reader_seek(&entries, count * RANDOM_INDEX_ENTRY_SIZE);
    uint32_t declared = reader_u32(&entries);
    if (declared != entries.end - pack->offset || reader_remaining(&entries)) {
        finding(context, &mxf_rules[MXF_BAD_RANDOM_INDEX], pack->offset,
                "the random index pack has %s bytes, but gives its length as %s",
                GROUPED(entries.end - pack->offset), GROUPED(declared));
    } else if (count < partitions->count) {
        finding(context, &mxf_rules[MXF_IRREGULAR_PARTITION], pack->offset,
                "the random index pack lists %s of the %s partitions", GROUPED(count),
                GROUPED(partitions->count));
    }
}

void mxf_end_partitions(struct mxf_partitions *partitions, const struct reader *file, bool is_cut)
{
    struct context *context = partitions->context;
    const struct mxf_partition *last = &partitions->current;
    bool lacks_a_part = last->metadata_size || last->index_size || last->part_end > reader_size(file);
    if (last->kind != PARTITION_FOOTER && !is_cut) {
        uint64_t footer = partitions->declared_footer;
        finding(context, &mxf_rules[MXF_CUT_SHORT], file->end,
                "the file ends at byte %s with no footer partition%s%s", GROUPED(file->end),
                footer ? "; it should be at byte " : "", footer ? GROUPED(footer) : "");
    } else if (lacks_a_part && last->part != PART_ESSENCE && !is_cut) {
        finding(context, &mxf_rules[MXF_CUT_SHORT], file->end,
                "the file ends at byte %s, before the end of the metadata or index that its footer declares",
                GROUPED(file->end));
    } else if (!partitions->is_finalized && !is_cut) {
        finding(context, &mxf_rules[MXF_NOT_FINALIZED], file->start,
                "every copy of the header metadata is marked as open or incomplete");
    }
    property_unsigned(context, "mxf.partitions", partitions->count);
    arena_free(context, partitions->positions);
}
