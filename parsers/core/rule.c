#include "parsers/core/rule.h"

#include "io/base/unicode.h"

static const char *const status_names[STATUS_COUNT] = {
    [STATUS_VALID] = "valid",         [STATUS_WELL_FORMED] = "well-formed", [STATUS_INVALID] = "invalid",
    [STATUS_MALFORMED] = "malformed", [STATUS_UNCHECKED] = "unchecked",     [STATUS_ERROR] = "error",
};

static const struct {
    const char *level;
    enum status status;
} effects[] = {
    [EFFECT_INFO] = {"info", STATUS_VALID},
    [EFFECT_WARNING] = {"warning", STATUS_VALID},
    [EFFECT_UNDETERMINED] = {"info", STATUS_WELL_FORMED},
    [EFFECT_INVALID] = {"error", STATUS_INVALID},
    [EFFECT_MALFORMED] = {"error", STATUS_MALFORMED},
    [EFFECT_FAILURE] = {"error", STATUS_ERROR},
};

const char *status_name(enum status status)
{
    return status_names[status];
}

bool status_from_name(struct span name, enum status *status)
{
    for (enum status candidate = 0; candidate < STATUS_COUNT; candidate++) {
        if (span_equals(name, span_of_string(status_names[candidate]))) {
            *status = candidate;
            return true;
        }
    }
    return false;
}

bool status_is_problem(enum status status)
{
    return status == STATUS_INVALID || status == STATUS_MALFORMED || status == STATUS_ERROR;
}

const char *effect_level(enum effect effect)
{
    return effects[effect].level;
}

enum status effect_status(enum effect effect)
{
    return effects[effect].status;
}

enum status status_with(enum status status, const struct rule *rule)
{
    enum status allowed = effect_status(rule->effect);
    if (status == STATUS_UNCHECKED) {
        return status_is_problem(allowed) ? allowed : status;
    }
    if (rule->spares_verdict && status_is_problem(status)) {
        return status;
    }
    return allowed > status ? allowed : status;
}

struct span next_word(const char **list)
{
    const char *start = *list ? *list : "";
    while (*start == ' ') {
        start++;
    }
    const char *end = start;
    while (*end && *end != ' ') {
        end++;
    }
    *list = end;
    return span_of(start, (size_t)(end - start));
}

static bool is_word_at(const char *list, const char *place, struct span word)
{
    return (place == list || place[-1] == ' ') && span_equals_any_case(next_word(&place), word);
}

/* Every file's extension is looked for in dozens of lists, so only words with its first letter are read. */
bool list_has_word(const char *list, struct span word)
{
    if (!list || word.size == 0 || word.data[0] == '\0') {
        return false;
    }
    int lower = ascii_lower(word.data[0]);
    const int initials[] = {lower, lower - ('a' - 'A')};
    size_t count = lower >= 'a' && lower <= 'z' ? 2 : 1;
    for (size_t index = 0; index < count; index++) {
        for (const char *place = list; (place = strchr(place, initials[index])); place++) {
            if (is_word_at(list, place, word)) {
                return true;
            }
        }
    }
    return false;
}
