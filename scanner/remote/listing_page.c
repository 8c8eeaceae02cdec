#include "scanner/remote/listing_page.h"

#include "io/os/clock.h"
#include "parsers/shared/libxml2/scope.h"
#include "scanner/remote/address.h"

#include <stdlib.h>

/* The text of the first child of that name; "" if there is none, or if it holds more than text. */
static const char *text_of(const xmlNode *parent, const char *name)
{
    for (const xmlNode *child = parent->children; child; child = child->next) {
        if (child->type == XML_ELEMENT_NODE && xml_same(child->name, name)) {
            const xmlNode *text = child->children;
            return text && text->type == XML_TEXT_NODE && !text->next ? xml_shown(text->content) : "";
        }
    }
    return "";
}

/* Any fraction of a second is dropped, as Last-Modified has none. */
static time_t parse_time(const char *text)
{
    int64_t seconds = 0;
    return clock_parse_utc(text, &seconds) ? seconds : -1;
}

/* As in a form, a plus stands for a space. */
static void decode_key(struct buffer *key, struct span text)
{
    for (size_t plus; (plus = span_find(text, SPAN("+"))) < text.size; text = span_from(text, plus + 1)) {
        percent_decode(key, span_first(text, plus), SPAN(""));
        buffer_add_byte(key, ' ');
    }
    percent_decode(key, text, SPAN(""));
}

/* The key is put in `key`. */
static bool read_object(struct listed_object *object, const xmlNode *contents, bool is_encoded,
                        struct buffer *key)
{
    const char *size = text_of(contents, "Size");
    key->size = 0;
    struct span written = span_of_string(text_of(contents, "Key"));
    if (is_encoded) {
        decode_key(key, written);
    } else {
        buffer_append(key, written);
    }
    *object = (struct listed_object){.key = buffer_span(key),
                                     .size = strtoull(size, NULL, 10),
                                     .modified = parse_time(text_of(contents, "LastModified")),
                                     .etag = span_of_string(text_of(contents, "ETag"))};
    return object->key.size && size[0] && !size[strspn(size, "0123456789")] && object->size < INT64_MAX;
}

static const char *read_result(const xmlNode *result,
                               void (*take)(void *self, const struct listed_object *object), void *self,
                               struct buffer *token)
{
    const char *truncated = text_of(result, "IsTruncated");
    if (xml_same(truncated, "true")) {
        buffer_add_string(token, text_of(result, "NextContinuationToken"));
    }
    if (token->size == 0 && !xml_same(truncated, "false")) {
        return "the answer says neither that it is whole, nor where it goes on";
    }
    /* Not every server encodes keys when it is asked to. */
    bool is_encoded = xml_same(text_of(result, "EncodingType"), "url");
    struct buffer key = {0};
    const char *problem = NULL;
    for (const xmlNode *child = result->children; child && !problem; child = child->next) {
        struct listed_object object;
        if (xml_same(child->name, "CommonPrefixes")) {
            problem = "the answer leaves out what lies in folders";
        } else if (!xml_same(child->name, "Contents")) {
            continue;
        } else if (read_object(&object, child, is_encoded, &key)) {
            take(self, &object);
        } else {
            problem = "an entry of the answer lacks its key or its size";
        }
    }
    buffer_free(&key);
    return problem;
}

const char *listing_page_read(struct span xml, void (*take)(void *self, const struct listed_object *object),
                              void *self, struct buffer *token)
{
    struct xml_scope loads_nothing = {0};
    xml_scope_begin(&loads_nothing);
    xmlDoc *document =
        xmlReadMemory((const char *)xml.data, (int)xml.size, NULL, NULL, XML_PARSE_NONET | XML_PARSE_NOCDATA);
    xml_scope_end(&loads_nothing);
    const xmlNode *result = document && !document->intSubset ? xmlDocGetRootElement(document) : NULL;
    const char *problem = result && xml_same(result->name, "ListBucketResult")
                              ? read_result(result, take, self, token)
                              : "the answer is not an S3 listing";
    xmlFreeDoc(document);
    return problem;
}
