/* Builds the index. Each signature is filed under the step that lets the fewest files through at the least
 * cost, with one key for each of that step's choices. The estimates bear on speed alone, never on a result.
 */
#include "parsers/identify/pronom/compile.h"

#include "io/base/map.h"

#include <math.h>
#include <stdlib.h>

#define POST_SPREAD 4    /* a key with more offsets than this floats */
#define CROWDED_START 16 /* these offsets have posts in any case */
#define POST_COST 4.0    /* all costs are in instructions for each file */
#define VERIFY_COST 10000.0
#define SIEVE_HIT_COST 200.0
#define SIEVE_BYTE_COST 0.002
#define STEP_KEY_LIMIT 256

/* The offsets of a zone of the tail count back from the end of the file to a key's first byte. */
static const struct index_zone zone_plan[] = {
    {.offsets = {0, 319}},
    {.offsets = {320, 1087}},
    {.offsets = {1088, 4223}},
    {.offsets = {4224, 20607}},
    {.offsets = {20608, 65663}},
    {.offsets = {65664, INDEXED_HEAD - KEY_SIZE}},
    {.is_from_end = true, .offsets = {1, 96}},
    {.is_from_end = true, .offsets = {97, 1120}},
};

struct filed_key {
    uint64_t place; /* a post's offset; or a zone's number above UNBOUNDED */
    struct index_key key;
};

