#include "parsers/formats/warc/rules.h"

const struct rule warc_rules[WARC_RULE_COUNT] = {
    [WARC_MISSING_FIELD] =
        {
            .id = "warc.missing-field",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A record lacks a field that the standard demands of it.",
            .clause = "ISO 28500:2017, 5.2, 5.4, 5.20 and 5.21",
            .advice = ADVICE_REWRITE,
        },
    [WARC_REPEATED_FIELD] =
        {
            .id = "warc.repeated-field",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A record has a field twice that may stand only once.",
            .clause = "ISO 28500:2017, 5.1",
            .advice = ADVICE_REWRITE,
        },
    [WARC_BAD_FIELD] =
        {
            .id = "warc.bad-field",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A date, a number or a digest in a record's header does not have its form.",
            .clause = "ISO 28500:2017, 5",
            .advice = ADVICE_REWRITE,
        },
    [WARC_MISSING_REFERENCE] =
        {
            .id = "warc.missing-reference",
            .effect = EFFECT_WARNING,
            .summary =
                "A record does not say which address it is about, or a revisit does not name its profile.",
            .clause = "ISO 28500:2017, 5.14 and 5.18",
            .advice = "Nothing is lost, but replay tools may pass over the record. Tell its producer.",
        },
    [WARC_SHORT_RECORD_END] =
        {
            .id = "warc.short-record-end",
            .effect = EFFECT_WARNING,
            .summary = "A record with an empty block ends in one line end and not in two, as Heritrix has "
                       "written them.",
            .clause = "ISO 28500:2017, 4",
            .advice = "Nothing is lost, and the usual readers accept it.",
        },
    [WARC_DOUBTFUL_DIGEST] =
        {
            .id = "warc.doubtful-digest",
            .effect = EFFECT_WARNING,
            .summary = "A record's block has its digest, but its payload does not have the digest that is "
                       "given for it.",
            .clause = "ISO 28500:2017, 5.9",
            .advice = "The bytes are as they were written. Tools that find duplicates by this digest may be "
                      "misled.",
        },
    [WARC_UNVERIFIED_PAYLOAD] =
        {
            .id = "warc.unverified-payload",
            .effect = EFFECT_UNDETERMINED,
            .summary =
                "A record's only digest is for a payload that assay cannot tell from its protocol's headers.",
            .advice = "Check the file with a tool that knows the protocol.",
        },
};

const struct rule_table warc_rule_table = {warc_rules, WARC_RULE_COUNT};
