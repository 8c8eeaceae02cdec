#include "scanner/cli/config.h"

#include "io/base/unicode.h"
#include "io/os/file.h"
#include "io/os/path.h"
#include "report/compare/manifest/fields.h"

#include <errno.h>
#include <stdlib.h>

#define SYSTEM_CONFIG "/etc/assay.conf"
#define CONFIG_SIZE_LIMIT MIB

struct config {
    struct options *options;
    const struct command *command;
    bool *is_given;
    const char *path;
    struct buffer folder; /* absolute, with a final slash */
    struct buffer text;
};

/* One reading of a file. The command's own section is read first, and what it sets counts as given. */
struct config_pass {
    bool takes_section;
    const struct command *section; /* NULL above the first heading */
    bool is_set[OPTION_LIMIT];
};

/* A comment starts at a # that follows a blank, outside quotes. */
static struct span without_comment(struct span line)
{
    for (size_t index = 1; index < line.size; index++) {
        struct span rest = span_from(line, index + 1);
        size_t closing = span_find(rest, span_of(&line.data[index], 1));
        if (line.data[index] == '#' && line.data[index - 1] <= ' ') {
            return span_first(line, index);
        }
        if ((line.data[index] == '"' || line.data[index] == '\'') && closing < rest.size) {
            index += closing + 1;
        }
    }
    return line;
}

/* Quotes are not needed, but people write them. */
static struct span unquote(struct span text)
{
    bool is_quoted = text.size >= 2 && (text.data[0] == '"' || text.data[0] == '\'') &&
                     span_find(span_from(text, 1), span_first(text, 1)) == text.size - 2;
    return is_quoted ? span_of(text.data + 1, text.size - 2) : text;
}

static bool take_heading(struct config_pass *pass, struct span line)
{
    struct span name = line.size > 1 && line.data[line.size - 1] == ']'
                           ? field_trim(span_of(line.data + 1, line.size - 2))
                           : line;
    for (const struct command *const *command = all_commands; *command; command++) {
        if (span_equals_any_case(name, span_of_string((*command)->name)) && (*command)->run) {
            pass->section = *command;
            return true;
        }
    }
    complain("%.*s names no command that takes these options", (int)line.size, (const char *)line.data);
    return false;
}

static bool is_any_of(const char *words, struct span value)
{
    for (struct span word; (word = next_word(&words)).size;) {
        if (span_equals_any_case(word, value)) {
            return true;
        }
    }
    return false;
}

static bool take_value(const struct config *config, const struct option *option, struct span value)
{
    struct options *options = config->options;
    if (!option->value) {
        bool is_on = is_any_of("yes true on 1", value);
        if (!is_on && !is_any_of("no false off 0", value)) {
            complain("%s takes yes or no, not '%.*s'", option->name, (int)value.size,
                     (const char *)value.data);
            return false;
        }
        return !is_on || option_store(options, option, "");
    }
    if (value.size == 0) {
        return true; /* It only undoes a wider default. */
    }
    struct buffer text = {0};
    const char *home = getenv("HOME");
    if (option->is_path && span_starts_with(value, SPAN("~/")) && home && home[0] == '/') {
        buffer_add_string(&text, home);
        value = span_from(value, 1);
    } else if (option->is_path && value.data[0] != '/' && !span_equals(value, SPAN("-")) &&
               !span_equals(value, SPAN("none"))) {
        buffer_append(&text, buffer_span(&config->folder));
    }
    buffer_append(&text, value);
    string_list_add(&options->config_values, buffer_span(&text));
    buffer_free(&text);
    return option_store(options, option, options->config_values.items[options->config_values.count - 1]);
}

static bool take_setting(const struct config *config, struct config_pass *pass, struct span line)
{
    size_t equals = span_find(line, SPAN("="));
    struct span name = field_trim(span_first(line, equals));
    const struct option *option = option_find(name, false);
    if (equals == line.size) {
        complain("expected NAME = VALUE, not '%.*s'", (int)line.size, (const char *)line.data);
        return false;
    }
    if (!option || option->is_for_all || (pass->section && !option_is_for(option, pass->section))) {
        complain("%s has no setting '%.*s'", pass->section ? pass->section->name : "assay", (int)name.size,
                 (const char *)name.data);
        return false;
    }
    if (option->needs_section && !pass->section) {
        complain("%s must stand under the heading of one command, such as [export]", option->name);
        return false;
    }
    bool is_in_place =
        pass->section ? pass->takes_section && pass->section == config->command : !pass->takes_section;
    if (!is_in_place || !option_is_for(option, config->command) || config->is_given[option - all_options]) {
        return true;
    }
    pass->is_set[option - all_options] = true;
    return take_value(config, option, unquote(field_trim(span_from(line, equals + 1))));
}

