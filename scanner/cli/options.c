#include "scanner/cli/options.h"

#include "io/unicode.h"
#include "parsers/registry.h"
#include "report/views.h"
#include "scanner/cli/command.h"
#include "scanner/supervisor.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

#define SHARD_LIMIT 1000000
#define HELP_COLUMN 26

enum storage {
    STORE_FLAG,   /* a bool */
    STORE_STRING, /* a const char * */
    STORE_LIST,   /* a struct string_list */
    STORE_NUMBER, /* an int64_t */
    STORE_CUSTOM,
};

struct option {
    const char *name;
    const char *value; /* what it is called in the help; NULL for a flag */
    const char *help;
    enum storage storage;
    size_t offset;
    bool (*parse)(struct options *options, const char *value); /* for STORE_CUSTOM; complains */
    char letter;
};

static bool parse_number(const char *name, const char *value, int64_t least, int64_t most, int64_t *number)
{
    char *end = NULL;
    errno = 0;
    *number = strtoll(value, &end, 10);
    if (value[0] < '0' || value[0] > '9' || *end || errno || *number < least || *number > most) {
        if (most == INT64_MAX) {
            complain("--%s takes a whole number from %" PRId64 " up, not '%s'", name, least, value);
        } else {
            complain("--%s takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'", name, least, most,
                     value);
        }
        return false;
    }
    return true;
}

static struct span next_of_commas(const char **list)
{
    struct span item = span_of(*list, strcspn(*list, ","));
    *list = (*list)[item.size] ? *list + item.size + 1 : NULL;
    return item;
}

static bool parse_digests(struct options *options, const char *value)
{
    options->engine.digests = options->has_digests ? options->engine.digests : 0;
    options->has_digests = true;
    while (value) {
        struct span name = next_of_commas(&value);
        enum digest_kind kind = DIGEST_XXH3;
        if (!span_equals(name, SPAN("none")) && !digest_from_name(name, &kind)) {
            complain("--digest takes md5, sha1, sha224, sha256, sha384, sha512, crc32 or none, not '%.*s'",
                     (int)name.size, (const char *)name.data);
            return false;
        }
        options->engine.digests |= DIGEST_BIT(kind);
    }
    return true;
}

static bool parse_jobs(struct options *options, const char *value)
{
    int64_t jobs = 0;
    bool is_valid = parse_number("jobs", value, 1, JOBS_LIMIT, &jobs);
    options->engine.jobs = (unsigned)jobs;
    return is_valid;
}

static bool parse_scan(struct options *options, const char *value)
{
    return parse_number("scan", value, 1, INT64_MAX, &options->scan);
}

static bool parse_limit(struct options *options, const char *value)
{
    bool is_valid = parse_number("limit", value, 0, INT64_MAX, &options->limit);
    options->limit = options->limit ? options->limit : NO_LIMIT;
    return is_valid;
}

static bool parse_shard(struct options *options, const char *value)
{
    static const char digits[] = "0123456789";
    size_t slash = strspn(value, digits);
    const char *count = value[slash] == '/' ? value + slash + 1 : "";
    options->shard = (struct shard){strtoull(value, NULL, 10), strtoull(count, NULL, 10)};
    bool is_valid = slash && !count[strspn(count, digits)] && options->shard.index < options->shard.count &&
                    options->shard.count <= SHARD_LIMIT;
    return is_valid || !complain("--shard takes I/N, with I from 0 to N - 1, as in 0/4; not '%s'", value);
}

/* 50M, 50MB, 1.5G or 64MiB, with or without "/s". */
static bool parse_rate(struct options *options, const char *value)
{
    static const char prefixes[] = "kmgt";
    char *unit = NULL;
    double rate = strtod(value, &unit);
    const char *prefix = *unit ? strchr(prefixes, ascii_lower((uint8_t)*unit)) : NULL;
    if (prefix) {
        bool is_binary = unit[1] == 'i';
        rate *= pow(is_binary ? 1024 : 1000, (double)(prefix - prefixes + 1));
        unit += 1 + is_binary;
    }
    if (!(rate >= 1 && rate <= 1e18) || (*unit && !list_has_word("B B/s /s", span_of_string(unit)))) {
        return !complain("--rate takes bytes a second, as in 500k, 80M or 1.5G; not '%s'", value);
    }
    options->engine.rate = (uint64_t)rate;
    return true;
}

