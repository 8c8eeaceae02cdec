#include "io/base/unicode.h"
#include "io/os/cpu.h"
#include "tests/support/outcome.h"

static struct bytes *prose(size_t size)
{
    struct bytes *text = bytes_new();
    while (bytes_size(text) < size) {
        put_string(text, "The archive holds letters, stories and pictures.\n");
    }
    return bytes_cut(text, size);
}

static struct bytes *wide_text(size_t unit, bool little_endian)
{
    struct bytes *text = bytes_new();
    text->little_endian = little_endian;
    put_unsigned(text, 0xFEFF, unit);
    for (const char *letter = "A letter home\r\n"; *letter; letter++) {
        put_unsigned(text, (uint8_t)*letter, unit);
    }
    put_unsigned(text, 0x20AC, unit);
    return text;
}

static struct bytes *prose_around(struct span middle)
{
    struct bytes *text = prose(4096);
    put_span(text, middle);
    put_bytes(text, prose(4096));
    return text;
}

Test(text, ascii_is_valid)
{
    const struct context *outcome = check_bytes(prose(1000), "a.txt");
    expect_clean(outcome);
    expect_identity(outcome, "text/plain", "", "x-fmt/111");
    expect_property(outcome, "text.charset", "\"US-ASCII\"");
    expect_property(outcome, "text.line_ends", "[\"LF\"]");
    expect_no_finding(outcome, "text.mixed-line-ends");
}

Test(text, utf8_is_valid_with_or_without_a_mark)
{
    const struct context *outcome = check_bytes(prose_around(SPAN("café € \xF0\x9F\x93\x9C")), "a.txt");
    expect_clean(outcome);
    expect_property(outcome, "text.charset", "\"UTF-8\"");
    outcome = check_bytes(bytes_of(SPAN("\xEF\xBB\xBFplain")), "a.txt");
    expect_clean(outcome);
    expect_property(outcome, "text.byte_order_mark", "true");
}

Test(text, legacy_text_is_not_broken_utf8)
{
    const struct context *outcome = check_bytes(bytes_of(SPAN("\x93na\xEFve\x94 caf\xE9")), "a.txt");
    expect_clean(outcome);
    expect_property(outcome, "text.charset", "\"unknown-8bit\"");
    expect_clean(check_bytes(bytes_of(SPAN("caf\xE9")), "README"));
}

Test(text, ill_formed_sequences_in_utf8_are_malformed)
{
    const char *const faults[] = {"\xC0\xAF",         "\xE0\x9F\xBF", "\xED\xA0\x80", "\xF0\x8F\xBF\xBF",
                                  "\xF4\x90\x80\x80", "\x80",         "\xFF"};
    for (size_t index = 0; index < COUNT_OF(faults); index++) {
        struct bytes *text = bytes_of(SPAN("éééééééééééééééé"));
        put_bytes(text, prose_around(span_of_string(faults[index])));
        const struct context *outcome = check_bytes(text, "a.txt");
        expect_finding(outcome, STATUS_MALFORMED, "text.bad-sequence");
        expect_message(outcome, "text.bad-sequence", "byte 4,128");
    }
}

Test(text, a_mark_makes_any_bad_byte_an_error)
{
    expect_finding(check_bytes(bytes_of(SPAN("\xEF\xBB\xBFna\xEFve")), "a.txt"), STATUS_MALFORMED,
                   "text.bad-sequence");
}

Test(text, half_utf8_and_half_latin1_is_a_warning)
{
    expect_finding(check_bytes(bytes_of(SPAN("café, caf\xE9.")), "a.txt"), STATUS_VALID,
                   "text.mixed-encodings");
}

Test(text, utf8_cut_inside_a_character_is_malformed)
{
    expect_finding(check_bytes(bytes_of(SPAN("€ and \xE2\x82")), "a.txt"), STATUS_MALFORMED,
                   "text.cut-character");
}

Test(text, utf16_and_utf32_are_valid_until_cut)
{
    const char *const names[] = {"\"UTF-16BE\"", "\"UTF-16LE\"", "\"UTF-32BE\"", "\"UTF-32LE\""};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        struct bytes *text = wide_text(index < 2 ? 2 : 4, index % 2);
        const struct context *outcome = check_bytes(text, "letter");
        expect_clean(outcome);
        expect_property(outcome, "text.charset", names[index]);
        expect_property(outcome, "text.line_ends", "[\"CRLF\"]");
        expect_finding(check_bytes(bytes_cut(text, bytes_size(text) - 1), "a.txt"), STATUS_MALFORMED,
                       "text.cut-character");
    }
}

Test(text, utf16_needs_surrogates_in_pairs)
{
    struct bytes *text = wide_text(2, true);
    put_u16(text, 0xD83D);
    struct bytes *unpaired = bytes_cut(text, bytes_size(text));
    put_u16(text, 0xDCDC);
    expect_clean(check_bytes(text, "a.txt"));
    put_u16(unpaired, 'x');
    expect_finding(check_bytes(unpaired, "a.txt"), STATUS_MALFORMED, "text.bad-sequence");
}

Test(text, utf16_with_no_mark_is_known_by_its_name)
{
    struct bytes *text = bytes_of(span_from(bytes_span(wide_text(2, true)), 2));
    expect_property(check_bytes(text, "a.txt"), "text.charset", "\"UTF-16LE\"");
    expect_status(check_bytes(text, "a.bin"), STATUS_UNCHECKED);
}

