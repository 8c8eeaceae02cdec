/* assay database */
#include "scanner/cli/command.h"
#include "scanner/jobs/upkeep/upkeep.h"

#include <stdio.h>

static const char *const verdicts[] = {
    [PROTECTION_SEALED] = "The database is sound.",
    [PROTECTION_RESEALED] =
        "The database is sound. Another program had written to it, and its pages now have "
        "new checksums.",
    [PROTECTION_UNSEALED] =
        "No damage was found, but another program has written to the database. Its pages get "
        "new checksums when its owner runs this check.",
    [PROTECTION_OLD_FORMAT] =
        "No damage was found. The database is of format 1, whose pages have no checksums; "
        "the next scan upgrades it.",
};

static int run(const struct options *options)
{
    const struct string_list *words = &options->operands;
    struct messages messages = terminal_messages();
    const char *result = NULL;
    if (words->count == 1 && strcmp(words->items[0], "check") == 0) {
        enum protection protection;
        if (!check_database(options->database, &protection, &messages)) {
            return complain_of(&messages);
        }
        result = verdicts[protection];
    } else if (words->count == 2 && strcmp(words->items[0], "backup") == 0) {
        if (!back_up_database(options->database, words->items[1], &messages)) {
            return complain_of(&messages);
        }
        result = "The backup is written, and has passed its check.";
    } else {
        return complain("database takes 'check', or 'backup FILE'");
    }
    if (!options->quiet) {
        puts(result);
    }
    return EXIT_CLEAN;
}

const struct command database_command = {
    .name = "database",
    .operands = "ACTION",
    .most_operands = 2,
    .summary = "Check a database for damage, or make a backup of it.",
    .description =
        "Actions:\n"
        "  check        read the whole database, and exit 2 if it is damaged\n"
        "  backup FILE  copy the last commit; FILE is replaced only once the copy has passed the check\n\n"
        "Both can run during a scan. If another program has written to a database that is sound, the check\n"
        "gives its pages new checksums.\n\n"
        "Examples:\n"
        "  assay database check\n"
        "  assay database backup /safe/assay.db\n",
    .options = "db quiet",
    .run = run,
};
