/* How many bytes each element needs, and whether the file holds them. */
#include "parsers/formats/dpx/header.h"
#include "parsers/shared/sectors/sectors.h"

#define WORD_SIZE 4

/* More than any file holds, and small enough to add up. */
#define SIZE_CEILING (UINT64_C(1) << 56)

struct element_sizes {
    uint64_t line;     /* with its padding */
    uint64_t whole;    /* as the specification lays the element out */
    uint64_t unpadded; /* if each line goes on where the last one ended */
};

static uint64_t capped_product(uint64_t left, uint64_t right)
{
    return left > SIZE_CEILING / right ? SIZE_CEILING : left * right;
}

static bool can_be_filled(const struct dpx_element *element)
{
    return element->depth == 10 || element->depth == 12;
}

/* Filling puts three samples of 10 bits in 32, or one of 12 in 16. Samples of whole bytes need no whole word.
 */
static uint64_t size_of_samples(const struct dpx_element *element, uint64_t count)
{
    if (element->depth % 8 == 0) {
        return count * (element->depth / 8);
    }
    if (element->packing == DPX_PACKED || !can_be_filled(element)) {
        return (count * element->depth + 31) / 32 * WORD_SIZE;
    }
    return element->depth == 10 ? (count + 2) / 3 * WORD_SIZE : count * 2;
}

static struct element_sizes measure(const struct dpx *dpx, const struct dpx_element *element)
{
    uint64_t samples = (uint64_t)dpx->width * element->descriptor->samples;
    uint64_t line = (size_of_samples(element, samples) + WORD_SIZE - 1) / WORD_SIZE * WORD_SIZE;
    line += element->line_padding;
    return (struct element_sizes){line, capped_product(line, dpx->height) + element->image_padding,
                                  size_of_samples(element, capped_product(samples, dpx->height))};
}

static bool has_known_layout(const struct dpx_element *element)
{
    return element->descriptor && !element->has_runs &&
           (element->packing <= DPX_FILLED_B || !can_be_filled(element));
}

/* Where the next element in the file starts, or the file ends. */
static uint64_t end_of_room(const struct dpx *dpx, unsigned index, uint64_t start)
{
    uint64_t end = reader_size(&dpx->file);
    for (unsigned other = 0; other < dpx->element_count; other++) {
        uint64_t offset = dpx->elements[other].data_offset;
        if (offset > start || (offset == start && other > index)) {
            end = min_u64(end, offset);
        }
    }
    return max_u64(start, end);
}

/* Lines without padding are told from a cut by the header's total, or by a size that fits them exactly. */
static bool is_unpadded(const struct dpx *dpx, struct element_sizes sizes, uint64_t start, uint64_t room)
{
    if (room < sizes.unpadded) {
        return false;
    }
    return dpx->declared_size == reader_size(&dpx->file) ||
           (room == sizes.unpadded && dpx->declared_size != start + sizes.whole);
}

/* Returns where the element's data ends. */
static uint64_t check_element(const struct dpx *dpx, unsigned index, uint64_t start)
{
    const struct dpx_element *element = &dpx->elements[index];
    struct element_sizes sizes = measure(dpx, element);
    uint64_t file_size = reader_size(&dpx->file);
    uint64_t room = end_of_room(dpx, index, start) - start;
    uint64_t size = min_u64(room, sizes.whole);
    OUTLINE(dpx->context, start, size, "data of element %u", index + 1);
    if (room >= sizes.whole) {
        if (dpx->context->options->deep) {
            sectors_check(dpx->context, reader_slice(&dpx->file, start, size - element->image_padding),
                          sizes.line);
        }
    } else if (is_unpadded(dpx, sizes, start, room)) {
        DPX_FINDING(dpx, DPX_MISSING_PADDING, start,
                    "element %u has %s bytes, where its padded lines need %s", index + 1, GROUPED(room),
                    GROUPED(sizes.whole));
        if (dpx->context->options->deep) {
            sectors_check(dpx->context, reader_slice(&dpx->file, start, size), 0);
        }
    } else if (start + room < file_size) {
        DPX_FINDING(dpx, DPX_BAD_OFFSET, element->header_offset,
                    "element %u ends at byte %s, but another starts at byte %s", index + 1,
                    GROUPED(start + sizes.whole), GROUPED(start + room));
    } else {
        DPX_FINDING(dpx, DPX_TRUNCATED, file_size,
                    "element %u ends at byte %s, past the end of the file (%s): %s of its %s lines are whole",
                    index + 1, GROUPED(start + sizes.whole), GROUPED(file_size),
                    GROUPED(min_u64(room / sizes.line, dpx->height)), GROUPED(dpx->height));
    }
    return start + size;
}

static void check_unknown_element(const struct dpx *dpx, unsigned index, uint64_t start)
{
    const struct dpx_element *element = &dpx->elements[index];
    uint64_t file_size = reader_size(&dpx->file);
    DPX_FINDING(dpx, DPX_UNKNOWN_LAYOUT, element->header_offset,
                "element %u has descriptor %u and packing %u%s", index + 1, element->descriptor_code,
                element->packing, element->has_runs ? ", and is run-length coded" : "");
    if (start >= file_size || dpx->declared_size > file_size) {
        DPX_FINDING(dpx, DPX_TRUNCATED, file_size,
                    "the file ends at byte %s, but its header gives it %s bytes or more", GROUPED(file_size),
                    GROUPED(max_u64(dpx->declared_size, start + 1)));
    }
}

void dpx_check_data(const struct dpx *dpx)
{
    uint64_t errors = error_count(dpx->context);
    uint64_t end = dpx_data_start(dpx);
    for (unsigned index = 0; index < dpx->element_count; index++) {
        const struct dpx_element *element = &dpx->elements[index];
        uint64_t start = element->data_offset ? element->data_offset : end;
        if (start < DPX_GENERIC_SIZE) {
            DPX_FINDING(dpx, DPX_BAD_OFFSET, element->header_offset,
                        "element %u starts at byte %s, inside the header of 1,664 bytes", index + 1,
                        GROUPED(start));
        } else if (has_known_layout(element)) {
            end = check_element(dpx, index, start);
        } else {
            check_unknown_element(dpx, index, start);
        }
    }
    if (error_count(dpx->context) == errors && dpx->declared_size != reader_size(&dpx->file)) {
        DPX_FINDING(dpx, DPX_WRONG_FILE_SIZE, NO_OFFSET, "the header gives %s bytes, but the file has %s",
                    GROUPED(dpx->declared_size), GROUPED(reader_size(&dpx->file)));
    }
}
