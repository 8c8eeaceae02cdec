/* assay jhove */
#include "report/export/jhove/about.h"
#include "report/export/jhove/encoding.h"
#include "scanner/cli/command.h"
#include "scanner/cli/jhove_files.h"
#include "scanner/cli/output.h"

/* These set up Java or JHOVE itself. Each takes a value. */
#define IGNORED_OPTIONS "cptblxP"

struct command_line {
    const char *module;
    const char *handler;
    const char *described_handler;
    const char *encoding;
    const char *output;
    const char *ignored;
    bool wants_checksums;
    bool is_raw;
    bool is_signature_only;
    bool has_old_namespace;
    bool wants_help;
    struct string_list paths;
};

/* What the command line names. */
struct choices {
    struct jhove_module module;
    const struct handler *handler;
    const struct handler *described_handler;
    struct encoding encoding;
};

/* NULL for an option that takes no value. */
static const char **value_of(struct command_line *line, const char *option)
{
    switch (option[2] ? '\0' : option[1]) {
    case '\0':
        return NULL;
    case 'm':
        return &line->module;
    case 'h':
        return &line->handler;
    case 'H':
        return &line->described_handler;
    case 'e':
        return &line->encoding;
    case 'o':
        return &line->output;
    default:
        return strchr(IGNORED_OPTIONS, option[1]) ? &line->ignored : NULL;
    }
}

static void take_flag(struct command_line *line, const char *option)
{
    if (strcmp(option, "--old-namespace") == 0) {
        line->has_old_namespace = true;
    } else if (strcmp(option, "--help") == 0) {
        line->wants_help = true;
    } else if (strspn(option + 1, "krs") == strlen(option + 1)) {
        line->wants_checksums |= strchr(option, 'k') != NULL;
        line->is_raw |= strchr(option, 'r') != NULL;
        line->is_signature_only |= strchr(option, 's') != NULL;
    } else {
        complain("the option %s is unknown, and ignored", option);
    }
}

/* As in JHOVE, options may stand anywhere, and one whose value is missing is dropped. */
static void parse(struct command_line *line, char **arguments)
{
    for (bool takes_options = true; *arguments; arguments++) {
        const char *argument = *arguments;
        if (!takes_options || argument[0] != '-' || !argument[1]) {
            string_list_add(&line->paths, span_of_string(argument));
        } else if (strcmp(argument, "--") == 0) {
            takes_options = false;
        } else if (!value_of(line, argument)) {
            take_flag(line, argument);
        } else if (arguments[1]) {
            *value_of(line, argument) = *++arguments;
        }
    }
}

static bool choose(struct choices *choices, const struct command_line *line)
{
    if (line->module && !jhove_module_named(line->module, &choices->module)) {
        return !complain("there is no module '%s'; 'assay jhove' alone lists them", line->module);
    }
    choices->handler = handler_named(line->handler);
    choices->described_handler = line->described_handler ? handler_named(line->described_handler) : NULL;
    if (!choices->handler || (line->described_handler && !choices->described_handler)) {
        return !complain("there is no handler '%s'; there are Text, XML, JSON and Audit",
                         choices->handler ? line->described_handler : line->handler);
    }
    if (!encoding_named(line->encoding, &choices->encoding)) {
        return !complain("there is no encoding '%s'; 'iconv -l' lists them", line->encoding);
    }
    for (size_t index = 0; line->output && index < line->paths.count; index++) {
        if (is_same_file(line->output, line->paths.items[index])) {
            return !complain("%s is to be checked; name another file with -o", line->output);
        }
    }
    return true;
}

static void describe(struct jhove_document *document, const struct command_line *line,
                     const struct choices *choices)
{
    struct tree description = {0};
    enum naming naming = choices->handler->naming;
    if (line->module) {
        about_module(&description, naming, &choices->module);
    } else if (choices->described_handler) {
        about_handler(&description, naming, choices->described_handler);
    } else {
        about_program(&description, naming, document->encoding);
    }
    choices->handler->about(document, &description);
    tree_free(&description);
}

static int write_document(FILE *output, const struct command_line *line, const struct choices *choices)
{
    bool is_utf8 = strcmp(choices->encoding.name, "UTF-8") == 0;
    struct jhove_document document = {
        .stream =
            is_utf8 ? output : must_have(encoding_open(&choices->encoding, output, choices->handler->naming)),
        .encoding = choices->encoding.name,
        .has_old_namespace = line->has_old_namespace,
    };
    struct jhove_run run = {
        .handler = choices->handler,
        .document = &document,
        .request = {line->module ? &choices->module : NULL, line->is_raw, line->is_signature_only},
        .wants_checksums = line->wants_checksums,
    };
    fstat(fileno(output), &run.output);
    bool is_whole = true;
    run.handler->begin(&document);
    if (line->paths.count) {
        is_whole = jhove_report_files(&run, &line->paths);
    } else {
        describe(&document, line, choices);
    }
    run.handler->end(&document);
    if (!is_utf8) {
        fclose(document.stream);
    }
    if (document.failure) {
        return complain("%s", document.failure);
    }
    /* Whoever closes a stream that has failed says why. */
    return is_whole || ferror(output) ? EXIT_CLEAN : EXIT_FATAL;
}

static int run(char **arguments)
{
    struct command_line line = {.handler = "Text", .encoding = "UTF-8"};
    parse(&line, arguments);
    struct choices choices;
    struct command_output output;
    int result = EXIT_FATAL;
    if (line.wants_help) {
        options_print_help(&jhove_command);
        result = EXIT_CLEAN;
    } else if (choose(&choices, &line) && output_open(&output, line.output, NULL)) {
        result = output_close(&output, write_document(output.stream, &line, &choices));
    }
    string_list_free(&line.paths);
    return result;
}

const struct command jhove_command = {
    .name = "jhove",
    .operands = "[PATH...]",
    .summary = "Take JHOVE's command line, and give its outputs.",
    .description =
        "The program does the same under a link named jhove. It exits 0 whatever it finds in the files. With "
        "no\n"
        "path it describes the module of -m, the handler of -H, or itself.\n\n"
        "  -m MODULE        check every file as TIFF-hul, PDF-hul, ...; by default the content decides\n"
        "  -h HANDLER       write Text (the default), XML, JSON or Audit\n"
        "  -k               add CRC32, MD5, SHA-1 and SHA-256\n"
        "  -s               judge the signature alone\n"
        "  -r               give codes, not their meanings\n"
        "  -o FILE          write to the file, which is replaced only on success\n"
        "  -e ENCODING      write in this encoding, not UTF-8\n"
        "  --old-namespace  use http://hul.harvard.edu/ois/xml/ns/jhove in XML\n"
        "  -c -t -b -l -x   accepted with their values, and ignored\n\n"
        "Examples:\n"
        "  assay jhove -h xml -m TIFF-hul master.tif\n"
        "  assay jhove -h audit -k delivery/ -o audit.xml\n",
    .options = "",
    .run_unparsed = run,
};
