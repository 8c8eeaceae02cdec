/* A new table for a file whose own is broken, made by searching for objects. The later of two versions
 * stands. */
#include "parsers/formats/pdf/load.h"

/* Room for "4294967295 65535 " before the keyword obj. */
#define HEADER_REACH 32

/* How much of a stream's dictionary is searched for its length, and of a trailer parsed. */
#define DICTIONARY_REACH (4 * KIB)

enum keyword {
    KEYWORD_OBJ,
    KEYWORD_STREAM,
    KEYWORD_TRAILER,
    KEYWORD_COUNT
};

struct object_search {
    struct pdf_document *document;
    struct pdf_entries found;
    struct pdf_value trailer;     /* the last with a root */
    uint64_t next[KEYWORD_COUNT]; /* where each keyword stands next, or the file's size */
    uint64_t object_start;        /* of the last object whose data has not been passed; or NO_OFFSET */
};

static const char *const keywords[KEYWORD_COUNT] = {"obj", "stream", "trailer"};

static uint64_t find_from(const struct pdf_document *document, uint64_t offset, struct span keyword)
{
    struct reader reader = document->file;
    return reader_seek(&reader, offset) && reader_find(&reader, keyword) ? reader_position(&reader)
                                                                         : reader_size(&reader);
}

static struct span bytes_at(const struct pdf_document *document, uint64_t offset, size_t size)
{
    struct reader reader = document->file;
    reader_seek(&reader, offset);
    return reader_peek(&reader, size);
}

/* Where the number starts that ends, but for white space, at `end`; or `end` if there is none. */
static size_t start_of_number(struct span text, size_t end)
{
    size_t digits_end = end;
    while (digits_end && pdf_is_space(text.data[digits_end - 1])) {
        digits_end--;
    }
    size_t start = digits_end;
    while (start && ascii_is_digit(text.data[start - 1])) {
        start--;
    }
    return start < digits_end ? start : end;
}

static void found_object(struct object_search *search, uint64_t keyword)
{
    struct pdf_document *document = search->document;
    size_t reach = min_u64(keyword, HEADER_REACH);
    struct span text = bytes_at(document, keyword - reach, reach);
    size_t second = start_of_number(text, text.size);
    size_t first = start_of_number(text, second);
    struct pdf_lexer lexer = {.text = text, .position = first};
    uint64_t number = 0;
    uint64_t generation = 0;
    if (first < second && pdf_lex_unsigned(&lexer, &number) && pdf_lex_unsigned(&lexer, &generation) &&
        number <= INT32_MAX && generation <= UINT16_MAX) {
        search->object_start = keyword - reach + first;
        pdf_entries_add(document, &search->found,
                        (struct pdf_entry){.offset = search->object_start,
                                           .number = (uint32_t)number,
                                           .generation = (uint32_t)generation,
                                           .rank = (uint32_t)search->found.count});
    }
}

/* Returns where to go on. Data is passed over where its length can be trusted, as it may be a PDF itself. */
static uint64_t found_stream(struct object_search *search, uint64_t keyword)
{
    struct pdf_document *document = search->document;
    uint64_t start = search->object_start;
    search->object_start = NO_OFFSET;
    if (start == NO_OFFSET) {
        return keyword + 1;
    }
    uint64_t size = reader_size(&document->file);
    uint64_t bound = min_u64(min_u64(keyword + sizeof "stream\r\n", start + DICTIONARY_REACH), size);
    struct pdf_pool mark = document->pool;
    struct pdf_parsed parsed = pdf_parse_at(document, start, bound, SHAPE_OBJECT);
    struct pdf_value length = *pdf_written(&parsed.value, NAME_Length);
    pdf_pool_rewind(&document->pool, &mark);
    struct pdf_stream stream = {.offset = parsed.end, .bound = size};
    bool is_trusted = parsed.is_stream && length.type == PDF_INTEGER &&
                      pdf_stream_ends_at(document, &stream, (uint64_t)length.integer);
    return is_trusted ? parsed.end + (uint64_t)length.integer : keyword + 1;
}

static bool has_root(const struct pdf_value *trailer)
{
    return pdf_written(trailer, NAME_Root)->type == PDF_REFERENCE;
}

/* Returns where to go on. */
static uint64_t found_trailer(struct object_search *search, uint64_t keyword)
{
    struct pdf_document *document = search->document;
    uint64_t start = keyword + strlen(keywords[KEYWORD_TRAILER]);
    struct pdf_parsed parsed = pdf_parse_at(
        document, start, min_u64(start + DICTIONARY_REACH, reader_size(&document->file)), SHAPE_TRAILER);
    if (has_root(&parsed.value)) {
        search->trailer = parsed.value;
    }
    return parsed.fault ? start : parsed.end;
}

