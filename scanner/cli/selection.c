#include "scanner/cli/selection.h"

#include "io/os/file.h"
#include "io/os/path.h"
#include "io/os/stdio_file.h"
#include "report/compare/manifest/lines.h"
#include "report/store/ledger/alarms.h"
#include "report/store/ledger/collections.h"
#include "report/store/ledger/standing.h"
#include "report/store/scans.h"
#include "scanner/cli/command.h"

#include <errno.h>
#include <inttypes.h>

static bool add_status(struct selection *selection, const char *name)
{
    if (!filter_add_status(&selection->filter, name)) {
        complain("--status takes valid, well-formed, invalid, malformed, unchecked or error, not '%s'", name);
        return false;
    }
    return true;
}

/* A type that the scan lacks is no mistake in a script, but may be one of spelling. */
static bool add_type(struct selection *selection, const char *pattern)
{
    const char *slash = strchr(pattern, '/');
    if (!slash || slash == pattern || !slash[1] || strchr(slash + 1, '/') || strpbrk(pattern, " ;")) {
        complain("--type takes a MIME type, as in image/tiff or 'image/*'; not '%s'", pattern);
        return false;
    }
    if (!filter_add_type(&selection->filter, pattern) && selection->scan && !selection->database.failed) {
        complain("scan %" PRId64 " has no file of the type %s; 'assay report --limit 0' lists its types",
                 selection->scan, pattern);
    }
    return true;
}

static bool add_rule(struct selection *selection, const char *name)
{
    if (!filter_add_rule(&selection->filter, name) && !selection->database.failed) {
        complain("there is no rule '%s'; 'assay rules' lists them", name);
        return false;
    }
    return true;
}

static bool add_folder(struct selection *selection, const char *path)
{
    if (selection->scan && !filter_add_folder(&selection->filter, path) && !selection->database.failed) {
        complain("scan %" PRId64
                 " has no files in a folder '%s'; 'assay report directories' lists its folders",
                 selection->scan, path);
        return false;
    }
    return true;
}

static const struct filter_option {
    const char *name;
    size_t offset; /* of its list in struct options */
    const char *separators;
    bool (*add)(struct selection *selection, const char *value);
} filter_options[] = {
    {"status", offsetof(struct options, statuses), ",", add_status},
    {"type", offsetof(struct options, types), ",", add_type},
    {"rule", offsetof(struct options, rules), ",", add_rule},
    {"folder", offsetof(struct options, folders), "", add_folder},
};

static const struct string_list *values_of(const struct filter_option *option, const struct options *options)
{
    return (const struct string_list *)((const char *)options + option->offset);
}

static void add_wording(struct selection *selection, const char *name, const char *value)
{
    struct buffer *wording = &selection->filter.wording;
    buffer_printf(wording, "%s--%s %s", wording->size ? " " : "", name, value);
}

static bool add_values(struct selection *selection, const struct filter_option *option, const char *list)
{
    add_wording(selection, option->name, list);
    struct buffer value = {0};
    bool is_good = true;
    do {
        value.size = 0;
        buffer_append(&value, span_of(list, strcspn(list, option->separators)));
        is_good = option->add(selection, buffer_string(&value));
        list += value.size;
    } while (is_good && *list++);
    buffer_free(&value);
    return is_good && !selection->database.failed;
}

const char *selection_filter_given(const struct options *options)
{
    for (size_t index = 0; index < COUNT_OF(filter_options); index++) {
        if (values_of(&filter_options[index], options)->count) {
            return filter_options[index].name;
        }
    }
    return NULL;
}

int64_t selection_choose_scan(struct database *database, const char *collection, int64_t scan)
{
    struct messages messages = terminal_messages();
    return collection_choose_scan(database, collection, scan, &messages);
}

