/* The one pass over the objects that stand in the file itself (ISO 32000-1, 7.3.10). None may reach into the
 * next, which keeps the time linear. */
#include "parsers/formats/pdf/load.h"

static uint64_t bound_of(const struct pdf_document *document, size_t index)
{
    uint64_t size = reader_size(&document->file);
    return index + 1 < document->in_order_count ? min_u64(document->in_order[index + 1]->offset, size) : size;
}

static bool is_header_of(const struct pdf_parsed *parsed, const struct pdf_entry *entry)
{
    return parsed->has_header && parsed->number == entry->number && parsed->generation == entry->generation;
}

static void report_wrong_entry(struct pdf_document *document, const struct pdf_entry *entry,
                               const struct pdf_parsed *parsed)
{
    const struct rule *rule = &pdf_rules[PDF_WRONG_OFFSET];
    uint64_t offset = document->file.start + min_u64(entry->offset, reader_size(&document->file));
    if (parsed->has_header) {
        finding(document->context, rule, offset,
                "the cross-reference puts object %u %u at byte %s, but object %llu %llu stands there",
                entry->number, entry->generation, GROUPED(entry->offset), (unsigned long long)parsed->number,
                (unsigned long long)parsed->generation);
    } else {
        finding(document->context, rule, offset,
                "the cross-reference puts object %u %u at byte %s, where no object starts", entry->number,
                entry->generation, GROUPED(entry->offset));
    }
}

/* An object that seems damaged may only be cut off by a wrong entry, so the table is judged first. */
static bool verify_table(struct pdf_document *document, size_t first)
{
    uint64_t size = reader_size(&document->file);
    for (size_t index = first; index < document->in_order_count && !document->is_verified; index++) {
        const struct pdf_entry *entry = document->in_order[index];
        struct pdf_parsed parsed = pdf_parse_at(document, entry->offset, size, SHAPE_HEADER);
        if (!is_header_of(&parsed, entry) || context_stopped(document->context)) {
            report_wrong_entry(document, entry, &parsed);
            return false;
        }
    }
    document->is_verified = true;
    return true;
}

bool pdf_set_value(struct pdf_document *document, struct pdf_entry *entry, struct pdf_value value)
{
    entry->value = pdf_pool_take(&document->pool, sizeof value);
    if (entry->value) {
        *entry->value = value;
    }
    return entry->value != NULL;
}

static struct pdf_value stream_of(struct pdf_document *document, const struct pdf_parsed *parsed,
                                  uint64_t bound)
{
    struct pdf_stream *stream = pdf_pool_take(&document->pool, sizeof *stream);
    if (!stream) {
        return (struct pdf_value){.type = PDF_UNREADABLE};
    }
    *stream = (struct pdf_stream){.dictionary = parsed->value, .offset = parsed->end, .bound = bound};
    pdf_stream_find_extent(document, stream);
    return (struct pdf_value){.type = PDF_STREAM, .stream = stream};
}

static void report_faults(struct pdf_document *document, struct pdf_entry *entry,
                          const struct pdf_parsed *parsed)
{
    uint64_t offset = document->file.start + parsed->end;
    if (parsed->fault) {
        finding(document->context, &pdf_rules[PDF_OBJECT_SYNTAX], offset, "object %u: at byte %s, %s",
                entry->number, GROUPED(offset), parsed->fault);
        return;
    }
    if (parsed->keyword_fault) {
        pdf_report(document, pdf_node_of(entry), PDF_STREAM_KEYWORD,
                   "the keyword stream is followed by %s; expected CR LF or LF", parsed->keyword_fault);
    }
    if (parsed->slips) {
        pdf_report_slips(document, pdf_node_of(entry), parsed->slips);
    }
}

bool pdf_load_objects(struct pdf_document *document)
{
    for (size_t index = 0; index < document->in_order_count && !context_stopped(document->context); index++) {
        struct pdf_entry *entry = document->in_order[index];
        uint64_t bound = bound_of(document, index);
        struct pdf_parsed parsed = pdf_parse_at(document, entry->offset, bound, SHAPE_OBJECT);
        if ((parsed.fault || !is_header_of(&parsed, entry)) && !verify_table(document, index)) {
            return false;
        }
        pdf_set_value(document, entry, parsed.is_stream ? stream_of(document, &parsed, bound) : parsed.value);
        report_faults(document, entry, &parsed);
    }
    return true;
}
