/* Turns tokens into values, in memory or at an offset of the file. Reports nothing but passed limits. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_PARSER_H
#define ASSAY_PARSERS_FORMATS_PDF_PARSER_H

#include "parsers/formats/pdf/document.h"
#include "parsers/formats/pdf/lexer.h"

struct pdf_parser {
    struct pdf_document *document;
    struct pdf_lexer lexer;
    bool is_partial; /* the text is a window on a longer one */
    bool keeps_all;  /* long arrays of numbers and structure elements too */
    size_t stack_size;
};

/* What was found at an offset. */
struct pdf_parsed {
    const char *fault; /* or NULL */
    uint64_t end;      /* of what was parsed: the fault's place, or the start of a stream's data */
    unsigned slips;
    bool has_header; /* "12 0 obj" */
    uint64_t number;
    uint64_t generation;
    bool is_stream;
    const char *keyword_fault; /* what is wrong with the line end after the keyword stream; or NULL */
    struct pdf_value value;
};

/* On failure the lexer has a fault. */
bool pdf_parse_value(struct pdf_parser *parser, struct pdf_value *value);

enum pdf_shape {
    SHAPE_OBJECT,      /* from its header to endobj, or to the start of its data */
    SHAPE_XREF_STREAM, /* the same, with nothing left out */
    SHAPE_HEADER,      /* the header alone */
    SHAPE_TRAILER,     /* a value with no header */
};

/* Reads no further than `bound`. */
struct pdf_parsed pdf_parse_at(struct pdf_document *document, uint64_t offset, uint64_t bound,
                               enum pdf_shape shape);

#endif
