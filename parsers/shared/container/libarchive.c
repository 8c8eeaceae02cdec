#include "parsers/shared/container/libarchive.h"

#include <archive_entry.h>

#define READ_SIZE (64 * KIB)
#define ZEROS_SIZE (256 * KIB)

/* Whole blocks of a tar, so that the library copies no header, and stops inside what it was last lent. */
static la_ssize_t read_flow(struct archive *archive, void *self, const void **data)
{
    (void)archive;
    struct library_reader *reader = self;
    struct span bytes = reader->prefix;
    reader->prefix.size = 0;
    if (bytes.size == 0) {
        flow_consume(reader->input, reader->lent);
        bytes = flow_peek(reader->input, TAR_BLOCK_SIZE);
        bytes.size -= bytes.size > TAR_BLOCK_SIZE ? bytes.size % TAR_BLOCK_SIZE : 0;
        reader->lent = bytes.size;
    }
    reader->has_met_end = bytes.size == 0;
    *data = bytes.data;
    return (la_ssize_t)bytes.size;
}

static la_int64_t skip_flow(struct archive *archive, void *self, la_int64_t size)
{
    (void)archive;
    struct library_reader *reader = self;
    flow_consume(reader->input, reader->lent);
    reader->lent = 0;
    return (la_int64_t)flow_leap(reader->input, (uint64_t)size - (uint64_t)size % TAR_BLOCK_SIZE);
}

static la_ssize_t read_file(struct archive *archive, void *self, const void **data)
{
    (void)archive;
    struct reader *file = &((struct library_reader *)self)->file;
    struct span bytes =
        reader_take(file, min_u64(reader_remaining(file), READ_SIZE - file->offset % READ_SIZE));
    *data = bytes.data;
    return (la_ssize_t)bytes.size;
}

static la_int64_t seek_file(struct archive *archive, void *self, la_int64_t offset, int whence)
{
    (void)archive;
    struct reader *file = &((struct library_reader *)self)->file;
    uint64_t base = 0;
    if (whence != SEEK_SET) {
        base = whence == SEEK_CUR ? reader_position(file) : reader_size(file);
    }
    return reader_seek(file, base + (uint64_t)offset) ? (la_int64_t)reader_position(file) : ARCHIVE_FATAL;
}

static bool mentions_any(const char *message, const char *const *words)
{
    while (*words && !strcasestr(message, *words)) {
        words++;
    }
    return *words != NULL;
}

/* The library tells its failures apart only in words. */
static void explain(const struct library_reader *reader, enum container_rule otherwise, struct flaw *flaw)
{
    static const char *const locked[] = {"encrypted", "crypto", NULL};
    static const char *const lacking[] = {"unsupported",  "not supported", "codec ID",
                                          "many filters", "memory",        NULL};
    const char *message = archive_error_string(reader->archive);
    message = message ? message : "the data cannot be decoded";
    if (reader->has_met_end) {
        flaw_take(flaw, &reader->input->flaw);
        flaw_set(flaw, CONTAINER_CUT, "the data ends too soon");
    }
    enum container_rule rule = otherwise;
    if (mentions_any(message, locked)) {
        rule = CONTAINER_ENCRYPTED;
    } else if (mentions_any(message, lacking)) {
        rule = CONTAINER_UNSUPPORTED;
    } else if (strstr(message, "bad CRC")) {
        rule = CONTAINER_CHECKSUM;
    }
    flaw_set(flaw, rule, "%s", message);
}

static void read_block(struct library_reader *reader)
{
    const void *data = NULL;
    size_t size = 0;
    la_int64_t offset = 0;
    int result = archive_read_data_block(reader->archive, &data, &size, &offset);
    if (result != ARCHIVE_OK && result != ARCHIVE_EOF) {
        explain(reader, CONTAINER_CORRUPT, &reader->content.flaw);
    }
    reader->is_broken = result < ARCHIVE_WARN;
    reader->is_entry_over = result != ARCHIVE_OK;
    if (result == ARCHIVE_EOF) {
        reader->hole_end = reader->may_have_holes ? reader->size : 0;
    } else if (!reader->is_broken && size) {
        reader->hole_end = reader->may_have_holes ? (uint64_t)offset : 0;
        reader->after_hole = span_of(data, size);
    }
}

static struct span produce_content(struct flow *flow)
{
    static uint8_t zeros[ZEROS_SIZE]; /* never written; without `const` it takes no room in the program */
    struct library_reader *reader = (struct library_reader *)flow;
    while (reader->produced >= reader->hole_end && reader->after_hole.size == 0 && !reader->is_entry_over) {
        read_block(reader);
    }
    struct span bytes = reader->after_hole;
    if (reader->produced < reader->hole_end) {
        bytes = span_of(zeros, min_u64(sizeof zeros, reader->hole_end - reader->produced));
    } else {
        reader->after_hole.size = 0;
    }
    reader->produced += bytes.size;
    return bytes;
}

