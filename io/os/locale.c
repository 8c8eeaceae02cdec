#include "io/os/locale.h"

#include <locale.h>
#include <string.h>

struct locale *locale_create(bool is_utf8)
{
    return (struct locale *)newlocale(LC_CTYPE_MASK, is_utf8 ? "C.UTF-8" : "C", (locale_t)0);
}

void locale_destroy(struct locale *locale)
{
    if (locale) {
        freelocale((locale_t)locale);
    }
}

struct locale *locale_use(struct locale *locale)
{
    return (struct locale *)uselocale((locale_t)locale);
}

const char *error_text(int error)
{
    const char *text = strerrordesc_np(error);
    return text ? text : "unknown error";
}
