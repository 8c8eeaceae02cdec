/* JPEG in all its coding processes, and the file formats around it. */
#include "parsers/core/module.h"

#include "parsers/formats/jpeg/stream.h"

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN("\xFF\xD8\xFF")) ? BID_CERTAIN : BID_NONE;
}

/* JPEG-LS needs no header, Adobe's segment does the work of one, and so does a file that embeds the stream.
 */
static void check_file_header(struct jpeg_stream *stream)
{
    const struct jpeg_metadata *metadata = &stream->metadata;
    if (metadata->first == HEADER_NONE && !metadata->has_jfif && !metadata->has_adobe &&
        stream->frame.process != PROCESS_LS && !stream->context->embedding) {
        JPEG_FINDING(stream, JPEG_NO_FILE_HEADER, stream->file->start + MARKER_SIZE,
                     "the first segment is not a JFIF, Exif or SPIFF header");
    }
}

static void validate(struct context *context, struct reader *file)
{
    file->little_endian = false;
    struct jpeg_stream stream = {.context = context, .file = file, .is_deep = context->options->deep};
    jpeg_read_stream(&stream);
    jpeg_end_profile(&stream);
    jpeg_end_spiff(&stream);
    jpeg_describe(&stream);
    if (stream.has_ended) {
        check_file_header(&stream);
        jpeg_read_trailer(&stream);
    }
}

const struct module jpeg_module = {
    .name = "jpeg",
    .version = "2",
    .format = "JPEG",
    .summary =
        "Markers, frames, scans, tables and restarts of every coding process; JFIF, Exif, SPIFF, ICC, XMP "
        "and MPF. With --deep, the coded data of DCT and lossless Huffman pictures.",
    .mime_types = "image/jpeg image/jls",
    .extensions = "jpg jpeg jpe jfif jif jfi pjpeg pjp jls spf spiff mpo jps thm mjpg mjpeg ljpg",
    .implied_by = "jpg jpeg jpe jfif",
    .signatures = "FF D8 FF at byte 0",
    .specifications = "ITU-T T.81 (ISO/IEC 10918-1); T.84 (10918-3); T.87 (14495-1); T.871 (JFIF); T.872; "
                      "CIPA DC-008 (Exif); CIPA DC-007 (MPF)",
    .profiles = "JFIF; Exif; SPIFF; JTIP; JPEG-LS; Adobe JPEG; MPF",
    .rules = &jpeg_rule_table,
    .probe = probe,
    .validate = validate,
};
