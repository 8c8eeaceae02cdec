/* One step in the decoding of a stream. A stage pulls bytes from the one before it, and lends its output
 * until it is asked again. The document keeps its stages from one stream to the next. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_STAGE_H
#define ASSAY_PARSERS_FORMATS_PDF_STAGE_H

#include "parsers/formats/pdf/document.h"

#define STAGE_OUTPUT_SIZE (16 * KIB)

struct pdf_stage {
    struct span (*next)(struct pdf_stage *stage); /* empty at the end */
    struct pdf_document *document;
    struct pdf_stage *before;
    struct span input;
    uint32_t filter;
    bool has_begun;
    bool has_ended;
    const char *fault; /* to follow "the data" */
    const char *slip;
    union {
        struct reader source;
        struct {
            uint64_t bits;
            unsigned count;
        } group; /* ASCIIHex and ASCII85 */
        struct {
            size_t row_size; /* with a PNG row's tag */
            size_t pixel_size;
            uint64_t row_count;
            unsigned bits;
            unsigned colors;
            bool is_png;
            bool counts_only;
        } predictor;
    };

    /* These outlive the stream. */
    struct inflater *inflater;
    void *memory;
    size_t memory_size;
    uint8_t output[STAGE_OUTPUT_SIZE];
};

/* The stage's next output; empty once it has ended or failed. */
struct span pdf_stage_next(struct pdf_stage *stage);

/* At least `size` bytes of working memory, not zeroed; or NULL. */
void *pdf_stage_memory(struct pdf_stage *stage, size_t size);

/* Whether there is input at hand, after pulling more if need be. */
static inline bool pdf_stage_fill(struct pdf_stage *stage)
{
    if (stage->input.size == 0) {
        stage->input = pdf_stage_next(stage->before);
    }
    return stage->input.size > 0;
}

/* Or -1 at the end of the input. */
static inline int pdf_stage_byte(struct pdf_stage *stage)
{
    if (!pdf_stage_fill(stage)) {
        return -1;
    }
    stage->input.size--;
    return *stage->input.data++;
}

/* filters.c and predictor.c. Each sets up a blank stage; those that can fail set its fault. */
void pdf_begin_ascii_hex(struct pdf_stage *stage);
void pdf_begin_ascii_85(struct pdf_stage *stage);
void pdf_begin_run_length(struct pdf_stage *stage);
void pdf_begin_flate(struct pdf_stage *stage);
void pdf_begin_lzw(struct pdf_stage *stage, bool changes_early);
void pdf_begin_predictor(struct pdf_stage *stage, struct pdf_node parameters);

/* If the stage is a predictor, it goes on to check its rows, but leaves their bytes as they are. */
void pdf_skip_prediction(struct pdf_stage *stage);

#endif
