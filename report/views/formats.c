/* What a scan holds, by PRONOM id, name and version. */
#include "report/views/views.h"

#include "io/base/numbers.h"
#include "report/compare/risk/ratings.h"
#include "report/store/totals.h"

#define HEADINGS "PRONOM id|Format|Version|Type|>Files|>Bytes|>Problems"

static void add_row(const struct view_request *request, struct table *table, const struct puid_total *total)
{
    table_if_known(table, total->puid);
    table_if_known(table,
                   total->format[0] || total->mime[0] || request->is_csv ? total->format : "(not read)");
    table_if_known(table, total->version);
    table_if_known(table, total->mime);
    table_count(table, TONE_PLAIN, total->files);
    table_bytes(table, total->bytes);
    table_count(table, TONE_BAD, total->problems);
    const struct rating *rating = ratings_find(request->ratings, total->puid);
    if (request->is_csv || request->ratings) {
        table_if_known(table, rating ? rating->rating : "");
    }
    if (request->is_csv) {
        table_if_known(table, rating ? rating->note : "");
    }
}

void view_formats(const struct view_request *request)
{
    view_print_heading(request);
    struct table table;
    view_begin_table(request, &table, request->ratings ? HEADINGS "|Rating" : HEADINGS,
                     "puid,format,version,mime,files,bytes,problems,rating,note");
    struct query totals = totals_by_puid(request->database, request->scan, request->filter);
    uint64_t rows = 0;
    uint64_t files = 0;
    uint64_t bytes = 0;
    uint64_t named = 0;
    for (struct puid_total total; totals_next_puid(&totals, &total); rows++) {
        files += total.files;
        bytes += total.bytes;
        named += total.puid[0] ? total.files : 0;
        if (rows < (uint64_t)view_limit(request)) {
            add_row(request, &table, &total);
        }
    }
    table_end(&table);
    view_print_rest(request, rows, "formats");
    struct buffer text = {0};
    buffer_printf(&text, "\nIn all: %s file%s, %s. With a PRONOM id: %s.\n", GROUPED(files),
                  files == 1 ? "" : "s", BYTES(bytes), GROUPED(named));
    view_say(request, buffer_string(&text));
    buffer_free(&text);
    if (named < files) {
        view_say_if_without_signatures(request);
    }
}
