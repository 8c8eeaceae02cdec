#include "report/compare/manifest/bag.h"
#include "report/compare/manifest/frames.h"
#include "report/compare/manifest/near_misses.h"
#include "report/compare/manifest/readers.h"
#include "tests/support/bytes.h"
#include "tests/support/seeds.h"

#include <criterion/criterion.h>

#define MD5 "900150983cd24fb0d6963f7d28e17f72"
#define MUTATIONS 60

static const struct string_list nothing = {0};

struct fixture {
    struct results results;
    struct manifest manifest;
};

static FILE *stream_of(struct span text)
{
    return must_have(fmemopen((void *)text.data, text.size, "r"));
}

static void begin(struct fixture *fixture, size_t memory_limit)
{
    results_open(&fixture->results);
    manifest_init(&fixture->manifest, &fixture->results, memory_limit);
}

static void end(struct fixture *fixture)
{
    cr_expect_not(fixture->results.database.failed);
    manifest_free(&fixture->manifest);
    results_close(&fixture->results);
}

static bool read_text(struct fixture *fixture, struct span text, size_t memory_limit)
{
    begin(fixture, memory_limit);
    FILE *stream = stream_of(text);
    bool is_read =
        manifest_read(&fixture->manifest, stream, "list", (struct reading_options){.columns = &nothing});
    fclose(stream);
    manifest_settle(&fixture->manifest, SPAN("/root/"), NULL);
    manifest_index(&fixture->manifest, &nothing);
    return is_read;
}

/* Long enough to cross the blocks in which it is read, and to leave the holding's memory. */
Test(manifest_readers, every_line_of_a_long_list_is_found_again)
{
    enum {
        LINES = 9000
    };
    struct bytes *text = bytes_new();
    for (int line = 1; line <= LINES; line++) {
        buffer_printf(&text->buffer, "%032x  folder/%d\r\n", line, line);
    }
    struct bytes *wide = bytes_of(SPAN("\xFE\xFF"));
    for (size_t index = 0; index < bytes_size(text); index++) {
        put_u16(wide, text->buffer.data[index]);
    }
    struct bytes *const forms[] = {text, wide};
    for (size_t form = 0; form < COUNT_OF(forms); form++) {
        struct fixture fixture;
        struct loaded loaded = {0};
        cr_assert(read_text(&fixture, bytes_span(forms[form]), 64 * KIB));
        cr_expect_gt(fixture.manifest.held.in_file, 0);
        unsigned found = 0;
        for (unsigned line = 1; line <= LINES; line++) {
            char path[32];
            snprintf(path, sizeof path, "folder/%u", line);
            found += manifest_find(&fixture.manifest, span_of_string(path), &loaded) == line - 1 &&
                     loaded.listing.line == line &&
                     load_be32(loaded.listing.digests.values[DIGEST_MD5] + 12) == line;
        }
        cr_expect_eq(found, LINES);
        cr_expect_eq(manifest_find(&fixture.manifest, SPAN("folder/0"), &loaded), NO_LISTING);
        loaded_free(&loaded);
        end(&fixture);
    }
}

Test(manifest_readers, a_line_over_the_limit_is_refused)
{
    for (size_t excess = 0; excess < 2; excess++) {
        struct bytes *text = bytes_of(SPAN(MD5 "  a\n" MD5 "  "));
        put_repeated(text, 'x', LONGEST_LINE - strlen(MD5 "  ") + excess);
        struct fixture fixture;
        cr_expect_eq(read_text(&fixture, bytes_span(text), KIB), !excess);
        cr_expect_eq(fixture.manifest.entry_count, 2 - excess);
        cr_expect_eq(strstr(buffer_string(&fixture.manifest.error), "line 2 is longer") != NULL, excess);
        end(&fixture);
    }
}

static struct span mutated(const char *text, uint64_t *seed)
{
    static const char telling[] = "\0\n\r\t \"\\/.,;:=()<>&%#*0g\xC3\xFF";
    struct bytes *copy = bytes_of(span_of_string(text));
    for (uint64_t count = 1 + random_next(seed) % 3; count; count--) {
        copy->buffer.data[random_next(seed) % bytes_size(copy)] =
            (uint8_t)telling[random_next(seed) % (sizeof telling - 1)];
    }
    return span_first(bytes_span(copy), 1 + random_next(seed) % (3 * bytes_size(copy)));
}

/* Whether the manifest is met by one file, "data/a", with other content than the samples list. */
static bool accepts_other_content(struct fixture *fixture)
{
    struct digests digests = {.present = DIGEST_BIT(DIGEST_MD5)};
    struct comparison comparison = {.manifest = &fixture->manifest, .payload = SPAN("")};
    comparison_begin(&comparison);
    comparison_add(&comparison,
                   &(struct found){.path = SPAN("data/a"), .size = 3, .mime = "", .digests = &digests});
    near_misses_pair(&comparison);
    comparison_report_missing(&comparison, (struct path_lookup){0});
    comparison_free(&comparison);
    return results_error_count(&fixture->results) + fixture->results.warnings == 0;
}

