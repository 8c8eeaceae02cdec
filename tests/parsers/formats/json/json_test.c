#include "tests/support/outcome.h"

#define RECORD \
    "{\"id\": -1.5e+3, \"title\": \"caf\\u00E9 \\\"é\\\" and more\", \"tags\": [true, false, null, {}, []]}"

static const struct context *check_text(const char *text, const char *name)
{
    return check_bytes(bytes_of(span_of_string(text)), name);
}

Test(json, a_document_is_valid_under_any_name)
{
    const char *const names[] = {"a.json", "a.txt", "metadata"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        const struct context *outcome = check_text(RECORD "\n", names[index]);
        expect_clean(outcome);
        expect_identity(outcome, "application/json", "", "fmt/817");
        expect_property(outcome, "json.root", "\"object\"");
        expect_property(outcome, "json.depth", "3");
        expect_property(outcome, "text.charset", "\"UTF-8\"");
    }
    expect_clean(check_text("42", "a.json"));
}

Test(json, a_value_on_each_line_is_json_lines)
{
    const struct context *outcome = check_text(RECORD "\n" RECORD "\r\n", "a.log");
    expect_clean(outcome);
    expect_identity(outcome, "application/x-ndjson", "", "fmt/2054");
    expect_property(outcome, "json.records", "2");
    expect_finding(check_text(RECORD "\n{\"id\": 2", "a.jsonl"), STATUS_MALFORMED, "json.cut-short");
}

Test(json, every_cut_is_malformed)
{
    for (size_t size = 1; size < strlen(RECORD); size++) {
        expect_finding(check_bytes(bytes_of(span_of(RECORD, size)), "a.json"), STATUS_MALFORMED,
                       "json.cut-short");
    }
    expect_finding(check_text("{\"a\": 1, \"b\": 2, \"c", "export"), STATUS_MALFORMED, "json.cut-short");
}

Test(json, faults_of_syntax_are_malformed)
{
    const char *const texts[] = {
        "404 Not Found\n", "[1 2]", "[1,,2]",     "{\"a\" 1}", "{a: 1}",        "[01]",  "[1.]",  "[1e]",
        "[tru]",           "[1}",   "[\"a\tb\"]", "[\"\\x\"]", "[\"\\u12G4\"]", "{} {}", "[1]/x", "{,}",
    };
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        expect_finding(check_text(texts[index], "a.json"), STATUS_MALFORMED, "json.syntax");
    }
    expect_message(check_text("[\n1,\nx]", "a.json"), "json.syntax", "line 3");
}

Test(json, common_additions_are_not_damage_but_do_not_hide_a_cut)
{
    const char *const texts[] = {"// note\n{}",   "{\"a\": /* * */ 1}", "[1,]",
                                 "{\"a\": 1,\n}", "[NaN, -Infinity]",   "{\n}\n{\n}\n"};
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        expect_finding(check_text(texts[index], "a.json"), STATUS_WELL_FORMED, "json.dialect");
    }
    expect_finding(check_text("// note\n{\"a\": 1,", "a.json"), STATUS_MALFORMED, "json.cut-short");
    expect_finding(check_text("{} /* note", "a.json"), STATUS_MALFORMED, "json.cut-short");
}

Test(json, a_template_is_not_damage)
{
    const char *const texts[] = {"{\"a\": {{ value }}}", "{% if a %}{}{% endif %}", "{\"a\": ${PORT}}",
                                 "{\"a\": @SIZE@}", "{\"a\": \"<%= b[\"c\"] %>\"}"};
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        expect_finding(check_text(texts[index], "a.json"), STATUS_WELL_FORMED, "json.template");
    }
    expect_finding(check_text("{\"a\": \"{{ value }}\" x}", "a.json"), STATUS_MALFORMED, "json.syntax");
}

Test(json, text_that_only_starts_like_it_stays_text)
{
    const char *const texts[] = {
        "[section]\nkey=1\n", "[2024-01-01 10:00] up\n", "{ int a; }\n", "[1, 2] is a pair\n",
        "{\"a\": b}\n",       "[\"quoted\"]\nkey=1\n",   "[1]\n"};
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        const struct context *outcome = check_text(texts[index], "a.log");
        expect_clean(outcome);
        expect_identity(outcome, "text/plain", NULL, NULL);
    }
}

Test(json, an_error_message_under_another_formats_name_is_damage)
{
    expect_finding(check_text("{\"error\": 404}", "a.jpg"), STATUS_MALFORMED, "file.wrong-signature");
    expect_finding(check_text("{\"error\": 404}", "a.rtf"), STATUS_MALFORMED, "file.wrong-signature");
    expect_identity(check_text("{\"start\": \"%PDF-1.4\"}", "a.json"), "application/json", NULL, NULL);
}

Test(json, the_encoding_is_utf8_with_no_mark)
{
    expect_finding(check_text("\xEF\xBB\xBF{}", "a.json"), STATUS_VALID, "json.encoding");
    expect_finding(check_bytes(bytes_of(SPAN("[\0001\0]\0")), "a.json"), STATUS_VALID, "json.encoding");
    expect_finding(check_bytes(bytes_of(SPAN("\xFE\xFF\0[\0001")), "a.json"), STATUS_MALFORMED,
                   "json.cut-short");
    expect_finding(check_text("[\"caf\xE9\"]", "a.json"), STATUS_MALFORMED, "json.bad-character");
}

Test(json, zeros_are_malformed_wherever_they_lie)
{
    for (size_t start = 0; start <= 1024; start += 512) {
        struct bytes *text = bytes_of(SPAN("[\""));
        put_repeated(text, 'a', 1532);
        put_string(text, "\"]");
        memset(text->buffer.data + start, 0, 512);
        expect_finding(check_bytes(text, "a.json"), STATUS_MALFORMED, "json.nul");
    }
}

Test(json, nesting_has_a_limit)
{
    struct bytes *text = bytes_new();
    put_repeated(text, '[', 128 * KIB + 1);
    expect_finding(check_bytes(text, "a.json"), STATUS_ERROR, "file.limit");
}

Test(json, flips_are_survived)
{
    expect_flips_survived(bytes_of(SPAN("/* a */" RECORD "\n" RECORD)), "a.json", 300);
}
