/* Every option: its name, its help, and how its value is read into struct options. */
#ifndef ASSAY_SCANNER_CLI_OPTION_TABLE_H
#define ASSAY_SCANNER_CLI_OPTION_TABLE_H

#include "scanner/cli/command.h"

#define OPTION_LIMIT 128

enum storage {
    STORE_FLAG,   /* a bool */
    STORE_STRING, /* a const char * */
    STORE_LIST,   /* a struct string_list */
    STORE_NUMBER, /* an int64_t */
    STORE_CUSTOM,
};

struct option {
    const char *name;
    const char *value; /* what it is called in the help; NULL for a flag */
    const char *help;
    enum storage storage;
    size_t offset;
    bool (*parse)(struct options *options, const char *value); /* for STORE_CUSTOM; complains */
    char letter;
    bool is_path;       /* in a configuration file, it starts from that file's folder */
    bool is_for_all;    /* commands */
    bool needs_section; /* in a configuration file, as it means another thing to each command */
};

/* Ends with one that has no name. */
extern const struct option all_options[];

static inline bool option_is_for(const struct option *option, const struct command *command)
{
    return option->is_for_all || list_has_word(command->options, span_of_string(option->name));
}

/* By its name, or by its letter with `is_letter`; NULL if there is none. */
const struct option *option_find(struct span name, bool is_letter);

/* `value` outlives the options. Returns false after a complaint. */
bool option_store(struct options *options, const struct option *option, const char *value);

/* Through assay_set(). Returns false after a complaint. */
bool option_set_in_handle(struct options *options, const char *name, const char *value);

#endif
