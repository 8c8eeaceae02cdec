/* Finds a bag's tag files, and reads them. */
#include "report/compare/manifest/bag.h"

#include "report/compare/manifest/fields.h"

#define PAYLOAD_PREFIX "manifest-"
#define SUFFIX ".txt"

/* Of a manifest's name; empty if it is not one with that prefix. */
static struct span algorithm_of(const char *name, struct span prefix)
{
    struct span rest = span_from(span_of_string(name), prefix.size);
    struct span algorithm = span_first(rest, rest.size - min_u64(rest.size, strlen(SUFFIX)));
    return span_starts_with(span_of_string(name), prefix) &&
                   span_equals(span_from(rest, algorithm.size), SPAN(SUFFIX))
               ? algorithm
               : SPAN("");
}

bool bag_has_tag_name(const char *name)
{
    return strcmp(name, BAG_DECLARATION) == 0 || strcmp(name, BAG_METADATA_FILE) == 0 ||
           strcmp(name, BAG_FETCH_FILE) == 0 || algorithm_of(name, SPAN(PAYLOAD_PREFIX)).size ||
           algorithm_of(name, SPAN(BAG_TAG_PREFIX)).size;
}

static bool has_name(const struct bag_folder *folder, const char *name)
{
    for (size_t index = 0; index < folder->names.count; index++) {
        if (strcmp(folder->names.items[index], name) == 0) {
            return true;
        }
    }
    return false;
}

static void report_file(struct bag *bag, enum result_kind kind, const char *name, const char *message)
{
    results_add(bag->manifest->results, (struct result){kind, .path = span_of_string(name)}, "%s", message);
}

/* Makes the file the manifest's last source. Returns false if it is absent, or after reporting it. */
static bool open_tag_file(struct bag *bag, const struct bag_folder *folder, const char *name,
                          struct lines *lines)
{
    if (!has_name(folder, name)) {
        return false;
    }
    FILE *stream = folder->open(folder->self, name);
    if (!stream) {
        report_file(bag, RESULT_UNREADABLE, name, "the tag file cannot be opened, or is not a regular file");
        return false;
    }
    manifest_begin_source(bag->manifest, name, SPAN(""));
    lines_open(lines, stream, bag->encoding[0] ? bag->encoding : NULL);
    if (lines->has_mark && !lines->encoding && strcmp(name, BAG_DECLARATION) != 0) {
        BAG_ERROR_UNLESS_DRAFT(bag, 1, "a tag file in UTF-8 must have no byte-order mark (RFC 8493, 2.3)");
    } else if (lines->encoding && list_has_word("utf-8 utf8", span_of_string(bag->encoding))) {
        BAG_ERROR(bag, 1, "the tag file is %s, not %s as declared (RFC 8493, 2.3)", lines->encoding,
                  bag->encoding);
    }
    return true;
}

static void close_tag_file(struct bag *bag, struct lines *lines)
{
    if (lines->error.size) {
        manifest_report(bag->manifest, (struct result){.kind = RESULT_UNREADABLE}, "%s",
                        buffer_string(&lines->error));
    }
    fclose(lines->stream);
    lines_close(lines);
}

static uint64_t last_source_bit(const struct bag *bag)
{
    return (uint64_t)1 << (bag->manifest->sources.count - 1);
}

/* Returns how many there are, and sets the bits of those that were read. One spelling of each algorithm is
 * read, which keeps the sources within the bits. */
static size_t read_manifests(struct bag *bag, const struct bag_folder *folder, struct span prefix,
                             uint64_t *sources)
{
    size_t count = 0;
    unsigned kinds = 0;
    for (size_t index = 0; index < folder->names.count; index++) {
        const char *name = folder->names.items[index];
        struct span algorithm = algorithm_of(name, prefix);
        enum digest_kind kind = DIGEST_MD5;
        struct lines lines;
        if (algorithm.size == 0) {
            continue;
        }
        count++;
        if (!digest_from_name(algorithm, &kind)) {
            report_file(bag, RESULT_UNVERIFIED, name,
                        "its digests cannot be computed, and were not compared");
        } else if (kinds & DIGEST_BIT(kind)) {
            report_file(bag, RESULT_UNVERIFIED, name,
                        "another manifest has this algorithm, so this was not read");
        } else if (open_tag_file(bag, folder, name, &lines)) {
            kinds |= DIGEST_BIT(kind);
            *sources |= last_source_bit(bag);
            bag_read_manifest(bag, &lines, kind);
            close_tag_file(bag, &lines);
        }
    }
    return count;
}

void bag_read(struct bag *bag, struct manifest *manifest, const struct bag_folder *folder)
{
    *bag = (struct bag){.manifest = manifest};
    struct lines lines;
    if (!has_name(folder, BAG_DECLARATION)) {
        report_file(bag, RESULT_BAG, BAG_DECLARATION, "the bag has no declaration (RFC 8493, 2.1.1)");
    } else if (open_tag_file(bag, folder, BAG_DECLARATION, &lines)) {
        bag_read_declaration(bag, &lines);
        close_tag_file(bag, &lines);
    }
    manifest->promises_digests = true;
    manifest->forbids_strays = true;
    manifest->forbids_duplicates = !bag->is_draft;
    if (!folder->has_payload_directory) {
        report_file(bag, RESULT_BAG, "data", "the bag has no payload directory (RFC 8493, 2.1.2)");
    }
    if (read_manifests(bag, folder, SPAN(PAYLOAD_PREFIX), &bag->payload_manifests) == 0) {
        report_file(bag, RESULT_BAG, "", "the bag has no payload manifest (RFC 8493, 2.1.3)");
    }
    read_manifests(bag, folder, SPAN(BAG_TAG_PREFIX), &bag->tag_manifests);
    if (open_tag_file(bag, folder, BAG_METADATA_FILE, &lines)) {
        bag_read_metadata(bag, &lines);
        close_tag_file(bag, &lines);
    }
    if (open_tag_file(bag, folder, BAG_FETCH_FILE, &lines)) {
        bag->fetch_file = last_source_bit(bag);
        bag_read_fetch_file(bag, &lines);
        close_tag_file(bag, &lines);
    }
}
