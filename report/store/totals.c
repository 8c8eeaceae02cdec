#include "report/store/totals.h"

#include "report/store/gravity.h"
#include "report/store/scans.h"

#define SQL_TALLY                                                                                     \
    "sum(s.status = 0), sum(s.status = 1), sum(s.status = 2), sum(s.status = 3), sum(s.status = 4), " \
    "sum(s.status = 5), sum(s.size)"

/* From columns that hold the files of each status, and then the bytes. */
static struct tally column_tally(sqlite3_stmt *row, int first)
{
    struct tally tally = {.bytes = column_unsigned(row, first + STATUS_COUNT)};
    for (int status = 0; status < STATUS_COUNT; status++) {
        tally.files[status] = column_unsigned(row, first + status);
    }
    return tally;
}

struct query totals_by_type(struct database *database, int64_t scan, const struct filter *filter)
{
    static const char of_all[] =
        "SELECT mime, NULL, valid, well_formed, invalid, malformed, unchecked, error, bytes "
        "FROM summary_by_mime WHERE scan_id = ?1 ORDER BY files DESC, mime";
    static const char of_chosen[] =
        "SELECT k.mime, NULL, " SQL_TALLY " FROM " SQL_CHOSEN_STATES " s "
        "CROSS JOIN kind k ON k.id = s.kind GROUP BY k.mime ORDER BY count(*) DESC, k.mime";
    return filter_query(filter, database, filter ? of_chosen : of_all, scan, 0);
}

struct query totals_by_format(struct database *database, int64_t scan)
{
    /* A type may go by a few names, as TIFF and BigTIFF; libmagic's can differ from file to file. */
    static const char sql[] =
        "WITH formats AS (SELECT DISTINCT mime, format FROM kind WHERE format != '' "
        "AND id IN (SELECT kind FROM kind_total WHERE scan = ?1) ORDER BY mime, length(format), format), "
        "names AS (SELECT mime, group_concat(format, ' or ') AS name FROM formats "
        "GROUP BY mime HAVING count(*) <= 3) "
        "SELECT mime, name, valid, well_formed, invalid, malformed, unchecked, error, bytes "
        "FROM summary_by_mime LEFT JOIN names USING (mime) WHERE scan_id = ?1 "
        "ORDER BY invalid + malformed + error DESC, files DESC, mime";
    return (struct query){database, DATABASE_QUERY(database, sql, scan)};
}

bool totals_next_type(struct query *query, struct type_total *total)
{
    if (!query_step(query)) {
        return false;
    }
    sqlite3_stmt *row = query->row;
    *total = (struct type_total){column_string(row, 0), column_string(row, 1), column_tally(row, 2)};
    return true;
}

/* From a table `t` of kinds with their files, bytes and problems. libmagic's names can differ from file to
 * file, so the files that it alone names go by their type. */
#define SQL_BY_PUID(table)                                                                            \
    "SELECT k.puid, iif(count(DISTINCT k.format) = 1, min(k.format), '') AS name, k.version, "        \
    "iif(count(DISTINCT k.mime) = 1, min(k.mime), ''), sum(t.files) AS total, sum(t.bytes), "         \
    "sum(t.problems) "                                                                                \
    "FROM (" table ") t CROSS JOIN kind k ON k.id = t.kind "                                          \
    "GROUP BY k.puid, iif(k.puid = '' AND k.module = '', '', k.format), k.version, iif(k.puid = '', " \
    "k.mime, '') "                                                                                    \
    "ORDER BY total DESC, 1, 2, 3, 4"

struct query totals_by_puid(struct database *database, int64_t scan, const struct filter *filter)
{
    static const char of_all[] = SQL_BY_PUID("SELECT kind, files, bytes, files * (status IN (2, 3, 5)) AS "
                                             "problems FROM kind_total WHERE scan = ?1 AND files");
    static const char of_chosen[] = SQL_BY_PUID(
        "SELECT s.kind, count(*) AS files, sum(s.size) AS bytes, sum(s.status IN (2, 3, 5)) AS problems "
        "FROM " SQL_CHOSEN_STATES " s GROUP BY s.kind");
    return filter_query(filter, database, filter ? of_chosen : of_all, scan, 0);
}

