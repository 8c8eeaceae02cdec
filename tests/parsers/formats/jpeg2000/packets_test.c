/* Coded data. The progressions and code-block modes of real encoders are in the interop tests. */
#include "tests/parsers/formats/jpeg2000/builders.h"
#include "tests/support/outcome.h"

#include <openjpeg.h>

#define DEEP(...) check_bytes_deep(CODESTREAM(__VA_ARGS__), "a.j2k")
#define WITH_DATA(...) CODESTREAM(.parts = TILE_PART(.data = JOIN(__VA_ARGS__)))

Test(jpeg2000_packets, headers_account_for_the_data)
{
    const struct bytes *const faulty[] = {
        WITH_DATA(packet_header_for(1, 1, 6), RAW("coded")),
        WITH_DATA(packet_header_for(1, 1, 4), RAW("coded")),
        WITH_DATA(U8(0), RAW("coded")),
        WITH_DATA(U8(0xC0)),
        WITH_DATA(U8(0xC0), run_of(0, 50), RAW("coded")),
        CODESTREAM(.style = 4),
    };
    for (size_t index = 0; index < COUNT_OF(faulty); index++) {
        expect_clean(check_bytes(faulty[index], "a.j2k"));
        expect_finding(check_bytes_deep(faulty[index], "a.j2k"), STATUS_MALFORMED, "jpeg2000.bad-packet");
    }
    expect_clean(check_bytes_deep(WITH_DATA(packet_header_for(1, 1, 5), RAW("coded")), "a.j2k"));
    expect_clean(check_bytes_deep(WITH_DATA(U8(0)), "a.j2k"));
}

Test(jpeg2000_packets, harmless_oddities_are_warnings)
{
    expect_finding(check_bytes_deep(WITH_DATA(usual_packet(), run_of(0, 9)), "a.j2k"), STATUS_VALID,
                   "jpeg2000.odd-packets");
    expect_message(DEEP(.components = U8(7, 1, 1, 7, 1, 1)), "jpeg2000.odd-packets", "ends after 1 packets");
    expect_message(
        DEEP(.style = 2, .parts = TILE_PART(.data = JOIN(MARKER_SEGMENT(SOP, U16(1)), usual_packet()))),
        "jpeg2000.odd-packets", "number 1");
    expect_clean(DEEP(.style = 2));
}

Test(jpeg2000_packets, packed_headers_are_followed)
{
    struct bytes *header = packet_header_for(1, 1, 5);
    size_t size = bytes_size(header);
    struct bytes *part = TILE_PART(.data = RAW("coded"));
    expect_clean(DEEP(.more = JOIN(MARKER_SEGMENT(PPM, U8(1), header), MARKER_SEGMENT(PPM, U8(0), U32(size))),
                      .parts = part));
    expect_clean(
        DEEP(.parts = TILE_PART(.header = MARKER_SEGMENT(PPT, U8(0), header), .data = RAW("coded"))));
    const struct bytes *const faulty[] = {
        JOIN(U32(size + 1), header),
        JOIN(U32(size), header, U8(0)),
        JOIN(U32(size + 1), header, U8(0)),
    };
    for (size_t index = 0; index < COUNT_OF(faulty); index++) {
        expect_finding(DEEP(.more = MARKER_SEGMENT(PPM, U8(0), faulty[index]), .parts = part),
                       STATUS_MALFORMED, "jpeg2000.bad-packed-headers");
    }
}

Test(jpeg2000_packets, code_blocks_hold_no_markers)
{
    expect_finding(check_bytes_deep(WITH_DATA(packet_of(RAW("ab\xFF\x90z"))), "a.j2k"), STATUS_MALFORMED,
                   "jpeg2000.bad-code-block");
    expect_clean(check_bytes_deep(WITH_DATA(packet_of(RAW("ab\xFF\x8Fz"))), "a.j2k"));
    expect_finding(check_bytes_deep(ht_codestream(packet_of(U8(1, 2, 0, 0))), "a.j2k"), STATUS_MALFORMED,
                   "jpeg2000.bad-code-block");
}

static const struct context *with_zeros(size_t start, size_t size)
{
    struct bytes *file = WITH_DATA(packet_of(run_of('x', 4000)));
    start = start ? start : offset_of(file, SPAN("xxxx"));
    memset(&file->buffer.data[start], 0, size);
    return check_bytes(file, "a.j2k");
}

Test(jpeg2000_packets, lost_sectors_are_told_from_patterns)
{
    expect_finding(with_zeros(1024, 1024), STATUS_MALFORMED, "jpeg2000.zeroed-data");
    expect_finding(with_zeros(1024, 512), STATUS_VALID, "jpeg2000.zero-run");
    expect_finding(with_zeros(0, 1500), STATUS_MALFORMED, "jpeg2000.zeroed-data");
    expect_finding(with_zeros(1000, 1500), STATUS_VALID, "jpeg2000.zero-run");
    expect_clean(with_zeros(1024, 511));
    /* A thousand empty packets. */
    expect_clean(check_bytes(CODESTREAM(.cod = MARKER_SEGMENT(COD, U8(0, 0), U16(1000), U8(0, 0, 4, 4, 0, 1)),
                                        .parts = TILE_PART(.data = run_of(0, 1000))),
                             "a.j2k"));
}

Test(jpeg2000_packets, the_decoder_has_its_say)
{
    struct bytes *block = U8(0x11, 0x22, 0x33, 0x04, 0x00);
    const struct context *outcome =
        check_bytes_deep(ht_codestream(JOIN(packet_header_for(20, 1, 5), block)), "a.jhc");
    if (strverscmp(opj_version(), "2.5.0") >= 0) {
        expect_finding(outcome, STATUS_MALFORMED, "jpeg2000.decode-failed");
    } else {
        /* It cannot decode HTJ2K, so it has no say. */
        expect_finding(outcome, STATUS_VALID, "jpeg2000.not-decoded");
    }
    expect_identity(outcome, "image/jphc", NULL, NULL);
    /* Predictable termination, with more bytes than one pass can use. */
    expect_finding(DEEP(.block_style = 0x10, .parts = TILE_PART(.data = packet_of(run_of('x', 3000)))),
                   STATUS_VALID, "jpeg2000.decoder-warning");
}

Test(jpeg2000_packets, what_cannot_be_decoded_is_noted)
{
    uint32_t vast = INT32_MAX;
    const struct bytes *const beyond[] = {
        CODESTREAM(.components = U8(31, 1, 1)),
        CODESTREAM(.capabilities = 0x8100, .more = MARKER_SEGMENT(0xFF74, U16(0))),
        CODESTREAM(.capabilities = 0x8020, .more = MARKER_SEGMENT(0xFF72, U16(0))),
        CODESTREAM(.capabilities = 0x4000, .block_style = 0xC0,
                   .more = MARKER_SEGMENT(CAP, U32(0x20000), U16(0))),
        CODESTREAM(.width = vast, .height = vast, .tile_width = vast, .tile_height = vast),
        CODESTREAM(.width = 32768, .height = 32768, .tile_width = 32768, .tile_height = 32768,
                   .cod = MARKER_SEGMENT(COD, U8(0, 0, 0, 1, 0, 0, 0, 0, 0, 1))),
    };
    for (size_t index = 0; index < COUNT_OF(beyond); index++) {
        expect_finding(check_bytes_deep(beyond[index], "a.j2k"), STATUS_VALID, "jpeg2000.not-decoded");
        expect_no_finding(check_bytes(beyond[index], "a.j2k"), "jpeg2000.not-decoded");
    }
    expect_no_finding(DEEP(0), "jpeg2000.not-decoded");
}
