/* JHOVE's output handlers. One writes one document: begin(), then about() once or file() for each file, then
 * end(). Write errors stay in the stream, for ferror(). */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_HANDLER_H
#define ASSAY_REPORT_EXPORT_JHOVE_HANDLER_H

#include "report/export/jhove/rep_info.h"
#include "report/write/json_writer.h"
#include "report/write/xml_writer.h"

struct audit;

/* The caller sets the first three members and zeroes the rest. */
struct jhove_document {
    FILE *stream;         /* takes UTF-8 */
    const char *encoding; /* what the stream makes of it */
    bool has_old_namespace;

    struct xml_writer xml;
    struct json_writer json;
    struct buffer json_text; /* not yet handed to the stream */
    struct audit *audit;
    bool has_content; /* about() or file() has been called */
    bool has_files;
    const char *failure; /* set by end() if the document is not whole */
};

struct handler {
    const char *name;
    const char *note;
    enum naming naming;
    bool is_summary; /* rep_info_summarize() is all that it needs */
    void (*begin)(struct jhove_document *document);
    void (*about)(struct jhove_document *document, const struct jhove_tree *description);
    void (*directory)(struct jhove_document *document, struct span path); /* that is entered; may be NULL */
    void (*file)(struct jhove_document *document, const struct rep_info *info);
    void (*end)(struct jhove_document *document);
};

extern const struct handler audit_handler;
extern const struct handler json_handler;
extern const struct handler text_handler;
extern const struct handler xml_handler;

/* Ends in NULL. */
extern const struct handler *const handlers[];

/* In any letter case; or NULL. */
const struct handler *handler_named(const char *name);

struct local_time {
    char text[64];
};

/* For "%s": "2026-12-20 00:40:58 UTC" in text, and else "2026-12-20T00:40:58+00:00". */
struct local_time local_time(int64_t seconds, enum naming naming);

/* In seconds since 1970. */
int64_t modification_time(const struct record *record);

/* A name as the `uri` of XML and JSON has it. */
void add_uri(struct buffer *uri, struct span name);

#endif
