/* Writes indented XML as a stream. Any bytes are safe as text or as an attribute's value: what XML cannot
 * hold (most controls, U+FFFE, U+FFFF, bytes that are not UTF-8) becomes \xNN, and other controls a character
 * reference. Names are the caller's own, are not checked, and must live until their element is closed.
 *
 * Start with `struct xml_writer xml = {.output = file};` and end with xml_finish(). Write errors stay in the
 * file, for ferror(). */
#ifndef ASSAY_REPORT_WRITE_XML_WRITER_H
#define ASSAY_REPORT_WRITE_XML_WRITER_H

#include "io/base/buffer.h"

#include <stdio.h>

#define XML_SCHEMA_INSTANCE "http://www.w3.org/2001/XMLSchema-instance"

enum xml_position {
    XML_BETWEEN_LINES,
    XML_IN_START_TAG,
    XML_IN_TEXT,
};

struct xml_writer {
    FILE *output;
    struct buffer text;  /* not yet handed to the file */
    struct buffer names; /* of the open elements, outermost first */
    size_t started;      /* how many of them have their start tag written */
    enum xml_position position;
};

/* The writer gives UTF-8. Another encoding is for a file that converts what it is given. */
void xml_declare(struct xml_writer *xml, const char *encoding);

/* An element holds attributes first, then either text or elements. */
void xml_open(struct xml_writer *xml, const char *name);
void xml_close(struct xml_writer *xml);

/* The same, but the element is left out unless something is put in it. */
void xml_open_if_filled(struct xml_writer *xml, const char *name);

void xml_attribute(struct xml_writer *xml, const char *name, struct span value);
void xml_attribute_string(struct xml_writer *xml, const char *name, const char *value);
void xml_attribute_number(struct xml_writer *xml, const char *name, uint64_t value);

/* May be repeated, but not within one character. */
void xml_text(struct xml_writer *xml, struct span text);

/* A whole element with its text. xml_element_string() writes nothing for NULL or "". */
void xml_element(struct xml_writer *xml, const char *name, struct span text);
void xml_element_string(struct xml_writer *xml, const char *name, const char *text);
void xml_element_number(struct xml_writer *xml, const char *name, uint64_t value);

/* Hands what is written so far to the file. */
void xml_flush(struct xml_writer *xml);

/* Closes the elements that are open, flushes, and frees the writer's memory. */
void xml_finish(struct xml_writer *xml);

/* Frees the writer's memory, and leaves the document cut short. */
void xml_abandon(struct xml_writer *xml);

#endif
