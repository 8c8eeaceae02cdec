#include "parsers/formats/seven_zip/header.h"

#include "io/digest/crc.h"
#include "parsers/formats/seven_zip/streams.h"

#define START_HEADER_OFFSET 12
#define START_HEADER_SIZE 20
#define SIGNATURE_HEADER_SIZE (START_HEADER_OFFSET + START_HEADER_SIZE)

/* libarchive holds a header's names in memory. A million members take some 150 MB. */
#define HEADER_LIMIT (512 * MIB)

struct seven_zip {
    struct unpacking *unpacking;
    struct reader body; /* between the signature header and the header */
    struct reader header;
    struct seven_zip_header *facts;
    struct flaw flaw;
};

static uint32_t crc_of(struct reader range)
{
    uint32_t crc = 0;
    for (struct span bytes; (bytes = reader_next(&range)).size;) {
        crc = crc32_update(crc, bytes);
    }
    return crc;
}

/* SignatureHeader */
static bool find_header(struct seven_zip *archive, struct reader file)
{
    struct context *context = archive->unpacking->context;
    file.little_endian = true;
    if (reader_size(&file) < SIGNATURE_HEADER_SIZE) {
        finding(context, &container_rules[CONTAINER_CUT], reader_size(&file),
                "the file ends inside its first header");
        return false;
    }
    bool has_signature = reader_accept(&file, SPAN(SEVEN_ZIP_SIGNATURE));
    unsigned major = reader_u8(&file);
    unsigned minor = reader_u8(&file);
    if (!has_signature ||
        reader_u32(&file) != crc_of(reader_slice(&file, START_HEADER_OFFSET, START_HEADER_SIZE))) {
        finding(context, &container_rules[CONTAINER_BAD_HEADER], 0,
                "the first header lacks its signature or fails its CRC");
        return false;
    }
    identity_version(context, "%u.%u", major, minor);
    OUTLINE(context, 0, SIGNATURE_HEADER_SIZE, "signature header");
    uint64_t offset = reader_u64(&file);
    uint64_t size = reader_u64(&file);
    uint32_t crc = reader_u32(&file);
    archive->body = reader_child(&file, offset);
    archive->header = reader_child(&file, size);
    if (file.failed) {
        report_missing_end(context, reader_size(&file), "the file ends before the list of its members does");
        return false;
    }
    if (crc_of(archive->header) != crc) {
        finding(context, &container_rules[CONTAINER_BAD_HEADER], archive->header.start,
                "the header fails its CRC");
        return false;
    }
    if (reader_remaining(&file)) {
        finding(context, &container_rules[CONTAINER_STRAY_BYTES], file.offset, "%s bytes follow the archive",
                GROUPED(reader_remaining(&file)));
    }
    return true;
}

static struct reader packed_bytes(struct seven_zip *archive, const struct streams_info *info,
                                  const char *name)
{
    struct reader packed = reader_slice(&archive->body, info->packed_offset, info->packed_size);
    if (packed.failed) {
        flaw_set(&archive->flaw, CONTAINER_BAD_HEADER, "the %s would lie past the header", name);
    } else if (info->packed_size) {
        OUTLINE(archive->unpacking->context, packed.start, info->packed_size, "%s", name);
    }
    return packed;
}

/* FilesInfo. An entry without a stream is a folder, unless it is marked as an empty file. */
static void read_files(struct seven_zip *archive, struct header_reader *reader, uint64_t substream_count)
{
    uint64_t count = seven_zip_number(reader);
    uint64_t without_stream = 0;
    uint64_t empty_files = 0;
    for (uint64_t id; (id = seven_zip_number(reader)) != ID_END;) {
        uint64_t size = seven_zip_number(reader);
        uint64_t start = reader->flow->offset;
        if (id == ID_EMPTY_STREAM) {
            without_stream = seven_zip_count_bits(reader, count);
        } else if (id == ID_EMPTY_FILE) {
            empty_files = seven_zip_count_bits(reader, without_stream);
        }
        reader->failed |= reader->flow->offset - start > size;
        seven_zip_skip(reader, size - (reader->flow->offset - start));
    }
    reader->failed |= count - without_stream != substream_count;
    archive->facts->members = substream_count + empty_files;
}

