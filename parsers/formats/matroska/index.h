/* Whether seek entries and cues lead where they say (RFC 9559, 5.1.1 and 5.1.5), with no second read. The
 * walk notes where top-level elements start; a reference back is looked up at once, and one forwards at the
 * segment's end. Blocks are too many to list, so a Bloom filter stands for them: it may miss a wrong cue, but
 * never accuses a right one. */
#ifndef ASSAY_PARSERS_FORMATS_MATROSKA_INDEX_H
#define ASSAY_PARSERS_FORMATS_MATROSKA_INDEX_H

#include "parsers/shared/ebml/element.h"

#define MATROSKA_LANDMARK_LIMIT (1U << 22)
#define MATROSKA_FORWARD_REFERENCE_LIMIT (1U << 20)

struct matroska_document;

/* A Seek, or a CueTrackPositions. */
struct matroska_reference {
    uint64_t offset;
    uint64_t position;       /* in the segment; NO_OFFSET until it is given */
    uint64_t block_position; /* in the cluster; NO_OFFSET if it is not given */
    uint64_t track;          /* 0 for a Seek */
    uint32_t id;
};

struct matroska_index {
    struct matroska_reference reading;
    uint64_t cue_count;
    uint64_t *landmarks; /* each a position, rising, with the kind of element in its lowest bits */
    size_t landmark_count;
    size_t landmark_capacity;
    struct matroska_reference *forward;
    size_t forward_count;
    size_t forward_capacity;
    uint64_t unlisted_from; /* the position of the first element for which there was no room; or 0 */
    bool is_incomplete;
    uint64_t *block_filter;
    unsigned filter_bits; /* the logarithm of its size */
};

/* Returns false once the context has stopped. */
bool matroska_open_index(struct matroska_document *document, uint64_t file_size);
void matroska_close_index(struct matroska_document *document);

void matroska_note_top_level(struct matroska_document *document, const struct ebml_element *element);
void matroska_note_block(struct matroska_document *document, uint64_t cluster_offset, uint64_t block_position,
                         uint64_t track);

void matroska_begin_reference(struct matroska_document *document, const struct ebml_element *element);
void matroska_take_reference_value(struct matroska_document *document, const struct ebml_element *element);
void matroska_end_reference(struct matroska_document *document);

/* The offset to which the first Seek for this id points, if that lies ahead; or NO_OFFSET. */
uint64_t matroska_sought_offset(const struct matroska_document *document, uint32_t id);

/* At the end of a segment. */
void matroska_resolve_references(struct matroska_document *document);

#endif
