#include "scanner/jobs/check/check.h"

#include "io/os/clock.h"
#include "io/os/file.h"
#include "io/os/temporary.h"
#include "scanner/engine/name_list.h"
#include "scanner/engine/origin_task.h"
#include "scanner/jobs/check/sorter.h"
#include "scanner/jobs/one_file.h"
#include "scanner/jobs/preparation.h"

#define INTERACTIVE_SECONDS 1.0
#define STANDARD_INPUT "-"

/* Held before the supervisor starts a child, so that it can be read again after a crash. */
struct held_input {
    struct origin_task origin_task;
    struct holding holding;
};

struct check_job {
    const struct check_request *request;
    struct check_listener listener;
    struct check_result *result;
    struct messages *messages;
    struct sources sources;
    struct held_input input;
    struct policy_set policies;
    struct record_sorter sorter;
    double released_at;
    struct engine *engine; /* these two in the child */
    bool has_failed_listing;
};

static void read_input(struct origin_task *origin_task, struct inspector *inspector, struct record *record,
                       struct watch *watch)
{
    (void)watch;
    inspector_take(inspector, &((struct held_input *)origin_task)->holding.origin, record);
}

static void keep_input(struct origin_task *origin_task)
{
    (void)origin_task;
}

static bool add_remote(struct check_job *job, struct span name)
{
    enum adding adding = sources_add(&job->sources, job->engine, name, job->messages);
    job->has_failed_listing |= adding == ADDING_FAILED;
    return adding != ADDING_IS_LOCAL;
}

static void add_listed(void *self, struct span name)
{
    struct check_job *job = self;
    if (add_remote(job, name)) {
        return;
    }
    struct buffer path = {0};
    if (job->sources.operands.count && name.data[0] != '/') {
        buffer_add_string(&path, job->sources.operands.items[0]);
        buffer_add_string(&path, path_directory(buffer_span(&path)).size == path.size ? "" : "/");
    }
    buffer_append(&path, name);
    const char *text = buffer_string(&path);
    engine_add(job->engine, (struct target){.path = text, .shown_path = text, .skip_directory = true});
    buffer_free(&path);
}

static void add_operand(struct check_job *job, const char *operand)
{
    if (strcmp(operand, STANDARD_INPUT) == 0) {
        job->input.origin_task = (struct origin_task){.directory = SPAN(""),
                                                      .name = SPAN(STANDARD_INPUT),
                                                      .target = engine_next_target(job->engine),
                                                      .run = read_input,
                                                      .destroy = keep_input};
        engine_add_origin(job->engine, &job->input.origin_task);
    } else if (!add_remote(job, span_of_string(operand))) {
        engine_add(job->engine, (struct target){.path = operand, .shown_path = operand});
    }
}

static bool feed(void *self, struct engine *engine)
{
    struct check_job *job = self;
    const struct sources *sources = &job->sources;
    job->engine = engine;
    if (sources->list) {
        const char *folder = sources->operands.count ? sources->operands.items[0] : ".";
        struct name_lookup lookup = {engine, sources->base.size ? SPAN("") : span_of_string(folder)};
        int error = name_list_each_found(sources->list, lookup, add_listed, job);
        if (error) {
            return messages_fail(job->messages, "cannot read the list %s: %s",
                                 job->request->sources.files_from, strerror(error));
        }
    } else {
        for (size_t index = 0; index < sources->operands.count; index++) {
            add_operand(job, sources->operands.items[index]);
        }
    }
    return !job->has_failed_listing;
}

static void deliver(void *self, struct record *record, size_t target)
{
    struct check_job *job = self;
    policy_set_apply(&job->policies, record);
    job->result->policy_failures += record->fails_policy;
    job->result->tally.files[record->status]++;
    record_sorter_add(&job->sorter, record, target);
}

static bool tick(void *self, uint64_t bytes_read)
{
    (void)bytes_read;
    struct check_job *job = self;
    if (job->request->is_interactive && clock_seconds() > job->released_at + INTERACTIVE_SECONDS) {
        record_sorter_release(&job->sorter);
        job->released_at = clock_seconds();
    }
    return job->listener.tick(job->listener.self);
}

static bool hold_input(struct check_job *job)
{
    const struct string_list *operands = &job->sources.operands;
    size_t count = 0;
    for (size_t index = 0; index < operands->count && !job->sources.list; index++) {
        count += strcmp(operands->items[index], STANDARD_INPUT) == 0;
    }
    if (count > 1) {
        return messages_fail(job->messages, "standard input can be checked only once");
    }
    int error = count ? holding_add_all(&job->input.holding, STANDARD_INPUT_DESCRIPTOR) : 0;
    if (error) {
        return messages_fail(job->messages, "cannot read standard input, or hold it in %s: %s",
                             temporary_folder(), strerror(error));
    }
    return true;
}

/* Returns false if there may be several files. The size is 0 if it is not known. */
static bool find_only_file(const struct check_job *job, uint64_t *size)
{
    const struct sources *sources = &job->sources;
    if (sources->list || sources->operands.count != 1 || sources->address_count > 1) {
        return false;
    }
    if (sources->address_count || strcmp(sources->operands.items[0], STANDARD_INPUT) == 0) {
        *size = holding_size(&job->input.holding);
        return true;
    }
    struct file_status status;
    file_status_at(WORKING_DIRECTORY, sources->operands.items[0], &status);
    *size = status.size;
    return status.type == FILE_TYPE_REGULAR;
}

static bool supervise(struct check_job *job)
{
    struct supervisor supervisor = {
        .options = job->request->engine,
        .client = {.self = job, .feed = feed, .deliver = deliver, .tick = tick},
        .messages = job->messages,
        .timeout = job->request->sources.timeout,
        .private_descriptor = -1,
    };
    sources_tune(&job->sources, &supervisor.options);
    uint64_t size = 0;
    bool is_one_file = find_only_file(job, &size);
    if (is_one_file) {
        one_file_tune(&supervisor.options, size);
    }
    prepare_engine(&supervisor.options, job->messages);
    job->listener.begin(job->listener.self, is_one_file);
    job->released_at = clock_seconds();
    bool is_whole = supervisor_run(&supervisor);
    record_sorter_release(&job->sorter);
    return is_whole;
}

bool check_run(const struct check_request *request, struct check_listener listener,
               struct check_result *result, struct messages *messages)
{
    struct check_job job = {.request = request,
                            .listener = listener,
                            .result = result,
                            .messages = messages,
                            .sorter = {.self = listener.self, .take = listener.take}};
    *result = (struct check_result){0};
    if (!prepare_policies(&job.policies, request->policies, request->engine.examine.loaded, messages)) {
        return false;
    }
    holding_init(&job.input.holding);
    bool is_whole =
        sources_init(&job.sources, &request->sources, messages) && hold_input(&job) && supervise(&job);
    if (is_whole) {
        policy_set_warn_of_idle(&job.policies, messages);
    }
    record_sorter_free(&job.sorter);
    holding_free(&job.input.holding);
    sources_free(&job.sources);
    policy_set_free(&job.policies);
    return is_whole;
}
