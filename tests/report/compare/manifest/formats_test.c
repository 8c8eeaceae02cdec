/* One list of three files in every form that is read. These are also the seeds of the fuzz targets. */
#include "io/base/unicode.h"
#include "report/compare/manifest/bag.h"
#include "report/compare/manifest/frames.h"
#include "report/compare/manifest/readers.h"
#include "tests/support/bytes.h"
#include "tests/support/seeds.h"

#include <criterion/criterion.h>

#define MD5 "900150983cd24fb0d6963f7d28e17f72"
#define SHA1 "a9993e364706816aba3e25717850c26c9cd0d89d"
#define OTHER_MD5 "d41d8cd98f00b204e9800998ecf8427e"
#define ACCENTED "data/sub/M\xC3\xBCller.tif"

static const struct string_list nothing = {0};
static const char *const paths[] = {"data/a", "data/b c", ACCENTED};

static FILE *stream_of(struct span text)
{
    return must_have(fmemopen((void *)text.data, text.size, "r"));
}

/* Frees the manifest and its results. */
static void expect_the_three_files(struct manifest *manifest, struct span text)
{
    struct loaded loaded = {0};
    manifest_index(manifest, &nothing);
    for (size_t index = 0; index < COUNT_OF(paths); index++) {
        cr_expect(manifest_find(manifest, span_of_string(paths[index]), &loaded) != NO_LISTING &&
                      load_be32(loaded.listing.digests.values[DIGEST_MD5]) == 0x90015098,
                  "%s in %.*s", paths[index], (int)text.size, text.data);
    }
    cr_expect_eq(results_error_count(manifest->results), 0, "%.*s", (int)text.size, text.data);
    loaded_free(&loaded);
    results_close(manifest->results);
    manifest_free(manifest);
}

static void expect_read(const char *target, struct span text, const char *const columns[2])
{
    struct bytes *seed = bytes_of(text);
    struct string_list options = {0};
    for (size_t index = 0; columns && index < 2; index++) {
        string_list_add(&options, span_of_string(columns[index]));
        buffer_printf(&seed->buffer, SEED_PART_END "%s", columns[index]);
    }
    keep_seed(target, bytes_span(seed));
    struct results results;
    struct manifest manifest;
    results_open(&results);
    manifest_init(&manifest, &results, MIB);
    FILE *stream = stream_of(text);
    cr_expect(manifest_read(&manifest, stream, "list", (struct reading_options){.columns = &options}), "%s",
              buffer_string(&manifest.error));
    fclose(stream);
    manifest_settle(&manifest, SPAN("/archive/box/"), NULL);
    expect_the_three_files(&manifest, text);
    string_list_free(&options);
}

/* As it is, and as Windows saves it: in UTF-16, with CRLF. */
static void expect_read_both_ways(const char *target, const char *text)
{
    struct span narrow = span_of_string(text);
    struct bytes *wide = bytes_of(SPAN("\xFF\xFE"));
    wide->little_endian = true;
    expect_read(target, narrow, NULL);
    for (uint32_t character = 0; narrow.size;) {
        narrow = span_from(narrow, utf8_decode(narrow, &character));
        if (character == '\n') {
            put_u16(wide, '\r');
        }
        put_u16(wide, character);
    }
    expect_read(target, bytes_span(wide), NULL);
}

Test(manifest_formats, checksum_lists)
{
    expect_read_both_ways("checksums", "# made today\n" MD5 "  ./data/a\n" MD5 " *data/b c\n" MD5
                                       "  " ACCENTED "\n\\" SHA1 "  line\\nfeed\n");
    expect_read_both_ways("checksums", "MD5 (data/a) = " MD5 "\nMD5(data/b c)= " MD5 "\nMD5 (" ACCENTED
                                       ") = " MD5 "\nSHA1 (data/a) = " SHA1 "\n");
    expect_read_both_ways("checksums", MD5 "  D:\\box\\data\\a\n" MD5 "  D:\\box\\data\\b c\n" MD5
                                           "  D:\\box\\data\\sub\\M\xC3\xBCller.tif\n");
    expect_read("checksums", SPAN(MD5 "  data/a\0" MD5 "  data/b c\0" MD5 "  " ACCENTED "\0"), NULL);
}

Test(manifest_formats, hashdeep)
{
    expect_read_both_ways("hashdeep", "%%%% HASHDEEP-1.0\n%%%% size,md5,sha1,tiger,filename\n"
                                      "## Invoked from: /archive\n## $ hashdeep -r box\n##\n"
                                      "3," MD5 "," SHA1 ",00,/archive/box/data/a\n"
                                      "3," MD5 "," SHA1 ",00,/archive/box/data/b c\n"
                                      "3," MD5 "," SHA1 ",00,/archive/box/" ACCENTED "\n");
}

