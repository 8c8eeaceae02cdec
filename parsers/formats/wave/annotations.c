/* What is said about the sound: cue points and their texts (RIFF 1.0), the settings of samplers (Multimedia
 * Standards Update 3.0), and a camera's Exif list. */
#include "parsers/formats/wave/rules.h"
#include "parsers/formats/wave/wave.h"
#include "parsers/shared/riff/fields.h"

#define COUNT_SIZE 4
#define SMPL_SIZE 36
#define EXIF_VERSION_SIZE 4
#define EXIF_CHARACTER_CODE_SIZE 8

static void read_counted(struct wave *wave, struct riff_chunk *chunk, const char *count_name,
                         const struct riff_field *record)
{
    if (riff_chunk_holds(wave->context, chunk, COUNT_SIZE)) {
        uint32_t count = reader_u32(&chunk->body);
        property_unsigned(wave->context, count_name, count);
        riff_describe_records(wave->context, chunk, record, count);
    }
}

void wave_read_cue(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct riff_field point[] = {
        {"wave.cue.ids", RIFF_FIELD_UNSIGNED, 4},
        {"wave.cue.positions", RIFF_FIELD_UNSIGNED, 4},
        {"wave.cue.chunk_ids", RIFF_FIELD_TEXT, 4},
        {"wave.cue.chunk_starts", RIFF_FIELD_UNSIGNED, 4},
        {"wave.cue.block_starts", RIFF_FIELD_UNSIGNED, 4},
        {"wave.cue.sample_offsets", RIFF_FIELD_UNSIGNED, 4},
        {0},
    };
    read_counted(wave, chunk, "wave.cue.count", point);
}

void wave_read_plst(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct riff_field segment[] = {
        {"wave.plst.cue_ids", RIFF_FIELD_UNSIGNED, 4},
        {"wave.plst.lengths", RIFF_FIELD_UNSIGNED, 4},
        {"wave.plst.repeats", RIFF_FIELD_UNSIGNED, 4},
        {0},
    };
    read_counted(wave, chunk, "wave.plst.count", segment);
}

void wave_read_cue_text(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct {
        uint32_t id;
        const char *texts;
        struct riff_field fields[8];
    } kinds[] = {
        {FOURCC('l', 'a', 'b', 'l'), "wave.labl.texts", {{"wave.labl.cue_ids", RIFF_FIELD_UNSIGNED, 4}}},
        {FOURCC('n', 'o', 't', 'e'), "wave.note.texts", {{"wave.note.cue_ids", RIFF_FIELD_UNSIGNED, 4}}},
        {FOURCC('l', 't', 'x', 't'),
         "wave.ltxt.texts",
         {
             {"wave.ltxt.cue_ids", RIFF_FIELD_UNSIGNED, 4},
             {"wave.ltxt.lengths", RIFF_FIELD_UNSIGNED, 4},
             {"wave.ltxt.purposes", RIFF_FIELD_TEXT, 4},
             {"wave.ltxt.countries", RIFF_FIELD_UNSIGNED, 2},
             {"wave.ltxt.languages", RIFF_FIELD_UNSIGNED, 2},
             {"wave.ltxt.dialects", RIFF_FIELD_UNSIGNED, 2},
             {"wave.ltxt.code_pages", RIFF_FIELD_UNSIGNED, 2},
         }},
    };
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (kinds[index].id == chunk->id) {
            if (riff_describe_records(wave->context, chunk, kinds[index].fields, 1)) {
                riff_add_text(wave->context, kinds[index].texts, chunk->body);
            }
            return;
        }
    }
    riff_report_unknown(wave->context, chunk);
}

void wave_read_adtl(struct wave *wave, struct riff_chunk *list)
{
    struct riff_walk walk = riff_walk_list(wave->context, list);
    for (struct riff_chunk chunk; riff_next(&walk, &chunk);) {
        wave_read_cue_text(wave, &chunk);
    }
}

