/* One EBML element: its id and size (RFC 8794, 4 to 6), and its value by its type (7). */
#ifndef ASSAY_PARSERS_SHARED_EBML_ELEMENT_H
#define ASSAY_PARSERS_SHARED_EBML_ELEMENT_H

#include "parsers/core/module.h"
#include "parsers/shared/ebml/schema.h"

#define EBML_LONGEST_ID 4
#define EBML_LONGEST_SIZE 8
#define EBML_LONGEST_HEAD (EBML_LONGEST_ID + EBML_LONGEST_SIZE)

/* How much of a text is kept; all of it is checked. */
#define EBML_TEXT_LIMIT (PROPERTY_TEXT_LIMIT + 1)

struct ebml_vint {
    uint64_t value; /* without the marker */
    uint8_t length; /* 0 if there is no such integer of up to 8 bytes; may be more than the bytes at hand */
    bool is_all_ones;
};

/* `bytes` is not empty. The value means nothing unless they hold the whole length. */
struct ebml_vint ebml_vint_of(struct span bytes);

/* Fails the reader if no variable-size integer comes next. */
struct ebml_vint ebml_read_vint(struct reader *reader);

struct ebml_head {
    uint32_t id; /* with its marker, as specifications write it */
    uint8_t id_length;
    uint8_t size_length;
    bool is_unsized;
    bool has_long_id; /* not in its shortest form */
    uint64_t size;
};

enum ebml_head_status {
    EBML_HEAD_SOUND,
    EBML_HEAD_CUT,
    EBML_HEAD_JUNK,
};

enum ebml_head_status ebml_head_of(struct span bytes, struct ebml_head *head);

struct ebml_element {
    struct ebml_head head;
    const struct ebml_definition *definition; /* NULL if the schema lacks the id */
    uint32_t parent;                          /* its id; 0 at the root */
    uint64_t offset;
    struct reader data;
    bool is_repeat; /* a further copy of an element that counts once */

    /* By its type. A signed integer or a date is `number` in two's complement. */
    uint64_t number;
    double real;
    struct span text; /* up to its first NUL */

    /* Of a master element, once it ends. */
    uint64_t end;
    bool is_whole; /* all its children were read */
    bool has_crc;
    bool fails_crc;
};

/* Reads and checks the value of an element that is no master. `text` gets the bytes of `element->text`.
 * Returns false if there is no value to use. */
bool ebml_read_value(struct context *context, struct ebml_element *element, uint8_t text[EBML_TEXT_LIMIT]);

#endif
