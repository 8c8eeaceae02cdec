/* The libFuzzer target of the module that $ASSAY_FUZZ names. Beside what the sanitizers catch, an input fails
 * if its outcome depends on the size of the windows. Inputs of odd length are checked with --deep. */
#include "parsers/registry.h"
#include "tests/support/chunked.h"

#include <stdio.h>
#include <stdlib.h>

#define SMALLEST_CHUNK 16
#define CHUNK_CHOICES 97

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct examine_options options;
    static struct context *context;
    if (!context) {
        const char *name = getenv("ASSAY_FUZZ");
        options.as = name ? registry_find_module(name) : NULL;
        context = context_create(&options);
    }
    if (!options.as) {
        fputs("set ASSAY_FUZZ to a module's name\n", stderr);
        abort();
    }
    options.deep = size % 2;
    const size_t chunks[] = {size, SMALLEST_CHUNK + size % CHUNK_CHOICES};
    struct buffer outcomes[COUNT_OF(chunks)] = {0};
    for (size_t index = 0; index < COUNT_OF(chunks); index++) {
        examine_in_chunks(context, span_of(data, size), "input", chunks[index]);
        describe_outcome(context, &outcomes[index]);
    }
    if (!span_equals(buffer_span(&outcomes[0]), buffer_span(&outcomes[1]))) {
        fprintf(stderr, "in memory:\n%s\nbut in chunks:\n%s\n", buffer_string(&outcomes[0]),
                buffer_string(&outcomes[1]));
        abort();
    }
    buffer_free(&outcomes[0]);
    buffer_free(&outcomes[1]);
    return 0;
}
