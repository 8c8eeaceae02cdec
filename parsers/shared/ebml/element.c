#include "parsers/shared/ebml/element.h"

#include "io/base/unicode.h"
#include "parsers/shared/ebml/rules.h"

#include <inttypes.h>

#define BITS_OF_A_VINT_BYTE 7U
#define LONGEST_NUMBER 8

/* Its data bits are all zeros, but RFC 9559, 4.2 allows it. */
#define LOWEST_ID 0x80

static uint64_t all_ones(unsigned length)
{
    return (UINT64_C(1) << BITS_OF_A_VINT_BYTE * length) - 1;
}

struct ebml_vint ebml_vint_of(struct span bytes)
{
    struct ebml_vint vint = {0};
    if (bytes.data[0]) {
        vint.length = (uint8_t)(__builtin_clz(bytes.data[0]) - 23);
        for (size_t index = 0; index < min_u64(vint.length, bytes.size); index++) {
            vint.value = vint.value << 8 | bytes.data[index];
        }
        vint.value &= all_ones(vint.length);
        vint.is_all_ones = vint.value == all_ones(vint.length);
    }
    return vint;
}

struct ebml_vint ebml_read_vint(struct reader *reader)
{
    struct span bytes = reader_peek(reader, EBML_LONGEST_SIZE);
    struct ebml_vint vint = bytes.size ? ebml_vint_of(bytes) : (struct ebml_vint){0};
    reader_skip(reader, vint.length ? vint.length : UINT64_MAX);
    return vint;
}

enum ebml_head_status ebml_head_of(struct span bytes, struct ebml_head *head)
{
    if (bytes.size == 0) {
        return EBML_HEAD_CUT;
    }
    struct ebml_vint id = ebml_vint_of(bytes);
    if (id.length == 0 || id.length > EBML_LONGEST_ID) {
        return EBML_HEAD_JUNK;
    }
    if (id.length >= bytes.size) {
        return EBML_HEAD_CUT;
    }
    struct ebml_vint size = ebml_vint_of(span_from(bytes, id.length));
    *head = (struct ebml_head){.id = (uint32_t)(id.value | (all_ones(id.length) + 1)),
                               .id_length = id.length,
                               .size_length = size.length,
                               .is_unsized = size.is_all_ones,
                               .has_long_id = id.value < all_ones(id.length - 1U),
                               .size = size.value};
    if (size.length == 0 || id.is_all_ones || (id.value == 0 && head->id != LOWEST_ID)) {
        return EBML_HEAD_JUNK;
    }
    return (size_t)id.length + size.length > bytes.size ? EBML_HEAD_CUT : EBML_HEAD_SOUND;
}

/* What the length should be, if it is not. */
static const char *length_fault(const struct ebml_definition *definition, uint64_t length)
{
    switch (definition->type) {
    case EBML_UNSIGNED:
    case EBML_SIGNED:
        return length <= LONGEST_NUMBER ? NULL : "at most 8";
    case EBML_FLOAT:
        return length == 0 || length == sizeof(float) || length == sizeof(double) ? NULL : "0, 4 or 8";
    case EBML_DATE:
        return length == 0 || length == LONGEST_NUMBER ? NULL : "0 or 8";
    case EBML_ASCII:
        return length || !(definition->flags & EBML_NOT_ZERO) ? NULL : "some";
    default:
        return NULL;
    }
}

static bool check_length(struct context *context, const struct ebml_element *element)
{
    const struct ebml_definition *definition = element->definition;
    uint64_t length = reader_size(&element->data);
    const char *expected = length_fault(definition, length);
    if (expected || (definition->length && length != definition->length)) {
        finding(context, &ebml_rules[EBML_BAD_LENGTH], element->offset, "%s has %s bytes; expected %s",
                definition->name, GROUPED(length), expected ? expected : GROUPED(definition->length));
        return false;
    }
    return true;
}

static void read_number(struct ebml_element *element)
{
    size_t length = reader_size(&element->data);
    struct reader data = element->data;
    element->number = length ? reader_unsigned(&data, length) : (uint64_t)element->definition->fallback;
    element->real = length ? (double)element->number : element->definition->fallback;
    if (length && element->definition->type == EBML_SIGNED) {
        uint64_t sign = UINT64_C(1) << (8 * length - 1);
        element->number = (element->number ^ sign) - sign;
    } else if (length == sizeof(float) && element->definition->type == EBML_FLOAT) {
        uint32_t bits = (uint32_t)element->number;
        float single = 0;
        memcpy(&single, &bits, sizeof single);
        element->real = single;
    } else if (length && element->definition->type == EBML_FLOAT) {
        memcpy(&element->real, &element->number, sizeof element->real);
    }
}

static bool check_range(struct context *context, const struct ebml_element *element)
{
    const struct ebml_definition *definition = element->definition;
    if (definition->flags & EBML_NOT_ZERO && !(element->real > 0)) {
        finding(context, &ebml_rules[EBML_OUT_OF_RANGE], element->offset, "%s is %.15g; expected more than 0",
                definition->name, element->real);
        return false;
    }
    if (definition->flags & EBML_BOUNDED &&
        !(element->real >= definition->least && element->real <= definition->most)) {
        finding(context, &ebml_rules[EBML_OUT_OF_RANGE], element->offset, "%s is %.15g; expected %g to %g",
                definition->name, element->real, definition->least, definition->most);
    }
    if (definition->meanings && (element->number >= 64 || !(definition->meanings >> element->number & 1))) {
        finding(context, &ebml_rules[EBML_UNLISTED_VALUE], element->offset,
                "%s is %" PRIu64 ", which has no meaning", definition->name, element->number);
    }
    return true;
}

/* The length of the character that starts `bytes`, or 0 if the type has none such. */
static size_t character_length(enum ebml_type type, struct span bytes)
{
    if (bytes.data[0] >= ' ' && bytes.data[0] <= '~') {
        return 1;
    }
    uint32_t character = 0;
    return type == EBML_UTF8 ? utf8_decode(bytes, &character) : 0;
}

static void read_text(struct context *context, struct ebml_element *element, uint8_t text[EBML_TEXT_LIMIT])
{
    const struct ebml_definition *definition = element->definition;
    struct reader data = element->data;
    struct span start = reader_peek(&data, EBML_TEXT_LIMIT);
    element->text = span_of(text, span_find(start, SPAN("\0")));
    memcpy(text, start.data, element->text.size);
    for (struct span bytes; (bytes = reader_peek(&data, UTF8_LONGEST)).size && bytes.data[0];) {
        size_t length = character_length(definition->type, bytes);
        if (length == 0) {
            finding(context, &ebml_rules[definition->type == EBML_UTF8 ? EBML_NOT_UTF8 : EBML_NOT_ASCII],
                    data.offset, "%s holds the byte 0x%02X, which starts no %s character", definition->name,
                    bytes.data[0], definition->type == EBML_UTF8 ? "UTF-8" : "printable ASCII");
            return;
        }
        reader_skip(&data, length);
    }
}

bool ebml_read_value(struct context *context, struct ebml_element *element, uint8_t text[EBML_TEXT_LIMIT])
{
    if (!check_length(context, element)) {
        return false;
    }
    switch (element->definition->type) {
    case EBML_ASCII:
    case EBML_UTF8:
        read_text(context, element, text);
        return true;
    case EBML_BINARY:
        return true;
    default:
        read_number(element);
        return check_range(context, element);
    }
}
