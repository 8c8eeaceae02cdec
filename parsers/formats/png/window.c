#include "parsers/formats/png/window.h"

#define ZLIB_CONST
#include <zlib.h>

#define LARGEST_WINDOW (32 * KIB)

struct png_window {
    z_stream library;
    uint64_t size_left;
    int status;
};

static void *allocate(void *context, unsigned count, unsigned size)
{
    return arena_resize(context, NULL, count, size);
}

static void release(void *context, void *block)
{
    arena_free(context, block);
}

struct png_window *png_window_open(struct context *context, uint8_t first_byte, uint64_t size)
{
    if (png_window_size(first_byte) >= min_u64(size, LARGEST_WINDOW)) {
        return NULL;
    }
    struct png_window *window = arena_allocate(context, 1, sizeof *window);
    if (window) {
        window->library = (z_stream){.zalloc = allocate, .zfree = release, .opaque = context};
        window->size_left = size;
        window->status = inflateInit2(&window->library, 0);
    }
    return window;
}

/* zlib lets a match reach into the output of the same call, so each call gives one byte. */
void png_window_take(struct png_window *window, struct span compressed)
{
    while (window && window->status == Z_OK && window->size_left) {
        uint8_t byte;
        z_stream *library = &window->library;
        library->next_in = compressed.data;
        library->avail_in = (unsigned)min_u64(compressed.size, UINT32_MAX);
        library->next_out = &byte;
        library->avail_out = 1;
        int status = inflate(library, Z_NO_FLUSH);
        library->next_out = NULL;
        if (status == Z_BUF_ERROR) {
            return; /* It needs more input. */
        }
        window->status = status;
        window->size_left -= 1 - library->avail_out;
        compressed = span_from(compressed, (size_t)(library->next_in - compressed.data));
    }
}

/* The stream's other faults are the fast decoder's to find, and come first. */
bool png_window_is_passed(const struct png_window *window)
{
    return window && window->status == Z_DATA_ERROR;
}

void png_window_close(struct png_window *window)
{
    if (window) {
        inflateEnd(&window->library);
        arena_free(window->library.opaque, window);
    }
}
