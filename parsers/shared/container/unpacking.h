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

/* A whole `validate`, for a module that has `unpack_flow`. */
void unpack_file(struct context *context, struct reader *file);

/* False once a limit is passed, which it reports, or a read has failed. */
bool unpacking_goes_on(struct unpacking *unpacking);
void unpacking_report(struct unpacking *unpacking, const struct flaw *flaw, uint64_t offset);

/* Whether its bytes must be read: for the client, or else for --deep. */
bool member_is_wanted(const struct unpacking *unpacking, const struct member *member);

/* Takes in the content, and its flaw. A member that has none need not be held. */
void member_hold(struct unpacking *unpacking, struct member *member, struct flow *content);

/* Reports the member's flaw of the container too, and hands the member over. */
void member_finish(struct unpacking *unpacking, struct member *member);

#endif
