/* The boxes of metadata: XML, UUID and UUID Info (I.7), and the Association and Label boxes of JPX. */
#include "parsers/formats/jpeg2000/file.h"

#include "io/base/unicode.h"
#include "parsers/shared/exif/exif.h"
#include "parsers/shared/libxml2/scope.h"
#include "parsers/shared/xmp/xmp.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <stdio.h>

#define UUID_XMP SPAN("\xBE\x7A\xCF\xCB\x97\xA9\x42\xE8\x9C\x71\x99\x94\x91\xE3\xAF\xAC")
#define UUID_EXIF SPAN("JpgTiffExif->JP2")
#define UUID_GEOTIFF SPAN("\xB1\x4B\xF8\xBD\x08\x3D\x4B\x43\xA5\xAE\x8C\xD7\xD5\xA6\xCE\x03")
#define EXIF_PREFIX SPAN("Exif\0\0")
#define URL_LIMIT (64 * KIB)

struct xml_fault {
    bool is_found;
    int line;
    char message[MESSAGE_LIMIT / 2];
};

static void keep_xml_fault(void *self, const xmlError *error)
{
    struct xml_fault *fault = self;
    /* A fault of the character encoding comes first without a parser, and so without a line. */
    if (!fault->is_found && error->ctxt && error->level == XML_ERR_FATAL && error->message) {
        fault->is_found = true;
        fault->line = error->line;
        struct span text = xml_error_text(error);
        snprintf(fault->message, sizeof fault->message, "%.*s", (int)text.size, text.data);
    }
}

static int give_xml(void *reader, char *destination, int size)
{
    size_t given = min_u64((uint64_t)size, reader_remaining(reader));
    return reader_copy(reader, destination, given) ? (int)given : -1;
}

/* Only the declarations of entities are kept, and nothing outside the box is loaded. */
static struct xml_fault parse_xml(struct reader text)
{
    xmlSAXHandler handler = {
        .initialized = XML_SAX2_MAGIC,
        .startDocument = xmlSAX2StartDocument,
        .internalSubset = xmlSAX2InternalSubset,
        .entityDecl = xmlSAX2EntityDecl,
        .getEntity = xmlSAX2GetEntity,
        .getParameterEntity = xmlSAX2GetParameterEntity,
    };
    struct xml_fault fault = {0};
    struct xml_scope scope = {.self = &fault, .error = keep_xml_fault};
    xml_scope_begin(&scope);
    xmlParserCtxtPtr parser =
        xmlCreateIOParserCtxt(&handler, NULL, give_xml, NULL, &text, XML_CHAR_ENCODING_NONE);
    if (parser) {
        xmlCtxtUseOptions(parser, XML_PARSE_NONET);
        xmlParseDocument(parser);
        xmlFreeDoc(parser->myDoc);
        xmlFreeParserCtxt(parser);
    }
    xml_scope_end(&scope);
    return fault;
}

/* In UTF-16 a character may end with a zero byte. */
static bool ends_with_nul(struct reader text)
{
    struct span start = reader_peek(&text, 2);
    bool is_wide = start.size == 2 && (start.data[0] == 0 || start.data[1] == 0 || start.data[0] >= 0xFE);
    return !is_wide && reader_seek(&text, reader_size(&text) - 1) && reader_u8(&text) == 0;
}

/* GDAL and others end the XML in Association boxes with a NUL, and their readers expect it. */
static void read_xml(struct context *context, struct box *box, bool is_associated)
{
    struct reader text = box->body;
    if (ends_with_nul(text)) {
        text = reader_slice(&text, 0, reader_size(&text) - 1);
        if (!is_associated) {
            REPORT(context, BAD_XML, text.end, "the XML box at byte %s ends with a NUL",
                   GROUPED(box->offset));
        }
    }
    struct xml_fault fault = parse_xml(text);
    if (fault.is_found) {
        REPORT(context, BAD_XML, box->offset, "the XML box at byte %s, line %d: %s", GROUPED(box->offset),
               fault.line, fault.message);
    }
}

