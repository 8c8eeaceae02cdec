/* Turns a record's properties into the elements of a schema. Files say anything, so each function writes its
 * element only if the property is there and fits the element's type. */
#ifndef ASSAY_REPORT_EXPORT_PRESERVATION_DESCRIPTION_H
#define ASSAY_REPORT_EXPORT_PRESERVATION_DESCRIPTION_H

#include "report/record/record_values.h"
#include "report/write/xml_writer.h"

struct file_description {
    struct xml_writer *xml;
    struct buffer members; /* the properties' names and values, borrowed */
    struct buffer text;
};

/* A schema's word for a value of ours. A table ends with a zeroed row. */
struct spelling {
    const char *ours;
    const char *theirs;
};

struct file_description description_of(struct xml_writer *xml, struct stored_value properties);
void description_free(struct file_description *description);

struct stored_value description_value(const struct file_description *description, const char *property);
bool description_has(const struct file_description *description, const char *property);

/* A property as plain text, valid until the next call with this description; "" if it is absent. */
const char *description_text(struct file_description *description, const char *property);

/* NULL if the table lacks the value. */
const char *spelling_of(const struct spelling *table, const char *ours);

void describe_text(struct file_description *description, const char *element, const char *property);
void describe_word(struct file_description *description, const char *element, const char *property,
                   const struct spelling *table);

/* A whole number from 1 to 2^31 - 1, which every integer type of these schemas holds. */
void describe_count(struct file_description *description, const char *element, const char *property);

/* Whether the text is XML Schema's dateTime, date, gYearMonth or gYear. */
bool is_schema_date(const char *text);

#endif
