/* The steps from a file's bytes to its table of parsed objects (ISO 32000-1, 7.5). */
#ifndef ASSAY_PARSERS_FORMATS_PDF_LOAD_H
#define ASSAY_PARSERS_FORMATS_PDF_LOAD_H

#include "parsers/formats/pdf/parser.h"

/* Readers look this far for the header. */
#define PDF_HEADER_REACH 1024

/* frame.c. The second returns whether the file ends in a usable startxref. */
void pdf_read_header(struct pdf_document *document);
bool pdf_read_end(struct pdf_document *document);

/* "1.7" as 17, or 0. */
unsigned pdf_version_of(struct span text);
bool pdf_version_exists(unsigned version);

/* table.c. Entries are added in any order; settling leaves the best of each number, if it is in use. */
bool pdf_entries_add(struct pdf_document *document, struct pdf_entries *entries, struct pdf_entry entry);
void pdf_table_settle(struct pdf_document *document);

/* xref.c. Reads the chain of sections. Returns false, having said why, if it is broken. */
bool pdf_read_xref(struct pdf_document *document);

/* xref_stream.c. Adds the entries of the stream at `offset`, and returns a fault or NULL. */
const char *pdf_read_xref_stream(struct pdf_document *document, uint64_t offset, uint32_t rank,
                                 struct pdf_value *dictionary);

/* rebuild.c. The first makes a new table by searching the file, and if the old one `was_read` whole, reports
 * what that listed in vain. The second finds a trailer among its objects.
 */
void pdf_rebuild_table(struct pdf_document *document, bool was_read);
void pdf_recover_trailer(struct pdf_document *document);

/* Cairo lists objects that it never writes, at the offset of the next one that it does. */
void pdf_free_unwritten_objects(struct pdf_document *document);

/* objects.c. Parses the objects that stand in the file itself, in its order. Returns false, having said why,
 * if the table is wrong. */
bool pdf_load_objects(struct pdf_document *document);

/* Gives the entry a copy of the value. */
bool pdf_set_value(struct pdf_document *document, struct pdf_entry *entry, struct pdf_value value);

/* extent.c. Finds where a stream's data ends. */

/* Whether the data is `length` bytes long, by what follows it. */
bool pdf_stream_ends_at(const struct pdf_document *document, const struct pdf_stream *stream,
                        uint64_t length);

/* Settles the stream if that needs no other object, and else notes what is needed later. Reports nothing. */
void pdf_stream_find_extent(const struct pdf_document *document, struct pdf_stream *stream);

/* Settles the stream, with a finding if it is broken, and returns whether it is sound. */
bool pdf_stream_measure(struct pdf_document *document, struct pdf_node node);

/* object_streams.c. */
void pdf_load_object_streams(struct pdf_document *document);

#endif
