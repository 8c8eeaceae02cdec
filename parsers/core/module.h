/* A format module is this descriptor and two functions. parsers/NAME/module.c defines NAME_module, and
 * parsers/NAME/rules.c defines NAME_rule_table; the build finds both. This header brings in all that a parser
 * needs from the core. */
#ifndef ASSAY_PARSERS_CORE_MODULE_H
#define ASSAY_PARSERS_CORE_MODULE_H

#include "parsers/core/context.h"
#include "parsers/core/reader.h"

#define PROBE_HEAD_SIZE (8 * KIB)

#define MIME_UNKNOWN "application/octet-stream"

struct flow;
struct unpacking;

/* What a probe may look at. */
struct sample {
    struct span head;            /* the first PROBE_HEAD_SIZE bytes, or the whole file; never empty */
    uint64_t size;               /* of the file */
    const char *extension;       /* in lower case, without the dot; "" if there is none */
    const struct module *bidder; /* the one that is asked */
};

/* The best bid wins; among equals, the module that lists the file's extension. */
enum bid {
    BID_NONE,
    BID_TEXT,    /* the text module's: no format more specific */
    BID_SYNTAX,  /* a kind of text: like any text, it is damage under the name of a binary format */
    BID_WEAK,    /* a signature that another format may wrap: it counts only if the file is not surely that */
    BID_LIKELY,  /* a short signature, or a family that another module may know better */
    BID_CERTAIN, /* a full signature in its place */
    BID_PROVEN,  /* a header that passes its checksum, and may itself start like any signature */
};

/* Lists are separated by spaces, but for `specifications` and `profiles`, which use "; ". */
struct module {
    const char *name;       /* the folder's name, as --as takes it */
    const char *version;    /* raised whenever a verdict or a property may change for the same bytes */
    const char *format;     /* the record's `format`, unless validate() sets another */
    const char *summary;    /* a line on what is checked, by default and with --deep */
    const char *mime_types; /* the first is the record's `mime`, unless validate() sets another */
    const char *extensions; /* all that agree with this content */
    const char *implied_by; /* those that can only mean this binary format, so that other content is damage */
    const char *signatures; /* for people */
    const char *specifications;
    const char *profiles;
    const char *properties; /* the names that a loaded module sets; ours stand in properties.c */
    const struct rule_table *rules;
    bool has_members; /* it hands members to the host: see parsers/core/members.h */

    /* Runs on every file: keep it to a few comparisons. */
    enum bid (*probe)(const struct sample *sample);

    /* Gets any bytes at all, even none: --as and `implied_by` bypass the probe. Runs in many threads at once,
     * so it keeps no state outside the context. */
    void (*validate)(struct context *context, struct reader *file);

    /* For a container that is read once from front to back, and so also inside a compressed file; else NULL.
     */
    void (*unpack_flow)(struct unpacking *unpacking, struct flow *input);
};

#endif
