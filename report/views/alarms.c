/* The open alarms, and their part of a scan's summary. */
#include "report/views/views.h"

#include "io/base/numbers.h"
#include "report/store/ledger/alarms.h"
#include "report/store/ledger/news.h"
#include "report/store/ledger/standing.h"

#define SUMMARY_ALARMS 8

struct alarm_list {
    const struct view_request *request;
    struct table table;
    struct span collection;
    void (*show)(struct alarm_list *list, enum alarm_kind kind, const struct alarm *alarm);
};

/* The gravest first. */
static void list_alarms(struct alarm_list *list, int64_t collection, const struct alarm_counts *counts,
                        int64_t limit)
{
    for (enum alarm_kind kind = 0; kind < ALARM_KIND_COUNT; kind++) {
        if (counts->by_kind[kind] && limit > 0) {
            struct query alarms = alarms_of_kind(list->request->database, collection, kind, limit);
            for (struct alarm alarm; alarms_next(&alarms, &alarm); limit--) {
                list->show(list, kind, &alarm);
            }
        }
    }
}

static void add_csv_row(struct alarm_list *list, enum alarm_kind kind, const struct alarm *alarm)
{
    table_cell(&list->table, TONE_PLAIN, alarm->path);
    const char *const cells[] = {alarm_name(kind),  alarm->since,         alarm->since_scan,
                                 alarm->last_match, alarm->digest,        alarm->expected,
                                 alarm->found,      alarm->expected_size, alarm->found_size};
    for (size_t index = 0; index < COUNT_OF(cells); index++) {
        table_string(&list->table, cells[index]);
    }
    table_count(&list->table, TONE_PLAIN, alarm->files);
    table_cell(&list->table, TONE_PLAIN, list->collection);
}

static void add_content(struct buffer *text, const char *label, const char *name, const char *digest,
                        const char *size)
{
    if (digest[0]) {
        buffer_printf(text, "%*s%-9s%s %s", ALARM_NAME_WIDTH, "", label, name, digest);
        buffer_printf(text, "%s%s%s\n", size[0] ? ", " : "", size, size[0] ? " bytes" : "");
    }
}

static void print_line(struct alarm_list *list, enum alarm_kind kind, const struct alarm *alarm)
{
    FILE *stream = list->request->stream;
    struct buffer text = {0};
    struct span name = span_of_string(alarm_name(kind));
    style_add(&text, style_wants_colour(stream), TONE_BAD, name);
    buffer_printf(&text, "%*s", ALARM_NAME_WIDTH - (int)name.size, "");
    style_add(&text, false, TONE_PLAIN, alarm->path);
    if (kind == ALARM_EMPTY_FOLDER) {
        buffer_printf(&text, "  (it held %s files; is it mounted?)", GROUPED(alarm->files));
    }
    buffer_add_byte(&text, '\n');
    buffer_flush(&text, stream);
    buffer_free(&text);
}

static void print_with_details(struct alarm_list *list, enum alarm_kind kind, const struct alarm *alarm)
{
    print_line(list, kind, alarm);
    struct buffer text = {0};
    buffer_printf(&text, "%*s%-9s%s; last match: %s\n", ALARM_NAME_WIDTH, "", "since", alarm->since,
                  alarm->last_match[0] ? alarm->last_match : "never");
    add_content(&text, "expected", alarm->digest, alarm->expected, alarm->expected_size);
    add_content(&text, "found", alarm->digest, alarm->found, alarm->found_size);
    buffer_flush(&text, list->request->stream);
    buffer_free(&text);
}

static void say_counts(const struct view_request *request, const struct alarm_counts *counts)
{
    struct buffer text = {0};
    alarms_add_counts(&text, counts);
    buffer_add_string(&text, counts->all ? "\n" : "none\n");
    view_say(request, buffer_string(&text));
    buffer_free(&text);
}

static void print_advice(const struct view_request *request, unsigned kinds)
{
    if (!kinds || request->is_csv || request->database->failed) {
        return;
    }
    fputs("\nWhat to do\n", request->stream);
    for (enum alarm_kind kind = 0; kind < ALARM_KIND_COUNT; kind++) {
        if (kinds & 1U << kind) {
            fprintf(request->stream, "%-*s%s\n", ALARM_NAME_WIDTH, alarm_name(kind), alarm_advice(kind));
        }
    }
    fputs("\nOnce a file is put right, the next scan closes its alarm. If a change was meant, close the "
          "alarm with\n"
          "'assay accept PATH --note TEXT'. 'assay report history PATH' tells what has happened to a file.\n",
          request->stream);
}

void view_alarms(const struct view_request *request)
{
    struct alarm_list list = {.request = request, .show = request->is_csv ? add_csv_row : print_with_details};
    if (request->is_csv) {
        table_begin_csv(
            &list.table, request->stream,
            "path,kind,since,since_scan,last_match,digest,expected,found,expected_size,found_size,files,"
            "collection");
    }
    unsigned kinds = 0;
    const char *title = "Open alarms in ";
    struct query collections = collections_chosen(request->database, request->collection);
    for (struct collection_facts collection; collections_next(&collections, &collection);) {
        struct alarm_counts counts = alarms_count(request->database, collection.id);
        view_say_of(request, title, collection.name, ": ");
        say_counts(request, &counts);
        view_say(request, counts.all ? "\n" : "");
        list.collection = collection.name;
        list_alarms(&list, collection.id, &counts, view_limit(request));
        view_print_rest(request, counts.all, "alarms");
        for (enum alarm_kind kind = 0; kind < ALARM_KIND_COUNT; kind++) {
            kinds |= counts.by_kind[kind] ? 1U << kind : 0;
        }
        title = "\nOpen alarms in ";
    }
    table_end(&list.table);
    print_advice(request, kinds);
}

void view_print_news(const struct view_request *request)
{
    struct scan_news news = news_of_scan(request->database, request->scan);
    struct buffer text = {0};
    news_add_counts(&text, &news);
    if (text.size) {
        view_say_of(request, "\nFixity in this scan: ", buffer_span(&text), "\n");
    }
    struct alarm_counts counts = alarms_count(request->database, news.collection);
    if (counts.all) {
        view_say(request, "\nOpen alarms: ");
        say_counts(request, &counts);
        list_alarms(&(struct alarm_list){.request = request, .show = print_line}, news.collection, &counts,
                    SUMMARY_ALARMS);
    }
    if (counts.all > SUMMARY_ALARMS) {
        fprintf(request->stream, "... and %s more; 'assay report alarms' lists them.\n",
                GROUPED(counts.all - SUMMARY_ALARMS));
    }
    buffer_free(&text);
}
