/* The standard security handler's keys, for the empty user password (ISO 32000-2, 7.6.4.3 and 7.6.4.4). */
#include "parsers/formats/pdf/security.h"

#define OPENSSL_SUPPRESS_DEPRECATED /* see cipher.c */
#include <openssl/evp.h>
#include <openssl/md5.h>
#include <openssl/sha.h>

#define HASH_SIZE 32
#define SALT_SIZE 8
#define AES_BLOCK 16
#define REHASH_ROUNDS 50
#define RC4_ROUNDS 20
#define LEAST_ROUNDS 64
#define REPEATS 64

/* The padding string of algorithm 2, which is all that an empty password comes to. */
static const uint8_t padding[HASH_SIZE] = {
    0x28, 0xBF, 0x4E, 0x5E, 0x4E, 0x75, 0x8A, 0x41, 0x64, 0x00, 0x4E, 0x56, 0xFF, 0xFA, 0x01, 0x08,
    0x2E, 0x2E, 0x00, 0xB6, 0xD0, 0x68, 0x3E, 0x80, 0x2F, 0x0C, 0xA9, 0xFE, 0x64, 0x53, 0x69, 0x7A,
};

static void hash_little_endian(MD5_CTX *hash, uint32_t value)
{
    const uint8_t bytes[] = {(uint8_t)value, (uint8_t)(value >> 8), (uint8_t)(value >> 16),
                             (uint8_t)(value >> 24)};
    MD5_Update(hash, bytes, sizeof bytes);
}

/* Algorithm 2. */
static void derive_md5_key(struct pdf_security *security, struct span owner, struct span id)
{
    MD5_CTX hash;
    MD5_Init(&hash);
    MD5_Update(&hash, padding, sizeof padding);
    MD5_Update(&hash, owner.data, min_u64(owner.size, HASH_SIZE));
    hash_little_endian(&hash, security->permissions);
    MD5_Update(&hash, id.data, id.size);
    if (security->revision >= 4 && !security->encrypts_metadata) {
        hash_little_endian(&hash, UINT32_MAX);
    }
    MD5_Final(security->key, &hash);
    for (unsigned round = 0; security->revision >= 3 && round < REHASH_ROUNDS; round++) {
        MD5(security->key, security->key_size, security->key);
    }
}

/* Algorithms 4 to 6. */
static bool matches_md5_user(const struct pdf_security *security, struct span user, struct span id)
{
    uint8_t expected[HASH_SIZE];
    if (security->revision == 2) {
        memcpy(expected, padding, sizeof padding);
        pdf_rc4(span_of(security->key, security->key_size), expected, sizeof expected);
        return span_starts_with(user, span_of(expected, sizeof expected));
    }
    MD5_CTX hash;
    MD5_Init(&hash);
    MD5_Update(&hash, padding, sizeof padding);
    MD5_Update(&hash, id.data, id.size);
    MD5_Final(expected, &hash);
    for (uint8_t round = 0; round < RC4_ROUNDS; round++) {
        uint8_t key[MD5_DIGEST_LENGTH];
        for (size_t index = 0; index < sizeof key; index++) {
            key[index] = security->key[index] ^ round;
        }
        pdf_rc4(span_of(key, security->key_size), expected, MD5_DIGEST_LENGTH);
    }
    return span_starts_with(user, span_of(expected, MD5_DIGEST_LENGTH));
}

static bool run_aes(EVP_CIPHER_CTX *aes, const EVP_CIPHER *kind, const uint8_t *key, const uint8_t *vector,
                    bool encrypts, uint8_t *bytes, size_t size)
{
    int written = 0;
    return EVP_CipherInit_ex(aes, kind, NULL, key, vector, encrypts) && EVP_CIPHER_CTX_set_padding(aes, 0) &&
           EVP_CipherUpdate(aes, bytes, &written, bytes, (int)size);
}

/* Algorithm 2.B; revision 5 stops after its first hash. */
static bool hash_salt(const struct pdf_security *security, const uint8_t *salt, uint8_t hash[EVP_MAX_MD_SIZE])
{
    const EVP_MD *const digests[] = {EVP_sha256(), EVP_sha384(), EVP_sha512()};
    unsigned size = 0;
    bool is_sound = EVP_Digest(salt, SALT_SIZE, hash, &size, digests[0], NULL);
    for (unsigned rounds = 1; is_sound && security->revision > 5; rounds++) {
        uint8_t block[REPEATS * EVP_MAX_MD_SIZE];
        size_t block_size = REPEATS * size;
        for (size_t index = 0; index < REPEATS; index++) {
            memcpy(block + index * size, hash, size);
        }
        is_sound = run_aes(security->aes, EVP_aes_128_cbc(), hash, hash + AES_BLOCK, true, block, block_size);
        unsigned sum = 0; /* 256 is 1 modulo 3, so the bytes' sum has their number's remainder */
        for (size_t index = 0; index < AES_BLOCK; index++) {
            sum += block[index];
        }
        is_sound = is_sound && EVP_Digest(block, block_size, hash, &size, digests[sum % 3], NULL);
        if (rounds >= LEAST_ROUNDS && block[block_size - 1] <= rounds - HASH_SIZE) {
            break;
        }
    }
    return is_sound;
}

/* Algorithms 11 and 2.A. */
static bool open_with_sha(struct pdf_security *security, struct span user, struct span wrapped_key)
{
    static const uint8_t zeros[AES_BLOCK];
    uint8_t hash[EVP_MAX_MD_SIZE];
    if (user.size < HASH_SIZE + 2 * SALT_SIZE || wrapped_key.size < PDF_LONGEST_KEY ||
        !hash_salt(security, user.data + HASH_SIZE, hash) ||
        !span_starts_with(user, span_of(hash, HASH_SIZE))) {
        return false;
    }
    memcpy(security->key, wrapped_key.data, PDF_LONGEST_KEY);
    return hash_salt(security, user.data + HASH_SIZE + SALT_SIZE, hash) &&
           run_aes(security->aes, EVP_aes_256_cbc(), hash, zeros, false, security->key, PDF_LONGEST_KEY);
}

bool pdf_try_empty_password(struct pdf_document *document, struct pdf_security *security)
{
    struct span user = pdf_string(pdf_get(document, security->dictionary, NAME_U));
    if (security->revision >= 5) {
        return open_with_sha(security, user, pdf_string(pdf_get(document, security->dictionary, NAME_UE)));
    }
    struct span id = pdf_string(pdf_item(document, pdf_get(document, pdf_trailer(document), NAME_ID), 0));
    derive_md5_key(security, pdf_string(pdf_get(document, security->dictionary, NAME_O)), id);
    return matches_md5_user(security, user, id);
}