/* A rough share of the byte in files, which are often text or padding. */
static double frequency(uint8_t byte)
{
    if (byte == 0 || byte == ' ') {
        return 0.3;
    }
    if (strchr("etaoinsrhl", byte)) {
        return 0.1;
    }
    if ((byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9') ||
        strchr("\r\n\t<>\"/=.,-\xFF\x01", byte)) {
        return strchr("qxzjvk", byte) ? 0.015 : 0.04;
    }
    return byte < 0x80 ? 0.008 : 0.004;
}

static bool has_posts(struct byte_gap offsets, bool is_from_end)
{
    return !is_from_end && offsets.most - offsets.least < POST_SPREAD;
}

static double cost_of(struct span bytes, struct byte_gap offsets, bool is_from_end)
{
    if (offsets.most >
        (is_from_end ? zone_plan[COUNT_OF(zone_plan) - 1].offsets.most : INDEXED_HEAD - KEY_SIZE)) {
        return INFINITY;
    }
    double width = offsets.most - offsets.least + 1.0;
    double chance = 1;
    double pair_chance = 1;
    for (size_t index = 0; index < bytes.size; index++) {
        chance *= frequency(bytes.data[index]);
        pair_chance = index < 2 ? chance : pair_chance;
    }
    double cost = width * chance * VERIFY_COST;
    if (has_posts(offsets, is_from_end)) {
        return cost + (offsets.most < CROWDED_START ? offsets.most * 0.001 : width * POST_COST) +
               width * frequency(bytes.data[0]) * 0.01;
    }
    /* The sieve tells first bytes apart well, and second ones only roughly. */
    double hits = width * (pair_chance + frequency(bytes.data[0]) / 16);
    return cost + POST_COST + hits * SIEVE_HIT_COST + width * SIEVE_BYTE_COST;
}

static void offer_key(struct span bytes, struct byte_gap offsets, bool is_from_end, struct index_key *key,
                      double *best)
{
    double cost = cost_of(bytes, offsets, is_from_end);
    if (cost < *best) {
        *best = cost;
        uint8_t padded[KEY_SIZE] = {0};
        memcpy(padded, bytes.data, bytes.size);
        *key = (struct index_key){load_le64(padded), offsets, (uint32_t)bytes.size, 0};
    }
}

/* A lone byte is a poor key, so it is joined with a literal that follows it directly. */
static void offer_joined_key(const struct image_draft *draft, const struct rows *previous,
                             const struct step_choice *choice, struct byte_gap starts, struct index_key *key,
                             double *best)
{
    const struct step_choice *before = (const struct step_choice *)draft->choices.data + previous->first;
    const struct atom *lone = (const struct atom *)draft->atoms.data + before->atoms.first;
    const struct atom *literal = (const struct atom *)draft->atoms.data + choice->atoms.first;
    if (previous->count == 1 && before->size == 1 && before->after.most == 0 && choice->before.most == 0 &&
        lone->kind == ATOM_LITERAL && literal->kind == ATOM_LITERAL) {
        uint8_t joined[KEY_SIZE] = {draft->bytes.data[lone->bytes]};
        size_t size = min_u64(literal->size, KEY_SIZE - 1);
        memcpy(joined + 1, draft->bytes.data + literal->bytes, size);
        offer_key(span_of(joined, size + 1), (struct byte_gap){starts.least - 1, starts.most - 1}, false, key,
                  best);
    }
}

/* `starts` are the offsets at which the choice may begin. */
static double best_key(const struct image_draft *draft, const struct step_choice *choice,
                       struct byte_gap starts, bool is_from_end, struct index_key *key)
{
    double best = INFINITY;
    const struct atom *atoms = (const struct atom *)draft->atoms.data + choice->atoms.first;
    uint32_t position = 0;
    for (const struct atom *atom = atoms; atom < atoms + choice->atoms.count; position += atom++->size) {
        for (uint32_t skipped = 0; atom->kind == ATOM_LITERAL && skipped < atom->size; skipped++) {
            struct span bytes =
                span_of(draft->bytes.data + atom->bytes + skipped, min_u64(atom->size - skipped, KEY_SIZE));
            uint32_t shift = is_from_end ? choice->size - position - skipped : position + skipped;
            struct byte_gap offsets = gap_sum(starts, (struct byte_gap){shift, shift});
            offer_key(bytes, offsets, is_from_end, key, &best);
        }
    }
    return best;
}

struct filing {
    double cost;
    bool is_from_end;
    uint32_t count;
    struct index_key keys[STEP_KEY_LIMIT];
};

static void consider_sequence(const struct image_draft *draft, const struct byte_sequence *sequence,
                              struct filing *best)
{
    const struct rows *steps = (const struct rows *)draft->steps.data + sequence->steps.first;
    struct byte_gap cursor = {0};
    for (const struct rows *step = steps; step < steps + sequence->steps.count; step++) {
        if (sequence->pointer_size || cursor.most > INDEXED_HEAD || step->count > STEP_KEY_LIMIT) {
            return;
        }
        struct filing filing = {.is_from_end = sequence->is_from_end, .count = step->count};
        struct byte_gap next = {UNBOUNDED, 0};
        for (uint32_t index = 0; index < step->count; index++) {
            const struct step_choice *choice =
                (const struct step_choice *)draft->choices.data + step->first + index;
            struct byte_gap starts = gap_sum(cursor, choice->before);
            double cost = best_key(draft, choice, starts, sequence->is_from_end, &filing.keys[index]);
            if (step > steps && !sequence->is_from_end) {
                offer_joined_key(draft, step - 1, choice, starts, &filing.keys[index], &cost);
            }
            filing.cost += cost;
            struct byte_gap ends =
                gap_sum(gap_sum(starts, (struct byte_gap){choice->size, choice->size}), choice->after);
            next = (struct byte_gap){(uint32_t)min_u64(next.least, ends.least),
                                     (uint32_t)max_u64(next.most, ends.most)};
        }
        if (filing.cost < best->cost) {
            *best = filing;
        }
        cursor = next;
    }
}

static void file_key(struct buffer *filed, struct index_key key, bool is_from_end)
{
    if (has_posts(key.offsets, is_from_end)) {
        for (uint64_t offset = key.offsets.least; offset <= key.offsets.most; offset++) {
            struct filed_key row = {offset, key};
            ADD_ROW(*filed, row);
        }
        return;
    }
    for (size_t index = 0; index < COUNT_OF(zone_plan); index++) {
        const struct index_zone *zone = &zone_plan[index];
        if (zone->is_from_end == is_from_end && key.offsets.least <= zone->offsets.most &&
            key.offsets.most >= zone->offsets.least) {
            struct filed_key row = {(uint64_t)UNBOUNDED + index, key};
            ADD_ROW(*filed, row);
        }
    }
}

static int compare_filed(const void *left, const void *right)
{
    const struct filed_key *rows[] = {left, right};
    uint64_t ranks[2];
    for (size_t index = 0; index < COUNT_OF(rows); index++) {
        ranks[index] = rows[index]->place << 8 | (uint8_t)rows[index]->key.value;
    }
    return (ranks[0] > ranks[1]) - (ranks[0] < ranks[1]);
}

static void add_to_sieve(struct index_zone *zone, const struct index_key *key)
{
    uint8_t first = (uint8_t)key->value;
    uint8_t second = (uint8_t)(key->value >> 8);
    uint8_t bit = (uint8_t)(1U << (first >> 4) % 8);
    zone->nibbles[0][first % 16] |= bit;
    zone->nibbles[1][first / 16] |= bit;
    for (unsigned next = 0; next <= UINT8_MAX; next++) {
        if (key->size == 1 || next == second) {
            byte_set_add(zone->pairs, pair_hash(first, next));
        }
    }
    for (uint8_t half = 0; half < 16; half++) {
        zone->nibbles[2][half] |= key->size == 1 || half == second % 16 ? bit : 0;
        zone->nibbles[3][half] |= key->size == 1 || half == second / 16 ? bit : 0;
    }
}

/* The keys all have one place. */
static void add_place(struct image_draft *draft, const struct filed_key *filed, uint32_t count)
{
    struct rows keys = {ROW_COUNT(draft->keys, struct index_key), count};
    bool is_post = filed->place < UNBOUNDED;
    struct index_post post = {.offset = (uint32_t)filed->place, .keys = keys};
    struct index_zone zone = zone_plan[is_post ? 0 : filed->place - UNBOUNDED];
    zone.keys = keys;
    for (uint32_t index = 0; index < count; index++) {
        ADD_ROW(draft->keys, filed[index].key);
        byte_set_add(post.first_bytes, (uint8_t)filed[index].key.value);
        add_to_sieve(&zone, &filed[index].key);
    }
    if (is_post) {
        ADD_ROW(draft->posts, post);
    } else {
        ADD_ROW(draft->zones, zone);
    }
}

void compile_index(struct image_draft *draft)
{
    struct buffer filed = {0};
    for (uint32_t number = 0; number < ROW_COUNT(draft->signatures, struct signature); number++) {
        struct rows sequences = ((const struct signature *)draft->signatures.data)[number].sequences;
        struct filing best = {.cost = INFINITY};
        for (uint32_t index = 0; index < sequences.count; index++) {
            consider_sequence(
                draft, (const struct byte_sequence *)draft->sequences.data + sequences.first + index, &best);
        }
        for (uint32_t index = 0; index < best.count; index++) {
            best.keys[index].signature = number;
            file_key(&filed, best.keys[index], best.is_from_end);
        }
        if (best.count == 0) {
            ADD_ROW(draft->unkeyed, number);
        }
    }
    struct filed_key *rows = (struct filed_key *)buffer_string(&filed);
    uint32_t count = ROW_COUNT(filed, struct filed_key);
    qsort(rows, count, sizeof *rows, compare_filed);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && rows[end].place == rows[first].place) {
            end++;
        }
        add_place(draft, rows + first, end - first);
    }
    buffer_free(&filed);
}

