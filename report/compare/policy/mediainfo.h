/* MediaInfo's common fields, as its XML spells their values, from our properties. */
#ifndef ASSAY_REPORT_COMPARE_POLICY_MEDIAINFO_H
#define ASSAY_REPORT_COMPARE_POLICY_MEDIAINFO_H

#include "report/record/record_values.h"

/* The file as a whole, or one of its tracks. */
struct track_view {
    const struct record *record;
    const char *type; /* MediaInfo's: "General", "Video", ... */
    uint64_t number;  /* N of "track.N."; 0 for properties with no prefix */
};

/* Finds the tracks of that type in turn: start with `number` 0 and `record` and `type` set. */
bool track_view_next(struct track_view *track, bool is_first);

struct stored_value track_property(const struct track_view *track, const char *name);

struct mediainfo_field {
    const char *track_types; /* separated by spaces */
    const char *name;
    const char *property;
    /* Appends the value, given the property's plain text, which may be "". NULL takes the text as it is. */
    void (*spell)(struct buffer *value, const struct track_view *track, const char *text);
    const char *spellings; /* "ours=theirs|...", applied first; or NULL */
    bool is_essential;     /* every such track has one, so that lacking it means that we could not tell */
};

/* NULL if we do not know it. */
const struct mediainfo_field *mediainfo_find(const char *track_type, const char *name);

bool mediainfo_is_numeric(const struct mediainfo_field *field);

/* Appends nothing if the track has no such value. */
void mediainfo_add_value(struct buffer *value, const struct mediainfo_field *field,
                         const struct track_view *track);

#endif
