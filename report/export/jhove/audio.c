/* WAVEMetadata and AIFFMetadata, each with its AES57 description. */
#include "parsers/shared/riff/waveformat.h"
#include "report/export/jhove/subject.h"
#include "report/record/record_values.h"

#include <stdlib.h>

#define TAG_DIGITS 8
#define GUID_OF_A_TAG "-0000-0010-8000-00AA00389B71"

/* For any other codec, our own name stands. */
static const struct label wave_codecs[] = {
    {RIFF_TAG_PCM, "PCM audio in integer format"},
    {RIFF_TAG_MS_ADPCM, "Microsoft adaptive PCM"},
    {RIFF_TAG_FLOAT, "PCM audio in IEEE floating-point format"},
    {RIFF_TAG_A_LAW, "Microsoft ALAW"},
    {RIFF_TAG_MU_LAW, "Microsoft MULAW"},
    {RIFF_TAG_IMA_ADPCM, "Intel ADPCM"},
    {RIFF_TAG_GSM, "Microsoft GSM610"},
    {RIFF_TAG_MPEG, "Microsoft MPEG"},
    {RIFF_TAG_MPEG_LAYER_3, "ISO/MPEG Layer 3 format tag"},
};

long wave_codec(const struct record *record)
{
    struct stored_value tag = record_property(record, "wave.format_tag");
    long codec = value_exists(tag) ? (long)min_u64(value_unsigned(tag), RIFF_TAG_EXTENSIBLE + 1) : -1;
    if (codec != RIFF_TAG_EXTENSIBLE) {
        return codec;
    }
    struct buffer text = {0};
    const char *guid = value_string(&text, record_property(record, "wave.subformat"));
    bool holds_tag = span_equals(span_from(buffer_span(&text), TAG_DIGITS), SPAN(GUID_OF_A_TAG));
    codec = holds_tag ? (uint16_t)strtoul(guid, NULL, 16) : -1;
    buffer_free(&text);
    return codec;
}

static void add_copied_fact(struct facts *facts, const char *name, struct jhove_subject *subject,
                            const char *property)
{
    add_fact(facts, name, subject_has(subject, property) ? subject_text(subject, property) : NULL);
}

static void add_quality(struct facts *facts, struct jhove_subject *subject)
{
    const char *codec = subject_text(subject, "audio.codec");
    bool is_lossless = list_has_word("PCM FLAC DWVW", span_of_string(codec)) || strstr(codec, "Lossless");
    add_fact(facts, "quality", is_lossless ? "CODE_REGENERATING" : "LOSSY");
}

/* Adds what both formats share to `facts`, and then the node. */
static void add_aes(struct jhove_subject *subject, struct facts *facts, const char *offset_property)
{
    static const struct spelling orders[] = {
        {"big-endian", "BIG_ENDIAN"}, {"little-endian", "LITTLE_ENDIAN"}, {0}};
    const char *order = subject_has(subject, "audio.byte_order") ? "audio.byte_order" : "byte_order";
    add_fact(facts, "order", spelling_of(orders, subject_text(subject, order)));
    add_copied_fact(facts, "offset", subject, offset_property);
    struct buffer uri = {0};
    buffer_append(&uri, subject->uri);
    add_fact(facts, "identifier", buffer_string(&uri));
    buffer_free(&uri);
    add_standard_of(subject->tree, NODE_AES, facts, record_properties(subject->record));
}

static void add_wave_format(struct jhove_subject *subject)
{
    long codec = wave_codec(subject->record);
    struct buffer name = {0};
    buffer_add_string(&name, subject_text(subject, "audio.codec"));
    for (size_t index = 0; index < COUNT_OF(wave_codecs); index++) {
        if (wave_codecs[index].code == codec) {
            name.size = 0;
            buffer_add_string(&name, wave_codecs[index].text);
        }
    }
    struct facts facts = {0};
    add_fact(&facts, "format", "WAVE");
    add_fact(&facts, "specification", "");
    add_fact(&facts, "encoding", buffer_string(&name));
    add_copied_fact(&facts, "depth", subject,
                    subject_has(subject, "wave.stored_bits") ? "wave.stored_bits" : "audio.bits_per_sample");
    if (codec != RIFF_TAG_PCM) {
        add_quality(&facts, subject);
        add_copied_fact(&facts, "data_rate", subject, "wave.byte_rate");
    }
    add_aes(subject, &facts, "wave.data_offset");
    if (subject->is_raw) {
        tree_number(subject->tree, "CompressionCode", NODE_INTEGER,
                    codec < 0 ? RIFF_TAG_EXTENSIBLE : (uint64_t)codec);
    } else {
        tree_string(subject->tree, "CompressionCode", buffer_string(&name));
    }
    buffer_free(&name);
}

