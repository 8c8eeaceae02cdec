/* The chunks that a WAVE form may hold, and the readers of those that every file has. */
#include "parsers/formats/wave/rules.h"
#include "parsers/formats/wave/wave.h"
#include "parsers/shared/riff/fields.h"
#include "parsers/shared/xmp/xmp.h"

#define FACT_SIZE 4

static void read_format(struct wave *wave, struct riff_chunk *chunk)
{
    wave->has_format_chunk = true;
    if (wave->has_data) {
        finding(wave->context, &wave_rules[WAVE_DATA_BEFORE_FORMAT], wave->data.offset,
                "the data chunk at byte %s comes before the format chunk at byte %s",
                GROUPED(wave->data.offset), GROUPED(chunk->offset));
    }
    wave->has_format = riff_read_waveformat(wave->context, chunk, &wave->format);
    if (!wave->has_format) {
        return;
    }
    wave_describe_format(wave);
    if (reader_remaining(&chunk->body)) {
        finding(wave->context, &wave_rules[WAVE_FORMAT_EXCESS], chunk->body.offset,
                "the last %s bytes of the format chunk belong to no field",
                GROUPED(reader_remaining(&chunk->body)));
    }
}

static void read_data(struct wave *wave, struct riff_chunk *chunk)
{
    wave->has_data = true;
    wave->data = *chunk;
    if (wave->has_format && wave->context->options->deep) {
        wave_check_payload(wave);
    }
}

/* Runs of sound and silence, which RIFF 1.0 allows in place of one data chunk. */
static void read_wave_list(struct wave *wave, struct riff_chunk *list)
{
    wave->has_wave_list = true;
    struct riff_walk walk = riff_walk_list(wave->context, list);
    for (struct riff_chunk chunk; riff_next(&walk, &chunk);) {
        if (chunk.id != WAVE_ID_DATA && chunk.id != FOURCC('s', 'l', 'n', 't')) {
            riff_report_unknown(wave->context, &chunk);
        }
    }
}

static void read_fact(struct wave *wave, struct riff_chunk *chunk)
{
    if (!wave->has_fact && riff_chunk_holds(wave->context, chunk, FACT_SIZE)) {
        wave->has_fact = true;
        wave->fact_offset = chunk->offset;
        wave->fact_count = reader_u32(&chunk->body);
        if (wave->fact_count == RIFF_SIZE_PLACEHOLDER) {
            wave->fact_count = wave->sizes.sample_count;
        }
        property_unsigned(wave->context, "wave.fact.sample_count", wave->fact_count);
    }
}

static void read_md5(struct wave *wave, struct riff_chunk *chunk)
{
    wave->has_md5 = riff_chunk_holds(wave->context, chunk, WAVE_MD5_SIZE) &&
                    reader_copy(&chunk->body, wave->md5, WAVE_MD5_SIZE);
}

static void read_info(struct wave *wave, struct riff_chunk *list)
{
    riff_describe_info(wave->context, list);
}

static void read_xmp(struct wave *wave, struct riff_chunk *chunk)
{
    xmp_check(wave->context, chunk->body);
}

enum wave_occurrence {
    ANY_NUMBER,
    ONCE
};

static const struct wave_chunk_kind {
    char id[5];
    char type[5];
    enum wave_occurrence occurrence;
    void (*read)(struct wave *wave, struct riff_chunk *chunk); /* NULL where the content is opaque */
} chunk_kinds[] = {
    {"fmt ", "", ONCE, read_format},
    {"data", "", ONCE, read_data},
    {"fact", "", ANY_NUMBER, read_fact},
    {"ds64", "", ONCE, NULL},
    {"LIST", "INFO", ANY_NUMBER, read_info},
    {"LIST", "adtl", ANY_NUMBER, wave_read_adtl},
    {"LIST", "exif", ANY_NUMBER, wave_read_exif},
    {"LIST", "wavl", ONCE, read_wave_list},
    {"bext", "", ONCE, wave_read_bext},
    {"mext", "", ONCE, wave_read_mext},
    {"levl", "", ONCE, wave_read_levl},
    {"link", "", ONCE, wave_read_link},
    {"cart", "", ONCE, wave_read_cart},
    {"chna", "", ANY_NUMBER, wave_read_chna},

    {"axml", "", ANY_NUMBER, wave_read_xml},
    {"iXML", "", ANY_NUMBER, wave_read_xml},
    {"_PMX", "", ANY_NUMBER, read_xmp},
    {"MD5 ", "", ANY_NUMBER, read_md5},
    {"cue ", "", ONCE, wave_read_cue},
    {"plst", "", ONCE, wave_read_plst},
    {"labl", "", ANY_NUMBER, wave_read_cue_text},
    {"note", "", ANY_NUMBER, wave_read_cue_text},
    {"smpl", "", ANY_NUMBER, wave_read_smpl},
    {"inst", "", ONCE, wave_read_inst},
    {"JUNK", "", ANY_NUMBER, NULL},
    {"junk", "", ANY_NUMBER, NULL},
    {"PAD ", "", ANY_NUMBER, NULL},
    {"FLLR", "", ANY_NUMBER, NULL},
};

static const struct wave_chunk_kind *kind_of(const struct riff_chunk *chunk)
{
    for (size_t index = 0; index < COUNT_OF(chunk_kinds); index++) {
        const struct wave_chunk_kind *kind = &chunk_kinds[index];
        if (load_be32((const uint8_t *)kind->id) == chunk->id &&
            load_be32((const uint8_t *)kind->type) == chunk->type) {
            return kind;
        }
    }
    return NULL;
}

void wave_read_chunk(struct wave *wave, struct riff_chunk *chunk)
{
    riff_list_chunk(wave->context, "wave.chunks", chunk);
    const struct wave_chunk_kind *kind = kind_of(chunk);
    if (!kind) {
        riff_report_unknown(wave->context, chunk);
        return;
    }
    uint64_t bit = (uint64_t)1 << (kind - chunk_kinds);
    if (kind->occurrence == ONCE && wave->kinds_seen & bit) {
        riff_report_repeated(wave->context, chunk);
    } else if (kind->read) {
        kind->read(wave, chunk);
    }
    wave->kinds_seen |= bit;
}