Test(manifest_formats, inventories)
{
    expect_read_both_ways("inventory",
                          "Box 12\n\nPath,File size (bytes),MIME type,MD5,Note\n"
                          "data/a,\"1,234\",text/plain; charset=utf-8," MD5 ",\"two\n\"\"lines\"\"\"\n"
                          "\"data/b c\",1.234E+03,audio/x-wav," MD5 ",\n" ACCENTED ",3,image/tiff," MD5
                          ",\ndata/sub,,,,\n");
    expect_read_both_ways("inventory", "sep=;\nFolder;Filename;Checksum;Algorithm\ndata;a;" MD5 ";MD5\n"
                                       "data/;b c;md5:" MD5 ";\ndata/sub;M\xC3\xBCller.tif;" MD5 ";\n");
    expect_read("inventory", SPAN("data/a\t" MD5 "\ndata/b c\t" MD5 "\n" ACCENTED "\t" MD5 "\n"),
                (const char *[]){"path=1", "md5=2"});
    expect_read("inventory", SPAN("Wo|Was\ndata/a|" MD5 "\ndata/b c|" MD5 "\n" ACCENTED "|" MD5 "\n"),
                (const char *[]){"path=Wo", "digest=Was"});
}

Test(manifest_formats, mets)
{
    expect_read_both_ways(
        "mets", "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                "<m:mets xmlns:m=\"http://www.loc.gov/METS/\" xmlns:x=\"http://www.w3.org/1999/xlink\">\n"
                "<m:dmdSec><m:mdRef LOCTYPE=\"OTHER\" x:href=\"data/a\" CHECKSUM=\"" MD5 "\"/>\n"
                "<m:mdWrap><m:xmlData><file/></m:xmlData></m:mdWrap></m:dmdSec>\n<m:fileSec><m:fileGrp>\n"
                "<m:file SIZE=\"3\" MIMETYPE=\"image/png\" CHECKSUMTYPE=\"MD5\" CHECKSUM=\"" MD5 "\">\n"
                "<m:FLocat LOCTYPE=\"URL\" x:href=\"file://./data/b%20c\"/>\n"
                "<m:FLocat LOCTYPE=\"URN\" x:href=\"urn:x\"/><m:file><m:FContent/></m:file></m:file>\n"
                "<m:file CHECKSUM=\"" MD5 "\"><m:FLocat LOCREF=\"data/sub/M&#252;ller.tif\"/></m:file>\n"
                "</m:fileGrp></m:fileSec></m:mets>\n");
}

static const char *const bag_files[] = {SEED_BAG_FILES};

static FILE *open_tag_file(void *texts, const char *name)
{
    size_t index = 0;
    while (strcmp(bag_files[index], name) != 0) {
        index++;
    }
    return stream_of(span_of_string(((const char **)texts)[index]));
}

Test(manifest_formats, bags)
{
    const char *bags[][COUNT_OF(bag_files)] = {
        {"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n", "Note: two\n lines\nPayload-Oxum: 9.3\n",
         MD5 " data/a\n" MD5 " data/b c\n" MD5 " " ACCENTED "\n" MD5 " data/100%25%0A\n",
         SHA1 " data/a\n" SHA1 " data/b c\n" SHA1 " " ACCENTED "\n",
         MD5 " bagit.txt\n" MD5 " manifest-md5.txt\n",
         "https://example.org/a 3 data/a\nftp://example.org/b - data/b c\n"},
        {"BagIt-Version: 0.97\r\nTag-File-Character-Encoding: ISO-8859-1\r\n", "",
         MD5 " *data/a\r\n" MD5 "  ./data/b c\r\n" MD5 " data/sub/M\xFCller.tif\r\n" MD5 " data/A\r\n" MD5
             " data/.DS_Store\r\n",
         "", "", ""},
    };
    for (size_t number = 0; number < COUNT_OF(bags); number++) {
        struct bytes *seed = bytes_new();
        struct bag_folder folder = {bags[number], open_tag_file, .has_payload_directory = true};
        for (size_t index = 0; index < COUNT_OF(bag_files); index++) {
            buffer_printf(&seed->buffer, "%s" SEED_PART_END, bags[number][index]);
            if (bags[number][index][0]) {
                string_list_add(&folder.names, span_of_string(bag_files[index]));
            }
        }
        keep_seed("bag", bytes_span(seed));
        struct results results;
        struct manifest manifest;
        struct bag bag;
        results_open(&results);
        manifest_init(&manifest, &results, MIB);
        bag_read(&bag, &manifest, &folder);
        cr_expect_eq(bag.is_draft, number == 1);
        expect_the_three_files(&manifest, bytes_span(seed));
        string_list_free(&folder.names);
    }
}

Test(manifest_formats, framemd5)
{
    const char *text =
        "#format: frame checksums\n#version: 2\n#hash: MD5\n#media_type 0: audio\n"
        "#media_type 1: video\n#codec_id 1: rawvideo\n#stream#, dts, pts, duration, size, hash\n"
        "1,   0,   0,   1,  4608, " MD5 "\n0,   0,   0, 1024,  2048, " MD5 "\n"
        "1,   1,   1,   1,  4608, " OTHER_MD5 "\n1,   2,   2,   1,  4608, " MD5 "\n";
    struct bytes *seed = bytes_new();
    buffer_printf(&seed->buffer, "%s" SEED_PART_END "%s", text, text);
    keep_seed("framemd5", bytes_span(seed));
    struct results results;
    results_open(&results);
    struct frame_check check = {.results = &results, .video = "video", .manifest = "list"};
    struct lines lines;
    FILE *stream = stream_of(span_of_string(text));
    lines_open(&lines, stream, NULL);
    cr_expect(framemd5_read(&check, &lines));
    cr_expect_eq(check.listed_count, 3);
    cr_expect_eq(results_error_count(&results), 0);
    lines_close(&lines);
    fclose(stream);
    frames_free(&check);
    results_close(&results);
}
