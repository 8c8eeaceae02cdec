#include "parsers/identify/magic.h"

#include "io/os/file.h"
#include "io/os/memory.h"
#include "io/os/thread.h"

#include <errno.h>
#include <magic.h>
#include <stdio.h>
#include <stdlib.h>

/* libmagic's time grows with what it is shown, so only the formats that need more than the head get more. */
#define LONG_HEAD_SIZE SOURCE_FETCH_LIMIT
#define VOLUME_DESCRIPTOR_OFFSET 0x8001

#define DATABASE_LIMIT 8
#define COMPILED ".mgc"
#define WITHOUT_HOME 1 /* for magic_getpath(): any action but loading leaves ~/.magic out */

/* Signatures only: nothing is decompressed, and text has been ruled out. */
#define MAGIC_CHECKS                                                                               \
    (MAGIC_NO_CHECK_COMPRESS | MAGIC_NO_CHECK_APPTYPE | MAGIC_NO_CHECK_ELF | MAGIC_NO_CHECK_TEXT | \
     MAGIC_NO_CHECK_ENCODING | MAGIC_NO_CHECK_TOKENS | MAGIC_NO_CHECK_CSV | MAGIC_NO_CHECK_JSON)

/* The starts of the types that files are misnamed from. Many of libmagic's other answers rest on a byte or
 * two, which an overwritten header may match. */
static const char sure_types[] =
    "application/zip application/gzip application/x-bzip2 application/x-xz application/zstd application/x-7z "
    "application/x-rar application/x-tar application/x-iso9660 application/epub application/msword "
    "application/CDFV2 application/x-cpio application/x-archive application/x-lzh application/x-arj "
    "application/x-xar application/x-rpm application/x-stuffit application/applefile application/x-lz4 "
    "application/x-ole-storage application/vnd.ms- application/vnd.openxmlformats application/vnd.oasis "
    "application/dicom "
    "application/vnd.wordperfect application/vnd.rn-realmedia application/x-shockwave-flash application/ogg "
    "image/webp image/hei image/avif image/bmp image/x-ms-bmp image/jxl image/jxr image/x-eps "
    "image/vnd.adobe "
    "image/vnd.djvu image/x-dpx image/x-exr image/x-portable image/x-canon image/x-fuji image/x-olympus "
    "image/x-panasonic audio/flac audio/ogg audio/mpeg audio/basic audio/amr audio/midi audio/x-w64 "
    "audio/x-caf audio/x-hx-aac "
    "video/mpeg video/MP2 video/ogg video/x-flv video/x-ms-asf";

static bool is_sure(const struct identity *identity)
{
    const char *types = sure_types;
    for (struct span type; (type = next_word(&types)).size;) {
        if (span_starts_with(span_of_string(identity->mime), type)) {
            return true;
        }
    }
    /* The AppleDouble companion of "scan.tif" is "._scan.tif", and has no MIME type. */
    return span_starts_with(span_of_string(identity->format), SPAN("AppleDouble"));
}

/* Only compiled databases are used, and we map them ourselves: given a path, libmagic falls back on source
 * files, and prints what it finds wrong with them. */
struct library {
    magic_t magic; /* NULL if there is no database */
    void *databases[DATABASE_LIMIT];
    size_t sizes[DATABASE_LIMIT];
    size_t count;
};

static void close_library(void *value)
{
    struct library *library = value;
    if (library->magic) {
        magic_close(library->magic);
    }
    for (size_t index = 0; index < library->count; index++) {
        memory_unmap(library->databases[index], library->sizes[index]);
    }
    free(library);
}

