#include "parsers/identify/examine.h"

#include "io/base/recovery.h"
#include "parsers/core/file/rules.h"
#include "parsers/identify/extension.h"
#include "parsers/identify/magic.h"
#include "parsers/identify/owner_file.h"
#include "parsers/identify/pronom/identify.h"
#include "parsers/identify/registry.h"
#include "parsers/identify/wrapper.h"

struct offer {
    const struct module *module;
    enum bid bid;
    bool is_loaded;
};

/* The modules that bid, in the registry's order. */
struct auction {
    struct offer offers[MODULE_LIMIT];
    size_t count;
};

static void add_bids(struct auction *auction, const struct context *context, struct sample *sample,
                     const struct module *const *modules)
{
    for (const struct module *const *module = modules; module && *module; module++) {
        if (context->options->as && !(*module)->has_members) {
            continue;
        }
        if (modules == registry_modules && modules_replace(context->options->loaded, (*module)->name)) {
            continue;
        }
        sample->bidder = *module;
        enum bid bid = (*module)->probe(sample);
        if (bid != BID_NONE) {
            auction->offers[auction->count++] = (struct offer){*module, bid, modules != registry_modules};
        }
    }
}

static void collect_bids(struct auction *auction, const struct context *context, struct source *source)
{
    struct reader file = reader_of(source);
    struct sample sample = {reader_peek(&file, PROBE_HEAD_SIZE), source->size, context->extension, NULL};
    auction->count = 0;
    if (sample.head.size) {
        add_bids(auction, context, &sample, registry_modules);
        add_bids(auction, context, &sample, context->options->loaded);
    }
}

static bool beats(const struct offer *later, const struct offer *best, struct span extension)
{
    if (later->bid != best->bid) {
        return later->bid > best->bid;
    }
    return list_has_word(later->module->extensions, extension) ||
           (later->is_loaded && !list_has_word(best->module->extensions, extension));
}

/* Takes the best bid that is at least `least` out of the auction. */
static const struct module *take_best(struct auction *auction, enum bid least, const char *extension)
{
    struct offer *best = NULL;
    for (struct offer *offer = auction->offers; offer < auction->offers + auction->count; offer++) {
        if (offer->bid >= least && (!best || beats(offer, best, span_of_string(extension)))) {
            best = offer;
        }
    }
    if (!best) {
        return NULL;
    }
    best->bid = BID_NONE;
    return best->module;
}

static void start_over(struct context *context, const struct source *source)
{
    context_reset(context);
    context->source = source;
}

static void validate_as(struct context *context, const struct module *module, struct source *source)
{
    const char *mime_types = module->mime_types;
    struct span first = next_word(&mime_types);
    char mime[sizeof context->identity.mime] = "";
    memcpy(mime, first.data, min_u64(first.size, sizeof mime - 1));
    identity_format(context, module->format, mime);
    context_judge(context, module);

    struct reader file = reader_of(source);
    module->validate(context, &file);
    context->embedding = NULL;
}

static bool validate_by_content(struct context *context, struct auction *auction, enum bid least,
                                struct source *source)
{
    for (const struct module *module; (module = take_best(auction, least, context->extension));) {
        start_over(context, source);
        context->may_decline = true;
        validate_as(context, module, source);
        if (!context->declined) {
            return true;
        }
        start_over(context, source);
    }
    return false;
}

static void validate_by_extension(struct context *context, const struct module *module, struct source *source)
{
    start_over(context, source);
    if (source->size == 0) {
        finding(context, &file_rules[FILE_WRONG_SIGNATURE], 0, "the name ends in .%s, but the file is empty",
                context->extension);
    } else {
        finding(context, &file_rules[FILE_WRONG_SIGNATURE], 0,
                "the name ends in .%s, but the file does not start with a %s signature", context->extension,
                module->format);
    }
    validate_as(context, module, source);
}

static bool is_all_zeros(struct source *source)
{
    struct reader file = reader_of(source);
    return reader_skip_run(&file, 0) == source->size;
}

