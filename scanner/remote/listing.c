#include "scanner/remote/listing.h"

#include "io/base/numbers.h"
#include "parsers/core/remote/rules.h"
#include "report/record/path_key.h"
#include "scanner/remote/fetch.h"

/* A page has at most 1,000 keys of 1,024 bytes, each of which may be encoded as three. */
#define LONGEST_PAGE (8 * MIB)
#define LONGEST_TOKEN (16 * KIB)

/* Pages can be empty where a versioned bucket has many deleted keys. */
#define MOST_PAGES_WITHOUT_NEWS 10000

struct bucket_listing {
    struct network *network;
    const struct address *prefix;
    void (*take)(void *self, const struct listed_object *object);
    void *self;
    struct fault *fault;
    struct buffer page;
    struct buffer token;
    struct map tokens;       /* their hashes */
    struct map keys;         /* of this page */
    struct map earlier_keys; /* of the last page that had any */
    uint64_t count;
    bool has_stray;
};

static bool fetch_page(struct bucket_listing *listing)
{
    struct buffer url = {0};
    s3_add_listing_url(&url, &listing->network->account, listing->prefix, buffer_span(&listing->token));
    atomic_uint_fast64_t unwatched = 0;
    struct fetch fetch;
    if (fetch_begin(&fetch, listing->network, buffer_span(&url), true, &unwatched)) {
        fetch_whole(&fetch, &listing->page, LONGEST_PAGE);
    }
    *listing->fault = fetch.fault;
    fetch_end(&fetch);
    buffer_free(&url);
    return !listing->fault->rule;
}

/* Pages that overlap give a key once. */
static void take_object(void *self, const struct listed_object *object)
{
    struct bucket_listing *listing = self;
    listing->has_stray |= !span_starts_with(object->key, listing->prefix->path);
    if (!listing->has_stray && map_add(&listing->keys, object->key) &&
        !map_find(&listing->earlier_keys, object->key)) {
        listing->count++;
        if (listing->take) {
            listing->take(listing->self, object);
        }
    }
}

static const char *read_page(struct bucket_listing *listing)
{
    if (listing->keys.count) {
        map_clear(&listing->earlier_keys);
        listing->earlier_keys = listing->keys;
        listing->keys = (struct map){0};
    }
    listing->token.size = 0;
    const char *problem =
        listing_page_read(buffer_span(&listing->page), take_object, listing, &listing->token);
    if (problem) {
        return problem;
    }
    if (listing->has_stray) {
        return "the answer has keys from elsewhere";
    }
    if (listing->token.size > LONGEST_TOKEN) {
        return "the answer's token is too long";
    }
    struct path_key token = path_key_of(buffer_span(&listing->token), SPAN(""));
    bool is_new = map_add(&listing->tokens, span_of(&token, sizeof token));
    return is_new ? NULL : "the pages go round in a circle";
}

static bool read_every_page(struct bucket_listing *listing)
{
    for (unsigned without_news = 0; fetch_page(listing);) {
        uint64_t count = listing->count;
        const char *problem = read_page(listing);
        without_news = listing->count > count ? 0 : without_news + 1;
        if (problem || without_news > MOST_PAGES_WITHOUT_NEWS) {
            return fault_set(listing->fault, &remote_rules[REMOTE_BAD_RESPONSE], "%s",
                             problem ? problem : "page after page brings no new key");
        }
        if (listing->token.size == 0 || (listing->count && !listing->take)) {
            if (listing->count == 0 && listing->prefix->path.size) {
                return fault_set(listing->fault, NULL, "no key starts with that");
            }
            return true;
        }
    }
    return false;
}

bool listing_run(struct network *network, const struct address *prefix,
                 void (*take)(void *self, const struct listed_object *object), void *self,
                 struct fault *fault)
{
    struct bucket_listing listing = {
        .network = network, .prefix = prefix, .take = take, .self = self, .fault = fault};
    bool is_whole = read_every_page(&listing);
    buffer_free(&listing.page);
    buffer_free(&listing.token);
    map_clear(&listing.tokens);
    map_clear(&listing.keys);
    map_clear(&listing.earlier_keys);
    return is_whole;
}
