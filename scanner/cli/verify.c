/* assay verify */
#include "io/base/numbers.h"

#include "report/compare/manifest/near_misses.h"
#include "report/compare/manifest/print.h"
#include "report/compare/manifest/readers.h"
#include "report/compare/manifest/stored_scan.h"
#include "scanner/cli/command.h"
#include "scanner/cli/verify_parts.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

/* For listings. The engine's buffers need room beside them, and so do the checks of a bag. */
#define MEMORY_WHEN_SHARED (40 * MIB)
#define MEMORY_WHEN_ALONE (120 * MIB)

struct verify {
    const struct options *options;
    const char *operand;
    bool is_bag;
    bool is_file; /* a manifest that lies in `home`, as a pipe does not */
    bool is_stored;
    struct buffer home; /* the bag, or the manifest's directory: absolute, with a final slash */
    struct buffer root; /* the same form */
    struct buffer own_path;
    struct results results;
    struct manifest manifest;
    struct bag bag;
    struct packed_bag packed; /* if it has a path */
    struct database database;
    struct stored_scan scan;
};

int verify_conclude(struct results *results, const struct mime_table *table, const char *totals,
                    const struct options *options)
{
    for (size_t index = 0; index < results->notes.count; index++) {
        complain("%s", results->notes.items[index]);
    }
    if (results->notes_left_out) {
        complain("passed over %s more lines", GROUPED(results->notes_left_out));
    }
    uint64_t printed = results->database.failed ? 0 : results_print(results, options->format, stdout);
    if (results->database.failed) {
        return complain("%s", buffer_string(&results->database.error));
    }
    if (format_is(options, "text")) {
        fputs(printed ? "\n" : "", stdout);
        if (table) {
            mime_table_print(table, stdout);
            putchar('\n');
        }
        results_print_verdict(results, totals, stdout);
    }
    return results_error_count(results) ? EXIT_FOUND : EXIT_CLEAN;
}

/* Appends the directory's absolute path, with a final slash; or returns false, with errno set. */
static bool add_real_directory(struct buffer *real, struct span path)
{
    struct buffer inside = {0};
    buffer_append(&inside, path);
    buffer_add_string(&inside, path.size ? "/." : ".");
    char *resolved = realpath(buffer_string(&inside), NULL);
    if (resolved) {
        buffer_printf(real, "%s%s", resolved, resolved[1] ? "/" : "");
        free(resolved);
    }
    buffer_free(&inside);
    return resolved != NULL;
}

static bool find_home(struct verify *verify)
{
    const struct options *options = verify->options;
    struct span path = span_of_string(verify->operand);
    struct stat status = {0};
    if (!span_equals(path, SPAN("-")) && stat(verify->operand, &status) != 0) {
        return !complain("cannot open %s: %s", verify->operand, strerror(errno));
    }
    if (S_ISREG(status.st_mode) && packed_bag_is_at(verify->operand)) {
        verify->packed.path = verify->operand;
    }
    if (verify->packed.path && verify->is_stored) {
        return !complain("a bag in a container is read itself, so --db and --scan do not go with it");
    }
    verify->is_bag =
        S_ISDIR(status.st_mode) || verify->packed.path || span_equals(path_name(path), SPAN(BAG_DECLARATION));
    if (verify->is_bag && (options->root || options->columns.count || options->encoding)) {
        return !complain(
            "--root, --column and --encoding are for a manifest file, and a bag declares its own%s",
            verify->packed.path ? WORKBOOK_HINT : "");
    }
    verify->is_file = S_ISREG(status.st_mode) && !verify->is_bag;
    struct span home = S_ISDIR(status.st_mode)   ? path
                       : S_ISREG(status.st_mode) ? path_directory(path)
                                                 : SPAN("");
    return add_real_directory(&verify->home, home) ||
           !complain("cannot find the directory of %s: %s", verify->operand, strerror(errno));
}

