/* A look through a container for the names in it, and for the bytes of a few members. It runs in the calling
 * thread, checks no member, and opens no nested container. */
#ifndef ASSAY_SCANNER_ENGINE_MEMBERS_LOOKUP_H
#define ASSAY_SCANNER_ENGINE_MEMBERS_LOOKUP_H

#include "parsers/shared/container/unpacking.h"

struct survey_result {
    bool is_sound; /* so far as the survey has read it */
    int error;     /* of reading the file */
};

/* By the file's first bytes alone. */
bool survey_is_container(int descriptor);

struct survey_result survey_container(int descriptor, uint64_t size, struct span name,
                                      struct member_client client);

#endif
