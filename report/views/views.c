#include "report/views/views.h"

#include "io/base/numbers.h"
#include "report/record/stored_value.h"
#include "report/store/ledger/alarms.h"
#include "report/store/ledger/collections.h"
#include "report/store/runs.h"
#include "report/views/sequences.h"

#include <inttypes.h>

const struct view *view_find(const char *name)
{
    static const struct view views[] = {
        {"summary", view_summary, VIEW_TAKES_NOTHING, VIEW_OF_ONE_SCAN, false},
        {"directories", view_directories, VIEW_TAKES_NOTHING, VIEW_OF_ONE_SCAN, false},
        {"problems", view_problems, VIEW_TAKES_RULE, VIEW_OF_ONE_SCAN, false},
        {"formats", view_formats, VIEW_TAKES_NOTHING, VIEW_OF_ONE_SCAN, true},
        {"risks", view_risks, VIEW_TAKES_NOTHING, VIEW_OF_ONE_SCAN, true},
        {"duplicates", view_duplicates, VIEW_TAKES_NOTHING, VIEW_OF_ONE_SCAN, false},
        {"mismatches", view_mismatches, VIEW_TAKES_NOTHING, VIEW_OF_ONE_SCAN, false},
        {"images", view_images, VIEW_TAKES_NOTHING, VIEW_OF_ONE_SCAN, false},
        {"sequences", view_sequences, VIEW_TAKES_NOTHING, VIEW_OF_ONE_SCAN, false},
        {"policy", view_policy, VIEW_TAKES_NOTHING, VIEW_OF_ONE_SCAN, false},
        {"alarms", view_alarms, VIEW_TAKES_NOTHING, VIEW_OF_LEDGER, false},
        {"fixity", view_fixity, VIEW_TAKES_SUMMARY, VIEW_OF_LEDGER, false},
        {"history", view_history, VIEW_NEEDS_PATH, VIEW_OF_LEDGER, false},
        {"scans", view_scans, VIEW_TAKES_NOTHING, VIEW_OF_ALL_SCANS, false},
    };
    for (size_t index = 0; index < COUNT_OF(views); index++) {
        if (strcmp(views[index].name, name) == 0) {
            return &views[index];
        }
    }
    return NULL;
}

void view_begin_table(const struct view_request *request, struct table *table, const char *headings,
                      const char *names)
{
    if (request->is_csv) {
        table_begin_csv(table, request->stream, names);
    } else {
        table_begin(table, request->stream, headings);
    }
}

void view_say(const struct view_request *request, const char *sentence)
{
    if (!request->is_csv && !request->database->failed) {
        fputs(sentence, request->stream);
    }
}

void view_say_of(const struct view_request *request, const char *before, struct span name, const char *after)
{
    struct buffer text = {0};
    buffer_add_string(&text, before);
    style_add(&text, style_wants_colour(request->stream), TONE_HEADING, name);
    buffer_add_string(&text, after);
    view_say(request, buffer_string(&text));
    buffer_free(&text);
}

void view_say_all_is_well(const struct view_request *request)
{
    view_say(request, alarms_in_database(request->database)
                          ? "There are no findings to list, but alarms are open.\n"
                          : "No problems were found.\n");
}

void view_say_if_without_signatures(const struct view_request *request)
{
    struct stored_value options = value_from_json(scan_facts(request->database, request->scan).options);
    if (!value_exists(value_member(options, "signatures"))) {
        view_say(request, "\nThis scan had no PRONOM signatures. With them, a scan names many more formats; "
                          "see 'assay help signatures'.\n");
    }
}

static void add_alarms_line(struct buffer *text, const struct view_request *request, bool colour)
{
    uint64_t own = collection_alarms(request->database, collection_of_scan(request->database, request->scan));
    uint64_t others = alarms_in_database(request->database) - own;
    struct buffer line = {0};
    if (own) {
        buffer_printf(&line, "%s alarm%s open. ", GROUPED(own), own == 1 ? " is" : "s are");
    }
    if (others) {
        buffer_printf(&line, "Other collections have %s open alarm%s. ", GROUPED(others),
                      others == 1 ? "" : "s");
    }
    if (line.size) {
        style_add(text, colour, TONE_BAD, buffer_span(&line));
        buffer_add_string(text, "'assay report alarms' says what to do.\n");
    }
    buffer_free(&line);
}

