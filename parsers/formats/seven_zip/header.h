/* The header of a 7z archive (7zFormat.txt, of the LZMA SDK), which lies at its end and may itself be packed.
 * libarchive tells nothing of it, and would allocate any dictionary that it asks for. */
#ifndef ASSAY_PARSERS_FORMATS_SEVEN_ZIP_HEADER_H
#define ASSAY_PARSERS_FORMATS_SEVEN_ZIP_HEADER_H

#include "parsers/shared/container/unpacking.h"

#define SEVEN_ZIP_SIGNATURE "7z\xBC\xAF\x27\x1C"

struct seven_zip_header {
    uint64_t members; /* without folders */
    uint64_t unpacked_size;
    uint64_t dictionary_size; /* the most that decoding would fill */
    bool is_encrypted;
    bool is_solid;
};

/* Sets the version and the methods too. Returns false, having reported why, if the header cannot be read. */
bool seven_zip_read_header(struct unpacking *unpacking, struct reader file, struct seven_zip_header *header);

#endif
