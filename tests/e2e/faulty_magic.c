/* Stands in for libmagic, by LD_PRELOAD, as a decoder that crashes or hangs on certain content. */
#include <magic.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

const char *magic_buffer(magic_t magic, const void *content, size_t size)
{
    (void)magic;
    if (memmem(content, size, "crash", strlen("crash"))) {
        signal(SIGSEGV, SIG_DFL);
        raise(SIGSEGV);
    }
    if (memmem(content, size, "hang", strlen("hang"))) {
        for (;;) {
            pause();
        }
    }
    return "data";
}
