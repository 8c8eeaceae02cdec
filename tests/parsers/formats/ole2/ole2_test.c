#include "tests/parsers/shared/compound/builders.h"

#define WORD_FLAGS 10
#define WORD_PART(index) (154 + 8 * (index))
#define PIECE_END 9
#define PIECE_PLACE 15

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a");
}

/* Each argument is a number of 32 bits. */
#define NUMBERS(...) numbers((const uint32_t[]){__VA_ARGS__}, COUNT_OF(((const uint32_t[]){__VA_ARGS__})))

static struct bytes *numbers(const uint32_t *values, size_t count)
{
    struct bytes *bytes = bytes_little_endian();
    for (size_t index = 0; index < count; index++) {
        put_u32(bytes, values[index]);
    }
    return bytes;
}

static struct bytes *little(const struct bytes *content)
{
    struct bytes *bytes = bytes_little_endian();
    put_bytes(bytes, content);
    return bytes;
}

/* The block, 1,024 characters, and a page of formatting. */
static struct bytes *word_stream(uint8_t character)
{
    struct bytes *stream = little(JOIN(bytes_repeated(0, 1024), bytes_repeated(character, 1024),
                                       NUMBERS(1024, 2048), bytes_repeated(0, 503), LITERAL("\1")));
    patch_unsigned(stream, 0, 0x00C1A5EC, 4);
    patch_unsigned(stream, WORD_FLAGS, 0x200, 2);
    patch_unsigned(stream, 32, 14, 2);
    patch_unsigned(stream, 62, 22, 2);
    patch_unsigned(stream, 152, 93, 2);
    patch_unsigned(stream, WORD_PART(33), 21ULL << 32, 8);
    patch_unsigned(stream, WORD_PART(13), 12ULL << 32 | 21, 8);
    patch_unsigned(stream, WORD_PART(1), 6ULL << 32 | 33, 8);
    return stream;
}

/* The piece table, the index of formatting, and the style sheet. */
static struct bytes *word_table(void)
{
    return little(JOIN(LITERAL("\2"), NUMBERS(16, 0, 1024), LITERAL("\0\0"), NUMBERS(0x40000800),
                       LITERAL("\0\0"), NUMBERS(1024, 2048, 4), LITERAL("\2\0\1\0\0\0")));
}

static struct bytes *word(const struct bytes *stream, const struct bytes *table)
{
    return COMPOUND_OF({"WordDocument", stream, 0}, {"1Table", table, 0});
}

Test(ole2, word_is_identified_with_its_kind_and_macros)
{
    const struct context *outcome = check(word(word_stream('a'), word_table()));
    expect_clean(outcome);
    expect_identity(outcome, "application/msword", "97-2003", "fmt/40");
    expect_property(outcome, "document.macros", "false");
    outcome = check(COMPOUND_OF({"WordDocument", bytes_with_number(word_stream('a'), WORD_FLAGS, 1, 2), 0},
                                {"0Table", word_table(), 0}, {"Macros", NULL, 0}, {"VBA", NULL, 3}));
    expect_identity(outcome, NULL, NULL, "x-fmt/45");
    expect_property(outcome, "document.macros", "true");
    expect_clean(check_bytes(word(word_stream('a'), word_table()), "a.doc"));
    expect_finding(check_bytes(word(word_stream('a'), word_table()), "a.docx"), STATUS_VALID,
                   "file.extension-mismatch");
}

Test(ole2, words_block_leads_to_whole_text_and_formatting)
{
    struct bytes *stream = word_stream('a');
    struct bytes *table = word_table();
    expect_finding(check(COMPOUND_OF({"WordDocument", stream, 0})), STATUS_MALFORMED, "ole2.missing-stream");
    expect_finding(check(word(bytes_with_number(stream, 0, 0, 2), table)), STATUS_MALFORMED,
                   "ole2.word-header");
    expect_finding(check(word(stream, bytes_cut(table, 38))), STATUS_MALFORMED, "ole2.word-header");
    expect_finding(check(word(stream, bytes_with_number(table, 0, 0, 1))), STATUS_MALFORMED,
                   "ole2.word-piece-table");
    expect_finding(check(word(stream, bytes_with_number(table, PIECE_END, 1537, 4))), STATUS_MALFORMED,
                   "ole2.word-piece-table");
    expect_finding(check(word(stream, bytes_with_number(table, PIECE_PLACE, 1024, 4))), STATUS_MALFORMED,
                   "ole2.word-piece-table");
    expect_finding(check(word(bytes_with_number(stream, 2559, 0, 1), table)), STATUS_MALFORMED,
                   "ole2.word-formatting");
    expect_finding(check(word(stream, bytes_with_number(table, 35, 2, 2))), STATUS_MALFORMED,
                   "ole2.word-formatting");
    expect_finding(check(word(word_stream(0), table)), STATUS_MALFORMED, "ole2.zeroed-sector");
    expect_flips_survived(word(stream, table), "a.doc", 200);
}

