/* Motion photos, in Google's forms and in Samsung's. */
#include "tests/parsers/formats/jpeg/builders.h"
#include "tests/parsers/formats/mp4/builders.h"
#include "tests/support/outcome.h"

#include <stdio.h>

#define ATTRIBUTES                                                                                 \
    "><c:Directory><rdf:Seq><rdf:li><c:Item i:Mime='image/jpeg' i:Length='999'/></rdf:li><rdf:li>" \
    "<c:Item i:Mime='video/mp4' i:Length='%zu'/></rdf:li></rdf:Seq></c:Directory>"
#define ELEMENTS                                                                                      \
    "><c:Directory><rdf:Seq><rdf:li><i:Mime>image/jpeg</i:Mime></rdf:li><rdf:li><i:Mime>a/b</i:Mime>" \
    "<i:Length>%zu</i:Length></rdf:li></rdf:Seq></c:Directory>"
#define MICRO_VIDEO " g:MicroVideoOffset='%zu'>"

static struct bytes *declaring(const char *declaration)
{
    struct bytes *packet =
        JOIN(LITERAL("<rdf:RDF xmlns:rdf='r' xmlns:c='c' "
                     "xmlns:i='http://ns.google.com/photos/1.0/container/item/' "
                     "xmlns:g='http://ns.google.com/photos/1.0/camera/'><rdf:Description"),
             bytes_of(span_of_string(declaration)), LITERAL("</rdf:Description></rdf:RDF>"));
    return JFIF(jpeg_named_segment(MARKER_APP1, SPAN("http://ns.adobe.com/xap/1.0/\0"), packet),
                jpeg_flat_picture());
}

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.jpg");
}

Test(jpeg_appended, what_xmp_declares_is_there_whole_or_not_at_all)
{
    char forms[3][256];
    snprintf(forms[0], sizeof forms[0], ATTRIBUTES, (size_t)100);
    snprintf(forms[1], sizeof forms[1], ELEMENTS, (size_t)100);
    snprintf(forms[2], sizeof forms[2], MICRO_VIDEO, (size_t)100);
    for (size_t index = 0; index < COUNT_OF(forms); index++) {
        struct bytes *picture = declaring(forms[index]);
        expect_clean(check(JOIN(picture, bytes_repeated('x', 100))));
        expect_finding(check(JOIN(picture, bytes_repeated('x', 99))), STATUS_INVALID,
                       "jpeg.bad-appended-data");
        expect_finding(check(picture), STATUS_VALID, "jpeg.appended-data-missing");
    }
}

Test(jpeg_appended, a_video_is_checked_though_nothing_declares_it)
{
    struct bytes *file = JOIN(JFIF(jpeg_flat_picture()), MOVIE(.brand = "isom"));
    expect_clean(check(file));
    expect_clean(check(JOIN(file, LITERAL("other data after it"))));
    expect_message(check(bytes_cut(file, bytes_size(file) - 1)), "jpeg.bad-appended-data",
                   "the appended video");
}

Test(jpeg_appended, samsungs_blocks_end_in_an_index)
{
    struct bytes *start = JOIN(JFIF(jpeg_flat_picture()), LITERAL("\0\0\x30\x0A\x10\0\0\0MotionPhoto_Data"));
    struct bytes *file = JOIN(start, MOVIE(.brand = "isom"));
    expect_clean(check(JOIN(file, LITERAL("SEFH\x6B\0\0\0\0\0\0\0\x0C\0\0\0SEFT"))));
    expect_finding(check(file), STATUS_VALID, "jpeg.appended-data-missing");
    expect_finding(check(start), STATUS_INVALID, "jpeg.bad-appended-data");
}
