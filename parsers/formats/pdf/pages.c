/* The page tree (ISO 32000-1, 7.7.3), walked without recursion, and through each node once. */
#include "parsers/formats/pdf/checks.h"

#define NODE "a page tree node"
#define PAGE "a page"
#define RIGHT_ANGLE 90

/* What a page may inherit (7.7.3.4). */
struct heritage {
    struct pdf_node resources;
    struct pdf_node media_box;
};

struct page_tree_level {
    struct pdf_node node;
    struct pdf_node kids;
    struct heritage heritage;
    uint32_t next_kid;
    uint64_t pages_before;
    uint64_t faults_before;
};

struct page_tree_walk {
    struct pdf_document *document;
    struct page_tree_level *levels;
    size_t depth;
    size_t capacity;
    uint64_t faults; /* kids that could not be followed, so that counts cannot be compared */
};

/* Returns the box if it is given at all. */
static struct pdf_node check_box(struct pdf_document *document, struct pdf_node node, uint32_t key,
                                 enum pdf_rule rule)
{
    struct pdf_node box = pdf_get(document, node, key);
    if (!pdf_is(box, IS_NULL | IS_UNREADABLE) && !pdf_is_numbers(document, box, 4)) {
        pdf_report(document, node, rule, "/%.*s is not an array of four numbers", NAME_TEXT(document, key));
    }
    return box;
}

static struct heritage inherit(struct pdf_document *document, struct pdf_node node, struct heritage heritage,
                               const char *what)
{
    struct pdf_node resources =
        pdf_expect_key(document, node, NAME_Resources, IS_NULL | IS_DICTIONARY, PDF_BAD_RESOURCES, what);
    struct pdf_node media_box = check_box(document, node, NAME_MediaBox, PDF_BAD_PAGE_BOX);
    check_box(document, node, NAME_CropBox, PDF_BAD_PAGE_BOX);
    struct pdf_node rotation =
        pdf_expect_key(document, node, NAME_Rotate, IS_NULL | IS_NUMBER, PDF_OPTIONAL_ENTRY, what);
    if (pdf_integer(rotation, 0) % RIGHT_ANGLE) {
        pdf_report(document, node, PDF_OPTIONAL_ENTRY, "/Rotate is %lld; expected a multiple of 90",
                   (long long)rotation.value->integer);
    }
    pdf_queue_resources(document, resources);
    return (struct heritage){pdf_is(resources, IS_NULL) ? heritage.resources : resources,
                             pdf_is(media_box, IS_NULL) ? heritage.media_box : media_box};
}

static void check_parent(struct pdf_document *document, struct pdf_node kid, struct pdf_node holder,
                         const char *what)
{
    struct pdf_node parent = pdf_expect_key(document, kid, NAME_Parent, IS_DICTIONARY, PDF_BAD_PARENT, what);
    if (!pdf_is(parent, IS_DICTIONARY) || parent.value == holder.value) {
        return;
    }
    bool is_node = pdf_get_name(document, parent, NAME_Type) == NAME_Pages;
    pdf_report(document, kid, is_node ? PDF_STALE_PARENT : PDF_BAD_PARENT, "/Parent of %s is %s", what,
               is_node ? "not the node that lists it" : "not a page tree node");
}

/* Returns whether the page has any content. */
static bool check_contents(struct pdf_document *document, struct pdf_node page)
{
    bool is_given = pdf_written(page.value, NAME_Contents)->type != PDF_NULL;
    struct pdf_node contents = pdf_expect_key(
        document, page, NAME_Contents, is_given ? IS_STREAM | IS_ARRAY : IS_NULL, PDF_BAD_CONTENTS, PAGE);
    if (pdf_is(contents, IS_ARRAY) && pdf_first_visit(contents, MARK_CONTENTS)) {
        for (uint32_t index = 0; index < pdf_count(contents); index++) {
            pdf_expect(document, pdf_item(document, contents, index), IS_STREAM, PDF_BAD_CONTENTS,
                       "an item of a page's /Contents");
        }
    }
    return pdf_is(contents, IS_STREAM) ? contents.value->stream->length > 0 : pdf_count(contents) > 0;
}

static double number_at(const struct pdf_document *document, struct pdf_node array, uint32_t index)
{
    struct pdf_node number = pdf_item(document, array, index);
    return number.value->type == PDF_REAL ? number.value->real : (double)pdf_integer(number, 0);
}

static void describe_first_page(struct pdf_document *document, struct pdf_node box)
{
    if (pdf_is_numbers(document, box, 4)) {
        property_real(document->context, "pdf.page_width",
                      __builtin_fabs(number_at(document, box, 2) - number_at(document, box, 0)));
        property_real(document->context, "pdf.page_height",
                      __builtin_fabs(number_at(document, box, 3) - number_at(document, box, 1)));
    }
}

