#include "scanner/jobs/sources/sources.h"

#include "io/os/file.h"
#include "io/os/host.h"
#include "scanner/engine/name_list.h"
#include "scanner/jobs/sources/prefixes.h"

#include <errno.h>
#include <stdlib.h>

#define REMOTE_JOBS 16
#define DEEP_REMOTE_JOBS 4 /* Each may hold a decoder, and waits less for the network. */

static bool copy_list(int source, struct holding *copy, const char *path, struct messages *messages)
{
    int error = holding_add_all(copy, source);
    if (copy->write_error) {
        return messages_fail(messages, "cannot make a temporary copy of the list %s: %s", path,
                             strerror(error));
    }
    if (error) {
        return messages_fail(messages, "cannot read the list %s: %s", path, strerror(error));
    }
    uint8_t mark[2];
    if (holding_size(copy) >= sizeof mark && holding_read(copy, mark, sizeof mark, 0) == 0 &&
        (load_be16(mark) == 0xFEFF || load_le16(mark) == 0xFEFF)) {
        return messages_fail(messages, "the list %s is in UTF-16; save it as UTF-8", path);
    }
    return true;
}

/* The list may be a pipe, and is read again after a crash. */
static bool keep_list(struct sources *sources, const char *path, struct messages *messages)
{
    if (is_address(span_of_string(path))) {
        return messages_fail(messages, "--files-from takes a local file, or - for standard input");
    }
    bool is_standard_input = strcmp(path, "-") == 0;
    int source = is_standard_input ? STANDARD_INPUT_DESCRIPTOR
                                   : file_open_input(WORKING_DIRECTORY, path, INPUT_STREAM);
    if (source < 0) {
        return messages_fail(messages, "cannot open the list %s: %s", path, strerror(errno));
    }
    sources->list = must_allocate(sizeof *sources->list);
    holding_init(sources->list);
    bool is_copied = copy_list(source, sources->list, path, messages);
    if (!is_standard_input) {
        file_close(source);
    }
    return is_copied;
}

/* Whether the name is remote. If it starts from the base, it is replaced by an address in `joined`. */
static bool resolve(const struct sources *sources, struct span *name, struct buffer *joined)
{
    if (is_address(*name) || sources->base.size == 0 || span_starts_with(*name, SPAN("/"))) {
        return is_address(*name);
    }
    struct address base;
    address_parse(&base, sources->base);
    address_add_child(joined, &base, span_from(*name, span_starts_with(*name, SPAN("./")) ? 2 : 0));
    *name = buffer_span(joined);
    return true;
}

struct operand_check {
    struct sources *sources;
    const struct sources_request *request;
    struct messages *messages;
    const char *place; /* what `number` counts */
    uint64_t number;
    bool has_failed;
};

static bool parse(struct operand_check *check, struct address *address, struct span text)
{
    struct s3_account *account = &check->sources->remote.network.account;
    const char *problem = address_parse(address, text);
    if (problem) {
        messages_fail(check->messages, "%s %s is not a usable URL: %s", check->place, GROUPED(check->number),
                      problem);
    } else if (address->scheme == SCHEME_S3 && !account->region &&
               (problem = s3_account_init(account, check->request->endpoint))) {
        messages_fail(check->messages, "%s", problem);
    }
    check->has_failed = problem != NULL;
    return !problem;
}

static void note(void *self, struct span name)
{
    struct operand_check *check = self;
    struct sources *sources = check->sources;
    struct buffer joined = {0};
    struct address address;
    check->number++;
    if (!resolve(sources, &name, &joined)) {
        sources->has_local = true;
    } else if (!check->has_failed && parse(check, &address, name)) {
        labels_note(&sources->remote.labels, &address);
        sources->address_count += address_is_prefix(&address) ? REMOTE_JOBS : 1;
    }
    buffer_free(&joined);
}

