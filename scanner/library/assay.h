/* libassay: what a file is, whether it is sound, and its properties and checksums.
 * The first part is for programs that link the library, and the second for authors of format modules.
 * What is declared here keeps working in every later release. Structs only grow at their end, and
 * enumerations only gain values. */
#ifndef ASSAY_H
#define ASSAY_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define ASSAY_EXPORT __attribute__((visibility("default")))
#define ASSAY_PRINTF(place) __attribute__((format(printf, place, (place) + 1)))
#else
#define ASSAY_EXPORT
#define ASSAY_PRINTF(place)
#endif

/* The library. A function that returns an int returns 0 or an errno value: EINVAL for a wrong argument,
 * ENOMEM, or one that is named with it. What is wrong with a file, even that it cannot be opened, is told in
 * its result. Any number of threads may use a handle or a result at once, until one frees it. */

struct assay;        /* options and loaded modules */
struct assay_result; /* all that is known of one file */

enum assay_status {
    ASSAY_VALID = 0,       /* every check ran, and none failed */
    ASSAY_WELL_FORMED = 1, /* the syntax is sound, but validity cannot be judged */
    ASSAY_INVALID = 2,     /* the syntax is sound, but a requirement is broken */
    ASSAY_MALFORMED = 3,   /* the syntax is broken */
    ASSAY_UNCHECKED = 4,   /* no validator applies */
    ASSAY_ERROR = 5        /* the check failed, which says nothing of the file */
};

/* What a rule's finding does to the status. */
enum assay_effect {
    ASSAY_EFFECT_INFO = 0,         /* nothing */
    ASSAY_EFFECT_WARNING = 1,      /* nothing */
    ASSAY_EFFECT_UNDETERMINED = 2, /* at best well-formed */
    ASSAY_EFFECT_INVALID = 3,
    ASSAY_EFFECT_MALFORMED = 4,
    ASSAY_EFFECT_FAILURE = 5 /* error */
};

struct assay_rule {
    const char *id; /* "jpeg.missing-end-marker" */
    enum assay_effect effect;
    const char *summary; /* what is wrong, in a sentence */
    const char *clause;  /* where the specification says so; may be NULL unless invalid or malformed */
    const char *advice;  /* what the keeper of the file should do */
    const char *aliases; /* other tools' ids for the same check, separated by spaces; or NULL */
};

#define ASSAY_NO_OFFSET UINT64_MAX

struct assay_finding {
    const char *id;    /* of its rule */
    const char *level; /* "info", "warning" or "error" */
    const char *message;
    uint64_t offset; /* in bytes, or ASSAY_NO_OFFSET */
    uint64_t count;  /* of the occurrences that it stands for */
};

struct assay_property {
    const char *name; /* "image.width" */
    const char *text; /* in UTF-8; a list has ", " between its items */
    const char *json; /* a number, a string, true, false, or an array */
};

/* Of the library that is running, as "1.2.3". */
ASSAY_EXPORT const char *assay_version(void);

/* NULL if there is no memory. */
ASSAY_EXPORT struct assay *assay_create(void);

/* Once no call is using the handle. Its results live on. NULL is allowed. */
ASSAY_EXPORT void assay_destroy(struct assay *assay);

/* Sets an option, named and written as on the command line:
 *   digest   "md5,sha256", or "none"; the default is "sha256", and xxh3 is always computed
 *   deep     "yes" or "no": also decode pictures, streams and video
 *   as       a format as which to check every file; "" to identify them again
 *   schemas  adds a folder of XML schemas and DTDs
 *   signatures  a folder with DROID's signature and container files; "" for none, which is the default
 *   whole-file  "yes" or "no": seek their variable sequences in all of a file
 *   module   adds the format of a shared object: "PATH" or "PATH:PARAMETER"
 *   jobs     the threads of a scan; the default is one for each CPU
 *   io       how a scan reads: "auto" or "pread"
 * Returns EBUSY while a check or scan is running. On failure nothing has changed, and `message`, which may
 * be NULL, says why in at most `message_size` bytes with the NUL. */
ASSAY_EXPORT int assay_set(struct assay *assay, const char *name, const char *value, char *message,
                           size_t message_size);

/* Each rule in turn, from 0; NULL past the last. It lasts as long as the handle. */
ASSAY_EXPORT const struct assay_rule *assay_rule_at(struct assay *assay, size_t index);

