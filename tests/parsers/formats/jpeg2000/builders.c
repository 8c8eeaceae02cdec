#include "tests/parsers/formats/jpeg2000/builders.h"

struct bytes *marker_segment(unsigned marker, const struct bytes *parameters)
{
    return JOIN(U16(marker, 2 + bytes_size(parameters)), parameters);
}

struct bit_writer {
    struct bytes *bytes;
    unsigned byte;
    unsigned free;
};

static void put_bits(struct bit_writer *writer, uint64_t value, unsigned count)
{
    while (count--) {
        writer->byte |= (value >> count & 1) << --writer->free;
        if (writer->free == 0) {
            put_u8(writer->bytes, writer->byte);
            writer->free = writer->byte == 0xFF ? 7 : 8;
            writer->byte = 0;
        }
    }
}

struct bytes *packet_header_for(unsigned zero_planes, unsigned passes, size_t size)
{
    struct bit_writer writer = {bytes_new(), 0, 8};
    put_bits(&writer, 3, 2); /* not empty, and included */
    put_bits(&writer, 1, zero_planes + 1);
    put_bits(&writer, passes == 2 ? 2 : 0, passes);
    unsigned length_bits = 3 + (passes == 2);
    for (; size >> length_bits; length_bits++) {
        put_bits(&writer, 1, 1);
    }
    put_bits(&writer, 0, 1);
    put_bits(&writer, size, length_bits);
    put_bits(&writer, 0, writer.free % 8);
    return writer.bytes;
}

struct bytes *packet_of(const struct bytes *block)
{
    return JOIN(packet_header_for(1, 1, bytes_size(block)), block);
}

struct bytes *usual_packet(void)
{
    return packet_of(RAW("some coded bytes"));
}

struct bytes *tile_part_from(struct tile_part_plan plan)
{
    struct bytes *rest = JOIN(plan.header, U16(0xFF93), piece_or(plan.data, usual_packet()));
    return JOIN(
        MARKER_SEGMENT(0xFF90, U16(plan.tile), U32(12 + bytes_size(rest)), U8(plan.index, plan.count)), rest);
}

static uint32_t side(uint32_t given)
{
    return given ? given : 64;
}

struct bytes *codestream_from(struct codestream_plan plan)
{
    const struct bytes *components = piece_or(plan.components, U8(7, 1, 1));
    return JOIN(
        U16(0xFF4F),
        MARKER_SEGMENT(SIZ, U16(plan.capabilities), U32(side(plan.width), side(plan.height), 0, 0),
                       U32(side(plan.tile_width), side(plan.tile_height), 0, 0),
                       U16(bytes_size(components) / 3), components),
        piece_or(plan.cod, MARKER_SEGMENT(COD, U8(plan.style, 0, 0, 1, 0, 0, 4, 4, plan.block_style, 1))),
        piece_or(plan.qcd, MARKER_SEGMENT(QCD, U8(0x40, 8 << 3))), plan.more,
        piece_or(plan.parts, TILE_PART(0)), U16(0xFFD9));
}

struct bytes *ht_codestream(const struct bytes *packet)
{
    return CODESTREAM(.capabilities = 0x4000, .block_style = 0x40,
                      .more = MARKER_SEGMENT(CAP, U32(0x20000), U16(2)), .parts = TILE_PART(.data = packet));
}

struct bytes *ftyp_of(const char *brand, const char *compatible)
{
    return BOX("ftyp", bytes_of(span_of_string(brand)), U32(0), bytes_of(span_of_string(compatible)));
}

struct bytes *ihdr_of(uint32_t height, uint32_t width, unsigned components, unsigned depth)
{
    return BOX("ihdr", U32(height, width), U16(components), U8(depth, 7, 0, 0));
}

struct bytes *enumerated_colr(uint32_t space)
{
    return BOX("colr", U8(1, 0, 0), U32(space));
}

struct bytes *icc_colr(unsigned method, const char *class, const char *tag)
{
    return BOX("colr", U8(method, 0, 0), U32(156, 0, 0x02200000), bytes_of(span_of_string(class)),
               RAW("GRAYXYZ "), U16(2020, 1, 1, 0, 0, 0), RAW("acsp"), run_of(0, 28),
               U32(0xF6D6, 0x10000, 0xD32D), run_of(0, 48), U32(1), bytes_of(span_of_string(tag)),
               U32(144, 12), RAW("curv"), U32(0, 0));
}

struct bytes *jp2_from(struct jp2_plan plan)
{
    return JOIN(BOX("jP  ", RAW("\r\n\x87\n")), piece_or(plan.ftyp, ftyp_of("jp2 ", "jp2 ")),
                BOX("jp2h", piece_or(plan.ihdr, ihdr_of(64, 64, 1, 7)),
                    piece_or(plan.colr, enumerated_colr(17)), plan.in_header),
                plan.before_codestream, piece_or(plan.jp2c, BOX("jp2c", CODESTREAM(0))));
}

struct bytes *rich_codestream(void)
{
    struct bytes *packet =
        JOIN(MARKER_SEGMENT(SOP, U16(0)), packet_header_for(1, 1, 5), U16(EPH), RAW("coded"));
    struct bytes *first =
        TILE_PART(.count = 1, .header = MARKER_SEGMENT(PLT, U8(0, bytes_size(packet))), .data = packet);
    struct bytes *second = TILE_PART(.tile = 1,
                                     .header = JOIN(MARKER_SEGMENT(COC, U8(0, 1, 0, 4, 4, 1, 1, 0x66)),
                                                    MARKER_SEGMENT(QCC, U8(0, 0x40, 64))),
                                     .data = packet);
    return CODESTREAM(.tile_width = 32, .style = 6,
                      .more = JOIN(MARKER_SEGMENT(COM, U16(1), RAW("A comment")),
                                   MARKER_SEGMENT(RGN, U8(0, 0, 2)), MARKER_SEGMENT(CRG, U16(0, 0)),
                                   MARKER_SEGMENT(POC, U8(0, 0, 0, 1, 1, 1, 2)),
                                   MARKER_SEGMENT(TLM, U8(0, 0), U16(bytes_size(first), bytes_size(second)))),
                      .parts = JOIN(first, second));
}

struct bytes *rich_jp2(void)
{
    struct bytes *palette = JOIN(BOX("pclr", U16(2), U8(3, 7, 7, 7, 1, 2, 3, 4, 5, 6)),
                                 BOX("cmap", U8(0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 1, 2)),
                                 BOX("cdef", U16(3, 0, 0, 1, 1, 0, 2, 2, 0, 3)));
    struct bytes *resolution = BOX("res ", BOX("resc", U16(1, 1, 3, 2), U8(4, 4)));
    return JP2(.colr = enumerated_colr(16), .in_header = JOIN(palette, resolution),
               .before_codestream =
                   JOIN(BOX("xml ", RAW("<a b='c'>d</a>")), BOX("asoc", BOX("lbl ", RAW("A label"))),
                        BOX("uinf", BOX("ulst", U16(1), run_of(7, 16)), BOX("url ", U32(0), RAW("a.xml\0")))),
               .jp2c = BOX("jp2c", rich_codestream()));
}
