#include "parsers/formats/tiff/library.h"

#include "io/base/recovery.h"
#include "parsers/shared/ifd/values.h"

#include <stdio.h>
#include <tiffio.h>

#define LIBTIFF_4_5 20221213
#define OPEN_MODE "rmc" /* m: no mapping; c: strips stay as they are */
#define BIG_ENTRY_SIZE 20
#define CLASSIC_ENTRY_SIZE 12
#define FAX_UNCOMPRESSED_MODE 2

/* In ascending order. */
static const uint16_t shown_tags[] = {
    TAG_IMAGE_WIDTH,
    TAG_IMAGE_LENGTH,
    TAG_BITS_PER_SAMPLE,
    TAG_COMPRESSION,
    TAG_PHOTOMETRIC_INTERPRETATION,
    TAG_FILL_ORDER,
    TAG_STRIP_OFFSETS,
    TAG_SAMPLES_PER_PIXEL,
    TAG_ROWS_PER_STRIP,
    TAG_STRIP_BYTE_COUNTS,
    TAG_PLANAR_CONFIGURATION,
    TAG_T4_OPTIONS,
    TAG_T6_OPTIONS,
    TAG_COLOR_MAP,
    TAG_TILE_WIDTH,
    TAG_TILE_LENGTH,
    TAG_TILE_OFFSETS,
    TAG_TILE_BYTE_COUNTS,
    TAG_EXTRA_SAMPLES,
    TAG_SAMPLE_FORMAT,
    TAG_JPEG_TABLES,
    TAG_JPEG_PROC,
    TAG_JPEG_INTERCHANGE_FORMAT,
    TAG_JPEG_INTERCHANGE_FORMAT_LENGTH,
    TAG_JPEG_RESTART_INTERVAL,
    TAG_JPEG_Q_TABLES,
    TAG_JPEG_DC_TABLES,
    TAG_JPEG_AC_TABLES,
    TAG_YCBCR_SUB_SAMPLING,
    TAG_LERC_PARAMETERS,
};

/* Messages that do not mean damage, by a part of their text. All others do, warnings too: that is how the fax
 * and JPEG decoders report data that they had to skip or make up. */
static const struct {
    const char *part;
    enum verdict_kind kind;
} lesser_messages[] = {
    {"Deprecated and troublesome", VERDICT_SOUND},
    {"Subsampling", VERDICT_SOUND},
    {"Old-style LZW codes, convert", VERDICT_IRREGULAR},
    {"JPEG strip size exceeds", VERDICT_IRREGULAR},
    {"Too large strip byte count", VERDICT_IRREGULAR},
    {"Too large tile byte count", VERDICT_IRREGULAR},
    {"progressive mode", VERDICT_IRREGULAR},
    {"unknown JFIF revision", VERDICT_IRREGULAR},
    {"Unknown Adobe color transform", VERDICT_IRREGULAR},
    {"Invalid SOS parameters for sequential", VERDICT_IRREGULAR},
    {"Unexpected version number", VERDICT_IRREGULAR},
    {"Improper JPEG sampling factors", VERDICT_UNSUPPORTED},
    {"Unsupported JPEG", VERDICT_UNSUPPORTED},
    {"Missing JPEG tables", VERDICT_UNSUPPORTED}, /* a dialect of the old scheme */
    {"not implemented", VERDICT_UNSUPPORTED},
    {"not configured", VERDICT_UNSUPPORTED},
    {"omitted at compile time", VERDICT_UNSUPPORTED},          /* from libjpeg */
    {"Unhandled additional compression", VERDICT_UNSUPPORTED}, /* of LERC */
    {"support missing", VERDICT_UNSUPPORTED},
    {"No space", VERDICT_UNSUPPORTED},
    {"emory allocation", VERDICT_UNSUPPORTED},
    {"Insufficient memory", VERDICT_UNSUPPORTED},
    {"exceeds maximum scans", VERDICT_UNSUPPORTED},
};

