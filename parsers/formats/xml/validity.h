/* The validity constraints of XML 1.0, checked against a DTD as the elements go by. libxml2's own checks need
 * a tree, and keep every ID whole; these use its declarations and its automata. */
#ifndef ASSAY_PARSERS_FORMATS_XML_VALIDITY_H
#define ASSAY_PARSERS_FORMATS_XML_VALIDITY_H

#include "parsers/formats/xml/feed.h"
#include "parsers/formats/xml/xml.h"
#include "parsers/shared/markup/ids.h"

#define XML_SUBSETS 2
#define SVG_NAMESPACE "http://www.w3.org/2000/svg"

struct xml_open_element;

/* Zeroed but for `feed`, it checks nothing. */
struct xml_validity {
    struct xml_feed *feed;
    xmlDtdPtr subsets[XML_SUBSETS]; /* internal, then external or NULL */
    bool is_on;
    bool is_svg;
    bool is_standalone;   /* so it says */
    size_t foreign_depth; /* of the elements that are being passed over */
    struct xml_open_element *open;
    size_t depth;
    size_t capacity;
    uint64_t declarations_passed; /* of attributes, in the search for required ones */
    struct markup_ids ids;
    struct buffer name;
    struct buffer value;
};

enum xml_content {
    XML_CONTENT_TEXT,
    XML_CONTENT_SECTION, /* CDATA */
    XML_CONTENT_REMARK,  /* a comment or a processing instruction */
};

/* Turns the checks on, before the root starts, unless the DTD is there only to declare entities or defaults.
 */
void xml_validity_begin(struct xml_validity *validity, xmlDtdPtr internal, xmlDtdPtr external);

void xml_validity_start(struct xml_validity *validity, const struct xml_element *element);
void xml_validity_content(struct xml_validity *validity, enum xml_content kind, struct span text);
void xml_validity_end(struct xml_validity *validity);

/* For a document that was read to its end. */
void xml_validity_finish(struct xml_validity *validity);
void xml_validity_free(struct xml_validity *validity);

/* Whether the DTD binds the prefix by a default on an open element. */
bool xml_validity_binds(const struct xml_validity *validity, const char *prefix);

/* Reports the references that no ID answers. */
void xml_report_dangling(struct context *context, const struct markup_ids *ids);

#endif
