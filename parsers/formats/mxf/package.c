#include "parsers/formats/mxf/package.h"

#include "parsers/formats/mxf/descriptor.h"
#include "parsers/formats/mxf/rules.h"

#define PACKAGE_ID_SIZE 32
#define TEXT_SIZE 256
#define DROPPED_PER_30_FRAMES 2

/* An essence container in this file, and the package that describes it. */
struct essence_container {
    uint8_t package_id[PACKAGE_ID_SIZE];
    uint32_t body_id;
};

struct linked_descriptor {
    const struct mxf_set *set;
    uint64_t track_id; /* UINT64_MAX if it names none */
};

struct package_walk {
    struct mxf_metadata *metadata;
    struct mxf_essence *essence;
    bool is_final;
    struct essence_container containers[MXF_TRACK_LIMIT];
    size_t container_count;
    struct linked_descriptor descriptors[MXF_TRACK_LIMIT]; /* of the package at hand */
    size_t descriptor_count;
};

static void describe_time(struct mxf_metadata *metadata, const struct mxf_set *set, enum set_item tag,
                          const char *name)
{
    struct reader value = mxf_item(metadata, set, tag);
    unsigned year = reader_u16(&value);
    struct span rest = reader_take(&value, 5);
    if (year && rest.size) {
        property_printf(metadata->context, name, "%04u-%02u-%02uT%02u:%02u:%02uZ", year, rest.data[0],
                        rest.data[1], rest.data[2], rest.data[3], rest.data[4]);
    }
}

static void describe_writer(struct mxf_metadata *metadata, const struct mxf_set *preface)
{
    struct reader references = mxf_references(metadata, preface, ITEM_IDENTIFICATIONS);
    const struct mxf_set *first = mxf_next_owned(metadata, &references);
    char company[TEXT_SIZE];
    char product[TEXT_SIZE];
    char version[TEXT_SIZE];
    mxf_text(metadata, first, ITEM_COMPANY_NAME, company, sizeof company);
    mxf_text(metadata, first, ITEM_PRODUCT_NAME, product, sizeof product);
    mxf_text(metadata, first, ITEM_VERSION_STRING, version, sizeof version);
    property_printf(metadata->context, "metadata.software", "%s%s%s %s", company, company[0] ? " " : "",
                    product, version);
    describe_time(metadata, preface, ITEM_LAST_MODIFIED, "metadata.modified");
}

static void describe_timecode(struct mxf_metadata *metadata, const struct mxf_set *component)
{
    uint64_t frame = mxf_number(metadata, component, ITEM_START_TIMECODE, 0) & INT64_MAX;
    uint64_t base = mxf_number(metadata, component, ITEM_TIMECODE_BASE, 0) & UINT16_MAX;
    if (!mxf_set_is(component, SET_TIMECODE) || base == 0) {
        return;
    }
    /* Drop-frame counting skips the first numbers of every minute but each tenth. */
    uint64_t dropped =
        mxf_number(metadata, component, ITEM_DROP_FRAME, 0) ? base / 30 * DROPPED_PER_30_FRAMES : 0;
    uint64_t in_a_minute = base * 60 - dropped;
    uint64_t in_ten_minutes = in_a_minute * 10 + dropped;
    uint64_t rest = frame % in_ten_minutes;
    frame += dropped * (9 * (frame / in_ten_minutes) + (rest > dropped ? (rest - dropped) / in_a_minute : 0));
    uint64_t seconds = frame / base;
    property_printf(metadata->context, "mxf.start_timecode", "%02u:%02u:%02u%c%02u",
                    (unsigned)(seconds / 3600 % 24), (unsigned)(seconds / 60 % 60), (unsigned)(seconds % 60),
                    dropped ? ';' : ':', (unsigned)(frame % base));
}

/* Returns the track's sequence, once it is known to own all its components. */
static const struct mxf_set *read_sequence(struct mxf_metadata *metadata, const struct mxf_set *track,
                                           bool is_material)
{
    const struct mxf_set *sequence = mxf_owned(metadata, track, ITEM_SEQUENCE);
    struct reader references = mxf_references(metadata, sequence, ITEM_COMPONENTS);
    for (const struct mxf_set *part = sequence; part; part = mxf_next_owned(metadata, &references)) {
        if (is_material) {
            describe_timecode(metadata, part);
        }
    }
    return sequence;
}

static void read_material_package(struct mxf_metadata *metadata, const struct mxf_set *package)
{
    char name[TEXT_SIZE];
    mxf_text(metadata, package, ITEM_PACKAGE_NAME, name, sizeof name);
    property_string(metadata->context, "metadata.title", name);
    describe_time(metadata, package, ITEM_PACKAGE_CREATED, "metadata.created");
    struct reader references = mxf_references(metadata, package, ITEM_TRACKS);
    for (const struct mxf_set *track; (track = mxf_next_owned(metadata, &references));) {
        read_sequence(metadata, track, true);
    }
}

static void list_descriptors(struct package_walk *walk, const struct mxf_set *package)
{
    struct mxf_metadata *metadata = walk->metadata;
    const struct mxf_set *set = mxf_owned(metadata, package, ITEM_DESCRIPTOR);
    struct reader references = mxf_references(metadata, set, ITEM_FILE_DESCRIPTORS);
    set = mxf_set_is(set, SET_MULTIPLE_DESCRIPTOR) ? mxf_next_owned(metadata, &references) : set;
    for (walk->descriptor_count = 0; set && walk->descriptor_count < MXF_TRACK_LIMIT;
         set = mxf_next_owned(metadata, &references)) {
        /* A descriptor of a tape, or of an import, names no container. */
        struct reader container = mxf_item(metadata, set, ITEM_ESSENCE_CONTAINER);
        if (reader_size(&container)) {
            walk->descriptors[walk->descriptor_count++] =
                (struct linked_descriptor){set, mxf_number(metadata, set, ITEM_LINKED_TRACK, UINT64_MAX)};
        }
    }
}

