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

/* Types that libmagic gives on the evidence of a byte or two, which overwritten headers often match. */
static const char weak_types[] =
    "application/x-dosexec application/pgp-encrypted application/pgp-keys application/zlib "
    "application/x-lzma "
    "application/x-dbf application/x-dbt application/x-123 application/x-matlab-data application/x-coff "
    "application/x-executable application/x-arc application/x-terminfo application/x-stargallery-thm "
    "image/x-tga "
    "image/x-pcx image/g3fax image/x-award-bioslogo audio/mpeg audio/x-hx-aac-adts audio/x-mp4a-latm "
    "font/sfnt "
    "application/vnd.lotus-1-2-3 " MIME_UNKNOWN;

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
    /* The AppleDouble companion of "scan.tif" is "._scan.tif", and has no MIME type. */
    return !list_has_word(weak_types, span_of_string(context->identity.mime)) ||
           span_starts_with(span_of_string(name), SPAN("AppleDouble"));
}
