/* Decrypts strings and streams (ISO 32000-2, 7.6.3). */
#include "parsers/formats/pdf/security.h"

/* OpenSSL 3 offers RC4 through EVP only from a provider that may not be installed, and MD5 not in FIPS mode.
 */
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/evp.h>
#include <openssl/md5.h>
#include <openssl/rc4.h>

#define AES_BLOCK ((size_t)16)
#define OBJECT_ID_SIZE 5

struct object_key {
    uint8_t bytes[PDF_LONGEST_KEY];
    size_t size;
};

struct aes_stream {
    size_t held_size;
    uint8_t held[AES_BLOCK]; /* the last block so far, which may prove to be the padding */
    uint64_t consumed;
    size_t to_drop;
};

void pdf_rc4(struct span key, uint8_t *bytes, size_t size)
{
    RC4_KEY state;
    RC4_set_key(&state, (int)key.size, key.data);
    RC4(&state, size, bytes, bytes);
}

/* Algorithms 1 and 1.A. */
static struct object_key key_of(const struct pdf_security *security, enum pdf_cipher cipher,
                                const struct pdf_entry *entry)
{
    struct object_key key = {.size = PDF_LONGEST_KEY};
    if (cipher == CIPHER_AES_256) {
        memcpy(key.bytes, security->key, key.size);
        return key;
    }
    const uint8_t id[OBJECT_ID_SIZE] = {(uint8_t)entry->number, (uint8_t)(entry->number >> 8),
                                        (uint8_t)(entry->number >> 16), (uint8_t)entry->generation,
                                        (uint8_t)(entry->generation >> 8)};
    MD5_CTX hash;
    MD5_Init(&hash);
    MD5_Update(&hash, security->key, security->key_size);
    MD5_Update(&hash, id, sizeof id);
    if (cipher == CIPHER_AES_128) {
        MD5_Update(&hash, "sAlT", strlen("sAlT"));
    }
    MD5_Final(key.bytes, &hash);
    key.size = min_u64(security->key_size + OBJECT_ID_SIZE, MD5_DIGEST_LENGTH);
    return key;
}

/* The data's first block is its initialization vector. Decrypting it like the rest sets up the chain, and
 * gives one block to drop. */
static bool begin_aes(const struct pdf_security *security, enum pdf_cipher cipher,
                      const struct object_key *key)
{
    static const uint8_t zeros[AES_BLOCK];
    const EVP_CIPHER *kind = cipher == CIPHER_AES_256 ? EVP_aes_256_cbc() : EVP_aes_128_cbc();
    return EVP_DecryptInit_ex(security->aes, kind, NULL, key->bytes, zeros) &&
           EVP_CIPHER_CTX_set_padding(security->aes, 0);
}

/* Of the last block; 0 if it is not padded as RFC 8018 says. */
static size_t padding_size(const uint8_t block[AES_BLOCK])
{
    size_t size = block[AES_BLOCK - 1];
    for (size_t index = 1; index <= size; index++) {
        if (size > AES_BLOCK || block[AES_BLOCK - index] != size) {
            return 0;
        }
    }
    return size;
}

static bool decrypt_string(const struct pdf_security *security, const struct pdf_entry *entry,
                           struct pdf_value *string)
{
    struct object_key key = key_of(security, security->for_strings, entry);
    if (security->for_strings == CIPHER_RC4) {
        pdf_rc4(span_of(key.bytes, key.size), string->bytes, string->count);
        return true;
    }
    int size = 0;
    if (string->count % AES_BLOCK || !begin_aes(security, security->for_strings, &key) ||
        !EVP_DecryptUpdate(security->aes, string->bytes, &size, string->bytes, (int)string->count)) {
        return false;
    }
    bool is_whole = string->count > AES_BLOCK && string->count < PDF_STRING_KEPT;
    size_t padding = is_whole ? padding_size(string->bytes + string->count - AES_BLOCK) : 0;
    string->bytes += AES_BLOCK;
    string->count -= (uint32_t)(AES_BLOCK + padding);
    return padding || !is_whole;
}

