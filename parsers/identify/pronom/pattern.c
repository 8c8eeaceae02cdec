#include "parsers/identify/pronom/pattern.h"

#include "io/base/unicode.h"

#define READING_LIMIT 1024
#define DRAFT_LIMIT (32 * MIB)
#define NUMBER_LIMIT 64 /* bytes in a bound of a range */

/* One way to read a text. */
struct pattern_reading {
    struct image_draft *draft;
    struct span rest;
    struct step_choice choice;
    bool is_little_endian;
    size_t selector; /* says which option of each group to take; it loses a digit at each */
    size_t count;    /* of all the ways, so far */
};

static uint8_t peek(struct span *text)
{
    while (text->size && strchr(" \t\r\n", text->data[0])) {
        *text = span_from(*text, 1);
    }
    return text->size ? text->data[0] : 0;
}

static bool accept(struct span *text, char wanted)
{
    bool is_next = peek(text) == (uint8_t)wanted;
    *text = span_from(*text, is_next);
    return is_next;
}

static bool take_count(struct span *text, uint32_t *count)
{
    bool has_digit = false;
    for (*count = 0; peek(text) >= '0' && peek(text) <= '9'; *text = span_from(*text, 1)) {
        *count = (uint32_t)min_u64(*count * (uint64_t)10 + (text->data[0] - '0'), UNBOUNDED);
        has_digit = true;
    }
    return has_digit;
}

static bool take_counted_gap(struct span *text, struct byte_gap *gap)
{
    if (!accept(text, '{') || !take_count(text, &gap->least)) {
        return false;
    }
    gap->most = gap->least;
    if (accept(text, '-') && !take_count(text, &gap->most)) {
        gap->most = accept(text, '*') ? UNBOUNDED : 0;
    }
    return gap->least <= gap->most && accept(text, '}');
}

struct byte_gap pattern_take_gap(struct span *text)
{
    for (struct byte_gap sum = {0};;) {
        peek(text);
        struct span rest = *text;
        struct byte_gap gap = {0, UNBOUNDED};
        if (span_starts_with(rest, SPAN("??"))) {
            gap = (struct byte_gap){1, 1};
            rest = span_from(rest, 2);
        } else if (!accept(&rest, '*') && !take_counted_gap(&rest, &gap)) {
            return sum;
        }
        *text = rest;
        sum = gap_sum(sum, gap);
    }
}

static int hex_value(uint8_t digit)
{
    static const char digits[] = "0123456789abcdef";
    const char *found = digit ? strchr(digits, ascii_lower(digit)) : NULL;
    return found ? (int)(found - digits) : -1;
}

/* A quoted string, or pairs of hex digits that no space parts. Returns how many bytes that makes. */
static size_t take_bytes(struct span *text, uint8_t *bytes, size_t room)
{
    if (peek(text) == '\'') {
        struct span inside = span_from(*text, 1);
        size_t size = span_find(inside, SPAN("'"));
        if (size == inside.size || size > room) {
            return 0;
        }
        memcpy(bytes, inside.data, size);
        *text = span_from(inside, size + 1);
        return size;
    }
    size_t size = 0;
    while (size < room && text->size >= 2 && hex_value(text->data[0]) >= 0 && hex_value(text->data[1]) >= 0) {
        bytes[size++] = (uint8_t)(hex_value(text->data[0]) * 16 + hex_value(text->data[1]));
        *text = span_from(*text, 2);
    }
    return size;
}

static bool add_atom(struct pattern_reading *reading, struct atom atom, struct span bytes)
{
    struct image_draft *draft = reading->draft;
    struct atom *last =
        reading->choice.atoms.count ? (struct atom *)(draft->atoms.data + draft->atoms.size) - 1 : NULL;
    if (last && last->kind == ATOM_LITERAL && atom.kind == ATOM_LITERAL) {
        last->size += atom.size;
    } else {
        atom.bytes = (uint32_t)draft->bytes.size;
        ADD_ROW(draft->atoms, atom);
        reading->choice.atoms.count++;
    }
    buffer_append(&draft->bytes, bytes);
    reading->choice.size += atom.size;
    return atom.size && reading->choice.size <= CHOICE_SIZE_LIMIT &&
           draft->bytes.size + draft->atoms.size + draft->choices.size <= DRAFT_LIMIT;
}

