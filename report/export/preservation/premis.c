/* What PREMIS's entities share, and the document that holds them alone. */
#include "report/export/preservation/premis.h"
#include "io/base/percent.h"

#include "report/store/filter.h"

#include <inttypes.h>

bool premis_begin(struct premis *premis, const struct export_request *request)
{
    *premis = (struct premis){.request = request, .xml.output = request->stream};
    if (!lineage_load(&premis->lineage, request)) {
        return false;
    }
    premis->root_key = path_key_of(buffer_span(&premis->lineage.root), SPAN(""));
    xml_declare(&premis->xml, "UTF-8");
    return true;
}

void premis_end(struct premis *premis)
{
    /* A document that lacks files must not pass for a whole one, so it gets no end tags. */
    if (premis->request->database->failed) {
        xml_abandon(&premis->xml);
    } else {
        xml_finish(&premis->xml);
    }
    lineage_free(&premis->lineage);
    buffer_free(&premis->text);
}

struct visitor {
    FILE *stream;
    void (*visit)(void *self, const struct record *record);
    void *self;
};

static bool visit_while_writable(void *self, const struct record *record)
{
    const struct visitor *visitor = self;
    visitor->visit(visitor->self, record);
    return !ferror(visitor->stream);
}

void premis_each(struct premis *premis, void (*visit)(void *self, const struct record *record), void *self)
{
    const struct export_request *request = premis->request;
    filter_each(request->filter, request->database, request->scan, visit_while_writable,
                &(struct visitor){request->stream, visit, self});
}

struct path_key premis_object_key(const struct premis *premis, struct span directory, struct span name)
{
    struct path_key path = path_key_of(directory, name);
    return (struct path_key){path.low ^ premis->root_key.high, path.high ^ premis->root_key.low};
}

/* RFC 9562, version 8. */
void premis_write_uuid(struct premis *premis, const char *const elements[3], struct path_key key)
{
    uint64_t high = (key.high & ~(uint64_t)0xF000) | 0x8000;
    uint64_t low = key.low >> 2 | (uint64_t)1 << 63;
    premis->text.size = 0;
    buffer_printf(&premis->text, "%08" PRIx64 "-%04" PRIx64 "-%04" PRIx64 "-%04" PRIx64 "-%012" PRIx64,
                  high >> 32, high >> 16 & 0xFFFF, high & 0xFFFF, low >> 48, low & 0xFFFFFFFFFFFF);
    xml_open(&premis->xml, elements[0]);
    xml_element_string(&premis->xml, elements[1], "UUID");
    xml_element(&premis->xml, elements[2], buffer_span(&premis->text));
    xml_close(&premis->xml);
}

/* A remote object outside the root has its whole address for a path. Returns the length of its scheme and
 * host, or 0. */
static size_t origin_size(struct span path)
{
    size_t scheme = span_find(span_first(path, strlen("https://")), SPAN("://"));
    if (!span_starts_with(span_from(path, scheme), SPAN("://")) ||
        !list_has_word("http https s3", span_first(path, scheme))) {
        return 0;
    }
    size_t host = scheme + strlen("://");
    return host + span_find(span_from(path, host), SPAN("/"));
}

struct span premis_reference(struct premis *premis, const struct record *record)
{
    premis->text.size = 0;
    size_t origin = origin_size(record->directory);
    buffer_append(&premis->text, span_first(record->directory, origin));
    percent_encode(&premis->text, span_from(record->directory, origin), "/");
    percent_encode(&premis->text, record->name, "/");
    return buffer_span(&premis->text);
}

const char *premis_digest_name(enum digest_kind kind)
{
    static const char *const names[DIGEST_COUNT] = {
        [DIGEST_XXH3] = "XXH128",    [DIGEST_MD5] = "MD5",        [DIGEST_SHA1] = "SHA-1",
        [DIGEST_SHA224] = "SHA-224", [DIGEST_SHA256] = "SHA-256", [DIGEST_SHA384] = "SHA-384",
        [DIGEST_SHA512] = "SHA-512", [DIGEST_CRC32] = "CRC32",
    };
    return names[kind];
}

static void write_object(void *premis, const struct record *record)
{
    premis_write_object(premis, record, true);
}

static void write_events(void *self, const struct record *record)
{
    struct premis *premis = self;
    struct file_past past = lineage_of(&premis->lineage, record);
    for (size_t place = 0; place < premis_event_places(&past); place++) {
        if (premis_has_event(place, record, &past)) {
            premis_write_event(premis, place, record, &past);
        }
    }
}

/* The schema wants all objects, then all events, then the agents. */
void premis_export(const struct export_request *request)
{
    struct premis premis;
    if (premis_begin(&premis, request)) {
        xml_open(&premis.xml, "premis:premis");
        xml_attribute_string(&premis.xml, "xmlns:premis", PREMIS_NAMESPACE);
        xml_attribute_string(&premis.xml, "xmlns:xsi", XML_SCHEMA_INSTANCE);
        xml_attribute_string(&premis.xml, "xsi:schemaLocation", PREMIS_LOCATION);
        xml_attribute_string(&premis.xml, "version", "3.0");
        premis_write_root(&premis);
        premis_each(&premis, write_object, &premis);
        premis_write_scan_event(&premis);
        premis_each(&premis, write_events, &premis);
        for (size_t index = 0; index < premis_agent_count(&premis); index++) {
            premis_write_agent(&premis, index);
        }
    }
    premis_end(&premis);
}
