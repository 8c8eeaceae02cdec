#include "io/os/cpu.h"

#if CPU_X86
#include <cpuid.h>
#endif
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define NOT_DETECTED (-1)

static atomic_int level_in_use = NOT_DETECTED;
static atomic_int uses_sha = NOT_DETECTED;

static enum cpu_level detect(void)
{
#if CPU_X86
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt")) {
        return CPU_PORTABLE;
    }
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512vl")) {
        return CPU_AVX512;
    }
    return CPU_AVX2;
#else
    return CPU_PORTABLE;
#endif
}

static enum cpu_level limit_from_environment(void)
{
    const char *name = getenv("ASSAY_CPU");
    if (name && strcmp(name, "portable") == 0) {
        return CPU_PORTABLE;
    }
    return name && strcmp(name, "avx2") == 0 ? CPU_AVX2 : CPU_AVX512;
}

void cpu_limit(enum cpu_level limit)
{
    enum cpu_level best = detect();
    atomic_store_explicit(&level_in_use, (int)(best < limit ? best : limit), memory_order_relaxed);
}

enum cpu_level cpu_level(void)
{
    if (atomic_load_explicit(&level_in_use, memory_order_relaxed) == NOT_DETECTED) {
        cpu_limit(limit_from_environment());
    }
    return (enum cpu_level)atomic_load_explicit(&level_in_use, memory_order_relaxed);
}

static bool detect_sha(void)
{
#if CPU_X86
    enum {
        EXTENDED_FEATURES = 7
    };
    unsigned registers[4];
    return __get_cpuid_count(EXTENDED_FEATURES, 0, &registers[0], &registers[1], &registers[2],
                             &registers[3]) &&
           registers[1] & bit_SHA;
#else
    return false;
#endif
}

bool cpu_has_sha(void)
{
    if (atomic_load_explicit(&uses_sha, memory_order_relaxed) == NOT_DETECTED) {
        atomic_store_explicit(&uses_sha, detect_sha(), memory_order_relaxed);
    }
    return cpu_level() > CPU_PORTABLE && atomic_load_explicit(&uses_sha, memory_order_relaxed);
}

void cpu_forgo_sha(void)
{
    atomic_store_explicit(&uses_sha, false, memory_order_relaxed);
}
