/* MXF: one walk over the KLV packets, which hands each to the part that knows it. */
#include "parsers/core/module.h"

#include "parsers/formats/mxf/index.h"
#include "parsers/formats/mxf/package.h"
#include "parsers/formats/mxf/partition.h"
#include "parsers/formats/mxf/rules.h"

#define HEADER_PARTITION_PREFIX PARTITION_PREFIX "\x02"
#define RUN_IN_LIMIT (64 * KIB)

struct mxf_walk {
    struct context *context;
    struct reader file; /* from the header partition on */
    struct mxf_partitions partitions;
    struct mxf_metadata metadata;
    struct mxf_essence essence;
    struct mxf_index index;
    bool is_in_metadata;
    bool is_cut;
    bool has_random_index;
};

static enum bid probe(const struct sample *sample)
{
    if (span_starts_with(sample->head, SPAN(HEADER_PARTITION_PREFIX))) {
        return BID_CERTAIN;
    }
    /* A run-in is meant to look like another format, so only the name can call for a search. */
    bool has_run_in = strcmp(sample->extension, "mxf") == 0 &&
                      (sample->size > sample->head.size ||
                       span_find(sample->head, SPAN(HEADER_PARTITION_PREFIX)) < sample->head.size);
    return has_run_in ? BID_LIKELY : BID_NONE;
}

static void end_metadata(struct mxf_walk *walk)
{
    if (walk->is_in_metadata) {
        mxf_read_packages(&walk->metadata, &walk->essence, walk->partitions.current.is_closed);
        walk->is_in_metadata = false;
    }
    mxf_clear_metadata(&walk->metadata);
}

static void take_essence(struct mxf_walk *walk, const struct mxf_packet *packet)
{
    struct mxf_partition *partition = &walk->partitions.current;
    mxf_note_essence(&walk->index, partition->body_id, partition->body_offset, packet);
    partition->body_offset += packet->value.end - packet->offset;
    mxf_take_essence(&walk->essence, partition->body_id, packet);
}

static void take_packet(struct mxf_walk *walk, const struct mxf_packet *packet)
{
    if (packet->kind == KLV_PARTITION) {
        end_metadata(walk);
        mxf_begin_partition(&walk->partitions, packet);
        walk->is_in_metadata = walk->partitions.count == 1; /* the header must have it */
        return;
    }
    enum partition_part part = mxf_place_packet(&walk->partitions, packet);
    if (part == PART_METADATA) {
        walk->is_in_metadata = true;
        mxf_add_metadata(&walk->metadata, packet);
    } else if (part != PART_PACK && walk->is_in_metadata) {
        end_metadata(walk);
    }
    if (packet->kind == KLV_INDEX) {
        mxf_note_segment(&walk->index, packet);
    } else if (packet->kind == KLV_RANDOM_INDEX) {
        mxf_check_random_index(&walk->partitions, packet);
        walk->has_random_index = true;
    } else if (part == PART_ESSENCE) {
        take_essence(walk, packet);
    }
}

/* Moves to the next sound packet of a kind whose key is not also found as a value in metadata. */
static void pass_over_damage(struct mxf_walk *walk)
{
    walk->partitions.is_damaged = true;
    walk->metadata.is_damaged = true;
    track_set_interrupt(&walk->essence.track_set);
    while (reader_skip(&walk->file, 1) && reader_find(&walk->file, SPAN(LABEL_PREFIX))) {
        struct reader ahead = walk->file;
        struct mxf_packet packet;
        if (mxf_read_packet(&ahead, &packet) == KLV_SOUND && packet.kind != KLV_OTHER &&
            packet.kind != KLV_FILL) {
            return;
        }
    }
}

static void report_cut(struct mxf_walk *walk, const struct mxf_packet *packet)
{
    finding(walk->context, &mxf_rules[MXF_CUT_SHORT], packet->offset,
            "the %s at byte %s runs past the end of the file (%s)", mxf_packet_name(packet),
            GROUPED(packet->offset), GROUPED(walk->file.end));
    walk->is_cut = true;
    walk->metadata.is_damaged = true;
}

