/* The tokens of RTF: braces, control words and runs of text. */
#ifndef ASSAY_PARSERS_FORMATS_RTF_TOKENS_H
#define ASSAY_PARSERS_FORMATS_RTF_TOKENS_H

#include "parsers/core/reader.h"

enum rtf_token_kind {
    RTF_TOKEN_END,
    RTF_TOKEN_OPEN,
    RTF_TOKEN_CLOSE,
    RTF_TOKEN_WORD,
    RTF_TOKEN_SYMBOL,    /* \* and its kin */
    RTF_TOKEN_CHARACTER, /* \'hh, or an escaped brace or backslash; `number` is the byte */
    RTF_TOKEN_BAD_ESCAPE,
    RTF_TOKEN_TEXT,
};

struct rtf_token {
    enum rtf_token_kind kind;
    uint64_t offset;
    struct span text; /* a word's name, or some of a run of text; it dies at the next read */
    int64_t number;   /* a word's parameter, or 0 */
};

struct rtf_token rtf_next_token(struct reader *file);

#endif
