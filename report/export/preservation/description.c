#include "report/export/preservation/description.h"

#include <stdlib.h>

struct described_property {
    struct span name;
    struct stored_value value;
};

struct file_description description_of(struct xml_writer *xml, struct stored_value properties)
{
    struct file_description description = {.xml = xml};
    struct value_cursor members = value_members(properties);
    for (struct described_property member; value_next_member(&members, &member.name, &member.value);) {
        buffer_append(&description.members, span_of(&member, sizeof member));
    }
    return description;
}

void description_free(struct file_description *description)
{
    buffer_free(&description->members);
    buffer_free(&description->text);
}

struct stored_value description_value(const struct file_description *description, const char *property)
{
    const struct described_property *members = (const struct described_property *)description->members.data;
    struct span name = span_of_string(property);
    for (size_t index = 0; index < description->members.size / sizeof *members; index++) {
        if (span_equals(members[index].name, name)) {
            return members[index].value;
        }
    }
    return (struct stored_value){0};
}

bool description_has(const struct file_description *description, const char *property)
{
    return value_exists(description_value(description, property));
}

const char *description_text(struct file_description *description, const char *property)
{
    return value_string(&description->text, description_value(description, property));
}

const char *spelling_of(const struct spelling *table, const char *ours)
{
    while (table->ours && strcmp(table->ours, ours) != 0) {
        table++;
    }
    return table->theirs;
}

void describe_text(struct file_description *description, const char *element, const char *property)
{
    if (*description_text(description, property)) {
        xml_element(description->xml, element, buffer_span(&description->text));
    }
}

void describe_word(struct file_description *description, const char *element, const char *property,
                   const struct spelling *table)
{
    xml_element_string(description->xml, element,
                       spelling_of(table, description_text(description, property)));
}

void describe_count(struct file_description *description, const char *element, const char *property)
{
    double number = value_real(description_value(description, property));
    if (number >= 1 && number <= INT32_MAX && number == (int32_t)number) {
        xml_element_number(description->xml, element, (uint64_t)number);
    }
}

struct date_field {
    const char *lead;
    unsigned digits;
    unsigned least;
    unsigned most;
};

/* Moves past the field only if it is there and in range. */
static bool take_field(const char **text, struct date_field field, unsigned *value)
{
    if (strncmp(*text, field.lead, strlen(field.lead)) != 0) {
        return false;
    }
    const char *digits = *text + strlen(field.lead);
    if (strspn(digits, "0123456789") != field.digits) {
        return false;
    }
    *value = (unsigned)strtoul(digits, NULL, 10);
    if (*value < field.least || *value > field.most) {
        return false;
    }
    *text = digits + field.digits;
    return true;
}

static unsigned days_in(unsigned year, unsigned month)
{
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (unsigned)(month == 2 && is_leap);
}

static bool is_time_and_zone(const char *text)
{
    unsigned value;
    if (!take_field(&text, (struct date_field){"T", 2, 0, 23}, &value) ||
        !take_field(&text, (struct date_field){":", 2, 0, 59}, &value) ||
        !take_field(&text, (struct date_field){":", 2, 0, 59}, &value)) {
        return false;
    }
    size_t decimals = *text == '.' ? strspn(text + 1, "0123456789") : 0;
    text += decimals ? decimals + 1 : 0;
    if (take_field(&text, (struct date_field){*text == '-' ? "-" : "+", 2, 0, 14}, &value)) {
        return take_field(&text, (struct date_field){":", 2, 0, value == 14 ? 0 : 59}, &value) && !*text;
    }
    return !*text || strcmp(text, "Z") == 0;
}

bool is_schema_date(const char *text)
{
    unsigned year;
    unsigned month;
    unsigned day;
    if (!take_field(&text, (struct date_field){"", 4, 1, 9999}, &year)) {
        return false;
    }
    if (take_field(&text, (struct date_field){"-", 2, 1, 12}, &month) &&
        take_field(&text, (struct date_field){"-", 2, 1, days_in(year, month)}, &day) && *text) {
        return is_time_and_zone(text);
    }
    return !*text;
}
