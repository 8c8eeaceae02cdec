/* AIFF and AIFF-C. */
#include "parsers/formats/aiff/aiff.h"
#include "parsers/formats/aiff/rules.h"
#include "parsers/shared/riff/fields.h"

#define IMPLIED_BY "aif aiff aifc"
#define ID_FORM FOURCC('F', 'O', 'R', 'M')
#define ID_SOUND FOURCC('S', 'S', 'N', 'D')
#define TYPE_AIFF FOURCC('A', 'I', 'F', 'F')
#define TYPE_AIFC FOURCC('A', 'I', 'F', 'C')

/* 23 May 1990, in seconds from 1904. */
#define AIFC_VERSION_1 0xA2805140U
#define VERSION_SIZE 4

static enum bid probe(const struct sample *sample)
{
    bool is_aiff = riff_starts_with(sample->head, ID_FORM, TYPE_AIFF) ||
                   riff_starts_with(sample->head, ID_FORM, TYPE_AIFC);
    if (is_aiff) {
        return BID_CERTAIN;
    }
    enum bid bid = riff_bid_for_type(sample, TYPE_AIFF, IMPLIED_BY);
    return bid != BID_NONE ? bid : riff_bid_for_type(sample, TYPE_AIFC, IMPLIED_BY);
}

static void read_version(struct aiff *aiff, struct riff_chunk *chunk)
{
    aiff->has_version = true;
    if (!riff_chunk_holds(aiff->context, chunk, VERSION_SIZE)) {
        return;
    }
    uint32_t version = reader_u32(&chunk->body);
    property_unsigned(aiff->context, "aiff.format_version", version);
    if (version != AIFC_VERSION_1) {
        finding(aiff->context, &aiff_rules[AIFF_UNKNOWN_VERSION], chunk->offset,
                "the format version is 0x%08X; expected 0x%08X", version, AIFC_VERSION_1);
    }
}

enum aiff_occurrence {
    ANY_NUMBER,
    ONCE
};

static const struct aiff_chunk_kind {
    char id[5];
    enum aiff_occurrence occurrence;
    void (*read)(struct aiff *aiff, struct riff_chunk *chunk);
    const char *text; /* the property, of a chunk that is only text */
} chunk_kinds[] = {
    {"COMM", ONCE, aiff_read_common, NULL},     {"SSND", ONCE, aiff_read_sound, NULL},
    {"FVER", ONCE, read_version, NULL},         {"MARK", ONCE, aiff_read_markers, NULL},
    {"COMT", ONCE, aiff_read_comments, NULL},   {"INST", ONCE, aiff_read_instrument, NULL},
    {"AESD", ONCE, aiff_read_recording, NULL},  {"APPL", ANY_NUMBER, aiff_read_application, NULL},
    {"MIDI", ANY_NUMBER, aiff_read_midi, NULL}, {"SAXL", ANY_NUMBER, aiff_read_saxels, NULL},
    {"NAME", ONCE, NULL, "metadata.title"},     {"AUTH", ONCE, NULL, "metadata.author"},
    {"(c) ", ONCE, NULL, "metadata.copyright"}, {"ANNO", ANY_NUMBER, NULL, "metadata.comments"},
};

static void read_known_chunk(struct aiff *aiff, struct riff_chunk *chunk, const struct aiff_chunk_kind *kind)
{
    if (kind->read) {
        kind->read(aiff, chunk);
    } else if (kind->occurrence == ONCE) {
        riff_describe_text(aiff->context, kind->text, chunk->body);
    } else {
        riff_add_text(aiff->context, kind->text, chunk->body);
    }
}

static void read_chunks(struct aiff *aiff, struct riff_walk *walk)
{
    bool seen[COUNT_OF(chunk_kinds)] = {false};
    bool wants_samples = aiff->context->options->deep;
    for (struct riff_chunk chunk; riff_next(walk, &chunk);) {
        riff_list_chunk(aiff->context, "aiff.chunks", &chunk);
        size_t index = 0;
        while (index < COUNT_OF(chunk_kinds) &&
               load_be32((const uint8_t *)chunk_kinds[index].id) != chunk.id) {
            index++;
        }
        if (index == COUNT_OF(chunk_kinds)) {
            riff_report_unknown(aiff->context, &chunk);
        } else if (seen[index] && chunk_kinds[index].occurrence == ONCE) {
            riff_report_repeated(aiff->context, &chunk);
        } else {
            seen[index] = true;
            read_known_chunk(aiff, &chunk, &chunk_kinds[index]);
        }
        if (wants_samples && aiff->has_common && aiff->has_sound) {
            wants_samples = false;
            aiff_check_samples(aiff);
        }
    }
}

static void check_required_chunks(const struct aiff *aiff)
{
    struct context *context = aiff->context;
    if (!aiff->has_common_chunk) {
        finding(context, &aiff_rules[AIFF_MISSING_COMMON], NO_OFFSET, "the file has no 'COMM' chunk");
    }
    if (aiff->frame_count && !aiff->has_sound_chunk) {
        finding(context, &aiff_rules[AIFF_MISSING_SOUND], NO_OFFSET,
                "the common chunk counts %s sample frames, but the file has no 'SSND' chunk",
                GROUPED(aiff->frame_count));
    }
    if (aiff->is_compressed_form && !aiff->has_version) {
        finding(context, &aiff_rules[AIFF_MISSING_VERSION], NO_OFFSET, "the file has no 'FVER' chunk");
    }
}

static void validate(struct context *context, struct reader *file)
{
    file->little_endian = false;
    struct riff_chunk form;
    if (!riff_read_form(context, file, &form)) {
        return;
    }
    if (form.id != ID_FORM || (form.type != TYPE_AIFF && form.type != TYPE_AIFC)) {
        riff_report_wrong_form(context, &form, "'FORM' of type 'AIFF' or 'AIFC'");
        return;
    }
    struct aiff aiff = {.context = context, .is_compressed_form = form.type == TYPE_AIFC};
    identity_profile(context, aiff.is_compressed_form ? "AIFF-C" : "AIFF");
    identity_puid(context, aiff.is_compressed_form ? "x-fmt/136" : "fmt/414");
    property_string(context, "byte_order", "big-endian");

    struct riff_walk walk = riff_walk_form(context, file, form, ID_SOUND);
    if (walk.parent.size > INT32_MAX && !walk.parent.is_partial) {
        finding(context, &aiff_rules[AIFF_OVER_2_GIB], form.offset,
                "the FORM chunk has %s bytes; the largest signed size is %s", GROUPED(walk.parent.size),
                GROUPED(INT32_MAX));
    }
    read_chunks(&aiff, &walk);
    riff_finish_form(&walk, file);
    if (!walk.is_broken) {
        check_required_chunks(&aiff);
    }
    if (aiff.has_common) {
        aiff_check_length(&aiff);
    }
    riff_check_trailing_data(context, *file);
}

const struct module aiff_module = {
    .name = "aiff",
    .version = "1",
    .format = "AIFF",
    .summary = "Every chunk, the LPCM checks, and the count of sample frames against the sound; with --deep, "
               "floating-point samples and zeroed sectors.",
    .mime_types = "audio/x-aiff audio/aiff",
    .extensions = "aif aiff aifc afc",
    .implied_by = IMPLIED_BY,
    .signatures = "FORM at byte 0, and AIFF or AIFC at byte 8",
    .specifications = "Audio Interchange File Format 1.3; AIFF-C (draft of 26 August 1991); EA IFF 85",
    .profiles = "AIFF; AIFF-C",
    .rules = &aiff_rule_table,
    .probe = probe,
    .validate = validate,
};
