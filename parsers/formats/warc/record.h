/* The records of a WARC file (ISO 28500:2017, whose clauses are cited; version 1.0 and the drafts too).
 * libarchive refuses version 1.1, passes over addresses that end in a slash, checks no digest, and leaves the
 * HTTP headers on a payload. */
#ifndef ASSAY_PARSERS_FORMATS_WARC_RECORD_H
#define ASSAY_PARSERS_FORMATS_WARC_RECORD_H

#include "parsers/formats/warc/digest.h"
#include "parsers/shared/http/capture.h"

/* Those that may stand only once (5.1). */
enum warc_field {
    WARC_TYPE,
    WARC_LENGTH,
    WARC_ID,
    WARC_DATE,
    WARC_ADDRESS,
    WARC_CONTENT_TYPE,
    WARC_BLOCK_DIGEST,
    WARC_PAYLOAD_DIGEST,
    WARC_TRUNCATED,
    WARC_PROFILE,
    WARC_SEGMENT,
    WARC_SEGMENT_ORIGIN,
    WARC_SEGMENTS_LENGTH,
    WARC_FIELD_COUNT
};

/* Set the first two, and zero the rest. */
struct warc {
    struct unpacking *unpacking;
    struct flow *input;

    char version[sizeof "0.17"]; /* of the first record */
    uint64_t record_count;
    uint64_t truncated_count;
    bool is_lost; /* the last record's end was not where it should be */
    struct captures captures;

    /* Of the record at hand. */
    bool is_open;
    uint64_t offset;
    uint64_t length; /* of its block */
    struct flaw flaw;
    struct buffer fields[WARC_FIELD_COUNT];
    unsigned repeated;  /* a bit for each field that has come twice */
    struct flow *block; /* NULL if the header is damaged */
    struct part_flow part;
    struct digest_flow digest;
};

extern const char *const warc_field_names[WARC_FIELD_COUNT];

/* Empty if the record lacks it. */
static inline struct span warc_field(const struct warc *warc, enum warc_field name)
{
    return buffer_span(&warc->fields[name]);
}

/* `types` is a list of words. */
static inline bool warc_type_is(const struct warc *warc, const char *types)
{
    return list_has_word(types, warc_field(warc, WARC_TYPE));
}

/* Reads the next record's header. Returns false at the end of the input. */
bool warc_begin_record(struct warc *warc);

/* Passes the rest of the record, if it is still open, and completes `flaw`. */
void warc_end_record(struct warc *warc);

void warc_free(struct warc *warc);

/* Reports what is wrong with the fields of a header that could be read. */
void warc_check_fields(const struct warc *warc);

/* Makes a member of the record's payload, and ends the record. That may take in the segments that follow, and
 * leave another record open. */
void warc_unpack_payload(struct warc *warc);

#endif
