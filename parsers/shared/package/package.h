/* What the documents that are packed in a ZIP have in common: finding parts, reading the small XML parts that
 * give the structure, and with --deep checking all the others. All memory is the arena's. */
#ifndef ASSAY_PARSERS_SHARED_PACKAGE_PACKAGE_H
#define ASSAY_PARSERS_SHARED_PACKAGE_PACKAGE_H

#include "parsers/core/module.h"
#include "parsers/shared/markup/tags.h"
#include "parsers/shared/package/rules.h"
#include "parsers/shared/zip/zip.h"

#define PART_NAME_LIMIT 2048

/* For "%.*s". */
#define QUOTED(span) (int)min_u64((span).size, MESSAGE_LIMIT), (const char *)(span).data

/* The parts by which the families of packages are known. */
#define PACKAGE_CONTENT_TYPES "[Content_Types].xml"
#define PACKAGE_MIMETYPE "mimetype"

struct package_part {
    struct zip_entry *entry;
    bool is_listed;  /* in the manifest, or with a content type */
    bool is_xml;     /* --deep checks that it is well-formed */
    bool is_needed;  /* a fault in its XML is an error */
    bool is_settled; /* it is damaged or encrypted, or has been checked: it is not read again */
};

struct package {
    struct context *context;
    struct zip_archive zip;
    struct package_part *parts; /* in the order of the directory's entries */
    size_t count;
    bool is_cut; /* the directory is lost: the first parts are known from their local headers, to identify it
                  */
    uint64_t loaded_size;
    const struct zip_entry *oversized; /* a part that was too large to load; or NULL */
};

/* A package's bid. `signs` are texts, separated by spaces, of which its first headers usually hold one. */
enum bid package_bid(const struct sample *sample, const char *signs);

/* Returns false if the module must return at once. */
bool package_open(struct package *package, struct context *context, struct reader file);

/* Whether the file's extension is one of the module's. */
bool package_is_named_so(const struct package *package);

/* Reports an extension that belongs to another kind of document of the same module. */
void package_check_extension(const struct package *package, const char *expected);

/* In any ASCII letter case; NULL if it is absent. */
struct package_part *package_find(struct package *package, struct span name);

/* The same, but reports that it is absent. */
struct package_part *package_require(struct package *package, struct span name);

struct part_name {
    uint8_t bytes[PART_NAME_LIMIT];
    struct span text;
};

/* The part that a URL in an attribute leads to from `folder`, which is empty or ends in a slash; or NULL. */
struct package_part *package_resolve(struct package *package, struct span folder, struct span reference,
                                     struct part_name *name);

/* Reports a part that `source` refers to in vain. */
void package_report_missing(struct package *package, const struct package_part *source, struct span name,
                            bool is_content);

/* The whole part, in the arena. `data` is NULL if it is NULL or cannot be read, which is reported. */
struct span package_load(struct package *package, struct package_part *part);

/* The content of the entry `mimetype`, without white space around it; or empty. */
struct span package_read_mimetype(struct package *package);
void package_check_mimetype(struct package *package, struct span type);

/* Whether all parts together are small enough. If not, package_finish() tells a bomb from a damaged size. */
bool package_may_decode(const struct package *package);

/* Checks the XML parts with --deep, and the ZIP. Call it once, last. */
void package_finish(struct package *package);

/* One of the XML parts that give the structure. */
struct package_xml {
    struct package *package;
    struct package_part *part;
    uint8_t *text;
    struct tag_walk tags;
};

/* Returns false if `part` is NULL or cannot be read; then there is nothing to close. */
bool package_xml_open(struct package_xml *xml, struct package *package, struct package_part *part);

/* Returns whether the walk met no fault; one that it met is reported. */
bool package_xml_close(struct package_xml *xml);

enum field_kind {
    FIELD_TEXT,
    FIELD_NUMBER,
    FIELD_LIST,
};

/* A property that an element's text gives. A table ends with a zeroed row. */
struct package_field {
    const char *name; /* local */
    const char *property;
    enum field_kind kind;
};

/* After a start tag: sets the properties of the rows with its name, which consumes its text. */
void package_take_fields(struct package_xml *xml, const struct package_field *fields);

/* Sets a property from a value as it is written in XML. */
void package_set_field(struct context *context, const char *property, enum field_kind kind,
                       struct span value);

/* After a start tag: the element's first text, as written. */
struct span package_element_text(struct package_xml *xml);

/* Streams the part through libxml2. Returns whether it is well-formed, and reports it if not. */
bool package_check_xml(struct package *package, struct package_part *part);

bool span_ends_in(struct span text, struct span suffix); /* in any ASCII letter case */

/* Whether a media type is that of XML. */
static inline bool media_type_is_xml(struct span type)
{
    return span_ends_in(type, SPAN("+xml")) || span_ends_in(type, SPAN("/xml"));
}

#endif
