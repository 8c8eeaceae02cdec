/* A record's PRONOM matches as plain strings. */
#ifndef ASSAY_REPORT_EXPORT_DROID_MATCHES_H
#define ASSAY_REPORT_EXPORT_DROID_MATCHES_H

#include "report/record/pronom_values.h"

struct format_match {
    const char *puid;
    const char *name;
    const char *version;
    const char *mime_types;
    bool has_other_extension;
};

/* A zeroed struct is empty, and may be filled again. It borrows from the record. */
struct format_matches {
    const char *method; /* in DROID's words; "" if there is no match */
    size_t count;
    struct format_match items[PRONOM_MATCH_LIMIT];
    struct string_list texts;
};

/* Where no signatures were asked, the id that a module gave is the one match. */
void format_matches_take(struct format_matches *matches, const struct record *record);
void format_matches_free(struct format_matches *matches);

/* What follows the last dot of the record's name; or empty. */
struct span record_extension(const struct record *record);

/* Whether the record's module gives its members records of their own. */
bool record_is_container(const struct record *record);

#endif
