#include "parsers/shared/framing/rules.h"

const struct rule framing_rules[FRAMING_RULE_COUNT] = {
    [FRAMING_BROKEN] =
        {
            .id = "framing.broken",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "A frame of video or sound is not built as its codec prescribes.",
            .clause =
                "The codec's bitstream syntax; for AVC and HEVC, ISO/IEC 14496-15 and the semantics of NAL "
                "units in H.264 and H.265",
            .advice = "Bytes were lost, inserted or overwritten here. Restore the file from another copy.",
        },
    [FRAMING_ZERO_RUN] =
        {
            .id = "framing.zero-run",
            .effect = EFFECT_WARNING,
            .summary = "A long run of zero bytes stands within a frame's coded data.",
            .advice = "It is most likely a lost disk block. Look at the frame, and compare the file with "
                      "another copy.",
        },
};

const struct rule_table framing_rule_table = {framing_rules, FRAMING_RULE_COUNT};
