#include "report/export/jhove/handler.h"

#include "io/base/percent.h"
#include "io/os/clock.h"

#include <time.h>

const struct handler *const handlers[] = {&audit_handler, &json_handler, &text_handler, &xml_handler, NULL};

const struct handler *handler_named(const char *name)
{
    const struct handler *const *handler = handlers;
    while (*handler && strcasecmp((*handler)->name, name) != 0) {
        handler++;
    }
    return *handler;
}

struct local_time local_time(int64_t seconds, enum naming naming)
{
    struct local_time result = {""};
    struct tm parts = {0};
    clock_split_local(seconds, &parts);
    if (naming == NAMING_TEXT) {
        strftime(result.text, sizeof result.text, "%F %T %Z", &parts);
        return result;
    }
    size_t length = strftime(result.text, sizeof result.text - 1, "%FT%T%z", &parts);
    if (length > 2) {
        memmove(result.text + length - 1, result.text + length - 2, sizeof "00");
        result.text[length - 2] = ':';
    }
    return result;
}

int64_t modification_time(const struct record *record)
{
    return record->modified / NANOSECONDS - (record->modified % NANOSECONDS < 0);
}

void add_uri(struct buffer *uri, struct span name)
{
    percent_encode(uri, name, "!*'();/?:@=+$,");
}
