#include "report/views/sequences.h"

#include "io/base/numbers.h"
#include "report/compare/sequence/film.h"

#include <inttypes.h>

#define HEADINGS "Sequence|Frames|>From|>To|>Count|Picture"
#define SUMMARY_ROWS 12

static void add_frame_number(struct table *table, uint64_t number)
{
    struct number_text digits;
    snprintf(digits.text, sizeof digits.text, "%" PRIu64, number);
    table_string(table, digits.text);
}

static void add_row(struct table *table, const struct sequence_row *row)
{
    bool is_whole = row->kind == SEQUENCE_WHOLE;
    table_cell(table, TONE_PLAIN, is_whole || table->is_csv ? row->pattern : SPAN(""));
    table_cell(table, is_whole ? TONE_PLAIN : TONE_BAD, span_of_string(sequence_row_name(row->kind)));
    add_frame_number(table, row->first);
    add_frame_number(table, row->last);
    table_count(table, TONE_PLAIN, row->files);
    table_cell(table, TONE_PLAIN, row->traits);
}

void view_sequences(const struct view_request *request)
{
    view_print_heading(request);
    struct numbering sequences = {0};
    bool is_judged = film_add_scan(&sequences, request->database, request->scan, request->filter);
    size_t count = 0;
    const struct sequence_row *rows = numbering_finish(&sequences, &count);
    struct table table;
    view_begin_table(request, &table, HEADINGS, "sequence,kind,first,last,frames,picture");
    for (size_t index = 0; index < min_u64(count, (uint64_t)view_limit(request)); index++) {
        add_row(&table, &rows[index]);
    }
    table_end(&table);
    view_print_rest(request, count, "rows");
    if (!is_judged) {
        view_say(request, "Sequences are not judged in a scan that is unfinished, a shard, or made from a "
                          "list of files.\n");
    } else if (!count) {
        view_say(request, "There are no sequences of DPX frames.\n");
    }
    numbering_free(&sequences);
}

bool sequences_print_faults(struct numbering *sequences, FILE *stream, uint64_t limit)
{
    size_t count = 0;
    const struct sequence_row *rows = numbering_finish(sequences, &count);
    if (!sequences->faulty) {
        return false;
    }
    fprintf(stream, "\nSequences with missing frames, or frames that differ from the rest: %s.\n",
            GROUPED(sequences->faulty));
    struct table table;
    table_begin(&table, stream, HEADINGS);
    uint64_t faulty_rows = 0;
    for (size_t index = 0; index < count; index++) {
        if (rows[index].is_faulty && faulty_rows++ < limit) {
            add_row(&table, &rows[index]);
        }
    }
    table_end(&table);
    if (faulty_rows > limit) {
        fprintf(stream, "... and %s more rows; 'assay report sequences' lists them.\n",
                GROUPED(faulty_rows - limit));
    }
    return true;
}

bool view_sequence_faults(const struct view_request *request)
{
    struct numbering sequences = {0};
    film_add_scan(&sequences, request->database, request->scan, request->filter);
    bool has_faults = sequences_print_faults(&sequences, request->stream, SUMMARY_ROWS);
    numbering_free(&sequences);
    return has_faults;
}
