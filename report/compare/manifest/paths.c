#include "report/compare/manifest/paths.h"

#include "io/base/unicode.h"
#include "report/compare/manifest/fields.h"

static bool is_separator(uint8_t byte)
{
    return byte == '/' || byte == '\\';
}

static bool has_drive(struct span path)
{
    return path.size > 2 && ascii_lower(path.data[0]) >= 'a' && ascii_lower(path.data[0]) <= 'z' &&
           path.data[1] == ':' && is_separator(path.data[2]);
}

static bool is_absolute(struct span path, bool is_windows)
{
    return has_drive(path) || (path.size && (path.data[0] == '/' || (is_windows && path.data[0] == '\\')));
}

void path_style_observe(struct path_style *style, struct span written)
{
    style->has_slash = style->has_slash || memchr(written.data, '/', written.size);
    style->has_backslash = style->has_backslash || memchr(written.data, '\\', written.size);
    style->has_unpadded |= !is_blank(written.data[written.size - 1]);
    if (style->oddity.size == 0 &&
        (style->has_backslash || has_drive(written) || is_blank(written.data[written.size - 1]))) {
        buffer_append(&style->oddity, written);
    }
    if (!is_absolute(written, true)) {
        style->has_relative = true;
        return;
    }
    struct buffer *common = &style->common;
    if (!style->has_absolute) {
        buffer_append(common, written);
        style->has_absolute = true;
    }
    size_t shared = 0;
    for (size_t index = 0;
         index < min_u64(common->size, written.size) && common->data[index] == written.data[index]; index++) {
        shared = is_separator(written.data[index]) ? index + 1 : shared;
    }
    common->size = shared;
}

/* The start of `common` up to its last directory that is named as the root is; empty if there is none. */
static struct span up_to_namesake(struct span common, struct span root)
{
    struct span name = path_name(span_first(root, root.size - 1));
    for (size_t end = common.size; end > name.size + 1; end--) {
        const uint8_t *candidate = common.data + end - 1 - name.size;
        if (is_separator(common.data[end - 1]) && is_separator(candidate[-1]) &&
            span_equals(span_of(candidate, name.size), name)) {
            return span_first(common, end);
        }
    }
    return SPAN("");
}

void path_style_settle(struct path_style *style, struct span root)
{
    style->is_windows = style->has_backslash && !style->has_slash && !style->is_exact;
    style->is_padded = style->oddity.size && !style->has_unpadded && !style->is_exact;
    struct span common = buffer_span(&style->common);
    struct span start = SPAN("");
    if (!style->has_relative && !style->is_exact && !span_starts_with(common, root)) {
        start = up_to_namesake(common, style->base.size ? buffer_span(&style->base) : root);
        /* Above the root, some of the paths may well be meant as they stand. */
        start = start.size == 0 && !span_starts_with(root, common) ? common : start;
    }
    style->is_rebased = start.size > 0;
    buffer_append(&style->start, style->is_rebased ? start : root);
}

void path_style_free(struct path_style *style)
{
    buffer_free(&style->base);
    buffer_free(&style->oddity);
    buffer_free(&style->common);
    buffer_free(&style->start);
}

/* Whether no name is empty or starts with a dot, which nearly all paths can tell at once. */
static bool is_plain(struct span path)
{
    const uint8_t *end = path.data + path.size;
    for (const uint8_t *name = path.data; name < end && *name != '.' && *name != '/'; name++) {
        name = memchr(name, '/', (size_t)(end - name));
        if (!name) {
            return true;
        }
    }
    return false;
}

static bool add_names(struct buffer *path, struct span names, uint8_t separator)
{
    while (names.size) {
        struct span name = field_split(&names, separator);
        if (span_equals(name, SPAN(".."))) {
            if (path->size == 0) {
                return false;
            }
            path->size = max_u64(path_directory(buffer_span(path)).size, 1) - 1;
        } else if (name.size && !span_equals(name, SPAN("."))) {
            buffer_add_string(path, path->size ? "/" : "");
            buffer_append(path, name);
        }
    }
    return true;
}

bool path_resolve(const struct path_style *style, struct span written, struct buffer *scratch,
                  struct span *path)
{
    while (style->is_padded && written.size && is_blank(written.data[written.size - 1])) {
        written.size--;
    }
    *path = written;
    struct span base = buffer_span(&style->base);
    if (style->is_exact ? span_starts_with(written, SPAN("/")) : is_absolute(written, style->is_windows)) {
        if (style->start.size == 0 || !span_starts_with(written, buffer_span(&style->start))) {
            return false;
        }
        written = span_from(written, style->start.size);
        base = style->is_rebased ? base : SPAN("");
    }
    written = span_starts_with(written, SPAN("./")) ? span_from(written, 2) : written;
    if (base.size == 0 && !style->is_windows && is_plain(written)) {
        *path = written;
        return true;
    }
    scratch->size = 0;
    add_names(scratch, base, '/');
    if (!add_names(scratch, written, style->is_windows ? '\\' : '/')) {
        return false;
    }
    *path = buffer_span(scratch);
    return true;
}
