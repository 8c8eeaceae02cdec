/* The checksum that S3 keeps for an object, compared with the bytes that arrive. A zeroed struct has none. */
#ifndef ASSAY_SCANNER_REMOTE_CHECKSUM_H
#define ASSAY_SCANNER_REMOTE_CHECKSUM_H

#include "scanner/remote/fault.h"

#include <openssl/evp.h>

struct stored_checksum {
    const struct stored_checksum_kind *kind; /* NULL if there is nothing to compare */
    const char *expected;                    /* borrowed from the head */
    EVP_MD_CTX *hash;
    uint64_t crc;
    uint64_t table[UINT8_MAX + 1];
};

void stored_checksum_begin(struct stored_checksum *checksum, const struct response_head *head);
void stored_checksum_feed(struct stored_checksum *checksum, struct span bytes);

/* Once, after the last byte. Returns false, with a fault, if it differs. */
bool stored_checksum_matches(struct stored_checksum *checksum, struct fault *fault);
void stored_checksum_free(struct stored_checksum *checksum);

#endif
