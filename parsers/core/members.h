/* A member is a file inside another: an entry of an archive, a captured payload, an attachment. A module
 * hands its members to the host's client, if there is one; parsers/shared/container/unpacking.h does that for
 * it. */
#ifndef ASSAY_PARSERS_CORE_MEMBERS_H
#define ASSAY_PARSERS_CORE_MEMBERS_H

#include "io/os/file.h"
#include "io/read/holding.h"
#include "parsers/core/allowance.h"
#include "parsers/core/rule.h"

/* Why bytes are missing or wrong. A zeroed struct is no flaw. */
struct flaw {
    const struct rule *rule;
    char message[200];
};

struct member {
    struct span name; /* as the container has it: a label, and never a path to open */
    enum file_type type;
    bool is_hard_link;
    struct span target; /* of a link; a symbolic link's may be its content instead */
    bool is_address;    /* the name is a URL, which may come again */
    bool has_size;
    uint64_t size;
    bool has_time;
    struct timespec modified;
    uint64_t offset; /* for findings; or NO_OFFSET */
    uint64_t end;    /* where it ends in the decoded content of a compressed file */

    struct flaw flaw;
    bool is_own_flaw; /* which is none of the container's */
    /* Set by member_hold(). */
    bool is_whole; /* all its bytes came, right or wrong */
    int holding_error;
};

struct member_client {
    void *self;
    struct allowance *allowance; /* shared with the containers around this one */
    size_t depth;                /* how many of those there are */
    struct holding *holding;     /* for the bytes of the member at hand */

    /* Whether the member's bytes are needed. May be NULL, for always. */
    bool (*wants)(void *self, const struct member *member);
    /* Gets directories and unwanted members too. Returns a mark of how far the client has come. */
    uint64_t (*take)(void *self, const struct member *member);
    /* A checksum has failed that covers the members after the mark; 0 stands for all. May be NULL. */
    void (*doubt)(void *self, uint64_t mark);
};

#endif
