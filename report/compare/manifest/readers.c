#include "report/compare/manifest/readers.h"

#include "io/base/unicode.h"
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
    manifest->promises_digests = true;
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

static const struct {
    bool is_told_by_first_line;
    bool (*recognise)(struct span line);
    void (*read)(struct manifest *manifest, struct lines *lines);
} formats[] = {
    {true, xml_manifest_recognise, xml_manifest_read}, {true, json_manifest_recognise, json_manifest_read},
    {false, hashdeep_recognise, hashdeep_read},        {false, certutil_recognise, certutil_read},
    {false, powershell_recognise, powershell_read},
};

/* The first line that belongs to a format decides; but a comment may head a checksum list. */
static bool read_clear_format(struct manifest *manifest, struct lines *lines,
                              const struct string_list *columns)
{
    bool is_first = true;
    for (struct span text = lines_ahead(lines); text.size;) {
        struct span line = lines_split(lines, &text);
        for (size_t index = 0; index < COUNT_OF(formats); index++) {
            if ((is_first || !formats[index].is_told_by_first_line) && formats[index].recognise(line)) {
                formats[index].read(manifest, lines);
                return true;
            }
        }
        if (checksums_recognise(line, CHECKSUMS_USUAL)) {
            checksums_read(manifest, lines, CHECKSUMS_USUAL);
            return true;
        }
        struct span after = text;
        if (inventory_recognise(line) &&
            !(line.data[0] == '#' && checksums_recognise(lines_split(lines, &after), CHECKSUMS_USUAL))) {
            inventory_read(manifest, lines, columns);
            return true;
        }
        is_first = is_first && field_trim(line).size == 0;
    }
    /* Blank text is a list of nothing. */
    return is_first;
}

/* Takes the first form that at least half of the lines have. */
static bool read_vague_format(struct manifest *manifest, struct lines *lines)
{
    for (enum checksum_form form = CHECKSUMS_USUAL + 1; form < CHECKSUMS_FORM_COUNT; form++) {
        size_t count = 0;
        size_t fitting = 0;
        for (struct span text = lines_ahead(lines); text.size;) {
            struct span line = field_trim(lines_split(lines, &text));
            if (line.size && line.data[0] != ';' && line.data[0] != '#') {
                count++;
                fitting += checksums_recognise(line, form);
            }
        }
        if (fitting && 2 * fitting >= count) {
            checksums_read(manifest, lines, form);
            return true;
        }
    }
    return false;
}

static void read_any_format(struct manifest *manifest, struct lines *lines, const struct string_list *columns)
{
    if (columns->count) {
        inventory_read(manifest, lines, columns);
    } else if (!read_clear_format(manifest, lines, columns) && !read_vague_format(manifest, lines)) {
        manifest_fail(manifest,
                      "it is no checksum list or other manifest that is known, and no line of it heads "
                      "an inventory's columns; name those as in --column path=HEADER --column md5=HEADER");
    }
}

static struct span without_ending(struct span name, struct span ending)
{
    size_t kept = name.size - min_u64(name.size, ending.size);
    return span_equals_any_case(span_from(name, kept), ending) ? span_first(name, kept) : name;
}

struct span name_without_extension(struct span name)
{
    const uint8_t *dot = memrchr(name.data, '.', name.size);
    return dot ? span_first(name, (size_t)(dot - name.data)) : name;
}

struct span sidecar_subject(struct span name)
{
    name = without_ending(name, SPAN(".txt"));
    struct span subject = name_without_extension(name);
    struct span extension = without_ending(span_from(name, subject.size + 1), SPAN("sum"));
    enum digest_kind kind = DIGEST_MD5;
    bool is_digest = extension.size && digest_from_name(extension, &kind) && kind != DIGEST_XXH3;
    return is_digest || span_equals_any_case(extension, SPAN("sfv")) ? subject : SPAN("");
}

/* The source has one listing, the manifest's last. If that is about the file after which the source is named,
 * it is moved there: a sidecar holds the path that its file had when it was written, or none. */
static void take_as_sidecar(struct manifest *manifest, struct span subject,
                            const struct reading_options *options)
{
    struct path_style *style = manifest_current_style(manifest);
    struct loaded loaded = {0};
    struct listing listing = *manifest_load(manifest, manifest->count - 1, &loaded);
    struct span name = field_trim(path_name(listing.path));
    const uint8_t *backslash = memrchr(name.data, '\\', name.size);
    name = backslash ? span_from(name, (size_t)(backslash + 1 - name.data)) : name;
    subject = options->namesake.size && span_equals(name, SPAN("-")) ? options->namesake : subject;
    bool is_named = span_equals(name, subject) || span_equals(name, SPAN("-"));
    bool is_beside = span_equals(path_directory(listing.path), options->base) || !loaded.is_inside;
    bool shares_stem = is_beside && span_equals(name_without_extension(name), subject);
    if (is_named || shares_stem || options->has_file_beside) {
        if (!is_named && !shares_stem) {
            manifest_pass_over(manifest, listing.line, "a name that is not its file's", name);
        }
        path_style_free(style);
        *style = (struct path_style){.is_exact = true};
        buffer_append(&style->base, options->base);
        listing.path = shares_stem ? name : subject;
        listing.literal = SPAN("");
        manifest->count--;
        manifest_add(manifest, &listing);
        manifest->sidecar_count++;
    }
    loaded_free(&loaded);
}

bool manifest_read(struct manifest *manifest, FILE *stream, const char *name, struct reading_options options)
{
    struct lines lines;
    lines_open(&lines, stream, options.encoding);
    options.base = options.base.size ? options.base : SPAN("");
    manifest_begin_source(manifest, name, options.base);
    uint32_t listings_before = manifest->count;
    uint64_t errors_before = results_error_count(manifest->results);
    size_t own_files_before = manifest->own_files.count;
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
    if (manifest->count == listings_before && results_error_count(manifest->results) == errors_before &&
        manifest->own_files.count == own_files_before) {
        manifest_fail(manifest, "it lists no file");
    }
    struct span subject = sidecar_subject(path_name(span_of_string(name)));
    if (subject.size && manifest->count == listings_before + 1) {
        take_as_sidecar(manifest, subject, &options);
    }
    lines_close(&lines);
    return manifest->error.size == 0;
}
