/* The views of totals. */
#include "report/views/views.h"

#include "io/base/numbers.h"
#include "report/store/gravity.h"
#include "report/store/packed.h"
#include "report/store/totals.h"
#include "report/views/sequences.h"

#define SUMMARY_TYPES 12
#define SUMMARY_RULES 8
#define TALLY_HEADINGS ">Files|>Bytes|>valid|>well-formed|>invalid|>malformed|>unchecked|>error"
#define TALLY_NAMES "files,bytes,valid,well_formed,invalid,malformed,unchecked,error"

static void add_tally_cells(struct table *table, const struct tally *tally)
{
    table_count(table, TONE_PLAIN, tally_files(tally));
    table_bytes(table, tally->bytes);
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        table_count(table, status_tone(status), tally->files[status]);
    }
}

static void write_types_as_csv(const struct view_request *request)
{
    struct table table;
    table_begin_csv(&table, request->stream, "mime," TALLY_NAMES);
    struct query totals = totals_by_type(request->database, request->scan, request->filter);
    struct type_total type;
    for (int64_t index = 0; index < view_limit(request) && totals_next_type(&totals, &type); index++) {
        table_string(&table, type.mime);
        add_tally_cells(&table, &type.tally);
    }
    table_end(&table);
}

/* Rare types are folded into one row, unless they have problems. Returns the totals. */
static struct tally print_types(const struct view_request *request)
{
    struct table table;
    table_begin(&table, request->stream, "Type|" TALLY_HEADINGS);
    struct query totals = totals_by_type(request->database, request->scan, request->filter);
    struct type_total type;
    struct tally all = {0};
    struct tally others = {0};
    for (int64_t index = 0; totals_next_type(&totals, &type); index++) {
        tally_add(&all, &type.tally);
        if (index < (request->limit ? request->limit : SUMMARY_TYPES) || tally_problems(&type.tally)) {
            table_string(&table, type.mime[0] ? type.mime : "(not read)");
            add_tally_cells(&table, &type.tally);
        } else {
            tally_add(&others, &type.tally);
        }
    }
    if (tally_files(&others)) {
        table_string(&table, "other types");
        add_tally_cells(&table, &others);
    }
    table_cell(&table, TONE_HEADING, SPAN("Total"));
    add_tally_cells(&table, &all);
    table_end(&table);
    return all;
}

/* Returns whether there were any. */
static bool print_commonest_problems(const struct view_request *request)
{
    static const char *const contents[GRAVITY_COUNT] = {"lost", "perhaps lost", "not known", "intact", "",
                                                        ""};
    struct query totals = totals_of_problems(request->database, request->scan, request->filter,
                                             request->limit ? request->limit : SUMMARY_RULES);
    struct rule_total rule;
    if (!totals_next_rule(&totals, &rule)) {
        return false;
    }
    fputs("\nCommonest problems, the gravest first\n", request->stream);
    struct table table;
    table_begin(&table, request->stream, ">Files|Level|Content|Rule|Meaning");
    do {
        table_count(&table, TONE_PLAIN, rule.files);
        table_cell(&table, strcmp(rule.level, "error") == 0 ? TONE_BAD : TONE_DOUBTFUL,
                   span_of_string(rule.level));
        table_if_known(&table, contents[rule.gravity]);
        table_string(&table, rule.name);
        table_string(&table, rule.summary);
    } while (totals_next_rule(&totals, &rule));
    table_end(&table);
    return true;
}

bool view_print_losses(const struct view_request *request)
{
    /* Of one file, and of several. */
    static const char *const sentences[GRAVITY_WARNING][2] = {
        [GRAVITY_LOST] = {"has lost content. Restore it from another copy first.",
                          "have lost content. Restore them from other copies first."},
        [GRAVITY_PERHAPS_LOST] = {"may have lost content. Open it, or compare it with another copy.",
                                  "may have lost content. Open them, or compare them with other copies."},
        [GRAVITY_FAILURE] = {"could not be checked.", "could not be checked."},
        [GRAVITY_INTACT] = {"is intact, but does not conform to its format. That can wait.",
                            "are intact, but do not conform to their formats. That can wait."},
    };
    struct gravity_totals totals = gravity_count(request->database, request->scan, request->filter);
    bool has_any = false;
    for (enum gravity gravity = 0; gravity < GRAVITY_WARNING; gravity++) {
        uint64_t files = totals.files[gravity];
        if (files && !request->is_csv) {
            fprintf(request->stream, "%s file%s %s\n", GROUPED(files), files == 1 ? "" : "s",
                    sentences[gravity][files > 1]);
        }
        has_any |= files > 0;
    }
    return has_any;
}

void view_summary(const struct view_request *request)
{
    if (request->is_csv) {
        write_types_as_csv(request);
        return;
    }
    view_print_heading(request);
    struct tally all = print_types(request);
    struct packed_totals packed = packed_totals(request->database, request->scan);
    if (packed.members) {
        fprintf(request->stream,
                "\nThe totals count containers and their members alike; the members are %s files of %s.\n",
                GROUPED(packed.members), BYTES(packed.bytes));
    }
    uint64_t policy_failures = totals_policy_failures(request->database, request->scan, request->filter);
    if (policy_failures) {
        fprintf(request->stream, "\nFiles that fail a policy: %s. 'assay report policy' lists them.\n",
                GROUPED(policy_failures));
    }
    bool has_sequence_faults = view_sequence_faults(request);
    if (print_commonest_problems(request)) {
        uint64_t problems = tally_problems(&all);
        view_say(request, "\n");
        view_print_losses(request);
        fprintf(request->stream,
                "%s file%s invalid, malformed or in error. 'assay report problems' lists the findings, and\n"
                "'assay explain RULE' says what to do.\n",
                problems ? GROUPED(problems) : "No", problems > 1 ? "s are" : " is");
    } else if (request->filter && !tally_files(&all)) {
        view_say(request, "\nNo file matches.\n");
    } else if (!policy_failures && !has_sequence_faults) {
        view_say(request, "\n");
        view_say_all_is_well(request);
    }
    if (!request->filter) {
        view_print_news(request);
    }
}

void view_directories(const struct view_request *request)
{
    view_print_heading(request);
    struct table table;
    view_begin_table(request, &table, TALLY_HEADINGS "|>Own files|>Own bytes|Directory",
                     "directory," TALLY_NAMES ",own_files,own_bytes");
    struct query totals = totals_by_directory(request->database, request->scan, request->filter,
                                              request->depth, view_limit(request));
    uint64_t total = 0;
    for (struct directory_total directory; totals_next_directory(&totals, &directory);
         total = directory.rows) {
        if (request->is_csv) {
            table_string(&table, directory.label);
        }
        add_tally_cells(&table, &directory.all);
        table_count(&table, TONE_PLAIN, directory.own_files);
        table_bytes(&table, directory.own_bytes);
        if (!request->is_csv) {
            table_string(&table, directory.label);
        }
    }
    table_end(&table);
    view_print_rest(request, total, "directories");
}
