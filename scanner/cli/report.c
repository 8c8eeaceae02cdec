/* assay report */
#include "report/scans.h"
#include "report/views.h"
#include "scanner/cli/command.h"

static int run(const struct options *options)
{
    const struct string_list *operands = &options->operands;
    const struct view *view = view_find(operands->count ? operands->items[0] : "summary");
    if (!view) {
        return complain("there is no view '%s'; 'assay report --help' lists them", operands->items[0]);
    }
    if (view->least_arguments && operands->count < 2) {
        return complain("the view %s needs a PATH", view->name);
    }
    if (operands->count > 1 + view->most_arguments) {
        return complain("the view %s does not expect '%s'", view->name, operands->items[1]);
    }
    struct database database;
    database_open(&database, options->database, DATABASE_READ);
    struct view_request request = {
        .database = &database,
        .scan = scan_choose(&database, options->scan),
        .stream = stdout,
        .limit = options->limit,
        .depth = options->depth,
        .argument = operands->count > 1 ? operands->items[1] : NULL,
    };
    if (!database.failed) {
        view->print(&request);
    }
    return finish_with_database(&database, EXIT_CLEAN);
}

const struct command report_command = {
    .name = "report",
    .operands = "[VIEW]",
    .most_operands = 2,
    .summary = "Show a stored scan as tables for people.",
    .description =
        "Views:\n"
        "  summary          files by type and status, and the commonest problems (the default)\n"
        "  directories      totals for each directory, with all below it, and its own\n"
        "  problems [RULE]  files with errors, then those with warnings; or those that break RULE\n"
        "  duplicates       sets of files with the same content, the most wasteful first\n"
        "  mismatches       files whose extension disagrees with their content\n"
        "  policy           files that failed a policy of the scan, with the rules that they broke\n"
        "  history PATH     one file through all the scans\n"
        "  scans            the scans that the database holds\n\n"
        "Examples:\n"
        "  assay report problems --db audit.db --limit 0\n"
        "  assay report directories --depth 1 --scan 3\n",
    .options = "db scan limit depth",
    .run = run,
};