static bool parse_queue_depth(struct options *options, const char *value)
{
    int64_t depth = 0;
    bool is_valid = parse_number("queue-depth", value, 1, WATCHED_FILES, &depth);
    options->engine.depth = (unsigned)depth;
    return is_valid;
}

static bool parse_io(struct options *options, const char *value)
{
    for (enum backend_kind kind = 0; kind < BACKEND_KIND_COUNT; kind++) {
        if (strcmp(value, backend_name(kind)) == 0) {
            options->engine.backend = kind;
            return true;
        }
    }
    complain("--io takes auto, uring, pread or mmap, not '%s'", value);
    return false;
}

static bool parse_as(struct options *options, const char *value)
{
    options->engine.examine.as = registry_find_module(value);
    if (!options->engine.examine.as) {
        complain("--as takes a format that 'assay formats' lists, not '%s'", value);
    }
    return options->engine.examine.as != NULL;
}

static bool parse_schemas(struct options *options, const char *value)
{
    struct stat status;
    char *real = realpath(value, NULL);
    bool is_folder = real && stat(real, &status) == 0 && S_ISDIR(status.st_mode);
    if (is_folder) {
        string_list_add(&options->schemas, span_of_string(real));
        options->engine.examine.schema_folders = options->schemas.items;
    } else {
        complain("--schemas takes a directory, and '%s' is none", value);
    }
    free(real);
    return is_folder;
}

/* Whoever fails on `invalid` would not want `malformed` to pass. */
static bool parse_fail_on(struct options *options, const char *value)
{
    while (value) {
        struct span name = next_of_commas(&value);
        if (span_equals(name, SPAN("policy"))) {
            options->fail_on_policy = true;
            continue;
        }
        enum status status = STATUS_VALID;
        if (!status_from_name(name, &status) || status == STATUS_VALID) {
            complain(
                "--fail-on takes well-formed, invalid, malformed, unchecked, error or policy, not '%.*s'",
                (int)name.size, (const char *)name.data);
            return false;
        }
        do {
            options->fail_on |= 1U << status;
        } while (++status <= STATUS_MALFORMED);
    }
    return true;
}

#define FIELD(kind, field) .storage = (kind), .offset = offsetof(struct options, field)
#define CUSTOM(function) .storage = STORE_CUSTOM, .parse = (function)

