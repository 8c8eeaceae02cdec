/* Validation against XML Schemas as the elements go by. What it finds is held back until the end, as a schema
 * that is named late in the document calls for a second reading, and one that is missing excuses some faults.
 */
#ifndef ASSAY_PARSERS_FORMATS_XML_SCHEMA_H
#define ASSAY_PARSERS_FORMATS_XML_SCHEMA_H

#include "parsers/formats/xml/hints.h"
#include "parsers/formats/xml/schema_set.h"
#include "parsers/formats/xml/validity.h"

struct xml_held_findings {
    uint64_t count;
    uint64_t offsets[FINDINGS_KEPT_OF_A_RULE];
    char messages[FINDINGS_KEPT_OF_A_RULE][MESSAGE_LIMIT];
};

/* Zeroed but for `feed` and `hints`, it checks nothing. */
struct xml_schema_check {
    struct xml_feed *feed;
    const struct xml_hints *hints;
    const struct xml_grammar *grammar;
    xmlSchemaValidCtxtPtr validator;
    xmlSchemaSAXPlugPtr plug;
    xmlSAXHandlerPtr handlers;
    void *handler_data;
    bool is_on;
    bool lacks_root;      /* the schemas have no element of the root's name */
    const char *given_up; /* why the check did not reach the end; or NULL */
    struct buffer text;   /* not yet handed on */
    uint64_t text_size;   /* since the last tag */
    struct markup_ids ids;
    bool has_unsure_ids;
    struct xml_held_findings faults;
    struct xml_held_findings undeclared; /* faults that another schema could mend */
    struct xml_held_findings duplicates;
};

/* The root's start finds the schemas for the hints so far. */
void xml_schema_start(struct xml_schema_check *check, const struct xml_element *element);
void xml_schema_text(struct xml_schema_check *check, struct span text);
void xml_schema_end(struct xml_schema_check *check, const uint8_t *name, const uint8_t *prefix,
                    const uint8_t *namespace);
void xml_schema_error(struct xml_schema_check *check, const xmlError *error);

/* Ends the validation, and tells whether hints that came after the root lead to more schemas. */
bool xml_schema_wants_rereading(struct xml_schema_check *check);

/* Reports, for a document that was read to its end. Returns whether there was a schema, or one was named. */
bool xml_schema_finish(struct xml_schema_check *check, bool has_dtd);
void xml_schema_free(struct xml_schema_check *check);

#endif
