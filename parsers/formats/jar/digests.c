/* The digests of a signed JAR. The signature blocks, which tell who signed, are not checked. */
#include "io/base/escape.h"
#include "io/base/unicode.h"
#include "io/digest/kinds.h"
#include "parsers/formats/jar/manifest.h"
#include "parsers/shared/markup/prolog.h"

#include <openssl/evp.h>

#define SIGNATURE_FILE_LIMIT 64

/* A section's first digest of a kind that we know. */
struct stated_digest {
    const EVP_MD *algorithm; /* NULL if it has none */
    struct jar_header header;
};

static const EVP_MD *algorithm_named(struct span name)
{
    enum digest_kind kind = DIGEST_COUNT;
    if (span_equals_any_case(name, SPAN("SHA"))) {
        return EVP_sha1();
    }
    if (!digest_from_name(name, &kind) || kind == DIGEST_XXH3 || kind == DIGEST_CRC32) {
        return NULL;
    }
    return EVP_get_digestbyname(digest_name(kind));
}

static bool find_digest(struct span section, struct span suffix, struct stated_digest *digest)
{
    digest->algorithm = NULL;
    while (!digest->algorithm && jar_next_header(&section, &digest->header)) {
        struct span name = digest->header.name;
        if (span_ends_in(name, suffix)) {
            digest->algorithm = algorithm_named(span_first(name, name.size - suffix.size));
        }
    }
    return digest->algorithm != NULL;
}

/* Reads the flow to its end. A digest that the library refuses to compute contradicts nothing. */
static bool contradicts(const struct stated_digest *digest, struct flow *flow)
{
    EVP_MD_CTX *state = must_have(EVP_MD_CTX_new());
    bool is_computed = EVP_DigestInit_ex(state, digest->algorithm, NULL);
    for (struct span bytes; (bytes = flow_next(flow, UINT64_MAX)).size;) {
        is_computed = is_computed && EVP_DigestUpdate(state, bytes.data, bytes.size);
    }
    uint8_t value[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    is_computed = is_computed && EVP_DigestFinal_ex(state, value, &size);
    EVP_MD_CTX_free(state);
    struct buffer text = {0};
    escape_as_base64(&text, span_of(value, size));
    bool differs = !span_equals(buffer_span(&text), markup_trimmed(digest->header.value));
    buffer_free(&text);
    return is_computed && differs && !flow->flaw.rule;
}

static bool contradicts_text(const struct stated_digest *digest, struct span text)
{
    struct source storage;
    struct range_flow range = flow_of_range(reader_in_memory(&storage, text));
    bool differs = contradicts(digest, &range.flow);
    flow_free(&range.flow);
    return differs;
}

/* The entry that a section is about, if it is there; `name` is its first header. */
static struct package_part *subject_of(struct package *package, struct span section, struct jar_header *name)
{
    if (!jar_next_header(&section, name)) {
        return NULL;
    }
    struct package_part *part = package_find(package, name->value);
    return part && span_equals(part->entry->name, name->value) ? part : NULL;
}

static void check_entry(struct package *package, struct package_part *part,
                        const struct stated_digest *digest)
{
    struct zip_content content;
    bool differs = contradicts(digest, zip_content_open(&content, &package->zip, part->entry));
    zip_content_close(&content);
    part->is_settled = true;
    if (differs) {
        finding(package->context, &jar_rules[JAR_DIGEST_MISMATCH], part->entry->offset,
                "%.*s does not have the manifest's %.*s", QUOTED(part->entry->name),
                QUOTED(digest->header.name));
    }
}

/* If the whole manifest has another digest, sections may have been added, and each signed one decides. */
static void check_signature_file(struct package *package, struct package_part *part, struct span manifest,
                                 const struct span *sections)
{
    struct span text = package_load(package, part);
    if (!text.data || !jar_check_syntax(package->context, part, text)) {
        return;
    }
    struct stated_digest digest;
    struct span section = jar_next_section(&text);
    if (find_digest(section, SPAN("-Digest-Manifest"), &digest) && !contradicts_text(&digest, manifest)) {
        return;
    }
    uint64_t budget = manifest.size; /* a file that names a section again and again is read no further */
    bool differs = find_digest(section, SPAN("-Digest-Manifest-Main-Attributes"), &digest) &&
                   contradicts_text(&digest, jar_next_section(&manifest));
    while (!differs && (section = jar_next_section(&text)).size) {
        struct jar_header name;
        const struct package_part *subject = subject_of(package, section, &name);
        struct span signed_text = subject ? sections[subject - package->parts] : SPAN("");
        if (signed_text.size && signed_text.size <= budget &&
            find_digest(section, SPAN("-Digest"), &digest)) {
            budget -= signed_text.size;
            differs = contradicts_text(&digest, signed_text);
        }
    }
    if (differs) {
        finding(package->context, &jar_rules[JAR_DIGEST_MISMATCH], part->entry->offset,
                "the manifest does not have the digests that %.*s gives", QUOTED(part->entry->name));
    }
}

void jar_check_digests(struct package *package, struct package_part *manifest, struct span text)
{
    struct span *sections = arena_allocate(package->context, package->count, sizeof *sections);
    if (!sections || !package_may_decode(package)) {
        return;
    }
    struct span rest = text;
    jar_next_section(&rest);
    for (struct span section;
         (section = jar_next_section(&rest)).size && !context_stopped(package->context);) {
        struct stated_digest digest;
        struct jar_header name;
        if (!find_digest(section, SPAN("-Digest"), &digest)) {
            continue;
        }
        struct package_part *part = subject_of(package, section, &name);
        if (!part) {
            package_report_missing(package, manifest, name.value, false);
        } else if (!part->is_settled && part->entry->type != FILE_TYPE_DIRECTORY) {
            sections[part - package->parts] = section;
            check_entry(package, part, &digest);
        }
    }
    size_t signature_files = 0;
    for (size_t index = 0; index < package->count; index++) {
        if (!jar_is_signature_file(package->parts[index].entry->name)) {
            continue;
        }
        if (++signature_files > SIGNATURE_FILE_LIMIT) {
            limit_exceeded(package->context, NO_OFFSET, "there are more than %d signature files",
                           SIGNATURE_FILE_LIMIT);
        }
        check_signature_file(package, &package->parts[index], text, sections);
    }
}
