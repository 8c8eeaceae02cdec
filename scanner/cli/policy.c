/* assay policy */
#include "report/record/json.h"
#include "report/store/scans.h"
#include "report/store/stored.h"
#include "report/views/text.h"
#include "report/write/style.h"
#include "scanner/cli/command.h"
#include "scanner/cli/selection.h"

#include <inttypes.h>

struct judgement {
    const struct options *options;
    struct policy_set policies;
    struct buffer text;
    uint64_t judged;
    uint64_t failed;
};

static bool judge_record(void *self, const struct record *stored)
{
    struct judgement *judgement = self;
    struct record record = *stored;
    policy_set_apply(&judgement->policies, &record);
    judgement->judged += record.policies.size > 0;
    judgement->failed += record.fails_policy;
    if (record.policies.size && format_is(judgement->options, "jsonl")) {
        json_add_record(&judgement->text, &record);
        buffer_add_byte(&judgement->text, '\n');
    } else if (record.policies.size && (judgement->options->verbose || !policies_all_pass(record.policies))) {
        record.finding_count = 0;
        text_add_record(&judgement->text, &record,
                        (struct text_options){.colour = style_wants_colour(stdout)});
    }
    buffer_flush(&judgement->text, stdout);
    return !ferror(stdout);
}

static int run(const struct options *options)
{
    struct judgement judgement = {.options = options};
    if (!load_policies(&judgement.policies, &options->operands, options)) {
        return EXIT_FATAL;
    }
    struct database database;
    database_open(&database, options->database, DATABASE_READ);
    int64_t scan = selection_choose_scan(&database, options->collection, options->scan);
    if (!scan_is_complete(&database, scan) && !database.failed) {
        complain("scan %" PRId64 " is unfinished, so some files are not judged", scan);
    }
    stored_each(&database, scan, judge_record, &judgement);
    if (!database.failed && format_is(options, "text")) {
        printf("Files judged: %s. Failed: %s.\n", GROUPED(judgement.judged), GROUPED(judgement.failed));
    }
    if (!database.failed) {
        struct messages messages = terminal_messages();
        policy_set_warn_of_idle(&judgement.policies, &messages);
    }
    buffer_free(&judgement.text);
    policy_set_free(&judgement.policies);
    return finish_with_database(&database, judgement.failed ? EXIT_FOUND : EXIT_CLEAN);
}

const struct command policy_command = {
    .name = "policy",
    .operands = "FILE...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Judge a stored scan by policies, without reading its files.",
    .description =
        "A policy is in MediaConch's XML. The text shows the files that do not pass, or with --verbose all.\n"
        "Nothing is stored. Exits 1 if a file fails.\n\n"
        "Examples:\n"
        "  assay policy docs/policies/tiff-masters.xml\n"
        "  assay policy house-rules.xml --scan 3 --format jsonl\n",
    .options = "db scan collection format module verbose",
    .formats = "text jsonl",
    .run = run,
};
