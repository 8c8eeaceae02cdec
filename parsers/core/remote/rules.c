#include "parsers/core/remote/rules.h"

const struct rule remote_rules[REMOTE_RULE_COUNT] = {
    [REMOTE_UNAVAILABLE] =
        {
            .id = "remote.unavailable",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The server could not be reached, was failing or busy, or kept breaking off.",
            .advice = "Check the address, the network and the server, then scan again. If the server is "
                      "busy, lower --jobs.",
        },
    [REMOTE_REFUSED] =
        {
            .id = "remote.refused",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The server refused the request.",
            .advice = "Check the credentials, and that a signed URL has not expired.",
        },
    [REMOTE_UNTRUSTED] =
        {
            .id = "remote.untrusted",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The server's certificate could not be verified.",
            .advice = "If a private authority signed it, name that authority's file in SSL_CERT_FILE.",
        },
    [REMOTE_BAD_REDIRECT] =
        {
            .id = "remote.bad-redirect",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "A redirect led from https to http, to another protocol, or on and on.",
            .advice = "Find where the file is served, and name that address.",
        },
    [REMOTE_BAD_RESPONSE] =
        {
            .id = "remote.bad-response",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The server's answer was not the file, or not the part of it that was asked for.",
            .clause = "RFC 9110, 14.4 and 15.3",
            .advice = "The fault is the server's or a proxy's. Download the file, and check the copy.",
        },
    [REMOTE_OFFLINE] =
        {
            .id = "remote.offline",
            .effect = EFFECT_INFO,
            .summary = "The object is in archival storage, such as Glacier, and was not read.",
            .advice = "To have it verified, restore it in S3 and scan again.",
        },
    [REMOTE_CHECKSUM_MISMATCH] =
        {
            .id = "remote.checksum-mismatch",
            .effect = EFFECT_FAILURE,
            .loss = LOSS_POSSIBLE,
            .summary = "The bytes that arrived do not have the checksum that S3 keeps for the object.",
            .advice = "Scan it again. If the fault stays, restore the object from another copy.",
        },
};

const struct rule_table remote_rule_table = {remote_rules, REMOTE_RULE_COUNT};