void view_print_heading(const struct view_request *request)
{
    struct scan_facts scan = scan_facts(request->database, request->scan);
    if (request->is_csv || !scan.id) {
        return;
    }
    bool colour = style_wants_colour(request->stream);
    struct buffer text = {0};
    buffer_printf(&text, "Scan %" PRId64 " of ", request->scan);
    style_add(&text, colour, TONE_HEADING, scan.root);
    buffer_printf(&text, ", started %s\n", scan.started_text);
    struct tally tally = scan_tally(request->database, request->scan);
    uint64_t files = tally_files(&tally);
    buffer_printf(&text, "%s file%s, %s, in %s (read with ", GROUPED(files), files == 1 ? "" : "s",
                  BYTES(tally.bytes), DURATION(scan.seconds));
    style_add(&text, colour, TONE_PLAIN,
              span_of_string(strcmp(scan.io, "uring") == 0 ? "io_uring" : scan.io));
    buffer_add_string(&text, ")\n");
    uint64_t carried = runs_count_carried(request->database, request->scan);
    if (carried) {
        buffer_printf(&text, "%s of them were carried over from an earlier scan, not re-verified.\n",
                      GROUPED(carried));
    }
    if (scan.is_rolling) {
        buffer_add_string(&text,
                          "This is a rolling audit: the scan holds only the files whose turn it was.\n");
    } else if (scan.is_selection) {
        buffer_add_string(&text, "This is a partial scan: it was asked to cover only some of the files.\n");
    }
    if (scan.shard[0]) {
        buffer_printf(&text, "This is shard %s alone; 'assay merge' joins the shards.\n", scan.shard);
    }
    if (!scan.is_complete) {
        style_add(&text, colour, TONE_BAD,
                  SPAN("This scan is unfinished: it was stopped or is still running, so files are missing "
                       "from it."));
        buffer_add_byte(&text, '\n');
    }
    add_alarms_line(&text, request, colour);
    if (request->filter) {
        buffer_add_string(&text, "Only the files that match ");
        style_add(&text, colour, TONE_HEADING, buffer_span(&request->filter->wording));
        buffer_add_byte(&text, '\n');
    }
    buffer_add_byte(&text, '\n');
    buffer_flush(&text, request->stream);
    buffer_free(&text);
}

void view_print_rest(const struct view_request *request, uint64_t total, const char *things)
{
    uint64_t shown = (uint64_t)view_limit(request);
    if (total > shown && !request->is_csv) {
        fprintf(request->stream, "... and %s more %s; --limit 0 shows all.\n", GROUPED(total - shown),
                things);
    }
}

void view_add_scan_cells(struct table *table, int64_t scan, int64_t started)
{
    struct number_text id;
    snprintf(id.text, sizeof id.text, "%" PRId64, scan);
    table_if_known(table, scan ? id.text : "");
    table_string(table, UTC_SECONDS(started));
}

void view_scans(const struct view_request *request)
{
    struct table table;
    view_begin_table(request, &table, ">Scan|Started|State|>Files|>Bytes|>Time|Host|Root",
                     "scan,started,state,files,bytes,seconds,host,root");
    struct query scans = scans_all(request->database);
    for (struct scan_facts scan; scans_next(&scans, &scan);) {
        if (request->collection && request->collection != collection_of_scan(request->database, scan.id)) {
            continue;
        }
        view_add_scan_cells(&table, scan.id, scan.started);
        table_cell(&table, scan.is_complete ? TONE_PLAIN : TONE_BAD,
                   scan.is_complete ? SPAN("complete") : SPAN("unfinished"));
        struct tally tally = scan_tally(request->database, scan.id);
        table_count(&table, TONE_PLAIN, tally_files(&tally));
        table_bytes(&table, tally.bytes);
        struct number_text seconds;
        snprintf(seconds.text, sizeof seconds.text, "%.3f", scan.seconds);
        table_string(&table, request->is_csv ? seconds.text : DURATION(scan.seconds));
        table_string(&table, scan.host);
        table_cell(&table, TONE_PLAIN, scan.root);
    }
    table_end(&table);
}
