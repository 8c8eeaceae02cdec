/* The full check of a database: its pages, SQLite's structures, and what our own tables must agree on. */
#ifndef ASSAY_REPORT_STORE_SAFETY_SOUNDNESS_H
#define ASSAY_REPORT_STORE_SAFETY_SOUNDNESS_H

#include "report/store/database.h"

/* Reads the whole file, and leaves the first fault in the database as its failure. */
bool soundness_check(struct database *database);

#endif