static bool add_filters(struct selection *selection, const struct options *options)
{
    selection->collection = collection_choose(&selection->database, options->collection);
    selection->filter = (struct filter){.database = &selection->database, .scan = selection->scan};
    selection->ratings = (struct ratings){0};
    bool is_good = !selection->database.failed;
    for (size_t index = 0; index < COUNT_OF(filter_options); index++) {
        const struct string_list *values = values_of(&filter_options[index], options);
        for (size_t value = 0; is_good && value < values->count; value++) {
            is_good = add_values(selection, &filter_options[index], values->items[value]);
        }
    }
    return is_good;
}

bool selection_open(struct selection *selection, const struct options *options)
{
    database_open(&selection->database, options->database, DATABASE_READ);
    selection->scan = selection_choose_scan(&selection->database, options->collection, options->scan);
    return add_filters(selection, options);
}

bool selection_open_ledger(struct selection *selection, const struct options *options,
                           enum database_mode mode)
{
    database_open(&selection->database, options->database, mode);
    selection->scan = 0;
    struct query all = collections_chosen(&selection->database, 0);
    size_t count = 0;
    for (struct collection_facts facts; collections_next(&all, &facts);) {
        count++;
    }
    if (count == 0) {
        database_fail(&selection->database, "the database holds no scan");
    }
    return add_filters(selection, options);
}

bool selection_add_rule(struct selection *selection, const char *name)
{
    add_wording(selection, "rule", name);
    return add_rule(selection, name) && !selection->database.failed;
}

static bool read_ratings(struct ratings *ratings, const struct options *options, struct messages *messages)
{
    const char *path = options->ratings;
    if (options->output && paths_are_same_file(options->output, path)) {
        return messages_fail(messages, "%s holds the ratings; name another file with -o", path);
    }
    FILE *stream = stdio_for_reading(file_open_input(WORKING_DIRECTORY, path, INPUT_STREAM));
    if (!stream) {
        return messages_fail(messages, "cannot open %s: %s", path, strerror(errno));
    }
    bool is_read = ratings_read(ratings, stream, options->encoding);
    fclose(stream);
    if (!is_read) {
        messages_fail(messages, "cannot use the ratings in %s: %s", path, buffer_string(&ratings->error));
    }
    return is_read;
}

bool selection_take_ratings(struct selection *selection, const struct options *options)
{
    if (!options->ratings) {
        return true;
    }
    struct ratings *ratings = &selection->ratings;
    struct messages messages = terminal_messages();
    if (!encoding_check(options->encoding, &messages) || !read_ratings(ratings, options, &messages)) {
        complain_of(&messages);
        return false;
    }
    ratings_count(ratings, &selection->database, selection->scan, selection_filter(selection));
    if (ratings->files == 0 && !selection->database.failed) {
        messages_warn(&messages,
                      "%s rates none of these files; 'assay report formats' shows their PRONOM ids",
                      options->ratings);
    }
    return !selection->database.failed;
}

const struct filter *selection_filter(const struct selection *selection)
{
    return selection->filter.wording.size ? &selection->filter : NULL;
}

void selection_warn_if_partial(struct selection *selection)
{
    struct scan_facts scan = scan_facts(&selection->database, selection->scan);
    if (scan.id && (!scan.is_complete || scan.is_rolling)) {
        complain("scan %" PRId64 " is %s, so files are missing from this output", scan.id,
                 scan.is_complete ? "a rolling audit" : "unfinished");
    }
}

void selection_warn_of_alarms(struct database *database, int64_t scan)
{
    struct alarm_counts alarms = alarms_count(database, collection_of_scan(database, scan));
    if (alarms.all && !database->failed) {
        struct buffer counts = {0};
        alarms_add_counts(&counts, &alarms);
        complain("open alarms: %s; 'assay report alarms' lists them", buffer_string(&counts));
        buffer_free(&counts);
    }
}

int selection_close(struct selection *selection, int result)
{
    result = finish_with_database(&selection->database, result);
    filter_free(&selection->filter);
    ratings_free(&selection->ratings);
    return result;
}
