#include "parsers/shared/ifd/conformity.h"

#include "parsers/shared/ifd/date.h"
#include "parsers/shared/ifd/rules.h"
#include "parsers/shared/ifd/values.h"

#define QUOTED_DATE_LIMIT 40

/* The rule for a fault that leaves the entry without a meaning: `lesser`, unless decoding needs the field. */
static const struct rule *rule_for(struct ifd *ifd, const struct ifd_entry *entry, enum ifd_rule lesser)
{
    bool is_essential = ifd->kind == IFD_IMAGE && entry->field && entry->field->role == IFD_ESSENTIAL;
    ifd->is_damaged |= is_essential;
    return &ifd_rules[is_essential ? IFD_UNUSABLE_FIELD : lesser];
}

static bool check_type(struct ifd *ifd, const struct ifd_entry *entry)
{
    uint32_t types = entry->field->types;
    bool is_too_wide = entry->type >= IFD_LONG8 && !ifd->file->is_big && !ifd->file->has_high_words;
    if (ifd_type_in(entry->type, types) && !is_too_wide) {
        return true;
    }
    /* TIFF 6.0, section 2: readers should accept any width for an unsigned integer. */
    bool is_convertible = ifd_type_in(entry->type, IFD_INTEGER_TYPES) && (types & IFD_INTEGER_TYPES);
    const struct rule *rule =
        is_convertible ? &ifd_rules[IFD_WRONG_TYPE] : rule_for(ifd, entry, IFD_WRONG_TYPE);
    finding(ifd->file->context, rule, entry->offset, "%s in %s has type %u (%s), where %s is expected",
            IFD_ENTRY_NAME(entry), IFD_NAME(ifd), entry->type,
            ifd_type_size(entry->type) ? ifd_type_name(entry->type) : "unknown",
            ifd_type_name((uint16_t)__builtin_ctz(types & ~IFD_TYPE_BIT(0))));
    return is_convertible;
}

static void check_count(struct ifd *ifd, const struct ifd_entry *entry)
{
    const struct ifd_field *field = entry->field;
    if (entry->count == 0 && field->role == IFD_ESSENTIAL) {
        finding(ifd->file->context, rule_for(ifd, entry, IFD_WRONG_COUNT), entry->offset,
                "%s in %s has no value", IFD_ENTRY_NAME(entry), IFD_NAME(ifd));
    } else if (entry->count == 0 && field->count && ifd->kind == IFD_IMAGE) {
        finding(ifd->file->context, &ifd_rules[IFD_EMPTY_FIELD], entry->offset,
                "%s in %s has no value, where it must have %u", IFD_ENTRY_NAME(entry), IFD_NAME(ifd),
                field->count);
    } else if (field->count && entry->count != field->count) {
        /* Some writers repeat Compression for each sample, and readers take the first. */
        bool is_ambiguous = entry->count < field->count ||
                            ifd_integer_at(ifd, entry, 0, 0) != ifd_integer_at(ifd, entry, 1, 0);
        const struct rule *rule =
            is_ambiguous ? rule_for(ifd, entry, IFD_WRONG_COUNT) : &ifd_rules[IFD_WRONG_COUNT];
        finding(ifd->file->context, rule, entry->offset, "%s in %s has %s values, where %u are expected",
                IFD_ENTRY_NAME(entry), IFD_NAME(ifd), GROUPED(entry->count), field->count);
    }
}

static void check_range(struct ifd *ifd, const struct ifd_entry *entry)
{
    const struct ifd_field *field = entry->field;
    uint64_t value = ifd_integer_at(ifd, entry, 0, field->least);
    if (value < field->least || value > field->most) {
        finding(ifd->file->context, rule_for(ifd, entry, IFD_BAD_VALUE), entry->offset,
                "%s in %s is %s, where %u to %u is expected", IFD_ENTRY_NAME(entry), IFD_NAME(ifd),
                GROUPED(value), field->least, field->most);
    }
}

static void check_text(const struct ifd *ifd, const struct ifd_entry *entry)
{
    struct context *context = ifd->file->context;
    struct span text = ifd_text(ifd, entry);
    if (entry->field->role == IFD_DATE && !ifd_is_date(text) && !ifd_is_unknown_date(text)) {
        finding(context, &ifd_rules[IFD_BAD_DATE], entry->offset, "%s in %s is \"%.*s\"",
                IFD_ENTRY_NAME(entry), IFD_NAME(ifd), (int)min_u64(text.size, QUOTED_DATE_LIMIT),
                (const char *)text.data);
    }
    struct reader rest = ifd_values(ifd, entry);
    if (text.size && !memchr(text.data, 0, text.size) && reader_seek(&rest, entry->count - 1) &&
        reader_u8(&rest) != 0) {
        finding(context, &ifd_rules[IFD_UNTERMINATED_TEXT], entry->offset, "%s in %s does not end in NUL",
                IFD_ENTRY_NAME(entry), IFD_NAME(ifd));
    }
}

static void check_repeat(struct ifd *ifd, const struct ifd_entry *entry, const struct ifd_entry *earlier)
{
    bool differs = entry->count != earlier->count ||
                   ifd_integer_at(ifd, entry, 0, 0) != ifd_integer_at(ifd, earlier, 0, 0);
    const struct rule *rule = differs ? rule_for(ifd, entry, IFD_REPEATED_TAG) : &ifd_rules[IFD_REPEATED_TAG];
    finding(ifd->file->context, rule, entry->offset, "%s occurs twice in %s%s", IFD_ENTRY_NAME(entry),
            IFD_NAME(ifd), differs ? ", with different values" : "");
}

static void check_field(struct ifd *ifd, const struct ifd_entry *entry)
{
    bool is_skipped = ifd_type_size(entry->type) == 0 && entry->field->role != IFD_ESSENTIAL;
    if (is_skipped || !check_type(ifd, entry) || !entry->is_readable) {
        return;
    }
    check_count(ifd, entry);
    if (entry->field->most) {
        check_range(ifd, entry);
    }
    if (entry->type == IFD_ASCII && entry->tag != TAG_IPTC) {
        check_text(ifd, entry);
    }
}

void ifd_check_fields(struct ifd *ifd)
{
    for (size_t index = 0; index < ifd->count; index++) {
        const struct ifd_entry *entry = &ifd->entries[index];
        if (index && entry->tag == entry[-1].tag) {
            check_repeat(ifd, entry, entry - 1);
        } else if (entry->field) {
            check_field(ifd, entry);
        }
    }
}
