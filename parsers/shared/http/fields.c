#include "parsers/shared/http/fields.h"

#define NUMBER_DIGITS 18

static bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}

struct span header_trim(struct span text)
{
    while (text.size && is_blank(text.data[0])) {
        text = span_from(text, 1);
    }
    while (text.size && is_blank(text.data[text.size - 1])) {
        text.size--;
    }
    return text;
}

bool header_split(struct span line, struct span *name, struct span *value)
{
    size_t colon = span_find(line, SPAN(":"));
    *name = header_trim(span_first(line, colon));
    *value = header_trim(span_from(line, colon + 1));
    return colon < line.size;
}

bool header_number(struct span text, uint64_t *number)
{
    *number = 0;
    for (size_t index = 0; index < text.size; index++) {
        if (text.data[index] < '0' || text.data[index] > '9') {
            return false;
        }
        *number = *number * 10 + (uint64_t)(text.data[index] - '0');
    }
    return text.size && text.size <= NUMBER_DIGITS;
}
