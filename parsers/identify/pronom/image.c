#include "parsers/identify/pronom/image.h"

#include <xxhash.h>

#define IMAGE_MARK (0x6173736179500000 + IMAGE_LAYOUT)
#define ALIGNMENT 8
#define RELEASE_TEXTS 4

/* After it comes each table: its size in bytes, as a uint64_t, and its rows, padded to the alignment. */
struct compiled_header {
    uint64_t mark;
    uint64_t source;
    uint64_t checksum; /* of all that follows */
};

static void write_table(struct buffer *image, const struct buffer *table)
{
    uint64_t size = table->size;
    ADD_ROW(*image, size);
    buffer_append(image, buffer_span(table));
    while (image->size % ALIGNMENT) {
        buffer_add_byte(image, 0);
    }
}

void image_write(const struct image_draft *draft, uint64_t source, struct buffer *image)
{
    struct compiled_header header = {IMAGE_MARK, source, 0};
    ADD_ROW(*image, header);
#define WRITE_TABLE(type, name) write_table(image, &draft->name);
    IMAGE_TABLES(WRITE_TABLE)
    header.checksum = XXH3_64bits(image->data + sizeof header, image->size - sizeof header);
    memcpy(image->data, &header, sizeof header);
}

void image_draft_free(struct image_draft *draft)
{
#define FREE_TABLE(type, name) buffer_free(&draft->name);
    IMAGE_TABLES(FREE_TABLE)
}

/* A table that is cut short has no rows. */
static const void *take_table(struct span *rest, size_t row_size, size_t *count)
{
    uint64_t size = 0;
    memcpy(&size, rest->data, min_u64(sizeof size, rest->size));
    *rest = span_from(*rest, sizeof size);
    const void *rows = size <= rest->size && size ? rest->data : NULL;
    *count = rows ? size / row_size : 0;
    *rest = span_from(*rest, (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT);
    return rows;
}

static bool lie_in(struct rows rows, size_t count)
{
    return (uint64_t)rows.first + rows.count <= count;
}

static bool is_sound_choice(const struct pronom *set, const struct step_choice *choice)
{
    if (!lie_in(choice->atoms, set->atoms.count) || choice->size == 0 || choice->size > CHOICE_SIZE_LIMIT ||
        choice->twin >= set->choices.count || choice->mark_places[0] >= choice->size ||
        choice->mark_places[1] >= choice->size || choice->atoms.count > choice->size) {
        return false;
    }
    uint64_t size = 0;
    for (uint32_t index = 0; index < choice->atoms.count; index++) {
        const struct atom *atom = &set->atoms.at[choice->atoms.first + index];
        const uint64_t stored[ATOM_KIND_COUNT] = {atom->size, BYTE_SET_SIZE, 2 * (uint64_t)atom->size};
        if (atom->kind >= ATOM_KIND_COUNT || atom->size == 0 ||
            atom->bytes + stored[atom->kind] > set->bytes.count) {
            return false;
        }
        size += atom->size;
    }
    return size == choice->size;
}

#define EACH_ROW(table) for (size_t index = 0; index < set->table.count; index++)

static bool has_sound_sequences(const struct pronom *set)
{
    bool is_sound = true;
    EACH_ROW(choices)
    {
        is_sound &= is_sound_choice(set, &set->choices.at[index]);
    }
    EACH_ROW(steps)
    {
        is_sound &= lie_in(set->steps.at[index], set->choices.count);
    }
    EACH_ROW(sequences)
    {
        const struct byte_sequence *row = &set->sequences.at[index];
        is_sound &= lie_in(row->steps, set->steps.count) && row->steps.count <= STEP_LIMIT &&
                    row->pointer_size <= sizeof(uint64_t);
    }
    EACH_ROW(signatures)
    {
        const struct signature *row = &set->signatures.at[index];
        is_sound &= lie_in(row->sequences, set->sequences.count) && row->format < set->formats.count;
    }
    return is_sound;
}

static bool has_sound_formats(const struct pronom *set)
{
    size_t texts = set->bytes.count;
    bool is_sound = true;
    EACH_ROW(formats)
    {
        const struct pronom_format *row = &set->formats.at[index];
        is_sound &= row->puid < texts && row->name < texts && row->version < texts &&
                    row->mime_types < texts && row->extensions < texts &&
                    lie_in(row->outranked, set->outranked.count);
    }
    EACH_ROW(extensions)
    {
        is_sound &=
            set->extensions.at[index].name < texts && set->extensions.at[index].format < set->formats.count;
    }
    EACH_ROW(containers)
    {
        const struct container_signature *row = &set->containers.at[index];
        is_sound &= row->format < set->formats.count && row->evidence < texts;
    }
    EACH_ROW(members)
    {
        const struct wanted_member *row = &set->members.at[index];
        is_sound &= row->path < texts && row->container < set->containers.count &&
                    lie_in(row->signatures, set->signatures.count);
    }
    return is_sound;
}

static bool has_sound_index(const struct pronom *set)
{
    bool is_sound = true;
    EACH_ROW(keys)
    {
        const struct index_key *row = &set->keys.at[index];
        is_sound &= row->signature < set->signatures.count && row->size >= 1 && row->size <= KEY_SIZE;
    }
    EACH_ROW(posts)
    {
        is_sound &= lie_in(set->posts.at[index].keys, set->keys.count);
    }
    EACH_ROW(zones)
    {
        const struct index_zone *row = &set->zones.at[index];
        is_sound &= lie_in(row->keys, set->keys.count) && row->offsets.least <= row->offsets.most &&
                    row->offsets.most <= INDEXED_HEAD;
    }
    EACH_ROW(unkeyed)
    {
        is_sound &= set->unkeyed.at[index] < set->signatures.count;
    }
    return is_sound;
}

bool image_open(struct pronom *set, struct span image, uint64_t source)
{
    struct compiled_header header = {0};
    memcpy(&header, image.data, min_u64(sizeof header, image.size));
    struct span rest = span_from(image, sizeof header);
    if (header.mark != IMAGE_MARK || header.source != source ||
        header.checksum != XXH3_64bits(rest.data, rest.size)) {
        return false;
    }
#define TAKE_TABLE(type, name) set->name.at = take_table(&rest, sizeof(type), &set->name.count);
    IMAGE_TABLES(TAKE_TABLE)
    /* The final NUL ends every text. */
    if (set->bytes.count == 0 || set->bytes.at[set->bytes.count - 1] != '\0') {
        return false;
    }
    const char *texts[RELEASE_TEXTS];
    size_t offset = 0;
    for (size_t index = 0; index < RELEASE_TEXTS; index++) {
        texts[index] = offset < set->bytes.count ? image_text(set, (uint32_t)offset) : "";
        offset += strlen(texts[index]) + 1;
    }
    set->release.version = texts[1];
    set->release.date = texts[2];
    set->release.container_version = texts[3];
    set->release.digest = source;
    set->release.format_count = set->formats.count;
    return has_sound_sequences(set) && has_sound_formats(set) && has_sound_index(set);
}
