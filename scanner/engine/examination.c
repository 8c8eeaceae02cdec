#include "scanner/engine/examination.h"

#include "parsers/identify/examine.h"
#include "scanner/engine/members/unpacker.h"
#include "scanner/engine/tools.h"

static void publish(const struct examination *examination, enum watch_phase phase)
{
    if (examination->watch) {
        watch_enter(examination->watch, examination->slot, phase);
    }
}

void examine_bytes(const struct examination *examination, struct source *source, const struct record *record)
{
    const struct engine_options *options = examination->options;
    struct context *context = examination->context;
    if ((options->skip_examining && !examination->unpacker) || source->error) {
        context_reset(context);
        return;
    }
    publish(examination, WATCH_EXAMINING);
    if (examination->unpacker) {
        unpacker_examine(examination->unpacker, context, source, record);
    } else {
        examine(context, source, record->name);
    }
    if (options->tools) {
        options->tools->apply(
            options->tools, context,
            (struct tool_subject){examination->directory, record->name, source, examination->steps});
    }
    publish(examination, WATCH_READING);
}
