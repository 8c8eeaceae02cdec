/* assay verify */
#include "scanner/cli/command.h"

static int run(const struct options *options)
{
    return complain("cannot verify %s: no manifest format is known", options->operands.items[0]);
}

const struct command verify_command = {
    .name = "verify",
    .operands = "BAG|MANIFEST|VIDEO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Check files against a manifest, a bag, or a video's frame checksums.",
    .description = "",
    .options = "root format db scan column encoding exclude framemd5 jobs io verbose",
    .formats = "text jsonl csv",
    .run = run,
};
