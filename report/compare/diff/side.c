#include "report/compare/diff/side.h"

#include "report/store/exclusion.h"
#include "report/store/scans.h"

#include <limits.h>
#include <stdlib.h>

void side_open(struct side *side, struct database *database, int64_t scan)
{
    struct scan_facts facts = scan_facts(database, scan);
    *side = (struct side){
        .database = database,
        .scan = scan,
        .is_complete = facts.is_complete,
        .is_unpacked = facts.is_unpacked,
        .runs = runs_of_scan(database, scan),
        .directories = must_allocate(sizeof *side->directories),
        .kinds.value_size = sizeof(struct kind),
    };
    buffer_append(&side->root, facts.root);
    side->directories->database = database;
    coverage_load(database, scan, &side->coverage);
}

void side_free(struct side *side)
{
    for (size_t index = 0; index < side->kinds.count; index++) {
        const struct kind *kind = map_value_at(&side->kinds, index);
        for (size_t part = 0; part < KIND_PARTS; part++) {
            free((void *)kind->parts[part]);
        }
    }
    map_clear(&side->kinds);
    directory_cache_free(side->directories);
    free(side->directories);
    free(side->is_judged);
    runs_free(&side->runs);
    coverage_free(&side->coverage);
    buffer_free(&side->root);
    sqlite3_finalize(side->rows);
    sqlite3_finalize(side->single_row);
}

void sides_drop_shared(struct side *old, struct side *new)
{
    struct runs shared = {0};
    for (size_t index = 0; index < old->runs.count; index++) {
        runs_add(&shared, old->runs.items[index].first, old->runs.items[index].last);
    }
    struct runs unread = runs_of_unread(old->database, old->scan);
    runs_subtract(&shared, &unread);
    runs_subtract(&old->runs, &new->runs);
    runs_subtract(&new->runs, &shared);
    runs_free(&unread);
    runs_free(&shared);
}

const struct kind *side_kind(struct side *side, int64_t id)
{
    struct kind *kind = map_get(&side->kinds, span_of(&id, sizeof id));
    if (!kind->mime) {
        *kind = states_kind(side->database, id);
        for (size_t part = 0; part < KIND_PARTS; part++) {
            kind->parts[part] = must_have(strdup(kind->parts[part]));
        }
    }
    return kind;
}

struct file_facts side_facts(struct side *side, const struct brief_state *state)
{
    struct span mime = span_of_string(side_kind(side, state->kind)->mime);
    return (struct file_facts){state->type,     state->status,  state->size,
                               state->modified, state->content, mime};
}

const struct brief_state *side_state(struct side *side, int64_t id)
{
    if (side->single.id != id) {
        struct query query = states_in_run(side->database, &side->single_row, (struct run){id, id});
        side->single = (struct brief_state){.name = SPAN(""), .content = SPAN("")};
        states_next_brief(&query, &side->single);
    }
    return &side->single;
}

/* With copies, in `text`, of what the row lends. */
static void take_file(struct side *side, const struct brief_state *state, struct buffer *text,
                      struct side_file *file)
{
    text->size = 0;
    buffer_append(text, state->name);
    buffer_append(text, state->content);
    file->state = *state;
    file->state.name = span_first(buffer_span(text), state->name.size);
    file->state.content = span_from(buffer_span(text), state->name.size);
    file->directory = directory_cache_get(side->directories, state->directory);
    file->facts = side_facts(side, &file->state);
}

static bool is_wanted(const struct side_pass *pass, struct side_file *file)
{
    if (pass->set_key && !pass->set_key(file)) {
        return false;
    }
    return pass->parts <= 1 || path_key_shard(file->key, pass->parts) == pass->part;
}

void side_visit(struct side *side, const struct side_pass *pass)
{
    struct buffer text = {0};
    struct side_file file = {0};
    uint64_t start = 0;
    for (size_t index = 0; index < side->runs.count; index++) {
        struct run run = side->runs.items[index];
        struct query query = states_in_run(side->database, &side->rows, run);
        struct brief_state state;
        for (bool has_row = states_next_brief(&query, &state); has_row;) {
            take_file(side, &state, &text, &file);
            if (state.id < run.first || state.id > run.last) {
                database_fail_damaged(side->database, "its files are out of order");
                break;
            }
            file.position = start + (uint64_t)(state.id - run.first);
            bool is_visited = is_wanted(pass, &file);
            if (is_visited && pass->table) {
                key_table_prefetch(pass->table, file.key);
            }
            /* The table's slot arrives from memory while the next row is fetched. */
            has_row = states_next_brief(&query, &state);
            if (is_visited) {
                pass->visit(pass->self, &file);
            }
        }
        start += (uint64_t)(run.last - run.first + 1);
    }
    buffer_free(&text);
}

void side_mark_judged(struct side *side, uint64_t position)
{
    if (!side->is_judged) {
        side->is_judged = must_allocate(runs_size(&side->runs) / CHAR_BIT + 1);
    }
    side->is_judged[position / CHAR_BIT] |= (uint8_t)(1U << position % CHAR_BIT);
}

void side_drop_judged(struct side *side)
{
    if (!side->is_judged) {
        return;
    }
    struct runs left = {0};
    uint64_t position = 0;
    for (size_t index = 0; index < side->runs.count; index++) {
        struct run run = side->runs.items[index];
        for (int64_t state = run.first; state <= run.last; state++, position++) {
            if (!(side->is_judged[position / CHAR_BIT] >> position % CHAR_BIT & 1)) {
                runs_add(&left, state, state);
            }
        }
    }
    runs_free(&side->runs);
    side->runs = left;
    free(side->is_judged);
    side->is_judged = NULL;
}

bool side_is_whole(const struct side *side)
{
    const struct coverage *coverage = &side->coverage;
    return side->is_complete && !coverage->is_listed && coverage->shard.count <= 1 &&
           !coverage->exclusions.count && coverage->paths.count == 1 && !coverage->paths.items[0][0];
}

bool side_covers(const struct side *side, struct span directory, size_t outermost, struct span name)
{
    if (!outermost) {
        return coverage_holds(&side->coverage, directory, name);
    }
    struct span container = span_first(directory, outermost);
    struct span parent = path_directory(container);
    return side->is_unpacked && coverage_holds(&side->coverage, parent, span_from(container, parent.size)) &&
           !is_path_excluded(&side->coverage.exclusions, directory) &&
           !is_excluded(&side->coverage.exclusions, directory, name, false);
}
