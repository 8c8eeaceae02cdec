#include "tests/support/outcome.h"

#define HEADER                                                                                         \
    "From: =?ISO-8859-1?Q?Ren=E9e_Clerk?= <clerk@example.org>\nTo: a@example.org,\n b@example.org\n"   \
    "Subject: =?utf-8?B?Y2Fmww==?=\n =?utf-8?B?qQ==?= menu\nDate: Mon, 1 Jan 24 09:30 -0130 (local)\n" \
    "Message-ID: <1@example.org>\nMIME-Version: 1.0\n"
#define SEPARATOR "From clerk@example.org Mon Jan  1 09:30:00 2024\n"
#define DIGITS "QUJDREVGR0hJSktMTU5PUFFSU1RVVldY\n"
#define BASE64 "Content-Transfer-Encoding: base64\n\n"
#define QUOTED "Content-Transfer-Encoding: quoted-printable\n\n"
#define MIXED "Content-Type: multipart/mixed;\n\tboundary=\"=_outer\"\n\n"
#define INNER "Content-Type: multipart/alternative; boundary=inner\n\n"

static const struct context *check_text(const char *text, const char *name)
{
    return check_bytes(bytes_of(span_of_string(text)), name);
}

static struct bytes *message_with(const char *second_part)
{
    struct bytes *message = bytes_of(SPAN(HEADER MIXED "A preamble.\n--=_outer\n\nHello.\n--=_outer \n"));
    put_string(message, second_part);
    put_string(message, "\n--=_outer--");
    return message;
}

static const struct context *check_part(const char *part)
{
    return check_bytes(message_with(part), "a.eml");
}

static struct bytes *mailbox_of(const struct bytes *first)
{
    struct bytes *mailbox = bytes_of(SPAN(SEPARATOR));
    put_bytes(mailbox, first);
    put_string(mailbox, "\n\n" SEPARATOR "From: b@example.org\nDate: Sat Mar 7 10:00:00 PST 1998\n\n"
                        "From here on, all is well.\nNote: this is no header.\n\n");
    return mailbox;
}

static struct bytes *with_line_ends(const struct bytes *text, const char *end)
{
    struct bytes *changed = bytes_new();
    for (struct span rest = bytes_span(text); rest.size;) {
        put_span(changed, span_take_until(&rest, SPAN("\n")));
        put_string(changed, end);
    }
    return changed;
}

Test(mail, a_message_is_valid_and_described_with_any_line_ends_and_name)
{
    const char *const ends[] = {"\n", "\r\n", "\r"};
    struct bytes *message = message_with("Content-Disposition: attachment; filename*0*=iso-8859-1''r%E9;\n"
                                         " filename*1=\"sum.bin\"\n" BASE64 DIGITS "WQ==");
    for (size_t index = 0; index < COUNT_OF(ends); index++) {
        const struct context *outcome =
            check_bytes(with_line_ends(message, ends[index]), "1704101400.M1.host:2,S");
        expect_clean(outcome);
        expect_identity(outcome, "message/rfc822", "1.0", "fmt/950");
        expect_property(outcome, "metadata.title", "\"café menu\"");
        expect_property(outcome, "metadata.author", "\"Renée Clerk <clerk@example.org>\"");
        expect_property(outcome, "metadata.created", "\"2024-01-01T09:30:00-01:30\"");
        expect_property(outcome, "mail.from", "\"clerk@example.org\"");
        expect_property(outcome, "mail.to", "\"a@example.org, b@example.org\"");
        expect_property(outcome, "mail.parts", "2");
        expect_property(outcome, "mail.attachment_names", "[\"résum.bin\"]");
    }
}

Test(mail, a_mailbox_has_counts_and_dates)
{
    const struct context *outcome =
        check_bytes(mailbox_of(message_with("Content-Type: image/png\n" BASE64 DIGITS)), "Inbox");
    expect_clean(outcome);
    expect_identity(outcome, "application/mbox", "", "fmt/720");
    expect_property(outcome, "mail.messages", "2");
    expect_property(outcome, "mail.attachments", "1");
    expect_property(outcome, "mail.first_date", "\"1998-03-07T18:00:00Z\"");
    expect_property(outcome, "mail.last_date", "\"2024-01-01T11:00:00Z\"");
    expect_property(outcome, "mail.from", "absent");
    expect_property(check_text(SEPARATOR HEADER "\nText\n", "Inbox"), "mail.from", "\"clerk@example.org\"");
}

