#include "parsers/formats/tiff/verdict.h"

#include <stdarg.h>
#include <stdio.h>

void tiff_remark(struct tiff_verdict *verdict, enum verdict_kind kind, const char *format, ...)
{
    if (kind > verdict->kind) {
        verdict->kind = kind;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(verdict->text, sizeof verdict->text, format, arguments);
        va_end(arguments);
    }
}
