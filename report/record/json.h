/* A record as JSON; docs/record.md lists the fields. */
#ifndef ASSAY_REPORT_RECORD_JSON_H
#define ASSAY_REPORT_RECORD_JSON_H

#include "report/record/record.h"
#include "report/write/json_writer.h"

/* Appends one object, with no line end. */
void json_add_record(struct buffer *output, const struct record *record);

/* Its members, into an object that the caller opens and closes. */
void json_record_members(struct json_writer *json, const struct record *record);

/* Appends the object that a record keeps them as, with the names in the order in which they were set. */
void json_add_properties(struct buffer *output, const struct properties *properties);

/* An item of an array. */
void json_finding(struct json_writer *json, const struct record_finding *item);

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