Test(manifest_readers, no_damage_to_a_manifest_lets_a_changed_file_pass_in_silence)
{
    const char *const samples[] = {
        MD5 "  data/a\n",
        "\\MD5 (data/a) = " MD5 "\n",
        "%%%% HASHDEEP-1.0\n%%%% size,md5,filename\n3," MD5 ",data/a\n",
        "Title\npath;size;md5;mime\n\"data/a\";3;" MD5 ";text/plain\n",
        "<mets><fileSec><file CHECKSUM=\"" MD5 "\"><FLocat href=\"file:data/%61\"/></file></fileSec></mets>",
        "<mets><techMD ID=\"t\"><xmlData><object><objectCharacteristics><fixity><messageDigest>" MD5
        "</messageDigest></fixity></objectCharacteristics></object></xmlData></techMD>"
        "<fileSec><file ADMID=\"t\"><FLocat href=\"data/a\"/></file></fileSec></mets>",
        "<premis><object><objectCharacteristics><fixity><messageDigest>" MD5 "</messageDigest></fixity>"
        "</objectCharacteristics><originalName>data/a</originalName></object></premis>",
        "<hashlist><hash><path size=\"3\">data/a</path><md5>" MD5 "</md5></hash></hashlist>",
        "{\"digestAlgorithm\":\"md5\",\"manifest\":{\"" MD5 "\":[\"data/a\"]}}",
        "{\"path\":\"data/a\",\"size\":3,\"digests\":{\"md5\":\"" MD5 "\"}}\n",
        "MD5 hash of data/a:\r\n" MD5 "\r\n",
        "Algorithm : MD5\nHash      : " MD5 "\nPath      : data/a\n",
        "Algorithm Hash Path\nMD5 " MD5 " data/a\n",
        "3," MD5 ",data/a\n",
    };
    keep_seed("checksums", SPAN("; SFV\ndata/a 352441C2\n"));
    keep_seed("checksums", SPAN(MD5 "\n"));
    uint64_t seed = 1;
    for (size_t sample = 0; sample < COUNT_OF(samples); sample++) {
        keep_seed("checksums", span_of_string(samples[sample]));
        struct fixture fixture;
        cr_expect(read_text(&fixture, span_of_string(samples[sample]), MIB) &&
                  !accepts_other_content(&fixture));
        cr_expect_eq(fixture.results.errors[RESULT_WRONG_DIGEST], 1, "%s", samples[sample]);
        end(&fixture);
        for (int round = 0; round < MUTATIONS; round++) {
            struct span text = mutated(samples[sample], &seed);
            cr_expect_not(read_text(&fixture, text, MIB) && accepts_other_content(&fixture), "%.*s",
                          (int)text.size, text.data);
            end(&fixture);
        }
    }
}

static FILE *open_tag_file(void *texts, const char *name)
{
    return stream_of(((const struct span *)texts)[strcmp(name, BAG_DECLARATION) != 0]);
}

Test(manifest_readers, no_damage_to_a_bag_lets_a_changed_file_pass_in_silence)
{
    const char *names[] = {BAG_DECLARATION, "manifest-md5.txt", NULL};
    uint64_t seed = 2;
    for (int round = 0; round < MUTATIONS; round++) {
        struct span texts[] = {mutated("BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n", &seed),
                               mutated(MD5 " data/a\n", &seed)};
        texts[0] = round % 2 ? texts[0] : SPAN("BagIt-Version: 0.97\nTag-File-Character-Encoding: UTF-8\n");
        struct fixture fixture;
        struct bag bag;
        begin(&fixture, MIB);
        bag_read(&bag, &fixture.manifest, &(struct bag_folder){texts, open_tag_file, {names, 2, 0}, true});
        manifest_index(&fixture.manifest, &nothing);
        cr_expect_not(accepts_other_content(&fixture), "%.*s", (int)texts[1].size, texts[1].data);
        end(&fixture);
    }
}

Test(manifest_frames, a_frame_that_was_not_decoded_never_matches)
{
    struct results results;
    results_open(&results);
    struct frame_check check = {.results = &results, .video = "video", .manifest = "list"};
    struct lines lines;
    FILE *stream = stream_of(SPAN("0, 0, 0, 1, 0, 00000000000000000000000000000000\n"
                                  "0, 1, 1, 1, 9, 00000000000000000000000000000000, S=1, 8, " MD5 "\n"));
    lines_open(&lines, stream, NULL);
    cr_assert(framemd5_read(&check, &lines));
    sequences_add(&check.decoded, 1, (struct frame){.size = 0});
    sequences_add(&check.decoded, 1, (struct frame){.size = 9});
    frames_compare(&check);
    cr_expect_eq(results.errors[RESULT_WRONG_FRAME], 1);
    cr_expect_eq(check.matched_count, 1);
    lines_close(&lines);
    fclose(stream);
    frames_free(&check);
    results_close(&results);
}
