/* Encryption (ISO 32000-2, 7.6), on libcrypto. Only the empty user password is tried. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_SECURITY_H
#define ASSAY_PARSERS_FORMATS_PDF_SECURITY_H

#include "parsers/formats/pdf/stage.h"

#define PDF_LONGEST_KEY 32

enum pdf_cipher {
    CIPHER_NONE,
    CIPHER_RC4,
    CIPHER_AES_128,
    CIPHER_AES_256,
    CIPHER_UNKNOWN,
};

struct pdf_security {
    struct pdf_node dictionary;
    int64_t version;
    int64_t revision;
    uint32_t permissions;
    bool encrypts_metadata;
    enum pdf_cipher for_strings;
    enum pdf_cipher for_streams;
    enum pdf_cipher for_attachments;
    uint8_t key[PDF_LONGEST_KEY];
    size_t key_size;
    struct evp_cipher_ctx_st *aes; /* shared by all, as one stream is decoded at a time */
};

/* security.c. Reads the encryption dictionary, if there is one. Then either the strings of the objects loaded
 * so far are decrypted, or the document is locked. */
void pdf_security_begin(struct pdf_document *document);
void pdf_security_end(struct pdf_document *document);

enum pdf_cipher pdf_cipher_of_stream(const struct pdf_document *document, struct pdf_node stream);

/* password.c. Sets the key, and returns whether the empty password opens the file. */
bool pdf_try_empty_password(struct pdf_document *document, struct pdf_security *security);

/* cipher.c. */
void pdf_rc4(struct span key, uint8_t *bytes, size_t size);
void pdf_decrypt_strings(struct pdf_document *document, struct pdf_entry *entry);
void pdf_begin_cipher(struct pdf_stage *stage, enum pdf_cipher cipher, const struct pdf_entry *entry);

#endif
