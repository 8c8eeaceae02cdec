/* The alarms are gone through twice: to learn what each path means, and then to close them. */
#include "scanner/jobs/accept/accept.h"

#include "io/os/path.h"
#include "report/store/ledger/accept.h"
#include "report/store/ledger/standing.h"
#include "report/store/ledger/typed_path.h"

#include <stdlib.h>

/* What a typed path may mean in one collection. */
struct accepted_place {
    bool is_path;
    bool is_folder;
    bool has_match;
};

struct alarm_search {
    const struct accept_request *request;
    struct accept_result *result; /* NULL in the first pass */
    int64_t id;
    struct buffer root;
    struct map places;
    bool has_match;
};

struct accept_job {
    const struct accept_request *request;
    struct messages *messages;
    struct alarm_search *searches; /* one for each collection */
    size_t count;
    struct buffer path;
};

static const char *typed_at(const struct accept_request *request, size_t index)
{
    size_t paths = request->paths.count;
    return index < paths ? request->paths.items[index] : request->folders.items[index - paths];
}

/* Finds the places that the file is, or lies in. Returns whether those are all that the request asks for. */
static bool lies_in_places(struct alarm_search *search, struct span path, bool marks_them)
{
    bool has_path = search->request->paths.count == 0;
    bool has_folder = search->request->folders.count == 0;
    for (bool is_root = false; !is_root;) {
        is_root = path.size == 0;
        struct accepted_place *place = map_find(&search->places, path);
        if (place) {
            has_path |= place->is_path;
            has_folder |= place->is_folder;
            place->has_match |= marks_them;
        }
        path = path_directory(path);
        path.size -= path.size > 0;
    }
    return has_path && has_folder;
}

static bool choose_file(void *self, const struct alarmed_file *file)
{
    struct alarm_search *search = self;
    const struct accept_request *request = search->request;
    if ((request->kinds && !(request->kinds & 1U << file->kind)) ||
        !lies_in_places(search, file->path, false) || !filter_chooses(request->filter, file->state)) {
        return false;
    }
    struct accept_result *result = search->result;
    if (!result) {
        search->has_match = lies_in_places(search, file->path, true);
        return false;
    }
    result->files.by_kind[file->kind]++;
    if (result->files.all++ < request->most_listed) {
        string_list_add(&result->paths, file->path);
        buffer_add_byte(&result->kinds, (uint8_t)file->kind);
    }
    return !request->is_dry_run;
}

static void go_through_alarms(struct alarm_search *search)
{
    const struct accept_request *request = search->request;
    ledger_accept(
        request->database,
        &(struct acceptance){search->id, request->who, span_of_string(request->note), search, choose_file});
}

static void load_collections(struct accept_job *job)
{
    struct buffer searches = {0};
    struct query collections = collections_chosen(job->request->database, job->request->collection);
    for (struct collection_facts facts; collections_next(&collections, &facts); job->count++) {
        struct alarm_search search = {
            .request = job->request, .id = facts.id, .places.value_size = sizeof(struct accepted_place)};
        buffer_append(&search.root, facts.root);
        buffer_append(&searches, span_of(&search, sizeof search));
    }
    job->searches = (struct alarm_search *)searches.data;
}

/* Inside a collection, "." and "./a" can only mean the working directory. */
static bool is_meant_from_here(struct accept_job *job, const char *typed)
{
    bool has_dot = strcmp(typed, ".") == 0 || span_starts_with(span_of_string(typed), SPAN("./"));
    for (size_t index = 0; has_dot && index < job->count; index++) {
        if (typed_path_from_here(typed, buffer_span(&job->searches[index].root), &job->path)) {
            return true;
        }
    }
    return false;
}

/* These two give NULL where the path cannot be read in that way. */
static struct accepted_place *place_from_root(struct accept_job *job, struct alarm_search *search,
                                              const char *typed)
{
    if (is_meant_from_here(job, typed)) {
        return NULL;
    }
    typed_path_from_root(typed, &job->path);
    return map_get(&search->places, buffer_span(&job->path));
}

static struct accepted_place *place_from_here(struct accept_job *job, struct alarm_search *search,
                                              const char *typed)
{
    bool is_inside = typed_path_from_here(typed, buffer_span(&search->root), &job->path);
    return is_inside ? map_get(&search->places, buffer_span(&job->path)) : NULL;
}

