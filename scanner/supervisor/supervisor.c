#include "scanner/supervisor/supervisor.h"

#include "io/os/clock.h"
#include "io/os/process.h"
#include "parsers/core/file/rules.h"
#include "scanner/engine/pool.h"
#include "scanner/supervisor/outbox.h"
#include "scanner/supervisor/round.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define TICK_MILLISECONDS 200
#define TICK_SECONDS (TICK_MILLISECONDS / 1000.0)
#define PIPE_SIZE MIB
#define READ_SIZE (256 * KIB)

/* So many rounds in a row may fail with nothing learnt, before the fault is taken to be ours and not a
 * file's. */
#define FRUITLESS_LIMIT 3

/* Each costs another reading of its container, which past so many is the culprit itself. */
#define CULPRIT_MEMBER_LIMIT 100

enum ending {
    ENDING_NOT_YET,
    ENDING_CLEAN,
    ENDING_CRASH,
    ENDING_STALL,
    ENDING_STOP /* by a signal, by the client, or by a failure of our own */
};

struct stall_clock {
    uint64_t steps;
    double seconds;
};

struct run {
    struct supervisor *supervisor;
    struct map troubles;
    struct map culprit_members;
    int signals;
    uint64_t earlier_bytes; /* read in the rounds before this one */
    double ticked_at;
    struct round round;
    struct buffer inbox;
    struct stall_clock *clocks; /* one for each watch */
    unsigned stalled_worker;
    char cause[64];
};

static enum ending give_up(struct run *run, const char *what, const char *why)
{
    snprintf(run->supervisor->failure, sizeof run->supervisor->failure, "%s: %s", what, why);
    return ENDING_STOP;
}

static void take_message(struct run *run, struct message *message)
{
    const struct supervised *client = &run->supervisor->client;
    struct record *record = message_record(message);
    key_log_add(&run->supervisor->done, message->key);
    if (record) {
        client->deliver(client->self, record, (size_t)message->number);
    } else {
        client->note(client->self, message->number);
    }
}

/* Returns false at the end of the pipe. What a dying child left half written is dropped, and done again. */
static bool receive(struct run *run, int pipe)
{
    struct buffer *inbox = &run->inbox;
    size_t size = inbox->size;
    ssize_t count = read(pipe, buffer_extend(inbox, READ_SIZE), READ_SIZE);
    bool goes_on = count > 0 || (count < 0 && errno == EINTR);
    size += count > 0 ? (size_t)count : 0;
    size_t taken = 0;
    while (size - taken >= sizeof(struct message)) {
        struct message *message = (struct message *)(inbox->data + taken);
        if (message->size > size - taken || message->size < sizeof *message) {
            break;
        }
        take_message(run, message);
        taken += message->size;
    }
    memmove(inbox->data, inbox->data + taken, size - taken);
    inbox->size = size - taken;
    return goes_on;
}

static uint64_t bytes_read(const struct run *run)
{
    uint64_t bytes = run->earlier_bytes;
    for (unsigned worker = 0; worker < run->round.jobs; worker++) {
        bytes += run->round.watches[worker].bytes_read;
    }
    return bytes;
}

static bool has_slot_in(const struct watch *watch, enum watch_phase least)
{
    for (size_t slot = 0; slot < COUNT_OF(watch->slots); slot++) {
        if (watch->slots[slot].phase >= (int)least) {
            return true;
        }
    }
    return false;
}

/* `waited` counts only time in which we were ready to receive, so that a worker is not blamed for waiting on
 * us. */
static bool finds_stall(struct run *run, double waited)
{
    for (unsigned worker = 0; worker <= run->round.jobs && run->supervisor->timeout; worker++) {
        const struct watch *watch = &run->round.watches[worker];
        struct stall_clock *clock = &run->clocks[worker];
        uint64_t steps = watch->steps + watch->bytes_read;
        clock->seconds =
            steps == clock->steps && has_slot_in(watch, WATCH_READING) ? clock->seconds + waited : 0;
        clock->steps = steps;
        if (clock->seconds >= (double)run->supervisor->timeout) {
            run->stalled_worker = worker;
            return true;
        }
    }
    return false;
}

static enum ending reap(struct run *run, pid_t child)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (WIFSIGNALED(status)) {
        const char *name = sigabbrev_np(WTERMSIG(status));
        snprintf(run->cause, sizeof run->cause, "signal SIG%s", name ? name : "?");
        return ENDING_CRASH;
    }
    snprintf(run->cause, sizeof run->cause, "exit status %d", WEXITSTATUS(status));
    return WEXITSTATUS(status) == EXIT_SUCCESS       ? ENDING_CLEAN
           : WEXITSTATUS(status) == EXIT_FEED_FAILED ? ENDING_STOP
                                                     : ENDING_CRASH;
}

