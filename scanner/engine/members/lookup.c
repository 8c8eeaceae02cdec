#include "scanner/engine/members/lookup.h"

#include "io/read/side_reads.h"

struct plain_file {
    struct source source;
    struct request request;
    struct side_reads pieces;
};

static bool refill(struct source *source, uint64_t offset, size_t size)
{
    struct plain_file *file = (struct plain_file *)source;
    side_read(&file->pieces, source, &file->request, offset, size);
    return !source->error;
}

static enum container_kind kind_of(int descriptor)
{
    uint8_t head[TAR_BLOCK_SIZE];
    size_t size = 0;
    return read_fully(descriptor, head, sizeof head, 0, &size) ? KIND_NONE
                                                               : container_by_content(span_of(head, size));
}

bool survey_is_container(int descriptor)
{
    return kind_of(descriptor) != KIND_NONE;
}

struct survey_result survey_container(int descriptor, uint64_t size, struct span name,
                                      struct member_client client)
{
    struct plain_file file = {.source = {.size = size, .refill = refill}, .request.descriptor = descriptor};
    const struct examine_options options = {0};
    struct holding holding;
    holding_init(&holding);
    struct unpacking unpacking = {
        .context = context_create(&options),
        .source = &file.source,
        .name = name,
        .allowance = &(struct allowance){.file_size = size},
        .holding = &holding,
        .client = client,
    };
    unpacking_run(&unpacking, kind_of(descriptor));
    struct survey_result result = {unpacking.context->status == STATUS_VALID, file.source.error};
    context_destroy(unpacking.context);
    holding_free(&holding);
    side_reads_free(&file.pieces);
    return result;
}
