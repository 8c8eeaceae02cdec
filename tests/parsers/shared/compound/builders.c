#include "tests/parsers/shared/compound/builders.h"

#define DIFAT_SECTOR 0xFFFFFFFC
#define FAT_SECTOR 0xFFFFFFFD
#define END_OF_CHAIN 0xFFFFFFFE
#define NONE 0xFFFFFFFF
#define HEADER_DIFAT 109

struct medium {
    size_t sector_size;
    struct bytes *table;
    struct bytes *sectors;
};

struct bytes *wide_text(const char *ascii)
{
    struct bytes *text = bytes_little_endian();
    for (; *ascii; ascii++) {
        put_u16(text, (uint8_t)*ascii);
    }
    return text;
}

/* To a multiple of a power of 2. */
static void pad(struct bytes *bytes, uint8_t value, size_t multiple)
{
    put_repeated(bytes, value, -bytes_size(bytes) & (multiple - 1));
}

/* Returns the first sector. */
static uint32_t store(struct medium *medium, const struct bytes *content)
{
    uint32_t first = bytes_size(medium->table) / 4;
    size_t count = (bytes_size(content) + medium->sector_size - 1) / medium->sector_size;
    for (size_t index = 1; index <= count; index++) {
        put_u32(medium->table, index < count ? first + index : END_OF_CHAIN);
    }
    put_bytes(medium->sectors, content);
    pad(medium->sectors, 0, medium->sector_size);
    return count ? first : END_OF_CHAIN;
}

static uint32_t next_child(const struct compound_part *parts, unsigned parent, unsigned after)
{
    for (unsigned index = after; parts[index].name; index++) {
        if (parts[index].parent == parent) {
            return index + 1;
        }
    }
    return NONE;
}

static void put_entry(struct bytes *directory, const char *name, unsigned kind, uint32_t sibling,
                      uint32_t child)
{
    put_bytes(directory, wide_text(name));
    pad(directory, 0, 64);
    put_u16(directory, 2 * strlen(name) + 2);
    put_u16(directory, 0x100 | kind);
    put_u32(directory, NONE);
    put_u32(directory, sibling);
    put_u32(directory, child);
    put_repeated(directory, 0, 48);
}

static void put_difat(struct bytes *file, size_t sector_size, unsigned fat_sectors)
{
    for (unsigned index = 0; index < HEADER_DIFAT; index++) {
        put_u32(file, index < fat_sectors ? index : NONE);
    }
    pad(file, 0, sector_size);
}

static struct bytes *difat_sector(size_t sector_size, unsigned fat_sectors)
{
    struct bytes *sector = bytes_little_endian();
    for (unsigned index = HEADER_DIFAT; bytes_size(sector) < sector_size - 4; index++) {
        put_u32(sector, index < fat_sectors ? index : NONE);
    }
    put_u32(sector, END_OF_CHAIN);
    return sector;
}

struct bytes *compound_with(unsigned shift, unsigned fat_sectors, const struct compound_part *parts)
{
    struct medium file = {(size_t)1 << shift, bytes_little_endian(), bytes_little_endian()};
    struct medium mini = {64, bytes_little_endian(), bytes_little_endian()};
    for (unsigned index = 0; index < fat_sectors; index++) {
        put_u32(file.table, FAT_SECTOR);
    }
    bool has_difat = fat_sectors > HEADER_DIFAT;
    if (has_difat) {
        put_u32(file.table, DIFAT_SECTOR);
        put_bytes(file.sectors, difat_sector(file.sector_size, fat_sectors));
    }
    struct bytes *directory = bytes_little_endian();
    put_entry(directory, "Root Entry", 5, NONE, next_child(parts, 0, 0));
    for (unsigned index = 0; parts[index].name; index++) {
        const struct compound_part *part = &parts[index];
        put_entry(directory, part->name, part->content ? 2 : 1, next_child(parts, part->parent, index + 1),
                  next_child(parts, index + 1, 0));
        if (part->content && bytes_size(part->content) < 4096) {
            patch_unsigned(directory, bytes_size(directory) - 12,
                           bytes_size(part->content) << 32 | store(&mini, part->content), 8);
        }
    }
    size_t start = bytes_size(file.sectors);
    uint32_t directory_sector = store(&file, directory);
    pad(mini.table, 0xFF, file.sector_size);
    uint32_t mini_fat_sector = store(&file, mini.table);
    patch_unsigned(file.sectors, start + 116, bytes_size(mini.sectors) << 32 | store(&file, mini.sectors), 8);
    for (size_t index = 0; parts[index].name; index++) {
        const struct bytes *content = parts[index].content;
        if (content && bytes_size(content) >= 4096) {
            patch_unsigned(file.sectors, start + 128 * (index + 1) + 116,
                           bytes_size(content) << 32 | store(&file, content), 8);
        }
    }
    pad(file.table, 0xFF, fat_sectors * file.sector_size);

    struct bytes *all = bytes_little_endian();
    put_bytes(all,
              JOIN(LITERAL("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"), bytes_repeated(0, 16), LITERAL("\x3E\0")));

    put_u16(all, shift == 9 ? 3 : 4);
    put_u16(all, 0xFFFE);
    put_u16(all, shift);
    put_u16(all, 6);
    put_repeated(all, 0, 10);
    const uint32_t places[] = {fat_sectors,
                               directory_sector,
                               0,
                               4096,
                               mini_fat_sector,
                               bytes_size(mini.table) >> shift,
                               has_difat ? fat_sectors : END_OF_CHAIN,
                               has_difat};
    for (size_t index = 0; index < COUNT_OF(places); index++) {
        put_u32(all, places[index]);
    }
    put_difat(all, file.sector_size, fat_sectors);
    put_bytes(all, JOIN(file.table, file.sectors));
    return all;
}