static enum ending watch_child(struct run *run, pid_t child, int pipe)
{
    struct supervisor *supervisor = run->supervisor;
    enum ending ending = ENDING_NOT_YET;
    for (double waited = 0; ending == ENDING_NOT_YET;) {
        struct pollfd sources[] = {{.fd = pipe, .events = POLLIN}, {.fd = run->signals, .events = POLLIN}};
        double before = clock_seconds();
        poll(sources, COUNT_OF(sources), TICK_MILLISECONDS);
        double now = clock_seconds();
        waited += fmin(now - before, TICK_SECONDS); /* Any more, and the whole job was suspended. */
        struct signalfd_siginfo caught;
        if (sources[1].revents && read(run->signals, &caught, sizeof caught) == sizeof caught) {
            supervisor->signal = (int)caught.ssi_signo;
            ending = ENDING_STOP;
        } else if (sources[0].revents && !receive(run, pipe)) {
            return reap(run, child);
        } else if (now >= run->ticked_at + TICK_SECONDS) {
            ending = !supervisor->client.tick(supervisor->client.self, bytes_read(run)) ? ENDING_STOP
                     : finds_stall(run, waited)                                         ? ENDING_STALL
                                                                                        : ENDING_NOT_YET;
            run->ticked_at = now;
            waited = 0;
        }
    }
    process_kill(child);
    if (ending == ENDING_STALL && run->stalled_worker == run->round.jobs) {
        /* What lies behind the path is unknown, so no record can stand for it. */
        const struct watched_path *path = &run->round.watches[run->round.jobs].slots[0].path;
        snprintf(supervisor->failure, sizeof supervisor->failure, "looking up %.*s made no progress for %s s",
                 (int)min_u64(path->directory_size, WATCHED_PREFIX), (const char *)path->directory,
                 GROUPED((uint64_t)supervisor->timeout));
        return ENDING_STOP;
    }
    return ending;
}

static enum ending play_round(struct run *run)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return give_up(run, "cannot make a pipe", strerror(errno));
    }
    fcntl(ends[0], F_SETPIPE_SZ, (int)PIPE_SIZE);
    pid_t child = process_fork(run->supervisor->private_descriptor);
    if (child == 0) {
        close(ends[0]);
        run->round.pipe = ends[1];
        _exit(round_run(&run->round));
    }
    int error = errno;
    close(ends[1]);
    run->inbox.size = 0;
    enum ending ending = child < 0 ? give_up(run, "cannot start a process", strerror(error))
                                   : watch_child(run, child, ends[0]);
    close(ends[0]);
    return ending;
}

static void word_verdict(const struct run *run, struct fatal_file *culprit, enum watch_phase phase,
                         enum ending ending)
{
    static const char *const doings[] = {[WATCH_READING] = "reading the file",
                                         [WATCH_EXAMINING] = "checking the file",
                                         [WATCH_LISTING] = "listing the directory"};
    culprit->rule = &file_rules[ending == ENDING_STALL ? FILE_TIMEOUT : FILE_CRASHED];
    if (ending == ENDING_STALL) {
        snprintf(culprit->message, sizeof culprit->message, "%s made no progress for %s s", doings[phase],
                 GROUPED((uint64_t)run->supervisor->timeout));
    } else {
        snprintf(culprit->message, sizeof culprit->message, "%s ended the process with %s", doings[phase],
                 run->cause);
    }
}

/* If a member is to blame, its container is tried again, and goes past it. */
static void convict(struct run *run, struct trouble *trouble, struct watched_member member,
                    enum watch_phase phase, enum ending ending)
{
    bool was_examined = phase == WATCH_EXAMINING && trouble->remedy == REMEDY_ALONE;
    if (was_examined && member.is_in_hand && trouble->culprit_members++ < CULPRIT_MEMBER_LIMIT) {
        word_verdict(run, map_get(&run->culprit_members, span_of(&member.key, sizeof member.key)), phase,
                     ending);
    } else {
        trouble->remedy = was_examined ? REMEDY_HASH : REMEDY_UNOPENED;
        word_verdict(run, &trouble->culprit, phase, ending);
    }
}

