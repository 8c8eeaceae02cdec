/* The header, the DIFAT and the chains of sectors ([MS-CFB], 2.1 to 2.5). */
#include "parsers/shared/compound/sectors.h"

#include "parsers/shared/compound/rules.h"

#define LAST_REGULAR_SECTOR 0xFFFFFFFAU
#define END_OF_CHAIN 0xFFFFFFFEU
#define FREE_SECTOR 0xFFFFFFFFU
#define BYTE_ORDER_MARK 0xFFFE
#define SMALL_SECTOR_SHIFT 9
#define LARGE_SECTOR_SHIFT 12
#define MINI_SECTOR_SHIFT 6
#define USUAL_CUTOFF 4096
#define VERSION_POSITION 26
#define FAT_COUNT_POSITION 44
#define ENTRY_SIZE 4
#define UNKNOWN_SIZE UINT64_MAX

struct compound_header {
    uint32_t fat_sectors;
    uint32_t first_directory_sector;
    uint32_t first_mini_fat_sector;
    uint32_t mini_fat_sectors;
    uint32_t first_difat_sector;
    struct reader difat; /* the part that the header holds */
};

static uint64_t sector_position(const struct compound_file *compound, uint32_t sector)
{
    return ((uint64_t)sector + 1) * compound->sector_size;
}

static bool read_header(struct compound_tables *tables, struct compound_header *header)
{
    struct compound_file *compound = tables->compound;
    struct context *context = compound->context;
    struct reader fields = reader_slice(&compound->file, 0, COMPOUND_HEADER_SIZE);
    if (fields.failed) {
        finding(context, &compound_rules[COMPOUND_TRUNCATED], fields.end, "the file ends inside its header");
        return false;
    }
    OUTLINE(context, fields.start, COMPOUND_HEADER_SIZE, "header");
    bool has_signature = reader_accept(&fields, COMPOUND_SIGNATURE);
    reader_seek(&fields, VERSION_POSITION);
    compound->version = reader_u16(&fields);
    unsigned byte_order = reader_u16(&fields);
    unsigned shift = reader_u16(&fields);
    unsigned mini_shift = reader_u16(&fields);
    if (!has_signature || byte_order != BYTE_ORDER_MARK || mini_shift != MINI_SECTOR_SHIFT ||
        (shift != SMALL_SECTOR_SHIFT && shift != LARGE_SECTOR_SHIFT)) {
        finding(context, &compound_rules[COMPOUND_BAD_HEADER], fields.start,
                "the header lacks the signature, the byte order mark or an allowed size of sectors");
        return false;
    }
    compound->sector_size = 1U << shift;
    reader_seek(&fields, FAT_COUNT_POSITION);
    header->fat_sectors = reader_u32(&fields);
    header->first_directory_sector = reader_u32(&fields);
    reader_u32(&fields); /* the count of transactions */
    tables->mini_stream_cutoff = reader_u32(&fields);
    header->first_mini_fat_sector = reader_u32(&fields);
    header->mini_fat_sectors = reader_u32(&fields);
    header->first_difat_sector = reader_u32(&fields);
    reader_u32(&fields); /* the count of DIFAT sectors, which follows from that of the FAT */
    header->difat = fields;
    if (compound->version != (shift == SMALL_SECTOR_SHIFT ? 3 : 4) ||
        tables->mini_stream_cutoff != USUAL_CUTOFF) {
        finding(context, &compound_rules[COMPOUND_UNUSUAL_HEADER], fields.start,
                "the header gives version %u, sectors of %s bytes and a mini stream for up to %s",
                compound->version, GROUPED(compound->sector_size), GROUPED(tables->mini_stream_cutoff));
    }
    return true;
}

static bool start_table(struct compound_tables *tables, struct allocation_table *table, uint32_t sector_size,
                        uint64_t medium_size)
{
    table->sector_size = sector_size;
    table->sector_count = (medium_size + sector_size - 1) / sector_size;
    table->taken = arena_allocate(tables->compound->context, table->sector_count / 8 + 1, 1);
    return table->taken != NULL;
}

