#include "report/compare/diff/print.h"

#include "io/base/escape.h"
#include "report/record/json.h"
#include "report/store/stored.h"
#include "report/write/csv.h"
#include "report/write/style.h"

#include <inttypes.h>

#define CHANGE_WIDTH 12

struct printer {
    bool colour;
    struct loader loaders[2];
    const struct side *sides[2];      /* old, then new */
    const struct diff_file *files[2]; /* of the present change; either may be NULL */
    struct buffer rules[2]; /* for a verdict: the ids that only that side has, separated by spaces */
    struct buffer detail;
    struct buffer scratch;
    struct buffer line;
};

enum {
    OLD,
    NEW
};

static struct span path_of(struct printer *printer, size_t which)
{
    printer->scratch.size = 0;
    if (printer->files[which]) {
        buffer_append(&printer->scratch, side_directory(printer->sides[which], printer->files[which]));
        buffer_append(&printer->scratch, side_name(printer->sides[which], printer->files[which]));
    }
    return buffer_span(&printer->scratch);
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

static void list_rules_behind(struct printer *printer)
{
    const struct record *records[] = {loader_get(&printer->loaders[OLD], printer->files[OLD]->state),
                                      loader_get(&printer->loaders[NEW], printer->files[NEW]->state)};
    for (size_t which = OLD; which <= NEW && records[OLD] && records[NEW]; which++) {
        for (size_t index = 0; index < records[which]->finding_count; index++) {
            const struct rule *rule = records[which]->findings[index].rule;
            if (!record_repeats_rule(records[which], index) && !has_rule(records[!which], rule)) {
                buffer_printf(&printer->rules[which], "%s%s", printer->rules[which].size ? " " : "",
                              rule->id);
            }
        }
    }
}

static void describe_verdict(struct printer *printer)
{
    list_rules_behind(printer);
    struct buffer *detail = &printer->detail;
    for (size_t which = OLD; which <= NEW; which++) {
        const struct diff_kind *kind = side_kind(printer->sides[which], printer->files[which]);
        buffer_printf(detail, "%s %s", which == OLD ? "was" : ", now",
                      status_name(printer->files[which]->status));
        buffer_printf(detail, "%s%s", kind->mime[0] ? " " : "", kind->mime);
        if (kind->module[0]) {
            buffer_printf(detail, " (module %s %s%s)", kind->module, kind->module_version,
                          printer->sides[which]->is_deep ? ", --deep" : "");
        }
    }
    for (size_t which = OLD; which <= NEW; which++) {
        if (printer->rules[which].size) {
            buffer_printf(detail, "; %s: %s", which == OLD ? "no longer found" : "newly found",
                          buffer_string(&printer->rules[which]));
        }
    }
}

static void describe(struct printer *printer, enum change_kind kind)
{
    const struct diff_file *old = printer->files[OLD];
    const struct diff_file *new = printer->files[NEW];
    struct buffer *detail = &printer->detail;
    detail->size = 0;
    printer->rules[OLD].size = 0;
    printer->rules[NEW].size = 0;
    if (kind == CHANGE_UNREADABLE) {
        const struct record *record = new ? loader_get(&printer->loaders[NEW], new->state) : NULL;
        buffer_add_string(detail, record && record->finding_count
                                      ? record->findings[0].message
                                      : "a directory above it could not be listed");
    } else if (!old || !new) {
        return;
    } else if (kind == CHANGE_VERDICT) {
        describe_verdict(printer);
        return;
    } else if (kind == CHANGE_CORRUPTED) {
        buffer_add_string(detail, "the content differs, though size and modification time do not");
    } else if (kind == CHANGE_MODIFIED && old->size != new->size) {
        buffer_printf(detail, "from %s to %s bytes", GROUPED(old->size), GROUPED(new->size));
    }
    if (old && new &&kind != CHANGE_UNREADABLE && old->status != new->status) {
        buffer_printf(detail, "%swas %s, now %s", detail->size ? "; " : "", status_name(old->status),
                      status_name(new->status));
    }
}

static void add_text(struct printer *printer, enum change_kind kind)
{
    struct buffer *line = &printer->line;
    enum tone tone = kind <= CHANGE_REMOVED ? TONE_BAD : kind <= CHANGE_VERDICT ? TONE_DOUBTFUL : TONE_PLAIN;
    style_add(line, printer->colour, tone, span_of_string(change_name(kind)));
    buffer_printf(line, "%*s", CHANGE_WIDTH - (int)strlen(change_name(kind)), "");
    if (kind == CHANGE_MOVED) {
        escape_for_display(line, path_of(printer, OLD));
        buffer_add_string(line, " -> ");
    }
    escape_for_display(line, path_of(printer, printer->files[NEW] != NULL));
    if (printer->detail.size) {
        buffer_add_string(line, "  ");
        style_add(line, printer->colour, TONE_FAINT, buffer_span(&printer->detail));
    }
    buffer_add_byte(line, '\n');
}

static void add_json_side(struct printer *printer, size_t which)
{
    struct buffer *json = &printer->line;
    const struct diff_file *file = printer->files[which];
    buffer_add_string(json, which == OLD ? ",\"old\":" : ",\"new\":");
    if (!file) {
        buffer_add_string(json, "null");
        return;
    }
    const struct diff_kind *kind = side_kind(printer->sides[which], file);
    buffer_printf(json, "{\"size\":%" PRIu64, file->size);
    json_add_field(json, "modified", file->modified ? UTC_TIME(file->modified) : NULL);
    json_add_field(json, "status", status_name(file->status));
    json_add_field(json, "mime", kind->mime);
    json_add_field(json, "module", kind->module);
    json_add_field(json, "module_version", kind->module_version);
    printer->scratch.size = 0;
    escape_as_hex(&printer->scratch, span_of(file->xxh3, file->has_digest ? XXH3_SIZE : 0));
    json_add_field(json, "xxh3", buffer_string(&printer->scratch));
    buffer_add_byte(json, '}');
}

static void add_json(struct printer *printer, enum change_kind kind)
{
    struct buffer *json = &printer->line;
    buffer_add_byte(json, '{');
    json_add_named_path(json, "path", path_of(printer, printer->files[NEW] != NULL));
    json_add_field(json, "change", change_name(kind));
    if (kind == CHANGE_MOVED) {
        buffer_add_byte(json, ',');
        json_add_named_path(json, "old_path", path_of(printer, OLD));
    }
    json_add_field(json, "detail", buffer_string(&printer->detail));
    if (kind == CHANGE_VERDICT) {
        buffer_add_string(json, ",\"rules_added\":");
        json_add_words(json, buffer_string(&printer->rules[NEW]));
        buffer_add_string(json, ",\"rules_removed\":");
        json_add_words(json, buffer_string(&printer->rules[OLD]));
    }
    add_json_side(printer, OLD);
    add_json_side(printer, NEW);
    buffer_add_string(json, "}\n");
}

static void add_csv(struct printer *printer, enum change_kind kind)
{
    struct buffer *row = &printer->line;
    csv_add_text(row, path_of(printer, printer->files[NEW] != NULL));
    csv_add_string(row, change_name(kind));
    csv_add_text(row, kind == CHANGE_MOVED ? path_of(printer, OLD) : SPAN(""));
    for (size_t which = OLD; which <= NEW; which++) {
        const struct diff_file *file = printer->files[which];
        if (file) {
            csv_add_number(row, file->size);
            csv_add_string(row, status_name(file->status));
        } else {
            buffer_add_string(row, ",,");
        }
    }
    csv_add_text(row, buffer_span(&printer->detail));
    csv_end_row(row);
}

static void add_heading(struct printer *printer)
{
    for (size_t which = OLD; which <= NEW; which++) {
        const struct side *side = printer->sides[which];
        buffer_printf(&printer->line, "%s: scan %" PRId64 " of ", which == OLD ? "Old" : "New", side->scan);
        style_add(&printer->line, printer->colour, TONE_HEADING, buffer_span(&side->root));
        buffer_add_string(&printer->line, ", started ");
        escape_for_display(&printer->line, buffer_span(&side->started));
        buffer_add_string(&printer->line, side->is_complete ? "\n" : ", unfinished\n");
    }
    buffer_add_byte(&printer->line, '\n');
}

static void add_totals(struct buffer *line, const struct diff *diff)
{
    const char *separator = "\n";
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        if (diff->counts[kind]) {
            buffer_printf(line, "%s%s %s", separator, GROUPED(diff->counts[kind]), change_name(kind));
            separator = ", ";
        }
    }
    buffer_add_string(line, diff->changes.size ? "\n" : "No changes.\n");
}

