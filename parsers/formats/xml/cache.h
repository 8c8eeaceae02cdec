/* The grammars that a context has compiled. One is reused only where compiling it again would give the same:
 * for the same request, and with the same files in the tree around the document. */
#ifndef ASSAY_PARSERS_FORMATS_XML_CACHE_H
#define ASSAY_PARSERS_FORMATS_XML_CACHE_H

#include "parsers/formats/xml/resolver.h"
#include "parsers/formats/xml/rules.h"

enum xml_grammar_kind {
    XML_GRAMMAR_DTD,
    XML_GRAMMAR_SCHEMA,
    XML_GRAMMAR_KINDS
};

struct xml_grammar {
    struct buffer key;
    struct xml_resolver resolver;
    void *compiled;
    void (*destroy)(void *compiled);
    const struct rule *problem; /* why it cannot be applied; or NULL */
    char message[MESSAGE_LIMIT];
    const char *limit; /* one of ours that it passes; or NULL */
    struct xml_grammar *next;
};

const struct xml_folders *xml_cache_folders(struct context *context);

/* The grammar for a key, which `compile` fills in unless it is at hand. It lives until the next call for its
 * kind. */
const struct xml_grammar *xml_cache_get(struct context *context, enum xml_grammar_kind kind, struct span key,
                                        void (*compile)(struct xml_grammar *grammar, const void *argument),
                                        const void *argument);

/* The first problem stands. */
void xml_grammar_fail(struct xml_grammar *grammar, enum xml_rule rule, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
