/* The formats of `assay export` that are whole documents. Each streams to `stream`, and leaves the reason for
 * a failure in the database or in the stream's error flag. */
#ifndef ASSAY_REPORT_EXPORT_EXPORT_H
#define ASSAY_REPORT_EXPORT_EXPORT_H

#include "report/store/database.h"

#include <stdio.h>

struct filter;
struct ratings;

struct export_request {
    struct database *database;
    int64_t scan;
    FILE *stream;
    const struct filter *filter;   /* NULL for all files */
    const struct ratings *ratings; /* for the page, and counted already; or NULL */
    bool ends_with_scan;           /* PREMIS leaves out what was accepted after it */
    bool has_old_namespace;        /* of JHOVE's XML */
};

void csv_export(const struct export_request *request);
void droid_export(const struct export_request *request);
void html_export(const struct export_request *request);
void mets_export(const struct export_request *request);
void premis_export(const struct export_request *request);
void jhove_audit_export(const struct export_request *request);

#endif
