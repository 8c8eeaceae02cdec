#include "report/compare/manifest/readers.h"

#include "report/compare/manifest/fields.h"

static struct result fault_in(struct listing *listing, enum result_kind kind)
{
    listing->is_faulty = true;
    return (struct result){.kind = kind, .path = listing->path, .line = listing->line};
}

void listing_take_digest(struct manifest *manifest, struct listing *listing, enum digest_kind kind,
                         struct span text)
{
    if (!field_digest(text, kind, &listing->digests)) {
        manifest_report(manifest, fault_in(listing, RESULT_BAD_LINE),
                        "'%.*s' is not the %zu hexadecimal digits of %s", QUOTED(text), 2 * digest_size(kind),
                        digest_name(kind));
    }
}

void listing_take_labelled_digest(struct manifest *manifest, struct listing *listing, struct span label,
                                  struct span text)
{
    enum digest_kind kind = DIGEST_MD5;
    if (label.size ? digest_from_label(label, &kind) : digest_from_length(text.size, &kind)) {
        listing_take_digest(manifest, listing, kind, text);
    } else if (label.size) {
        manifest_report(manifest, fault_in(listing, RESULT_UNVERIFIED), "%.*s digests cannot be computed",
                        QUOTED(label));
    } else {
        manifest_report(manifest, fault_in(listing, RESULT_BAD_LINE),
                        "'%.*s' has %zu characters, as no MD5 or SHA digest has", QUOTED(text), text.size);
    }
}

void listing_take_size(struct manifest *manifest, struct listing *listing, struct span text)
{
    listing->has_size = field_size(text, &listing->size);
    if (!listing->has_size) {
        manifest_report(manifest, fault_in(listing, RESULT_BAD_LINE), "'%.*s' is not a whole number of bytes",
                        QUOTED(text));
    }
}

/* The first line that belongs to a format decides; but a comment may head a checksum list. */
static void read_any_format(struct manifest *manifest, struct lines *lines, const struct string_list *columns)
{
    bool is_first = true;
    for (struct span text = lines_ahead(lines); text.size && columns->count == 0;) {
        struct span line = lines_split(lines, &text);
        if (is_first && mets_recognise(line)) {
            mets_read(manifest, lines);
            return;
        }
        if (hashdeep_recognise(line)) {
            hashdeep_read(manifest, lines);
            return;
        }
        if (checksums_recognise(line)) {
            checksums_read(manifest, lines);
            return;
        }
        struct span after = text;
        if (inventory_recognise(line) &&
            !(line.data[0] == '#' && checksums_recognise(lines_split(lines, &after)))) {
            inventory_read(manifest, lines, columns);
            return;
        }
        is_first = is_first && field_trim(line).size == 0;
    }
    if (columns->count) {
        inventory_read(manifest, lines, columns);
    } else if (!is_first && lines->error.size == 0) {
        manifest_fail(manifest,
                      "it is no checksum list, hashdeep file or METS document, and no line of it heads "
                      "an inventory's columns; name those as in --column path=HEADER --column md5=HEADER");
    }
}

bool manifest_read(struct manifest *manifest, FILE *stream, const char *name, struct reading_options options)
{
    struct lines lines;
    lines_open(&lines, stream, options.encoding);
    string_list_add(&manifest->sources, span_of_string(name));
    struct span head = lines_ahead(&lines);
    if (span_starts_with(head, SPAN("PK\3\4")) || span_starts_with(head, SPAN("\xD0\xCF\x11\xE0"))) {
        manifest_fail(
            manifest,
            "it is a workbook or an archive; save a workbook as CSV, and name a packed bag by its path");
    } else {
        read_any_format(manifest, &lines, options.columns);
    }
    if (lines.error.size) {
        manifest->error.size = 0;
        manifest_fail(manifest, "%s", buffer_string(&lines.error));
    }
    if (manifest->count == 0 && results_error_count(manifest->results) == 0) {
        manifest_fail(manifest, "it lists no file");
    }
    lines_close(&lines);
    return manifest->error.size == 0;
}