Test(ole2, word_6_has_one_stream)
{
    struct bytes *stream = little(
        JOIN(NUMBERS(0x0065A5DC, 0, 0, 0, 0, 0, 768, 800), bytes_repeated(0, 736), bytes_repeated('a', 32)));
    const struct context *outcome = check(COMPOUND_OF({"WordDocument", stream, 0}));
    expect_clean(outcome);
    expect_identity(outcome, "application/msword", "6.0/95", "fmt/39");
    expect_finding(check(COMPOUND_OF({"WordDocument", bytes_cut(stream, 799), 0})), STATUS_MALFORMED,
                   "ole2.word-header");
}

static struct bytes *biff(unsigned type, const struct bytes *body)
{
    return JOIN(NUMBERS(bytes_size(body) << 16 | type), body);
}

static struct bytes *substream(const struct bytes *records)
{
    return JOIN(biff(0x809, NUMBERS(0x00050600)), records, NUMBERS(0x0A));
}

static struct bytes *workbook(const struct bytes *globals, unsigned sheet_kind, const struct bytes *sheet)
{
    struct bytes *bound_sheet = biff(0x85, NUMBERS(24 + bytes_size(globals), sheet_kind << 8));
    return COMPOUND_OF({"Workbook", JOIN(substream(JOIN(globals, bound_sheet)), sheet), 0});
}

Test(ole2, each_sheet_of_a_workbook_runs_from_bof_to_eof)
{
    struct bytes *none = bytes_new();
    struct bytes *sheet = substream(JOIN(biff(0x203, bytes_repeated(1, 14)), substream(none)));
    const struct context *outcome = check(workbook(none, 0, JOIN(sheet, bytes_repeated(0, 999))));
    expect_clean(outcome);
    expect_identity(outcome, "application/vnd.ms-excel", "97-2003", "fmt/61");
    expect_property(outcome, "document.sheets", "1");
    expect_property(check(workbook(none, 1, sheet)), "document.macros", "true");
    for (size_t size = 0; size < bytes_size(sheet); size++) {
        expect_finding(check(workbook(none, 0, bytes_cut(sheet, size))), STATUS_MALFORMED,
                       "ole2.excel-records");
    }
    expect_finding(check(workbook(none, 0, substream(bytes_repeated(0, 512)))), STATUS_MALFORMED,
                   "ole2.excel-records");
    expect_finding(check(workbook(JOIN(biff(0xFC, none), biff(0x3C, bytes_repeated(0, 1024))), 0, sheet)),
                   STATUS_MALFORMED, "ole2.zeroed-sector");
    expect_flips_survived(workbook(none, 0, sheet), "a.xls", 200);
}

static struct bytes *slide_record(unsigned version, unsigned type, const struct bytes *body)
{
    return JOIN(NUMBERS(type << 16 | version, bytes_size(body)), body);
}

/* Adds an edit that makes `document` object 1, and returns its position. */
static uint32_t add_edit(struct bytes *stream, const struct bytes *document, uint32_t earlier)
{
    uint32_t place = bytes_size(stream);
    put_bytes(stream, document);
    uint32_t directory = bytes_size(stream);
    put_bytes(stream, slide_record(0, 0x1772, NUMBERS(0x100001, place)));
    uint32_t edit = bytes_size(stream);
    put_bytes(stream, slide_record(0, 0xFF5, NUMBERS(0, 0, earlier, directory, 1, 2, 0)));
    return edit;
}

static struct bytes *presentation_of(const struct bytes *stream, uint32_t token, uint32_t edit)
{
    return COMPOUND_OF({"PowerPoint Document", stream, 0},
                       {"Current User", slide_record(0, 0xFF6, NUMBERS(20, token, edit)), 0});
}

