/* PowerPoint ([MS-PPT]): the chain of edits, the persist directory that they add up to, and the records of
 * each object that is still in use. What later edits replaced is not read, as PowerPoint does not read it. */
#include "parsers/formats/ole2/ole2.h"

#define RECORD_HEADER_SIZE 8
#define CONTAINER_VERSION 15
#define NESTING_LIMIT 64
#define PERSIST_ID_BITS 20
#define ENCRYPTED_TOKEN 0xF3D1C4DFU
#define EDIT_LINKS_POSITION 8

enum record_type {
    RECORD_DOCUMENT = 0x03E8,
    RECORD_SLIDE_PERSIST = 0x03F3,
    RECORD_VBA_INFO = 0x0400,
    RECORD_FIRST_ROUND_TRIP = 0x041C,
    RECORD_LAST_ROUND_TRIP = 0x0428,
    RECORD_TEXT_CHARS = 0x0FA0,
    RECORD_TEXT_BYTES = 0x0FA8,
    RECORD_SLIDE_LIST = 0x0FF0,
    RECORD_USER_EDIT = 0x0FF5,
    RECORD_CURRENT_USER = 0x0FF6,
    RECORD_PERSIST_DIRECTORY = 0x1772
};

struct powerpoint_record {
    uint64_t position;
    bool is_container;
    unsigned instance;
    unsigned type;
    struct reader body;
};

struct presentation {
    struct context *context;
    struct compound_stream stream;
    struct reader bytes;
    uint8_t *known_ids; /* a bit for each persist id */
    uint32_t document_id;
    uint64_t bytes_read;
    uint64_t slides;
    bool has_document;
    bool has_macros;
    bool is_encrypted;
};

static bool take_record(struct reader *bytes, struct powerpoint_record *record)
{
    record->position = bytes->offset;
    unsigned first = reader_u16(bytes);

    record->instance = first >> 4;
    record->type = reader_u16(bytes);
    /* PowerPoint 2007 marks some of the atoms that keep its own data as containers. */
    bool is_round_trip = record->type >= RECORD_FIRST_ROUND_TRIP && record->type <= RECORD_LAST_ROUND_TRIP;
    record->is_container = (first & 15) == CONTAINER_VERSION && !is_round_trip;
    record->body = reader_child(bytes, reader_u32(bytes));
    return !bytes->failed && record->type;
}

static bool record_at(struct reader bytes, uint64_t position, struct powerpoint_record *record)
{
    reader_seek(&bytes, position);
    return take_record(&bytes, record);
}

static void read_atom(struct presentation *presentation, const struct powerpoint_record *parent,
                      struct powerpoint_record *atom)
{
    if (atom->type == RECORD_SLIDE_PERSIST) {
        presentation->slides += parent->type == RECORD_SLIDE_LIST && parent->instance == 0;
    } else if (atom->type == RECORD_VBA_INFO) {
        reader_u32(&atom->body); /* the project's persist id */
        presentation->has_macros |= reader_u32(&atom->body) != 0;
    } else if (atom->type == RECORD_TEXT_CHARS || atom->type == RECORD_TEXT_BYTES) {
        ole2_check_for_zeros(&presentation->stream, atom->body);
    }
}

static void read_object(struct presentation *presentation, struct powerpoint_record object)
{
    struct powerpoint_record open[NESTING_LIMIT];
    open[0] = object;
    for (size_t depth = object.is_container; depth;) {
        struct powerpoint_record *parent = &open[depth - 1];
        struct powerpoint_record record;
        if (reader_remaining(&parent->body) == 0) {
            depth--;
        } else if (!take_record(&parent->body, &record)) {
            OLE2_REPORT(
                &presentation->stream, OLE2_POWERPOINT_RECORDS, record.position,
                "expected a record that ends inside its container of type 0x%04X at byte %s of the stream",
                parent->type, GROUPED(record.position));
            return;
        } else if (!record.is_container) {
            read_atom(presentation, parent, &record);
        } else if (depth < NESTING_LIMIT) {
            open[depth++] = record;
        } else {
            limit_exceeded(presentation->context,
                           compound_stream_offset(&presentation->stream, record.position),
                           "records nest more than %d deep", NESTING_LIMIT);
            return;
        }
    }
}

/* Objects do not overlap, which also bounds the work. */
static bool count_bytes(struct presentation *presentation, const struct powerpoint_record *record)
{
    presentation->bytes_read += RECORD_HEADER_SIZE + reader_size(&record->body);
    return presentation->bytes_read <= 2 * reader_size(&presentation->bytes);
}

static bool read_persist_object(struct presentation *presentation, uint32_t id, uint32_t position)
{
    uint8_t bit = (uint8_t)(1U << id % 8);
    if (presentation->known_ids[id / 8] & bit) {
        return true;
    }
    presentation->known_ids[id / 8] |= bit;
    if (presentation->is_encrypted) {
        return reader_holds(&presentation->bytes, position, RECORD_HEADER_SIZE);
    }
    struct powerpoint_record object;
    if (!record_at(presentation->bytes, position, &object) || !count_bytes(presentation, &object)) {
        return false;
    }
    presentation->has_document |= id == presentation->document_id && object.type == RECORD_DOCUMENT;
    read_object(presentation, object);
    return true;
}

