/* JPEG 2000 still images: the files of the JP2 family, and bare codestreams. */
#include "parsers/formats/jpeg2000/file.h"

#include "parsers/core/file/rules.h"

#define FILE_EXTENSIONS "jp2 jpx jpf jph jpm"
#define BRAND_OFFSET 20

static enum bid probe(const struct sample *sample)
{
    if (span_starts_with(sample->head, CODESTREAM_START)) {
        return BID_CERTAIN;
    }
    struct span brand = span_from(sample->head, BRAND_OFFSET);
    if (span_starts_with(sample->head, SIGNATURE_BOX)) {
        /* Motion JPEG 2000 starts in the same way. */
        return span_starts_with(brand, SPAN("mj")) ? BID_LIKELY : BID_CERTAIN;
    }
    bool has_file_type =
        span_starts_with(span_from(sample->head, SIGNATURE_BOX.size + sizeof(uint32_t)), SPAN("ftypjp"));
    return has_file_type ? BID_LIKELY : BID_NONE;
}

static void check_bare_codestream(struct context *context, struct reader *file)
{
    uint64_t size = reader_remaining(file);
    struct codestream stream;
    jpeg2000_walk(context, file, true, &stream);
    jpeg2000_check_end(context, file);
    identity_format(context, "JPEG 2000 codestream",
                    jpeg2000_is_high_throughput(&stream) ? "image/jphc" : "image/j2c");
    identity_puid(context, "fmt/1794");
    jpeg2000_describe(&stream, size);
    jpeg2000_release(&stream);
    if (!context->embedding && list_has_word(FILE_EXTENSIONS, span_of_string(context->extension))) {
        finding(
            context, &file_rules[FILE_EXTENSION_MISMATCH], NO_OFFSET,
            "the name ends in .%s, but the content is a bare codestream, without the boxes of that format",
            context->extension);
    }
}

static void validate(struct context *context, struct reader *file)
{
    struct reader all = reader_child(file, reader_remaining(file));
    all.little_endian = false;
    if (span_equals(reader_peek(&all, 1), span_first(CODESTREAM_START, 1))) {
        check_bare_codestream(context, &all);
    } else {
        jpeg2000_check_file(context, &all);
    }
}

const struct module jpeg2000_module = {
    .name = "jpeg2000",
    .version = "1",
    .format = "JPEG 2000",
    .summary =
        "Boxes, main and tile-part headers, tile-part counts and lengths, and zeroed sectors. With --deep, "
        "every packet is followed and every tile decoded.",
    .mime_types = "image/jp2 image/jpx image/jph image/jpm image/j2c image/jphc image/x-jp2-codestream",
    .extensions = FILE_EXTENSIONS " j2k j2c jpc jhc",
    .implied_by = "jp2 jpx jpf jph j2k j2c jhc",
    .signatures = "00 00 00 0C 'jP  ' 0D 0A 87 0A; FF 4F FF 51",
    .specifications = "ISO/IEC 15444-1 (ITU-T T.800); ISO/IEC 15444-2 (T.801); ISO/IEC 15444-15 (T.814)",
    .profiles = "JP2; JPX; JPH; JPM; HTJ2K; GeoJP2; Part 2; Profile 0; Profile 1; the cinema, broadcast and "
                "IMF profiles, as declared",
    .rules = &jpeg2000_rule_table,
    .probe = probe,
    .validate = validate,
};
