/* The JPEG and PNG pictures of a presentation ([MS-PPT], Pictures Stream; [MS-ODRAW], OfficeArtBlip), which
 * make up most of its bytes. Under --deep their own modules check them. */
#include "parsers/formats/ole2/ole2.h"

#define DIGEST_SIZE 16

static const struct {
    unsigned type;
    const char *module;
    const char *signature;
} kinds[] = {{0xF01D, "jpeg", "\xFF\xD8"}, {0xF02A, "jpeg", "\xFF\xD8"}, {0xF01E, "png", "\x89PNG"}};

static void check_picture(const struct compound_stream *stream, const char *name, struct reader data)
{
    struct context *context = stream->compound->context;
    struct embedding embedding = {.label = "a picture",
                                  .on_error = &ole2_rules[OLE2_DAMAGED_PICTURE],
                                  .on_warning = &rule_ignored,
                                  .on_info = &rule_ignored,
                                  .detached = true,
                                  .offset = compound_stream_offset(stream, data.offset)};
    struct reader picture = reader_child(&data, reader_remaining(&data));
    picture.little_endian = false;
    embedding_begin(context, &embedding);
    context->identifier->find_module(name)->validate(context, &picture);
    embedding_end(context);
}

/* The stream may keep remains of pictures that were removed, so the walk ends quietly where its records do.
 */
void ole2_check_pictures(const struct compound_file *compound)
{
    struct compound_stream stream;
    struct reader bytes = compound_stream_open(&stream, compound, compound_find(compound, NULL, "Pictures"));
    while (reader_remaining(&bytes) && !context_stopped(compound->context)) {
        bool has_two_digests = reader_u16(&bytes) >> 4 & 1;
        unsigned type = reader_u16(&bytes);
        struct reader data = reader_child(&bytes, reader_u32(&bytes));
        reader_skip(&data, (has_two_digests ? 2 : 1) * DIGEST_SIZE + 1);
        for (size_t index = 0; index < COUNT_OF(kinds); index++) {
            struct span signature = span_of_string(kinds[index].signature);
            if (kinds[index].type == type && span_equals(reader_peek(&data, signature.size), signature)) {
                check_picture(&stream, kinds[index].module, data);
            }
        }
    }
    compound_stream_close(&stream);
}
