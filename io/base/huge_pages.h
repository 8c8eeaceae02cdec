/* The one thing that this folder needs of the system. io/os/memory.c supplies it. */
#ifndef ASSAY_IO_BASE_HUGE_PAGES_H
#define ASSAY_IO_BASE_HUGE_PAGES_H

#include "io/base/span.h"

#define HUGE_PAGE (2 * MIB)

/* Asks for huge pages for as much of the block as they can cover. */
void prefer_huge_pages(void *block, size_t size);

#endif
