/* What a decoder made of one strip or tile. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_VERDICT_H
#define ASSAY_PARSERS_FORMATS_TIFF_VERDICT_H

#define VERDICT_TEXT_SIZE 200

/* Each outranks those before it. */
enum verdict_kind {
    VERDICT_SOUND,
    VERDICT_IRREGULAR,
    VERDICT_CORRUPT,
    VERDICT_UNSUPPORTED,
};

struct tiff_verdict {
    enum verdict_kind kind;
    char text[VERDICT_TEXT_SIZE];
};

/* Keeps the first remark of the highest rank. */
void tiff_remark(struct tiff_verdict *verdict, enum verdict_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
