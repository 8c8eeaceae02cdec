#include "parsers/formats/jar/manifest.h"

#include "io/base/unicode.h"

/* A line ends in CR LF, LF or CR. Java passes over a last line that has no end, and so does this. */
static struct span next_line(struct span *rest)
{
    size_t length = 0;
    while (length < rest->size && rest->data[length] != '\n' && rest->data[length] != '\r') {
        length++;
    }
    struct span line = span_first(*rest, length < rest->size ? length : 0);
    *rest = span_from(*rest, length);
    *rest = span_from(*rest, span_starts_with(*rest, SPAN("\r\n")) ? 2 : 1);
    return line;
}

struct span jar_next_section(struct span *rest)
{
    struct span start = *rest;
    while (next_line(rest).size) {
    }
    return span_first(start, start.size - rest->size);
}

bool jar_next_header(struct span *section, struct jar_header *header)
{
    struct span line = next_line(section);
    if (line.size == 0) {
        return false;
    }
    size_t colon = span_find(line, SPAN(": "));
    header->name = span_first(line, colon < line.size && line.data[0] != ' ' ? colon : 0);
    size_t size = 0;
    for (line = span_from(line, colon + 2);; line = span_from(next_line(section), 1)) {
        line = span_first(line, sizeof header->storage - size);
        memcpy(header->storage + size, line.data, line.size);
        size += line.size;
        if (!span_starts_with(*section, SPAN(" "))) {
            break;
        }
    }
    header->value = span_of(header->storage, size);
    return true;
}

bool jar_check_syntax(struct context *context, const struct package_part *part, struct span text)
{
    struct jar_header header;
    while (text.size) {
        struct span start = text;
        if (jar_next_header(&text, &header) && header.name.size == 0) {
            struct span line = next_line(&start);
            finding(context, &jar_rules[JAR_BAD_MANIFEST], part->entry->offset,
                    "%.*s has a line that is no header: \"%.*s\"", QUOTED(part->entry->name), QUOTED(line));
            return false;
        }
    }
    return true;
}

bool jar_is_signature_file(struct span name)
{
    return span_ends_in(name, SPAN(".SF")) && span_equals_any_case(path_directory(name), SPAN("META-INF/"));
}
