/* The fast path of the text check: runs of ordinary characters, 64 bytes at a time. */
#ifndef ASSAY_PARSERS_SHARED_MARKUP_PLAIN_H
#define ASSAY_PARSERS_SHARED_MARKUP_PLAIN_H

#include "io/base/span.h"

#define PLAIN_BLOCK 64

struct plain_tally {
    uint64_t line_feeds;
    uint64_t carriage_returns;
    uint64_t pairs;     /* CR LF, which the two above count too */
    uint64_t multibyte; /* well-formed UTF-8 sequences of two bytes or more */
    bool after_carriage_return;
    bool has_tab;
    bool eight_bit; /* set by the caller: bytes over 127 are characters as they stand */
};

/* Tallies a prefix that holds only whole characters, and no controls but tab, LF and CR. Returns its length,
 * which may be less than it could be, even 0: the caller goes on character by character for a block, and
 * calls again. */
size_t plain_scan(struct span bytes, struct plain_tally *tally);

#endif
