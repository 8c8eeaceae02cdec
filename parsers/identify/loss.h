/* What a rule's finding means for the content of a file, wherever the rule comes from. */
#ifndef ASSAY_PARSERS_IDENTIFY_LOSS_H
#define ASSAY_PARSERS_IDENTIFY_LOSS_H

#include "parsers/core/rule.h"

/* The order of the reports, the gravest first. */
enum gravity {
    GRAVITY_LOST,
    GRAVITY_PERHAPS_LOST,
    GRAVITY_FAILURE, /* the check failed */
    GRAVITY_INTACT,
    GRAVITY_WARNING,
    GRAVITY_INFO,
    GRAVITY_COUNT
};

/* Needs only the rule's id and effect. An error that states no loss, as a stored one or a loaded module's,
 * has that of the built-in error with its id, and else LOSS_POSSIBLE. Any other rule has LOSS_UNSTATED. */
enum loss rule_loss(const struct rule *rule);

enum gravity rule_gravity(const struct rule *rule);

/* "lost", "perhaps-lost" or "intact"; "" if unstated. */
const char *loss_name(enum loss loss);

#endif