Test(mail, an_unguarded_separator_in_an_attachment_starts_no_message)
{
    const struct context *outcome =
        check_bytes(mailbox_of(message_with("\n" SEPARATOR "Subject: a patch\n")), "a.mbox");
    expect_clean(outcome);
    expect_property(outcome, "mail.messages", "2");
}

Test(mail, text_with_fields_is_not_mail)
{
    const char *const texts[] = {"From: Ann\nTo: Bob\nDate: today\nSubject: a memo\n\nText",
                                 "From the start\nNote: a\n",
                                 "Package: a\nDate: today\nContent-Type: text/plain\n"};
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        expect_identity(check_text(texts[index], "a.txt"), "text/plain", NULL, NULL);
    }
    expect_finding(check_text("404 Not Found\n", "a.eml"), STATUS_MALFORMED, "mail.no-header");
    expect_identity(check_text(SEPARATOR HEADER "\nText\n", "a.eml"), "message/rfc822", NULL, NULL);
}

Test(mail, no_cut_of_a_message_with_parts_is_valid)
{
    struct bytes *message = message_with(BASE64 DIGITS);
    for (size_t size = offset_of(message, SPAN("\tboundary")); size < bytes_size(message); size++) {
        const struct context *outcome = check_bytes(bytes_cut(message, size), "a.eml");
        expect_of(outcome, status_is_problem(outcome->status), "a problem", "a cut");
    }
    struct bytes *cut = bytes_cut(message, offset_of(message, SPAN("--=_outer--")));
    expect_finding(check_bytes(cut, "a.eml"), STATUS_MALFORMED, "mail.missing-closing-boundary");
    expect_message(check_bytes(mailbox_of(cut), "a.mbox"), "mail.missing-closing-boundary", "message 1");
}

Test(mail, a_cut_of_a_plain_message_is_found_where_it_can_be)
{
    expect_finding(check_text(HEADER "X-Note: ab", "a.eml"), STATUS_MALFORMED, "mail.cut-short");
    expect_finding(check_text(HEADER BASE64 DIGITS "QUJDRE", "a.eml"), STATUS_MALFORMED, "mail.cut-short");
    expect_finding(check_text(HEADER QUOTED "caf=E", "a.eml"), STATUS_MALFORMED, "mail.cut-short");
    expect_finding(check_text(SEPARATOR HEADER "\nHel", "a.mbox"), STATUS_MALFORMED, "mail.cut-short");
    expect_finding(check_text(HEADER "\nHel", "a.eml"), STATUS_WELL_FORMED, "mail.no-final-line-end");
    expect_clean(check_text(HEADER BASE64 "WQ==", "a.eml"));
}

Test(mail, apple_mail_gives_the_size)
{
    struct bytes *file = bytes_of(SPAN("20    \nSubject: a\n\nHello.\n\n<?xml version=\"1.0\"?><plist/>"));
    expect_identity(check_bytes(file, "1.emlx"), "message/x-emlx", "", "fmt/2055");
    expect_clean(check_bytes(file, "1.emlx"));
    expect_finding(check_bytes(bytes_cut(file, 26), "1.emlx"), STATUS_MALFORMED, "mail.cut-short");
}

Test(mail, parts_need_their_boundary_unless_eudora_took_them_out)
{
    expect_finding(check_text(HEADER MIXED "Text\n", "a.eml"), STATUS_INVALID, "mail.no-boundary");
    expect_finding(check_text(HEADER "Content-Type: multipart/mixed\n\nText\n", "a.eml"), STATUS_INVALID,
                   "mail.no-boundary");
    expect_clean(check_text("From ???@??? Mon Jan 01 09:30:00 1996\n" HEADER MIXED "Text\n", "In.mbx"));
}

