#include "report/store/gravity.h"

#include "report/store/scans.h"

/* SQL_GRAVITY takes a list of rules for each gravity before GRAVITY_INTACT, and tells the rest by level. */
#define FIRST_PARAMETER 20
_Static_assert(GRAVITY_INTACT == 3 && GRAVITY_INFO == 5, "mend SQL_GRAVITY");

struct query gravity_query(const struct filter *filter, struct database *database, const char *sql,
                           int64_t scan, int64_t limit)
{
    struct buffer ids[GRAVITY_INTACT] = {0};
    sqlite3_stmt *row = database_statement(database, "SELECT id, name, effect FROM rule");
    while (database_step(database, row)) {
        int64_t id = sqlite3_column_int64(row, 0);
        enum gravity gravity = rule_gravity(&(struct rule){
            .id = column_string(row, 1), .effect = column_below(database, row, 2, EFFECT_FAILURE + 1)});
        if (gravity < GRAVITY_INTACT) {
            buffer_append(&ids[gravity], span_of(&id, sizeof id));
        }
    }
    struct query query = filter_query(filter, database, sql, scan, limit);
    for (int gravity = 0; gravity < GRAVITY_INTACT; gravity++) {
        bind_ids(query.row, FIRST_PARAMETER + gravity, (const int64_t *)ids[gravity].data,
                 ids[gravity].size / sizeof(int64_t));
        buffer_free(&ids[gravity]);
    }
    return query;
}

struct gravity_totals gravity_count(struct database *database, int64_t scan, const struct filter *filter)
{
    static const char sql[] =
        "SELECT gravity, count(*) FROM (SELECT min(" SQL_GRAVITY ") AS gravity FROM " SQL_FINDINGS " "
        "CROSS JOIN rule r ON r.id = f.rule CROSS JOIN state s ON s.id = f.state "
        "WHERE m.scan = ?1 AND r.level = 'error' AND " SQL_CHOSEN " GROUP BY f.state) GROUP BY gravity";
    struct gravity_totals totals = {0};
    struct tally all = scan_tally(database, scan);
    if (tally_problems(&all) == 0) {
        return totals;
    }
    for (struct query query = gravity_query(filter, database, sql, scan, 0); query_step(&query);) {
        totals.files[column_below(database, query.row, 0, GRAVITY_WARNING)] = column_unsigned(query.row, 1);
    }
    return totals;
}

enum gravity record_gravity(const struct record *record)
{
    enum gravity gravest = GRAVITY_INFO;
    for (size_t index = 0; index < record->finding_count; index++) {
        enum gravity gravity = rule_gravity(record->findings[index].rule);
        gravest = gravity < gravest ? gravity : gravest;
    }
    return gravest;
}