static void add_broadcast_extension(struct jhove_subject *subject)
{
    static const struct renaming origin[] = {
        {"Description", "wave.bext.description", NODE_STRING},
        {"Originator", "wave.bext.originator", NODE_STRING},
        {"OriginatorReference", "wave.bext.originator_reference", NODE_STRING},
        {"OriginationDate", "wave.bext.origination_date", NODE_STRING},
        {"OriginationTime", "wave.bext.origination_time", NODE_STRING},
        {"TimeReference", "wave.bext.time_reference", NODE_LONG},
        {"Version", "wave.bext.version", NODE_INTEGER},
        {0},
    };
    static const char *const levels[][2] = {
        {"LoudnessValue", "wave.bext.loudness_value"},
        {"LoudnessRange", "wave.bext.loudness_range"},
        {"MaxTruePeakLevel", "wave.bext.max_true_peak_level"},
        {"MaxMomentaryLoudness", "wave.bext.max_momentary_loudness"},
        {"MaxShortTermLoudness", "wave.bext.max_short_term_loudness"},
    };
    struct jhove_tree *tree = subject->tree;
    tree_open_list(tree, "BroadcastAudioExtension");
    add_renamed(subject, origin);
    struct buffer umid = {0};
    for (const char *digit = subject_text(subject, "wave.bext.umid"); *digit; digit++) {
        buffer_add_byte(&umid, (uint8_t)(*digit >= 'a' ? *digit - ('a' - 'A') : *digit));
    }
    tree_string(tree, "UMID", buffer_string(&umid));
    buffer_free(&umid);
    for (size_t index = 0; index < COUNT_OF(levels); index++) {
        if (subject_has(subject, levels[index][1])) {
            tree_open(tree, levels[index][0], NODE_STRING, ARITY_SCALAR);
            tree_value_printf(tree, "%.2f",
                              value_real(description_value(&subject->properties, levels[index][1])));
            tree_close(tree);
        }
    }
    tree_string(tree, "CodingHistory", subject_text(subject, "wave.bext.coding_history"));
    tree_close(tree);
}

static void add_wave_annotations(struct jhove_subject *subject)
{
    static const struct renaming cue_points[] = {
        {"ID", "wave.cue.ids", NODE_LONG},
        {"Position", "wave.cue.positions", NODE_LONG},
        {"DataChunkID", "wave.cue.chunk_ids", NODE_STRING},
        {"ChunkStart", "wave.cue.chunk_starts", NODE_LONG},
        {"BlockStart", "wave.cue.block_starts", NODE_LONG},
        {"SampleOffset", "wave.cue.sample_offsets", NODE_LONG},
        {0},
    };
    static const struct renaming info[] = {
        {"ArchivalLocation", "riff.info.archival_location", NODE_STRING},
        {"Artist", "metadata.author", NODE_STRING},
        {"Commissioned", "riff.info.commissioned", NODE_STRING},
        {"Comments", "metadata.comments", NODE_STRING},
        {"Copyright", "metadata.copyright", NODE_STRING},
        {"Engineer", "riff.info.engineer", NODE_STRING},
        {"Genre", "riff.info.genre", NODE_STRING},
        {"Keywords", "riff.info.keywords", NODE_STRING},
        {"Medium", "riff.info.medium", NODE_STRING},
        {"Name", "metadata.title", NODE_STRING},
        {"Product", "riff.info.product", NODE_STRING},
        {"Subject", "riff.info.subject", NODE_STRING},
        {"Software", "metadata.software", NODE_STRING},
        {"Source", "riff.info.source", NODE_STRING},
        {"SourceForm", "riff.info.source_form", NODE_STRING},
        {"Technician", "riff.info.technician", NODE_STRING},
        {0},
    };
    add_records(subject, "CuePoints", "CuePoint", cue_points);
    tree_open_list(subject->tree, "ListInfo");
    add_renamed(subject, info);
    if (!subject_has(subject, "wave.bext.origination_date")) {
        tree_string(subject->tree, "CreationDate", subject_text(subject, "metadata.created"));
    }
    tree_close(subject->tree);
}

