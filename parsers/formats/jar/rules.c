#include "parsers/formats/jar/rules.h"

const struct rule jar_rules[JAR_RULE_COUNT] = {
    [JAR_BAD_MANIFEST] =
        {
            .id = "jar.bad-manifest",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_NONE,
            .summary = "A line of the manifest or of a signature file is no header.",
            .clause = "JAR File Specification, Name-Value pairs and Sections",
            .advice = ADVICE_REWRITE,
        },
    [JAR_DIGEST_MISMATCH] =
        {
            .id = "jar.digest-mismatch",
            .effect = EFFECT_INVALID,
            .loss = LOSS_CERTAIN,
            .summary = "An entry or the manifest of a signed JAR has changed since it was signed.",
            .clause = "JAR File Specification, Signature Validation",
            .advice = ADVICE_RESTORE,
        },
};

const struct rule_table jar_rule_table = {jar_rules, JAR_RULE_COUNT};
