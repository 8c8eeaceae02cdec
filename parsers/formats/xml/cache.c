#include "parsers/formats/xml/cache.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* For each kind. A compiled grammar takes about ten times the size of its files. */
#define GRAMMARS_KEPT 32
#define SOURCE_SIZE_KEPT (3 * MIB)

struct cache {
    struct xml_folders folders;
    struct xml_grammar *grammars[XML_GRAMMAR_KINDS]; /* the last used first */
};

static void free_grammars(struct xml_grammar *grammar)
{
    while (grammar) {
        struct xml_grammar *next = grammar->next;
        if (grammar->compiled) {
            grammar->destroy(grammar->compiled);
        }
        xml_resolver_free(&grammar->resolver);
        buffer_free(&grammar->key);
        free(grammar);
        grammar = next;
    }
}

static void destroy_cache(void *value)
{
    struct cache *cache = value;
    for (size_t kind = 0; kind < XML_GRAMMAR_KINDS; kind++) {
        free_grammars(cache->grammars[kind]);
    }
    xml_folders_free(&cache->folders);
    free(cache);
}

static struct cache *cache_of(struct context *context)
{
    void **slot = context_cache(context, destroy_cache);
    if (!*slot) {
        struct cache *cache = must_allocate(sizeof *cache);
        xml_folders_read(&cache->folders, context->options->schema_folders);
        *slot = cache;
    }
    return *slot;
}

const struct xml_folders *xml_cache_folders(struct context *context)
{
    return &cache_of(context)->folders;
}

static void evict_after(struct xml_grammar *newest)
{
    size_t count = 1;
    size_t size = 0;
    struct xml_grammar *last = newest;
    for (; last->next && count < GRAMMARS_KEPT; last = last->next, count++) {
        size += last->next->resolver.size + last->next->key.size;
        if (size > SOURCE_SIZE_KEPT) {
            break;
        }
    }
    free_grammars(last->next);
    last->next = NULL;
}

static struct xml_grammar *take_out(struct xml_grammar **link, struct span key)
{
    for (; *link; link = &(*link)->next) {
        struct xml_grammar *grammar = *link;
        if (span_equals(buffer_span(&grammar->key), key) && xml_resolver_is_current(&grammar->resolver)) {
            *link = grammar->next;
            return grammar;
        }
    }
    return NULL;
}

const struct xml_grammar *xml_cache_get(struct context *context, enum xml_grammar_kind kind, struct span key,
                                        void (*compile)(struct xml_grammar *grammar, const void *argument),
                                        const void *argument)
{
    struct cache *cache = cache_of(context);
    struct xml_grammar *grammar = take_out(&cache->grammars[kind], key);
    if (!grammar) {
        grammar = must_allocate(sizeof *grammar);
        buffer_append(&grammar->key, key);
        grammar->resolver = (struct xml_resolver){.context = context, .folders = &cache->folders};
        compile(grammar, argument);
        if (grammar->resolver.is_over_limit) {
            grammar->problem = NULL;
            xml_grammar_fail(grammar, XML_RULE_GRAMMAR_UNUSABLE, "the grammar has more than %s or %s files",
                             BYTES(XML_EXTERNAL_SIZE_LIMIT), GROUPED(XML_EXTERNAL_COUNT_LIMIT));
        }
        xml_resolver_drop_texts(&grammar->resolver);
    }
    grammar->next = cache->grammars[kind];
    cache->grammars[kind] = grammar;
    evict_after(grammar);
    return grammar;
}

void xml_grammar_fail(struct xml_grammar *grammar, enum xml_rule rule, const char *format, ...)
{
    if (grammar->problem) {
        return;
    }
    grammar->problem = &xml_rules[rule];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(grammar->message, sizeof grammar->message, format, arguments);
    va_end(arguments);
}
