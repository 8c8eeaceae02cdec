/* One container on its way through its format's reader. The reader holds and finishes each member in turn;
 * the container's own findings go to the context, and the members to a client. */
#ifndef ASSAY_PARSERS_SHARED_CONTAINER_UNPACKING_H
#define ASSAY_PARSERS_SHARED_CONTAINER_UNPACKING_H

#include "io/read/holding.h"
#include "parsers/shared/container/allowance.h"
#include "parsers/shared/container/flow.h"
#include "parsers/shared/container/identify.h"

#include <sys/stat.h>

struct member {
    struct span name; /* as the container has it: a label, and never a path to open */
    mode_t type;
    bool is_hard_link;
    struct span target; /* of a link; a symbolic link's may be its content instead */
    bool is_address;    /* the name is a URL, which may come again */
    bool has_size;
    uint64_t size;
    bool has_time;
    struct timespec modified;
    uint64_t offset; /* for findings; or NO_OFFSET */
    uint64_t end;    /* where its bytes end in the stream, if that holds others too */

    struct flaw flaw;
    bool is_own_flaw; /* which is none of the container's */
    /* Set by member_hold(). */
    bool is_whole; /* all its bytes came, right or wrong */
    uint32_t crc;
    int holding_error;
};

struct member_client {
    void *self;
    /* Whether the member's bytes are needed. May be NULL, for always. */
    bool (*wants)(void *self, const struct member *member);
    /* Gets directories and unwanted members too. Returns a mark of how far the client has come. */
    uint64_t (*take)(void *self, const struct member *member, struct holding *content);
};

struct unpacking {
    /* Set these and `trusted`, and zero the rest. */
    struct context *context;
    struct source *source;
    struct span name;
    struct allowance *allowance;
    struct holding *holding;
    struct member_client client;

    uint64_t trusted; /* the client's mark after the last member that a stream's checksum has vouched for */
    bool is_doubted;  /* a checksum over the members after that has failed */
    bool is_document; /* a ZIP whose parts are checked, but are not members */

    struct container_facts facts;
    struct flow *stream; /* the decoded bytes that all members come from; or NULL */
    bool is_garbled;     /* a header in it was damaged */
    bool has_told_stream_flaw;
    uint64_t awaited_offset; /* once the stream is verified to here, `trusted` becomes `awaited_mark` */
    uint64_t awaited_mark;
};

/* Leaves the container's identity, properties, findings and status in the context. */
void unpacking_run(struct unpacking *unpacking, enum container_kind kind);

/* The rest is for the readers. */

/* False once a limit is passed, which it reports, or a read has failed. */
bool unpacking_goes_on(struct unpacking *unpacking);
void unpacking_report(struct unpacking *unpacking, const struct flaw *flaw, uint64_t offset);

bool member_is_wanted(const struct unpacking *unpacking, const struct member *member);

/* Takes in the content, and its flaw. A member that has none need not be held. */
void member_hold(struct unpacking *unpacking, struct member *member, struct flow *content);

/* Reports the member's flaw of the container too, and hands the member over. */
void member_finish(struct unpacking *unpacking, struct member *member);

void unpack_stream(struct unpacking *unpacking, struct flow *input);
void unpack_tar(struct unpacking *unpacking, struct flow *input);
void unpack_warc(struct unpacking *unpacking, struct flow *input);
void unpack_zip(struct unpacking *unpacking);
void unpack_seven_zip(struct unpacking *unpacking);

#endif
