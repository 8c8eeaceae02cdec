/* Short texts in UTF-16 or a Windows code page, as UTF-8 for a property. The result lies in `storage`, or is
 * the input itself; what does not fit is left out. */
#ifndef ASSAY_PARSERS_SHARED_STRINGS_STRINGS_H
#define ASSAY_PARSERS_SHARED_STRINGS_STRINGS_H

#include "parsers/core/context.h"

/* The most input that is worth reading for one text. */
#define STRING_INPUT_LIMIT (2 * PROPERTY_TEXT_LIMIT + 8)
#define CODE_PAGE_UTF16 1200
#define CODE_PAGE_WESTERN 1252
#define CODE_PAGE_UTF8 65001

/* A little more than a property holds, so that a cut is noticed there. */
struct string_storage {
    uint8_t bytes[PROPERTY_TEXT_LIMIT + 8];
};

/* Ends at the first NUL. A lone surrogate becomes U+FFFD. */
struct span string_from_utf16(struct span text, bool little_endian, struct string_storage *storage);

/* Text that is not in that code page, or in an unknown one, is returned as it is. */
struct span string_from_code_page(struct context *context, struct span text, unsigned code_page,
                                  struct string_storage *storage);

/* Takes the decimal digits that start the text. Gives 0 if there are none, and at most 2^48. */
uint64_t string_take_number(struct span *text);

#endif
