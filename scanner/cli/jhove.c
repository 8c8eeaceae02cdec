/* assay jhove */
#include "scanner/cli/command.h"

static int run(char **arguments)
{
    (void)arguments;
    return complain("this command is not built yet");
}

const struct command jhove_command = {
    .name = "jhove",
    .operands = "ARGUMENT...",
    .summary = "Take JHOVE's command line, and give its outputs.",
    .description = "Examples:\n"
                   "  assay jhove -h xml -m TIFF-hul master.tif\n",
    .options = "",
    .run_unparsed = run,
};
