#include "parsers/formats/mxf/metadata.h"

#include "io/base/unicode.h"
#include "parsers/formats/mxf/rules.h"

#include <stdlib.h>

#define PRIMER_ENTRY_SIZE (2 + LABEL_SIZE)
#define KEY_CLASS 14

static void report_bad_set(struct mxf_metadata *metadata, const struct mxf_packet *packet)
{
    metadata->is_damaged = true;
    finding(metadata->context, &mxf_rules[MXF_BAD_SET], packet->offset,
            "the items of the %s at byte %s do not fill its %s bytes", mxf_packet_name(packet),
            GROUPED(packet->offset), GROUPED(packet->length));
}

static void add_primer(struct mxf_metadata *metadata, const struct mxf_packet *packet)
{
    struct reader entries = packet->value;
    uint32_t size = 0;
    for (uint32_t left = mxf_read_batch(&entries, PRIMER_ENTRY_SIZE, &size); left && !entries.failed;
         left--) {
        struct reader entry = reader_child(&entries, size);
        entries.failed |= reader_skip_run(&entry, 0) == size;
    }
    if (entries.failed) {
        report_bad_set(metadata, packet);
    }
    metadata->has_primer = true;
}

static void keep_set(struct mxf_metadata *metadata, struct mxf_set set, struct reader value)
{
    struct context *context = metadata->context;
    if (metadata->size + reader_size(&value) + metadata->count * sizeof set > MXF_METADATA_LIMIT) {
        limit_exceeded(context, set.offset, "the sets of the header metadata take over %s",
                       BYTES(MXF_METADATA_LIMIT));
        return;
    }
    set.start = (uint32_t)metadata->size;
    set.size = (uint32_t)reader_size(&value);
    uint8_t *bytes =
        arena_reserve(context, metadata->bytes, &metadata->bytes_capacity, set.start + set.size, 1);
    metadata->bytes = bytes ? bytes : metadata->bytes;
    struct mxf_set *sets =
        arena_reserve(context, metadata->sets, &metadata->capacity, metadata->count + 1, sizeof set);
    metadata->sets = sets ? sets : metadata->sets;
    if (bytes && sets && reader_copy(&value, bytes + set.start, set.size)) {
        metadata->size += set.size;
        sets[metadata->count++] = set;
    }
}

static void add_set(struct mxf_metadata *metadata, const struct mxf_packet *packet)
{
    struct mxf_set set = {.key = packet->key, .offset = packet->offset};
    struct reader items = packet->value;
    struct reader value;
    bool has_instance = false;
    for (uint16_t tag = 0; mxf_next_item(&items, &packet->key, &tag, &value);) {
        if (tag == ITEM_INSTANCE) {
            set.instance = mxf_read_label(&value);
            has_instance = true;
        }
    }
    if (items.failed) {
        report_bad_set(metadata, packet);
    }
    if (has_instance) {
        keep_set(metadata, set, packet->value);
    }
}

void mxf_add_metadata(struct mxf_metadata *metadata, const struct mxf_packet *packet)
{
    metadata->offset = metadata->offset ? metadata->offset : packet->offset;
    if (packet->kind == KLV_PRIMER) {
        add_primer(metadata, packet);
    } else if (packet->kind == KLV_SET) {
        add_set(metadata, packet);
    }
}

static int compare_instances(const void *left, const void *right)
{
    return memcmp(left, right, LABEL_SIZE); /* a set starts with its instance */
}

static int compare_sets(const void *left_set, const void *right_set)
{
    const struct mxf_set *left = left_set;
    const struct mxf_set *right = right_set;
    int order = compare_instances(left, right);
    return order ? order : (left->start > right->start) - (left->start < right->start);
}

bool mxf_set_is(const struct mxf_set *set, enum set_class set_class)
{
    return set && mxf_label_names(&set->key, SPAN("\x0D\x01\x01\x01\x01\x01")) &&
           set->key.bytes[KEY_CLASS] == set_class;
}