static const struct option all_options[] = {
    {"db", "FILE", "the database (default: assay.db)", FIELD(STORE_STRING, database)},
    {"scan", "ID", "which scan (default: the latest)", CUSTOM(parse_scan)},
    {"format", "FORMAT", NULL, FIELD(STORE_STRING, format)},
    {"output", "FILE", "write to FILE, which is replaced only on success", FIELD(STORE_STRING, output),
     .letter = 'o'},
    {"digest", "LIST", "any of md5,sha1,sha256,sha512,crc32, or none (default: sha256)",
     CUSTOM(parse_digests)},
    {"deep", NULL, "also decode pictures, streams and video; much slower",
     FIELD(STORE_FLAG, engine.examine.deep)},
    {"as", "FORMAT", "check every file as FORMAT, whatever it seems to be", CUSTOM(parse_as)},
    {"schemas", "DIR", "look for XML schemas and DTDs in DIR too; may be repeated", CUSTOM(parse_schemas)},
    {"jobs", "N", "worker threads (default: one for each CPU)", CUSTOM(parse_jobs), .letter = 'j'},
    {"io", "KIND", "auto, uring, pread or mmap (default: auto)", CUSTOM(parse_io)},
    {"files-from", "FILE", "take the files that FILE lists, by lines or NULs; - is standard input",
     FIELD(STORE_STRING, files_from)},
    {"exclude", "GLOB", "leave out the names or paths that match; may be repeated",
     FIELD(STORE_LIST, exclusions)},
    {"resume", NULL, "go on with the last scan if it is unfinished, and else start a new one",
     FIELD(STORE_FLAG, resume)},
    {"changed", NULL, "read only files whose size or times changed; the rest are not re-verified",
     FIELD(STORE_FLAG, changed)},
    {"shard", "I/N", "take only the Ith of N parts of the tree, from 0", CUSTOM(parse_shard)},
    {"timeout", "SECONDS", "give up on a file after so long without progress; 0 never does (default: 900)",
     FIELD(STORE_NUMBER, timeout)},
    {"rate", "BYTES", "read at most so much a second, as in 80M", CUSTOM(parse_rate)},
    {"direct", NULL, "read past the page cache, and leave it to other programs",
     FIELD(STORE_FLAG, engine.is_direct)},
    {"queue-depth", "N", "files that each worker opens and reads at once with io_uring (default: 64)",
     CUSTOM(parse_queue_depth)},
    {"policy", "FILE", "also judge each file by a policy; may be repeated", FIELD(STORE_LIST, policies)},
    {"unpack", NULL, "also check the members of tar, ZIP, 7z and WARC files",
     FIELD(STORE_FLAG, engine.unpack)},
    {"module", "PATH[:PARAMETER]", "add the format of this shared object; may be repeated",
     FIELD(STORE_LIST, modules)},
    {"tool", "MIME=COMMAND", "also run COMMAND on each file of that type; may be repeated",
     FIELD(STORE_LIST, tools)},
    {"endpoint", "URL", "the server for s3:// paths (default: $AWS_ENDPOINT_URL, or Amazon's)",
     FIELD(STORE_STRING, endpoint)},
    {"status", "LIST", "only files with one of these statuses", FIELD(STORE_LIST, statuses)},
    {"type", "MIME", "only files of this type, as in image/tiff or 'image/*'; may be repeated",
     FIELD(STORE_LIST, types)},
    {"rule", "ID", "only files with a finding of this rule; may be repeated", FIELD(STORE_LIST, rules)},
    {"folder", "DIR", "only files in or below this folder of the scan; may be repeated",
     FIELD(STORE_LIST, folders)},
    {"old-namespace", NULL, "use JHOVE's older XML namespace, at hul.harvard.edu",
     FIELD(STORE_FLAG, has_old_namespace)},
    {"keep", "N", "keep the N latest complete scans of each root", FIELD(STORE_NUMBER, keep)},
    {"before", "DATE", "drop only scans that started before DATE (YYYY-MM-DD)", FIELD(STORE_STRING, before)},
    {"dry-run", NULL, "say what would be dropped, and drop nothing", FIELD(STORE_FLAG, dry_run)},
    {"seconds", "N", "measure for about so long in all", FIELD(STORE_NUMBER, seconds)},
    {"fail-on", "STATUS", "exit 1 if a file has this status or a worse verdict; or, for 'policy', fails one",
     CUSTOM(parse_fail_on)},
    {"root", "DIR", "where the manifest's paths start (default: the manifest's directory)",
     FIELD(STORE_STRING, root)},
    {"column", "ROLE=HEADER",
     "an inventory's column of path, size, mime, or a digest such as md5; may be repeated",
     FIELD(STORE_LIST, columns)},
    {"encoding", "NAME", "the manifest's character set, such as windows-1252", FIELD(STORE_STRING, encoding)},
    {"framemd5", "FILE", "compare a video's decoded frames with FFmpeg's framemd5 output",
     FIELD(STORE_STRING, framemd5)},
    {"name", "GLOB", "show only the parts with such a name, and what they hold", FIELD(STORE_STRING, name)},
    {"limit", "N", "show at most N rows; 0 shows all", CUSTOM(parse_limit)},
    {"depth", "N", "go at most N levels down", FIELD(STORE_NUMBER, depth)},
    {"verbose", NULL, "show more: properties and digests, or the files that pass", FIELD(STORE_FLAG, verbose),
     .letter = 'v'},
    {"quiet", NULL, "print no progress and no summary", FIELD(STORE_FLAG, quiet), .letter = 'q'},
    {"help", NULL, "show this help", FIELD(STORE_FLAG, help), .letter = 'h'},
};

static bool is_for(const struct option *option, const struct command *command)
{
    return option->letter == 'h' || list_has_word(command->options, span_of_string(option->name));
}

/* `typed` is "--name" or "-x". */
static const struct option *find_option(const struct command *command, struct span typed)
{
    bool is_long = span_starts_with(typed, SPAN("--"));
    struct span name = span_from(typed, is_long ? 2 : 1);
    for (const struct option *option = all_options; option < all_options + COUNT_OF(all_options); option++) {
        if (is_for(option, command) &&
            span_equals(name, is_long ? span_of_string(option->name) : span_of(&option->letter, 1))) {
            return option;
        }
    }
    struct span meant = closest_word(command->options, name);
    if (meant.size) {
        complain("%s has no option '%.*s'; did you mean --%.*s?", command->name, (int)typed.size,
                 (const char *)typed.data, (int)meant.size, (const char *)meant.data);
    } else {
        complain("%s has no option '%.*s'; see 'assay %s --help'", command->name, (int)typed.size,
                 (const char *)typed.data, command->name);
    }
    return NULL;
}

