/* The 64-bit sizes of RF64 (EBU Tech 3306) and BW64 (ITU-R BS.2088). */
#include "parsers/formats/wave/rules.h"
#include "parsers/formats/wave/wave.h"

/* Early writers stop here, without the table's length. */
#define DS64_LEAST_SIZE 24
#define TABLE_ENTRY_SIZE 12

/* The 32-bit size stands unless it is the placeholder, or cannot be right. */
static uint64_t choose_size(const struct wave *wave, uint32_t id, uint32_t small, uint64_t large)
{
    if (small != RIFF_SIZE_PLACEHOLDER && small != large) {
        finding(wave->context, &wave_rules[WAVE_DS64_MISMATCH], wave->sizes.offset,
                "the '%s' chunk declares %s bytes, but the ds64 chunk gives it %s", FOURCC_TEXT(id),
                GROUPED(small), GROUPED(large));
    }
    return small == RIFF_SIZE_PLACEHOLDER || large > UINT32_MAX ? large : small;
}

static uint64_t true_size(void *self, uint32_t id, uint32_t size)
{
    const struct wave *wave = self;
    if (id == WAVE_ID_DATA) {
        return choose_size(wave, id, size, wave->sizes.data_size);
    }
    for (size_t index = 0; size == RIFF_SIZE_PLACEHOLDER && index < wave->sizes.table_length; index++) {
        if (wave->sizes.table[index].id == id) {
            return wave->sizes.table[index].size;
        }
    }
    return size;
}

static void read_table(struct wave *wave, struct riff_chunk *chunk)
{
    uint64_t length = reader_u32(&chunk->body);
    if (length == 0 ||
        !riff_chunk_holds(wave->context, chunk, reader_position(&chunk->body) + length * TABLE_ENTRY_SIZE)) {
        return;
    }
    if (length > WAVE_SIZE_TABLE_LIMIT) {
        limit_exceeded(wave->context, chunk->offset, "the ds64 chunk lists %s sizes; the limit is %d",
                       GROUPED(length), WAVE_SIZE_TABLE_LIMIT);
        return;
    }
    wave->sizes.table_length = length;
    for (size_t index = 0; index < length; index++) {
        wave->sizes.table[index].id = reader_fourcc(&chunk->body);
        wave->sizes.table[index].size = reader_u64(&chunk->body);
    }
}

/* Fails without a finding if the file is cut here: the walk reports that. */
static bool read_ds64(struct wave *wave, struct reader file, struct riff_chunk *form)
{
    struct riff_chunk chunk = {.offset = file.offset};
    chunk.id = reader_fourcc(&file);
    chunk.size = reader_u32(&file);
    chunk.body = reader_child(&file, min_u64(chunk.size, reader_remaining(&file)));
    if (file.failed) {
        return false;
    }
    if (chunk.id != WAVE_ID_DS64 || chunk.size < DS64_LEAST_SIZE) {
        finding(wave->context, &wave_rules[WAVE_MISSING_DS64], chunk.offset,
                "the first chunk is '%s', of %s bytes; expected 'ds64', of at least %d",
                FOURCC_TEXT(chunk.id), GROUPED(chunk.size), DS64_LEAST_SIZE);
        return false;
    }
    uint64_t form_size = reader_u64(&chunk.body);
    wave->sizes.offset = chunk.offset;
    wave->sizes.data_size = reader_u64(&chunk.body);
    wave->sizes.sample_count = reader_u64(&chunk.body);
    if (chunk.body.failed) {
        return false;
    }
    form->size = choose_size(wave, form->id, (uint32_t)form->size, form_size);
    read_table(wave, &chunk);
    return true;
}

struct riff_walk wave_walk_large_form(struct wave *wave, struct reader file, struct riff_chunk form)
{
    bool has_sizes = read_ds64(wave, file, &form);
    struct riff_walk walk = riff_walk_form(wave->context, &file, form, WAVE_ID_DATA);
    walk.true_size = has_sizes ? true_size : NULL;
    walk.self = wave;
    return walk;
}