bool totals_next_puid(struct query *query, struct puid_total *total)
{
    enum {
        PUID,
        FORMAT,
        VERSION,
        MIME,
        FILES,
        BYTES,
        PROBLEMS
    };
    if (!query_step(query)) {
        return false;
    }
    sqlite3_stmt *row = query->row;
    *total = (struct puid_total){column_string(row, PUID),      column_string(row, FORMAT),
                                 column_string(row, VERSION),   column_string(row, MIME),
                                 column_unsigned(row, FILES),   column_unsigned(row, BYTES),
                                 column_unsigned(row, PROBLEMS)};
    return true;
}

#define SQL_RULE "SELECT r.id, " SQL_GRAVITY " AS gravity, r.name, r.level, r.summary, "
#define SQL_RULE_TOTALS SQL_RULE "t.files FROM rule_total t JOIN rule r ON r.id = t.rule WHERE t.scan = ?1 "

struct query totals_of_problems(struct database *database, int64_t scan, const struct filter *filter,
                                int64_t limit)
{
    static const char of_all[] =
        SQL_RULE_TOTALS "AND r.level != 'info' ORDER BY gravity, t.files DESC, r.name LIMIT ?2";
    static const char of_chosen[] =
        SQL_RULE "count(DISTINCT f.state) AS files FROM " SQL_FINDINGS " "
                 "CROSS JOIN state s ON s.id = f.state CROSS JOIN rule r ON r.id = f.rule "
                 "WHERE m.scan = ?1 AND r.level != 'info' AND " SQL_CHOSEN " "
                 "GROUP BY r.id ORDER BY gravity, files DESC, r.name LIMIT ?2";
    return gravity_query(filter, database, filter ? of_chosen : of_all, scan, limit);
}

struct query totals_by_rule(struct database *database, int64_t scan)
{
    return gravity_query(NULL, database, SQL_RULE_TOTALS "ORDER BY gravity, t.files DESC, r.name", scan, 0);
}

bool totals_next_rule(struct query *query, struct rule_total *total)
{
    if (!query_step(query)) {
        return false;
    }
    sqlite3_stmt *row = query->row;
    *total = (struct rule_total){
        .id = sqlite3_column_int64(row, 0),
        .gravity = column_below(query->database, row, 1, GRAVITY_COUNT),
        .name = column_string(row, 2),
        .level = column_string(row, 3),
        .summary = column_string(row, 4),
        .files = column_unsigned(row, 5),
    };
    return true;
}

uint64_t totals_policy_failures(struct database *database, int64_t scan, const struct filter *filter)
{
    static const char of_chosen[] = "SELECT count(*) FROM " SQL_CHOSEN_STATES " s WHERE s.fails_policy";
    uint64_t of_all = scan_policy_failures(database, scan);
    if (!filter || of_all == 0) {
        return of_all;
    }
    return (uint64_t)database_integer(database, filter_query(filter, database, of_chosen, scan, 0).row);
}

struct query totals_by_directory(struct database *database, int64_t scan, const struct filter *filter,
                                 int64_t depth, int64_t limit)
{
    static const char of_all[] =
        "SELECT directory, total_valid, total_well_formed, total_invalid, total_malformed, total_unchecked, "
        "total_error, total_bytes, files, bytes, NULL, count(*) OVER () FROM summary_by_directory "
        "WHERE scan_id = ?1 AND depth <= ?3 ORDER BY depth > 0, directory || '/' LIMIT ?2";
    /* Each directory's own tally is handed up to all those above it. */
    static const char of_chosen[] =
        "WITH RECURSIVE up(id, is_own, t0, t1, t2, t3, t4, t5, bytes) AS ("
        "SELECT s.directory, 1, " SQL_TALLY " FROM " SQL_CHOSEN_STATES " s GROUP BY s.directory UNION ALL "
        "SELECT d.parent, 0, t0, t1, t2, t3, t4, t5, bytes FROM up JOIN directory d USING (id) WHERE "
        "d.parent), "
        "tree AS (SELECT sum(t0), sum(t1), sum(t2), sum(t3), sum(t4), sum(t5), sum(bytes), "
        "sum(is_own * (t0 + t1 + t2 + t3 + t4 + t5)), sum(is_own * bytes), id FROM up GROUP BY id) "
        "SELECT iif(d.parent = 0, '.', rtrim(coalesce(d.shown, CAST(d.path AS TEXT)), '/')) AS label, "
        "tree.*, count(*) OVER () FROM tree CROSS JOIN directory d USING (id) "
        "WHERE length(d.path) - length(CAST(replace(d.path, '/', '') AS BLOB)) <= ?3 "
        "ORDER BY d.parent > 0, label || '/' LIMIT ?2";
    struct query query = filter_query(filter, database, filter ? of_chosen : of_all, scan, limit);
    sqlite3_bind_int64(query.row, 3, depth);
    return query;
}

