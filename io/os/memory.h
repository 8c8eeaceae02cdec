/* Memory that needs more of the system than malloc() gives. */
#ifndef ASSAY_IO_OS_MEMORY_H
#define ASSAY_IO_OS_MEMORY_H

#include <stddef.h>

/* As must_reallocate(NULL, size), for memory that is large and is used at random. Its pages cost nothing
 * until they are written. */
void *allocate_huge_pages(size_t size);

/* Maps the start of a file. What is written to the memory does not reach the file. NULL, with errno set, if
 * it fails. */
void *memory_map_copy(int descriptor, size_t size);
void memory_unmap(void *memory, size_t size);

#endif