static bool take_operands(struct operand_check *check, const struct string_list *operands)
{
    struct sources *sources = check->sources;
    bool has_s3 = false;
    for (size_t index = 0; index < operands->count; index++) {
        struct span operand = span_of_string(operands->items[index]);
        struct address address = {0};
        check->number = index + 1;
        if (is_address(operand) && !parse(check, &address, operand)) {
            return false;
        }
        has_s3 |= address.scheme == SCHEME_S3;
        string_list_add(&sources->operands, operand);
    }
    if (has_s3 && !prefixes_settle(&sources->remote.network, &sources->operands, check->messages)) {
        return false;
    }
    for (size_t index = 0; index < operands->count; index++) {
        note(check, span_of_string(sources->operands.items[index]));
    }
    return true;
}

static bool take_base(struct operand_check *check, const struct string_list *operands)
{
    struct sources *sources = check->sources;
    struct span base = span_of_string(operands->items[0]);
    bool is_local = !is_address(base);
    struct file_status status;
    check->number = 1;
    int error = is_local ? file_status_at(WORKING_DIRECTORY, operands->items[0], &status) : 0;
    if (error) {
        return messages_fail(check->messages, "cannot use %s: %s", operands->items[0], strerror(error));
    }
    if (operands->count > 1 || (is_local && status.type != FILE_TYPE_DIRECTORY)) {
        return messages_fail(
            check->messages,
            "with --files-from, the only PATH is the directory that the listed names start from");
    }
    if (is_local) {
        string_list_add(&sources->operands, base);
        sources->has_local = true;
        return true;
    }
    struct address address;
    if (!parse(check, &address, base)) {
        return false;
    }
    sources->base = base;
    labels_add_folder(&sources->base_label, &sources->remote.labels, &address);
    return true;
}

static bool take_list(struct operand_check *check)
{
    const struct sources_request *request = check->request;
    if ((request->operands->count && !take_base(check, request->operands)) ||
        !keep_list(check->sources, request->files_from, check->messages)) {
        return false;
    }
    check->place = "the list's name";
    check->number = 0;
    int error = name_list_each(check->sources->list, note, check);
    if (error && !check->has_failed) {
        return messages_fail(check->messages, "cannot read the list %s: %s", request->files_from,
                             strerror(error));
    }
    return !check->has_failed;
}

bool sources_init(struct sources *sources, const struct sources_request *request, struct messages *messages)
{
    *sources = (struct sources){
        .remote = {.labels.is_decoded = request->decodes_paths, .exclusions = request->exclusions}};
    network_init(&sources->remote.network, request->timeout, request->rate);
    struct operand_check check = {
        .sources = sources, .request = request, .messages = messages, .place = "operand"};
    bool is_taken = request->files_from ? take_list(&check) : take_operands(&check, request->operands);
    labels_settle(&sources->remote.labels);
    return is_taken;
}

void sources_free(struct sources *sources)
{
    if (sources->list) {
        holding_free(sources->list);
        free(sources->list);
    }
    string_list_free(&sources->operands);
    buffer_free(&sources->base_label);
    buffer_free(&sources->remote.network.account.profile_text);
    labels_free(&sources->remote.labels);
}

void sources_tune(const struct sources *sources, struct engine_options *engine)
{
    if (sources->address_count && !engine->jobs) {
        unsigned most = engine->examine.deep ? DEEP_REMOTE_JOBS : REMOTE_JOBS;
        engine->jobs = (unsigned)max_u64(min_u64(sources->address_count, most), host_cpu_count());
    }
    if (sources_are_remote(sources)) {
        engine->backend = BACKEND_PREAD; /* A ring would have nothing to do. */
        engine->rate = 0; /* The network has the cap, and an object that is held is read twice. */
    }
}

enum adding sources_add(struct sources *sources, struct engine *engine, struct span name,
                        struct messages *messages)
{
    struct buffer joined = {0};
    enum adding adding = resolve(sources, &name, &joined) ? ADDING_DONE : ADDING_IS_LOCAL;
    struct address address;
    struct fault fault;
    if (adding == ADDING_DONE && !address_parse(&address, name) &&
        !remote_add(&sources->remote, engine, &address, &fault)) {
        struct buffer label = {0}; /* The address itself may hold a password. */
        labels_add_folder(&label, &sources->remote.labels, &address);
        label.size -= address.path.size == 0;
        prefix_listing_failed(messages, buffer_span(&label), &fault);
        buffer_free(&label);
        adding = ADDING_FAILED;
    }
    buffer_free(&joined);
    return adding;
}
