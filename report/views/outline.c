#include "report/views/outline.h"

#include "io/base/escape.h"
#include "io/os/path.h"
#include "report/record/json.h"
#include "report/views/text.h"
#include "report/write/style.h"

#include <errno.h>
#include <stdlib.h>

#define NAME_SIZE 256
#define DEPTH_LIMIT 64
#define NUMBER_WIDTH 15

struct part_header {
    uint64_t offset;
    uint64_t size;
    uint64_t name_size;
};

struct part {
    struct part_header header;
    char name[NAME_SIZE];
    uint64_t number; /* from 1 */
    bool is_selected;
    bool is_printed;
};

struct placement {
    uint64_t part; /* its number, or 0 */
    uint64_t size;
};

struct outline_printer {
    const struct outline_view *view;
    const struct record *record;
    struct placement *placements;      /* for each finding */
    struct part open[DEPTH_LIMIT + 1]; /* the file itself, and the parts that hold the latest */
    size_t depth;
    struct buffer pattern;
    struct buffer text;
    struct json_writer json; /* into `text` */
    bool colour;
    struct holding *parts;
    struct buffer scratch;
    int error; /* of reading them */
};

void outline_write(struct holding *parts, uint64_t offset, uint64_t size, const char *name)
{
    struct part_header header = {offset, size, strnlen(name, NAME_SIZE - 1)};
    if (!parts->write_error) {
        holding_add(parts, span_of(&header, sizeof header));
        holding_add(parts, span_of(name, header.name_size));
    }
}

static bool read_held(struct outline_printer *printer, uint64_t *position, void *bytes, size_t size)
{
    if (size == 0) {
        return true;
    }
    const uint8_t *held = holding_view(printer->parts, *position, size, &printer->scratch);
    if (!held) {
        printer->error = errno;
        return false;
    }
    memcpy(bytes, held, size);
    *position += size;
    return true;
}

static bool read_part(struct outline_printer *printer, uint64_t *position, struct part *part)
{
    *part = (struct part){.number = part->number + 1};
    return *position < holding_size(printer->parts) &&
           read_held(printer, position, &part->header, sizeof part->header) &&
           part->header.name_size < NAME_SIZE &&
           read_held(printer, position, part->name, part->header.name_size);
}

static bool holds(const struct part *part, uint64_t offset)
{
    return offset >= part->header.offset && offset - part->header.offset < part->header.size;
}

/* A child that overruns its parent is still its child: that is a fault to be seen. */
static bool is_parent(const struct part *parent, const struct part *part)
{
    return holds(parent, part->header.offset) &&
           (part->header.offset > parent->header.offset || part->header.size <= parent->header.size);
}

static void add_findings(struct outline_printer *printer, uint64_t number, size_t depth)
{
    for (size_t index = 0; index < printer->record->finding_count; index++) {
        if (printer->placements[index].part != number) {
            continue;
        }
        if (printer->view->as_json) {
            json_finding(&printer->json, &printer->record->findings[index]);
        } else {
            buffer_printf(&printer->text, "%*s", 2 * (NUMBER_WIDTH + 1 + (int)depth), "");
            text_add_finding(&printer->text, &printer->record->findings[index], printer->colour);
        }
    }
}

static void print_part(struct outline_printer *printer, size_t depth)
{
    struct part *part = &printer->open[depth];
    struct buffer *text = &printer->text;
    if (printer->view->as_json) {
        struct json_writer *json = &printer->json;
        json_break_line(json);
        json_begin_object(json, NULL);
        json_string(json, "name", part->name);
        json_unsigned(json, "offset", part->header.offset);
        json_unsigned(json, "size", part->header.size);
        json_begin_array(json, "findings");
        add_findings(printer, part->number, depth);
        json_end(json);
        json_begin_array(json, "children");
    } else {
        buffer_printf(text, "%*s%*s%*s", NUMBER_WIDTH, GROUPED(part->header.offset), NUMBER_WIDTH,
                      GROUPED(part->header.size), 2 * (int)depth, "");
        escape_for_display(text, span_of_string(part->name));
        buffer_add_byte(text, '\n');
        add_findings(printer, part->number, depth);
    }
    part->is_printed = true;
}

static void print_with_ancestors(struct outline_printer *printer)
{
    for (size_t depth = 1; depth <= printer->depth; depth++) {
        if (!printer->open[depth].is_printed) {
            print_part(printer, depth);
        }
    }
    buffer_flush(&printer->text, printer->view->stream);
}

static void place_findings(struct outline_printer *printer)
{
    const struct part *part = &printer->open[printer->depth];
    for (size_t index = 0; index < printer->record->finding_count; index++) {
        struct placement *placement = &printer->placements[index];
        /* What is missing from the end belongs to the last part. */
        uint64_t offset = printer->record->findings[index].offset;
        if (holds(part, offset - (offset && offset == printer->record->size)) &&
            (!placement->part || part->header.size <= placement->size)) {
            *placement = (struct placement){part->number, part->header.size};
        }
    }
}

static void close_part(struct outline_printer *printer)
{
    if (printer->open[printer->depth--].is_printed && printer->view->as_json) {
        json_end(&printer->json);
        json_end(&printer->json);
    }
}

/* Visits each part that is in view, as the innermost of printer->open. */
static void traverse(struct outline_printer *printer, void (*visit)(struct outline_printer *printer))
{
    struct part part = {0};
    for (uint64_t position = 0; read_part(printer, &position, &part);) {
        while (printer->depth &&
               (printer->depth == DEPTH_LIMIT || !is_parent(&printer->open[printer->depth], &part))) {
            close_part(printer);
        }
        part.is_selected = printer->open[printer->depth].is_selected ||
                           pattern_matches_any_case(buffer_string(&printer->pattern), part.name);
        printer->open[++printer->depth] = part;
        if (part.is_selected && printer->depth <= printer->view->depth) {
            visit(printer);
        }
    }
    while (printer->depth) {
        close_part(printer);
    }
}

int outline_print(struct holding *parts, const struct record *record, const struct outline_view *view)
{
    struct outline_printer *printer = must_allocate(sizeof *printer);
    printer->view = view;
    printer->parts = parts;
    printer->record = record;
    printer->placements = must_allocate(record->finding_count * sizeof(struct placement));
    printer->colour = style_wants_colour(view->stream);
    /* A name may go on with a number or a note, so a pattern need only match its start. */
    buffer_printf(&printer->pattern, "%s*", view->name ? view->name : "");
    traverse(printer, place_findings);

    if (view->as_json) {
        printer->json.output = &printer->text;
        json_begin_object(&printer->json, NULL);
        json_record_members(&printer->json, record);
        json_begin_array(&printer->json, "children");
    } else {
        text_add_record(&printer->text, record, (struct text_options){.colour = printer->colour});
        if (holding_size(parts)) {
            buffer_printf(&printer->text, "\n%*s%*s  Part\n", NUMBER_WIDTH, "Offset", NUMBER_WIDTH, "Size");
        }
    }
    traverse(printer, print_with_ancestors);
    if (view->as_json) {
        json_end(&printer->json);
        json_end_line(&printer->json);
    }
    buffer_flush(&printer->text, view->stream);
    buffer_free(&printer->text);
    buffer_free(&printer->pattern);
    free(printer->placements);
    buffer_free(&printer->scratch);
    int error = printer->error;
    free(printer);
    return error;
}
