#include "parsers/formats/matroska/document.h"
#include "parsers/identify/examine.h"
#include "tests/parsers/formats/matroska/twins.h"

/* A file with that many elements would take seconds, so they are noted directly: up to the limit for a file
 * of one byte. */
static void note_elements(struct context *context, struct reader *file)
{
    struct matroska_document *document = arena_allocate(context, 1, sizeof *document);
    document->context = context;
    struct ebml_element cluster = {.head.id = ID_CLUSTER};
    for (; cluster.offset < MATROSKA_LANDMARK_LIMIT - 1 + reader_size(file); cluster.offset++) {
        matroska_note_top_level(document, &cluster);
    }
    document->index.reading = (struct matroska_reference){.id = ID_CLUSTER, .position = cluster.offset - 1};
    matroska_end_reference(document);
    matroska_resolve_references(document);
}

Test(matroska_index, references_past_the_limit_are_not_judged)
{
    static const struct module module = {
        .name = "test", .format = "test", .mime_types = "video/test", .validate = note_elements};
    struct context *context = context_create(&(struct examine_options){.as = &module});
    struct source source = source_in_memory(SPAN("1"));
    examine(context, &source, SPAN("a"));
    cr_expect_eq(context->findings.count, 0);
    source = source_in_memory(SPAN("12"));
    examine(context, &source, SPAN("a"));
    expect_finding(context, STATUS_VALID, "matroska.index-not-checked");
    context_destroy(context);
}
