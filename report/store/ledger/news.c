#include "report/store/ledger/news.h"

#include "io/base/numbers.h"

static void count_events(struct database *database, struct scan_news *news)
{
    /* No GROUP BY, which would sort them. */
    sqlite3_stmt *row =
        DATABASE_QUERY(database,
                       "SELECT kind, count - iif(kind IN (?2, ?3), (SELECT count(*) FROM event later WHERE "
                       "later.occasion = ?1 "
                       "AND later.new BETWEEN v.new AND v.new + v.count - 1 AND later.kind = v.kind + 1), 0) "
                       "FROM event v WHERE occasion = ?1",
                       news->occasion, EVENT_ADDED, EVENT_MODIFIED);
    while (database_step(database, row)) {
        news->events[column_below(database, row, 0, EVENT_KIND_COUNT)] += column_unsigned(row, 1);
    }
}

struct scan_news news_of_scan(struct database *database, int64_t scan)
{
    sqlite3_stmt *row = DATABASE_QUERY(database,
                                       "SELECT o.collection, o.id, o.verified, "
                                       "EXISTS (SELECT 1 FROM occasion WHERE collection = o.collection AND "
                                       "id < o.id), earlier.scan, earlier.time "
                                       "FROM occasion o LEFT JOIN occasion earlier ON earlier.id = "
                                       "(SELECT max(id) FROM occasion WHERE collection = o.collection AND id "
                                       "< o.id AND scan) WHERE o.scan = ?1",
                                       scan);
    struct scan_news news = {0};
    while (database_step(database, row)) {
        int column = 0;
        news.collection = sqlite3_column_int64(row, column++);
        news.occasion = sqlite3_column_int64(row, column++);
        news.verified = column_unsigned(row, column++);
        news.has_past = sqlite3_column_int(row, column++);
        news.earlier = sqlite3_column_int64(row, column++);
        news.earlier_started = sqlite3_column_int64(row, column);
    }
    count_events(database, &news);
    return news;
}

void news_add_counts(struct buffer *text, const struct scan_news *news)
{
    static const char *const words[EVENT_KIND_COUNT] = {
        [EVENT_VERDICT] = "with a new verdict",
        [EVENT_FAILED] = "still not as in the baseline",
        [EVENT_ACCEPTED] = "accepted by the collection's setting",
    };
    size_t start = text->size;
    if (news->verified) {
        buffer_printf(text, "%s verified", GROUPED(news->verified));
    }
    for (enum event_kind kind = 0; kind < EVENT_KIND_COUNT; kind++) {
        if (news->events[kind]) {
            buffer_printf(text, "%s%s %s", text->size > start ? ", " : "", GROUPED(news->events[kind]),
                          words[kind] ? words[kind] : event_name(kind));
        }
    }
}

struct query news_of_kind(struct database *database, const struct scan_news *news, enum event_kind kind,
                          int64_t limit)
{
    /* OFFSET keeps SQLite from sorting all rows before it applies the limit. */
    /* Where an edit is called corruption after all, its own read has already become the last one. */
    static const char sql[] =
        "SELECT old, new FROM (SELECT iif(v.kind = ?6 AND v.old = v.new, v.baseline, v.old) AS old, "
        "iif(v.new, s.id, 0) AS new, d.path, s.name FROM event v "
        "CROSS JOIN state s ON s.id BETWEEN iif(v.new, v.new, v.old) AND iif(v.new, v.new, v.old) + v.count "
        "- 1 "
        "CROSS JOIN directory d ON d.id = s.directory WHERE v.occasion = ?1 AND v.kind = ?2 AND "
        "(?2 NOT IN (?4, ?5) OR NOT EXISTS (SELECT 1 FROM event later WHERE later.occasion = ?1 AND "
        "later.new = s.id AND later.kind = ?2 + 1)) LIMIT ?3 OFFSET 0) ORDER BY path, name";
    return (struct query){database, DATABASE_QUERY(database, sql, news->occasion, kind, limit, EVENT_ADDED,
                                                   EVENT_MODIFIED, EVENT_CORRUPTED)};
}
