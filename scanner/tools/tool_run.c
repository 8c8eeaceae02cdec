/* Runs the outside checkers on a file, and turns their outcomes into findings. */
#include "io/os/file.h"
#include "io/os/locale.h"
#include "io/os/path.h"
#include "io/os/temporary.h"
#include "parsers/core/tool/rules.h"
#include "parsers/identify/extension.h"
#include "scanner/tools/subprocess.h"
#include "scanner/tools/tool_set.h"

#include <errno.h>

#define EXIT_REJECTED 1
#define QUOTED_SIZE 240
#define OPENING_SIZE (PATH_LIMIT + QUOTED_SIZE)
#define LONGEST_MARK 64
#define PLACEHOLDER SPAN("{}")

/* Some checkers exit 0 whatever they find, and give the verdict in their XML: jpylyzer, JHOVE, older veraPDF.
 */
static const struct {
    const char *mark;
    const char *meaning;
} rejections[] = {
    {">False</isValid", "isValid is False"},
    {"<status>Not well-formed<", "the status is Not well-formed"},
    {"<status>Well-Formed, but not valid<", "the status is Well-Formed, but not valid"},
    {" isCompliant=\"false\"", "isCompliant is false"},
};

struct tool_output {
    struct buffer opening;
    struct buffer window; /* the latest piece, after enough of the last to find a mark that spans both */
    const char *rejection;
};

/* The path by which a tool finds the file. It is absolute, so it cannot be taken for an option. */
struct tool_path {
    struct buffer path;
    size_t folder_size; /* of a temporary copy; else 0 */
    int error;
};

static int copy_source(struct source *source, int descriptor)
{
    int error = 0;
    for (uint64_t offset = 0; offset < source->size && !error;) {
        struct span piece = span_first(source_fetch(source, offset, 1), source->size - offset);
        error = piece.size ? write_fully(descriptor, piece) : EIO;
        offset += piece.size;
    }
    return error;
}

/* Of the name, the copy keeps a plain extension alone, which some checkers insist on. */
static int make_copy(struct tool_path *place, struct tool_subject subject)
{
    int error = temporary_directory(&place->path);
    if (error) {
        return error;
    }
    place->folder_size = place->path.size;
    char extension[EXTENSION_SIZE];
    extension_of(subject.name, extension);
    bool is_plain = extension[0] && !extension[strspn(extension, "abcdefghijklmnopqrstuvwxyz0123456789")];
    buffer_printf(&place->path, "/file%s%s", is_plain ? "." : "", is_plain ? extension : "");
    int descriptor = file_create_private(buffer_string(&place->path));
    if (descriptor < 0) {
        return errno;
    }
    error = copy_source(subject.source, descriptor);
    int closing_error = file_close(descriptor);
    return error ? error : closing_error;
}

static void find_place(struct tool_path *place, struct tool_subject subject)
{
    if (subject.directory >= 0 && path_of_descriptor(subject.directory, &place->path) &&
        place->path.size + 1 + subject.name.size < PATH_LIMIT) {
        buffer_add_string(&place->path, place->path.size > 1 ? "/" : "");
        buffer_append(&place->path, subject.name);
    } else {
        place->path.size = 0;
        place->error = make_copy(place, subject);
    }
}

static void leave_place(struct tool_path *place)
{
    if (place->folder_size) {
        path_remove(buffer_string(&place->path));
        place->path.size = place->folder_size;
        path_remove(buffer_string(&place->path));
    }
    buffer_free(&place->path);
}

/* Returns whether `text` held `old`. */
static bool add_replacing(struct buffer *result, struct span text, struct span old, struct span new)
{
    bool is_found = false;
    for (size_t index; (index = span_find(text, old)) < text.size; is_found = true) {
        buffer_append(result, span_first(text, index));
        buffer_append(result, new);
        text = span_from(text, index + old.size);
    }
    buffer_append(result, text);
    return is_found;
}

static void take_output(void *self, struct span piece)
{
    struct tool_output *output = self;
    buffer_append(&output->opening, span_first(piece, OPENING_SIZE - output->opening.size));
    buffer_append(&output->window, piece);
    struct span window = buffer_span(&output->window);
    for (size_t index = 0; index < COUNT_OF(rejections); index++) {
        if (span_find(window, span_of_string(rejections[index].mark)) < window.size) {
            output->rejection = rejections[index].meaning;
        }
    }
    output->window.size = min_u64(window.size, LONGEST_MARK);
    memmove(output->window.data, window.data + window.size - output->window.size, output->window.size);
}

/* The start of the output on one line, with the file's name for its path, so that it is the same wherever the
 * tree is mounted. */
