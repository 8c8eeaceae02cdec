#include "report/compare/policy/companion.h"

#include "report/compare/manifest/readers.h"

bool companion_add_path(struct buffer *path, const char *pattern, const struct record *record)
{
    struct span folder = span_first(record->directory, max_u64(record->directory.size, 1) - 1);
    const struct {
        struct span word;
        struct span text;
    } places[] = {
        {SPAN("{name}"), record->name},
        {SPAN("{stem}"), name_without_extension(record->name)},
        {SPAN("{folder}"), path_name(folder)},
    };
    for (struct span rest = span_of_string(pattern); rest.size;) {
        size_t index = 0;
        while (index < COUNT_OF(places) && !span_starts_with(rest, places[index].word)) {
            index++;
        }
        if (index < COUNT_OF(places)) {
            buffer_append(path, places[index].text);
            rest = span_from(rest, places[index].word.size);
        } else if (rest.data[0] == '{' || rest.data[0] == '}') {
            return false;
        } else {
            buffer_add_byte(path, rest.data[0]);
            rest = span_from(rest, 1);
        }
    }
    return true;
}
