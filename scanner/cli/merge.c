/* assay merge */
#include "report/store/merge.h"
#include "io/os/path.h"
#include "report/views/views.h"
#include "scanner/cli/command.h"

static int run(const struct options *options)
{
    for (size_t index = 0; index < options->operands.count; index++) {
        if (paths_are_same_file(options->operands.items[index], options->database)) {
            return complain("%s is both a shard and the database to merge into; name another with --db",
                            options->database);
        }
    }
    struct buffer error = {0};
    struct merge *merge = merge_plan(&options->operands, &error);
    if (!merge) {
        complain("%s", buffer_string(&error));
        buffer_free(&error);
        return EXIT_FATAL;
    }
    struct collection_choice choice = {.name = span_of_string(options->collection ? options->collection : ""),
                                       .alarms = options->alarms};
    struct database database;
    int64_t scan = database_open(&database, options->database, DATABASE_CREATE)
                       ? merge_into(merge, choice, &database)
                       : 0;
    merge_free(merge);
    if (!database.failed && !options->quiet) {
        view_summary(&(struct view_request){.database = &database, .scan = scan, .stream = stdout});
    }
    return finish_with_database(&database, EXIT_CLEAN);
}

const struct command merge_command = {
    .name = "merge",
    .operands = "SHARD.db...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Join the databases of 'scan --shard' into one scan.",
    .description = "The latest scan of each is taken, and they must be all the shards of one scan, each once "
                   "and finished.\nThe ledger takes the merged scan in as any other. A shard that was merged "
                   "before is refused.\n\n"
                   "Examples:\n"
                   "  assay merge --db audit.db shard-*.db\n",
    .options = "db collection alarms quiet",
    .run = run,
};