static void add_quote(struct buffer *message, const struct tool_output *output, struct span path,
                      struct span name)
{
    struct buffer text = {0};
    add_replacing(&text, buffer_span(&output->opening), path, name);
    const char *gap = ": ";
    size_t limit = message->size + QUOTED_SIZE;
    for (size_t index = 0; index < text.size && message->size < limit; index++) {
        if (text.data[index] > ' ') {
            buffer_add_string(message, gap);
            buffer_add_byte(message, text.data[index]);
            gap = "";
        } else if (!gap[0]) {
            gap = " ";
        }
    }
    buffer_free(&text);
}

static enum tool_rule judge(const struct subprocess *run, const struct tool_output *output,
                            struct buffer *message)
{
    if (run->has_timed_out) {
        buffer_printf(message, "was stopped after %s s", GROUPED((uint64_t)run->timeout));
        return TOOL_FAILED;
    }
    if (run->ending.signal) {
        buffer_add_string(message, "ended with ");
        process_ending_describe(message, run->ending);
        return TOOL_FAILED;
    }
    int code = run->ending.status;
    if (output->rejection) {
        buffer_printf(message, "reports that %s", output->rejection);
    } else {
        buffer_printf(message, "exited with status %d", code);
    }
    if (output->rejection || code == EXIT_REJECTED) {
        return TOOL_REJECTED;
    }
    return code ? TOOL_FAILED : TOOL_ACCEPTED;
}

/* The path stands for each {}, or else comes last. */
static void list_arguments(struct string_list *arguments, const struct tool *tool, struct span path)
{
    struct buffer word = {0};
    bool is_placed = false;
    for (size_t index = 0; index < tool->words.count; index++) {
        word.size = 0;
        is_placed |= add_replacing(&word, span_of_string(tool->words.items[index]), PLACEHOLDER, path);
        string_list_add(arguments, buffer_span(&word));
    }
    if (!is_placed) {
        string_list_add(arguments, path);
    }
    buffer_free(&word);
}

static enum tool_rule run_tool(const struct tool *tool, int64_t timeout, const struct tool_path *place,
                               struct tool_subject subject, struct buffer *message)
{
    struct string_list arguments = {0};
    struct tool_output output = {0};
    struct span path = buffer_span(&place->path);
    list_arguments(&arguments, tool, path);
    struct subprocess run = {.program = (const char *)tool->program.data,
                             .arguments = arguments.items,
                             .timeout = timeout,
                             .steps = subject.steps,
                             .take_output = take_output,
                             .self = &output};
    int error = place->error ? place->error : subprocess_run(&run);
    enum tool_rule outcome = TOOL_FAILED;
    const char *program = tool->words.items[0];
    buffer_printf(message, "%s ", program + path_directory(span_of_string(program)).size);
    if (error) {
        buffer_printf(message, "could not be %s: %s", place->error ? "given a temporary copy" : "started",
                      error_text(error));
    } else {
        outcome = judge(&run, &output, message);
        if (outcome != TOOL_ACCEPTED && !output.rejection) {
            add_quote(message, &output, path, subject.name);
        }
    }
    string_list_free(&arguments);
    buffer_free(&output.opening);
    buffer_free(&output.window);
    return outcome;
}

static bool matches(const struct tool *tool, const char *mime)
{
    for (size_t index = 0; index < tool->types.count; index++) {
        if (pattern_matches_any_case(tool->types.items[index], mime)) {
            return true;
        }
    }
    return false;
}

void tool_set_apply(const struct tools *tools, struct context *context, struct tool_subject subject)
{
    const struct tool_set *set = (const struct tool_set *)tools;
    struct tool_path place = {0};
    struct buffer message = {0};
    struct buffer failures = {0}; /* reported last, as nothing counts after a failure */
    for (const struct tool *tool = set->first; tool && context->status != STATUS_ERROR; tool = tool->next) {
        if (!matches(tool, context->identity.mime)) {
            continue;
        }
        if (!place.path.size && !place.error) {
            find_place(&place, subject);
        }
        message.size = 0;
        enum tool_rule outcome = run_tool(tool, set->timeout, &place, subject, &message);
        if (outcome == TOOL_FAILED) {
            buffer_printf(&failures, "%s%s", failures.size ? "; " : "", buffer_string(&message));
        } else {
            finding(context, &tool_rules[outcome], NO_OFFSET, "%s", buffer_string(&message));
        }
    }
    if (failures.size) {
        finding(context, &tool_rules[TOOL_FAILED], NO_OFFSET, "%s", buffer_string(&failures));
    }
    leave_place(&place);
    buffer_free(&message);
    buffer_free(&failures);
}
