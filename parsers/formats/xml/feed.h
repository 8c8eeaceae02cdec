/* Feeds a document to libxml2 as UTF-8, in pieces that do not depend on the reader's windows, and watches the
 * parser's memory as it goes. To stop the parser, the feed ends the input. */
#ifndef ASSAY_PARSERS_FORMATS_XML_FEED_H
#define ASSAY_PARSERS_FORMATS_XML_FEED_H

#include "parsers/formats/xml/entities.h"
#include "parsers/formats/xml/rules.h"
#include "parsers/shared/markup/text.h"

struct xml_feed {
    struct context *context;
    struct markup_text text;
    struct xml_entities *entities;
    xmlParserCtxtPtr parser;
    bool is_at_end;     /* of the text, or at its first fault */
    uint8_t last;       /* the last byte that was fed... */
    uint8_t last_shown; /* ...and the last that is no white space */
    uint64_t plain_run; /* bytes of a long CDATA section that were fed since one could have ended it */
    uint64_t added;     /* bytes that were fed and are not the document's */
};

/* An xmlInputReadCallback. */
int xml_feed_read(void *self, char *destination, int capacity);

/* Whether the feed ended at a NUL or at bytes that are no character, and the parser has come so far. */
bool xml_feed_met_fault(const struct xml_feed *feed);

/* Whether the parser has come to the end of the document's text. */
bool xml_feed_is_spent(const struct xml_feed *feed);

/* Whether the parser has taken the last byte, and that is not the end of a tag: it reports what it has of a
 * name before it finds the tag unfinished. */
bool xml_feed_is_broken_off(const struct xml_feed *feed);

/* Where the parser stands in the document. */
uint64_t xml_feed_line(const struct xml_feed *feed);
uint64_t xml_feed_offset(const struct xml_feed *feed);

/* A finding there, whose message starts with the line. */
void xml_feed_report(const struct xml_feed *feed, enum xml_rule rule, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));

#endif
