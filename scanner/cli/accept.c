/* assay accept */
#include "scanner/jobs/accept/accept.h"
#include "io/base/numbers.h"
#include "io/os/host.h"
#include "report/views/views.h"
#include "scanner/cli/command.h"
#include "scanner/cli/selection.h"

static void print_result(const struct accept_request *request, const struct accept_result *result)
{
    struct buffer text = {0};
    for (size_t index = 0; index < result->paths.count; index++) {
        buffer_printf(&text, "%-*s", ALARM_NAME_WIDTH, alarm_name(result->kinds.data[index]));
        style_add(&text, false, TONE_PLAIN, span_of_string(result->paths.items[index]));
        buffer_add_byte(&text, '\n');
        buffer_flush(&text, stdout);
    }
    uint64_t files = result->files.all;
    if (files > result->paths.count) {
        buffer_printf(&text, "... and %s more files.\n", GROUPED(files - result->paths.count));
    }
    buffer_printf(&text, "\n%s %s file%s (", request->is_dry_run ? "Would accept" : "Accepted",
                  GROUPED(files), files == 1 ? "" : "s");
    alarms_add_counts(&text, &result->files);
    buffer_add_string(&text, ") in the name of ");
    style_add(&text, false, TONE_PLAIN, span_of_string(request->who));
    if (request->is_dry_run) {
        buffer_add_string(&text, ". Nothing was changed.\n");
    } else {
        buffer_printf(&text, ". Alarms still open: %s.\n", GROUPED(alarms_in_database(request->database)));
    }
    buffer_flush(&text, stdout);
    buffer_free(&text);
}

static int run(const struct options *options)
{
    struct selection selection;
    if (!selection_open_ledger(&selection, options, options->dry_run ? DATABASE_READ : DATABASE_WRITE)) {
        return selection_close(&selection, EXIT_FATAL);
    }
    struct user_name who = host_user_name();
    struct accept_request request = {
        .database = &selection.database,
        .collection = selection.collection,
        .paths = options->operands,
        .folders = options->folders,
        .kinds = options->kinds,
        .filter = selection_filter(&selection),
        .who = who.text,
        .note = options->note ? options->note : "",
        .is_dry_run = options->dry_run,
        .most_listed = options->limit ? (uint64_t)options->limit : VIEW_ROWS,
    };
    struct accept_result result;
    struct messages messages = terminal_messages();
    bool is_done = accept_run(&request, &result, &messages);
    if (is_done) {
        print_result(&request, &result);
    }
    accept_result_free(&result);
    return selection_close(&selection, is_done ? EXIT_CLEAN : complain_of(&messages));
}

const struct command accept_command = {
    .name = "accept",
    .operands = "[PATH...]",
    .most_operands = SIZE_MAX,
    .summary = "Close alarms for changes that were meant, and record who did so and why.",
    .description =
        "What was last read of each file becomes its baseline, and a removed file leaves the ledger.\n"
        "A PATH is a file or a folder: from the collection's root, from the working directory, or absolute.\n"
        "If a PATH is ambiguous, or it or the filters match no alarm, nothing is accepted.\n\n"
        "Examples:\n"
        "  assay accept letters/12.tif --note 'Rescanned at 600 ppi'\n"
        "  assay accept --folder drafts --kind removed --note 'Withdrawn by the donor'\n"
        "  assay accept --kind modified --type 'text/*' --dry-run\n",
    .options = "db collection note kind status type rule folder dry-run limit",
    .run = run,
};
