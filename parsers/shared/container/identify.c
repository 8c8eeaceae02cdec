#include "parsers/shared/container/identify.h"

#include "parsers/identify/extension.h"
#include "parsers/shared/container/deflate.h"

#define TAR_CHECKSUM_OFFSET 148
#define TAR_CHECKSUM_SIZE 8
#define TAR_MAGIC_OFFSET 257

#define ZSTD_SIGNATURE "\x28\xB5\x2F\xFD"
/* pzstd puts a skippable frame of four bytes before each frame. */
#define ZSTD_SKIPPABLE "\x50\x2A\x4D\x18\x04\0\0\0"
#define ZSTD_SKIPPABLE_SIZE 12

static const struct module container_module = {.name = CONTAINER_MODULE_NAME,
                                               .version = CONTAINER_MODULE_VERSION};

static const struct {
    const char *name;
    const char *mime;
    const char *puid;
    const char *extensions;
    const char *tar_extensions;
} kinds[KIND_COUNT] = {
    [KIND_NONE] = {"", "", "", NULL, NULL},
    [KIND_TAR] = {"tar", "application/x-tar", "x-fmt/265", "tar", NULL},
    [KIND_WARC] = {"WARC", "application/warc", "", "warc", NULL},
    [KIND_ZIP] = {"ZIP", "application/zip", "x-fmt/263", "zip", NULL},
    [KIND_SEVEN_ZIP] = {"7z", "application/x-7z-compressed", "fmt/484", "7z", NULL},
    [KIND_GZIP] = {"gzip", "application/gzip", "x-fmt/266", "gz", "tgz"},
    [KIND_BZIP2] = {"bzip2", "application/x-bzip2", "x-fmt/268", "bz2", "tbz tbz2"},
    [KIND_XZ] = {"xz", "application/x-xz", "fmt/1098", "xz", "txz"},
    [KIND_ZSTD] = {"zstd", "application/zstd", "", "zst", "tzst"},
};

bool tar_is_header(struct span block)
{
    if (block.size < TAR_BLOCK_SIZE || !memchr(block.data, '\0', TAR_BLOCK_SIZE)) {
        return false;
    }
    int stored = 0;
    for (size_t index = TAR_CHECKSUM_OFFSET; index < TAR_CHECKSUM_OFFSET + TAR_CHECKSUM_SIZE; index++) {
        uint8_t byte = block.data[index];
        if (byte >= '0' && byte <= '7') {
            stored = stored * 8 + (byte - '0');
        } else if (byte != ' ' && byte != '\0') {
            return false;
        }
    }
    /* Some old writers summed signed bytes. */
    int sum = 0;
    int signed_sum = 0;
    for (size_t index = 0; index < TAR_BLOCK_SIZE && stored; index++) {
        uint8_t byte = index - TAR_CHECKSUM_OFFSET < TAR_CHECKSUM_SIZE ? ' ' : block.data[index];
        sum += byte;
        signed_sum += (int8_t)byte;
    }
    return stored && (stored == sum || stored == signed_sum);
}

static bool has_at(struct span head, size_t offset, struct span expected)
{
    return span_starts_with(span_from(head, offset), expected);
}

/* "BZh", a digit, and the mark of a block or of the end. */
static bool is_bzip2(struct span head)
{
    return has_at(head, 0, SPAN("BZh")) &&
           (has_at(head, 4, SPAN("1AY&SY")) || has_at(head, 4, SPAN("\x17\x72\x45\x38\x50\x90")));
}

static bool is_warc(struct span head)
{
    return (has_at(head, 0, SPAN("WARC/1.")) || has_at(head, 0, SPAN("WARC/0."))) &&
           span_find(head, SPAN("\nWARC-")) < head.size;
}

enum container_kind container_by_content(struct span head)
{
    if (tar_is_header(head)) {
        return KIND_TAR; /* First, as it starts with a name, which may look like any signature. */
    }
    bool is_zstd =
        has_at(head, has_at(head, 0, SPAN(ZSTD_SKIPPABLE)) ? ZSTD_SKIPPABLE_SIZE : 0, SPAN(ZSTD_SIGNATURE));
    /* A tar whose first header is damaged still has its magic. */
    bool is_tar = has_at(head, TAR_MAGIC_OFFSET,
                         SPAN("ustar\0"
                              "00")) ||
                  has_at(head, TAR_MAGIC_OFFSET, SPAN("ustar  \0"));
    return has_at(head, 0, SPAN("PK\3\4")) || has_at(head, 0, SPAN("PK\5\6")) ? KIND_ZIP
           : has_at(head, 0, SPAN("7z\xBC\xAF\x27\x1C"))                      ? KIND_SEVEN_ZIP
           : has_at(head, 0, SPAN(GZIP_SIGNATURE))                            ? KIND_GZIP
           : has_at(head, 0,
                    SPAN("\xFD"
                         "7zXZ\0"))
               ? KIND_XZ
           : is_bzip2(head) ? KIND_BZIP2
           : is_zstd        ? KIND_ZSTD
           : is_warc(head)  ? KIND_WARC
           : is_tar         ? KIND_TAR
                            : KIND_NONE;
}

enum container_kind container_by_name(struct span name)
{
    char extension[EXTENSION_SIZE];
    extension_of(name, extension);
    for (enum container_kind kind = KIND_TAR; kind < KIND_COUNT && extension[0]; kind++) {
        if (list_has_word(kinds[kind].extensions, span_of_string(extension)) ||
            list_has_word(kinds[kind].tar_extensions, span_of_string(extension))) {
            return kind;
        }
    }
    return KIND_NONE;
}

void container_add_inner_name(struct buffer *inner, struct span name)
{
    char extension[EXTENSION_SIZE];
    extension_of(name, extension);
    enum container_kind kind = container_by_name(name);
    buffer_append(inner, span_first(name, name.size - (kind >= KIND_GZIP ? strlen(extension) + 1 : 0)));
    if (list_has_word(kinds[kind].tar_extensions, span_of_string(extension))) {
        buffer_add_string(inner, ".tar");
    }
}

bool container_has_mime(const char *mime)
{
    for (enum container_kind kind = KIND_TAR; kind < KIND_COUNT; kind++) {
        if (strcmp(kinds[kind].mime, mime) == 0) {
            return true;
        }
    }
    return false;
}

const char *container_kind_name(enum container_kind kind)
{
    return kinds[kind].name;
}

void container_describe(struct context *context, const struct container_facts *facts)
{
    bool is_compressed = facts->kind >= KIND_GZIP;
    context_judge(context, &container_module);
    identity_format(context, kinds[facts->kind].name, kinds[facts->kind].mime);
    identity_puid(context, kinds[facts->kind].puid);
    property_string(context, "container.format", kinds[is_compressed ? facts->inner : facts->kind].name);
    property_string(context, "container.compression", is_compressed ? kinds[facts->kind].name : NULL);
    property_unsigned(context, "container.members", facts->members);
    property_unsigned(context, "container.unpacked_size", facts->unpacked_size);
}
