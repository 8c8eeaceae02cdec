/* The marker segments of a header: which may stand where (table A.2), and those that only inform. */
#include "parsers/shared/jpeg2000/syntax.h"

#include "io/base/unicode.h"

#define ANY_HEADER (IN_MAIN_HEADER | IN_FIRST_TILE_PART | IN_LATER_TILE_PART)
#define OPENING_HEADERS (IN_MAIN_HEADER | IN_FIRST_TILE_PART)
#define TILE_HEADERS (IN_FIRST_TILE_PART | IN_LATER_TILE_PART)
#define LENGTH_SIZE 2
#define DELETE 0x7F
#define LAST_CONTROL 0x9F

enum comment_kind {
    COMMENT_BINARY,
    COMMENT_LATIN
};

bool jpeg2000_segment_fits(struct codestream *stream, const struct marker_segment *segment)
{
    bool fits = !segment->body.failed && !reader_remaining(&segment->body);
    if (!fits) {
        REPORT(stream->context, BAD_SEGMENT_LENGTH, segment->offset,
               "the %s segment at byte %s holds %s bytes, too %s for its parameters", segment->name,
               GROUPED(segment->offset), GROUPED(reader_size(&segment->body)),
               segment->body.failed ? "few" : "many");
    }
    return fits;
}

bool jpeg2000_in_range(struct codestream *stream, const struct marker_segment *segment, const char *name,
                       uint64_t value, uint64_t least, uint64_t most)
{
    bool is_in_range = value >= least && value <= most;
    if (!is_in_range) {
        REPORT(stream->context, BAD_PARAMETER, segment->offset,
               "%s gives %s as %s, where %s to %s is allowed", segment->name, name, GROUPED(value),
               GROUPED(least), GROUPED(most));
    }
    return is_in_range;
}

/* A.5.2: a bit for each part of the standard that a decoder needs, and a word for each bit. */
static bool read_cap(struct codestream *stream, struct codestream_header *header,
                     struct marker_segment *segment)
{
    (void)header;
    stream->parts_needed = reader_u32(&segment->body);
    reader_skip(&segment->body, 2 * (uint64_t)__builtin_popcount(stream->parts_needed));
    if (stream->parts_needed & ~PART_BIT(15)) {
        stream->is_extended = true;
        stream->has_other_packets = true;
    }
    return jpeg2000_segment_fits(stream, segment);
}

/* PRF and CPF: a profile's number, in one or more words. */
static bool read_profile(struct codestream *stream, struct codestream_header *header,
                         struct marker_segment *segment)
{
    (void)header;
    reader_skip(&segment->body, max_u64(reader_size(&segment->body) / 2, 1) * 2);
    jpeg2000_segment_fits(stream, segment);
    return true;
}

static bool read_crg(struct codestream *stream, struct codestream_header *header,
                     struct marker_segment *segment)
{
    (void)header;
    reader_skip(&segment->body, 4 * (uint64_t)stream->component_count);
    jpeg2000_segment_fits(stream, segment);
    return true;
}

