#include "server/autograder/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "renderer/base/text.h"
#include "server/autograder/keeper.h"
#include "server/work/clock.h"
#include "server/work/pool.h"

enum { LOG_SIZE = 2000, BUILD_LOG_SIZE = 1 << 20, POLL_MILLISECONDS = 10 };
enum { OUTPUT, LOG, REPORT, PIPES };

static const double MEASURE_SECONDS = 0.05;

typedef struct {
    const Launch *launch;
    Outcome *outcome;
    struct pollfd ends[PIPES];
    pid_t keeper;
    double deadline, next_measure;
    bool is_decided, has_reported;
    int refusal; /* errno, if `enter` failed, which is not the program's fault */
} Watch;

/* The first ending to be seen is the one that counts. */
static void decide(Watch *watch, Ending ending, int value)
{
    if (watch->is_decided)
        return;
    watch->is_decided = true;
    watch->outcome->ending = ending;
    watch->outcome->value = value;
}

static void keep_end(Buffer *log, size_t most)
{
    if (log->data && log->size > most) {
        memmove(log->data, log->data + log->size - most, most);
        buffer_truncate(log, most);
    }
}

static void check_usage(Watch *watch, Usage usage)
{
    const Launch *launch = watch->launch;
    if (usage.memory > launch->most->memory)
        decide(watch, ENDING_MEMORY, 0);
    else if (usage.threads > launch->most->threads)
        decide(watch, ENDING_THREADS, 0);
    else if (usage.disk + launch->disk_used(launch->context) > launch->most->disk)
        decide(watch, ENDING_DISK, 0);
}

static void take_report(Watch *watch, KeeperReport report)
{
    watch->has_reported = true;
    if (report.kind == KEEPER_NOT_ENTERED)
        watch->refusal = report.value;
    if (report.kind != KEEPER_ENDED)
        decide(watch, ENDING_NOT_STARTED, report.value);
    if (watch->launch->most && !watch->is_decided)
        check_usage(watch, (Usage){0});
    if (WIFSIGNALED(report.value))
        decide(watch, ENDING_SIGNALLED, WTERMSIG(report.value));
    else
        decide(watch, ENDING_EXITED, WEXITSTATUS(report.value));
}

static void take(Watch *watch, int pipe, const uint8_t *data, size_t size)
{
    Outcome *outcome = watch->outcome;
    if (pipe == REPORT) {
        KeeperReport report;
        memcpy(&report, data, sizeof report);
        take_report(watch, report);
    } else if (pipe == OUTPUT) {
        if (outcome->output.size <= watch->launch->most_output)
            buffer_append(&outcome->output, data, size);
    } else if (!watch->launch->is_build) {
        buffer_append(&outcome->log, data, size);
        keep_end(&outcome->log, LOG_SIZE);
    } else if (outcome->log.size < BUILD_LOG_SIZE) {
        buffer_append(&outcome->log, data, size);
    }
}

/* Reads what has come within the wait, and tells whether anything had. */
static bool drain(Watch *watch, int milliseconds)
{
    uint8_t chunk[1 << 16];
    bool any = false;
    if (poll(watch->ends, PIPES, milliseconds) <= 0)
        return false;
    for (int i = 0; i < PIPES; i++) {
        size_t most = i == REPORT ? sizeof(KeeperReport) : sizeof chunk;
        ssize_t count = watch->ends[i].revents ? read(watch->ends[i].fd, chunk, most) : -1;
        any |= count > 0;
        if (count == 0)
            watch->ends[i].fd = -1;
        else if (count > 0)
            take(watch, i, chunk, (size_t)count);
    }
    return any;
}

static void check_limits(Watch *watch)
{
    double now = clock_now();
    if (now >= watch->deadline || !runner_keep_going(watch->launch->runner)) {
        decide(watch, ENDING_TIME, 0);
    } else if (watch->launch->most && now >= watch->next_measure) {
        check_usage(watch, usage_of_descendants(watch->keeper));
        /* Where measuring is slow, it still takes no more than a fifth of the time. */
        watch->next_measure = now + fmax(MEASURE_SECONDS, 5 * (clock_now() - now));
    }
    if (watch->is_decided) {
        kill(watch->keeper, SIGTERM);
        kill(watch->keeper, SIGCONT);
    }
}

