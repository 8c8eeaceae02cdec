/* What bears on a file's future: attachments, scripts, multimedia, outside files and signatures. They can
 * hang from dozens of places, so every dictionary in use is looked at, reachable or not. */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/text.h"

struct feature_tally {
    struct pdf_document *document;
    uint64_t attachments;
    uint64_t signatures;
    uint64_t web_links;
    uint64_t outside_files;
    bool has_javascript;
};

/* 7.11: a string, or a dictionary. */
static struct pdf_node file_name(const struct pdf_document *document, struct pdf_node specification)
{
    if (pdf_is(specification, IS_STRING)) {
        return specification;
    }
    struct pdf_node name = pdf_get(document, specification, NAME_UF);
    return pdf_is(name, IS_STRING) ? name : pdf_get(document, specification, NAME_F);
}

static void note_kind(struct feature_tally *tally, const char *property, uint32_t kind, enum pdf_name_use use)
{
    struct pdf_document *document = tally->document;
    if (pdf_name_first_use(&document->names, kind, use)) {
        property_add_text(document->context, property, pdf_name_text(&document->names, kind));
    }
}

/* Takes the dictionary whose /F may name a file. */
static void note_outside_file(struct feature_tally *tally, uint32_t kind, struct pdf_node holder)
{
    struct pdf_document *document = tally->document;
    struct pdf_node specification = pdf_get(document, holder, NAME_F);
    if (pdf_is(pdf_get(document, specification, NAME_EF), IS_DICTIONARY)) {
        return;
    }
    note_kind(tally, "pdf.external.kinds", kind, USE_OUTSIDE_KIND);
    if (tally->outside_files++ < PDF_LISTED_FILE_LIMIT) {
        pdf_property_add_text(document, "pdf.external.files", file_name(document, specification));
    }
}

/* Table 198, and the media clips of table 273. */
static void note_action(struct feature_tally *tally, struct pdf_node action, uint32_t kind)
{
    const struct pdf_document *document = tally->document;
    switch (kind) {
    case NAME_JavaScript:
        tally->has_javascript = true;
        break;
    case NAME_URI:
        tally->web_links++;
        break;
    case NAME_GoToR:
    case NAME_Launch:
    case NAME_ImportData:
    case NAME_SubmitForm:
        note_outside_file(tally, kind, action);
        break;
    case NAME_GoToE:
    case NAME_Thread:
        if (!pdf_is(pdf_get(document, action, NAME_F), IS_NULL)) {
            note_outside_file(tally, kind, action);
        }
        break;
    case NAME_Rendition:
        tally->has_javascript |= !pdf_is(pdf_get(document, action, NAME_JS), IS_NULL);
        note_kind(tally, "pdf.multimedia", kind, USE_MULTIMEDIA);
        break;
    case NAME_Movie:
    case NAME_Sound:
        note_kind(tally, "pdf.multimedia", kind, USE_MULTIMEDIA);
        break;
    default:
        break;
    }
}

/* Table 169, and the reference XObjects of 8.10.4. */
static void note_subtype(struct feature_tally *tally, struct pdf_node node, uint32_t subtype)
{
    struct pdf_document *document = tally->document;
    if (subtype == NAME_Movie || subtype == NAME_Sound || subtype == NAME_Screen ||
        subtype == NAME_RichMedia || subtype == NAME_3D) {
        note_kind(tally, "pdf.multimedia", subtype, USE_MULTIMEDIA);
    }
    uint32_t key = subtype == NAME_Movie ? NAME_Movie : NAME_Ref;
    if ((subtype == NAME_Movie || subtype == NAME_Form) &&
        pdf_is(pdf_get(document, node, key), IS_DICTIONARY)) {
        note_outside_file(tally, key, pdf_get(document, node, key));
    }
    if ((subtype == NAME_Image || subtype == NAME_Form) &&
        pdf_is(pdf_get(document, node, NAME_OPI), IS_DICTIONARY)) {
        note_outside_file(tally, NAME_OPI, pdf_item(document, pdf_get(document, node, NAME_OPI), 0));
    }
}

static void note_attachment(struct feature_tally *tally, struct pdf_node specification, struct pdf_node files)
{
    struct pdf_document *document = tally->document;
    struct pdf_node file = pdf_item(document, files, 0);
    if (pdf_is(file, IS_STREAM) && pdf_first_visit(file, MARK_ATTACHMENT) &&
        tally->attachments++ < PDF_LISTED_FILE_LIMIT) {
        pdf_property_add_text(document, "pdf.attachments.names", file_name(document, specification));
    }
}

/* Table 252. The signature itself is not verified. */
static void note_signature(struct feature_tally *tally, struct pdf_node signature, struct pdf_node ranges)
{
    struct pdf_document *document = tally->document;
    if (!pdf_is(ranges, IS_ARRAY) || !pdf_is(pdf_get(document, signature, NAME_Contents), IS_STRING)) {
        return;
    }
    tally->signatures++;
    uint64_t start = (uint64_t)pdf_integer(pdf_item(document, ranges, pdf_count(ranges) - 2), 0);
    uint64_t size = (uint64_t)pdf_integer(pdf_item(document, ranges, pdf_count(ranges) - 1), 0);
    if (!reader_holds(&document->file, start, size)) {
        pdf_report(document, signature, PDF_SIGNATURE_RANGE,
                   "a signature covers bytes past the end of the file (%s)",
                   GROUPED(reader_size(&document->file)));
    }
}

static void note_entry(struct feature_tally *tally, struct pdf_node node, uint32_t key)
{
    const struct pdf_document *document = tally->document;
    if (key == NAME_S) {
        note_action(tally, node, pdf_get_name(document, node, key));
    } else if (key == NAME_Subtype) {
        note_subtype(tally, node, pdf_get_name(document, node, key));
    } else if (key == NAME_EF) {
        note_attachment(tally, node, pdf_get(document, node, key));
    } else if (key == NAME_ByteRange) {
        note_signature(tally, node, pdf_get(document, node, key));
    } else if (key == NAME_F && pdf_is(node, IS_STREAM) &&
               pdf_is(pdf_get(document, node, key), IS_STRING | IS_DICTIONARY)) {
        note_outside_file(tally, NAME_Stream, node);
    }
}

static void tally_value(struct feature_tally *tally, struct pdf_node node)
{
    const struct pdf_value *container =
        pdf_is(node, IS_STREAM) ? &node.value->stream->dictionary : node.value;
    for (uint32_t index = 0; container->items && index < container->count; index++) {
        struct pdf_node item = {&container->items[index], node.owner};
        note_entry(tally, node, item.value->key);
        if (pdf_is(item, IS_ARRAY | IS_DICTIONARY)) {
            tally_value(tally, item);
        }
    }
}

void pdf_describe_features(struct pdf_document *document)
{
    struct context *context = document->context;
    struct feature_tally tally = {.document = document};
    for (size_t index = 0; index < document->table.count; index++) {
        struct pdf_node node = pdf_node_of(&document->table.items[index]);
        if (pdf_is(node, IS_ARRAY | IS_DICTIONARY | IS_STREAM)) {
            tally_value(&tally, node);
        }
    }
    property_unsigned(context, "pdf.attachments.count", tally.attachments);
    property_boolean(context, "pdf.javascript", tally.has_javascript);
    property_unsigned(context, "pdf.external.count", tally.outside_files);
    property_unsigned(context, "pdf.web_links", tally.web_links);
    property_unsigned(context, "pdf.signatures", tally.signatures);
}
