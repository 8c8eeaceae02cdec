/* Reads the lines of a header or a body up to what ends them: a boundary, the next message, or the end. */
#ifndef ASSAY_PARSERS_FORMATS_MAIL_SCANNER_H
#define ASSAY_PARSERS_FORMATS_MAIL_SCANNER_H

#include "parsers/formats/mail/encoding.h"
#include "parsers/formats/mail/header.h"
#include "parsers/shared/markup/zeros.h"

#define MAIL_NESTING_LIMIT 64
#define MAIL_BOUNDARY_LIMIT 200

struct mail_boundary {
    uint8_t text[MAIL_BOUNDARY_LIMIT]; /* with its two dashes in front */
    size_t size;
};

enum mail_stop_kind {
    MAIL_STOP_NONE, /* the empty line after a header */
    MAIL_STOP_END,
    MAIL_STOP_MESSAGE, /* its line is not consumed */
    MAIL_STOP_BOUNDARY,
    MAIL_STOP_CLOSING_BOUNDARY,
};

struct mail_stop {
    enum mail_stop_kind kind;
    size_t level; /* of the boundary */
    uint64_t end; /* of the content before it */
};

struct mail_scanner {
    struct context *context;
    struct mail_lines lines;
    bool is_mailbox;
    uint64_t lookahead; /* how many more bytes may be searched twice */
    struct zeroed_sectors zeros;
    struct mail_boundary *boundaries; /* those that are open, from the outermost */
    size_t depth;
    size_t room; /* for so many */
};

/* `*stray` becomes the offset of a line that is no field, or NO_OFFSET. */
struct mail_stop mail_scan_header(struct mail_scanner *scanner, struct mail_header *header, uint64_t *stray);

/* `check` may be NULL for text. */
struct mail_stop mail_scan_body(struct mail_scanner *scanner, enum mail_encoding encoding,
                                struct encoding_check *check);

#endif
