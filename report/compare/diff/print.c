#include "report/compare/diff/print.h"

#include "io/base/calendar.h"
#include "io/base/escape.h"
#include "report/store/ledger/news.h"
#include "report/write/csv.h"
#include "report/write/json_writer.h"
#include "report/write/style.h"

#include <inttypes.h>

#define CHANGE_WIDTH 12

/* Valid until the next call. */
static struct span path_of(struct change_printer *printer, const struct record *record)
{
    printer->scratch.size = 0;
    record_add_path(&printer->scratch, record);
    return buffer_span(&printer->scratch);
}

/* The record whose path the change goes by. */
static const struct record *latest_of(const struct change *change)
{
    return change->new ? change->new : change->old;
}

static bool has_rule(const struct record *record, const struct rule *rule)
{
    for (size_t index = 0; index < record->finding_count; index++) {
        if (strcmp(record->findings[index].rule->id, rule->id) == 0 &&
            record->findings[index].rule->effect == rule->effect) {
            return true;
        }
    }
    return false;
}

static void add_own_rules(struct buffer *ids, const struct record *record, const struct record *other)
{
    for (size_t index = 0; index < record->finding_count; index++) {
        const struct rule *rule = record->findings[index].rule;
        if (!record_repeats_rule(record, index) && !has_rule(other, rule)) {
            buffer_printf(ids, "%s%s", ids->size ? " " : "", rule->id);
        }
    }
}

static void add_verdict(struct buffer *detail, const char *when, const struct record *record, bool is_deep)
{
    const struct kind *kind = &record->kind;
    buffer_printf(detail, "%s %s%s%s", when, status_name(record->status), kind->mime[0] ? " " : "",
                  kind->mime);
    if (kind->module[0]) {
        buffer_printf(detail, " (module %s %s%s)", kind->module, kind->module_version,
                      is_deep ? ", --deep" : "");
    }
}

static void describe_verdict(struct change_printer *printer, const struct record *old,
                             const struct record *new)
{
    struct buffer *detail = &printer->detail;
    add_own_rules(&printer->rules[CHANGE_OLD], old, new);
    add_own_rules(&printer->rules[CHANGE_NEW], new, old);
    add_verdict(detail, "was", old, printer->is_deep[CHANGE_OLD]);
    add_verdict(detail, ", now", new, printer->is_deep[CHANGE_NEW]);
    if (printer->rules[CHANGE_OLD].size) {
        buffer_printf(detail, "; no longer found: %s", buffer_string(&printer->rules[CHANGE_OLD]));
    }
    if (printer->rules[CHANGE_NEW].size) {
        buffer_printf(detail, "; newly found: %s", buffer_string(&printer->rules[CHANGE_NEW]));
    }
}

static const char *corruption_in_words(const struct record *old, const struct record *new)
{
    if (record_is_listed(old)) {
        return "the content differs from the manifest's";
    }
    if (old->modified / NANOSECONDS != new->modified / NANOSECONDS) {
        return "the content differs, and the new modification time is no sign of an edit";
    }
    return old->size == new->size ? "the content differs, though size and modification time do not"
                                  : "the content differs, though the modification time does not";
}

static void describe(struct change_printer *printer, const struct change *change)
{
    const struct record *old = change->old;
    const struct record *new = change->new;
    struct buffer *detail = &printer->detail;
    detail->size = 0;
    printer->rules[CHANGE_OLD].size = 0;
    printer->rules[CHANGE_NEW].size = 0;
    if (change->kind == CHANGE_UNREADABLE) {
        bool has_reason = change->new && change->new->finding_count;
        buffer_add_string(detail,
                          has_reason ? new->findings[0].message : "a directory above it could not be listed");
        return;
    }
    if (!old || !new) {
        return;
    }
    if (change->kind == CHANGE_VERDICT) {
        describe_verdict(printer, old, new);
        return;
    }
    if (change->kind == CHANGE_RESTORED) {
        buffer_add_string(detail, "it matches its baseline again");
    } else if (change->kind == CHANGE_CORRUPTED) {
        buffer_add_string(detail, corruption_in_words(old, new));
    }
    if (change->kind <= CHANGE_MODIFIED && record_has_size(old) && old->size != new->size) {
        buffer_printf(detail, "%sfrom %s to %s bytes", detail->size ? "; " : "", GROUPED(old->size),
                      GROUPED(new->size));
    }
    if (old->status != new->status && !record_is_listed(old)) {
        buffer_printf(detail, "%swas %s, now %s", detail->size ? "; " : "", status_name(old->status),
                      status_name(new->status));
    }
}

static enum tone tone_of(enum change_kind kind)
{
    if (kind <= CHANGE_REMOVED) {
        return TONE_BAD;
    }
    return kind <= CHANGE_VERDICT ? TONE_DOUBTFUL : TONE_PLAIN;
}

static void add_text(struct change_printer *printer, const struct change *change)
{
    struct buffer *line = &printer->line;
    struct span name = span_of_string(change_name(change->kind));
    style_add(line, printer->colour, tone_of(change->kind), name);
    buffer_printf(line, "%*s", CHANGE_WIDTH - (int)name.size, "");
    if (change->kind == CHANGE_MOVED) {
        escape_for_display(line, path_of(printer, change->old));
        buffer_add_string(line, " -> ");
    }
    escape_for_display(line, path_of(printer, latest_of(change)));
    if (printer->detail.size) {
        buffer_add_string(line, "  ");
        style_add(line, printer->colour, TONE_FAINT, buffer_span(&printer->detail));
    }
    buffer_add_byte(line, '\n');
}

