/* Image data, raw or packed with RLE or ZIP. */
#include "parsers/formats/psd/document.h"
#include "parsers/shared/inflate/inflate.h"
#include "parsers/shared/sectors/sectors.h"

#define NO_OPERATION 128
#define INFLATED_LIMIT (64 * GIB)

enum psd_compression {
    PSD_RAW,
    PSD_RLE,
    PSD_ZIP,
    PSD_ZIP_WITH_PREDICTION
};

static uint64_t row_size_of(const struct psd *psd, struct psd_plane plane)
{
    return (plane.width * psd->depth + 7) / 8;
}

static uint64_t size_of(const struct psd *psd, struct psd_plane plane)
{
    uint64_t row_size = row_size_of(psd, plane);
    return row_size > UINT64_MAX / plane.rows ? UINT64_MAX : row_size * plane.rows;
}

static void report_shortage(struct psd *psd, struct psd_plane plane, const struct reader *data)
{
    PSD_FINDING(psd, plane.ends_file ? PSD_TRUNCATED : PSD_CORRUPT_DATA, data->end,
                "the data of %s ends at byte %s, before all its rows do", plane.name, GROUPED(data->end));
}

/* PackBits. Returns the size that the row unpacks to, or UINT64_MAX if its last run is cut. */
static uint64_t unpacked_size(struct reader row)
{
    uint64_t size = 0;
    uint64_t next = 0;
    for (struct span bytes; (bytes = reader_next(&row)).size; next -= bytes.size) {
        while (next < bytes.size) {
            unsigned code = bytes.data[next++];
            if (code < NO_OPERATION) {
                size += code + 1;
                next += code + 1;
            } else if (code > NO_OPERATION) {
                size += 257 - code;
                next++;
            }
        }
    }
    return next ? UINT64_MAX : size;
}

/* The table of the rows' sizes is copied, so that the file is read forwards only. */
static void check_rle(struct psd *psd, struct psd_plane plane, struct reader *data)
{
    size_t entry_size = psd->is_large ? sizeof(uint32_t) : sizeof(uint16_t);
    if (reader_remaining(data) / entry_size < plane.rows) {
        report_shortage(psd, plane, data);
        return;
    }
    uint8_t *table = arena_allocate(psd->context, plane.rows, entry_size);
    if (!table || !reader_copy(data, table, plane.rows * entry_size)) {
        return;
    }
    uint64_t row_size = row_size_of(psd, plane);
    for (uint64_t index = 0; index < plane.rows; index++) {
        const uint8_t *entry = table + index * entry_size;
        struct reader row = reader_child(data, psd->is_large ? load_be32(entry) : load_be16(entry));
        if (row.failed) {
            report_shortage(psd, plane, data);
            break;
        }
        if (!reader_size(&row) || (psd->context->options->deep && unpacked_size(row) != row_size)) {
            PSD_FINDING(psd, PSD_CORRUPT_DATA, row.start, "row %s of %s does not unpack to %s bytes",
                        GROUPED(index + 1), plane.name, GROUPED(row_size));
            break;
        }
    }
    arena_free(psd->context, table);
}

static void check_zip(struct psd *psd, struct psd_plane plane, struct reader *data)
{
    uint64_t size = size_of(psd, plane);
    psd->inflated += min_u64(size, INFLATED_LIMIT + 1);
    if (psd->inflated > INFLATED_LIMIT) {
        limit_exceeded(psd->context, data->start, "the ZIP data is declared to unpack to over %s",
                       BYTES(INFLATED_LIMIT));
        return;
    }
    psd->inflater = psd->inflater ? psd->inflater : inflate_create(psd->context, size);
    if (!psd->inflater) {
        return;
    }
    inflate_reset(psd->inflater, size);
    for (struct span input; (input = reader_next(data)).size;) {
        while (inflate_next(psd->inflater, &input).size) {
        }
    }
    while (inflate_flush(psd->inflater).size) {
    }
    struct inflate_result result = inflate_result(psd->inflater);
    if (result.status == INFLATE_CUT || result.status == INFLATE_NO_CHECKSUM ||
        (result.status == INFLATE_DONE && result.produced < size)) {
        report_shortage(psd, plane, data);
    } else if (result.status != INFLATE_DONE) {
        PSD_FINDING(psd, PSD_CORRUPT_DATA, data->start, "the ZIP data of %s %s", plane.name,
                    inflate_status_text(result.status));
    }
}

void psd_check_plane(struct psd *psd, struct psd_plane plane, struct reader *data)
{
    static const char *const names[] = {"none", "PackBits", "Deflate", "Deflate"};
    bool is_deep = psd->context->options->deep;
    unsigned compression = reader_u16(data);
    if (compression > PSD_ZIP_WITH_PREDICTION) {
        PSD_FINDING(psd, PSD_CORRUPT_DATA, data->offset, "%s has compression %u, where 0 to 3 was expected",
                    plane.name, compression);
        return;
    }
    if (plane.ends_file && !data->failed) {
        property_string(psd->context, "image.compression", names[compression]);
    }
    if (compression == PSD_RAW) {
        struct reader rows = reader_child(data, size_of(psd, plane));
        if (rows.failed) {
            report_shortage(psd, plane, data);
        } else if (is_deep) {
            sectors_check(psd->context, rows, row_size_of(psd, plane));
        }
    } else if (compression == PSD_RLE) {
        check_rle(psd, plane, data);
    } else if (is_deep || plane.ends_file) {
        /* The merged image has no length, so only inflating it shows a cut. */
        check_zip(psd, plane, data);
    }
}
