#include "parsers/formats/mail/rules.h"

const struct rule mail_rules[MAIL_RULE_COUNT] = {
    [MAIL_NO_HEADER] =
        {
            .id = "mail.no-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A message does not start with a header field.",
            .clause = "RFC 5322, 2.1 and 2.2",
            .advice = ADVICE_RESTORE,
        },
    [MAIL_CUT_SHORT] =
        {
            .id = "mail.cut-short",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The file ends inside a header, inside encoded data, or inside a line of a mailbox.",
            .clause = "RFC 5322, 2.2; RFC 2045, 6.7 and 6.8; RFC 4155, appendix A",
            .advice = ADVICE_RESTORE,
        },
    [MAIL_MISSING_CLOSING_BOUNDARY] =
        {
            .id = "mail.missing-closing-boundary",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A message with several parts ends before its closing boundary.",
            .clause = "RFC 2046, 5.1.1",
            .advice = "The end of the message may be lost. Compare it with another copy.",
        },
    [MAIL_NO_BOUNDARY] =
        {
            .id = "mail.no-boundary",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "A message is said to have several parts, but no boundary marks them.",
            .clause = "RFC 2046, 5.1.1",
            .advice = "The parts may have been stripped, or the header altered. Compare the message with "
                      "another copy.",
        },
    [MAIL_BAD_BASE64] =
        {
            .id = "mail.bad-base64",
            .effect = EFFECT_INVALID,
            .loss = LOSS_POSSIBLE,
            .summary = "Base64 data holds foreign characters or has lost some, so its content is in doubt.",
            .clause = "RFC 2045, 6.8",
            .advice = "Check that the attachment opens, and compare the message with another copy.",
        },
    [MAIL_ZERO_RUN] =
        {
            .id = "mail.zero-run",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary =
                "A message holds a sector's worth of zero bytes, as a lost disk block or a crash leaves.",
            .clause = "RFC 2045, 2.7 and 2.8",
            .advice = ADVICE_RESTORE,
        },
    [MAIL_NO_FINAL_LINE_END] =
        {
            .id = "mail.no-final-line-end",
            .effect = EFFECT_UNDETERMINED,
            .summary =
                "The message ends in the middle of a line or has no body, so a cut cannot be ruled out.",
            .advice = "Check that the text comes to its end. Some programs save messages so.",
        },
    [MAIL_ENCRYPTED] =
        {
            .id = "mail.encrypted",
            .effect = EFFECT_UNDETERMINED,
            .summary = "A message is encrypted, so its content is not checked.",
            .advice = "Keep the key with the message, or keep a decrypted copy too.",
        },
    [MAIL_UNCLOSED_PART] =
        {
            .id = "mail.unclosed-part",
            .effect = EFFECT_WARNING,
            .summary = "A part inside a whole message lacks its end, as in a returned message that a server "
                       "has shortened.",
            .clause = "RFC 2046, 5.1.2",
            .advice = ADVICE_NONE,
        },
    [MAIL_SLOPPY_ENCODING] =
        {
            .id = "mail.sloppy-encoding",
            .effect = EFFECT_WARNING,
            .summary =
                "Encoded content breaks its rules in a way that loses nothing, or its encoding is unknown.",
            .clause = "RFC 2045, 6.4, 6.7 and 6.8",
            .advice = "Check that the part reads well.",
        },
    [MAIL_STRAY_HEADER_LINE] =
        {
            .id = "mail.stray-header-line",
            .effect = EFFECT_WARNING,
            .summary = "A line in a header is no field.",
            .clause = "RFC 5322, 2.2",
            .advice = "Programs differ on where such a header ends. Check that the message reads well.",
        },
    [MAIL_MISSING_FIELD] =
        {
            .id = "mail.missing-field",
            .effect = EFFECT_INFO,
            .summary = "A message has no `From` or no `Date` field, as is usual for a draft.",
            .clause = "RFC 5322, 3.6",
            .advice = ADVICE_NONE,
        },
};

const struct rule_table mail_rule_table = {mail_rules, MAIL_RULE_COUNT};
