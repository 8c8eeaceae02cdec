/* The allocation tables of a compound file, while it is being opened. They are read a sector at a time, and
 * all that is kept of them is a bit for each sector and the extents of each stream. */
#ifndef ASSAY_PARSERS_SHARED_COMPOUND_SECTORS_H
#define ASSAY_PARSERS_SHARED_COMPOUND_SECTORS_H

#include "parsers/shared/compound/compound.h"

#define COMPOUND_LARGEST_SECTOR 4096

/* The FAT, or the mini FAT. */
struct allocation_table {
    struct compound_entry bytes;         /* the table itself, as a stream */
    const struct compound_entry *medium; /* the mini stream; NULL for the file */
    uint32_t sector_size;
    uint64_t sector_count; /* that the medium holds, with a last one that is partial */
    uint8_t *taken;        /* a bit for each */
    uint64_t cached_end;   /* the position in `bytes` at which `cache` ends; 0 for none */
    uint8_t cache[COMPOUND_LARGEST_SECTOR];
};

struct compound_tables {
    struct compound_file *compound;
    struct allocation_table fat;
    struct allocation_table mini_fat;
    struct compound_entry directory;
    struct compound_entry mini_stream;
    uint32_t mini_stream_cutoff;
    size_t extent_capacity;
    bool is_cut; /* and reported, once */
};

/* Reads the header and the DIFAT, and follows the chains of the directory and the mini FAT. */
bool compound_read_tables(struct compound_tables *tables);

/* These follow a chain, and fill in the entry's extents. */
void compound_follow_mini_stream(struct compound_tables *tables, const struct compound_entry *root);
void compound_follow_stream(struct compound_tables *tables, struct compound_entry *entry);

/* After all chains: whether the file ends where the FAT says. */
void compound_check_end(struct compound_tables *tables);

/* The offset in the file of a position below `entry->size`, and how many bytes lie together from there. */
uint64_t compound_locate(const struct compound_file *compound, const struct compound_entry *entry,
                         uint64_t position, uint64_t *run);

#endif
