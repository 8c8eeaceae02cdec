#include "parsers/formats/warc/digest.h"

#include "io/base/escape.h"
#include "io/base/unicode.h"

static struct span produce_digested(struct flow *flow)
{
    struct digest_flow *part = (struct digest_flow *)flow;
    struct span bytes = flow_next(part->input, UINT64_MAX);
    EVP_DigestUpdate(part->digest, bytes.data, bytes.size);
    return bytes;
}

static const EVP_MD *algorithm_of(struct span declared)
{
    struct span name = span_first(declared, span_find(declared, SPAN(":")));
    static const struct {
        const char *names;
        const EVP_MD *(*get)(void);
    } algorithms[] = {{"sha1 sha-1", EVP_sha1},
                      {"sha256 sha-256", EVP_sha256},
                      {"sha512 sha-512", EVP_sha512},
                      {"md5", EVP_md5}};
    for (size_t index = 0; index < COUNT_OF(algorithms); index++) {
        if (list_has_word(algorithms[index].names, name)) {
            return algorithms[index].get();
        }
    }
    return NULL;
}

void digest_flow_free(struct digest_flow *part)
{
    flow_free(&part->flow);
    buffer_free(&part->declared);
    if (part->digest) {
        EVP_MD_CTX_free(part->digest);
    }
    *part = (struct digest_flow){0};
}

struct flow *digest_flow_begin(struct digest_flow *part, struct flow *input, struct span declared)
{
    const EVP_MD *algorithm = algorithm_of(declared);
    if (!algorithm) {
        return input;
    }
    *part = (struct digest_flow){
        .flow.produce = produce_digested, .input = input, .digest = must_have(EVP_MD_CTX_new())};
    if (!EVP_DigestInit_ex(part->digest, algorithm, NULL)) {
        digest_flow_free(part);
        return input;
    }
    buffer_append(&part->declared, declared);
    return &part->flow;
}

/* RFC 4648, 6, without the padding. */
static void add_base32(struct buffer *text, struct span bytes)
{
    static const char digits[] = "abcdefghijklmnopqrstuvwxyz234567";
    for (size_t bit = 0; bit < 8 * bytes.size; bit += 5) {
        unsigned pair =
            (unsigned)bytes.data[bit / 8] << 8 | (bit / 8 + 1 < bytes.size ? bytes.data[bit / 8 + 1] : 0);
        buffer_add_byte(text, (uint8_t)digits[pair >> (11 - bit % 8) & 0x1F]);
    }
}

static struct span without_padding(struct span text)
{
    return span_first(text, span_find(text, SPAN("=")));
}

/* The standard leaves the encoding open. */
bool digest_flow_agrees(struct digest_flow *part)
{
    static void (*const encoders[])(struct buffer *, struct span) = {add_base32, escape_as_hex,
                                                                     escape_as_base64};
    if (!part->digest) {
        return false;
    }
    flow_drain(&part->flow);
    uint8_t value[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    EVP_DigestFinal_ex(part->digest, value, &size);
    struct span declared = buffer_span(&part->declared);
    declared = without_padding(span_from(declared, span_find(declared, SPAN(":")) + 1));
    struct buffer text = {0};
    bool agrees = false;
    for (size_t index = 0; index < COUNT_OF(encoders) && !agrees; index++) {
        text.size = 0;
        encoders[index](&text, span_of(value, size));
        agrees = span_equals_any_case(without_padding(buffer_span(&text)), declared);
    }
    buffer_free(&text);
    return agrees;
}
