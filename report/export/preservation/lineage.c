#include "report/export/preservation/lineage.h"

#include "report/store/directories.h"
#include "report/store/runs.h"
#include "report/store/scans.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const char *keep_version(struct string_list *versions, const char *version)
{
    for (size_t index = 0; index < versions->count; index++) {
        if (strcmp(versions->items[index], version) == 0) {
            return versions->items[index];
        }
    }
    string_list_add(versions, span_of_string(version));
    return versions->items[versions->count - 1];
}

bool lineage_load(struct lineage *lineage, struct database *database, int64_t scan)
{
    *lineage = (struct lineage){.database = database};
    loader_init(&lineage->loader, database);
    struct query earlier = scans_of_lineage(database, scan);
    struct buffer scans = {0};
    struct buffer identity = {0};
    for (struct scan_facts facts; scans_next(&earlier, &facts);) {
        identity.size = 0;
        buffer_printf(&identity, "%" PRId64 " %" PRId64 " %s", facts.id, facts.started, facts.host);
        struct past_scan past = {
            .id = facts.id,
            .key = path_key_of(facts.root, buffer_span(&identity)),
            .program_version = keep_version(&lineage->program_versions, facts.program_version),
            .is_deep = facts.is_deep,
        };
        snprintf(past.started.text, sizeof past.started.text, "%s", facts.started_text);
        buffer_append(&lineage->root, scans.size ? SPAN("") : facts.root);
        buffer_append(&scans, span_of(&past, sizeof past));
    }
    buffer_free(&identity);
    lineage->scans = (struct past_scan *)scans.data;
    lineage->count = scans.size / sizeof *lineage->scans;
    return !database->failed && lineage->count;
}

void lineage_free(struct lineage *lineage)
{
    buffer_free(&lineage->root);
    free(lineage->scans);
    string_list_free(&lineage->program_versions);
    loader_free(&lineage->loader);
    buffer_free(&lineage->directory);
}

static int64_t state_in(struct lineage *lineage, const struct past_scan *scan, const struct record *record)
{
    if (!lineage->directory_id || !span_equals(buffer_span(&lineage->directory), record->directory)) {
        lineage->directory.size = 0;
        buffer_append(&lineage->directory, record->directory);
        lineage->directory_id = directory_find(lineage->database, record->directory);
    }
    return stored_find(lineage->database, scan->id, lineage->directory_id, record->name);
}

struct file_past lineage_of(struct lineage *lineage, const struct record *record)
{
    const struct past_scan *scan = lineage->scans;
    const struct past_scan *end = scan + lineage->count;
    int64_t carried = record->is_carried ? state_in(lineage, scan, record) : 0;
    while (record->is_carried && scan < end && !runs_have_read(lineage->database, scan->id, carried)) {
        scan++;
    }
    if (scan == end) {
        return (struct file_past){0};
    }
    struct file_past past = {.reader = scan};
    while (record->digests.present && !past.earlier && ++scan < end) {
        int64_t state = state_in(lineage, scan, record);
        const struct record *before = state ? loader_get(&lineage->loader, state) : NULL;
        if (before && (before->digests.present & record->digests.present)) {
            past.earlier = scan;
            past.before = before;
        }
    }
    return past;
}
