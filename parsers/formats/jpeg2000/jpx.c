/* The boxes of JPX that bear on whether the image can be found (ISO/IEC 15444-2, M.11.1 and M.11.3). */
#include "parsers/formats/jpeg2000/file.h"

#define FRAGMENT_SIZE 14

void jpeg2000_read_rreq(struct context *context, struct box *box)
{
    struct reader *body = &box->body;
    uint64_t mask_size = reader_u8(body);
    reader_skip(body, 2 * mask_size);
    uint16_t standard_count = reader_u16(body);
    for (unsigned index = 0; index < standard_count && !body->failed; index++) {
        property_add_integer(context, "jpeg2000.reader_requirements", reader_u16(body));
        reader_skip(body, mask_size);
    }
    uint16_t vendor_count = reader_u16(body);
    reader_skip(body, vendor_count * (BOX_UUID_SIZE + mask_size));
    box_held_fields(context, box);
}

bool jpeg2000_read_ftbl(struct jp2_file *file, struct box *box, struct reader *codestream)
{
    struct context *context = file->context;
    struct box list;
    if (!box_next(context, &box->body, box->type, &list) || !box_is(&list, "flst")) {
        REPORT(context, MISSING_BOX, box->offset, "the Fragment Table box has no Fragment List box");
        return false;
    }
    uint16_t count = reader_u16(&list.body);
    struct reader fragments = reader_child(&list.body, (uint64_t)count * FRAGMENT_SIZE);
    if (!box_held_exactly(context, &list) ||
        !jpeg2000_field_in_range(context, &list, "the number of fragments", count, 1, UINT16_MAX)) {
        return false;
    }
    uint64_t start = 0;
    uint64_t end = 0;
    bool is_one_piece = true;
    for (unsigned index = 0; index < count; index++) {
        uint64_t position = reader_u64(&fragments);
        uint32_t size = reader_u32(&fragments);
        bool is_elsewhere = reader_u16(&fragments) != 0;
        if (!is_elsewhere && !reader_holds(&file->all, position, size)) {
            REPORT(context, BAD_FRAGMENT, list.offset,
                   "fragment %u has %s bytes at byte %s, past the end of the file (%s)", index, GROUPED(size),
                   GROUPED(position), GROUPED(reader_size(&file->all)));
            return false;
        }
        is_one_piece = is_one_piece && !is_elsewhere && (index == 0 || position == end);
        start = index == 0 ? position : start;
        end = position + size;
    }
    /* Tables may share their fragments: checking no more bytes than the file has keeps the time linear. */
    if (!is_one_piece || end - start > reader_size(&file->all) - file->fragments_checked) {
        REPORT(context, NOT_JUDGED, list.offset,
               "a codestream lies in other files, or in scattered or shared fragments");
        return false;
    }
    file->fragments_checked += end - start;
    *codestream = reader_slice(&file->all, start, end - start);
    return true;
}
