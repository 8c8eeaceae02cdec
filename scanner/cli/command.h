/* A command of the program, and what commands share. */
#ifndef ASSAY_SCANNER_CLI_COMMAND_H
#define ASSAY_SCANNER_CLI_COMMAND_H

#include "io/base/messages.h"
#include "report/compare/policy/policy.h"
#include "report/store/database.h"
#include "scanner/cli/options.h"

#define EXIT_CLEAN 0
#define EXIT_FOUND 1
#define EXIT_FATAL 2

struct command {
    const char *name;
    const char *operands; /* for the usage line */
    size_t least_operands;
    size_t most_operands;
    const char *summary;
    const char *description; /* with its examples */
    const char *options;     /* their names, separated by spaces */
    const char *formats;     /* of --format */
    int (*run)(const struct options *options);
    int (*run_unparsed)(char **arguments); /* in place of `run`, for a command line that is not ours */
};

extern const struct command scan_command;
extern const struct command check_command;
extern const struct command report_command;
extern const struct command export_command;
extern const struct command diff_command;
extern const struct command accept_command;
extern const struct command policy_command;
extern const struct command prune_command;
extern const struct command merge_command;
extern const struct command database_command;
extern const struct command bench_command;
extern const struct command verify_command;
extern const struct command dump_command;
extern const struct command formats_command;
extern const struct command rules_command;
extern const struct command properties_command;
extern const struct command explain_command;
extern const struct command signatures_command;
extern const struct command jhove_command;
extern const struct command mediaconch_command;
extern const struct command siegfried_command;

/* In the order of the help, and ending in NULL. */
extern const struct command *const all_commands[];

/* One line on standard error, escaped for a terminal. Returns EXIT_FATAL. */
int complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* For a job: its warnings go to standard error as they come. */
struct messages terminal_messages(void);

/* Complains of each of a job's errors, and frees them. Returns EXIT_FATAL. */
int complain_of(struct messages *messages);

/* Until it is set to NULL again, complaints start with this place in a file. */
void complain_at(const char *place);

/* The word of a list that `typed` is probably a slip for; empty if there is none. */
struct span closest_word(const char *list, struct span typed);

/* Closes the database. Returns `result`, or EXIT_FATAL after a line on what failed. */
int finish_with_database(struct database *database, int result);

/* Warns of rules that cannot be judged. Returns false after a complaint, and the set then needs no freeing.
 */
bool load_policies(struct policy_set *set, const struct string_list *paths, const struct options *options);

/* Gives the engine the signatures that the options name, or else those installed, if there are any. This is
 * done already for a command that takes --whole-file. Returns false after a complaint. */
bool use_signatures(struct options *options);

static inline bool format_is(const struct options *options, const char *name)
{
    return strcmp(options->format, name) == 0;
}

#endif
