#include "scanner/engine/outcomes.h"

#include "io/os/clock.h"
#include "io/read/side_reads.h"
#include "parsers/core/file/rules.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

/* Times outside the years 1678 to 2261 are held at the nearer end. */
static int64_t nanoseconds(struct timespec time)
{
    const int64_t limit = INT64_MAX / NANOSECONDS - 1;
    int64_t seconds = time.tv_sec > limit ? limit : time.tv_sec < -limit ? -limit : time.tv_sec;
    return seconds * NANOSECONDS + time.tv_nsec;
}

void record_take_status(struct record *record, const struct stat *status)
{
    mode_t mode = status->st_mode;
    record->type = S_ISREG(mode)    ? ENTRY_FILE
                   : S_ISDIR(mode)  ? ENTRY_DIRECTORY
                   : S_ISLNK(mode)  ? ENTRY_SYMLINK
                   : S_ISFIFO(mode) ? ENTRY_FIFO
                   : S_ISSOCK(mode) ? ENTRY_SOCKET
                                    : ENTRY_DEVICE;
    record->size = S_ISREG(mode) ? (uint64_t)status->st_size : 0;
    record->has_times = true;
    record->modified = nanoseconds(status->st_mtim);
    record->changed = nanoseconds(status->st_ctim);
}

void outcome_special(struct context *context, mode_t type, struct span target)
{
    static const struct {
        mode_t type;
        const char *format;
        const char *mime;
    } kinds[] = {
        {S_IFLNK, "symbolic link", "inode/symlink"},    {S_IFIFO, "FIFO", "inode/fifo"},
        {S_IFSOCK, "socket", "inode/socket"},           {S_IFCHR, "character device", "inode/chardevice"},
        {S_IFBLK, "block device", "inode/blockdevice"},
    };
    context_reset(context);
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (type == kinds[index].type) {
            identity_format(context, kinds[index].format, kinds[index].mime);
        }
    }
    if (type == S_IFLNK && target.size) {
        property_text(context, "link.target", span_first(target, PATH_MAX));
        finding(context, &file_rules[FILE_NOT_REGULAR], NO_OFFSET,
                "a symbolic link to %.*s, which was not followed", (int)min_u64(target.size, PATH_MAX),
                (const char *)target.data);
    } else {
        finding(context, &file_rules[FILE_NOT_REGULAR], NO_OFFSET, "a %s, which was not opened",
                context->identity.format);
    }
}

void outcome_not_regular(struct context *context, int directory, const char *name, const struct stat *status)
{
    char target[PATH_MAX];
    ssize_t length = S_ISLNK(status->st_mode) ? readlinkat(directory, name, target, sizeof target) : 0;
    outcome_special(context, status->st_mode & S_IFMT, span_of(target, length > 0 ? (size_t)length : 0));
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

bool outcome_unless_unchanged(struct context *context, int descriptor, const struct stat *before)
{
    struct stat now;
    if (fstat(descriptor, &now) != 0) {
        outcome_unreadable(context, "read", errno);
        return false;
    }
    if (now.st_size == before->st_size && is_same_time(now.st_mtim, before->st_mtim) &&
        is_same_time(now.st_ctim, before->st_ctim) && now.st_nlink == before->st_nlink) {
        return true;
    }
    context_reset(context);
    if (now.st_nlink == 0) {
        finding(context, &file_rules[FILE_VANISHED], NO_OFFSET,
                "the file was removed or replaced while it was read");
    } else if (now.st_size != before->st_size) {
        finding(context, &file_rules[FILE_CHANGED], NO_OFFSET,
                "the size went from %s to %s bytes while the file was read",
                GROUPED((uint64_t)before->st_size), GROUPED((uint64_t)now.st_size));
    } else {
        finding(context, &file_rules[FILE_CHANGED], NO_OFFSET,
                "the file or its attributes were written to while it was read");
    }
    return false;
}
