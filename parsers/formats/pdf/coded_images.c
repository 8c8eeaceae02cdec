/* An image is examined in a context of its own. PDF asks less of it than its own format does, so not every
 * error counts; and its size is needed, to compare with the dictionary's. */
#include "parsers/formats/pdf/coded_images.h"

#include "parsers/core/module.h"
#include "parsers/formats/pdf/checks.h"

#include <stdlib.h>

/* Errors in what a PDF reader does not use, Acrobat's miscount of tile-parts, and warnings that hint at loss.
 */
#define LOOSE_RULES                                                                                    \
    "jpeg.tile-without-tiling jpeg.bad-tiling-type jpeg.bad-further-picture jpeg.zeroed-data "         \
    "jpeg.bad-appended-data "                                                                          \
    "jpeg.incomplete-progression jpeg.early-end-marker jpeg2000.bad-file-type jpeg2000.misplaced-box " \
    "jpeg2000.repeated-box jpeg2000.colour-not-allowed jpeg2000.bad-icc-profile jpeg2000.bad-xml "     \
    "jpeg2000.bad-comment jpeg2000.tile-part-count jpeg2000.zero-run"

static void compare_size(struct pdf_document *document, struct pdf_node image, const struct context *inner)
{
    uint64_t width = pdf_image_dimension(document, image, NAME_Width);
    uint64_t height = pdf_image_dimension(document, image, NAME_Height);
    uint64_t coded_width = properties_unsigned(&inner->properties, "image.width");
    uint64_t coded_height = properties_unsigned(&inner->properties, "image.height");
    if (width && height && coded_width && coded_height && (width != coded_width || height != coded_height)) {
        pdf_report(document, image,
                   coded_width * coded_height < width * height ? PDF_SHORT_IMAGE : PDF_LOOSE_IMAGE,
                   "the dictionary gives %s by %s samples, but the data holds %s by %s", GROUPED(width),
                   GROUPED(height), GROUPED(coded_width), GROUPED(coded_height));
    }
}

static void pass_on(struct pdf_document *document, struct pdf_node image, const struct findings *findings)
{
    for (size_t index = 0; index < findings->count; index++) {
        const struct rule *rule = findings->items[index].rule;
        const char *message = finding_message(findings, &findings->items[index]);
        if (rule->effect == EFFECT_FAILURE) {
            finding(document->context, rule, pdf_offset_of(document, image), "object %u: %s",
                    image.owner->number, message);
        } else if (list_has_word(LOOSE_RULES, span_of_string(rule->id))) {
            pdf_report(document, image, PDF_LOOSE_IMAGE, "%s (%s)", message, rule->id);
        } else if (rule->effect == EFFECT_MALFORMED || rule->effect == EFFECT_INVALID) {
            pdf_report(document, image, PDF_CORRUPT_IMAGE, "%s (%s)", message, rule->id);
        } else if (strstr(rule->id, "not-decoded")) {
            pdf_report(document, image, PDF_NOT_DECODED, "%s (%s)", message, rule->id);
        }
    }
}

static void examine_image(struct pdf_decoder *decoder, const struct module *module, struct reader data)
{
    struct pdf_document *document = decoder->document;
    if (!document->image_context) {
        document->image_context = context_create(document->context->options);
        document->image_context->host = (struct host){.self = document->context->host.self,
                                                      .run_parallel = document->context->host.run_parallel};
    }
    struct context *inner = document->image_context;
    module->validate(inner, &data);
    pass_on(document, decoder->node, &inner->findings);
    if (findings_status(&inner->findings) < STATUS_MALFORMED && decoder->codec != NAME_CCITTFaxDecode) {
        compare_size(document, decoder->node, inner);
    }
    context_reset(inner);
}

static void report_not_decoded(struct pdf_decoder *decoder)
{
    pdf_report(decoder->document, pdf_nothing(), PDF_NOT_DECODED, "some /%.*s data was not decoded",
               NAME_TEXT(decoder->document, decoder->codec));
}

/* Returns whether the data is now a TIFF file. */
static bool dress_fax(struct pdf_decoder *decoder, struct pdf_copy *copy)
{
    uint8_t header[PDF_FAX_HEADER_SIZE];
    if (!pdf_fax_header(decoder->document, decoder->node, copy->bytes, header)) {
        return false;
    }
    uint8_t *block =
        arena_resize(decoder->document->context, copy->block, sizeof header + copy->bytes.size, 1);
    if (block) {
        memmove(block + sizeof header, block, copy->bytes.size);
        memcpy(block, header, sizeof header);
        *copy = (struct pdf_copy){.block = block, .bytes = span_of(block, sizeof header + copy->bytes.size)};
    }
    return block != NULL;
}

static void examine_copy(struct pdf_decoder *decoder, const struct module *module)
{
    struct pdf_copy copy = pdf_decoder_copy(decoder, module ? PDF_IMAGE_LIMIT : 0);
    struct source storage;
    if (pdf_decoder_close(decoder)) {
        if (!module || copy.is_partial ||
            (decoder->codec == NAME_CCITTFaxDecode && !dress_fax(decoder, &copy))) {
            report_not_decoded(decoder);
        } else {
            examine_image(decoder, module, reader_in_memory(&storage, copy.bytes));
        }
    }
    arena_free(decoder->document->context, copy.block);
}

static const struct module *module_for(const struct identifier *identifier, uint32_t codec)
{
    switch (codec) {
    case NAME_DCTDecode:
        return identifier->find_module("jpeg");
    case NAME_JPXDecode:
        return identifier->find_module("jpeg2000");
    case NAME_CCITTFaxDecode:
        return identifier->find_module("tiff");
    default:
        return NULL;
    }
}

void pdf_decode_coded_image(struct pdf_decoder *decoder)
{
    const struct module *module = module_for(decoder->document->context->identifier, decoder->codec);
    if (module && pdf_decoder_is_plain(decoder) && decoder->codec != NAME_CCITTFaxDecode) {
        examine_image(decoder, module, decoder->data);
    } else {
        examine_copy(decoder, module);
    }
}