void describe_wave(struct jhove_subject *subject)
{
    static const struct renaming layout[] = {{"AverageBytesPerSecond", "wave.byte_rate", NODE_LONG},
                                             {"BlockAlign", "wave.block_align", NODE_INTEGER},
                                             {0}};
    static const struct renaming extension[] = {
        {"ValidBitsPerSample", "audio.bits_per_sample", NODE_INTEGER},
        {"ChannelMask", "wave.channel_mask", NODE_LONG},
        {"Subformat", "wave.subformat", NODE_STRING},
        {0},
    };
    static const struct renaming data[] = {{"DataLength", "wave.data_size", NODE_LONG}, {0}};
    if (subject_has(subject, "wave.format_tag")) {
        add_wave_format(subject);
    }
    add_renamed(subject, layout);
    if (subject_has(subject, "wave.subformat")) {
        add_renamed(subject, extension);
    }
    tree_open(subject->tree, "Data", NODE_PROPERTY, ARITY_SCALAR);
    add_renamed(subject, data);
    tree_close(subject->tree);
    add_broadcast_extension(subject);
    add_wave_annotations(subject);
}

/* Valid as long as subject_text() is. */
static const char *aiff_encoding(struct jhove_subject *subject)
{
    static const struct spelling types[] = {
        {"raw", "PCM 8-bit offset-binary"},
        {"twos", "PCM 16-bit twos-complement big-endian"},
        {"sowt", "PCM 16-bit twos-complement little-endian"},
        {"in24", "PCM 24-bit integer"},
        {"in32", "PCM 32-bit integer"},
        {"fl32", "PCM 32-bit floating point"},
        {"fl64", "PCM 64-bit floating point"},
        {0},
    };
    const char *name = spelling_of(types, subject_text(subject, "aiff.compression_type"));
    if (name) {
        return name;
    }
    bool is_pcm = strcmp(subject_text(subject, "audio.codec"), "PCM") == 0;
    bool has_own_name = !is_pcm && subject_has(subject, "aiff.compression_name");
    return subject_text(subject, has_own_name ? "aiff.compression_name" : "audio.codec");
}

static void add_aiff_format(struct jhove_subject *subject)
{
    bool is_compressed_form = value_holds(kind_profiles(&subject->record->kind), "AIFF-C");
    struct facts facts = {0};
    add_fact(&facts, "format", "AIFF");
    add_fact(&facts, "specification", is_compressed_form ? "Draft 1991-08-26" : "1.3 (1989-01-04)");
    add_fact(&facts, "encoding", aiff_encoding(subject));
    add_copied_fact(&facts, "depth", subject, "audio.bits_per_sample");
    if (strcmp(subject_text(subject, "audio.codec"), "PCM") != 0) {
        add_quality(&facts, subject);
        add_fact(&facts, "data_rate", "UNKNOWN");
    }
    add_aes(subject, &facts, "aiff.data_offset");
}

void describe_aiff(struct jhove_subject *subject)
{
    static const struct renaming common[] = {
        {"SampleFrames", "aiff.sample_frames", NODE_LONG},
        {"CompressionType", "aiff.compression_type", NODE_STRING},
        {"CompressionName", "aiff.compression_name", NODE_STRING},
        {"Name", "metadata.title", NODE_STRING},
        {"Author", "metadata.author", NODE_STRING},
        {"Copyright", "metadata.copyright", NODE_STRING},
        {0},
    };
    static const struct renaming sound[] = {{"Offset", "aiff.sound_offset", NODE_LONG},
                                            {"BlockSize", "aiff.block_size", NODE_LONG},
                                            {"DataLength", "aiff.data_size", NODE_LONG},
                                            {0}};
    static const struct renaming markers[] = {
        {"ID", "aiff.marker.ids", NODE_INTEGER}, {"Position", "aiff.marker.positions", NODE_LONG}, {0}};
    if (subject_has(subject, "aiff.sample_frames")) {
        add_aiff_format(subject);
    }
    add_renamed(subject, common);
    tree_open_array(subject->tree, "SoundData");
    add_renamed(subject, sound);
    tree_close(subject->tree);
    add_records(subject, "Markers", "Marker", markers);
    add_each_item(subject, "Annotations", "Annotation", "metadata.comments");
}