/* Header, after its id. */
static void read_plain_header(struct seven_zip *archive, struct header_reader *reader)
{
    uint64_t id = seven_zip_number(reader);
    if (id == ID_ARCHIVE_PROPERTIES) {
        while (seven_zip_number(reader) != ID_END) {
            seven_zip_skip(reader, seven_zip_number(reader));
        }
        id = seven_zip_number(reader);
    }
    if (id == ID_ADDITIONAL_STREAMS) {
        seven_zip_read_streams(reader, false);
        id = seven_zip_number(reader);
    }
    struct streams_info info = {0};
    if (id == ID_MAIN_STREAMS) {
        info = seven_zip_read_streams(reader, true);
        id = seven_zip_number(reader);
    }
    *archive->facts = (struct seven_zip_header){0, info.unpacked_size, info.dictionary_size,
                                                info.is_encrypted, info.is_solid};
    if (id == ID_FILES) {
        read_files(archive, reader, info.substream_count);
        id = seven_zip_number(reader);
    }
    reader->failed |= id != ID_END;
    if (!reader->failed) {
        packed_bytes(archive, &info, "packed members");
    }
}

static void decode_header(struct seven_zip *archive, const struct streams_info *info, struct reader packed)
{
    struct context *context = archive->unpacking->context;
    const struct coder *coder = &info->last_coder;
    struct range_flow input = flow_of_range(packed);
    struct decoding decoding = {.method = coder->id == CODER_LZMA ? METHOD_LZMA : METHOD_LZMA2,
                                .properties = span_of(coder->properties, coder->properties_size),
                                .size = info->unpacked_size};
    struct flow *decoder = coder->id == CODER_COPY ? NULL : decoder_open(context, &input.flow, decoding);
    struct header_reader reader = {.context = context, .flow = decoder ? decoder : &input.flow};
    reader.failed = seven_zip_number(&reader) != ID_HEADER;
    read_plain_header(archive, &reader);
    seven_zip_skip(&reader, info->unpacked_size - reader.flow->offset);
    if (reader.flow->flaw.rule && reader.flow->flaw.rule->effect != EFFECT_MALFORMED) {
        flaw_take(&archive->flaw, &reader.flow->flaw);
    } else if (reader.failed || (info->has_crc && reader.crc != info->crc)) {
        flaw_set(&archive->flaw, CONTAINER_BAD_HEADER,
                 "the packed header cannot be decoded or fails its CRC");
    }
    decoder_close(decoder);
    flow_free(&input.flow);
}

/* EncodedHeader, after its id. */
static void read_encoded_header(struct seven_zip *archive, struct header_reader *reader)
{
    struct streams_info info = seven_zip_read_streams(reader, false);
    if (reader->failed) {
        return;
    }
    struct reader packed = packed_bytes(archive, &info, "packed header");
    uint64_t id = info.last_coder.id;
    if (info.is_encrypted) {
        flaw_set(&archive->flaw, CONTAINER_ENCRYPTED, "the list of members is encrypted");
    } else if (info.folder_count != 1 || info.coder_count != 1 ||
               (id != CODER_COPY && id != CODER_LZMA && id != CODER_LZMA2)) {
        flaw_set(&archive->flaw, CONTAINER_UNSUPPORTED, "the header is packed by another method than LZMA");
    } else if (info.unpacked_size > HEADER_LIMIT) {
        flaw_set_limit(&archive->flaw, "the header has %s bytes, and at most %s are read",
                       GROUPED(info.unpacked_size), GROUPED(HEADER_LIMIT));
    }
    if (!archive->flaw.rule) {
        decode_header(archive, &info, packed);
    }
}

bool seven_zip_read_header(struct unpacking *unpacking, struct reader file, struct seven_zip_header *header)
{
    struct seven_zip archive = {.unpacking = unpacking, .facts = header};
    *header = (struct seven_zip_header){0};
    if (!find_header(&archive, file)) {
        return false;
    }
    if (reader_size(&archive.header) == 0) {
        return true;
    }
    struct range_flow input = flow_of_range(archive.header);
    struct header_reader reader = {.context = unpacking->context, .flow = &input.flow};
    uint64_t id = seven_zip_number(&reader);
    if (id == ID_ENCODED_HEADER) {
        read_encoded_header(&archive, &reader);
    } else {
        reader.failed |= id != ID_HEADER;
        read_plain_header(&archive, &reader);
    }
    flow_free(&input.flow);
    OUTLINE(unpacking->context, archive.header.start, reader_size(&archive.header), "header");
    if (reader.failed) {
        flaw_set(&archive.flaw, CONTAINER_BAD_HEADER, "the header's fields do not agree with each other");
    }
    unpacking_report(unpacking, &archive.flaw, archive.header.start);
    return !archive.flaw.rule;
}
