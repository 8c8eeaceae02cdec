/* The one thread that writes to the database. Workers hand it copies of their records, in a queue of fixed
 * size, and it commits every second, so that little is lost if the process is killed. */
#ifndef ASSAY_SCANNER_WRITER_H
#define ASSAY_SCANNER_WRITER_H

#include "report/store.h"

struct writer;

/* The writer has the store and its database to itself until it is stopped. NULL, with errno set, on failure.
 */
struct writer *writer_start(struct store *store, struct database *database);

/* From any thread; waits while the queue is full. Returns false once the database has failed. */
bool writer_add(struct writer *writer, const struct record *record);

/* Stores and commits all that was added, and marks the scan finished if `is_whole`. Later records are
 * dropped. */
void writer_stop(struct writer *writer, bool is_whole);
void writer_destroy(struct writer *writer);

#endif