bool totals_next_directory(struct query *query, struct directory_total *total)
{
    enum {
        OWN_FILES = 2 + STATUS_COUNT,
        OWN_BYTES,
        ID, /* of the filtered query, which joins on it */
        ROWS
    };
    if (!query_step(query)) {
        return false;
    }
    sqlite3_stmt *row = query->row;
    *total =
        (struct directory_total){column_string(row, 0), column_tally(row, 1), column_unsigned(row, OWN_FILES),
                                 column_unsigned(row, OWN_BYTES), column_unsigned(row, ROWS)};
    return true;
}

struct query totals_by_branch(struct database *database, int64_t scan, int64_t limit)
{
    static const char sql[] =
        "SELECT d.id, d.parent, d.name, o0, o1, o2, o3, o4, o5, o_bytes, b0, b1, b2, b3, b4, b5, b_bytes "
        "FROM directory_total t CROSS JOIN directory d ON d.id = t.directory WHERE t.scan = ?1 "
        "ORDER BY o2 + o3 + o5 + b2 + b3 + b5 = 0, "
        "d.parent NOT IN (0, (SELECT id FROM directory WHERE parent = 0)), "
        "o2 + o3 + o5 + b2 + b3 + b5 DESC, o0 + o1 + o4 + b0 + b1 + b4 DESC, d.id LIMIT ?2";
    return (struct query){database, DATABASE_QUERY(database, sql, scan, limit)};
}

bool totals_next_branch(struct query *query, struct branch_total *total)
{
    enum {
        ID,
        PARENT,
        NAME,
        OWN,
        BELOW = OWN + STATUS_COUNT + 1
    };
    if (!query_step(query)) {
        return false;
    }
    sqlite3_stmt *row = query->row;
    *total = (struct branch_total){sqlite3_column_int64(row, ID), sqlite3_column_int64(row, PARENT),
                                   column_bytes(row, NAME), column_tally(row, OWN), column_tally(row, BELOW)};
    return true;
}

uint64_t totals_count_directories(struct database *database, int64_t scan)
{
    return (uint64_t)database_integer(
        database, DATABASE_QUERY(database, "SELECT count(*) FROM directory_total WHERE scan = ?1", scan));
}

struct query totals_of_images(struct database *database, int64_t scan, const struct filter *filter,
                              int64_t thumbnail_pixels, int64_t limit)
{
    /* n levels bring a longer side of up to 2^n thumbnails down to one. JPEG 2000 allows 32. */
    static const char sql[] =
        "WITH RECURSIVE band(levels, most) AS (VALUES (1, 2 * ?3) UNION ALL "
        "SELECT levels + 1, most * 2 FROM band WHERE levels < 32), "
        "image AS (SELECT k.mime, p.json, s.size FROM " SQL_CHOSEN_STATES " s "
        "CROSS JOIN kind k ON k.id = s.kind CROSS JOIN document p ON p.id = s.properties "
        "WHERE k.mime GLOB 'image/*') "
        "SELECT mime, json_extract(json, '$.\"image.color_space\"'), "
        "json_extract(json, '$.\"image.compression\"'), json_extract(json, '$.\"image.samples_per_pixel\"'), "
        "json_extract(json, '$.\"image.bits_per_sample\"'), "
        "(SELECT min(levels) FROM band WHERE most >= max(json_extract(json, '$.\"image.width\"'), "
        "json_extract(json, '$.\"image.height\"'))), count(*), sum(size), count(*) OVER () "
        "FROM image GROUP BY 1, 2, 3, 4, 5, 6 ORDER BY 1, 2, 3, 4, 5, 6 LIMIT ?2";
    struct query query = filter_query(filter, database, sql, scan, limit);
    sqlite3_bind_int64(query.row, 3, thumbnail_pixels);
    return query;
}

bool totals_next_images(struct query *query, struct image_total *total)
{
    if (!query_step(query)) {
        return false;
    }
    int column = 0;
    for (; column < IMAGE_TRAITS; column++) {
        total->traits[column] = column_string(query->row, column);
    }
    total->levels = column_unsigned(query->row, column++);
    total->files = column_unsigned(query->row, column++);
    total->bytes = column_unsigned(query->row, column++);
    total->rows = column_unsigned(query->row, column);
    return true;
}
