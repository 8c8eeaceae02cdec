/* assay jhove */
#include "io/os/path.h"
#include "io/os/stdio_file.h"
#include "report/export/jhove/about.h"
#include "report/export/jhove/encoding.h"
#include "scanner/cli/command.h"
#include "scanner/cli/output.h"
#include "scanner/jobs/jhove/jhove_files.h"

/* These set up Java or JHOVE itself. Each takes a value. */
#define IGNORED_OPTIONS "cptblxP"

struct jhove_arguments {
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
struct jhove_choices {
    struct jhove_module module;
    const struct handler *handler;
    const struct handler *described_handler;
    struct output_encoding encoding;
};

/* NULL for an option that takes no value. */
static const char **value_of(struct jhove_arguments *line, const char *option)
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

static void take_flag(struct jhove_arguments *line, const char *option)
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
static void parse(struct jhove_arguments *line, char **arguments)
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

static bool choose(struct jhove_choices *choices, const struct jhove_arguments *line)
{
    if (line->module && !jhove_module_named(line->module, &choices->module)) {
        complain("there is no module '%s'; 'assay jhove' alone lists them", line->module);
        return false;
    }
    choices->handler = handler_named(line->handler);
    choices->described_handler = line->described_handler ? handler_named(line->described_handler) : NULL;
    if (!choices->handler || (line->described_handler && !choices->described_handler)) {
        complain("there is no handler '%s'; there are Text, XML, JSON and Audit",
                 choices->handler ? line->described_handler : line->handler);
        return false;
    }
    if (!encoding_named(line->encoding, &choices->encoding)) {
        complain("there is no encoding '%s'; 'iconv -l' lists them", line->encoding);
        return false;
    }
    for (size_t index = 0; line->output && index < line->paths.count; index++) {
        if (paths_are_same_file(line->output, line->paths.items[index])) {
            complain("%s is to be checked; name another file with -o", line->output);
            return false;
        }
    }
    return true;
}

static void describe(struct jhove_document *document, const struct jhove_arguments *line,
                     const struct jhove_choices *choices)
{
    struct jhove_tree description = {0};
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

struct jhove_printer {
    const struct handler *handler;
    struct jhove_document *document;
};

static void print_directory(void *self, struct span path)
{
    const struct jhove_printer *printer = self;
    if (printer->handler->directory) {
        printer->handler->directory(printer->document, path);
    }
}

static void print_file(void *self, const struct rep_info *info)
{
    const struct jhove_printer *printer = self;
    printer->handler->file(printer->document, info);
}

static bool flush(void *self)
{
    FILE *stream = ((const struct jhove_printer *)self)->document->stream;
    return fflush(stream) == 0 && !ferror(stream);
}

/* Returns false, after a complaint or with an error in the stream, if not all were reported. */
static bool report_files(struct jhove_document *document, FILE *output, const struct jhove_arguments *line,
                         const struct jhove_choices *choices)
{
    struct jhove_request request = {
        .paths = &line->paths,
        .representation = {line->module ? &choices->module : NULL, line->is_raw, line->is_signature_only},
        .wants_checksums = line->wants_checksums,
        .wants_details = !choices->handler->is_summary || line->is_signature_only,
    };
    file_status_of(stdio_descriptor(output), &request.output);
    struct jhove_printer printer = {choices->handler, document};
    struct jhove_listener listener = {
        .self = &printer, .directory = print_directory, .file = print_file, .tick = flush};
    struct messages messages = terminal_messages();
    if (!jhove_files_run(&request, listener, &messages)) {
        complain_of(&messages);
        return false;
    }
    return true;
}

static int write_document(FILE *output, const struct jhove_arguments *line,
                          const struct jhove_choices *choices)
{
    bool is_utf8 = strcmp(choices->encoding.name, "UTF-8") == 0;
    struct jhove_document document = {
        .stream =
            is_utf8 ? output : must_have(encoding_open(&choices->encoding, output, choices->handler->naming)),
        .encoding = choices->encoding.name,
        .has_old_namespace = line->has_old_namespace,
    };
    bool is_whole = true;
    choices->handler->begin(&document);
    if (line->paths.count) {
        is_whole = report_files(&document, output, line, choices);
    } else {
        describe(&document, line, choices);
    }
    choices->handler->end(&document);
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
    struct jhove_arguments line = {.handler = "Text", .encoding = "UTF-8"};
    parse(&line, arguments);
    struct jhove_choices choices;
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
