/* The files of a METS 1 or 2 document: each <file> of its <fileSec>, and each <mdRef> that has a checksum.
 * The document is streamed, and nothing that it names is opened. */
#include "io/base/unicode.h"
#include "parsers/core/rule.h"
#include "parsers/shared/libxml2/scope.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>

#define METS_NAMESPACE "http://www.loc.gov/METS"
#define NESTING_LIMIT 32

/* How libxml2 lays out each attribute. */
enum {
    ATTRIBUTE_NAME,
    ATTRIBUTE_VALUE = 3,
    ATTRIBUTE_VALUE_END,
    ATTRIBUTE_PARTS
};

struct mets_attributes {
    const xmlChar **parts;
    int count;
};

/* A <file> that is open. */
struct mets_file {
    uint64_t line;
    struct buffer size;
    struct buffer mime;
    struct buffer checksum;
    struct buffer checksum_type;
    struct buffer remote; /* a location that is no path */
    bool is_located;
    bool is_embedded;
};

struct mets_reading {
    struct manifest *manifest;
    xmlParserCtxtPtr parser;
    bool has_file_section;
    unsigned wrapped_depth; /* of elements inside <xmlData>, which belong to another document */
    size_t open_count;
    struct mets_file open[NESTING_LIMIT];
    struct buffer path;
};

bool mets_recognise(struct span line)
{
    return span_starts_with(field_trim(line), SPAN("<"));
}

static struct span attribute(struct mets_attributes attributes, const char *name)
{
    for (int index = 0; index < attributes.count; index++) {
        const xmlChar **parts = attributes.parts + index * ATTRIBUTE_PARTS;
        if (strcmp((const char *)parts[ATTRIBUTE_NAME], name) == 0) {
            return span_of(parts[ATTRIBUTE_VALUE],
                           (size_t)(parts[ATTRIBUTE_VALUE_END] - parts[ATTRIBUTE_VALUE]));
        }
    }
    return SPAN("");
}

static void keep(struct buffer *kept, struct span value)
{
    kept->size = 0;
    buffer_append(kept, field_trim(value));
}

static void stop(struct mets_reading *mets, const char *reason)
{
    manifest_fail(mets->manifest, "line %d: %s", xmlSAX2GetLineNumber(mets->parser), reason);
    xmlStopParser(mets->parser);
}

static void begin_file(struct mets_reading *mets, struct mets_attributes attributes)
{
    if (mets->open_count == NESTING_LIMIT) {
        stop(mets, "files are nested too deeply");
        return;
    }
    struct mets_file *file = &mets->open[mets->open_count++];
    file->line = (uint64_t)xmlSAX2GetLineNumber(mets->parser);
    keep(&file->size, attribute(attributes, "SIZE"));
    keep(&file->mime, attribute(attributes, "MIMETYPE"));
    keep(&file->checksum, attribute(attributes, "CHECKSUM"));
    keep(&file->checksum_type, attribute(attributes, "CHECKSUMTYPE"));
    file->remote.size = 0;
    file->is_located = false;
    file->is_embedded = false;
}

