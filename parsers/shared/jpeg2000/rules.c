#include "parsers/shared/jpeg2000/rules.h"

const struct rule jpeg2000_rules[JPEG2000_RULE_COUNT] = {
    [JPEG2000_BAD_SIGNATURE] =
        {
            .id = "jpeg2000.bad-signature",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The file does not start with the JPEG 2000 Signature box.",
            .clause = "ISO/IEC 15444-1, I.5.1",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG2000-HUL-35",
        },
    [JPEG2000_BAD_FILE_TYPE] =
        {
            .id = "jpeg2000.bad-file-type",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The File Type box does not list a brand that a JPEG 2000 reader can use.",
            .clause = "ISO/IEC 15444-1, I.5.2",
            .advice = ADVICE_REWRITE,
            .aliases = "JPEG2000-HUL-20 JPEG2000-HUL-21",
        },
    [JPEG2000_MISSING_BOX] =
        {
            .id = "jpeg2000.missing-box",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A required box is missing.",
            .clause = "ISO/IEC 15444-1, I.2.2 and I.5; ISO/IEC 15444-2, M.11",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG2000-HUL-22 JPEG2000-HUL-30 JPEG2000-HUL-31",
        },
    [JPEG2000_MISPLACED_BOX] =
        {
            .id = "jpeg2000.misplaced-box",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A box stands where it may not.",
            .clause = "ISO/IEC 15444-1, I.2.2 and I.5.3",
            .advice = ADVICE_REWRITE,
            .aliases = "JPEG2000-HUL-3 JPEG2000-HUL-7 JPEG2000-HUL-26 JPEG2000-HUL-33 JPEG2000-HUL-34",
        },
    [JPEG2000_REPEATED_BOX] =
        {
            .id = "jpeg2000.repeated-box",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A box that may stand only once is repeated.",
            .clause = "ISO/IEC 15444-1, I.5",
            .advice = ADVICE_REWRITE,
            .aliases = "JPEG2000-HUL-32",
        },
    [JPEG2000_BAD_BOX_FIELD] =
        {
            .id = "jpeg2000.bad-box-field",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A field of a box has a value that is not allowed.",
            .clause = "ISO/IEC 15444-1, I.5.3 and I.7; ISO/IEC 15444-2, M.11",
            .advice = ADVICE_REWRITE,
            .aliases = "JPEG2000-HUL-17 JPEG2000-HUL-25 JPEG2000-HUL-36 JPEG2000-HUL-37",
        },
    [JPEG2000_IGNORED_FIELD] =
        {
            .id = "jpeg2000.ignored-field",
            .effect = EFFECT_WARNING,
            .summary = "A field or box that readers ignore is not as the standard wants it.",
            .clause = "ISO/IEC 15444-1, I.5.2 and I.5.3",
            .advice = "Readers are not affected. Tell the producer, if strict conformance matters to you.",
        },
    [JPEG2000_HEADER_MISMATCH] =
        {
            .id = "jpeg2000.header-mismatch",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The image header and the codestream disagree on size, components or depth.",
            .clause = "ISO/IEC 15444-1, I.5.3.1 and I.5.3.2",
            .advice = "One of the two is damaged or was written wrongly. Compare the file with another copy.",
        },
    [JPEG2000_DEPTH_OFF_BY_ONE] =
        {
            .id = "jpeg2000.depth-off-by-one",
            .effect = EFFECT_WARNING,
            .summary =
                "The image header gives one bit more than the codestream, as FFmpeg's own encoder writes it.",
            .clause = "ISO/IEC 15444-1, I.5.3.1",
            .advice = "Decoders take the depth from the codestream. Strict validators reject the file, so "
                      "write masters with another encoder.",
        },
    [JPEG2000_BAD_CHANNEL] =
        {
            .id = "jpeg2000.bad-channel",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary =
                "A palette, mapping or channel definition names something that the image does not have.",
            .clause = "ISO/IEC 15444-1, I.5.3.4 to I.5.3.6",
            .advice = ADVICE_REWRITE,
        },
    [JPEG2000_COLOUR_NOT_ALLOWED] =
        {
            .id = "jpeg2000.colour-not-allowed",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "The colour space is given in a way that the file's brand does not allow.",
            .clause = "ISO/IEC 15444-1, I.5.3.3; ISO/IEC 15444-2, M.11.7.2",
            .advice = "A JISO/IEC 15444-2 reader may show wrong colours. If the file uses JPX features, it "
                      "should carry that brand.",
        },
    [JPEG2000_BAD_ICC_PROFILE] =
        {
            .id = "jpeg2000.bad-icc-profile",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary =
                "The colour specification promises an ICC profile, but holds none, or one of the wrong kind.",
            .clause = "ISO/IEC 15444-1, I.3.2 and I.5.3.3",
            .advice = ADVICE_REWRITE,
            .aliases = "JPEG2000-HUL-10",
        },
    [JPEG2000_FALSE_COMPATIBILITY] =
        {
            .id = "jpeg2000.false-compatibility",
            .effect = EFFECT_WARNING,
            .summary = "A JPX file claims that JISO/IEC 15444-2 readers can read it, but uses what they do "
                       "not know.",
            .clause = "ISO/IEC 15444-1, I.5.2",
            .advice = "Read it with software that knows JPX.",
        },
    [JPEG2000_BAD_XML] =
        {
            .id = "jpeg2000.bad-xml",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "An XML box does not hold well-formed XML.",
            .clause = "ISO/IEC 15444-1, I.7.1",
            .advice =
                "The image is not affected. Compare the metadata with another copy, or have it corrected.",
        },
    [JPEG2000_BAD_ASSOCIATED_DATA] =
        {
            .id = "jpeg2000.bad-associated-data",
            .effect = EFFECT_WARNING,
            .summary =
                "Metadata in an Association box, which a JISO/IEC 15444-2 reader passes over, is faulty.",
            .clause = "ISO/IEC 15444-2, M.11.11",
            .advice =
                "The image is not affected. Compare the metadata with another copy, or have it corrected.",
        },
    [JPEG2000_BAD_FRAGMENT] =
        {
            .id = "jpeg2000.bad-fragment",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A fragment of a codestream lies outside the file.",
            .clause = "ISO/IEC 15444-2, M.11.3.1",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG2000-HUL-24",
        },
    [JPEG2000_NOT_JUDGED] =
        {
            .id = "jpeg2000.not-judged",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The image lies in other files, in scattered fragments or in JPM pages, which are not "
                       "checked.",
            .advice = "Check the file with software that knows this part of the standard, and keep the files "
                      "that it names.",
            .aliases = "JPEG2000-HUL-2",
        },
    [JPEG2000_TRAILING_DATA] =
        {
            .id = "jpeg2000.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Bytes follow the end of the codestream, or the last box.",
            .advice = "Often padding. Look at them if they are many.",
        },
    [JPEG2000_NOT_A_CODESTREAM] =
        {
            .id = "jpeg2000.not-a-codestream",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The codestream does not start with the SOC and SIZ markers.",
            .clause = "ISO/IEC 15444-1, A.4.1 and A.5.1",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG2000-HUL-8",
        },
    [JPEG2000_CUT_CODESTREAM] =
        {
            .id = "jpeg2000.cut-codestream",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The codestream ends before its EOC marker.",
            .clause = "ISO/IEC 15444-1, A.4.2 and A.4.4",
            .advice = ADVICE_RESTORE,
        },
    [JPEG2000_BAD_MARKER] =
        {
            .id = "jpeg2000.bad-marker",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Something else stands where a marker must.",
            .clause = "ISO/IEC 15444-1, A.1 and A.4",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG2000-HUL-9",
        },
    [JPEG2000_BAD_SEGMENT_LENGTH] =
        {
            .id = "jpeg2000.bad-segment-length",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The length of a marker segment does not fit its parameters.",
            .clause = "ISO/IEC 15444-1, A.1.2 and A.4 to A.9",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG2000-HUL-15 JPEG2000-HUL-42",
        },
    [JPEG2000_BAD_PARAMETER] =
        {
            .id = "jpeg2000.bad-parameter",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A parameter of a marker segment has a value that is not allowed.",
            .clause = "ISO/IEC 15444-1, A.4 to A.8",
            .advice = "Decoders may refuse the image. Compare the file with another copy.",
            .aliases = "JPEG2000-HUL-47 JPEG2000-HUL-48 JPEG2000-HUL-55",
        },
    [JPEG2000_MISSING_SEGMENT] =
        {
            .id = "jpeg2000.missing-segment",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The main header lacks a required marker segment.",
            .clause = "ISO/IEC 15444-1, A.3, table A.2",
            .advice = ADVICE_RESTORE,
        },
    [JPEG2000_MISPLACED_SEGMENT] =
        {
            .id = "jpeg2000.misplaced-segment",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A marker segment stands in a header that may not hold it, or stands there twice.",
            .clause = "ISO/IEC 15444-1, A.3, table A.2",
            .advice = ADVICE_REWRITE,
            .aliases = "JPEG2000-HUL-6 JPEG2000-HUL-14 JPEG2000-HUL-40 JPEG2000-HUL-41 JPEG2000-HUL-44 "
                       "JPEG2000-HUL-45 JPEG2000-HUL-46 JPEG2000-HUL-50",
        },
    [JPEG2000_UNKNOWN_FEATURE] =
        {
            .id = "jpeg2000.unknown-feature",
            .effect = EFFECT_WARNING,
            .summary = "The codestream has a marker or declares a profile that is not known here.",
            .advice = "It may come from a later edition of the standard. Check that the image opens.",
        },
    [JPEG2000_BAD_COMMENT] =
        {
            .id = "jpeg2000.bad-comment",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A comment is of an unknown kind, or its text holds control characters.",
            .clause = "ISO/IEC 15444-1, A.9.2",
            .advice = "The image is not affected, but this can be a sign of damage. Compare the file with "
                      "another copy.",
            .aliases = "JPEG2000-HUL-13",
        },
    [JPEG2000_BAD_TILE_PART] =
        {
            .id = "jpeg2000.bad-tile-part",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A tile-part names a tile that does not exist, is out of order, or is too short for "
                       "its header.",
            .clause = "ISO/IEC 15444-1, A.4.2",
            .advice = ADVICE_RESTORE,
        },
    [JPEG2000_TILE_PART_COUNT] =
        {
            .id = "jpeg2000.tile-part-count",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A tile has more or fewer tile-parts than it declares.",
            .clause = "ISO/IEC 15444-1, A.4.2",
            .advice =
                "With fewer, data is lost: restore the file. One too many is a known slip of some encoders.",
        },
    [JPEG2000_MISSING_TILES] =
        {
            .id = "jpeg2000.missing-tiles",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "Some tiles of the image have no tile-part.",
            .clause = "ISO/IEC 15444-1, A.4.2 and B.3",
            .advice = ADVICE_RESTORE,
        },
    [JPEG2000_LENGTH_MISMATCH] =
        {
            .id = "jpeg2000.length-mismatch",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A table of lengths (TLM, PLM or PLT) disagrees with the tile-parts.",
            .clause = "ISO/IEC 15444-1, A.7",
            .advice = "Decoders that seek by the table will misread the image. Restore the file, or have it "
                      "rewritten.",
            .aliases = "JPEG2000-HUL-38 JPEG2000-HUL-39",
        },
    [JPEG2000_BAD_PACKED_HEADERS] =
        {
            .id = "jpeg2000.bad-packed-headers",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The packed packet headers do not match the tile-parts.",
            .clause = "ISO/IEC 15444-1, A.7.4 and A.7.5",
            .advice = ADVICE_RESTORE,
            .aliases = "JPEG2000-HUL-43",
        },
    [JPEG2000_BAD_PACKET] =
        {
            .id = "jpeg2000.bad-packet",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The packets of a tile do not add up to its data.",
            .clause = "ISO/IEC 15444-1, B.9 and B.10",
            .advice = ADVICE_RESTORE,
        },
    [JPEG2000_BAD_CODE_BLOCK] =
        {
            .id = "jpeg2000.bad-code-block",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The data of a code-block holds a marker, or lacks the ending that its coder writes.",
            .clause = "ISO/IEC 15444-1, A.1 and B.10.7; ISO/IEC 15444-15, 7.1.1",
            .advice = ADVICE_RESTORE,
        },
    [JPEG2000_ZEROED_DATA] =
        {
            .id = "jpeg2000.zeroed-data",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "Coded data has been overwritten with zeros, as a lost disk block leaves.",
            .clause = "ISO/IEC 15444-1, C.2: code-block data is the output of the arithmetic coder",
            .advice = ADVICE_RESTORE,
        },
    [JPEG2000_ZERO_RUN] =
        {
            .id = "jpeg2000.zero-run",
            .effect = EFFECT_WARNING,
            .summary = "Coded data holds a long run of zeros, which only a synthetic pattern gives.",
            .advice = "Look at the image, or compare the file with another copy.",
        },
    [JPEG2000_ODD_PACKETS] =
        {
            .id = "jpeg2000.odd-packets",
            .effect = EFFECT_WARNING,
            .summary = "A tile ends before its last packets, is padded, or numbers its packets wrongly.",
            .clause = "ISO/IEC 15444-1, A.8.1 and B.9",
            .advice = "Decoders accept this. Missing packets mean that the image has less detail than its "
                      "header allows.",
        },
    [JPEG2000_DECODE_FAILED] =
        {
            .id = "jpeg2000.decode-failed",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "OpenJPEG could not decode a tile.",
            .clause = "ISO/IEC 15444-1, annexes B to G",
            .advice = ADVICE_RESTORE,
        },
    [JPEG2000_DECODER_WARNING] =
        {
            .id = "jpeg2000.decoder-warning",
            .effect = EFFECT_WARNING,
            .summary = "OpenJPEG decoded a tile, but complained.",
            .advice = "Look at the image, or compare the file with another copy.",
        },
    [JPEG2000_NOT_DECODED] =
        {
            .id = "jpeg2000.not-decoded",
            .effect = EFFECT_INFO,
            .summary =
                "Some of the coded data was not decoded: it uses what OpenJPEG lacks, or is too large.",
            .advice = "The structure was checked. Decode the file with other software if you need more.",
        },
};

const struct rule_table jpeg2000_rule_table = {jpeg2000_rules, JPEG2000_RULE_COUNT};
