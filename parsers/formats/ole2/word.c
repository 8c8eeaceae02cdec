/* Word ([MS-DOC]): the file information block, and the text and formatting that it leads to. Word 6 and 95
 * have the same parts in the same order, but all in one stream and with narrower numbers. */
#include "parsers/formats/ole2/ole2.h"

#define WORD_97_MARK 0xA5EC
#define FIRST_WORD_6_VERSION 101
#define FIRST_WORD_97_VERSION 106
#define FLAGS_POSITION 10
#define TEXT_RANGE_POSITION 24
#define BASE_SIZE 32
#define WORD_6_PARTS_POSITION 88
#define IS_TEMPLATE 0x0001
#define IS_COMPLEX 0x0004
#define IS_ENCRYPTED 0x0100
#define USES_TABLE_1 0x0200
#define PART_COUNT 75
#define WORD_6_PART_COUNT 34
#define FORMATTING_PAGE_SIZE 512
#define PAGE_NUMBER_BITS 0x3FFFFF
#define CLX_FORMATTING 1
#define CLX_PIECES 2
#define PIECE_SIZE 8
#define PIECE_IS_COMPRESSED 0x40000000U

struct word_document {
    struct compound_stream main_stream;
    struct compound_stream table_stream;
    struct reader main;
    struct reader table;
    bool is_word_6;
    uint64_t text_read; /* in bytes; pieces that overlap are not read over and over */
};

/* A PLC is positions in order, and then an item of a fixed size for each but the last. */
static uint64_t plc_count(struct reader plc, uint64_t item_size)
{
    uint64_t size = reader_size(&plc);
    return size < 4 ? 0 : (size - 4) / (4 + item_size);
}

static void check_text(struct word_document *word, struct reader text)
{
    word->text_read += reader_size(&text);
    if (word->text_read <= reader_size(&word->main)) {
        ole2_check_for_zeros(&word->main_stream, text);
    }
}

static void read_pieces(struct word_document *word, struct reader positions)
{
    uint64_t count = plc_count(positions, PIECE_SIZE);
    struct reader pieces = reader_slice(&positions, 4 * (count + 1), count * PIECE_SIZE);
    uint32_t start = reader_u32(&positions);
    for (uint64_t index = 0; index < count; index++) {
        uint32_t end = reader_u32(&positions);
        uint32_t place = (uint32_t)(reader_u64(&pieces) >> 16);
        bool is_compressed = !word->is_word_6 && place & PIECE_IS_COMPRESSED;
        uint64_t position = is_compressed ? (place & ~PIECE_IS_COMPRESSED) / 2 : place;
        uint64_t size = (uint64_t)(end - start) * (is_compressed || word->is_word_6 ? 1 : 2);
        struct reader text = reader_slice(&word->main, position, size);
        if (end < start || text.failed) {
            OLE2_REPORT(&word->table_stream, OLE2_WORD_PIECE_TABLE, positions.start,
                        "piece %s is out of order, or lies outside the document's stream",
                        GROUPED(index + 1));
            return;
        }
        check_text(word, text);
        start = end;
    }
}

static void read_clx(struct word_document *word, struct reader clx)
{
    uint8_t kind = 0;
    while ((kind = reader_u8(&clx)) == CLX_FORMATTING) {
        reader_skip(&clx, reader_u16(&clx));
    }
    struct reader plc = reader_child(&clx, reader_u32(&clx));
    if (kind != CLX_PIECES || plc_count(plc, PIECE_SIZE) == 0) {
        OLE2_REPORT(&word->table_stream, OLE2_WORD_PIECE_TABLE, clx.start,
                    "the piece table is missing or empty");
        return;
    }
    read_pieces(word, plc);
}

/* A page of formatting starts with the positions of its runs, and ends with their count. */
static bool is_formatting_page(struct span page)
{
    size_t runs = page.size == FORMATTING_PAGE_SIZE ? page.data[FORMATTING_PAGE_SIZE - 1] : 0;
    return runs && 4 * (runs + 1) < FORMATTING_PAGE_SIZE &&
           load_le32(page.data) <= load_le32(page.data + 4 * runs);
}

static void read_formatting(struct word_document *word, struct reader plc)
{
    size_t width = word->is_word_6 ? 2 : 4;
    uint64_t count = plc_count(plc, width);
    reader_skip(&plc, 4 * (count + 1));
    for (uint64_t index = 0; index < count; index++) {
        uint64_t position = (reader_unsigned(&plc, width) & PAGE_NUMBER_BITS) * FORMATTING_PAGE_SIZE;
        struct reader page = reader_slice(&word->main, position, FORMATTING_PAGE_SIZE);
        if (position == 0 || !is_formatting_page(reader_take(&page, FORMATTING_PAGE_SIZE))) {
            OLE2_REPORT(&word->main_stream, OLE2_WORD_FORMATTING, position,
                        "expected a page of formatting at byte %s of the document's stream",
                        GROUPED(position));
            return;
        }
    }
}

static void read_styles(struct word_document *word, struct reader sheet)
{
    struct reader header = reader_child(&sheet, reader_u16(&sheet));
    unsigned count = reader_u16(&header);
    /* Word for Macintosh may let the last style reach past the size that it declares for the sheet. */
    for (unsigned style = 0, size = 0; style < count; style++) {
        reader_skip(&sheet, size);
        size = reader_u16(&sheet);
    }
    if (header.failed || sheet.failed) {
        OLE2_REPORT(&word->table_stream, OLE2_WORD_FORMATTING, sheet.start, "the style sheet is broken");
    }
}

