/* Reads the values of --tool. */
#include "scanner/tools/tool_set.h"

#include "io/os/file.h"
#include "io/os/path.h"

#include <stdlib.h>

#define DEFAULT_SEARCH_PATH "/usr/local/bin:/usr/bin:/bin"

/* Splits at spaces, but for those in single or double quotes. Nothing else is special. Returns false if a
 * quote is left open. */
static bool split_words(struct string_list *words, const char *command)
{
    struct buffer word = {0};
    char quote = '\0';
    while (*(command += strspn(command, " \t"))) {
        for (word.size = 0; *command && (quote || !strchr(" \t", *command)); command++) {
            if (*command == quote) {
                quote = '\0';
            } else if (!quote && strchr("'\"", *command)) {
                quote = *command;
            } else {
                buffer_add_byte(&word, (uint8_t)*command);
            }
        }
        string_list_add(words, buffer_span(&word));
    }
    buffer_free(&word);
    return !quote;
}

static bool is_program(const char *path)
{
    struct file_status status;
    return file_status_at(WORKING_DIRECTORY, path, &status) == 0 && status.type == FILE_TYPE_REGULAR &&
           path_is_executable(path);
}

/* Relative folders of $PATH are passed over, as the working directory may be the tree that is scanned. */
static bool find_program(struct buffer *path, const char *name)
{
    if (strchr(name, '/')) {
        buffer_add_string(path, name);
        return is_program(buffer_string(path));
    }
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : DEFAULT_SEARCH_PATH; *(folders += strspn(folders, ":"));) {
        size_t length = strcspn(folders, ":");
        path->size = 0;
        buffer_printf(path, "%.*s/%s", (int)length, folders, name);
        if (folders[0] == '/' && is_program(buffer_string(path))) {
            return true;
        }
        folders += length;
    }
    return false;
}

/* Returns false unless each is a type or a pattern. */
static bool split_types(struct string_list *types, const char *text)
{
    for (;; text++) {
        text += strspn(text, " ");
        size_t length = strcspn(text, ", =");
        string_list_add(types, span_of(text, length));
        text += length + strspn(text + length, " ");
        if (!strpbrk(types->items[types->count - 1], "/*") || *text != ',') {
            return strpbrk(types->items[types->count - 1], "/*") && *text == '=';
        }
    }
}

bool tool_set_add(struct tool_set *set, const char *text, bool allows_relative_path,
                  struct messages *messages)
{
    struct tool **end = &set->first;
    while (*end) {
        end = &(*end)->next;
    }
    struct tool *tool = *end = must_allocate(sizeof *tool);
    set->tools.apply = tool_set_apply;
    if (!split_types(&tool->types, text) || !split_words(&tool->words, strchr(text, '=') + 1) ||
        tool->words.count == 0) {
        return messages_fail(
            messages,
            "--tool takes MIME=COMMAND, with its quotes in pairs, as in image/jp2=jpylyzer; not '%s'", text);
    }
    const char *name = tool->words.items[0];
    if (!allows_relative_path && name[0] != '/' && strchr(name, '/')) {
        return messages_fail(messages, "a tool needs an absolute path here, or a name in $PATH; not '%s'",
                             name);
    }
    if (!find_program(&tool->program, name)) {
        return messages_fail(messages, "--tool names %s, and no such program is found", name);
    }
    return true;
}

void tool_set_free(struct tool_set *set)
{
    for (struct tool *tool; (tool = set->first); free(tool)) {
        set->first = tool->next;
        string_list_free(&tool->types);
        string_list_free(&tool->words);
        buffer_free(&tool->program);
    }
}
