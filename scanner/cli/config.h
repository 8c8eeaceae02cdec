/* The configuration files, which hold defaults for options (docs/configuration.md). */
#ifndef ASSAY_SCANNER_CLI_CONFIG_H
#define ASSAY_SCANNER_CLI_CONFIG_H

#include "scanner/cli/option_table.h"

/* Sets the options that `is_given`, which has a flag for each of all_options, does not mark. Returns false
 * after a complaint. */
bool config_apply(struct options *options, const struct command *command, bool *is_given);

#endif
