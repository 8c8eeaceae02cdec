/* Matroska and WebM: identification, and what concerns the file as a whole. */
#include "parsers/formats/matroska/rules.h"
#include "parsers/formats/matroska/segment.h"

/* Where the DocType stands in any real header. */
#define DOCTYPE_REACH 128

static enum bid probe(const struct sample *sample)
{
    if (!span_starts_with(sample->head, SPAN(EBML_SIGNATURE))) {
        return BID_NONE;
    }
    struct span header = span_first(sample->head, DOCTYPE_REACH);
    bool is_named =
        span_find(header, SPAN("matroska")) < header.size || span_find(header, SPAN("webm")) < header.size;
    return is_named ? BID_CERTAIN : BID_LIKELY;
}

static void identify(const struct matroska_document *document)
{
    const uint64_t *tracks = document->tracks.of_type;
    bool is_audio = tracks[TRACK_AUDIO] && !tracks[TRACK_VIDEO];
    if (document->is_webm) {
        identity_format(document->context, "WebM", is_audio ? "audio/webm" : "video/webm");
    } else {
        identity_format(document->context, "Matroska", is_audio ? "audio/matroska" : "video/matroska");
    }
    if (document->header_count) {
        identity_puid(document->context, document->is_webm ? "fmt/573" : "fmt/569");
    }
}

static void check_extension(const struct matroska_document *document)
{
    struct context *context = document->context;
    const uint64_t *tracks = document->tracks.of_type;
    uint64_t all = document->track_set.count;
    const struct {
        const char *extension;
        enum matroska_rule rule;
        bool fits;
    } promises[] = {
        {"mkv", MATROSKA_MKV_WITHOUT_VIDEO, tracks[TRACK_VIDEO] > 0},
        {"mka", MATROSKA_MKA_NOT_AUDIO, all && tracks[TRACK_AUDIO] == all},
        {"mks", MATROSKA_MKS_NOT_SUBTITLES, all && tracks[TRACK_SUBTITLE] == all},
        {"mk3d", MATROSKA_MK3D_NOT_STEREO, tracks[TRACK_VIDEO] && document->tracks.has_stereo_mode},
    };
    for (size_t index = 0; index < COUNT_OF(promises); index++) {
        if (strcmp(context->extension, promises[index].extension) == 0 && !promises[index].fits) {
            finding(context, &matroska_rules[promises[index].rule], NO_OFFSET,
                    "the name ends in .%s, and the tracks are %s of video, %s of audio and %s of subtitles%s",
                    context->extension, GROUPED(tracks[TRACK_VIDEO]), GROUPED(tracks[TRACK_AUDIO]),
                    GROUPED(tracks[TRACK_SUBTITLE]),
                    promises[index].rule == MATROSKA_MK3D_NOT_STEREO ? ", with no StereoMode" : "");
        }
    }
    if (context->extension[0] && !list_has_word(MATROSKA_EXTENSIONS, span_of_string(context->extension))) {
        finding(context, &matroska_rules[MATROSKA_EXTENSION], NO_OFFSET, "the name ends in .%s",
                context->extension);
    }
}

static void summarize(const struct matroska_document *document)
{
    struct context *context = document->context;
    uint64_t unprotected = document->top_level_count - document->top_level_crc_count;
    if (unprotected && !document->is_webm && !document->is_damaged) {
        finding(context, &matroska_rules[MATROSKA_NO_CRC], document->first_without_crc,
                "%s of the %s top-level elements have no CRC-32", GROUPED(unprotected),
                GROUPED(document->top_level_count));
    }
    if (document->duration > 0) {
        property_real(context, "duration", document->duration);
    }
    property_boolean(context, "matroska.crcs", document->top_level_count && !unprotected);
    property_unsigned(context, "matroska.cluster_count", document->clusters.count);
    property_unsigned(context, "matroska.cue_count", document->index.cue_count);
    if (document->metadata.chapter_count) {
        property_unsigned(context, "matroska.chapter_count", document->metadata.chapter_count);
    }
}

static void validate(struct context *context, struct reader *file)
{
    struct matroska_document *document = arena_allocate(context, 1, sizeof *document);
    if (!document) {
        return;
    }
    document->context = context;
    document->track_set = (struct track_set){.context = context, .container_is_judged = true};
    if (matroska_open_index(document, reader_size(file))) {
        matroska_walk(document, file);
    }
    identify(document);
    summarize(document);
    if (!document->is_damaged && !context->embedding) {
        check_extension(document);
    }
    track_set_finish(&document->track_set);
    matroska_close_index(document);
    arena_free(context, document->tracks.items);
    arena_free(context, document);
}

const struct module matroska_module = {
    .name = "matroska",
    .version = "2",
    .format = "Matroska",
    .summary = "Every element, CRC-32, seek entry and cue, and FFV1's slice CRCs; --deep decodes FFV1",
    .mime_types = "video/matroska audio/matroska video/webm audio/webm video/x-matroska",
    .extensions = MATROSKA_EXTENSIONS " weba",
    .implied_by = "mkv mka mk3d webm",
    .signatures = "1A 45 DF A3 at the start, with the DocType \"matroska\" or \"webm\"",
    .specifications = "RFC 8794 (EBML); RFC 9559 (Matroska); RFC 9043 (FFV1); WebM container guidelines",
    .rules = &matroska_rule_table,
    .probe = probe,
    .validate = validate,
};
