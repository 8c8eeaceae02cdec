/* 7z. We read its header, and libarchive decodes its members. */
#include "parsers/formats/seven_zip/header.h"
#include "parsers/shared/container/libarchive.h"
#include "parsers/shared/decoders/decoder.h"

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

static void unpack_members(struct unpacking *unpacking, struct reader file)
{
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

static void unpack_archive(struct unpacking *unpacking, struct reader file)
{
    struct seven_zip_header header;
    if (!seven_zip_read_header(unpacking, file, &header)) {
        return;
    }
    property_boolean(unpacking->context, "seven_zip.solid", header.is_solid);
    struct flaw flaw = {0};
    /* Without a client, nothing could be learned from an attempt on encrypted members. */
    bool decodes = header.is_encrypted ? unpacking->client != NULL : unpacking_reads_content(unpacking);
    if (!decodes || header.members == 0) {
        unpacking->members = header.members;
        unpacking->unpacked_size = header.unpacked_size;
        if (header.is_encrypted) {
            flaw_set(&flaw, CONTAINER_ENCRYPTED, "members are encrypted");
        }
    } else if (allowance_admits(unpacking->allowance, EXPENSE_MEMBERS, header.members) &&
               allowance_admits(unpacking->allowance, EXPENSE_CONTENT, header.unpacked_size) &&
               dictionary_is_allowed(header.dictionary_size, &flaw)) {
        unpack_members(unpacking, file);
    }
    unpacking_report(unpacking, &flaw, NO_OFFSET);
}

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN(SEVEN_ZIP_SIGNATURE)) ? BID_CERTAIN : BID_NONE;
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
    .summary = "The header, with its CRCs, and the place of the packed data. With --deep, each member's data "
               "and CRC.",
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
