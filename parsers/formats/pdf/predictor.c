/* The TIFF and PNG predictors of the Flate and LZW filters (ISO 32000-1, 7.4.4.4). */
#include "parsers/formats/pdf/stage.h"

#include "parsers/shared/png_filter/png_filter.h"

#define PREDICTOR_TIFF 2
#define PREDICTOR_FIRST_PNG 10
#define PREDICTOR_LAST_PNG 15

static void undo_png(uint8_t filter, uint8_t *row, const uint8_t *above, size_t size, size_t step)
{
    for (size_t index = 0; index < size && filter != PNG_FILTER_NONE; index++) {
        uint8_t left = index >= step ? row[index - step] : 0;
        uint8_t corner = index >= step ? above[index - step] : 0;
        int predicted = png_prediction(filter, left, above[index], corner);
        row[index] = (uint8_t)(row[index] + predicted);
    }
}

static unsigned sample_at(const uint8_t *row, size_t index, unsigned bits)
{
    if (bits == 16) {
        return load_be16(row + 2 * index);
    }
    return row[index * bits / 8] >> (8 - bits - index * bits % 8) & ((1U << bits) - 1);
}

static void undo_tiff(uint8_t *row, size_t size, unsigned colors, unsigned bits)
{
    for (size_t index = colors; index < size * 8 / bits; index++) {
        unsigned old = sample_at(row, index, bits);
        unsigned sum = (old + sample_at(row, index - colors, bits)) & ((1U << bits) - 1);
        if (bits == 16) {
            row[2 * index] = (uint8_t)(sum >> 8);
            row[2 * index + 1] = (uint8_t)sum;
        } else {
            row[index * bits / 8] ^= (uint8_t)((old ^ sum) << (8 - bits - index * bits % 8));
        }
    }
}

/* A last row that is short is passed on as far as it goes. */
static struct span next_row(struct pdf_stage *stage)
{
    size_t row_size = stage->predictor.row_size;
    uint8_t *rows = stage->memory;
    uint8_t *row = rows + (stage->predictor.row_count % 2 ? row_size : 0);
    uint8_t *above = rows + (stage->predictor.row_count % 2 ? 0 : row_size);
    size_t filled = 0;
    while (filled < row_size && pdf_stage_fill(stage)) {
        struct span piece = span_first(stage->input, row_size - filled);
        memcpy(row + filled, piece.data, piece.size);
        filled += piece.size;
        stage->input = span_from(stage->input, piece.size);
    }
    if (stage->predictor.row_count++ == 0) {
        memset(above, 0, filled);
    }
    if (!stage->predictor.is_png) {
        if (!stage->predictor.counts_only) {
            undo_tiff(row, filled, stage->predictor.colors, stage->predictor.bits);
        }
        return span_of(row, filled);
    }
    if (filled && row[0] > PNG_FILTER_PAETH) {
        stage->fault = "has a row whose PNG filter type is not 0 to 4";
        return SPAN("");
    }
    if (filled && !stage->predictor.counts_only) {
        undo_png(row[0], row + 1, above + 1, filled - 1, stage->predictor.pixel_size);
    }
    return span_from(span_of(row, filled), 1);
}

void pdf_begin_predictor(struct pdf_stage *stage, struct pdf_node parameters)
{
    const struct pdf_document *document = stage->document;
    int64_t kind = pdf_integer(pdf_get(document, parameters, NAME_Predictor), 1);
    int64_t colors = pdf_integer(pdf_get(document, parameters, NAME_Colors), 1);
    int64_t bits = pdf_integer(pdf_get(document, parameters, NAME_BitsPerComponent), 8);
    int64_t columns = pdf_integer(pdf_get(document, parameters, NAME_Columns), 1);
    bool is_png = kind >= PREDICTOR_FIRST_PNG && kind <= PREDICTOR_LAST_PNG;
    stage->next = next_row;
    if ((!is_png && kind != PREDICTOR_TIFF) || colors < 1 || colors > UINT16_MAX || columns < 1 ||
        columns > INT32_MAX || !pdf_is_sample_size(bits)) {
        stage->fault = "has predictor parameters that are out of range";
        return;
    }
    uint64_t row_size = (uint64_t)(columns * colors * bits + 7) / 8 + is_png;
    if (row_size > PDF_OBJECT_LIMIT) {
        limit_exceeded(document->context, NO_OFFSET, "a predictor's row is longer than %zu MiB",
                       PDF_OBJECT_LIMIT / MIB);
        stage->has_ended = true;
        return;
    }
    stage->predictor.row_size = row_size;
    stage->predictor.pixel_size = (size_t)(colors * bits + 7) / 8;
    stage->predictor.colors = (unsigned)colors;
    stage->predictor.bits = (unsigned)bits;
    stage->predictor.is_png = is_png;
    pdf_stage_memory(stage, 2 * row_size);
}

void pdf_skip_prediction(struct pdf_stage *stage)
{
    if (stage->next == next_row) {
        stage->predictor.counts_only = true;
    }
}
