#include "scanner/engine/members/lookup.h"

#include "io/read/side_reads.h"
#include "parsers/identify/examine.h"

struct plain_file {
    struct source source;
    struct request request;
    struct side_reads pieces;
    struct watch *watch;
};

static bool refill(struct source *source, uint64_t offset, size_t size)
{
    struct plain_file *file = (struct plain_file *)source;
    side_read(&file->pieces, source, &file->request, offset, size);
    watch_step(file->watch);
    return !source->error;
}

bool lookup_is_container(int descriptor)
{
    uint8_t head[PROBE_HEAD_SIZE];
    size_t size = 0;
    return read_fully(descriptor, head, sizeof head, 0, &size) == 0 &&
           starts_as_container(span_of(head, size));
}

struct lookup_result lookup_members(int descriptor, uint64_t size, struct span name,
                                    struct member_client client, struct watch *watch)
{
    struct plain_file file = {
        .source = {.size = size, .refill = refill}, .request.descriptor = descriptor, .watch = watch};
    struct allowance allowance = {.file_size = size};
    client.allowance = &allowance;
    const struct examine_options options = {0};
    struct context *context = context_create(&options);
    context->host.members = &client;
    examine(context, &file.source, name);
    bool is_sound = context->status == STATUS_VALID || context->status == STATUS_UNCHECKED;
    context_destroy(context);
    side_reads_free(&file.pieces);
    return (struct lookup_result){is_sound, file.source.error};
}
