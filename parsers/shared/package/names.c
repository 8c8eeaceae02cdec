/* Finding parts by their names, and by the URLs that other parts give for them. */
#include "io/base/unicode.h"
#include "parsers/shared/markup/prolog.h"
#include "parsers/shared/package/package.h"

struct package_part *package_find(struct package *package, struct span name)
{
    const struct zip_entry *entry = zip_find(&package->zip, name);
    return entry ? &package->parts[entry - package->zip.directory.entries] : NULL;
}

struct package_part *package_require(struct package *package, struct span name)
{
    struct package_part *part = package_find(package, name);
    if (part) {
        part->is_needed = true;
    } else {
        finding(package->context, &package_rules[PACKAGE_MISSING_PART], NO_OFFSET, "the package has no %.*s",
                QUOTED(name));
    }
    return part;
}

void package_report_missing(struct package *package, const struct package_part *source, struct span name,
                            bool is_content)
{
    finding(package->context,
            &package_rules[is_content ? PACKAGE_MISSING_CONTENT : PACKAGE_DANGLING_REFERENCE],
            source->entry->offset, "%.*s refers to %.*s, which the package lacks",
            QUOTED(source->entry->name), QUOTED(name));
}

/* RFC 3986, 5.2.4, in place. Some writers use backslashes, or climb above the root. */
static size_t remove_dot_segments(uint8_t *path, size_t size)
{
    size_t length = 0;
    for (size_t start = 0, end = 0; start < size; start = ++end) {
        while (end < size && path[end] != '/' && path[end] != '\\') {
            end++;
        }
        struct span segment = span_of(path + start, end - start);
        if (span_equals(segment, SPAN(".."))) {
            length = length ? path_directory(span_of(path, length - 1)).size : 0;
        } else if (segment.size && !span_equals(segment, SPAN("."))) {
            memmove(path + length, segment.data, segment.size);
            length += segment.size;
            if (end < size) {
                path[length++] = '/';
            }
        }
    }
    return length;
}

static int hex_value(uint8_t byte)
{
    byte = ascii_lower(byte);
    if (ascii_is_digit(byte)) {
        return byte - '0';
    }
    return byte >= 'a' && byte <= 'f' ? byte - 'a' + 10 : -1;
}

static size_t decode_percents(uint8_t *text, size_t size)
{
    size_t length = 0;
    for (size_t index = 0; index < size; index++) {
        uint8_t byte = text[index];
        if (byte == '%' && size - index > 2 && hex_value(text[index + 1]) >= 0 &&
            hex_value(text[index + 2]) >= 0) {
            byte = (uint8_t)(hex_value(text[index + 1]) * 16 + hex_value(text[index + 2]));
            index += 2;
        }
        text[length++] = byte;
    }
    return length;
}

/* OPC keeps names in the ZIP with their percent signs, and allows a URL to have them without. */
static struct package_part *find_encoded(struct package *package, struct span name)
{
    static const char digits[] = "0123456789ABCDEF";
    uint8_t encoded[3 * PART_NAME_LIMIT];
    size_t length = 0;
    for (size_t index = 0; index < name.size; index++) {
        uint8_t byte = name.data[index];
        if (byte <= ' ' || byte > '~') {
            encoded[length++] = '%';
            encoded[length++] = (uint8_t)digits[byte / 16];
            byte = (uint8_t)digits[byte % 16];
        }
        encoded[length++] = byte;
    }
    return package_find(package, span_of(encoded, length));
}

struct package_part *package_resolve(struct package *package, struct span folder, struct span reference,
                                     struct part_name *name)
{
    reference = markup_trimmed(reference);
    bool is_absolute = reference.size && (reference.data[0] == '/' || reference.data[0] == '\\');
    size_t size = is_absolute ? 0 : min_u64(folder.size, sizeof name->bytes);
    memcpy(name->bytes, folder.data, size);
    size += tag_unescape(reference, name->bytes + size, sizeof name->bytes - size);
    name->text = span_of(name->bytes, remove_dot_segments(name->bytes, size));
    struct package_part *part = package_find(package, name->text);
    if (part) {
        return part;
    }
    size = min_u64(span_find(name->text, SPAN("#")), span_find(name->text, SPAN("?")));
    name->text.size = decode_percents(name->bytes, size);
    part = package_find(package, name->text);
    return part ? part : find_encoded(package, name->text);
}
