/* 7z, which libarchive reads from its header at the end of the file. */
#include "io/digest/crc.h"
#include "parsers/shared/container/libarchive.h"

#define SIGNATURE "7z\xBC\xAF\x27\x1C"
#define START_HEADER_OFFSET 12
#define START_HEADER_SIZE 20
#define SIGNATURE_HEADER_SIZE (START_HEADER_OFFSET + START_HEADER_SIZE)

/* The library's words for a cut file do not say so. */
static bool check_start_header(struct context *context, struct reader file)
{
    struct span head = reader_take(&file, SIGNATURE_HEADER_SIZE);
    if (file.failed) {
        finding(context, &container_rules[CONTAINER_CUT], reader_size(&file),
                "the file ends inside its first header");
        return false;
    }
    struct span start = span_from(head, START_HEADER_OFFSET);
    if (!span_starts_with(head, SPAN(SIGNATURE)) ||
        crc32_update(0, start) != load_le32(start.data - sizeof(uint32_t))) {
        finding(context, &container_rules[CONTAINER_BAD_HEADER], 0,
                "the first header lacks its signature or fails its CRC");
        return false;
    }
    if (!reader_skip(&file, load_le64(start.data)) ||
        !reader_skip(&file, load_le64(start.data + sizeof(uint64_t)))) {
        finding(context, &container_rules[CONTAINER_CUT], reader_size(&file),
                "the file ends before the list of its members does");
        return false;
    }
    if (reader_remaining(&file)) {
        finding(context, &container_rules[CONTAINER_STRAY_BYTES], file.offset, "%s bytes follow the archive",
                GROUPED(reader_remaining(&file)));
    }
    return true;
}

/* Returns how many entries were finished, if the library gave up on one of them; else 0. */
static uint64_t unpack_entries(struct unpacking *unpacking, struct library_reader *reader, struct flaw *flaw)
{
    struct member member;
    for (uint64_t count = 1; unpacking_goes_on(unpacking) && library_next(reader, &member, flaw); count++) {
        if (member_is_wanted(unpacking, &member) &&
            allowance_admits(unpacking->allowance, EXPENSE_CONTENT, member.size)) {
            member_hold(unpacking, &member, &reader->content);
        }
        member_finish(unpacking, &member);
        if (reader->is_broken) {
            return count;
        }
    }
    return 0;
}

/* Listing decodes nothing, so the members that are out of reach still get their rows. */
static void list_rest(struct unpacking *unpacking, struct library_reader *reader, uint64_t finished)
{
    struct flaw ignored = {0};
    struct member member;
    for (uint64_t count = 1; unpacking_goes_on(unpacking) && library_next(reader, &member, &ignored);
         count++) {
        member.is_whole = member.size == 0;
        if (!member.is_whole) {
            flaw_set(&member.flaw, CONTAINER_UNREAD_MEMBER,
                     "it lies after a member that could not be unpacked");
            member.is_own_flaw = true;
        }
        if (count > finished) {
            member_finish(unpacking, &member);
        }
    }
}

static void unpack_archive(struct unpacking *unpacking, struct reader file)
{
    if (!check_start_header(unpacking->context, file)) {
        return;
    }
    struct flaw flaw = {0};
    struct library_reader reader = {.file = file};
    uint64_t finished =
        library_open(&reader, LIBRARY_SEVEN_ZIP, &flaw) ? unpack_entries(unpacking, &reader, &flaw) : 0;
    library_close(&reader);
    unpacking_report(unpacking, &flaw, NO_OFFSET);
    if (finished) {
        reader = (struct library_reader){.file = file};
        if (library_open(&reader, LIBRARY_SEVEN_ZIP, &flaw)) {
            list_rest(unpacking, &reader, finished);
        }
        library_close(&reader);
    }
}

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN(SIGNATURE)) ? BID_CERTAIN : BID_NONE;
}

static void validate(struct context *context, struct reader *file)
{
    struct unpacking unpacking;
    identity_puid(context, "fmt/484");
    if (unpacking_begin(&unpacking, context)) {
        unpack_archive(&unpacking, *file);
        unpacking_describe(&unpacking, "7z", NULL);
    }
}

const struct module seven_zip_module = {
    .name = "seven_zip",
    .version = "1",
    .format = "7z",
    .summary = "The headers with their CRCs. With --deep, each member's data and CRC.",
    .mime_types = "application/x-7z-compressed",
    .extensions = "7z cb7",
    .implied_by = "7z",
    .signatures = "37 7A BC AF 27 1C at byte 0",
    .specifications = "7zFormat.txt, of the LZMA SDK",
    .rules = &container_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = validate,
};
