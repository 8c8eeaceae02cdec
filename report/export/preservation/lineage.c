#include "report/export/preservation/lineage.h"

#include "report/store/directories.h"
#include "report/store/runs.h"
#include "report/store/scans.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const char *keep_once(struct string_list *names, const char *name)
{
    for (size_t index = 0; index < names->count; index++) {
        if (strcmp(names->items[index], name) == 0) {
            return names->items[index];
        }
    }
    string_list_add(names, span_of_string(name));
    return names->items[names->count - 1];
}

static void load_scans(struct lineage *lineage, int64_t scan)
{
    struct database *database = lineage->database;
    struct query earlier = scans_of_lineage(database, scan);
    struct buffer scans = {0};
    struct buffer identity = {0};
    for (struct scan_facts facts; scans_next(&earlier, &facts);) {
        identity.size = 0;
        buffer_printf(&identity, "%" PRId64 " %" PRId64 " %s", facts.id, facts.started, facts.host);
        struct past_scan past = {
            .id = facts.id,
            .key = path_key_of(facts.root, buffer_span(&identity)),
            .program_version = keep_once(&lineage->program_versions, facts.program_version),
            .is_deep = facts.is_deep,
        };
        snprintf(past.started.text, sizeof past.started.text, "%s", facts.started_text);
        buffer_append(&lineage->root, scans.size ? SPAN("") : facts.root);
        buffer_append(&scans, span_of(&past, sizeof past));
    }
    buffer_free(&identity);
    lineage->scans = (struct past_scan *)scans.data;
    lineage->count = scans.size / sizeof *lineage->scans;
}

static void load_ledger(struct lineage *lineage, const struct export_request *request)
{
    struct chronicle *chronicle = &lineage->chronicle;
    lineage->news = news_of_scan(lineage->database, request->scan);
    chronicle_open(chronicle, lineage->database, lineage->news.collection);
    chronicle_go_back(chronicle, lineage->news.occasion);
    for (size_t index = 0; index < chronicle->occasions.count; index++) {
        const struct past_occasion *occasion = map_value_at(&chronicle->occasions, index);
        if (occasion->id > lineage->news.occasion && (request->ends_with_scan || occasion->scan)) {
            break;
        }
        lineage->last_occasion = occasion->id;
        if (occasion->who[0]) {
            keep_once(&lineage->people, occasion->who);
        }
    }
    if (chronicle_has_own_acts(chronicle, lineage->last_occasion)) {
        keep_once(&lineage->program_versions, "");
    }
}

bool lineage_load(struct lineage *lineage, const struct export_request *request)
{
    *lineage = (struct lineage){.database = request->database};
    loader_init(&lineage->loader, request->database);
    load_scans(lineage, request->scan);
    load_ledger(lineage, request);
    return !request->database->failed && lineage->count;
}

void lineage_free(struct lineage *lineage)
{
    buffer_free(&lineage->root);
    free(lineage->scans);
    chronicle_free(&lineage->chronicle);
    string_list_free(&lineage->program_versions);
    string_list_free(&lineage->people);
    loader_free(&lineage->loader);
    buffer_free(&lineage->acts);
    buffer_free(&lineage->directory);
}

static int64_t state_of(struct lineage *lineage, const struct record *record)
{
    if (!lineage->directory_id || !span_equals(buffer_span(&lineage->directory), record->directory)) {
        lineage->directory.size = 0;
        buffer_append(&lineage->directory, record->directory);
        lineage->directory_id = directory_find(lineage->database, record->directory);
    }
    return stored_find(lineage->database, lineage->scans->id, lineage->directory_id, record->name);
}

static const struct past_scan *reader_of(const struct lineage *lineage, int64_t state, bool is_carried)
{
    for (size_t index = 0; index < lineage->count; index++) {
        if (!is_carried || runs_have_read(lineage->database, lineage->scans[index].id, state)) {
            return &lineage->scans[index];
        }
    }
    return NULL;
}

/* Follows the baseline up to this scan, and finds what the scan made of it. */
static void find_check(struct lineage *lineage, const struct past_event *events, size_t count,
                       struct file_past *past)
{
    bool is_damaged = false;
    for (size_t index = 0; index < count && events[index].occasion->id <= lineage->news.occasion; index++) {
        const struct past_event *event = &events[index];
        if (event->occasion->id == lineage->news.occasion) {
            past->outcome =
                event_is_mismatch(event->kind) || event->kind == EVENT_RESTORED ? event : past->outcome;
        } else if (event->kind == EVENT_ADDED || (event->kind == EVENT_ACCEPTED && is_damaged)) {
            past->baseline_event = event;
            is_damaged = false;
        } else {
            is_damaged = event_is_mismatch(event->kind) || (is_damaged && event->kind != EVENT_RESTORED);
        }
    }
    const struct past_event *set = past->baseline_event;
    if (set) {
        int64_t state = set->new ? set->new : set->old;
        past->baseline = loader_get(&lineage->loader, past->outcome ? past->outcome->baseline : state);
    }
}

struct file_past lineage_of(struct lineage *lineage, const struct record *record)
{
    int64_t state = state_of(lineage, record);
    struct file_past past = {.reader = reader_of(lineage, state, record->is_carried)};
    int64_t file = chronicle_file_of(&lineage->chronicle, state);
    size_t count = 0;
    const struct past_event *events = file ? chronicle_events(&lineage->chronicle, file, &count) : NULL;
    if (record->digests.present && !record->is_carried) {
        find_check(lineage, events, count, &past);
    }
    lineage->acts.size = 0;
    for (size_t index = 0; index < count && events[index].occasion->id <= lineage->last_occasion; index++) {
        const struct past_event *event = &events[index];
        if (event->kind == EVENT_MOVED || event->kind == EVENT_ACCEPTED || event->occasion->is_manifest) {
            buffer_append(&lineage->acts, span_of(event, sizeof *event));
            past.act_count++;
        }
    }
    past.acts = (const struct past_event *)lineage->acts.data;
    return past;
}
