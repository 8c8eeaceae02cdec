/* The decoder is a layer of its own, so that it always runs on to its last checksum. */
#include "parsers/shared/container/compressed.h"

/* Enough to know a tar or a WARC by. */
#define HEAD_SIZE KIB

#define EXTENSIONS "gz bz2 xz zst"
#define TAR_EXTENSIONS "tgz tbz tbz2 txz tzst"

/* Passes on what the decoder gives, for as long as that is allowed. */
struct metered_flow {
    struct flow flow;
    struct flow *decoder;
    struct allowance *allowance;
};

static struct span produce_metered(struct flow *flow)
{
    struct metered_flow *metered = (struct metered_flow *)flow;
    struct span bytes = flow_next(metered->decoder, UINT64_MAX);
    flow->verified = metered->decoder->verified;
    if (bytes.size && allowance_spend(metered->allowance, EXPENSE_DECODED, bytes.size)) {
        return bytes;
    }
    flaw_take(&flow->flaw, &metered->decoder->flaw);
    return SPAN("");
}

/* What the content is called: "a.tar" for "a.tar.gz" and for "a.tgz". */
static void add_inner_name(struct buffer *inner, const struct context *context)
{
    struct span extension = span_of_string(context->extension);
    bool is_tar = list_has_word(TAR_EXTENSIONS, extension);
    size_t dropped = is_tar || list_has_word(EXTENSIONS, extension) ? extension.size + 1 : 0;
    buffer_append(inner, span_first(context->name, context->name.size - dropped));
    buffer_add_string(inner, is_tar ? ".tar" : "");
}

/* Returns the module of the container inside, if it is one. */
static const struct module *unpack_content(struct unpacking *unpacking)
{
    struct flow *decoded = unpacking->decoded;
    struct buffer name = {0};
    add_inner_name(&name, unpacking->context);
    const struct module *inner = unpacking->context->module;
    if (!inner->unpack_flow) {
        struct span head = span_first(flow_peek(decoded, HEAD_SIZE), HEAD_SIZE);
        inner = unpacking->context->identifier->find_flow_module(head, buffer_span(&name));
    }
    if (inner) {
        inner->unpack_flow(unpacking, decoded);
    } else {
        struct member member = {.name = buffer_span(&name), .type = FILE_TYPE_REGULAR, .offset = NO_OFFSET};
        member_hold(unpacking, &member, decoded);
        member_finish(unpacking, &member);
    }
    buffer_free(&name);
    return inner;
}

/* Corrupt data may also decode to nonsense until the file runs out. */
static void doubt_members(struct unpacking *unpacking)
{
    const struct member_client *client = unpacking->client;
    const struct flaw *flaw = &unpacking->decoded->flaw;
    bool is_doubted = flaw_is(flaw, CONTAINER_CHECKSUM) || flaw_is(flaw, CONTAINER_CORRUPT) ||
                      (flaw_is(flaw, CONTAINER_CUT) && unpacking->is_garbled);
    if (is_doubted && client && client->doubt) {
        bool is_verified = unpacking->decoded->verified >= unpacking->awaited_offset;
        client->doubt(client->self, is_verified ? unpacking->awaited_mark : unpacking->trusted);
    }
}

static void decode(struct unpacking *unpacking, struct flow *input, enum method method)
{
    struct context *context = unpacking->context;
    struct metered_flow metered = {
        .flow.produce = produce_metered,
        .decoder = decoder_open(context, input, (struct decoding){.method = method, .is_file = true}),
        .allowance = unpacking->allowance,
    };
    unpacking->decoded = &metered.flow;
    const struct module *inner = unpack_content(unpacking);
    flow_drain(&metered.flow);
    if (inner) {
        doubt_members(unpacking);
    }
    unpacking_report(unpacking, &metered.flow.flaw, NO_OFFSET);
    unpacking->decoded = NULL;
    unpacking_describe(unpacking, inner ? inner->format : NULL, method_name(method));
    property_unsigned(context, "container.compressed_streams", decoder_stream_count(metered.decoder));
    flow_free(&metered.flow);
    decoder_close(metered.decoder);
}

void unpack_compressed(struct context *context, struct reader file, enum method method)
{
    struct unpacking unpacking;
    if (!method_starts(method, reader_peek(&file, HEAD_SIZE))) {
        finding(context, &container_rules[CONTAINER_BAD_HEADER], 0,
                "the file does not start with a %s signature", method_name(method));
    } else if (unpacking_begin(&unpacking, context)) {
        struct range_flow input = flow_of_range(file);
        decode(&unpacking, &input.flow, method);
        flow_free(&input.flow);
    }
}

/* A format that was asked for by name is also looked for inside gzip, which is how WARC files mostly come. */
void unpack_file(struct context *context, struct reader *file)
{
    struct unpacking unpacking;
    if (context->options->as == context->module && method_starts(METHOD_GZIP, reader_peek(file, HEAD_SIZE))) {
        unpack_compressed(context, *file, METHOD_GZIP);
    } else if (unpacking_begin(&unpacking, context)) {
        struct range_flow input = flow_of_range(*file);
        context->module->unpack_flow(&unpacking, &input.flow);
        flow_free(&input.flow);
        unpacking_describe(&unpacking, context->module->format, NULL);
    }
}