void diff_print(struct diff *diff, const char *format, FILE *stream)
{
    struct printer printer = {.colour = style_wants_colour(stream), .sides = {&diff->old, &diff->new}};
    loader_init(&printer.loaders[OLD], diff->old.database);
    loader_init(&printer.loaders[NEW], diff->new.database);
    void (*add)(struct printer *, enum change_kind) = strcmp(format, "jsonl") == 0 ? add_json
                                                      : strcmp(format, "csv") == 0 ? add_csv
                                                                                   : add_text;
    if (add == add_text) {
        add_heading(&printer);
    } else if (add == add_csv) {
        buffer_add_string(&printer.line,
                          "path,change,old_path,old_size,old_status,new_size,new_status,detail\r\n");
    }
    const struct change *changes = (const struct change *)diff->changes.data;
    for (size_t index = 0; index < diff->changes.size / sizeof *changes && !ferror(stream); index++) {
        printer.files[OLD] = changes[index].old == NO_FILE ? NULL : &diff->old.files[changes[index].old];
        printer.files[NEW] = changes[index].new == NO_FILE ? NULL : &diff->new.files[changes[index].new];
        describe(&printer, changes[index].kind);
        add(&printer, changes[index].kind);
        buffer_flush(&printer.line, stream);
    }
    if (add == add_text) {
        add_totals(&printer.line, diff);
    }
    buffer_flush(&printer.line, stream);
    for (size_t which = OLD; which <= NEW; which++) {
        loader_free(&printer.loaders[which]);
        buffer_free(&printer.rules[which]);
    }
    buffer_free(&printer.detail);
    buffer_free(&printer.scratch);
    buffer_free(&printer.line);
}