/* What a stored scan covers need not be mounted. */
static void add_scanned_directory(struct verify *verify, const char *path)
{
    struct buffer scratch = {0};
    struct span resolved;
    struct path_style style = {0};
    buffer_add_byte(&style.start, '/');
    path_resolve(&style, span_of_string(path), &scratch, &resolved);
    buffer_append(&verify->root, path[0] == '/' ? SPAN("/") : buffer_span(&verify->scan.root));
    buffer_append(&verify->root, resolved);
    buffer_add_string(&verify->root, resolved.size ? "/" : "");
    buffer_free(&scratch);
    path_style_free(&style);
}

static bool find_root(struct verify *verify)
{
    const char *named = verify->options->root;
    struct span home = buffer_span(&verify->home);
    struct span scanned = buffer_span(&verify->scan.root);
    if (!named) {
        bool is_elsewhere =
            !span_starts_with(home, scanned) && !(verify->is_bag && span_starts_with(scanned, home));
        buffer_append(&verify->root, verify->is_stored && is_elsewhere ? scanned : home);
    } else if (!add_real_directory(&verify->root, span_of_string(named))) {
        if (!verify->is_stored) {
            return !complain("cannot use %s as the root: %s", named, strerror(errno));
        }
        add_scanned_directory(verify, named);
    }
    if (verify->is_file && span_starts_with(home, buffer_span(&verify->root))) {
        buffer_append(&verify->own_path, span_from(home, verify->root.size));
        buffer_append(&verify->own_path, path_name(span_of_string(verify->operand)));
    }
    return true;
}

static void settle_paths(struct verify *verify)
{
    struct path_style *style = &verify->manifest.style;
    path_style_settle(style, buffer_span(&verify->root));
    if (style->is_windows) {
        results_note(&verify->results, "%s: its paths have no slashes, so backslashes are taken for them",
                     verify->operand);
    }
    if (style->is_padded) {
        results_note(&verify->results, "%s: all its paths end in blanks, which are left off",
                     verify->operand);
    }
    if (style->is_rebased) {
        results_note(&verify->results, "%s: its paths start with %s, which is taken for the root",
                     verify->operand, buffer_string(&style->start));
    }
}

static bool read_manifest_file(struct verify *verify)
{
    const struct options *options = verify->options;
    FILE *stream = strcmp(verify->operand, "-") == 0 ? stdin : fopen(verify->operand, "re");
    if (!stream) {
        return !complain("cannot open %s: %s", verify->operand, strerror(errno));
    }
    manifest_read(&verify->manifest, stream, verify->operand,
                  (struct reading_options){options->encoding, &options->columns});
    fclose(stream);
    settle_paths(verify);
    return true;
}

static bool read_listings(struct verify *verify)
{
    if (verify->packed.path) {
        return packed_bag_read(&verify->packed, &verify->bag, &verify->manifest);
    }
    return verify->is_bag ? verify_read_bag(&verify->bag, &verify->manifest, buffer_string(&verify->home))
                          : read_manifest_file(verify);
}

/* Returns false after a complaint. */
static bool is_manifest_sound(struct verify *verify)
{
    struct manifest *manifest = &verify->manifest;
    if (manifest->held_error) {
        return !complain("cannot keep %s in a temporary file: %s; set TMPDIR to a directory with room",
                         verify->operand, strerror(manifest->held_error));
    }
    return manifest->error.size == 0 ||
           !complain("cannot verify %s: %s", verify->operand, buffer_string(&manifest->error));
}

static int conclude(struct verify *verify, const struct comparison *comparison)
{
    const struct manifest *manifest = &verify->manifest;
    struct buffer totals = {0};
    buffer_printf(&totals, "%s of %s listed files match", GROUPED(comparison->matched_count),
                  GROUPED(manifest->entry_count));
    if (verify->is_stored) {
        buffer_printf(&totals, " scan %" PRId64, verify->scan.id);
    }
    if (manifest->excluded_count) {
        buffer_printf(&totals, " (%s more excluded)", GROUPED(manifest->excluded_count));
    }
    int result = verify_conclude(&verify->results, manifest->has_mime_types ? &comparison->mime_table : NULL,
                                 buffer_string(&totals), verify->options);
    buffer_free(&totals);
    return result;
}

