#include "scanner/jobs/preparation.h"

#include "io/os/host.h"
#include "io/os/mapping.h"

void prepare_engine(struct engine_options *options, struct messages *messages)
{
    host_raise_descriptor_limit();
    if (options->backend == BACKEND_MMAP) {
        mapping_catch_faults();
    } else if (options->backend != BACKEND_PREAD) {
        enum backend_kind best = backend_best();
        if (options->backend == BACKEND_URING && best != BACKEND_URING) {
            messages_warn(messages, "io_uring is refused here, so files are read with pread");
        }
        options->backend = best;
    }
}

bool prepare_policies(struct policy_set *set, const struct string_list *paths,
                      const struct module *const *loaded, struct messages *messages)
{
    set->loaded = loaded;
    struct buffer error = {0};
    for (size_t index = 0; index < paths->count; index++) {
        if (!policy_set_add_file(set, paths->items[index], &error)) {
            messages_fail(messages, "%s", buffer_string(&error));
            buffer_free(&error);
            policy_set_free(set);
            *set = (struct policy_set){0};
            return false;
        }
    }
    for (size_t index = 0; index < set->warnings.count; index++) {
        messages_warn(messages, "%s", set->warnings.items[index]);
    }
    return true;
}
