/* The stamp that format 2 keeps in the reserved bytes at the end of each page. docs/internals.md has the
 * layout and the reasons. Pages are numbered from 1. */
#ifndef ASSAY_REPORT_STORE_SAFETY_STAMP_H
#define ASSAY_REPORT_STORE_SAFETY_STAMP_H

#include "io/base/span.h"

/* Two bits are set in it, so no flipped bit makes the header say that there are no stamps. */
#define STAMP_SIZE 24

/* Places in SQLite's header, with which page 1 starts. */
#define HEADER_WRITE_VERSION 18
#define HEADER_READ_VERSION 19
#define HEADER_RESERVED_BYTES 20
#define HEADER_APPLICATION_ID 68
#define HEADER_SIZE 100

#define SMALLEST_PAGE 512

void stamp_page(uint8_t *page, size_t size, uint32_t number);

/* The same, but the page keeps the checksum that SQLite has already worked out for its frame in the log. */
void stamp_frame(uint8_t *page, size_t size, uint32_t number, bool is_log_big_endian);

bool stamp_matches(struct span page, uint32_t number);

/* Whether page 1 shows that another program has committed since it was stamped. One flipped bit or one zeroed
 * sector never looks like that. */
bool stamp_shows_other_writer(struct span first_page);

#endif
