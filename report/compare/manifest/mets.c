/* The files of a METS 1 or 2 document: each <file> of its <fileSec>, and each <mdRef> that has a checksum.
 * The documents that its <mptr>s point to become further sources. */
#include "io/base/numbers.h"
#include "io/base/unicode.h"
#include "parsers/core/rule.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/premis_fixity.h"
#include "report/compare/manifest/readers.h"

#include <stdlib.h>

#define METS_NAMESPACE "http://www.loc.gov/METS"
#define NESTING_LIMIT 32

/* A <file> that is open. */
struct mets_file {
    uint64_t line;
    struct buffer size;
    struct buffer mime;
    struct buffer checksum;
    struct buffer checksum_type;
    struct buffer sections; /* the IDs of its metadata */
    struct buffer remote;   /* a location that is no path */
    bool is_located;
    bool is_embedded;
};

struct mets_reading {
    struct manifest *manifest;
    struct premis_fixity premis;
    bool has_file_section;
    bool has_pointer;
    unsigned wrapped_depth; /* of elements inside <xmlData>, which belong to another document */
    size_t open_count;
    struct mets_file open[NESTING_LIMIT];
    struct buffer path;
};

static void begin_file(struct mets_reading *mets, const struct manifest_element *element)
{
    if (mets->open_count == NESTING_LIMIT) {
        manifest_fail(mets->manifest, "line %s: files are nested too deeply", GROUPED(element->line));
        return;
    }
    struct mets_file *file = &mets->open[mets->open_count++];
    file->line = element->line;
    struct span sections = attribute_of_element(element, "ADMID");
    field_keep(&file->sections, sections.size ? sections : attribute_of_element(element, "MDID"));
    field_keep(&file->size, attribute_of_element(element, "SIZE"));
    field_keep(&file->mime, attribute_of_element(element, "MIMETYPE"));
    field_keep(&file->checksum, attribute_of_element(element, "CHECKSUM"));
    field_keep(&file->checksum_type, attribute_of_element(element, "CHECKSUMTYPE"));
    file->remote.size = 0;
    file->is_located = false;
    file->is_embedded = false;
}

/* Takes "file:" and its host off a reference. Returns false if it has another scheme. */
static bool strip_scheme(struct span *reference)
{
    if (!span_starts_with_any_case(*reference, SPAN("file:"))) {
        size_t colon = span_find(*reference, SPAN(":"));
        return colon < 2 || !span_starts_with(span_from(*reference, colon), SPAN("://"));
    }
    struct span path = span_from(*reference, strlen("file:"));
    /* Any other "host" is the first name of a relative path, as in file://./a.tif. */
    if (span_starts_with(path, SPAN("//localhost/"))) {
        path = span_from(path, strlen("//localhost"));
    } else if (span_starts_with(path, SPAN("//"))) {
        path = span_from(path, strlen("//"));
    }
    bool has_drive = span_starts_with(path, SPAN("/")) && span_starts_with(span_from(path, 2), SPAN(":/"));
    *reference = span_from(path, has_drive || span_starts_with(path, SPAN("/./")));
    return true;
}

/* Gives the location's two readings, the likelier first. If it is no path, returns false, and gives it as
 * that. */
static bool read_location(struct mets_reading *mets, const struct manifest_element *element,
                          struct listing *listing)
{
    struct span reference = attribute_of_element(element, "href");
    reference = reference.size ? reference : attribute_of_element(element, "LOCREF");
    struct span type = attribute_of_element(element, "LOCTYPE");
    if (list_has_word("ARK URN PURL HANDLE DOI", type) || !strip_scheme(&reference)) {
        listing->path = reference;
        return false;
    }
    /* Writers differ on whether to escape, whatever they call the location. */
    mets->path.size = 0;
    field_percent_decode(&mets->path, reference, NULL);
    bool is_url = !list_has_word("OTHER SYSTEM", type);
    listing->path = is_url ? buffer_span(&mets->path) : reference;
    listing->literal = is_url ? reference : buffer_span(&mets->path);
    return true;
}

static void follow_pointer(struct mets_reading *mets, const struct manifest_element *element)
{
    struct listing target = {0};
    mets->has_pointer = true;
    if (!read_location(mets, element, &target) ||
        !manifest_add_own_file(mets->manifest, target.path, (struct own_file){.is_to_be_read = true})) {
        manifest_report(mets->manifest,
                        (struct result){RESULT_UNVERIFIED, .is_warning = true, .path = target.path,
                                        .line = element->line},
                        "this further METS document lies outside the root, and was not read");
    }
}

