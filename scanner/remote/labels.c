#include "scanner/remote/labels.h"

#include "io/base/escape.h"
#include "scanner/remote/presigned.h"

#include <openssl/sha.h>
#include <stdlib.h>
#include <xxhash.h>

#define FINGERPRINT_SIZE 8

/* Hashes of a label, and of what it leaves out. */
struct note {
    uint64_t label;
    uint64_t identity;
};

/* No name holds a slash or a NUL, so they stay encoded. */
static void add_plain_label(struct buffer *label, const struct labels *labels, const struct address *address)
{
    address_add_server(label, address);
    buffer_add_byte(label, '/');
    if (address->scheme != SCHEME_S3 && labels->is_decoded) {
        percent_decode(label, address->path, SPAN("/\0"));
        return;
    }
    for (size_t index = 0; index < address->path.size; index++) {
        const uint8_t *byte = address->path.data + index;
        buffer_append(label, *byte ? span_of(byte, 1) : SPAN("%00"));
    }
}

/* A signature is no part of it, as the next scan will have another. */
static void add_identity(struct buffer *identity, const struct address *address)
{
    buffer_add_byte(identity, '/');
    buffer_append(identity, address->path);
    buffer_add_byte(identity, '?');
    size_t size = identity->size;
    presigned_add_without(identity, address->query, presigned_signature(address->query));
    identity->size -= identity->size == size;
}

static void narrow_folder(struct labels *labels, struct span label)
{
    struct buffer *folder = &labels->folder;
    if (labels->count++ == 0) {
        buffer_append(folder, path_directory(label));
    }
    while (!span_starts_with(label, buffer_span(folder))) {
        folder->size = path_directory(span_first(buffer_span(folder), folder->size - 1)).size;
    }
    if (folder->size == span_find(label, SPAN("//")) + 2) {
        folder->size = 0;
    }
}

void labels_note(struct labels *labels, const struct address *address)
{
    struct buffer text = {0};
    add_plain_label(&text, labels, address);
    narrow_folder(labels, buffer_span(&text));
    struct note note = {.label = XXH3_64bits(text.data, text.size)};
    text.size = 0;
    add_identity(&text, address);
    note.identity = XXH3_64bits(text.data, text.size);
    buffer_append(&labels->notes, span_of(&note, sizeof note));
    buffer_free(&text);
}

static int by_label(const void *left_item, const void *right_item)
{
    const struct note *left = left_item;
    const struct note *right = right_item;
    return (left->label > right->label) - (left->label < right->label);
}

void labels_settle(struct labels *labels)
{
    struct note *notes = (struct note *)labels->notes.data;
    struct buffer shared = {0};
    if (labels->count) {
        qsort(notes, labels->count, sizeof *notes, by_label);
    }
    for (size_t index = 1; index < labels->count; index++) {
        if (notes[index].label == notes[index - 1].label &&
            notes[index].identity != notes[index - 1].identity) {
            buffer_append(&shared, span_of(&notes[index], sizeof *notes));
        }
    }
    buffer_free(&labels->notes);
    labels->notes = shared;
}

void labels_free(struct labels *labels)
{
    buffer_free(&labels->folder);
    buffer_free(&labels->notes);
}

static bool is_shared(const struct labels *labels, struct span label)
{
    struct note wanted = {.label = XXH3_64bits(label.data, label.size)};
    return labels->notes.size &&
           bsearch(&wanted, labels->notes.data, labels->notes.size / sizeof wanted, sizeof wanted, by_label);
}

/* It goes before the extension, which has a say in the verdict. */
static void insert_fingerprint(struct buffer *label, struct span name, const struct address *address)
{
    struct buffer text = {0};
    uint8_t digest[SHA256_DIGEST_LENGTH];
    add_identity(&text, address);
    SHA256(text.data, text.size, digest);
    const uint8_t *dot = memrchr(name.data, '.', name.size);
    struct span extension = dot ? span_from(name, (size_t)(dot - name.data)) : SPAN("");
    text.size = 0;
    buffer_add_byte(&text, '?');
    escape_as_hex(&text, span_of(digest, FINGERPRINT_SIZE));
    buffer_append(&text, extension);
    label->size -= extension.size;
    buffer_append(label, buffer_span(&text));
    buffer_free(&text);
}

void labels_add(struct buffer *label, const struct labels *labels, const struct address *address)
{
    size_t start = label->size;
    add_plain_label(label, labels, address);
    struct span plain = span_from(buffer_span(label), start);
    struct span name = span_from(plain, path_directory(plain).size);
    bool has_nul = span_find(address->path, SPAN("\0")) < address->path.size;
    if (has_nul || (name.size == 0 && labels->is_decoded) || is_shared(labels, plain)) {
        insert_fingerprint(label, name, address);
    }
}

void labels_add_folder(struct buffer *label, const struct labels *labels, const struct address *address)
{
    add_plain_label(label, labels, address);
    buffer_add_string(label, label->data[label->size - 1] == '/' ? "" : "/");
}