/* Bytes that libtiff reads in place of the file's. */
struct patch {
    uint64_t position;
    size_t size;
    uint8_t bytes[2 * sizeof(uint64_t) + COUNT_OF(shown_tags) * BIG_ENTRY_SIZE];
};

struct tiff_library {
    const struct ifd *ifd;
    TIFF *handle;
    uint64_t position;
    struct patch header;
    struct patch directory;
    struct tiff_verdict *verdict;
    bool is_opening;
    void *output;
    size_t output_size;
    struct undo undo;
};

/* A thread has one open at a time. */
static _Thread_local struct tiff_library *open_in_thread;

static void forget_open(void *unused)
{
    (void)unused;
    open_in_thread = NULL;
}

static void patch_add(struct patch *patch, const struct ifd_file *file, uint64_t value, size_t width)
{
    for (size_t index = 0; index < width; index++) {
        size_t shift = 8 * (file->reader.little_endian ? index : width - 1 - index);
        patch->bytes[patch->size++] = (uint8_t)(value >> shift);
    }
}

/* The header points to the directory, which stays in its place and only shrinks. */
static void make_patches(struct tiff_library *library)
{
    const struct ifd *ifd = library->ifd;
    const struct ifd_file *file = ifd->file;
    size_t word = file->is_big ? sizeof(uint64_t) : sizeof(uint32_t);
    library->header.position = file->header_size - word;
    patch_add(&library->header, file, ifd->position, word);

    const struct ifd_entry *entries[COUNT_OF(shown_tags)];
    size_t count = 0;
    bool is_tiled = ifd_has(ifd, TAG_TILE_OFFSETS);
    for (size_t index = 0; index < COUNT_OF(shown_tags); index++) {
        uint16_t tag = shown_tags[index];
        bool is_for_strips =
            tag == TAG_STRIP_OFFSETS || tag == TAG_ROWS_PER_STRIP || tag == TAG_STRIP_BYTE_COUNTS;
        bool is_for_tiles = tag >= TAG_TILE_WIDTH && tag <= TAG_TILE_BYTE_COUNTS;
        entries[count] = ifd_find(ifd, tag);
        count += entries[count] && !(is_tiled ? is_for_strips : is_for_tiles);
    }
    struct patch *patch = &library->directory;
    patch->position = ifd->position;
    patch_add(patch, file, count, file->is_big ? sizeof(uint64_t) : sizeof(uint16_t));
    size_t entry_size = file->is_big ? BIG_ENTRY_SIZE : CLASSIC_ENTRY_SIZE;
    for (size_t index = 0; index < count; index++) {
        struct reader entry =
            reader_slice(&file->reader, entries[index]->offset - file->reader.start, entry_size);
        reader_copy(&entry, patch->bytes + patch->size, entry_size);
        patch->size += entry_size;
    }
    /* With nothing left out, the next offset stays: some writers let the values start on top of it. */
    patch_add(patch, file, 0, count < ifd->count ? word : 0);
}

static void apply(const struct patch *patch, uint8_t *bytes, uint64_t position, uint64_t size)
{
    uint64_t start = max_u64(position, patch->position);
    uint64_t end = min_u64(position + size, patch->position + patch->size);
    if (start < end) {
        memcpy(bytes + (start - position), patch->bytes + (start - patch->position), end - start);
    }
}

static tmsize_t read_bytes(thandle_t self, void *bytes, tmsize_t wanted)
{
    struct tiff_library *library = self;
    const struct reader *file = &library->ifd->file->reader;
    uint64_t position = min_u64(library->position, reader_size(file));
    uint64_t size = min_u64((uint64_t)wanted, reader_size(file) - position);
    struct reader part = reader_slice(file, position, size);
    if (!ifd_spend(library->ifd->file, size) || !reader_copy(&part, bytes, size)) {
        return 0;
    }
    apply(&library->header, bytes, position, size);
    apply(&library->directory, bytes, position, size);
    library->position += size;
    return (tmsize_t)size;
}

static tmsize_t refuse_write(thandle_t self, void *bytes, tmsize_t size)
{
    (void)self, (void)bytes, (void)size;
    return -1;
}

