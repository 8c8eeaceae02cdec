/* The package document (OPF): metadata, the manifest of resources, and the spine that orders them. */
#include "parsers/formats/epub/epub.h"
#include "parsers/shared/markup/prolog.h"

#include <stdlib.h>

#define VERSION_LIMIT 8

/* Spans lie in the document's text. */
struct manifest_item {
    struct span id;
    struct package_part *part; /* NULL if it is remote or missing */
    struct span reference;
    bool is_missing;
    bool is_content;
};

struct package_document {
    struct package_xml xml;
    struct context *context;
    struct span unique_id;
    struct manifest_item *items;
    size_t count;
    size_t capacity;
    bool has_version;
    bool has_title;
    bool has_identifier;
    bool has_language;
    bool has_navigation;
    bool is_scripted;
    bool is_fixed;
};

static bool has_word(struct span list, struct span word)
{
    for (struct span next; (next = markup_next_word(&list)).size;) {
        if (span_equals(next, word)) {
            return true;
        }
    }
    return false;
}

static bool is_remote(struct span reference)
{
    return span_find(reference, SPAN(":")) < span_find(reference, SPAN("/"));
}

static bool is_media(struct span type)
{
    return span_starts_with(type, SPAN("image/")) || span_starts_with(type, SPAN("audio/")) ||
           span_starts_with(type, SPAN("video/"));
}

static void read_item(struct package_document *document)
{
    const struct tag_walk *tags = &document->xml.tags;
    struct span type = tag_value(tags, SPAN("media-type"));
    struct span properties = tag_value(tags, SPAN("properties"));
    struct manifest_item item = {.id = markup_trimmed(tag_value(tags, SPAN("id"))),
                                 .reference = tag_value(tags, SPAN("href")),
                                 .is_content = is_media(type)};
    package_set_field(document->context, "epub.media_types", FIELD_LIST, type);
    document->has_navigation |=
        has_word(properties, SPAN("nav")) || span_equals(type, SPAN("application/x-dtbncx+xml"));
    document->is_scripted |= has_word(properties, SPAN("scripted"));
    struct part_name name;
    item.part = package_resolve(document->xml.package, path_directory(document->xml.part->entry->name),
                                item.reference, &name);
    if (item.part) {
        item.part->is_listed = true;
        item.part->is_xml |= media_type_is_xml(type);
    } else if (!is_remote(item.reference)) {
        item.is_missing = true;
    } else if (!span_starts_with(item.reference, SPAN("data:"))) {
        package_set_field(document->context, "package.external_links", FIELD_LIST, item.reference);
    }
    struct manifest_item *items = arena_reserve(document->context, document->items, &document->capacity,
                                                document->count + 1, sizeof item);
    if (items) {
        document->items = items;
        items[document->count++] = item;
    }
}

static void read_meta(struct package_document *document)
{
    const struct tag_walk *tags = &document->xml.tags;
    struct span property = tag_value(tags, SPAN("property"));
    if (tag_value(tags, SPAN("refines")).size) {
        return;
    }
    if (span_equals(tag_value(tags, SPAN("name")), SPAN("generator"))) {
        package_set_field(document->context, "metadata.software", FIELD_TEXT,
                          tag_value(tags, SPAN("content")));
    } else if (span_equals(property, SPAN("dcterms:modified"))) {
        package_set_field(document->context, "metadata.modified", FIELD_TEXT,
                          package_element_text(&document->xml));
    } else if (span_equals(property, SPAN("rendition:layout"))) {
        document->is_fixed = has_word(package_element_text(&document->xml), SPAN("pre-paginated"));
    }
}

static void read_metadata(struct package_document *document)
{
    static const struct package_field fields[] = {
        {"title", "metadata.title", FIELD_TEXT},
        {"creator", "metadata.author", FIELD_TEXT},
        {"creator", "epub.creators", FIELD_LIST},
        {"contributor", "epub.contributors", FIELD_LIST},
        {"subject", "epub.subjects", FIELD_LIST},
        {"publisher", "epub.publisher", FIELD_TEXT},
        {"description", "metadata.description", FIELD_TEXT},
        {"rights", "metadata.copyright", FIELD_TEXT},
        {"date", "metadata.created", FIELD_TEXT},
        {"language", "package.language", FIELD_TEXT},
        {0},
    };
    const struct tag_walk *tags = &document->xml.tags;
    document->has_title |= tag_is(tags, SPAN("title"));
    document->has_language |= tag_is(tags, SPAN("language"));
    if (tag_is(tags, SPAN("meta"))) {
        read_meta(document);
    } else if (tag_is(tags, SPAN("identifier"))) {
        document->has_identifier = true;
        if (span_equals(markup_trimmed(tag_value(tags, SPAN("id"))), document->unique_id)) {
            package_set_field(document->context, "epub.identifier", FIELD_TEXT,
                              package_element_text(&document->xml));
        }
    } else if (tag_is(tags, SPAN("date")) &&
               span_equals(tag_value(tags, SPAN("event")), SPAN("modification"))) {
        package_set_field(document->context, "metadata.modified", FIELD_TEXT,
                          package_element_text(&document->xml));
    } else {
        package_take_fields(&document->xml, fields);
    }
}

