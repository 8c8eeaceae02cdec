/* The names of one file, each held once and known by a number. Those that the checks ask for have fixed ones.
 */
#ifndef ASSAY_PARSERS_FORMATS_PDF_NAMES_H
#define ASSAY_PARSERS_FORMATS_PDF_NAMES_H

#include "parsers/formats/pdf/pool.h"

/* clang-format off */
#define PDF_KNOWN_NAMES(X) \
    X(3D) X(A) X(A85) X(AcroForm) X(AESV2) X(AESV3) X(AF) X(AHx) X(AlternatePresentations) X(Annots) X(AP) \
    X(ArtBox) X(ASCII85Decode) X(ASCIIHexDecode) X(Author) X(BaseFont) X(BBox) X(BitsPerComponent) \
    X(BleedBox) X(BPC) X(ByteRange) X(CalGray) X(CalRGB) X(Catalog) X(CCF) X(CCITTFaxDecode) X(CF) X(CFM) \
    X(CharProcs) X(CIDFontType0) X(CIDFontType2) X(CIDSystemInfo) X(CIDToGIDMap) X(CMYK) X(Collection) \
    X(Colors) X(ColorSpace) X(Columns) X(Contents) X(Count) X(CreationDate) X(Creator) X(CropBox) X(Crypt) \
    X(CS) X(D) X(DamagedRowsBeforeError) X(DCT) X(DCTDecode) X(DecodeParms) X(DescendantFonts) X(Dest) \
    X(Dests) X(DeviceCMYK) X(DeviceGray) X(DeviceN) X(DeviceRGB) X(DP) X(DR) X(E) X(EarlyChange) X(EF) \
    X(EFF) X(EmbeddedFile) X(EmbeddedFiles) X(EncodedByteAlign) X(Encoding) X(Encrypt) X(EncryptMetadata) \
    X(Extensions) X(ExtGState) X(F) X(Fields) X(Filter) X(First) X(FirstChar) X(Fit) X(FitB) X(FitBH) \
    X(FitBV) X(FitH) X(FitR) X(FitV) X(Fl) X(Flags) X(FlateDecode) X(Font) X(FontBBox) X(FontDescriptor) \
    X(FontFile) X(FontFile2) X(FontFile3) X(FontMatrix) X(FontName) X(Form) X(FunctionType) X(G) X(GoTo) \
    X(GoToE) X(GoToR) X(GTS_PDFXConformance) X(GTS_PDFXVersion) X(H) X(Height) X(I) X(ICCBased) X(ID) \
    X(Identity) X(IDS) X(IM) X(Image) X(ImageMask) X(ImportData) X(Index) X(Indexed) X(Info) X(ItalicAngle) \
    X(JavaScript) X(JBIG2Decode) X(JPXDecode) X(JS) X(K) X(Keywords) X(Kids) X(L) X(Lab) X(Lang) \
    X(LastChar) X(Launch) X(Length) X(Limits) X(Linearized) X(Link) X(LZW) X(LZWDecode) X(Marked) \
    X(MarkInfo) X(MediaBox) X(Metadata) X(MMType1) X(ModDate) X(Movie) X(N) X(Name) X(Names) X(Next) \
    X(None) X(Nums) X(O) X(ObjStm) X(OCProperties) X(OE) X(OpenAction) X(OPI) X(Outlines) X(OutputIntents) \
    X(P) X(Page) X(PageLabels) X(PageLayout) X(PageMode) X(Pages) X(Parent) X(Pattern) X(Predictor) X(Prev) \
    X(Producer) X(Properties) X(PS) X(R) X(Rect) X(Ref) X(Rendition) X(Renditions) X(Resources) X(RGB) \
    X(RichMedia) X(RL) X(Root) X(Rotate) X(RunLengthDecode) X(S) X(Screen) X(Separation) X(Shading) X(Size) \
    X(SMask) X(Sound) X(St) X(Standard) X(StmF) X(Stream) X(StrF) X(StructTreeRoot) X(Subject) \
    X(SubmitForm) X(Subtype) X(Subtype2) X(T) X(Templates) X(Thread) X(Threads) X(Title) X(TrimBox) \
    X(TrueType) X(Type) X(Type0) X(Type1) X(Type3) X(U) X(UE) X(UF) X(URI) X(URLS) X(V) X(V2) X(Version) \
    X(ViewerPreferences) X(W) X(Widget) X(Width) X(Widths) X(XFA) X(XObject) X(XRef) X(XRefStm) X(XYZ)
/* clang-format on */

#define X(name) NAME_##name,
enum {
    NAME_NONE,
    PDF_KNOWN_NAMES(X)
};
#undef X

/* What a name has been met as. */
enum pdf_name_use {
    USE_DESTINATION = 1 << 0,
    USE_FILTER = 1 << 1,
    USE_ANNOTATION = 1 << 2,
    USE_FONT_TYPE = 1 << 3,
    USE_EMBEDDED_FONT = 1 << 4,
    USE_UNEMBEDDED_FONT = 1 << 5,
    USE_MULTIMEDIA = 1 << 6,
    USE_OUTSIDE_KIND = 1 << 7,
};

struct pdf_name {
    const uint8_t *data;
    uint16_t size;
    uint16_t uses;
    uint32_t place; /* the parser's: where it last was a key */
};

struct pdf_names {
    struct pdf_pool pool;
    struct pdf_name *items;
    uint32_t count;
    uint32_t *slots;
    size_t slot_count;
};

bool pdf_names_begin(struct pdf_names *names, struct context *context);

/* Takes at most PDF_STRING_KEPT bytes. Returns NAME_NONE only once a limit is passed. */
uint32_t pdf_name_intern(struct pdf_names *names, struct span text);

/* NAME_NONE if the file's objects have no such name. */
uint32_t pdf_name_find(const struct pdf_names *names, struct span text);

/* Empty for NAME_NONE. */
static inline struct span pdf_name_text(const struct pdf_names *names, uint32_t id)
{
    return span_of(names->items[id].data, names->items[id].size);
}

/* Notes the use, and returns whether it is new. */
static inline bool pdf_name_first_use(struct pdf_names *names, uint32_t id, enum pdf_name_use use)
{
    bool is_first = !(names->items[id].uses & use);
    names->items[id].uses |= (uint16_t)use;
    return is_first;
}

#endif
