#include "parsers/shared/exif/exif.h"

#include "parsers/shared/exif/describe.h"
#include "parsers/shared/exif/profile.h"
#include "parsers/shared/exif/rules.h"
#include "parsers/shared/ifd/date.h"
#include "parsers/shared/ifd/values.h"

#include <math.h>

#define LAST_ORIENTATION 8

struct exif_walk {
    struct exif_summary summary;
    bool primary_conforms;
    uint64_t thumbnail_position;
    uint64_t thumbnail_size;
    uint64_t thumbnail_entry_offset;
};

static void visit_primary(const struct ifd *ifd, struct exif_walk *walk)
{
    struct exif_summary *summary = &walk->summary;
    exif_describe_origin(ifd);
    ifd_date_property(ifd, TAG_DATE_TIME, "metadata.modified");
    double x_resolution = ifd_real(ifd, TAG_X_RESOLUTION);
    double y_resolution = ifd_real(ifd, TAG_Y_RESOLUTION);
    if (x_resolution > 0 && y_resolution > 0 && isfinite(x_resolution + y_resolution)) {
        summary->x_resolution = x_resolution;
        summary->y_resolution = y_resolution;
        summary->resolution_unit = exif_resolution_unit(ifd);
    }
    uint64_t orientation = ifd_integer(ifd, TAG_ORIENTATION, 0);
    summary->orientation = orientation <= LAST_ORIENTATION ? (unsigned)orientation : 0;
    walk->primary_conforms = exif_primary_conforms(ifd);
}

static void visit_thumbnail(const struct ifd *ifd, struct exif_walk *walk)
{
    walk->thumbnail_position = ifd_integer(ifd, TAG_JPEG_INTERCHANGE_FORMAT, 0);
    walk->thumbnail_size = ifd_integer(ifd, TAG_JPEG_INTERCHANGE_FORMAT_LENGTH, 0);
    walk->thumbnail_entry_offset = ifd_offset_of(ifd, TAG_JPEG_INTERCHANGE_FORMAT);
    walk->summary.has_thumbnail = ifd_find(ifd, TAG_STRIP_OFFSETS) != NULL;
}

static void visit(const struct ifd *ifd)
{
    struct exif_walk *walk = ifd->file->visitor;
    if (!ifd->parent && ifd->index == 0) {
        visit_primary(ifd, walk);
    } else if (!ifd->parent && ifd->index == 1) {
        visit_thumbnail(ifd, walk);
    } else if (ifd->kind == IFD_EXIF) {
        exif_describe_capture(ifd);
        exif_version(ifd, walk->summary.version);
        walk->summary.has_mandatory_tags = walk->primary_conforms && exif_directory_conforms(ifd);
    } else if (ifd->kind == IFD_GPS) {
        exif_describe_place(ifd);
    }
}

static void locate_thumbnail(struct context *context, const struct reader *data, struct exif_walk *walk)
{
    if (walk->thumbnail_position == 0 || walk->thumbnail_size == 0) {
        return;
    }
    if (!reader_holds(data, walk->thumbnail_position, walk->thumbnail_size)) {
        finding(context, &exif_rules[EXIF_THUMBNAIL_OUTSIDE], walk->thumbnail_entry_offset,
                "Exif: the thumbnail has %s bytes from byte %s, but the metadata has %s in all",
                GROUPED(walk->thumbnail_size), GROUPED(walk->thumbnail_position), GROUPED(reader_size(data)));
        return;
    }
    walk->summary.has_thumbnail = true;
    walk->summary.thumbnail = reader_slice(data, walk->thumbnail_position, walk->thumbnail_size);
    walk->summary.thumbnail.little_endian = false;
}

void exif_check(struct context *context, struct reader tiff_structure, struct exif_summary *summary)
{
    /* The caller may have read an identifier from the same reader. */
    struct reader data = reader_child(&tiff_structure, reader_remaining(&tiff_structure));
    struct exif_walk walk = {.summary.thumbnail = reader_slice(&data, 0, 0)};
    struct ifd_file file = {.context = context, .reader = data, .visit = visit, .visitor = &walk};
    struct embedding embedding = {
        .label = "Exif",
        .on_error = &exif_rules[EXIF_DAMAGED],
        .on_warning = &exif_rules[EXIF_IRREGULAR],
        .keep_properties = true,
    };
    embedding_begin(context, &embedding);
    if (ifd_read_header(&file)) {
        ifd_walk(&file);
    }
    embedding_end(context);
    locate_thumbnail(context, &data, &walk);
    if (summary) {
        *summary = walk.summary;
    }
}