Test(mail, an_unclosed_part_in_a_whole_message_is_a_warning)
{
    expect_clean(check_part(INNER "--inner\n\nText\n--inner--"));
    expect_finding(check_part(INNER "--inner\n\nText"), STATUS_VALID, "mail.unclosed-part");
    expect_finding(check_part("Content-Type: message/rfc822\n\n" INNER "--inner\n" BASE64 "QUJDR"),
                   STATUS_VALID, "mail.unclosed-part");
}

Test(mail, base64_that_has_lost_or_gained_characters_is_invalid)
{
    const char *const parts[] = {
        BASE64 "QUJDREVGR0hJSktM*U5PUFFSU1RVVldY\n",
        BASE64 "QUJDREVGR0hJSktMT=5PUFFSU1RVVldY\n",
        BASE64 "QUJDREVGR0hJSktMU5PUFFSU1RVVldY\n" DIGITS,
        BASE64 DIGITS "W==",
        "Content-Type: message/rfc822\n\n" BASE64 "QU\xFF"
        "D\n",
    };
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        expect_finding(check_part(parts[index]), STATUS_INVALID, "mail.bad-base64");
    }
    expect_clean(check_part(BASE64 "QUJ\nDRE U= \nWQ==WQ==\n\n"));
}

Test(mail, sloppiness_that_loses_nothing_is_no_error)
{
    const char *const parts[] = {BASE64 DIGITS "WQ", BASE64 DIGITS "\nTo leave the list, write to us.",
                                 QUOTED "a = b", "Content-Transfer-Encoding: 8bits\n\nText"};
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        expect_finding(check_part(parts[index]), STATUS_VALID, "mail.sloppy-encoding");
    }
    expect_clean(check_part(QUOTED "caf=E9 = \nau lait="));
    expect_finding(check_text(HEADER "badly folded\n\nText\n", "a.eml"), STATUS_VALID,
                   "mail.stray-header-line");
    expect_finding(check_text("Subject: caf\xE9\n\nText\n", "a.eml"), STATUS_VALID, "mail.missing-field");
    expect_no_finding(check_text(HEADER "\nText\n", "a.eml"), "mail.missing-field");
}

Test(mail, a_line_may_be_of_any_length)
{
    struct bytes *message = bytes_of(SPAN(HEADER QUOTED "a"));
    for (unsigned count = 0; count < 9000; count++) {
        put_string(message, "=E9");
    }
    put_string(message, "\n");
    expect_clean(check_bytes(message, "a.eml"));
}

Test(mail, zeros_are_damage_except_in_a_binary_part)
{
    struct bytes *message = bytes_of(SPAN(HEADER "Content-Transfer-Encoding: binary\n\n"));
    put_repeated(message, 0, 512);
    put_string(message, "\n");
    expect_clean(check_bytes(message, "a.eml"));
    expect_finding(check_bytes(bytes_replaced(message, SPAN("binary"), SPAN("8bit")), "a.eml"),
                   STATUS_MALFORMED, "mail.zero-run");
}

Test(mail, an_encrypted_message_is_marked)
{
    const struct context *outcome =
        check_text(HEADER "Content-Type: application/pkcs7-mime\n" BASE64 DIGITS, "a.eml");
    expect_finding(outcome, STATUS_WELL_FORMED, "mail.encrypted");
    expect_property(outcome, "document.encrypted", "true");
    expect_clean(check_text(
        HEADER "Content-Type: application/pkcs7-mime; smime-type=signed-data\n" BASE64 DIGITS, "a.eml"));
}

Test(mail, nesting_has_a_limit)
{
    struct bytes *message = bytes_of(SPAN(HEADER));
    for (unsigned level = 0; level <= 64; level++) {
        put_string(message, INNER "--inner\n");
    }
    expect_finding(check_bytes(message, "a.eml"), STATUS_ERROR, "file.limit");
}

Test(mail, flips_are_survived)
{
    struct bytes *message = message_with("Content-Type: message/rfc822; name*=utf-8''a\n\n" INNER
                                         "--inner\n" BASE64 DIGITS "--inner\n" QUOTED "=E9=\n--inner--");
    expect_flips_survived(message, "a.eml", 300);
    expect_flips_survived(mailbox_of(message), "a.mbox", 300);
}