/* Of the parts that the block lists, those that Word needs. It leaves stale numbers in some of the others. */
static const struct {
    const char *name;
    void (*read)(struct word_document *word, struct reader part);
} parts[PART_COUNT] = {
    [1] = {"style sheet", read_styles},
    [2] = {"list of footnotes", NULL},
    [4] = {"list of comments", NULL},
    [6] = {"list of sections", NULL},
    [11] = {"list of headers", NULL},
    [12] = {"index of character formatting", read_formatting},
    [13] = {"index of paragraph formatting", read_formatting},
    [15] = {"font table", NULL},
    [16] = {"list of fields", NULL},
    [21] = {"list of bookmarks", NULL},
    [31] = {"block of document settings", NULL},
    [33] = {"piece table", read_clx},
    [50] = {"drawing data", NULL},
    [73] = {"table of lists", NULL},
    [74] = {"table of list overrides", NULL},
};

static void read_parts(struct word_document *word, struct reader pairs)
{
    for (size_t index = 0; index < PART_COUNT && reader_remaining(&pairs); index++) {
        uint32_t position = reader_u32(&pairs);
        uint32_t size = reader_u32(&pairs);
        struct reader part = reader_slice(&word->table, position, size);
        if (parts[index].name && size && part.failed) {
            OLE2_REPORT(&word->main_stream, OLE2_WORD_HEADER, pairs.offset - 8,
                        "the %s ends at byte %s of a stream that has %s", parts[index].name,
                        GROUPED((uint64_t)position + size), GROUPED(reader_size(&word->table)));
        } else if (parts[index].read && size) {
            parts[index].read(word, part);
        }
    }
}

static void read_word_6(struct word_document *word, struct reader block, unsigned flags)
{
    reader_seek(&block, TEXT_RANGE_POSITION);
    uint32_t start = reader_u32(&block);
    struct reader text = reader_slice(&word->main, start, (uint64_t)reader_u32(&block) - start);
    struct reader pairs = reader_slice(&block, WORD_6_PARTS_POSITION, WORD_6_PART_COUNT * 8ULL);
    if (text.failed || pairs.failed) {
        OLE2_REPORT(&word->main_stream, OLE2_WORD_HEADER, 0, "the text lies outside the document's stream");
        return;
    }
    if (!(flags & IS_COMPLEX)) {
        check_text(word, text);
    }
    read_parts(word, pairs);
}

static void read_word_97(struct word_document *word, struct reader block)
{
    reader_seek(&block, BASE_SIZE);
    reader_skip(&block, reader_u16(&block) * 2ULL);
    reader_skip(&block, reader_u16(&block) * 4ULL);
    struct reader pairs = reader_child(&block, reader_u16(&block) * 8ULL);
    if (reader_size(&pairs) < PART_COUNT * 8ULL) {
        OLE2_REPORT(&word->main_stream, OLE2_WORD_HEADER, 0, "the file information block is too short");
        return;
    }
    read_parts(word, pairs);
}

static void identify(struct context *context, bool is_word_6, unsigned flags)
{
    static const char *const puids[2][2] = {{"fmt/40", "fmt/754"}, {"x-fmt/45", "fmt/755"}};
    identity_version(context, "%s", is_word_6 ? "6.0/95" : "97-2003");
    identity_puid(context, is_word_6 ? "fmt/39" : puids[flags & IS_TEMPLATE][(flags & IS_ENCRYPTED) != 0]);
    if (flags & IS_TEMPLATE) {
        identity_profile(context, "template");
    }
}

static bool read_document(struct word_document *word, const struct compound_file *compound)
{
    struct reader block = word->main;
    unsigned mark = reader_u16(&block);
    unsigned version = reader_u16(&block);
    reader_seek(&block, FLAGS_POSITION);
    unsigned flags = reader_u16(&block);
    /* The editions of Word 6 and 95 for other languages have marks of their own. */
    word->is_word_6 = version >= FIRST_WORD_6_VERSION && version < FIRST_WORD_97_VERSION;
    if (block.failed || (!word->is_word_6 && mark != WORD_97_MARK)) {
        OLE2_REPORT(&word->main_stream, OLE2_WORD_HEADER, 0,
                    "the document's stream starts with 0x%04X; expected 0x%04X", mark, WORD_97_MARK);
        return false;
    }
    identify(compound->context, word->is_word_6, flags);
    const char *table_name = flags & USES_TABLE_1 ? "1Table" : "0Table";
    const char *name = word->is_word_6 ? "WordDocument" : table_name;
    const struct compound_entry *table = compound_find(compound, NULL, name);
    word->table = compound_stream_open(&word->table_stream, compound, table);
    if (!table || table->is_storage) {
        OLE2_REPORT(&word->main_stream, OLE2_MISSING_STREAM, 0, "the stream '%s' is missing", name);
    } else if (!word->table.failed && !(flags & IS_ENCRYPTED)) {
        if (word->is_word_6) {
            read_word_6(word, block, flags);
        } else {
            read_word_97(word, block);
        }
    }
    compound_stream_close(&word->table_stream);
    return flags & IS_ENCRYPTED;
}

bool ole2_read_word(const struct compound_file *compound, const struct compound_entry *entry)
{
    struct word_document word = {.text_read = 0};
    word.main = compound_stream_open(&word.main_stream, compound, entry);
    bool is_encrypted = read_document(&word, compound);
    /* Word 6 and 95 keep their macros inside the document's stream. */
    if (!word.is_word_6) {
        property_boolean(compound->context, "document.macros",
                         compound_find(compound, NULL, "Macros/VBA") != NULL);
    }
    compound_stream_close(&word.main_stream);
    return is_encrypted;
}
