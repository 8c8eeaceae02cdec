/* The encryption dictionary (ISO 32000-2, 7.6.2, 7.6.4.2 and 7.6.6). */
#include "parsers/formats/pdf/security.h"

#include <openssl/evp.h>

#define WHAT "the encryption dictionary"
#define SHORTEST_KEY 5
#define LONGEST_MD5_KEY 16

static const char *const cipher_names[] = {"none", "RC4", "AES-128", "AES-256", "unknown"};

/* Table 22, with bits counted from 1. Revision 2 lacks the high ones, and lets a low one stand for each. */
static const struct {
    const char *name;
    unsigned bit;
    unsigned bit_in_revision_2;
} permissions[] = {
    {"print", 3, 3},      {"modify", 4, 4},         {"copy", 5, 5},      {"annotate", 6, 6},
    {"fill-forms", 9, 6}, {"accessibility", 10, 5}, {"assemble", 11, 4}, {"print-high-quality", 12, 3},
};

static const struct pdf_field standard_fields[] = {
    {NAME_R, IS_INTEGER}, {NAME_O, IS_STRING}, {NAME_U, IS_STRING}, {NAME_P, IS_INTEGER}, {0}};

static const struct pdf_field revision_5_fields[] = {{NAME_OE, IS_STRING}, {NAME_UE, IS_STRING}, {0}};

static enum pdf_cipher cipher_named(const struct pdf_document *document, struct pdf_node dictionary,
                                    uint32_t name)
{
    if (name == NAME_NONE || name == NAME_Identity) {
        return CIPHER_NONE;
    }
    struct pdf_node filter = pdf_get(document, pdf_get(document, dictionary, NAME_CF), name);
    switch (pdf_get_name(document, filter, NAME_CFM)) {
    case NAME_NONE:
    case NAME_None:
        return pdf_is(filter, IS_DICTIONARY) ? CIPHER_NONE : CIPHER_UNKNOWN;
    case NAME_V2:
        return CIPHER_RC4;
    case NAME_AESV2:
        return CIPHER_AES_128;
    case NAME_AESV3:
        return CIPHER_AES_256;
    default:
        return CIPHER_UNKNOWN;
    }
}

enum pdf_cipher pdf_cipher_of_stream(const struct pdf_document *document, struct pdf_node stream)
{
    const struct pdf_security *security = document->security;
    if (!security) {
        return CIPHER_NONE;
    }
    if (pdf_name(pdf_list_item(document, pdf_get(document, stream, NAME_Filter), 0)) == NAME_Crypt) {
        struct pdf_node parameters = pdf_list_item(document, pdf_get(document, stream, NAME_DecodeParms), 0);
        return cipher_named(document, security->dictionary, pdf_get_name(document, parameters, NAME_Name));
    }
    uint32_t type = pdf_get_name(document, stream, NAME_Type);
    if (type == NAME_XRef || (type == NAME_Metadata && !security->encrypts_metadata)) {
        return CIPHER_NONE;
    }
    return type == NAME_EmbeddedFile ? security->for_attachments : security->for_streams;
}

static void read_ciphers(const struct pdf_document *document, struct pdf_security *security)
{
    struct pdf_node dictionary = security->dictionary;
    security->encrypts_metadata = true;
    if (security->version < 4) {
        int64_t bits =
            security->version == 1 ? 0 : pdf_integer(pdf_get(document, dictionary, NAME_Length), 0);
        security->key_size = min_u64(max_u64((uint64_t)bits / 8, SHORTEST_KEY), LONGEST_MD5_KEY);
        security->for_strings = security->for_streams = security->for_attachments = CIPHER_RC4;
        return;
    }
    struct pdf_node flag = pdf_get(document, dictionary, NAME_EncryptMetadata);
    uint32_t attachments = pdf_get_name(document, dictionary, NAME_EFF);
    security->encrypts_metadata = !pdf_is(flag, IS_BOOLEAN) || pdf_is_true(flag);
    security->key_size = security->version == 4 ? LONGEST_MD5_KEY : PDF_LONGEST_KEY;
    security->for_strings = cipher_named(document, dictionary, pdf_get_name(document, dictionary, NAME_StrF));
    security->for_streams = cipher_named(document, dictionary, pdf_get_name(document, dictionary, NAME_StmF));
    security->for_attachments =
        attachments ? cipher_named(document, dictionary, attachments) : security->for_streams;
}

static void describe(struct pdf_document *document, const struct pdf_security *security)
{
    struct context *context = document->context;
    enum pdf_cipher cipher = security->for_streams ? security->for_streams : security->for_attachments;
    property_string(context, "pdf.encryption.algorithm", cipher_names[cipher]);
    property_unsigned(context, "pdf.encryption.key_bits", 8 * security->key_size);
    property_integer(context, "pdf.encryption.revision", security->revision);
    for (size_t index = 0; index < COUNT_OF(permissions); index++) {
        unsigned bit =
            security->revision == 2 ? permissions[index].bit_in_revision_2 : permissions[index].bit;
        bool is_granted = security->permissions >> (bit - 1) & 1;
        property_add_text(context, is_granted ? "pdf.encryption.permitted" : "pdf.encryption.forbidden",
                          span_of_string(permissions[index].name));
    }
}

