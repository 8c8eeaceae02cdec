/* What a parser works with while it examines one file: options, memory, and the place for what it learns.
 * A context serves one file at a time and is reused for the next, which frees all that the last one left. */
#ifndef ASSAY_PARSERS_CORE_CONTEXT_H
#define ASSAY_PARSERS_CORE_CONTEXT_H

#include "io/base/numbers.h"
#include "io/read/source.h"
#include "parsers/core/arena.h"
#include "parsers/core/findings.h"
#include "parsers/core/pronom_outcome.h"
#include "parsers/core/properties.h"

#define PROFILE_LIMIT 16
#define CACHE_SLOTS 16

struct member_client;
struct module;
struct pronom;
struct reader;
struct context;

/* The same for every file of a run. */
struct examine_options {
    bool deep;                          /* decode the payload too */
    const struct module *as;            /* skip identification; or NULL */
    const char *const *schema_folders;  /* from --schemas, ending in NULL; or NULL */
    const struct module *const *loaded; /* from --module, ending in NULL; or NULL */
    const struct pronom *signatures;    /* or NULL */
    bool seeks_whole_file;              /* for their variable sequences */
};

/* One frame of a video track, for struct host. */
struct decoded_frame {
    uint32_t track; /* from 1, as in the `track.N.` properties */
    uint64_t
        number; /* from 0, like the lines of a framemd5: an empty frame, which repeats the last, has none */
    double seconds;  /* NAN if unknown */
    bool is_decoded; /* if not, the rest means nothing */
    uint64_t size;   /* in bytes */
    uint8_t
        md5[16]; /* of the picture in the pixel format to which FFmpeg decodes, as its framemd5 hashes it */
};

/* What the program around the parsers does for them. Any function may be NULL. */
struct host {
    void *self;
    /* Opens a regular file by its path from the examined file's folder, if that stays inside the scanned tree
     * and passes no symbolic link. Returns a descriptor for the caller to close, or -1. */
    int (*open_neighbour)(void *self, const char *path);
    /* Calls task(argument, 0 .. count - 1), in several threads where some are idle, and waits for all. */
    void (*run_parallel)(void *self, size_t count, void (*task)(void *argument, size_t index),
                         void *argument);
    /* Receives the structure of the file; see OUTLINE(). */
    void (*outline)(void *self, uint64_t offset, uint64_t size, const char *name);
    /* Under --deep, receives each frame of each FFV1 track, in the track's order and in the examining thread.
     */
    void (*frame_decoded)(void *self, const struct decoded_frame *frame);
    /* Takes the members of a container, as under --unpack. */
    const struct member_client *members;
};

/* What a module may ask of identification, which lies above it. */
struct identifier {
    /* A built-in module by its name, for embedded content; or NULL. */
    const struct module *(*find_module)(const char *name);
    /* The module with `unpack_flow` for content that starts with `head` and is called `name`; or NULL. */
    const struct module *(*find_flow_module)(struct span head, struct span name);
    /* Sets the identity to what libmagic makes of the file. Returns whether that is sure. */
    bool (*guess)(struct context *context, struct reader file);
};

/* What the file is. An unknown part is "". */
struct identity {
    char format[96];
    char mime[96];
    char version[24];
    char puid[16];
    char profiles[PROFILE_LIMIT][48];
    size_t profile_count;
};

/* How the findings of embedded content (Exif in a JPEG, a JPEG in a PDF) count against the file that holds
 * it. A rule named here is reported in place of the inner one, whose id moves into the message. NULL keeps
 * the inner rule, and &rule_ignored drops the finding. Failures always pass. Embedded content never sets the
 * identity. */
struct embedding {
    const char *label; /* starts each message: "Exif", "object 12" */
    const struct rule *on_error;
    const struct rule *on_warning;
    const struct rule *on_info; /* undetermined findings too */
    bool keep_properties;
    bool detached;   /* the content is a decoded copy, so its own offsets mean nothing in the file... */
    uint64_t offset; /* ...and its findings point here */
    const struct embedding *outer; /* set by embedding_begin() */
};

struct cache_slot {
    void *value;
    void (*destroy)(void *value);
};

struct context {
    const struct examine_options *options;
    struct host host;
    const struct identifier *identifier; /* set by examine() */
    struct span name;                    /* of the file, without its folder */
    const char *extension;               /* as in struct sample */

    /* The rest is the core's: parsers use the functions below. */
    const struct source *source;
    const struct module *module; /* NULL if none applies */
    const struct embedding *embedding;
    bool stopped;
    bool may_decline;
    bool declined;
    enum status status; /* follows the findings: nothing outside the core sets it */
    struct identity identity;
    struct pronom_outcome pronom;
    struct findings findings;
    struct properties properties;
    struct arena arena;
    struct cache_slot caches[CACHE_SLOTS];
};

struct context *context_create(const struct examine_options *options);
void context_destroy(struct context *context);

/* Forgets the last file. */
void context_reset(struct context *context);

/* Names the module that judges the file, which so is no longer `unchecked`. */
void context_judge(struct context *context, const struct module *module);

/* Whether to give up: a limit was passed or a read failed. Nothing reported afterwards counts, so only loops
 * that could run long need to ask. */
static inline bool context_stopped(const struct context *context)
{
    return context->stopped || (context->source && context->source->error);
}

/* Withdraws the module's bid, once the body shows that the head misled the probe. The parser returns, all
 * that it reported is dropped, and the next best bid is tried. Returns false, and does nothing, where there
 * is no bid to withdraw: under --as, by extension, or when embedded. Damage is never a reason to decline. */
bool context_decline(struct context *context);

/* State that outlives the file, such as compiled schemas. `destroy` is the key, and runs when the context
 * ends. The slot holds NULL at first. */
void **context_cache(struct context *context, void (*destroy)(void *value));

/* Runs task(argument, 0 .. count - 1), perhaps in several threads. A task must not touch the context or a
 * reader. */
void context_parallel(struct context *context, size_t count, void (*task)(void *argument, size_t index),
                      void *argument);

/* Identity. The strings are copied, and a later call replaces an earlier one. */
void identity_format(struct context *context, const char *format, const char *mime);
void identity_version(struct context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));
void identity_puid(struct context *context, const char *puid);
void identity_profile(struct context *context, const char *profile); /* adds, once */

/* Findings go through `embedding`, which the caller owns, until embedding_end(). Embeddings nest. */
void embedding_begin(struct context *context, struct embedding *embedding);
void embedding_end(struct context *context);

/* Names a segment, chunk, box or element for `assay dump`. Report a parent before its children: nesting
 * follows from the ranges. In a scan the arguments are not even evaluated. */
#define OUTLINE(context, offset, size, ...)                         \
    do {                                                            \
        if (__builtin_expect((context)->host.outline != NULL, 0)) { \
            outline_add(context, offset, size, __VA_ARGS__);        \
        }                                                           \
    } while (0)

void outline_add(struct context *context, uint64_t offset, uint64_t size, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