static void choose_marks(const struct image_draft *draft, struct step_choice *choice)
{
    const struct atom *atoms = (const struct atom *)draft->atoms.data + choice->atoms.first;
    double rarest[2] = {INFINITY, INFINITY};
    uint32_t position = 0;
    for (const struct atom *atom = atoms; atom < atoms + choice->atoms.count; position += atom++->size) {
        for (uint32_t index = 0; atom->kind == ATOM_LITERAL && index < atom->size; index++) {
            uint8_t byte = draft->bytes.data[atom->bytes + index];
            size_t commoner = rarest[1] > rarest[0];
            if (frequency(byte) < rarest[commoner]) {
                rarest[commoner] = frequency(byte);
                choice->marks[commoner] = byte;
                choice->mark_places[commoner] = (uint16_t)(position + index);
                choice->has_marks = true;
            }
        }
    }
    if (isinf(rarest[1])) {
        choice->marks[1] = choice->marks[0];
        choice->mark_places[1] = choice->mark_places[0];
    }
}

void compile_marks(struct image_draft *draft)
{
    struct map literals = {.value_size = sizeof(uint32_t)};
    for (uint32_t number = 0; number < ROW_COUNT(draft->choices, struct step_choice); number++) {
        struct step_choice *choice = (struct step_choice *)draft->choices.data + number;
        choose_marks(draft, choice);
        choice->twin = number;
        const struct atom *atom = (const struct atom *)draft->atoms.data + choice->atoms.first;
        if (choice->atoms.count == 1 && atom->kind == ATOM_LITERAL) {
            uint32_t *known = map_get(&literals, span_of(draft->bytes.data + atom->bytes, atom->size));
            *known = *known ? *known : number + 1;
            choice->twin = *known - 1;
        }
    }
    map_clear(&literals);
}