static struct bytes *presentation(const struct bytes *document)
{
    struct bytes *stream = bytes_little_endian();
    uint32_t edit = add_edit(stream, document, add_edit(stream, bytes_repeated(0, 16), 0));
    return presentation_of(stream, 0xE391C05F, edit);
}

Test(ole2, only_the_newest_version_of_a_presentations_objects_is_read)
{
    struct bytes *slide = slide_record(0, 0x3F3, NUMBERS(2));
    struct bytes *lists =
        JOIN(slide_record(15, 0xFF0, JOIN(slide, slide)), slide_record(0x1F, 0xFF0, slide),
             slide_record(0, 0x400, NUMBERS(3, 1, 2)), slide_record(15, 0x428, LITERAL("PK")));
    struct bytes *file = presentation(slide_record(15, 0x3E8, lists));
    const struct context *outcome = check(file);
    expect_clean(outcome);
    expect_identity(outcome, "application/vnd.ms-powerpoint", "97-2003", "fmt/126");
    expect_property(outcome, "document.slides", "2");
    expect_property(outcome, "document.macros", "true");
    expect_flips_survived(file, "a.ppt", 200);
}

Test(ole2, a_presentations_edits_and_records_hold_together)
{
    struct bytes *atom = slide_record(0, 0xFA8, LITERAL("text"));
    expect_finding(check(presentation(slide_record(15, 0x3E8, bytes_cut(atom, 11)))), STATUS_MALFORMED,
                   "ole2.powerpoint-records");
    expect_finding(check(presentation(slide_record(15, 0x3E8, bytes_repeated(0, 8)))), STATUS_MALFORMED,
                   "ole2.powerpoint-records");
    expect_finding(check(presentation(atom)), STATUS_MALFORMED, "ole2.powerpoint-directory");
    struct bytes *circle = bytes_little_endian();
    uint32_t edit = add_edit(circle, slide_record(15, 0x3E8, atom), 36);
    expect_finding(check(presentation_of(circle, 0, edit)), STATUS_MALFORMED, "ole2.powerpoint-directory");
    expect_finding(check(COMPOUND_OF({"PowerPoint Document", circle, 0})), STATUS_MALFORMED,
                   "ole2.missing-stream");
    for (int depth = 0; depth < 65; depth++) {
        atom = slide_record(15, 0x3E8, atom);
    }
    expect_finding(check(presentation(atom)), STATUS_ERROR, "file.limit");
}

static struct bytes *with_picture(const struct bytes *png)
{
    struct bytes *stream = bytes_little_endian();
    uint32_t edit = add_edit(stream, slide_record(15, 0x3E8, bytes_new()), 0);
    return COMPOUND_OF({"PowerPoint Document", stream, 0},
                       {"Current User", slide_record(0, 0xFF6, NUMBERS(20, 0, edit)), 0},
                       {"Pictures", slide_record(0x6E00, 0xF01E, JOIN(bytes_repeated(1, 17), png)), 0});
}

Test(ole2, deep_checks_the_pictures_of_a_presentation)
{
    /* One grey pixel. */
    struct bytes *png = LITERAL("\211PNG\15\12\32\12"
                                "\0\0\0\15IHDR\0\0\0\1\0\0\0\1\10\0\0\0\0\72\176\233U"
                                "\0\0\0\12IDAT\170\234\143\150\0\0\0\202\0\201\167\315\162\266"
                                "\0\0\0\0IEND\256B\140\202");
    expect_clean(check_bytes_deep(with_picture(png), "a.ppt"));
    struct bytes *damaged = with_picture(bytes_with_number(png, 44, 0, 2));
    expect_clean(check(damaged));
    expect_finding(check_bytes_deep(damaged, "a.ppt"), STATUS_VALID, "ole2.damaged-picture");
    expect_identity(check_bytes_deep(damaged, "a.ppt"), "application/vnd.ms-powerpoint", NULL, NULL);
}

static struct bytes *message(uint32_t subject_size, uint32_t attachments, const struct bytes *attachment)
{
    struct bytes *list = NUMBERS(0, 0, 0, 1, 0, attachments, 0, 0, 0x0037001F, 6, subject_size, 0, 0x3FFD0003,
                                 6, 1251, 0, 0x00390040, 6, 0x256D4000, 0x01BF53EB);
    return COMPOUND_OF({"__properties_version1.0", list, 0}, {"__substg1.0_0037001F", wide_text("Hello"), 0},
                       {"__substg1.0_0C1A001E", LITERAL("\xDF\xED"), 0},
                       {"__attach_version1.0_#00000000", NULL, 0},
                       {attachment ? "__properties_version1.0" : "other", attachment, 4});
}

