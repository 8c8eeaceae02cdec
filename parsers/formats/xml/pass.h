/* One reading of a document: libxml2's events, handed to the checks. */
#ifndef ASSAY_PARSERS_FORMATS_XML_PASS_H
#define ASSAY_PARSERS_FORMATS_XML_PASS_H

#include "parsers/formats/xml/schema.h"

/* The caller opens `feed.text`, and sets the fields up to `hints`; the rest start as zeros. */
struct xml_pass {
    struct xml_entities entities; /* first, as the parser and the scope point to it */
    struct xml_feed feed;
    const struct xml_observer *observer; /* or NULL */
    bool is_version_1_1;
    bool is_rereading; /* for the schemas alone */
    struct xml_hints *hints;

    struct xml_resolver resolver;
    struct xml_validity validity;
    struct xml_schema_check schema;
    const struct xml_grammar *dtd;
    size_t depth;
    uint64_t comparisons; /* of names in start tags, by libxml2 */
    bool has_root;
    bool has_broken_parameter_entity; /* the fault is in another file, so read again without those */
};

/* Returns whether the document is well-formed, as far as the feed went. */
bool xml_pass_run(struct xml_pass *pass);
void xml_pass_free(struct xml_pass *pass);

#endif
