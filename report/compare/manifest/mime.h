/* Files counted by MIME type in three ways: as a manifest declares them, as their extensions imply, and as
 * they were validated. Types are compared without their parameters, and under one of their spellings. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_MIME_H
#define ASSAY_REPORT_COMPARE_MANIFEST_MIME_H

#include "io/base/map.h"
#include "parsers/core/rule.h"

#include <stdio.h>

/* A zeroed struct is empty. */
struct mime_table {
    struct map rows;
    struct map by_spelling; /* these two remember which row a text belongs to */
    struct map by_extension;
};

void mime_table_add_listed(struct mime_table *table, struct span path, struct span declared);
void mime_table_add_found(struct mime_table *table, const char *mime, enum status status);
void mime_table_print(const struct mime_table *table, FILE *stream);
void mime_table_free(struct mime_table *table);

/* Whether content of the type that was found cannot be what was declared. */
bool mime_contradicts(struct mime_table *table, struct span declared, const char *found);

#endif
