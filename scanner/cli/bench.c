/* assay bench */
#include "io/base/numbers.h"
#include "scanner/cli/command.h"
#include "scanner/jobs/bench/print.h"

#include <errno.h>
#include <unistd.h>

#define DEFAULT_SECONDS 30

static bool has_result(const struct benchmark *benchmark)
{
    for (size_t index = 0; index < benchmark->trial_count; index++) {
        if (benchmark->trials[index].result.is_sound) {
            return true;
        }
    }
    return false;
}

static int run(const struct options *options)
{
    const char *path = options->operands.items[0];
    if (access(path, R_OK) != 0) {
        return complain("cannot read %s: %s", path, strerror(errno));
    }
    struct engine_options asked = options->engine;
    prepare_for_engine(&asked);
    asked.backend = options->engine.backend == BACKEND_AUTO ? BACKEND_AUTO : asked.backend;
    uint64_t seconds = options->seconds ? (uint64_t)options->seconds : DEFAULT_SECONDS;
    if (isatty(STDERR_FILENO)) {
        complain("measuring for up to %s", DURATION((double)seconds));
    }
    struct benchmark benchmark;
    benchmark_run(&benchmark, path, &asked, (double)seconds);
    int result = EXIT_CLEAN;
    if (has_result(&benchmark)) {
        (format_is(options, "json") ? benchmark_print_json : benchmark_print_text)(&benchmark, stdout);
    } else {
        result = complain("found no regular file in %s that could be read%s", path,
                          benchmark.tree.walk.is_whole ? "" : " in time");
    }
    tree_sample_free(&benchmark.tree);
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
