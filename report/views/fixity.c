/* For an auditor: how much of each collection has been verified and when, and against what. */
#include "report/views/views.h"

#include "io/base/numbers.h"
#include "report/store/ledger/collections.h"
#include "report/store/ledger/standing.h"

#include <inttypes.h>

#define SUMMARY_NAMES                                                                                        \
    "collection,root,files,verified_30,verified_90,verified_365,share_30,share_90,share_365,never_verified," \
    "oldest_check,alarms"
#define FILE_NAMES                                                                                         \
    "path,size,xxh3,md5,sha1,sha224,sha256,sha384,sha512,crc32,baseline_source,baseline_set,baseline_who," \
    "baseline_note,last_read,last_match,alarm,collection"

static void add_summary_row(const struct view_request *request, struct table *table,
                            const struct collection_facts *collection)
{
    struct fixity_summary summary = fixity_summarize(request->database, collection->id);
    uint64_t alarms = collection_alarms(request->database, collection->id);
    if (request->database->failed) {
        return;
    }
    table_cell(table, TONE_PLAIN, collection->name);
    table_cell(table, TONE_PLAIN, collection->root);
    table_count(table, TONE_PLAIN, summary.files);
    for (size_t period = 0; period < FIXITY_PERIODS; period++) {
        table_count(table, TONE_PLAIN, summary.verified[period]);
    }
    for (size_t period = 0; period < FIXITY_PERIODS; period++) {
        uint64_t share = fixity_share(&summary, period);
        struct number_text fraction;
        snprintf(fraction.text, sizeof fraction.text, "%" PRIu64 ".%04" PRIu64, share / WHOLE_SHARE,
                 share % WHOLE_SHARE);
        table_string(table, summary.files ? fraction.text : "");
    }
    table_count(table, TONE_PLAIN, summary.never_verified);
    table_string(table, summary.oldest_check ? UTC_SECONDS(summary.oldest_check) : "");
    table_count(table, TONE_PLAIN, alarms);
}

static void print_summary(const struct view_request *request, const struct collection_facts *collection)
{
    struct fixity_summary summary = fixity_summarize(request->database, collection->id);
    uint64_t alarms = collection_alarms(request->database, collection->id);
    view_say_of(request, "Fixity of ", collection->name, "");
    if (!span_equals(collection->name, collection->root)) {
        view_say_of(request, ", in ", collection->root, "");
    }
    struct buffer text = {0};
    buffer_printf(&text, "\n\nFiles: %s\n", GROUPED(summary.files));
    for (size_t period = 0; period < FIXITY_PERIODS; period++) {
        uint64_t share = fixity_share(&summary, period);
        buffer_printf(&text, "Verified in the last %u days: %s (%" PRIu64 ".%02" PRIu64 "%%)\n",
                      fixity_periods[period], GROUPED(summary.verified[period]), share / 100, share % 100);
    }
    buffer_printf(&text, "Never verified: %s\nOldest check: %s\nOpen alarms: %s%s\n",
                  GROUPED(summary.never_verified),
                  summary.oldest_check ? UTC_SECONDS(summary.oldest_check) : "none", GROUPED(alarms),
                  alarms ? "; 'assay report alarms' lists them" : "");
    view_say(request, buffer_string(&text));
    buffer_free(&text);
}

static void add_csv_row(struct table *table, const struct file_fixity *file, struct span collection)
{
    table_cell(table, TONE_PLAIN, file->path);
    table_string(table, file->size);
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        table_string(table, file->digests[kind]);
    }
    const char *const cells[] = {file->source,    file->set,        file->who,  file->note,
                                 file->last_read, file->last_match, file->alarm};
    for (size_t index = 0; index < COUNT_OF(cells); index++) {
        table_string(table, cells[index]);
    }
    table_cell(table, TONE_PLAIN, collection);
}

/* One digest is enough to read. */
static void add_best_digest(struct buffer *text, const struct file_fixity *file)
{
    static const enum digest_kind preferred[] = {DIGEST_SHA256, DIGEST_SHA512, DIGEST_SHA384, DIGEST_SHA224,
                                                 DIGEST_SHA1,   DIGEST_MD5,    DIGEST_XXH3,   DIGEST_CRC32};
    for (size_t index = 0; index < COUNT_OF(preferred) && text->size == 0; index++) {
        if (file->digests[preferred[index]][0]) {
            buffer_printf(text, "%s %s", digest_name(preferred[index]), file->digests[preferred[index]]);
        }
    }
}

static void add_text_row(struct table *table, const struct file_fixity *file)
{
    struct buffer text = {0};
    table_cell(table, TONE_PLAIN, file->path);
    table_string(table, file->last_match[0] ? file->last_match : "never");
    table_if_known(table, file->alarm);
    table_if_known(table, file->set);
    buffer_printf(&text, "%s%s%s%s%s", file->source, file->who[0] ? " by " : "", file->who,
                  file->note[0] ? ": " : "", file->note);
    table_if_known(table, buffer_string(&text));
    text.size = 0;
    add_best_digest(&text, file);
    table_if_known(table, buffer_string(&text));
    buffer_free(&text);
}

static void add_files(const struct view_request *request, struct table *table,
                      const struct collection_facts *collection)
{
    struct query files = fixity_of_files(request->database, collection->id, view_limit(request));
    for (struct file_fixity file; !ferror(request->stream) && fixity_next(&files, &file);) {
        if (request->is_csv) {
            add_csv_row(table, &file, collection->name);
        } else {
            add_text_row(table, &file);
        }
    }
}

static void print_files(const struct view_request *request, const struct collection_facts *collection)
{
    uint64_t count = fixity_count_files(request->database, collection->id);
    if (count) {
        view_say(request, "\n");
        struct table table;
        table_begin(&table, request->stream, "Path|Last match|Alarm|Baseline set|From|Baseline");
        add_files(request, &table, collection);
        table_end(&table);
        view_print_rest(request, count, "files");
    }
}

void view_fixity(const struct view_request *request)
{
    bool is_summary = request->argument != NULL;
    struct table table = {0};
    if (request->is_csv) {
        table_begin_csv(&table, request->stream, is_summary ? SUMMARY_NAMES : FILE_NAMES);
    }
    const char *gap = "";
    struct query collections = collections_chosen(request->database, request->collection);
    for (struct collection_facts collection; collections_next(&collections, &collection); gap = "\n") {
        if (request->is_csv && is_summary) {
            add_summary_row(request, &table, &collection);
        } else if (request->is_csv) {
            add_files(request, &table, &collection);
        } else {
            view_say(request, gap);
            print_summary(request, &collection);
            if (!is_summary) {
                print_files(request, &collection);
            }
        }
    }
    table_end(&table);
}
