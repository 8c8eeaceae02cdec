/* assay check */
#include "io/clock.h"
#include "report/json.h"
#include "report/style.h"
#include "report/tally.h"
#include "report/text.h"
#include "scanner/cli/command.h"
#include "scanner/supervisor.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Records are held so that they can be printed in order: up to this much, and on a terminal for this long. */
#define HELD_BYTES (48 * MIB)
#define HELD_SECONDS 1.0
#define WRITE_SIZE (64 * KIB)

#define SMALL_FILE ((off_t)(16 * MIB))

struct held {
    size_t target;
    struct record *record;
};

struct check {
    const struct options *options;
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

static bool feed(void *self, struct engine *engine)
{
    const struct string_list *paths = &((const struct check *)self)->options->operands;
    for (size_t index = 0; index < paths->count; index++) {
        engine_add(engine, (struct target){.path = paths->items[index], .shown_path = paths->items[index]});
    }
    return true;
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

static int run(const struct options *options)
{
    const struct string_list *paths = &options->operands;
    struct stat status;
    bool is_one_file = paths->count == 1 && stat(paths->items[0], &status) == 0 && S_ISREG(status.st_mode);
    struct check check = {
        .options = options,
        .text = {style_wants_colour(stdout), options->has_digests, options->verbose || is_one_file},
        .is_interactive = isatty(STDOUT_FILENO),
        .printed_at = clock_seconds(),
    };
    if (!load_policies(&check.policies, &options->policies)) {
        return EXIT_FATAL;
    }
    struct supervisor supervisor = {
        .options = options->engine,
        .client = {.self = &check, .feed = feed, .deliver = deliver, .tick = tick},
        .timeout = options->timeout,
        .private_descriptor = -1,
    };
    if (is_one_file && !options->engine.examine.deep && status.st_size < SMALL_FILE) {
        /* A ring and more threads would only add to the time that starting takes. */
        supervisor.options.jobs = 1;
        supervisor.options.backend =
            options->engine.backend == BACKEND_AUTO ? BACKEND_PREAD : options->engine.backend;
    }
    prepare_for_engine(&supervisor.options);
    check.copies = must_reallocate(NULL, HELD_BYTES);
    bool is_whole = supervisor_run(&supervisor);
    print_held(&check);
    print_ending(&check);
    free(check.copies);
    buffer_free(&check.held);
    policy_set_free(&check.policies);
    if (!is_whole) {
        return supervisor.failure[0] ? complain("%s", supervisor.failure) : EXIT_FATAL;
    }
    return tally_problems(&check.tally) || check.policy_failures ? EXIT_FOUND : EXIT_CLEAN;
}

const struct command check_command = {
    .name = "check",
    .operands = "PATH...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Check files or trees, and print the results; needs no database.",
    .description = "Exits 1 if a file is invalid, malformed or in error, or fails a policy.\n\n"
                   "Examples:\n"
                   "  assay check --deep master.tif\n"
                   "  assay check delivery/ --format jsonl --digest md5\n"
                   "  assay check --as jpeg recovered.bin\n",
    .options = "format digest deep as schemas policy jobs io timeout unpack module tool endpoint verbose",
    .formats = "text json jsonl",
    .run = run,
};
