/* Keeps results and messages the same, whatever locale the program that has loaded us has set. */
#ifndef ASSAY_IO_OS_LOCALE_H
#define ASSAY_IO_OS_LOCALE_H

#include <stdbool.h>

struct locale;

/* The "C" locale, with UTF-8 as its character set if that is asked for. NULL if the system cannot give it. */
struct locale *locale_create(bool is_utf8);

/* NULL is passed over. */
void locale_destroy(struct locale *locale);

/* Sets the calling thread's locale, and returns the one that it had. NULL changes nothing. */
struct locale *locale_use(struct locale *locale);

/* What an errno value means, in English. Safe in threads. */
const char *error_text(int error);

#endif