void wave_read_smpl(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct riff_field fields[] = {
        {"wave.smpl.manufacturer", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.product", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.sample_period", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.unity_note", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.pitch_fraction", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.smpte_format", RIFF_FIELD_UNSIGNED, 4},
        {0},
    };
    static const struct riff_field loop[] = {
        {"wave.smpl.loop_cue_ids", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.loop_types", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.loop_starts", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.loop_ends", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.loop_fractions", RIFF_FIELD_UNSIGNED, 4},
        {"wave.smpl.loop_play_counts", RIFF_FIELD_UNSIGNED, 4},
        {0},
    };
    struct context *context = wave->context;
    if (!riff_chunk_holds(context, chunk, SMPL_SIZE)) {
        return;
    }
    riff_describe_fields(context, chunk, fields);
    uint32_t time = reader_u32(&chunk->body);
    property_printf(context, "wave.smpl.smpte_offset", "%02d:%02u:%02u:%02u", (int8_t)(time >> 24),
                    time >> 16 & 0xFF, time >> 8 & 0xFF, time & 0xFF);
    uint32_t loop_count = reader_u32(&chunk->body);
    property_unsigned(context, "wave.smpl.loop_count", loop_count);
    property_unsigned(context, "wave.smpl.extra_size", reader_u32(&chunk->body));
    riff_describe_records(context, chunk, loop, loop_count);
}

void wave_read_inst(struct wave *wave, struct riff_chunk *chunk)
{
    static const struct riff_field fields[] = {
        {"wave.inst.unshifted_note", RIFF_FIELD_UNSIGNED, 1},
        {"wave.inst.fine_tune", RIFF_FIELD_SIGNED, 1},
        {"wave.inst.gain", RIFF_FIELD_SIGNED, 1},
        {"wave.inst.low_note", RIFF_FIELD_UNSIGNED, 1},
        {"wave.inst.high_note", RIFF_FIELD_UNSIGNED, 1},
        {"wave.inst.low_velocity", RIFF_FIELD_UNSIGNED, 1},
        {"wave.inst.high_velocity", RIFF_FIELD_UNSIGNED, 1},
        {0},
    };
    riff_describe_fields(wave->context, chunk, fields);
}

static void read_exif_version(struct wave *wave, struct riff_chunk *chunk)
{
    if (chunk->size != EXIF_VERSION_SIZE) {
        finding(wave->context, &wave_rules[WAVE_EXIF_VERSION], chunk->offset,
                "the Exif version has %s bytes; expected %d", GROUPED(chunk->size), EXIF_VERSION_SIZE);
        return;
    }
    reader_copy(&chunk->body, wave->exif_version, EXIF_VERSION_SIZE);
    property_string(wave->context, "wave.exif.version", wave->exif_version);
}

static void read_exif_chunk(struct wave *wave, struct riff_chunk *chunk)
{
    struct context *context = wave->context;
    switch (chunk->id) {
    case FOURCC('e', 'v', 'e', 'r'):
        read_exif_version(wave, chunk);
        break;
    case FOURCC('e', 'r', 'e', 'l'):
        riff_describe_text(context, "wave.exif.related_image", chunk->body);
        break;
    case FOURCC('e', 't', 'i', 'm'):
        riff_describe_text(context, "wave.exif.time", chunk->body);
        break;
    case FOURCC('e', 'c', 'o', 'r'):
        riff_describe_text(context, "capture.make", chunk->body);
        break;
    case FOURCC('e', 'm', 'd', 'l'):
        riff_describe_text(context, "capture.model", chunk->body);
        break;
    case FOURCC('e', 'u', 'c', 'm'):
        if (riff_chunk_holds(context, chunk, EXIF_CHARACTER_CODE_SIZE) &&
            reader_accept(&chunk->body, SPAN("ASCII\0\0\0"))) {
            riff_add_text(context, "metadata.comments", chunk->body);
        }
        break;
    default:
        riff_report_unknown(context, chunk);
    }
}

void wave_read_exif(struct wave *wave, struct riff_chunk *list)
{
    struct riff_walk walk = riff_walk_list(wave->context, list);
    for (struct riff_chunk chunk; riff_next(&walk, &chunk);) {
        read_exif_chunk(wave, &chunk);
    }
}
