#include "parsers/identify/pronom/identify.h"

#include "io/base/unicode.h"
#include "parsers/core/module.h"
#include "parsers/identify/pronom/containers.h"

#include <stdio.h>
#include <stdlib.h>

#define CARRIER_PUIDS "x-fmt/111 x-fmt/263 fmt/111"
#define LONGEST_EXTENSION 32

struct hit {
    uint32_t format;
    char evidence[PRONOM_EVIDENCE_SIZE];
};

/* What a context keeps from file to file. */
struct pronom_matcher {
    struct search search;
    struct buffer head;
    struct buffer candidates;
    struct buffer hits;
};

static void free_matcher(void *value)
{
    struct pronom_matcher *matcher = value;
    free(matcher->search.notes);
    buffer_free(&matcher->head);
    buffer_free(&matcher->candidates);
    buffer_free(&matcher->hits);
    free(matcher);
}

static struct pronom_matcher *matcher_of(struct context *context)
{
    void **slot = context_cache(context, free_matcher);
    if (!*slot) {
        *slot = must_allocate(sizeof(struct pronom_matcher));
    }
    return *slot;
}

void pronom_begin(struct context *context, struct source *source)
{
    const struct pronom *set = context->options->signatures;
    if (!set) {
        return;
    }
    struct pronom_matcher *matcher = matcher_of(context);
    struct search *search = &matcher->search;
    if (!search->notes) {
        search->notes = must_allocate((set->choices.count + 1) * sizeof(struct choice_notes));
    }
    search->set = set;
    search_turn_to(search, source);
    search->is_whole_file = context->options->seeks_whole_file;
    struct reader file = reader_of(source);
    search->head = reader_peek_some(&file, INDEXED_HEAD);
    /* A window that holds the whole file never moves. */
    if (search->head.size < source->size) {
        matcher->head.size = 0;
        buffer_append(&matcher->head, span_first(search->head, INDEXED_HEAD));
        search->head = buffer_span(&matcher->head);
    }
}

static struct hit *hits_of(const struct pronom_matcher *matcher, size_t *count)
{
    *count = matcher->hits.size / sizeof(struct hit);
    return (struct hit *)matcher->hits.data;
}

static bool has_hit(const struct pronom_matcher *matcher, uint32_t format)
{
    size_t count = 0;
    const struct hit *hits = hits_of(matcher, &count);
    while (count && hits[count - 1].format != format) {
        count--;
    }
    return count;
}

static void add_hit(struct pronom_matcher *matcher, uint32_t format, const char *evidence)
{
    if (!has_hit(matcher, format)) {
        struct hit *hit = (struct hit *)buffer_extend(&matcher->hits, sizeof *hit);
        hit->format = format;
        size_t size = min_u64(strlen(evidence), sizeof hit->evidence - 1);
        memcpy(hit->evidence, evidence, size);
        hit->evidence[size] = '\0';
    }
}

/* Returns the kind of container that a match calls for. */
static enum container_kind match_signatures(struct pronom_matcher *matcher)
{
    const struct pronom *set = matcher->search.set;
    size_t words = set->signatures.count / 64 + 1;
    matcher->candidates.size = 0;
    uint64_t *bits =
        memset(buffer_extend(&matcher->candidates, words * sizeof *bits), 0, words * sizeof *bits);
    struct search *search = &matcher->search;
    search_candidates(search, bits);
    enum container_kind kind = CONTAINER_NONE;
    for (size_t word = 0; word < words; word++) {
        for (uint64_t left = bits[word]; left; left &= left - 1) {
            const struct signature *signature =
                &set->signatures.at[word * 64 + (size_t)__builtin_ctzll(left)];
            char evidence[PRONOM_EVIDENCE_SIZE];
            evidence[0] = '\0';
            if (!has_hit(matcher, signature->format) && search_signature(search, signature, evidence)) {
                add_hit(matcher, signature->format, evidence);
                kind = kind ? kind : set->formats.at[signature->format].opens;
            }
        }
    }
    return kind;
}

/* Its matches, if there are any, replace those of the signatures. */
static bool match_container(struct context *context, struct pronom_matcher *matcher, enum container_kind kind)
{
    const struct pronom *set = matcher->search.set;
    const uint32_t *counts =
        context_stopped(context) ? NULL : containers_match(context, &matcher->search, kind);
    bool has_any = false;
    for (size_t index = 0; counts && index < set->containers.count; index++) {
        const struct container_signature *container = &set->containers.at[index];
        if (counts[index] && counts[index] == container->member_count) {
            matcher->hits.size = has_any ? matcher->hits.size : 0;
            has_any = true;
            add_hit(matcher, container->format, image_text(set, container->evidence));
        }
    }
    return has_any;
}

