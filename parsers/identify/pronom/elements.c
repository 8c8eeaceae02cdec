#include "parsers/identify/pronom/elements.h"

#include "parsers/identify/pronom/pattern.h"
#include "parsers/shared/libxml2/scope.h"

#include <stdarg.h>
#include <stdio.h>

#define MESSAGE_SIZE 256
#define QUOTED_LIMIT 60

void compilation_fail(struct compilation *compilation, const xmlNode *node, const char *format, ...)
{
    if (compilation->has_failed) {
        return;
    }
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    messages_fail(compilation->messages, "%s, line %ld: %s", compilation->file_name, xmlGetLineNo(node),
                  text);
    compilation->has_failed = true;
}

const xmlNode *element_from(const xmlNode *node, const char *name)
{
    while (node && !(node->type == XML_ELEMENT_NODE && xml_same(node->name, name))) {
        node = node->next;
    }
    return node;
}

static struct span trimmed_content(const xmlNode *text)
{
    while (text && text->type != XML_TEXT_NODE) {
        text = text->next;
    }
    const char *content = text ? xml_shown(text->content) : "";
    struct span span = span_of_string(content + strspn(content, " \t\r\n"));
    while (span.size && span.data[span.size - 1] <= ' ') {
        span.size--;
    }
    return span;
}

struct span element_text(const xmlNode *node)
{
    return trimmed_content(node ? node->children : NULL);
}

struct span element_attribute(const xmlNode *node, const char *name)
{
    const xmlAttr *attribute = node ? node->properties : NULL;
    while (attribute && !xml_same(attribute->name, name)) {
        attribute = attribute->next;
    }
    return trimmed_content(attribute ? attribute->children : NULL);
}

/* 0 if it is absent. */
static uint32_t number_attribute(struct compilation *compilation, const xmlNode *node, const char *name)
{
    struct span text = element_attribute(node, name);
    uint64_t number = 0;
    for (size_t index = 0; index < text.size; index++) {
        if (text.data[index] < '0' || text.data[index] > '9') {
            compilation_fail(compilation, node, "%s must be a whole number", name);
            return 0;
        }
        number = min_u64(number * 10 + (text.data[index] - '0'), UNBOUNDED);
    }
    return (uint32_t)number;
}

static struct byte_gap gap_attributes(struct compilation *compilation, const xmlNode *node, const char *least,
                                      const char *most)
{
    struct byte_gap gap = {number_attribute(compilation, node, least),
                           number_attribute(compilation, node, most)};
    gap.most = (uint32_t)max_u64(gap.least, gap.most);
    return gap;
}

/* A sequence is laid out in the order of the file's bytes, and is turned round at the end if need be. */
struct sequence_layout {
    struct compilation *compilation;
    struct image_draft *draft;
    bool is_little_endian;
    uint32_t first_step;
    struct byte_gap pending; /* comes before the next step */
};

static uint32_t step_count(const struct sequence_layout *layout)
{
    return ROW_COUNT(layout->draft->steps, struct rows) - layout->first_step;
}

static void add_choices(struct sequence_layout *layout, const xmlNode *node, struct span *text,
                        struct step_choice model)
{
    model.before = gap_sum(model.before, layout->pending);
    if (!layout->compilation->has_failed &&
        !pattern_take_choices(layout->draft, text, model, layout->is_little_endian)) {
        compilation_fail(layout->compilation, node,
                         "the sequence '%.*s' cannot be understood, or is too long",
                         (int)min_u64(text->size, QUOTED_LIMIT), (const char *)text->data);
    }
}

static void end_step(struct sequence_layout *layout, const xmlNode *node, uint32_t first_choice)
{
    struct rows step = {first_choice, ROW_COUNT(layout->draft->choices, struct step_choice) - first_choice};
    if (step.count) {
        ADD_ROW(layout->draft->steps, step);
        layout->pending = (struct byte_gap){0};
    }
    if (step_count(layout) > STEP_LIMIT) {
        compilation_fail(layout->compilation, node, "the sequence has more than %d parts", STEP_LIMIT);
    }
}

static void lay_text(struct sequence_layout *layout, const xmlNode *node, struct span text)
{
    layout->pending = gap_sum(layout->pending, pattern_take_gap(&text));
    do {
        uint32_t first = ROW_COUNT(layout->draft->choices, struct step_choice);
        add_choices(layout, node, &text, (struct step_choice){0});
        end_step(layout, node, first);
        layout->pending = pattern_take_gap(&text);
    } while (text.size && !layout->compilation->has_failed);
}

/* The fragments at one position are alternatives. Their offsets lie on the side toward the sequence. */
static void lay_fragments(struct sequence_layout *layout, const xmlNode *subsequence, bool is_left)
{
    struct compilation *compilation = layout->compilation;
    const char *name = is_left ? "LeftFragment" : "RightFragment";
    uint32_t last = 0;
    EACH_CHILD(fragment, subsequence, name)
    {
        uint32_t position = number_attribute(compilation, fragment, "Position");
        if (position < 1 || position > STEP_LIMIT) {
            compilation_fail(compilation, fragment, "a fragment's Position must be from 1 to %d", STEP_LIMIT);
        }
        last = (uint32_t)max_u64(last, position);
    }
    for (uint32_t index = 0; index < last && !compilation->has_failed; index++) {
        uint32_t first = ROW_COUNT(layout->draft->choices, struct step_choice);
        EACH_CHILD(fragment, subsequence, name)
        {
            if (number_attribute(compilation, fragment, "Position") != (is_left ? last - index : index + 1)) {
                continue;
            }
            struct byte_gap gap = gap_attributes(compilation, fragment, "MinOffset", "MaxOffset");
            struct span text = element_text(fragment);
            add_choices(layout, fragment, &text,
                        is_left ? (struct step_choice){.after = gap} : (struct step_choice){.before = gap});
            if (text.size) {
                compilation_fail(compilation, fragment, "a fragment cannot hold a gap");
            }
        }
        end_step(layout, subsequence, first);
    }
}

