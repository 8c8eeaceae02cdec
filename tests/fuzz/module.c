/* A format module. Its outcome must not depend on the size of the windows. Inputs of odd length are checked
 * with --deep. */
#include "tests/fuzz/targets.h"
#include "tests/support/chunked.h"

#include <stdlib.h>

#define SMALLEST_CHUNK 16
#define CHUNK_CHOICES 97
#define JHOVE_SHARE 3 /* one input in so many is also written as JHOVE would */

void fuzz_module(const struct module *module, struct span input)
{
    static struct examine_options options;
    static struct context *context;
    options.as = module;
    options.deep = input.size % 2;
    context = context ? context : context_create(&options);
    const size_t chunks[] = {input.size, SMALLEST_CHUNK + input.size % CHUNK_CHOICES};
    struct buffer outcomes[COUNT_OF(chunks)] = {0};
    for (size_t index = 0; index < COUNT_OF(chunks); index++) {
        examine_in_chunks(context, input, "input", chunks[index]);
        describe_outcome(context, &outcomes[index]);
    }
    if (!span_equals(buffer_span(&outcomes[0]), buffer_span(&outcomes[1]))) {
        fprintf(stderr, "in memory:\n%s\nbut in chunks:\n%s\n", buffer_string(&outcomes[0]),
                buffer_string(&outcomes[1]));
        abort();
    }
    if (input.size % JHOVE_SHARE == 0) {
        require_jhove_output(context, input, input.size / JHOVE_SHARE);
    }
    buffer_free(&outcomes[0]);
    buffer_free(&outcomes[1]);
}
