#include "parsers/formats/html/grammar.h"

#include <stdlib.h>

struct grammars {
    struct html_grammar *dialects[HTML_DIALECT_COUNT];
};

/* The number of a name; one that is new gets the next if `adds`, else 0. */
static unsigned number_for(struct html_names *names, struct span name, bool adds)
{
    char key[HTML_KEY_SIZE] = "";
    markup_copy(key, sizeof key, name);
    unsigned number = html_number_of(names, key);
    if (number || !adds) {
        return number;
    }
    size_t slot = html_first_slot(key);
    while (names->slots[slot]) {
        slot = (slot + 1) % HTML_NAME_SLOTS;
    }
    names->slots[slot] = (uint8_t)++names->count;
    memcpy(names->keys[names->count], key, sizeof key);
    return names->slots[slot];
}

static bool holds(const struct html_grammar *grammar, unsigned dialects)
{
    return dialects >> grammar->dialect & 1;
}

/* The elements of a list whose words are separated by `separator`. */
static html_set set_of(struct html_grammar *grammar, struct span list, const char *separator, bool defines)
{
    html_set set = 0;
    while (list.size) {
        struct span word = span_first(list, span_find(list, span_of_string(separator)));
        list = span_from(list, word.size + 1);
        if (word.data[0] != '%') {
            set |= HTML_BIT(number_for(&grammar->element_names, word, defines));
            continue;
        }
        for (const struct html_group_row *row = html_group_rows; row->dialects; row++) {
            if (holds(grammar, row->dialects) && span_equals(word, span_of_string(row->name))) {
                set |= set_of(grammar, span_of_string(row->members), " ", defines);
            }
        }
    }
    return set & ~HTML_BIT(HTML_UNKNOWN);
}

static html_set elements_of(struct html_grammar *grammar, const char *list)
{
    return set_of(grammar, span_of_string(list), " ", false);
}

/* Takes the lowest number out of a set that is not empty. */
static unsigned take_number(html_set *set)
{
    uint64_t low = (uint64_t)*set;
    int number = low ? __builtin_ctzll(low) : 64 + __builtin_ctzll((uint64_t)(*set >> 64));
    *set &= *set - 1;
    return (unsigned)number;
}

/* Adds a sequence's terms from the last to the first, and returns the state at its start. */
static uint32_t compile_sequence(struct html_grammar *grammar, struct html_element *element,
                                 struct span sequence, unsigned *term_count)
{
    struct span word = markup_next_word(&sequence);
    if (word.size == 0) {
        return HTML_MAY_END;
    }
    uint32_t after = compile_sequence(grammar, element, sequence, term_count);
    uint8_t mark = word.data[word.size - 1];
    bool is_optional = mark == '?' || mark == '*';
    bool repeats = mark == '*' || mark == '+';
    html_set children = set_of(grammar, span_first(word, word.size - (is_optional || repeats)), "|", false);
    if (!children) {
        return is_optional ? after : 0;
    }
    unsigned term = (*term_count)++;
    uint32_t bit = UINT32_C(1) << term;
    element->follows[term] = after | (repeats ? bit : 0);
    element->optional_terms |= is_optional ? bit : 0;
    bool is_single = (children & (children - 1)) == 0;
    while (children) {
        unsigned child = take_number(&children);
        element->terms_of[child] |= bit;
        element->demands[term] = is_single ? (uint8_t)child : 0;
    }
    return bit | (is_optional ? after : 0);
}

static void compile_element(struct html_grammar *grammar, unsigned number, const struct html_element_row *row)
{
    struct html_element *element = &grammar->elements[number];
    element->flags = row->flags;
    element->role = html_role_of(grammar->element_names.keys[number]);
    element->exclusions = elements_of(grammar, row->exclusions);
    element->inclusions = elements_of(grammar, row->inclusions);
    unsigned term_count = 0;
    struct span rest = span_of_string(row->model);
    do {
        struct span sequence = span_first(rest, span_find(rest, SPAN("/")));
        element->first_state |= compile_sequence(grammar, element, sequence, &term_count);
        rest = span_from(rest, sequence.size + 1);
    } while (rest.size);
}

static void compile_attributes(struct html_grammar *grammar, size_t index)
{
    const struct html_attribute_row *row = &html_attribute_rows[index];
    html_set elements = elements_of(grammar, row->elements);
    const char *names = row->names;
    for (struct span name; (name = next_word(&names)).size;) {
        bool is_required = name.data[0] == '!';
        unsigned number = number_for(&grammar->attribute_names, span_from(name, is_required), true);
        for (html_set left = elements; left;) {
            struct html_element *element = &grammar->elements[take_number(&left)];
            element->attributes[number] = (uint8_t)(index + 1);
            element->required |= is_required ? HTML_BIT(number) : 0;
        }
    }
}

static void compile(struct html_grammar *grammar)
{
    set_of(grammar, SPAN("#text #root"), " ", true);
    for (const struct html_element_row *row = html_element_rows; row->dialects; row++) {
        if (holds(grammar, row->dialects)) {
            set_of(grammar, span_of_string(row->names), " ", true);
        }
    }
    for (const struct html_element_row *row = html_element_rows; row->dialects; row++) {
        for (html_set left = holds(grammar, row->dialects) ? elements_of(grammar, row->names) : 0; left;) {
            compile_element(grammar, take_number(&left), row);
        }
    }
    for (size_t index = 0; html_attribute_rows[index].dialects; index++) {
        if (holds(grammar, html_attribute_rows[index].dialects)) {
            compile_attributes(grammar, index);
        }
    }
}

static void destroy_grammars(void *value)
{
    struct grammars *grammars = value;
    for (size_t index = 0; index < HTML_DIALECT_COUNT; index++) {
        free(grammars->dialects[index]);
    }
    free(grammars);
}

const struct html_grammar *html_grammar_get(struct context *context, enum html_dialect dialect)
{
    void **slot = context_cache(context, destroy_grammars);
    if (!*slot) {
        *slot = must_allocate(sizeof(struct grammars));
    }
    struct html_grammar **grammar = &((struct grammars *)*slot)->dialects[dialect];
    if (!*grammar) {
        *grammar = must_allocate(sizeof **grammar);
        (*grammar)->dialect = dialect;
        compile(*grammar);
    }
    return *grammar;
}

unsigned html_required_child(const struct html_element *element, uint32_t state)
{
    /* The tables put the sequence that is shortest first. */
    uint32_t terms = state & ~element->optional_terms & ~HTML_MAY_END;
    return terms ? element->demands[__builtin_ctz(terms)] : 0;
}
