/* The alarms that are open in the scan's collection when the page is made. */
#include "report/export/html/capped_list.h"

static const char template[] = {
#include "report/export/html/alarms.html.inc"
};

#define DATE_SIZE (sizeof "2005-06-20" - 1)
#define DAY(key, time) TEXT(key, span_first(span_of_string(time), DATE_SIZE))

/* Its table stops at `end`. */
static void put_kind(struct page *page, enum alarm_kind kind, size_t end)
{
    uint64_t total = page->alarms.by_kind[kind];
    PUT(page, "alarm-group", STRING("kind", alarm_name(kind)), NUMBER("alarms", total),
        MARKUP("label", page_words(page, "alarm-label", alarm_name(kind))),
        STRING("advice", alarm_advice(kind)));
    struct query alarms = alarms_of_kind(page->database, page->news.collection, kind, LISTING_ROWS);
    uint64_t shown = 0;
    for (struct alarm alarm; alarms_next(&alarms, &alarm);) {
        if (shown == 0 || page->text.size < end) {
            PUT(page, "alarm", TEXT("path", alarm.path), DAY("since", alarm.since),
                DAY("matched", alarm.last_match), STRING("digest", alarm.digest),
                STRING("expected", alarm.expected), STRING("found", alarm.found),
                NUMBER("files", kind == ALARM_EMPTY_FOLDER ? alarm.files : 0));
            shown++;
        }
    }
    PUT(page, "alarm-group-end", NUMBER("rest", total - shown));
}

static void write_alarms(struct page *page)
{
    PUT(page, "alarms", NUMBER("alarms", page->alarms.all), NUMBER("others", page->other_alarms));
    size_t kinds = 0;
    for (enum alarm_kind kind = 0; kind < ALARM_KIND_COUNT; kind++) {
        kinds += page->alarms.by_kind[kind] > 0;
    }
    for (enum alarm_kind kind = 0; kind < ALARM_KIND_COUNT && kinds; kind++) {
        if (page->alarms.by_kind[kind]) {
            size_t room = page_is_full(page) ? 0 : page->end - page->text.size;
            put_kind(page, kind, page->text.size + room / kinds--);
        }
    }
    PUT(page, "alarms-end");
    FILL(page, &page->glance, "alarms-glance", NUMBER("alarms", page->alarms.all));
}

const struct section alarms_section = {template, 500 * KIB, write_alarms};
