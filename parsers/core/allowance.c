#include "parsers/core/allowance.h"

#include "io/base/numbers.h"

#include <stdio.h>

#define FREE_BYTES (2 * GIB)
#define EXPANSION 250
#define FREE_MEMBERS 250000
#define BYTES_A_MEMBER 8
#define MEMBER_LIMIT 8000000
#define FREE_PATH_BYTES (128 * MIB)
#define PATH_EXPANSION 25

static uint64_t limit_of(uint64_t file_size, enum expense expense)
{
    uint64_t size = min_u64(file_size, UINT64_MAX / 2 / EXPANSION);
    switch (expense) {
    case EXPENSE_MEMBERS:
        return min_u64(FREE_MEMBERS + size / BYTES_A_MEMBER, MEMBER_LIMIT);
    case EXPENSE_PATHS:
        return FREE_PATH_BYTES + size * PATH_EXPANSION;
    default:
        return FREE_BYTES + size * EXPANSION;
    }
}

bool allowance_admits(struct allowance *allowance, enum expense expense, uint64_t amount)
{
    static const char *const units[EXPENSE_COUNT] = {[EXPENSE_MEMBERS] = "members",
                                                     [EXPENSE_CONTENT] = "bytes",
                                                     [EXPENSE_DECODED] = "bytes",
                                                     [EXPENSE_PATHS] = "bytes of paths"};
    uint64_t limit = limit_of(allowance->file_size, expense);
    if (allowance->refusal[0]) {
        return false;
    }
    if (allowance->cancelled && atomic_load_explicit(allowance->cancelled, memory_order_relaxed)) {
        snprintf(allowance->refusal, sizeof allowance->refusal, "the scan was cancelled");
    } else if (amount > limit - allowance->spent[expense]) {
        snprintf(allowance->refusal, sizeof allowance->refusal,
                 "a file of %s bytes may unpack to at most %s %s, and this gives more",
                 GROUPED(allowance->file_size), GROUPED(limit), units[expense]);
    }
    return !allowance->refusal[0];
}

bool allowance_spend(struct allowance *allowance, enum expense expense, uint64_t amount)
{
    if (!allowance_admits(allowance, expense, amount)) {
        return false;
    }
    allowance->spent[expense] += amount;
    if (allowance->steps) {
        atomic_fetch_add_explicit(allowance->steps, 1, memory_order_relaxed);
    }
    return true;
}
