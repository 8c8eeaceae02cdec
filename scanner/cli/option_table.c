#include "scanner/cli/option_table.h"

#include "io/base/unicode.h"
#include "report/compare/manifest/fields.h"
#include "report/store/ledger/alarms.h"
#include "report/store/ledger/ledger.h"
#include "report/views/views.h"
#include "scanner/library/handle.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define SHARD_LIMIT 1000000
#define REFUSAL_SIZE 8192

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
    return field_trim(item);
}

bool option_set_in_handle(struct options *options, const char *name, const char *value)
{
    char message[REFUSAL_SIZE];
    if (assay_set(options->handle, name, value, message, sizeof message) != 0) {
        complain("--%s", message);
        return false;
    }
    return true;
}

static bool parse_digests(struct options *options, const char *value)
{
    bool is_valid = option_set_in_handle(options, "digest", value);
    options->engine.digests =
        (options->has_digests ? options->engine.digests : 0) | options->handle->options.digests;
    options->has_digests = true;
    return is_valid;
}

static bool parse_jobs(struct options *options, const char *value)
{
    bool is_valid = option_set_in_handle(options, "jobs", value);
    options->engine.jobs = options->handle->options.jobs;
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
    if (!is_valid) {
        complain("--shard takes I/N, with I from 0 to N - 1, as in 0/4; not '%s'", value);
    }
    return is_valid;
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
        complain("--rate takes bytes a second, as in 500k, 80M or 1.5G; not '%s'", value);
        return false;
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

static bool parse_schemas(struct options *options, const char *value)
{
    bool is_valid = option_set_in_handle(options, "schemas", value);
    if (is_valid) {
        string_list_add(&options->schemas, span_of_string(options->handle->schemas[options->schemas.count]));
    }
    return is_valid;
}

/* Whoever fails on `invalid` would not want `malformed` to pass. */
static bool parse_fail_on(struct options *options, const char *value)
{
    while (value) {
        struct span name = next_of_commas(&value);
        if (span_equals(name, SPAN("alarm"))) {
            options->fail_on_alarm = true;
            continue;
        }
        options->has_fail_on_verdict |= !options->is_reading_config;
        if (span_equals(name, SPAN("policy"))) {
            options->fail_on_policy = true;
            continue;
        }
        enum status status = STATUS_VALID;
        if (!status_from_name(name, &status) || status == STATUS_VALID) {
            complain("--fail-on takes well-formed, invalid, malformed, unchecked, error, policy or alarm, "
                     "not '%.*s'",
                     (int)name.size, (const char *)name.data);
            return false;
        }
        do {
            options->fail_on |= 1U << status;
        } while (++status <= STATUS_MALFORMED);
    }
    return true;
}

static bool parse_collection(struct options *options, const char *value)
{
    options->collection = value;
    if (!value[0]) {
        complain("--collection takes a name, which cannot be empty");
    }
    return value[0];
}

static bool parse_alarms(struct options *options, const char *value)
{
    while (value) {
        struct span name = next_of_commas(&value);
        enum event_kind kind = EVENT_ADDED;
        if (!event_from_name(name, &kind) || kind > EVENT_REMOVED) {
            complain("--alarms takes corrupted, unreadable, removed, modified, verdict, moved or added, not "
                     "'%.*s'",
                     (int)name.size, (const char *)name.data);
            return false;
        }
        options->alarms |= ALARM_BIT(kind);
    }
    return true;
}

static bool parse_kinds(struct options *options, const char *value)
{
    while (value) {
        struct span name = next_of_commas(&value);
        enum alarm_kind kind = ALARM_ADDED;
        if (!alarm_from_name(name, &kind)) {
            complain("--kind takes corrupted, empty-folder, unreadable, removed, modified, disputed, "
                     "verdict, moved "
                     "or added, not '%.*s'",
                     (int)name.size, (const char *)name.data);
            return false;
        }
        options->kinds |= 1U << kind;
    }
    return true;
}

/* Digits with at most one point, and then the unit. */
static const char *read_amount(const char *value, double *amount)
{
    size_t size = strspn(value, "0123456789.");
    char *end = NULL;
    *amount = strtod(value, &end);
    *amount = end == value + size ? *amount : 0;
    return value + size;
}

static bool parse_oldest(struct options *options, const char *value)
{
    const char *unit = read_amount(value, &options->oldest_percent);
    if (options->oldest_percent <= 0 || options->oldest_percent > 100 || (*unit && strcmp(unit, "%") != 0)) {
        complain("--oldest takes a percentage above 0 and up to 100, as in 5 or 0.5%%; not '%s'", value);
        return false;
    }
    return true;
}

/* 6h, 90m, 1.5h, 1h30m or 45s. A number alone is seconds, as for --timeout. */
static bool parse_window(struct options *options, const char *value)
{
    static const char units[] = "smhd";
    static const double seconds[] = {1, 60, 3600, 86400};
    options->window_seconds = 0;
    const char *rest = value;
    for (bool is_read = true; is_read && *rest;) {
        double amount = 0;
        const char *end = read_amount(rest, &amount);
        const char *unit = strchr(units, *end || rest != value ? *end : 's');
        is_read = amount > 0 && unit && *unit;
        if (is_read) {
            options->window_seconds += amount * seconds[unit - units];
            rest = *end ? end + 1 : end;
        }
    }
    if (*rest || options->window_seconds <= 0) {
        complain("--for takes a length of time, as in 6h, 90m, 1h30m or 45s; not '%s'", value);
        return false;
    }
    return true;
}

static bool parse_tool(struct options *options, const char *value)
{
    string_list_add(&options->tools, span_of_string(value));
    options->engine.tools = &options->tool_set.tools;
    struct messages messages = terminal_messages();
    if (!tool_set_add(&options->tool_set, value, !options->is_reading_config, &messages)) {
        complain_of(&messages);
        return false;
    }
    return true;
}

static bool parse_ratings(struct options *options, const char *value)
{
    options->ratings = value;
    options->has_ratings |= !options->is_reading_config;
    return true;
}

#define FIELD(kind, field) .storage = (kind), .offset = offsetof(struct options, field)
#define CUSTOM(function) .storage = STORE_CUSTOM, .parse = (function)

const struct option all_options[] = {
    {"db", "FILE", "the database (default: assay.db)", FIELD(STORE_STRING, database), .is_path = true},
    {"scan", "ID", "which scan (default: the latest)", CUSTOM(parse_scan), .needs_section = true},
    {"format", "FORMAT", NULL, FIELD(STORE_STRING, format), .needs_section = true},
    {"output", "FILE", "write to FILE, which is replaced only on success", FIELD(STORE_STRING, output),
     .is_path = true, .needs_section = true, .letter = 'o'},
    {"digest", "LIST", "any of md5,sha1,sha256,sha512,crc32, or none (default: sha256)",
     CUSTOM(parse_digests)},
    {"deep", NULL, "also decode pictures, streams and video; much slower",
     FIELD(STORE_FLAG, engine.examine.deep)},
    {"as", "FORMAT", "check every file as FORMAT, whatever it seems to be", FIELD(STORE_STRING, as)},
    {"schemas", "DIR", "look for XML schemas and DTDs in DIR too; may be repeated", CUSTOM(parse_schemas),
     .is_path = true},
    {"signatures", "DIR", "name files by the PRONOM signatures in DIR, or by none (default: those installed)",
     FIELD(STORE_STRING, signatures), .is_path = true},
    {"whole-file", NULL, "seek the signatures' variable sequences in all of a file; slower",
     FIELD(STORE_FLAG, engine.examine.seeks_whole_file)},
    {"url", "URL", "a signature file, or a page that links to them (default: The National Archives' page)",
     FIELD(STORE_STRING, url)},
    {"jobs", "N", "worker threads (default: one for each CPU)", CUSTOM(parse_jobs), .letter = 'j'},
    {"io", "KIND", "auto, uring, pread or mmap (default: auto)", CUSTOM(parse_io)},
    {"files-from", "FILE", "take the files that FILE lists, by lines or NULs; - is standard input",
     FIELD(STORE_STRING, files_from), .is_path = true, .needs_section = true},
    {"exclude", "GLOB", "leave out the names or paths that match; may be repeated",
     FIELD(STORE_LIST, exclusions)},
    {"resume", NULL, "go on with the last scan if it is unfinished, and else start a new one",
     FIELD(STORE_FLAG, resume)},
    {"changed", NULL, "read only files whose size or times changed; the rest are not re-verified",
     FIELD(STORE_FLAG, changed)},
    {"collection", "NAME",
     "the collection, which keeps its ledger when its root changes (default: by the root)",
     CUSTOM(parse_collection)},
    {"alarms", "LIST",
     "the changes that raise one from now on (at first: corrupted,unreadable,removed,modified)",
     CUSTOM(parse_alarms)},
    {"baseline", "MANIFEST", "start from the checksums of this manifest or bag",
     FIELD(STORE_STRING, baseline), .is_path = true, .needs_section = true},
    {"oldest", "PERCENT",
     "read what is new or has an alarm, and this share of the rest, the longest unverified",
     CUSTOM(parse_oldest)},
    {"for", "DURATION", "read in that same order, and stop after so long, as in 6h", CUSTOM(parse_window)},
    {"shard", "I/N", "take only the Ith of N parts of the tree, from 0", CUSTOM(parse_shard)},
    {"timeout", "SECONDS", "give up on a file after so long without progress; 0 never does (default: 900)",
     FIELD(STORE_NUMBER, timeout)},
    {"rate", "BYTES", "read at most so much a second, as in 80M", CUSTOM(parse_rate)},
    {"direct", NULL, "read past the page cache, and leave it to other programs",
     FIELD(STORE_FLAG, engine.is_direct)},
    {"queue-depth", "N", "files that each worker opens and reads at once with io_uring (default: 64)",
     CUSTOM(parse_queue_depth)},
    {"policy", "FILE", "also judge each file by a policy; may be repeated", FIELD(STORE_LIST, policies),
     .is_path = true},
    {"delivery", NULL,
     "reject damaged files and gaps in the numbering, in a bag or under a named manifest too",
     FIELD(STORE_FLAG, is_delivery), .needs_section = true},
    {"allow-gaps", NULL, "only warn of gaps in the numbering of a delivery", FIELD(STORE_FLAG, allows_gaps)},
    {"unpack", NULL, "also check the members of tar, ZIP, 7z and WARC files",
     FIELD(STORE_FLAG, engine.unpack)},
    {"module", "PATH[:PARAMETER]", "add the format of this shared object; may be repeated",
     FIELD(STORE_LIST, modules), .is_path = true},
    {"tool", "MIME=COMMAND", "also run COMMAND on each file of that type; may be repeated",
     CUSTOM(parse_tool)},
    {"endpoint", "URL", "the server for s3:// paths (default: $AWS_ENDPOINT_URL, or Amazon's)",
     FIELD(STORE_STRING, endpoint)},
    {"status", "LIST", "only files with one of these statuses", FIELD(STORE_LIST, statuses)},
    {"type", "MIME", "only files of this type, as in image/tiff or 'image/*'; may be repeated",
     FIELD(STORE_LIST, types)},
    {"rule", "ID", "only files with a finding of this rule; may be repeated", FIELD(STORE_LIST, rules)},
    {"folder", "DIR", "only files in or below this folder; may be repeated", FIELD(STORE_LIST, folders)},
    {"kind", "LIST", "only alarms of these kinds, as in removed,modified", CUSTOM(parse_kinds),
     .needs_section = true},
    {"note", "TEXT", "why the change is right; it is kept in the ledger", FIELD(STORE_STRING, note),
     .needs_section = true},
    {"old-namespace", NULL, "use JHOVE's older XML namespace, at hul.harvard.edu",
     FIELD(STORE_FLAG, has_old_namespace)},
    {"keep", "N", "keep the N latest complete scans of each root", FIELD(STORE_NUMBER, keep)},
    {"before", "DATE", "drop only scans that started before DATE (YYYY-MM-DD)", FIELD(STORE_STRING, before)},
    {"dry-run", NULL, "say what would be done, and change nothing", FIELD(STORE_FLAG, dry_run)},
    {"seconds", "N", "measure for about so long in all", FIELD(STORE_NUMBER, seconds)},
    {"fail-on", "STATUS", "exit 1 if a file has this status or a worse verdict; also takes policy and alarm",
     CUSTOM(parse_fail_on)},
    {"root", "DIR", "where the manifest's paths start (default: the manifest's directory)",
     FIELD(STORE_STRING, root), .is_path = true, .needs_section = true},
    {"column", "ROLE=HEADER",
     "an inventory's column of path, size, mime, or a digest such as md5; may be repeated",
     FIELD(STORE_LIST, columns)},
    {"ratings", "FILE", "add your own ratings of formats, from a CSV with the columns puid and rating",
     CUSTOM(parse_ratings), .is_path = true},
    {"encoding", "NAME", "the character set of the manifest or ratings, such as windows-1252",
     FIELD(STORE_STRING, encoding)},
    {"framemd5", "FILE", "compare a video's decoded frames with FFmpeg's framemd5 output",
     FIELD(STORE_STRING, framemd5), .is_path = true, .needs_section = true},
    {"name", "GLOB", "show only the parts with such a name, and what they hold", FIELD(STORE_STRING, name)},
    {"limit", "N", "show at most N rows; 0 shows all", CUSTOM(parse_limit)},
    {"depth", "N", "go at most N levels down", FIELD(STORE_NUMBER, depth), .needs_section = true},
    {"verbose", NULL, "show more: properties and digests, or the files that pass", FIELD(STORE_FLAG, verbose),
     .letter = 'v'},
    {"quiet", NULL, "print no progress and no summary", FIELD(STORE_FLAG, quiet), .letter = 'q'},
    {"config", "FILE", "take defaults from FILE alone (default: ~/.config/assay.conf, /etc/assay.conf)",
     FIELD(STORE_STRING, config), .is_for_all = true},
    {"help", NULL, "show this help", FIELD(STORE_FLAG, help), .letter = 'h', .is_for_all = true},
    {0},
};

_Static_assert(COUNT_OF(all_options) <= OPTION_LIMIT, "raise OPTION_LIMIT");

const struct option *option_find(struct span name, bool is_letter)
{
    for (const struct option *option = all_options; option->name; option++) {
        if (span_equals(name, is_letter ? span_of(&option->letter, 1) : span_of_string(option->name))) {
            return option;
        }
    }
    return NULL;
}

bool option_store(struct options *options, const struct option *option, const char *value)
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
