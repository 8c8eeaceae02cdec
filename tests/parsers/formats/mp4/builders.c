#include "tests/parsers/formats/mp4/builders.h"

struct bytes *mdhd_of(uint32_t time_scale, uint32_t duration)
{
    return BOX("mdhd", U32(0, 0, 0, time_scale, duration), U16(0x3984, 0));
}

struct bytes *mvhd_of(uint32_t time_scale, uint32_t duration)
{
    return BOX("mvhd", U32(0, 3660681600, 0, time_scale, duration), run_of(0, 80));
}

struct bytes *visual_entry(const char *code, const struct bytes *extensions)
{
    return BOX(code, U32(0, 1), run_of(0, 16), U16(64, 64), run_of(0, 50), extensions);
}

struct bytes *sound_entry(const char *code, unsigned version, unsigned bits, const struct bytes *rest)
{
    return BOX(code, U32(0, 1), U16(version, 0, 0, 0, 2, bits, 0, 0, 48000, 0), rest);
}

struct bytes *trak_from(struct trak_plan plan)
{
    struct bytes *tables =
        BOX("stbl", BOX("stsd", U32(0, 1), piece_or(plan.entry, visual_entry("avc1", NULL))),
            piece_or(plan.stts, BOX("stts", U32(0, 1, 3, 40))),
            piece_or(plan.stsc, BOX("stsc", U32(0, 2, 1, 2, 1, 2, 1, 1))),
            piece_or(plan.stsz, BOX("stsz", U32(0, 0, 3, 10, 10, 10))),
            piece_or(plan.stco, BOX("stco", U32(0, 2, MEDIA_START, MEDIA_START + 20))), plan.more);
    struct bytes *references =
        BOX("dinf", BOX("dref", U32(0, 1), piece_or(plan.reference, BOX("url ", U32(1)))));
    struct bytes *handler =
        BOX("hdlr", U32(0, 0), bytes_of(span_of_string(plan.handler ? plan.handler : "vide")), run_of(0, 13));
    return BOX(
        "trak", BOX("tkhd", U32(3, 0, 0, plan.id ? plan.id : 1, 0, 0), run_of(0, 60)),
        BOX("mdia", piece_or(plan.mdhd, mdhd_of(1000, 120)), handler, BOX("minf", references, tables)));
}

struct bytes *movie_from(struct movie_plan plan)
{
    const char *brand = plan.brand ? plan.brand : "isom";
    return JOIN(
        ftyp_of(brand, brand), BOX("mdat", piece_or(plan.media, run_of('x', 30))),
        BOX("moov", piece_or(plan.mvhd, mvhd_of(1000, 120)), piece_or(plan.traks, TRAK(0)), plan.more));
}

struct bytes *fragmented_start(const struct bytes *entry, const struct bytes *in_mvex)
{
    struct bytes *trak = TRAK(.mdhd = mdhd_of(1000, 0), .entry = entry, .stts = BOX("stts", U32(0, 0)),
                              .stsc = BOX("stsc", U32(0, 0)), .stsz = BOX("stsz", U32(0, 0, 0)),
                              .stco = BOX("stco", U32(0, 0)));
    return JOIN(ftyp_of("iso5", "iso5"), BOX("moov", mvhd_of(1000, 0), trak,
                                             BOX("mvex", in_mvex, BOX("trex", U32(0, 1, 1, 40, 10, 0)))));
}

struct bytes *fragment_of(uint32_t sequence, uint32_t track, uint32_t flags, uint32_t count,
                          const struct bytes *entries, const struct bytes *media)
{
    struct bytes *moof =
        BOX("moof", BOX("mfhd", U32(0, sequence)),
            BOX("traf", BOX("tfhd", U32(0x020000, track)), BOX("trun", U32(flags | 1, count, 0), entries)));
    patch_unsigned(moof, offset_of(moof, SPAN("trun")) + 12, bytes_size(moof) + 8, 4);
    return JOIN(moof, BOX("mdat", media));
}

struct bytes *still_image(const char *brand, uint32_t size)
{
    struct bytes *locations = BOX("iloc", U32(0), U16(0x4400, 1, 1, 0, 1), U32(MEDIA_START, size));
    return JOIN(ftyp_of(brand, "mif1"), BOX("mdat", run_of('x', 10)), BOX("meta", U32(0), locations));
}