/* FREE_SECTOR if the table does not reach that far. */
static uint32_t next_sector(const struct compound_file *compound, struct allocation_table *table,
                            uint32_t sector)
{
    uint64_t position = (uint64_t)sector * ENTRY_SIZE;
    if (position + ENTRY_SIZE > table->bytes.size) {
        return FREE_SECTOR;
    }
    uint64_t start = position & ~(uint64_t)(compound->sector_size - 1);
    if (table->cached_end != start + compound->sector_size) {
        uint64_t run = 0;
        uint64_t offset = compound_locate(compound, &table->bytes, start, &run);
        run = min_u64(run, compound->sector_size);
        struct reader part = reader_slice(&compound->file, offset - compound->file.start, run);
        reader_copy(&part, table->cache, run);
        table->cached_end = start + compound->sector_size;
    }
    return load_le32(table->cache + (position - start));
}

static void report_cut(struct compound_tables *tables, const char *owner, uint64_t end)
{
    const struct reader *file = &tables->compound->file;
    if (!tables->is_cut) {
        finding(tables->compound->context, &compound_rules[COMPOUND_TRUNCATED], file->end,
                "'%s' reaches byte %s, past the end of the file (%s)", owner, GROUPED(file->start + end),
                GROUPED(file->end));
    }
    tables->is_cut = true;
}

/* Marks the sector as `owner`'s, which needs `size` bytes of it, and gives its offset in the file. */
static bool take_sector(struct compound_tables *tables, struct allocation_table *table,
                        const struct compound_entry *owner, uint32_t sector, uint64_t size, uint64_t *offset)
{
    struct compound_file *compound = tables->compound;
    uint64_t position =
        table->medium ? (uint64_t)sector * table->sector_size : sector_position(compound, sector);
    if (sector > LAST_REGULAR_SECTOR || (table->medium && position + size > table->medium->size)) {
        if (!tables->is_cut) {
            finding(compound->context, &compound_rules[COMPOUND_BROKEN_CHAIN], owner->offset,
                    "the chain of '%s' breaks off after %s bytes", owner->name, GROUPED(owner->size));
        }
        return false;
    }
    if (!table->medium && !reader_holds(&compound->file, position, size)) {
        report_cut(tables, owner->name, position + size);
        return false;
    }
    uint64_t run = 0;
    *offset = table->medium ? compound_locate(compound, table->medium, position, &run)
                            : compound->file.start + position;
    uint8_t bit = (uint8_t)(1U << sector % 8);
    if (table->taken[sector / 8] & bit) {
        finding(compound->context, &compound_rules[COMPOUND_SHARED_SECTOR], *offset,
                "the chain of '%s' leads to sector %s, which is already in use", owner->name,
                GROUPED(sector));
        return false;
    }
    table->taken[sector / 8] |= bit;
    return true;
}

/* Only the entry that was begun last may grow. */
static bool append_sector(struct compound_tables *tables, struct allocation_table *table,
                          struct compound_entry *entry, uint32_t sector, uint64_t size)
{
    struct compound_file *compound = tables->compound;
    uint64_t offset = 0;
    if (!take_sector(tables, table, entry, sector, size, &offset)) {
        return false;
    }
    const struct compound_extent *last =
        entry->extent_count ? &compound->extents[compound->extent_count - 1] : NULL;
    if (!last || last->offset + entry->size - last->position != offset) {
        struct compound_extent *extents =
            arena_reserve(compound->context, compound->extents, &tables->extent_capacity,
                          compound->extent_count + 1, sizeof *extents);
        if (!extents) {
            return false;
        }
        compound->extents = extents;
        entry->first_extent = compound->extent_count - entry->extent_count++;
        extents[compound->extent_count++] = (struct compound_extent){entry->size, offset};
    }
    entry->size += size;
    return true;
}

static void outline_extents(const struct compound_file *compound, const struct compound_entry *entry)
{
    for (uint64_t position = 0, run = 0; compound->context->host.outline && position < entry->size;
         position += run) {
        uint64_t offset = compound_locate(compound, entry, position, &run);
        outline_add(compound->context, offset, run, "%s%s",
                    entry->name + (entry->name[0] && entry->name[0] < ' '), position ? ", continued" : "");
    }
}

/* Leaves in `entry->size` as much as could be followed. A chain may be longer than its stream needs. */
static void follow(struct compound_tables *tables, struct allocation_table *table,
                   struct compound_entry *entry, uint64_t size)
{
    entry->size = 0;
    entry->is_whole = true;
    for (uint32_t sector = entry->start; entry->is_whole && entry->size < size;) {
        if (size == UNKNOWN_SIZE && entry->size && sector >= END_OF_CHAIN) {
            break;
        }
        entry->is_whole =
            append_sector(tables, table, entry, sector, min_u64(table->sector_size, size - entry->size));
        sector = next_sector(tables->compound, table, sector);
    }
    outline_extents(tables->compound, entry);
}

