#include "parsers/shared/container/rules.h"

const struct rule container_rules[CONTAINER_RULE_COUNT] = {
    [CONTAINER_CUT] =
        {
            .id = "container.cut",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The container, or this member of it, ends too soon.",
            .clause = "POSIX pax, ustar Interchange Format; ZIP APPNOTE, 4.3.1; RFC 1952, 2.3; ISO 28500, 4",
            .advice = ADVICE_RESTORE,
        },
    [CONTAINER_CHECKSUM] =
        {
            .id = "container.checksum",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "The unpacked bytes do not have the CRC or digest that the container holds for them.",
            .clause = "ZIP APPNOTE, 4.4.7; RFC 1952, 2.3.1; ISO 28500, WARC-Block-Digest; the 7z format",
            .advice = ADVICE_RESTORE,
        },
    [CONTAINER_CORRUPT] =
        {
            .id = "container.corrupt",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_CERTAIN,
            .summary = "Packed data cannot be decoded, fails its decoder's own check, or has the wrong size.",
            .clause = "RFC 1951; RFC 8878; the bzip2, xz and 7z formats; RFC 9112, 7.1",
            .advice = ADVICE_RESTORE,
        },
    [CONTAINER_BAD_HEADER] =
        {
            .id = "container.bad-header",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "A header or the directory is damaged, or they disagree, so members may be missing.",
            .clause = "POSIX pax, ustar Interchange Format; ZIP APPNOTE, 4.3; RFC 1952, 2.3; ISO 28500, 4",
            .advice = ADVICE_RESTORE,
        },
    [CONTAINER_DATA_AFTER_END] =
        {
            .id = "container.data-after-end",
            .effect = EFFECT_MALFORMED,
            .loss = LOSS_POSSIBLE,
            .summary = "More follows what marks the container's end, as when a header has been overwritten.",
            .clause = "POSIX pax, ustar Interchange Format; RFC 1952, 2.2; the xz format, Stream Padding",
            .advice = "Compare it with another copy. Most programs would unpack only the first part.",
        },
    [CONTAINER_DOUBTFUL_END] =
        {
            .id = "container.doubtful-end",
            .effect = EFFECT_UNDETERMINED,
            .summary = "What follows the container's end may be padding, or members that were overwritten.",
            .advice = "Compare the members with the sender's list.",
        },
    [CONTAINER_STRAY_BYTES] =
        {
            .id = "container.stray-bytes",
            .effect = EFFECT_WARNING,
            .summary = "Some bytes belong to no member and to no header.",
            .advice = "They may be a self-extractor, a signature or a deleted member. They were not checked.",
        },
    [CONTAINER_EMPTY] =
        {
            .id = "container.empty",
            .effect = EFFECT_WARNING,
            .summary = "The container holds no file.",
            .advice = "Check that it is meant to be empty.",
        },
    [CONTAINER_ENCRYPTED] =
        {
            .id = "container.encrypted",
            .effect = EFFECT_UNDETERMINED,
            .summary = "Members, or the list of them, are locked by a password and were not checked.",
            .advice = "Ask for a copy without encryption, or unpack it with the password and scan the files.",
        },
    [CONTAINER_UNSUPPORTED] =
        {
            .id = "container.unsupported",
            .effect = EFFECT_UNDETERMINED,
            .summary = "The container uses a method or a feature that assay cannot unpack.",
            .advice = "Unpack it with the program that made it, and scan the files.",
        },
    [CONTAINER_UNREAD_MEMBER] =
        {
            .id = "container.unread-member",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The container lists this member, but its bytes could not be had.",
            .advice = "The message says why. Unpack the container with another program, and scan the files.",
        },
    [CONTAINER_UNVERIFIED_MEMBER] =
        {
            .id = "container.unverified-member",
            .effect = EFFECT_UNDETERMINED,
            .summary =
                "A checksum that covers this member and others has failed, so any of them may be wrong.",
            .advice = "Have the container delivered again, or compare the member with the sender's digest.",
        },
    [CONTAINER_UNSAFE_NAME] =
        {
            .id = "container.unsafe-name",
            .effect = EFFECT_WARNING,
            .summary =
                "The member's name is absolute, leads upwards, is empty or is too long, and was mended.",
            .advice = "Take care in unpacking it: a program may write outside the folder that it is given.",
        },
    [CONTAINER_DUPLICATE_NAME] =
        {
            .id = "container.duplicate-name",
            .effect = EFFECT_WARNING,
            .summary = "An earlier member has the same name, so this one's path has a number added.",
            .advice = "Find out which is meant. Unpacking keeps only one of them.",
        },
    [CONTAINER_NO_ROOM] =
        {
            .id = "container.no-room",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "A member, or the members' records, could not be kept in the temporary folder.",
            .advice = "Set TMPDIR to a folder with room for the largest members, and scan it again.",
        },
};

const struct rule_table container_rule_table = {container_rules, CONTAINER_RULE_COUNT};
