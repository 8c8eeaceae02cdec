#include "scanner/jobs/verify/tag_search.h"

#include "io/os/temporary.h"
#include "report/compare/manifest/bag.h"
#include "scanner/engine/members/lookup.h"
#include "scanner/engine/members/paths.h"
#include "scanner/engine/outcomes.h"
#include "scanner/supervisor/call.h"

#include <errno.h>

#define PIECE_SIZE (64 * KIB)

/* Of the names that may belong to a bag. */
#define NAME_LIMIT 10000

/* The first byte of what the child sends. */
enum tag_news {
    NEWS_PAYLOAD,        /* a folder follows */
    NEWS_UNREADABLE_TAG, /* a label follows */
    NEWS_TAG,            /* a label follows */
    NEWS_TAG_BYTES,      /* more of the last tag file follows */
    NEWS_IS_SOUND,
};

/* Each process has a copy of this, and of the search. The child notes in its own which names it has sent. */
struct tag_call {
    const struct verify_job *job;
    struct tag_search *search;
    int holding_error;

    /* In the child. */
    struct outbox *outbox;
    struct watch *watch;
    struct holding content; /* of the member at hand */
    struct buffer label;
};

bool tag_search_is_full(const struct tag_search *search)
{
    return search->tag_files.count + search->payloads.count >= NAME_LIMIT;
}

static void send_news(struct tag_call *call, enum tag_news news, struct span rest)
{
    uint8_t first = (uint8_t)news;
    call_send(call->outbox, span_of(&first, 1), rest);
    watch_step(call->watch);
}

/* Leaves the member's label in the call. */
static bool is_tag_file(void *self, const struct member *member)
{
    struct tag_call *call = self;
    call->label.size = 0;
    member_label_add(&call->label, member->name);
    struct span label = buffer_span(&call->label);
    const char *name = buffer_string(&call->label) + first_folder(label).size;
    return !strchr(name, '/') && bag_has_tag_name(name);
}

static void send_tag_file(struct tag_call *call, const struct member *member)
{
    bool is_readable = member->type == FILE_TYPE_REGULAR && member->is_whole && !member->is_hard_link;
    send_news(call, is_readable ? NEWS_TAG : NEWS_UNREADABLE_TAG, buffer_span(&call->label));
    int error = member->holding_error;
    uint64_t size = is_readable ? holding_size(&call->content) : 0;
    uint8_t block[PIECE_SIZE];
    for (uint64_t offset = 0; offset < size && !error; offset += sizeof block) {
        struct span piece = span_of(block, min_u64(sizeof block, size - offset));
        error = holding_read(&call->content, block, piece.size, offset);
        if (!error) {
            send_news(call, NEWS_TAG_BYTES, piece);
        }
    }
    call->holding_error = error;
}

static uint64_t take_member(void *self, const struct member *member)
{
    struct tag_call *call = self;
    struct tag_search *search = call->search;
    watch_step(call->watch);
    if (tag_search_is_full(search) || call->holding_error) {
        return 0;
    }
    if (is_tag_file(call, member) && map_add(&search->tag_files, buffer_span(&call->label))) {
        send_tag_file(call, member);
    }
    buffer_add_string(&call->label, member->type == FILE_TYPE_DIRECTORY ? "/" : "");
    struct span label = buffer_span(&call->label);
    const struct span folders[] = {SPAN(""), first_folder(label)};
    for (size_t index = 0; index < COUNT_OF(folders); index++) {
        if (span_starts_with(span_from(label, folders[index].size), SPAN(BAG_PAYLOAD)) &&
            map_add(&search->payloads, folders[index])) {
            send_news(call, NEWS_PAYLOAD, folders[index]);
        }
    }
    return 0;
}

static bool check_holding(const struct tag_call *call)
{
    if (call->holding_error) {
        return messages_fail(call->job->messages,
                             "cannot keep the tag files in %s: %s; set TMPDIR to a directory with room",
                             temporary_folder(), error_text(call->holding_error));
    }
    return true;
}

