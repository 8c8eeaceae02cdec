#include "tests/support/seeds.h"

#include "io/digest/crc.h"
#include "tests/support/bytes.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#define LARGEST_SEED (32 * KIB)

void keep_seed(const char *target, struct span content)
{
    const char *folder = getenv("ASSAY_SEEDS");
    if (!folder || content.size > LARGEST_SEED) {
        return;
    }
    struct buffer *path = &bytes_new()->buffer;
    buffer_printf(path, "%s/%s", folder, target);
    mkdir(buffer_string(path), 0777);
    buffer_printf(path, "/%08x-%zu", crc32_update(0, content), content.size);
    FILE *seed = fopen(buffer_string(path), "wb");
    cr_assert(seed && fwrite(content.data, 1, content.size, seed) == content.size && fclose(seed) == 0);
}