/* Returns whether the root is a package. */
static bool read_all_but_spine(struct package_document *document)
{
    struct tag_walk *tags = &document->xml.tags;
    if (!tag_walk_to_start(tags) || !tag_is(tags, SPAN("package"))) {
        return false;
    }
    struct span version = span_first(markup_trimmed(tag_value(tags, SPAN("version"))), VERSION_LIMIT);
    identity_version(document->context, "%.*s", QUOTED(version));
    document->has_version = version.size > 0;
    document->unique_id = markup_trimmed(tag_value(tags, SPAN("unique-identifier")));
    struct span section = SPAN("");
    while (tag_walk_to_start(tags)) {
        if (tags->depth == 2) {
            section = tags->name.local;
        } else if (span_equals(section, SPAN("metadata"))) {
            read_metadata(document);
        } else if (tag_is(tags, SPAN("item"))) {
            read_item(document);
        }
    }
    return true;
}

static int by_id(const void *left, const void *right)
{
    return span_compare(((const struct manifest_item *)left)->id, ((const struct manifest_item *)right)->id);
}

static void check_spine(struct package_document *document, struct span text)
{
    uint64_t offset = document->xml.part->entry->offset;
    uint64_t count = 0;
    if (document->count) {
        qsort(document->items, document->count, sizeof *document->items, by_id);
    }
    struct tag_walk tags;
    for (tag_walk_begin(&tags, text); tag_walk_to_start(&tags);) {
        if (!tag_is(&tags, SPAN("itemref"))) {
            continue;
        }
        count++;
        struct manifest_item key = {.id = markup_trimmed(tag_value(&tags, SPAN("idref")))};
        struct manifest_item *item =
            document->count ? bsearch(&key, document->items, document->count, sizeof key, by_id) : NULL;
        if (!item) {
            finding(document->context, &epub_rules[EPUB_BROKEN_SPINE], offset,
                    "the spine names \"%.*s\", which is no item of the manifest", QUOTED(key.id));
            continue;
        }
        item->is_content = true;
        if (item->part) {
            item->part->is_needed = true;
        }
    }
    if (count == 0) {
        finding(document->context, &epub_rules[EPUB_BROKEN_SPINE], offset, "the spine is empty or missing");
    }
    property_unsigned(document->context, "epub.spine_items", count);
}

static bool is_plain_ascii(struct span name)
{
    for (size_t index = 0; index < name.size; index++) {
        if (name.data[index] > '~' || name.data[index] == '%') {
            return false;
        }
    }
    return true;
}

/* Such a part may be a missing item under another Unicode normalization, which readers take for the same. */
static bool has_unlisted_foreign_name(const struct package *package)
{
    for (const struct package_part *part = package->parts; part < package->parts + package->count; part++) {
        if (!part->is_listed && !part->is_needed && part->entry->size && !is_plain_ascii(part->entry->name)) {
            return true;
        }
    }
    return false;
}

static void report_omissions(const struct package_document *document)
{
    const struct package_part *part = document->xml.part;
    bool may_be_renamed = has_unlisted_foreign_name(document->xml.package);
    for (size_t index = 0; index < document->count; index++) {
        const struct manifest_item *item = &document->items[index];
        if (item->is_missing) {
            package_report_missing(document->xml.package, part, item->reference,
                                   item->is_content && !(may_be_renamed && !is_plain_ascii(item->reference)));
        }
    }
    const struct {
        bool is_there;
        const char *name;
    } required[] = {{document->has_version, "version"},
                    {document->has_title, "title"},
                    {document->has_identifier, "identifier"},
                    {document->has_language, "language"}};
    for (size_t index = 0; index < COUNT_OF(required); index++) {
        if (!required[index].is_there) {
            finding(document->context, &epub_rules[EPUB_MISSING_METADATA], part->entry->offset,
                    "the package document has no %s", required[index].name);
        }
    }
    if (!document->has_navigation) {
        finding(document->context, &epub_rules[EPUB_NO_NAVIGATION], part->entry->offset,
                "the manifest has no navigation document and no NCX");
    }
}

void epub_read_package_document(struct package *package, struct package_part *part)
{
    struct package_document document = {.context = package->context};
    if (!package_xml_open(&document.xml, package, part)) {
        return;
    }
    struct span text = document.xml.tags.rest;
    bool is_package = read_all_but_spine(&document);
    if (is_package && !document.xml.tags.fault && !document.xml.tags.is_too_deep) {
        check_spine(&document, text);
        report_omissions(&document);
        property_boolean(package->context, "epub.fixed_layout", document.is_fixed);
        property_boolean(package->context, "epub.scripted", document.is_scripted);
    }
    if (package_xml_close(&document.xml) && !is_package) {
        finding(package->context, &epub_rules[EPUB_NO_PACKAGE_DOCUMENT], part->entry->offset,
                "the root element of %.*s is not <package>", QUOTED(part->entry->name));
    }
}
