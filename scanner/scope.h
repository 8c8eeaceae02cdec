/* What a scan covers: its root, the trees and files under it, and what is left out. Once set up it is only
 * read, by any thread. */
#ifndef ASSAY_SCANNER_SCOPE_H
#define ASSAY_SCANNER_SCOPE_H

#include "report/coverage.h"
#include "scanner/engine.h"

#include <sys/stat.h>

struct scope {
    struct buffer root; /* absolute, with a final slash and no links */
    struct coverage coverage;
    struct buffer database_name;
    struct stat database_directory;
};

/* Sets the root, the deepest directory that holds all the paths, and the coverage's paths. Returns the index
 * of a path that cannot be found, with errno set, or else `paths->count`. Free the scope in either case. */
size_t scope_init(struct scope *scope, const struct string_list *paths);
void scope_free(struct scope *scope);

/* Leaves out the database, which must exist, and the files that SQLite keeps beside it. */
void scope_leave_out_database(struct scope *scope, const char *path);

/* As select() of struct engine_client. */
bool scope_selects(const struct scope *scope, const struct directory *directory, const char *name,
                   bool is_directory);

void scope_add_paths(const struct scope *scope, struct engine *engine);

/* Adds the files of a list, whose names are separated by NULs if it has any, and else by line ends. A
 * relative name starts from the root. Directories are passed over, as `find` lists their files too. Returns 0
 * or an errno value. */
int scope_add_list(const struct scope *scope, struct engine *engine, int descriptor);

#endif
