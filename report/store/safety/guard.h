/* A layer between SQLite and the system (a VFS). It stamps the pages that a connection writes, compares those
 * that it reads with their stamps, and lets a guest read without making any file. */
#ifndef ASSAY_REPORT_STORE_SAFETY_GUARD_H
#define ASSAY_REPORT_STORE_SAFETY_GUARD_H

#include "io/os/file.h"

#include <sqlite3.h>

/* The bytes of the file that are locked. Each of SQLite's connections shares the first, and the other two are
 * ours, just past those that SQLite uses. */
#define CONNECTION_LOCK_OFFSET 0x40000002
#define WRITER_LOCK_OFFSET 0x40000400
#define GUEST_LOCK_OFFSET 0x40000401

enum page_checks {
    PAGES_NOTED, /* a mismatch is noted, and SQLite gets the page all the same */
    PAGES_ENFORCED,
    PAGES_UNCHECKED,
};

/* A connection has one, which lasts until it is closed. */
struct guard {
    /* What the connection's owner sets. */
    int descriptor; /* of the database, for our own locks */
    bool is_guest;  /* a reader whose files beside the database could lock its owner out */
    bool stamps;
    enum page_checks checks;

    /* What the guard has seen. */
    unsigned reserved_bytes;
    uint32_t bad_page; /* the first that did not match its stamp, or 0 */
    bool saw_other_writer;
    bool has_changed_under_guest;
};

/* The name to open a connection with. */
const char *guard_vfs(void);

struct guard *guard_of(sqlite3 *connection);

/* Reads every page from the file itself, the free ones too, in the caller's transaction. Does nothing while
 * the log holds pages, as the file may then have gaps. Returns SQLite's result code. */
int guard_read_all_pages(sqlite3 *connection, int64_t page_count);

/* Whether the log of that name holds anything. */
bool log_is_in_use(const char *name);

#endif
