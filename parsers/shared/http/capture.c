#include "parsers/shared/http/capture.h"

#include "io/base/calendar.h"
#include "io/base/unicode.h"
#include "parsers/shared/http/response.h"

#define TM_FIRST_YEAR 1900

enum time_part {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    TIME_PARTS
};

bool capture_time(struct span text, int64_t *seconds)
{
    static const struct {
        uint8_t before;
        size_t digits;
        uint64_t least;
        uint64_t most;
    } forms[TIME_PARTS] = {{'\0', 4, 0, 9999}, {'-', 2, 1, 12}, {'-', 2, 1, 31},
                           {'t', 2, 0, 23},    {':', 2, 0, 59}, {':', 2, 0, 60}};
    uint64_t values[TIME_PARTS] = {[MONTH] = 1, [DAY] = 1};
    for (enum time_part part = YEAR;
         part == YEAR || (part < TIME_PARTS && text.size && ascii_lower(text.data[0]) != 'z'); part++) {
        text = span_from(text, part != YEAR && ascii_lower(text.data[0]) == forms[part].before);
        if (text.size < forms[part].digits ||
            !header_number(span_first(text, forms[part].digits), &values[part]) ||
            values[part] < forms[part].least || values[part] > forms[part].most) {
            return false;
        }
        text = span_from(text, forms[part].digits);
    }
    *seconds = calendar_join(&(struct tm){.tm_year = (int)values[YEAR] - TM_FIRST_YEAR,
                                          .tm_mon = (int)values[MONTH] - 1,
                                          .tm_mday = (int)values[DAY],
                                          .tm_hour = (int)values[HOUR],
                                          .tm_min = (int)values[MINUTE],
                                          .tm_sec = (int)values[SECOND]});
    return true;
}

static void set_name(struct buffer *name, struct span address, unsigned status)
{
    size_t scheme = span_find(address, SPAN(":"));
    bool has_host = span_starts_with(span_from(address, scheme), SPAN("://"));
    name->size = 0;
    buffer_append(name, span_from(address, has_host ? scheme + strlen("://") : 0));
    if (name->size && name->data[name->size - 1] == '/') {
        buffer_add_string(name, "index");
    }
    /* This also keeps a redirect or an error page from being judged by the address's extension. */
    if (status && status != HTTP_OK) {
        buffer_printf(name, " (%u)", status);
    }
}

struct member captures_next(struct captures *captures, struct span address, struct span date, unsigned status)
{
    set_name(&captures->name, address, status);
    struct member member = {
        .name = buffer_span(&captures->name), .type = FILE_TYPE_REGULAR, .is_address = true};
    int64_t seconds = 0;
    member.has_time = capture_time(date, &seconds);
    member.modified.tv_sec = seconds;
    if (member.has_time && seconds >= 0 && seconds < INT64_MAX / NANOSECONDS) {
        captures->first = captures->has_times && captures->first < seconds ? captures->first : seconds;
        captures->last = captures->last > seconds ? captures->last : seconds;
        captures->has_times = true;
    }
    return member;
}

void capture_take_trailer_flaw(struct flow *input, struct flaw *flaw)
{
    if (flow_peek(input, 1).size == 0 && input->verified < input->offset) {
        flaw_take(flaw, &input->flaw);
    }
}

void captures_end(struct captures *captures, struct context *context)
{
    if (captures->has_times) {
        property_string(context, "container.first_capture", UTC_TIME(captures->first * NANOSECONDS));
        property_string(context, "container.last_capture", UTC_TIME(captures->last * NANOSECONDS));
    }
    buffer_free(&captures->name);
}
