/* The decoder is a layer of its own, so that it always runs on to its last checksum. */
#include "parsers/shared/container/compressed.h"

#include "parsers/shared/container/deflate_flow.h"

#define EXTENSIONS "gz bz2 xz zst"
#define TAR_EXTENSIONS "tgz tbz tbz2 txz tzst"

/* Passes on what the decoder gives, for as long as that is allowed. */
struct metered_flow {
    struct flow flow;
    struct flow *decoder;
    struct allowance *allowance;
    struct library_reader *library; /* or NULL */
    const char *name;
};

/* The library stops in silence at anything that is not another bzip2 stream. */
static void end_library(struct metered_flow *metered)
{
    struct flow *input = metered->library->input;
    if (library_offset(metered->library) < input->offset) {
        flaw_set(&metered->flow.flaw, CONTAINER_CUT, "the file ends with a part of a %s header",
                 metered->name);
    }
    library_close(metered->library);
    metered->library = NULL;
    if (!metered->flow.flaw.rule && !metered->allowance->refusal[0]) {
        metered->flow.verified = UINT64_MAX;
        flow_expect_end(input, metered->name, &metered->flow.flaw);
    }
}

static struct span produce_metered(struct flow *flow)
{
    struct metered_flow *metered = (struct metered_flow *)flow;
    struct span bytes = flow_next(metered->decoder, UINT64_MAX);
    flow->verified = metered->decoder->verified;
    if (bytes.size && allowance_spend(metered->allowance, EXPENSE_DECODED, bytes.size)) {
        return bytes;
    }
    flaw_take(&flow->flaw, &metered->decoder->flaw);
    if (metered->library) {
        end_library(metered);
    }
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
    struct span head = span_first(flow_peek(decoded, TAR_BLOCK_SIZE), TAR_BLOCK_SIZE);
    const struct module *inner = unpacking->context->identifier->find_flow_module(head, buffer_span(&name));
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

static const struct module *decode(struct unpacking *unpacking, struct flow *input,
                                   enum library_format filter)
{
    struct deflate_flow *gzip = filter == LIBRARY_NONE ? deflate_flow_create() : NULL;
    struct library_reader library = {.content.has_ended = true, .input = input};
    struct metered_flow metered = {
        .flow.produce = produce_metered,
        .decoder = gzip ? gzip_begin(gzip, input) : &library.content,
        .allowance = unpacking->allowance,
        .library = gzip ? NULL : &library,
        .name = unpacking->context->module->format,
    };
    struct member whole;
    if (!gzip && library_open(&library, filter, &library.content.flaw)) {
        library_next(&library, &whole, &library.content.flaw);
    }
    unpacking->decoded = &metered.flow;
    const struct module *inner = unpack_content(unpacking);
    flow_drain(&metered.flow);
    if (inner) {
        doubt_members(unpacking);
    }
    unpacking_report(unpacking, &metered.flow.flaw, NO_OFFSET);
    unpacking->decoded = NULL;
    flow_free(&metered.flow);
    deflate_flow_destroy(gzip);
    return inner;
}

void unpack_compressed(struct context *context, struct reader file, enum library_format filter)
{
    const struct module *module = context->module;
    struct unpacking unpacking;
    if (!unpacking_begin(&unpacking, context)) {
        return;
    }
    const struct module *inner = NULL;
    struct sample sample = {reader_peek(&file, PROBE_HEAD_SIZE), reader_size(&file), "", module};
    if (sample.head.size && module->probe(&sample) != BID_NONE) {
        struct range_flow input = flow_of_range(file);
        inner = decode(&unpacking, &input.flow, filter);
        flow_free(&input.flow);
    } else {
        finding(context, &container_rules[CONTAINER_BAD_HEADER], 0,
                "the file does not start with a %s signature", module->format);
    }
    unpacking_describe(&unpacking, inner ? inner->format : NULL, module->format);
}
