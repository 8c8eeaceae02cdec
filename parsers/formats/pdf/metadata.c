/* Document information and XMP (ISO 32000-1, 14.3), and the standards that they claim for the file. */
#include "io/base/unicode.h"
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/decoder.h"
#include "parsers/formats/pdf/inventory.h"
#include "parsers/formats/pdf/text.h"
#include "parsers/shared/xmp/xmp.h"

#include <stdio.h>

#define INFORMATION "the document information"
#define CLAIM_SIZE 32

#define PDF_A_NAMESPACE "http://www.aiim.org/pdfa/ns/id/"
#define PDF_UA_NAMESPACE "http://www.aiim.org/pdfua/ns/id/"
#define PDF_X_NAMESPACE "http://www.npes.org/pdfx/ns/id/"
#define PDF_NAMESPACE "http://ns.adobe.com/pdf/1.3/"

/* Table 317. */
static const struct {
    uint32_t key;
    const char *property;
    void (*set)(struct pdf_document *document, const char *name, struct pdf_node string);
} information_fields[] = {
    {NAME_Title, "metadata.title", pdf_property_text},
    {NAME_Author, "metadata.author", pdf_property_text},
    {NAME_Subject, "metadata.description", pdf_property_text},
    {NAME_Keywords, "pdf.keywords", pdf_property_text},
    {NAME_Creator, "pdf.creator", pdf_property_text},
    {NAME_Producer, "metadata.software", pdf_property_text},
    {NAME_CreationDate, "metadata.created", pdf_property_date},
    {NAME_ModDate, "metadata.modified", pdf_property_date},
};

static void claim(struct context *context, const char *family, struct span detail)
{
    char profile[sizeof context->identity.profiles[0]];
    int size = snprintf(profile, sizeof profile, "%s%.*s (claimed)", family,
                        (int)min_u64(detail.size, CLAIM_SIZE / 2), (const char *)detail.data);
    identity_profile(context, profile);
    property_add_distinct(context, "pdf.claims", span_of(profile, (size_t)size - strlen(" (claimed)")));
}

static void claim_pdf_x(struct context *context, struct span version)
{
    if (span_starts_with(version, SPAN("PDF/X-"))) {
        claim(context, "", version);
    }
}

static void read_information(struct pdf_document *document)
{
    struct pdf_node information = pdf_expect_key(document, pdf_trailer(document), NAME_Info,
                                                 IS_NULL | IS_DICTIONARY, PDF_BAD_INFORMATION, "the trailer");
    if (pdf_written(&document->trailer, NAME_Info)->type == PDF_DICTIONARY) {
        pdf_report(document, information, PDF_BAD_INFORMATION,
                   "/Info of the trailer is not an indirect reference");
    }
    for (size_t index = 0; index < COUNT_OF(information_fields); index++) {
        information_fields[index].set(document, information_fields[index].property,
                                      pdf_expect_key(document, information, information_fields[index].key,
                                                     IS_NULL | IS_STRING, PDF_BAD_INFORMATION, INFORMATION));
    }
    struct span conformance = pdf_string(pdf_get(document, information, NAME_GTS_PDFXConformance));
    claim_pdf_x(document->context, conformance.size
                                       ? conformance
                                       : pdf_string(pdf_get(document, information, NAME_GTS_PDFXVersion)));
}

/* Most packets lack the namespace, and a plain search tells that soonest. */
static bool find(struct span packet, const char *namespace_uri, const char *name, char *value,
                 size_t capacity)
{
    struct source storage;
    value[0] = '\0';
    return span_find(packet, span_of_string(namespace_uri)) < packet.size &&
           xmp_find(reader_in_memory(&storage, packet), namespace_uri, name, value, capacity);
}

static void read_claims(struct context *context, struct span packet)
{
    char value[CLAIM_SIZE];
    if (find(packet, PDF_A_NAMESPACE, "part", value, sizeof value / 2)) {
        char *level = value + strlen(value);
        find(packet, PDF_A_NAMESPACE, "conformance", level, sizeof value / 2);
        *level = (char)ascii_lower((uint8_t)*level);
        claim(context, "PDF/A-", span_of_string(value));
    }
    if (find(packet, PDF_UA_NAMESPACE, "part", value, sizeof value)) {
        claim(context, "PDF/UA-", span_of_string(value));
    }
    if (find(packet, PDF_X_NAMESPACE, "GTS_PDFXVersion", value, sizeof value)) {
        claim_pdf_x(context, span_of_string(value));
    }
}

static void read_packet(struct pdf_document *document, struct pdf_node stream, struct span packet)
{
    struct context *context = document->context;
    char producer[PROPERTY_TEXT_LIMIT];
    if (pdf_is(pdf_get(document, pdf_get(document, pdf_trailer(document), NAME_Info), NAME_Producer),
               IS_NULL) &&
        find(packet, PDF_NAMESPACE, "Producer", producer, sizeof producer)) {
        property_string(context, "metadata.software", producer);
    }
    struct source storage;
    struct embedding embedding = {
        .keep_properties = true, .detached = true, .offset = pdf_offset_of(document, stream)};
    embedding_begin(context, &embedding);
    xmp_check(context, reader_in_memory(&storage, packet));
    embedding_end(context);
    read_claims(context, packet);
    if (document->inventory) {
        document->inventory->xmp(document->inventory->self, packet);
    }
}

void pdf_read_metadata(struct pdf_document *document)
{
    read_information(document);
    struct pdf_node stream = pdf_get(document, document->catalog, NAME_Metadata);
    if (!pdf_has_data(document, stream)) {
        return;
    }
    struct pdf_decoder decoder;
    pdf_decoder_open(&decoder, document, stream);
    struct pdf_copy packet = pdf_decoder_copy(&decoder, PDF_OBJECT_LIMIT);
    if (pdf_decoder_close(&decoder) && packet.bytes.size && !packet.is_partial) {
        read_packet(document, stream, packet.bytes);
    }
    arena_free(document->context, packet.block);
}