static void add_places(struct accept_job *job, struct alarm_search *search)
{
    const struct accept_request *request = job->request;
    for (size_t index = 0; index < request->paths.count + request->folders.count; index++) {
        const char *typed = typed_at(request, index);
        struct accepted_place *const places[] = {place_from_root(job, search, typed),
                                                 place_from_here(job, search, typed)};
        for (size_t reading = 0; reading < COUNT_OF(places); reading++) {
            if (places[reading]) {
                places[reading]->is_path |= index < request->paths.count;
                places[reading]->is_folder |= index >= request->paths.count;
            }
        }
    }
}

/* A sound file that the shell would take it for is a meaning too: accepting another would lose a baseline. */
static bool check_meaning(struct accept_job *job, const char *typed)
{
    size_t matches = 0;
    bool names_sound_file = false;
    bool matches_from_here = false;
    for (size_t index = 0; index < job->count; index++) {
        const struct accepted_place *from_root = place_from_root(job, &job->searches[index], typed);
        const struct accepted_place *from_here = place_from_here(job, &job->searches[index], typed);
        matches += from_root && from_root != from_here && from_root->has_match;
        matches += from_here && from_here->has_match;
        matches_from_here |= from_here && from_here->has_match;
        names_sound_file |= from_here && !from_here->has_match && path_exists(typed);
    }
    if (matches == 0) {
        return messages_fail(job->messages, "no open alarm matches %s; 'assay report alarms' lists them",
                             typed);
    }
    if (matches > 1 || (names_sound_file && !matches_from_here)) {
        return messages_fail(
            job->messages,
            "%s is ambiguous; give its absolute path, or name its collection with --collection", typed);
    }
    return true;
}

static bool check_matches(struct accept_job *job)
{
    const struct accept_request *request = job->request;
    size_t typed = request->paths.count + request->folders.count;
    bool is_clear = true;
    for (size_t index = 0; index < typed; index++) {
        is_clear &= check_meaning(job, typed_at(request, index));
    }
    size_t collections = 0;
    for (size_t index = 0; index < job->count; index++) {
        collections += job->searches[index].has_match;
    }
    if (!typed && collections == 0) {
        return messages_fail(job->messages,
                             "no open alarm matches the filters; 'assay report alarms' lists them");
    }
    if (!typed && collections > 1) {
        return messages_fail(job->messages,
                             "the filters match alarms in several collections; name one with --collection");
    }
    return is_clear;
}

static bool check_request(const struct accept_request *request, struct messages *messages)
{
    size_t typed = request->paths.count + request->folders.count;
    if (!typed && !request->kinds && !request->filter) {
        return messages_fail(messages, "accept needs a PATH or a filter; see 'assay accept --help'");
    }
    for (size_t index = 0; index < typed; index++) {
        if (!typed_at(request, index)[0]) {
            return messages_fail(messages, "a path cannot be empty; '.' stands for a whole collection");
        }
    }
    if (!request->is_dry_run && !request->note[strspn(request->note, " \t\r\n")]) {
        return messages_fail(messages, "accept needs --note TEXT, which says why the change is right");
    }
    return true;
}

bool accept_run(const struct accept_request *request, struct accept_result *result, struct messages *messages)
{
    *result = (struct accept_result){0};
    if (!check_request(request, messages)) {
        return false;
    }
    struct accept_job job = {.request = request, .messages = messages};
    load_collections(&job);
    for (size_t index = 0; index < job.count; index++) {
        add_places(&job, &job.searches[index]);
        go_through_alarms(&job.searches[index]);
    }
    bool is_clear = !request->database->failed && check_matches(&job);
    bool writes = is_clear && !request->is_dry_run;
    if (writes) {
        database_begin(request->database);
    }
    for (size_t index = 0; index < job.count; index++) {
        struct alarm_search *search = &job.searches[index];
        search->result = result;
        if (is_clear && search->has_match) {
            go_through_alarms(search);
        }
        buffer_free(&search->root);
        map_clear(&search->places);
    }
    if (writes) {
        database_commit(request->database);
    }
    free(job.searches);
    buffer_free(&job.path);
    return is_clear && !request->database->failed;
}

void accept_result_free(struct accept_result *result)
{
    string_list_free(&result->paths);
    buffer_free(&result->kinds);
}
