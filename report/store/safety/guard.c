#include "report/store/safety/guard.h"

#include "io/base/buffer.h"
#include "io/os/path.h"
#include "report/store/safety/stamp.h"

#include <stdlib.h>

#define VFS_NAME "assay"
#define FRAME_HEADER_SIZE 24
#define VERSION_WITH_JOURNAL 1
#define VERSION_WITH_LOG 2

/* SQLite never uses the page that holds this byte. */
#define LOCK_PAGE_OFFSET 0x40000000

/* The lock of those who read the file without its log. A checkpoint takes it before it writes to the file. */
#define READ_LOCK_WITHOUT_LOG 3

/* A database or its log. The system's own sqlite3_file follows it in memory. */
struct guarded_file {
    sqlite3_file base;
    struct guarded_file *database; /* itself, unless it is the log */
    struct guard guard;
    int page_size; /* 0 until a page has been read */
    bool is_in_checkpoint;
    bool ignores_log;
    bool hides_log_mode;
    struct file_status status; /* when it began to ignore the log */
};

static sqlite3_vfs *system_vfs;

static sqlite3_file *inner(sqlite3_file *file)
{
    return (sqlite3_file *)((struct guarded_file *)file + 1);
}

static bool is_whole_page(int size)
{
    return size >= SMALLEST_PAGE && (size & (size - 1)) == 0;
}

static int read_inner(sqlite3_file *file, void *bytes, int size, sqlite3_int64 offset)
{
    return inner(file)->pMethods->xRead(inner(file), bytes, size, offset);
}

/* In the log, the number stands in the frame's header, which is written first. */
static int find_page_number(struct guarded_file *file, int size, sqlite3_int64 offset, uint32_t *number)
{
    if (file->database == file) {
        *number = (uint32_t)(offset / size + 1);
        return SQLITE_OK;
    }
    uint8_t word[sizeof *number] = {0};
    int result = read_inner(&file->base, word, sizeof word, offset - FRAME_HEADER_SIZE);
    *number = load_be32(word);
    return result;
}

static int check_page(struct guard *guard, struct span page, uint32_t number)
{
    if (number == 1 && guard->checks == PAGES_NOTED) {
        guard->reserved_bytes = page.data[HEADER_RESERVED_BYTES];
        guard->saw_other_writer = stamp_shows_other_writer(page);
    }
    if (guard->checks == PAGES_UNCHECKED || !guard->reserved_bytes || stamp_matches(page, number)) {
        return SQLITE_OK;
    }
    if (!guard->bad_page) {
        guard->bad_page = number;
    }
    return guard->checks == PAGES_ENFORCED ? SQLITE_IOERR_DATA : SQLITE_OK;
}

/* Our own checkpoints wait for a guest, but those of another program do not know of it. */
static bool has_changed(const struct guarded_file *file)
{
    struct file_status now;
    file_status_of(file->guard.descriptor, &now);
    return now.size != file->status.size || now.modified.tv_sec != file->status.modified.tv_sec ||
           now.modified.tv_nsec != file->status.modified.tv_nsec;
}

static int read_page(struct guarded_file *file, uint8_t *page, int size, sqlite3_int64 offset)
{
    int result = read_inner(&file->base, page, size, offset);
    if (result != SQLITE_OK && result != SQLITE_IOERR_SHORT_READ) {
        return result;
    }
    if (file->hides_log_mode && has_changed(file)) {
        file->guard.has_changed_under_guest = true;
        return SQLITE_IOERR_READ;
    }
    if (file->ignores_log && offset == 0 && page[HEADER_READ_VERSION] == VERSION_WITH_LOG) {
        page[HEADER_READ_VERSION] = VERSION_WITH_JOURNAL;
        page[HEADER_WRITE_VERSION] = VERSION_WITH_JOURNAL;
        file->hides_log_mode = true;
    }
    file->database->page_size = size;
    uint32_t number = 0;
    int verdict = find_page_number(file, size, offset, &number);
    if (verdict == SQLITE_OK) {
        verdict = check_page(&file->database->guard, span_of(page, (size_t)size), number);
    }
    return verdict == SQLITE_OK ? result : verdict;
}

/* From 3.45 on, SQLite reads a long value straight from the file, without its page's reserved bytes. */
static int read_part_of_page(struct guarded_file *file, void *bytes, int size, sqlite3_int64 offset)
{
    uint8_t *page = must_allocate((size_t)file->page_size);
    sqlite3_int64 skipped = offset % file->page_size;
    int result = read_page(file, page, file->page_size, offset - skipped);
    memcpy(bytes, page + skipped, (size_t)size);
    free(page);
    return result;
}

