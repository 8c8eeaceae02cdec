#include "report/export/jhove/subject.h"

#include "io/base/escape.h"
#include "report/record/json_members.h"

#include <math.h>

#define MOST_COLUMNS 8
#define LARGEST_EXACT_NUMBER 0x1p53

bool subject_has(const struct subject *subject, const char *property)
{
    return description_value(&subject->properties, property).size > 0;
}

uint64_t subject_number(const struct subject *subject, const char *property)
{
    double number = number_in(description_value(&subject->properties, property));
    return (uint64_t)fmin(fmax(number, 0), LARGEST_EXACT_NUMBER);
}

const char *subject_text(struct subject *subject, const char *property)
{
    return description_text(&subject->properties, property);
}

const char *subject_spelled(struct subject *subject, const char *property, const struct spelling *table)
{
    const char *ours = subject_text(subject, property);
    const char *theirs = spelling_of(table, ours);
    return theirs ? theirs : ours;
}

static void add_json_value(struct tree *tree, struct span json)
{
    struct buffer text = {0};
    json_add_plain(&text, json);
    tree_value(tree, buffer_span(&text));
    buffer_free(&text);
}

void add_json(struct tree *tree, const char *name, enum node_type type, struct span json)
{
    bool is_list = span_starts_with(json, SPAN("["));
    tree_open(tree, name, type, is_list ? ARITY_LIST : ARITY_SCALAR);
    for (struct span item; is_list && json_next_item(&json, &item);) {
        add_json_value(tree, item);
    }
    if (!is_list && json.size) {
        add_json_value(tree, json);
    }
    tree_close(tree);
}

void add_renamed(struct subject *subject, const struct renaming *rows)
{
    for (; rows->name; rows++) {
        add_json(subject->tree, rows->name, rows->type,
                 description_value(&subject->properties, rows->property));
    }
}

void add_renamed_list(struct subject *subject, const char *name, const struct renaming *rows)
{
    tree_open_list(subject->tree, name);
    add_renamed(subject, rows);
    tree_close(subject->tree);
}

void add_records(struct subject *subject, const char *name, const char *item, const struct renaming *rows)
{
    struct span columns[MOST_COLUMNS];
    size_t count = 0;
    for (; count < MOST_COLUMNS && rows[count].name; count++) {
        columns[count] = description_value(&subject->properties, rows[count].property);
    }
    tree_open_list(subject->tree, name);
    for (bool has_more = true; has_more;) {
        has_more = false;
        tree_open_array(subject->tree, item);
        for (size_t index = 0; index < count; index++) {
            struct span value;
            has_more |= json_next_item(&columns[index], &value);
            add_json(subject->tree, rows[index].name, rows[index].type, value);
        }
        tree_close(subject->tree);
    }
    tree_close(subject->tree);
}

void add_each_item(struct subject *subject, const char *name, const char *item, const char *property)
{
    struct span rest = description_value(&subject->properties, property);
    tree_open_list(subject->tree, name);
    for (struct span value; json_next_item(&rest, &value);) {
        add_json(subject->tree, item, NODE_STRING, value);
    }
    tree_close(subject->tree);
}

void add_labelled(struct subject *subject, const char *name, uint64_t code, const struct label *labels)
{
    while (labels->text && labels->code != code) {
        labels++;
    }
    if (labels->text && !subject->is_raw) {
        tree_string(subject->tree, name, labels->text);
    } else {
        tree_number(subject->tree, name, NODE_INTEGER, code);
    }
}

void add_fact(struct buffer *facts, const char *name, const char *text)
{
    if (text) {
        buffer_printf(facts, "%c\"%s\":", facts->size ? ',' : '{', name);
        escape_as_json(facts, span_of_string(text));
    }
}

void add_standard(struct tree *tree, enum node_type type, struct buffer *facts, struct span properties)
{
    if (properties.size > strlen("{}")) {
        buffer_add_byte(facts, facts->size ? ',' : '{');
        buffer_append(facts, span_from(properties, 1));
        const char *name = type == NODE_NISO  ? "NisoImageMetadata"
                           : type == NODE_AES ? "AESAudioMetadata"
                                              : "TextMDMetadata";
        tree_scalar(tree, name, type, buffer_span(facts));
    }
    buffer_free(facts);
}

void add_image(struct subject *subject, const char *byte_order, struct span properties)
{
    struct buffer facts = {0};
    add_fact(&facts, "mime", subject->mime);
    add_fact(&facts, "byte_order", byte_order);
    add_standard(subject->tree, NODE_NISO, &facts, properties);
}

void add_file_text(struct tree *tree, const char *name, struct span text)
{
    tree_open(tree, name, NODE_STRING, ARITY_SCALAR);
    tree_file_text(tree, text);
    tree_close(tree);
}

void add_xmp(struct tree *tree, struct reader packet)
{
    uint64_t size = reader_remaining(&packet);
    struct buffer copy = {0};
    if (size > TREE_SIZE_LIMIT) {
        tree->is_cut = true;
    } else if (size && reader_copy(&packet, buffer_extend(&copy, size), size)) {
        struct span text = buffer_span(&copy);
        if (span_starts_with(text, SPAN("<?xpacket"))) {
            text = span_from(text, span_find(text, SPAN("?>")) + strlen("?>"));
            text = span_first(text, span_find(text, SPAN("<?xpacket")));
        }
        text = span_from(text, span_find(text, SPAN("<")));
        while (text.size && text.data[text.size - 1] <= ' ') {
            text.size--;
        }
        add_file_text(tree, "XMP", text);
    }
    buffer_free(&copy);
}

static enum node_type type_of_json(struct span json)
{
    struct span first = span_starts_with(json, SPAN("[")) ? span_from(json, 1) : json;
    if (span_starts_with(first, SPAN("\""))) {
        return NODE_STRING;
    }
    if (span_starts_with(first, SPAN("t")) || span_starts_with(first, SPAN("f"))) {
        return NODE_BOOLEAN;
    }
    return memchr(json.data, '.', json.size) || memchr(json.data, 'e', json.size) ? NODE_DOUBLE : NODE_LONG;
}

void describe_any(struct subject *subject)
{
    struct buffer name = {0};
    struct span rest = subject->record->properties;
    for (struct span key, value; json_next_member(&rest, &key, &value); name.size = 0) {
        buffer_append(&name, key);
        add_json(subject->tree, buffer_string(&name), type_of_json(value), value);
    }
    buffer_free(&name);
}
