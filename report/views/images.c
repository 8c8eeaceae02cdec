/* Images in the groups that a migration to JPEG 2000 would treat alike. */
#include "report/views/views.h"

#define THUMBNAIL_PIXELS 150

/* n decomposition levels bring a longer side of up to 150 * 2^n pixels down to a thumbnail. JPEG 2000 allows
 * 32. */
static const char query[] =
    "WITH RECURSIVE band(levels, most) AS (VALUES (1, 2 * ?3) UNION ALL "
    "SELECT levels + 1, most * 2 FROM band WHERE levels < 32), "
    "image AS (SELECT k.mime, p.json, s.size FROM " SQL_CHOSEN_STATES " s "
    "CROSS JOIN kind k ON k.id = s.kind CROSS JOIN document p ON p.id = s.properties WHERE k.mime GLOB "
    "'image/*') "
    "SELECT mime, json_extract(json, '$.\"image.color_space\"'), json_extract(json, "
    "'$.\"image.compression\"'), "
    "json_extract(json, '$.\"image.samples_per_pixel\"'), json_extract(json, '$.\"image.bits_per_sample\"'), "
    "(SELECT min(levels) FROM band WHERE most >= max(json_extract(json, '$.\"image.width\"'), "
    "json_extract(json, '$.\"image.height\"'))), count(*), sum(size), count(*) OVER () "
    "FROM image GROUP BY 1, 2, 3, 4, 5, 6 ORDER BY 1, 2, 3, 4, 5, 6 LIMIT ?2";

enum column {
    MIME,
    COLOR_SPACE,
    COMPRESSION,
    SAMPLES,
    BITS,
    LEVELS,
    FILES,
    SIZE,
    GROUPS
};

static void add_band(struct table *table, uint64_t levels)
{
    uint64_t most = (uint64_t)THUMBNAIL_PIXELS << levels;
    if (levels) {
        table_count(table, TONE_PLAIN, levels == 1 ? 1 : most / 2 + 1);
        table_count(table, TONE_PLAIN, most);
    } else {
        table_nothing(table);
        table_nothing(table);
    }
}

void view_images(const struct view_request *request)
{
    view_print_heading(request);
    struct table table;
    view_begin_table(request, &table,
                     "Type|Colour space|Compression|>Samples|>Bits|>From|>To|>Levels|>Files|>Bytes",
                     "mime,color_space,compression,samples_per_pixel,bits_per_sample,longer_side_from,"
                     "longer_side_to,levels,files,bytes");
    sqlite3_stmt *row =
        DATABASE_QUERY(request->database, query, request->scan, view_limit(request), THUMBNAIL_PIXELS);
    filter_bind(request->filter, row);
    uint64_t groups = 0;
    for (; database_step(request->database, row); groups = column_unsigned(row, GROUPS)) {
        for (enum column column = MIME; column < LEVELS; column++) {
            table_if_known(&table, column_string(row, column));
        }
        add_band(&table, column_unsigned(row, LEVELS));
        table_if_known(&table, column_string(row, LEVELS));
        table_count(&table, TONE_PLAIN, column_unsigned(row, FILES));
        table_bytes(&table, column_unsigned(row, SIZE));
    }
    table_end(&table);
    view_print_rest(request, groups, "groups");
    view_say(
        request,
        groups
            ? "\nFrom and To bound the longer side, in pixels. Levels is how many JPEG 2000 decomposition\n"
              "levels bring it down to a thumbnail of 150 pixels.\n"
            : "There are no images.\n");
}