static int guarded_read(sqlite3_file *base, void *bytes, int size, sqlite3_int64 offset)
{
    struct guarded_file *file = (struct guarded_file *)base;
    int page_size = file->page_size;
    if (page_size && offset >= page_size && size < page_size && offset % page_size + size <= page_size) {
        return read_part_of_page(file, bytes, size, offset);
    }
    return is_whole_page(size) ? read_page(file, bytes, size, offset) : read_inner(base, bytes, size, offset);
}

static int stamp_for_writing(struct guarded_file *file, uint8_t *page, int size, sqlite3_int64 offset)
{
    uint32_t number = 0;
    int result = find_page_number(file, size, offset, &number);
    if (result != SQLITE_OK) {
        return result;
    }
    /* With no room reserved, stamps would overwrite data. */
    if (number == 1 && page[HEADER_RESERVED_BYTES] != STAMP_SIZE) {
        return SQLITE_IOERR_WRITE;
    }
    if (file->database == file) {
        stamp_page(page, (size_t)size, number);
        return SQLITE_OK;
    }
    uint8_t magic[4] = {0};
    result = read_inner(&file->base, magic, sizeof magic, 0);
    stamp_frame(page, (size_t)size, number, load_be32(magic) & 1);
    return result;
}

/* The stamp goes into SQLite's own copy of the page, as a rollback journal is later filled from that. A
 * checkpoint only moves pages, whoever wrote them. */
static int guarded_write(sqlite3_file *base, const void *bytes, int size, sqlite3_int64 offset)
{
    struct guarded_file *file = (struct guarded_file *)base;
    int result = SQLITE_OK;
    if (file->database->guard.stamps && !file->is_in_checkpoint && is_whole_page(size)) {
        result = stamp_for_writing(file, (uint8_t *)bytes, size, offset);
    }
    return result == SQLITE_OK ? inner(base)->pMethods->xWrite(inner(base), bytes, size, offset) : result;
}

static int guarded_control(sqlite3_file *file, int operation, void *argument)
{
    if (operation == SQLITE_FCNTL_CKPT_START || operation == SQLITE_FCNTL_CKPT_DONE) {
        ((struct guarded_file *)file)->is_in_checkpoint = operation == SQLITE_FCNTL_CKPT_START;
    }
    return inner(file)->pMethods->xFileControl(inner(file), operation, argument);
}

static int guarded_shared_lock(sqlite3_file *file, int first, int count, int flags)
{
    if (first == READ_LOCK_WITHOUT_LOG && flags == (SQLITE_SHM_LOCK | SQLITE_SHM_EXCLUSIVE) &&
        file_byte_is_locked(((struct guarded_file *)file)->guard.descriptor, GUEST_LOCK_OFFSET)) {
        return SQLITE_BUSY;
    }
    return inner(file)->pMethods->xShmLock(inner(file), first, count, flags);
}