static toff_t file_size(thandle_t self)
{
    const struct tiff_library *library = self;
    return reader_size(&library->ifd->file->reader);
}

static toff_t seek(thandle_t self, toff_t offset, int whence)
{
    struct tiff_library *library = self;
    if (whence == SEEK_CUR) {
        offset += library->position;
    } else if (whence == SEEK_END) {
        offset += file_size(self);
    }
    library->position = offset;
    return library->position;
}

static int keep_open(thandle_t self)
{
    (void)self;
    return 0;
}

static enum verdict_kind kind_of(const struct tiff_library *library, const char *message)
{
    for (size_t index = 0; index < COUNT_OF(lesser_messages); index++) {
        if (strstr(message, lesser_messages[index].part)) {
            return lesser_messages[index].kind;
        }
    }
    /* libtiff lacks this mode of fax coding, and also takes damage for it. */
    uint64_t options =
        ifd_integer(library->ifd, TAG_T4_OPTIONS, 0) | ifd_integer(library->ifd, TAG_T6_OPTIONS, 0);
    return options & FAX_UNCOMPRESSED_MODE && strstr(message, "Uncompressed data") ? VERDICT_UNSUPPORTED
                                                                                   : VERDICT_CORRUPT;
}

__attribute__((format(printf, 4, 0))) static int on_error(TIFF *handle, void *self, const char *module,
                                                          const char *format, va_list arguments)
{
    (void)handle, (void)module;
    const struct tiff_library *library = self;
    if (library->verdict->kind < VERDICT_CORRUPT) {
        char message[VERDICT_TEXT_SIZE];
        vsnprintf(message, sizeof message, format, arguments);
        message[strcspn(message, "\n")] = '\0';
        /* The fields have passed our own checks, so one that libtiff refuses is beyond it, and not wrong. */
        enum verdict_kind kind = library->is_opening ? VERDICT_UNSUPPORTED : kind_of(library, message);
        tiff_remark(library->verdict, kind, "libtiff: %s", message);
    }
    return 1; /* handled: the global handler, which prints, is not called */
}

__attribute__((format(printf, 4, 0))) static int on_warning(TIFF *handle, void *self, const char *module,
                                                            const char *format, va_list arguments)
{
    const struct tiff_library *library = self;
    return library->is_opening || on_error(handle, self, module, format, arguments);
}

#if TIFFLIB_VERSION >= LIBTIFF_4_5

static TIFF *open_handle(struct tiff_library *library)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options) {
        return NULL;
    }
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)(TIFF_BUFFER_LIMIT + MIB));
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, library);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, library);
    TIFF *handle = TIFFClientOpenExt("image", OPEN_MODE, library, read_bytes, refuse_write, seek, keep_open,
                                     file_size, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return handle;
}

#else

/* An older libtiff has one pair of handlers for the whole process, which may be a host's. Ours hand on the
 * messages of every thread that has no handle of ours open. */
static _Atomic(TIFFErrorHandler) displaced_on_error;
static _Atomic(TIFFErrorHandler) displaced_on_warning;

__attribute__((format(printf, 2, 0))) static void on_any_error(const char *module, const char *format,
                                                               va_list arguments)
{
    if (open_in_thread) {
        on_error(NULL, open_in_thread, module, format, arguments);
    } else if (displaced_on_error) {
        displaced_on_error(module, format, arguments);
    }
}

__attribute__((format(printf, 2, 0))) static void on_any_warning(const char *module, const char *format,
                                                                 va_list arguments)
{
    if (open_in_thread) {
        on_warning(NULL, open_in_thread, module, format, arguments);
    } else if (displaced_on_warning) {
        displaced_on_warning(module, format, arguments);
    }
}

static TIFF *open_handle(struct tiff_library *library)
{
    TIFFErrorHandler displaced = TIFFSetErrorHandler(on_any_error);
    if (displaced != on_any_error) {
        displaced_on_error = displaced;
    }
    displaced = TIFFSetWarningHandler(on_any_warning);
    if (displaced != on_any_warning) {
        displaced_on_warning = displaced;
    }
    return TIFFClientOpen("image", OPEN_MODE, library, read_bytes, refuse_write, seek, keep_open, file_size,
                          NULL, NULL);
}

