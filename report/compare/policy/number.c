#include "report/compare/policy/number.h"

#include "io/base/unicode.h"
#include "report/compare/manifest/fields.h"

#include <stdlib.h>

#define NUMBER_SIZE 80

bool policy_decimal(struct span text, long double *number)
{
    text = field_trim(text);
    char digits[NUMBER_SIZE] = {0};
    if (text.size == 0 || text.size >= sizeof digits) {
        return false;
    }
    memcpy(digits, text.data, text.size);
    char *end = NULL;
    *number = strtold(digits, &end);
    return !*end && !digits[strspn(digits, "0123456789+-.")];
}

bool policy_size(struct span text, uint64_t *size)
{
    static const struct {
        const char *name;
        long double bytes;
    } units[] = {{"kB", 1e3L},     {"MB", 1e6L},     {"GB", 1e9L},     {"TB", 1e12L}, {"KiB", 0x1p10L},
                 {"MiB", 0x1p20L}, {"GiB", 0x1p30L}, {"TiB", 0x1p40L}, {"bytes", 1},  {"B", 1}};
    text = field_trim(text);
    for (size_t index = 0; index < COUNT_OF(units); index++) {
        struct span unit = span_of_string(units[index].name);
        long double count = 0;
        if (text.size > unit.size && span_equals_any_case(span_from(text, text.size - unit.size), unit) &&
            policy_decimal(span_first(text, text.size - unit.size), &count) && count >= 0 &&
            count * units[index].bytes < 0x1p63L) {
            *size = (uint64_t)(count * units[index].bytes + 0.5L);
            return true;
        }
    }
    return field_size(text, size);
}
