#include "tests/parsers/shared/package/builders.h"

#include "parsers/shared/zip/records.h"
#include "tests/parsers/shared/zip/builders.h"

#define TEST_PART_LIMIT 32

static const struct test_part *named(const struct test_part *parts, const char *name)
{
    while (parts && parts->name && strcmp(parts->name, name) != 0) {
        parts++;
    }
    return parts && parts->name ? parts : NULL;
}

static size_t add_item(struct zip_item *items, size_t count, const struct test_part *part)
{
    if (!part->text) {
        return count;
    }
    cr_assert_lt(count, TEST_PART_LIMIT);
    items[count] = (struct zip_item){.name = part->name,
                                     .content = bytes_of(span_of_string(part->text)),
                                     .method = count ? ZIP_DEFLATED : ZIP_STORED};
    return count + 1;
}

struct bytes *package_of(const struct test_part *parts, const struct test_part *changes)
{
    struct zip_item items[TEST_PART_LIMIT];
    size_t count = 0;
    for (const struct test_part *part = parts; part->name; part++) {
        const struct test_part *change = named(changes, part->name);
        count = add_item(items, count, change ? change : part);
    }
    for (; changes && changes->name; changes++) {
        count = named(parts, changes->name) ? count : add_item(items, count, changes);
    }
    return zip_of_items(items, count);
}

const char *part_edited(const struct test_part *parts, const char *name, const char *old,
                        const char *replacement)
{
    struct bytes *text = bytes_of(span_of_string(named(parts, name)->text));
    return buffer_string(&bytes_replaced(text, span_of_string(old), span_of_string(replacement))->buffer);
}

struct bytes *package_cut(const struct test_part *parts)
{
    struct bytes *whole = package_of(parts, NULL);
    return bytes_cut(whole, offset_of(whole, SPAN(ZIP_CENTRAL_SIGNATURE)) - 2);
}
