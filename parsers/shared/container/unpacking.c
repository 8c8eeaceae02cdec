#include "parsers/shared/container/unpacking.h"

#define LARGEST_CLAIM (256 * GIB)

void unpacking_begin_document(struct unpacking *unpacking, struct context *context)
{
    const struct member_client *client = context->host.members;
    *unpacking = (struct unpacking){.context = context, .own_allowance.file_size = context->source->size};
    unpacking->allowance = client ? client->allowance : &unpacking->own_allowance;
}

bool unpacking_begin(struct unpacking *unpacking, struct context *context)
{
    unpacking_begin_document(unpacking, context);
    unpacking->client = context->host.members;
    if (unpacking->client && unpacking->client->depth >= NESTING_LIMIT) {
        limit_exceeded(context, NO_OFFSET, "containers are unpacked to a depth of %d, and this lies deeper",
                       NESTING_LIMIT);
        return false;
    }
    return true;
}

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
    unpacking->is_encrypted |= flaw_is(flaw, CONTAINER_ENCRYPTED);
    const struct flow *decoded = unpacking->decoded;
    if (decoded && decoded->flaw.rule && strcmp(decoded->flaw.message, flaw->message) == 0) {
        if (unpacking->has_told_decoder_flaw) {
            return;
        }
        unpacking->has_told_decoder_flaw = true;
    } else {
        unpacking->is_garbled |= !flaw_is(flaw, CONTAINER_CUT) && flaw->rule->effect == EFFECT_MALFORMED;
    }
    flaw_report(unpacking->context, flaw, unpacking_offset(unpacking, offset), name);
}

void unpacking_report(struct unpacking *unpacking, const struct flaw *flaw, uint64_t offset)
{
    report(unpacking, flaw, offset, SPAN(""));
}

bool unpacking_reads_content(const struct unpacking *unpacking)
{
    return unpacking->context->options->deep || unpacking->context->host.members;
}

bool member_is_wanted(const struct unpacking *unpacking, const struct member *member)
{
    const struct member_client *client = unpacking->client;
    return client && client->wants ? client->wants(client->self, member) : unpacking_reads_content(unpacking);
}

void member_hold(struct unpacking *unpacking, struct member *member, struct flow *content)
{
    bool is_kept = unpacking->client && member_is_wanted(unpacking, member);
    uint64_t most = member->has_size ? member->size : UINT64_MAX;
    uint64_t size = 0;
    for (struct span bytes; (bytes = flow_next(content, most - size)).size; size += bytes.size) {
        if (!allowance_spend(unpacking->allowance, EXPENSE_CONTENT, bytes.size)) {
            return;
        }
        if (is_kept && !member->holding_error) {
            member->holding_error = holding_add(unpacking->client->holding, bytes);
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

/* A gzip file of many parts, as a WARC file is, vouches for each as it goes. */
static void follow_checksums(struct unpacking *unpacking, uint64_t end, uint64_t mark)
{
    const struct flow *decoded = unpacking->decoded;
    if (decoded && decoded->verified >= unpacking->awaited_offset) {
        unpacking->trusted = unpacking->awaited_mark;
        unpacking->awaited_offset = end;
        unpacking->awaited_mark = mark;
    }
}

void member_finish(struct unpacking *unpacking, struct member *member)
{
    const struct member_client *client = unpacking->client;
    /* A size that is not met may be anything, and must not swamp the totals. */
    if (member->flaw.rule && !member->is_whole && member->size > LARGEST_CLAIM) {
        member->size = client ? client->holding->origin.size : 0;
    }
    if (allowance_spend(unpacking->allowance, EXPENSE_MEMBERS, 1)) {
        if (!member->is_own_flaw) {
            report(unpacking, &member->flaw, member->offset, member->name);
        }
        unpacking->members += member->type != FILE_TYPE_DIRECTORY;
        if (member->type == FILE_TYPE_REGULAR) {
            unpacking->unpacked_size += min_u64(member->size, INT64_MAX - unpacking->unpacked_size);
        }
    }
    if (unpacking_goes_on(unpacking) && client) {
        follow_checksums(unpacking, member->end, client->take(client->self, member));
    }
    if (client) {
        holding_clear(client->holding);
    }
}

void unpacking_describe(struct unpacking *unpacking, const char *format, const char *compression)
{
    struct context *context = unpacking->context;
    if (unpacking_goes_on(unpacking) && unpacking->members == 0 && !unpacking->has_other_content &&
        context->status == STATUS_VALID) {
        finding(context, &container_rules[CONTAINER_EMPTY], NO_OFFSET, "the container holds no file");
    }
    property_string(context, "container.format", format);
    property_string(context, "container.compression", compression);
    property_unsigned(context, "container.members", unpacking->members);
    property_unsigned(context, "container.unpacked_size", unpacking->unpacked_size);
    if (unpacking->is_encrypted) {
        property_boolean(context, "container.encrypted", true);
    }
}

void unpacking_identify(const struct unpacking *unpacking, const char *version, const char *puid)
{
    if (unpacking->decoded) {
        property_string(unpacking->context, "container.version", version);
    } else {
        identity_version(unpacking->context, "%s", version);
        identity_puid(unpacking->context, puid);
    }
}

/* 7-Zip splits an archive into a.7z.001, a.7z.002 and so on, and marks the parts in no other way. */
void report_missing_end(struct context *context, uint64_t offset, const char *message)
{
    struct span stem =
        span_first(context->name, context->name.size - min_u64(context->name.size, strlen(".001")));
    if (strcmp(context->extension, "001") == 0 && span_find(stem, SPAN(".")) < stem.size) {
        finding(context, &container_rules[CONTAINER_UNSUPPORTED], offset,
                "by its name, this is the first part of an archive that is split into several files");
    } else {
        finding(context, &container_rules[CONTAINER_CUT], offset, "%s", message);
    }
}
