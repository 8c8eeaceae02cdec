#include "report/compare/manifest/print.h"

#include "io/base/escape.h"
#include "io/base/numbers.h"
#include "report/write/csv.h"
#include "report/write/json_writer.h"
#include "report/write/style.h"

#include <inttypes.h>

#define NAME_COLUMN 15

struct result_printer {
    FILE *stream;
    bool colour;
    void (*add)(struct result_printer *printer, const struct result *result, const char *message);
    struct buffer line;
    uint64_t count;
};

static const char *level_of(const struct result *result)
{
    if (result->kind == RESULT_OK) {
        return "info";
    }
    return result->is_warning ? "warning" : "error";
}

static enum tone tone_of(const struct result *result)
{
    if (result->kind == RESULT_OK) {
        return TONE_GOOD;
    }
    return result->is_warning ? TONE_DOUBTFUL : TONE_BAD;
}

static void add_text(struct result_printer *printer, const struct result *result, const char *message)
{
    struct buffer *line = &printer->line;
    struct span name = span_of_string(result->is_warning ? "warning" : result_name(result->kind));
    style_add(line, printer->colour, tone_of(result), name);
    buffer_printf(line, "%*s", (int)(NAME_COLUMN - name.size), "");
    if (result->path.size) {
        style_add(line, printer->colour, TONE_HEADING, result->path);
        buffer_add_string(line, ": ");
    }
    if (result->found_path.size) {
        buffer_add_string(line, "found as ");
        style_add(line, printer->colour, TONE_HEADING, result->found_path);
        buffer_add_string(line, "; ");
    }
    escape_for_display(line, span_of_string(message));
    if (result->manifest[0]) {
        struct buffer place = {0};
        buffer_printf(&place, " (%s", result->manifest);
        if (result->line) {
            buffer_printf(&place, ", line %" PRIu64, result->line);
        }
        buffer_add_byte(&place, ')');
        style_add(line, printer->colour, TONE_FAINT, buffer_span(&place));
        buffer_free(&place);
    }
    buffer_add_byte(line, '\n');
}

static void add_json(struct result_printer *printer, const struct result *result, const char *message)
{
    struct json_writer json = {.output = &printer->line};
    json_begin_object(&json, NULL);
    if (result->path.size) {
        json_path(&json, "path", result->path);
    } else {
        json_null(&json, "path");
    }
    json_string(&json, "result", result_name(result->kind));
    json_string(&json, "level", level_of(result));
    if (result->found_path.size) {
        json_path(&json, "found_path", result->found_path);
    }
    if (result->found_path.size || result->causes[0]) {
        json_words(&json, "causes", result->causes);
    }
    if (result->has_frame) {
        json_unsigned(&json, "frame", result->frame);
    }
    const char *const optional[][2] = {
        {"algorithm", result->algorithm},
        {"expected", result->expected},
        {"actual", result->actual},
        {"manifest", result->manifest},
    };
    for (size_t index = 0; index < COUNT_OF(optional); index++) {
        if (optional[index][1][0]) {
            json_string(&json, optional[index][0], optional[index][1]);
        }
    }
    if (result->line) {
        json_unsigned(&json, "line", result->line);
    }
    json_string_or_null(&json, "message", message);
    json_end_line(&json);
}

static void add_csv_number(struct buffer *row, bool is_present, uint64_t number)
{
    if (is_present) {
        csv_add_number(row, number);
    } else {
        csv_add_string(row, "");
    }
}

static void add_csv(struct result_printer *printer, const struct result *result, const char *message)
{
    struct buffer *row = &printer->line;
    csv_add_text(row, result->path);
    csv_add_string(row, result_name(result->kind));
    csv_add_string(row, level_of(result));
    csv_add_text(row, result->found_path);
    csv_add_string(row, result->causes);
    add_csv_number(row, result->has_frame, result->frame);
    csv_add_string(row, result->algorithm);
    csv_add_string(row, result->expected);
    csv_add_string(row, result->actual);
    csv_add_string(row, result->manifest);
    add_csv_number(row, result->line > 0, result->line);
    csv_add_string(row, message);
    csv_end_row(row);
}

static void print_one(void *self, const struct result *result, const char *message)
{
    struct result_printer *printer = self;
    printer->add(printer, result, message);
    printer->count++;
    buffer_flush(&printer->line, printer->stream);
}

uint64_t results_print(struct results *results, const char *format, FILE *stream)
{
    struct result_printer printer = {.stream = stream, .colour = style_wants_colour(stream), .add = add_text};
    if (strcmp(format, "jsonl") == 0) {
        printer.add = add_json;
    } else if (strcmp(format, "csv") == 0) {
        printer.add = add_csv;
        fputs("path,result,level,found_path,causes,frame,algorithm,expected,actual,manifest,line,message\r\n",
              stream);
    }
    results_each(results, print_one, &printer);
    buffer_free(&printer.line);
    return printer.count;
}

void results_print_verdict(const struct results *results, bool is_compared, const char *totals,
                           const char *ending, FILE *stream)
{
    struct buffer line = {0};
    bool colour = style_wants_colour(stream);
    if (results_error_count(results)) {
        style_add(&line, colour, TONE_BAD, SPAN("Failed"));
    } else if (is_compared) {
        style_add(&line, colour, TONE_GOOD, SPAN("Verified"));
    } else {
        style_add(&line, colour, TONE_DOUBTFUL, SPAN("Not verified, as no digest was compared"));
    }
    buffer_printf(&line, ": %s", totals);
    char separator = ';';
    for (enum result_kind kind = 0; kind < RESULT_KIND_COUNT; kind++) {
        if (results->errors[kind]) {
            buffer_printf(&line, "%c %s %s", separator, GROUPED(results->errors[kind]), result_name(kind));
            separator = ',';
        }
    }
    if (results->warnings) {
        buffer_printf(&line, "; %s warning%s", GROUPED(results->warnings), results->warnings == 1 ? "" : "s");
    }
    buffer_printf(&line, "%s\n", ending);
    buffer_flush(&line, stream);
    buffer_free(&line);
}
