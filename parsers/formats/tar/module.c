/* tar, in all the dialects that libarchive knows. The library takes one block of zeros, or the end of the
 * file, for the end of the archive; so what follows the last member is judged here. */
#include "parsers/formats/tar/header.h"
#include "parsers/shared/container/compressed.h"

#define END_MARK_SIZE (2 * (uint64_t)TAR_BLOCK_SIZE)

/* No writer's records are larger than this. */
#define LARGEST_RECORD (4 * MIB)

/* What lies between a member and the next header, or the end of the input. */
struct gap {
    uint64_t start;
    uint64_t zeros; /* that it starts with */
    uint64_t end;
    bool has_header_after;
};

static void unpack_entry(struct unpacking *unpacking, struct library_reader *reader, struct member *member)
{
    member->offset = library_header_offset(reader);
    /* Content has no checksum, so not even --deep has a use for it. */
    if (unpacking->client && member_is_wanted(unpacking, member)) {
        member_hold(unpacking, member, &reader->content);
    } else {
        library_skip(reader);
        flaw_take(&member->flaw, &reader->content.flaw);
    }
    member->end = library_offset(reader);
    UNPACKING_OUTLINE(unpacking, member->offset, member->end - member->offset, "%.*s", (int)member->name.size,
                      (const char *)member->name.data);
    if (member->is_whole && reader->content.flaw.rule) {
        /* Only the padding is cut. */
        unpacking_report(unpacking, &member->flaw, member->offset);
        member->flaw.rule = NULL;
    }
    member_finish(unpacking, member);
}

/* A pax archive is ustar but for the members that need more. */
static void take_dialect(const struct library_reader *reader, const char **dialect)
{
    int format = archive_format(reader->archive);
    if (format == ARCHIVE_FORMAT_TAR_PAX_INTERCHANGE || format == ARCHIVE_FORMAT_TAR_PAX_RESTRICTED) {
        *dialect = "pax";
    } else if (format == ARCHIVE_FORMAT_TAR_GNUTAR && !**dialect) {
        *dialect = "GNU";
    } else if (!**dialect) {
        *dialect = format == ARCHIVE_FORMAT_TAR_USTAR ? "ustar" : "v7";
    }
}

/* Returns where the last member ended; or NO_OFFSET after a flaw, which it has reported. */
static uint64_t unpack_entries(struct unpacking *unpacking, struct flow *input, const char **dialect)
{
    struct library_reader reader = {.input = input};
    struct flaw flaw = {0};
    uint64_t end = input->offset;
    if (library_open(&reader, LIBRARY_TAR, &flaw)) {
        struct member member;
        while (!reader.is_broken && unpacking_goes_on(unpacking) && library_next(&reader, &member, &flaw)) {
            take_dialect(&reader, dialect);
            unpack_entry(unpacking, &reader, &member);
        }
        end = library_header_offset(&reader);
    }
    library_close(&reader);
    unpacking_report(unpacking, &flaw, end);
    return flaw.rule || reader.is_broken ? NO_OFFSET : end;
}

static struct gap pass_gap(struct flow *input, uint64_t start)
{
    struct gap gap = {.start = start, .zeros = input->offset - min_u64(start, input->offset)};
    bool is_all_zeros = true;
    for (struct span block; (block = span_first(flow_peek(input, TAR_BLOCK_SIZE), TAR_BLOCK_SIZE)).size;) {
        gap.has_header_after = tar_is_header(block);
        if (gap.has_header_after) {
            break;
        }
        is_all_zeros = is_all_zeros && tar_is_zeros(block);
        gap.zeros += is_all_zeros ? block.size : 0;
        flow_consume(input, block.size);
    }
    gap.end = input->offset;
    return gap;
}

/* Records of another size than the usual one are mostly a power of two. */
static bool fills_large_record(uint64_t size, uint64_t padding)
{
    uint64_t largest_dividing = size & (~size + 1);
    return size % USUAL_PADDING != 0 && padding < min_u64(largest_dividing, LARGEST_RECORD);
}

