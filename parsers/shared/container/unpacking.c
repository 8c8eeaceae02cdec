#include "parsers/shared/container/unpacking.h"

#include "io/digest/crc.h"

#define QUOTED_NAME 120
#define LARGEST_CLAIM (256 * GIB)

bool unpacking_goes_on(struct unpacking *unpacking)
{
    if (unpacking->allowance->refusal[0]) {
        limit_exceeded(unpacking->context, NO_OFFSET, "%s", unpacking->allowance->refusal);
    }
    return !context_stopped(unpacking->context);
}

static void report(struct unpacking *unpacking, const struct flaw *flaw, uint64_t offset, struct span name)
{
    /* Past a limit, what seems to be cut was only left unread. */
    if (!unpacking_goes_on(unpacking) || !flaw->rule) {
        return;
    }
    const struct flow *stream = unpacking->stream;
    if (stream && stream->flaw.rule && strcmp(stream->flaw.message, flaw->message) == 0) {
        if (unpacking->has_told_stream_flaw) {
            return;
        }
        unpacking->has_told_stream_flaw = true;
    } else {
        unpacking->is_garbled |= !flaw_is(flaw, CONTAINER_CUT);
    }
    /* An offset in a stream is none in the file. */
    finding(unpacking->context, flaw->rule, stream ? NO_OFFSET : offset, "%.*s%s%s",
            (int)min_u64(name.size, QUOTED_NAME), name.size ? (const char *)name.data : "",
            name.size ? ": " : "", flaw->message);
}

void unpacking_report(struct unpacking *unpacking, const struct flaw *flaw, uint64_t offset)
{
    report(unpacking, flaw, offset, SPAN(""));
}

bool member_is_wanted(const struct unpacking *unpacking, const struct member *member)
{
    return !unpacking->client.wants || unpacking->client.wants(unpacking->client.self, member);
}

void member_hold(struct unpacking *unpacking, struct member *member, struct flow *content)
{
    bool is_kept = !unpacking->is_document && member_is_wanted(unpacking, member);
    uint64_t most = member->has_size ? member->size : UINT64_MAX;
    uint64_t size = 0;
    for (struct span bytes; (bytes = flow_next(content, most - size)).size; size += bytes.size) {
        if (!allowance_spend(unpacking->allowance, EXPENSE_CONTENT, bytes.size)) {
            return;
        }
        member->crc = unpacking->facts.kind == KIND_ZIP ? crc32_update(member->crc, bytes) : 0;
        if (is_kept && !member->holding_error) {
            member->holding_error = holding_add(unpacking->holding, bytes);
        }
    }
    bool is_longer = flow_peek(content, 1).size > 0;
    flaw_take(&member->flaw, &content->flaw);
    if (!member->has_size) {
        member->size = size;
        member->is_whole = !content->flaw.rule || flaw_is(&content->flaw, CONTAINER_CHECKSUM) ||
                           flaw_is(&content->flaw, CONTAINER_DOUBTFUL_END);
    } else if (is_longer || size < member->size) {
        flaw_set(&member->flaw, CONTAINER_CORRUPT, "the member has %s%s bytes, but its header gives %s",
                 is_longer ? "more than " : "", GROUPED(size), GROUPED(member->size));
    } else {
        member->is_whole = true;
    }
}

/* A stream of many gzip members, as a WARC file is, vouches for each part as it goes. */
static void follow_stream(struct unpacking *unpacking, uint64_t end, uint64_t mark)
{
    const struct flow *stream = unpacking->stream;
    if (stream && stream->verified >= unpacking->awaited_offset) {
        unpacking->trusted = unpacking->awaited_mark;
        unpacking->awaited_offset = end;
        unpacking->awaited_mark = mark;
    }
}

void member_finish(struct unpacking *unpacking, struct member *member)
{
    bool is_counted = !unpacking->is_document && member->type != S_IFDIR;
    /* A size that is not met may be anything, and must not swamp the totals. */
    member->size =
        member->is_whole || member->size <= LARGEST_CLAIM ? member->size : unpacking->holding->origin.size;
    if (allowance_spend(unpacking->allowance, EXPENSE_MEMBERS, 1)) {
        if (!member->is_own_flaw) {
            report(unpacking, &member->flaw, member->offset, member->name);
        }
        unpacking->facts.members += is_counted;
        unpacking->facts.unpacked_size += is_counted && member->type == S_IFREG ? member->size : 0;
    }
    if (unpacking_goes_on(unpacking) && !unpacking->is_document) {
        follow_stream(unpacking, member->end,
                      unpacking->client.take(unpacking->client.self, member, unpacking->holding));
    }
    holding_clear(unpacking->holding);
}

static void read_container(struct unpacking *unpacking, struct flow *input)
{
    switch (unpacking->facts.kind) {
    case KIND_TAR:
        unpack_tar(unpacking, input);
        break;
    case KIND_WARC:
        unpack_warc(unpacking, input);
        break;
    case KIND_ZIP:
        unpack_zip(unpacking);
        break;
    case KIND_SEVEN_ZIP:
        unpack_seven_zip(unpacking);
        break;
    default:
        unpack_stream(unpacking, input);
    }
}

void unpacking_run(struct unpacking *unpacking, enum container_kind kind)
{
    struct context *context = unpacking->context;
    context_reset(context);
    context->source = unpacking->source;
    unpacking->facts.kind = kind;
    unpacking->awaited_mark = unpacking->trusted;

    struct range_flow file = flow_of_range(reader_of(unpacking->source));
    read_container(unpacking, &file.flow);
    flow_free(&file.flow);

    if (unpacking_goes_on(unpacking) && unpacking->facts.members == 0 && !unpacking->is_document &&
        findings_status(&context->findings) == STATUS_VALID) {
        finding(context, &container_rules[CONTAINER_EMPTY], NO_OFFSET, "the container holds no file");
    }
    container_describe(context, &unpacking->facts);
    context->source = NULL;
    arena_release(&context->arena);
}
