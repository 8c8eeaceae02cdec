/* Walks the chunks of RIFF and IFF files, which differ only in byte order, and reports the faults of framing:
 * sizes, ids and pad bytes. It reads forwards, and touches no chunk's body. */
#ifndef ASSAY_PARSERS_SHARED_RIFF_WALK_H
#define ASSAY_PARSERS_SHARED_RIFF_WALK_H

#include "parsers/core/module.h"

#define RIFF_HEADER_SIZE 8
#define RIFF_FORM_HEADER_SIZE 12
#define RIFF_SIZE_PLACEHOLDER UINT32_MAX

#define RIFF_ID_RIFF FOURCC('R', 'I', 'F', 'F')
#define RIFF_ID_LIST FOURCC('L', 'I', 'S', 'T')
#define RIFF_ID_JUNK FOURCC('J', 'U', 'N', 'K')

struct riff_chunk {
    uint32_t id;
    uint32_t type;      /* of a form or a LIST, whose `body` is then positioned after it; else 0 */
    uint64_t offset;    /* of the header */
    uint64_t size;      /* as declared */
    struct reader body; /* the part of it that is there */
    bool is_partial;    /* some is missing, which has been or will be reported */
};

struct riff_walk {
    struct context *context;
    struct reader rest;
    struct riff_chunk parent;
    struct riff_chunk last; /* its id is 0 before the first */
    uint64_t declared_end;
    bool is_broken; /* the walk could not reach the parent's end, so a chunk that it did not meet may exist */

    /* Of a form alone. */
    uint64_t file_end;
    uint32_t payload_id;
    bool sizes_are_void;
    /* Gives the size of a chunk whose header says `size`, for RF64; or NULL. */
    uint64_t (*true_size)(void *self, uint32_t id, uint32_t size);
    void *self;
};

/* Whether all four characters print, as those of an id must. */
bool riff_is_printable(uint32_t id);

/* Whether the head has `id`, a size and `type`. */
bool riff_starts_with(struct span head, uint32_t id, uint32_t type);

/* The bid for a file whose form id is wrong: likely, if its type and its extension still agree. */
enum bid riff_bid_for_type(const struct sample *sample, uint32_t type, const char *extensions);

/* Reads the id, size and type of a form at the file's position. Reports it and fails if the file ends first.
 */
bool riff_read_form(struct context *context, struct reader *file, struct riff_chunk *form);

/* Starts on the chunks of that form. Where its size is a placeholder or has overflowed, the chunk
 * `payload_id` is taken to have the same fault. */
struct riff_walk riff_walk_form(struct context *context, const struct reader *file, struct riff_chunk form,
                                uint32_t payload_id);

/* Once riff_next() has failed: reports a cut, and moves the file past the form and its pad byte. */
void riff_finish_form(struct riff_walk *walk, struct reader *file);

/* Whether a tag of ID3 version 1 or 2 comes next. */
bool riff_starts_id3_tag(struct reader reader);

/* Reports what is left of the file. */
void riff_check_trailing_data(struct context *context, struct reader file);

struct riff_walk riff_walk_list(struct context *context, const struct riff_chunk *list);

/* Fails at the parent's end, and at a fault that hides the next chunk; `rest` then stands at the fault. */
bool riff_next(struct riff_walk *walk, struct riff_chunk *chunk);

/* Goes on after such a fault, from where the caller has moved `rest`. */
void riff_resume(struct riff_walk *walk);

/* Whether the body has at least `size` bytes. Reports a chunk that declares fewer. */
bool riff_chunk_holds(struct context *context, const struct riff_chunk *chunk, uint64_t size);

void riff_report_wrong_form(struct context *context, const struct riff_chunk *form, const char *expected);
void riff_report_unknown(struct context *context, const struct riff_chunk *chunk);
void riff_report_repeated(struct context *context, const struct riff_chunk *chunk);

#endif