static void add_json_side(struct json_writer *json, const char *name, const struct record *record)
{
    if (!record) {
        json_null(json, name);
        return;
    }
    json_begin_object(json, name);
    if (record_has_size(record)) {
        json_unsigned(json, "size", record->size);
    } else {
        json_null(json, "size");
    }
    json_string_or_null(json, "modified", record->modified ? UTC_TIME(record->modified) : NULL);
    json_string(json, "status", status_name(record->status));
    json_string_or_null(json, "mime", record->kind.mime);
    json_string_or_null(json, "module", record->kind.module);
    json_string_or_null(json, "module_version", record->kind.module_version);
    struct span xxh3 = digest_value(&record->digests, DIGEST_XXH3);
    if (xxh3.size) {
        json_hex(json, "xxh3", xxh3);
    } else {
        json_null(json, "xxh3");
    }
    json_end(json);
}

static void add_json(struct change_printer *printer, const struct change *change)
{
    struct json_writer json = {.output = &printer->line};
    json_begin_object(&json, NULL);
    json_path(&json, "path", path_of(printer, latest_of(change)));
    json_string(&json, "change", change_name(change->kind));
    if (change->kind == CHANGE_MOVED) {
        json_path(&json, "old_path", path_of(printer, change->old));
    }
    json_string_or_null(&json, "detail", buffer_string(&printer->detail));
    if (change->kind == CHANGE_VERDICT) {
        json_words(&json, "rules_added", buffer_string(&printer->rules[CHANGE_NEW]));
        json_words(&json, "rules_removed", buffer_string(&printer->rules[CHANGE_OLD]));
    }
    add_json_side(&json, "old", change->old);
    add_json_side(&json, "new", change->new);
    json_end_line(&json);
}

static void add_csv_side(struct buffer *row, const struct record *record)
{
    if (record && record_has_size(record)) {
        csv_add_number(row, record->size);
    } else {
        csv_add_string(row, "");
    }
    csv_add_string(row, record ? status_name(record->status) : "");
}

static void add_csv(struct change_printer *printer, const struct change *change)
{
    struct buffer *row = &printer->line;
    csv_add_text(row, path_of(printer, latest_of(change)));
    csv_add_string(row, change_name(change->kind));
    csv_add_text(row, change->kind == CHANGE_MOVED ? path_of(printer, change->old) : SPAN(""));
    add_csv_side(row, change->old);
    add_csv_side(row, change->new);
    csv_add_text(row, buffer_span(&printer->detail));
    csv_end_row(row);
}

void change_printer_begin(struct change_printer *printer, const char *format, FILE *stream)
{
    *printer = (struct change_printer){.stream = stream, .colour = style_wants_colour(stream)};
    if (strcmp(format, "jsonl") == 0) {
        printer->format = CHANGES_AS_JSON;
    } else if (strcmp(format, "csv") == 0) {
        printer->format = CHANGES_AS_CSV;
        fputs("path,change,old_path,old_size,old_status,new_size,new_status,detail\r\n", stream);
    }
}

void change_printer_add_scan(struct change_printer *printer, enum change_side side,
                             const struct scan_facts *scan)
{
    printer->is_deep[side] = scan->is_deep;
    if (printer->format != CHANGES_AS_TEXT) {
        return;
    }
    struct buffer *line = &printer->line;
    buffer_printf(line, "%s: scan %" PRId64 "%s", side == CHANGE_OLD ? "Old" : "New", scan->id,
                  scan->root.size ? " of " : " (dropped)");
    style_add(line, printer->colour, TONE_HEADING, scan->root);
    buffer_printf(line, ", started %s%s\n", UTC_SECONDS(scan->started),
                  scan->is_complete ? "" : ", unfinished");
    if (side == CHANGE_NEW) {
        buffer_add_byte(line, '\n');
    }
    buffer_flush(line, printer->stream);
}

void change_printer_add(struct change_printer *printer, const struct change *change)
{
    describe(printer, change);
    switch (printer->format) {
    case CHANGES_AS_TEXT:
        add_text(printer, change);
        break;
    case CHANGES_AS_JSON:
        add_json(printer, change);
        break;
    case CHANGES_AS_CSV:
        add_csv(printer, change);
        break;
    }
    printer->counts[change->kind]++;
    buffer_flush(&printer->line, printer->stream);
}

static void print_totals(struct change_printer *printer)
{
    struct buffer *line = &printer->line;
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        if (printer->counts[kind]) {
            buffer_printf(line, "%s%s %s", line->size ? ", " : "\n", GROUPED(printer->counts[kind]),
                          change_name(kind));
        }
    }
    if (line->size == 0) {
        buffer_add_string(line,
                          printer->has_alarms ? "Nothing new, but alarms are still open." : "No changes.");
    }
    buffer_add_byte(line, '\n');
    buffer_flush(line, printer->stream);
}

void change_printer_end(struct change_printer *printer, bool is_whole)
{
    if (is_whole && printer->format == CHANGES_AS_TEXT) {
        print_totals(printer);
    }
    buffer_free(&printer->rules[CHANGE_OLD]);
    buffer_free(&printer->rules[CHANGE_NEW]);
    buffer_free(&printer->detail);
    buffer_free(&printer->scratch);
    buffer_free(&printer->line);
}
