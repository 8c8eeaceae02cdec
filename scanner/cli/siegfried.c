/* assay sf */
#include "io/base/numbers.h"
#include "io/os/clock.h"
#include "report/export/siegfried/document.h"
#include "scanner/cli/command.h"
#include "scanner/jobs/siegfried/identify.h"
#include "scanner/jobs/signatures/installed.h"

#include <stdlib.h>

#define EXIT_SIEGFRIED_FAILED 1

struct siegfried_run {
    struct siegfried_document document;
    struct identify_request request;
    struct siegfried_header header;
    bool formats[SIEGFRIED_CSV + 1];
    bool wants_help;
    bool wants_version;
    bool has_begun;
    bool has_unlisted;
};

static bool *flag_named(struct siegfried_run *run, struct span name)
{
    const struct {
        const char *names;
        bool *value;
    } flags[] = {
        {"yaml", &run->formats[SIEGFRIED_YAML]},
        {"json", &run->formats[SIEGFRIED_JSON]},
        {"csv", &run->formats[SIEGFRIED_CSV]},
        {"droid", &run->formats[SIEGFRIED_DROID]},
        {"z", &run->request.engine.unpack},
        {"nr", &run->request.stays_at_top},
        {"f", &run->request.names_lists},
        {"coe", &run->request.reports_missing},
        {"utc", &run->document.is_utc},
        {"v version", &run->wants_version},
        {"h help", &run->wants_help},
    };
    for (size_t index = 0; index < COUNT_OF(flags); index++) {
        if (list_has_word(flags[index].names, name)) {
            return flags[index].value;
        }
    }
    return NULL;
}

static bool take_hash(struct siegfried_run *run, const char *value)
{
    static const char *const names[DIGEST_COUNT] = {[DIGEST_MD5] = "md5",
                                                    [DIGEST_SHA1] = "sha1",
                                                    [DIGEST_SHA256] = "sha256",
                                                    [DIGEST_SHA512] = "sha512",
                                                    [DIGEST_CRC32] = "crc"};
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (names[kind] && list_has_word(names[kind], span_of_string(value))) {
            run->document.digest = kind;
            run->document.digest_name = names[kind];
            run->request.engine.digests = DIGEST_BIT(kind);
            return true;
        }
    }
    complain("[FATAL] invalid hash type '%s'; choose from md5, sha1, sha256, sha512 and crc", value);
    return false;
}

static bool take_multi(struct siegfried_run *run, const char *value)
{
    char *end = NULL;
    long count = strtol(value, &end, 10);
    if (end == value || *end) {
        complain("-multi takes a number, and not '%s'", value);
        return false;
    }
    if (count < 1 || count > JOBS_LIMIT) {
        complain("[WARN] -multi must be from 1 to %d, so it is taken as 1", JOBS_LIMIT);
        count = 1;
    }
    run->request.engine.jobs = (unsigned)count;
    return true;
}

/* As in Go's programs, a flag has one or two dashes, and "=" may come before its value. Leaves `*cursor` at
 * the last argument that it takes, and returns an exit status. */
static int take_flag(struct siegfried_run *run, char ***cursor)
{
    const char *argument = **cursor;
    const char *start = argument + (argument[1] == '-' ? 2 : 1);
    struct span name = span_of(start, strcspn(start, "="));
    const char *value = start[name.size] ? start + name.size + 1 : NULL;
    bool *flag = flag_named(run, name);
    if (flag) {
        *flag = !value || list_has_word("1 t true", span_of_string(value));
        if (!*flag && !list_has_word("0 f false", span_of_string(value))) {
            return complain("the flag in %s is either true or false", argument);
        }
        return EXIT_CLEAN;
    }
    if (list_has_word("u update", name)) {
        return complain("siegfried's flag %s is not supported; run 'assay signatures update'", argument);
    }
    if (!list_has_word("hash multi", name)) {
        return complain("siegfried's flag %s is not supported; see 'assay sf --help'", argument);
    }
    if (!value && !(*cursor)[1]) {
        return complain("the flag %s needs a value", argument);
    }
    value = value ? value : *++*cursor;
    if (list_has_word("hash", name)) {
        return take_hash(run, value) ? EXIT_CLEAN : EXIT_SIEGFRIED_FAILED;
    }
    return take_multi(run, value) ? EXIT_CLEAN : EXIT_FATAL;
}

/* Flags end at the first path, where `*cursor` is left. */
static int parse(struct siegfried_run *run, char ***cursor)
{
    for (; **cursor && (**cursor)[0] == '-' && (**cursor)[1]; ++*cursor) {
        if (strcmp(**cursor, "--") == 0) {
            ++*cursor;
            break;
        }
        int result = take_flag(run, cursor);
        if (result != EXIT_CLEAN) {
            return result;
        }
    }
    for (size_t format = 0; format < COUNT_OF(run->formats); format++) {
        if (run->formats[format]) {
            run->document.format = (enum siegfried_format)format;
        }
    }
    run->request.wants_full_paths = run->document.format == SIEGFRIED_DROID;
    return EXIT_CLEAN;
}

static void begin(void *self, bool is_one_file)
{
    (void)is_one_file;
    struct siegfried_run *run = self;
    run->has_begun = true;
    siegfried_begin(&run->document, &run->header);
    for (size_t index = 0; run->document.format == SIEGFRIED_DROID && index < run->request.folders.count;
         index++) {
        droid_add_top(&run->document.droid, span_of_string(run->request.folders.items[index]));
    }
}

