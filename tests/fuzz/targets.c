#include "tests/fuzz/targets.h"

#include "io/base/unicode.h"
#include "report/compare/manifest/print.h"
#include "tests/support/seeds.h"

#include <stdlib.h>

struct span next_part(struct span *input)
{
    return span_take_until(input, SPAN(SEED_PART_END));
}

FILE *stream_of(struct span text)
{
    return must_have(fmemopen((void *)text.data, text.size, "r"));
}

void require(bool holds, const char *promise, struct span evidence)
{
    if (!holds) {
        fprintf(stderr, "It is not so that %s:\n", promise);
        fwrite(evidence.data, 1, evidence.size, stderr);
        fputc('\n', stderr);
        abort();
    }
}

/* SQLite is the judge, as it is where users query the database. */
void require_json(struct span json)
{
    static sqlite3 *connection;
    static sqlite3_stmt *query;
    if (!connection) {
        sqlite3_open(":memory:", &connection);
        sqlite3_prepare_v2(connection, "SELECT json_valid(?1)", -1, &query, NULL);
    }
    sqlite3_bind_text(query, 1, (const char *)json.data, (int)json.size, SQLITE_TRANSIENT);
    require(sqlite3_step(query) == SQLITE_ROW && sqlite3_column_int(query, 0) && utf8_is_valid(json),
            "the output is JSON", json);
    sqlite3_reset(query);
}

__attribute__((no_sanitize("coverage"))) void require_plain_text(struct span text)
{
    for (struct span rest = text; rest.size;) {
        uint32_t character = rest.data[0];
        bool is_printable = character == '\n' || (character >= ' ' && character <= '~');
        size_t size = is_printable ? 1 : utf8_decode(rest, &character);
        if (!is_printable) {
            require(size && !unicode_is_control(character), "a terminal only shows the output", text);
        }
        rest.data += size;
        rest.size -= size;
    }
}

static void require_json_lines(struct span lines)
{
    while (lines.size) {
        require_json(span_take_until(&lines, SPAN("\n")));
    }
}

static void require_utf8(struct span text)
{
    require(utf8_is_valid(text), "the output is UTF-8", text);
}

void require_printable_results(struct results *results)
{
    static const struct {
        const char *name;
        void (*check)(struct span output);
    } formats[] = {{"text", require_plain_text}, {"jsonl", require_json_lines}, {"csv", require_utf8}};
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        char *output = NULL;
        size_t size = 0;
        FILE *stream = must_have(open_memstream(&output, &size));
        results_print(results, formats[index].name, stream);
        fclose(stream);
        formats[index].check(span_of(output, size));
        free(output);
    }
    require(!results->database.failed, "the results can be kept", buffer_span(&results->database.error));
}
