#include "scanner/cli/scan_setup.h"

#include "io/temporary.h"
#include "report/json.h"
#include "report/scans.h"
#include "scanner/pool.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#define COPY_BLOCK (64 * KIB)

/* The list may be a pipe, and is read again after a crash. */
static bool copy_list(struct scan_setup *setup, const char *path)
{
    int source = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (source < 0) {
        return !complain("cannot open the list %s: %s", path, strerror(errno));
    }
    setup->list = temporary_file();
    uint8_t block[COPY_BLOCK];
    ssize_t count = 0;
    while (setup->list >= 0 && (count = read(source, block, sizeof block)) > 0 &&
           write(setup->list, block, (size_t)count) == count) {
    }
    bool is_copied = setup->list >= 0 && count == 0;
    if (!is_copied) {
        complain(count < 0 ? "cannot read the list %s: %s"
                           : "cannot make a temporary copy of the list %s: %s",
                 path, strerror(errno));
    }
    close(source);
    bool is_utf16 = is_copied && pread(setup->list, block, 2, 0) == 2 &&
                    (load_be16(block) == 0xFEFF || load_le16(block) == 0xFEFF);
    return is_utf16 ? !complain("the list %s is in UTF-16; save it as UTF-8", path) : is_copied;
}

bool scan_setup_init(struct scan_setup *setup, const struct options *options)
{
    *setup = (struct scan_setup){.engine = options->engine, .list = -1};
    const char *here[] = {".", NULL};
    struct string_list paths = options->operands.count ? options->operands : (struct string_list){here, 1, 0};
    if (!options->files_from && options->operands.count == 0) {
        return !complain("scan needs a PATH, or --files-from; see 'assay scan --help'");
    }
    size_t found = scope_init(&setup->scope, &paths);
    if (found < paths.count) {
        return !complain("cannot scan %s: %s", paths.items[found], strerror(errno));
    }
    struct coverage *coverage = &setup->scope.coverage;
    coverage->shard = options->shard;
    coverage->is_listed = options->files_from != NULL;
    for (size_t index = 0; index < options->exclusions.count; index++) {
        string_list_add(&coverage->exclusions, span_of_string(options->exclusions.items[index]));
    }
    if (options->files_from && (paths.count > 1 || coverage->paths.items[0][0])) {
        return !complain(
            "with --files-from, the only PATH is the directory that the listed names start from");
    }
    return load_policies(&setup->policies, &options->policies) &&
           (!options->files_from || copy_list(setup, options->files_from));
}

void scan_setup_free(struct scan_setup *setup)
{
    if (setup->list >= 0) {
        close(setup->list);
    }
    scope_free(&setup->scope);
    policy_set_free(&setup->policies);
}

static void describe_options(struct buffer *json, const struct scan_setup *setup,
                             const struct options *options)
{
    buffer_add_string(json, "{\"paths\":");
    json_add_strings(json, &setup->scope.coverage.paths);
    buffer_add_string(json, ",\"exclude\":");
    json_add_strings(json, &options->exclusions);
    json_add_field(json, "files_from", options->files_from);
    buffer_add_string(json, ",\"schemas\":");
    json_add_strings(json, &options->schemas);
    buffer_add_string(json, ",\"module\":");
    json_add_strings(json, &options->modules);
    buffer_add_string(json, ",\"tool\":");
    json_add_strings(json, &options->tools);
    buffer_printf(json, ",\"unpack\":%s", options->engine.unpack ? "true" : "false");
    buffer_add_string(json, ",\"policy\":");
    json_add_strings(json, &options->policies);
    buffer_printf(json,
                  setup->policies.first ? ",\"policy_digest\":\"%016" PRIx64 "\"" : ",\"policy_digest\":null",
                  setup->policies.digest);
    buffer_add_string(json, ",\"digests\":[\"xxh3\"");
    for (enum digest_kind kind = DIGEST_XXH3 + 1; kind < DIGEST_COUNT; kind++) {
        if (options->engine.digests & DIGEST_BIT(kind)) {
            buffer_printf(json, ",\"%s\"", digest_name(kind));
        }
    }
    buffer_printf(json, "],\"deep\":%s,\"changed\":%s}", options->engine.examine.deep ? "true" : "false",
                  options->changed ? "true" : "false");
}

int64_t scan_setup_begin(const struct scan_setup *setup, const struct options *options,
                         const struct engine_options *engine, struct database *database)
{
    struct buffer json = {0};
    describe_options(&json, setup, options);
    struct span root = buffer_span(&setup->scope.root);
    struct scan_description description = {
        .root = span_first(root, max_u64(root.size - 1, 1)),
        .coverage = &setup->scope.coverage,
        .options = buffer_string(&json),
        .io = backend_name(engine->backend),
        .jobs = engine->jobs ? engine->jobs : pool_cpu_count(),
    };
    bool can_resume = false;
    int64_t scan = options->resume ? scan_find_latest(database, &description, &can_resume) : 0;
    if (scan && !can_resume && !scan_is_complete(database, scan)) {
        complain("scan %" PRId64
                 " is unfinished, but was begun with other options or modules; starting a new one",
                 scan);
    } else if (can_resume && !options->quiet) {
        complain("resuming scan %" PRId64, scan);
    }
    scan = can_resume ? scan : scan_insert(database, &description);
    buffer_free(&json);
    return scan;
}
