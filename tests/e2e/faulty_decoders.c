/* Stands between assay and three of its libraries, by LD_PRELOAD, as decoders that crash or hang. FAULT_IN
 * names the function, FAULT is "crash" or "hang", and FAULT_AFTER counts the calls that still succeed. If
 * FAULT_ONCE names a file, the fault happens only while that can be removed. */
#include <dlfcn.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value ? value : "";
}

/* Returns the real function, unless it is time for the fault. */
static void *pass(const char *function)
{
    static atomic_long calls;
    const char *once = getenv("FAULT_ONCE");
    if (strcmp(function, setting("FAULT_IN")) != 0 || calls++ < strtol(setting("FAULT_AFTER"), NULL, 10) ||
        (once && unlink(once) != 0)) {
        return dlsym(RTLD_NEXT, function);
    }
    while (strcmp(setting("FAULT"), "hang") == 0) {
        pause();
    }
    signal(SIGSEGV, SIG_DFL);
    raise(SIGSEGV);
    abort();
}

int isal_inflate(void *state)
{
    int (*real)(void *) = pass("isal_inflate");
    return real(state);
}

int archive_read_next_header(void *archive, void *entry)
{
    int (*real)(void *, void *) = pass("archive_read_next_header");
    return real(archive, entry);
}

int EVP_Digest(const void *data, size_t size, void *digest, void *digest_size, const void *type, void *engine)
{
    int (*real)(const void *, size_t, void *, void *, const void *, void *) = pass("EVP_Digest");
    return real(data, size, digest, digest_size, type, engine);
}
