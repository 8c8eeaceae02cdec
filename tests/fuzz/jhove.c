/* JHOVE's outputs, which read some formats a second time. */
#include "parsers/shared/libxml2/scope.h"
#include "report/export/jhove/handler.h"
#include "tests/fuzz/targets.h"

#include <stdlib.h>

static void require_xml(struct span text)
{
    struct xml_scope quiet = {0};
    xml_scope_begin(&quiet);
    xmlDocPtr document = xmlReadMemory((const char *)text.data, (int)text.size, NULL, NULL, XML_PARSE_HUGE);
    require(document, "the output is XML", text);
    xmlFreeDoc(document);
    xml_scope_end(&quiet);
}

void require_jhove_output(const struct context *outcome, struct span input, size_t choice)
{
    static const struct {
        const struct handler *handler;
        void (*check)(struct span output);
    } outputs[] = {
        {&xml_handler, require_xml}, {&json_handler, require_json}, {&text_handler, require_plain_text}};
    const struct handler *handler = outputs[choice % COUNT_OF(outputs)].handler;
    struct record record = {.size = input.size};
    struct buffer storage = {0};
    record_take_outcome(&record, outcome, &storage);
    struct rep_request request = {.is_raw = choice / COUNT_OF(outputs) % 2};
    struct rep_info info = {0};
    struct source source = source_in_memory(input);
    rep_info_summarize(&info, SPAN("input"), &record, &request);
    rep_info_complete(&info, &request, &source);

    char *output = NULL;
    size_t size = 0;
    struct jhove_document document = {.stream = must_have(open_memstream(&output, &size)),
                                      .encoding = "UTF-8"};
    handler->begin(&document);
    handler->file(&document, &info);
    handler->end(&document);
    fclose(document.stream);
    outputs[choice % COUNT_OF(outputs)].check(span_of(output, size));
    free(output);
    rep_info_free(&info);
    buffer_free(&storage);
}
