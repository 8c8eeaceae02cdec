#include "parsers/magic.h"

#include <magic.h>
#include <pthread.h>
#include <stdio.h>

/* libmagic's time grows with what it is shown, so only the formats that need more than the head get more. */
#define LONG_HEAD_SIZE SOURCE_FETCH_LIMIT
#define VOLUME_DESCRIPTOR_OFFSET 0x8001

/* Signatures only: nothing is decompressed, and text has been ruled out. */
#define MAGIC_CHECKS                                                                               \
    (MAGIC_NO_CHECK_COMPRESS | MAGIC_NO_CHECK_APPTYPE | MAGIC_NO_CHECK_ELF | MAGIC_NO_CHECK_TEXT | \
     MAGIC_NO_CHECK_ENCODING | MAGIC_NO_CHECK_TOKENS | MAGIC_NO_CHECK_CSV | MAGIC_NO_CHECK_JSON)

/* The starts of the types that files are misnamed from. Many of libmagic's other answers rest on a byte or
 * two, which an overwritten header may match. */
static const char sure_types[] =
    "application/zip application/gzip application/x-bzip2 application/x-xz application/zstd application/x-7z "
    "application/x-rar application/x-tar application/x-iso9660 application/epub application/msword "
    "application/CDFV2 "
    "application/x-ole-storage application/vnd.ms- application/vnd.openxmlformats application/vnd.oasis "
    "application/dicom "
    "application/vnd.wordperfect application/vnd.rn-realmedia application/x-shockwave-flash application/ogg "
    "image/webp image/hei image/avif image/bmp image/x-ms-bmp image/jxl image/jxr image/x-eps "
    "image/vnd.adobe "
    "image/vnd.djvu image/x-dpx image/x-exr image/x-portable image/x-canon image/x-fuji image/x-olympus "
    "image/x-panasonic audio/flac audio/ogg audio/mpeg audio/basic audio/amr audio/midi audio/x-w64 "
    "audio/x-caf "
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

static void close_magic(void *magic)
{
    magic_close(magic);
}

static magic_t open_magic(struct context *context)
{
    /* magic_load() builds the database's default path in a static variable. */
    static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
    void **slot = context_cache(context, close_magic);
    if (!*slot) {
        pthread_mutex_lock(&loading);
        magic_t magic = magic_open(MAGIC_CHECKS);
        if (magic && magic_load(magic, NULL) != 0) {
            magic_close(magic);
            magic = NULL;
        }
        pthread_mutex_unlock(&loading);
        *slot = magic;
    }
    return *slot;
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