Test(ole2, a_message_has_the_values_that_it_lists)
{
    const struct context *outcome = check(message(12, 1, bytes_repeated(0, 8)));
    expect_clean(outcome);
    expect_identity(outcome, "application/vnd.ms-outlook", NULL, "x-fmt/430");
    expect_property(outcome, "metadata.title", "\"Hello\"");
    expect_property(outcome, "metadata.author", "\"Ян\"");
    expect_property(outcome, "metadata.created", "\"2000-01-01T00:00:00Z\"");
    expect_property(outcome, "mail.attachments", "1");
    expect_finding(check(message(14, 1, bytes_repeated(0, 8))), STATUS_VALID, "ole2.message-value");
    expect_finding(check(message(12, 2, bytes_repeated(0, 8))), STATUS_VALID, "ole2.message-value");
    expect_finding(check(message(12, 1, bytes_repeated(0, 7))), STATUS_MALFORMED, "ole2.message-properties");
    expect_finding(check(message(12, 1, NULL)), STATUS_MALFORMED, "ole2.missing-stream");
    expect_flips_survived(message(12, 1, bytes_repeated(0, 8)), "a.msg", 200);
}

static struct bytes *package(size_t size)
{
    return COMPOUND_OF({"EncryptedPackage", JOIN(NUMBERS(20, 0), bytes_repeated(7, size)), 0});
}

Test(ole2, encrypted_content_is_marked_and_not_accused)
{
    struct bytes *slides = bytes_little_endian();
    uint32_t edit = add_edit(slides, bytes_repeated(0xEE, 40), 0);
    struct bytes *files[] = {
        word(bytes_with_number(word_stream(0), WORD_FLAGS, 0x300, 2), bytes_repeated(0xEE, 9)),
        workbook(biff(0x2F, NUMBERS(0)), 0, substream(bytes_new())),
        presentation_of(slides, 0xF3D1C4DF, edit), package(32)};
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        expect_finding(check(files[index]), STATUS_WELL_FORMED, "ole2.encrypted");
        expect_property(check(files[index]), "document.encrypted", "true");
    }
    expect_identity(check(files[0]), NULL, NULL, "fmt/754");
    expect_no_finding(check_bytes(package(32), "a.docx"), "file.extension-mismatch");
    expect_finding(check(COMPOUND_OF({"EncryptedPackage", bytes_repeated(0, 512), 0})), STATUS_MALFORMED,
                   "ole2.zeroed-sector");
    expect_finding(check(package(16)), STATUS_MALFORMED, "ole2.short-package");
}

/* A code page, a title, and a count of pages. */
static struct bytes *summary(unsigned code_page, const struct bytes *title)
{
    return JOIN(
        NUMBERS(0xFFFE, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 48),
        NUMBERS(56 + bytes_size(title), 3, 1, 32, 14, 40, 2, 48, 2, code_page, 3, 7, 30, bytes_size(title)),
        title);
}

static const struct context *check_summary(const struct bytes *stream)
{
    return check(COMPOUND_OF({"\5SummaryInformation", stream, 0}));
}

Test(ole2, summary_information_is_read_in_its_code_page)
{
    const struct {
        unsigned code_page;
        struct bytes *title;
        const char *expected;
    } cases[] = {{1252, LITERAL("\x80\0"), "\"€\""},  {932, LITERAL("\x89\xC4\0"), "\"夏\""},
                 {10000, LITERAL("\x8E\0"), "\"é\""}, {1200, LITERAL("\x34\xD8\x1E\xDD\0\0"), "\"𝄞\""},
                 {65001, LITERAL("é\0"), "\"é\""},    {9, LITERAL("\xE9\0"), "\"é\""}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct context *outcome = check_summary(summary(cases[index].code_page, cases[index].title));
        expect_no_finding(outcome, "ole2.bad-summary");
        expect_property(outcome, "metadata.title", cases[index].expected);
        expect_property(outcome, "document.pages", "7");
    }
    expect_finding(check_summary(bytes_cut(summary(1252, LITERAL("long\0")), 106)), STATUS_WELL_FORMED,
                   "ole2.bad-summary");
}
