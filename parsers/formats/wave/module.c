/* WAVE, with its big-endian (RIFX) and 64-bit (RF64, BW64) forms. */
#include "parsers/formats/wave/rules.h"
#include "parsers/formats/wave/wave.h"

#define IMPLIED_BY "wav bwf rf64 bw64"
#define ID_RIFX FOURCC('R', 'I', 'F', 'X')
#define TYPE_WAVE FOURCC('W', 'A', 'V', 'E')

static bool is_large_form(uint32_t id)
{
    return id == WAVE_ID_RF64 || id == WAVE_ID_BW64;
}

static bool is_wave_form(uint32_t id, uint32_t type)
{
    return type == TYPE_WAVE && (id == RIFF_ID_RIFF || id == ID_RIFX || is_large_form(id));
}

static enum bid probe(const struct sample *sample)
{
    struct span head = sample->head;
    bool is_wave = head.size >= RIFF_FORM_HEADER_SIZE &&
                   is_wave_form(load_be32(head.data), load_be32(head.data + RIFF_HEADER_SIZE));
    return is_wave ? BID_CERTAIN : riff_bid_for_type(sample, TYPE_WAVE, IMPLIED_BY);
}

static void check_required_chunks(const struct wave *wave)
{
    if (!wave->has_format_chunk) {
        finding(wave->context, &wave_rules[WAVE_MISSING_FORMAT], NO_OFFSET, "the file has no 'fmt ' chunk");
    }
    if (!wave->has_data && !wave->has_wave_list) {
        finding(wave->context, &wave_rules[WAVE_MISSING_DATA], NO_OFFSET, "the file has no 'data' chunk");
    }
}

static void check_end(const struct wave *wave, struct reader rest)
{
    const struct riff_chunk *data = &wave->data;
    bool is_empty = wave->has_data && data->size == 0;
    if (is_empty && rest.offset == data->body.end && reader_remaining(&rest) && !riff_starts_id3_tag(rest)) {
        finding(wave->context, &wave_rules[WAVE_UNCOUNTED_DATA], data->offset,
                "the data chunk declares 0 bytes, but %s follow it", GROUPED(reader_remaining(&rest)));
        return;
    }
    if (is_empty) {
        finding(wave->context, &wave_rules[WAVE_EMPTY_DATA], data->offset, "the data chunk is empty");
    }
    riff_check_trailing_data(wave->context, rest);
}

static void check_data(const struct wave *wave)
{
    property_unsigned(wave->context, "wave.data_offset", wave->data.body.start);
    property_unsigned(wave->context, "wave.data_size", wave->data.size);
    if (wave->has_format) {
        wave_check_length(wave);
    }
    if (wave->has_md5 && !wave->data.is_partial) {
        wave_check_md5(wave);
    }
}

static void validate(struct context *context, struct reader *file)
{
    file->little_endian = !span_equals(reader_peek(file, 4), SPAN("RIFX"));
    struct riff_chunk form;
    if (!riff_read_form(context, file, &form)) {
        return;
    }
    if (!is_wave_form(form.id, form.type)) {
        riff_report_wrong_form(context, &form, "'RIFF', 'RIFX', 'RF64' or 'BW64' of type 'WAVE'");
        return;
    }
    property_string(context, "byte_order", file->little_endian ? "little-endian" : "big-endian");

    struct wave wave = {.context = context, .form_id = form.id};
    struct riff_walk walk = is_large_form(form.id) ? wave_walk_large_form(&wave, *file, form)
                                                   : riff_walk_form(context, file, form, WAVE_ID_DATA);
    for (struct riff_chunk chunk; riff_next(&walk, &chunk);) {
        wave_read_chunk(&wave, &chunk);
    }
    riff_finish_form(&walk, file);
    if (!walk.is_broken) {
        check_required_chunks(&wave);
    }
    check_end(&wave, *file);
    if (wave.has_data) {
        check_data(&wave);
    }
    wave_identify(&wave);
}

const struct module wave_module = {
    .name = "wave",
    .version = "2",
    .format = "WAVE",
    .summary = "Every chunk, the LPCM checks, broadcast metadata and an embedded MD5; with --deep, ADPCM "
               "blocks, MPEG frames, floating-point samples and zeroed sectors.",
    .mime_types = "audio/vnd.wave audio/x-wav audio/wav",
    .extensions = "wav wave bwf rf64 bw64 amb",
    .implied_by = IMPLIED_BY,
    .signatures = "RIFF, RIFX, RF64 or BW64 at byte 0, and WAVE at byte 8",
    .specifications =
        "Multimedia Programming Interface and Data Specifications (RIFF) 1.0; Microsoft "
        "Multimedia Standards Update 3.0; RFC 2361; EBU Tech 3285 v2 and its supplements; EBU Tech "
        "3306; ITU-R BS.2088; AES46",
    .profiles = "PCMWAVEFORMAT; WAVEFORMATEX; WAVEFORMATEXTENSIBLE; BWF; RF64; BW64; RIFX; Exif",
    .rules = &wave_rule_table,
    .probe = probe,
    .validate = validate,
};
