/* Font dictionaries (ISO 32000-1, 9.6 to 9.9). Font programs are not interpreted. */
#include "parsers/formats/pdf/checks.h"

#define FONT "a font"
#define DESCRIPTOR "a font descriptor"
#define SUBSET_TAG_SIZE 7 /* "ABCDEF+" */

/* The families of the standard 14 fonts (9.6.2.2), and the other names that readers know them by (PDF
 * Reference 1.7, table H.3). */
static const char *const standard_families[] = {
    "Times",         "Helvetica",  "Courier", "Symbol",          "ZapfDingbats",      "Arial",
    "TimesNewRoman", "CourierNew", "ArialMT", "TimesNewRomanPS", "TimesNewRomanPSMT", "CourierNewPS",
    "CourierNewPSMT"};

/* Table 112. */
static const struct pdf_field type_3_fields[] = {{NAME_FontBBox, IS_ARRAY},
                                                 {NAME_FontMatrix, IS_ARRAY},
                                                 {NAME_CharProcs, IS_DICTIONARY},
                                                 {NAME_FirstChar, IS_NUMBER},
                                                 {NAME_LastChar, IS_NUMBER},
                                                 {NAME_Widths, IS_ARRAY},
                                                 {NAME_Encoding, IS_DICTIONARY | IS_NAME},
                                                 {0}};

/* Table 111. */
static const struct pdf_field simple_fields[] = {{NAME_BaseFont, IS_NAME},
                                                 {NAME_FirstChar, IS_NULL | IS_NUMBER},
                                                 {NAME_LastChar, IS_NULL | IS_NUMBER},
                                                 {NAME_Widths, IS_NULL | IS_ARRAY},
                                                 {NAME_FontDescriptor, IS_NULL | IS_DICTIONARY},
                                                 {NAME_Encoding, IS_NULL | IS_NAME | IS_DICTIONARY},
                                                 {0}};

/* Table 121. */
static const struct pdf_field type_0_fields[] = {
    {NAME_BaseFont, IS_NAME}, {NAME_Encoding, IS_NAME | IS_STREAM}, {NAME_DescendantFonts, IS_ARRAY}, {0}};

/* Table 117. */
static const struct pdf_field cid_fields[] = {{NAME_CIDSystemInfo, IS_DICTIONARY},
                                              {NAME_FontDescriptor, IS_DICTIONARY},
                                              {NAME_W, IS_NULL | IS_ARRAY},
                                              {NAME_CIDToGIDMap, IS_NULL | IS_NAME | IS_STREAM},
                                              {0}};

/* Table 122. */
static const struct pdf_field descriptor_fields[] = {{NAME_FontName, IS_NAME},
                                                     {NAME_Flags, IS_INTEGER},
                                                     {NAME_FontBBox, IS_ARRAY},
                                                     {NAME_ItalicAngle, IS_NUMBER},
                                                     {0}};

static bool is_standard(struct span name)
{
    size_t family = min_u64(span_find(name, SPAN("-")), span_find(name, SPAN(",")));
    for (size_t index = 0; index < COUNT_OF(standard_families); index++) {
        if (span_equals(span_first(name, family), span_of_string(standard_families[index]))) {
            return true;
        }
    }
    return false;
}

static bool is_simple(uint32_t subtype)
{
    return subtype == NAME_Type1 || subtype == NAME_MMType1 || subtype == NAME_TrueType;
}

bool pdf_font_lacks_metrics(const struct pdf_document *document, struct pdf_node font)
{
    uint32_t name = pdf_get_name(document, font, NAME_BaseFont);
    return pdf_is(pdf_get(document, font, NAME_Widths), IS_NULL) &&
           pdf_is(pdf_get(document, font, NAME_FontDescriptor), IS_NULL) && name != NAME_NONE &&
           is_simple(pdf_get_name(document, font, NAME_Subtype)) &&
           !is_standard(pdf_name_text(&document->names, name));
}

/* Returns whether the font's program is embedded. */
static bool check_descriptor(struct pdf_document *document, struct pdf_node font, enum pdf_rule rule)
{
    static const uint32_t program_keys[] = {NAME_FontFile, NAME_FontFile2, NAME_FontFile3};
    struct pdf_node descriptor = pdf_get(document, font, NAME_FontDescriptor);
    if (!pdf_is(descriptor, IS_DICTIONARY)) {
        return false;
    }
    pdf_expect_fields(document, descriptor, descriptor_fields, PDF_LOOSE_FONT, DESCRIPTOR);
    bool is_embedded = false;
    for (size_t index = 0; index < COUNT_OF(program_keys); index++) {
        if (pdf_written(descriptor.value, program_keys[index])->type != PDF_NULL) {
            bool is_absent = pdf_is(pdf_get(document, descriptor, program_keys[index]), IS_NULL);
            is_embedded |= pdf_is(pdf_expect_key(document, descriptor, program_keys[index], IS_STREAM,
                                                 is_absent ? PDF_LOOSE_FONT : rule, DESCRIPTOR),
                                  IS_STREAM);
        }
    }
    return is_embedded;
}

