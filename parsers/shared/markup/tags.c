#include "parsers/shared/markup/tags.h"

#include "io/base/unicode.h"

#define REFERENCE_LIMIT 12

static const bool ends_name[256] = {
    [0] = true,    ['\t'] = true, ['\n'] = true, ['\r'] = true, [' '] = true, ['"'] = true,
    ['\''] = true, ['/'] = true,  ['<'] = true,  ['='] = true,  ['>'] = true,
};

static enum tag_token fail(struct tag_walk *walk, const char *fault)
{
    walk->fault = fault;
    return TAG_NONE;
}

static struct span without_leading_space(struct span text)
{
    size_t index = 0;
    while (index < text.size && text.data[index] <= ' ' && text.data[index] != 0) {
        index++;
    }
    return span_from(text, index);
}

static bool consume(struct span *rest, struct span expected)
{
    bool found = span_starts_with(*rest, expected);
    *rest = found ? span_from(*rest, expected.size) : *rest;
    return found;
}

static size_t index_of(struct span text, uint8_t byte)
{
    const uint8_t *found = memchr(text.data, byte, text.size);
    return found ? (size_t)(found - text.data) : text.size;
}

static struct tag_name read_name(struct span *rest)
{
    size_t length = 0;
    size_t local_start = 0;
    for (; length < rest->size && !ends_name[rest->data[length]]; length++) {
        local_start = rest->data[length] == ':' ? length + 1 : local_start;
    }
    struct span whole = span_first(*rest, length);
    *rest = span_from(*rest, length);
    return (struct tag_name){whole, span_first(whole, local_start ? local_start - 1 : 0),
                             span_from(whole, local_start)};
}

bool tag_next_attribute(struct span *rest, struct tag_attribute *attribute)
{
    *rest = without_leading_space(*rest);
    struct span ahead = *rest;
    attribute->name = read_name(&ahead);
    ahead = without_leading_space(ahead);
    if (attribute->name.whole.size == 0 || !consume(&ahead, SPAN("="))) {
        return false;
    }
    ahead = without_leading_space(ahead);
    if (ahead.size == 0 || (ahead.data[0] != '"' && ahead.data[0] != '\'')) {
        return false;
    }
    struct span inside = span_from(ahead, 1);
    attribute->value = span_first(inside, index_of(inside, ahead.data[0]));
    if (attribute->value.size == inside.size) {
        return false;
    }
    *rest = span_from(inside, attribute->value.size + 1);
    return true;
}

static enum tag_token read_start_tag(struct tag_walk *walk)
{
    walk->name = read_name(&walk->rest);
    if (walk->name.whole.size == 0) {
        return fail(walk, "a tag has no name");
    }
    if (walk->depth == TAG_DEPTH_LIMIT) {
        walk->is_too_deep = true;
        return TAG_NONE;
    }
    walk->open_names[walk->depth++] = walk->name.whole;
    walk->attributes = walk->rest;
    walk->kept_count = 0;
    for (struct tag_attribute attribute; tag_next_attribute(&walk->rest, &attribute);) {
        if (walk->kept_count < TAG_ATTRIBUTES_KEPT && !span_equals(attribute.name.prefix, SPAN("xmlns"))) {
            walk->kept[walk->kept_count++] = attribute;
        }
    }
    walk->is_empty_element = consume(&walk->rest, SPAN("/>"));
    if (!walk->is_empty_element && !consume(&walk->rest, SPAN(">"))) {
        return fail(walk, "a start tag is broken");
    }
    return TAG_START;
}

static enum tag_token read_end_tag(struct tag_walk *walk)
{
    bool matches = walk->depth && consume(&walk->rest, walk->open_names[walk->depth - 1]);
    walk->rest = without_leading_space(walk->rest);
    if (!matches || !consume(&walk->rest, SPAN(">"))) {
        return fail(walk, "an end tag does not match its start tag");
    }
    walk->has_ended_element = true;
    return TAG_END;
}

/* Gives TAG_SECTION, with what stands before the terminator as the text. */
static enum tag_token read_until(struct tag_walk *walk, struct span terminator)
{
    walk->text = span_first(walk->rest, span_find(walk->rest, terminator));
    walk->rest = span_from(walk->rest, walk->text.size);
    return consume(&walk->rest, terminator) ? TAG_SECTION
                                            : fail(walk, "a comment, section or instruction has no end");
}

