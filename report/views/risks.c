/* What is at risk, and what to do first. */
#include "report/views/views.h"

#include "io/base/numbers.h"
#include "report/compare/risk/ratings.h"
#include "report/compare/risk/risks.h"
#include "report/store/states.h"

#define FILES_OF_A_RISK 10

struct risk_rows {
    const struct view_request *request;
    struct table table;
    int64_t count;
    struct buffer path;
    struct buffer evidence;
};

static void free_rows(struct risk_rows *rows)
{
    buffer_free(&rows->path);
    buffer_free(&rows->evidence);
}

static void add_path(struct risk_rows *rows, const struct record *record)
{
    rows->path.size = 0;
    record_add_path(&rows->path, record);
    table_cell(&rows->table, TONE_PLAIN, buffer_span(&rows->path));
}

static void add_csv_row(struct risk_rows *rows, const struct record *record, const char *risk,
                        struct span detail, const char *advice)
{
    if (rows->count++ >= view_limit(rows->request)) {
        return;
    }
    add_path(rows, record);
    table_string(&rows->table, record->kind.mime);
    table_string(&rows->table, status_name(record->status));
    table_string(&rows->table, record->kind.puid);
    table_bytes(&rows->table, record->size);
    table_string(&rows->table, risk);
    table_cell(&rows->table, TONE_PLAIN, detail);
    table_string(&rows->table, advice);
}

static bool add_csv_rows(void *self, const struct record *record)
{
    struct risk_rows *rows = self;
    unsigned found = record_risks(record);
    for (enum risk risk = 0; risk < RISK_COUNT; risk++) {
        if (found & RISK_BIT(risk)) {
            add_csv_row(rows, record, risk_descriptions[risk].id,
                        risk_evidence(&rows->evidence, record, risk), risk_descriptions[risk].advice);
        }
    }
    const struct rating *rating = ratings_find(rows->request->ratings, record->kind.puid);
    if (rating) {
        add_csv_row(rows, record, "rated", span_of_string(rating->rating), rating->note);
    }
    return rows->count < view_limit(rows->request) && !ferror(rows->request->stream);
}

static void write_csv(const struct view_request *request)
{
    struct risk_rows rows = {.request = request};
    table_begin_csv(&rows.table, request->stream, "path,mime,status,puid,size,risk,detail,advice");
    filter_each(request->filter, request->database, request->scan, add_csv_rows, &rows);
    table_end(&rows.table);
    free_rows(&rows);
}

static void print_advice(const struct view_request *request, const struct risk_totals *totals)
{
    if (totals->files_at_risk == 0) {
        view_say(request, "No file shows any of the risks that assay looks for.\n");
        return;
    }
    fprintf(request->stream, "%s file%s at risk. The most pressing risk comes first.\n",
            GROUPED(totals->files_at_risk), totals->files_at_risk == 1 ? " is" : "s are");
    for (enum risk risk = 0; risk < RISK_COUNT; risk++) {
        const struct risk_description *about = &risk_descriptions[risk];
        uint64_t files = totals->files[risk];
        if (files) {
            view_say_of(request, "\n", span_of_string(about->title), ": ");
            fprintf(request->stream, "%s file%s, %s\n    %s\n    %s\n", GROUPED(files), files == 1 ? "" : "s",
                    BYTES(totals->bytes[risk]), about->danger, about->advice);
        }
    }
}

static void print_ratings(const struct view_request *request)
{
    if (request->ratings->files == 0) {
        view_say(request, "\nYour ratings apply to none of these files.\n");
        return;
    }
    struct buffer text = {0};
    ratings_add_totals(&text, request->ratings);
    view_say_of(request, "\nBy your own ratings: ", buffer_span(&text), "\n");
    buffer_free(&text);
    struct table table;
    table_begin(&table, request->stream, "Rating|>Files|>Bytes|PRONOM id|Format|Note");
    size_t place = 0;
    for (const struct rating *rating; (rating = ratings_next_in_use(request->ratings, &place));) {
        table_string(&table, rating->rating);
        table_count(&table, TONE_PLAIN, rating->files);
        table_bytes(&table, rating->bytes);
        table_string(&table, rating->puid);
        table_string(&table, rating->format);
        table_if_known(&table, rating->note);
    }
    table_end(&table);
}

static void print_files(const struct view_request *request, enum risk risk, const struct buffer *states)
{
    struct view_request capped = *request;
    capped.limit = request->limit ? request->limit : FILES_OF_A_RISK;
    size_t count = states->size / sizeof(int64_t);
    view_say_of(request, "\n", span_of_string(risk_descriptions[risk].title), "\n");
    struct risk_rows rows = {0};
    table_begin(&rows.table, request->stream, "Path|Type|Why");
    struct loader loader;
    loader_init(&loader, request->database);
    struct query by_path = states_by_path(request->database, (const int64_t *)states->data, count);
    for (int64_t state = 0, index = 0;
         rows.count++ < capped.limit && states_next_pair(&by_path, &state, &index);) {
        const struct record *record = loader_get(&loader, state);
        if (record) {
            add_path(&rows, record);
            table_string(&rows.table, record->kind.mime);
            table_cell(&rows.table, TONE_PLAIN, risk_evidence(&rows.evidence, record, risk));
        }
    }
    loader_free(&loader);
    table_end(&rows.table);
    free_rows(&rows);
    view_print_rest(&capped, count, "files");
}

static void keep_state(void *self, enum risk risk, int64_t state)
{
    struct buffer *states = self;
    buffer_append(&states[risk], span_of(&state, sizeof state));
}

static void print_text(const struct view_request *request)
{
    view_print_heading(request);
    if (view_print_losses(request)) {
        view_say(request, "'assay report problems' lists these files.\n\n");
    }
    struct buffer states[RISK_COUNT] = {0};
    struct risk_totals totals =
        risks_count(request->database, request->scan, request->filter, keep_state, states);
    print_advice(request, &totals);
    if (totals.files[RISK_UNIDENTIFIED]) {
        view_say_if_without_signatures(request);
    }
    if (request->ratings) {
        print_ratings(request);
    }
    for (enum risk risk = 0; risk < RISK_COUNT; risk++) {
        if (states[risk].size) {
            print_files(request, risk, &states[risk]);
        }
        buffer_free(&states[risk]);
    }
}

void view_risks(const struct view_request *request)
{
    if (request->is_csv) {
        write_csv(request);
    } else {
        print_text(request);
    }
}
