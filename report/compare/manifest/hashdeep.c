/* hashdeep's files: "%%%% HASHDEEP-1.0", "%%%% size,md5,sha256,filename", comments after "##", then rows of
 * those columns. Nothing is quoted: the name is all that follows the last digest. */
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

#include "io/base/unicode.h"

#define HEADER_MARK "%%%%"
#define NAME_COLUMN "filename"
#define COLUMN_LIMIT 16

struct hashdeep_layout {
    size_t count; /* of the columns before the name; 0 until the header is read */
    struct {
        bool is_size;
        bool is_digest;
        enum digest_kind kind;
    } columns[COLUMN_LIMIT];
};

bool hashdeep_recognise(struct span line)
{
    return span_starts_with(line, SPAN(HEADER_MARK " HASHDEEP-"));
}

static void read_header(struct manifest *manifest, struct hashdeep_layout *layout, struct span names,
                        uint64_t number)
{
    *layout = (struct hashdeep_layout){0};
    while (names.size && !span_equals_any_case(names, SPAN(NAME_COLUMN)) && layout->count < COLUMN_LIMIT) {
        struct span name = field_split(&names, ',');
        size_t index = layout->count++;
        layout->columns[index].is_size = span_equals_any_case(name, SPAN("size"));
        layout->columns[index].is_digest = digest_from_name(name, &layout->columns[index].kind);
        if (!layout->columns[index].is_size && !layout->columns[index].is_digest) {
            manifest_report(manifest,
                            (struct result){.kind = RESULT_UNVERIFIED, .is_warning = true, .line = number},
                            "%.*s digests cannot be computed, and were not compared", QUOTED(name));
        }
    }
    if (!span_equals_any_case(names, SPAN(NAME_COLUMN))) {
        MANIFEST_BAD_LINE(manifest, number, "the header's last column is not '" NAME_COLUMN "'");
        layout->count = 0;
    }
}

static void read_row(struct manifest *manifest, const struct hashdeep_layout *layout, struct span line,
                     uint64_t number)
{
    struct span values[COLUMN_LIMIT];
    struct listing listing = {.path = line, .line = number};
    for (size_t index = 0; index < layout->count; index++) {
        values[index] = field_trim(field_split(&listing.path, ','));
    }
    if (layout->count == 0 || listing.path.size == 0) {
        MANIFEST_BAD_LINE(manifest, number, "expected %s, not '%.*s'",
                          layout->count ? "the header's columns" : "a header", QUOTED(line));
        return;
    }
    for (size_t index = 0; index < layout->count; index++) {
        if (layout->columns[index].is_size) {
            listing_take_size(manifest, &listing, values[index]);
        } else if (layout->columns[index].is_digest) {
            listing_take_digest(manifest, &listing, layout->columns[index].kind, values[index]);
        }
    }
    manifest_add(manifest, &listing);
}

/* The lines that hashdeep puts in every header, which are not worth a note. */
static bool is_provenance(struct span line)
{
    struct span text = field_trim(span_from(line, strlen("##")));
    return span_starts_with(line, SPAN("##")) &&
           (text.size == 0 || span_starts_with(text, SPAN("Invoked from:")) ||
            span_starts_with(text, SPAN("$ ")) || span_starts_with(text, SPAN("# ")));
}

void hashdeep_read(struct manifest *manifest, struct lines *lines)
{
    manifest->promises_digests = true;
    struct hashdeep_layout layout = {0};
    for (struct span line; lines_next(lines, &line);) {
        if (field_trim(line).size == 0 || hashdeep_recognise(line) || is_provenance(line)) {
            continue;
        }
        if (span_starts_with(line, SPAN(HEADER_MARK))) {
            read_header(manifest, &layout, field_trim(span_from(line, strlen(HEADER_MARK))), lines->number);
        } else if (line.data[0] == '#') {
            manifest_pass_over(manifest, lines->number, "a comment", line);
        } else {
            read_row(manifest, &layout, line, lines->number);
        }
    }
}