static void locate(struct mets_reading *mets, const struct manifest_element *element)
{
    struct mets_file *file = &mets->open[mets->open_count - 1];
    struct listing listing = {.mime = buffer_span(&file->mime), .line = file->line};
    if (!read_location(mets, element, &listing)) {
        field_keep(&file->remote, listing.path);
        return;
    }
    if (file->size.size) {
        listing_take_size(mets->manifest, &listing, buffer_span(&file->size));
    }
    if (file->checksum.size) {
        listing_take_labelled_digest(mets->manifest, &listing, buffer_span(&file->checksum_type),
                                     buffer_span(&file->checksum));
    } else {
        premis_fixity_give(&mets->premis, buffer_span(&file->sections), mets->manifest, &listing);
    }
    manifest_add(mets->manifest, &listing);
    file->is_located = true;
}

static void end_file(struct mets_reading *mets)
{
    const struct mets_file *file = &mets->open[--mets->open_count];
    struct result result = {
        .kind = RESULT_UNVERIFIED, .path = buffer_span(&file->remote), .line = file->line};
    if (file->is_located && file->remote.size) {
        manifest_pass_over(mets->manifest, file->line, "a remote copy", result.path);
    } else if (file->remote.size) {
        manifest_report(mets->manifest, result, "the file is remote, and was not fetched");
    } else if (!file->is_located) {
        result.is_warning = file->is_embedded || mets->open_count > 0;
        manifest_report(mets->manifest, result, "the <file> %s, and was not checked",
                        result.is_warning ? "is embedded" : "has no <FLocat>");
    }
}

static bool is_element(const struct manifest_element *element, const char *wanted)
{
    return strcmp(element->name, wanted) == 0 &&
           (!element->namespace[0] ||
            strncmp(element->namespace, METS_NAMESPACE, strlen(METS_NAMESPACE)) == 0);
}

static void start_element(void *self, const struct manifest_element *element)
{
    struct mets_reading *mets = self;
    if (mets->wrapped_depth || is_element(element, "xmlData")) {
        mets->wrapped_depth++;
        premis_fixity_start(&mets->premis, element);
    } else if (is_element(element, "fileSec")) {
        mets->has_file_section = true;
    } else if (mets->has_file_section && is_element(element, "file")) {
        begin_file(mets, element);
    } else if (mets->open_count && is_element(element, "FLocat")) {
        locate(mets, element);
    } else if (mets->open_count && is_element(element, "FContent")) {
        mets->open[mets->open_count - 1].is_embedded = true;
    } else if (!mets->open_count && is_element(element, "mdRef") &&
               attribute_of_element(element, "CHECKSUM").size) {
        begin_file(mets, element);
        locate(mets, element);
        end_file(mets);
    } else if (is_element(element, "mptr")) {
        follow_pointer(mets, element);
    } else {
        premis_fixity_enter(&mets->premis, element);
    }
}

static void end_element(void *self, const struct manifest_element *element, struct span text)
{
    struct mets_reading *mets = self;
    if (mets->wrapped_depth) {
        mets->wrapped_depth--;
        premis_fixity_end(&mets->premis, element, text);
    } else if (mets->open_count && is_element(element, "file")) {
        end_file(mets);
    } else {
        premis_fixity_leave(&mets->premis, element);
    }
}

static void finish(void *self)
{
    struct mets_reading *mets = self;
    if (!mets->has_file_section && !mets->has_pointer) {
        manifest_fail(mets->manifest, "it is XML, but has no METS <fileSec>, and is neither PREMIS nor MHL");
    }
    for (struct mets_file *file = mets->open; file < mets->open + NESTING_LIMIT; file++) {
        buffer_free(&file->size);
        buffer_free(&file->mime);
        buffer_free(&file->checksum);
        buffer_free(&file->checksum_type);
        buffer_free(&file->sections);
        buffer_free(&file->remote);
    }
    buffer_free(&mets->path);
    premis_fixity_free(&mets->premis);
    free(mets);
}

struct element_reader mets_reader(struct manifest *manifest)
{
    struct mets_reading *mets = must_allocate(sizeof *mets);
    mets->manifest = manifest;
    return (struct element_reader){mets, start_element, end_element, finish};
}
