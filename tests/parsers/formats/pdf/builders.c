#include "tests/parsers/formats/pdf/builders.h"

#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/md5.h>
#include <openssl/rc4.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#define OBJECT_COUNT 100
#define CONTAINER 98
#define XREF_STREAM 99
#define CONTENT_OBJECT "4 0 obj <</Length @>> stream\n" PDF_PLAIN_CONTENT "\nendstream endobj\n"

struct bytes *pdf_edited(const struct bytes *file, const char *old, const char *replacement)
{
    return bytes_replaced(file, span_of_string(old), span_of_string(replacement));
}

struct bytes *pdf_body(void)
{
    return bytes_of(SPAN("%PDF-1.7\n"
                         "1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj\n"
                         "2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj\n"
                         "3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R"
                         "/Resources<</Font<</F1 5 0 R>>>>>> endobj\n" CONTENT_OBJECT
                         "5 0 obj <</Type/Font/Subtype/Type1/BaseFont/Helvetica>> endobj\n"));
}

struct bytes *pdf_body_with(const char *old, const char *replacement, const char *more)
{
    struct bytes *body = old ? pdf_edited(pdf_body(), old, replacement) : pdf_body();
    if (more) {
        buffer_printf(&body->buffer, "%s\n", more);
    }
    return body;
}

void pdf_put_stream(struct bytes *body, unsigned number, const char *entries, struct span data)
{
    buffer_printf(&body->buffer, "%u 0 obj <<%s/Length %zu>> stream\n", number, entries, data.size);
    put_span(body, data);
    put_string(body, "\nendstream endobj\n");
}

static struct bytes *with_lengths(const struct bytes *body)
{
    struct bytes *file = bytes_of(bytes_span(body));
    for (size_t at; (at = span_find(bytes_span(file), SPAN("/Length @"))) < bytes_size(file);) {
        struct span rest = span_from(bytes_span(file), at);
        char length[32];
        snprintf(length, sizeof length, "/Length %zu",
                 span_find(rest, SPAN("\nendstream")) - span_find(rest, SPAN("stream")) - strlen("stream\n"));
        file = pdf_edited(file, "/Length @", length);
    }
    return file;
}

/* Or 0. */
static size_t offset_of_object(const struct bytes *file, unsigned number)
{
    char header[32];
    snprintf(header, sizeof header, "\n%u 0 obj", number);
    size_t at = span_find(bytes_span(file), span_of_string(header));
    return at < bytes_size(file) ? at + 1 : 0;
}

static unsigned size_of_table(const struct bytes *file)
{
    unsigned size = OBJECT_COUNT;
    while (size > 1 && !offset_of_object(file, size - 1)) {
        size--;
    }
    return size;
}

struct bytes *pdf_with_table(const struct bytes *body, const char *entries)
{
    struct bytes *file = with_lengths(body);
    size_t start = bytes_size(file);
    unsigned size = size_of_table(file);
    buffer_printf(&file->buffer, "xref\n0 %u\n", size);
    for (unsigned number = 0; number < size; number++) {
        size_t offset = offset_of_object(file, number);
        buffer_printf(&file->buffer, "%010zu %05u %c \n", offset, offset ? 0 : 65535, offset ? 'n' : 'f');
    }
    buffer_printf(&file->buffer, "trailer <</Size %u/Root 1 0 R%s>>\nstartxref\n%zu\n%%%%EOF", size, entries,
                  start);
    return file;
}

static struct bytes *with_packed_objects(const struct bytes *body, const char *entries)
{
    struct bytes *file = with_lengths(body);
    struct bytes *list = bytes_new();
    struct bytes *members = bytes_new();
    bool is_packed[OBJECT_COUNT] = {false};
    unsigned count = 0;
    for (unsigned number = 1; number < CONTAINER; number++) {
        size_t offset = offset_of_object(file, number);
        struct span text = span_from(bytes_span(file), offset);
        text = span_first(text, span_find(text, SPAN("endobj\n")) + strlen("endobj\n"));
        if (offset && span_find(text, SPAN("stream")) == text.size) {
            buffer_printf(&list->buffer, "%u %zu ", number, bytes_size(members));
            put_span(members, span_from(span_first(text, text.size - strlen("endobj\n")),
                                        span_find(text, SPAN("obj")) + 4));
            file = bytes_replaced(file, text, SPAN(""));
            is_packed[number] = true;
            count++;
        }
    }
    char dictionary[256];
    snprintf(dictionary, sizeof dictionary, "/Type/ObjStm/N %u/First %zu", count, bytes_size(list));
    put_bytes(list, members);
    pdf_put_stream(file, CONTAINER, dictionary, bytes_span(list));

    struct bytes *rows = bytes_new();
    for (unsigned number = 0, index = 0; number < OBJECT_COUNT; number++) {
        size_t offset = number == XREF_STREAM ? bytes_size(file) : offset_of_object(file, number);
        put_u8(rows, 0); /* the PNG filter type */
        put_u8(rows, is_packed[number] ? 2 : offset != 0);
        put_u32(rows, is_packed[number] ? CONTAINER : offset);
        put_u8(rows, is_packed[number] ? index++ : 0);
    }
    snprintf(
        dictionary, sizeof dictionary,
        "/Type/XRef/Size 100/W[1 4 1]/Root 1 0 R/Filter/FlateDecode/DecodeParms<</Predictor 12/Columns 6>>%s",
        entries);
    pdf_put_stream(file, XREF_STREAM, dictionary, bytes_span(pdf_deflated(bytes_span(rows))));
    return file;
}

struct bytes *pdf_with_object_stream(const struct bytes *body, const char *entries)
{
    struct bytes *file = with_packed_objects(body, entries);
    buffer_printf(&file->buffer, "startxref\n%zu\n%%%%EOF", offset_of_object(file, XREF_STREAM));
    return file;
}

