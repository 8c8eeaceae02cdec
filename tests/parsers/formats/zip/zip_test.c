#include "tests/parsers/shared/container/builders.h"
#include "tests/parsers/shared/zip/builders.h"
#include "tests/support/outcome.h"

#define DEFLATED 8
#define DEFLATE64 9
#define IMPLODED 6
#define ENCRYPTED 1
#define HAS_DESCRIPTOR 8

static struct zip_item item(const char *name, unsigned method, unsigned flags)
{
    return (struct zip_item){.name = name, .content = mixed_bytes(60), .method = method, .flags = flags};
}

static struct bytes *each_layout(void)
{
    struct zip_item large = item("c", DEFLATED, HAS_DESCRIPTOR);
    large.is_zip64 = true;
    return ZIP_OF(item("a", 0, 0), item("dir/b", DEFLATED, HAS_DESCRIPTOR), large);
}

Test(zip, each_layout_is_sound_and_no_cut_of_it_is)
{
    const struct context *outcome = check_bytes_deep(each_layout(), "a");
    expect_clean(outcome);
    expect_identity(outcome, "application/zip", "4.5", "x-fmt/263");
    expect_property(outcome, "container.methods", "[\"stored\",\"deflate\"]");
    expect_property(check_bytes(each_layout(), "a.zip"), "container.unpacked_size", "180");
    expect_every_cut_flagged(each_layout(), "a.zip");
    expect_flips_survived(each_layout(), "a.zip", 200);
}

Test(zip, the_headers_are_compared_by_default_and_the_data_with_deep)
{
    struct bytes *zip = each_layout();
    zip->buffer.data[40] ^= 1;
    expect_clean(check_bytes(zip, "a.zip"));
    expect_finding(check_bytes_deep(zip, "a.zip"), STATUS_MALFORMED, "container.checksum");
    zip = each_layout();
    zip->buffer.data[offset_of(zip, SPAN("dir/b"))] = 'x';
    expect_message(check_bytes(zip, "a.zip"), "container.bad-header", "differ in the name");
    zip = each_layout();
    zip->buffer.data[offset_of(zip, SPAN("PK\7\10")) + 4] ^= 1;
    expect_message(check_bytes(zip, "a.zip"), "container.bad-header", "the data descriptor");
}

Test(zip, what_cannot_be_decoded_is_not_called_damaged)
{
    const struct context *outcome = check_bytes(ZIP_OF(item("a", 0, ENCRYPTED)), "a.zip");
    expect_finding(outcome, STATUS_WELL_FORMED, "container.encrypted");
    expect_property(outcome, "container.encrypted", "true");
    expect_finding(check_bytes_deep(ZIP_OF(item("a", IMPLODED, 0)), "a.zip"), STATUS_WELL_FORMED,
                   "container.unsupported");
    expect_finding(check_bytes(bytes_cut(each_layout(), 100), "a.zip.001"), STATUS_WELL_FORMED,
                   "container.unsupported");
}

Test(zip, a_sound_document_stays_unchecked_and_a_cut_one_is_malformed)
{
    struct bytes *zip = ZIP_OF(item("META-INF/MANIFEST.MF", 0, 0), item("a", 0, 0));
    cr_expect_neq(check_bytes(zip, "a.air")->module, check_bytes(zip, "a.zip")->module);
    expect_finding(check_bytes(bytes_cut(zip, 150), "a.air"), STATUS_MALFORMED, "container.cut");
}

struct bit_sink {
    struct bytes *bytes;
    size_t count;
};

static void put_low_bit_first(struct bit_sink *sink, unsigned value, unsigned width)
{
    for (unsigned bit = 0; bit < width; bit++, sink->count++) {
        if (sink->count % 8 == 0) {
            put_u8(sink->bytes, 0);
        }
        sink->bytes->buffer.data[sink->count / 8] |= (value >> bit & 1) << sink->count % 8;
    }
}

static void put_code(struct bit_sink *sink, unsigned code, unsigned width)
{
    while (width--) {
        put_low_bit_first(sink, code >> width, 1);
    }
}

/* A stored block, and a fixed one with a match of 1,003 bytes that only Deflate64 can express. */
static struct bytes *zip_with_far_match(size_t stored_size)
{
    const size_t distance = 49153 + 100;
    struct zip_item far = {.name = "a", .method = DEFLATE64};
    struct bytes *content = bytes_new();
    put_random(content, stored_size, 1);
    struct bytes *packed = bytes_of(SPAN("\0"));
    packed->little_endian = true;
    put_u16(packed, stored_size);
    put_u16(packed, ~stored_size);
    put_bytes(packed, content);
    struct bit_sink sink = {packed, 8 * bytes_size(packed)};
    put_low_bit_first(&sink, 3, 3);
    put_code(&sink, 0xC5, 8); /* the length symbol 285 */
    put_low_bit_first(&sink, 1000, 16);
    put_code(&sink, 31, 5);
    put_low_bit_first(&sink, 100, 14);
    put_code(&sink, 0, 7);
    for (size_t index = 0; index < 1003; index++) {
        put_u8(content, stored_size < distance ? 0 : content->buffer.data[bytes_size(content) - distance]);
    }
    far.content = content;
    far.packed = packed;
    return ZIP_OF(far);
}

Test(zip, deflate64_reaches_further_than_deflate_but_not_before_the_start)
{
    expect_clean(check_bytes_deep(zip_with_far_match(49253), "a.zip"));
    expect_finding(check_bytes_deep(zip_with_far_match(49252), "a.zip"), STATUS_MALFORMED,
                   "container.corrupt");
}

/* Without a match of 258 bytes, deflate data is also Deflate64 data. */
Test(zip, deflate64_reads_dynamic_blocks)
{
    struct bytes *text = bytes_new();
    for (uint64_t seed = 1; bytes_size(text) < 6000;) {
        buffer_printf(&text->buffer, "word%d%c", __builtin_ctzll(random_next(&seed)),
                      (char)(' ' + __builtin_ctzll(random_next(&seed))));
    }
    struct zip_item words = {.name = "a", .content = text, .method = DEFLATE64, .packed = deflated_raw(text)};
    expect_clean(check_bytes_deep(ZIP_OF(words), "a.zip"));
    expect_flips_survived(ZIP_OF(words), "a.zip", 200);
    words.packed = bytes_cut(words.packed, bytes_size(words.packed) - 1);
    expect_finding(check_bytes_deep(ZIP_OF(words), "a.zip"), STATUS_MALFORMED, "container.cut");
}
