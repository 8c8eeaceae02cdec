/* Rules, and the verdicts that follow from them. Rules are constant tables that live as long as the program.
 */
#ifndef ASSAY_PARSERS_CORE_RULE_H
#define ASSAY_PARSERS_CORE_RULE_H

#include "io/base/span.h"

/* From best to worst among the files that are judged. Stored in databases: never renumber. */
enum status {
    STATUS_VALID,
    STATUS_WELL_FORMED,
    STATUS_INVALID,
    STATUS_MALFORMED,
    STATUS_UNCHECKED,
    STATUS_ERROR,
    STATUS_COUNT
};

/* What a rule's finding does to the verdict. Stored in databases: never renumber. */
enum effect {
    EFFECT_INFO,         /* level info; no effect */
    EFFECT_WARNING,      /* level warning; no effect */
    EFFECT_UNDETERMINED, /* level info; validity cannot be judged, so at best `well-formed` */
    EFFECT_INVALID,      /* level error; the syntax is sound, but a requirement is broken */
    EFFECT_MALFORMED,    /* level error; the syntax is broken */
    EFFECT_FAILURE,      /* level error; we failed, so the status is `error`, and the parse stops */
};

/* What an error means for the file's content, from best to worst. It is not stored: see rule_loss(). */
enum loss {
    LOSS_UNSTATED, /* the rule is no error, or comes from a loaded module or a database */
    LOSS_NONE,     /* the content is intact, though the file does not conform */
    LOSS_POSSIBLE, /* the fault may or may not keep a reader from some of the content */
    LOSS_CERTAIN,  /* some of the content is missing or altered */
    LOSS_COUNT
};

struct rule {
    const char *id; /* "jpeg.missing-end-marker"; stable for good */
    enum effect effect;
    const char *summary; /* what is wrong, in a sentence */
    const char *clause;  /* where the specification says so; every invalid or malformed rule has one */
    const char *advice;  /* what the keeper of the file should do */
    const char *aliases; /* other tools' ids for the same check, separated by spaces; or NULL */
    unsigned kept; /* how many findings are listed before the rest are only counted; 0 for the default */
    bool spares_verdict; /* of a failure: a fault that was found before it stays the verdict */
    enum loss loss;      /* every built-in error rule states it */
};

struct rule_table {
    const struct rule *rules;
    size_t count;
};

/* Advice that many rules share. */
#define ADVICE_RESTORE "Restore the file from another copy, or have it delivered again."
#define ADVICE_REWRITE "Check that the content opens, and ask its producer for a conforming file."
#define ADVICE_NONE "Nothing is needed; this is recorded for your information."

const char *status_name(enum status status);
bool status_from_name(struct span name, enum status *status);

/* Whether the status calls for attention: invalid, malformed or error. */
bool status_is_problem(enum status status);

/* "info", "warning" or "error". */
const char *effect_level(enum effect effect);

/* The best status that a file with such a finding can have. */
enum status effect_status(enum effect effect);

/* The one way to a verdict: the status after one more finding. A file starts as `valid` if a module judges
 * it, and else as `unchecked`, which only a problem changes. */
enum status status_with(enum status status, const struct rule *rule);

/* Splits the next word off a list that is separated by spaces; empty at the end. `*list` may be NULL. */
struct span next_word(const char **list);

/* Whether such a list holds the word, in any letter case. */
bool list_has_word(const char *list, struct span word);

#endif