static void walk_packets(struct mxf_walk *walk)
{
    struct context *context = walk->context;
    while (reader_remaining(&walk->file) && !walk->is_cut && !context_stopped(context)) {
        struct mxf_packet packet;
        enum klv_result result = mxf_read_packet(&walk->file, &packet);
        if (walk->has_random_index && (result != KLV_SOUND || packet.kind != KLV_PARTITION)) {
            finding(context, &mxf_rules[MXF_TRAILING_DATA], packet.offset,
                    "%s bytes follow the random index pack", GROUPED(walk->file.end - packet.offset));
            return;
        }
        if (result == KLV_SOUND) {
            walk->has_random_index = false;
            OUTLINE(context, packet.offset, packet.value.end - packet.offset, "%s %016llX",
                    mxf_packet_name(&packet), (unsigned long long)load_be64(packet.key.bytes + LABEL_ITEM));
            take_packet(walk, &packet);
        } else if (result == KLV_CUT) {
            report_cut(walk, &packet);
        } else {
            pass_over_damage(walk);
            finding(context, &mxf_rules[MXF_BAD_KEY], packet.offset,
                    "no packet starts at byte %s; %s bytes are passed over", GROUPED(packet.offset),
                    GROUPED(walk->file.offset - packet.offset));
        }
    }
}

static void validate(struct context *context, struct reader *file)
{
    struct span prefix = SPAN(HEADER_PARTITION_PREFIX);
    struct reader run_in = reader_slice(file, 0, min_u64(reader_size(file), RUN_IN_LIMIT + prefix.size));
    if (!reader_find(&run_in, prefix)) {
        if (!context_decline(context)) {
            finding(context, &mxf_rules[MXF_NO_HEADER_PARTITION], file->start,
                    "there is no header partition pack in the first %s bytes", GROUPED(reader_size(&run_in)));
        }
        return;
    }
    uint64_t start = reader_position(&run_in);
    struct reader packets = reader_slice(file, start, reader_size(file) - start);
    struct mxf_walk walk = {
        .context = context,
        .file = packets,
        .partitions.context = context,
        .metadata.context = context,
        .essence.track_set.context = context,
        .index = {.context = context, .file = packets},
    };
    if (start) {
        property_unsigned(context, "mxf.run_in", start);
    }
    walk_packets(&walk);
    bool is_whole =
        !walk.is_cut && !walk.partitions.is_damaged && walk.partitions.current.kind == PARTITION_FOOTER;
    walk.metadata.is_damaged |= !is_whole;
    end_metadata(&walk);
    mxf_end_partitions(&walk.partitions, &packets, walk.is_cut);
    mxf_end_index(&walk.index, is_whole);
    mxf_end_essence(&walk.essence, is_whole);
    finding(context, &mxf_rules[MXF_STRUCTURE_ONLY], NO_OFFSET,
            "the structure is checked, but not the constraints of the operational pattern");
}

const struct module mxf_module = {
    .name = "mxf",
    .version = "1",
    .format = "MXF",
    .summary =
        "Every KLV packet, the partitions, header metadata, index tables and random index pack; PCM and "
        "JPEG 2000 essence goes to the stream checkers.",
    .mime_types = "application/mxf",
    .extensions = "mxf",
    .implied_by = "mxf",
    .signatures =
        "06 0E 2B 34 02 05 01 01 0D 01 02 01 01 02 at byte 0, or after a run-in in a file named .mxf",
    .specifications =
        "SMPTE ST 377-1 (MXF); ST 336 (KLV); ST 379 (generic container); ST 382 (AES3 and BWF); "
        "ST 386 and ST 331 (D-10); ST 422 (JPEG 2000)",
    .profiles = "OP1a; OP1b; OP1c; OP2a; OP2b; OP2c; OP3a; OP3b; OP3c; OP-Atom",
    .rules = &mxf_rule_table,
    .probe = probe,
    .validate = validate,
};
