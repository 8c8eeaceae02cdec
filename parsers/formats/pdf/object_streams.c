/* Object streams (ISO 32000-1, 7.5.7). Each is decoded once, and all its objects are parsed then. */
#include "parsers/formats/pdf/decoder.h"
#include "parsers/formats/pdf/load.h"

struct object_container {
    struct pdf_document *document;
    struct pdf_node node;
    struct span body;          /* what follows the list of numbers and offsets */
    struct pdf_entries *found; /* takes the objects, where the table is rebuilt and cannot list them */
};

static void parse_member(struct object_container *container, struct pdf_entry *entry, uint64_t start,
                         uint64_t end)
{
    struct pdf_document *document = container->document;
    struct pdf_parser parser = {.document = document,
                                .lexer = {.text = span_first(container->body, end), .position = start}};
    struct pdf_value value;
    bool is_sound = pdf_parse_value(&parser, &value);
    pdf_set_value(document, entry, value);
    if (is_sound && pdf_lex_keyword(&parser.lexer, SPAN("stream"))) {
        parser.lexer.fault = "a stream stands where none may";
    }
    pdf_spend(document, parser.lexer.position - start);
    if (parser.lexer.fault) {
        pdf_report(document, pdf_node_of(entry), PDF_OBJECT_SYNTAX, "in object stream %u, %s",
                   container->node.owner->number, parser.lexer.fault);
    } else if (parser.lexer.slips) {
        pdf_report_slips(document, pdf_node_of(entry), parser.lexer.slips);
    }
}

static void load_member(struct object_container *container, uint64_t number, uint64_t start, uint64_t end)
{
    const struct pdf_entry *owner = container->node.owner;
    if (container->found) {
        struct pdf_entry entry = {.offset = owner->number,
                                  .number = (uint32_t)number,
                                  .rank = owner->rank,
                                  .marks = MARK_COMPRESSED};
        parse_member(container, &entry, start, end);
        pdf_entries_add(container->document, container->found, entry);
        return;
    }
    struct pdf_entry *entry = pdf_find_entry(container->document, number);
    if (entry && entry->marks & MARK_COMPRESSED && entry->offset == owner->number) {
        parse_member(container, entry, start, end);
    }
}

static bool load_members(struct object_container *container, struct span list, int64_t count)
{
    struct pdf_lexer lexer = {.text = list};
    for (int64_t index = 0; index < count && !context_stopped(container->document->context); index++) {
        uint64_t number = 0;
        uint64_t start = 0;
        if (!pdf_lex_unsigned(&lexer, &number) || !pdf_lex_unsigned(&lexer, &start) || number > INT32_MAX ||
            start > container->body.size) {
            pdf_report(container->document, container->node, PDF_OBJECT_STREAM,
                       "pair %s of %s is not an object's number and an offset within the stream",
                       GROUPED((uint64_t)index + 1), GROUPED((uint64_t)count));
            return false;
        }
        struct pdf_lexer ahead = lexer;
        uint64_t next_number = 0;
        uint64_t end = 0;
        bool has_next = index + 1 < count && pdf_lex_unsigned(&ahead, &next_number) &&
                        pdf_lex_unsigned(&ahead, &end) && end > start;
        load_member(container, number, start, has_next ? end : container->body.size);
    }
    return true;
}

/* Returns whether all of it could be read. */
static bool load_container(struct object_container *container)
{
    struct pdf_document *document = container->document;
    struct pdf_node node = container->node;
    const char *what = "an object stream";
    if (!pdf_expect(document, node, IS_STREAM, PDF_OBJECT_STREAM, what) ||
        !pdf_stream_measure(document, node) || document->is_locked) {
        return false;
    }
    pdf_expect_name(document, node, NAME_Type, NAME_ObjStm, PDF_OBJECT_STREAM, what);
    struct pdf_node count = pdf_expect_key(document, node, NAME_N, IS_INTEGER, PDF_OBJECT_STREAM, what);
    struct pdf_node first = pdf_expect_key(document, node, NAME_First, IS_INTEGER, PDF_OBJECT_STREAM, what);
    if (!pdf_is(count, IS_INTEGER) || !pdf_is(first, IS_INTEGER)) {
        return false;
    }
    struct pdf_decoder decoder;
    pdf_decoder_open(&decoder, document, node);
    struct pdf_copy data = pdf_decoder_copy(&decoder, PDF_OBJECT_LIMIT);
    bool is_sound = pdf_decoder_close(&decoder);
    if (data.is_partial) {
        limit_exceeded(document->context, pdf_offset_of(document, node),
                       "an object stream holds more than %zu MiB", PDF_OBJECT_LIMIT / MIB);
    } else if (is_sound && decoder.codec != NAME_NONE) {
        pdf_report(document, node, PDF_OBJECT_STREAM, "an object stream has the image filter /%.*s",
                   NAME_TEXT(document, decoder.codec));
        is_sound = false;
    } else if (is_sound) {
        container->body = span_from(data.bytes, (uint64_t)first.value->integer);
        is_sound = load_members(container, span_first(data.bytes, (uint64_t)first.value->integer),
                                count.value->integer);
    }
    arena_free(document->context, data.block);
    return is_sound;
}

static void mark_containers(struct pdf_document *document)
{
    for (size_t index = 0; index < document->table.count; index++) {
        struct pdf_entry *entry = &document->table.items[index];
        struct pdf_entry *container = NULL;
        if (entry->marks & MARK_COMPRESSED) {
            container = pdf_find_entry(document, entry->offset);
        } else if (document->is_rebuilt &&
                   pdf_get_name(document, pdf_node_of(entry), NAME_Type) == NAME_ObjStm) {
            container = entry;
        }
        if (container && !(container->marks & MARK_COMPRESSED)) {
            container->marks |= MARK_CONTAINER;
        }
    }
}

/* An object is lost in silence only if its stream has been reported, or is locked. */
static void settle_lost_members(struct pdf_document *document)
{
    for (size_t index = 0; index < document->table.count; index++) {
        struct pdf_entry *entry = &document->table.items[index];
        if (entry->value || !(entry->marks & MARK_COMPRESSED)) {
            continue;
        }
        const struct pdf_entry *container = pdf_find_entry(document, entry->offset);
        if (!container || !(container->marks & MARK_LOST)) {
            pdf_report(document, pdf_node_of(entry), PDF_OBJECT_STREAM,
                       "the cross-reference puts it in object stream %llu, where it is not",
                       (unsigned long long)entry->offset);
        }
        pdf_set_value(document, entry, (struct pdf_value){.type = PDF_UNREADABLE});
    }
}

void pdf_load_object_streams(struct pdf_document *document)
{
    if (!document->has_xref_stream && !document->is_rebuilt) {
        return;
    }
    struct pdf_entries found = {0};
    mark_containers(document);
    for (size_t index = 0; index < document->in_order_count && !context_stopped(document->context); index++) {
        struct pdf_entry *entry = document->in_order[index];
        struct object_container container = {document, pdf_node_of(entry),
                                             .found = document->is_rebuilt ? &found : NULL};
        if (entry->marks & MARK_CONTAINER && !load_container(&container)) {
            entry->marks |= MARK_LOST;
            document->has_lost_objects = true;
        }
    }
    for (size_t index = 0; index < found.count; index++) {
        pdf_entries_add(document, &document->table, found.items[index]);
    }
    if (found.count) {
        pdf_table_settle(document);
    }
    arena_free(document->context, found.items);
    settle_lost_members(document);
}
