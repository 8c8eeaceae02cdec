#include "scanner/jobs/bench/tree_sample.h"

#include "io/os/clock.h"
#include "io/os/file.h"
#include "io/os/path.h"
#include "io/os/process.h"
#include "scanner/engine/engine.h"

#include <stdlib.h>
#include <xxhash.h>

#define SAMPLE_LIMIT 32768
#define PATHS_SIZE (64 * MIB)

/* Small files are taken in runs of neighbours, as a scan takes them. */
#define SMALL_RUN 32

/* Filled without locks, so that it is sound whenever the walk is killed. */
struct reservoir {
    atomic_uint_fast64_t files;
    atomic_uint_fast64_t bytes;
    _Atomic(const char *) paths[SAMPLE_LIMIT];
};

struct sampling_notes {
    struct reservoir reservoirs[SIZE_CLASS_COUNT];
    atomic_size_t used;
    char paths[PATHS_SIZE];
};

struct sampling_walk {
    const char *path;
    unsigned jobs;
    struct sampling_notes *notes;
    struct meter *meter;
};

static uint64_t random_below(uint64_t limit)
{
    return XXH3_64bits(&limit, sizeof limit) % limit;
}

/* NULL if the path is too long to be opened, or there is no more room. */
static const char *keep_path(struct sampling_notes *notes, struct span directory, const char *name)
{
    size_t size = directory.size + strlen(name) + 1;
    size_t offset = size <= PATH_LIMIT ? atomic_fetch_add(&notes->used, size) : PATHS_SIZE;
    if (offset + size > PATHS_SIZE) {
        return NULL;
    }
    memcpy(mempcpy(notes->paths + offset, directory.data, directory.size), name, size - directory.size);
    return notes->paths + offset;
}

static bool note_entry(void *self, const struct directory *directory, const char *name, bool is_directory)
{
    const struct sampling_walk *walk = self;
    struct file_status status;
    if (is_directory) {
        return true;
    }
    double began_at = clock_seconds();
    bool is_found = file_link_status_at(directory->descriptor, name, &status) == 0;
    meter_add_latency(walk->meter, clock_seconds() - began_at);
    if (!is_found) {
        walk->meter->errors++;
    } else if (status.type == FILE_TYPE_REGULAR) {
        uint64_t size = status.size;
        struct reservoir *reservoir =
            &walk->notes->reservoirs[size > SMALL_FILE_LIMIT ? SIZE_LARGE : SIZE_SMALL];
        reservoir->bytes += size;
        uint64_t seen = ++reservoir->files;
        uint64_t slot = seen <= SAMPLE_LIMIT ? seen - 1 : random_below(seen);
        const char *path = slot < SAMPLE_LIMIT ? keep_path(walk->notes, directory->path, name) : NULL;
        if (path) {
            reservoir->paths[slot] = path;
        }
        walk->meter->files++;
    }
    return false;
}

static void note_unlistable(void *self, const struct record *record, size_t target)
{
    (void)record;
    (void)target;
    ((const struct sampling_walk *)self)->meter->errors++;
}

static bool walk_tree(const void *argument, struct meter *meter)
{
    struct sampling_walk walk = *(const struct sampling_walk *)argument;
    walk.meter = meter;
    struct engine *engine =
        engine_start(&(struct engine_options){.jobs = walk.jobs, .backend = BACKEND_PREAD},
                     (struct engine_client){.self = &walk, .select = note_entry, .deliver = note_unlistable});
    if (engine) {
        meter_start(meter);
        engine_add(engine, (struct target){.path = walk.path, .shown_path = walk.path});
        engine_wait(engine);
    }
    return engine != NULL;
}

static int by_path(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* Sorts the paths, cuts them into runs, and shuffles the runs. */
static void draw_sample(struct string_list *sample, const struct reservoir *reservoir, size_t run)
{
    const char **paths = must_allocate(SAMPLE_LIMIT * sizeof *paths);
    size_t count = 0;
    for (size_t slot = 0; slot < SAMPLE_LIMIT; slot++) {
        const char *path = reservoir->paths[slot];
        if (path) {
            paths[count++] = path;
        }
    }
    qsort(paths, count, sizeof *paths, by_path);
    size_t runs = (count + run - 1) / run;
    size_t *starts = must_allocate(SAMPLE_LIMIT * sizeof *starts);
    for (size_t index = 0; index < runs; index++) {
        size_t other = random_below(index + 1);
        starts[index] = starts[other];
        starts[other] = index * run;
    }
    for (size_t index = 0; index < runs; index++) {
        for (size_t next = starts[index]; next < min_u64(starts[index] + run, count); next++) {
            string_list_add(sample, span_of_string(paths[next]));
        }
    }
    free(starts);
    free(paths);
}

struct tree_sample tree_sample_take(const char *path, unsigned jobs, double seconds, double give_up_at)
{
    struct sampling_walk walk = {path, jobs, process_shared_memory(sizeof(struct sampling_notes)), NULL};
    struct tree_sample tree = {.walk =
                                   meter_run((struct metered){walk_tree, &walk, jobs, seconds, give_up_at})};
    for (enum size_class size = 0; size < SIZE_CLASS_COUNT; size++) {
        const struct reservoir *reservoir = &walk.notes->reservoirs[size];
        tree.classes[size].files = reservoir->files;
        tree.classes[size].bytes = reservoir->bytes;
        draw_sample(&tree.classes[size].sample, reservoir, size == SIZE_SMALL ? SMALL_RUN : 1);
    }
    process_shared_memory_free(walk.notes, sizeof(struct sampling_notes));
    return tree;
}

void tree_sample_free(struct tree_sample *tree)
{
    for (enum size_class size = 0; size < SIZE_CLASS_COUNT; size++) {
        string_list_free(&tree->classes[size].sample);
    }
}
