/* QuickTime, MP4 and the other files made of ISO boxes: the boxes at the top. */
#include "parsers/formats/mp4/brands.h"
#include "parsers/formats/mp4/movie.h"

#define MOVIE_EXTENSIONS "mov qt mp4 m4v m4a m4b m4p m4r 3gp 3g2 mj2 mjp2 f4v f4a ismv isma"
#define JPEG_2000_SIGNATURE SPAN("\0\0\0\x0CjP  \r\n\x87\n")
#define FILLER_TYPES "freeskipwidejunkpnotPICTuuidsidxemsgprft"
#define FILE_TYPE_LIMIT 1024 /* bytes of a File Type box that the probe believes */

struct top {
    struct movie movie;
    const struct file_kind *kind;
    bool has_media_data;
    bool is_movie_cut;
};

/* Old QuickTime files have no signature, and their first types are English words. */
static enum bid probe_quicktime(struct reader head, const struct sample *sample)
{
    bool is_named = list_has_word(MOVIE_EXTENSIONS, span_of_string(sample->extension));
    struct box box;
    enum box_state state = box_read(&head, &box);
    bool has_filler = false;
    while ((state == BOX_WHOLE || state == BOX_CUT) && box_type_among(box.type, FILLER_TYPES)) {
        has_filler = true;
        state = box_read(&head, &box);
    }
    if (box_type_among(box.type, "moovmoof")) {
        reader_skip(&box.body, sizeof(uint32_t));
        return is_named || box_type_among(reader_fourcc(&box.body), "mvhdcmovrmraprflmfhd") ? BID_CERTAIN
                                                                                            : BID_NONE;
    }
    bool is_plausible =
        box_is(&box, "mdat") ? has_filler || box.size <= sample->size || is_named : has_filler && is_named;
    return is_plausible ? BID_LIKELY : BID_NONE;
}

static enum bid probe(const struct sample *sample)
{
    struct source storage;
    struct reader head = reader_in_memory(&storage, sample->head);
    struct reader first = head;
    bool is_jpeg_2000 = reader_accept(&first, JPEG_2000_SIGNATURE);
    uint32_t length = reader_u32(&first);
    uint32_t type = reader_fourcc(&first);
    if (is_jpeg_2000) {
        return box_type_among(reader_fourcc(&first), "mjp2mj2s") ? BID_CERTAIN : BID_NONE;
    }
    if (box_type_among(type, "ftypstyp")) {
        return length <= FILE_TYPE_LIMIT ? BID_CERTAIN : BID_NONE;
    }
    return box_type_among(type, "moovmoofmdat" FILLER_TYPES) ? probe_quicktime(head, sample) : BID_NONE;
}

static void read_ftyp(struct top *top, struct box *box)
{
    struct brands brands;
    box_read_brands(top->movie.context, box, "mp4", &brands);
    top->kind = box_is(box, "styp") ? &mp4_segment : mp4_kind_of(&brands);
}

static void read_moov(struct top *top, struct box *box)
{
    struct movie *movie = &top->movie;
    if (movie->box.type) {
        REPORT(movie->context, REPEATED_BOX, box->offset, "the file has a second Movie box");
        return;
    }
    top->kind = top->kind ? top->kind : &mp4_quicktime;
    movie->is_quicktime = top->kind == &mp4_quicktime;
    movie->box = *box;
    if (top->kind->layout != LAYOUT_PRIVATE) {
        property_boolean(movie->context, "mp4.fast_start", !top->has_media_data);
        mp4_read_moov(movie, box);
    }
}

static void read_top_box(struct top *top, struct box *box)
{
    if (box_type_among(box->type, "ftypstyp") && !top->kind) {
        read_ftyp(top, box);
    } else if (box->is_cut) {
        top->is_movie_cut |= box_type_among(box->type, "moovmeta");
    } else if (box_is(box, "moov")) {
        read_moov(top, box);
    } else if (box_is(box, "moof")) {
        top->kind = top->kind ? top->kind : &mp4_segment;
        mp4_read_moof(&top->movie, box);
    } else if (box_is(box, "sidx")) {
        mp4_read_sidx(&top->movie, box);
    } else if (box_is(box, "mfra") && top->movie.box.type) {
        /* In a segment, its offsets count from the start of the whole presentation. */
        mp4_read_mfra(&top->movie, box);
    } else if (box_is(box, "mdat")) {
        top->has_media_data = true;
    }
}

static bool is_printable_type(uint32_t type)
{
    return strlen(FOURCC_TEXT(type)) == sizeof type;
}

/* Once all that the indexes name has gone by, what cannot be the start of a box is no loss. Where fragments
 * may follow, it can be what is left of them. */
