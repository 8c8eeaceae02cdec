#include "parsers/formats/tiff/conditions.h"

#include "parsers/shared/ifd/values.h"

/* Of a field with a value for each sample, so many are looked at. */
#define SAMPLES_JUDGED 8

static bool allows(const struct condition *condition, uint64_t value)
{
    for (size_t index = 0; index < condition->value_count; index++) {
        if (condition->values[index] == value) {
            return true;
        }
    }
    return false;
}

static bool holds(const struct ifd *ifd, const struct condition *condition)
{
    if (!ifd_has(ifd, condition->tag)) {
        return condition->kind == CONDITION_ABSENT || condition->kind == CONDITION_DEFAULTED;
    }
    if (condition->kind == CONDITION_PRESENT || condition->kind == CONDITION_ABSENT) {
        return condition->kind == CONDITION_PRESENT;
    }
    const struct ifd_entry *entry = ifd_find_integers(ifd, condition->tag);
    for (uint64_t index = 0; entry && index < min_u64(entry->count, SAMPLES_JUDGED); index++) {
        if (!allows(condition, ifd_integer_at(ifd, entry, index, 0))) {
            return false;
        }
    }
    return entry != NULL;
}

bool tiff_conditions_hold(const struct ifd *ifd, const struct condition *conditions)
{
    for (; conditions && conditions->tag; conditions++) {
        if (!holds(ifd, conditions)) {
            return false;
        }
    }
    return true;
}