/* Some writers leave out the unused end of the last sector, whatever it holds. */
static uint64_t present_size(const struct compound_file *compound, uint32_t sector)
{
    uint64_t position = sector_position(compound, sector);
    uint64_t size = reader_size(&compound->file);
    return position < size ? min_u64(size - position, compound->sector_size) : compound->sector_size;
}

static void read_difat(struct compound_tables *tables, const struct compound_header *header)
{
    struct compound_file *compound = tables->compound;
    struct compound_entry *fat = &tables->fat.bytes;
    struct compound_entry owner = {.name = "DIFAT", .offset = compound->file.start};
    *fat = (struct compound_entry){.name = "FAT", .offset = compound->file.start, .is_whole = true};
    struct reader difat = header->difat;
    uint32_t next = header->first_difat_sector;
    for (uint32_t index = 0; index < header->fat_sectors && fat->is_whole; index++) {
        if (reader_remaining(&difat) == 0) {
            uint64_t offset = 0;
            if (!take_sector(tables, &tables->fat, &owner, next, compound->sector_size, &offset)) {
                break;
            }
            OUTLINE(compound->context, offset, compound->sector_size, "DIFAT");
            struct reader sector =
                reader_slice(&compound->file, offset - compound->file.start, compound->sector_size);
            difat = reader_child(&sector, compound->sector_size - ENTRY_SIZE);
            next = reader_u32(&sector);
        }
        uint32_t sector = reader_u32(&difat);
        fat->is_whole = append_sector(tables, &tables->fat, fat, sector, present_size(compound, sector));
    }
    outline_extents(compound, fat);
}

bool compound_read_tables(struct compound_tables *tables)
{
    struct compound_file *compound = tables->compound;
    struct compound_header header;
    if (!read_header(tables, &header) ||
        !start_table(tables, &tables->fat, compound->sector_size, reader_size(&compound->file))) {
        return false;
    }
    read_difat(tables, &header);
    uint64_t offset = compound->file.start;
    tables->directory = (struct compound_entry){
        .name = "directory", .offset = offset, .start = header.first_directory_sector};
    follow(tables, &tables->fat, &tables->directory, UNKNOWN_SIZE);
    tables->mini_fat.bytes =
        (struct compound_entry){.name = "mini FAT", .offset = offset, .start = header.first_mini_fat_sector};
    if (header.mini_fat_sectors && header.first_mini_fat_sector <= LAST_REGULAR_SECTOR) {
        follow(tables, &tables->fat, &tables->mini_fat.bytes, UNKNOWN_SIZE);
    }
    return !context_stopped(compound->context);
}

void compound_follow_mini_stream(struct compound_tables *tables, const struct compound_entry *root)
{
    tables->mini_stream =
        (struct compound_entry){.name = "mini stream", .offset = root->offset, .start = root->start};
    follow(tables, &tables->fat, &tables->mini_stream, root->start > LAST_REGULAR_SECTOR ? 0 : root->size);
    tables->mini_fat.medium = &tables->mini_stream;
    start_table(tables, &tables->mini_fat, 1U << MINI_SECTOR_SHIFT, tables->mini_stream.size);
}

void compound_follow_stream(struct compound_tables *tables, struct compound_entry *entry)
{
    uint64_t size = min_u64(entry->size, UNKNOWN_SIZE - 1);
    follow(tables, size < tables->mini_stream_cutoff ? &tables->mini_fat : &tables->fat, entry, size);
    entry->size = size;
}

void compound_check_end(struct compound_tables *tables)
{
    struct compound_file *compound = tables->compound;
    uint64_t size = reader_size(&compound->file);
    uint64_t count = min_u64(tables->fat.bytes.size / ENTRY_SIZE, LAST_REGULAR_SECTOR);
    uint64_t end = 0;
    for (uint32_t sector = (uint32_t)max_u64(size / compound->sector_size, 1) - 1; sector < count; sector++) {
        uint32_t next = next_sector(compound, &tables->fat, sector);
        /* Some writers fill the rest of the table with zeros. */
        end = next != FREE_SECTOR && next != 0 ? sector_position(compound, sector + 1) : end;
    }
    if (end > size && !tables->is_cut && tables->directory.is_whole) {
        finding(compound->context, &compound_rules[COMPOUND_SHORT_FILE], compound->file.end,
                "the FAT has sectors in use up to byte %s, and the file has %s bytes, but no stream needs "
                "the rest",
                GROUPED(end), GROUPED(size));
    }
}
