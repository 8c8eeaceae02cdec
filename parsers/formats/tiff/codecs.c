#include "parsers/formats/tiff/codecs.h"

#include "parsers/shared/ifd/codes.h"

#define FAX (CODEC_LOSSLESS | CODEC_BILEVEL | CODEC_BY_ROW)
#define GENERAL (CODEC_LOSSLESS | CODEC_PREDICTS | CODEC_BY_ROW)

/* The ratios: two bytes of PackBits give 128; twelve bits of LZW, under 4,096; two bits of Deflate, 258. */
static const struct tiff_codec codecs[] = {
    {COMPRESSION_NONE, "none", CODEC_LOSSLESS, 1},
    {COMPRESSION_HUFFMAN, "CCITT 1D", FAX, 0},
    {COMPRESSION_T4, "CCITT Group 3", FAX, 0},
    {COMPRESSION_T6, "CCITT Group 4", FAX, 0},
    {COMPRESSION_LZW, "LZW", GENERAL, 2731},
    {COMPRESSION_OLD_JPEG, "old-style JPEG", 0, 0},
    {COMPRESSION_JPEG, "JPEG", CODEC_JPEG, 0},
    {COMPRESSION_ZLIB, "Deflate", GENERAL | CODEC_DEFLATE, 1032},
    {COMPRESSION_T85, "JBIG (T.85)", CODEC_LOSSLESS, 0},
    {COMPRESSION_T43, "JBIG (T.43)", CODEC_LOSSLESS, 0},
    {32766, "NeXT", CODEC_LOSSLESS, 0},
    {COMPRESSION_HUFFMAN_WORDS, "CCITT 1D, word-aligned", FAX, 0},
    {COMPRESSION_PACKBITS, "PackBits", CODEC_LOSSLESS, 64},
    {32809, "ThunderScan", CODEC_LOSSLESS, 0},
    {COMPRESSION_IT_PADDED, "TIFF/IT padded", CODEC_LOSSLESS, 1},
    {COMPRESSION_IT_LINE_WORK, "TIFF/IT line work", CODEC_LOSSLESS, 0},
    {COMPRESSION_IT_CONTINUOUS_TONE, "TIFF/IT continuous tone", CODEC_LOSSLESS, 0},
    {COMPRESSION_IT_BINARY_LINE_WORK, "TIFF/IT binary line work", CODEC_LOSSLESS, 0},
    {32909, "PixarLog", 0, 0},
    {COMPRESSION_OLD_DEFLATE, "Deflate", GENERAL | CODEC_DEFLATE, 1032},
    {33003, "JPEG 2000", CODEC_JPEG2000, 0},
    {33005, "JPEG 2000", CODEC_JPEG2000, 0},
    {COMPRESSION_JBIG, "JBIG", CODEC_LOSSLESS | CODEC_BILEVEL, 0},
    {34676, "SGILog", 0, 0},
    {34677, "SGILog24", 0, 0},
    {34712, "JPEG 2000", CODEC_JPEG2000, 0},
    {34887, "LERC", 0, 0},
    {COMPRESSION_LOSSY_JPEG, "JPEG", CODEC_JPEG | CODEC_LOSSY, 0},
    {34925, "LZMA", GENERAL, 0},
    {50000, "Zstandard", GENERAL, 0},
    {50001, "WebP", 0, 0},
    {50002, "JPEG XL", 0, 0},
    {52546, "JPEG XL", 0, 0},
};

const struct tiff_codec *tiff_codec(uint64_t compression)
{
    static const struct tiff_codec unknown = {0};
    for (size_t index = 0; index < COUNT_OF(codecs); index++) {
        if (codecs[index].code == compression) {
            return &codecs[index];
        }
    }
    return &unknown;
}