static void await_keeper(Watch *watch)
{
    while (watch->ends[REPORT].fd >= 0) {
        if (!watch->is_decided)
            check_limits(watch);
        drain(watch, POLL_MILLISECONDS);
    }
    /* A pipe holds 1 MiB at most; any more comes from something that could not be killed. */
    for (int i = 0; i < 17 && drain(watch, 0); i++) {
    }
    int status = 0;
    while (waitpid(watch->keeper, &status, 0) < 0 && errno == EINTR) {
    }
    if (WIFSIGNALED(status))
        take_report(watch, (KeeperReport){KEEPER_ENDED, status});
}

static void make_lines_printable(Buffer *log)
{
    for (size_t i = 0; i < log->size; i++)
        if (log->data[i] == 0 || log->data[i] == '\t' || log->data[i] == '\r')
            log->data[i] = ' ';
    for (char *line = (char *)log->data, *end; line; line = end ? end + 1 : NULL) {
        if ((end = strchr(line, '\n')))
            *end = 0;
        text_make_printable(line);
        if (end)
            *end = '\n';
    }
}

/* Later errors mostly follow from the first. The line before it often says where it happened. */
static void keep_first_error(Buffer *log)
{
    static const char *const marks[] = {
        "error:", "error[", ": error ", "error at ", "undefined reference", "***"};
    char *text = (char *)log->data, *first = NULL;
    for (size_t i = 0; text && i < COUNT_OF(marks); i++) {
        char *found = strcasestr(text, marks[i]);
        first = found && (!first || found < first) ? found : first;
    }
    for (int breaks = 0; first && first > text && (breaks += first[-1] == '\n') < 2;)
        first--;
    keep_end(log, first ? log->size - (size_t)(first - text) : LOG_SIZE);
    if (log->data && log->size > LOG_SIZE) {
        const uint8_t *last = memrchr(log->data, '\n', LOG_SIZE);
        buffer_truncate(log, last ? (size_t)(last + 1 - log->data) : LOG_SIZE);
    }
}

static bool run_with_pipes(const Launch *launch, int pipes[PIPES][2], Outcome *outcome)
{
    Watch watch = {launch, outcome, .deadline = clock_now() + launch->seconds,
                   .next_measure = clock_now() + MEASURE_SECONDS};
    watch.keeper = keeper_start(launch, pipes[launch->is_build ? LOG : OUTPUT][1], pipes[LOG][1],
                                pipes[REPORT][1]);
    if (watch.keeper < 0)
        return false;
    for (int i = 0; i < PIPES; i++) {
        watch.ends[i] = (struct pollfd){.fd = pipes[i][0], .events = POLLIN};
        close(pipes[i][1]);
        pipes[i][1] = -1;
    }
    pool_step_aside();
    await_keeper(&watch);
    pool_step_back();
    if (launch->is_build)
        keep_first_error(&outcome->log);
    make_lines_printable(&outcome->log);
    errno = watch.refusal ? watch.refusal : EAGAIN; /* a keeper that says nothing could not fork */
    return watch.has_reported && !watch.refusal;
}

bool process_run(const Launch *launch, Outcome *outcome, Error *error)
{
    int pipes[PIPES][2] = {{-1, -1}, {-1, -1}, {-1, -1}};
    bool ok = true;
    for (int i = 0; ok && i < PIPES; i++)
        ok = pipe2(pipes[i], O_CLOEXEC) == 0;
    ok = (ok && run_with_pipes(launch, pipes, outcome)) ||
         error_set(error, ERROR_SYSTEM, "cannot run a program: %s", strerror(errno));
    for (int i = 0; i < 2 * PIPES; i++)
        if (pipes[i / 2][i % 2] >= 0)
            close(pipes[i / 2][i % 2]);
    return ok && (runner_keep_going(launch->runner) || error_stopped(error)) &&
           (!(outcome->output.failed || outcome->log.failed) || error_no_memory(error));
}

void outcome_free(Outcome *outcome)
{
    buffer_free(&outcome->output);
    buffer_free(&outcome->log);
}
