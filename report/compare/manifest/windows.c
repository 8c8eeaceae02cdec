/* What Windows's own tools print, where a file takes several lines: `certutil -hashfile`, and PowerShell's
 * `Get-FileHash | Format-List`. */
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

#define HEADING_WORDS " hash of "
#define OLD_HEADING_WORD "file "
#define CERTUTIL_SUCCESS "CertUtil: -hashfile command completed successfully"
#define CONTINUATION "            " /* as wide as "Algorithm : " */

struct pending_file {
    uint64_t line; /* 0 if there is none */
    struct buffer algorithm;
    struct buffer digest;
    struct buffer path;
};

static void add_pending(struct manifest *manifest, struct pending_file *file, size_t path_start)
{
    if (file->line) {
        struct listing listing = {.path = span_from(buffer_span(&file->path), path_start),
                                  .line = file->line};
        listing_take_labelled_digest(manifest, &listing, buffer_span(&file->algorithm),
                                     buffer_span(&file->digest));
        manifest_add(manifest, &listing);
    }
    file->line = 0;
    file->digest.size = 0;
    file->path.size = 0;
}

static void finish(struct manifest *manifest, struct pending_file *file)
{
    add_pending(manifest, file, 0);
    manifest->promises_digests = true;
    buffer_free(&file->algorithm);
    buffer_free(&file->digest);
    buffer_free(&file->path);
}

/* "MD5 hash of NAME:" */
bool certutil_recognise(struct span line)
{
    line = field_trim(line);
    size_t space = span_find(line, SPAN(" "));
    return (span_starts_with(line, SPAN("MD")) || span_starts_with(line, SPAN("SHA"))) &&
           span_starts_with(span_from(line, space), SPAN(HEADING_WORDS)) && line.data[line.size - 1] == ':';
}

/* Older versions put a blank between the bytes, and a word before the name. */
static void take_certutil_digest(struct manifest *manifest, struct pending_file *file, struct span line)
{
    size_t size = line.size;
    while (line.size) {
        buffer_append(&file->digest, field_split_word(&line));
    }
    bool has_word =
        file->digest.size < size && span_starts_with(buffer_span(&file->path), SPAN(OLD_HEADING_WORD));
    add_pending(manifest, file, has_word ? strlen(OLD_HEADING_WORD) : 0);
}

void certutil_read(struct manifest *manifest, struct lines *lines)
{
    struct pending_file file = {0};
    for (struct span line; lines_next(lines, &line);) {
        line = field_trim(line);
        if (line.size == 0 || span_starts_with(line, SPAN(CERTUTIL_SUCCESS))) {
            continue;
        }
        if (certutil_recognise(line)) {
            add_pending(manifest, &file, 0);
            size_t space = span_find(line, SPAN(" "));
            file.line = lines->number;
            field_keep(&file.algorithm, span_first(line, space));
            buffer_append(&file.path,
                          span_from(span_first(line, line.size - 1), space + strlen(HEADING_WORDS)));
        } else if (file.line) {
            take_certutil_digest(manifest, &file, line);
        } else {
            MANIFEST_BAD_LINE(manifest, lines->number, "expected 'MD5 hash of NAME:', not '%.*s'",
                              QUOTED(line));
        }
    }
    finish(manifest, &file);
}

bool powershell_recognise(struct span line)
{
    return span_starts_with(field_trim(line), SPAN("Algorithm : "));
}

/* A value that is wider than the window goes on in indented lines. */
void powershell_read(struct manifest *manifest, struct lines *lines)
{
    struct pending_file file = {0};
    struct buffer *open = NULL;
    for (struct span line; lines_next(lines, &line);) {
        struct span value = line;
        struct span label = field_trim(field_split(&value, ':'));
        if (field_trim(line).size == 0) {
            open = NULL;
        } else if (open && span_starts_with(line, SPAN(CONTINUATION))) {
            buffer_append(open, span_from(line, strlen(CONTINUATION)));
        } else if (powershell_recognise(line)) {
            add_pending(manifest, &file, 0);
            file.line = lines->number;
            field_keep(&file.algorithm, value);
        } else if (file.line && file.digest.size == 0 && span_equals(label, SPAN("Hash"))) {
            open = &file.digest;
            field_keep(open, value);
        } else if (file.line && file.path.size == 0 && span_equals(label, SPAN("Path"))) {
            open = &file.path;
            buffer_append(open, span_from(value, 1));
        } else {
            MANIFEST_BAD_LINE(manifest, lines->number, "expected an algorithm, a hash and a path, not '%.*s'",
                              QUOTED(line));
        }
    }
    finish(manifest, &file);
}
