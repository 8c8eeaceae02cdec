#include "tests/parsers/formats/pdf/cases.h"

#include <jpeglib.h>

#define GRAY "/ColorSpace/DeviceGray/BitsPerComponent 8"

struct data_case {
    enum status status;
    const char *id;
    const char *entries;
    struct span data;
};

static void expect_contents(const struct data_case *cases, size_t count)
{
    for (const struct data_case *row = cases; row < cases + count; row++) {
        struct bytes *file = pdf_with_content(row->entries, row->data);
        expect_clean(check_pdf(file));
        expect_only(check_pdf_deep(file), row->status, row->id, row->entries);
    }
}

/* An unknown operator is quoted, which shows what the filter put out. */
static void expect_decoded(const char *entries, struct span data, const char *quoted)
{
    expect_message(check_pdf_deep(pdf_with_content(entries, data)), "pdf.unknown-operator", quoted);
}

static struct span deflated(struct span data)
{
    return bytes_span(pdf_deflated(data));
}

Test(pdf_filters, each_gives_the_right_bytes)
{
    expect_decoded("/Filter/ASCIIHexDecode", SPAN("61 6A\n7>"), "\"ajp\"");
    expect_decoded("/Filter/ASCII85Decode", SPAN("z@:E_W\nAS(~>"), "\"abcdef\"");
    expect_decoded("/Filter/RunLengthDecode", SPAN("\x01xy\xFEz\x80"), "\"xyzzz\"");
    expect_decoded("/Filter[/AHx/RL]", SPAN("FD78 80>"), "\"xxxx\"");
    /* The codes 256, 120, 258, 258, 65 and 257, of nine bits each. */
    expect_decoded("/Filter/LZWDecode", SPAN("\x80\x1E\x20\x50\x22\x0C\x04"), "\"xxxxxA\"");
    expect_decoded("/Filter/Fl/DecodeParms<</Predictor 2/Columns 3>>", deflated(SPAN("x\1\1p\0\1")),
                   "\"xyzppq\"");
    expect_decoded("/Filter/Fl/DecodeParms<</Predictor 2/Columns 4/BitsPerComponent 4>>",
                   deflated(SPAN("\x71\xF2")), "\"xy\"");
    expect_decoded("/Filter/Fl/DecodeParms<</Predictor 15/Columns 2>>",
                   deflated(SPAN("\0xy\1p\1\2\1\1\3\x38\1\4\1\1")), "\"xypqqrpr");
}

Test(pdf_filters, faults_and_slips)
{
    struct span sound = deflated(SPAN(PDF_PLAIN_CONTENT));
    struct bytes *wrong_sum = pdf_deflated(SPAN("nonsense"));
    wrong_sum->buffer.data[bytes_size(wrong_sum) - 1] ^= 1;
    const struct data_case cases[] = {
        {CLEAN, "/Filter/FlateDecode", sound},
        {CLEAN, "/Filter/FlateDecode", SPAN("")},
        {CLEAN, "/Filter[/ASCIIHexDecode/FlateDecode]", SPAN(">")},
        {WARNS("pdf.loose-stream"), "/Filter/FlateDecode", span_first(sound, sound.size - 4)},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/FlateDecode", span_first(sound, sound.size - 8)},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/FlateDecode", bytes_span(wrong_sum)},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/FlateDecode/DecodeParms<</Predictor 12>>", sound},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/FlateDecode/DecodeParms<</Predictor 5>>", sound},
        {WARNS("pdf.loose-stream"), "/Filter/ASCIIHexDecode", SPAN("20")},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/ASCIIHexDecode", SPAN("2G>")},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/ASCII85Decode", SPAN("uuuuu~>")},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/ASCII85Decode", SPAN("!z~>")},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/ASCII85Decode", SPAN("!~>")},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/RunLengthDecode", SPAN("\x05  ")},
        {MALFORMED("pdf.corrupt-stream"), "/Filter/LZWDecode", SPAN("\x80\x7F\xFF")},
    };
    expect_contents(cases, COUNT_OF(cases));
}

