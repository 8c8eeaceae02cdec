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

static const struct kind *kind_of(struct side *side, int64_t id)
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

static struct file_facts facts_of(struct side *side, const struct brief_state *state)
{
    struct span mime = span_of_string(kind_of(side, state->kind)->mime);
    return (struct file_facts){state->type,     state->status,  state->size,
                               state->modified, state->content, mime};
}

static struct brief_state load_state(struct side *side, int64_t id)
{
    struct query query = states_in_run(side->database, &side->single_row, (struct run){id, id});
    struct brief_state state = {.name = SPAN(""), .content = SPAN("")};
    states_next_brief(&query, &state);
    return state;
}

struct file_facts side_facts(struct side *side, int64_t state)
{
    struct brief_state brief = load_state(side, state);
    return facts_of(side, &brief);
}

void side_brief_record(struct side *side, int64_t state, struct record *record)
{
    struct brief_state brief = load_state(side, state);
    *record = (struct record){
        .directory = buffer_span(&directory_cache_get(side->directories, brief.directory)->path),
        .name = brief.name,
        .type = brief.type,
        .size = brief.size,
        .modified = brief.modified,
        .status = brief.status,
        .kind = *kind_of(side, brief.kind),
    };
    if (brief.type != ENTRY_SYMLINK && brief.content.size == XXH3_SIZE) {
        memcpy(record->digests.values[DIGEST_XXH3], brief.content.data, XXH3_SIZE);
        record->digests.present = DIGEST_BIT(DIGEST_XXH3);
    }
}

/* With copies, in `text`, of what the row lends. */
static struct side_file file_of(struct side *side, const struct brief_state *state, struct buffer *text)
{
    text->size = 0;
    buffer_append(text, state->name);
    buffer_append(text, state->content);
    struct side_file file = {
        .state = state->id,
        .directory = directory_cache_get(side->directories, state->directory),
        .name = span_first(buffer_span(text), state->name.size),
        .facts = facts_of(side, state),
    };
    file.facts.content = span_from(buffer_span(text), state->name.size);
    return file;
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
    uint64_t start = 0;
    for (size_t index = 0; index < side->runs.count; index++) {
        struct run run = side->runs.items[index];
        struct query query = states_in_run(side->database, &side->rows, run);
        struct brief_state state;
        for (bool has_row = states_next_brief(&query, &state); has_row;) {
            struct side_file file = file_of(side, &state, &text);
            if (state.id < run.first || state.id > run.last) {
                database_fail(side->database, "the database is damaged: its files are out of order");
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