static bool read_persist_directory(struct presentation *presentation, uint32_t position)
{
    struct powerpoint_record directory;
    if (!record_at(presentation->bytes, position, &directory) || directory.type != RECORD_PERSIST_DIRECTORY ||
        !count_bytes(presentation, &directory)) {
        OLE2_REPORT(&presentation->stream, OLE2_POWERPOINT_DIRECTORY, position,
                    "expected a persist directory at byte %s of the stream", GROUPED(position));
        return false;
    }
    while (reader_remaining(&directory.body) && !context_stopped(presentation->context)) {
        uint32_t run = reader_u32(&directory.body);
        for (uint32_t index = 0; index < run >> PERSIST_ID_BITS; index++) {
            uint32_t id = (run + index) % (1U << PERSIST_ID_BITS);
            uint32_t place = reader_u32(&directory.body);
            if (directory.body.failed || !read_persist_object(presentation, id, place)) {
                OLE2_REPORT(&presentation->stream, OLE2_POWERPOINT_DIRECTORY, place,
                            "expected object %s at byte %s of the stream", GROUPED(id), GROUPED(place));
                return false;
            }
        }
    }
    return true;
}

/* From the last edit back to the first, so that the newest place of each object is met first. */
static bool read_edits(struct presentation *presentation, uint32_t position)
{
    for (bool is_newest = true; is_newest || position; is_newest = false) {
        struct powerpoint_record edit;
        bool is_edit = record_at(presentation->bytes, position, &edit) && edit.type == RECORD_USER_EDIT;
        reader_seek(&edit.body, EDIT_LINKS_POSITION);
        uint32_t earlier = reader_u32(&edit.body);
        uint32_t directory = reader_u32(&edit.body);
        uint32_t document_id = reader_u32(&edit.body);
        if (!is_edit || edit.body.failed || earlier >= position) {
            OLE2_REPORT(&presentation->stream, OLE2_POWERPOINT_DIRECTORY, position,
                        "expected the record of an edit at byte %s of the stream", GROUPED(position));
            return false;
        }
        if (is_newest) {
            presentation->document_id = document_id;
            /* After the seed of ids and the last view, only an encrypted file names its session. */
            presentation->is_encrypted |= reader_remaining(&edit.body) >= 3 * sizeof(uint32_t);
        }
        if (!read_persist_directory(presentation, directory)) {
            return false;
        }
        position = earlier;
    }
    return true;
}

static bool read_current_user(struct presentation *presentation, uint32_t *last_edit)
{
    const struct compound_file *compound = presentation->stream.compound;
    struct compound_stream stream;
    struct reader bytes =
        compound_stream_open(&stream, compound, compound_find(compound, NULL, "Current User"));
    unsigned type = reader_u32(&bytes) >> 16;
    reader_skip(&bytes, 2 * sizeof(uint32_t)); /* two sizes, which writers get wrong */
    presentation->is_encrypted = reader_u32(&bytes) == ENCRYPTED_TOKEN;
    *last_edit = reader_u32(&bytes);
    bool is_sound = !bytes.failed && type == RECORD_CURRENT_USER;
    if (!stream.entry) {
        OLE2_REPORT(&stream, OLE2_MISSING_STREAM, 0, "the stream 'Current User' is missing");
    } else if (!is_sound) {
        OLE2_REPORT(&stream, OLE2_POWERPOINT_DIRECTORY, 0,
                    "the stream 'Current User' does not lead to the last edit");
    }
    compound_stream_close(&stream);
    return is_sound;
}

bool ole2_read_powerpoint(const struct compound_file *compound, const struct compound_entry *entry)
{
    struct context *context = compound->context;
    struct presentation presentation = {.context = context};
    presentation.bytes = compound_stream_open(&presentation.stream, compound, entry);
    presentation.known_ids = arena_allocate(context, (1U << PERSIST_ID_BITS) / 8, 1);
    uint32_t last_edit = 0;
    if (presentation.known_ids && read_current_user(&presentation, &last_edit) &&
        read_edits(&presentation, last_edit) && !presentation.is_encrypted) {
        if (!presentation.has_document) {
            OLE2_REPORT(&presentation.stream, OLE2_POWERPOINT_DIRECTORY, last_edit,
                        "the last edit does not lead to a document record");
        }
        property_unsigned(context, "document.slides", presentation.slides);
        property_boolean(context, "document.macros", presentation.has_macros);
        if (context->options->deep) {
            ole2_check_pictures(compound);
        }
    }
    compound_stream_close(&presentation.stream);
    return presentation.is_encrypted;
}