/* Takes "file:" and its host off a reference. Returns false if it has another scheme. */
static bool strip_scheme(struct span *reference)
{
    if (!span_equals_any_case(span_first(*reference, strlen("file:")), SPAN("file:"))) {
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

static void locate(struct mets_reading *mets, struct mets_attributes attributes)
{
    struct mets_file *file = &mets->open[mets->open_count - 1];
    struct span reference = attribute(attributes, "href");
    reference = reference.size ? reference : attribute(attributes, "LOCREF");
    struct span type = attribute(attributes, "LOCTYPE");
    if (list_has_word("ARK URN PURL HANDLE DOI", type) || !strip_scheme(&reference)) {
        keep(&file->remote, reference);
        return;
    }
    /* Writers differ on whether to escape, whatever they call the location. */
    mets->path.size = 0;
    field_percent_decode(&mets->path, reference, NULL);
    bool is_url = !list_has_word("OTHER SYSTEM", type);
    struct listing listing = {
        .path = is_url ? buffer_span(&mets->path) : reference,
        .literal = is_url ? reference : buffer_span(&mets->path),
        .mime = buffer_span(&file->mime),
        .line = file->line,
    };
    if (file->size.size) {
        listing_take_size(mets->manifest, &listing, buffer_span(&file->size));
    }
    if (file->checksum.size) {
        listing_take_labelled_digest(mets->manifest, &listing, buffer_span(&file->checksum_type),
                                     buffer_span(&file->checksum));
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

static bool is_element(const xmlChar *name, const xmlChar *namespace, const char *wanted)
{
    return strcmp((const char *)name, wanted) == 0 &&
           (!namespace || strncmp((const char *)namespace, METS_NAMESPACE, strlen(METS_NAMESPACE)) == 0);
}

static void start_element(void *self, const xmlChar *name, const xmlChar *prefix, const xmlChar *namespace,
                          int namespace_count, const xmlChar **namespaces, int attribute_count,
                          int defaulted_count, const xmlChar **attribute_parts)
{
    (void)prefix, (void)namespace_count, (void)namespaces, (void)defaulted_count;
    struct mets_reading *mets = self;
    struct mets_attributes attributes = {attribute_parts, attribute_count};
    if (mets->wrapped_depth || is_element(name, namespace, "xmlData")) {
        mets->wrapped_depth++;
    } else if (is_element(name, namespace, "fileSec")) {
        mets->has_file_section = true;
    } else if (mets->has_file_section && is_element(name, namespace, "file")) {
        begin_file(mets, attributes);
    } else if (mets->open_count && is_element(name, namespace, "FLocat")) {
        locate(mets, attributes);
    } else if (mets->open_count && is_element(name, namespace, "FContent")) {
        mets->open[mets->open_count - 1].is_embedded = true;
    } else if (!mets->open_count && is_element(name, namespace, "mdRef") &&
               attribute(attributes, "CHECKSUM").size) {
        begin_file(mets, attributes);
        locate(mets, attributes);
        end_file(mets);
    }
}

static void end_element(void *self, const xmlChar *name, const xmlChar *prefix, const xmlChar *namespace)
{
    (void)prefix;
    struct mets_reading *mets = self;
    if (mets->wrapped_depth) {
        mets->wrapped_depth--;
    } else if (mets->open_count && is_element(name, namespace, "file")) {
        end_file(mets);
    }
}

static void refuse_entity(void *self, const xmlChar *name, int type, const xmlChar *public_id,
                          const xmlChar *system_id, xmlChar *content)
{
    (void)name, (void)type, (void)public_id, (void)system_id, (void)content;
    stop(self, "the document declares an entity, and entities are not expanded");
}

static void take_error(void *self, const xmlError *error)
{
    struct mets_reading *mets = self;
    if (error->level >= XML_ERR_ERROR) {
        struct span text = xml_error_text(error);
        manifest_fail(mets->manifest, "line %d is not well-formed XML: %.*s", error->line, (int)text.size,
                      text.data);
    }
}

static void parse(struct mets_reading *mets, struct lines *lines)
{
    /* Text that has been converted is UTF-8, whatever it declares. */
    int options =
        XML_PARSE_NONET | XML_PARSE_NOENT | (lines->encoding || lines->has_mark ? XML_PARSE_IGNORE_ENC : 0);
    xmlCtxtUseOptions(mets->parser, options);
    struct span block;
    do {
        block = lines_next_block(lines);
        if (xmlParseChunk(mets->parser, (const char *)block.data, (int)block.size, block.size == 0) != 0) {
            stop(mets, "the XML cannot be read on from here");
        }
    } while (block.size && mets->manifest->error.size == 0);
}

void mets_read(struct manifest *manifest, struct lines *lines)
{
    xmlSAXHandler handler = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = start_element,
        .endElementNs = end_element,
        .entityDecl = refuse_entity,
    };
    struct mets_reading mets = {.manifest = manifest};
    struct xml_scope scope = {.self = &mets, .error = take_error};
    xml_scope_begin(&scope);
    mets.parser = must_have(xmlCreatePushParserCtxt(&handler, &mets, NULL, 0, NULL));
    parse(&mets, lines);
    xml_scope_end(&scope);
    if (!mets.has_file_section) {
        manifest_fail(manifest, "it is XML, but has no METS <fileSec>");
    }
    xmlFreeDoc(mets.parser->myDoc);
    xmlFreeParserCtxt(mets.parser);
    for (struct mets_file *file = mets.open; file < mets.open + NESTING_LIMIT; file++) {
        buffer_free(&file->size);
        buffer_free(&file->mime);
        buffer_free(&file->checksum);
        buffer_free(&file->checksum_type);
        buffer_free(&file->remote);
    }
    buffer_free(&mets.path);
}
