#include "tests/parsers/formats/pdf/cases.h"

Test(pdf_structure, catalog_and_page_tree)
{
    static const struct pdf_case cases[] = {
        {INVALID("pdf.bad-catalog"), "/Type/Catalog", "/Type/Catalogue", NULL},
        {CLEAN, IN_CATALOG("/PageMode/UseNone"), NULL},
        {WARNS("pdf.optional-entry"), IN_CATALOG("/PageMode 1"), NULL},
        {WARNS("pdf.optional-entry"), IN_CATALOG("/Version/3.1"), NULL},
        {INVALID("pdf.missing-page-tree"), "/Pages 2 0 R", "", NULL},
        {INVALID("pdf.bad-page-tree"), "/Type/Pages", "", NULL},
        {INVALID("pdf.bad-page-tree"), "[3 0 R]", "[3 0 R 9 0 R]", NULL},
        {INVALID("pdf.bad-page-tree"), "/Kids[3 0 R]", "", NULL},
        {INVALID("pdf.page-tree-loop"), "[3 0 R]", "[3 0 R 2 0 R]", NULL},
        {INVALID("pdf.page-tree-loop"), "[3 0 R]", "[3 0 R 3 0 R]", NULL},
        {INVALID("pdf.page-count"), "/Count 1", "/Count 2000000000", NULL},
        {INVALID("pdf.page-count"), "/Count 1", "", NULL},
        {WARNS("pdf.no-pages"), "[3 0 R]/Count 1", "[]/Count 0", NULL},
        {INVALID("pdf.bad-parent"), "/Parent 2 0 R", "/Parent 1 0 R", NULL},
        {WARNS("pdf.stale-parent"), "/Parent 2 0 R", "/Parent 6 0 R", "6 0 obj <</Type/Pages>> endobj"},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

Test(pdf_structure, pages)
{
    static const struct pdf_case cases[] = {
        {INVALID("pdf.bad-page"), "/Type/Page/", "/", NULL},
        {INVALID("pdf.bad-page-box"), "/MediaBox[0 0 612 792]", "", NULL},
        {INVALID("pdf.bad-page-box"), IN_PAGE("/CropBox[0 0 1]"), NULL},
        {CLEAN, IN_PAGE("/ArtBox[0 0 1.5 1]/Rotate -90"), NULL},
        {WARNS("pdf.bad-print-box"), IN_PAGE("/ArtBox[0 0 1 (a)]"), NULL},
        {WARNS("pdf.optional-entry"), IN_PAGE("/Rotate 45"), NULL},
        {CLEAN, "/Contents 4 0 R", "", NULL},
        {INVALID("pdf.bad-contents"), "/Contents 4 0 R", "/Contents[4 0 R 5 0 R]", NULL},
        {INVALID("pdf.bad-contents"), "/Contents 4 0 R", "/Contents 4 1 R", NULL},
        {INVALID("pdf.bad-resources"), "/Resources", "/Other", NULL},
        {WARNS("pdf.optional-entry"), "/Contents 4 0 R/Resources", "/Other", NULL},
        {INVALID("pdf.bad-resources"), "/F1 5 0 R", "/F1 5", NULL},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

Test(pdf_structure, any_value_may_be_indirect)
{
    static const struct pdf_case cases[] = {
        {CLEAN, "/Type/Pages/Kids[3 0 R]/Count 1", "/Type 6 0 R/Kids 7 0 R/Count 8 0 R",
         "6 0 obj /Pages endobj\n7 0 obj [3 0 R] endobj\n8 0 obj 1 endobj"},
        {CLEAN, "612 792", "6 0 R 6 0 R", "6 0 obj 500 endobj"},
        {INVALID("pdf.page-count"), "/Count 1", "/Count 6 0 R", "6 0 obj 6 0 R endobj"},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

Test(pdf_structure, boxes_and_resources_are_inherited)
{
    struct bytes *body =
        pdf_body_with("/MediaBox[0 0 612 792]/Contents 4 0 R/Resources", "/Contents 4 0 R/Other", NULL);
    body = pdf_edited(body, "/Count 1", "/Count 1/MediaBox[10 0 110 50.5]/Resources<</Font<</F1 5 0 R>>>>");
    const struct context *outcome = check_pdf_deep(pdf_with_table(body, ""));
    expect_clean(outcome);
    expect_property(outcome, "pdf.page_width", "100");
    expect_property(outcome, "pdf.page_height", "50.5");
}

Test(pdf_structure, keys_are_found_in_a_large_dictionary)
{
    struct bytes *entries = bytes_new();
    for (unsigned index = 0; index < 3000; index++) {
        buffer_printf(&entries->buffer, "/K%u %u", index, index);
    }
    put_string(entries, "/Contents");
    expect_clean(check_pdf_deep(
        pdf_with_table(pdf_body_with("/Contents", buffer_string(&entries->buffer), NULL), "")));
}

Test(pdf_structure, fonts)
{
    static const struct pdf_case cases[] = {
        {INVALID("pdf.bad-font"), "/Type/Font", "", NULL},
        {INVALID("pdf.bad-font"), AS_FONT("/Subtype/Type7"), NULL},
        {INVALID("pdf.bad-font"), AS_FONT("/Subtype/Type1"), NULL},
        {CLEAN, AS_FONT("/Subtype/TrueType/BaseFont/Arial,Bold"), NULL},
        {WARNS("pdf.loose-font"), AS_FONT("/Subtype/TrueType/BaseFont/A"), NULL},
        {CLEAN,
         AS_FONT(
             "/Subtype/Type1/BaseFont/A/FirstChar 1/LastChar 10/Widths[1 2 3 4 5 6 7 8 9 "
             "10]/FontDescriptor<</Type/FontDescriptor/FontName/A/Flags 4/FontBBox[0 0 1 1]/ItalicAngle 0>>"),
         NULL},
        {WARNS("pdf.loose-font"), AS_FONT("/Subtype/Type1/BaseFont/Symbol/FirstChar 1/LastChar 2/Widths[1]"),
         NULL},
        {INVALID("pdf.bad-font"),
         AS_FONT("/Subtype/Type1/BaseFont/Symbol/FontDescriptor<</Type/FontDescriptor/FontName/A/Flags "
                 "4/FontBBox[0 0 1 1]/ItalicAngle 0/FontFile 1 0 R>>"),
         NULL},
        {CLEAN,
         AS_FONT("/Subtype/Type0/BaseFont/A/Encoding/Identity-H/DescendantFonts[<</Subtype/CIDFontType2/"
                 "CIDSystemInfo<<>>/FontDescriptor<</Type/FontDescriptor/FontName/A/Flags 4/FontBBox[0 0 1 "
                 "1]/ItalicAngle 0>>>>]"),
         NULL},
        {INVALID("pdf.bad-font"),
         AS_FONT("/Subtype/Type0/BaseFont/A/Encoding/Identity-H/DescendantFonts[<</Subtype/Type1/"
                 "CIDSystemInfo<<>>/FontDescriptor<</Type/FontDescriptor/FontName/A/Flags 4/FontBBox[0 0 1 "
                 "1]/ItalicAngle 0>>>>]"),
         NULL},
        {CLEAN,
         AS_FONT("/Subtype/Type3/FontBBox[0 0 1 1]/FontMatrix[1 0 0 1 0 0]/FirstChar 0/LastChar "
                 "0/Widths[1]/Encoding<<>>/CharProcs<<>>"),
         NULL},
        {INVALID("pdf.bad-font"),
         AS_FONT("/Subtype/Type3/FontBBox[0 0 1 1]/FontMatrix[1 0 0 1 0 0]/FirstChar 0/LastChar "
                 "0/Widths[1]/Encoding<<>>"),
         NULL},
        {WARNS("pdf.loose-font"), IN_CATALOG("/AcroForm<</DR<</Font<</H<</Type/Font>>>>>>>>"), NULL},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

Test(pdf_structure, forms_and_images)
{
    static const struct pdf_case cases[] = {
        {CLEAN, IN_RESOURCES("/XObject<</X 6 0 R>>"),
         "6 0 obj <</Subtype/Form/BBox[0 0 1 1]/Resources<</XObject<</X 6 0 R>>>>/Length @>> "
         "stream\n\nendstream endobj"},
        {INVALID("pdf.bad-xobject"), IN_RESOURCES("/XObject<</X 6 0 R>>"),
         "6 0 obj <</Subtype/Form/Length @>> stream\n\nendstream endobj"},
        {INVALID("pdf.bad-xobject"), IN_RESOURCES("/XObject<</X 6 0 R>>"),
         "6 0 obj <</Subtype/Other/Length @>> stream\n\nendstream endobj"},
        {INVALID("pdf.bad-font"), IN_RESOURCES("/XObject<</X 6 0 R>>"),
         "6 0 obj <</Subtype/Form/BBox[0 0 1 1]/Resources<</Font<</F<<>>>>>>/Length @>> stream\n\nendstream "
         "endobj"},
        {CLEAN, IN_RESOURCES("/XObject<</X 6 0 R>>"),
         "6 0 obj <</Subtype/Image/Width 1/Height 1/ImageMask true/Length @>> stream\n\nendstream endobj"},
        {CLEAN, IN_RESOURCES("/XObject<</X 6 0 R>>"),
         "6 0 obj <</Subtype/Image/Width 1/Height 1/Filter/JPXDecode/Length @>> stream\n\nendstream endobj"},
        {INVALID("pdf.bad-image"), IN_RESOURCES("/XObject<</X 6 0 R>>"),
         "6 0 obj <</Subtype/Image/Width 1/Height 1/BitsPerComponent 8/Length @>> stream\n\nendstream "
         "endobj"},
        {INVALID("pdf.bad-image"), IN_RESOURCES("/XObject<</X 6 0 R>>"),
         "6 0 obj <</Subtype/Image/Width 1/Height 1/ColorSpace/DeviceGray/BitsPerComponent 3/Length @>> "
         "stream\n\nendstream endobj"},
        {INVALID("pdf.bad-image"), IN_RESOURCES("/XObject<</X 6 0 R>>"),
         "6 0 obj <</Subtype/Image/Width 0/Height 1/ImageMask true/Length @>> stream\n\nendstream endobj"},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

Test(pdf_structure, annotations_and_destinations)
{
    static const struct pdf_case cases[] = {
        {CLEAN, IN_PAGE("/Annots[<</Subtype/Link/Rect[0 0 1 1]/Dest[3 0 R/Fit]>>]"), NULL},
        {CLEAN, IN_PAGE("/Annots[<</Subtype/Link/Rect[0 0 1 1]/A<</S/GoToR/F(b.pdf)/D(elsewhere)>>>>]"),
         NULL},
        {INVALID("pdf.bad-annotation"), IN_PAGE("/Annots[<</Subtype/Text>>]"), NULL},
        {INVALID("pdf.bad-annotation"), IN_PAGE("/Annots[(a)]"), NULL},
        {WARNS("pdf.optional-entry"), IN_PAGE("/Annots[9 0 R]"), NULL},
        {WARNS("pdf.bad-destination"), IN_PAGE("/Annots[<</Subtype/Link/Rect[0 0 1 1]/Dest[3 0 R/Zoom]>>]"),
         NULL},
        {WARNS("pdf.dangling-destination"),
         IN_PAGE("/Annots[<</Subtype/Link/Rect[0 0 1 1]/Dest[2 0 R/Fit]>>]"), NULL},
        {WARNS("pdf.dangling-destination"),
         IN_PAGE("/Annots[<</Subtype/Link/Rect[0 0 1 1]/A<</S/GoTo/D(a)>>>>]"), NULL},
        {WARNS("pdf.bad-action"), IN_PAGE("/Annots[<</Subtype/Link/Rect[0 0 1 1]/A<<>>>>]"), NULL},
        {CLEAN, IN_PAGE("/Annots[<</Subtype/Link/Rect[0 0 1 1]/A 6 0 R>>]"),
         "6 0 obj <</S/Named/Next 6 0 R>> endobj"},
        {CLEAN, IN_CATALOG("/Dests<</a[3 0 R/Fit]>>/OpenAction<</S/GoTo/D/a>>"), NULL},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

Test(pdf_structure, bookmarks)
{
    static const struct pdf_case cases[] = {
        {CLEAN, IN_CATALOG("/Outlines 6 0 R"),
         "6 0 obj <</First 7 0 R>> endobj\n7 0 obj <</Parent 6 0 R/Title(a)/Dest[3 0 R/Fit]>> endobj"},
        {WARNS("pdf.bad-outline"), IN_CATALOG("/Outlines 6 0 R"),
         "6 0 obj <</First 7 0 R>> endobj\n7 0 obj <</Parent 6 0 R>> endobj"},
        {WARNS("pdf.dangling-destination"), IN_CATALOG("/Outlines 6 0 R"),
         "6 0 obj <</First 7 0 R>> endobj\n7 0 obj <</Parent 6 0 R/Title(a)/Dest(a)>> endobj"},
        {WARNS("pdf.outline-loop"), IN_CATALOG("/Outlines 6 0 R"),
         "6 0 obj <</First 7 0 R>> endobj\n7 0 obj <</Parent 6 0 R/Title(a)/Next 7 0 R>> endobj"},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

Test(pdf_structure, name_trees_and_page_labels)
{
    static const struct pdf_case cases[] = {
        {CLEAN,
         IN_CATALOG("/Names<</Dests<</Kids[<</Limits[(a)(b)]/Names[(a)[3 0 "
                    "R/Fit](b)<</D[0/Fit]>>]>>]>>>>/OpenAction<</S/GoTo/D(b)>>"),
         NULL},
        {INVALID("pdf.bad-name-tree"), IN_CATALOG("/Names<</Dests<</Names[(a)]>>>>"), NULL},
        {INVALID("pdf.bad-name-tree"), IN_CATALOG("/Names<</Dests<</Names[1 2]>>>>"), NULL},
        {INVALID("pdf.bad-name-tree"), IN_CATALOG("/Names<</Dests<</Kids[6 0 R]>>>>"),
         "6 0 obj <</Kids[6 0 R]>> endobj"},
        {WARNS("pdf.tree-order"), IN_CATALOG("/Names<</Dests<</Names[(b)[0/Fit](a)[0/Fit]]>>>>"), NULL},
        {WARNS("pdf.tree-order"),
         IN_CATALOG("/Names<</Dests<</Kids[<</Limits[(b)(c)]/Names[(a)[0/Fit]]>>]>>>>"), NULL},
        {CLEAN, IN_CATALOG("/PageLabels<</Nums[0<</S/r/St 2/P(a)>>]>>"), NULL},
        {WARNS("pdf.bad-page-label"), IN_CATALOG("/PageLabels<</Nums[]>>"), NULL},
        {INVALID("pdf.bad-number-tree"), IN_CATALOG("/PageLabels<</Nums[(0)<<>>]>>"), NULL},
        {WARNS("pdf.bad-page-label"), IN_CATALOG("/PageLabels<</Nums[1<<>>]>>"), NULL},
        {WARNS("pdf.bad-page-label"), IN_CATALOG("/PageLabels<</Nums[0<</S/x>>]>>"), NULL},
    };
    expect_cases(cases, COUNT_OF(cases), false);
}

static struct bytes *linearized(const char *old, const char *replacement)
{
    struct bytes *body =
        pdf_body_with("\n", "\n6 0 obj <</Linearized 1/L 000000/H[000 0]/O 3/E 0/N 1/T 0>> endobj\n", NULL);
    pdf_put_stream(body, 7, "/S 0", SPAN(""));
    struct bytes *file = pdf_with_table(body, "");
    char values[32];
    snprintf(values, sizeof values, "/L %06zu/H[%03zu", bytes_size(file), offset_of(file, SPAN("7 0 obj")));
    return pdf_edited(pdf_edited(file, "/L 000000/H[000", values), old, replacement);
}

Test(pdf_structure, linearization)
{
    struct bytes *sound = linearized("/N 1", "/N 1");
    expect_clean(check_pdf(sound));
    expect_profile(check_pdf(sound), "Linearized PDF");
    const struct context *updated = check_pdf(pdf_updated(sound, 8, "null"));
    expect_clean(updated);
    expect_property(updated, "pdf.linearized", "false");
    static const char *const changes[][2] = {
        {"/N 1", "/N 2"}, {"/O 3", "/O 2"}, {"/L 0", "/L 1"}, {"/S 0", "/X 0"}};
    for (size_t index = 0; index < COUNT_OF(changes); index++) {
        expect_only(check_pdf(linearized(changes[index][0], changes[index][1])),
                    WARNS("pdf.bad-linearization"), changes[index][1]);
    }
}