/* In square brackets: values, ranges, "&" for all the bits of a mask and "~" for any. "!" turns it round. */
static bool take_set(struct pattern_reading *reading)
{
    struct span *text = &reading->rest;
    bool is_inverted = accept(text, '!') || accept(text, '^');
    uint8_t set[BYTE_SET_SIZE] = {0};
    for (bool is_first = true; is_first || !accept(text, ']'); is_first = false) {
        bool wants_all = accept(text, '&');
        bool wants_any = !wants_all && accept(text, '~');
        uint8_t bounds[2 * NUMBER_LIMIT];
        size_t size = take_bytes(text, bounds, NUMBER_LIMIT);
        memcpy(bounds + size, bounds, size);
        if (size == 0 ||
            ((accept(text, ':') || accept(text, '-')) && take_bytes(text, bounds + size, size) != size)) {
            return false;
        }
        if (size > 1) {
            struct atom range = {ATOM_RANGE, is_inverted, reading->is_little_endian, .size = (uint32_t)size};
            return is_first && !wants_all && !wants_any && accept(text, ']') &&
                   add_atom(reading, range, span_of(bounds, 2 * size));
        }
        for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
            bool is_between = byte >= min_u64(bounds[0], bounds[1]) && byte <= max_u64(bounds[0], bounds[1]);
            bool has_bits = wants_all ? (byte & bounds[0]) == bounds[0] : (byte & bounds[0]) != 0;
            if (wants_all || wants_any ? has_bits : is_between) {
                byte_set_add(set, (uint8_t)byte);
            }
        }
    }
    for (size_t index = 0; is_inverted && index < sizeof set; index++) {
        set[index] ^= UINT8_MAX;
    }
    return add_atom(reading, (struct atom){.kind = ATOM_SET, .size = 1}, span_of(set, sizeof set));
}

static bool take_atom(struct pattern_reading *reading)
{
    if (accept(&reading->rest, '[')) {
        return take_set(reading);
    }
    uint8_t bytes[CHOICE_SIZE_LIMIT];
    if (span_starts_with(reading->rest, SPAN("??"))) {
        reading->rest = span_from(reading->rest, 2);
        memset(bytes, UINT8_MAX, BYTE_SET_SIZE);
        return add_atom(reading, (struct atom){.kind = ATOM_SET, .size = 1}, span_of(bytes, BYTE_SET_SIZE));
    }
    size_t size = take_bytes(&reading->rest, bytes, sizeof bytes);
    return add_atom(reading, (struct atom){.kind = ATOM_LITERAL, .size = (uint32_t)size},
                    span_of(bytes, size));
}

/* Consumes one option of a group, and the bar or bracket that ends it, which it returns; or 0. */
static uint8_t skip_option(struct span *text)
{
    for (bool is_quoted = false; text->size;) {
        uint8_t byte = text->data[0];
        *text = span_from(*text, 1);
        is_quoted ^= byte == '\'';
        if (!is_quoted && (byte == '|' || byte == ')')) {
            return byte;
        }
    }
    return 0;
}

/* "(00|01 02|'abc')" */
static bool take_group(struct pattern_reading *reading)
{
    struct span after = reading->rest;
    size_t count = 1;
    uint8_t ending = 0;
    while ((ending = skip_option(&after)) == '|') {
        count++;
    }
    for (size_t skipped = 0; skipped < reading->selector % count; skipped++) {
        skip_option(&reading->rest);
    }
    reading->selector /= count;
    reading->count *= count;
    bool is_sound = ending && reading->count <= READING_LIMIT;
    while (is_sound && peek(&reading->rest) != '|' && peek(&reading->rest) != ')') {
        is_sound = take_atom(reading);
    }
    reading->rest = after;
    return is_sound;
}

bool pattern_take_choices(struct image_draft *draft, struct span *text, struct step_choice model,
                          bool is_little_endian)
{
    struct pattern_reading reading = {.count = 1};
    for (size_t selector = 0; selector < reading.count; selector++) {
        reading = (struct pattern_reading){draft, *text, model, is_little_endian, selector, 1};
        reading.choice.atoms = (struct rows){ROW_COUNT(draft->atoms, struct atom), 0};
        while (peek(&reading.rest) && reading.rest.data[0] != '*' && reading.rest.data[0] != '{') {
            if (!(accept(&reading.rest, '(') ? take_group(&reading) : take_atom(&reading))) {
                return false;
            }
        }
        if (reading.choice.size == 0) {
            return false;
        }
        ADD_ROW(draft->choices, reading.choice);
    }
    *text = reading.rest;
    return true;
}