static void check_widths(struct pdf_document *document, struct pdf_node font)
{
    struct pdf_node widths = pdf_get(document, font, NAME_Widths);
    int64_t first = pdf_integer(pdf_get(document, font, NAME_FirstChar), -1);
    int64_t last = pdf_integer(pdf_get(document, font, NAME_LastChar), -1);
    if (pdf_is(widths, IS_ARRAY) && first >= 0 && last >= 0 && pdf_count(widths) < last - first + 1) {
        pdf_report(document, font, PDF_LOOSE_FONT, "the font has %u widths for the codes %lld to %lld",
                   pdf_count(widths), (long long)first, (long long)last);
    }
}

static bool check_simple(struct pdf_document *document, struct pdf_node font, enum pdf_rule rule)
{
    pdf_expect_fields(document, font, simple_fields, rule, FONT);
    check_widths(document, font);
    struct span name = pdf_name_text(&document->names, pdf_get_name(document, font, NAME_BaseFont));
    bool is_complete = !pdf_is(pdf_get(document, font, NAME_Widths), IS_NULL) &&
                       !pdf_is(pdf_get(document, font, NAME_FontDescriptor), IS_NULL);
    if (!is_complete && name.size && !is_standard(name)) {
        pdf_report(document, font, PDF_LOOSE_FONT,
                   "%.*s is not a standard font, but lacks /Widths or a /FontDescriptor", SPAN_TEXT(name));
    }
    return check_descriptor(document, font, rule);
}

static void check_type_3(struct pdf_document *document, struct pdf_node font, enum pdf_rule rule)
{
    pdf_expect_fields(document, font, type_3_fields, rule, "a Type 3 font");
    check_widths(document, font);
    pdf_queue_resources(document, pdf_get(document, font, NAME_Resources));
    struct pdf_node glyphs = pdf_get(document, font, NAME_CharProcs);
    if (pdf_first_visit(glyphs, MARK_RESOURCE_LIST)) {
        for (uint32_t index = 0; index < pdf_count(glyphs); index++) {
            pdf_add_drawing(document, pdf_item(document, glyphs, index));
        }
    }
}

static bool check_type_0(struct pdf_document *document, struct pdf_node font, enum pdf_rule rule)
{
    pdf_expect_fields(document, font, type_0_fields, rule, "a Type 0 font");
    struct pdf_node descendants = pdf_get(document, font, NAME_DescendantFonts);
    struct pdf_node descendant = pdf_item(document, descendants, 0);
    if (!pdf_is(descendants, IS_ARRAY) ||
        !pdf_expect(document, descendant, IS_DICTIONARY, rule, "a descendant font")) {
        return false;
    }
    uint32_t subtype = pdf_get_name(document, descendant, NAME_Subtype);
    if (subtype != NAME_CIDFontType0 && subtype != NAME_CIDFontType2) {
        pdf_report(document, descendant, rule,
                   "a descendant font's /Subtype is not /CIDFontType0 or /CIDFontType2");
    }
    pdf_expect_fields(document, descendant, cid_fields, rule, "a CIDFont");
    return check_descriptor(document, descendant, rule);
}

/* Each font is listed once, whatever its subsets (9.6.4). */
static void describe(struct pdf_document *document, struct pdf_node font, uint32_t subtype, bool is_embedded)
{
    struct pdf_names *names = &document->names;
    document->font_count++;
    pdf_list_font(document, font);
    document->unembedded_font_count += !is_embedded;
    if (pdf_name_first_use(names, subtype, USE_FONT_TYPE)) {
        property_add_text(document->context, "pdf.fonts.types", pdf_name_text(names, subtype));
    }
    struct span name = pdf_name_text(names, pdf_get_name(document, font, NAME_BaseFont));
    if (name.size > SUBSET_TAG_SIZE && name.data[SUBSET_TAG_SIZE - 1] == '+') {
        name = span_from(name, SUBSET_TAG_SIZE);
    }
    if (name.size && pdf_name_first_use(names, pdf_name_intern(names, name),
                                        is_embedded ? USE_EMBEDDED_FONT : USE_UNEMBEDDED_FONT)) {
        property_add_text(document->context, is_embedded ? "pdf.fonts.embedded" : "pdf.fonts.not_embedded",
                          name);
    }
}

void pdf_check_font(struct pdf_document *document, struct pdf_node font, enum pdf_rule rule)
{
    if (!pdf_first_visit(font, MARK_FONT)) {
        return;
    }
    pdf_expect_name(document, font, NAME_Type, NAME_Font, rule, FONT);
    uint32_t subtype = pdf_name(pdf_expect_key(document, font, NAME_Subtype, IS_NAME, rule, FONT));
    if (is_simple(subtype)) {
        describe(document, font, subtype, check_simple(document, font, rule));
    } else if (subtype == NAME_Type0) {
        describe(document, font, subtype, check_type_0(document, font, rule));
    } else if (subtype == NAME_Type3) {
        check_type_3(document, font, rule);
        describe(document, font, subtype, true);
    } else if (subtype != NAME_NONE) {
        pdf_report(document, font, rule, "/Subtype of a font is /%.*s, which is no type of font",
                   NAME_TEXT(document, subtype));
    }
}
