/* The operators of content streams (ISO 32000-1, annex A). */
#ifndef ASSAY_PARSERS_FORMATS_PDF_OPERATORS_H
#define ASSAY_PARSERS_FORMATS_PDF_OPERATORS_H

#include "io/base/span.h"

#define OPERATOR_SLOT_BITS 9

/* Operands are spelled with one letter each. */
enum {
    OPERAND_NUMBER = 'n',
    OPERAND_NAME = 'N',
    OPERAND_STRING = 's',
    OPERAND_ARRAY = 'a',
    OPERAND_DICTIONARY = 'd',
    OPERAND_OTHER = 'o',
};

enum pdf_role {
    ROLE_PLAIN,
    ROLE_SAVE,
    ROLE_RESTORE,
    ROLE_BEGIN_TEXT,
    ROLE_END_TEXT,
    ROLE_POSITION_TEXT,
    ROLE_SHOW_TEXT,
    ROLE_BEGIN_MARK,
    ROLE_END_MARK,
    ROLE_BEGIN_COMPATIBILITY,
    ROLE_END_COMPATIBILITY,
    ROLE_INLINE_IMAGE,
    ROLE_COLOR, /* any count of numbers, and perhaps a pattern's name */
};

struct pdf_operator {
    char name[4];
    char operands[8]; /* where the last is a name that stands for a property list, a dictionary will do */
    enum pdf_role role;
    uint32_t category; /* of the resource that its last name stands for */
};

struct pdf_operator_index {
    struct {
        uint32_t code;
        const struct pdf_operator *known;
    } slots[1 << OPERATOR_SLOT_BITS];
};

/* Takes a zeroed index. */
void pdf_index_operators(struct pdf_operator_index *index);

/* Or NULL. */
const struct pdf_operator *pdf_find_operator(const struct pdf_operator_index *index, struct span name);

#endif
