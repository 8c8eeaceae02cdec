/* PDFMetadata. The images, fonts and XMP come from a second look at the file. */
#include "parsers/formats/pdf/inventory.h"
#include "report/export/jhove/subject.h"

static const char *const font_types[] = {"Type0",    "Type1",        "Type3",       "MMType1",
                                         "TrueType", "CIDFontType0", "CIDFontType2"};

/* They are met in any order, and listed by kind. */
struct listed_parts {
    struct jhove_tree images;
    struct jhove_tree fonts[COUNT_OF(font_types)];
    struct jhove_tree xmp;
};

static void add_catalog(struct jhove_subject *subject)
{
    struct jhove_tree *tree = subject->tree;
    tree_open_list(tree, "DocumentCatalog");
    /* The defaults are those of ISO 32000-1, table 28. */
    tree_string(tree, "PageLayout",
                subject_has(subject, "pdf.page_layout") ? subject_text(subject, "pdf.page_layout")
                                                        : "SinglePage");
    tree_string(tree, "PageMode",
                subject_has(subject, "pdf.page_mode") ? subject_text(subject, "pdf.page_mode") : "UseNone");
    tree_string(tree, "Language", subject_text(subject, "pdf.language"));
    tree_close(tree);
}

static void add_encryption(struct jhove_subject *subject)
{
    static const struct renaming cipher[] = {{"SecurityHandler", "pdf.encryption.handler", NODE_STRING},
                                             {"Algorithm", "pdf.encryption.algorithm", NODE_STRING},
                                             {"KeyLength", "pdf.encryption.key_bits", NODE_INTEGER},
                                             {0}};
    static const struct renaming standard[] = {{"UserAccess", "pdf.encryption.permitted", NODE_STRING},
                                               {"Revision", "pdf.encryption.revision", NODE_INTEGER},
                                               {0}};
    tree_open_list(subject->tree, "Encryption");
    add_renamed(subject, cipher);
    add_renamed_list(subject, "StandardSecurityHandler", standard);
    tree_close(subject->tree);
}

static void take_image(void *self, const struct pdf_listed_image *image)
{
    struct jhove_tree *tree = &((struct listed_parts *)self)->images;
    struct facts facts = {0};
    add_fact(&facts, "image.compression", image->compression);
    add_fact(&facts, "image.color_space", image->color_space);
    add_number_fact(&facts, "image.width", image->width);
    add_number_fact(&facts, "image.height", image->height);
    if (image->bits) {
        add_number_fact(&facts, "image.bits_per_sample", image->bits);
    }
    tree_open_list(tree, "Image");
    add_standard(tree, NODE_NISO, &facts);
    tree_close(tree);
}

static void add_name(struct jhove_tree *tree, const char *property, struct span name)
{
    if (name.size) {
        add_file_text(tree, property, name);
    }
}

static void take_font(void *self, const struct pdf_listed_font *font)
{
    for (size_t index = 0; index < COUNT_OF(font_types); index++) {
        struct jhove_tree *tree = &((struct listed_parts *)self)->fonts[index];
        if (!span_equals(font->subtype, span_of_string(font_types[index]))) {
            continue;
        }
        tree_open_list(tree, "Font");
        add_name(tree, "BaseFont", font->base_font);
        tree_open_list(tree, "FontDescriptor");
        add_name(tree, "FontName", font->name);
        if (font->file_key) {
            tree_scalar(tree, font->file_key, NODE_BOOLEAN, SPAN("true"));
        }
        tree_close(tree);
        tree_close(tree);
    }
}

static void take_xmp(void *self, struct span packet)
{
    struct source storage;
    add_xmp(&((struct listed_parts *)self)->xmp, reader_in_memory(&storage, packet));
}

static void add_parts(struct jhove_subject *subject)
{
    struct jhove_tree *tree = subject->tree;
    struct listed_parts parts = {0};
    struct reader file = subject->file;
    const struct examine_options options = {0};
    struct context *context = context_create(&options);
    context->source = file.source;
    pdf_take_inventory(context, &file, &(struct pdf_inventory){&parts, take_image, take_font, take_xmp});
    context_destroy(context);
    tree_open_list(tree, "Images");
    tree_graft(tree, &parts.images);
    tree_close(tree);
    tree_open_list(tree, "Fonts");
    for (size_t index = 0; index < COUNT_OF(font_types); index++) {
        tree_open_list(tree, font_types[index]);
        tree_graft(tree, &parts.fonts[index]);
        tree_close(tree);
    }
    tree_close(tree);
    tree_graft(tree, &parts.xmp);
}

void describe_pdf(struct jhove_subject *subject)
{
    static const struct renaming counts[] = {
        {"Objects", "pdf.objects", NODE_INTEGER}, {"IncrementalUpdates", "pdf.updates", NODE_INTEGER}, {0}};
    static const struct renaming claims[] = {{"ClaimedProfiles", "pdf.claims", NODE_STRING}, {0}};
    static const struct renaming info[] = {
        {"Title", "metadata.title", NODE_STRING},
        {"Author", "metadata.author", NODE_STRING},
        {"Subject", "metadata.description", NODE_STRING},
        {"Keywords", "pdf.keywords", NODE_STRING},
        {"Creator", "pdf.creator", NODE_STRING},
        {"Producer", "metadata.software", NODE_STRING},
        {"CreationDate", "metadata.created", NODE_DATE},
        {"ModDate", "metadata.modified", NODE_DATE},
        {0},
    };
    struct jhove_tree *tree = subject->tree;
    uint64_t pages = subject_number(subject, "document.pages");
    add_renamed(subject, counts);
    if (pages) {
        add_catalog(subject);
    }
    add_encryption(subject);
    add_renamed_list(subject, "Info", info);
    if (subject_has(subject, "pdf.id")) {
        tree_open(tree, "ID", NODE_STRING, ARITY_ARRAY);
        tree_value_printf(tree, "0x%s", subject_text(subject, "pdf.id"));
        tree_close(tree);
    }
    add_each_item(subject, "Filters", "FilterPipeline", "pdf.filters");
    add_parts(subject);
    add_renamed(subject, claims);
    tree_open_list(tree, "Pages");
    for (uint64_t page = 1; page <= pages && !tree->is_cut; page++) {
        tree_open_list(tree, "Page");
        tree_number(tree, "Sequence", NODE_INTEGER, page);
        tree_close(tree);
    }
    tree_close(tree);
}
