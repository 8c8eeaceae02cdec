#include "report/export/jhove/rep_info.h"

#include "parsers/core/file/rules.h"
#include "report/export/jhove/profiles.h"
#include "report/export/jhove/subject.h"
#include "report/record/record_values.h"

#include <stdio.h>

const struct rep_checksum rep_checksums[] = {
    {"CRC32", DIGEST_CRC32}, {"MD5", DIGEST_MD5}, {"SHA-1", DIGEST_SHA1}, {"SHA-256", DIGEST_SHA256}, {0}};

const char *verdict_text(enum verdict verdict)
{
    static const char *const texts[] = {
        [VERDICT_VALID] = "Well-Formed and valid",
        [VERDICT_WELL_FORMED] = "Well-Formed",
        [VERDICT_NOT_VALID] = "Well-Formed, but not valid",
        [VERDICT_NOT_WELL_FORMED] = "Not well-formed",
        [VERDICT_UNKNOWN] = "Unknown",
    };
    return texts[verdict];
}

static struct buffer charset_of(const struct record *record)
{
    struct buffer charset = {0};
    value_add_text(&charset, record_property(record, "text.charset"));
    return charset;
}

static bool is_tiff_fx(const struct record *record)
{
    struct buffer name = {0};
    struct value_cursor profiles = value_items(kind_profiles(&record->kind));
    bool is_found = false;
    for (struct stored_value profile; !is_found && value_next_item(&profiles, &profile);) {
        is_found = span_starts_with(span_of_string(value_string(&name, profile)), SPAN("TIFF-FX"));
    }
    buffer_free(&name);
    return is_found;
}

static bool has_wrong_charset(const struct rep_info *info)
{
    if (!info->module.charset.accepted) {
        return false;
    }
    struct buffer charset = charset_of(info->record);
    bool is_wrong = !list_has_word(info->module.charset.accepted, buffer_span(&charset));
    buffer_free(&charset);
    return is_wrong;
}

static bool is_recognized(const struct record *record)
{
    return *record->kind.mime && strcmp(record->kind.mime, "application/octet-stream") != 0;
}

static enum verdict verdict_of(const struct rep_info *info)
{
    const struct record *record = info->record;
    if (record->status == STATUS_ERROR || record->type != ENTRY_FILE) {
        return VERDICT_UNKNOWN;
    }
    if (record->status == STATUS_MALFORMED || has_wrong_charset(info)) {
        return VERDICT_NOT_WELL_FORMED;
    }
    if (record->status == STATUS_UNCHECKED) {
        /* Any bytes are a valid bytestream, but a ZIP that nothing has checked may be a broken ZIP. */
        return is_recognized(record) || record->finding_count ? VERDICT_WELL_FORMED : VERDICT_VALID;
    }
    if (record->status == STATUS_VALID) {
        return VERDICT_VALID;
    }
    return record->status == STATUS_INVALID ? VERDICT_NOT_VALID : VERDICT_WELL_FORMED;
}

static const char *plain_mime(const struct rep_info *info)
{
    return info->module.mime ? info->module.mime : info->record->kind.mime;
}

static void set_mime(struct rep_info *info)
{
    const struct record *record = info->record;
    const char *mime = plain_mime(info);
    long codec = info->module.describe == describe_wave ? wave_codec(record) : -1;
    if (codec >= 0) {
        snprintf(info->mime, sizeof info->mime, "%s; codec=%lX", mime, codec);
    } else if (strcmp(mime, "text/plain") == 0) {
        struct buffer charset = charset_of(record);
        snprintf(info->mime, sizeof info->mime, "%s; charset=%s", mime, buffer_string(&charset));
        buffer_free(&charset);
    } else {
        snprintf(info->mime, sizeof info->mime, "%s", is_tiff_fx(record) ? "image/tiff-fx" : mime);
    }
}

void rep_info_summarize(struct rep_info *info, struct span uri, const struct record *record,
                        const struct rep_request *request)
{
    info->uri = uri;
    info->record = record;
    info->module = request->module ? *request->module : jhove_module_for(record);
    info->verdict = verdict_of(info);
    info->has_module = info->verdict != VERDICT_UNKNOWN || *record->kind.module;
    info->mime[0] = '\0';
    if (info->verdict != VERDICT_UNKNOWN) {
        set_mime(info);
    }
}

static struct rep_message *add_message(struct rep_info *info, const char *severity, struct span id,
                                       uint64_t offset)
{
    struct rep_message *message = (struct rep_message *)buffer_extend(&info->messages, sizeof *message);
    *message = (struct rep_message){.severity = severity, .offset = offset};
    memcpy(message->id, id.data, min_u64(id.size, sizeof message->id - 1));
    return message;
}

/* JHOVE's ids are a module's name and a number. That of the reporting module counts for more than another's.
 */
static struct span id_of(const struct rep_info *info, const struct rule *rule)
{
    static const struct {
        enum file_rule rule;
        const char *id;
    } core_ids[] = {
        {FILE_VANISHED, "JHOVE-CORE-1"}, {FILE_UNREADABLE, "JHOVE-CORE-2"}, {FILE_EMPTY, "JHOVE-CORE-3"}};
    for (size_t index = 0; index < COUNT_OF(core_ids); index++) {
        if (strcmp(rule->id, file_rules[core_ids[index].rule].id) == 0) {
            return span_of_string(core_ids[index].id);
        }
    }
    size_t length = strlen(info->module.name);
    const char *aliases = rule->aliases;
    for (struct span alias; (alias = next_word(&aliases)).size;) {
        if (alias.size > length && strncasecmp((const char *)alias.data, info->module.name, length) == 0) {
            return alias;
        }
    }
    aliases = rule->aliases;
    for (struct span alias; (alias = next_word(&aliases)).size;) {
        if (span_find(alias, SPAN("-HUL-")) < alias.size) {
            return alias;
        }
    }
    return span_of_string(rule->id);
}

