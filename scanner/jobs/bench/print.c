#include "scanner/jobs/bench/print.h"

#include "io/base/escape.h"
#include "io/base/numbers.h"
#include "report/record/json.h"
#include "report/write/table.h"

#include <inttypes.h>
#include <math.h>

#define MILLION 1e6
#define MILLISECONDS 1e3

static const char *const stage_names[STAGE_COUNT] = {"walk", "read", "hash", "validate", "scan"};
static const char *const size_names[SIZE_CLASS_COUNT] = {"small", "large"};

static const char *const bottlenecks[STAGE_SCAN] = {
    [STAGE_WALK] = "walking. The storage is slower to find files than to read them.",
    [STAGE_READ] = "reading. More CPUs will not help; --changed reads less.",
    [STAGE_HASH] = "hashing. More CPUs, shards or another --digest would help.",
    [STAGE_VALIDATE] = "validating. More CPUs or shards would help.",
};

/* A line of the results: a walk, or a trial. */
struct row {
    enum stage stage;
    const char *cache;
    const struct measurement *result;
    const struct trial *trial; /* NULL for a walk */
};

#define WALK_ROWS 2

static struct row row_at(const struct benchmark *benchmark, size_t index)
{
    if (index < WALK_ROWS) {
        return index ? (struct row){STAGE_WALK, "warm", &benchmark->second_walk, NULL}
                     : (struct row){STAGE_WALK, "as found", &benchmark->tree.walk, NULL};
    }
    const struct trial *trial = &benchmark->trials[index - WALK_ROWS];
    return (struct row){trial->stage, trial->is_cold ? "cold" : "warm", &trial->result, trial};
}

static double files_a_second(struct row row)
{
    return row.result->is_sound ? (double)row.result->files / row.result->seconds : NAN;
}

static double megabytes_a_second(struct row row)
{
    return row.result->is_sound && row.trial ? (double)row.result->bytes / MILLION / row.result->seconds
                                             : NAN;
}

static double milliseconds_at(struct row row, size_t percentile)
{
    double seconds = row.result->latencies[percentile];
    return row.result->is_sound && seconds > 0 ? seconds * MILLISECONDS : NAN;
}

static uint64_t files_found(const struct benchmark *benchmark)
{
    return benchmark->tree.classes[SIZE_SMALL].files + benchmark->tree.classes[SIZE_LARGE].files;
}

static double seconds_for_a_million(const struct benchmark *benchmark)
{
    return benchmark->scan_seconds / (double)files_found(benchmark) * MILLION;
}

static void add_flags(struct buffer *text, const struct engine_options *options, bool with_depth)
{
    buffer_printf(text, "--io %s --jobs %u", backend_name(options->backend), options->jobs);
    if (with_depth && options->backend == BACKEND_URING) {
        buffer_printf(text, " --queue-depth %u", options->depth);
    }
    buffer_add_string(text, options->is_direct ? " --direct" : "");
}

/* The kernel reads ahead in each open file, which with many jobs can be most of what the storage did. */
static bool was_outrun(struct row row)
{
    const struct measurement *result = row.result;
    uint64_t used = result->bytes + result->ramp_bytes;
    return row.trial && row.trial->is_cold && row.trial->size == SIZE_LARGE && result->is_sound &&
           !result->is_whole && result->storage_bytes > used + used / 2;
}

static struct string_list list_warnings(const struct benchmark *benchmark)
{
    bool has_errors = false;
    bool has_gaps = false;
    bool stayed_warm = false;
    bool is_too_short = false;
    for (size_t index = 0; index < WALK_ROWS + benchmark->trial_count; index++) {
        struct row row = row_at(benchmark, index);
        has_errors |= row.result->errors > 0;
        has_gaps |= !row.result->is_sound;
        is_too_short |= was_outrun(row);
        stayed_warm |= row.trial && row.trial->is_cold && row.result->storage_bytes < row.result->bytes / 2;
    }
    struct string_list warnings = {0};
    if (!benchmark->tree.walk.is_whole) {
        string_list_add(
            &warnings, SPAN("The walk ran out of time, so all is of the part that it saw; raise --seconds."));
    }
    if (stayed_warm) {
        string_list_add(&warnings,
                        SPAN("Some cold reads may have come from memory: files that are new or sparse, "
                             "or a file system with its own cache."));
    }
    if (is_too_short) {
        string_list_add(&warnings,
                        SPAN("Some trials ended before they could use what was read ahead for them, so "
                             "their rates may be too low; raise --seconds."));
    }
    if (has_errors) {
        string_list_add(&warnings,
                        SPAN("Some files or directories could not be read; 'assay check' names them."));
    }
    if (has_gaps) {
        string_list_add(&warnings,
                        SPAN("Some trials have no result: they could read nothing, stalled or crashed."));
    }
    return warnings;
}

static void figure_cell(struct table *table, double value)
{
    char text[sizeof(struct number_text)];
    snprintf(text, sizeof text, "%.*f", value > 0 && value < 1 ? 3 : 1, value);
    table_string(table, isnan(value) ? "-" : value < 100 ? text : GROUPED((uint64_t)value));
}

