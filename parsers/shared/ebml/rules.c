#include "parsers/shared/ebml/rules.h"

/* The rest are counted. */
#define DAMAGED_PLACES_LISTED 20

const struct rule ebml_rules[EBML_RULE_COUNT] = {
    [EBML_NO_HEADER] =
        {
            .id = "ebml.no-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The file does not start with an EBML header.",
            .clause = "RFC 8794, 8",
            .advice = ADVICE_RESTORE,
            .aliases = "EBML-ELEM-START MKV-EBML-ELEM-START",
        },
    [EBML_CUT] =
        {
            .id = "ebml.cut",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An element runs past the end of the file.",
            .clause = "RFC 8794, 6.1",
            .advice = ADVICE_RESTORE,
            .aliases = "MKV-FILESIZE-MATCH",
        },
    [EBML_TRAILING_DATA] =
        {
            .id = "ebml.trailing-data",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "Bytes that are no element follow the document.",
            .clause = "RFC 8794, 8",
            .advice = "Find out what added them. The document before them may well be whole.",
            .aliases = "MKV-FILESIZE-MATCH MKV-LEVEL-0",
        },
    [EBML_JUNK] =
        {
            .id = "ebml.junk",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Where an element should start, there are bytes that are no element id and size.",
            .clause = "RFC 8794, 4, 5, 6.1 and 8",
            .advice = ADVICE_RESTORE,
            .aliases = "EBML-NO-JUNK-IN-FIXEDSIZE-ELEMENT NO-JUNK-IN-FIXEDSIZE-MATROSKA EBML-ELEM-SIZE-CAP "
                       "EBML-ELEMENTS-WITHIN-MAXIDLENGTH EBML-HEADER-ELEMENTS-WITHIN-IDLENGTH-LIMIT",
            .kept = DAMAGED_PLACES_LISTED,
        },
    [EBML_OVERRUN] =
        {
            .id = "ebml.overrun",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "An element runs past the end of its parent.",
            .clause = "RFC 8794, 7.7",
            .advice = ADVICE_RESTORE,
        },
    [EBML_LONG_ID] =
        {
            .id = "ebml.long-id",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An element id is not in its shortest form.",
            .clause = "RFC 8794, 5",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-VINT-EFF",
        },
    [EBML_LONG_SIZE] =
        {
            .id = "ebml.long-size",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An element's size takes more bytes than EBMLMaxSizeLength allows.",
            .clause = "RFC 8794, 8.2 and 11.2.5",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-ELEMENTS-WITHIN-MAXSIZELENGTH MKV-MAXSL-MATCH",
        },
    [EBML_LONG_HEADER_SIZE] =
        {
            .id = "ebml.long-header-size",
            .effect = EFFECT_WARNING,
            .summary = "The size of an element in the EBML header takes more than 4 bytes.",
            .clause = "RFC 8794, 8.1",
            .advice = "Check that the content opens in the programs that matter to you.",
            .aliases = "EBML-HEADER-ELEMENTS-WITHIN-MAXSIZELENGTH",
        },
    [EBML_UNKNOWN_SIZE] =
        {
            .id = "ebml.unknown-size",
            .effect = EFFECT_WARNING,
            .summary = "An element has no stated size, as in a live stream or a recording that was never "
                       "finished. A cut between its children cannot be seen.",
            .clause = "RFC 8794, 6.2",
            .advice = "Check that the recording is complete, and remultiplex it.",
            .aliases = "EBML-ELEM-SIZE-UNK",
        },
    [EBML_UNKNOWN_SIZE_FORBIDDEN] =
        {
            .id = "ebml.unknown-size-forbidden",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "An element that must state its size has none.",
            .clause = "RFC 8794, 6.2",
            .advice = ADVICE_RESTORE,
            .aliases = "EBML-ELEM-UNKNOWN-SIZE",
        },
    [EBML_SIZE_127] =
        {
            .id = "ebml.size-127",
            .effect = EFFECT_WARNING,
            .summary = "An element of unknown size is read as having 127 bytes, which its writer may have "
                       "meant by the reserved size byte 0xFF.",
            .clause = "RFC 8794, 6.3",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-ELEM-SIZE-7F",
        },
    [EBML_UNKNOWN_ELEMENT] =
        {
            .id = "ebml.unknown-element",
            .effect = EFFECT_WARNING,
            .summary = "An element's id is not in the schema; it is passed over.",
            .clause = "RFC 9559, 7",
            .advice = "It is a private or newer element, or damage. Check that the content opens.",
            .aliases = "MKV-KNOWN-ELEM",
        },
    [EBML_MISPLACED] =
        {
            .id = "ebml.misplaced",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An element stands in a parent that cannot hold it.",
            .clause = "RFC 8794, 7.7 and 8.1",
            .advice = ADVICE_REWRITE,
            .aliases = "MKV-ELEMENT-VALID-PARENT MKV-LEVEL-0",
        },
    [EBML_REPEATED] =
        {
            .id = "ebml.repeated",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An element occurs more often than its parent allows, or recurs with other content.",
            .clause = "RFC 8794, 11.1.6.5 and 11.1.17",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-ELEMENT-NONMULTIPLES",
        },
    [EBML_MISSING] =
        {
            .id = "ebml.missing",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A mandatory element that has no default value is absent.",
            .clause = "RFC 8794, 11.1.6.4",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-ELEMENT-CONTAINS-MANDATES MKV-EBML-DOCT MKV-SEEKID-PRES MKV-SEEKPOSITION-PRES "
                       "MKV-SEGMENTINFO-PRES",
        },
    [EBML_MISSING_TOLERATED] =
        {
            .id = "ebml.missing-tolerated",
            .effect = EFFECT_WARNING,
            .summary = "A list of seek entries, cues or tags is empty, or a tag has no Targets. Common "
                       "writers do this, and readers accept it.",
            .clause = "RFC 8794, 11.1.6.4",
            .advice = ADVICE_NONE,
            .aliases = "EBML-ELEMENT-CONTAINS-MANDATES MKV-SEEK-PRES",
        },
    [EBML_DEFAULT_OMITTED] =
        {
            .id = "ebml.default-omitted",
            .effect = EFFECT_INFO,
            .summary = "A basic element is left out, so that its default value applies.",
            .clause = "RFC 8794, 11.1.19",
            .advice = ADVICE_NONE,
            .aliases = "MKV-EBML-VER MKV-EBML-RV MKV-EBML-MAXIDL MKV-EBML-MAXSL MKV-EBML-DOCTV "
                       "MKV-EBML-DOCTRV MKV-TIMECODESCALE-PRES",
        },
    [EBML_BAD_LENGTH] =
        {
            .id = "ebml.bad-length",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "An element's data has a length that its type or its definition rules out.",
            .clause = "RFC 8794, 7.1 to 7.6, and 11.1.6.7",
            .advice = ADVICE_REWRITE,
            .aliases =
                "EBML-ELEMENT-IN-SIZE-RANGE MKV-CRC-COH MKV-SEEKID-TYPE MKV-SEGMENTUID-SIZE "
                "MKV-SEGMENTUID-TYPE MKV-PREVUID-SIZE MKV-PREVUID-TYPE MKV-NEXTUID-SIZE MKV-NEXTUID-TYPE "
                "MKV-SEGMENTFAMILY-SIZE MKV-SEGMENTFAMILY-TYPE MKV-DURATION-TYPE MKV-DATEUTC-TYPE",
        },
    [EBML_OUT_OF_RANGE] =
        {
            .id = "ebml.out-of-range",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An element's value lies outside the range of its definition.",
            .clause = "RFC 8794, 11.1.6.6",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-ELEMENT-VALID-RANGE MKV-DURATION-RANG",
        },
    [EBML_UNLISTED_VALUE] =
        {
            .id = "ebml.unlisted-value",
            .effect = EFFECT_WARNING,
            .summary = "An element's value is not among those that have a meaning.",
            .clause = "RFC 8794, 11.1.11",
            .advice = "It may come from a newer specification. Check that the content plays as it should.",
        },
    [EBML_NOT_ASCII] =
        {
            .id = "ebml.not-ascii",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A string element holds a byte that is not printable ASCII.",
            .clause = "RFC 8794, 7.4",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-ASCII-ONLY-IN-STRING",
        },
    [EBML_NOT_UTF8] =
        {
            .id = "ebml.not-utf8",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A UTF-8 element holds bytes that encode no character.",
            .clause = "RFC 8794, 7.5 and 13",
            .advice = ADVICE_REWRITE,
            .aliases = "MKV-SEGMENTFILENAME-TYPE MKV-PREVFILENAME-TYPE MKV-NEXTFILENAME-TYPE MKV-TITLE-TYPE",
        },
    [EBML_TOO_NEW] =
        {
            .id = "ebml.too-new",
            .effect = EFFECT_WARNING,
            .summary = "An element belongs to a later version than the file declares. Common writers do "
                       "this, and readers accept it.",
            .clause = "RFC 9559, 7",
            .advice = ADVICE_NONE,
            .aliases = "EBML-MINVER-COHERANT",
        },
    [EBML_DEPRECATED] =
        {
            .id = "ebml.deprecated",
            .effect = EFFECT_INFO,
            .summary = "An element was given up before the version that the file declares.",
            .clause = "RFC 8794, 11.1.6.14",
            .advice = ADVICE_NONE,
            .aliases = "EBML-MAXVER-COHERANT",
        },
    [EBML_CRC_MISMATCH] =
        {
            .id = "ebml.crc-mismatch",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "An element's content fails its CRC-32.",
            .clause = "RFC 8794, 11.3.1",
            .advice = ADVICE_RESTORE,
            .aliases = "EBML-CRC-VALID MKV-CRC-VAL",
            .kept = DAMAGED_PLACES_LISTED,
        },
    [EBML_CRC_NOT_FIRST] =
        {
            .id = "ebml.crc-not-first",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A CRC-32 element is not the first in its parent, and so is not checked.",
            .clause = "RFC 8794, 11.3.1",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-CRC-FIRST MKV-CRC-ORDER",
        },
    [EBML_CRC_ALONE] =
        {
            .id = "ebml.crc-alone",
            .effect = EFFECT_INFO,
            .summary = "A CRC-32 element is alone in its parent, and so covers nothing.",
            .advice = ADVICE_NONE,
            .aliases = "MKV-CRC-REASON",
        },
    [EBML_READ_VERSION] =
        {
            .id = "ebml.read-version",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "EBMLReadVersion is above EBMLVersion.",
            .clause = "RFC 8794, 11.2.3",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-VER-COH MKV-VER-COH",
        },
    [EBML_DOCTYPE_READ_VERSION] =
        {
            .id = "ebml.doctype-read-version",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "DocTypeReadVersion is above DocTypeVersion.",
            .clause = "RFC 8794, 11.2.8",
            .advice = ADVICE_REWRITE,
            .aliases = "EBML-DOCVER-COH MKV-DOCTV-COH",
        },
};

const struct rule_table ebml_rule_table = {ebml_rules, EBML_RULE_COUNT};
