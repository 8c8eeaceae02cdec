/* A document's characters as a stream of bytes in which ASCII is itself: the file's own bytes, or a
 * conversion to UTF-8. All that passes is inspected once, for line ends, controls and bytes that encode
 * nothing. Positions count bytes of this stream. */
#ifndef ASSAY_PARSERS_SHARED_MARKUP_TEXT_H
#define ASSAY_PARSERS_SHARED_MARKUP_TEXT_H

#include "parsers/shared/markup/charset.h"
#include "parsers/shared/markup/plain.h"

#define MARKUP_LOOKAHEAD_LIMIT 64

struct markup_faults {
    uint64_t count;
    uint64_t position; /* of the first */
    uint64_t line;
    uint8_t byte;
};

struct markup_text {
    struct context *context;
    struct reader file;
    uint64_t origin; /* the offset in the file of position 0 */
    char charset[MARKUP_CHARSET_SIZE];
    iconv_t converter;
    uint8_t *converted; /* NULL where the bytes pass as they are */
    struct span unread; /* of `converted` */
    bool is_flushed;
    uint64_t position;
    uint64_t inspected;

    bool allows_form_feed; /* set by the caller: it is white space, as in HTML5 */
    struct plain_tally plain;
    struct markup_faults nuls;
    struct markup_faults controls; /* below the space, but for NUL, tab, LF and CR */
    struct markup_faults bad;      /* bytes that are not UTF-8, or that the converter refused */
};

/* Reads from the position of `file`. `charset` is NULL for no conversion. Returns false if it is unknown. */
bool markup_text_open(struct markup_text *text, struct context *context, struct reader file,
                      const char *charset);
void markup_text_close(struct markup_text *text);

/* Lends what is at hand, and at least `least` bytes (1 to MARKUP_LOOKAHEAD_LIMIT) unless fewer remain. */
struct span markup_text_peek(struct markup_text *text, size_t least);

/* Consumes bytes that were lent. */
void markup_text_skip(struct markup_text *text, size_t size);

/* Whether the next `size` bytes are known to be the last. */
bool markup_text_ends_after(const struct markup_text *text, size_t size);

/* Inspects all that remains. */
void markup_text_drain(struct markup_text *text);

/* The offset in the file, or NO_OFFSET where the text is converted. */
uint64_t markup_text_offset(const struct markup_text *text, uint64_t position);

/* Sets the `text.` properties, once the text is drained. */
void markup_text_describe(const struct markup_text *text, const char *charset, bool has_mark);

/* Appends the text as UTF-8, with 0xFF for what is not a character. Returns false if `charset` is unknown. */
bool markup_convert(struct context *context, struct span bytes, const char *charset, struct buffer *output);

#endif