/* Notes what a worker had in hand. Returns whether that names a culprit. */
static bool blame(struct run *run, const struct watch *watch, enum ending ending)
{
    /* A worker that stalls in a parser or a listing is not waiting for its other files. */
    enum watch_phase least =
        ending == ENDING_STALL && has_slot_in(watch, WATCH_EXAMINING) ? WATCH_EXAMINING : WATCH_READING;
    bool has_culprit = false;
    for (const struct watch_slot *slot = watch->slots; slot < watch->slots + COUNT_OF(watch->slots); slot++) {
        int phase = slot->phase;
        if (phase < (int)least || phase > WATCH_LISTING) {
            continue;
        }
        struct trouble *trouble = map_get(&run->troubles, span_of(&slot->path.key, sizeof slot->path.key));
        trouble->path = slot->path;
        if (run->round.remedy != REMEDY_NONE && trouble->remedy == run->round.remedy &&
            trouble->remedy != REMEDY_UNOPENED) {
            convict(run, trouble, watch->member, (enum watch_phase)phase, ending);
            has_culprit = true;
        } else if (trouble->remedy == REMEDY_NONE) {
            trouble->remedy = REMEDY_ALONE;
        }
    }
    return has_culprit;
}

/* After a clean round, its troubles are dealt with. Then the gravest that are left come first. */
static enum remedy next_remedy(struct run *run, enum ending ending)
{
    enum remedy next = REMEDY_NONE;
    for (size_t index = 0; index < run->troubles.count; index++) {
        struct trouble *trouble = map_value_at(&run->troubles, index);
        if (ending == ENDING_CLEAN && trouble->remedy == run->round.remedy) {
            trouble->remedy = REMEDY_NONE;
        }
        next = trouble->remedy > next ? trouble->remedy : next;
    }
    if (next == REMEDY_NONE) {
        map_clear(&run->troubles);
        map_clear(&run->culprit_members);
    }
    return next;
}

static bool play_rounds(struct run *run)
{
    struct supervisor *supervisor = run->supervisor;
    struct round *round = &run->round;
    size_t done_at_failure = key_log_count(&supervisor->done);
    for (unsigned fruitless = 0; fruitless < FRUITLESS_LIMIT;) {
        round->jobs = round->remedy != REMEDY_NONE ? 1
                      : supervisor->options.jobs   ? supervisor->options.jobs
                                                   : pool_cpu_count();
        round->watches = process_shared_memory((round->jobs + 1) * sizeof(struct watch));
        round->watches[0].fatal_members =
            &run->culprit_members; /* There are any only in rounds of one job. */
        run->clocks = must_allocate((round->jobs + 1) * sizeof(struct stall_clock));
        enum ending ending = play_round(run);
        if (ending == ENDING_CRASH || ending == ENDING_STALL) {
            bool is_fruitful = key_log_count(&supervisor->done) > done_at_failure;
            done_at_failure = key_log_count(&supervisor->done);
            for (unsigned worker = 0; worker < round->jobs; worker++) {
                is_fruitful |= (ending == ENDING_CRASH || worker == run->stalled_worker) &&
                               blame(run, &round->watches[worker], ending);
            }
            fruitless = is_fruitful ? 0 : fruitless + 1;
            snprintf(supervisor->failure, sizeof supervisor->failure,
                     "the scanning process keeps failing, on no one file: %s",
                     ending == ENDING_STALL ? "it makes no progress" : run->cause);
        }
        run->earlier_bytes = bytes_read(run);
        munmap(round->watches, (round->jobs + 1) * sizeof(struct watch));
        free(run->clocks);
        if (ending == ENDING_STOP || (ending == ENDING_CLEAN && round->remedy == REMEDY_NONE)) {
            return ending == ENDING_CLEAN;
        }
        if (fruitless < FRUITLESS_LIMIT) {
            supervisor->failure[0] = '\0';
        }
        round->remedy = next_remedy(run, ending);
    }
    return false;
}

bool supervisor_run(struct supervisor *supervisor)
{
    struct run run = {.supervisor = supervisor,
                      .troubles.value_size = sizeof(struct trouble),
                      .culprit_members.value_size = sizeof(struct fatal_file),
                      .signals = -1,
                      .ticked_at = clock_seconds()};
    run.round = (struct round){.supervisor = supervisor, .troubles = &run.troubles};
    if (supervisor->catches_signals) {
        sigset_t signals;
        sigemptyset(&signals);
        sigaddset(&signals, SIGINT);
        sigaddset(&signals, SIGTERM);
        run.signals = signalfd(-1, &signals, SFD_CLOEXEC);
        sigprocmask(run.signals < 0 ? SIG_UNBLOCK : SIG_BLOCK, &signals, NULL);
    }
    bool is_whole = play_rounds(&run);
    if (run.signals >= 0) {
        close(run.signals);
    }
    map_clear(&run.troubles);
    map_clear(&run.culprit_members);
    buffer_free(&run.inbox);
    key_log_free(&supervisor->done);
    return is_whole;
}