static bool search_in_child(void *self, struct outbox *outbox, struct watch *watch)
{
    struct tag_call *call = self;
    const char *path = call->job->request->path;
    int descriptor = file_open_input(WORKING_DIRECTORY, path, INPUT_NAMED);
    if (descriptor < 0) {
        return messages_fail(call->job->messages, "cannot open %s: %s", path, strerror(errno));
    }
    call->outbox = outbox;
    call->watch = watch;
    holding_init(&call->content);
    struct file_status status;
    file_status_of(descriptor, &status);
    struct member_client client = {
        .self = call, .holding = &call->content, .wants = is_tag_file, .take = take_member};
    struct lookup_result lookup =
        lookup_members(descriptor, status.size, path_name(span_of_string(path)), client, watch);
    file_close(descriptor);
    holding_free(&call->content);
    buffer_free(&call->label);
    if (lookup.error) {
        return messages_fail(call->job->messages, "cannot read %s: %s", path, error_text(lookup.error));
    }
    if (lookup.is_sound) {
        send_news(call, NEWS_IS_SOUND, SPAN(""));
    }
    return check_holding(call);
}

static void receive_news(void *self, struct span bytes)
{
    struct tag_call *call = self;
    struct tag_search *search = call->search;
    enum tag_news news = bytes.data[0];
    struct span rest = span_from(bytes, 1);
    switch (news) {
    case NEWS_PAYLOAD:
        map_get(&search->payloads, rest);
        break;
    case NEWS_UNREADABLE_TAG:
    case NEWS_TAG:
        *(struct tag_file *)map_get(&search->tag_files, rest) =
            (struct tag_file){.is_readable = news == NEWS_TAG, .offset = holding_size(&search->bytes)};
        break;
    case NEWS_TAG_BYTES:
        if (!call->holding_error) {
            struct tag_file *last = map_value_at(&search->tag_files, search->tag_files.count - 1);
            last->size += rest.size;
            call->holding_error = holding_add(&search->bytes, rest);
        }
        break;
    case NEWS_IS_SOUND:
        search->is_sound = true;
        break;
    }
}

bool tag_search_run(struct tag_search *search, const struct verify_job *job)
{
    *search = (struct tag_search){.tag_files.value_size = sizeof(struct tag_file)};
    holding_init(&search->bytes);
    struct tag_call call = {.job = job, .search = search};
    struct supervised_call supervised = {
        .self = &call,
        .work = search_in_child,
        .receive = receive_news,
        .messages = job->messages,
        .timeout = job->request->timeout,
    };
    bool is_searched = supervisor_call(&supervised) && check_holding(&call);
    search->fatal = supervised.fatal;
    return is_searched;
}

void tag_search_free(struct tag_search *search)
{
    map_clear(&search->tag_files);
    map_clear(&search->payloads);
    holding_free(&search->bytes);
}

struct container_question {
    const char *path;
    bool is_container;
};

/* Sends something only for a container. */
static bool look_in_child(void *self, struct outbox *outbox, struct watch *watch)
{
    (void)watch;
    const struct container_question *question = self;
    int descriptor = file_open_input(WORKING_DIRECTORY, question->path, INPUT_NAMED);
    if (descriptor >= 0 && lookup_is_container(descriptor)) {
        call_send(outbox, SPAN("yes"), SPAN(""));
    }
    file_close(descriptor);
    return true;
}

static void receive_answer(void *self, struct span bytes)
{
    (void)bytes;
    struct container_question *question = self;
    question->is_container = true;
}

bool tag_search_is_needed(const struct verify_job *job, bool *is_needed)
{
    struct container_question question = {.path = job->request->path};
    struct supervised_call supervised = {
        .self = &question,
        .work = look_in_child,
        .receive = receive_answer,
        .messages = job->messages,
        .timeout = job->request->timeout,
    };
    bool is_answered = supervisor_call(&supervised);
    *is_needed = question.is_container || supervised.fatal.rule;
    return is_answered;
}
