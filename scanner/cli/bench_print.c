#include "scanner/cli/bench_print.h"

#include "io/base/escape.h"
#include "io/base/numbers.h"
#include "report/write/json_writer.h"
#include "report/write/table.h"
#include "scanner/jobs/bench/figures.h"

#include <math.h>

#define SIGNIFICANT_DIGITS 6

static const char *const stage_names[STAGE_COUNT] = {"walk", "read", "hash", "validate", "scan"};
static const char *const size_names[SIZE_CLASS_COUNT] = {"small", "large"};

static const char *const bottlenecks[STAGE_SCAN] = {
    [STAGE_WALK] = "walking. The storage is slower to find files than to read them.",
    [STAGE_READ] = "reading. More CPUs will not help; --changed reads less.",
    [STAGE_HASH] = "hashing. More CPUs, shards or another --digest would help.",
    [STAGE_VALIDATE] = "validating. More CPUs or shards would help.",
};

static void add_flags(struct buffer *text, const struct engine_options *options, bool with_depth)
{
    buffer_printf(text, "--io %s --jobs %u", backend_name(options->backend), options->jobs);
    if (with_depth && options->backend == BACKEND_URING) {
        buffer_printf(text, " --queue-depth %u", options->depth);
    }
    buffer_add_string(text, options->is_direct ? " --direct" : "");
}

static void figure_cell(struct table *table, double value)
{
    if (isnan(value)) {
        table_string(table, "-");
    } else if (value >= 100) {
        table_string(table, GROUPED((uint64_t)value));
    } else {
        char text[sizeof(struct number_text)];
        snprintf(text, sizeof text, "%.*f", value > 0 && value < 1 ? 3 : 1, value);
        table_string(table, text);
    }
}

static void print_table(const struct benchmark *benchmark, FILE *stream)
{
    struct table table;
    table_begin(&table, stream, "Stage|Files|Cache|Flags|>Files/s|>MB/s|>p50 ms|>p90 ms|>p99 ms");
    for (enum size_class size = 0; size < SIZE_CLASS_COUNT; size++) {
        for (size_t index = 0; index < bench_row_count(benchmark); index++) {
            struct bench_row row = bench_row_at(benchmark, index);
            if (size != (row.trial ? row.trial->size : SIZE_SMALL)) {
                continue;
            }
            struct buffer flags = {0};
            if (row.trial) {
                add_flags(&flags, &row.trial->options, size == SIZE_SMALL);
            }
            table_string(&table, stage_names[row.stage]);
            table_string(&table, row.trial ? size_names[size] : "all");
            table_string(&table, row.cache);
            table_string(&table, buffer_string(&flags));
            buffer_free(&flags);
            figure_cell(&table, bench_files_a_second(row));
            figure_cell(&table, bench_megabytes_a_second(row));
            for (size_t percentile = 0; percentile < PERCENTILE_COUNT; percentile++) {
                figure_cell(&table, bench_latency_milliseconds(row, percentile));
            }
        }
    }
    table_end(&table);
}

static void add_conclusions(struct buffer *text, const struct benchmark *benchmark)
{
    buffer_add_string(text, "\nEach alone  ");
    for (enum stage stage = 0; stage < STAGE_SCAN; stage++) {
        double seconds = benchmark->stage_seconds[stage];
        buffer_printf(text, "%s%s %s", stage ? ", " : "", stage_names[stage],
                      isnan(seconds) ? "unknown" : DURATION(seconds));
    }
    buffer_printf(text, "\nBottleneck  %s\nBest flags  ",
                  benchmark->bottleneck < STAGE_SCAN ? bottlenecks[benchmark->bottleneck] : "unknown");
    add_flags(text, &benchmark->best, true);
    if (isnan(benchmark->scan_seconds)) {
        buffer_add_string(text, "\nFull scan   unknown\n");
    } else {
        buffer_printf(text, "\nFull scan   %s %s; %s for a million such files\n",
                      benchmark->tree.walk.is_whole ? "about" : "more than",
                      DURATION(benchmark->scan_seconds), DURATION(bench_seconds_for_a_million(benchmark)));
    }
}

