#include "report/export/jhove/subject.h"

#define MOST_COLUMNS 8
#define LARGEST_EXACT_NUMBER ((uint64_t)1 << 53)

bool subject_has(const struct jhove_subject *subject, const char *property)
{
    return description_has(&subject->properties, property);
}

uint64_t subject_number(const struct jhove_subject *subject, const char *property)
{
    return min_u64(value_unsigned(description_value(&subject->properties, property)), LARGEST_EXACT_NUMBER);
}

const char *subject_text(struct jhove_subject *subject, const char *property)
{
    return description_text(&subject->properties, property);
}

const char *subject_spelled(struct jhove_subject *subject, const char *property, const struct spelling *table)
{
    const char *ours = subject_text(subject, property);
    const char *theirs = spelling_of(table, ours);
    return theirs ? theirs : ours;
}

void add_stored(struct jhove_tree *tree, const char *name, enum node_type type, struct stored_value value)
{
    struct buffer text = {0};
    struct value_cursor items = value_items(value);
    tree_open(tree, name, type, value_type(value) == STORED_LIST ? ARITY_LIST : ARITY_SCALAR);
    for (struct stored_value item; value_next_item(&items, &item); text.size = 0) {
        value_add_text(&text, item);
        tree_value(tree, buffer_span(&text));
    }
    tree_close(tree);
    buffer_free(&text);
}

void add_renamed(struct jhove_subject *subject, const struct renaming *rows)
{
    for (; rows->name; rows++) {
        add_stored(subject->tree, rows->name, rows->type,
                   description_value(&subject->properties, rows->property));
    }
}

void add_renamed_list(struct jhove_subject *subject, const char *name, const struct renaming *rows)
{
    tree_open_list(subject->tree, name);
    add_renamed(subject, rows);
    tree_close(subject->tree);
}

void add_records(struct jhove_subject *subject, const char *name, const char *item,
                 const struct renaming *rows)
{
    struct value_cursor columns[MOST_COLUMNS];
    size_t count = 0;
    for (; count < MOST_COLUMNS && rows[count].name; count++) {
        columns[count] = value_items(description_value(&subject->properties, rows[count].property));
    }
    tree_open_list(subject->tree, name);
    for (bool has_more = true; has_more;) {
        has_more = false;
        tree_open_array(subject->tree, item);
        for (size_t index = 0; index < count; index++) {
            struct stored_value value;
            has_more |= value_next_item(&columns[index], &value);
            add_stored(subject->tree, rows[index].name, rows[index].type, value);
        }
        tree_close(subject->tree);
    }
    tree_close(subject->tree);
}

void add_each_item(struct jhove_subject *subject, const char *name, const char *item, const char *property)
{
    struct value_cursor rest = value_items(description_value(&subject->properties, property));
    tree_open_list(subject->tree, name);
    for (struct stored_value value; value_next_item(&rest, &value);) {
        add_stored(subject->tree, item, NODE_STRING, value);
    }
    tree_close(subject->tree);
}

void add_labelled(struct jhove_subject *subject, const char *name, uint64_t code, const struct label *labels)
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

static struct json_writer *writer_of(struct facts *facts)
{
    if (!facts->json.output) {
        facts->json.output = &facts->text;
        json_begin_object(&facts->json, NULL);
    }
    return &facts->json;
}

void add_fact(struct facts *facts, const char *name, const char *text)
{
    if (text) {
        json_string(writer_of(facts), name, text);
    }
}

void add_number_fact(struct facts *facts, const char *name, uint64_t number)
{
    json_unsigned(writer_of(facts), name, number);
}

void add_image_facts(struct facts *facts, const struct jhove_subject *subject, const char *byte_order)
{
    add_fact(facts, "mime", subject->mime);
    add_fact(facts, "byte_order", byte_order);
}

void add_standard(struct jhove_tree *tree, enum node_type type, struct facts *facts)
{
    static const char *const names[] = {[NODE_NISO] = "NisoImageMetadata",
                                        [NODE_AES] = "AESAudioMetadata",
                                        [NODE_TEXT_MD] = "TextMDMetadata"};
    json_end(writer_of(facts));
    tree_scalar(tree, names[type], type, buffer_span(&facts->text));
    buffer_free(&facts->text);
}

void add_standard_of(struct jhove_tree *tree, enum node_type type, struct facts *facts,
                     struct stored_value properties)
{
    struct value_cursor members = value_members(properties);
    struct span name;
    struct stored_value first;
    if (value_next_member(&members, &name, &first)) {
        json_verbatim_members(writer_of(facts), properties.json);
        add_standard(tree, type, facts);
    } else {
        buffer_free(&facts->text);
    }
}

void add_image(struct jhove_subject *subject, const char *byte_order, struct stored_value properties)
{
    struct facts facts = {0};
    add_image_facts(&facts, subject, byte_order);
    add_standard_of(subject->tree, NODE_NISO, &facts, properties);
}

void add_file_text(struct jhove_tree *tree, const char *name, struct span text)
{
    tree_open(tree, name, NODE_STRING, ARITY_SCALAR);
    tree_file_text(tree, text);
    tree_close(tree);
}

void add_xmp(struct jhove_tree *tree, struct reader packet)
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

/* A list's items are of one type. */
static enum node_type node_type_of(struct stored_value value)
{
    struct value_cursor items = value_items(value);
    struct stored_value first;
    value_next_item(&items, &first);
    switch (value_type(first)) {
    case STORED_TEXT:
        return NODE_STRING;
    case STORED_BOOLEAN:
        return NODE_BOOLEAN;
    case STORED_REAL:
        return NODE_DOUBLE;
    default:
        return NODE_LONG;
    }
}

void describe_any(struct jhove_subject *subject)
{
    struct buffer name = {0};
    struct value_cursor members = value_members(record_properties(subject->record));
    struct span key;
    for (struct stored_value value; value_next_member(&members, &key, &value); name.size = 0) {
        buffer_append(&name, key);
        add_stored(subject->tree, buffer_string(&name), node_type_of(value), value);
    }
    buffer_free(&name);
}
