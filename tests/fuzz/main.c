/* libFuzzer's entry. $ASSAY_FUZZ names the target; without it, the targets are listed. */
#include "parsers/identify/registry.h"
#include "tests/fuzz/targets.h"

#include <stdlib.h>

/* Those beside the format modules. Those that share a function differ in their seeds. */
static const struct target {
    const char *name;
    void (*run)(struct span input);
} targets[] = {
    {"checksums", fuzz_manifest}, {"hashdeep", fuzz_manifest}, {"inventory", fuzz_manifest},
    {"mets", fuzz_manifest},      {"bag", fuzz_bag},           {"framemd5", fuzz_framemd5},
    {"policy", fuzz_policy},      {"remote", fuzz_remote},     {"signatures", fuzz_signatures},
};

static const struct target *chosen_target;
static const struct module *chosen_module;

static void list_targets(void)
{
    for (const struct module *const *module = registry_modules; *module; module++) {
        puts((*module)->name);
    }
    for (size_t index = 0; index < COUNT_OF(targets); index++) {
        puts(targets[index].name);
    }
}

int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    (void)count, (void)arguments;
    const char *name = getenv("ASSAY_FUZZ");
    if (!name) {
        list_targets();
        exit(EXIT_SUCCESS);
    }
    chosen_module = registry_find_module(name);
    for (size_t index = 0; index < COUNT_OF(targets); index++) {
        chosen_target = strcmp(targets[index].name, name) == 0 ? &targets[index] : chosen_target;
    }
    require(!chosen_module != !chosen_target, "ASSAY_FUZZ names one target", span_of_string(name));
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (chosen_module) {
        fuzz_module(chosen_module, span_of(data, size));
        if (chosen_module->has_members) {
            fuzz_container(span_of(data, size));
        }
    } else {
        chosen_target->run(span_of(data, size));
    }
    return 0;
}