/* ISO/IEC 8859-15 has no controls, but encoders end their lines. Some write UTF-8, or a final NUL. */
static void check_comment_text(struct codestream *stream, const struct marker_segment *segment,
                               struct span text)
{
    uint8_t last_control = utf8_is_valid(text) ? DELETE : LAST_CONTROL;
    for (size_t index = 0; index < text.size; index++) {
        uint8_t byte = text.data[index];
        if (byte == 0 && index == text.size - 1) {
            REPORT(stream->context, IGNORED_FIELD, segment->offset, "a comment ends with a NUL");
        } else if ((byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r') ||
                   (byte >= DELETE && byte <= last_control)) {
            REPORT(stream->context, BAD_COMMENT, segment->body.end - text.size + index,
                   "a comment that is marked as Latin text holds the control character 0x%02X", byte);
            return;
        }
    }
}

static bool read_com(struct codestream *stream, struct codestream_header *header,
                     struct marker_segment *segment)
{
    uint16_t kind = reader_u16(&segment->body);
    struct span text = reader_take(&segment->body, reader_remaining(&segment->body));
    if (!jpeg2000_segment_fits(stream, segment)) {
        return true;
    }
    if (kind == COMMENT_LATIN) {
        check_comment_text(stream, segment, text);
        stream->is_from_ffmpeg |= span_starts_with(text, SPAN("Lavc"));
        if (stream->keeps_comments && header == &stream->main) {
            property_add_text(stream->context, "metadata.comments", text);
        }
    } else if (kind != COMMENT_BINARY) {
        REPORT(stream->context, BAD_COMMENT, segment->offset,
               "a comment is of kind %u, where 0 (binary) or 1 (Latin text) is allowed", kind);
    }
    return true;
}

/* A segment of another part of the standard that leaves the packets as they are. */
static bool note_extension(struct codestream *stream, struct codestream_header *header,
                           struct marker_segment *segment)
{
    (void)header;
    (void)segment;
    stream->is_extended = true;
    return true;
}

static bool note_other_packets(struct codestream *stream, struct codestream_header *header,
                               struct marker_segment *segment)
{
    stream->has_other_packets = true;
    return note_extension(stream, header, segment);
}

struct segment_kind {
    uint16_t marker;
    char name[4];
    unsigned places;
    bool is_single; /* at most one in a header */
    bool (*read)(struct codestream *stream, struct codestream_header *header, struct marker_segment *segment);
};

static const struct segment_kind segment_kinds[] = {
    {MARKER_COD, "COD", OPENING_HEADERS, true, jpeg2000_read_cod},
    {MARKER_QCD, "QCD", OPENING_HEADERS, true, jpeg2000_read_qcd},
    {MARKER_PLT, "PLT", TILE_HEADERS, false, jpeg2000_read_plt},
    {MARKER_COM, "COM", ANY_HEADER, false, read_com},
    {MARKER_COC, "COC", OPENING_HEADERS, false, jpeg2000_read_coc},
    {MARKER_QCC, "QCC", OPENING_HEADERS, false, jpeg2000_read_qcc},
    {MARKER_RGN, "RGN", OPENING_HEADERS, false, jpeg2000_read_rgn},
    {MARKER_POC, "POC", ANY_HEADER, true, jpeg2000_read_poc},
    {MARKER_TLM, "TLM", IN_MAIN_HEADER, false, jpeg2000_read_tlm},
    {MARKER_PLM, "PLM", IN_MAIN_HEADER, false, jpeg2000_read_plm},
    {MARKER_PPM, "PPM", IN_MAIN_HEADER, false, jpeg2000_read_ppm},
    {MARKER_PPT, "PPT", TILE_HEADERS, false, jpeg2000_read_ppt},
    {MARKER_CRG, "CRG", IN_MAIN_HEADER, true, read_crg},
    {MARKER_CAP, "CAP", IN_MAIN_HEADER, true, read_cap},
    {MARKER_PRF, "PRF", IN_MAIN_HEADER, true, read_profile},
    {MARKER_CPF, "CPF", IN_MAIN_HEADER, true, read_profile},
    {MARKER_SIZ, "SIZ", 0, true, NULL},
    /* ISO/IEC 15444-2, annex A */
    {0xFF5A, "QPD", ANY_HEADER, false, note_extension},
    {0xFF5B, "QPC", ANY_HEADER, false, note_extension},
    {0xFF70, "DCO", ANY_HEADER, false, note_extension},
    {0xFF71, "VMS", ANY_HEADER, false, note_extension},
    {0xFF72, "DFS", ANY_HEADER, false, note_other_packets},
    {0xFF73, "ADS", ANY_HEADER, false, note_other_packets},
    {0xFF74, "MCT", ANY_HEADER, false, note_extension},
    {0xFF75, "MCC", ANY_HEADER, false, note_extension},
    {0xFF76, "NLT", ANY_HEADER, false, note_extension},
    {0xFF77, "MCO", ANY_HEADER, false, note_extension},
    {0xFF78, "CBD", ANY_HEADER, false, note_extension},
    {0xFF79, "ATK", ANY_HEADER, false, note_extension},
    /* Parts 8 (security) and 11 (wireless) */
    {0xFF65, "SEC", ANY_HEADER, false, note_other_packets},
    {0xFF66, "EPB", ANY_HEADER, false, note_extension},
    {0xFF67, "ESD", ANY_HEADER, false, note_extension},
    {0xFF68, "EPC", ANY_HEADER, false, note_extension},
    {0xFF69, "RED", ANY_HEADER, false, note_extension},
};

static const struct segment_kind *kind_of(uint16_t marker)
{
    for (size_t index = 0; index < COUNT_OF(segment_kinds); index++) {
        if (segment_kinds[index].marker == marker) {
            return &segment_kinds[index];
        }
    }
    return NULL;
}

static bool is_bare(uint16_t marker)
{
    return marker >= MARKER_FIRST_BARE && marker <= MARKER_LAST_BARE;
}

static bool may_start_segment(uint16_t marker)
{
    return marker > MARKER_LAST_BARE && marker != MARKER_SOC && marker != MARKER_EOC &&
           marker != UINT16_MAX && (marker < MARKER_SOT || marker > MARKER_SOD);
}

bool jpeg2000_next_segment(struct reader *header, struct marker_segment *segment)
{
    do {
        *segment = (struct marker_segment){.offset = header->offset, .name = "marker"};
        segment->marker = reader_u16(header);
    } while (is_bare(segment->marker));
    if (!may_start_segment(segment->marker)) {
        return false;
    }
    uint16_t length = reader_u16(header);
    segment->body = reader_child(header, max_u64(length, LENGTH_SIZE) - LENGTH_SIZE);
    return length >= LENGTH_SIZE && !header->failed;
}

static const char *place_name(unsigned place)
{
    if (place == IN_MAIN_HEADER) {
        return "the main header";
    }
    return place == IN_FIRST_TILE_PART ? "the header of a tile's first part"
                                       : "the header of a tile's later part";
}

static void read_segment(struct codestream *stream, struct marker_segment *segment, enum place place,
                         uint64_t *met)
{
    const struct segment_kind *kind = kind_of(segment->marker);
    if (!kind) {
        OUTLINE(stream->context, segment->offset, segment->body.end - segment->offset, "0x%04X",
                segment->marker);
        REPORT(stream->context, UNKNOWN_FEATURE, segment->offset, "the marker 0x%04X is not known",
               segment->marker);
        return;
    }
    segment->name = kind->name;
    OUTLINE(stream->context, segment->offset, segment->body.end - segment->offset, "%s", kind->name);
    bool is_repeated = kind->is_single && (*met & marker_bit(kind->marker));
    if (is_repeated || !(kind->places & place)) {
        REPORT(stream->context, MISPLACED_SEGMENT, segment->offset, "%s %s segment stands in %s",
               is_repeated ? "a second" : "a", kind->name, place_name(place));
        stream->is_broken = true;
        return;
    }
    *met |= marker_bit(kind->marker);
    stream->markers_met |= marker_bit(kind->marker);
    if (!kind->read(stream, place == IN_MAIN_HEADER ? &stream->main : &stream->tile, segment)) {
        stream->is_broken = true;
    }
}

static void report_unended(struct codestream *stream, const struct reader *reader,
                           const struct marker_segment *segment, enum place place)
{
    if (reader->failed && reader->end == stream->all.end) {
        REPORT(stream->context, CUT_CODESTREAM, reader->end, "the codestream ends at byte %s, inside %s",
               GROUPED(reader->end), place == IN_MAIN_HEADER ? "its main header" : "a tile-part header");
    } else if (reader->failed) {
        REPORT(stream->context, BAD_TILE_PART, segment->offset,
               "a tile-part ends at byte %s, before its SOD marker", GROUPED(reader->end));
    } else if (may_start_segment(segment->marker)) {
        REPORT(stream->context, BAD_SEGMENT_LENGTH, segment->offset,
               "the segment 0x%04X at byte %s declares a length under 2", segment->marker,
               GROUPED(segment->offset));
    } else {
        REPORT(stream->context, BAD_MARKER, segment->offset,
               "0x%04X stands at byte %s, where a marker segment or %s was expected", segment->marker,
               GROUPED(segment->offset), place == IN_MAIN_HEADER ? "SOT" : "SOD");
    }
}

bool jpeg2000_read_header(struct codestream *stream, struct reader *reader, enum place place)
{
    uint64_t met = 0;
    struct marker_segment segment;
    while (jpeg2000_next_segment(reader, &segment)) {
        read_segment(stream, &segment, place, &met);
    }
    if (segment.marker != (place == IN_MAIN_HEADER ? MARKER_SOT : MARKER_SOD)) {
        report_unended(stream, reader, &segment, place);
        return false;
    }
    return !context_stopped(stream->context);
}
