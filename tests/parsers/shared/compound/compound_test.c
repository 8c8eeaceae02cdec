#include "parsers/shared/compound/compound.h"
#include "tests/parsers/shared/compound/builders.h"

/* In sample(9, 1): the FAT is sector 0, the directory 1, the mini FAT 2, the mini stream 3, and "Long" 4 on.
 */
#define FAT_ENTRY(sector) (512 + 4 * (sector))
#define MINI_FAT_ENTRY(sector) (1536 + 4 * (sector))
#define ENTRY(number) (1024 + 128 * (number))
#define KIND 66
#define RIGHT_SIBLING 72
#define START 116
#define SIZE 120
#define END_OF_CHAIN 0xFFFFFFFE

static struct bytes *noise(size_t size)
{
    struct bytes *bytes = bytes_new();
    put_random(bytes, size, size);
    return bytes;
}

static struct bytes *sample(unsigned shift, unsigned fat_sectors)
{
    return compound_with(shift, fat_sectors,
                         PARTS_OF({"Folder", NULL, 0}, {"Short", noise(100), 1}, {"Long", noise(5120), 0}));
}

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.cfb");
}

static const struct context *check_changed(size_t offset, uint64_t value, size_t width)
{
    return check(bytes_with_number(sample(9, 1), offset, value, width));
}

static void expect_content(const struct bytes *file, const char *path, const struct bytes *expected)
{
    struct examine_options options = {0};
    struct context *context = context_create(&options);
    struct source storage;
    struct compound_file compound;
    cr_assert(compound_open(&compound, context, reader_in_memory(&storage, bytes_span(file))));
    cr_assert_null(compound_find(&compound, NULL, "Short"));
    struct compound_stream stream;
    struct reader bytes = compound_stream_open(&stream, &compound, compound_find(&compound, NULL, path));
    cr_assert(span_equals(reader_take(&bytes, reader_size(&bytes)), bytes_span(expected)), "%s", path);
    cr_assert_eq(context->findings.count, 0);
    arena_release(&context->arena);
    context_destroy(context);
}

Test(compound, streams_are_opened_by_path_with_either_sector_size_and_with_a_difat)
{
    struct bytes *files[] = {sample(9, 1), sample(12, 1), sample(9, 130)};
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        expect_content(files[index], "folder/SHORT", noise(100));
        expect_content(files[index], "Long", noise(5120));
    }
}

Test(compound, a_stream_follows_its_chain_and_not_the_file)
{
    struct bytes *file = bytes_with_number(sample(9, 1), ENTRY(3) + START, 13, 4);
    patch_unsigned(file, FAT_ENTRY(13), 4, 4);
    patch_unsigned(file, FAT_ENTRY(12), END_OF_CHAIN, 4);
    struct bytes *content = noise(5120);
    expect_content(file, "Long",
                   JOIN(bytes_of(span_from(bytes_span(content), 4608)), bytes_cut(content, 4608)));
}

Test(compound, an_unknown_application_is_at_best_well_formed)
{
    const struct context *outcome = check(sample(9, 1));
    expect_finding(outcome, STATUS_WELL_FORMED, "ole2.not-examined");
    expect_identity(outcome, "application/x-ole-storage", NULL, "fmt/111");
    expect_property(outcome, "ole2.streams", "2");
    expect_property(check_changed(ENTRY(0) + 80, 0x0123456789ABCDEF, 8), "ole2.class_id",
                    "\"89ABCDEF-4567-0123-0000-000000000000\"");
}

Test(compound, a_cut_is_an_error_unless_no_stream_needs_the_rest)
{
    struct bytes *file = sample(9, 1);
    for (size_t size = 8; size < bytes_size(file); size += 97) {
        expect_finding(check(bytes_cut(file, size)), STATUS_MALFORMED, "compound.truncated");
    }
    struct bytes *shorter = bytes_with_number(file, ENTRY(3) + SIZE, 5000, 4);
    expect_finding(check(bytes_cut(shorter, bytes_size(file) - 120)), STATUS_WELL_FORMED,
                   "compound.short-file");
    expect_finding(check(bytes_cut(shorter, bytes_size(file) - 121)), STATUS_MALFORMED, "compound.truncated");
}

Test(compound, the_header_has_the_values_that_readers_need)
{
    expect_finding(check_changed(30, 10, 2), STATUS_MALFORMED, "compound.bad-header");
    expect_finding(check_changed(26, 4, 2), STATUS_WELL_FORMED, "compound.unusual-header");
    expect_finding(check_bytes(bytes_with_number(sample(9, 1), 0, 0, 8), "a.doc"), STATUS_MALFORMED,
                   "compound.bad-header");
    expect_finding(check_bytes(JOIN(bytes_repeated(0, 512), noise(512)), "a.xls"), STATUS_MALFORMED,
                   "compound.bad-header");
    expect_status(check_bytes(LITERAL("a,b\n1,2\n"), "a.xls"), STATUS_VALID);
}

Test(compound, chains_are_long_enough_and_share_no_sector)
{
    expect_finding(check_changed(FAT_ENTRY(6), END_OF_CHAIN, 4), STATUS_MALFORMED, "compound.broken-chain");
    expect_finding(check_changed(MINI_FAT_ENTRY(0), 2, 4), STATUS_MALFORMED, "compound.broken-chain");
    expect_finding(check_changed(FAT_ENTRY(6), 5, 4), STATUS_MALFORMED, "compound.shared-sector");
    expect_finding(check_changed(FAT_ENTRY(1), 1, 4), STATUS_MALFORMED, "compound.shared-sector");
    expect_finding(check_changed(MINI_FAT_ENTRY(0), 0, 4), STATUS_MALFORMED, "compound.shared-sector");
    expect_status(check_changed(ENTRY(3) + SIZE + 4, 0xFFFFFFFF, 4), STATUS_WELL_FORMED);
}

Test(compound, the_directory_is_a_tree_of_named_entries)
{
    expect_finding(check_changed(ENTRY(3) + RIGHT_SIBLING, 1, 4), STATUS_MALFORMED,
                   "compound.broken-directory");
    expect_finding(check_changed(ENTRY(3) + RIGHT_SIBLING, 4, 4), STATUS_MALFORMED,
                   "compound.broken-directory");
    expect_finding(check_changed(ENTRY(2) + KIND, 0, 1), STATUS_MALFORMED, "compound.broken-directory");
    expect_finding(check(COMPOUND_OF({"a", noise(1), 0}, {"A", noise(1), 0})), STATUS_WELL_FORMED,
                   "compound.repeated-name");
}
