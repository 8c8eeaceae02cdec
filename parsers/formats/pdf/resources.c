/* Resource dictionaries (ISO 32000-1, 7.8.3), and the forms and patterns that have more of them. */
#include "parsers/formats/pdf/checks.h"

/* Table 33. */
struct category {
    uint32_t key;
    unsigned types;
    const char *what;
    void (*check)(struct pdf_document *document, struct pdf_node resource);
};

void pdf_queue_resources(struct pdf_document *document, struct pdf_node resources)
{
    if (pdf_is(resources, IS_DICTIONARY) && pdf_first_visit(resources, MARK_RESOURCES)) {
        pdf_nodes_add(document, &document->resources_left, resources);
    }
}

static void add_content(struct pdf_document *document, struct pdf_node stream, enum pdf_mark mark)
{
    if (pdf_is(stream, IS_STREAM) && pdf_get_name(document, stream, NAME_Subtype) != NAME_Image &&
        pdf_first_visit(stream, mark)) {
        pdf_queue_resources(document, pdf_expect_key(document, stream, NAME_Resources,
                                                     IS_NULL | IS_DICTIONARY, PDF_BAD_RESOURCES, "a form"));
    }
}

void pdf_add_drawing(struct pdf_document *document, struct pdf_node stream)
{
    add_content(document, stream, MARK_DRAWING);
}

static void check_font(struct pdf_document *document, struct pdf_node font)
{
    pdf_check_font(document, font, PDF_BAD_FONT);
}

/* 8.8 and table 95. */
static void check_xobject(struct pdf_document *document, struct pdf_node xobject)
{
    uint32_t subtype =
        pdf_name(pdf_expect_key(document, xobject, NAME_Subtype, IS_NAME, PDF_BAD_XOBJECT, "an XObject"));
    if (subtype == NAME_Image) {
        pdf_check_image(document, xobject);
    } else if (subtype == NAME_Form) {
        struct pdf_node box = pdf_get(document, xobject, NAME_BBox);
        if (!pdf_is(box, IS_UNREADABLE) && !pdf_is_numbers(document, box, 4)) {
            pdf_report(document, xobject, PDF_BAD_XOBJECT, "/BBox of a form is not an array of four numbers");
        }
        if (pdf_get_name(document, xobject, NAME_Subtype2) != NAME_PS) {
            add_content(document, xobject, MARK_FORM);
        }
    } else if (subtype != NAME_NONE && subtype != NAME_PS) {
        pdf_report(document, xobject, PDF_BAD_XOBJECT,
                   "/Subtype of an XObject is /%.*s; expected /Image or /Form", NAME_TEXT(document, subtype));
    }
}

/* Table 58. */
static void check_graphics_state(struct pdf_document *document, struct pdf_node state)
{
    struct pdf_node pair = pdf_get(document, state, NAME_Font);
    struct pdf_node font = pdf_item(document, pair, 0);
    if (pdf_is(font, IS_DICTIONARY) && pdf_first_visit(pair, MARK_RESOURCE_LIST)) {
        check_font(document, font);
    }
    pdf_add_drawing(document, pdf_get(document, pdf_get(document, state, NAME_SMask), NAME_G));
}

static const struct category categories[] = {
    {NAME_Font, IS_DICTIONARY, "a font", check_font},
    {NAME_XObject, IS_STREAM, "an XObject", check_xobject},
    {NAME_ExtGState, IS_DICTIONARY, "a graphics state", check_graphics_state},
    {NAME_Pattern, IS_DICTIONARY | IS_STREAM, "a pattern", pdf_add_drawing},
    {NAME_Shading, IS_DICTIONARY | IS_STREAM, "a shading", NULL},
    {NAME_ColorSpace, IS_NAME | IS_ARRAY, "a colour space", NULL},
};

/* A null resource is an absent one, which matters only if content names it. */
static void check_category(struct pdf_document *document, struct pdf_node resources,
                           const struct category *category)
{
    struct pdf_node list = pdf_expect_key(document, resources, category->key, IS_NULL | IS_DICTIONARY,
                                          PDF_BAD_RESOURCES, "a resource dictionary");
    if (!pdf_first_visit(list, MARK_RESOURCE_LIST)) {
        return;
    }
    for (uint32_t index = 0; index < pdf_count(list); index++) {
        struct pdf_node resource = pdf_item(document, list, index);
        enum pdf_rule rule = pdf_is(resource, IS_NULL) ? PDF_OPTIONAL_ENTRY : PDF_BAD_RESOURCES;
        if (pdf_expect(document, resource, category->types, rule, category->what) && category->check &&
            pdf_first_visit(resource, MARK_RESOURCE)) {
            category->check(document, resource);
        }
    }
}

static void check_queued(struct pdf_document *document)
{
    struct pdf_nodes *queue = &document->resources_left;
    for (size_t next = 0; next < queue->count; next++) {
        for (size_t index = 0; index < COUNT_OF(categories); index++) {
            check_category(document, queue->items[next], &categories[index]);
        }
    }
    queue->count = 0;
}

/* The default fonts of an interactive form (12.7.2) serve for text that is yet to be typed. */
static void check_form_fonts(struct pdf_document *document)
{
    struct pdf_node defaults =
        pdf_get(document, pdf_get(document, document->catalog, NAME_AcroForm), NAME_DR);
    struct pdf_node fonts = pdf_get(document, defaults, NAME_Font);
    for (uint32_t index = 0; index < pdf_count(fonts); index++) {
        struct pdf_node font = pdf_item(document, fonts, index);
        if (pdf_is(font, IS_DICTIONARY)) {
            pdf_check_font(document, font, PDF_LOOSE_FONT);
        }
    }
}

void pdf_check_resources(struct pdf_document *document)
{
    check_queued(document);
    check_form_fonts(document);
    check_queued(document);
    property_unsigned(document->context, "pdf.fonts.count", document->font_count);
    property_boolean(document->context, "pdf.fonts.all_embedded", document->unembedded_font_count == 0);
    property_unsigned(document->context, "pdf.images", document->image_count);
}
