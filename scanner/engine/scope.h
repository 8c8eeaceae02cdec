/* What a scan covers: its root, the trees and files under it, and what is left out. Once set up it is only
 * read, by any thread. */
#ifndef ASSAY_SCANNER_ENGINE_SCOPE_H
#define ASSAY_SCANNER_ENGINE_SCOPE_H

#include "io/read/holding.h"
#include "report/store/coverage.h"
#include "scanner/engine/engine.h"

struct scope {
    struct buffer root; /* absolute, with a final slash and no links; or the label of a remote folder */
    struct coverage coverage;
    struct buffer database_name;
    struct file_status database_directory;

    struct string_list addresses; /* of a remote scope: they are added in place of the coverage's paths */
    /* Gets those, and each name of a list. Returns false for the name of a local file. May be NULL. */
    bool (*add_remote)(void *remote, struct engine *engine, struct span name);
    void *remote;
};

/* Sets the root, the deepest directory that holds all the paths, and the coverage's paths. Returns the index
 * of a path that cannot be found, with errno set, or else `paths->count`. Free the scope in either case. */
size_t scope_init(struct scope *scope, const struct string_list *paths);

/* The same for labels of addresses, which it sorts. With an empty `root` they stay whole, under the root "/".
 */
void scope_init_remote(struct scope *scope, struct span root, struct string_list *labels);
void scope_free(struct scope *scope);

/* Leaves out the database, which must exist, and the files that SQLite keeps beside it. */
void scope_leave_out_database(struct scope *scope, const char *path);

/* As select() of struct engine_client. */
bool scope_selects(const struct scope *scope, const struct directory *directory, const char *name,
                   bool is_directory);

void scope_add_paths(const struct scope *scope, struct engine *engine);

/* Adds the files of a list. A relative name starts from the root. Directories are passed over, as `find`
 * lists their files too. Returns 0 or an errno value. */
int scope_add_list(const struct scope *scope, struct engine *engine, struct holding *names);

#endif
