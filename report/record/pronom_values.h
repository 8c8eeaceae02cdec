/* The PRONOM matches of a record. They are stored among its properties, under names that start with
 * "pronom.", so a record without signatures holds nothing of them. Values borrow from the record. */
#ifndef ASSAY_REPORT_RECORD_PRONOM_VALUES_H
#define ASSAY_REPORT_RECORD_PRONOM_VALUES_H

#include "report/record/record_values.h"
#include "report/write/json_writer.h"

/* Adds the properties to the open object. */
void json_pronom_properties(struct json_writer *json, const struct pronom_outcome *outcome);

enum pronom_basis record_pronom_basis(const struct record *record);

/* "signature", "container" or "extension"; "" where nothing matched. */
const char *pronom_basis_name(enum pronom_basis basis);

/* A list of texts, the best first; absent if no signatures were asked. */
struct stored_value record_puids(const struct record *record);

/* All are texts, which are empty where PRONOM has none. */
struct stored_match {
    struct stored_value puid;
    struct stored_value name;
    struct stored_value version;
    struct stored_value mime_types; /* with ", " between them */
    struct stored_value evidence;   /* of a container match: the members' names, with ", " between them */
    bool has_other_extension;       /* an extension mismatch */
};

/* Returns false past the last match. */
bool record_pronom_match(const struct record *record, size_t index, struct stored_match *match);

/* Of a match by signature: where its sequences lie, counted from the file's start. Returns false past the
 * last. */
bool stored_match_range(const struct record *record, const struct stored_match *match, size_t index,
                        uint64_t *offset, uint64_t *size);

#endif