#endif

/* In place of the function that turns a fax's runs into pixels. */
static void discard_runs(unsigned char *row, uint32_t *runs, uint32_t *end, uint32_t width)
{
    (void)row, (void)runs, (void)end, (void)width;
}

bool tiff_library_decodes(uint64_t compression)
{
    return compression <= UINT16_MAX && TIFFIsCODECConfigured((uint16_t)compression);
}

struct tiff_library *tiff_library_open(const struct ifd *ifd, struct tiff_verdict *verdict)
{
    struct tiff_library *library = arena_allocate(ifd->file->context, 1, sizeof *library);
    if (library) {
        *library = (struct tiff_library){.ifd = ifd, .verdict = verdict, .is_opening = true};
        make_patches(library);
        open_in_thread = library;
        library->handle = open_handle(library);
        library->is_opening = false;
    }
    if (!library || !library->handle) {
        tiff_remark(verdict, VERDICT_UNSUPPORTED, "libtiff cannot open it");
        open_in_thread = NULL;
        arena_free(ifd->file->context, library);
        return NULL;
    }
    if (TIFFFindField(library->handle, TIFFTAG_FAXFILLFUNC, TIFF_ANY)) {
        TIFFSetField(library->handle, TIFFTAG_FAXFILLFUNC, discard_runs);
    }
    undo_begin(&library->undo, forget_open, NULL);
    *verdict = (struct tiff_verdict){0};
    return library;
}

static bool reserve_output(struct tiff_library *library, uint64_t size)
{
    if (size == 0 || size > TIFF_BUFFER_LIMIT) {
        tiff_remark(library->verdict, VERDICT_UNSUPPORTED, "libtiff needs a buffer of over %s for it",
                    BYTES(TIFF_BUFFER_LIMIT));
        return false;
    }
    if (size > library->output_size) {
        void *output = arena_resize(library->ifd->file->context, library->output, size, 1);
        library->output = output ? output : library->output;
        library->output_size = output ? size : library->output_size;
    }
    return size <= library->output_size;
}

void tiff_library_decode(struct tiff_library *library, uint32_t index, struct tiff_verdict *verdict)
{
    TIFF *handle = library->handle;
    library->verdict = verdict;
    bool is_tiled = TIFFIsTiled(handle);
    if (!reserve_output(library, is_tiled ? TIFFTileSize64(handle) : TIFFStripSize64(handle))) {
        return;
    }
    tmsize_t size = (tmsize_t)library->output_size;
    tmsize_t decoded = is_tiled ? TIFFReadEncodedTile(handle, index, library->output, size)
                                : TIFFReadEncodedStrip(handle, index, library->output, size);
    if (decoded < 0) {
        tiff_remark(verdict, VERDICT_CORRUPT, "libtiff cannot decode it");
    }
}

void tiff_library_decode_rows(struct tiff_library *library, uint16_t plane, uint32_t first_row, uint32_t rows,
                              struct tiff_verdict *verdict)
{
    library->verdict = verdict;
    if (!reserve_output(library, TIFFScanlineSize64(library->handle))) {
        return;
    }
    for (uint32_t row = 0; row < rows && verdict->kind < VERDICT_CORRUPT; row++) {
        if (TIFFReadScanline(library->handle, library->output, first_row + row, plane) < 0) {
            tiff_remark(verdict, VERDICT_CORRUPT, "libtiff cannot decode row %s", GROUPED(first_row + row));
        }
    }
}

void tiff_library_close(struct tiff_library *library)
{
    if (library) {
        struct tiff_verdict unheard = {0};
        library->verdict = &unheard;
        TIFFClose(library->handle);
        undo_end(&library->undo);
        open_in_thread = NULL;
        struct context *context = library->ifd->file->context;
        arena_free(context, library->output);
        arena_free(context, library);
    }
}