static bool run_pass(const struct config *config, bool takes_section)
{
    struct config_pass pass = {.takes_section = takes_section};
    struct buffer place = {0};
    struct span rest = buffer_span(&config->text);
    rest = span_from(rest, span_starts_with(rest, SPAN("\xEF\xBB\xBF")) ? 3 : 0);
    bool is_sound = true;
    for (size_t number = 1; rest.size && is_sound; number++) {
        size_t length = min_u64(span_find(rest, SPAN("\n")), span_find(rest, SPAN("\r")));
        struct span line = field_trim(without_comment(field_trim(span_first(rest, length))));
        rest = span_from(rest, length + 1 + span_starts_with(span_from(rest, length), SPAN("\r\n")));
        place.size = 0;
        buffer_printf(&place, "%s:%zu: ", config->path, number);
        complain_at(buffer_string(&place));
        if (line.size && line.data[0] != '#' && line.data[0] != ';') {
            is_sound = line.data[0] == '[' ? take_heading(&pass, line) : take_setting(config, &pass, line);
        }
    }
    complain_at(NULL);
    buffer_free(&place);
    for (size_t index = 0; index < OPTION_LIMIT; index++) {
        config->is_given[index] |= pass.is_set[index];
    }
    return is_sound;
}

/* Whether the directory `tree` holds the absolute `path`, at any depth. */
static bool holds(const char *tree, const char *path)
{
    char *real = tree ? path_real(tree) : NULL;
    size_t length = real && real[1] ? strlen(real) : 0;
    bool is_inside = real && strncmp(real, path, length) == 0 && path[length] == '/';
    free(real);
    return is_inside;
}

static bool is_in_tree(const struct options *options, const char *path)
{
    const struct string_list *operands = &options->operands;
    bool is_inside =
        holds(options->root, path) || (options->files_from && !operands->count && holds(".", path));
    for (size_t index = 0; index < operands->count && !is_inside; index++) {
        is_inside = holds(operands->items[index], path);
    }
    return is_inside;
}

/* Sets the folder. The file counts as scanned if it is, or if the link that names it is. */
static bool is_scanned(struct config *config)
{
    struct buffer *folder = &config->folder;
    buffer_append(folder, path_directory(span_of_string(config->path)));
    char *real_folder = path_real(folder->size ? buffer_string(folder) : ".");
    char *real = path_real(config->path);
    folder->size = 0;
    buffer_printf(folder, "%s/", real_folder && real_folder[1] ? real_folder : "");
    bool is_inside =
        is_in_tree(config->options, buffer_string(folder)) || (real && is_in_tree(config->options, real));
    free(real_folder);
    free(real);
    return is_inside;
}

static bool read_text(struct config *config)
{
    int descriptor = file_open_input(WORKING_DIRECTORY, config->path, INPUT_NAMED);
    int error = descriptor < 0 ? errno
                               : read_fully(descriptor, buffer_extend(&config->text, CONFIG_SIZE_LIMIT + 1),
                                            CONFIG_SIZE_LIMIT + 1, 0, &config->text.size);
    file_close(descriptor);
    if (error) {
        complain("cannot read the configuration %s: %s", config->path, strerror(error));
        return false;
    }
    struct span text = buffer_span(&config->text);
    if (text.size > CONFIG_SIZE_LIMIT || span_find(text, SPAN("\0")) < text.size) {
        complain("the configuration %s must be UTF-8 text of at most 1 MiB", config->path);
        return false;
    }
    return true;
}

static bool apply_file(struct config config, const char *path, bool is_named)
{
    if (!is_named && !path_exists(path)) {
        return true;
    }
    config.path = path;
    bool is_sound = !is_named;
    if (is_scanned(&config)) {
        complain("the configuration %s lies in the tree that is to be read, so it is not used%s", path,
                 is_named ? "; keep it elsewhere" : "");
    } else {
        config.options->is_reading_config = true;
        is_sound = read_text(&config) && run_pass(&config, true) && run_pass(&config, false);
        config.options->is_reading_config = false;
    }
    buffer_free(&config.folder);
    buffer_free(&config.text);
    return is_sound;
}

bool config_apply(struct options *options, const struct command *command, bool *is_given)
{
    struct config config = {.options = options, .command = command, .is_given = is_given};
    if (is_given[option_find(SPAN("config"), false) - all_options]) {
        return !options->config || apply_file(config, options->config, true);
    }
    const char *named = getenv("ASSAY_CONFIG");
    if (named) {
        return !named[0] || apply_file(config, named, true);
    }
    struct buffer own = {0};
    if (path_add_user_folder(&own, "XDG_CONFIG_HOME", ".config")) {
        buffer_add_string(&own, "/assay.conf");
    }
    bool is_sound =
        apply_file(config, buffer_string(&own), false) && apply_file(config, SYSTEM_CONFIG, false);
    buffer_free(&own);
    return is_sound;
}