/* The descriptor that names the track; or else the package's only one, or the first that names none. */
static const struct mxf_set *take_descriptor(struct package_walk *walk, uint64_t track_id)
{
    struct linked_descriptor *chosen = NULL;
    for (size_t index = 0; index < walk->descriptor_count; index++) {
        struct linked_descriptor *candidate = &walk->descriptors[index];
        bool is_spare = !chosen && (candidate->track_id == UINT64_MAX || walk->descriptor_count == 1);
        chosen = candidate->set && (candidate->track_id == track_id || is_spare) ? candidate : chosen;
    }
    const struct mxf_set *set = chosen ? chosen->set : NULL;
    if (chosen) {
        chosen->set = NULL;
    }
    return set;
}

static void read_track(struct package_walk *walk, const struct mxf_set *set, uint32_t body_id)
{
    struct mxf_metadata *metadata = walk->metadata;
    const struct mxf_set *sequence = read_sequence(metadata, set, false);
    struct reader value = mxf_item(metadata, sequence, ITEM_DATA_DEFINITION);
    struct mxf_label definition = mxf_read_label(&value);
    uint64_t duration = mxf_number(metadata, sequence, ITEM_DURATION, 0);
    struct mxf_track track = {
        .body_id = body_id,
        .id = (uint32_t)mxf_number(metadata, set, ITEM_TRACK_ID, 0),
        .number = (uint32_t)mxf_number(metadata, set, ITEM_TRACK_NUMBER, 0),
        .edit_rate = mxf_rational(metadata, set, ITEM_EDIT_RATE),
        .duration = duration > INT64_MAX ? 0 : duration, /* -1 while it is not known */
        .is_final = walk->is_final,
    };
    bool is_timecode_or_description = mxf_label_names(&definition, SPAN("\x01\x03\x02\x01"));
    const struct mxf_set *descriptor = is_timecode_or_description ? NULL : take_descriptor(walk, track.id);
    if (descriptor) {
        struct track description = {.video.frame_rate = track.edit_rate};
        mxf_text(metadata, set, ITEM_TRACK_NAME, description.name, sizeof description.name);
        track.mapping = mxf_read_descriptor(metadata, descriptor, &description);
        mxf_declare_track(walk->essence, &track, &description);
    }
}

static void read_source_package(struct package_walk *walk, const struct mxf_set *package)
{
    struct mxf_metadata *metadata = walk->metadata;
    struct reader value = mxf_item(metadata, package, ITEM_PACKAGE_ID);
    struct span id = reader_take(&value, PACKAGE_ID_SIZE);
    const struct essence_container *own = NULL;
    for (size_t index = 0; index < walk->container_count && !own; index++) {
        const struct essence_container *container = &walk->containers[index];
        own = span_equals(id, span_of(container->package_id, PACKAGE_ID_SIZE)) ? container : NULL;
    }
    list_descriptors(walk, package);
    if (!own && walk->container_count) {
        walk->descriptor_count = 0; /* it describes an earlier generation, or another file */
    }
    struct reader references = mxf_references(metadata, package, ITEM_TRACKS);
    for (const struct mxf_set *track; (track = mxf_next_owned(metadata, &references));) {
        read_track(walk, track, own ? own->body_id : 0);
    }
}

static void list_containers(struct package_walk *walk, const struct mxf_set *storage)
{
    struct mxf_metadata *metadata = walk->metadata;
    struct reader references = mxf_references(metadata, storage, ITEM_CONTAINER_DATA);
    walk->container_count = 0;
    for (const struct mxf_set *set;
         walk->container_count < MXF_TRACK_LIMIT && (set = mxf_next_owned(metadata, &references));) {
        struct essence_container *container = &walk->containers[walk->container_count++];
        struct reader id = mxf_item(metadata, set, ITEM_LINKED_PACKAGE);
        reader_copy(&id, container->package_id, PACKAGE_ID_SIZE);
        container->body_id = (uint32_t)mxf_number(metadata, set, ITEM_BODY_ID, 0);
    }
}

void mxf_read_packages(struct mxf_metadata *metadata, struct mxf_essence *essence, bool is_final)
{
    const struct mxf_set *preface = mxf_find_preface(metadata);
    if (!preface) {
        return;
    }
    describe_writer(metadata, preface);
    const struct mxf_set *storage = mxf_owned(metadata, preface, ITEM_CONTENT_STORAGE);
    struct package_walk walk; /* its lists are long, and are filled before they are read */
    walk.metadata = metadata;
    walk.essence = essence;
    walk.is_final = is_final;
    list_containers(&walk, storage);
    struct reader references = mxf_references(metadata, storage, ITEM_PACKAGES);
    if (!reader_size(&references) && !metadata->is_damaged) {
        finding(metadata->context, &mxf_rules[MXF_MISSING_METADATA], preface->offset,
                "the preface leads to no package");
    }
    for (const struct mxf_set *package; (package = mxf_next_owned(metadata, &references));) {
        if (mxf_set_is(package, SET_MATERIAL_PACKAGE)) {
            read_material_package(metadata, package);
        } else {
            read_source_package(&walk, package);
        }
    }
}
