#include "scanner/jobs/scan/recorder.h"

#include "io/os/clock.h"
#include "report/store/exclusion.h"
#include "report/store/packed.h"
#include "report/store/store.h"

/* At most this much work is lost if the process is killed. */
#define COMMIT_SECONDS 1.0

void recorder_open(struct recorder *recorder)
{
    recorder->store = store_open(recorder->database, recorder->scan, recorder->request->files_from != NULL);
    store_drop_orphans(recorder->store);
}

static void commit(struct recorder *recorder, const struct scan_ending *ending)
{
    double now = clock_seconds();
    store_commit(recorder->store, now - recorder->committed_at, ending);
    recorder->committed_at = now;
    recorder->committed_files = recorder->files;
}

static void count(struct recorder *recorder, const struct record *record)
{
    recorder->files++;
    recorder->problems += status_is_problem(record->status);
    if (recorder->listener->recorded) {
        recorder->listener->recorded(recorder->listener->self, record);
    }
    if (store_is_full(recorder->store)) {
        commit(recorder, NULL);
    }
}

static bool is_kept(struct recorder *recorder, const struct record *record)
{
    const struct scan_request *request = recorder->request;
    if (record->container_size) {
        recorder->scratch.size = 0;
        record_add_path(&recorder->scratch, record);
        return !is_path_excluded(&request->exclusions, buffer_span(&recorder->scratch));
    }
    /* Every shard meets a directory that cannot be listed, and one of them records it. */
    return record->type != ENTRY_DIRECTORY || shard_holds(request->shard, record->directory, record->name);
}

void recorder_add(struct recorder *recorder, struct record *record)
{
    if (is_kept(recorder, record)) {
        policy_set_apply(recorder->policies, record);
        store_add(recorder->store, record);
        count(recorder, record);
    }
}

static void carry_state(struct recorder *recorder, int64_t state)
{
    const struct record *record = store_carry(recorder->store, state);
    if (record) {
        recorder->bytes_carried += record->container_size ? 0 : record->size;
        count(recorder, record);
    }
}

void recorder_carry(struct recorder *recorder, int64_t state)
{
    struct buffer *members = &recorder->scratch;
    members->size = 0;
    if (recorder->request->engine.unpack) {
        packed_add_members(recorder->database, recorder->scan, state, members);
    }
    for (size_t index = 0; index < members->size / sizeof state; index++) {
        carry_state(recorder, ((const int64_t *)members->data)[index]);
    }
    carry_state(recorder, state);
}

void recorder_commit_if_due(struct recorder *recorder)
{
    if (recorder->files > recorder->committed_files &&
        clock_seconds() >= recorder->committed_at + COMMIT_SECONDS) {
        commit(recorder, NULL);
    }
}

void recorder_close(struct recorder *recorder, const struct scan_ending *ending)
{
    commit(recorder, ending);
    store_close(recorder->store);
    buffer_free(&recorder->scratch);
}
