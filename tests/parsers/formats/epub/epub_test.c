#include "tests/parsers/shared/package/builders.h"

#define CONTAINER "META-INF/container.xml"
#define OPF "book/a.opf"
#define CHAPTER "book/one.xhtml"
#define ENCRYPTION(algorithm, name)                                                                     \
    {                                                                                                   \
        "META-INF/encryption.xml", "<encryption><EncryptedData><EncryptionMethod Algorithm='" algorithm \
                                   "'/><CipherReference URI='" name "'/></EncryptedData></encryption>"  \
    }

static const struct test_part book[] = {
    {"mimetype", "application/epub+zip"},
    {CONTAINER, "<container><rootfiles><rootfile full-path='book/a.opf'/></rootfiles></container>"},
    {OPF, "<package version='3.0' unique-identifier='i'><metadata><identifier>other</identifier><identifier "
          "id='i'>urn:a</identifier>"
          "<title>Tales</title><language>en</language><creator>Ann</creator><creator>Bo</creator>"
          "<meta property='dcterms:modified'>2020-01-02T03:04:05Z</meta></metadata><manifest>"
          "<item id='one' href='one.xhtml' media-type='application/xhtml+xml' properties='nav'/>"
          "<item id='font' href='../a.otf' media-type='font/otf'/>"
          "<item id='song' href='https://example.org/a.mp3' media-type='audio/mpeg'/>"
          "</manifest><spine><itemref idref='one'/></spine></package>"},
    {CHAPTER, "<html/>"},
    {"a.otf", "font"},
    {0},
};

static const struct context *edited(const char *old, const char *replacement)
{
    return check_bytes(PACKAGE_EDITED(book, OPF, old, replacement), "a.epub");
}

Test(epub, a_book_is_identified_by_its_content_and_described)
{
    const struct context *outcome = check_bytes_deep(package_of(book, NULL), "a");
    expect_clean(outcome);
    expect_identity(outcome, "application/epub+zip", "3.0", "fmt/483");
    expect_property(outcome, "metadata.title", "\"Tales\"");
    expect_property(outcome, "metadata.modified", "\"2020-01-02T03:04:05Z\"");
    expect_property(outcome, "epub.identifier", "\"urn:a\"");
    expect_property(outcome, "epub.creators", "[\"Ann\",\"Bo\"]");
    expect_property(outcome, "epub.spine_items", "1");
    expect_property(outcome, "package.external_links", "[\"https://example.org/a.mp3\"]");
}

Test(epub, a_cut_book_keeps_its_identity)
{
    const struct context *outcome = check_bytes(package_cut(book), "a");
    expect_finding(outcome, STATUS_MALFORMED, "container.cut");
    expect_identity(outcome, "application/epub+zip", "", "fmt/483");
    expect_every_cut_flagged(package_of(book, NULL), "a.epub");
    expect_flips_survived(package_of(book, NULL), "a.epub", 100);
}

Test(epub, the_container_file_leads_to_a_package_document)
{
    expect_finding(check_bytes(PACKAGE_WITH(book, {CONTAINER, NULL}), "a"), STATUS_MALFORMED,
                   "package.missing-part");
    expect_finding(check_bytes(PACKAGE_WITH(book, {OPF, NULL}), "a"), STATUS_MALFORMED,
                   "package.missing-part");
    expect_finding(check_bytes(PACKAGE_WITH(book, {CONTAINER, "<container/>"}), "a"), STATUS_MALFORMED,
                   "epub.no-package-document");
    expect_finding(check_bytes(PACKAGE_WITH(book, {OPF, "<html/>"}), "a"), STATUS_MALFORMED,
                   "epub.no-package-document");
    expect_finding(edited("</spine>", ""), STATUS_MALFORMED, "package.xml-syntax");
}

Test(epub, the_spine_and_the_manifest_resolve)
{
    expect_finding(edited("idref='one'", "idref='two'"), STATUS_INVALID, "epub.broken-spine");
    expect_finding(edited("<itemref idref='one'/>", ""), STATUS_INVALID, "epub.broken-spine");
    expect_finding(edited("one.xhtml", "two.xhtml"), STATUS_INVALID, "package.missing-content");
    expect_finding(edited("a.otf", "b.otf"), STATUS_VALID, "package.dangling-reference");
}

Test(epub, a_name_in_another_normalization_is_no_lost_content)
{
    const char *opf = part_edited(book, OPF, "one.xhtml", "u%CC%88.xhtml");
    expect_finding(check_bytes(PACKAGE_WITH(book, {OPF, opf}, {"book/\xC3\xBC.xhtml", "<html/>"}), "a"),
                   STATUS_VALID, "package.dangling-reference");
    expect_finding(check_bytes(PACKAGE_WITH(book, {OPF, opf}), "a"), STATUS_INVALID,
                   "package.missing-content");
}

Test(epub, what_readers_do_without_is_a_warning)
{
    expect_finding(edited("<title>Tales</title>", ""), STATUS_VALID, "epub.missing-metadata");
    expect_finding(edited("'nav'", "'svg'"), STATUS_VALID, "epub.no-navigation");
}

Test(epub, an_obfuscated_font_is_no_encryption)
{
    const struct context *outcome =
        check_bytes_deep(PACKAGE_WITH(book, ENCRYPTION("http://www.idpf.org/2008/embedding", "a.otf")), "a");
    expect_clean(outcome);
    expect_property(outcome, "epub.obfuscated_fonts", "1");
    expect_property(outcome, "document.encrypted", "false");
    outcome = check_bytes_deep(PACKAGE_WITH(book, ENCRYPTION("aes", CHAPTER), {CHAPTER, "cipher"}), "a");
    expect_finding(outcome, STATUS_WELL_FORMED, "package.encrypted");
    expect_finding(check_bytes_deep(PACKAGE_WITH(book, {CHAPTER, "cipher"}), "a"), STATUS_MALFORMED,
                   "package.xml-syntax");
}
