#include "scanner/cli/progress_line.h"

#include "io/base/buffer.h"
#include "io/base/numbers.h"
#include "io/os/stdio_file.h"

#include <stdio.h>

static void show(void *self, const struct progress *progress)
{
    struct progress_line *line = self;
    struct buffer text = {0};
    buffer_printf(&text, "%s files, %s, %s/s, %s problem%s", GROUPED(progress->files), BYTES(progress->bytes),
                  BYTES(progress->bytes_per_second), GROUPED(progress->problems),
                  progress->problems == 1 ? "" : "s");
    if (progress->has_estimate) {
        buffer_printf(&text, ", %u%%, %s left", progress->percent, DURATION(progress->seconds_left));
    }
    unsigned width = stdio_terminal_width(stderr);
    if (width) {
        text.size = min_u64(text.size, width - 1);
    }
    fprintf(stderr, "\r%s\033[K", buffer_string(&text));
    line->is_shown = true;
    buffer_free(&text);
}

struct progress_listener progress_line_listener(struct progress_line *line)
{
    return (struct progress_listener){.self = line, .show = stdio_is_terminal(stderr) ? show : NULL};
}

void progress_line_erase(struct progress_line *line)
{
    if (line->is_shown) {
        fputs("\r\033[K", stderr);
        line->is_shown = false;
    }
}
