#include "scanner/engine/outcomes.h"

#include "io/base/calendar.h"
#include "io/os/path.h"
#include "io/read/side_reads.h"
#include "parsers/core/file/rules.h"

#include <errno.h>

/* Times outside the years 1678 to 2261 are held at the nearer end. */
static int64_t nanoseconds(struct timespec time)
{
    const int64_t limit = INT64_MAX / NANOSECONDS - 1;
    int64_t seconds = time.tv_sec;
    if (seconds > limit) {
        seconds = limit;
    } else if (seconds < -limit) {
        seconds = -limit;
    }
    return seconds * NANOSECONDS + time.tv_nsec;
}

static enum entry_type entry_type_of(enum file_type type)
{
    switch (type) {
    case FILE_TYPE_REGULAR:
        return ENTRY_FILE;
    case FILE_TYPE_DIRECTORY:
        return ENTRY_DIRECTORY;
    case FILE_TYPE_LINK:
        return ENTRY_SYMLINK;
    case FILE_TYPE_FIFO:
        return ENTRY_FIFO;
    case FILE_TYPE_SOCKET:
        return ENTRY_SOCKET;
    default:
        return ENTRY_DEVICE;
    }
}

void record_take_status(struct record *record, const struct file_status *status)
{
    record->type = entry_type_of(status->type);
    record->size = status->type == FILE_TYPE_REGULAR ? status->size : 0;
    record->has_times = true;
    record->modified = nanoseconds(status->modified);
    record->changed = nanoseconds(status->changed);
}

void outcome_special(struct context *context, enum file_type type, struct span target)
{
    static const struct {
        enum file_type type;
        const char *format;
        const char *mime;
    } kinds[] = {
        {FILE_TYPE_LINK, "symbolic link", "inode/symlink"},
        {FILE_TYPE_FIFO, "FIFO", "inode/fifo"},
        {FILE_TYPE_SOCKET, "socket", "inode/socket"},
        {FILE_TYPE_CHARACTER_DEVICE, "character device", "inode/chardevice"},
        {FILE_TYPE_BLOCK_DEVICE, "block device", "inode/blockdevice"},
    };
    context_reset(context);
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (type == kinds[index].type) {
            identity_format(context, kinds[index].format, kinds[index].mime);
        }
    }
    if (type == FILE_TYPE_LINK && target.size) {
        property_text(context, "link.target", span_first(target, PATH_LIMIT));
        finding(context, &file_rules[FILE_NOT_REGULAR], NO_OFFSET,
                "a symbolic link to %.*s, which was not followed", (int)min_u64(target.size, PATH_LIMIT),
                (const char *)target.data);
    } else {
        finding(context, &file_rules[FILE_NOT_REGULAR], NO_OFFSET, "a %s, which was not opened",
                context->identity.format);
    }
}

void outcome_not_regular(struct context *context, int directory, const char *name,
                         const struct file_status *status)
{
    char room[PATH_LIMIT];
    struct span target = status->type == FILE_TYPE_LINK ? path_read_link(directory, name, room) : SPAN("");
    outcome_special(context, status->type, target);
}

void outcome_failure(struct context *context, const struct rule *rule, const char *message)
{
    context_reset(context);
    finding(context, rule, NO_OFFSET, "%s", message);
}

void outcome_unlistable(struct context *context, int error)
{
    context_reset(context);
    identity_format(context, "directory", "inode/directory");
    finding(context, &file_rules[FILE_UNREADABLE_DIRECTORY], NO_OFFSET, "cannot list the directory: %s",
            error_text(error));
}

void outcome_unreadable(struct context *context, const char *action, int error)
{
    context_reset(context);
    if (error == ERROR_SHRANK) {
        finding(context, &file_rules[FILE_CHANGED], NO_OFFSET,
                "the file ended before the size that the system gives for it");
    } else {
        finding(context, &file_rules[error == ENOENT ? FILE_VANISHED : FILE_UNREADABLE], NO_OFFSET,
                "cannot %s the file: %s", action, error_text(error));
    }
}

static bool is_same_time(struct timespec left, struct timespec right)
{
    return left.tv_sec == right.tv_sec && left.tv_nsec == right.tv_nsec;
}

bool outcome_unless_unchanged(struct context *context, int descriptor, const struct file_status *before)
{
    struct file_status now;
    int error = file_status_of(descriptor, &now);
    if (error) {
        outcome_unreadable(context, "read", error);
        return false;
    }
    if (now.size == before->size && is_same_time(now.modified, before->modified) &&
        is_same_time(now.changed, before->changed) && now.link_count == before->link_count) {
        return true;
    }
    context_reset(context);
    if (now.link_count == 0) {
        finding(context, &file_rules[FILE_VANISHED], NO_OFFSET,
                "the file was removed or replaced while it was read");
    } else if (now.size != before->size) {
        finding(context, &file_rules[FILE_CHANGED], NO_OFFSET,
                "the size went from %s to %s bytes while the file was read", GROUPED(before->size),
                GROUPED(now.size));
    } else {
        finding(context, &file_rules[FILE_CHANGED], NO_OFFSET,
                "the file or its attributes were written to while it was read");
    }
    return false;
}