static int enable(struct archive *archive, enum library_format format)
{
    switch (format) {
    case LIBRARY_TAR:
        return archive_read_set_format(archive, ARCHIVE_FORMAT_TAR);
    case LIBRARY_SEVEN_ZIP:
        return archive_read_support_format_7zip(archive);
    default:
        archive_read_support_format_zip_streamable(archive);
        return archive_read_set_format_option(archive, "zip", "ignorecrc32", "1");
    }
}

bool library_open(struct library_reader *reader, enum library_format format, struct flaw *flaw)
{
    /* The library turns names into the thread's character set. Where it cannot, it keeps a tar's bytes as
     * they are, which is what we want; but it drops the UTF-16 of a 7z. */
    reader->locale = locale_create(format == LIBRARY_SEVEN_ZIP);
    reader->start = reader->input ? reader->input->offset : 0;
    reader->archive = must_have(archive_read_new());
    if (!reader->locale || enable(reader->archive, format) != ARCHIVE_OK) {
        flaw_set(flaw, CONTAINER_UNSUPPORTED, "this system %s",
                 reader->locale ? "has a libarchive that lacks the format" : "lacks the locale C.UTF-8");
        return false;
    }
    archive_read_set_callback_data(reader->archive, reader);
    archive_read_set_read_callback(reader->archive, reader->input ? read_flow : read_file);
    if (reader->input) {
        archive_read_set_skip_callback(reader->archive, skip_flow);
    } else {
        archive_read_set_seek_callback(reader->archive, seek_file);
    }
    if (archive_read_open1(reader->archive) != ARCHIVE_OK) {
        explain(reader, CONTAINER_CORRUPT, flaw);
        return false;
    }
    return true;
}

void library_close(struct library_reader *reader)
{
    if (reader->input && reader->lent) {
        uint64_t end = library_offset(reader);
        flow_consume(reader->input, min_u64(end - min_u64(end, reader->input->offset), reader->lent));
    }
    archive_read_free(reader->archive);
    locale_destroy(reader->locale);
    flow_free(&reader->content);
}

static struct span span_or_nothing(const char *string)
{
    return string ? span_of_string(string) : SPAN("");
}

static struct member member_of(struct archive_entry *entry)
{
    const char *linked = archive_entry_hardlink(entry);
    enum file_type type = file_type_of_unix_mode(archive_entry_filetype(entry));
    return (struct member){
        .name = span_or_nothing(archive_entry_pathname(entry)),
        .type = type == FILE_TYPE_UNKNOWN ? FILE_TYPE_REGULAR : type,
        .is_hard_link = linked && archive_entry_size(entry) == 0,
        .target = span_or_nothing(linked ? linked : archive_entry_symlink(entry)),
        .has_size = archive_entry_size_is_set(entry),
        .size = (uint64_t)archive_entry_size(entry),
        .has_time = archive_entry_mtime_is_set(entry),
        .modified = {archive_entry_mtime(entry), archive_entry_mtime_nsec(entry)},
        .offset = NO_OFFSET,
    };
}

/* A name that was not converted, or an access list that was not understood. */
static bool is_harmless_warning(const struct library_reader *reader)
{
    static const char *const words[] = {"converted", "Parse error", NULL};
    const char *message = archive_error_string(reader->archive);
    return !message || mentions_any(message, words);
}

bool library_next(struct library_reader *reader, struct member *member, struct flaw *flaw)
{
    struct archive_entry *entry = NULL;
    struct locale *outer = locale_use(reader->locale);
    int result = archive_read_next_header(reader->archive, &entry);
    bool has_entry = result == ARCHIVE_OK || result == ARCHIVE_WARN;
    if (has_entry) {
        *member = member_of(entry);
    }
    locale_use(outer);
    if (!has_entry) {
        if (result != ARCHIVE_EOF) {
            explain(reader, CONTAINER_BAD_HEADER, flaw);
        }
        return false;
    }
    /* The target of a link in a 7z is read with its header, and a wrong CRC then leaves only a message. */
    if ((result == ARCHIVE_WARN || member->type == FILE_TYPE_LINK) && !is_harmless_warning(reader)) {
        explain(reader, CONTAINER_BAD_HEADER, &member->flaw);
    }
    reader->content = (struct flow){.produce = produce_content, .joined = reader->content.joined};
    reader->may_have_holes =
        (archive_format(reader->archive) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_TAR;
    reader->size = member->size;
    reader->produced = 0;
    reader->hole_end = 0;
    reader->after_hole = SPAN("");
    reader->is_entry_over = false;
    return true;
}

void library_skip(struct library_reader *reader)
{
    if (archive_read_data_skip(reader->archive) != ARCHIVE_OK) {
        explain(reader, CONTAINER_CORRUPT, &reader->content.flaw);
        reader->is_broken = true;
    }
}

uint64_t library_offset(const struct library_reader *reader)
{
    la_int64_t used = archive_filter_bytes(reader->archive, -1);
    return used < 0 ? reader->input->offset + reader->lent : reader->start + (uint64_t)used;
}

uint64_t library_header_offset(const struct library_reader *reader)
{
    return reader->start + (uint64_t)archive_read_header_position(reader->archive);
}
