/* One container on its way through its module, which holds and finishes each member in turn:
 *
 *     if (unpacking_begin(&unpacking, context)) {
 *         for (each member, while unpacking_goes_on(&unpacking)) {
 *             if (member_is_wanted(&unpacking, &member)) { member_hold(&unpacking, &member, content); }
 *             member_finish(&unpacking, &member);
 *         }
 *     }
 *
 * The container's own findings go to the context, and the members to the host's client, if there is one. */
#ifndef ASSAY_PARSERS_SHARED_CONTAINER_UNPACKING_H
#define ASSAY_PARSERS_SHARED_CONTAINER_UNPACKING_H

#include "parsers/core/module.h"
#include "parsers/shared/container/flow.h"

/* It must not move once it has begun. */
struct unpacking {
    struct context *context;
    const struct member_client *client; /* or NULL */
    struct allowance *allowance;
    struct allowance own_allowance; /* where no client brings one */
    uint64_t members;
    uint64_t unpacked_size;
    bool is_encrypted;
    bool has_other_content; /* so that having no member is no reason for a warning */

    /* These serve a container inside a compressed file. */
    struct flow *decoded; /* the bytes that all members come from; or NULL */
    bool is_garbled;      /* a header in them was damaged */
    bool has_told_decoder_flaw;
    uint64_t trusted;        /* the client's mark after the last member that a checksum has vouched for */
    uint64_t awaited_offset; /* once the bytes are verified to here, `trusted` becomes `awaited_mark` */
    uint64_t awaited_mark;
};

/* Returns false, having reported it, if the container lies too deep. */
bool unpacking_begin(struct unpacking *unpacking, struct context *context);

/* The same for a document, whose parts are checked but are handed to nobody. */
void unpacking_begin_document(struct unpacking *unpacking, struct context *context);

/* Sets the `container.` properties, and warns if there was no member. Both names may be NULL. */
void unpacking_describe(struct unpacking *unpacking, const char *format, const char *compression);

/* Sets the file's version and PRONOM id; or, inside a compressed file, only the property `container.version`.
 */
void unpacking_identify(const struct unpacking *unpacking, const char *version, const char *puid);

/* For a finding. Inside a compressed file, an offset is none in the file. */
static inline uint64_t unpacking_offset(const struct unpacking *unpacking, uint64_t offset)
{
    return unpacking->decoded ? NO_OFFSET : offset;
}

/* As OUTLINE(), but silent inside a compressed file. */
#define UNPACKING_OUTLINE(unpacking, offset, size, ...)               \
    do {                                                              \
        if (!(unpacking)->decoded) {                                  \
            OUTLINE((unpacking)->context, offset, size, __VA_ARGS__); \
        }                                                             \
    } while (0)

/* For an archive that keeps its directory at the end, and lacks it. */
void report_missing_end(struct context *context, uint64_t offset, const char *message);

/* False once a limit is passed, which it reports, or a read has failed. */
bool unpacking_goes_on(struct unpacking *unpacking);
void unpacking_report(struct unpacking *unpacking, const struct flaw *flaw, uint64_t offset);

/* Whether members are decoded and their checksums compared: under --unpack or --deep. */
bool unpacking_reads_content(const struct unpacking *unpacking);

/* The same for one member, which the client may have no use for. */
bool member_is_wanted(const struct unpacking *unpacking, const struct member *member);

/* Takes in the content, and its flaw. A member that has none need not be held. */
void member_hold(struct unpacking *unpacking, struct member *member, struct flow *content);

/* Reports the member's flaw of the container too, and hands the member over. */
void member_finish(struct unpacking *unpacking, struct member *member);

#endif