static void add_findings(struct rep_info *info)
{
    const struct record *record = info->record;
    for (size_t index = 0; index < record->finding_count; index++) {
        const struct record_finding *item = &record->findings[index];
        struct rep_message *message =
            add_message(info, effect_level(item->rule->effect), id_of(info, item->rule), item->offset);
        if (item->count > 1) {
            snprintf(message->text, sizeof message->text, "%s (%s times)", item->message,
                     GROUPED(item->count));
        } else {
            snprintf(message->text, sizeof message->text, "%s", item->message);
        }
    }
    if (info->verdict != VERDICT_UNKNOWN && has_wrong_charset(info)) {
        struct rep_message *message =
            add_message(info, "error", span_of_string(info->module.charset.id), NO_OFFSET);
        struct buffer charset = charset_of(record);
        snprintf(message->text, sizeof message->text, "the character set is %s, and not %s",
                 buffer_string(&charset), info->module.format);
        buffer_free(&charset);
    }
}

static bool has_finding(const struct record *record, enum file_rule rule)
{
    for (size_t index = 0; index < record->finding_count; index++) {
        if (strcmp(record->findings[index].rule->id, file_rules[rule].id) == 0) {
            return true;
        }
    }
    return false;
}

static bool matches_signature(const struct rep_info *info, const struct rep_request *request,
                              struct reader file)
{
    const struct module *parser = jhove_module_parser(&info->module);
    if (!request->module || !parser) {
        return !has_finding(info->record, FILE_WRONG_SIGNATURE);
    }
    struct sample sample = {.head = reader_peek(&file, PROBE_HEAD_SIZE),
                            .size = reader_size(&file),
                            .extension = "",
                            .bidder = parser};
    enum bid bid = sample.head.size ? parser->probe(&sample) : BID_NONE;
    /* Where the head does not settle it, as with text, the content does. */
    return bid > BID_TEXT || info->verdict != VERDICT_NOT_WELL_FORMED;
}

static void judge_signature_alone(struct rep_info *info)
{
    if (info->verdict == VERDICT_NOT_WELL_FORMED || info->verdict == VERDICT_NOT_VALID) {
        snprintf(info->note, sizeof info->note,
                 "The status is that of the signature. That of the whole file is: %s",
                 verdict_text(info->verdict));
    }
    info->verdict = info->has_signature ? VERDICT_WELL_FORMED : VERDICT_NOT_WELL_FORMED;
    snprintf(info->mime, sizeof info->mime, "%s", plain_mime(info));
}

static void add_properties(struct rep_info *info, const struct rep_request *request, struct reader file)
{
    const struct jhove_module *module = &info->module;
    struct jhove_subject subject = {
        .tree = &info->properties,
        .record = info->record,
        .properties = description_of(NULL, record_properties(info->record)),
        .file = file,
        .uri = info->uri,
        .mime = plain_mime(info),
        .is_raw = request->is_raw,
    };
    bool is_array = module->describe == describe_tiff || module->describe == describe_gif;
    tree_open(subject.tree, module->metadata, NODE_PROPERTY, is_array ? ARITY_ARRAY : ARITY_LIST);
    module->describe(&subject);
    tree_close(subject.tree);
    if (subject.tree->is_cut || subject_has(&subject, "properties.truncated")) {
        snprintf(info->note, sizeof info->note,
                 "The properties pass a limit on their size, and some are left out.");
    }
    if (reader_size(&file) != info->record->size || file.source->error) {
        snprintf(info->note, sizeof info->note,
                 "The file could not be read again, so properties may be missing.");
    }
    description_free(&subject.properties);
}

void rep_info_complete(struct rep_info *info, const struct rep_request *request, struct source *file)
{
    const struct record *record = info->record;
    struct source nothing = source_in_memory(SPAN(""));
    struct reader reader = reader_of(file ? file : &nothing);
    const char *format = info->module.format ? info->module.format : record->kind.format;
    snprintf(info->format, sizeof info->format, "%s", info->has_module ? format : "");
    info->version[0] = '\0';
    info->note[0] = '\0';
    info->messages.size = 0;
    string_list_free(&info->profiles);
    tree_clear(&info->properties);
    info->has_signature = info->verdict != VERDICT_UNKNOWN &&
                          (info->module.lists_signature || request->is_signature_only) &&
                          matches_signature(info, request, reader);
    if (request->is_signature_only && info->verdict != VERDICT_UNKNOWN) {
        judge_signature_alone(info);
        return;
    }
    add_findings(info);
    if (info->verdict == VERDICT_UNKNOWN) {
        return;
    }
    if (!is_bytestream(&info->module)) {
        rep_info_add_profiles(info);
        add_properties(info, request, reader);
    } else if (is_recognized(record) && record->size) {
        snprintf(info->note, sizeof info->note, "No module checks this type, which seems to be %s.",
                 record->kind.mime);
    }
}

void rep_info_free(struct rep_info *info)
{
    buffer_free(&info->messages);
    string_list_free(&info->profiles);
    tree_free(&info->properties);
}
