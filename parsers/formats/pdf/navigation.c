/* Destinations, the actions that lead to them, and bookmarks (ISO 32000-1, 12.3 and 12.6). */
#include "parsers/formats/pdf/checks.h"

#define ITEM "a bookmark"

/* Table 151. */
static const uint32_t view_kinds[] = {NAME_XYZ,  NAME_Fit,  NAME_FitH,  NAME_FitV,
                                      NAME_FitR, NAME_FitB, NAME_FitBH, NAME_FitBV};

/* Table 153. */
static const struct pdf_field item_fields[] = {
    {NAME_Title, IS_STRING}, {NAME_Parent, IS_DICTIONARY}, {NAME_Count, IS_NULL | IS_INTEGER}, {0}};

static bool is_view_kind(uint32_t name)
{
    for (size_t index = 0; index < COUNT_OF(view_kinds); index++) {
        if (view_kinds[index] == name) {
            return true;
        }
    }
    return false;
}

/* 12.3.2.2. A page's number is meant for other files, but readers take it for this one too. */
static void check_explicit(struct pdf_document *document, struct pdf_node destination)
{
    struct pdf_node page = pdf_item(document, destination, 0);
    bool is_page = pdf_is(page, IS_INTEGER) ? (uint64_t)page.value->integer < document->page_count
                                            : pdf_is_indirect(page) && page.owner->marks & MARK_PAGE;
    if (!is_view_kind(pdf_name(pdf_item(document, destination, 1)))) {
        pdf_report(document, destination, PDF_BAD_DESTINATION,
                   "a destination is not a page and a kind of view");
    } else if (!is_page && !pdf_is(page, IS_UNREADABLE)) {
        pdf_report(document, destination, PDF_DANGLING_DESTINATION,
                   "a destination leads to no page of this file");
    }
}

void pdf_define_destination(struct pdf_document *document, uint32_t name, struct pdf_node destination)
{
    pdf_name_first_use(&document->names, name, USE_DESTINATION);
    if (pdf_is(destination, IS_DICTIONARY)) {
        destination = pdf_get(document, destination, NAME_D);
    }
    if (pdf_expect(document, destination, IS_ARRAY, PDF_BAD_DESTINATION, "a named destination")) {
        check_explicit(document, destination);
    }
}

static void check_destination(struct pdf_document *document, struct pdf_node destination)
{
    if (!pdf_expect(document, destination, IS_ARRAY | IS_NAME | IS_STRING, PDF_BAD_DESTINATION,
                    "a destination")) {
        return;
    }
    if (pdf_is(destination, IS_ARRAY)) {
        check_explicit(document, destination);
        return;
    }
    struct span text = pdf_is(destination, IS_NAME) ? pdf_name_text(&document->names, pdf_name(destination))
                                                    : pdf_string(destination);
    uint32_t name = pdf_name_find(&document->names, text);
    if (!document->is_locked && !(document->names.items[name].uses & USE_DESTINATION)) {
        pdf_report(document, destination, PDF_DANGLING_DESTINATION, "the destination \"%.*s\" is not defined",
                   SPAN_TEXT(text));
    }
}

static void check_action(struct pdf_document *document, struct pdf_node action)
{
    while (pdf_is(action, IS_DICTIONARY) && pdf_first_visit(action, MARK_ACTION)) {
        if (pdf_name(pdf_expect_key(document, action, NAME_S, IS_NAME, PDF_BAD_ACTION, "an action")) ==
            NAME_GoTo) {
            check_destination(document, pdf_get(document, action, NAME_D));
        }
        action = pdf_list_item(document, pdf_get(document, action, NAME_Next), 0);
    }
}

void pdf_check_open_action(struct pdf_document *document)
{
    struct pdf_node action = pdf_get(document, document->catalog, NAME_OpenAction);
    if (pdf_is(action, IS_DICTIONARY)) {
        check_action(document, action);
    } else if (!pdf_is(action, IS_NULL)) {
        check_destination(document, action);
    }
}

void pdf_check_target(struct pdf_document *document, struct pdf_node source)
{
    struct pdf_node destination = pdf_get(document, source, NAME_Dest);
    if (!pdf_is(destination, IS_NULL)) {
        check_destination(document, destination);
    }
    check_action(document,
                 pdf_expect_key(document, source, NAME_A, IS_NULL | IS_DICTIONARY, PDF_BAD_ACTION, "a link"));
}

static void follow(struct pdf_document *document, struct pdf_nodes *waiting, struct pdf_node item,
                   uint32_t key)
{
    struct pdf_node next =
        pdf_expect_key(document, item, key, IS_NULL | IS_DICTIONARY, PDF_BAD_OUTLINE, ITEM);
    if (!pdf_is(next, IS_DICTIONARY)) {
        return;
    }
    if (pdf_first_visit(next, MARK_OUTLINE)) {
        pdf_nodes_add(document, waiting, next);
    } else {
        pdf_report(document, item, PDF_OUTLINE_LOOP, "/%.*s leads back to object %u",
                   NAME_TEXT(document, key), next.owner->number);
    }
}

void pdf_check_outlines(struct pdf_document *document)
{
    struct pdf_node root = pdf_expect_key(document, document->catalog, NAME_Outlines, IS_NULL | IS_DICTIONARY,
                                          PDF_BAD_OUTLINE, "the catalog");
    struct pdf_nodes waiting = {0};
    uint64_t count = 0;
    pdf_first_visit(root, MARK_OUTLINE);
    follow(document, &waiting, root, NAME_First);
    for (; waiting.count; count++) {
        struct pdf_node item = waiting.items[--waiting.count];
        pdf_expect_fields(document, item, item_fields, PDF_BAD_OUTLINE, ITEM);
        pdf_check_target(document, item);
        follow(document, &waiting, item, NAME_Next);
        follow(document, &waiting, item, NAME_First);
    }
    arena_free(document->context, waiting.items);
    if (count) {
        property_unsigned(document->context, "pdf.bookmarks", count);
    }
}