/* These three work in the calling thread, which needs 1 MiB of stack. They set `*result`, for
 * assay_result_free(), or to NULL on failure. `name` is the result's path, and its extension is compared
 * with the content; it may be NULL. */

/* Like `assay check`, it describes a symbolic link, a device or a FIFO, and does not open it. */
ASSAY_EXPORT int assay_check_path(struct assay *assay, const char *path, struct assay_result **result);

/* A regular file is checked whole, and its offset is neither used nor moved. Anything else, such as a pipe,
 * is read from where it stands to its end. The descriptor stays open. Returns EBADF if it is none. */
ASSAY_EXPORT int assay_check_descriptor(struct assay *assay, int descriptor, const char *name,
                                        struct assay_result **result);

/* The bytes are not copied, and must not change during the call. */
ASSAY_EXPORT int assay_check_buffer(struct assay *assay, const void *bytes, size_t size, const char *name,
                                    struct assay_result **result);

/* Checks all under `path` on threads of its own, which have ended when it returns. The callback runs in the
 * calling thread, once for each file, in no fixed order; the result dies when it returns, which it must. If
 * it returns other than 0, this scan ends with ECANCELED. Returns EAGAIN if the system gives no thread. */
ASSAY_EXPORT int assay_scan(struct assay *assay, const char *path,
                            int (*callback)(void *user, const struct assay_result *result), void *user);

/* Makes all checks and scans of the handle, running or yet to start, end with ECANCELED. It does not wait,
 * and may be called from any thread, a callback or a signal handler. */
ASSAY_EXPORT void assay_cancel(struct assay *assay);

/* What these return lasts as long as the result. */

ASSAY_EXPORT enum assay_status assay_result_status(const struct assay_result *result);

/* By its name in the JSON record: "path" (the exact bytes), "type", "size", "modified", "mime", "format",
 * "version", "puid", "basis", "status", "profiles" or "puids" (the last two with ", " between the items).
 * NULL where it is unknown. */
ASSAY_EXPORT const char *assay_result_field(const struct assay_result *result, const char *name);

/* By its name, such as "sha256", in lower-case hex. NULL unless it was computed over the whole file. */
ASSAY_EXPORT const char *assay_result_digest(const struct assay_result *result, const char *name);

/* Each in turn, from 0; NULL past the last. */
ASSAY_EXPORT const struct assay_finding *assay_result_finding(const struct assay_result *result,
                                                              size_t index);
ASSAY_EXPORT const struct assay_property *assay_result_property(const struct assay_result *result,
                                                                size_t index);

/* The record, as a line of `assay check --format jsonl` without its line end. */
ASSAY_EXPORT const char *assay_result_json(const struct assay_result *result);

/* NULL is allowed. */
ASSAY_EXPORT void assay_result_free(struct assay_result *result);

/* Modules. A module is a shared object that defines assay_module_descriptor, and links against nothing of
 * ours: all that it needs comes in a struct assay_services. */

#define ASSAY_MODULE_INTERFACE 1

/* The check of one file. */
struct assay_context;

/* A range of the file and a position in it. It is a plain value: copy it to look ahead or to come back.
 * Failure is sticky: a read past the end fails the reader and gives zeros or NULL, as do all reads after it,
 * so read several fields and ask once. */
struct assay_reader {
    uint64_t opaque[8];
};

enum assay_byte_order {
    ASSAY_BIG_ENDIAN = 0,
    ASSAY_LITTLE_ENDIAN = 1
};

enum assay_identity {
    ASSAY_IDENTITY_FORMAT = 0,
    ASSAY_IDENTITY_MIME = 1,
    ASSAY_IDENTITY_VERSION = 2,
    ASSAY_IDENTITY_PUID = 3,
    ASSAY_IDENTITY_PROFILE = 4 /* adds one; the others replace */
};

#define ASSAY_TAKE_LIMIT 1048576

/* For the thread that validate() runs in, until it returns. Strings are copied. Bytes that are lent die at
 * the next read through any reader. */
struct assay_services {
    uint64_t (*offset)(const struct assay_reader *reader);    /* from the start of the file */
    uint64_t (*remaining)(const struct assay_reader *reader); /* 0 once it has failed */
    int (*failed)(const struct assay_reader *reader);
    void (*skip)(struct assay_reader *reader, uint64_t size);
    /* A reader of `size` bytes at `position` in the parent's range; failed if they do not lie in it. */
    struct assay_reader (*slice)(const struct assay_reader *parent, uint64_t position, uint64_t size);
    /* An unsigned integer of 1 to 8 bytes. */
    uint64_t (*number)(struct assay_reader *reader, size_t width, enum assay_byte_order order);
    /* Lends exactly `size` bytes, at most ASSAY_TAKE_LIMIT. */
    const uint8_t *(*take)(struct assay_reader *reader, size_t size);
    /* Lends the bytes that are at hand, and sets `*size`; NULL at the end. The way to stream a payload. */
    const uint8_t *(*next)(struct assay_reader *reader, size_t *size);

