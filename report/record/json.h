/* A record as JSON; docs/record.md lists the fields. */
#ifndef ASSAY_REPORT_RECORD_JSON_H
#define ASSAY_REPORT_RECORD_JSON_H

#include "io/base/string_list.h"
#include "report/record/record.h"

/* Appends one object, with no line end. */
void json_add_record(struct buffer *json, const struct record *record);
void json_add_finding(struct buffer *json, const struct record_finding *item);

/* Appends "path": and, where the path is not UTF-8, "path_base64":. */
void json_add_path(struct buffer *json, struct span directory, struct span name);
void json_add_named_path(struct buffer *json, const char *name, struct span path);

/* Appends ,"name":"text", or ,"name":null if the text is NULL or empty. */
void json_add_field(struct buffer *json, const char *name, const char *text);

/* Appends a list that is separated by spaces as an array. */
void json_add_words(struct buffer *json, const char *list);

void json_add_strings(struct buffer *json, const struct string_list *list);

#endif