struct bytes *pdf_hybrid(const struct bytes *body)
{
    struct bytes *file = with_packed_objects(body, "");
    char entries[32];
    snprintf(entries, sizeof entries, "/XRefStm %zu", offset_of_object(file, XREF_STREAM));
    return pdf_with_table(file, entries);
}

struct bytes *pdf_updated(const struct bytes *file, unsigned number, const char *value)
{
    struct bytes *updated = bytes_of(bytes_span(file));
    const char *text = buffer_string(&updated->buffer);
    size_t line = bytes_size(file) - strlen("\n%%EOF");
    while (text[line - 1] != '\n') {
        line--;
    }
    unsigned long previous = strtoul(text + line, NULL, 10);
    if (value) {
        buffer_printf(&updated->buffer, "\n%u 0 obj %s endobj", number, value);
    }
    size_t start = bytes_size(updated) + 1;
    buffer_printf(
        &updated->buffer,
        "\nxref\n%u 1\n%010zu 00000 %c \ntrailer <</Size 100/Root 1 0 R/Prev %lu>>\nstartxref\n%zu\n%%%%EOF",
        number, value ? bytes_size(file) + 1 : 0, value ? 'n' : 'f', previous, start);
    return updated;
}

struct bytes *pdf_plain(void)
{
    return pdf_with_table(pdf_body(), "");
}

struct bytes *pdf_with_content(const char *entries, struct span data)
{
    struct bytes *body = pdf_body_with(CONTENT_OBJECT, "", NULL);
    pdf_put_stream(body, 4, entries, data);
    return pdf_with_table(body, "");
}

struct bytes *pdf_with_image(const char *entries, struct span data)
{
    struct bytes *body = pdf_body_with("/Font<<", "/XObject<</I 6 0 R>>/Font<<", NULL);
    char dictionary[256];
    snprintf(dictionary, sizeof dictionary, "/Subtype/Image%s", entries);
    pdf_put_stream(body, 6, dictionary, data);
    return pdf_with_table(body, "");
}

struct bytes *pdf_deflated(struct span data)
{
    uLongf size = compressBound(data.size);
    struct bytes *packed = bytes_new();
    compress(buffer_extend(&packed->buffer, size), &size, data.data, data.size);
    packed->buffer.size = size;
    return packed;
}

static struct span rc4(struct span key, struct span data)
{
    struct bytes *result = bytes_of(data);
    RC4_KEY state;
    RC4_set_key(&state, (int)key.size, key.data);
    RC4(&state, data.size, data.data, result->buffer.data);
    return bytes_span(result);
}

static struct span md5(const struct bytes *data, size_t kept)
{
    uint8_t digest[MD5_DIGEST_LENGTH];
    MD5(bytes_span(data).data, bytes_size(data), digest);
    return bytes_span(bytes_of(span_of(digest, kept)));
}

static struct span encrypted_for(struct span key, unsigned number, struct span data)
{
    struct bytes *seed = bytes_of(key);
    seed->little_endian = true;
    put_unsigned(seed, number, 5);
    return rc4(md5(seed, key.size + 5), data);
}

static void put_hex(struct bytes *body, const char *before, struct span data, const char *after)
{
    buffer_printf(&body->buffer, "%s<", before);
    for (size_t index = 0; index < data.size; index++) {
        buffer_printf(&body->buffer, "%02X", data.data[index]);
    }
    buffer_printf(&body->buffer, ">%s", after);
}

struct bytes *pdf_encrypted(void)
{
    struct span padding = SPAN("\x28\xBF\x4E\x5E\x4E\x75\x8A\x41\x64\x00\x4E\x56\xFF\xFA\x01\x08"
                               "\x2E\x2E\x00\xB6\xD0\x68\x3E\x80\x2F\x0C\xA9\xFE\x64\x53\x69\x7A");
    struct span owner = SPAN("an owner's entry of 32 bytes....");
    struct bytes *seed = bytes_of(padding);
    put_span(seed, owner);
    put_span(seed, SPAN("\xC4\xFF\xFF\xFF"));
    put_string(seed, "id");
    struct span key = md5(seed, 5);

    struct bytes *body = pdf_body_with(CONTENT_OBJECT, "", NULL);
    pdf_put_stream(body, 4, "", encrypted_for(key, 4, SPAN(PDF_PLAIN_CONTENT)));
    put_hex(body, "6 0 obj <</Title", encrypted_for(key, 6, SPAN("Secret")), ">> endobj\n");
    put_hex(body, "7 0 obj <</Filter/Standard/V 1/R 2/P -60/O", owner, "");
    put_hex(body, "/U", rc4(key, padding), ">> endobj\n");
    return pdf_with_table(body, "/Info 6 0 R/Encrypt 7 0 R/ID[(id)(id)]");
}

struct bytes *pdf_with_aes_title(const char *title)
{
    uint8_t user[SHA256_DIGEST_LENGTH + 16] = {0}; /* the hash of a salt of zeros, and two such salts */
    SHA256(user + SHA256_DIGEST_LENGTH, 8, user);
    struct bytes *body = pdf_body();
    buffer_printf(&body->buffer, "6 0 obj <</Title(%s)>> endobj\n", title);
    put_string(body, "7 0 obj <</Filter/Standard/V 5/R 5/P -4/CF<</A<</CFM/AESV3>>>>/StrF/A/O()/OE()");
    put_hex(body, "/U", span_of(user, sizeof user), "");
    put_hex(body, "/UE", span_of(user, SHA256_DIGEST_LENGTH), ">> endobj\n");
    return pdf_with_table(body, "/Info 6 0 R/Encrypt 7 0 R/ID[(id)(id)]");
}
