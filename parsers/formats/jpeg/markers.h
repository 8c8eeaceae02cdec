/* Marker codes: ITU-T T.81 table B.1, with those that T.84 and T.87 take from its JPGn range. */
#ifndef ASSAY_PARSERS_FORMATS_JPEG_MARKERS_H
#define ASSAY_PARSERS_FORMATS_JPEG_MARKERS_H

#include "io/base/span.h"

#define MARKER_SIZE 2
#define RESTART_MODULUS 8

enum jpeg_marker {
    MARKER_TEM = 0x01,
    MARKER_SOF0 = 0xC0,
    MARKER_DHT = 0xC4,
    MARKER_JPG = 0xC8,
    MARKER_DAC = 0xCC,
    MARKER_SOF15 = 0xCF,
    MARKER_RST0 = 0xD0,
    MARKER_RST7 = 0xD7,
    MARKER_SOI = 0xD8,
    MARKER_EOI = 0xD9,
    MARKER_SOS = 0xDA,
    MARKER_DQT = 0xDB,
    MARKER_DNL = 0xDC,
    MARKER_DRI = 0xDD,
    MARKER_DHP = 0xDE,
    MARKER_EXP = 0xDF,
    MARKER_APP0 = 0xE0,
    MARKER_APP1 = 0xE1,
    MARKER_APP2 = 0xE2,
    MARKER_APP8 = 0xE8,
    MARKER_APP14 = 0xEE,
    MARKER_APP15 = 0xEF,
    MARKER_VER = 0xF0,
    MARKER_DTI = 0xF1,
    MARKER_DTT = 0xF2,
    MARKER_SRF = 0xF3,
    MARKER_SRS = 0xF4,
    MARKER_SOF55 = 0xF7,
    MARKER_LSE = 0xF8,
    MARKER_SOF57 = 0xF9,
    MARKER_COM = 0xFE,
    MARKER_PREFIX = 0xFF,
};

static inline bool jpeg_is_restart(unsigned marker)
{
    return marker >= MARKER_RST0 && marker <= MARKER_RST7;
}

static inline bool jpeg_is_frame_marker(unsigned marker)
{
    return (marker >= MARKER_SOF0 && marker <= MARKER_SOF15 && marker != MARKER_DHT && marker != MARKER_JPG &&
            marker != MARKER_DAC) ||
           marker == MARKER_SOF55 || marker == MARKER_SOF57;
}

/* "SOF0", "DHT"; "RES" for the reserved codes below 0xC0. */
const char *jpeg_marker_name(uint8_t marker);

#endif