static struct span gray_jpeg(unsigned side)
{
    static uint8_t room[4 * KIB];
    uint8_t *start = room;
    unsigned long size = sizeof room;
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct writer = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&writer);
    jpeg_mem_dest(&writer, &start, &size);
    writer.image_width = writer.image_height = side;
    writer.input_components = 1;
    writer.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&writer);
    jpeg_start_compress(&writer, TRUE);
    for (unsigned row = 0; row < side; row++) {
        struct bytes *samples = bytes_new();
        put_random(samples, side, row);
        jpeg_write_scanlines(&writer, &samples->buffer.data, 1);
    }
    jpeg_finish_compress(&writer);
    jpeg_destroy_compress(&writer);
    return bytes_span(bytes_of(span_of(room, size)));
}

Test(pdf_filters, images)
{
    struct span jpeg = gray_jpeg(16);
    struct span cut = span_first(jpeg, jpeg.size - 20);
    /* In Group 4, a one bit repeats the row above, which at first is white. */
    struct span eight_rows = SPAN("\xFF\x00\x10\x01");
    const struct data_case cases[] = {
        {CLEAN, "/Width 9/Height 2/ImageMask true", SPAN("abcd")},
        {INVALID("pdf.short-image"), "/Width 9/Height 2/ImageMask true", SPAN("abc")},
        {INVALID("pdf.short-image"), "/Width 1/Height 1/ColorSpace[/Lab<<>>]/BitsPerComponent 16",
         SPAN("abcde")},
        {CLEAN, GRAY "/Width 16/Height 16/Filter/DCTDecode", jpeg},
        {CLEAN, GRAY "/Width 16/Height 16/Filter[/FlateDecode/DCTDecode]", deflated(jpeg)},
        {INVALID("pdf.short-image"), GRAY "/Width 16/Height 17/Filter/DCTDecode", jpeg},
        {WARNS("pdf.loose-image"), GRAY "/Width 16/Height 15/Filter/DCTDecode", jpeg},
        {MALFORMED("pdf.corrupt-image"), GRAY "/Width 16/Height 16/Filter/DCTDecode", cut},
        {MALFORMED("pdf.corrupt-image"), GRAY "/Width 16/Height 16/Filter[/FlateDecode/DCTDecode]",
         deflated(cut)},
        {MALFORMED("pdf.corrupt-image"), "/Width 1/Height 1/Filter/JPXDecode", SPAN("\xFF\x4F\xFF\x51")},
        {CLEAN, "/Width 8/Height 8/ImageMask true/Filter/CCF/DecodeParms<</K -1/Columns 8>>", eight_rows},
        {MALFORMED("pdf.corrupt-image"),
         "/Width 8/Height 80/ImageMask true/Filter/CCF/DecodeParms<</K -1/Columns 8>>", eight_rows},
        {WARNS("pdf.not-decoded"), "/Width 1/Height 1/ImageMask true/Filter/JBIG2Decode", SPAN("a")},
    };
    for (const struct data_case *row = cases; row < cases + COUNT_OF(cases); row++) {
        struct bytes *file = pdf_with_image(row->entries, row->data);
        expect_clean(check_pdf(file));
        expect_only(check_pdf_deep(file), row->status, row->id, row->entries);
    }
}

Test(pdf_filters, flips_are_survived)
{
    expect_flips_survived(pdf_with_image(GRAY "/Width 16/Height 16/Filter/DCTDecode", gray_jpeg(16)), "a.pdf",
                          150);
    struct bytes *noise = bytes_new();
    for (unsigned round = 0; round < 60; round++) {
        static const char *const filters[] = {"/Filter/LZW", "/Filter/RL", "/Filter/A85"};
        put_random(noise, 7, round);
        noise->buffer.data[0] &= 0x3F;
        const struct context *outcome =
            check_pdf_deep(pdf_with_content(filters[round % 3], bytes_span(noise)));
        expect_of(outcome, outcome->status != STATUS_ERROR, "a verdict", filters[round % 3]);
    }
}
