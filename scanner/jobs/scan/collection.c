#include "scanner/jobs/scan/collection.h"

#include "report/store/ledger/collections.h"

static void widen_scope(struct scope *scope, size_t root_size)
{
    struct string_list paths = {0};
    struct buffer path = {0};
    for (size_t index = 0; index < scope->coverage.paths.count; index++) {
        path.size = 0;
        buffer_append(&path, span_from(buffer_span(&scope->root), root_size));
        buffer_add_string(&path, scope->coverage.paths.items[index]);
        string_list_add(&paths, buffer_span(&path));
    }
    buffer_free(&path);
    string_list_free(&scope->coverage.paths);
    scope->coverage.paths = paths;
    scope->root.size = root_size;
}

/* Taken for a new root, such a folder would make every file of the collection seem moved or removed. */
static bool take_as_part(struct scan_setup *setup, struct buffer *root, struct messages *messages)
{
    const struct scan_request *request = setup->request;
    if (root->data[root->size - 1] != '/') {
        buffer_add_byte(root, '/');
    }
    struct span scanned = buffer_span(&setup->scope.root);
    if (scanned.size == root->size || !span_starts_with(scanned, buffer_span(root))) {
        return true;
    }
    if (request->files_from) {
        return messages_fail(messages,
                             "%s lies inside the collection %s; let the list's names start from its root, %s",
                             buffer_string(&setup->scope.root), request->collection, buffer_string(root));
    }
    widen_scope(&setup->scope, root->size);
    setup->sources.remote.root = span_first(setup->sources.remote.root, root->size);
    return true;
}

static void warn_of_outer_collection(struct scan_setup *setup, struct database *database,
                                     struct messages *messages)
{
    struct buffer name = {0};
    if (collection_find_around(database, scan_setup_root(setup), &name)) {
        messages_warn(
            messages,
            "this folder lies inside the collection %s, but now gets baselines of its own; to check "
            "it against that collection's, name that with --collection",
            buffer_string(&name));
    }
    buffer_free(&name);
}

int64_t scan_take_collection(struct scan_setup *setup, struct database *database, struct messages *messages)
{
    const struct scan_request *request = setup->request;
    struct collection_choice choice = {.name = span_of_string(request->collection ? request->collection : ""),
                                       .alarms = request->alarms};
    struct buffer root = {0};
    bool fits =
        !collection_find(database, choice.name, &root) || !root.size || take_as_part(setup, &root, messages);
    buffer_free(&root);
    if (!fits) {
        return 0;
    }
    if (!request->collection) {
        warn_of_outer_collection(setup, database, messages);
    }
    choice.root = scan_setup_root(setup);
    int64_t collection = collection_take(database, &choice);
    setup->engine.digests |= collection_needed_digests(database, collection);
    return collection;
}
