/* Manifests in JSON: an OCFL inventory (1.0 and 1.1), and the lines of `assay export --format jsonl`. */
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

#include <jansson.h>

#define OCFL_INVENTORY "inventory.json"
#define LARGEST_INVENTORY (1024 * MIB)
#define LARGEST_EXACT_NUMBER 0x1p53

/* A record's properties may hold NULs, and integers that need all 64 bits. */
#define PARSING (JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL)

/* "{" alone, or with a key: a file's name may start with a brace too. */
bool json_manifest_recognise(struct span line)
{
    line = field_trim(line);
    struct span rest = field_trim(span_from(line, 1));
    return span_starts_with(line, SPAN("{")) && (rest.size == 0 || rest.data[0] == '"');
}

/* Empty for what is no string. */
static struct span text_of(const json_t *value)
{
    return json_is_string(value) ? span_of(json_string_value(value), json_string_length(value)) : SPAN("");
}

static struct span member_text(const json_t *object, const char *key)
{
    return text_of(json_object_get(object, key));
}

static void take_record(struct manifest *manifest, json_t *record, uint64_t line, struct buffer *path)
{
    struct span encoded = member_text(record, "path_base64");
    struct listing listing = {
        .path = encoded.size ? field_base64(path, encoded) : member_text(record, "path"), .line = line};
    struct span type = member_text(record, "type");
    if (member_text(record, "container").size) {
        manifest_pass_over(manifest, line, "a container's member", listing.path);
        return;
    }
    if (type.size && !span_equals(type, SPAN("file"))) {
        manifest_pass_over(manifest, line, "what is no regular file", listing.path);
        return;
    }
    const json_t *size = json_object_get(record, "size");
    double bytes = json_number_value(size);
    listing.has_size = json_is_number(size) && bytes >= 0 && bytes < LARGEST_EXACT_NUMBER;
    listing.size = listing.has_size ? (uint64_t)bytes : 0;
    const char *algorithm = NULL;
    json_t *digest = NULL;
    json_t *digests = json_object_get(record, "digests");
    json_object_foreach(digests, algorithm, digest)
    {
        listing_take_labelled_digest(manifest, &listing, span_of_string(algorithm), text_of(digest));
    }
    manifest_add(manifest, &listing);
}

static void read_records(struct manifest *manifest, struct lines *lines)
{
    struct buffer path = {0};
    for (struct span line; lines_next(lines, &line);) {
        json_error_t error;
        json_t *record = json_loadb((const char *)line.data, line.size, PARSING, &error);
        if (record) {
            take_record(manifest, record, lines->number, &path);
        } else if (field_trim(line).size) {
            MANIFEST_BAD_LINE(manifest, lines->number, "it is not JSON: %s", error.text);
        }
        json_decref(record);
    }
    buffer_free(&path);
}

/* A block maps each digest to the paths that have it. */
static void take_block(struct manifest *manifest, json_t *block, struct span algorithm)
{
    const char *digest = NULL;
    json_t *paths = NULL;
    json_object_foreach(block, digest, paths)
    {
        if (json_array_size(paths) == 0) {
            MANIFEST_BAD_LINE(manifest, 0, "the digest %.128s has no list of paths", digest);
        }
        for (size_t index = 0; index < json_array_size(paths); index++) {
            struct listing listing = {.path = text_of(json_array_get(paths, index))};
            listing_take_labelled_digest(manifest, &listing, algorithm, span_of_string(digest));
            manifest_add(manifest, &listing);
        }
    }
}

static void take_fixity(struct manifest *manifest, json_t *fixity)
{
    const char *algorithm = NULL;
    json_t *block = NULL;
    json_object_foreach(fixity, algorithm, block)
    {
        enum digest_kind kind = DIGEST_MD5;
        if (digest_from_label(span_of_string(algorithm), &kind)) {
            take_block(manifest, block, span_of_string(algorithm));
        } else {
            manifest_report(manifest, (struct result){RESULT_UNVERIFIED, .is_warning = true},
                            "%.40s digests cannot be computed, and were not compared", algorithm);
        }
    }
}

