/* A look through a container for the names in it, and for the bytes of a few members. It runs in the calling
 * thread, checks no member, and opens no nested container. */
#ifndef ASSAY_SCANNER_ENGINE_MEMBERS_LOOKUP_H
#define ASSAY_SCANNER_ENGINE_MEMBERS_LOOKUP_H

#include "parsers/core/members.h"
#include "scanner/engine/watch.h"

struct lookup_result {
    bool is_sound; /* so far as it has been read */
    int error;     /* of reading the file */
};

/* By the file's first bytes alone. */
bool lookup_is_container(int descriptor);

/* The client needs no allowance. Each read of the file is a step of the watch. */
struct lookup_result lookup_members(int descriptor, uint64_t size, struct span name,
                                    struct member_client client, struct watch *watch);

#endif
