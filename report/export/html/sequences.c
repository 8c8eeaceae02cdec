/* Sequences of frames that have gaps, or frames that differ. A scan with no sequences has no such section. */
#include "report/export/html/page.h"

#include "report/compare/sequence/film.h"

static const char template[] = {
#include "report/export/html/sequences.html.inc"
};

static void write_sequences(struct page *page)
{
    struct numbering sequences = {0};
    film_add_scan(&sequences, page->database, page->scan, NULL);
    size_t count = 0;
    const struct sequence_row *rows = numbering_finish(&sequences, &count);
    if (count) {
        PUT(page, "sequences", NUMBER("faulty", sequences.faulty));
        uint64_t rest = 0;
        for (const struct sequence_row *row = rows; row < rows + count; row++) {
            if (row->is_faulty && page_is_full(page)) {
                rest++;
            } else if (row->is_faulty) {
                PUT(page, "sequence-row", TEXT("pattern", row->pattern),
                    STRING("kind", sequence_row_name(row->kind)), NUMBER("first", row->first),
                    NUMBER("last", row->last), NUMBER("files", row->files), TEXT("traits", row->traits));
            }
        }
        PUT(page, "sequences-end", NUMBER("faulty", sequences.faulty), NUMBER("rest", rest));
        FILL(page, &page->glance, "sequences-glance", NUMBER("faulty", sequences.faulty));
    }
    numbering_free(&sequences);
}

const struct section sequences_section = {template, 100 * KIB, write_sequences};
