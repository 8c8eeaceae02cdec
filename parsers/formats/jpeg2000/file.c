/* The boxes at the top of a JP2, JPH, JPX or JPM file. */
#include "parsers/formats/jpeg2000/file.h"

static const struct {
    char brand[5];
    const char *readable; /* one of these must be among the compatible brands */
    const char *mime;
    const char *puid;
    const char *profile;
} families[] = {
    [FAMILY_JP2] = {"jp2 ", "jp2 ", "image/jp2", "x-fmt/392", "JP2"},
    [FAMILY_JPH] = {"jph ", "jph ", "image/jph", "", "JPH"},
    [FAMILY_JPX] = {"jpx ", "jpx jpxbjp2 ", "image/jpx", "fmt/151", "JPX"},
    [FAMILY_JPM] = {"jpm ", "jpm ", "image/jpm", "fmt/463", "JPM"},
};

bool jpeg2000_field_in_range(struct context *context, const struct box *box, const char *name, uint64_t value,
                             uint64_t least, uint64_t most)
{
    bool is_in_range = value >= least && value <= most;
    if (!is_in_range) {
        REPORT(context, BAD_BOX_FIELD, box->offset, "the '%s' box gives %s as %s, where %s to %s is allowed",
               FOURCC_TEXT(box->type), name, GROUPED(value), GROUPED(least), GROUPED(most));
    }
    return is_in_range;
}

/* I.5.2: a brand that is not known is read by a compatible one. */
static enum family family_of(const struct brands *brands)
{
    for (size_t index = 0; index < COUNT_OF(families); index++) {
        if (brands->major == BOX_TYPE(families[index].brand)) {
            return (enum family)index;
        }
    }
    for (size_t index = 0; index < COUNT_OF(families); index++) {
        if (brands_include(brands, families[index].readable)) {
            return (enum family)index;
        }
    }
    return FAMILY_JP2;
}

static void read_ftyp(struct jp2_file *file, struct box *box)
{
    struct context *context = file->context;
    struct brands brands;
    if (!box_read_brands(context, box, "jpeg2000", &brands)) {
        return;
    }
    file->family = family_of(&brands);
    file->claims_jp2 = brands_include(&brands, "jp2 ");
    if (!brands_include(&brands, families[file->family].readable)) {
        REPORT(context, BAD_FILE_TYPE, box->offset, "the brand is '%s', and the compatible brands lack '%s'",
               FOURCC_TEXT(brands.major), families[file->family].brand);
    }
    if (brands.major == BOX_TYPE("jp2 ") && brands.minor_version != 0) {
        REPORT(context, IGNORED_FIELD, box->offset, "the minor version is %s, not 0",
               GROUPED(brands.minor_version));
    }
}

static void set_identity(const struct jp2_file *file)
{
    identity_format(file->context, "JPEG 2000", families[file->family].mime);
    identity_puid(file->context, families[file->family].puid);
    identity_profile(file->context, families[file->family].profile);
}

/* Returns whether boxes follow. */
static bool read_opening_boxes(struct jp2_file *file, struct reader *reader)
{
    struct context *context = file->context;
    struct reader signature = *reader;
    bool is_signed = reader_accept(&signature, SIGNATURE_BOX);
    if (!is_signed) {
        REPORT(context, BAD_SIGNATURE, reader->offset, "the first 12 bytes are not the Signature box");
    }
    OUTLINE(context, reader->offset, min_u64(SIGNATURE_BOX.size, reader_remaining(reader)), "jP  ");
    reader_skip(reader, SIGNATURE_BOX.size);
    struct reader ahead = *reader;
    struct box box;
    box_read(&ahead, &box);
    if (box_is(&box, "ftyp")) {
        if (box_next(context, reader, 0, &box)) {
            read_ftyp(file, &box);
        }
        return true;
    }
    if (is_signed) {
        REPORT(context, MISSING_BOX, reader->offset, "no File Type box follows the Signature box");
    }
    return is_signed;
}

static void read_jp2h(struct jp2_file *file, struct box *box)
{
    if (file->has_header) {
        REPORT(file->context, REPEATED_BOX, box->offset, "the file has a second JP2 Header box");
        return;
    }
    file->has_header = true;
    if (file->codestream_count && is_jp2_or_jph(file)) {
        REPORT(file->context, MISPLACED_BOX, box->offset, "the JP2 Header box comes after the codestream");
    }
    jpeg2000_read_header_box(file, box, &file->header);
}

static void read_jpx_header(struct jp2_file *file, struct box *box)
{
    struct image_header header = {0};
    jpeg2000_read_header_box(file, box, &header);
    if (box_is(box, "jpch") && !file->first_codestream_header.offset) {
        file->first_codestream_header = header;
    }
}

