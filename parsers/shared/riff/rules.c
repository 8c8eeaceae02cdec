#include "parsers/shared/riff/rules.h"

const struct rule riff_rules[RIFF_RULE_COUNT] = {
    [RIFF_TRUNCATED] =
        {
            .id = "riff.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends before the size that its header declares.",
            .clause = "RIFF 1.0, chapter 2, Chunks: ckSize; EA IFF 85, Chunks",
            .advice = ADVICE_RESTORE,
            .aliases = "WAVE-HUL-3 AIFF-HUL-8",
        },
    [RIFF_WRONG_FORM] =
        {
            .id = "riff.wrong-form",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The outermost chunk has another id or form type than the format requires.",
            .clause = "RIFF 1.0, chapter 2, RIFF Forms; AIFF 1.3, File Structure",
            .advice = ADVICE_RESTORE,
            .aliases = "WAVE-HUL-1 WAVE-HUL-2 AIFF-HUL-1 AIFF-HUL-4",
        },
    [RIFF_UNFINISHED] =
        {
            .id = "riff.unfinished",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The header still holds a placeholder for the size: the writer was stopped, or wrote "
                       "to a pipe.",
            .clause = "RIFF 1.0, chapter 2, Chunks: ckSize; EA IFF 85, Chunks",
            .advice = "Nothing in the file can show whether it is complete. Check its length, then rewrap it "
                      "without recoding.",
        },
    [RIFF_SIZE_OVERFLOW] =
        {
            .id = "riff.size-overflow",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "The file is larger than the 4 GiB that its 32-bit sizes can express.",
            .clause = "RIFF 1.0, chapter 2, Chunks: ckSize; EBU Tech 3306",
            .advice = "Most programs will read only the first part. Rewrap it, as RF64 or OpenDML AVI, with "
                      "a tool that ignores the sizes.",
        },
    [RIFF_FORM_TOO_SHORT] =
        {
            .id = "riff.form-too-short",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_NONE,
            .summary = "The outermost chunk declares fewer bytes than the chunks inside it take up.",
            .clause = "RIFF 1.0, chapter 2, RIFF Forms; EA IFF 85, Group FORM",
            .advice = "The content may be whole, and only the size in the header wrong. Check it, then "
                      "rewrap it without recoding.",
            .aliases = "WAVE-HUL-6",
        },
    [RIFF_CHUNK_OVERRUN] =
        {
            .id = "riff.chunk-overrun",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A chunk declares more bytes than the chunk around it has left.",
            .clause = "RIFF 1.0, chapter 2, Chunks; EA IFF 85, Chunks",
            .advice = ADVICE_RESTORE,
            .aliases = "WAVE-HUL-6",
        },
    [RIFF_BAD_CHUNK_ID] =
        {
            .id = "riff.bad-chunk-id",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Bytes that are not four printable characters stand where a chunk must start.",
            .clause = "RIFF 1.0, chapter 2, Chunks: FOURCC; EA IFF 85, Type IDs",
            .advice = "The place is damaged, or the size of the chunk before it is wrong. Compare the file "
                      "with another copy.",
            .aliases = "IFF-HUL-1",
        },
    [RIFF_LEADING_SPACE] =
        {
            .id = "riff.leading-space",
            .effect = EFFECT_INVALID,
            .loss = LOSS_NONE,
            .summary = "A chunk id starts with a space.",
            .clause = "RIFF 1.0, chapter 2, Chunks: a FOURCC is padded on the right; EA IFF 85, Type IDs",
            .advice = ADVICE_REWRITE,
            .aliases = "IFF-HUL-2",
        },
    [RIFF_STRAY_BYTES] =
        {
            .id = "riff.stray-bytes",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_NONE,
            .summary = "A chunk that holds chunks ends in bytes that are too few to be one.",
            .clause = "RIFF 1.0, chapter 2, RIFF Forms and LIST Chunk; EA IFF 85, Group FORM",
            .advice = ADVICE_REWRITE,
            .aliases = "IFF-HUL-1",
        },
    [RIFF_MISSING_PAD_BYTE] =
        {
            .id = "riff.missing-pad-byte",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_NONE,
            .summary = "A chunk of odd size lacks the pad byte that must follow it.",
            .clause = "RIFF 1.0, chapter 2, Chunks; EA IFF 85, Chunks",
            .advice = "No content is lost, but strict readers stop here or misread the chunks that follow. "
                      "Rewrap the file without recoding.",
        },
    [RIFF_MISSING_FINAL_PAD_BYTE] =
        {
            .id = "riff.missing-final-pad-byte",
            .effect = EFFECT_WARNING,
            .summary =
                "The last chunk has an odd size and no pad byte, and the header's size agrees with that.",
            .clause = "RIFF 1.0, chapter 2, Chunks; EA IFF 85, Chunks",
            .advice = "No content is lost. Add the byte before any tool appends a chunk to the file.",
        },
    [RIFF_NONZERO_PAD_BYTE] =
        {
            .id = "riff.nonzero-pad-byte",
            .effect = EFFECT_INFO,
            .summary = "The pad byte after a chunk of odd size is not zero.",
            .clause = "RIFF 1.0, chapter 2, Chunks; EA IFF 85, Chunks",
            .advice = ADVICE_NONE,
        },
    [RIFF_TRAILING_DATA] =
        {
            .id = "riff.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Bytes follow the end that the header declares.",
            .advice = "Players ignore them. A few are padding or a tag; many may be content that the header "
                      "fails to count.",
            .aliases = "WAVE-HUL-26",
        },
    [RIFF_SHORT_CHUNK] =
        {
            .id = "riff.short-chunk",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A chunk is too short for its fixed fields, or for the entries that it counts.",
            .clause = "The layout of the chunk that the message names, in RIFF 1.0, EBU Tech 3285, AIFF 1.3 "
                      "or OpenDML 1.02",
            .advice = ADVICE_REWRITE,
            .aliases = "WAVE-HUL-11",
        },
    [RIFF_REPEATED_CHUNK] =
        {
            .id = "riff.repeated-chunk",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A chunk that may occur only once occurs again.",
            .clause = "RIFF 1.0, chapter 3, WAVE form; EBU Tech 3285 v2; AIFF 1.3, under each chunk; AVI "
                      "RIFF File Reference",
            .advice = "Programs will differ in which one they use. Ask the producer for a conforming file.",
            .aliases = "WAVE-HUL-8 AIFF-HUL-5",
        },
    [RIFF_UNKNOWN_CHUNK] =
        {
            .id = "riff.unknown-chunk",
            .effect = EFFECT_INFO,
            .summary = "A chunk or list of a kind that assay does not know was passed over.",
            .advice = ADVICE_NONE,
            .aliases = "WAVE-HUL-7 WAVE-HUL-10 WAVE-HUL-15 WAVE-HUL-17 WAVE-HUL-18 WAVE-HUL-19 AIFF-HUL-9",
        },
    [RIFF_SHORT_EXTENSION] =
        {
            .id = "riff.short-extension",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A WAVE_FORMAT_EXTENSIBLE description lacks the 22 bytes that name its coding.",
            .clause = "Microsoft WAVEFORMATEXTENSIBLE: cbSize must be at least 22",
            .advice = ADVICE_REWRITE,
        },
    [RIFF_EXTENSION_SIZE] =
        {
            .id = "riff.extension-size",
            .effect = EFFECT_WARNING,
            .summary = "An audio description counts more extra bytes than its chunk holds.",
            .clause = "Microsoft WAVEFORMATEX: cbSize",
            .advice = "Check that the audio decodes: its decoder may need the missing bytes.",
        },
    [RIFF_BLOCK_LAYOUT] =
        {
            .id = "riff.block-layout",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "The block size of compressed audio does not fit its channels and its samples for "
                       "each block.",
            .clause = "Microsoft Multimedia Standards Update 3.0: the WAVE_FORMAT_ADPCM, DVI_ADPCM, ALAW and "
                      "MULAW types",
            .advice = ADVICE_REWRITE,
        },
};

const struct rule_table riff_rule_table = {riff_rules, RIFF_RULE_COUNT};
