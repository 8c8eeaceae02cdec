#include "parsers/formats/mp3/rules.h"

const struct rule mp3_rules[MP3_RULE_COUNT] = {
    [MP3_NO_FRAMES] =
        {
            .id = "mp3.no-frames",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file has no whole frame of sound.",
            .clause = "ISO/IEC 11172-3, 2.4.1.1",
            .advice = ADVICE_RESTORE,
        },
    [MP3_TRUNCATED] =
        {
            .id = "mp3.truncated",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The sound ends inside a frame.",
            .clause = "ISO/IEC 11172-3, 2.4.1.2 and 2.4.3.1",
            .advice =
                "The file was cut short, or recorded from a stream. Check its length against another copy.",
        },
    [MP3_LOST_SYNC] =
        {
            .id = "mp3.lost-sync",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "Other bytes stand where the next frame should start.",
            .clause = "ISO/IEC 11172-3, 2.4.1.1 and 2.4.3.1",
            .advice = "Some of the sound may be lost. Compare the file with another copy.",
        },
    [MP3_FRAME_CRC] =
        {
            .id = "mp3.frame-crc",
            .effect = EFFECT_INVALID,
            .loss = LOSS_CERTAIN,
            .summary = "A frame does not match its CRC.",
            .clause = "ISO/IEC 11172-3, 2.4.3.1",
            .advice = "Some of the sound may be lost. Compare the file with another copy.",
        },
    [MP3_BAD_SIDE_INFORMATION] =
        {
            .id = "mp3.bad-side-information",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The side information of a layer III frame describes data that cannot be decoded.",
            .clause = "ISO/IEC 11172-3, 2.4.1.7 and 2.4.2.7",
            .advice = "Some of the sound may be lost. Compare the file with another copy.",
        },
    [MP3_MISSING_RESERVOIR] =
        {
            .id = "mp3.missing-reservoir",
            .effect = EFFECT_WARNING,
            .summary = "A layer III frame needs data from earlier frames that is not there.",
            .clause = "ISO/IEC 11172-3, 2.4.2.7: main_data_begin",
            .advice = "The file was cut or joined at this frame without recoding, and a moment of sound is "
                      "lost. Check that this was meant.",
        },
    [MP3_MISSING_FRAMES] =
        {
            .id = "mp3.missing-frames",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file has fewer frames than its encoder counted.",
            .clause = "The Xing and VBRI headers: the counts of frames and bytes",
            .advice = "Some of the sound may be lost. Compare the file with another copy.",
        },
    [MP3_UNCOUNTED_FRAMES] =
        {
            .id = "mp3.uncounted-frames",
            .effect = EFFECT_WARNING,
            .summary = "The file has more frames than its encoder counted.",
            .clause = "The Xing and VBRI headers: the count of frames",
            .advice =
                "Files may have been joined. Players will show the wrong length, and some will stop early.",
        },
    [MP3_SUMMARY_CRC] =
        {
            .id = "mp3.summary-crc",
            .effect = EFFECT_WARNING,
            .summary = "The encoder's header does not match its own CRC.",
            .clause = "LAME Info Tag, revision 1: CRC-16 of the Info Tag",
            .advice = "A program changed the header, so its CRC of the sound cannot be trusted. The frames "
                      "are checked all the same.",
        },
    [MP3_MUSIC_CRC] =
        {
            .id = "mp3.music-crc",
            .effect = EFFECT_INVALID,
            .loss = LOSS_CERTAIN,
            .summary = "The frames do not match the CRC that their encoder recorded.",
            .clause = "LAME Info Tag, revision 1: MusicCRC",
            .advice =
                "The sound was damaged or edited after it was encoded. Compare the file with another copy.",
        },
    [MP3_GAIN_CHANGED] =
        {
            .id = "mp3.gain-changed",
            .effect = EFFECT_WARNING,
            .summary =
                "MP3Gain changed the frames, so they no longer match the CRC that their encoder recorded.",
            .clause = "LAME Info Tag, revision 1: MusicCRC",
            .advice =
                "MP3Gain can undo its change. Until then, the CRC cannot show whether the sound is intact.",
        },
    [MP3_FORMAT_CHANGE] =
        {
            .id = "mp3.format-change",
            .effect = EFFECT_WARNING,
            .summary = "The layer, sample rate or number of channels changes in the middle of the file.",
            .advice = "Files may have been joined. Check that the whole file plays.",
        },
    [MP3_INNER_TAG] =
        {
            .id = "mp3.inner-tag",
            .effect = EFFECT_WARNING,
            .summary = "A tag stands between two frames.",
            .advice = "Files may have been joined. Check that the whole file plays.",
        },
    [MP3_LEADING_DATA] =
        {
            .id = "mp3.leading-data",
            .effect = EFFECT_WARNING,
            .summary = "Bytes that are neither a tag nor a frame come before the sound.",
            .advice = "Players pass over them. Check that the start of the sound is there.",
        },
    [MP3_TRAILING_DATA] =
        {
            .id = "mp3.trailing-data",
            .effect = EFFECT_WARNING,
            .summary = "Bytes that are neither a tag nor a frame follow the sound.",
            .advice = "Players pass over them. Check that the end of the sound is there.",
        },
};

const struct rule_table mp3_rule_table = {mp3_rules, MP3_RULE_COUNT};
