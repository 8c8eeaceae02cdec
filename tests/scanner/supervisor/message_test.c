#include "scanner/supervisor/message.h"

#include "parsers/core/file/rules.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* The rule that a record's second finding has on the other side of the pipe; NULL if the record is refused.
 */
static const struct rule *rule_after_crossing(const struct rule *rule, const struct module *const *loaded)
{
    const struct record_finding findings[] = {{&file_rules[FILE_TIMEOUT], 1, 1, "first"},
                                              {rule, 2, 1, "second"}};
    const struct record record = {
        .kind.parts = {"", "", "", "", "", "", "[]"}, .findings = findings, .finding_count = 2};
    size_t body_size = message_record_size(&record);
    struct message *sent = must_allocate(message_size(body_size));
    sent->body_size = body_size;
    message_put_record(sent, &record);
    struct message *received = memcpy(must_allocate(message_size(body_size)), sent, message_size(body_size));
    free(sent);

    struct rule_index rules = {.loaded = loaded};
    const struct record *copy = message_take_record(received, &rules);
    const struct rule *found = NULL;
    if (copy) {
        cr_expect_eq(copy->findings[0].rule, &file_rules[FILE_TIMEOUT]);
        cr_expect_str_eq(copy->findings[1].message, "second");
        found = copy->findings[1].rule;
    }
    rule_index_free(&rules);
    free(received);
    return found;
}

Test(message, a_rule_is_found_by_its_id_wherever_the_sender_had_it)
{
    const struct rule elsewhere = file_rules[FILE_CRASHED];
    cr_expect_eq(rule_after_crossing(&elsewhere, NULL), &file_rules[FILE_CRASHED]);
}

Test(message, a_loaded_rule_is_known_only_with_its_module)
{
    const struct rule rule = {.id = "loaded.fault"};
    const struct module module = {.rules = &(struct rule_table){&rule, 1}};
    cr_expect_eq(rule_after_crossing(&rule, (const struct module *[]){&module, NULL}), &rule);
    cr_expect_null(rule_after_crossing(&rule, NULL));
}
