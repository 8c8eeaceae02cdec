#include "parsers/shared/ifd/date.h"

#include "parsers/shared/ifd/values.h"

#define DATE_LENGTH 19

enum date_part {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    PART_COUNT
};

static const char pattern[] = "0000:00:00 00:00:00";
static const char iso_pattern[] = "0000-00-00T00:00:00";

static struct span text_of(struct span value)
{
    return span_first(value, span_find(value, SPAN("\0")));
}

static unsigned days_in(unsigned year, unsigned month)
{
    static const uint8_t days[] = {0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month < COUNT_OF(days) ? (unsigned)days[month] + (month == 2 && is_leap) : 0;
}

bool ifd_is_date(struct span value)
{
    struct span text = text_of(value);
    if (text.size != DATE_LENGTH) {
        return false;
    }
    unsigned parts[PART_COUNT] = {0};
    size_t part = YEAR;
    for (size_t index = 0; index < DATE_LENGTH; index++) {
        unsigned digit = (unsigned)text.data[index] - '0';
        if (pattern[index] == '0' && digit <= 9) {
            parts[part] = parts[part] * 10 + digit;
        } else if (pattern[index] != '0' && text.data[index] == (uint8_t)pattern[index]) {
            part++;
        } else {
            return false;
        }
    }
    return parts[DAY] >= 1 && parts[DAY] <= days_in(parts[YEAR], parts[MONTH]) && parts[HOUR] < 24 &&
           parts[MINUTE] < 60 && parts[SECOND] <= 60;
}

bool ifd_is_unknown_date(struct span value)
{
    struct span text = text_of(value);
    for (size_t index = 0; index < text.size; index++) {
        if (!strchr(" :0", text.data[index])) {
            return false;
        }
    }
    return true;
}

void ifd_date_property(const struct ifd *ifd, uint16_t tag, const char *name)
{
    struct span value = ifd_text(ifd, ifd_find(ifd, tag));
    if (ifd_is_date(value)) {
        uint8_t iso[DATE_LENGTH];
        for (size_t index = 0; index < DATE_LENGTH; index++) {
            iso[index] = iso_pattern[index] == '0' ? value.data[index] : (uint8_t)iso_pattern[index];
        }
        property_text(ifd->file->context, name, span_of(iso, sizeof iso));
    } else if (!ifd_is_unknown_date(value)) {
        property_text(ifd->file->context, name, value);
    }
}
