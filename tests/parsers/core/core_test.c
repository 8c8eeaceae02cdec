#include "parsers/core/file/rules.h"
#include "parsers/core/reader.h"
#include "parsers/formats/text/rules.h"
#include "parsers/identify/registry.h"
#include "tests/support/outcome.h"

static const struct examine_options no_options;

static struct bytes *gzip_member(void)
{
    return bytes_of(SPAN("\x1F\x8B\x08\0\0\0\0\0\0\x03\x4B\x04\0\x43\xBE\xB7\xE8\x01\0\0\0"));
}

static struct bytes *one_pixel_gif(void)
{
    return bytes_of(SPAN("GIF89a\1\0\1\0\x80\0\0\0\0\0\xFF\xFF\xFF,\0\0\0\0\1\0\1\0\0\2\2\x44\1\0;"));
}

Test(reader, a_child_cannot_outgrow_its_parent_and_failure_sticks)
{
    struct source storage;
    struct reader file = reader_in_memory(&storage, SPAN("\1\2\3\4\5\6"));
    struct reader child = reader_child(&file, 3);
    cr_expect(reader_u16(&child) == 0x0102 && !child.failed);
    cr_expect(reader_u16(&child) == 0 && child.failed && reader_u8(&child) == 0 &&
              reader_remaining(&child) == 0);
    cr_expect(reader_slice(&file, 2, UINT64_MAX - 1).failed && !reader_slice(&file, 6, 0).failed);
    file.little_endian = true;
    cr_expect_eq(reader_u16(&file), 0x0504);
    cr_expect(reader_child(&file, 2).failed && file.failed);
}

Test(identification, content_decides_and_a_wrong_extension_is_a_warning)
{
    expect_clean(check_bytes(one_pixel_gif(), "a.GIF"));
    expect_clean(check_bytes(one_pixel_gif(), "a.bak"));
    const struct context *outcome = check_bytes(one_pixel_gif(), "a.tif");
    expect_finding(outcome, STATUS_VALID, "file.extension-mismatch");
    expect_identity(outcome, "image/gif", NULL, NULL);

    outcome = check_bytes(gzip_member(), "a.gz");
    expect_identity(outcome, "application/gzip", NULL, NULL);
    expect_no_finding(outcome, "file.extension-mismatch");
    expect_finding(check_bytes(gzip_member(), "a.jpg"), STATUS_VALID, "file.extension-mismatch");
    struct bytes *rar = bytes_of(SPAN("Rar!\x1A\7\0\xCF\x90\x73\0\0\x0D\0\0\0\0\0\0\0"));
    expect_finding(check_bytes(rar, "a.jpg"), STATUS_UNCHECKED, "file.extension-mismatch");
}

Test(identification, an_implied_format_with_no_signature_is_malformed)
{
    struct bytes *zeros = bytes_new();
    put_repeated(zeros, 0, 5000);
    struct bytes *erased = bytes_new();
    put_repeated(erased, 0xFF, 5000);
    const struct bytes *const contents[] = {bytes_new(), zeros, erased, bytes_of(SPAN("404 not found\n"))};
    for (const struct module *const *module = registry_modules; *module; module++) {
        const char *implied = (*module)->implied_by;
        struct span extension = next_word(&implied);
        struct bytes *name = bytes_of(SPAN("scan."));
        put_span(name, extension);
        for (size_t index = 0; index < COUNT_OF(contents) && extension.size; index++) {
            const struct context *outcome = check_bytes(contents[index], buffer_string(&name->buffer));
            expect_finding(outcome, STATUS_MALFORMED, "file.wrong-signature");
            cr_expect_eq(outcome->module, *module);
        }
    }
    expect_finding(check_bytes(bytes_new(), "scan.dat"), STATUS_UNCHECKED, "file.empty");
    expect_finding(check_bytes(zeros, "scan.dat"), STATUS_UNCHECKED, "file.all-zeros");
}

Test(findings, repeats_are_counted_and_capped)
{
    struct context *context = context_create(&no_options);
    for (unsigned index = 0; index < 1000; index++) {
        finding(context, &text_rules[TEXT_NUL], index, "place %u\n", index / 2);
    }
    cr_assert_eq(context->findings.count, FINDINGS_KEPT_OF_A_RULE);
    cr_expect(context->findings.items[0].count == 2 && context->findings.items[4].count == 992);
    expect_message(context, "text.nul", "place 3\\x0A");
    context_destroy(context);
}

Test(findings, an_embedding_renames_errors_and_mutes_properties)
{
    struct context *context = context_create(&no_options);
    struct embedding embedding = {.label = "part",
                                  .on_error = &text_rules[TEXT_NUL],
                                  .on_info = &rule_ignored,
                                  .detached = true,
                                  .offset = 7};
    embedding_begin(context, &embedding);
    finding(context, &text_rules[TEXT_ZERO_RUN], 1, "zeros");
    finding(context, &file_rules[FILE_EMPTY], 1, "dropped");
    property_integer(context, "image.width", 1);
    embedding_end(context);
    cr_assert(context->findings.count == 1 && context->findings.items[0].offset == 7 &&
              error_count(context) == 1);
    expect_message(context, "text.nul", "part: zeros (text.zero-run)");
    expect_property(context, "image.width", "absent");
    cr_expect_eq(findings_status(&context->findings), STATUS_VALID);
    context_destroy(context);
}

Test(arena, passing_the_budget_is_an_error_that_stops_the_parse)
{
    struct context *context = context_create(&no_options);
    cr_assert_not_null(arena_resize(context, arena_allocate(context, 10, 10), 1000, 10));
    cr_assert_null(arena_allocate(context, UINT64_MAX / 2, 4));
    finding(context, &text_rules[TEXT_ZERO_RUN], 0, "too late");
    cr_expect(context_stopped(context) && context->findings.count == 1 &&
              find_finding(context, "file.limit"));
    cr_expect_eq(findings_status(&context->findings), STATUS_ERROR);
    context_destroy(context);
}

Test(properties, are_utf8_and_bounded)
{
    struct context *context = context_create(&no_options);
    property_text(context, "a", SPAN("caf\xE9 \0rest"));
    property_string(context, "a", "second");
    property_real(context, "b", 29.97);
    property_group_begin(context, "track", 2);
    property_add_distinct(context, "c", SPAN("x"));
    property_add_distinct(context, "c", SPAN("x"));
    property_group_end(context);
    expect_property(context, "a", "\"café\"");
    expect_property(context, "b", "29.97");
    expect_property(context, "track.2.c", "[\"x\"]");
    cr_expect_not(context->properties.truncated);
    for (int index = 0; index <= PROPERTY_LIST_LIMIT; index++) {
        property_add_integer(context, "d", -index);
    }
    cr_expect(context->properties.truncated);
    context_destroy(context);
}