static void judge_padding(struct gap gap, struct flaw *flaw)
{
    uint64_t padding = gap.zeros - END_MARK_SIZE;
    if (gap.end % TAR_BLOCK_SIZE) {
        flaw_set(flaw, CONTAINER_CUT, "the archive ends inside a block of its padding");
    } else if (padding >= USUAL_PADDING && !fills_large_record(gap.end, padding)) {
        flaw_set(flaw, padding < LARGEST_RECORD ? CONTAINER_DOUBTFUL_END : CONTAINER_DATA_AFTER_END,
                 "%s zero bytes follow the last member, which is more than the usual padding",
                 GROUPED(gap.zeros));
    }
}

static void judge_gap(struct gap gap, const struct flow *input, struct flaw *flaw)
{
    uint64_t size = gap.end - gap.start;
    if (!gap.has_header_after && size < END_MARK_SIZE) {
        flaw_take(flaw, &input->flaw);
        flaw_set(flaw, CONTAINER_CUT, "the archive lacks the two blocks of zeros that must end it");
    } else if (!gap.has_header_after && gap.zeros == size) {
        if (!flaw_is(&input->flaw, CONTAINER_CUT)) {
            judge_padding(gap, flaw);
        }
    } else if (gap.zeros < END_MARK_SIZE) {
        flaw_set(flaw, CONTAINER_BAD_HEADER, "the header at byte %s of the archive is %s", GROUPED(gap.start),
                 gap.zeros ? "all zeros" : "damaged");
    } else {
        /* POSIX lets the rest of the last record be anything. */
        bool is_last_record =
            !gap.has_header_after && gap.end % USUAL_PADDING == 0 && size - END_MARK_SIZE < USUAL_PADDING;
        flaw_set(flaw, is_last_record ? CONTAINER_DOUBTFUL_END : CONTAINER_DATA_AFTER_END,
                 "zeros at byte %s mark the end of the archive, but %s follow", GROUPED(gap.start),
                 gap.has_header_after ? "more members" : "other bytes");
    }
}

/* After damage, goes on at the next block that is a header, as GNU tar does. */
static void unpack_tar(struct unpacking *unpacking, struct flow *input)
{
    const char *dialect = "";
    for (uint64_t end = 0; unpacking_goes_on(unpacking);) {
        struct gap gap = pass_gap(input, end);
        if (end != NO_OFFSET && (gap.end > gap.start || !gap.has_header_after)) {
            struct flaw flaw = {0};
            judge_gap(gap, input, &flaw);
            UNPACKING_OUTLINE(unpacking, gap.start, gap.end - gap.start,
                              flaw.rule ? "bytes of no member" : "end mark and padding");
            unpacking_report(unpacking, &flaw, gap.start);
        }
        /* Each header costs a new reader, and so counts even if it gives no member. */
        if (!gap.has_header_after || !allowance_spend(unpacking->allowance, EXPENSE_MEMBERS, gap.end > 0)) {
            break;
        }
        end = unpack_entries(unpacking, input, &dialect);
        if (input->offset == gap.end) {
            flow_take(input, TAR_BLOCK_SIZE);
        }
    }
    unpacking_identify(unpacking, dialect, "x-fmt/265");
}

static enum bid probe(const struct sample *sample)
{
    if (tar_is_header(sample->head)) {
        return BID_PROVEN;
    }
    if (tar_has_magic(sample->head)) {
        return BID_CERTAIN;
    }
    /* An archive of no members is its end mark alone. */
    bool may_be_empty = strcmp(sample->extension, "tar") == 0 && sample->size % TAR_BLOCK_SIZE == 0;
    return may_be_empty && tar_is_zeros(sample->head) ? BID_WEAK : BID_NONE;
}

const struct module tar_module = {
    .name = "tar",
    .version = "1",
    .format = "tar",
    .summary = "Each header's checksum, each member's length, the end mark and what follows it.",
    .mime_types = "application/x-tar",
    .extensions = "tar ova gem",
    .implied_by = "tar",
    .signatures = "a header with its checksum at byte 0, or ustar at byte 257",
    .specifications = "POSIX.1-2017, pax (ustar and pax Interchange Formats); the GNU tar manual",
    .rules = &container_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = unpack_file,
    .unpack_flow = unpack_tar,
};
