/* Which SIMD kernels may run. A kernel comes in a portable form first, and is overridden by CPU level. */
#ifndef ASSAY_IO_OS_CPU_H
#define ASSAY_IO_OS_CPU_H

#include <stdbool.h>

enum cpu_level {
    CPU_PORTABLE,
    CPU_AVX2,   /* with BMI1, BMI2 and POPCNT */
    CPU_AVX512, /* F, BW and VL */
};

#if defined(__x86_64__)
#define CPU_X86 1
#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define TARGET_AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,avx2,bmi,bmi2,popcnt")))
#define TARGET_SHA __attribute__((target("sha,ssse3")))
#else
#define CPU_X86 0
#endif

/* The best level of this processor, lowered by ASSAY_CPU=portable|avx2 or by cpu_limit(). Cheap to call. */
enum cpu_level cpu_level(void);

/* Whether the kernels may use x86's SHA instructions. They are not at CPU_PORTABLE, or after cpu_forgo_sha().
 */
bool cpu_has_sha(void);
void cpu_forgo_sha(void);

/* Caps the level for the whole process, so that a test can compare kernels. */
void cpu_limit(enum cpu_level limit);

#endif
