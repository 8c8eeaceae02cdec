/* assay report */
#include "report/store/ledger/alarms.h"
#include "report/store/ledger/collections.h"
#include "report/views/views.h"
#include "scanner/cli/command.h"
#include "scanner/cli/output.h"
#include "scanner/cli/selection.h"

static bool takes_word(const struct view *view, const char *word)
{
    return view->argument == VIEW_TAKES_SUMMARY ? strcmp(word, "summary") == 0
                                                : view->argument != VIEW_TAKES_NOTHING;
}

/* NULL after a complaint. */
static const struct view *choose_view(const struct options *options)
{
    const struct string_list *operands = &options->operands;
    const struct view *view = view_find(operands->count ? operands->items[0] : "summary");
    if (!view) {
        complain("there is no view '%s'; 'assay report --help' lists them", operands->items[0]);
    } else if (view->argument == VIEW_NEEDS_PATH && operands->count < 2) {
        complain("the view %s needs a PATH", view->name);
    } else if (operands->count > 1 && !takes_word(view, operands->items[1])) {
        complain("the view %s does not expect '%s'", view->name, operands->items[1]);
    } else if (view->subject != VIEW_OF_ONE_SCAN && selection_filter_given(options)) {
        complain("the view %s is not of one scan's files, and takes no --%s", view->name,
                 selection_filter_given(options));
    } else if (options->scan && view->subject == VIEW_OF_LEDGER && view->argument != VIEW_NEEDS_PATH) {
        complain("the view %s shows the ledger as it is now, and takes no --scan", view->name);
    } else if (options->has_ratings && !view->takes_ratings) {
        complain("the view %s takes no --ratings; formats and risks do", view->name);
    } else if (options->has_fail_on_verdict) {
        complain("report takes only alarm for --fail-on");
    } else {
        return view;
    }
    return NULL;
}

static bool open_for(const struct view *view, struct selection *selection, const struct options *options)
{
    if (view->subject == VIEW_OF_ONE_SCAN) {
        return selection_open(selection, options);
    }
    /* A scan says of which collection a history is wanted. */
    if (selection_open_ledger(selection, options, DATABASE_READ) && options->scan) {
        int64_t scan = selection_choose_scan(&selection->database, options->collection, options->scan);
        selection->collection = view->subject == VIEW_OF_LEDGER
                                    ? collection_of_scan(&selection->database, scan)
                                    : selection->collection;
    }
    return !selection->database.failed;
}

static bool has_alarms(struct selection *selection)
{
    return selection->collection ? collection_alarms(&selection->database, selection->collection)
                                 : alarms_in_database(&selection->database);
}

static int run(const struct options *options)
{
    const struct view *view = choose_view(options);
    if (!view) {
        return EXIT_FATAL;
    }
    const char *argument = options->operands.count > 1 ? options->operands.items[1] : NULL;
    struct selection selection;
    struct command_output output;
    if (!open_for(view, &selection, options) ||
        (argument && view->argument == VIEW_TAKES_RULE && !selection_add_rule(&selection, argument)) ||
        (view->takes_ratings && !selection_take_ratings(&selection, options)) ||
        !output_open(&output, options->output, options->database)) {
        return selection_close(&selection, EXIT_FATAL);
    }
    struct view_request request = {
        .database = &selection.database,
        .scan = selection.scan,
        .collection = selection.collection,
        .filter = selection_filter(&selection),
        .stream = output.stream,
        .is_csv = format_is(options, "csv"),
        .limit = options->limit,
        .depth = options->depth,
        .argument = argument,
        .ratings = view->takes_ratings && options->ratings ? &selection.ratings : NULL,
    };
    if (request.is_csv && view->subject == VIEW_OF_ONE_SCAN) {
        selection_warn_if_partial(&selection);
        selection_warn_of_alarms(&selection.database, selection.scan);
    }
    view->print(&request);
    int result = options->fail_on_alarm && has_alarms(&selection) ? EXIT_FOUND : EXIT_CLEAN;
    return output_close(&output, selection_close(&selection, result));
}

const struct command report_command = {
    .name = "report",
    .operands = "[VIEW]",
    .most_operands = 2,
    .summary = "Show a stored scan or the ledger as tables, for people or as CSV.",
    .description =
        "Views:\n"
        "  summary          files by type and status, the commonest problems, and what changed (the "
        "default)\n"
        "  directories      totals for each directory, with all below it, and its own\n"
        "  problems [RULE]  files with errors, lost content first, then warnings; or those that break RULE\n"
        "  formats          files and bytes by PRONOM id, name and version\n"
        "  risks            files that are encrypted, unidentified or otherwise at risk, and what to do\n"
        "  duplicates       sets of files with the same content, the most wasteful first\n"
        "  mismatches       files whose extension disagrees with their content\n"
        "  images           images by colour space, compression, bits and size, with JPEG 2000 levels\n"
        "  sequences        sequences of DPX frames, with their gaps and the frames that differ\n"
        "  policy           files that failed a policy of the scan, with the rules that they broke\n"
        "  alarms           files that are damaged, missing or unreadable now, and what to do\n"
        "  fixity           how much of each collection is verified, and each file's baseline and last "
        "match\n"
        "  history PATH     all that has happened to one file, also under other names\n"
        "  scans            the scans that the database holds\n\n"
        "The last four show all collections unless --collection names one, and take no filters.\n"
        "'fixity summary' leaves the files out.\n"
        "CSV has exact numbers, and all rows. With --fail-on alarm, it exits 1 if an alarm is open.\n\n"
        "Examples:\n"
        "  assay report problems --db audit.db --limit 0\n"
        "  assay report alarms --collection masters --fail-on alarm\n"
        "  assay report risks --ratings our-ratings.csv\n"
        "  assay report directories --depth 1 --scan 3\n"
        "  assay report images --status valid --folder masters --format csv -o images.csv\n",
    .options =
        "db scan collection format output status type rule folder limit depth ratings encoding fail-on",
    .formats = "text csv",
    .run = run,
};
