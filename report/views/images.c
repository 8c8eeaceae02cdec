/* Images in the groups that a migration to JPEG 2000 would treat alike. */
#include "report/views/views.h"

#include "report/store/totals.h"

#define THUMBNAIL_PIXELS 150

static void add_band(struct table *table, uint64_t levels)
{
    uint64_t most = (uint64_t)THUMBNAIL_PIXELS << levels;
    if (levels) {
        table_count(table, TONE_PLAIN, levels == 1 ? 1 : most / 2 + 1);
        table_count(table, TONE_PLAIN, most);
        table_count(table, TONE_PLAIN, levels);
    } else {
        table_nothing(table);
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
    struct query totals = totals_of_images(request->database, request->scan, request->filter,
                                           THUMBNAIL_PIXELS, view_limit(request));
    uint64_t groups = 0;
    for (struct image_total total; totals_next_images(&totals, &total); groups = total.rows) {
        for (size_t index = 0; index < IMAGE_TRAITS; index++) {
            table_if_known(&table, total.traits[index]);
        }
        add_band(&table, total.levels);
        table_count(&table, TONE_PLAIN, total.files);
        table_bytes(&table, total.bytes);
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