/* Each copy of the inventory has its digest beside it. `folder` is empty, or a version's name. */
static void add_inventory_sidecar(struct manifest *manifest, const char *folder, struct span algorithm)
{
    struct buffer path = {0};
    buffer_printf(&path, "./%s/" OCFL_INVENTORY ".%.*s", folder, QUOTED(algorithm));
    manifest_add_own_file(manifest, buffer_span(&path),
                          (struct own_file){.is_to_be_read = true, .is_optional = true});
    buffer_free(&path);
}

static void take_versions(struct manifest *manifest, json_t *inventory, struct span algorithm)
{
    const char *name = NULL;
    json_t *version = NULL;
    json_t *versions = json_object_get(inventory, "versions");
    json_object_foreach(versions, name, version)
    {
        add_inventory_sidecar(manifest, name, algorithm);
        const char *digest = NULL;
        json_t *paths = NULL;
        json_t *state = json_object_get(version, "state");
        json_object_foreach(state, digest, paths)
        {
            if (!json_object_get(json_object_get(inventory, "manifest"), digest)) {
                MANIFEST_BAD_LINE(manifest, 0, "version %.40s holds '%.*s', whose content the manifest lacks",
                                  name, QUOTED(text_of(json_array_get(paths, 0))));
            }
        }
    }
}

static void take_inventory(struct manifest *manifest, json_t *inventory)
{
    struct span algorithm = member_text(inventory, "digestAlgorithm");
    json_t *block = json_object_get(inventory, "manifest");
    if (algorithm.size == 0 || !json_is_object(block)) {
        manifest_fail(manifest,
                      "it is JSON, but no OCFL inventory, which has a digestAlgorithm and a manifest");
        return;
    }
    take_block(manifest, block, algorithm);
    take_fixity(manifest, json_object_get(inventory, "fixity"));
    add_inventory_sidecar(manifest, "", algorithm);
    take_versions(manifest, inventory, algorithm);
    manifest_add_own_file(manifest, SPAN("0=ocfl_object_1.0"), (struct own_file){0});
    manifest_add_own_file(manifest, SPAN("0=ocfl_object_1.1"), (struct own_file){0});
    if (manifest_current_style(manifest)->base.size == 0) {
        string_list_add(&manifest->ignored, SPAN("logs/*"));
        string_list_add(&manifest->ignored, SPAN("extensions/*"));
    }
}

static void read_inventory(struct manifest *manifest, struct lines *lines)
{
    struct buffer text = {0};
    for (struct span block; text.size <= LARGEST_INVENTORY && (block = lines_next_block(lines)).size;) {
        buffer_append(&text, block);
    }
    json_error_t error;
    json_t *inventory = NULL;
    if (text.size > LARGEST_INVENTORY) {
        manifest_fail(manifest, "it is past the limit of 1 GiB for JSON");
    } else if ((inventory = json_loadb(buffer_string(&text), text.size, PARSING, &error))) {
        take_inventory(manifest, inventory);
    } else {
        manifest_fail(manifest, "line %d is not JSON: %s", error.line, error.text);
    }
    json_decref(inventory);
    buffer_free(&text);
}

static bool starts_with_record(const struct lines *lines)
{
    struct span ahead = lines_ahead(lines);
    ahead = span_from(ahead, span_find(ahead, SPAN("{")));
    struct span line = lines_split(lines, &ahead);
    json_t *first = json_loadb((const char *)line.data, line.size, PARSING, NULL);
    /* A record may be longer than what lies ahead. */
    bool is_record = json_object_get(first, "path") || span_starts_with(line, SPAN("{\"path\":"));
    json_decref(first);
    return is_record;
}

void json_manifest_read(struct manifest *manifest, struct lines *lines)
{
    manifest->promises_digests = true;
    manifest_current_style(manifest)->is_exact = true;
    if (starts_with_record(lines)) {
        read_records(manifest, lines);
    } else {
        read_inventory(manifest, lines);
    }
}
