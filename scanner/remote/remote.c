#include "scanner/remote/remote.h"

#include "parsers/core/remote/rules.h"
#include "report/store/exclusion.h"
#include "scanner/engine/origin_task.h"
#include "scanner/remote/fetch.h"
#include "scanner/remote/ftp.h"
#include "scanner/remote/listing.h"
#include "scanner/remote/object.h"

#include <stdlib.h>

#define LONGEST_FTP_LISTING (256 * MIB)
#define DEEPEST_FTP_FOLDER 100 /* A server may show a link to a folder as that folder. */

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

/* Appends the label, and returns the part of it that is the path in records. */
static struct span add_label(struct buffer *label, const struct remote_target *target)
{
    const struct remote *remote = target->remote;
    labels_add(label, &remote->labels, &target->address);
    struct span path = buffer_span(label);
    return span_from(path, span_starts_with(path, remote->root) ? remote->root.size : 0);
}

/* `listed` may be NULL. */
static void add_object(const struct remote_target *target, const struct listed_object *listed)
{
    struct remote *remote = target->remote;
    struct object_origin_task *object = must_allocate(sizeof *object);
    struct span path = add_label(&object->label, target);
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

static bool is_folder_excluded(const struct remote_target *target)
{
    struct buffer label = {0};
    struct span path = add_label(&label, target);
    struct span parent = path_directory(path);
    bool is_left_out = is_excluded(target->remote->exclusions, parent, span_from(path, parent.size), true);
    buffer_free(&label);
    return is_left_out;
}

static bool fetch_ftp_listing(const struct remote_target *folder, struct buffer *listing, struct fault *fault)
{
    struct buffer url = {0};
    address_add_child(&url, &folder->address, SPAN(""));
    atomic_uint_fast64_t unwatched = 0;
    struct fetch fetch;
    if (fetch_begin(&fetch, &folder->remote->network, buffer_span(&url), false, &unwatched)) {
        fetch_whole(&fetch, listing, LONGEST_FTP_LISTING);
    }
    *fault = fetch.fault;
    fetch_end(&fetch);
    buffer_free(&url);
    if (fault->rule && folder->address.path.size) {
        struct fault cause = *fault;
        fault_set(fault, cause.rule, "%s, in %.*s", cause.message, (int)folder->address.path.size,
                  (const char *)folder->address.path.data);
    }
    return !fault->rule;
}

static bool add_ftp_folder(const struct remote_target *folder, unsigned depth, struct fault *fault)
{
    const struct rule *rule = &remote_rules[REMOTE_BAD_RESPONSE];
    if (depth > DEEPEST_FTP_FOLDER) {
        return fault_set(fault, rule, "folders lie more than %d deep", DEEPEST_FTP_FOLDER);
    }
    struct buffer listing = {0};
    struct buffer url = {0};
    bool is_whole = fetch_ftp_listing(folder, &listing, fault);
    for (struct span rest = buffer_span(&listing); is_whole && rest.size;) {
        struct span name;
        enum ftp_entry entry = ftp_next_entry(&rest, &name);
        struct remote_target child = *folder;
        url.size = 0;
        address_add_child(&url, &folder->address, name);
        if (entry == FTP_ENTRY_MALFORMED || address_parse(&child.address, buffer_span(&url))) {
            is_whole = fault_set(fault, rule, "an entry of a listing lacks its type or a usable name");
        } else if (entry == FTP_ENTRY_FILE) {
            add_object(&child, NULL);
        } else if (entry == FTP_ENTRY_FOLDER && !is_folder_excluded(&child)) {
            is_whole = add_ftp_folder(&child, depth + 1, fault);
        }
    }
    buffer_free(&url);
    buffer_free(&listing);
    return is_whole;
}

bool remote_add(struct remote *remote, struct engine *engine, const struct address *address,
                struct fault *fault)
{
    struct remote_target target = {remote, engine, *address, engine_next_target(engine)};
    if (address_is_prefix(address) && address_is_ftp(address)) {
        return add_ftp_folder(&target, 0, fault);
    }
    if (address_is_prefix(address)) {
        return listing_run(&remote->network, address, add_listed, &target, fault);
    }
    add_object(&target, NULL);
    return true;
}
