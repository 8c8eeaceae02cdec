/* assay report */
#include "report/views/views.h"
#include "scanner/cli/command.h"
#include "scanner/cli/output.h"
#include "scanner/cli/selection.h"

/* NULL after a complaint. */
static const struct view *choose_view(const struct options *options)
{
    const struct string_list *operands = &options->operands;
    const struct view *view = view_find(operands->count ? operands->items[0] : "summary");
    if (!view) {
        complain("there is no view '%s'; 'assay report --help' lists them", operands->items[0]);
    } else if (view->argument == VIEW_NEEDS_PATH && operands->count < 2) {
        complain("the view %s needs a PATH", view->name);
    } else if (view->argument == VIEW_TAKES_NOTHING && operands->count > 1) {
        complain("the view %s does not expect '%s'", view->name, operands->items[1]);
    } else if (view->spans_scans && selection_filter_given(options)) {
        complain("the view %s lists scans, not files, and takes no --%s", view->name,
                 selection_filter_given(options));
    } else {
        return view;
    }
    return NULL;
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
    if (!selection_open(&selection, options) ||
        (argument && view->argument == VIEW_TAKES_RULE && !selection_add_rule(&selection, argument)) ||
        !output_open(&output, options->output, options->database)) {
        return selection_close(&selection, EXIT_FATAL);
    }
    struct view_request request = {
        .database = &selection.database,
        .scan = selection.scan,
        .filter = selection_filter(&selection),
        .stream = output.stream,
        .is_csv = format_is(options, "csv"),
        .limit = options->limit,
        .depth = options->depth,
        .path = argument,
    };
    if (request.is_csv && !view->spans_scans) {
        selection_warn_if_unfinished(&selection);
    }
    view->print(&request);
    return output_close(&output, selection_close(&selection, EXIT_CLEAN));
}

const struct command report_command = {
    .name = "report",
    .operands = "[VIEW]",
    .most_operands = 2,
    .summary = "Show a stored scan as tables, for people or as CSV.",
    .description =
        "Views:\n"
        "  summary          files by type and status, and the commonest problems (the default)\n"
        "  directories      totals for each directory, with all below it, and its own\n"
        "  problems [RULE]  files with errors, then those with warnings; or those that break RULE\n"
        "  duplicates       sets of files with the same content, the most wasteful first\n"
        "  mismatches       files whose extension disagrees with their content\n"
        "  images           images by colour space, compression, bits and size, with JPEG 2000 levels\n"
        "  policy           files that failed a policy of the scan, with the rules that they broke\n"
        "  history PATH     one file through all the scans\n"
        "  scans            the scans that the database holds\n\n"
        "The filters apply to every view but history and scans. CSV has exact numbers, and all rows.\n\n"
        "Examples:\n"
        "  assay report problems --db audit.db --limit 0\n"
        "  assay report directories --depth 1 --scan 3\n"
        "  assay report images --status valid --folder masters --format csv -o images.csv\n",
    .options = "db scan format output status type rule folder limit depth",
    .formats = "text csv",
    .run = run,
};
