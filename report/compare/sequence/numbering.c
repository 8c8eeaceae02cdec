#include "report/compare/sequence/numbering.h"

#include "io/base/unicode.h"

#include <stdlib.h>

#define DIGIT_LIMIT 18
#define FIRST_COMPACTION 64

/* Files with consecutive numbers and the same traits. */
struct numbered_run {
    uint64_t first;
    uint64_t last;
    const struct trait_tally *traits;
};

struct trait_tally {
    struct span text;
    uint64_t files; /* of the series that is being judged */
};

struct numbered_series {
    struct buffer pattern;
    size_t digits;
    struct buffer runs;
    size_t compacted; /* how many runs were left when they were last joined */
    uint64_t files;
    bool is_wanted;
};

struct numbered_name {
    struct span before;
    struct span after;
    size_t digits;
    uint64_t number;
};

/* A digit in an extension, as in .jp2, is no number; but an extension of digits alone is one. */
static bool split_name(struct span name, struct numbered_name *parts)
{
    size_t end = name.size;
    bool has_letters = false;
    while (end && name.data[end - 1] != '.') {
        has_letters |= !ascii_is_digit(name.data[--end]);
    }
    end = end && has_letters ? end : name.size;
    while (end && !ascii_is_digit(name.data[end - 1])) {
        end--;
    }
    size_t start = end;
    while (start && end - start < DIGIT_LIMIT && ascii_is_digit(name.data[start - 1])) {
        start--;
    }
    *parts = (struct numbered_name){span_first(name, start), span_from(name, end), end - start, 0};
    for (size_t index = start; index < end; index++) {
        parts->number = parts->number * 10 + (name.data[index] - (unsigned)'0');
    }
    return end > start;
}

static int by_first_number(const void *left, const void *right)
{
    const struct numbered_run *one = left;
    const struct numbered_run *other = right;
    if (one->first != other->first) {
        return one->first < other->first ? -1 : 1;
    }
    return span_compare(one->traits->text, other->traits->text);
}

static void compact(struct numbered_series *series)
{
    struct numbered_run *runs = (struct numbered_run *)series->runs.data;
    size_t count = series->runs.size / sizeof *runs;
    qsort(runs, count, sizeof *runs, by_first_number);
    struct numbered_run *kept = runs;
    for (size_t index = 1; index < count; index++) {
        if (runs[index].traits == kept->traits && runs[index].first <= kept->last + 1) {
            kept->last = max_u64(kept->last, runs[index].last);
        } else {
            *++kept = runs[index];
        }
    }
    series->compacted = (size_t)(kept - runs) + 1;
    series->runs.size = series->compacted * sizeof *runs;
}

static const struct trait_tally *intern(struct map *map, struct span text)
{
    map->value_size = sizeof(struct trait_tally);
    struct trait_tally *tally = map_get(map, text.size ? text : SPAN(""));
    if (!tally->text.data) {
        tally->text = map_key_at(map, map->count - 1);
    }
    return tally;
}

void numbering_add(struct numbering *sequences, struct span directory, struct span name, struct span traits,
                   bool is_wanted)
{
    struct numbered_name parts;
    if (!split_name(name, &parts)) {
        return;
    }
    struct buffer *key = &sequences->key;
    key->size = 0;
    buffer_append(key, directory);
    buffer_append(key, parts.before);
    size_t place = key->size;
    buffer_add_byte(key, 0);
    buffer_append(key, parts.after);
    sequences->series.value_size = sizeof(struct numbered_series);
    struct numbered_series *series = map_get(&sequences->series, buffer_span(key));
    if (!series->files || parts.digits < series->digits) {
        series->digits = parts.digits;
        series->pattern.size = 0;
        buffer_append(&series->pattern, span_of(key->data, place));
        memset(buffer_extend(&series->pattern, parts.digits), '#', parts.digits);
        buffer_append(&series->pattern, parts.after);
    }
    series->files++;
    series->is_wanted |= is_wanted;
    struct numbered_run run = {parts.number, parts.number, intern(&sequences->traits, traits)};
    buffer_append(&series->runs, span_of(&run, sizeof run));
    if (series->runs.size / sizeof run >= 2 * series->compacted + FIRST_COMPACTION) {
        compact(series);
    }
}