/* What ends the comment, instruction or declaration that comes next; empty if none does. */
static struct span take_remark(struct span *rest)
{
    if (consume(rest, SPAN("?"))) {
        return SPAN("?>");
    }
    if (consume(rest, SPAN("!--"))) {
        return SPAN("-->");
    }
    return consume(rest, SPAN("!")) ? SPAN(">") : SPAN("");
}

void tag_walk_begin(struct tag_walk *walk, struct span text)
{
    /* The two arrays are most of the struct, and need no zeroing. */
    memset(walk, 0, offsetof(struct tag_walk, kept));
    walk->rest = text;
}

enum tag_token tag_walk_next(struct tag_walk *walk)
{
    walk->depth -= walk->has_ended_element;
    walk->has_ended_element = walk->is_empty_element;
    walk->is_empty_element = false;
    if (walk->has_ended_element) {
        return TAG_END;
    }
    while (!walk->fault && !walk->is_too_deep) {
        walk->rest = without_leading_space(walk->rest);
        if (walk->rest.size == 0) {
            return walk->depth ? fail(walk, "the text ends inside an element") : TAG_NONE;
        }
        if (!consume(&walk->rest, SPAN("<"))) {
            walk->text = span_first(walk->rest, index_of(walk->rest, '<'));
            walk->rest = span_from(walk->rest, walk->text.size);
            return TAG_TEXT;
        }
        if (consume(&walk->rest, SPAN("/"))) {
            return read_end_tag(walk);
        }
        if (consume(&walk->rest, SPAN("![CDATA["))) {
            return read_until(walk, SPAN("]]>"));
        }
        struct span terminator = take_remark(&walk->rest);
        if (terminator.size == 0) {
            return read_start_tag(walk);
        }
        read_until(walk, terminator);
    }
    return TAG_NONE;
}

bool tag_walk_to_start(struct tag_walk *walk)
{
    enum tag_token token = tag_walk_next(walk);
    while (token != TAG_NONE && token != TAG_START) {
        token = tag_walk_next(walk);
    }
    return token == TAG_START;
}

struct span tag_value(const struct tag_walk *walk, struct span local_name)
{
    for (size_t index = 0; index < walk->kept_count; index++) {
        if (span_equals(walk->kept[index].name.local, local_name)) {
            return walk->kept[index].value;
        }
    }
    return SPAN("");
}

/* The character that "amp", "#38" or "#x26" stands for, or 0. */
static uint32_t referenced_character(struct span reference)
{
    static const struct {
        const char *name;
        uint32_t character;
    } entities[] = {{"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}};
    for (size_t index = 0; index < COUNT_OF(entities); index++) {
        if (span_equals(reference, span_of_string(entities[index].name))) {
            return entities[index].character;
        }
    }
    uint32_t base = 0;
    if (consume(&reference, SPAN("#x"))) {
        base = 16;
    } else if (consume(&reference, SPAN("#"))) {
        base = 10;
    }
    uint32_t character = 0;
    for (size_t index = 0; index < reference.size; index++) {
        size_t digit = index_of(SPAN("0123456789abcdef"), ascii_lower(reference.data[index]));
        if (digit >= base) {
            return 0;
        }
        character = character * base + (uint32_t)digit;
    }
    return character;
}

size_t tag_unescape(struct span value, uint8_t *output, size_t capacity)
{
    size_t length = 0;
    while (value.size) {
        uint8_t encoded[UTF8_LONGEST] = {value.data[0]};
        size_t encoded_size = 1;
        size_t used = 1;
        if (value.data[0] == '&') {
            struct span ahead = span_first(span_from(value, 1), REFERENCE_LIMIT);
            struct span reference = span_first(ahead, index_of(ahead, ';'));
            uint32_t character = reference.size < ahead.size ? referenced_character(reference) : 0;
            encoded_size = character ? utf8_encode(character, encoded) : 1;
            used = character ? reference.size + 2 : 1;
        }
        if (encoded_size > capacity - length) {
            break;
        }
        for (size_t index = 0; index < encoded_size; index++) {
            output[length++] = encoded[index];
        }
        value = span_from(value, used);
    }
    return length;
}