static bool store_value(struct options *options, const struct option *option, const char *value)
{
    void *field = (char *)options + option->offset;
    switch (option->storage) {
    case STORE_FLAG:
        *(bool *)field = true;
        return true;
    case STORE_STRING:
        *(const char **)field = value;
        return true;
    case STORE_LIST:
        string_list_add(field, span_of_string(value));
        return true;
    case STORE_NUMBER:
        return parse_number(option->name, value, 0, INT64_MAX, field);
    default:
        return option->parse(options, value);
    }
}

/* Takes the option that `*next` points at, and its value. */
static bool parse_option(struct options *options, const struct command *command, char ***next)
{
    const char *argument = **next;
    bool has_number = argument[1] != '-' && argument[2] >= '0' && argument[2] <= '9'; /* -j4 */
    struct span typed = span_of(argument, has_number ? 2 : strcspn(argument, "="));
    const struct option *option = find_option(command, typed);
    if (!option) {
        return false;
    }
    const char *value = argument[typed.size] ? argument + typed.size + !has_number : NULL;
    if (!option->value) {
        return value ? !complain("--%s takes no value", option->name) : store_value(options, option, "");
    }
    if (!value && (*next)[1] && strncmp((*next)[1], "--", 2) != 0) {
        value = *++*next;
    }
    return value && value[0] ? store_value(options, option, value)
                             : !complain("--%s needs a value: %s", option->name, option->value);
}

static bool check_whole(struct options *options, const struct command *command)
{
    const struct string_list *operands = &options->operands;
    if (operands->count < command->least_operands) {
        return !complain("%s needs %s; see 'assay %s --help'", command->name, command->operands,
                         command->name);
    }
    if (operands->count > command->most_operands) {
        return !complain("%s does not expect '%s'; see 'assay %s --help'", command->name,
                         operands->items[command->most_operands], command->name);
    }
    const char *formats = command->formats;
    for (struct span format; (format = next_word(&formats)).size;) {
        if (!options->format || span_equals_any_case(format, span_of_string(options->format))) {
            snprintf(options->format_name, sizeof options->format_name, "%.*s", (int)format.size,
                     (const char *)format.data);
            options->format = options->format_name;
            return true;
        }
    }
    return !options->format ||
           !complain("the formats of %s are: %s; not '%s'", command->name, command->formats, options->format);
}

bool options_parse(struct options *options, const struct command *command, char **arguments)
{
    *options = (struct options){.engine.digests = DIGEST_BIT(DIGEST_SHA256),
                                .depth = NO_LIMIT,
                                .shard.count = 1,
                                .timeout = DEFAULT_TIMEOUT_SECONDS,
                                .keep = -1};
    bool options_ended = false;
    for (char **next = arguments; *next; next++) {
        if (options_ended || (*next)[0] != '-' || (*next)[1] == '\0') {
            string_list_add(&options->operands, span_of_string(*next));
        } else if (strcmp(*next, "--") == 0) {
            options_ended = true;
        } else if (!parse_option(options, command, &next)) {
            return false;
        }
    }
    options->has_database = options->database != NULL;
    options->database = options->has_database ? options->database : "assay.db";
    return options->help || check_whole(options, command);
}

void options_free(struct options *options)
{
    string_list_free(&options->operands);
    string_list_free(&options->schemas);
    for (const struct option *option = all_options; option < all_options + COUNT_OF(all_options); option++) {
        if (option->storage == STORE_LIST) {
            string_list_free((struct string_list *)((char *)options + option->offset));
        }
    }
}

void options_print_help(const struct command *command)
{
    printf("Usage: assay %s%s%s [OPTION...]\n\n%s\n\nOptions:\n", command->name,
           command->operands[0] ? " " : "", command->operands, command->summary);
    for (const struct option *option = all_options; option < all_options + COUNT_OF(all_options); option++) {
        if (!is_for(option, command)) {
            continue;
        }
        int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
        width += printf("--%s %s", option->name, option->value ? option->value : "");
        printf("%*s ", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "");
        if (option->help) {
            puts(option->help);
        } else {
            printf("one of: %s (default: the first)\n", command->formats);
        }
    }
    printf("\n%s", command->description);
}
