#include "scanner/tools.h"

void tools_apply(const struct tools *tools, struct context *context, struct tool_subject subject)
{
    (void)tools;
    (void)context;
    (void)subject;
}
