/* A compressed file: a tar, a WARC or one member of any kind, inside gzip, bzip2, xz or zstd. The decoder is
 * a layer of its own, so that it always runs on to its last checksum. */
#include "parsers/shared/container/deflate.h"
#include "parsers/shared/container/libarchive.h"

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
    if (bytes.size && allowance_spend(metered->allowance, EXPENSE_STREAMS, bytes.size)) {
        return bytes;
    }
    flaw_take(&flow->flaw, &metered->decoder->flaw);
    if (metered->library) {
        end_library(metered);
    }
    return SPAN("");
}

static void unpack_content(struct unpacking *unpacking, struct flow *stream)
{
    struct buffer name = {0};
    container_add_inner_name(&name, unpacking->name);
    struct span head = span_first(flow_peek(stream, TAR_BLOCK_SIZE), TAR_BLOCK_SIZE);
    enum container_kind kind = container_by_content(head);
    kind = kind == KIND_NONE ? container_by_name(buffer_span(&name)) : kind;
    if (kind == KIND_TAR || kind == KIND_WARC) {
        unpacking->facts.inner = kind;
        (kind == KIND_TAR ? unpack_tar : unpack_warc)(unpacking, stream);
    } else {
        struct member member = {.name = buffer_span(&name), .type = S_IFREG, .offset = NO_OFFSET};
        member_hold(unpacking, &member, stream);
        member_finish(unpacking, &member);
    }
    buffer_free(&name);
}

static void judge_stream(struct unpacking *unpacking, struct flow *stream)
{
    flow_drain(stream);
    const struct flaw *flaw = &stream->flaw;
    /* Corrupt data may also decode to nonsense until the file runs out. */
    unpacking->is_doubted = unpacking->facts.inner != KIND_NONE &&
                            (flaw_is(flaw, CONTAINER_CHECKSUM) || flaw_is(flaw, CONTAINER_CORRUPT) ||
                             (flaw_is(flaw, CONTAINER_CUT) && unpacking->is_garbled));
    if (stream->verified >= unpacking->awaited_offset) {
        unpacking->trusted = unpacking->awaited_mark;
    }
    unpacking_report(unpacking, flaw, NO_OFFSET);
}

void unpack_stream(struct unpacking *unpacking, struct flow *input)
{
    enum container_kind kind = unpacking->facts.kind;
    if (container_by_content(span_first(flow_peek(input, TAR_BLOCK_SIZE), TAR_BLOCK_SIZE)) != kind) {
        finding(unpacking->context, &container_rules[CONTAINER_BAD_HEADER], 0,
                "the file does not start with a %s signature", container_kind_name(kind));
        return;
    }
    struct deflate_decoder *gzip = kind == KIND_GZIP ? deflate_create() : NULL;
    struct library_reader library = {.content.has_ended = true, .input = input};
    struct metered_flow stream = {
        .flow.produce = produce_metered,
        .decoder = gzip ? gzip_begin(gzip, input) : &library.content,
        .allowance = unpacking->allowance,
        .library = gzip ? NULL : &library,
        .name = container_kind_name(kind),
    };
    struct member whole;
    if (!gzip && library_open(&library, kind, &library.content.flaw)) {
        library_next(&library, &whole, &library.content.flaw);
    }
    unpacking->stream = &stream.flow;
    unpack_content(unpacking, &stream.flow);
    judge_stream(unpacking, &stream.flow);
    unpacking->stream = NULL;
    flow_free(&stream.flow);
    deflate_destroy(gzip);
}
