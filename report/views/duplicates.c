/* Sets of files with the same xxh3-128. Empty files are all alike, and are left out. It takes 32 bytes a
 * file. */
#include "report/views/views.h"

#include "io/base/numbers.h"
#include "io/base/string_list.h"
#include "report/record/path_key.h"
#include "report/store/states.h"
#include "report/write/style.h"

#include <inttypes.h>
#include <stdlib.h>

struct copy {
    int64_t state;
    size_t previous; /* 1 + the index of the set's copy before it, or 0 */
};

struct copy_set {
    struct path_key content;
    uint64_t size;
    uint64_t count;
    size_t last; /* as `previous` */
};

struct duplicates {
    struct key_table by_content; /* the state of a content's only file, or minus 1 + the index of its set */
    struct buffer sets;
    struct buffer copies;
};

static void add_copy(struct duplicates *duplicates, struct copy_set *set, int64_t state)
{
    buffer_append(&duplicates->copies, span_of(&(struct copy){state, set->last}, sizeof(struct copy)));
    set->last = duplicates->copies.size / sizeof(struct copy);
    set->count++;
}

static void add_file(struct duplicates *duplicates, int64_t state, uint64_t size, const uint8_t *xxh3)
{
    struct path_key content = {load_be64(xxh3), load_be64(xxh3 + sizeof content.low)};
    int64_t *known = key_table_find(&duplicates->by_content, content);
    if (!known) {
        key_table_add(&duplicates->by_content, content, state);
        return;
    }
    if (*known > 0) {
        struct copy_set set = {.content = content, .size = size};
        add_copy(duplicates, &set, *known);
        buffer_append(&duplicates->sets, span_of(&set, sizeof set));
        *known = -(int64_t)(duplicates->sets.size / sizeof set);
    }
    add_copy(duplicates, (struct copy_set *)duplicates->sets.data + (-*known - 1), state);
}

static void gather(struct duplicates *duplicates, const struct view_request *request)
{
    key_table_init(&duplicates->by_content, runs_count_files(request->database, request->scan));
    struct query files = states_with_content(request->database, request->scan, request->filter);
    for (struct state_content file; states_next_content(&files, &file);) {
        add_file(duplicates, file.state, file.size, file.xxh3);
    }
    key_table_free(&duplicates->by_content);
}

static uint64_t waste_of(const struct copy_set *set)
{
    return set->size * (set->count - 1);
}

static int by_waste(const void *left_item, const void *right_item)
{
    const struct copy_set *left = left_item;
    const struct copy_set *right = right_item;
    int order = (waste_of(left) < waste_of(right)) - (waste_of(left) > waste_of(right));
    return order ? order : memcmp(&left->content, &right->content, sizeof left->content);
}

static struct string_list paths_of(const struct view_request *request, const struct duplicates *duplicates,
                                   const struct copy_set *set)
{
    const struct copy *copies = (const struct copy *)duplicates->copies.data;
    struct string_list paths = {0};
    for (size_t next = set->last; next; next = copies[next - 1].previous) {
        string_list_add(&paths, states_path(request->database, copies[next - 1].state));
    }
    string_list_sort(&paths);
    return paths;
}

static void write_sets_as_csv(const struct view_request *request, const struct duplicates *duplicates,
                              size_t count)
{
    struct table table;
    table_begin_csv(&table, request->stream, "set,copies,size,xxh3,path");
    struct buffer xxh3 = {0};
    for (size_t number = 0; number < min_u64(count, (uint64_t)view_limit(request)); number++) {
        const struct copy_set *set = (const struct copy_set *)duplicates->sets.data + number;
        xxh3.size = 0;
        buffer_printf(&xxh3, "%016" PRIx64 "%016" PRIx64, set->content.low, set->content.high);
        struct string_list paths = paths_of(request, duplicates, set);
        for (size_t index = 0; index < paths.count; index++) {
            table_count(&table, TONE_PLAIN, number + 1);
            table_count(&table, TONE_PLAIN, set->count);
            table_count(&table, TONE_PLAIN, set->size);
            table_cell(&table, TONE_PLAIN, buffer_span(&xxh3));
            table_string(&table, paths.items[index]);
        }
        string_list_free(&paths);
    }
    buffer_free(&xxh3);
    table_end(&table);
}

static void print_set(const struct view_request *request, const struct duplicates *duplicates,
                      const struct copy_set *set)
{
    struct string_list paths = paths_of(request, duplicates, set);
    struct buffer text = {0};
    buffer_printf(&text, "\n%s copies of %s\n", GROUPED(set->count), BYTES(set->size));
    for (size_t index = 0; index < min_u64(paths.count, (uint64_t)view_limit(request)); index++) {
        buffer_add_string(&text, "    ");
        style_add(&text, false, TONE_PLAIN, span_of_string(paths.items[index]));
        buffer_add_byte(&text, '\n');
    }
    buffer_flush(&text, request->stream);
    view_print_rest(request, set->count, "copies");
    buffer_free(&text);
    string_list_free(&paths);
}

static void print_sets(const struct view_request *request, const struct duplicates *duplicates, size_t count)
{
    const struct copy_set *sets = (const struct copy_set *)duplicates->sets.data;
    uint64_t waste = 0;
    for (size_t index = 0; index < count; index++) {
        waste += waste_of(&sets[index]);
    }
    if (count) {
        fprintf(request->stream, "Sets of identical files: %s. Spare copies: %s, which take %s.\n",
                GROUPED(count), GROUPED(duplicates->copies.size / sizeof(struct copy) - count), BYTES(waste));
    } else {
        view_say(request, "No two files have the same content.\n");
    }
    for (size_t index = 0; index < min_u64(count, (uint64_t)view_limit(request)); index++) {
        print_set(request, duplicates, &sets[index]);
    }
    view_print_rest(request, count, "sets");
}

void view_duplicates(const struct view_request *request)
{
    view_print_heading(request);
    struct duplicates duplicates = {0};
    gather(&duplicates, request);
    size_t count = duplicates.sets.size / sizeof(struct copy_set);
    if (count) {
        qsort(duplicates.sets.data, count, sizeof(struct copy_set), by_waste);
    }
    if (request->is_csv) {
        write_sets_as_csv(request, &duplicates, count);
    } else {
        print_sets(request, &duplicates, count);
    }
    buffer_free(&duplicates.sets);
    buffer_free(&duplicates.copies);
}
