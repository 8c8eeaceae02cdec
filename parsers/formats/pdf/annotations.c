/* The annotations of each page (ISO 32000-1, 12.5). */
#include "parsers/formats/pdf/checks.h"

#define ANNOTATION "an annotation"

static void add_appearance(struct pdf_document *document, struct pdf_node stream)
{
    pdf_first_visit(stream, MARK_SHOWN_ALONE);
    pdf_add_drawing(document, stream);
}

/* 12.5.5: each of the three appearances is a form, or a dictionary of one form for each state. */
static void add_appearances(struct pdf_document *document, struct pdf_node annotation)
{
    static const uint32_t keys[] = {NAME_N, NAME_R, NAME_D};
    struct pdf_node appearances = pdf_expect_key(document, annotation, NAME_AP, IS_NULL | IS_DICTIONARY,
                                                 PDF_OPTIONAL_ENTRY, ANNOTATION);
    if (!pdf_first_visit(appearances, MARK_APPEARANCE)) {
        return;
    }
    for (size_t index = 0; index < COUNT_OF(keys); index++) {
        struct pdf_node appearance = pdf_get(document, appearances, keys[index]);
        add_appearance(document, appearance);
        if (pdf_first_visit(appearance, MARK_APPEARANCE)) {
            for (uint32_t state = 0; state < pdf_count(appearance); state++) {
                add_appearance(document, pdf_item(document, appearance, state));
            }
        }
    }
}

/* Table 164. */
static void check_annotation(struct pdf_document *document, struct pdf_node annotation)
{
    uint32_t subtype =
        pdf_name(pdf_expect_key(document, annotation, NAME_Subtype, IS_NAME, PDF_BAD_ANNOTATION, ANNOTATION));
    struct pdf_node rectangle = pdf_get(document, annotation, NAME_Rect);
    if (!pdf_is(rectangle, IS_UNREADABLE) && !pdf_is_numbers(document, rectangle, 4)) {
        pdf_report(document, annotation, PDF_BAD_ANNOTATION,
                   "/Rect of an annotation is not an array of four numbers");
    }
    if (subtype != NAME_NONE && pdf_name_first_use(&document->names, subtype, USE_ANNOTATION)) {
        property_add_text(document->context, "pdf.annotation_types",
                          pdf_name_text(&document->names, subtype));
    }
    if (subtype == NAME_Link || subtype == NAME_Widget || subtype == NAME_Screen) {
        pdf_check_target(document, annotation);
    }
    add_appearances(document, annotation);
}

/* Returns how many are new. */
static uint64_t check_list(struct pdf_document *document, struct pdf_node list)
{
    uint64_t count = 0;
    for (uint32_t index = 0; index < pdf_count(list); index++) {
        struct pdf_node annotation = pdf_item(document, list, index);
        enum pdf_rule rule = pdf_is(annotation, IS_NULL) ? PDF_OPTIONAL_ENTRY : PDF_BAD_ANNOTATION;
        if (pdf_expect(document, annotation, IS_DICTIONARY, rule, "an item of a page's /Annots") &&
            pdf_first_visit(annotation, MARK_ANNOTATION)) {
            check_annotation(document, annotation);
            count++;
        }
    }
    return count;
}

void pdf_check_annotations(struct pdf_document *document)
{
    uint64_t count = 0;
    for (size_t index = 0; index < document->page_count; index++) {
        struct pdf_node list = pdf_expect_key(document, document->pages[index].node, NAME_Annots,
                                              IS_NULL | IS_ARRAY, PDF_BAD_ANNOTATION, "a page");
        if (pdf_first_visit(list, MARK_ANNOTATION)) {
            count += check_list(document, list);
        }
    }
    if (count) {
        property_unsigned(document->context, "pdf.annotations", count);
    }
}