static void print_table(const struct benchmark *benchmark, FILE *stream)
{
    struct table table;
    table_begin(&table, stream, "Stage|Files|Cache|Flags|>Files/s|>MB/s|>p50 ms|>p90 ms|>p99 ms");
    for (enum size_class size = 0; size < SIZE_CLASS_COUNT; size++) {
        for (size_t index = 0; index < WALK_ROWS + benchmark->trial_count; index++) {
            struct row row = row_at(benchmark, index);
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
            figure_cell(&table, files_a_second(row));
            figure_cell(&table, megabytes_a_second(row));
            for (size_t percentile = 0; percentile < PERCENTILE_COUNT; percentile++) {
                figure_cell(&table, milliseconds_at(row, percentile));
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
                      DURATION(benchmark->scan_seconds), DURATION(seconds_for_a_million(benchmark)));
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
    struct string_list warnings = list_warnings(benchmark);
    for (size_t index = 0; index < warnings.count; index++) {
        buffer_printf(&text, "%s%s\n", index ? "" : "\n", warnings.items[index]);
    }
    buffer_flush(&text, stream);
    string_list_free(&warnings);
    buffer_free(&text);
}

static void add_figure(struct buffer *json, const char *name, double value)
{
    buffer_printf(json, isnan(value) ? ",\"%s\":null" : ",\"%s\":%.6g", name, value);
}

static void add_row(struct buffer *json, struct row row)
{
    const struct measurement *result = row.result;
    buffer_printf(json, "{\"stage\":\"%s\",\"cache\":\"%s\"", stage_names[row.stage], row.cache);
    if (row.trial) {
        const struct engine_options *options = &row.trial->options;
        bool has_depth = options->backend == BACKEND_URING && row.trial->size == SIZE_SMALL;
        buffer_printf(json, ",\"size\":\"%s\",\"io\":\"%s\",\"jobs\":%u,\"direct\":%s,\"bytes\":%" PRIu64,
                      size_names[row.trial->size], backend_name(options->backend), options->jobs,
                      options->is_direct ? "true" : "false", result->bytes);
        add_figure(json, "queue_depth", has_depth ? (double)options->depth : NAN);
        add_figure(json, "megabytes_per_second", megabytes_a_second(row));
    }
    for (size_t percentile = 0; percentile < PERCENTILE_COUNT; percentile++) {
        char name[sizeof(struct number_text)];
        snprintf(name, sizeof name, "latency_p%u_ms", meter_percentiles[percentile]);
        add_figure(json, name, milliseconds_at(row, percentile));
    }
    buffer_printf(json, ",\"files\":%" PRIu64 ",\"errors\":%" PRIu64, result->files, result->errors);
    add_figure(json, "seconds", result->seconds);
    add_figure(json, "files_per_second", files_a_second(row));
    buffer_add_byte(json, '}');
}

void benchmark_print_json(const struct benchmark *benchmark, FILE *stream)
{
    struct buffer json = {0};
    buffer_add_byte(&json, '{');
    json_add_path(&json, SPAN(""), span_of_string(benchmark->path));
    buffer_printf(&json, ",\"walk_complete\":%s", benchmark->tree.walk.is_whole ? "true" : "false");
    for (enum size_class size = 0; size < SIZE_CLASS_COUNT; size++) {
        const struct population *population = &benchmark->tree.classes[size];
        buffer_printf(&json, ",\"%s\":{\"files\":%" PRIu64 ",\"bytes\":%" PRIu64 ",\"sampled\":%zu}",
                      size_names[size], population->files, population->bytes, population->sample.count);
    }
    for (size_t index = 0; index < WALK_ROWS + benchmark->trial_count; index++) {
        buffer_add_string(&json, index ? ",\n" : ",\"trials\":[\n");
        add_row(&json, row_at(benchmark, index));
    }
    buffer_printf(&json, "\n],\"stage_seconds\":{\"walk\":%.6g", benchmark->stage_seconds[STAGE_WALK]);
    for (enum stage stage = STAGE_READ; stage < STAGE_SCAN; stage++) {
        add_figure(&json, stage_names[stage], benchmark->stage_seconds[stage]);
    }
    buffer_add_byte(&json, '}');
    json_add_field(&json, "bottleneck",
                   benchmark->bottleneck < STAGE_SCAN ? stage_names[benchmark->bottleneck] : NULL);
    struct buffer flags = {0};
    add_flags(&flags, &benchmark->best, true);
    buffer_add_string(&json, ",\"best_flags\":");
    json_add_words(&json, buffer_string(&flags));
    add_figure(&json, "scan_seconds", benchmark->scan_seconds);
    add_figure(&json, "seconds_per_million_files", seconds_for_a_million(benchmark));
    struct string_list warnings = list_warnings(benchmark);
    buffer_add_string(&json, ",\"warnings\":");
    json_add_strings(&json, &warnings);
    buffer_add_string(&json, "}\n");
    buffer_flush(&json, stream);
    string_list_free(&warnings);
    buffer_free(&flags);
    buffer_free(&json);
}
