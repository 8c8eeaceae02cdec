#include "tests/parsers/shared/container/builders.h"
#include "tests/support/outcome.h"

#define ID "WARC-Record-ID: <urn:test:1>\r\n"
#define DATE "WARC-Date: 2020-01-02T03:04:05Z\r\n"
#define ADDRESS "WARC-Target-URI: http://a.test/b\r\n"
#define RESOURCE "WARC-Type: resource\r\n" ID DATE ADDRESS
#define RESPONSE "WARC-Type: response\r\n" ID DATE

#define SHA1_OF_ABC "sha1:VGMT4NSHA2AWVOR6EVYXQUGCNSONBWE5\r\n"

static struct bytes *warc_of(const char *fields, const char *block)
{
    struct bytes *warc = bytes_new();
    buffer_printf(&warc->buffer, "WARC/1.1\r\n%sContent-Length: %zu\r\n\r\n%s\r\n\r\n", fields, strlen(block),
                  block);
    return warc;
}

Test(warc, a_sound_file_is_described)
{
    struct bytes *warc = warc_of("WARC-Type: warcinfo\r\n" ID DATE, "operator: x\r\nsoftware: Crawler 1\r\n");
    put_bytes(warc, warc_of(RESPONSE ADDRESS, "HTTP/1.1 200 OK\r\n\r\nabc"));
    put_bytes(warc, warc_of("WARC-Type:\r\n resource\r\n" ID ADDRESS
                            "WARC-Date: 2021-03\r\nWARC-Truncated: time\r\n",
                            "ab"));
    const struct context *outcome = check_bytes(warc, "a");
    expect_clean(outcome);
    expect_identity(outcome, "application/warc", "1.1", "fmt/1281");
    expect_property(outcome, "warc.software", "\"Crawler 1\"");
    expect_property(outcome, "warc.record_types", "[\"warcinfo\",\"response\",\"resource\"]");
    expect_property(outcome, "warc.truncated_records", "1");
    expect_property(outcome, "container.unpacked_size", "5");
    expect_property(outcome, "container.last_capture", "\"2021-03-01T00:00:00Z\"");
    expect_identity(check_bytes(bytes_replaced(warc, SPAN("WARC/1.1"), SPAN("WARC/1.0")), "a"), NULL, "1.0",
                    "fmt/1355");
    expect_property(check_bytes(gzip_of(warc, NULL), "a.warc.gz"), "container.version", "\"1.1\"");
    expect_flips_survived(warc, "a.warc", 200);
}

Test(warc, no_cut_inside_a_record_passes)
{
    expect_every_cut_flagged(warc_of(RESOURCE, "%PDF-1.4\nstartxref\n"), "a.warc");
}

Test(warc, fields_must_be_there_once_and_in_their_form)
{
    expect_message(check_bytes(warc_of("WARC-Type: resource\r\n" ID ADDRESS, "a"), "a"), "warc.missing-field",
                   "WARC-Date");
    expect_finding(check_bytes(warc_of(RESPONSE, "a"), "a"), STATUS_VALID, "warc.missing-reference");
    expect_finding(check_bytes(warc_of(RESOURCE DATE, "a"), "a"), STATUS_INVALID, "warc.repeated-field");
    expect_clean(check_bytes(
        warc_of(RESOURCE "WARC-Concurrent-To: <a:1>\r\nWARC-Concurrent-To: <a:2>\r\n", "a"), "a"));
    static const char *const wrong[] = {RESOURCE "WARC-Block-Digest: abc\r\n",
                                        RESOURCE "WARC-Segment-Number: 2\r\n",
                                        "WARC-Type: metadata\r\n" ID "WARC-Date: 2020-13-02T03:04:05Z\r\n"};
    for (size_t index = 0; index < COUNT_OF(wrong); index++) {
        expect_finding(check_bytes(warc_of(wrong[index], "a"), "a"), STATUS_INVALID, "warc.bad-field");
    }
}

Test(warc, digests_are_compared_with_deep)
{
    static const char *const fields[] = {RESOURCE "WARC-Block-Digest: " SHA1_OF_ABC,
                                         RESOURCE "WARC-Payload-Digest: " SHA1_OF_ABC};
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        expect_clean(check_bytes_deep(warc_of(fields[index], "abc"), "a"));
        expect_clean(check_bytes(warc_of(fields[index], "abd"), "a"));
        expect_finding(check_bytes_deep(warc_of(fields[index], "abd"), "a"), STATUS_MALFORMED,
                       "container.checksum");
    }
    struct bytes *both =
        warc_of(RESOURCE "WARC-Block-Digest: " SHA1_OF_ABC "WARC-Payload-Digest: md5:00\r\n", "abc");
    expect_finding(check_bytes_deep(both, "a"), STATUS_VALID, "warc.doubtful-digest");
}

Test(warc, a_payload_digest_is_judged_only_where_the_protocol_is_known)
{
    const char *gemini = RESPONSE "WARC-Target-URI: gemini://a.test/\r\nWARC-Payload-Digest: " SHA1_OF_ABC;
    const char *other = RESPONSE "WARC-Target-URI: nntp://a.test/\r\nWARC-Payload-Digest: " SHA1_OF_ABC;
    expect_clean(check_bytes_deep(warc_of(gemini, "20 text/plain\r\nabc"), "a"));
    expect_finding(check_bytes_deep(warc_of(gemini, "20 text/plain\r\nabd"), "a"), STATUS_MALFORMED,
                   "container.checksum");
    expect_clean(check_bytes_deep(warc_of(other, "abc"), "a"));
    expect_finding(check_bytes_deep(warc_of(other, "220 1\r\nabc"), "a"), STATUS_WELL_FORMED,
                   "warc.unverified-payload");
}

Test(warc, an_empty_block_may_lack_a_line_end)
{
    struct bytes *warc = warc_of(RESOURCE, "");
    warc->buffer.size -= strlen("\r\n");
    expect_finding(check_bytes(warc, "a"), STATUS_VALID, "warc.short-record-end");
    put_bytes(warc, warc_of(RESOURCE, "a"));
    expect_finding(check_bytes(warc, "a"), STATUS_VALID, "warc.short-record-end");
}
