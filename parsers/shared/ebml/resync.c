#include "parsers/shared/ebml/resync.h"

#define EVIDENCE_SIZE (2 * EBML_LONGEST_HEAD)

static bool starts_four_byte_id(uint8_t byte)
{
    return byte >> 4 == 1;
}

static bool is_landmark(struct ebml_schema *schema, struct span bytes)
{
    struct ebml_head head;
    struct ebml_head child_head;
    const struct ebml_entry *entry =
        ebml_head_of(bytes, &head) == EBML_HEAD_SOUND ? ebml_schema_find(schema, head.id) : NULL;
    if (!entry || ebml_head_of(span_from(bytes, (size_t)head.id_length + head.size_length), &child_head) !=
                      EBML_HEAD_SOUND) {
        return false;
    }
    const struct ebml_entry *child = ebml_schema_find(schema, child_head.id);
    return child && (child->parent == entry || child->definition->flags & EBML_GLOBAL) &&
           (head.is_unsized || child_head.size < head.size);
}

void ebml_resync(struct ebml_schema *schema, struct reader *reader)
{
    for (struct span bytes; (bytes = reader_peek_some(reader, EVIDENCE_SIZE)).size;) {
        /* What lies near the window's end is judged in the next window. */
        size_t judged = bytes.size == reader_remaining(reader) ? bytes.size : bytes.size - EVIDENCE_SIZE + 1;
        for (size_t index = 0; index < judged; index++) {
            if (starts_four_byte_id(bytes.data[index]) && is_landmark(schema, span_from(bytes, index))) {
                reader_skip(reader, index);
                return;
            }
        }
        reader_skip(reader, judged);
    }
}
