/* Seeks signatures in one file or member. */
#ifndef ASSAY_PARSERS_IDENTIFY_PRONOM_SEARCH_H
#define ASSAY_PARSERS_IDENTIFY_PRONOM_SEARCH_H

#include "io/read/source.h"
#include "parsers/identify/pronom/image.h"

/* Past a gap that is wider than the first, bytes are sought only so near to either end of the file. */
#define WIDEST_GAP (256 * KIB)
#define VARIABLE_REACH (64 * KIB)

/* Places from `first` to `last`, which count only in the round in which they were noted. */
struct noted_places {
    uint64_t round;
    uint64_t first;
    uint64_t last;
};

struct choice_notes {
    struct noted_places tried;     /* in vain, in one sequence */
    struct noted_places absent[2]; /* from one file's head and from its tail, for all twins */
};

struct search {
    const struct pronom *set;
    struct source *source;
    struct span head; /* of the source, and it does not move. The index needs INDEXED_HEAD bytes, or all */
    bool is_whole_file;
    struct choice_notes *notes; /* one for each choice of the set, zeroed once */

    /* The rest is for search.c. */
    uint64_t round;
    uint64_t source_round;
    uint64_t work_left;
    const struct byte_sequence *sequence;
    uint64_t first_byte; /* the extent of a match, counted in the direction of the search */
    uint64_t end_byte;
};

/* Turns to another file or member, whose `head` is empty until the caller sets it. */
static inline void search_turn_to(struct search *search, struct source *source)
{
    search->source = source;
    search->head = SPAN("");
    search->source_round = ++search->round;
}

/* Sets the bit of each signature that the index does not rule out. */
void search_candidates(struct search *search, uint64_t *bits);

/* `evidence` is NULL, or has PRONOM_EVIDENCE_SIZE bytes. */
bool search_signature(struct search *search, const struct signature *signature, char *evidence);

/* Lends at least `size` bytes of the range, which lies in the source; or none if they cannot be had. */
static inline struct span search_fetch(struct search *search, uint64_t offset, size_t size)
{
    return offset + size <= search->head.size ? span_from(search->head, offset)
                                              : source_fetch(search->source, offset, size);
}

#endif
