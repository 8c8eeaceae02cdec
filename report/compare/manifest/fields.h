/* The values that manifests of every format hold: digests in hexadecimal, sizes and escaped names. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_FIELDS_H
#define ASSAY_REPORT_COMPARE_MANIFEST_FIELDS_H

#include "io/base/buffer.h"
#include "io/digest/kinds.h"

/* For "%.*s": as much of a value as a message needs. */
#define QUOTED(span) (int)min_u64((span).size, 160), (const char *)(span).data

static inline bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t';
}

/* Without spaces, tabs and no-break spaces at either end. */
struct span field_trim(struct span text);

/* Puts the trimmed text in place of the buffer's content. */
void field_keep(struct buffer *kept, struct span text);

/* Splits off what precedes the next separator, or all that is left. */
struct span field_split(struct span *rest, uint8_t separator);

/* Splits off what precedes the next blank, and drops the blanks after it. */
struct span field_split_word(struct span *rest);

/* How many hexadecimal digits the text starts with. */
size_t field_hex_length(struct span text);

/* Adds the digest, if the text is one of that kind. */
bool field_digest(struct span text, enum digest_kind kind, struct digests *digests);

/* The MD5 or SHA digest that has so many digits. */
bool digest_from_length(size_t digits, enum digest_kind *kind);

/* As digest_from_name(), and also as OpenSSL and xxhsum spell them. */
bool digest_from_label(struct span label, enum digest_kind *kind);

/* Decimal digits alone. */
bool field_number(struct span text, uint64_t *number);

/* A count of bytes as a spreadsheet may show it: 1234567, 1,234,567, 1.234.567, 1 234 567,
 * 1234567.00, 1.234567E+06. */
bool field_size(struct span text, uint64_t *size);

/* Appends the text with each %XX decoded; only those that stand for a byte of `only`, unless that is NULL. */
void field_percent_decode(struct buffer *decoded, struct span text, const char *only);

/* Fills the buffer with the bytes that the text stands for, and returns them; none if it is not Base64. */
struct span field_base64(struct buffer *decoded, struct span text);

#endif