static bool skip_trailer(const struct top *top, const struct reader *file)
{
    const struct movie *movie = &top->movie;
    if (!movie->box.type || movie->expects_fragments || !top->has_media_data ||
        reader_position(file) < movie->data_end) {
        return false;
    }
    struct reader rest = *file;
    struct box box;
    enum box_state state = box_read(&rest, &box);
    rest = *file;
    uint32_t length = reader_u32(&rest);
    bool is_trailer = state == BOX_NO_HEADER
                          ? !rest.failed && length == 0
                          : state != BOX_WHOLE && (!is_printable_type(box.type) || length >> 24 >= ' ');
    if (is_trailer) {
        REPORT(movie->context, TRAILING_DATA, file->offset, "%s bytes that are no box follow the last one",
               GROUPED(reader_remaining(file)));
    }
    return is_trailer;
}

/* Where the brands say nothing, a Movie box or the file's name does. */
static const struct file_kind *settle_kind(const struct top *top)
{
    struct span extension = span_of_string(top->movie.context->extension);
    bool is_named = list_has_word(MOVIE_EXTENSIONS, extension);
    if (!top->kind) {
        return is_named && !list_has_word("mov qt", extension) ? &mp4_plain : &mp4_quicktime;
    }
    return top->kind->layout == LAYOUT_UNKNOWN && (top->movie.box.type || is_named) ? &mp4_plain : top->kind;
}

static void check_completeness(const struct top *top, uint64_t end)
{
    struct context *context = top->movie.context;
    enum layout layout = top->kind->layout;
    bool has_movie = top->movie.box.type != 0;
    if (top->is_movie_cut) {
        return;
    }
    if (!has_movie && (layout == LAYOUT_MOVIE || layout == LAYOUT_PRIVATE)) {
        REPORT(context, NO_MOVIE, end, "the file ends at byte %s without a Movie box", GROUPED(end));
    } else if (!has_movie || layout == LAYOUT_PRIVATE) {
        REPORT(context, STRUCTURE_ONLY, NO_OFFSET, "only the boxes of this %s are checked",
               top->kind->format);
    }
}

static bool is_sound_alone(const struct movie *movie)
{
    bool has_sound = false;
    for (size_t index = 0; index < movie->track_count; index++) {
        const struct track *track = track_check_description(movie->tracks[index].check);
        if (track && track->type == TRACK_VIDEO) {
            return false;
        }
        has_sound |= track && track->type == TRACK_AUDIO;
    }
    return has_sound;
}

static void validate(struct context *context, struct reader *file)
{
    struct top top = {.movie = {.context = context, .file = *file, .track_set.context = context}};
    struct box box;
    while (reader_remaining(file) && !skip_trailer(&top, file) && box_next(context, file, 0, &box)) {
        mp4_outline(context, &box);
        read_top_box(&top, &box);
        /* An image under a movie's extension is still the HEIF module's. */
        if (top.kind && top.kind->layout == LAYOUT_ITEMS && context_decline(context)) {
            return;
        }
    }
    top.kind = settle_kind(&top);
    check_completeness(&top, file->end);
    const struct file_kind *kind = top.kind;
    identity_format(context, kind->format,
                    kind->audio_mime && is_sound_alone(&top.movie) ? kind->audio_mime : kind->mime);
    identity_puid(context, kind->puid);
    if (top.movie.fragment_count) {
        identity_profile(context, "Fragmented");
        property_unsigned(context, "mp4.fragments", top.movie.fragment_count);
    }
    if (top.movie.box.type && kind->layout != LAYOUT_PRIVATE) {
        mp4_finish(&top.movie);
    }
}

const struct module mp4_module = {
    .name = "mp4",
    .version = "2",
    .format = "MPEG-4",
    .summary = "Boxes, sample tables and fragments, against each other and the file's size; FFV1, LPCM and "
               "JPEG 2000 "
               "go to the stream checkers. CR3 is checked for completeness.",
    .mime_types =
        "video/mp4 audio/mp4 video/quicktime video/mj2 video/3gpp audio/3gpp video/3gpp2 audio/3gpp2 "
        "video/iso.segment "
        "image/x-canon-cr3 audio/x-m4a video/x-m4v",
    .extensions = MOVIE_EXTENSIONS " m4s cr3",
    .implied_by = "mov mp4 m4a m4b 3gp 3g2 mj2",
    .signatures =
        "'ftyp' or 'styp' at byte 4; a first QuickTime atom; the JPEG 2000 signature with the brand 'mjp2'",
    .specifications = "ISO/IEC 14496-12; ISO/IEC 14496-14; ISO/IEC 15444-3; Apple's QuickTime File Format",
    .profiles = "Fragmented",
    .rules = &mp4_rule_table,
    .probe = probe,
    .validate = validate,
};
