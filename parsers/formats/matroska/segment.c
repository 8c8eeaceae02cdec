#include "parsers/formats/matroska/segment.h"

#include "parsers/formats/matroska/elements.h"
#include "parsers/formats/matroska/rules.h"
#include "parsers/shared/ebml/rules.h"

#include <inttypes.h>

#define LAST_STANDARD_VERSION 4
#define DEFAULT_TIMESTAMP_SCALE 1000000
#define MOST_SEEK_HEADS 2

static void check_doctype(struct matroska_document *document, const struct ebml_header *header)
{
    struct context *context = document->context;
    document->is_webm = strcmp(header->doctype, "webm") == 0;
    if (document->is_webm || strcmp(header->doctype, "matroska") == 0 || !header->doctype[0]) {
        return;
    }
    bool is_another_format = document->header_count == 1 && error_count(context) == 0 &&
                             !list_has_word(MATROSKA_EXTENSIONS, span_of_string(context->extension));
    if (!is_another_format || !context_decline(context)) {
        finding(context, &matroska_rules[MATROSKA_DOCTYPE], header->offset, "the DocType is \"%s\"",
                header->doctype);
    }
}

static void check_segment_came(struct matroska_document *document, uint64_t offset)
{
    if (document->awaits_segment) {
        finding(document->context, &matroska_rules[MATROSKA_NO_SEGMENT], offset,
                "no Segment follows the EBML header");
    }
}

static bool on_header(void *self, const struct ebml_header *header)
{
    struct matroska_document *document = self;
    struct context *context = document->context;
    if (document->header_count && !document->awaits_segment && header->doctype[0] &&
        !list_has_word("matroska webm", span_of_string(header->doctype))) {
        finding(context, &matroska_rules[MATROSKA_APPENDED_DOCUMENT], header->offset,
                "a document of the DocType \"%s\" follows the Segment", header->doctype);
        return false;
    }
    check_segment_came(document, header->offset);
    document->awaits_segment = true;
    if (++document->header_count == 1 && header->doctype_version) {
        identity_version(context, "%" PRIu64, header->doctype_version);
    } else if (document->header_count > 1) {
        finding(context, &matroska_rules[MATROSKA_SEVERAL_DOCUMENTS], header->offset,
                "another EBML header follows the first document");
    }
    check_doctype(document, header);
    if (header->max_id_length != EBML_LONGEST_ID) {
        finding(context, &matroska_rules[MATROSKA_MAX_ID_LENGTH], header->offset,
                "EBMLMaxIDLength is %" PRIu64 "; expected 4", header->max_id_length);
    }
    if (header->max_size_length == 0 || header->max_size_length > EBML_LONGEST_SIZE) {
        finding(context, &matroska_rules[MATROSKA_MAX_SIZE_LENGTH], header->offset,
                "EBMLMaxSizeLength is %" PRIu64 "; expected 1 to 8", header->max_size_length);
    }
    if (!document->is_webm && header->doctype_version && header->doctype_version < LAST_STANDARD_VERSION) {
        finding(context, &matroska_rules[MATROSKA_EARLY_VERSION], header->offset,
                "DocTypeVersion is %" PRIu64, header->doctype_version);
    }
    if (max_u64(header->doctype_version, header->doctype_read_version) > LAST_STANDARD_VERSION) {
        finding(context, &matroska_rules[MATROSKA_LATER_VERSION], header->offset,
                "DocTypeVersion is %" PRIu64 " and DocTypeReadVersion %" PRIu64 "; expected 1 to 4",
                header->doctype_version, header->doctype_read_version);
    }
    return true;
}

static void on_damage(void *self)
{
    struct matroska_document *document = self;
    document->is_damaged = true;
    document->segment.is_damaged = true;
    track_set_interrupt(&document->track_set);
}

static void begin_segment(struct matroska_document *document, const struct ebml_element *segment)
{
    document->awaits_segment = false;
    document->segment = (struct matroska_segment){
        .start = segment->data.start,
        .timestamp_scale = DEFAULT_TIMESTAMP_SCALE,
        .is_damaged = !segment->head.is_unsized && reader_size(&segment->data) < segment->head.size};
    document->tracks.count = 0;
    document->clusters.previous_size = 0;
}

