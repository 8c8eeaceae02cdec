/* The Item Properties box (ISO/IEC 23008-12, 9.3), and the properties that it gives to items (6.5). */
#include "parsers/formats/heif/items.h"
#include "parsers/shared/icc/icc.h"

#define HIGHEST_INDEX 0x7FFF
#define FLAG_WIDE_INDICES 1

struct property_boxes {
    struct box *boxes;
    size_t count;
    size_t capacity;
    bool has_profile;
};

static void describe_colr(struct context *context, struct reader body, struct property_boxes *properties)
{
    uint32_t kind = reader_fourcc(&body);
    if (kind == BOX_TYPE("nclx") && reader_remaining(&body) >= 3 * sizeof(uint16_t)) {
        property_unsigned(context, "heif.color_primaries", reader_u16(&body));
        property_unsigned(context, "heif.transfer_characteristics", reader_u16(&body));
        property_unsigned(context, "heif.matrix_coefficients", reader_u16(&body));
    } else if (box_type_among(kind, "profrICC") && !properties->has_profile) {
        properties->has_profile = true;
        icc_check(context, reader_child(&body, reader_remaining(&body)));
    }
}

static void associate(struct heif *heif, struct heif_item *item, struct box box,
                      struct property_boxes *properties)
{
    if (box_is(&box, "ispe")) {
        heif_read_version(&box, NULL);
        item->width = reader_u32(&box.body);
        item->height = reader_u32(&box.body);
        box_held_fields(heif->context, &box);
    } else if (box_type_among(box.type, "hvcCavcCav1C")) {
        item->setup = box.body;
    } else if (box_is(&box, "auxC")) {
        heif_read_version(&box, NULL);
        item->is_alpha = reader_accept(&box.body, SPAN("urn:mpeg:mpegB:cicp:systems:auxiliary:alpha")) ||
                         reader_accept(&box.body, SPAN("urn:mpeg:hevc:2015:auxid:1"));
    } else if (item == heif->primary && box_is(&box, "irot")) {
        property_unsigned(heif->context, "heif.rotation", (uint64_t)90 * (reader_u8(&box.body) & 3U));
    } else if (item == heif->primary && box_is(&box, "colr")) {
        describe_colr(heif->context, box.body, properties);
    }
}

static void read_ipma(struct heif *heif, struct box *box, struct property_boxes *properties)
{
    struct reader *body = &box->body;
    uint32_t flags = 0;
    unsigned version = heif_read_version(box, &flags);
    for (uint32_t entries = reader_u32(body); entries && !body->failed; entries--) {
        struct heif_item *item = heif_item_named(heif, box, version ? reader_u32(body) : reader_u16(body));
        for (unsigned count = reader_u8(body); count; count--) {
            /* The highest bit marks a property as essential. */
            unsigned index =
                flags & FLAG_WIDE_INDICES ? reader_u16(body) & HIGHEST_INDEX : reader_u8(body) & 0x7FU;
            if (index > properties->count) {
                HEIF_FINDING(heif, HEIF_BAD_REFERENCE, box->offset,
                             "an item has property %u, but there are only %zu", index, properties->count);
            } else if (item && index) {
                associate(heif, item, properties->boxes[index - 1], properties);
            }
        }
    }
    box_held_fields(heif->context, box);
}

static void read_ipco(struct heif *heif, struct box *ipco, struct property_boxes *properties)
{
    for (struct box box;
         properties->count < HIGHEST_INDEX && box_next(heif->context, &ipco->body, ipco->type, &box);) {
        struct box *boxes = arena_reserve(heif->context, properties->boxes, &properties->capacity,
                                          properties->count + 1, sizeof box);
        if (!boxes) {
            return;
        }
        properties->boxes = boxes;
        boxes[properties->count++] = box;
    }
}

void heif_read_iprp(struct heif *heif, struct box *iprp)
{
    struct property_boxes properties = {0};
    for (struct box box; box_next(heif->context, &iprp->body, iprp->type, &box);) {
        if (box_is(&box, "ipco")) {
            read_ipco(heif, &box, &properties);
        } else if (box_is(&box, "ipma")) {
            read_ipma(heif, &box, &properties);
        }
    }
    arena_free(heif->context, properties.boxes);
}
