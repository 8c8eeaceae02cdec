/* assay check */
#include "io/os/clock.h"
#include "io/os/temporary.h"
#include "report/record/json.h"
#include "report/record/tally.h"
#include "report/views/text.h"
#include "report/write/style.h"
#include "scanner/cli/command.h"
#include "scanner/engine/name_list.h"
#include "scanner/engine/origin_task.h"
#include "scanner/jobs/sources/sources.h"
#include "scanner/supervisor/supervisor.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Records are held so that they can be printed in order: up to this much, and on a terminal for this long. */
#define HELD_BYTES (48 * MIB)
#define HELD_SECONDS 1.0
#define WRITE_SIZE (64 * KIB)

#define SMALL_FILE ((off_t)(16 * MIB))
#define STANDARD_INPUT "-"

struct held {
    size_t target;
    struct record *record;
};

/* Held before the supervisor forks, so that it can be read again after a crash. */
struct input {
    struct origin_task origin_task;
    struct holding holding;
};

struct check {
    const struct options *options;
    struct sources sources;
    struct input input;
    struct engine *engine; /* these two in the child */
    bool has_failed_listing;
    struct text_options text;
    bool is_interactive;
    struct buffer held;
    uint8_t *copies; /* of the held records; HELD_BYTES of room, which costs nothing until it is used */
    size_t held_bytes;
    double printed_at;
    uint64_t printed;
    struct tally tally;
    struct policy_set policies;
    uint64_t policy_failures;
};

static int by_target_and_path(const void *left_item, const void *right_item)
{
    const struct held *left = left_item;
    const struct held *right = right_item;
    int order = (left->target > right->target) - (left->target < right->target);
    order = order ? order : span_compare(left->record->directory, right->record->directory);
    return order ? order : span_compare(left->record->name, right->record->name);
}

static void print_held(struct check *check)
{
    struct held *held = (struct held *)check->held.data;
    size_t count = check->held.size / sizeof *held;
    if (count) {
        qsort(held, count, sizeof *held, by_target_and_path);
    }
    struct buffer text = {0};
    for (size_t index = 0; index < count; index++, check->printed++) {
        if (format_is(check->options, "text")) {
            text_add_record(&text, held[index].record, check->text);
        } else if (format_is(check->options, "jsonl")) {
            json_add_record(&text, held[index].record);
            buffer_add_byte(&text, '\n');
        } else {
            buffer_add_string(&text, check->printed ? ",\n" : "[\n");
            json_add_record(&text, held[index].record);
        }
        if (text.size >= WRITE_SIZE || index + 1 == count) {
            buffer_flush(&text, stdout);
        }
    }
    buffer_free(&text);
    check->held.size = 0;
    check->held_bytes = 0;
    check->printed_at = clock_seconds();
}

static void read_input(struct origin_task *origin_task, struct inspector *inspector, struct record *record,
                       struct watch *watch)
{
    (void)watch;
    inspector_take(inspector, &((struct input *)origin_task)->holding.origin, record);
}

static void keep_input(struct origin_task *origin_task)
{
    (void)origin_task;
}

static bool add_remote(struct check *check, struct span name)
{
    struct messages messages = terminal_messages();
    enum adding adding = sources_add(&check->sources, check->engine, name, &messages);
    complain_of(&messages);
    check->has_failed_listing |= adding == ADDING_FAILED;
    return adding != ADDING_IS_LOCAL;
}

static void add_listed(void *self, struct span name)
{
    struct check *check = self;
    if (add_remote(check, name)) {
        return;
    }
    struct buffer path = {0};
    if (check->sources.operands.count && name.data[0] != '/') {
        buffer_add_string(&path, check->sources.operands.items[0]);
        buffer_add_string(&path, path_directory(buffer_span(&path)).size == path.size ? "" : "/");
    }
    buffer_append(&path, name);
    const char *text = buffer_string(&path);
    engine_add(check->engine, (struct target){.path = text, .shown_path = text, .skip_directory = true});
    buffer_free(&path);
}

static void add_operand(struct check *check, const char *operand)
{
    if (strcmp(operand, STANDARD_INPUT) == 0) {
        check->input.origin_task = (struct origin_task){.directory = SPAN(""),
                                                        .name = SPAN(STANDARD_INPUT),
                                                        .target = engine_next_target(check->engine),
                                                        .run = read_input,
                                                        .destroy = keep_input};
        engine_add_origin(check->engine, &check->input.origin_task);
    } else if (!add_remote(check, span_of_string(operand))) {
        engine_add(check->engine, (struct target){.path = operand, .shown_path = operand});
    }
}

static bool feed(void *self, struct engine *engine)
{
    struct check *check = self;
    const struct sources *sources = &check->sources;
    check->engine = engine;
    int error = !sources->list ? 0 : name_list_each(sources->list, add_listed, check);
    for (size_t index = 0; index < sources->operands.count && !sources->list; index++) {
        add_operand(check, sources->operands.items[index]);
    }
    return error ? !complain("cannot read the list %s: %s", check->options->files_from, strerror(error))
                 : !check->has_failed_listing;
}

static void deliver(void *self, struct record *record, size_t target)
{
    struct check *check = self;
    policy_set_apply(&check->policies, record);
    check->policy_failures += record->fails_policy;
    size_t size = record_copy_size(record);
    if (size > HELD_BYTES - check->held_bytes) {
        print_held(check);
    }
    struct held held = {target, record};
    if (size <= HELD_BYTES) {
        held.record = record_copy(check->copies + check->held_bytes, record);
        check->held_bytes += size;
    }
    buffer_append(&check->held, span_of(&held, sizeof held));
    check->tally.files[record->status]++;
    if (held.record == record) {
        print_held(check);
    }
}