static void check_brand_against_codestream(const struct jp2_file *file, const struct codestream *stream)
{
    bool is_high_throughput = jpeg2000_is_high_throughput(stream);
    if (file->family == FAMILY_JP2 && (is_high_throughput || stream->is_extended)) {
        REPORT(file->context, FALSE_COMPATIBILITY, stream->all.start,
               "the brand is 'jp2 ', but the codestream needs a decoder for %s",
               is_high_throughput ? "HTJ2K" : "extensions of the standard");
    }
}

static void read_codestream(struct jp2_file *file, struct reader codestream)
{
    bool is_first = file->codestream_count++ == 0;
    const struct image_header *header =
        file->first_codestream_header.is_sound ? &file->first_codestream_header : &file->header;
    if (file->family == FAMILY_JPX && header->is_sound && header->compression != COMPRESSION_JPEG_2000 &&
        !span_starts_with(reader_peek(&codestream, CODESTREAM_START.size), CODESTREAM_START)) {
        REPORT(file->context, NOT_JUDGED, codestream.start,
               "the image is not coded as JPEG 2000, but by method %u", header->compression);
        return;
    }
    struct codestream stream;
    jpeg2000_walk(file->context, &codestream, is_first, &stream);
    jpeg2000_check_end(file->context, &codestream);
    if (is_first && stream.has_size) {
        jpeg2000_match_header(header, &stream);
        check_brand_against_codestream(file, &stream);
        jpeg2000_describe(&stream, reader_size(&file->all));
    }
    jpeg2000_release(&stream);
}

static void read_ftbl(struct jp2_file *file, struct box *box)
{
    struct reader codestream;
    if (jpeg2000_read_ftbl(file, box, &codestream)) {
        read_codestream(file, codestream);
    } else {
        file->codestream_count++;
    }
}

static void read_top_box(struct jp2_file *file, struct box *box)
{
    bool is_jpx = file->family == FAMILY_JPX;
    if (box_is(box, "jp2c")) {
        read_codestream(file, box->body);
    } else if (box->is_cut) {
        return;
    } else if (box_is(box, "jp2h")) {
        read_jp2h(file, box);
    } else if (box_type_among(box->type, "jP  ftyp")) {
        REPORT(file->context, REPEATED_BOX, box->offset, "a '%s' box stands after the file's start",
               FOURCC_TEXT(box->type));
    } else if (box_type_among(box->type, "ihdrbpcccolrpclrcmapcdefres ")) {
        REPORT(file->context, IGNORED_FIELD, box->offset, "a '%s' box stands outside the JP2 Header box",
               FOURCC_TEXT(box->type));
    } else if (is_jpx && box_type_among(box->type, "jpchjplh")) {
        read_jpx_header(file, box);
    } else if (is_jpx && box_is(box, "rreq")) {
        jpeg2000_read_rreq(file->context, box);
    } else if (is_jpx && box_is(box, "ftbl")) {
        read_ftbl(file, box);
    } else {
        jpeg2000_read_metadata(file, box, 0);
    }
}

/* Zeros to the end, or the line end that some PDF writers count into a stream, once the image is whole. */
static bool skip_padding(const struct jp2_file *file, struct reader *reader)
{
    struct reader rest = *reader;
    reader_skip_run(&rest, 0);
    reader_skip_run(&rest, '\r');
    reader_skip_run(&rest, '\n');
    bool may_be_cut_header =
        reader_remaining(reader) < sizeof(uint32_t) && reader_peek(reader, 1).data[0] == 0;
    if (!file->codestream_count || reader_remaining(&rest) || may_be_cut_header) {
        return false;
    }
    REPORT(file->context, TRAILING_DATA, reader->offset, "%s bytes of padding follow the last box",
           GROUPED(reader_remaining(reader)));
    return true;
}

static void check_completeness(const struct jp2_file *file, uint64_t end)
{
    struct context *context = file->context;
    if (file->family == FAMILY_JPM) {
        REPORT(context, NOT_JUDGED, NO_OFFSET, "the pages and layout objects of a JPM file are not checked");
        return;
    }
    if (!file->has_header && (is_jp2_or_jph(file) || !file->first_codestream_header.is_sound)) {
        REPORT(context, MISSING_BOX, end, "the file has no JP2 Header box");
    }
    if (!file->codestream_count) {
        REPORT(context, MISSING_BOX, end, "the file has no Contiguous Codestream box");
    }
}

void jpeg2000_check_file(struct context *context, struct reader *reader)
{
    struct jp2_file file = {.context = context, .all = *reader};
    bool has_boxes = read_opening_boxes(&file, reader);
    set_identity(&file);
    if (!has_boxes) {
        return;
    }
    struct box box;
    while (reader_remaining(reader) && !skip_padding(&file, reader) && box_next(context, reader, 0, &box)) {
        /* The codestream boxes of JPM also hold JPEG and fax images. */
        if (file.family != FAMILY_JPM || !box_type_among(box.type, "jp2cjp2h")) {
            read_top_box(&file, &box);
        }
    }
    check_completeness(&file, reader->end);
    if (file.codestream_count > 1) {
        property_unsigned(context, "image.count", file.codestream_count);
    }
}
