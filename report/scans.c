#include "report/scans.h"

#include "parsers/registry.h"

#include <inttypes.h>
#include <sys/utsname.h>

static void add_module_versions(struct buffer *json)
{
    for (const struct module *const *module = registry_modules; *module; module++) {
        buffer_printf(json, "%c\"%s\":\"%s\"", module == registry_modules ? '{' : ',', (*module)->name,
                      (*module)->version);
    }
    buffer_add_byte(json, '}');
}

int64_t scan_insert(struct database *database, const struct scan_description *description)
{
    struct utsname system = {0};
    uname(&system);
    struct buffer modules = {0};
    add_module_versions(&modules);
    sqlite3_stmt *insert = database_statement(
        database, "INSERT INTO scan (root, shown, host, program_version, modules, options, io, started) "
                  "VALUES (?1, ?2, ?3, '" ASSAY_VERSION "', ?4, ?5, ?6, strftime('%s'))");
    bind_bytes(insert, 1, description->root);
    bind_shown(database, insert, 2, description->root);
    bind_string(insert, 3, system.nodename);
    bind_string(insert, 4, buffer_string(&modules));
    bind_string(insert, 5, description->options);
    bind_string(insert, 6, description->io);
    database_step(database, insert);
    buffer_free(&modules);
    return sqlite3_last_insert_rowid(database->connection);
}

int64_t scan_choose(struct database *database, int64_t wanted)
{
    int64_t scan = database_integer(
        database, DATABASE_QUERY(database, "SELECT max(id) FROM scan WHERE ?1 IN (0, id)", wanted));
    if (!scan && wanted) {
        database_fail(database, "there is no scan %" PRId64 "; 'assay report scans' lists them", wanted);
    } else if (!scan) {
        database_fail(database, "the database holds no scan");
    }
    return scan;
}

bool scan_is_complete(struct database *database, int64_t scan)
{
    return database_integer(
        database, DATABASE_QUERY(database, "SELECT finished IS NOT NULL FROM scan WHERE id = ?1", scan));
}

bool scan_has_status(struct database *database, int64_t scan, unsigned statuses)
{
    return database_integer(
        database, DATABASE_QUERY(database, "SELECT 1 FROM kind_total WHERE scan = ?1 AND (?2 >> status) & 1",
                                 scan, statuses));
}
