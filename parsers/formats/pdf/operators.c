#include "parsers/formats/pdf/operators.h"

#include "parsers/formats/pdf/names.h"

#define LONGEST_NAME 3
#define GOLDEN_RATIO 0x9E3779B1U

static const struct pdf_operator operators[] = {
    /* Table 57: graphics state */
    {"q", "", ROLE_SAVE, NAME_NONE},
    {"Q", "", ROLE_RESTORE, NAME_NONE},
    {"cm", "nnnnnn", ROLE_PLAIN, NAME_NONE},
    {"w", "n", ROLE_PLAIN, NAME_NONE},
    {"J", "n", ROLE_PLAIN, NAME_NONE},
    {"j", "n", ROLE_PLAIN, NAME_NONE},
    {"M", "n", ROLE_PLAIN, NAME_NONE},
    {"i", "n", ROLE_PLAIN, NAME_NONE},
    {"d", "an", ROLE_PLAIN, NAME_NONE},
    {"ri", "N", ROLE_PLAIN, NAME_NONE},
    {"gs", "N", ROLE_PLAIN, NAME_ExtGState},
    /* Tables 59 to 61: paths */
    {"m", "nn", ROLE_PLAIN, NAME_NONE},
    {"l", "nn", ROLE_PLAIN, NAME_NONE},
    {"c", "nnnnnn", ROLE_PLAIN, NAME_NONE},
    {"v", "nnnn", ROLE_PLAIN, NAME_NONE},
    {"y", "nnnn", ROLE_PLAIN, NAME_NONE},
    {"re", "nnnn", ROLE_PLAIN, NAME_NONE},
    {"h", "", ROLE_PLAIN, NAME_NONE},
    {"S", "", ROLE_PLAIN, NAME_NONE},
    {"s", "", ROLE_PLAIN, NAME_NONE},
    {"f", "", ROLE_PLAIN, NAME_NONE},
    {"F", "", ROLE_PLAIN, NAME_NONE},
    {"f*", "", ROLE_PLAIN, NAME_NONE},
    {"B", "", ROLE_PLAIN, NAME_NONE},
    {"B*", "", ROLE_PLAIN, NAME_NONE},
    {"b", "", ROLE_PLAIN, NAME_NONE},
    {"b*", "", ROLE_PLAIN, NAME_NONE},
    {"n", "", ROLE_PLAIN, NAME_NONE},
    {"W", "", ROLE_PLAIN, NAME_NONE},
    {"W*", "", ROLE_PLAIN, NAME_NONE},
    /* Tables 74, 77, 87 and 92: colour, shadings, XObjects and inline images */
    {"CS", "N", ROLE_PLAIN, NAME_ColorSpace},
    {"cs", "N", ROLE_PLAIN, NAME_ColorSpace},
    {"SC", "n", ROLE_COLOR, NAME_NONE},
    {"sc", "n", ROLE_COLOR, NAME_NONE},
    {"SCN", "n", ROLE_COLOR, NAME_Pattern},
    {"scn", "n", ROLE_COLOR, NAME_Pattern},
    {"G", "n", ROLE_PLAIN, NAME_NONE},
    {"g", "n", ROLE_PLAIN, NAME_NONE},
    {"RG", "nnn", ROLE_PLAIN, NAME_NONE},
    {"rg", "nnn", ROLE_PLAIN, NAME_NONE},
    {"K", "nnnn", ROLE_PLAIN, NAME_NONE},
    {"k", "nnnn", ROLE_PLAIN, NAME_NONE},
    {"sh", "N", ROLE_PLAIN, NAME_Shading},
    {"Do", "N", ROLE_PLAIN, NAME_XObject},
    {"BI", "", ROLE_INLINE_IMAGE, NAME_NONE},
    /* Tables 105, 107 to 109 and 113: text */
    {"Tc", "n", ROLE_PLAIN, NAME_NONE},
    {"Tw", "n", ROLE_PLAIN, NAME_NONE},
    {"Tz", "n", ROLE_PLAIN, NAME_NONE},
    {"TL", "n", ROLE_PLAIN, NAME_NONE},
    {"Tr", "n", ROLE_PLAIN, NAME_NONE},
    {"Ts", "n", ROLE_PLAIN, NAME_NONE},
    {"Tf", "Nn", ROLE_PLAIN, NAME_Font},
    {"BT", "", ROLE_BEGIN_TEXT, NAME_NONE},
    {"ET", "", ROLE_END_TEXT, NAME_NONE},
    {"Td", "nn", ROLE_POSITION_TEXT, NAME_NONE},
    {"TD", "nn", ROLE_POSITION_TEXT, NAME_NONE},
    {"Tm", "nnnnnn", ROLE_POSITION_TEXT, NAME_NONE},
    {"T*", "", ROLE_POSITION_TEXT, NAME_NONE},
    {"Tj", "s", ROLE_SHOW_TEXT, NAME_NONE},
    {"'", "s", ROLE_SHOW_TEXT, NAME_NONE},
    {"\"", "nns", ROLE_SHOW_TEXT, NAME_NONE},
    {"TJ", "a", ROLE_SHOW_TEXT, NAME_NONE},
    {"d0", "nn", ROLE_PLAIN, NAME_NONE},
    {"d1", "nnnnnn", ROLE_PLAIN, NAME_NONE},
    /* Tables 32 and 320: compatibility and marked content */
    {"BX", "", ROLE_BEGIN_COMPATIBILITY, NAME_NONE},
    {"EX", "", ROLE_END_COMPATIBILITY, NAME_NONE},
    {"MP", "N", ROLE_PLAIN, NAME_NONE},
    {"DP", "NN", ROLE_PLAIN, NAME_Properties},
    {"BMC", "N", ROLE_BEGIN_MARK, NAME_NONE},
    {"BDC", "NN", ROLE_BEGIN_MARK, NAME_Properties},
    {"EMC", "", ROLE_END_MARK, NAME_NONE},
};

static uint32_t code_of(struct span name)
{
    uint32_t code = 0;
    for (size_t index = 0; index < name.size; index++) {
        code = code << 8 | name.data[index];
    }
    return code;
}

static size_t slot_of(const struct pdf_operator_index *index, uint32_t code)
{
    size_t slot = code * GOLDEN_RATIO >> (32 - OPERATOR_SLOT_BITS);
    while (index->slots[slot].code != code && index->slots[slot].known) {
        slot = (slot + 1) % COUNT_OF(index->slots);
    }
    return slot;
}

void pdf_index_operators(struct pdf_operator_index *index)
{
    for (size_t next = 0; next < COUNT_OF(operators); next++) {
        uint32_t code = code_of(span_of_string(operators[next].name));
        size_t slot = slot_of(index, code);
        index->slots[slot].code = code;
        index->slots[slot].known = &operators[next];
    }
}

const struct pdf_operator *pdf_find_operator(const struct pdf_operator_index *index, struct span name)
{
    return name.size <= LONGEST_NAME ? index->slots[slot_of(index, code_of(name))].known : NULL;
}
