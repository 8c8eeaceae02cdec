/* What several jobs do before they read a file. */
#ifndef ASSAY_SCANNER_JOBS_PREPARATION_H
#define ASSAY_SCANNER_JOBS_PREPARATION_H

#include "io/base/messages.h"
#include "report/compare/policy/policy.h"
#include "scanner/engine/engine.h"

/* Readies the process for an engine with these options, and settles their back end. */
void prepare_engine(struct engine_options *options, struct messages *messages);

/* Loads the files into an empty set, and warns of rules that cannot be judged. `loaded` is as in struct
 * examine_options. After a failure the set is still empty. */
bool prepare_policies(struct policy_set *set, const struct string_list *paths,
                      const struct module *const *loaded, struct messages *messages);

#endif
