#include "scanner/supervisor/call.h"

#include "io/os/clock.h"
#include "parsers/core/rule.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <stdio.h>

enum trial_ending {
    ENDS_WELL,
    ENDS_SLOWLY,
    ENDS_WITH_ERROR,
    ENDS_BY_SIGNAL,
    NEVER_ENDS
};

static enum trial_ending ending;
static struct messages messages;
static char heard[64];

static bool work(void *self, struct outbox *outbox, struct watch *watch)
{
    (void)self;
    call_send(outbox, SPAN("a"), SPAN("b"));
    messages_warn(&messages, "careful");
    call_send(outbox, SPAN(""), SPAN("c"));
    for (int step = 0; step < 15 && ending == ENDS_SLOWLY; step++) {
        clock_sleep(0.1);
        watch_step(watch);
    }
    while (ending == NEVER_ENDS) {
        clock_sleep(1);
    }
    if (ending == ENDS_BY_SIGNAL) {
        raise(SIGKILL);
    }
    if (ending == ENDS_WITH_ERROR) {
        return messages_fail(&messages, "no room");
    }
    return true;
}

static void receive(void *self, struct span bytes)
{
    (void)self;
    size_t size = strlen(heard);
    snprintf(heard + size, sizeof heard - size, "%.*s,", (int)bytes.size, (const char *)bytes.data);
}

static void warn(void *self, const char *text)
{
    receive(self, span_of_string(text));
}

/* However it ends, all that was sent before has come, in order. */
static struct supervised_call call_that(enum trial_ending wanted, bool succeeds)
{
    ending = wanted;
    messages.warn = warn;
    struct supervised_call call = {.work = work, .receive = receive, .messages = &messages, .timeout = 1};
    cr_expect_eq(supervisor_call(&call), succeeds);
    cr_expect_str_eq(heard, "ab,careful,c,");
    return call;
}

Test(call, results_and_warnings_reach_the_caller)
{
    cr_expect_null(call_that(ENDS_WELL, true).fatal.rule);
    cr_expect_eq(messages.errors.count, 0);
}

Test(call, an_error_is_added_once_after_those_that_were_there)
{
    messages_fail(&messages, "earlier");
    cr_expect_null(call_that(ENDS_WITH_ERROR, false).fatal.rule);
    cr_assert_eq(messages.errors.count, 2);
    cr_expect_str_eq(messages.errors.items[1], "no room");
    messages_free(&messages);
}

Test(call, a_crash_is_a_result)
{
    struct supervised_call call = call_that(ENDS_BY_SIGNAL, true);
    cr_assert_not_null(call.fatal.rule);
    cr_expect_str_eq(call.fatal.rule->id, "file.crashed");
    cr_expect_str_eq(call.fatal.message, "checking the file ended the process with signal SIGKILL");
}

Test(call, a_hang_is_a_result)
{
    struct supervised_call call = call_that(NEVER_ENDS, true);
    cr_assert_not_null(call.fatal.rule);
    cr_expect_str_eq(call.fatal.rule->id, "file.timeout");
}

Test(call, work_that_takes_steps_may_outlast_the_timeout)
{
    cr_expect_null(call_that(ENDS_SLOWLY, true).fatal.rule);
}