/* Table 30. */
static void visit_page(struct pdf_document *document, struct pdf_node page, struct heritage heritage)
{
    pdf_first_visit(page, MARK_PAGE);
    pdf_expect_name(document, page, NAME_Type, NAME_Page, PDF_BAD_PAGE, PAGE);
    heritage = inherit(document, page, heritage, PAGE);
    check_box(document, page, NAME_BleedBox, PDF_BAD_PRINT_BOX);
    check_box(document, page, NAME_TrimBox, PDF_BAD_PRINT_BOX);
    check_box(document, page, NAME_ArtBox, PDF_BAD_PRINT_BOX);
    bool has_content = check_contents(document, page);
    if (pdf_is(heritage.media_box, IS_NULL)) {
        pdf_report(document, page, PDF_BAD_PAGE_BOX, "the page has no /MediaBox, and inherits none");
    }
    if (pdf_is(heritage.resources, IS_NULL)) {
        pdf_report(document, page, has_content ? PDF_BAD_RESOURCES : PDF_OPTIONAL_ENTRY,
                   "the %spage has no /Resources, and inherits none", has_content ? "" : "blank ");
    }
    if (document->page_count == 0) {
        describe_first_page(document, heritage.media_box);
    }
    struct pdf_page *pages = arena_reserve(document->context, document->pages, &document->page_capacity,
                                           document->page_count + 1, sizeof *pages);
    if (pages) {
        document->pages = pages;
        pages[document->page_count++] = (struct pdf_page){page, heritage.resources};
    }
}

/* Table 29. */
static void enter_node(struct page_tree_walk *walk, struct pdf_node node, struct heritage heritage)
{
    struct pdf_document *document = walk->document;
    pdf_expect_name(document, node, NAME_Type, NAME_Pages, PDF_BAD_PAGE_TREE, NODE);
    struct page_tree_level level = {
        .node = node, .pages_before = document->page_count, .faults_before = walk->faults};
    level.heritage = inherit(document, node, heritage, NODE);
    level.kids = pdf_expect_key(document, node, NAME_Kids, IS_ARRAY, PDF_BAD_PAGE_TREE, NODE);
    if (pdf_count(level.kids) && !pdf_first_visit(level.kids, MARK_PAGE_TREE)) {
        pdf_report(document, node, PDF_PAGE_TREE_LOOP, "/Kids of this node are those of another");
        level.kids = pdf_nothing();
    }
    walk->faults += !pdf_is(level.kids, IS_ARRAY);
    struct page_tree_level *levels =
        arena_reserve(document->context, walk->levels, &walk->capacity, walk->depth + 1, sizeof level);
    if (levels) {
        walk->levels = levels;
        levels[walk->depth++] = level;
    }
}

static void leave_node(struct page_tree_walk *walk)
{
    const struct page_tree_level *level = &walk->levels[--walk->depth];
    struct pdf_node count =
        pdf_expect_key(walk->document, level->node, NAME_Count, IS_INTEGER, PDF_PAGE_COUNT, NODE);
    uint64_t found = walk->document->page_count - level->pages_before;
    if (pdf_is(count, IS_INTEGER) && walk->faults == level->faults_before &&
        (uint64_t)count.value->integer != found) {
        pdf_report(walk->document, level->node, PDF_PAGE_COUNT,
                   "/Count is %lld, but the pages under it number %s", (long long)count.value->integer,
                   GROUPED(found));
    }
}

static bool is_node(const struct pdf_document *document, struct pdf_node kid)
{
    uint32_t type = pdf_get_name(document, kid, NAME_Type);
    return type == NAME_Pages || (type != NAME_Page && pdf_written(kid.value, NAME_Kids) != &pdf_null);
}

static void visit_kid(struct page_tree_walk *walk, struct page_tree_level level)
{
    struct pdf_document *document = walk->document;
    struct pdf_node kid = pdf_item(document, level.kids, level.next_kid);
    if (!pdf_expect(document, kid, IS_DICTIONARY, PDF_BAD_PAGE_TREE, "a kid of " NODE)) {
        walk->faults++;
        return;
    }
    if (!pdf_first_visit(kid, MARK_PAGE_TREE)) {
        pdf_report(document, kid, PDF_PAGE_TREE_LOOP, "the page tree reaches this object more than once");
        walk->faults++;
        return;
    }
    if (!pdf_is_indirect(kid)) {
        pdf_report(document, kid, PDF_BAD_PAGE_TREE, "a kid of " NODE " is not an indirect reference");
    }
    if (is_node(document, kid)) {
        check_parent(document, kid, level.node, NODE);
        enter_node(walk, kid, level.heritage);
    } else {
        check_parent(document, kid, level.node, PAGE);
        visit_page(document, kid, level.heritage);
    }
}

void pdf_check_pages(struct pdf_document *document)
{
    struct pdf_node root = pdf_expect_key(document, document->catalog, NAME_Pages, IS_DICTIONARY,
                                          PDF_MISSING_PAGE_TREE, "the catalog");
    if (!pdf_is(root, IS_DICTIONARY)) {
        return;
    }
    struct page_tree_walk walk = {.document = document};
    pdf_first_visit(root, MARK_PAGE_TREE);
    enter_node(&walk, root, (struct heritage){pdf_nothing(), pdf_nothing()});
    while (walk.depth && !context_stopped(document->context)) {
        struct page_tree_level *level = &walk.levels[walk.depth - 1];
        if (level->next_kid == pdf_count(level->kids)) {
            leave_node(&walk);
        } else {
            struct page_tree_level before = *level;
            level->next_kid++;
            visit_kid(&walk, before);
        }
    }
    arena_free(document->context, walk.levels);
    property_unsigned(document->context, "document.pages", document->page_count);
    if (document->page_count == 0 && walk.faults == 0) {
        pdf_report(document, root, PDF_NO_PAGES, "the page tree holds no page");
    }
}