const struct mxf_set *mxf_find_preface(struct mxf_metadata *metadata)
{
    metadata->source = source_in_memory(span_of(metadata->bytes, metadata->size));
    if (metadata->count) {
        qsort(metadata->sets, metadata->count, sizeof *metadata->sets, compare_sets);
    }
    const struct mxf_set *preface = NULL;
    for (size_t index = 0; index < metadata->count && !preface; index++) {
        preface = mxf_set_is(&metadata->sets[index], SET_PREFACE) ? &metadata->sets[index] : NULL;
    }
    if ((!preface || !metadata->has_primer) && !metadata->is_damaged) {
        finding(metadata->context, &mxf_rules[MXF_MISSING_METADATA], metadata->offset,
                "the header metadata has no %s", preface ? "primer pack" : "preface");
    }
    return preface;
}

void mxf_clear_metadata(struct mxf_metadata *metadata)
{
    arena_free(metadata->context, metadata->sets);
    arena_free(metadata->context, metadata->bytes);
    *metadata = (struct mxf_metadata){.context = metadata->context};
}

struct reader mxf_item(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag)
{
    struct reader all = reader_of(&metadata->source);
    struct reader items = reader_slice(&all, set ? set->start : 0, set ? set->size : 0);
    struct reader value;
    for (uint16_t found = 0; set && mxf_next_item(&items, &set->key, &found, &value);) {
        if (found == tag) {
            return value;
        }
    }
    return reader_slice(&all, 0, 0);
}

uint64_t mxf_number(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag,
                    uint64_t fallback)
{
    struct reader value = mxf_item(metadata, set, tag);
    uint64_t width = reader_size(&value);
    return width && width <= sizeof(uint64_t) ? reader_unsigned(&value, width) : fallback;
}

double mxf_rational(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag)
{
    struct reader value = mxf_item(metadata, set, tag);
    int32_t numerator = (int32_t)reader_u32(&value);
    int32_t denominator = (int32_t)reader_u32(&value);
    return numerator > 0 && denominator > 0 ? (double)numerator / denominator : 0;
}

void mxf_text(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag, char *text,
              size_t capacity)
{
    struct reader item = mxf_item(metadata, set, tag);
    struct span units = reader_peek(&item, 2 * capacity);
    size_t size = 0;
    for (uint32_t character; size + UTF8_LONGEST < capacity && (character = utf16_take(&units, false));) {
        size += utf8_encode(character, (uint8_t *)text + size);
    }
    text[size] = '\0';
}

struct reader mxf_references(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag)
{
    struct reader batch = mxf_item(metadata, set, tag);
    uint32_t size = 0;
    uint32_t count = mxf_read_batch(&batch, LABEL_SIZE, &size);
    if (set && batch.failed && reader_size(&batch)) {
        finding(metadata->context, &mxf_rules[MXF_BAD_SET], set->offset,
                "item %04X of the set at byte %s holds fewer references than it declares", tag,
                GROUPED(set->offset));
    }
    return reader_child(&batch, (uint64_t)count * LABEL_SIZE);
}

const struct mxf_set *mxf_next_owned(struct mxf_metadata *metadata, struct reader *references)
{
    while (reader_remaining(references) >= LABEL_SIZE) {
        struct mxf_label instance = mxf_read_label(references);
        struct mxf_set *set =
            bsearch(&instance, metadata->sets, metadata->count, sizeof *set, compare_instances);
        if (set && !set->is_owned) {
            set->is_owned = true;
            return set;
        }
        if (!set && !metadata->is_damaged) {
            finding(metadata->context, &mxf_rules[MXF_MISSING_METADATA], metadata->offset,
                    "the header metadata refers to the set %016llX%016llX, which it lacks",
                    (unsigned long long)load_be64(instance.bytes),
                    (unsigned long long)load_be64(instance.bytes + sizeof(uint64_t)));
        }
    }
    return NULL;
}

const struct mxf_set *mxf_owned(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag)
{
    struct reader reference = mxf_item(metadata, set, tag);
    return mxf_next_owned(metadata, &reference);
}
