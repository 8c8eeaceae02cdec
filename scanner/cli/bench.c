/* assay bench */
#include "io/base/numbers.h"
#include "io/os/stdio_file.h"
#include "scanner/cli/bench_print.h"
#include "scanner/cli/command.h"

#define DEFAULT_SECONDS 30

static void announce(void *self)
{
    const struct bench_request *request = self;
    complain("measuring for up to %s", DURATION(request->seconds));
}

static int run(const struct options *options)
{
    struct bench_request request = {
        .path = options->operands.items[0],
        .engine = options->engine,
        .seconds = options->seconds ? (double)options->seconds : DEFAULT_SECONDS,
        .begin = stdio_is_terminal(stderr) ? announce : NULL,
        .self = &request,
    };
    struct benchmark benchmark;
    struct messages messages = terminal_messages();
    int result = EXIT_CLEAN;
    if (!benchmark_run(&request, &benchmark, &messages)) {
        result = complain_of(&messages);
    } else if (format_is(options, "json")) {
        benchmark_print_json(&benchmark, stdout);
    } else {
        benchmark_print_text(&benchmark, stdout);
    }
    benchmark_free(&benchmark);
    return result;
}

const struct command bench_command = {
    .name = "bench",
    .operands = "PATH",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Measure what the storage under PATH can do, and what would hold a scan back.",
    .description =
        "Takes up to 30 seconds by default, and writes nothing. Give it the --digest and --deep of "
        "the scan to come.\n"
        "Back ends, queue depths, jobs and --direct are varied, but for those that are given.\n\n"
        "Examples:\n"
        "  assay bench /archive --digest md5,sha256\n"
        "  assay bench /mnt/share --seconds 300 --io pread --format json\n",
    .options = "format seconds digest deep schemas jobs io queue-depth direct",
    .formats = "text json",
    .run = run,
};
