#include "scanner/remote/remote.h"

#include "parsers/core/remote/rules.h"
#include "report/store/exclusion.h"
#include "scanner/engine/origin_task.h"
#include "scanner/remote/listing.h"
#include "scanner/remote/object.h"

#include <stdlib.h>

struct object_origin_task {
    struct origin_task origin_task;
    struct remote *remote;
    struct engine *engine;
    struct buffer label;
    struct buffer url;
    bool is_s3;
    struct file_status status;
};

struct remote_target {
    struct remote *remote;
    struct engine *engine;
    struct address address;
    size_t number;
};

static void run(struct origin_task *origin_task, struct inspector *inspector, struct record *record,
                struct watch *watch)
{
    const struct object_origin_task *object = (const struct object_origin_task *)origin_task;
    struct span url = buffer_span(&object->url);
    struct fault fault =
        object_inspect(&object->remote->network, url, object->is_s3, inspector, record, watch);
    if (fault.rule == &remote_rules[REMOTE_OFFLINE]) {
        record->size = object->status.size; /* With no times, --changed asks for it again. */
    }
    if (fault.is_outage && object->remote->stops_at_outage) {
        struct address address;
        address_parse(&address, url);
        struct buffer cause = {0};
        buffer_add_string(&cause, "cannot go on reading from ");
        address_add_server(&cause, &address);
        buffer_printf(&cause, ": %s", fault.message);
        engine_fail(object->engine, buffer_string(&cause));
        buffer_free(&cause);
    }
}

static void destroy(struct origin_task *origin_task)
{
    struct object_origin_task *object = (struct object_origin_task *)origin_task;
    buffer_free(&object->label);
    buffer_free(&object->url);
    free(object);
}

/* `listed` may be NULL. */
static void add_object(const struct remote_target *target, const struct listed_object *listed)
{
    struct remote *remote = target->remote;
    struct object_origin_task *object = must_allocate(sizeof *object);
    labels_add(&object->label, &remote->labels, &target->address);
    struct span path = buffer_span(&object->label);
    path = span_from(path, span_starts_with(path, remote->root) ? remote->root.size : 0);
    if (is_path_excluded(remote->exclusions, path)) {
        destroy(&object->origin_task);
        return;
    }
    struct span directory = path_directory(path);
    object->origin_task = (struct origin_task){.directory = directory,
                                               .name = span_from(path, directory.size),
                                               .target = target->number,
                                               .run = run,
                                               .destroy = destroy};
    if (listed && listed->modified != -1) {
        object->status = object_status(listed->size, listed->modified, listed->etag);
        object->origin_task.status = &object->status;
    }
    object->remote = remote;
    object->engine = target->engine;
    object->is_s3 = target->address.scheme == SCHEME_S3;
    if (object->is_s3) {
        s3_add_object_url(&object->url, &remote->network.account, &target->address);
    } else {
        buffer_append(&object->url, target->address.text);
    }
    engine_add_origin(target->engine, &object->origin_task);
}

/* An empty object whose key ends in a slash only marks a folder. */
static void add_listed(void *self, const struct listed_object *listed)
{
    struct remote_target target = *(const struct remote_target *)self;
    target.address.path = listed->key;
    if (listed->size || !address_is_prefix(&target.address)) {
        add_object(&target, listed);
    }
}

bool remote_add(struct remote *remote, struct engine *engine, const struct address *address,
                struct fault *fault)
{
    struct remote_target target = {remote, engine, *address, engine_next_target(engine)};
    if (address_is_prefix(address)) {
        return listing_run(&remote->network, address, add_listed, &target, fault);
    }
    add_object(&target, NULL);
    return true;
}