/* Defines a method that is left to the system's own file. */
#define PASS_ON(name, method, parameters, ...)                            \
    static int name parameters                                            \
    {                                                                     \
        return inner(file)->pMethods->method(inner(file), ##__VA_ARGS__); \
    }

PASS_ON(pass_close, xClose, (sqlite3_file * file))
PASS_ON(pass_truncate, xTruncate, (sqlite3_file * file, sqlite3_int64 size), size)
PASS_ON(pass_sync, xSync, (sqlite3_file * file, int flags), flags)
PASS_ON(pass_size, xFileSize, (sqlite3_file * file, sqlite3_int64 *size), size)
PASS_ON(pass_lock, xLock, (sqlite3_file * file, int level), level)
PASS_ON(pass_unlock, xUnlock, (sqlite3_file * file, int level), level)
PASS_ON(pass_check_lock, xCheckReservedLock, (sqlite3_file * file, int *is_held), is_held)
PASS_ON(pass_sector_size, xSectorSize, (sqlite3_file * file))
PASS_ON(pass_characteristics, xDeviceCharacteristics, (sqlite3_file * file))
PASS_ON(pass_map, xShmMap, (sqlite3_file * file, int region, int size, int extends, void volatile **memory),
        region, size, extends, memory)
PASS_ON(pass_unmap, xShmUnmap, (sqlite3_file * file, int removes), removes)

static void pass_barrier(sqlite3_file *file)
{
    inner(file)->pMethods->xShmBarrier(inner(file));
}

/* Version 2 has no way to map the database into memory, which would go round the checks. */
static const sqlite3_io_methods methods = {
    .iVersion = 2,
    .xClose = pass_close,
    .xRead = guarded_read,
    .xWrite = guarded_write,
    .xTruncate = pass_truncate,
    .xSync = pass_sync,
    .xFileSize = pass_size,
    .xLock = pass_lock,
    .xUnlock = pass_unlock,
    .xCheckReservedLock = pass_check_lock,
    .xFileControl = guarded_control,
    .xSectorSize = pass_sector_size,
    .xDeviceCharacteristics = pass_characteristics,
    .xShmMap = pass_map,
    .xShmLock = guarded_shared_lock,
    .xShmBarrier = pass_barrier,
    .xShmUnmap = pass_unmap,
};

static int guarded_open(sqlite3_vfs *vfs, const char *name, sqlite3_file *base, int flags, int *granted)
{
    (void)vfs;
    if (!(flags & (SQLITE_OPEN_MAIN_DB | SQLITE_OPEN_WAL))) {
        return system_vfs->xOpen(system_vfs, name, base, flags, granted);
    }
    struct guarded_file *file = (struct guarded_file *)base;
    *file = (struct guarded_file){.database = file, .guard.descriptor = -1};
    if (flags & SQLITE_OPEN_WAL) {
        file->database = (struct guarded_file *)sqlite3_database_file_object(name);
    }
    int result = system_vfs->xOpen(system_vfs, name, inner(base), flags, granted);
    base->pMethods = inner(base)->pMethods ? &methods : NULL;
    return result;
}

bool log_is_in_use(const char *name)
{
    struct file_status status;
    return file_status_at(WORKING_DIRECTORY, name, &status) == 0 && status.size > 0;
}

/* SQLite asks this under its shared lock, so a log that is there stays. If there is none, the file alone is
 * the database, and the guest's lock keeps later commits in their log until the guest has gone. */
static int look_for_log_as_guest(struct guarded_file *file, const char *name, int *exists)
{
    file_share_byte(file->guard.descriptor, GUEST_LOCK_OFFSET);
    *exists = log_is_in_use(name);
    file->ignores_log = !*exists;
    if (file->ignores_log) {
        file_status_of(file->guard.descriptor, &file->status);
        return SQLITE_OK;
    }
    file_unlock_byte(file->guard.descriptor, GUEST_LOCK_OFFSET);
    struct buffer index = {0};
    buffer_printf(&index, "%s-shm", sqlite3_filename_database(name));
    int result = path_exists(buffer_string(&index)) ? SQLITE_OK : SQLITE_READONLY_RECOVERY;
    buffer_free(&index);
    return result;
}

static int guarded_access(sqlite3_vfs *vfs, const char *name, int flags, int *answer)
{
    (void)vfs;
    const char *ending = strrchr(name, '-');
    if (ending && strcmp(ending, "-wal") == 0) {
        struct guarded_file *file = (struct guarded_file *)sqlite3_database_file_object(name);
        if (file->guard.is_guest) {
            return look_for_log_as_guest(file, name, answer);
        }
    }
    return system_vfs->xAccess(system_vfs, name, flags, answer);
}

const char *guard_vfs(void)
{
    static sqlite3_vfs vfs;
    sqlite3_initialize();
    sqlite3_mutex *mutex = sqlite3_mutex_alloc(SQLITE_MUTEX_STATIC_VFS2);
    sqlite3_mutex_enter(mutex);
    if (!system_vfs) {
        system_vfs = sqlite3_vfs_find(NULL);
        vfs = *system_vfs;
        vfs.zName = VFS_NAME;
        vfs.szOsFile += (int)sizeof(struct guarded_file);
        vfs.xOpen = guarded_open;
        vfs.xAccess = guarded_access;
        sqlite3_vfs_register(&vfs, false);
    }
    sqlite3_mutex_leave(mutex);
    return VFS_NAME;
}

static struct guarded_file *file_of(sqlite3 *connection)
{
    struct guarded_file *file = NULL;
    sqlite3_file_control(connection, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    return file;
}

struct guard *guard_of(sqlite3 *connection)
{
    return &file_of(connection)->guard;
}

int guard_read_all_pages(sqlite3 *connection, int64_t page_count)
{
    struct guarded_file *file = file_of(connection);
    if (!file->ignores_log && log_is_in_use(sqlite3_filename_wal(sqlite3_db_filename(connection, "main")))) {
        return SQLITE_OK;
    }
    int size = file->page_size;
    uint8_t *page = must_allocate((size_t)size);
    int result = SQLITE_OK;
    for (int64_t offset = 0; offset < page_count * size && result == SQLITE_OK; offset += size) {
        if (offset != LOCK_PAGE_OFFSET) {
            result = read_page(file, page, size, offset);
        }
    }
    free(page);
    return result;
}
