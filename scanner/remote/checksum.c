#include "scanner/remote/checksum.h"

#include "io/base/escape.h"
#include "io/base/unicode.h"
#include "io/digest/crc.h"
#include "parsers/core/remote/rules.h"

#include <limits.h>

struct stored_checksum_kind {
    const char *name;
    size_t size;
    const char *hash;    /* OpenSSL's name; NULL for a CRC */
    uint64_t polynomial; /* reflected; 0 for zlib's CRC */
};

static const struct stored_checksum_kind kinds[] = {
    {"CRC32", 4, NULL, 0},   {"CRC32C", 4, NULL, 0x82F63B78}, {"CRC64NVME", 8, NULL, 0x9A6C9329AC4BC9B5},
    {"SHA1", 20, "SHA1", 0}, {"SHA256", 32, "SHA256", 0},
};

static void fill_table(struct stored_checksum *checksum)
{
    for (size_t byte = 0; byte < COUNT_OF(checksum->table); byte++) {
        uint64_t value = byte;
        for (unsigned bit = 0; bit < CHAR_BIT; bit++) {
            value = (value >> 1) ^ (value & 1 ? checksum->kind->polynomial : 0);
        }
        checksum->table[byte] = value;
    }
}

void stored_checksum_begin(struct stored_checksum *checksum, const struct response_head *head)
{
    /* A checksum of the checksums of an upload's parts ends in "-" and their number. */
    if (!head->checksum[0] || strchr(head->checksum, '-') || strcmp(head->checksum_type, "COMPOSITE") == 0) {
        return;
    }
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (span_equals_any_case(span_of_string(head->checksum_name), span_of_string(kinds[index].name))) {
            checksum->kind = &kinds[index];
        }
    }
    checksum->expected = head->checksum;
    if (checksum->kind && checksum->kind->hash) {
        checksum->hash = must_have(EVP_MD_CTX_new());
        if (!EVP_DigestInit_ex(checksum->hash, EVP_get_digestbyname(checksum->kind->hash), NULL)) {
            checksum->kind = NULL; /* The system may forbid SHA-1. */
        }
    } else if (checksum->kind && checksum->kind->polynomial) {
        fill_table(checksum);
    }
}

void stored_checksum_feed(struct stored_checksum *checksum, struct span bytes)
{
    if (!checksum->kind) {
        return;
    }
    if (checksum->hash) {
        EVP_DigestUpdate(checksum->hash, bytes.data, bytes.size);
    } else if (checksum->kind->polynomial) {
        uint64_t ones = UINT64_MAX >> (CHAR_BIT * (sizeof ones - checksum->kind->size));
        uint64_t crc = checksum->crc ^ ones;
        for (size_t index = 0; index < bytes.size; index++) {
            crc = checksum->table[(uint8_t)crc ^ bytes.data[index]] ^ (crc >> CHAR_BIT);
        }
        checksum->crc = crc ^ ones;
    } else {
        checksum->crc = crc32_update((uint32_t)checksum->crc, bytes);
    }
}

bool stored_checksum_matches(struct stored_checksum *checksum, struct fault *fault)
{
    if (!checksum->kind) {
        return true;
    }
    size_t size = checksum->kind->size;
    uint8_t value[EVP_MAX_MD_SIZE] = {0};
    if (checksum->hash) {
        EVP_DigestFinal_ex(checksum->hash, value, NULL);
    } else {
        for (size_t index = 0; index < size; index++) {
            value[index] = (uint8_t)(checksum->crc >> (CHAR_BIT * (size - 1 - index)));
        }
    }
    struct buffer found = {0};
    escape_as_base64(&found, span_of(value, size));
    bool matches = strcmp(buffer_string(&found), checksum->expected) == 0;
    if (!matches) {
        fault_set(fault, &remote_rules[REMOTE_CHECKSUM_MISMATCH],
                  "the bytes that arrived have the %s %s, but S3 keeps another", checksum->kind->name,
                  buffer_string(&found));
    }
    buffer_free(&found);
    return matches;
}

void stored_checksum_free(struct stored_checksum *checksum)
{
    if (checksum->hash) {
        EVP_MD_CTX_free(checksum->hash);
    }
}
