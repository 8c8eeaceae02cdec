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
void json_add_properties(struct buffer *output, const struct context *context);

/* An item of an array. */
void json_finding(struct json_writer *json, const struct record_finding *item);

#endif