static void end_segment(struct matroska_document *document, const struct ebml_element *element)
{
    const struct matroska_segment *segment = &document->segment;
    matroska_resolve_references(document);
    document->duration += matroska_seconds(document, segment->duration);
    property_unsigned(document->context, "matroska.timestamp_scale", segment->timestamp_scale);
    if (element->is_whole && !segment->has_uuid && !document->is_webm) {
        finding(document->context, &matroska_rules[MATROSKA_NO_UUID], element->offset,
                "the Segment has no SegmentUUID");
    }
    if (element->is_whole && !segment->seek_heads) {
        finding(document->context, &matroska_rules[MATROSKA_NO_SEEK_HEAD], element->offset,
                "the Segment has no SeekHead");
    }
    if (element->is_whole && !(segment->has_tracks && segment->has_clusters)) {
        finding(document->context, &matroska_rules[MATROSKA_NOT_PLAYABLE], element->offset,
                "the Segment has no %s", segment->has_tracks ? "Cluster" : "Tracks");
    }
}

/* 6.1: an editor may have moved Info and Tracks to the end, and even the SeekHead that lists them. */
static void fetch_headers(struct matroska_document *document, struct ebml_walk *walk)
{
    const struct matroska_segment *segment = &document->segment;
    if ((!segment->has_info && matroska_sought_offset(document, MKV_INFO) == NO_OFFSET) ||
        (!segment->has_tracks && matroska_sought_offset(document, MKV_TRACKS) == NO_OFFSET)) {
        ebml_walk_ahead(walk, matroska_sought_offset(document, MKV_SEEK_HEAD), MKV_SEEK_HEAD);
    }
    if (!segment->has_info) {
        ebml_walk_ahead(walk, matroska_sought_offset(document, MKV_INFO), MKV_INFO);
    }
    if (!segment->has_tracks) {
        ebml_walk_ahead(walk, matroska_sought_offset(document, MKV_TRACKS), MKV_TRACKS);
    }
}

static void enter_top_level(struct matroska_document *document, struct ebml_walk *walk,
                            const struct ebml_element *element)
{
    struct matroska_segment *segment = &document->segment;
    uint32_t id = element->head.id;
    matroska_note_top_level(document, element);
    if (id == MKV_CLUSTER) {
        matroska_begin_cluster(document, element);
        if (!segment->has_clusters) {
            fetch_headers(document, walk);
        }
        segment->has_clusters = true;
    } else if (id == MKV_SEEK_HEAD && ++segment->seek_heads > MOST_SEEK_HEADS) {
        finding(document->context, &ebml_rules[EBML_REPEATED], element->offset,
                "SeekHead occurs more than twice in Segment");
    } else if (id == MKV_INFO || id == MKV_TRACKS) {
        bool *has_one = id == MKV_INFO ? &segment->has_info : &segment->has_tracks;
        if (!*has_one && segment->has_clusters && !segment->is_damaged) {
            finding(document->context, &matroska_rules[MATROSKA_LATE_HEADERS], element->offset,
                    "%s comes after the first Cluster, and no SeekHead before that points to it",
                    element->definition->name);
        }
        *has_one = true;
    }
}

static void check_webm(struct matroska_document *document, const struct ebml_element *element)
{
    if (document->is_webm && !(element->definition->flags & IN_WEBM)) {
        finding(document->context, &matroska_rules[MATROSKA_WEBM_ELEMENT], element->offset,
                "%s is not a WebM element", element->definition->name);
    }
}

