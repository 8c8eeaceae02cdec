#include "io/base/messages.h"

#include <stdarg.h>
#include <stdio.h>

/* Room for a path of the greatest length, and the words around it. A longer message is cut. */
#define MESSAGE_SIZE 8192

bool messages_fail(struct messages *messages, const char *format, ...)
{
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    string_list_add(&messages->errors, span_of_string(text));
    return false;
}

void messages_warn(struct messages *messages, const char *format, ...)
{
    if (!messages->warn) {
        return;
    }
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    messages->warn(messages->self, text);
}

void messages_free(struct messages *messages)
{
    string_list_free(&messages->errors);
}
