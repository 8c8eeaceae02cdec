#include "parsers/formats/ogg/rules.h"

const struct rule ogg_rules[OGG_RULE_COUNT] = {
    [OGG_TRUNCATED] =
        {
            .id = "ogg.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends inside a page.",
            .clause = "RFC 3533, 6",
            .advice = ADVICE_RESTORE,
        },
    [OGG_PAGE_CRC] =
        {
            .id = "ogg.page-crc",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A page does not match its CRC.",
            .clause = "RFC 3533, 6",
            .advice = ADVICE_RESTORE,
        },
    [OGG_LOST_SYNC] =
        {
            .id = "ogg.lost-sync",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Other bytes stand where the next page should start.",
            .clause = "RFC 3533, 6",
            .advice = ADVICE_RESTORE,
        },
    [OGG_MISSING_PAGE] =
        {
            .id = "ogg.missing-page",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The pages of a stream are not numbered in a row.",
            .clause = "RFC 3533, 6",
            .advice = "Some of the sound may be lost. Compare the file with another copy.",
        },
    [OGG_LATE_START] =
        {
            .id = "ogg.late-start",
            .effect = EFFECT_WARNING,
            .summary = "The page numbers jump between a stream's headers and its first data.",
            .clause = "RFC 7845, 3",
            .advice = "This is normal in a recording of a live broadcast. In any other file, the start of "
                      "the sound is lost.",
        },
    [OGG_MISSING_END] =
        {
            .id = "ogg.missing-end",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A stream has no page that marks its end.",
            .clause = "RFC 3533, 4",
            .advice =
                "The file was cut short, or recorded from a stream. Check its length against another copy.",
        },
    [OGG_STRAY_PAGE] =
        {
            .id = "ogg.stray-page",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A page lies outside its stream: before the first page, after the last, or as a "
                       "second first page.",
            .clause = "RFC 3533, 4",
            .advice = ADVICE_REWRITE,
        },
    [OGG_BROKEN_PACKET] =
        {
            .id = "ogg.broken-packet",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A packet that spans pages lacks its start or its end.",
            .clause = "RFC 3533, 5 and 6",
            .advice = ADVICE_REWRITE,
        },
    [OGG_GRANULE_ORDER] =
        {
            .id = "ogg.granule-order",
            .effect = EFFECT_WARNING,
            .summary = "The time positions of a stream's pages go backwards.",
            .clause = "RFC 3533, 4; RFC 7845, 4",
            .advice =
                "Players may seek wrongly, and the length may be wrong. Rewrap the file without recoding.",
        },
    [OGG_BAD_CODEC_HEADER] =
        {
            .id = "ogg.bad-codec-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A header of the codec is missing, too short or has a forbidden value.",
            .clause = "Vorbis I, 4.2; RFC 7845, 5; RFC 9639, 10.1",
            .advice = ADVICE_REWRITE,
        },
    [OGG_BAD_PACKET] =
        {
            .id = "ogg.bad-packet",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An Opus packet declares no frame, or more than 120 milliseconds.",
            .clause = "RFC 6716, 3.2.5",
            .advice = ADVICE_REWRITE,
        },
    [OGG_LONG_PACKET] =
        {
            .id = "ogg.long-packet",
            .effect = EFFECT_UNDETERMINED,
            .summary = "A packet is too long to be examined, though its pages were checked.",
            .advice = "It is most likely a comment with a large picture. Check that the file plays.",
        },
    [OGG_TRAILING_DATA] =
        {
            .id = "ogg.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Bytes that are neither a tag nor a page follow the last stream.",
            .clause = "RFC 3533, 4",
            .advice = "Players pass over them. Find out what added them.",
        },
};

const struct rule_table ogg_rule_table = {ogg_rules, OGG_RULE_COUNT};
