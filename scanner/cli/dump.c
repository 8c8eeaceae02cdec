/* assay dump */
#include "report/views/outline.h"
#include "scanner/cli/command.h"
#include "scanner/jobs/one_file.h"

struct dump {
    struct holding parts;
    struct outline_view view;
    int result;
};

static void take_part(void *self, uint64_t offset, uint64_t size, const char *name)
{
    struct dump *dump = self;
    if (!dump->parts.write_error) { /* After that, they would all stay in memory. */
        outline_write(&dump->parts, offset, size, name);
    }
}

static void deliver(void *self, struct record *record, size_t target)
{
    (void)target;
    struct dump *dump = self;
    if (dump->parts.write_error) {
        complain("cannot write a temporary file: %s", strerror(dump->parts.write_error));
        return;
    }
    int error = outline_print(&dump->parts, record, &dump->view);
    if (error) {
        complain("cannot read a temporary file: %s", strerror(error));
        return;
    }
    if (holding_size(&dump->parts) == 0 && !dump->view.as_json) {
        complain("no parts to show: this file's format has none, or they could not be read");
    }
    dump->result = status_is_problem(record->status) ? EXIT_FOUND : EXIT_CLEAN;
}

static int run(const struct options *options)
{
    struct dump dump = {
        .view = {stdout, format_is(options, "json"), (uint64_t)options->depth, options->name},
        .result = EXIT_FATAL,
    };
    holding_init(&dump.parts);
    struct messages messages = terminal_messages();
    struct supervisor supervisor = {
        .options = options->engine,
        .client = {.self = &dump, .deliver = deliver, .outline = take_part},
        .messages = &messages,
        .timeout = options->timeout,
    };
    supervisor.options.digests = 0;
    if (!one_file_run(&supervisor, options->operands.items[0])) {
        dump.result = complain_of(&messages);
    }
    holding_free(&dump.parts);
    return dump.result;
}

const struct command dump_command = {
    .name = "dump",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Show a file's elements, boxes, chunks or segments, with their findings.",
    .description = "Exits as 'assay check' does.\n\n"
                   "Examples:\n"
                   "  assay dump photo.jpg\n"
                   "  assay dump tape.mkv --depth 2\n"
                   "  assay dump tape.mkv --name Tracks --format json\n",
    .options = "format depth name deep as module timeout",
    .formats = "text json",
    .run = run,
};
