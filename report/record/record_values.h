/* A record's properties and profiles as typed values, which borrow from it. */
#ifndef ASSAY_REPORT_RECORD_RECORD_VALUES_H
#define ASSAY_REPORT_RECORD_RECORD_VALUES_H

#include "report/record/record.h"
#include "report/record/stored_value.h"

/* All of them, for value_members(). */
struct stored_value record_properties(const struct record *record);

struct stored_value record_property(const struct record *record, const char *name);

/* The property GROUP.NUMBER.NAME, such as track.2.audio.codec. */
struct stored_value record_group_property(const struct record *record, const char *group, uint64_t number,
                                          const char *name);

/* Moves a cursor of record_properties() to the next GROUP.NUMBER.NAME, whatever its number. */
bool properties_next_in_group(struct value_cursor *cursor, const char *group, const char *name,
                              uint64_t *number, struct stored_value *value);

/* A list of texts. */
struct stored_value kind_profiles(const struct kind *kind);

#endif