static int compare(struct verify *verify)
{
    const struct options *options = verify->options;
    manifest_index(&verify->manifest, &options->exclusions);
    struct comparison comparison = {
        .manifest = &verify->manifest,
        .payload = verify->is_bag ? SPAN(BAG_PAYLOAD) : SPAN(""),
        .own_path = buffer_span(&verify->own_path),
        .reports_matches = options->verbose,
        .tolerates_normalisation = verify->is_bag,
    };
    comparison_begin(&comparison);
    const struct packed_bag *packed = verify->packed.path ? &verify->packed : NULL;
    int result = EXIT_FATAL;
    if (verify->is_stored ? stored_scan_compare(&verify->scan, &comparison, buffer_span(&verify->root),
                                                &options->exclusions, verify->is_bag)
                          : verify_walk(&comparison, buffer_string(&verify->root), packed, options)) {
        struct ground ground =
            verify->is_stored ? stored_scan_ground(&verify->scan) : verify_ground(&verify->root);
        if (!packed) { /* A bag lists no directories, and these would be looked for on disk. */
            comparison_find_directories(&comparison, ground);
        }
        near_misses_pair(&comparison);
        if (verify->is_bag) {
            bag_check(&verify->bag, &comparison, options->exclusions.count == 0);
        }
        comparison_report_missing(&comparison, ground);
        result = !verify->database.failed && is_manifest_sound(verify) ? conclude(verify, &comparison)
                                                                       : EXIT_FATAL;
    }
    comparison_free(&comparison);
    return result;
}

static int verify_files(struct verify *verify)
{
    results_open(&verify->results);
    bool is_found = find_home(verify) && find_root(verify);
    manifest_init(&verify->manifest, &verify->results,
                  verify->is_stored && !verify->is_bag ? MEMORY_WHEN_ALONE : MEMORY_WHEN_SHARED);
    bool is_read = is_found && read_listings(verify);
    int result = is_read && is_manifest_sound(verify) ? compare(verify) : EXIT_FATAL;
    manifest_free(&verify->manifest);
    results_close(&verify->results);
    packed_bag_free(&verify->packed);
    buffer_free(&verify->home);
    buffer_free(&verify->root);
    buffer_free(&verify->own_path);
    return result;
}

static int run(const struct options *options)
{
    if (options->encoding && !encoding_is_known(options->encoding)) {
        return complain("--encoding takes a name that 'iconv -l' lists, such as windows-1252, not '%s'",
                        options->encoding);
    }
    if (options->framemd5) {
        return verify_frames(options);
    }
    struct verify verify = {
        .options = options,
        .operand = options->operands.items[0],
        .is_stored = options->has_database || options->scan,
    };
    if (!verify.is_stored) {
        return verify_files(&verify);
    }
    database_open(&verify.database, options->database, DATABASE_READ);
    int result =
        stored_scan_open(&verify.scan, &verify.database, options->scan) ? verify_files(&verify) : EXIT_FATAL;
    stored_scan_close(&verify.scan);
    return finish_with_database(&verify.database, result);
}

const struct command verify_command = {
    .name = "verify",
    .operands = "BAG|MANIFEST|VIDEO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Check files against a manifest, a bag, or a video's frame checksums.",
    .description =
        "A bag may be a folder, or lie in a ZIP, tar or 7z file.\n"
        "A manifest is an md5sum or shaNsum list, a hashdeep file, a CSV or TSV inventory, or METS.\n"
        "The files are read, unless --db or --scan names a stored scan. --verbose also lists those that "
        "match.\n"
        "Exits 1 if a file is missing, unlisted or different, or if a line cannot be read.\n\n"
        "Examples:\n"
        "  assay verify delivery-bag/\n"
        "  assay verify delivery-bag.tar.gz\n"
        "  assay verify checksums.md5 --root /archive/delivery\n"
        "  assay verify inventory.csv --column path=Location --column md5=Fixity --format csv\n"
        "  assay verify mets.xml --db audit.db\n"
        "  assay verify master.mkv --framemd5 master.framemd5\n",
    .options = "root format db scan column encoding exclude framemd5 jobs io queue-depth timeout rate direct "
               "verbose",
    .formats = "text jsonl csv",
    .run = run,
};
