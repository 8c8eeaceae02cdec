#include "report/write/style.h"

#include "io/base/escape.h"
#include "io/os/stdio_file.h"

#include <stdlib.h>

bool style_wants_colour(FILE *stream)
{
    const char *forbidden = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return stdio_is_terminal(stream) && !(forbidden && forbidden[0]) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

enum tone status_tone(enum status status)
{
    if (status_is_problem(status)) {
        return TONE_BAD;
    }
    return status == STATUS_VALID ? TONE_GOOD : TONE_PLAIN;
}

enum tone effect_tone(enum effect effect)
{
    if (status_is_problem(effect_status(effect))) {
        return TONE_BAD;
    }
    return effect == EFFECT_WARNING ? TONE_DOUBTFUL : TONE_FAINT;
}

void style_add(struct buffer *output, bool colour, enum tone tone, struct span text)
{
    static const char *const codes[] = {
        [TONE_HEADING] = "\033[1m",   [TONE_FAINT] = "\033[2m",  [TONE_GOOD] = "\033[32m",
        [TONE_DOUBTFUL] = "\033[33m", [TONE_BAD] = "\033[1;31m",
    };
    bool is_coloured = colour && tone != TONE_PLAIN;
    buffer_add_string(output, is_coloured ? codes[tone] : "");
    escape_for_display(output, text);
    buffer_add_string(output, is_coloured ? "\033[0m" : "");
}

void buffer_flush(struct buffer *buffer, FILE *stream)
{
    fwrite(buffer_span(buffer).data, 1, buffer->size, stream);
    buffer->size = 0;
}
