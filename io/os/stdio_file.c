#include "io/os/stdio_file.h"

#include "io/base/buffer.h"
#include "io/os/file.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

struct cookie {
    struct stdio_functions functions;
    void *self;
};

FILE *stdio_for_reading(int descriptor)
{
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (!file) {
        file_close(descriptor);
    }
    return file;
}

int stdio_descriptor(FILE *file)
{
    return fileno(file);
}

static ssize_t read_cookie(void *argument, char *buffer, size_t size)
{
    const struct cookie *cookie = argument;
    size_t received = 0;
    int error = cookie->functions.read(cookie->self, (uint8_t *)buffer, size, &received);
    if (error) {
        errno = error;
        return -1;
    }
    return (ssize_t)received;
}

static ssize_t write_cookie(void *argument, const char *bytes, size_t size)
{
    const struct cookie *cookie = argument;
    int error = cookie->functions.write(cookie->self, span_of(bytes, size));
    if (error) {
        errno = error;
        return 0;
    }
    return (ssize_t)size;
}

static int close_cookie(void *argument)
{
    struct cookie *cookie = argument;
    int error = cookie->functions.close ? cookie->functions.close(cookie->self) : 0;
    free(cookie);
    if (error) {
        errno = error;
        return EOF;
    }
    return 0;
}

FILE *stdio_through(struct stdio_functions functions, void *self)
{
    struct cookie *cookie = must_allocate(sizeof *cookie);
    *cookie = (struct cookie){functions, self};
    cookie_io_functions_t adapters = {.read = read_cookie, .write = write_cookie, .close = close_cookie};
    return must_have(fopencookie(cookie, functions.read ? "r" : "w", adapters));
}

bool stdio_is_terminal(FILE *file)
{
    return isatty(fileno(file));
}

unsigned stdio_terminal_width(FILE *file)
{
    struct winsize window;
    return ioctl(fileno(file), TIOCGWINSZ, &window) == 0 ? window.ws_col : 0;
}
