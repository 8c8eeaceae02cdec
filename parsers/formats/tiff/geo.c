#include "parsers/formats/tiff/geo.h"

#include "parsers/formats/tiff/rules.h"
#include "parsers/shared/ifd/values.h"

#define SHORTS_IN_A_KEY 4
#define DIRECTORY_VERSION 1
#define TIEPOINT_VALUES 6

static const struct {
    uint16_t id;
    const char *name;
} described_keys[] = {
    {1024, "geotiff.model_type"},    {1025, "geotiff.raster_type"},  {2048, "geotiff.geodetic_crs"},
    {3072, "geotiff.projected_crs"}, {4096, "geotiff.vertical_crs"},
};

struct key {
    uint16_t id;
    uint16_t location; /* the tag that holds the values; 0 if `value` is the value */
    uint16_t count;
    uint16_t value;
};

static void check_key(const struct ifd *ifd, const struct key *key, uint64_t offset)
{
    struct context *context = ifd->file->context;
    if (key->location == 0) {
        for (size_t index = 0; index < COUNT_OF(described_keys); index++) {
            if (described_keys[index].id == key->id) {
                property_unsigned(context, described_keys[index].name, key->value);
            }
        }
        return;
    }
    /* Writers differ on whether a text's count takes in its end, so one more is allowed. */
    const struct ifd_entry *holder = ifd_find(ifd, key->location);
    uint64_t held = holder ? holder->count + (holder->type == IFD_ASCII) : 0;
    if (key->count && (uint64_t)key->value + key->count > held) {
        finding(context, &tiff_rules[TIFF_BAD_GEO_KEYS], offset,
                "key %u in %s has %u values from index %u of tag %u, which has %s", key->id, IFD_NAME(ifd),
                key->count, key->value, key->location, GROUPED(holder ? holder->count : 0));
    }
}

static void check_keys(const struct ifd *ifd, const struct ifd_entry *entry)
{
    struct context *context = ifd->file->context;
    struct reader keys = ifd_values(ifd, entry);
    uint16_t version = reader_u16(&keys);
    uint16_t revision = reader_u16(&keys);
    uint16_t minor_revision = reader_u16(&keys);
    uint16_t count = reader_u16(&keys);
    if (entry->type != IFD_SHORT || version != DIRECTORY_VERSION || entry->count / SHORTS_IN_A_KEY <= count) {
        finding(context, &tiff_rules[TIFF_BAD_GEO_KEYS], entry->offset,
                "GeoKeyDirectory in %s declares version %u and %u keys, and has %s %s values", IFD_NAME(ifd),
                version, count, GROUPED(entry->count), ifd_type_name(entry->type));
        return;
    }
    property_printf(context, "geotiff.version", "%u.%u", revision, minor_revision);
    struct key previous = {0};
    for (unsigned index = 0; index < count && ifd_spend(ifd->file, sizeof previous); index++) {
        uint64_t offset = keys.offset;
        struct key key;
        key.id = reader_u16(&keys);
        key.location = reader_u16(&keys);
        key.count = reader_u16(&keys);
        key.value = reader_u16(&keys);
        if (key.id < previous.id) {
            finding(context, &tiff_rules[TIFF_GEO_KEYS_OUT_OF_ORDER], offset, "key %u follows key %u in %s",
                    key.id, previous.id, IFD_NAME(ifd));
        }
        check_key(ifd, &key, offset);
        previous = key;
    }
}

bool tiff_check_geo(const struct ifd *ifd)
{
    const struct ifd_entry *directory = ifd_find(ifd, TAG_GEO_KEY_DIRECTORY);
    if (!directory || ifd->is_damaged) {
        return false;
    }
    uint64_t errors = error_count(ifd->file->context);
    check_keys(ifd, directory);
    const struct ifd_entry *tiepoints = ifd_find(ifd, TAG_MODEL_TIEPOINT);
    bool has_tiepoints = tiepoints && tiepoints->count % TIEPOINT_VALUES == 0;
    bool has_matrix = ifd_find(ifd, TAG_MODEL_TRANSFORMATION) != NULL;
    return error_count(ifd->file->context) == errors &&
           (has_matrix ? !ifd_has(ifd, TAG_MODEL_PIXEL_SCALE) : has_tiepoints);
}