void benchmark_print_text(const struct benchmark *benchmark, FILE *stream)
{
    struct buffer text = {0};
    escape_for_display(&text, span_of_string(benchmark->path));
    for (enum size_class size = 0; size < SIZE_CLASS_COUNT; size++) {
        const struct population *population = &benchmark->tree.classes[size];
        buffer_printf(&text, "%s %s %s (%s)", size ? " and" : ":", GROUPED(population->files),
                      size_names[size], BYTES(population->bytes));
    }
    buffer_add_string(&text, " files\n\n");
    buffer_flush(&text, stream);
    print_table(benchmark, stream);
    add_conclusions(&text, benchmark);
    struct string_list warnings = bench_warnings(benchmark);
    for (size_t index = 0; index < warnings.count; index++) {
        buffer_printf(&text, "%s%s\n", index ? "" : "\n", warnings.items[index]);
    }
    buffer_flush(&text, stream);
    string_list_free(&warnings);
    buffer_free(&text);
}

static void add_figure(struct json_writer *json, const char *name, double value)
{
    json_real(json, name, value, SIGNIFICANT_DIGITS);
}

static void add_row(struct json_writer *json, struct bench_row row)
{
    const struct measurement *result = row.result;
    json_begin_object(json, NULL);
    json_string(json, "stage", stage_names[row.stage]);
    json_string(json, "cache", row.cache);
    if (row.trial) {
        const struct engine_options *options = &row.trial->options;
        bool has_depth = options->backend == BACKEND_URING && row.trial->size == SIZE_SMALL;
        json_string(json, "size", size_names[row.trial->size]);
        json_string(json, "io", backend_name(options->backend));
        json_unsigned(json, "jobs", options->jobs);
        json_boolean(json, "direct", options->is_direct);
        json_unsigned(json, "bytes", result->bytes);
        add_figure(json, "queue_depth", has_depth ? (double)options->depth : NAN);
        add_figure(json, "megabytes_per_second", bench_megabytes_a_second(row));
    }
    for (size_t percentile = 0; percentile < PERCENTILE_COUNT; percentile++) {
        char name[sizeof(struct number_text)];
        snprintf(name, sizeof name, "latency_p%u_ms", meter_percentiles[percentile]);
        add_figure(json, name, bench_latency_milliseconds(row, percentile));
    }
    json_unsigned(json, "files", result->files);
    json_unsigned(json, "errors", result->errors);
    add_figure(json, "seconds", result->seconds);
    add_figure(json, "files_per_second", bench_files_a_second(row));
    json_end(json);
}

static void add_json_conclusions(struct json_writer *json, const struct benchmark *benchmark)
{
    json_begin_object(json, "stage_seconds");
    for (enum stage stage = 0; stage < STAGE_SCAN; stage++) {
        add_figure(json, stage_names[stage], benchmark->stage_seconds[stage]);
    }
    json_end(json);
    json_string_or_null(json, "bottleneck",
                        benchmark->bottleneck < STAGE_SCAN ? stage_names[benchmark->bottleneck] : NULL);
    struct buffer flags = {0};
    add_flags(&flags, &benchmark->best, true);
    json_words(json, "best_flags", buffer_string(&flags));
    buffer_free(&flags);
    add_figure(json, "scan_seconds", benchmark->scan_seconds);
    add_figure(json, "seconds_per_million_files", bench_seconds_for_a_million(benchmark));
    struct string_list warnings = bench_warnings(benchmark);
    json_strings(json, "warnings", &warnings);
    string_list_free(&warnings);
}

void benchmark_print_json(const struct benchmark *benchmark, FILE *stream)
{
    struct buffer text = {0};
    struct json_writer json = {.output = &text};
    json_begin_object(&json, NULL);
    json_path(&json, "path", span_of_string(benchmark->path));
    json_boolean(&json, "walk_complete", benchmark->tree.walk.is_whole);
    for (enum size_class size = 0; size < SIZE_CLASS_COUNT; size++) {
        const struct population *population = &benchmark->tree.classes[size];
        json_begin_object(&json, size_names[size]);
        json_unsigned(&json, "files", population->files);
        json_unsigned(&json, "bytes", population->bytes);
        json_unsigned(&json, "sampled", population->sample.count);
        json_end(&json);
    }
    json_begin_array(&json, "trials");
    for (size_t index = 0; index < bench_row_count(benchmark); index++) {
        json_break_line(&json);
        add_row(&json, bench_row_at(benchmark, index));
    }
    json_break_line(&json);
    json_end(&json);
    add_json_conclusions(&json, benchmark);
    json_end_line(&json);
    buffer_flush(&text, stream);
    buffer_free(&text);
}