static void take(void *self, const struct record *record)
{
    struct siegfried_run *run = self;
    struct siegfried_document *document = &run->document;
    if (siegfried_add_file(document, record) && document->result.errors.size) {
        complain("[ERROR] %s: %s", buffer_string(&document->name), buffer_string(&document->result.errors));
    }
    run->has_unlisted |= record->type == ENTRY_DIRECTORY;
}

static bool can_write(void *self)
{
    return !ferror(((struct siegfried_run *)self)->document.stream);
}

static bool report_files(struct siegfried_run *run, char **paths)
{
    struct messages messages = terminal_messages();
    bool is_whole = true;
    for (; *paths; paths++) {
        is_whole &= identify_add_argument(&run->request, *paths, &messages);
    }
    struct check_listener listener = {.self = run, .begin = begin, .take = take, .tick = can_write};
    if (run->request.operands.count) {
        is_whole &= identify_run(&run->request, listener, &messages);
    } else {
        begin(run, false);
    }
    if (run->has_begun) {
        siegfried_end(&run->document);
    }
    if (!is_whole) {
        complain_of(&messages);
    }
    identify_request_free(&run->request);
    return is_whole && (!run->has_unlisted || run->request.reports_missing);
}

static bool act_with(struct siegfried_run *run, const struct pronom *signatures, char **paths)
{
    const struct pronom_release *release = pronom_release(signatures);
    struct buffer details = {0};
    buffer_printf(&details, "DROID_SignatureFile_V%s.xml", release->version);
    if (*release->container_version) {
        buffer_printf(&details, "; container signatures %s", release->container_version);
    }
    buffer_printf(&details, "; matched by assay %s", assay_version());
    int64_t seconds = 0;
    if (!clock_parse_utc(release->date, &seconds) || seconds < 0 || seconds > INT64_MAX / NANOSECONDS) {
        seconds = 0;
    }
    char created[sizeof "2005-06-20T14:03:00Z"];
    snprintf(created, sizeof created, "%.20s", UTC_TIME(seconds * NANOSECONDS));
    run->header = (struct siegfried_header){"assay", created, buffer_string(&details)};
    run->request.engine.examine.signatures = signatures;
    bool is_done = true;
    if (run->wants_version) {
        printf("%s (%s)\nidentifiers: \n  - pronom: %s\n", run->header.signature, created,
               run->header.details);
    } else {
        is_done = report_files(run, paths);
    }
    buffer_free(&details);
    return is_done;
}

static bool act(struct siegfried_run *run, char **paths)
{
    if (run->wants_version) {
        puts("siegfried " SIEGFRIED_RELEASE);
    } else if (!*paths) {
        complain("[FATAL] sf needs a file or a directory, or - for standard input");
        return false;
    }
    struct messages messages = terminal_messages();
    struct pronom *signatures = NULL;
    if (!signatures_load_installed(&signatures, &messages)) {
        complain_of(&messages);
        return false;
    }
    if (!signatures) {
        complain(
            "[FATAL] no PRONOM signatures are installed; run 'assay signatures update' to fetch them, or "
            "'assay signatures import FILE...' with DROID's files");
        return false;
    }
    bool is_done = act_with(run, signatures, paths);
    pronom_free(signatures);
    return is_done;
}

static int run_siegfried(char **arguments)
{
    struct siegfried_run run = {.document = {.stream = stdout, .digest = DIGEST_COUNT}};
    int result = parse(&run, &arguments);
    if (result != EXIT_CLEAN) {
        return result;
    }
    if (run.wants_help) {
        options_print_help(&siegfried_command);
        return EXIT_CLEAN;
    }
    return act(&run, arguments) ? EXIT_CLEAN : EXIT_SIEGFRIED_FAILED;
}

const struct command siegfried_command = {
    .name = "sf",
    .operands = "PATH...",
    .summary = "Take siegfried's command line, and give its outputs.",
    .description = "The program does the same under a link named sf. It names files by the installed PRONOM "
                   "signatures,\n"
                   "and validates nothing. Flags come before the paths, and - is standard input. It exits 1 "
                   "if a path is\n"
                   "missing, a directory cannot be listed or no signatures are installed, and 2 if a flag is "
                   "refused.\n\n"
                   "  -yaml       write YAML (the default)\n"
                   "  -json       write JSON\n"
                   "  -csv        write CSV\n"
                   "  -droid      write DROID's CSV\n"
                   "  -hash NAME  add a checksum: md5, sha1, sha256, sha512 or crc\n"
                   "  -z          name the members of archives too\n"
                   "  -nr         leave out a directory's subdirectories\n"
                   "  -multi N    use N threads (default: one for each CPU)\n"
                   "  -f          take each PATH as a list of names\n"
                   "  -coe        report a missing path or an unlistable directory, and exit 0\n"
                   "  -utc        give times in UTC\n"
                   "  -version    print the versions\n\n"
                   "Examples:\n"
                   "  assay sf -json master.tif\n"
                   "  assay sf -csv -hash md5 -z delivery/\n",
    .options = "",
    .run_unparsed = run_siegfried,
};