static struct object_search search_file(struct pdf_document *document)
{
    struct object_search search = {
        .document = document, .trailer = document->trailer, .object_start = NO_OFFSET};
    uint64_t size = reader_size(&document->file);

    for (uint64_t position = 1; !context_stopped(document->context);) {
        enum keyword first = KEYWORD_OBJ;
        for (enum keyword keyword = KEYWORD_OBJ; keyword < KEYWORD_COUNT; keyword++) {
            if (search.next[keyword] < position) {
                search.next[keyword] = find_from(document, position, span_of_string(keywords[keyword]));
            }
            first = search.next[keyword] < search.next[first] ? keyword : first;
        }
        position = search.next[first];
        if (position == size) {
            break;
        }
        if (first == KEYWORD_OBJ) {
            found_object(&search, position++);
        } else {
            position =
                first == KEYWORD_STREAM ? found_stream(&search, position) : found_trailer(&search, position);
        }
    }
    return search;
}

/* A wrong table alone costs no content, but it is also the only trace of an object that was overwritten.
 * Where another object stands in its place, the table is only misnumbered. */
static void report_missing_objects(struct pdf_document *document, const struct pdf_entries *listed)
{
    uint64_t size = reader_size(&document->file);
    for (size_t index = 0; index < listed->count && !context_stopped(document->context); index++) {
        const struct pdf_entry *entry = &listed->items[index];
        if (entry->marks & MARK_COMPRESSED || entry->offset == 0 || pdf_find_entry(document, entry->number)) {
            continue;
        }
        uint64_t offset = min_u64(entry->offset, size);
        if (!pdf_parse_at(document, offset, min_u64(offset + HEADER_REACH, size), SHAPE_HEADER).has_header) {
            finding(document->context, &pdf_rules[PDF_MISSING_OBJECT], document->file.start + offset,
                    "object %u should start at byte %s, and a search of the file does not find it",
                    entry->number, GROUPED(entry->offset));
        }
    }
}

void pdf_rebuild_table(struct pdf_document *document, bool was_read)
{
    struct pdf_entries listed = document->table;
    document->table = (struct pdf_entries){0};
    struct object_search search = search_file(document);
    document->table = search.found;
    document->trailer = search.trailer;
    document->is_rebuilt = true;
    document->is_verified = true;
    pdf_table_settle(document);
    if (was_read) {
        report_missing_objects(document, &listed);
    }
    arena_free(document->context, listed.items);
}

/* Takes entries of one offset. Unless one of them is written, they are left to be reported as damage. */
static void free_unwritten(struct pdf_document *document, struct pdf_entry **entries, size_t count)
{
    uint32_t marks = 0;
    for (size_t index = 0; index < count; index++) {
        marks |= entries[index]->marks;
    }
    for (size_t index = 0; index < count && marks & MARK_WRITTEN; index++) {
        if (!(entries[index]->marks & MARK_WRITTEN)) {
            pdf_report(document, pdf_node_of(entries[index]), PDF_LOOSE_XREF,
                       "it is listed at the offset of another but stands nowhere, and is taken for free");
            entries[index]->marks |= MARK_FREE;
        }
    }
}

static void mark_written(struct pdf_document *document)
{
    struct object_search search = search_file(document);
    for (size_t index = 0; index < search.found.count; index++) {
        struct pdf_entry *entry = pdf_find_entry(document, search.found.items[index].number);
        if (entry) {
            entry->marks |= MARK_WRITTEN;
        }
    }
    arena_free(document->context, search.found.items);
}

void pdf_free_unwritten_objects(struct pdf_document *document)
{
    bool has_searched = false;
    for (size_t first = 0, end = 0; first < document->in_order_count; first = end) {
        struct pdf_entry **entries = document->in_order;
        for (end = first + 1;
             end < document->in_order_count && entries[end]->offset == entries[first]->offset;) {
            end++;
        }
        if (end - first == 1) {
            continue;
        }
        if (!has_searched) {
            mark_written(document);
            has_searched = true;
        }
        free_unwritten(document, entries + first, end - first);
    }
    if (has_searched) {
        pdf_table_settle(document);
    }
}

void pdf_recover_trailer(struct pdf_document *document)
{
    for (size_t index = document->in_order_count; index-- && !has_root(&document->trailer);) {
        struct pdf_node node = pdf_node_of(document->in_order[index]);
        if (pdf_is(node, IS_STREAM) && pdf_get_name(document, node, NAME_Type) == NAME_XRef) {
            document->trailer = node.value->stream->dictionary;
        }
    }
}
