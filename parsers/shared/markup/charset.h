/* Converters from named character sets to UTF-8, on iconv. */
#ifndef ASSAY_PARSERS_SHARED_MARKUP_CHARSET_H
#define ASSAY_PARSERS_SHARED_MARKUP_CHARSET_H

#include "parsers/shared/markup/prolog.h"

#include <iconv.h>

/* Whether it has the form of an encoding name (XML 1.0, production 81). */
bool markup_charset_is_name(const char *name);

bool markup_charset_is_utf8(const char *name);

/* Whether the name is that of UTF-16, UTF-32 or one of their kin. */
bool markup_charset_is_wide(const char *name);

/* Whether there is a converter from it. */
bool markup_charset_is_known(struct context *context, const char *name);

/* A converter in its initial state, or false if the name is unknown. */
bool markup_converter_open(struct context *context, const char *name, iconv_t *converter);

/* Hands the converter back. The context keeps the last one, as opening one loads a shared library. */
void markup_converter_close(struct context *context, const char *name, iconv_t converter);

#endif
