/* assay mediaconch */
#include "io/os/file.h"
#include "io/os/path.h"
#include "report/export/mediaconch/document.h"
#include "scanner/cli/command.h"
#include "scanner/jobs/check/check.h"
#include "scanner/supervisor/supervisor.h"

#include <stdlib.h>

#define EXIT_MEDIACONCH_FAILED 1

struct conch_run {
    struct conch_document document;
    struct string_list policies;
    struct string_list named; /* the paths as they were given */
    struct string_list paths; /* the same, past a link to a file */
    size_t next_named;
    bool wants_help;
    bool wants_version;
    bool has_begun;
    bool has_unread;
};

static const char *const format_options[] = {[CONCH_SIMPLE] = "-fs --Format=simple",
                                             [CONCH_TEXT] = "-ft --Format=text",
                                             [CONCH_XML] = "-fx --Format=xml",
                                             [CONCH_HTML] = "-fh --Format=html"};

static bool take_flag(struct conch_run *run, struct span option)
{
    for (size_t format = 0; format < COUNT_OF(format_options); format++) {
        if (list_has_word(format_options[format], option)) {
            run->document.format = (enum conch_format)format;
            return true;
        }
    }
    run->wants_help |= list_has_word("-h --Help", option);
    run->wants_version |= list_has_word("-v --Version", option);
    /* The last three ask for what is always done: nothing is cached. */
    return list_has_word("-h --Help -v --Version -mc --Mediaconch --Force", option);
}

static bool take_verbosity(struct conch_run *run, const char *value)
{
    size_t digits = strspn(value, "0123456789");
    if (digits == 0 || digits > 4 || value[digits]) {
        complain("-iv takes a number, such as 4, and not '%s'", value);
        return false;
    }
    run->document.verbosity = (unsigned)strtoul(value, NULL, 10);
    return true;
}

/* Leaves `*cursor` at the last argument that it takes. */
static bool take_option(struct conch_run *run, char ***cursor)
{
    const char *option = **cursor;
    struct span name = span_of(option, strcspn(option, "="));
    bool is_policy = list_has_word("-p --Policy", name);
    if (!is_policy && !list_has_word("-iv --ImplementationVerbosity", name)) {
        if (take_flag(run, span_of_string(option))) {
            return true;
        }
        complain("MediaConch's option %s is not supported; see 'assay mediaconch --help'", option);
        return false;
    }
    if (!option[name.size] && !(*cursor)[1]) {
        complain("the option %s needs a value", option);
        return false;
    }
    const char *value = option[name.size] ? option + name.size + 1 : *++*cursor;
    if (!is_policy) {
        return take_verbosity(run, value);
    }
    string_list_add(&run->policies, span_of_string(value));
    return true;
}

static void add_path(struct conch_run *run, const char *path)
{
    struct file_status own;
    struct file_status target;
    bool is_link = file_link_status_at(WORKING_DIRECTORY, path, &own) == 0 && own.type == FILE_TYPE_LINK &&
                   file_status_at(WORKING_DIRECTORY, path, &target) == 0 && target.type == FILE_TYPE_REGULAR;
    char *real = is_link ? path_real(path) : NULL;
    string_list_add(&run->named, span_of_string(path));
    string_list_add(&run->paths, span_of_string(real ? real : path));
    free(real);
}

static bool parse(struct conch_run *run, char **arguments)
{
    for (; *arguments; arguments++) {
        if (**arguments != '-') {
            add_path(run, *arguments);
        } else if (!take_option(run, &arguments)) {
            return false;
        }
    }
    run->document.has_policies = run->policies.count > 0;
    return true;
}

static void begin(void *self, bool is_one_file)
{
    (void)is_one_file;
    struct conch_run *run = self;
    run->has_begun = true;
    conch_begin(&run->document);
}

/* Records come in the order of the arguments. */
static const char *name_as_given(struct conch_run *run, const char *path)
{
    for (size_t index = run->next_named; index < run->paths.count; index++) {
        if (strcmp(run->paths.items[index], path) == 0) {
            run->next_named = index + 1;
            return run->named.items[index];
        }
    }
    return path;
}

static void take(void *self, const struct record *record)
{
    struct conch_run *run = self;
    struct buffer path = {0};
    record_add_path(&path, record);
    const char *name = name_as_given(run, buffer_string(&path));
    if (record->status == STATUS_ERROR) {
        complain("%s could not be checked: %s", name,
                 record->finding_count ? record->findings[0].message : "");
        run->has_unread = true;
    }
    conch_add_file(&run->document, span_of_string(name), record);
    buffer_free(&path);
}

static bool can_write(void *self)
{
    return !ferror(((struct conch_run *)self)->document.stream);
}

static bool report_files(struct conch_run *run)
{
    const struct string_list none = {0};
    struct check_request request = {
        .sources = {.operands = &run->paths, .exclusions = &none, .timeout = DEFAULT_TIMEOUT_SECONDS},
        .engine.examine.deep = !run->document.has_policies, /* MediaConch decodes FFV1's slices too. */
        .policies = &run->policies,
    };
    struct check_listener listener = {.self = run, .begin = begin, .take = take, .tick = can_write};
    struct check_result result;
    struct messages messages = terminal_messages();
    bool is_whole = check_run(&request, listener, &result, &messages);
    if (run->has_begun) {
        conch_end(&run->document);
    }
    if (!is_whole) {
        complain_of(&messages);
    }
    return is_whole && !run->has_unread;
}

static bool act(struct conch_run *run)
{
    if (run->wants_help) {
        options_print_help(&mediaconch_command);
    } else if (run->wants_version) {
        printf("MediaConch Command Line Interface 23.03 (assay %s)\n", assay_version());
    } else if (run->paths.count == 0) {
        complain("mediaconch needs a PATH; see 'assay mediaconch --help'");
        return false;
    } else {
        return report_files(run);
    }
    return true;
}

static int run_mediaconch(char **arguments)
{
    struct conch_run run = {.document = {.stream = stdout, .verbosity = CONCH_FULL_VERBOSITY}};
    bool is_done = parse(&run, arguments) && act(&run);
    string_list_free(&run.policies);
    string_list_free(&run.named);
    string_list_free(&run.paths);
    return is_done ? EXIT_CLEAN : EXIT_MEDIACONCH_FAILED;
}

const struct command mediaconch_command = {
    .name = "mediaconch",
    .operands = "PATH...",
    .summary = "Take MediaConch's command line, and give its reports.",
    .description = "The program does the same under a link named mediaconch. It exits 0 whether files pass "
                   "or fail, and 1\n"
                   "if a file or a policy cannot be read, or an option is refused.\n\n"
                   "  -mc      write MediaConch's report, which is the default\n"
                   "  -p FILE  judge by this policy, in place of the implementation checks; may be repeated\n"
                   "  -iv N    below 5, list only the first of a check's passed tests\n"
                   "  -fs      write a line for each file, and what failed (the default)\n"
                   "  -ft      write text\n"
                   "  -fx      write XML\n"
                   "  -fh      write HTML\n"
                   "  -v       print the version\n\n"
                   "Examples:\n"
                   "  assay mediaconch -mc -fx -iv 4 tape.mkv\n"
                   "  assay mediaconch -p house-rules.xml delivery/\n",
    .options = "",
    .run_unparsed = run_mediaconch,
};