/* Returns false if the system lacks memory or descriptors. A database that is not there is passed over. */
static bool map_database(struct library *library, struct span name)
{
    bool has_suffix = span_equals(span_from(name, name.size - strlen(COMPILED)), SPAN(COMPILED));
    struct buffer path = {0};
    buffer_append(&path, name);
    buffer_add_string(&path, has_suffix ? "" : COMPILED);
    int descriptor = file_open_input(WORKING_DIRECTORY, buffer_string(&path), INPUT_NAMED);
    int error = errno;
    buffer_free(&path);
    if (descriptor < 0) {
        return error != ENOMEM && error != EMFILE && error != ENFILE;
    }
    struct file_status status;
    file_status_of(descriptor, &status);
    size_t size = status.size;
    /* libmagic swaps the bytes of a database from a machine of the other order, in place. */
    void *data = memory_map_copy(descriptor, size);
    bool has_memory = data || errno != ENOMEM;
    file_close(descriptor);
    if (data) {
        library->databases[library->count] = data;
        library->sizes[library->count++] = size;
    }
    return has_memory;
}

static bool load(struct library *library)
{
    for (const char *next = magic_getpath(NULL, WITHOUT_HOME);
         next && *next && library->count < DATABASE_LIMIT;) {
        struct span name = span_of(next, strcspn(next, ":"));
        next += name.size + (next[name.size] == ':');
        if (!map_database(library, name)) {
            return false;
        }
    }
    library->magic = magic_open(MAGIC_CHECKS);
    if (!library->magic) {
        return false;
    }
    static struct lock loading; /* libmagic sets up static tables */
    lock_acquire(&loading);
    errno = 0;
    bool is_loaded =
        magic_load_buffers(library->magic, library->databases, library->sizes, library->count) == 0;
    bool has_memory = is_loaded || errno != ENOMEM;
    lock_release(&loading);
    if (!is_loaded) {
        magic_close(library->magic);
        library->magic = NULL;
    }
    return has_memory;
}

static magic_t open_magic(struct context *context)
{
    void **slot = context_cache(context, close_library);
    if (!*slot) {
        struct library *library = must_allocate(sizeof *library);
        if (!load(library)) {
            close_library(library);
            limit_exceeded(context, NO_OFFSET,
                           "the system has no memory or descriptor for libmagic's database");
            return NULL;
        }
        *slot = library;
    }
    return ((const struct library *)*slot)->magic;
}

static const char *ask(magic_t magic, int question, struct span head)
{
    return magic_setflags(magic, MAGIC_CHECKS | question) == 0 ? magic_buffer(magic, head.data, head.size)
                                                               : NULL;
}

/* ZIP and OLE containers are told apart by their members, and a disc image by what stands at 32 KiB. */
static bool needs_long_head(struct reader file)
{
    return reader_accept(&file, SPAN("PK\3\4")) || reader_accept(&file, SPAN("\xD0\xCF\x11\xE0")) ||
           (reader_seek(&file, VOLUME_DESCRIPTOR_OFFSET) &&
            (reader_accept(&file, SPAN("CD001")) || reader_accept(&file, SPAN("BEA01"))));
}

bool magic_identify(struct context *context, struct reader file)
{
    identity_format(context, "", MIME_UNKNOWN);
    magic_t magic = open_magic(context);
    struct span head = reader_peek(&file, needs_long_head(file) ? LONG_HEAD_SIZE : PROBE_HEAD_SIZE);
    const char *description = magic && head.size > 1 ? ask(magic, MAGIC_NONE, head) : NULL;
    /* libmagic searches for a PDF header, and so may find that of a member. */
    size_t before_pdf = span_find(head, SPAN("%PDF-"));
    if (description && before_pdf && span_starts_with(span_of_string(description), SPAN("PDF document"))) {
        head.size = before_pdf;
        description = head.size > 1 ? ask(magic, MAGIC_NONE, head) : NULL;
    }
    if (!description || strcmp(description, "data") == 0) {
        return false;
    }
    /* What follows the first comma or colon describes this one file, not its format. */
    char name[sizeof context->identity.format];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(description, ",:"), description);
    const char *mime = ask(magic, MAGIC_MIME_TYPE, head);
    identity_format(context, name, mime && strchr(mime, '/') ? mime : MIME_UNKNOWN);
    return is_sure(&context->identity);
}