/* As in DROID, only the subsequence that lies next to the start or the end has a greatest offset. */
static void lay_subsequences(struct sequence_layout *layout, const xmlNode *node, bool is_anchored,
                             bool is_from_end)
{
    EACH_CHILD(part, node, "SubSequence")
    {
        struct byte_gap gap = gap_attributes(layout->compilation, part, "SubSeqMinOffset", "SubSeqMaxOffset");
        bool is_outermost = is_from_end ? !element_from(part->next, "SubSequence") : step_count(layout) == 0;
        gap.most = is_anchored && is_outermost ? gap.most : UNBOUNDED;
        layout->pending = gap_sum(layout->pending, is_from_end ? (struct byte_gap){0} : gap);
        lay_fragments(layout, part, true);
        lay_text(layout, part, element_text(element_child(part, "Sequence")));
        lay_fragments(layout, part, false);
        layout->pending = gap_sum(layout->pending, is_from_end ? gap : (struct byte_gap){0});
    }
}

static void finish_layout(struct sequence_layout *layout, bool is_from_end)
{
    struct rows *steps = (struct rows *)layout->draft->steps.data + layout->first_step;
    uint32_t count = step_count(layout);
    struct step_choice *choices = (struct step_choice *)layout->draft->choices.data;
    uint32_t end = ROW_COUNT(layout->draft->choices, struct step_choice);
    for (uint32_t index = steps[count - 1].first; index < end; index++) {
        choices[index].after = gap_sum(choices[index].after, layout->pending);
    }
    for (uint32_t index = steps[0].first; is_from_end && index < end; index++) {
        struct byte_gap before = choices[index].before;
        choices[index].before = choices[index].after;
        choices[index].after = before;
    }
    for (uint32_t index = 0; is_from_end && index < count / 2; index++) {
        struct rows step = steps[index];
        steps[index] = steps[count - 1 - index];
        steps[count - 1 - index] = step;
    }
}

enum offset_reference {
    FROM_START,
    FROM_END,
    POINTER_FROM_START,
    POINTER_FROM_END,
    ANYWHERE,
    REFERENCE_COUNT
};

static enum offset_reference reference_of(struct compilation *compilation, const xmlNode *node)
{
    static const char *const names[REFERENCE_COUNT] = {"BOFoffset", "EOFoffset", "IndirectBOFoffset",
                                                       "IndirectEOFoffset", "Variable"};
    struct span name = element_attribute(node, "Reference");
    for (enum offset_reference reference = 0; reference < REFERENCE_COUNT; reference++) {
        if (span_equals(name, span_of_string(names[reference]))) {
            return reference;
        }
    }
    if (name.size && !span_equals(name, SPAN("NOoffset"))) {
        compilation_fail(compilation, node, "the Reference '%.*s' is not known",
                         (int)min_u64(name.size, QUOTED_LIMIT), (const char *)name.data);
    }
    return ANYWHERE;
}

static void compile_sequence(struct compilation *compilation, const xmlNode *node,
                             enum offset_reference reference)
{
    struct image_draft *draft = compilation->draft;
    struct sequence_layout layout = {
        compilation,
        draft,
        span_equals(element_attribute(node, "Endianness"), SPAN("Little-endian")),
        ROW_COUNT(draft->steps, struct rows),
        {0, reference == ANYWHERE ? UNBOUNDED : 0}};
    struct byte_sequence sequence = {.is_from_end = reference == FROM_END};
    if (reference == POINTER_FROM_START || reference == POINTER_FROM_END) {
        uint32_t size = number_attribute(compilation, node, "IndirectOffsetLength");
        if (size > sizeof(uint64_t)) {
            compilation_fail(compilation, node, "IndirectOffsetLength must be at most 8");
        }
        sequence.pointer_size = (uint8_t)size;
        sequence.is_pointer_from_end = reference == POINTER_FROM_END;
        sequence.is_pointer_little_endian = layout.is_little_endian;
        sequence.pointer_offset = number_attribute(compilation, node, "IndirectOffsetLocation");
    }
    if (element_child(node, "SubSequence")) {
        lay_subsequences(&layout, node, reference != ANYWHERE, sequence.is_from_end);
    } else {
        lay_text(&layout, node, element_attribute(node, "Sequence"));
    }
    if (!compilation->has_failed) {
        finish_layout(&layout, sequence.is_from_end);
        sequence.steps = (struct rows){layout.first_step, step_count(&layout)};
        ADD_ROW(draft->sequences, sequence);
    }
}

struct rows compile_sequences(struct compilation *compilation, const xmlNode *signature)
{
    uint32_t first = ROW_COUNT(compilation->draft->sequences, struct byte_sequence);
    /* In the order of the references, which puts those first that fail soonest. */
    for (enum offset_reference reference = 0; reference < REFERENCE_COUNT; reference++) {
        EACH_CHILD(node, signature, "ByteSequence")
        {
            if (reference_of(compilation, node) == reference) {
                compile_sequence(compilation, node, reference);
            }
        }
    }
    struct rows rows = {first, ROW_COUNT(compilation->draft->sequences, struct byte_sequence) - first};
    if (rows.count == 0) {
        compilation_fail(compilation, signature, "the signature has no ByteSequence");
    }
    return rows;
}
