#include "parsers/formats/mp4/cursor.h"

#define COLUMN_BUFFER_SIZE (64 * KIB)

bool mp4_column_open(struct context *context, struct column *column, struct reader entries)
{
    *column = (struct column){.rest = entries, .ready = SPAN("")};
    column->buffer =
        arena_resize(context, NULL, min_u64(reader_remaining(&entries), COLUMN_BUFFER_SIZE) + 1, 1);
    return column->buffer != NULL;
}

/* Zero past the end. */
uint64_t mp4_column_next(struct column *column, unsigned width)
{
    if (column->ready.size == 0) {
        size_t size = min_u64(reader_remaining(&column->rest), COLUMN_BUFFER_SIZE);
        reader_copy(&column->rest, column->buffer, size);
        column->ready = span_of(column->buffer, size);
    }
    struct span field = span_first(column->ready, width);
    column->ready = span_from(column->ready, width);
    uint64_t value = 0;
    for (size_t index = 0; index < field.size; index++) {
        value = value << 8 | field.data[index];
    }
    return value;
}

static uint32_t next_word_of(struct column *column)
{
    return (uint32_t)mp4_column_next(column, sizeof(uint32_t));
}

bool mp4_cursor_open(struct context *context, struct sample_cursor *cursor, struct movie_track *track)
{
    const struct sample_tables *tables = &track->tables;
    *cursor = (struct sample_cursor){.track = track, .samples_left = tables->sizes.count, .spare_size = -1};
    if (!mp4_column_open(context, &cursor->times, tables->times.entries) ||
        !mp4_column_open(context, &cursor->chunk_map, tables->chunk_map.entries) ||
        !mp4_column_open(context, &cursor->sizes, tables->sizes.entries) ||
        !mp4_column_open(context, &cursor->chunks, tables->chunks.entries)) {
        return false;
    }
    cursor->next_run = next_word_of(&cursor->chunk_map);
    return true;
}

void mp4_cursor_close(struct context *context, struct sample_cursor *cursor)
{
    arena_free(context, cursor->times.buffer);
    arena_free(context, cursor->chunk_map.buffer);
    arena_free(context, cursor->sizes.buffer);
    arena_free(context, cursor->chunks.buffer);
}

static bool enter_chunk(struct sample_cursor *cursor)
{
    const struct sample_tables *tables = &cursor->track->tables;
    if (cursor->chunk == tables->chunks.count || !cursor->samples_left) {
        return false;
    }
    if (++cursor->chunk == cursor->next_run) {
        cursor->run_samples = next_word_of(&cursor->chunk_map);
        cursor->description = next_word_of(&cursor->chunk_map);
        cursor->next_run = next_word_of(&cursor->chunk_map);
    }
    cursor->left_in_chunk = (uint32_t)min_u64(cursor->run_samples, cursor->samples_left);
    cursor->samples_left -= cursor->left_in_chunk;
    cursor->position = mp4_column_next(&cursor->chunks, tables->offset_size);
    cursor->size = 0;
    return true;
}

static uint64_t next_size(struct sample_cursor *cursor)
{
    const struct sample_tables *tables = &cursor->track->tables;
    if (tables->common_size) {
        return tables->common_size;
    }
    if (tables->size_bits >= 8) {
        return mp4_column_next(&cursor->sizes, tables->size_bits / 8);
    }
    int spare = cursor->spare_size;
    uint64_t both = spare < 0 ? mp4_column_next(&cursor->sizes, 1) : 0;
    cursor->spare_size = spare < 0 ? (int)(both & 0xF) : -1;
    return spare < 0 ? both >> 4 : (uint64_t)spare;
}

/* Where each sample lasts one tick, QuickTime takes the size of sound from its description. A sound of
 * unknown packets then gives 0, as nothing is certain of it. */
static uint64_t size_of_even_chunk(const struct movie_track *track, uint64_t samples)
{
    uint32_t common_size = track->tables.common_size;
    if (!track->is_sound_in_ticks || (common_size > 1 && track->packet_samples <= 1)) {
        return samples * common_size;
    }
    return track->packet_samples ? samples / track->packet_samples * track->packet_size : 0;
}

bool mp4_cursor_next_chunk(struct sample_cursor *cursor)
{
    if (!enter_chunk(cursor)) {
        return false;
    }
    if (cursor->track->tables.common_size) {
        cursor->size = size_of_even_chunk(cursor->track, cursor->left_in_chunk);
        return true;
    }
    for (; cursor->left_in_chunk; cursor->left_in_chunk--) {
        uint64_t size = next_size(cursor);
        note_listed_size(cursor->track, size);
        cursor->size += size;
    }
    return true;
}

bool mp4_cursor_next_sample(struct sample_cursor *cursor)
{
    while (!cursor->left_in_chunk) {
        if (!enter_chunk(cursor)) {
            return false;
        }
    }
    cursor->left_in_chunk--;
    cursor->position += cursor->size;
    cursor->size = next_size(cursor);
    cursor->ticks += cursor->duration;
    while (!cursor->timed_left && (cursor->times.ready.size || reader_remaining(&cursor->times.rest))) {
        cursor->timed_left = next_word_of(&cursor->times);
        cursor->duration = next_word_of(&cursor->times);
    }
    cursor->timed_left--;
    return true;
}
