/* Single characters in UTF-8 and UTF-16, and ASCII case folding that ignores the locale. */
#ifndef ASSAY_IO_BASE_UNICODE_H
#define ASSAY_IO_BASE_UNICODE_H

#include "io/base/span.h"

#define UTF8_LONGEST 4
#define REPLACEMENT_CHARACTER 0xFFFDU

/* The length of the well-formed sequence that starts `bytes` (Unicode, table 3-7), or 0 if there is none. */
size_t utf8_decode(struct span bytes, uint32_t *character);

/* Writes the character, or U+FFFD for a surrogate or a value past U+10FFFF, and returns its length. */
size_t utf8_encode(uint32_t character, uint8_t bytes[UTF8_LONGEST]);

/* Takes a character off the front of UTF-16 text, or gives 0 at its end. A lone surrogate comes as it is. */
uint32_t utf16_take(struct span *units, bool little_endian);

bool utf8_is_valid(struct span bytes);

/* Whether a terminal would act on the character rather than show it: controls and direction overrides. */
bool unicode_is_control(uint32_t character);

static inline uint8_t ascii_lower(uint8_t byte)
{
    return byte >= 'A' && byte <= 'Z' ? (uint8_t)(byte + ('a' - 'A')) : byte;
}

static inline bool ascii_is_digit(int byte)
{
    return byte >= '0' && byte <= '9';
}

bool span_equals_any_case(struct span left, struct span right);

static inline bool span_starts_with_any_case(struct span text, struct span start)
{
    return span_equals_any_case(span_first(text, start.size), start);
}

#endif
