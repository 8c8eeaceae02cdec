/* Chooses the command, and makes sure that its results were written. */
#include "io/os/signals.h"
#include "parsers/identify/registry.h"
#include "report/compare/manifest/paths.h"
#include "scanner/cli/command.h"

#include <errno.h>
#include <stdio.h>

static void print_help(FILE *stream)
{
    fputs(
        "Usage: assay COMMAND [ARGUMENT...]\n\n"
        "Reads a collection once, and records what each file is, whether it is sound, and its checksums.\n\n"
        "Commands:\n",
        stream);
    for (const struct command *const *command = all_commands; *command; command++) {
        fprintf(stream, "  %-12s%s\n", (*command)->name, (*command)->summary);
    }
    fputs("\nExamples:\n"
          "  assay scan /archive --digest md5,sha256    scan a tree into assay.db\n"
          "  assay report problems                      list what is wrong, file by file\n"
          "  assay check --deep master.tif              look closely at one file\n"
          "  assay explain jpeg.missing-end-marker      learn what a finding means\n\n"
          "'assay COMMAND --help' tells more, and 'assay --version' gives the versions.\n"
          "Exit status: 0 all is well, 1 something was found, 2 a usage or fatal error.\n",
          stream);
}

static void print_version(void)
{
    printf("assay %s\ndatabase format %d\nmodules:", assay_version(), DATABASE_FORMAT);
    for (const struct module *const *module = registry_modules; *module; module++) {
        printf("%s %s %s", module == registry_modules ? "" : ",", (*module)->name, (*module)->version);
    }
    putchar('\n');
}

static const struct command *find_command(const char *name)
{
    struct buffer names = {0};
    const struct command *found = NULL;
    for (const struct command *const *command = all_commands; *command; command++) {
        found = strcmp((*command)->name, name) == 0 ? *command : found;
        buffer_printf(&names, "%s ", (*command)->name);
    }
    struct span meant = closest_word(buffer_string(&names), span_of_string(name));
    if (!found && meant.size) {
        complain("there is no command '%s'; did you mean %.*s?", name, (int)meant.size,
                 (const char *)meant.data);
    } else if (!found) {
        complain("there is no command '%s'; see 'assay --help'", name);
    }
    buffer_free(&names);
    return found;
}

static int run_command(const char *name, char **arguments, bool wants_help)
{
    const struct command *command = find_command(name);
    if (!command) {
        return EXIT_FATAL;
    }
    if (command->run_unparsed && !wants_help) {
        return command->run_unparsed(arguments);
    }
    if (list_has_word(command->options, SPAN("db"))) { /* Others need not load SQLite at all. */
        database_tune_process();
    }
    struct options options = {0};
    int result = wants_help || options_parse(&options, command, arguments) ? EXIT_CLEAN : EXIT_FATAL;
    if (result == EXIT_CLEAN && (wants_help || options.help)) {
        options_print_help(command);
    } else if (result == EXIT_CLEAN) {
        result = command->run(&options);
    }
    options_free(&options);
    return result;
}

static int run(char **arguments)
{
    if (!arguments[0]) {
        print_help(stderr);
        return EXIT_FATAL;
    }
    if (list_has_word("--version -V version", span_of_string(arguments[0]))) {
        print_version();
        return EXIT_CLEAN;
    }
    if (!list_has_word("--help -h help", span_of_string(arguments[0]))) {
        return run_command(arguments[0], arguments + 1, false);
    }
    if (arguments[1]) {
        return run_command(arguments[1], NULL, true);
    }
    print_help(stdout);
    return EXIT_CLEAN;
}

/* A command that takes another program's command line also runs under a link of that program's name. */
static const struct command *stand_in_named(const char *program)
{
    struct span name = path_name(span_of_string(program));
    for (const struct command *const *command = all_commands; *command; command++) {
        if ((*command)->run_unparsed && span_equals(name, span_of_string((*command)->name))) {
            return *command;
        }
    }
    return NULL;
}

int main(int count, char **arguments)
{
    signals_ignore_file_size_limit();
    const struct command *stand_in = count > 0 ? stand_in_named(arguments[0]) : NULL;
    int result = stand_in ? stand_in->run_unparsed(arguments + 1) : run(arguments + (count > 0));
    if (fflush(stdout) != 0 || ferror(stdout)) {
        result = complain("cannot write the results: %s", strerror(errno));
    }
    return result;
}