    /* `rule` is an index into the module's rules. The message may quote the file, as it is escaped. */
    void (*finding)(struct assay_context *context, size_t rule, uint64_t offset, const char *format, ...)
        ASSAY_PRINTF(4);
    void (*identify)(struct assay_context *context, enum assay_identity part, const char *value);
    /* Names a part of the file for `assay dump`, a parent before its children. */
    void (*outline)(struct assay_context *context, uint64_t offset, uint64_t size, const char *name);

    /* The first value given to a name stands. Text is read as UTF-8 if it is that, and else as Latin-1. */
    void (*property_integer)(struct assay_context *context, const char *name, int64_t value);
    void (*property_real)(struct assay_context *context, const char *name, double value);
    void (*property_boolean)(struct assay_context *context, const char *name, int value);
    void (*property_text)(struct assay_context *context, const char *name, const void *text, size_t size);
    /* These add to a list. */
    void (*property_add_integer)(struct assay_context *context, const char *name, int64_t value);
    void (*property_add_text)(struct assay_context *context, const char *name, const void *text, size_t size);

    /* Zeroed memory, which is freed when the file is done, or earlier by release(). Past the file's budget
     * of 1 GiB it gives NULL, and the status is error. */
    void *(*allocate)(struct assay_context *context, uint64_t count, size_t item_size);
    void (*release)(struct assay_context *context, void *items);

    int (*is_deep)(const struct assay_context *context);    /* whether to decode the payload too */
    int (*is_stopped)(const struct assay_context *context); /* whether a long loop should give up */
    /* Withdraws the bid, where the body shows that the head misled probe(); validate() then returns. Gives 0,
     * and does nothing, if the module was chosen by name or extension. Damage is never a reason. */
    int (*decline)(struct assay_context *context);
};

/* The best bid wins; among equals, a module that lists the file's extension, and then a loaded one. */
enum assay_bid {
    ASSAY_BID_NONE = 0,
    ASSAY_BID_LIKELY = 1, /* a short signature, or a family that another module may know better */
    ASSAY_BID_CERTAIN = 2 /* a full signature in its place */
};

/* Lists are separated by spaces, but for `specifications` and `profiles`, which use "; ". */
struct assay_module {
    unsigned interface_version; /* ASSAY_MODULE_INTERFACE */
    const char *name;       /* lower-case letters, digits and hyphens; with a dot, it starts each rule id */
    const char *version;    /* raise it whenever the same bytes may get another result */
    const char *format;     /* the record's `format` */
    const char *mime_types; /* the first is the record's `mime` */

    /* These may be NULL. */
    const char *summary;    /* a line on what is checked */
    const char *extensions; /* all that agree with this content */
    const char *implied_by; /* those that can only mean this format, so that other content is damage */
    const char *signatures; /* for people */
    const char *specifications;
    const char *profiles;
    const char *properties; /* the names that it sets, so that a policy can tell them from slips */

    const struct assay_rule *rules;
    size_t rule_count;

    /* Once for each handle that loads the module; `parameter` is NULL if there is none. Returns NULL, or a
     * constant text that says why it refuses. Both may be NULL, and the module then takes no parameter. */
    const char *(*open)(const char *parameter, void **state);
    void (*close)(void *state);

    /* These two run in many threads at once. */

    /* Runs on every file that is not empty: keep it to a few comparisons. `head` is the first 8 KiB, or the
     * whole file. `extension` is in lower case, without the dot; "" if there is none. */
    enum assay_bid (*probe)(const void *state, const uint8_t *head, size_t head_size, uint64_t file_size,
                            const char *extension);
    /* Gets any bytes at all, even none. It reports what it finds; the status follows from that. */
    void (*validate)(const void *state, const struct assay_services *services, struct assay_context *context,
                     struct assay_reader *file);
};

ASSAY_EXPORT extern const struct assay_module assay_module_descriptor;

#ifdef __cplusplus
}
#endif

#endif
