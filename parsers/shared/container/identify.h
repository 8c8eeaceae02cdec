/* Which files are containers, and what their records say of them. */
#ifndef ASSAY_PARSERS_SHARED_CONTAINER_IDENTIFY_H
#define ASSAY_PARSERS_SHARED_CONTAINER_IDENTIFY_H

#include "parsers/core/module.h"

#define TAR_BLOCK_SIZE 512

/* The `module` of a container's record. It is not in the registry, as only --unpack uses it. */
#define CONTAINER_MODULE_NAME "container"
#define CONTAINER_MODULE_VERSION "1"

enum container_kind {
    KIND_NONE,
    KIND_TAR,
    KIND_WARC,
    KIND_ZIP,
    KIND_SEVEN_ZIP,
    KIND_GZIP, /* from here on, compressed streams */
    KIND_BZIP2,
    KIND_XZ,
    KIND_ZSTD,
    KIND_COUNT
};

/* `head` is the first TAR_BLOCK_SIZE bytes, or all if there are fewer. */
enum container_kind container_by_content(struct span head);
enum container_kind container_by_name(struct span name);

/* What a compressed file's content is called: "a.tar" for "a.tar.gz" and for "a.tgz". */
void container_add_inner_name(struct buffer *inner, struct span name);

bool container_has_mime(const char *mime);
const char *container_kind_name(enum container_kind kind);

/* Whether the block is a tar header with the right checksum. */
bool tar_is_header(struct span block);

struct container_facts {
    enum container_kind kind;
    enum container_kind inner; /* of a compressed stream: KIND_TAR, KIND_WARC or KIND_NONE */
    uint64_t members;
    uint64_t unpacked_size;
};

/* Sets the context's module, identity and properties. */
void container_describe(struct context *context, const struct container_facts *facts);

#endif