Test(text, wide_text_with_no_mark_is_known_in_any_script_and_at_length_under_any_name)
{
    const char *const names[] = {"\"UTF-16BE\"", "\"UTF-16LE\"", "\"UTF-32BE\"", "\"UTF-32LE\""};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        struct bytes *cyrillic = bytes_new();
        struct bytes *latin = bytes_new();
        cyrillic->little_endian = latin->little_endian = index % 2;
        for (unsigned count = 1; count < 100; count++) {
            put_unsigned(cyrillic, count % 7 ? 0x430 + count % 20 : ' ', index < 2 ? 2 : 4);
            put_unsigned(latin, count % 7 ? 'a' + count % 20 : ' ', index < 2 ? 2 : 4);
        }
        expect_property(check_bytes(cyrillic, "a.txt"), "text.charset", names[index]);
        expect_property(check_bytes(latin, "a.reg"), "text.charset", names[index]);
    }
}

Test(text, records_in_ebcdic_are_text_until_a_sector_is_lost)
{
    struct bytes *records = bytes_new();
    while (bytes_size(records) < 8192) {
        put_string(records, "\xE2\xD4\xC9\xE3\xC8\x40\x40\x40\xF1\xF9\xF7\xF2\x40\xD6\xC8\x40");
    }
    expect_clean(check_bytes(records, "RG029.DATA"));
    expect_property(check_bytes(records, "RG029.DATA"), "text.charset", "\"EBCDIC\"");
    put_string(records, "\x15");
    expect_property(check_bytes(records, "RG029.DATA"), "text.line_ends", "[\"LF\"]");
    memset(records->buffer.data + 4096, 0, 512);
    expect_finding(check_bytes(records, "RG029.DATA"), STATUS_MALFORMED, "text.zero-run");
}

Test(text, line_ends_and_controls_are_listed)
{
    const struct context *outcome = check_bytes(bytes_of(SPAN("one\rtwo\r\nthree\n\tfour\f\x1A")), "a.txt");
    expect_finding(outcome, STATUS_VALID, "text.mixed-line-ends");
    expect_property(outcome, "text.line_ends", "[\"LF\",\"CR\",\"CRLF\"]");
    expect_property(outcome, "text.control_characters", "[\"HT\",\"FF\",\"SUB\"]");
}

Test(text, a_zeroed_sector_is_malformed_wherever_it_lies)
{
    for (size_t sector = 0; sector < 3; sector++) {
        struct bytes *text = prose(3 * 4096);
        memset(text->buffer.data + sector * 4096, 0, 4096);
        expect_finding(check_bytes(text, "a.txt"), STATUS_MALFORMED, "text.zero-run");
    }
}

Test(text, a_few_nuls_are_a_warning)
{
    expect_finding(check_bytes(prose_around(SPAN("\0\0\0")), "a.txt"), STATUS_VALID, "text.nul");
}

Test(text, binary_data_after_text_is_damage_only_under_a_text_name)
{
    struct bytes *text = prose(1000000);
    put_random(text, 8192, 1);
    expect_finding(check_bytes(text, "a.txt"), STATUS_MALFORMED, "text.binary-data");
    expect_status(check_bytes(text, "installer.run"), STATUS_UNCHECKED);
}

Test(text, a_text_header_padded_with_zeros_is_not_text)
{
    struct bytes *header = prose(100);
    put_repeated(header, 0, 924);
    expect_status(check_bytes(header, "a.img"), STATUS_UNCHECKED);
}

Test(text, a_name_that_promises_another_format_is_a_mismatch)
{
    expect_finding(check_bytes(prose(100), "setup.exe"), STATUS_VALID, "file.extension-mismatch");
    expect_clean(check_bytes(prose(100), "setup.cfg"));
    struct bytes *page = bytes_of(SPAN("<html><body>404</body></html>"));
    expect_finding(check_bytes(page, "a.json"), STATUS_WELL_FORMED, "file.extension-mismatch");
    expect_no_finding(check_bytes(page, "a.html"), "file.extension-mismatch");
}

Test(text, random_bytes_are_not_text)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct bytes *noise = bytes_new();
        put_random(noise, 600, seed);
        expect_status(check_bytes(noise, "a.txt"), STATUS_UNCHECKED);
    }
}

Test(text, the_simd_kernel_agrees_with_the_portable_one)
{
    static const uint32_t characters[] = {'a',   ' ',   '\n',   '\r',   '\t',    0xE9,
                                          0x7FF, 0x800, 0xD7FF, 0xFFFD, 0x10000, 0x10FFFF};
    uint64_t seed = 7;
    for (unsigned round = 0; round < 400; round++) {
        struct bytes *text = bytes_new();
        while (bytes_size(text) < 400) {
            uint8_t encoded[UTF8_LONGEST];
            put_span(text, span_of(encoded, utf8_encode(characters[random_next(&seed) % COUNT_OF(characters)],
                                                        encoded)));
        }
        if (round % 4) {
            text->buffer.data[random_next(&seed) % 400] = (uint8_t)random_next(&seed);
        }
        cpu_limit(CPU_PORTABLE);
        const char *portable = outcome_json(check_bytes(text, "a.txt"));
        cpu_limit(CPU_AVX512);
        cr_assert_str_eq(outcome_json(check_bytes(text, "a.txt")), portable);
    }
}

Test(text, flips_are_survived)
{
    expect_flips_survived(prose_around(SPAN("café €")), "a.txt", 200);
    expect_flips_survived(wide_text(2, false), "a.txt", 200);
}