static void decrypt_value(struct pdf_document *document, struct pdf_entry *entry, struct pdf_value *value)
{
    if (value->type == PDF_STREAM) {
        value = &value->stream->dictionary;
    }
    if (value->type == PDF_STRING && value->count && !decrypt_string(document->security, entry, value)) {
        pdf_report(document, pdf_node_of(entry), PDF_UNDECRYPTABLE_STRING,
                   "a string is not a whole number of padded AES blocks");
    } else if ((value->type == PDF_ARRAY || value->type == PDF_DICTIONARY) && value->items) {
        bool is_signature = pdf_written(value, NAME_ByteRange) != &pdf_null;
        for (uint32_t index = 0; index < value->count; index++) {
            if (!is_signature || value->items[index].key != NAME_Contents) {
                decrypt_value(document, entry, &value->items[index]);
            }
        }
    }
}

void pdf_decrypt_strings(struct pdf_document *document, struct pdf_entry *entry)
{
    if (entry->value && document->security->for_strings != CIPHER_NONE) {
        decrypt_value(document, entry, entry->value);
    }
}

static struct span next_rc4(struct pdf_stage *stage)
{
    if (!pdf_stage_fill(stage)) {
        return SPAN("");
    }
    struct span piece = span_first(stage->input, STAGE_OUTPUT_SIZE);
    RC4(stage->memory, piece.size, piece.data, stage->output);
    stage->input = span_from(stage->input, piece.size);
    return span_of(stage->output, piece.size);
}

static struct span end_aes(struct pdf_stage *stage, struct aes_stream *aes)
{
    stage->has_ended = true;
    size_t padding = aes->held_size ? padding_size(aes->held) : 0;
    if (aes->consumed % AES_BLOCK) {
        stage->slip = "is not a whole number of AES blocks";
    } else if (padding == 0) {
        stage->slip = "does not end in padding";
    }
    return span_of(aes->held, aes->held_size - padding);
}

static struct span next_aes(struct pdf_stage *stage)
{
    struct aes_stream *aes = stage->memory;
    while (pdf_stage_fill(stage)) {
        struct span piece = span_first(stage->input, STAGE_OUTPUT_SIZE - 2 * AES_BLOCK);
        stage->input = span_from(stage->input, piece.size);
        aes->consumed += piece.size;
        memcpy(stage->output, aes->held, aes->held_size);
        int size = 0;
        if (!EVP_DecryptUpdate(stage->document->security->aes, stage->output + aes->held_size, &size,
                               piece.data, (int)piece.size)) {
            stage->fault = "cannot be decrypted";
            return SPAN("");
        }
        struct span output = span_from(span_of(stage->output, aes->held_size + (size_t)size), aes->to_drop);
        aes->to_drop = size ? 0 : aes->to_drop;
        if (output.size) {
            output.size -= AES_BLOCK;
            memcpy(aes->held, output.data + output.size, AES_BLOCK);
            aes->held_size = AES_BLOCK;
        }
        if (output.size) {
            return output;
        }
    }
    return end_aes(stage, aes);
}

void pdf_begin_cipher(struct pdf_stage *stage, enum pdf_cipher cipher, const struct pdf_entry *entry)
{
    const struct pdf_security *security = stage->document->security;
    struct object_key key = key_of(security, cipher, entry);
    void *memory = pdf_stage_memory(stage, max_u64(sizeof(RC4_KEY), sizeof(struct aes_stream)));
    stage->next = cipher == CIPHER_RC4 ? next_rc4 : next_aes;
    if (!memory) {
        return;
    }
    if (cipher == CIPHER_RC4) {
        RC4_set_key(memory, (int)key.size, key.bytes);
    } else if (cipher != CIPHER_UNKNOWN && begin_aes(security, cipher, &key)) {
        *(struct aes_stream *)memory = (struct aes_stream){.to_drop = AES_BLOCK};
    } else {
        stage->fault = "names a crypt filter that is not defined";
    }
}