static bool is_known_scheme(const struct pdf_security *security)
{
    bool uses_md5 = security->version >= 1 && security->version <= 4 && security->version != 3 &&
                    security->revision >= 2 && security->revision <= 4;
    bool uses_sha = security->version == 5 && (security->revision == 5 || security->revision == 6);
    return (uses_md5 || uses_sha) && security->for_streams != CIPHER_UNKNOWN &&
           security->for_strings != CIPHER_UNKNOWN && security->for_attachments != CIPHER_UNKNOWN;
}

/* Returns whether the file is open. */
static bool open_standard(struct pdf_document *document, struct pdf_security *security)
{
    struct pdf_node dictionary = security->dictionary;
    uint64_t errors = error_count(document->context);
    security->version = pdf_integer(pdf_get(document, dictionary, NAME_V), 1);
    security->revision = pdf_integer(pdf_get(document, dictionary, NAME_R), 0);
    security->permissions = (uint32_t)pdf_integer(pdf_get(document, dictionary, NAME_P), 0);
    pdf_expect_fields(document, dictionary, standard_fields, PDF_BAD_ENCRYPTION, WHAT);
    if (security->revision >= 5) {
        pdf_expect_fields(document, dictionary, revision_5_fields, PDF_BAD_ENCRYPTION, WHAT);
    }
    if (error_count(document->context) > errors) {
        return false;
    }
    read_ciphers(document, security);
    describe(document, security);
    if (!is_known_scheme(security)) {
        pdf_report(document, dictionary, PDF_LOCKED,
                   "the file is encrypted by an unknown method (version %lld, revision %lld)",
                   (long long)security->version, (long long)security->revision);
        return false;
    }
    security->aes = EVP_CIPHER_CTX_new();
    if (!security->aes) {
        limit_exceeded(document->context, NO_OFFSET, "the system has no more memory to give");
        return false;
    }
    bool is_open = pdf_try_empty_password(document, security);
    property_boolean(document->context, "pdf.encryption.needs_password", !is_open);
    if (!is_open) {
        pdf_report(document, dictionary, PDF_LOCKED,
                   "the file needs a password, so its strings and streams were not checked");
        EVP_CIPHER_CTX_free(security->aes);
    }
    return is_open;
}

static bool open_file(struct pdf_document *document, struct pdf_security *security)
{
    if (!pdf_expect(document, security->dictionary, IS_DICTIONARY, PDF_BAD_ENCRYPTION, WHAT)) {
        return false;
    }
    uint32_t handler = pdf_name(
        pdf_expect_key(document, security->dictionary, NAME_Filter, IS_NAME, PDF_BAD_ENCRYPTION, WHAT));
    property_text(document->context, "pdf.encryption.handler", pdf_name_text(&document->names, handler));
    if (handler != NAME_NONE && handler != NAME_Standard) {
        pdf_report(document, security->dictionary, PDF_LOCKED,
                   "the file needs a key for the security handler /%.*s, so its strings and streams were not "
                   "checked",
                   NAME_TEXT(document, handler));
    }
    return handler == NAME_Standard && open_standard(document, security);
}

/* A file that has lost its trailer may still have the dictionary, but not the ID that its key needs. */
static bool has_stray_encryption_dictionary(const struct pdf_document *document)
{
    for (size_t index = 0; index < document->in_order_count; index++) {
        if (pdf_get_name(document, pdf_node_of(document->in_order[index]), NAME_Filter) == NAME_Standard) {
            return true;
        }
    }
    return false;
}

void pdf_security_begin(struct pdf_document *document)
{
    if (pdf_written(&document->trailer, NAME_Encrypt)->type == PDF_NULL) {
        document->is_locked = document->trailer.type == PDF_NULL && has_stray_encryption_dictionary(document);
        property_boolean(document->context, "pdf.encrypted", document->is_locked);
        return;
    }
    property_boolean(document->context, "pdf.encrypted", true);
    struct pdf_security *security = arena_allocate(document->context, 1, sizeof *security);
    if (!security) {
        return;
    }
    security->dictionary = pdf_get(document, pdf_trailer(document), NAME_Encrypt);
    document->is_locked = !open_file(document, security);
    if (document->is_locked) {
        return;
    }
    document->security = security;
    for (size_t index = 0; index < document->in_order_count; index++) {
        struct pdf_entry *entry = document->in_order[index];
        if (entry != security->dictionary.owner &&
            pdf_get_name(document, pdf_node_of(entry), NAME_Type) != NAME_XRef) {
            pdf_decrypt_strings(document, entry);
        }
    }
}

void pdf_security_end(struct pdf_document *document)
{
    if (document->security) {
        EVP_CIPHER_CTX_free(document->security->aes);
    }
}
