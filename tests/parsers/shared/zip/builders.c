#include "tests/parsers/shared/zip/builders.h"

#include "io/digest/crc.h"
#include "tests/parsers/shared/container/builders.h"

#define DEFLATED 8
#define HAS_DESCRIPTOR 8

static struct bytes *little_endian_bytes(void)
{
    struct bytes *bytes = bytes_new();
    bytes->little_endian = true;
    return bytes;
}

static void put_values(struct bytes *zip, const struct zip_item *item, size_t width)
{
    put_u32(zip, crc32_update(0, bytes_span(item->content)));
    put_unsigned(zip, bytes_size(item->packed), width);
    put_unsigned(zip, bytes_size(item->content), width);
}

/* From the version that is needed to the length of the extra fields. */
static void put_shared_fields(struct bytes *zip, const struct zip_item *item, bool has_values)
{
    put_u16(zip, item->is_zip64 ? 45 : 20);
    put_u16(zip, item->flags);
    put_u16(zip, item->method);
    put_u32(zip, 0x00210000);
    if (has_values) {
        put_values(zip, item, 4);
    } else {
        put_repeated(zip, 0, 12);
    }
    if (item->is_zip64) {
        patch_unsigned(zip, bytes_size(zip) - 8, UINT64_MAX, 8);
    }
    put_u16(zip, strlen(item->name));
    put_u16(zip, item->is_zip64 ? 20 : 0);
}

static void put_name_and_extra(struct bytes *zip, const struct zip_item *item)
{
    put_string(zip, item->name);
    if (item->is_zip64) {
        put_u16(zip, 1);
        put_u16(zip, 16);
        put_u64(zip, bytes_size(item->content));
        put_u64(zip, bytes_size(item->packed));
    }
}

static void put_item(struct bytes *zip, struct bytes *directory, const struct zip_item *item)
{
    put_string(directory, "PK\1\2");
    put_u16(directory, 20);
    put_shared_fields(directory, item, true);
    put_repeated(directory, 0, 10);
    put_u32(directory, bytes_size(zip));
    put_name_and_extra(directory, item);

    put_string(zip, "PK\3\4");
    put_shared_fields(zip, item, !(item->flags & HAS_DESCRIPTOR));
    put_name_and_extra(zip, item);
    put_bytes(zip, item->packed);
    if (item->flags & HAS_DESCRIPTOR) {
        put_string(zip, "PK\7\10");
        put_values(zip, item, item->is_zip64 ? 8 : 4);
    }
}

struct bytes *zip_of_items(const struct zip_item *items, size_t count)
{
    struct bytes *zip = little_endian_bytes();
    struct bytes *directory = little_endian_bytes();
    for (size_t index = 0; index < count; index++) {
        struct zip_item item = items[index];
        if (!item.packed) {
            item.packed = item.method == DEFLATED ? deflated_raw(item.content) : item.content;
        }
        put_item(zip, directory, &item);
    }
    size_t offset = bytes_size(zip);
    put_bytes(zip, directory);
    put_string(zip, "PK\5\6");
    put_u32(zip, 0);
    put_u16(zip, count);
    put_u16(zip, count);
    put_u32(zip, bytes_size(directory));
    put_u32(zip, offset);
    put_u16(zip, 0);
    return zip;
}
