#include "parsers/formats/mail/date.h"

#include "io/base/calendar.h"
#include "io/base/unicode.h"
#include "parsers/shared/markup/prolog.h"

#include <stdio.h>
#include <stdlib.h>

#define MINUTE 60
#define FIRST_YEAR 1900

static const char months[][4] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                 "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

static const struct {
    const char *name;
    int hours;
} zones[] = {{"UT", 0},   {"UTC", 0},  {"GMT", 0},  {"EST", -5}, {"EDT", -4}, {"CST", -6},
             {"CDT", -5}, {"MST", -7}, {"MDT", -6}, {"PST", -8}, {"PDT", -7}};

static int take_number(struct span *word)
{
    int number = 0;
    for (size_t count = 0; count < 4 && word->size && ascii_is_digit(word->data[0]); count++) {
        number = number * 10 + (word->data[0] - '0');
        *word = span_from(*word, 1);
    }
    return number;
}

static void read_name(struct span word, struct tm *parts, struct mail_date *date)
{
    for (size_t index = 0; index < COUNT_OF(months) && parts->tm_mon < 0; index++) {
        if (span_equals_any_case(span_first(word, 3), span_of(months[index], 3))) {
            parts->tm_mon = (int)index;
        }
    }
    for (size_t index = 0; index < COUNT_OF(zones) && parts->tm_hour >= 0 && !date->has_zone; index++) {
        if (span_equals_any_case(word, span_of_string(zones[index].name))) {
            date->zone = zones[index].hours * MINUTE;
            date->has_zone = true;
        }
    }
}

static void read_number(struct span word, struct tm *parts)
{
    int number = take_number(&word);
    if (span_starts_with(word, SPAN(":"))) {
        parts->tm_hour = number;
        word = span_from(word, 1);
        parts->tm_min = take_number(&word);
        word = span_from(word, 1);
        parts->tm_sec = take_number(&word);
    } else if (parts->tm_mday == 0) {
        parts->tm_mday = number;
    } else if (parts->tm_year < 0) {
        /* Two digits stand for 1950 to 2049, and three count from 1900. */
        parts->tm_year = number >= FIRST_YEAR ? number - FIRST_YEAR : number + (number < 50 ? 100 : 0);
    }
}

bool mail_date_read(struct span text, struct mail_date *date)
{
    struct tm parts = {.tm_year = -1, .tm_mon = -1, .tm_hour = -1};
    *date = (struct mail_date){0};
    for (struct span word; (word = markup_next_word(&text)).size;) {
        struct span digits = span_from(word, 1);
        if ((word.data[0] == '+' || word.data[0] == '-') && digits.size == 4) {
            int zone = take_number(&digits);
            date->zone = (zone / 100 * MINUTE + zone % 100) * (word.data[0] == '-' ? -1 : 1);
            date->has_zone = true;
        } else if (ascii_is_digit(word.data[0])) {
            read_number(word, &parts);
        } else if (span_equals_any_case(word, SPAN("PM")) || span_equals_any_case(word, SPAN("AM"))) {
            parts.tm_hour = parts.tm_hour % 12 + (ascii_lower(word.data[0]) == 'p' ? 12 : 0);
        } else {
            read_name(word, &parts, date);
        }
    }
    date->seconds = calendar_join(&parts) - (int64_t)date->zone * MINUTE;
    return parts.tm_year >= 0 && parts.tm_year < 200 && parts.tm_mon >= 0 && parts.tm_mday >= 1 &&
           parts.tm_mday <= 31 && parts.tm_hour >= 0 && parts.tm_hour < 24 && parts.tm_min < MINUTE &&
           parts.tm_sec <= MINUTE;
}

void mail_date_describe(struct context *context, const char *property, struct mail_date date)
{
    struct tm parts;
    calendar_split(date.seconds + (int64_t)date.zone * MINUTE, &parts);
    char zone[32] = "";
    if (date.zone) {
        snprintf(zone, sizeof zone, "%c%02d:%02d", date.zone < 0 ? '-' : '+', abs(date.zone) / MINUTE,
                 abs(date.zone) % MINUTE);
    }
    property_printf(context, property, "%04d-%02d-%02dT%02d:%02d:%02d%s", parts.tm_year + FIRST_YEAR,
                    parts.tm_mon + 1, parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec,
                    date.has_zone && !date.zone ? "Z" : zone);
}
