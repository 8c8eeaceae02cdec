/* The StreamsInfo of a 7z header: where packed bytes lie, and how they are decoded. A "folder" is a chain of
 * coders, which gives one or more members' bytes in a row. */
#ifndef ASSAY_PARSERS_FORMATS_SEVEN_ZIP_STREAMS_H
#define ASSAY_PARSERS_FORMATS_SEVEN_ZIP_STREAMS_H

#include "parsers/shared/container/flow.h"
#include "parsers/shared/decoders/decoder.h"

#define CODER_PROPERTIES_KEPT 5

enum property_id {
    ID_END,
    ID_HEADER,
    ID_ARCHIVE_PROPERTIES,
    ID_ADDITIONAL_STREAMS,
    ID_MAIN_STREAMS,
    ID_FILES,
    ID_PACK_INFO,
    ID_UNPACK_INFO,
    ID_SUBSTREAMS,
    ID_SIZE,
    ID_CRC,
    ID_FOLDER,
    ID_UNPACK_SIZE,
    ID_SUBSTREAM_COUNT,
    ID_EMPTY_STREAM,
    ID_EMPTY_FILE,
    ID_ENCODED_HEADER = 0x17,
};

enum coder_id {
    CODER_COPY = 0,
    CODER_LZMA2 = 0x21,
    CODER_LZMA = 0x030101,
    CODER_PPMD = 0x030401,
    CODER_AES = 0x06F10701,
};

/* Reads a header's fields. Failure is sticky, and then all numbers are 0. */
struct header_reader {
    struct context *context;
    struct flow *flow;
    uint32_t crc; /* of all that was read */
    bool failed;
};

uint64_t seven_zip_number(struct header_reader *reader);
void seven_zip_skip(struct header_reader *reader, uint64_t size);

/* Reads a vector of `count` bits, and returns how many are set. */
uint64_t seven_zip_count_bits(struct header_reader *reader, uint64_t count);

struct coder {
    uint64_t id;
    uint8_t properties[CODER_PROPERTIES_KEPT];
    size_t properties_size;
};

struct streams_info {
    uint64_t packed_offset; /* from the end of the signature header */
    uint64_t packed_size;
    uint64_t folder_count;
    uint64_t substream_count;
    uint64_t unpacked_size;
    uint64_t dictionary_size;
    bool is_encrypted;
    bool is_solid;

    /* These describe a packed header, which has one folder. */
    uint64_t coder_count;
    struct coder last_coder;
    bool has_crc;
    uint32_t crc;
};

/* With `names_methods`, the coders go to the property `container.methods`. */
struct streams_info seven_zip_read_streams(struct header_reader *reader, bool names_methods);

#endif
