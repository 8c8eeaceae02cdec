#include "parsers/shared/ffv1/packed.h"

#include <openssl/evp.h>

#define BLOCK_SIZE (12 * KIB)
#define LONGEST_UNIT 4

enum colour_model {
    MODEL_OTHER,
    MODEL_422,
    MODEL_RGB
};

/* A unit is what repeats along a line. Each of its samples is named by the digit of its plane. A list
 * does not name its format, so bgr24 is left out: a copy with red and blue exchanged would match it. */
static const struct packing {
    enum colour_model model;
    size_t sample_size;
    const char *unit;
    bool is_big_endian;
} packings[] = {
    {MODEL_422, 1, "1020", false}, /* uyvy422 */
    {MODEL_422, 1, "0102", false}, /* yuyv422 */
    {MODEL_RGB, 1, "201", false},  /* rgb24 */
    {MODEL_RGB, 2, "201", false},  /* rgb48le */
    {MODEL_RGB, 2, "201", true},   /* rgb48be */
};

static enum colour_model model_of(const struct ffv1_parameters *parameters, const struct ffv1_layout *layout)
{
    if (parameters->bits != 8 * layout->sample_size || !parameters->has_chroma || parameters->has_alpha) {
        return MODEL_OTHER;
    }
    if (parameters->is_rgb) {
        return MODEL_RGB;
    }
    bool is_422 = parameters->chroma_shift_x == 1 && parameters->chroma_shift_y == 0;
    return is_422 && layout->width % 2 == 0 ? MODEL_422 : MODEL_OTHER;
}

static bool hash_line(EVP_MD_CTX *digest, const struct packing *packing, const struct ffv1_layout *layout,
                      const uint8_t *picture, size_t y)
{
    size_t unit_length = strlen(packing->unit);
    size_t units = packing->model == MODEL_422 ? layout->width / 2 : layout->width;
    size_t next[FFV1_PLANE_LIMIT] = {0};
    for (size_t plane = 0; plane < layout->plane_count; plane++) {
        next[plane] = layout->planes[plane].start + y * layout->planes[plane].stride;
    }
    uint8_t block[BLOCK_SIZE + 2 * LONGEST_UNIT];
    size_t size = 0;
    bool is_hashed = true;
    for (size_t unit = 0; unit < units; unit++) {
        for (size_t index = 0; index < unit_length; index++) {
            size_t plane = (size_t)(packing->unit[index] - '0');
            block[size++] = picture[next[plane] + packing->is_big_endian];
            if (packing->sample_size == 2) {
                block[size++] = picture[next[plane] + !packing->is_big_endian];
            }
            next[plane] += layout->planes[plane].step;
        }
        if (size >= BLOCK_SIZE || unit + 1 == units) {
            is_hashed &= EVP_DigestUpdate(digest, block, size) == 1;
            size = 0;
        }
    }
    return is_hashed;
}

static bool hash_packing(const struct packing *packing, const struct ffv1_layout *layout,
                         const uint8_t *picture, struct packed_hash *hash)
{
    size_t samples_a_pixel = packing->model == MODEL_422 ? 2 : strlen(packing->unit);
    hash->size = layout->width * layout->height * samples_a_pixel * packing->sample_size;
    EVP_MD_CTX *digest = EVP_MD_CTX_new();
    bool is_hashed = digest && EVP_DigestInit_ex(digest, EVP_md5(), NULL) == 1;
    for (size_t y = 0; y < layout->height && is_hashed; y++) {
        is_hashed = hash_line(digest, packing, layout, picture, y);
    }
    is_hashed = is_hashed && EVP_DigestFinal_ex(digest, hash->md5, NULL) == 1;
    EVP_MD_CTX_free(digest);
    return is_hashed;
}

size_t ffv1_hash_packings(const struct ffv1_parameters *parameters, const struct ffv1_layout *layout,
                          const uint8_t *picture, struct packed_hash hashes[FFV1_PACKING_LIMIT])
{
    enum colour_model model = model_of(parameters, layout);
    size_t count = 0;
    for (size_t index = 0; index < COUNT_OF(packings) && count < FFV1_PACKING_LIMIT; index++) {
        if (packings[index].model == model && packings[index].sample_size == layout->sample_size) {
            count += hash_packing(&packings[index], layout, picture, &hashes[count]);
        }
    }
    return count;
}
