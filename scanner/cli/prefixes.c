#include "scanner/cli/prefixes.h"

#include "io/os/process.h"
#include "scanner/cli/command.h"
#include "scanner/remote/listing.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

void complain_of_listing(const struct address *prefix, const struct fault *fault)
{
    complain("cannot list %.*s: %s", (int)prefix->text.size, (const char *)prefix->text.data, fault->message);
}

/* In a process of its own. An operand with no final slash is a folder if keys lie under it. One that may not
 * be listed may still be a key that may be read. */
static bool look_up(struct network *network, const char *operand, bool *lacks_slash)
{
    struct address address;
    if (address_parse(&address, span_of_string(operand)) || address.scheme != SCHEME_S3) {
        return true;
    }
    bool may_be_key = !address_is_prefix(&address);
    struct buffer prefix = {0};
    address_add_child(&prefix, &address, SPAN(""));
    address_parse(&address, buffer_span(&prefix));
    struct fault fault;
    bool is_folder = listing_run(network, &address, NULL, NULL, &fault);
    bool is_key = !is_folder && may_be_key && (!fault.rule || fault.is_denied);
    if (!is_folder && !is_key) {
        complain_of_listing(&address, &fault);
    }
    *lacks_slash = is_folder && may_be_key;
    buffer_free(&prefix);
    return is_folder || is_key;
}

/* This process must stay free of libcurl's threads and connections, as it forks again. */
static bool look_up_all(struct network *network, const struct string_list *operands, bool *lacks_slash)
{
    pid_t child = process_fork(-1);
    if (child == 0) {
        size_t index = 0;
        while (index < operands->count && look_up(network, operands->items[index], &lacks_slash[index])) {
            index++;
        }
        _exit(index == operands->count ? EXIT_CLEAN : EXIT_FATAL);
    }
    if (child < 0) {
        return !complain("cannot start a process: %s", strerror(errno));
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    bool has_complained = WIFEXITED(status) && WEXITSTATUS(status) == EXIT_FATAL;
    return status == 0 || (!has_complained && !complain("the process that asks the S3 server has died"));
}

bool prefixes_settle(struct network *network, struct string_list *operands)
{
    bool *lacks_slash = process_shared_memory(operands->count);
    bool is_settled = look_up_all(network, operands, lacks_slash);
    struct string_list settled = {0};
    struct buffer operand = {0};
    for (size_t index = 0; index < operands->count; index++) {
        operand.size = 0;
        buffer_printf(&operand, "%s%s", operands->items[index], lacks_slash[index] ? "/" : "");
        string_list_add(&settled, buffer_span(&operand));
    }
    buffer_free(&operand);
    munmap(lacks_slash, operands->count);
    string_list_free(operands);
    *operands = settled;
    return is_settled;
}