static void read_uuid(struct context *context, struct box *box)
{
    uint8_t bytes[BOX_UUID_SIZE];
    reader_copy(&box->body, bytes, sizeof bytes);
    if (!box_held_fields(context, box)) {
        return;
    }
    struct span uuid = span_of(bytes, sizeof bytes);
    if (span_equals(uuid, UUID_XMP)) {
        xmp_check(context, reader_child(&box->body, reader_remaining(&box->body)));
    } else if (span_equals(uuid, UUID_EXIF)) {
        reader_accept(&box->body, EXIF_PREFIX);
        exif_check(context, reader_child(&box->body, reader_remaining(&box->body)), NULL);
    } else if (span_equals(uuid, UUID_GEOTIFF)) {
        identity_profile(context, "GeoJP2");
    }
}

static void read_ulst(struct context *context, struct box *box)
{
    uint16_t count = reader_u16(&box->body);
    reader_skip(&box->body, (uint64_t)count * BOX_UUID_SIZE);
    box_held_exactly(context, box);
}

static void read_url(struct context *context, struct box *box)
{
    uint32_t version_and_flags = reader_u32(&box->body);
    bool is_whole = reader_remaining(&box->body) <= URL_LIMIT;
    struct span location = reader_peek(&box->body, URL_LIMIT);
    if (!box_held_fields(context, box) ||
        !jpeg2000_field_in_range(context, box, "the version and flags", version_and_flags, 0, 0) ||
        !is_whole) {
        return;
    }
    if (location.size == 0 || location.data[location.size - 1] != 0) {
        REPORT(context, BAD_BOX_FIELD, box->offset, "the location in the 'url ' box does not end with a NUL");
    } else if (!utf8_is_valid(location)) {
        REPORT(context, BAD_BOX_FIELD, box->offset, "the location in the 'url ' box is not UTF-8");
    }
}

static void read_uinf(struct context *context, struct box *parent)
{
    uint64_t lists = 0;
    uint64_t locations = 0;
    struct box box;
    while (box_next(context, &parent->body, parent->type, &box)) {
        if (box_is(&box, "ulst")) {
            lists++;
            read_ulst(context, &box);
        } else if (box_is(&box, "url ")) {
            locations++;
            read_url(context, &box);
        }
    }
    if (lists != 1 || locations != 1) {
        finding(context, &jpeg2000_rules[lists && locations ? JPEG2000_REPEATED_BOX : JPEG2000_MISSING_BOX],
                parent->offset,
                "the UUID Info box has %s 'ulst' and %s 'url ' boxes, where it needs one of each",
                GROUPED(lists), GROUPED(locations));
    }
}

static void read_label(struct context *context, struct box *box)
{
    struct span label = reader_peek(&box->body, PROPERTY_TEXT_LIMIT);

    property_add_distinct(context, "jpeg2000.labels", label);
}

static void read_asoc(struct jp2_file *file, struct box *parent, unsigned depth)
{
    struct context *context = file->context;
    if (!box_may_nest(context, parent, depth)) {
        return;
    }
    bool is_foreign = is_jp2_or_jph(file) && depth == 0;
    struct embedding embedding = {
        .label = "Association box",
        .on_error = &jpeg2000_rules[JPEG2000_BAD_ASSOCIATED_DATA],
        .keep_properties = true,
    };
    if (is_foreign) {
        embedding_begin(context, &embedding);
    }
    struct box box;
    while (box_next(context, &parent->body, parent->type, &box) && !box.is_cut) {
        jpeg2000_read_metadata(file, &box, depth + 1);
    }
    if (is_foreign) {
        embedding_end(context);
    }
}

void jpeg2000_read_metadata(struct jp2_file *file, struct box *box, unsigned depth)
{
    struct context *context = file->context;
    if (depth == 0) {
        property_add_distinct(context, "jpeg2000.other_boxes", span_of_string(FOURCC_TEXT(box->type)));
    }
    if (box_is(box, "xml ")) {
        read_xml(context, box, depth > 0);
    } else if (box_is(box, "uuid")) {
        read_uuid(context, box);
    } else if (box_is(box, "uinf")) {
        read_uinf(context, box);
    } else if (box_is(box, "lbl ")) {
        read_label(context, box);
    } else if (box_is(box, "asoc")) {
        read_asoc(file, box, depth);
    }
}