static void on_enter(void *self, struct ebml_walk *walk, const struct ebml_element *element)
{
    struct matroska_document *document = self;
    if (document->ignored) {
        return;
    }
    check_webm(document, element);
    if (element->parent == MKV_SEGMENT) {
        enter_top_level(document, walk, element);
    }
    if (element->is_repeat && element->head.id != MKV_SEGMENT) {
        document->ignored = element;
        return;
    }
    switch (element->head.id) {
    case MKV_SEGMENT:
        begin_segment(document, element);
        break;
    case MKV_BLOCK_GROUP:
        document->clusters.group_offset = element->offset;
        break;
    case MKV_SEEK:
    case MKV_CUE_TRACK_POSITIONS:
        matroska_begin_reference(document, element);
        break;
    case MKV_TRACK_ENTRY:
        matroska_begin_track(document, element);
        break;
    case MKV_VIDEO:
        document->tracks.entry.has_video = true;
        break;
    case MKV_CONTENT_ENCODING:
        document->tracks.entry.is_encoded = true;
        break;
    case MKV_TAG:
        document->metadata.is_tag_targeted = false;
        break;
    case MKV_SIMPLE_TAG:
    case MKV_CHAPTER_ATOM:
        matroska_begin_item(document);
        break;
    default:
        break;
    }
}

static void count_crc(struct matroska_document *document, const struct ebml_element *element)
{
    if (!element->has_crc && document->top_level_count == document->top_level_crc_count) {
        document->first_without_crc = element->offset;
    }
    document->top_level_count++;
    document->top_level_crc_count += element->has_crc;
}

static void on_leave(void *self, const struct ebml_element *element)
{
    struct matroska_document *document = self;
    if (element->parent == MKV_SEGMENT) {
        count_crc(document, element);
    }
    if (document->ignored) {
        document->ignored = document->ignored == element ? NULL : document->ignored;
        return;
    }
    switch (element->head.id) {
    case MKV_SEGMENT:
        end_segment(document, element);
        break;
    case MKV_CLUSTER:
        matroska_end_cluster(document, element);
        break;
    case MKV_SEEK:
    case MKV_CUE_TRACK_POSITIONS:
        matroska_end_reference(document);
        break;
    case MKV_TRACK_ENTRY:
        matroska_end_track(document, element);
        break;
    case MKV_SIMPLE_TAG:
    case MKV_CHAPTER_ATOM:
        matroska_end_item(document, element);
        break;
    default:
        break;
    }
}

static void on_unknown(struct matroska_document *document, const struct ebml_element *element)
{
    if (element->parent == MKV_CLUSTER || element->parent == MKV_SEGMENT) {
        track_set_interrupt(&document->track_set); /* It may be a block or a cluster whose id is damaged. */
    }
    if (element->parent != MKV_SEGMENT) {
        return;
    }
    matroska_note_top_level(document, element);
    if (element->head.id_length < EBML_LONGEST_ID) {
        finding(document->context, &matroska_rules[MATROSKA_SHORT_TOP_LEVEL_ID], element->offset,
                "the Segment holds an element with the id 0x%" PRIX32, element->head.id);
    }
}

static void on_value(void *self, const struct ebml_element *element)
{
    struct matroska_document *document = self;
    if (document->ignored) {
        return;
    }
    if (!element->definition) {
        on_unknown(document, element);
        return;
    }
    check_webm(document, element);
    switch (element->parent) {
    case MKV_CLUSTER:
    case MKV_BLOCK_GROUP:
        matroska_take_cluster_value(document, element);
        break;
    case MKV_SEEK:
    case MKV_CUE_TRACK_POSITIONS:
        matroska_take_reference_value(document, element);
        break;
    case MKV_INFO:
        matroska_take_info_value(document, element);
        break;
    case MKV_TRACK_ENTRY:
    case MKV_VIDEO:
    case MKV_COLOUR:
    case MKV_AUDIO:
        matroska_take_track_value(document, element);
        break;
    case MKV_SIMPLE_TAG:
    case MKV_CHAPTER_ATOM:
        matroska_take_item_value(document, element);
        break;
    case MKV_TARGETS:
        matroska_take_target_value(document, element);
        break;
    default:
        if (element->head.id == MKV_FILE_NAME) {
            property_add_text(document->context, "matroska.attachments", element->text);
        }
        break;
    }
}

void matroska_walk(struct matroska_document *document, const struct reader *file)
{
    const struct ebml_visitor visitor = {
        .self = document,
        .definitions = matroska_elements,
        .definition_count = matroska_element_count,
        .header = on_header,
        .enter = on_enter,
        .leave = on_leave,
        .value = on_value,
        .damage = on_damage,
    };
    ebml_walk(document->context, file, &visitor);
    check_segment_came(document, file->end);
}
