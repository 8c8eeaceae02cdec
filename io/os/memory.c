#include "io/os/memory.h"

#include "io/base/buffer.h"
#include "io/base/huge_pages.h"

#include <stdlib.h>
#include <sys/mman.h>

void prefer_huge_pages(void *block, size_t size)
{
    size_t lead = (HUGE_PAGE - (uintptr_t)block % HUGE_PAGE) % HUGE_PAGE;
    if (size >= lead + HUGE_PAGE) {
        madvise((uint8_t *)block + lead, (size - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
}

void *allocate_huge_pages(size_t size)
{
    if (size < HUGE_PAGE) {
        return must_reallocate(NULL, size); /* and ASan sees where it ends */
    }
    size = (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    uint8_t *memory = must_have(aligned_alloc(HUGE_PAGE, size));
    /* Not the first, as often only a little of it is used. */
    prefer_huge_pages(memory + HUGE_PAGE, size - HUGE_PAGE);
    return memory;
}

void *memory_map_copy(int descriptor, size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE, descriptor, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

void memory_unmap(void *memory, size_t size)
{
    munmap(memory, size);
}
