/* DROID's CSV, with a row for each format of a file. A folder's row is made when the first file in it comes.
 */
#ifndef ASSAY_REPORT_EXPORT_DROID_SHEET_H
#define ASSAY_REPORT_EXPORT_DROID_SHEET_H

#include "io/base/map.h"
#include "report/export/droid/matches.h"

#include <stdio.h>

/* Set the first three, and zero the rest. */
struct droid_sheet {
    FILE *stream;
    enum digest_kind digest; /* DIGEST_COUNT for none */
    bool is_siegfried;       /* which spells a few cells in its own way */

    uint64_t last_id;
    struct map parents; /* folders and containers, by path */
    struct buffer parent_uris;
    struct buffer uri;
    struct buffer row;
    struct buffer cell;
};

void droid_begin(struct droid_sheet *sheet);

/* A folder that has no parent. Paths are absolute, or addresses. */
void droid_add_top(struct droid_sheet *sheet, struct span path);

/* `path` ends in the record's. `modified` may be "". */
void droid_add_file(struct droid_sheet *sheet, struct span path, const struct record *record,
                    const struct format_matches *matches, const char *modified);

void droid_free(struct droid_sheet *sheet);

#endif
