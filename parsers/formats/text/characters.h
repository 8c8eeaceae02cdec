/* One pass over supposed text, which counts what it holds and judges nothing. */
#ifndef ASSAY_PARSERS_FORMATS_TEXT_CHARACTERS_H
#define ASSAY_PARSERS_FORMATS_TEXT_CHARACTERS_H

#include "parsers/core/reader.h"
#include "parsers/formats/text/encoding.h"
#include "parsers/shared/markup/plain.h"
#include "parsers/shared/markup/prolog.h"

#define DELETE_BIT 32

struct occurrences {
    uint64_t count;
    uint64_t first; /* its offset */
};

struct text_characters {
    struct plain_tally plain;
    uint64_t controls;      /* bit N for control N, and DELETE_BIT; no line ends, and tab is in `plain` */
    struct occurrences odd; /* controls that text has no use for, stray NULs among them */
    struct occurrences stray_nuls; /* runs of NULs that are shorter than a sector */
    struct occurrences zero_runs;  /* those of a sector or more */
    uint64_t first_zero_run_size;
    struct occurrences bad; /* bytes or code units that encode no character */
    bool is_cut;            /* the last character is unfinished; not counted in `bad` */
    bool is_binary;         /* odd controls came too thick, and the characters stopped... */
    uint64_t binary_start;  /* ...in the burst that starts here */
    uint64_t burst_length;
    bool burst_has_nul;
    uint64_t last_odd;
};

/* The reader has the encoding's byte order. */
void characters_text(struct reader *text, const struct text_encoding *encoding,
                     struct text_characters *characters);

#endif