/* Among traits that are equally common, those that reach that count first. */
static struct span usual_traits(struct map *tallies, const struct numbered_run *runs, size_t count)
{
    struct trait_tally usual = {SPAN(""), 0};
    for (size_t index = 0; index < count; index++) {
        struct trait_tally *tally = map_get(tallies, runs[index].traits->text);
        tally->files += runs[index].last - runs[index].first + 1;
        if (tally->text.size && tally->files > usual.files) {
            usual = *tally;
        }
    }
    for (size_t index = 0; index < count; index++) {
        ((struct trait_tally *)map_get(tallies, runs[index].traits->text))->files = 0;
    }
    return usual.text;
}

static void add_row(struct numbering *sequences, struct sequence_row row)
{
    buffer_append(&sequences->rows, span_of(&row, sizeof row));
}

static void judge(struct numbering *sequences, struct numbered_series *series)
{
    compact(series);
    const struct numbered_run *runs = (const struct numbered_run *)series->runs.data;
    struct span pattern = buffer_span(&series->pattern);
    struct sequence_row whole = {SEQUENCE_WHOLE, pattern,
                                 runs->first,    runs->last,
                                 series->files,  usual_traits(&sequences->traits, runs, series->compacted),
                                 false};
    size_t place = sequences->rows.size;
    add_row(sequences, whole);
    for (const struct numbered_run *run = runs; run < runs + series->compacted; run++) {
        if (run->first > whole.last + 1) {
            add_row(sequences, (struct sequence_row){SEQUENCE_GAP, pattern, whole.last + 1, run->first - 1,
                                                     run->first - whole.last - 1, SPAN(""), true});
        }
        if (run->traits->text.size && !span_equals(run->traits->text, whole.traits)) {
            add_row(sequences, (struct sequence_row){SEQUENCE_DIFFERENT, pattern, run->first, run->last,
                                                     run->last - run->first + 1, run->traits->text, true});
        }
        whole.last = max_u64(whole.last, run->last);
    }
    whole.is_faulty = sequences->rows.size > place + sizeof whole;
    sequences->faulty += whole.is_faulty;
    memcpy(sequences->rows.data + place, &whole, sizeof whole);
}

struct listed_series {
    struct numbered_series *series;
};

static int by_pattern(const void *left, const void *right)
{
    return span_compare(buffer_span(&((const struct listed_series *)left)->series->pattern),
                        buffer_span(&((const struct listed_series *)right)->series->pattern));
}

const struct sequence_row *numbering_finish(struct numbering *sequences, size_t *count)
{
    struct listed_series *all = must_allocate((sequences->series.count + 1) * sizeof *all);
    for (size_t index = 0; index < sequences->series.count; index++) {
        all[index].series = map_value_at(&sequences->series, index);
    }
    qsort(all, sequences->series.count, sizeof *all, by_pattern);
    for (size_t index = 0; index < sequences->series.count; index++) {
        if (all[index].series->files > 1 && all[index].series->is_wanted) {
            judge(sequences, all[index].series);
        }
    }
    free(all);
    *count = sequences->rows.size / sizeof(struct sequence_row);
    return (const struct sequence_row *)sequences->rows.data;
}

void numbering_free(struct numbering *sequences)
{
    for (size_t index = 0; index < sequences->series.count; index++) {
        struct numbered_series *series = map_value_at(&sequences->series, index);
        buffer_free(&series->pattern);
        buffer_free(&series->runs);
    }
    map_clear(&sequences->series);
    map_clear(&sequences->traits);
    buffer_free(&sequences->key);
    buffer_free(&sequences->rows);
}

const char *sequence_row_name(enum sequence_row_kind kind)
{
    static const char *const names[] = {"sequence", "missing", "different"};
    return names[kind];
}
