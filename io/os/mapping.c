#include "io/os/mapping.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>

#define MAPPING_SLOTS 4096

struct file_mapping {
    atomic_bool taken;
    atomic_bool faulted;
    _Atomic(uint8_t *) start;
    atomic_size_t size; /* 0 unless mapped */
};

/* A signal handler can reach nothing but globals. */
static struct file_mapping slots[MAPPING_SLOTS];
static atomic_bool is_catching;

static void on_bus_error(int number, siginfo_t *signal_info, void *unused)
{
    (void)unused;
    for (struct file_mapping *mapping = slots; mapping < slots + MAPPING_SLOTS; mapping++) {
        size_t size = mapping->size;
        uint8_t *start = mapping->start;
        if ((uintptr_t)signal_info->si_addr - (uintptr_t)start < size &&
            mmap(start, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED) {
            mapping->faulted = true;
            return;
        }
    }
    signal(number, SIG_DFL);
    raise(number);
}

void mapping_catch_faults(void)
{
    struct sigaction action = {.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO};
    is_catching = sigaction(SIGBUS, &action, NULL) == 0;
}

static struct file_mapping *take_slot(void)
{
    for (struct file_mapping *mapping = slots; mapping < slots + MAPPING_SLOTS; mapping++) {
        if (!mapping->taken && !atomic_exchange(&mapping->taken, true)) {
            return mapping;
        }
    }
    return NULL;
}

struct file_mapping *mapping_open(int descriptor, uint64_t offset, size_t size, const uint8_t **data)
{
    struct file_mapping *mapping = is_catching ? take_slot() : NULL;
    if (!mapping) {
        return NULL;
    }
    /* Not MAP_POPULATE, with which the kernel can retry a failing read for ever. */
    void *start = mmap(NULL, size, PROT_READ, MAP_SHARED, descriptor, (off_t)offset);
    if (start == MAP_FAILED) {
        mapping->taken = false;
        return NULL;
    }
    mapping->faulted = false;
    mapping->start = start;
    mapping->size = size;
    *data = start;
    return mapping;
}

bool mapping_close(struct file_mapping *mapping)
{
    munmap(mapping->start, atomic_exchange(&mapping->size, 0));
    bool intact = !mapping->faulted;
    mapping->taken = false;
    return intact;
}