static void match_extension(struct pronom_matcher *matcher, const char *extension)
{
    const struct pronom *set = matcher->search.set;
    const struct extension_row *rows = set->extensions.at;
    size_t first = 0;
    for (size_t end = set->extensions.count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (strcmp(image_text(set, rows[middle].name), extension) < 0) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    for (; first < set->extensions.count && strcmp(image_text(set, rows[first].name), extension) == 0;
         first++) {
        add_hit(matcher, rows[first].format, "");
    }
}

/* PRONOM knows longer ones than the modules do. */
static void lower_extension(struct span name, char extension[LONGEST_EXTENSION + 1])
{
    size_t size = 0;
    while (size < name.size && name.data[name.size - 1 - size] != '.') {
        size++;
    }
    size = size + 1 < name.size && size <= LONGEST_EXTENSION ? size : 0;
    for (size_t index = 0; index < size; index++) {
        extension[index] = (char)ascii_lower(name.data[name.size - size + index]);
    }
    extension[size] = '\0';
}

static bool is_outranked(const struct pronom_matcher *matcher, uint32_t format)
{
    const struct pronom *set = matcher->search.set;
    size_t count = 0;
    const struct hit *hits = hits_of(matcher, &count);
    for (size_t index = 0; index < count; index++) {
        struct rows outranked = set->formats.at[hits[index].format].outranked;
        for (uint32_t other = 0; other < outranked.count; other++) {
            if (set->outranked.at[outranked.first + other] == format) {
                return true;
            }
        }
    }
    return false;
}

/* The best is the one that the module names; and else one that agrees with the extension. */
static int rank_of(const struct context *context, const struct pronom_match *match)
{
    return strcmp(match->puid, context->identity.puid) == 0 ? 2 : !match->has_other_extension;
}

static void take_hits(struct context *context, const struct pronom_matcher *matcher, const char *extension)
{
    const struct pronom *set = matcher->search.set;
    struct pronom_outcome *outcome = &context->pronom;
    size_t count = 0;
    const struct hit *hits = hits_of(matcher, &count);
    for (size_t index = 0; index < count && outcome->count < PRONOM_MATCH_LIMIT; index++) {
        if (count > 1 && is_outranked(matcher, hits[index].format)) {
            continue;
        }
        const struct pronom_format *format = &set->formats.at[hits[index].format];
        const char *extensions = image_text(set, format->extensions);
        struct pronom_match match = {
            .puid = image_text(set, format->puid),
            .name = image_text(set, format->name),
            .version = image_text(set, format->version),
            .mime_types = image_text(set, format->mime_types),
            .has_other_extension = outcome->basis != PRONOM_BY_EXTENSION && *extensions &&
                                   !list_has_word(extensions, span_of_string(extension)),
        };
        memcpy(match.evidence, hits[index].evidence, strlen(hits[index].evidence) + 1);
        size_t place = outcome->count++;
        for (; place && rank_of(context, &match) > rank_of(context, &outcome->matches[place - 1]); place--) {
            outcome->matches[place] = outcome->matches[place - 1];
        }
        outcome->matches[place] = match;
    }
}

void pronom_match(struct context *context, struct source *source)
{
    struct pronom_outcome *outcome = &context->pronom;
    if (!context->options->signatures || outcome->basis != PRONOM_NOT_ASKED || source->error) {
        return;
    }
    struct pronom_matcher *matcher = matcher_of(context);
    matcher->hits.size = 0;
    char extension[LONGEST_EXTENSION + 1];
    lower_extension(context->name, extension);
    enum container_kind kind = match_signatures(matcher);
    outcome->basis =
        kind && match_container(context, matcher, kind) ? PRONOM_BY_CONTAINER : PRONOM_BY_SIGNATURE;
    if (matcher->hits.size == 0 && source->size && *extension) {
        outcome->basis = PRONOM_BY_EXTENSION;
        match_extension(matcher, extension);
    }
    take_hits(context, matcher, extension);
    outcome->basis = outcome->count ? outcome->basis : PRONOM_NO_MATCH;
}

bool pronom_give_type(struct context *context)
{
    if (context->pronom.basis < PRONOM_BY_SIGNATURE) {
        return false;
    }
    const struct pronom_match *best = &context->pronom.matches[0];
    char mime[sizeof context->identity.mime];
    snprintf(mime, sizeof mime, "%.*s", (int)strcspn(best->mime_types, ",; "), best->mime_types);
    if (!strchr(mime, '/') || strcmp(mime, MIME_UNKNOWN) == 0) {
        return false;
    }
    identity_format(context, best->name, mime);
    return true;
}

void pronom_complete_identity(struct context *context)
{
    if (context->pronom.count == 0) {
        return;
    }
    const struct pronom_match *best = &context->pronom.matches[0];
    struct identity *identity = &context->identity;
    bool is_by_content = context->pronom.basis >= PRONOM_BY_SIGNATURE;
    /* Plain text, ZIP and OLE2 only carry what a signature has found in them. */
    bool is_carrier = is_by_content && list_has_word(CARRIER_PUIDS, span_of_string(identity->puid));
    if (!identity->puid[0] || is_carrier) {
        identity_puid(context, best->puid);
    }
    if (!context->module && is_by_content) {
        char mime[sizeof identity->mime];
        memcpy(mime, identity->mime, sizeof mime);
        identity_format(context, best->name, mime);
        identity_version(context, "%s", best->version);
    }
}
