/* Media hash lists, as film productions use them: MHL 1, and ASC MHL 2. */
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"
#include "report/compare/manifest/xml_manifest.h"

#include <stdlib.h>

/* Its "xxh3" has 64 bits, and ours 128. */
#define KNOWN_DIGESTS "md5 sha1 sha256 sha512 xxh128"
#define OTHER_DIGESTS "xxhash xxhash64 xxhash64be xxh32 xxh64 xxh3 c4"

struct mhl_reading {
    struct manifest *manifest;
    unsigned hash_depth; /* 0 outside a <hash>; the rest are of the open one */
    bool is_in_reference;
    bool has_failed; /* the digest at hand records a check that the file did not pass */
    struct listing listing;
    struct buffer path;
    struct buffer size;
    struct buffer other_digest; /* the name of one that we cannot compute */
};

static void start_element(void *self, const struct manifest_element *element)
{
    struct mhl_reading *mhl = self;
    mhl->has_failed = span_equals(attribute_of_element(element, "action"), SPAN("failed"));
    if (!mhl->hash_depth && element_is_one_of(element, "hash")) {
        mhl->hash_depth = element->depth;
        mhl->listing = (struct listing){.line = element->line};
        mhl->path.size = 0;
        mhl->size.size = 0;
        mhl->other_digest.size = 0;
    } else if (mhl->hash_depth && element->depth == mhl->hash_depth + 1 &&
               element_is_one_of(element, "path")) {
        field_keep(&mhl->size, attribute_of_element(element, "size"));
    } else if (element_is_one_of(element, "hashlistreference")) {
        mhl->is_in_reference = true;
    }
}

static void end_part(struct mhl_reading *mhl, const struct manifest_element *element, struct span text)
{
    if (element_is_one_of(element, "file path")) {
        mhl->path.size = 0;
        buffer_append(&mhl->path, text);
        mhl->listing.path = buffer_span(&mhl->path);
    } else if (element_is_one_of(element, "size")) {
        field_keep(&mhl->size, element_trim(text));
    } else if (mhl->has_failed) {
        mhl->listing.is_faulty = true;
        manifest_report(mhl->manifest,
                        (struct result){RESULT_UNVERIFIED, .path = mhl->listing.path, .line = element->line},
                        "the list records that the file failed its check");
    } else if (element_is_one_of(element, KNOWN_DIGESTS)) {
        listing_take_labelled_digest(mhl->manifest, &mhl->listing, span_of_string(element->name),
                                     element_trim(text));
    } else if (element_is_one_of(element, OTHER_DIGESTS)) {
        field_keep(&mhl->other_digest, span_of_string(element->name));
    }
}

static void end_hash(struct mhl_reading *mhl)
{
    struct listing *listing = &mhl->listing;
    listing->path = buffer_span(&mhl->path);
    if (mhl->size.size) {
        listing_take_size(mhl->manifest, listing, buffer_span(&mhl->size));
    }
    if (mhl->other_digest.size && !listing->digests.present) {
        listing->is_faulty = true;
        manifest_report(mhl->manifest,
                        (struct result){RESULT_UNVERIFIED, .path = listing->path, .line = listing->line},
                        "%s digests cannot be computed", buffer_string(&mhl->other_digest));
    }
    manifest_add(mhl->manifest, listing);
    mhl->hash_depth = 0;
}

static void end_element(void *self, const struct manifest_element *element, struct span text)
{
    struct mhl_reading *mhl = self;
    struct manifest *manifest = mhl->manifest;
    if (element->depth == mhl->hash_depth) {
        end_hash(mhl);
    } else if (mhl->hash_depth && element->depth == mhl->hash_depth + 1) {
        end_part(mhl, element, text);
    } else if (element_is_one_of(element, "hashlistreference")) {
        mhl->is_in_reference = false;
    } else if (mhl->is_in_reference && element_is_one_of(element, "path")) {
        if (!manifest_add_own_file(manifest, text, (struct own_file){.is_to_be_read = true})) {
            MANIFEST_BAD_LINE(manifest, element->line, "the list '%.*s' lies outside the root", QUOTED(text));
        }
    } else if (element_is_one_of(element, "pattern") && text.size &&
               manifest_current_style(manifest)->base.size == 0) {
        string_list_add(&manifest->ignored, text);
        manifest_pass_over(manifest, element->line, "the files that it ignores", text);
    }
}

static void finish(void *self)
{
    struct mhl_reading *mhl = self;
    buffer_free(&mhl->path);
    buffer_free(&mhl->size);
    buffer_free(&mhl->other_digest);
    free(mhl);
}

struct element_reader mhl_reader(struct manifest *manifest)
{
    struct mhl_reading *mhl = must_allocate(sizeof *mhl);
    mhl->manifest = manifest;
    manifest->promises_digests = true;
    return (struct element_reader){mhl, start_element, end_element, finish};
}
