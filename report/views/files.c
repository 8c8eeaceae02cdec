/* The views that list files. */
#include "report/views/views.h"

#include "parsers/core/file/rules.h"
#include "report/record/policy_outcome.h"
#include "report/store/gravity.h"
#include "report/store/states.h"
#include "report/views/text.h"

/* Past the nesting that a policy may have. */
#define OUTCOME_DEPTH_LIMIT 256

struct file_table {
    const struct view_request *request;
    struct table table;
    struct buffer path; /* of the record at hand */
    struct buffer text;
    enum gravity heading; /* the last that was shown, or GRAVITY_COUNT */
};

struct file_view {
    const char *headings; /* NULL where the text is no table */
    const char *names;
    void (*show_text)(struct file_table *files, const struct record *record);
    void (*show_csv)(struct file_table *files, const struct record *record);
    const char *when_empty; /* NULL if all is then well */
};

static void list_files(const struct view_request *request, const struct file_view *view, struct query states)
{
    view_print_heading(request);
    struct file_table files = {.request = request, .heading = GRAVITY_COUNT};
    if (request->is_csv || view->headings) {
        view_begin_table(request, &files.table, view->headings, view->names);
    }
    struct loader loader;
    loader_init(&loader, request->database);
    int64_t total = 0;
    for (int64_t state = 0; states_next_pair(&states, &state, &total);) {
        const struct record *record = loader_get(&loader, state);
        if (!record) {
            break;
        }
        files.path.size = 0;
        record_add_path(&files.path, record);
        if (request->is_csv) {
            view->show_csv(&files, record);
        } else {
            view->show_text(&files, record);
        }
    }
    loader_free(&loader);
    table_end(&files.table);
    buffer_free(&files.path);
    buffer_free(&files.text);
    if (total == 0 && view->when_empty) {
        view_say(request, view->when_empty);
    } else if (total == 0) {
        view_say_all_is_well(request);
    }
    view_print_rest(request, (uint64_t)total, "files");
}

static void show_record(struct file_table *files, const struct record *record)
{
    FILE *stream = files->request->stream;
    text_add_record(&files->text, record, (struct text_options){.colour = style_wants_colour(stream)});
    buffer_flush(&files->text, stream);
}

static void show_problem(struct file_table *files, const struct record *record)
{
    static const char *const headings[GRAVITY_COUNT] = {
        [GRAVITY_LOST] = "Content is lost: restore these files first",
        [GRAVITY_PERHAPS_LOST] = "Content may be lost: open these files, or compare them with other copies",
        [GRAVITY_FAILURE] = "The check failed: the state of these files is not known",
        [GRAVITY_INTACT] = "Content is intact, but these files do not conform to their formats",
        [GRAVITY_WARNING] = "Warnings only",
        [GRAVITY_INFO] = "Notes only",
    };
    enum gravity gravity = record_gravity(record);
    if (gravity != files->heading) {
        view_say_of(files->request, files->heading == GRAVITY_COUNT ? "" : "\n",
                    span_of_string(headings[gravity]), "\n");
        files->heading = gravity;
    }
    show_record(files, record);
}

#define FILE_NAMES "path,mime,status"

static void add_file_cells(struct file_table *files, const struct record *record)
{
    table_cell(&files->table, TONE_PLAIN, buffer_span(&files->path));
    table_string(&files->table, record->kind.mime);
    table_string(&files->table, status_name(record->status));
}

static void add_findings(struct file_table *files, const struct record *record)
{
    const struct filter *filter = files->request->filter;
    struct table *table = &files->table;
    for (size_t index = 0; index < record->finding_count; index++) {
        const struct record_finding *item = &record->findings[index];
        const char *level = effect_level(item->rule->effect);
        if (filter_has_rules(filter) ? !filter_names_rule(filter, item->rule) : strcmp(level, "info") == 0) {
            continue;
        }
        add_file_cells(files, record);
        table_string(table, level);
        table_string(table, item->rule->id);
        if (item->offset == NO_OFFSET) {
            table_nothing(table);
        } else {
            table_count(table, TONE_PLAIN, item->offset);
        }
        table_count(table, TONE_PLAIN, item->count);
        table_string(table, item->message);
        table_string(table, loss_name(rule_loss(item->rule)));
    }
}

void view_problems(const struct view_request *request)
{
    const struct file_view view = {
        .names = FILE_NAMES ",level,rule,offset,count,message,content",
        .show_text = show_problem,
        .show_csv = add_findings,
        .when_empty = filter_has_rules(request->filter) ? "No file has a finding of that rule.\n" : NULL,
    };
    list_files(
        request, &view,
        states_with_problems(request->database, request->scan, request->filter, NULL, view_limit(request)));
}

/* Adds a row for each rule that made `outcome` fail, or one for `outcome` itself if it holds none. */
static void add_failures(struct file_table *files, const struct record *record, struct stored_value policy,
                         const struct policy_outcome *outcome, unsigned depth)
{
    struct value_cursor rules = value_items(outcome->rules);
    bool has_rows = false;
    for (struct policy_outcome rule; depth < OUTCOME_DEPTH_LIMIT && policy_outcome_next(&rules, &rule);) {
        if (rule.outcome != OUTCOME_PASS) {
            add_failures(files, record, policy, &rule, depth + 1);
            has_rows = true;
        }
    }
    if (has_rows) {
        return;
    }
    add_file_cells(files, record);
    table_string(&files->table, value_string(&files->text, policy));
    table_string(&files->table, outcome_name(outcome->outcome));
    const struct stored_value cells[] = {outcome->name,     outcome->field,  outcome->comparison,
                                         outcome->expected, outcome->actual, outcome->reason};
    for (size_t index = 0; index < COUNT_OF(cells); index++) {
        value_string(&files->text, cells[index]);
        table_cell(&files->table, TONE_PLAIN, buffer_span(&files->text));
    }
}

static void add_policy_failures(struct file_table *files, const struct record *record)
{
    struct value_cursor policies = policy_outcomes(record->policies);
    for (struct policy_outcome policy; policy_outcome_next(&policies, &policy);) {
        if (policy.outcome != OUTCOME_PASS) {
            add_failures(files, record, policy.name, &policy, 0);
        }
    }
}

void view_policy(const struct view_request *request)
{
    static const struct file_view view = {
        .names = FILE_NAMES ",policy,outcome,rule,field,operator,expected,actual,reason",
        .show_text = show_record,
        .show_csv = add_policy_failures,
        .when_empty = "No file failed a policy in this scan.\n",
    };
    list_files(
        request, &view,
        states_failing_policies(request->database, request->scan, request->filter, view_limit(request)));
}

static void show_mismatch(struct file_table *files, const struct record *record)
{
    table_string(&files->table, record->kind.mime);
    table_cell(&files->table, status_tone(record->status), span_of_string(status_name(record->status)));
    table_cell(&files->table, TONE_PLAIN, buffer_span(&files->path));
}

void view_mismatches(const struct view_request *request)
{
    const struct file_view view = {
        .headings = "Content|Status|Path",
        .names = FILE_NAMES,
        .show_text = show_mismatch,
        .show_csv = add_file_cells,
        .when_empty = "No extension disagrees with its file's content.\n",
    };
    list_files(request, &view,
               states_with_problems(request->database, request->scan, request->filter,
                                    file_rules[FILE_EXTENSION_MISMATCH].id, view_limit(request)));
}
