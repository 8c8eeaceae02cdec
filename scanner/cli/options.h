/* The command line's options: one table for parsing and for --help. Names are never abbreviated, so that a
 * new option cannot break a script. */
#ifndef ASSAY_SCANNER_CLI_OPTIONS_H
#define ASSAY_SCANNER_CLI_OPTIONS_H

#include "report/store/coverage.h"
#include "scanner/engine/engine.h"
#include "scanner/library/assay.h"
#include "scanner/tools/tool_set.h"

struct command;

struct options {
    struct string_list operands;
    const char *database;
    bool has_database;  /* --db is on the command line */
    const char *format; /* one of the command's own; the first if none was given */
    char format_name[16];
    const char *output;
    const char *files_from;
    struct assay *handle; /* takes the options that the library has too, and holds the loaded modules */
    const char *as;
    const char *signatures; /* a folder, or "none" */
    const char *url;
    struct engine_options engine;
    bool has_digests; /* --digest was given */
    struct string_list exclusions;
    struct string_list schemas;
    struct string_list policies;
    bool has_policies; /* --policy is on the command line */
    bool is_delivery;
    bool allows_gaps;
    struct string_list modules;
    struct string_list tools; /* as they were written */
    struct tool_set tool_set;
    const char *endpoint;
    struct string_list statuses; /* these four filter a stored scan */
    struct string_list types;
    struct string_list rules;
    struct string_list folders;
    bool has_old_namespace;
    const char *root;
    const char *framemd5;
    const char *encoding;
    const char *ratings;
    bool has_ratings; /* --ratings is on the command line */
    struct string_list columns;
    const char *name;
    unsigned fail_on; /* a bit for each status */
    bool fail_on_policy;
    bool fail_on_alarm;
    bool has_fail_on_verdict; /* the command line's --fail-on names something else than alarm */
    unsigned kinds;           /* a bit for each kind of alarm; 0 if not given */
    const char *note;
    const char *collection;
    unsigned alarms; /* ALARM_BITs; 0 if not given */
    const char *baseline;
    double oldest_percent;
    double window_seconds;
    struct shard shard;
    bool resume;
    bool changed;
    int64_t timeout;
    int64_t keep; /* -1 if not given */
    const char *before;
    bool dry_run;
    int64_t seconds;
    int64_t scan;
    int64_t limit;
    int64_t depth;
    bool quiet;
    bool verbose;
    bool help;
    const char *config;
    bool is_reading_config;
    struct string_list config_values; /* what the strings above point to, if they came from there */
};

/* Returns false after one line on standard error. Free the options in either case, and never move them. */
bool options_parse(struct options *options, const struct command *command, char **arguments);
void options_free(struct options *options);

void options_print_help(const struct command *command);

#endif
