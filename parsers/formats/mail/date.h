/* The date of a message: RFC 5322, 3.3 and 4.3, and the order of C's ctime(), which old programs wrote. */
#ifndef ASSAY_PARSERS_FORMATS_MAIL_DATE_H
#define ASSAY_PARSERS_FORMATS_MAIL_DATE_H

#include "parsers/core/context.h"

struct mail_date {
    int64_t seconds; /* since 1970, in UTC */
    int zone;        /* minutes east of UTC */
    bool has_zone;
};

bool mail_date_read(struct span text, struct mail_date *date);

/* As ISO 8601, in the date's own zone. */
void mail_date_describe(struct context *context, const char *property, struct mail_date date);

#endif
