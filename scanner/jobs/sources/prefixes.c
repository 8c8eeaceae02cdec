#include "scanner/jobs/sources/prefixes.h"

#include "io/os/process.h"
#include "scanner/remote/listing.h"

#include <stdlib.h>

/* In memory that the asking process shares. */
struct prefix_inquiry {
    struct network *network;
    const struct string_list *operands;
    size_t answered;    /* so many operands; the next, if there is one, could not be listed */
    struct fault fault; /* of that one */
    bool lacks_slash[];
};

void prefix_listing_failed(struct messages *messages, struct span prefix, const struct fault *fault)
{
    messages_fail(messages, "cannot list %.*s: %s", (int)prefix.size, (const char *)prefix.data,
                  fault->message);
}

/* An operand with no final slash is a folder if keys lie under it. One that may not be listed may still be a
 * key that may be read. */
static bool look_up(struct prefix_inquiry *inquiry, size_t index)
{
    struct address address;
    if (address_parse(&address, span_of_string(inquiry->operands->items[index])) ||
        address.scheme != SCHEME_S3) {
        return true;
    }
    bool may_be_key = !address_is_prefix(&address);
    struct buffer prefix = {0};
    address_add_child(&prefix, &address, SPAN(""));
    address_parse(&address, buffer_span(&prefix));
    struct fault *fault = &inquiry->fault;
    bool is_folder = listing_run(inquiry->network, &address, NULL, NULL, fault);
    bool is_key = !is_folder && may_be_key && (!fault->rule || fault->is_denied);
    inquiry->lacks_slash[index] = is_folder && may_be_key;
    buffer_free(&prefix);
    return is_folder || is_key;
}

static int look_up_in_child(void *self)
{
    struct prefix_inquiry *inquiry = self;
    while (inquiry->answered < inquiry->operands->count && look_up(inquiry, inquiry->answered)) {
        inquiry->answered++;
    }
    return EXIT_SUCCESS;
}

/* This process must stay free of libcurl's threads and connections, as it forks again. */
static bool look_up_all(struct prefix_inquiry *inquiry, struct messages *messages)
{
    int child = 0;
    int error = process_start(&child, look_up_in_child, inquiry, -1);
    if (error) {
        return messages_fail(messages, "cannot start a process: %s", strerror(error));
    }
    struct process_ending ending = process_wait(child);
    if (ending.signal || ending.status != EXIT_SUCCESS) {
        return messages_fail(messages, "the process that asks the S3 server has died");
    }
    if (inquiry->answered == inquiry->operands->count) {
        return true;
    }
    struct address address;
    address_parse(&address, span_of_string(inquiry->operands->items[inquiry->answered]));
    struct buffer prefix = {0};
    address_add_child(&prefix, &address, SPAN(""));
    prefix_listing_failed(messages, buffer_span(&prefix), &inquiry->fault);
    buffer_free(&prefix);
    return false;
}

bool prefixes_settle(struct network *network, struct string_list *operands, struct messages *messages)
{
    size_t size = sizeof(struct prefix_inquiry) + operands->count * sizeof(bool);
    struct prefix_inquiry *inquiry = process_shared_memory(size);
    inquiry->network = network;
    inquiry->operands = operands;
    bool is_settled = look_up_all(inquiry, messages);
    struct string_list settled = {0};
    struct buffer operand = {0};
    for (size_t index = 0; index < operands->count; index++) {
        operand.size = 0;
        buffer_printf(&operand, "%s%s", operands->items[index], inquiry->lacks_slash[index] ? "/" : "");
        string_list_add(&settled, buffer_span(&operand));
    }
    buffer_free(&operand);
    process_shared_memory_free(inquiry, size);
    string_list_free(operands);
    *operands = settled;
    return is_settled;
}