static bool tick(void *self, uint64_t bytes_read)
{
    (void)bytes_read;
    struct check *check = self;
    if (check->is_interactive && clock_seconds() > check->printed_at + HELD_SECONDS) {
        print_held(check);
    }
    return !ferror(stdout);
}

static void print_ending(const struct check *check)
{
    if (format_is(check->options, "json")) {
        puts(check->printed ? "\n]" : "[]");
    } else if (format_is(check->options, "text") && check->printed != 1) {
        printf("%s%s files", check->printed ? "\n" : "", GROUPED(check->printed));
        const char *separator = ":";
        for (enum status status = 0; status < STATUS_COUNT; status++) {
            if (check->tally.files[status]) {
                printf("%s %s %s", separator, GROUPED(check->tally.files[status]), status_name(status));
                separator = ",";
            }
        }
        if (check->policies.first) {
            printf("; %s failing a policy", GROUPED(check->policy_failures));
        }
        putchar('\n');
    }
}

static bool hold_input(struct check *check)
{
    const struct string_list *operands = &check->sources.operands;
    size_t count = 0;
    for (size_t index = 0; index < operands->count && !check->sources.list; index++) {
        count += strcmp(operands->items[index], STANDARD_INPUT) == 0;
    }
    if (count > 1) {
        return !complain("standard input can be checked only once");
    }
    int error = count ? holding_add_all(&check->input.holding, STDIN_FILENO) : 0;
    return !error ||
           !complain("cannot read standard input, or hold it in %s: %s", temporary_folder(), strerror(error));
}

/* The size of the one file that is to be checked, or 0 if that is not known; -1 if there may be several. */
static off_t only_file_size(const struct check *check)
{
    const struct sources *sources = &check->sources;
    if (sources->list || sources->operands.count != 1 || sources->address_count > 1) {
        return -1;
    }
    if (sources->address_count || strcmp(sources->operands.items[0], STANDARD_INPUT) == 0) {
        return (off_t)check->input.holding.origin.size;
    }
    struct stat status;
    return stat(sources->operands.items[0], &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
}

static int supervise(struct check *check)
{
    const struct options *options = check->options;
    off_t size = only_file_size(check);
    check->text = (struct text_options){style_wants_colour(stdout), options->has_digests,
                                        options->verbose || size >= 0};
    struct supervisor supervisor = {
        .options = options->engine,
        .client = {.self = check, .feed = feed, .deliver = deliver, .tick = tick},
        .timeout = options->timeout,
        .private_descriptor = -1,
    };
    sources_tune(&check->sources, &supervisor.options);
    if (size >= 0 && size < SMALL_FILE && !options->engine.examine.deep) {
        /* A ring and more threads would only add to the time that starting takes. */
        supervisor.options.jobs = 1;
        supervisor.options.backend =
            options->engine.backend == BACKEND_AUTO ? BACKEND_PREAD : options->engine.backend;
    }
    prepare_for_engine(&supervisor.options);
    check->copies = must_reallocate(NULL, HELD_BYTES);
    check->printed_at = clock_seconds();
    bool is_whole = supervisor_run(&supervisor);
    print_held(check);
    print_ending(check);
    free(check->copies);
    buffer_free(&check->held);
    if (!is_whole) {
        return supervisor.failure[0] ? complain("%s", supervisor.failure) : EXIT_FATAL;
    }
    return tally_problems(&check->tally) || check->policy_failures ? EXIT_FOUND : EXIT_CLEAN;
}

static bool take_sources(struct check *check)
{
    const struct options *options = check->options;
    struct sources_request request = {
        .operands = &options->operands,
        .files_from = options->files_from,
        .exclusions = &options->exclusions,
        .endpoint = options->endpoint,
        .timeout = options->timeout,
        .rate = options->engine.rate,
    };
    struct messages messages = terminal_messages();
    if (!sources_init(&check->sources, &request, &messages)) {
        complain_of(&messages);
        return false;
    }
    return true;
}

static int run(const struct options *options)
{
    if (!options->files_from && options->operands.count == 0) {
        return complain("check needs a PATH, or --files-from; see 'assay check --help'");
    }
    struct check check = {.options = options, .is_interactive = isatty(STDOUT_FILENO)};
    if (!load_policies(&check.policies, &options->policies, options)) {
        return EXIT_FATAL;
    }
    holding_init(&check.input.holding);
    int result = take_sources(&check) && hold_input(&check) ? supervise(&check) : EXIT_FATAL;
    holding_free(&check.input.holding);
    sources_free(&check.sources);
    policy_set_free(&check.policies);
    return result;
}

const struct command check_command = {
    .name = "check",
    .operands = "PATH...",
    .most_operands = SIZE_MAX,
    .summary = "Check files or trees, and print the results; needs no database.",
    .description = "A PATH may be an http(s) URL, s3://BUCKET/PREFIX, or - for standard input.\n"
                   "Exits 1 if a file is invalid, malformed or in error, or fails a policy.\n\n"
                   "Examples:\n"
                   "  assay check --deep master.tif\n"
                   "  assay check delivery/ --format jsonl --digest md5\n"
                   "  assay check --as jpeg recovered.bin\n"
                   "  assay check https://example.org/scans/0001.jp2\n",
    .options =
        "format digest deep as schemas policy jobs io files-from timeout unpack module tool endpoint verbose",
    .formats = "text json jsonl",
    .run = run,
};
