#include "report/store/normal_form.h"

#include "io/base/unicode.h"

#include <stdlib.h>
#include <utf8proc.h>

#define ASCII_END 0x80

bool is_ascii(struct span text)
{
    uint8_t all = 0;
    for (size_t index = 0; index < text.size; index++) {
        all |= text.data[index];
    }
    return all < ASCII_END;
}

void normal_form_add(struct buffer *output, struct span text, enum normal_form form)
{
    static const utf8proc_option_t options[] = {[FORM_COMPOSED] = UTF8PROC_COMPOSE,
                                                [FORM_DECOMPOSED] = UTF8PROC_DECOMPOSE,
                                                [FORM_CASE_FOLDED] = UTF8PROC_CASEFOLD};
    utf8proc_uint8_t *mapped = NULL;
    utf8proc_ssize_t size =
        is_ascii(text) ? -1 : utf8proc_map(text.data, (utf8proc_ssize_t)text.size, &mapped, options[form]);
    size_t start = output->size;
    buffer_append(output, size >= 0 ? span_of(mapped, (size_t)size) : text);
    free(mapped);
    for (size_t index = start; form == FORM_CASE_FOLDED && index < output->size; index++) {
        output->data[index] = ascii_lower(output->data[index]);
    }
}