static void describe_unclaimed(struct context *context, struct source *source)
{
    if (source->size == 0) {
        identity_format(context, "empty", "inode/x-empty");
        finding(context, &file_rules[FILE_EMPTY], NO_OFFSET, "the file is empty");
        return;
    }
    pronom_match(context, source);
    if (!pronom_give_type(context)) {
        magic_identify(context, reader_of(source));
    }
    if (is_all_zeros(source)) {
        finding(context, &file_rules[FILE_ALL_ZEROS], 0, "all %s bytes are zero", GROUPED(source->size));
    }
    extension_check(context);
}

/* Whether the content is for certain some other format than the module's. */
static bool is_surely_other(struct context *context, const struct module *module, struct source *source)
{
    bool is_other = magic_identify(context, reader_of(source)) &&
                    !list_has_word(module->mime_types, span_of_string(context->identity.mime));
    return is_other || context->stopped;
}

/* Drops the weak bids that are for something inside the file. Returns whether that is known to be no text. */
static bool drop_wrapped(struct context *context, struct auction *auction, struct source *source)
{
    bool is_binary = false;
    for (struct offer *offer = auction->offers; offer < auction->offers + auction->count; offer++) {
        if (offer->bid == BID_WEAK) {
            enum wrapper wrapper = wrapper_around(context, offer->module, reader_of(source));
            offer->bid = wrapper == WRAPPER_NONE ? BID_WEAK : BID_NONE;
            is_binary |= wrapper == WRAPPER_BINARY;
        }
    }
    return is_binary;
}

static void identify_and_validate(struct context *context, struct source *source)
{
    struct auction auction;
    collect_bids(&auction, context, source);
    if (validate_by_content(context, &auction, BID_LIKELY, source)) {
        extension_check(context);
        return;
    }
    const struct module *implied = modules_implied(context->options->loaded, context->extension);
    /* Where the content is some other format for certain, the name is wrong and not the bytes. */
    if (implied && is_surely_other(context, implied, source)) {
        extension_check(context);
        return;
    }
    bool is_binary = drop_wrapped(context, &auction, source);
    if (context->stopped) {
        return;
    }
    if (validate_by_content(context, &auction, implied || is_binary ? BID_WEAK : BID_TEXT, source)) {
        extension_check(context);
    } else if (implied) {
        validate_by_extension(context, implied, source);
    } else {
        describe_unclaimed(context, source);
    }
}

/* Where members are asked for, a container is opened, and the format that was named is its members'. */
static void validate_as_named(struct context *context, struct source *source)
{
    if (context->host.members && !context->options->as->has_members) {
        struct auction auction;
        collect_bids(&auction, context, source);
        if (validate_by_content(context, &auction, BID_WEAK, source)) {
            return;
        }
    }
    validate_as(context, context->options->as, source);
}

static const struct module *best_container(struct span head, const char *extension)
{
    struct auction auction;
    auction.count = 0;
    for (const struct module *const *module = registry_modules; *module && head.size; module++) {
        if ((*module)->has_members) {
            struct sample sample = {head, head.size, extension, *module};
            auction.offers[auction.count++] = (struct offer){*module, (*module)->probe(&sample), false};
        }
    }
    return take_best(&auction, BID_LIKELY, extension);
}

bool starts_as_container(struct span head)
{
    return best_container(head, "") != NULL;
}

static const struct module *find_flow_module(struct span head, struct span name)
{
    char extension[EXTENSION_SIZE];
    extension_of(name, extension);
    const struct module *module = best_container(head, extension);
    module = module ? module : registry_implied_module(extension);
    return module && module->unpack_flow ? module : NULL;
}

static const struct identifier identifier = {registry_find_module, find_flow_module, magic_identify};

static void release_arena(void *arena)
{
    arena_release(arena);
}

void examine(struct context *context, struct source *source, struct span name)
{
    char extension[EXTENSION_SIZE];
    extension_of(name, extension);
    start_over(context, source);
    context->identifier = &identifier;
    context->name = span_from(name, path_directory(name).size);
    context->extension = extension;
    struct undo undo;
    undo_begin(&undo, release_arena, &context->arena);
    pronom_begin(context, source);
    if (context->options->as) {
        validate_as_named(context, source);
    } else if (!owner_file_identify(context, reader_of(source))) {
        identify_and_validate(context, source);
    }
    pronom_match(context, source);
    pronom_complete_identity(context);
    context->name = SPAN("");
    context->extension = "";
    context->source = NULL;
    undo_end(&undo);
    arena_release(&context->arena);
}
