/* Unicode's normal forms. One accented name is different bytes as macOS and as Windows write it. */
#ifndef ASSAY_REPORT_STORE_NORMAL_FORM_H
#define ASSAY_REPORT_STORE_NORMAL_FORM_H

#include "io/base/buffer.h"

enum normal_form {
    FORM_COMPOSED,
    FORM_DECOMPOSED,
    FORM_CASE_FOLDED
};

bool is_ascii(struct span text);

/* Appends the text in that form. Of text that is not UTF-8, only the ASCII letters can change. */
void normal_form_add(struct buffer *output, struct span text, enum normal_form form);

#endif
