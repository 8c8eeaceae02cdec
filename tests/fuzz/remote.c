/* What a server or a list gives us to parse: a page of an S3 listing, or an address. */
#include "scanner/remote/labels.h"
#include "scanner/remote/listing_page.h"
#include "scanner/remote/presigned.h"
#include "tests/fuzz/targets.h"

static void take_object(void *self, const struct listed_object *object)
{
    require(object->key.size && object->size < INT64_MAX, "an object has a key and a size", object->key);
    buffer_append(self, object->key);
    buffer_append(self, object->etag);
}

static void check_request(const struct address *address, struct buffer *url)
{
    url->size = 0;
    address_add_url(url, address);
    for (size_t index = 0; index < url->size; index++) {
        require(url->data[index] > ' ' && url->data[index] != 0x7F, "a request's URL has no control or space",
                buffer_span(url));
    }
    struct address again;
    require(address_parse(&again, buffer_span(url)) ||
                (address_has_same_server(address, &again) && !again.user.size),
            "a request goes to the server that was named, without the user", buffer_span(url));
}

void fuzz_remote(struct span input)
{
    struct buffer text = {0};
    struct address address;
    if (!is_address(input)) {
        struct buffer token = {0};
        listing_page_read(input, take_object, &text, &token);
        buffer_free(&token);
    } else if (!address_parse(&address, input)) {
        struct labels labels = {.is_decoded = input.size % 2};
        labels_note(&labels, &address);
        labels_settle(&labels);
        labels_add(&text, &labels, &address);
        labels_free(&labels);
        presigned_add_without(&text, address.query, presigned_signature(address.query));
        if (address.scheme != SCHEME_S3) {
            check_request(&address, &text);
        }
    }
    buffer_free(&text);
}
