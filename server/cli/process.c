#include "server/cli/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "renderer/base/text.h"
#include "server/work/clock.h"

enum { LOG_SIZE = 2000, POLL_MILLISECONDS = 5 };
enum { OUTPUT, LOG, EXEC_ERROR, PIPES };

/* Appends the word at `*line`, and moves past it. */
static bool split_word(const char **line, Buffer *words, Error *error)
{
    char quote = 0;
    const char *at = *line;
    for (; *at && (quote || !strchr(" \t\n", *at)); at++) {
        if (quote ? *at == quote : *at == '"' || *at == '\'') {
            quote = quote ? 0 : *at;
            continue;
        }
        if (!quote && strchr("<>|&;", *at))
            return error_set(error, ERROR_INVALID,
                             "no shell runs this, so %c means nothing; leave {output} out to have "
                             "standard output graded, or run a script",
                             *at);
        at += *at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\", at[1])));
        buffer_append(words, at, 1);
    }
    *line = at;
    if (quote)
        return error_set(error, ERROR_INVALID, "a %c is never closed", quote);
    return buffer_append(words, "", 1) || error_no_memory(error);
}

bool process_split(const char *line, Buffer *words, Error *error)
{
    while (*(line += strspn(line, " \t\n")))
        if (!split_word(&line, words, error))
            return false;
    return words->size > 0 || error_set(error, ERROR_INVALID, "the command is empty");
}

/* Both lists end with NULL, and borrow their strings. */
static bool make_lists(Bytes words, Buffer *arguments, Buffer *environment)
{
    const char *end = NULL;
    for (const char *word = (const char *)words.data; word < (const char *)words.data + words.size;
         word += strlen(word) + 1)
        buffer_append(arguments, &word, sizeof word);
    for (char **variable = environ; *variable; variable++)
        if (!bytes_start_with(bytes_of_string(*variable), "CANDELA_"))
            buffer_append(environment, variable, sizeof *variable);
    return buffer_append(arguments, &end, sizeof end) &&
           buffer_append(environment, &end, sizeof end);
}

/* Other threads may hold locks at the fork, so this calls nothing that takes one. */
static _Noreturn void become(char **arguments, char **environment, int pipes[PIPES][2])
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGPIPE, SIG_DFL);
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0 &&
        dup2(pipes[OUTPUT][1], STDOUT_FILENO) >= 0 && dup2(pipes[LOG][1], STDERR_FILENO) >= 0)
        execvpe(arguments[0], arguments, environment);
    int reason = errno;
    _exit(write(pipes[EXEC_ERROR][1], &reason, sizeof reason) < 0 ? 126 : 127);
}

static void keep_end(Buffer *log)
{
    if (log->size > LOG_SIZE) {
        memmove(log->data, log->data + log->size - LOG_SIZE, LOG_SIZE);
        buffer_truncate(log, LOG_SIZE);
    }
}

/* Reads what has come within the wait, and tells whether anything had. */
static bool drain(struct pollfd ends[2], int milliseconds, size_t most_output, Outcome *outcome)
{
    char chunk[1 << 16];
    bool any = false;
    if (poll(ends, 2, milliseconds) <= 0)
        return false;
    for (int i = OUTPUT; i <= LOG; i++) {
        ssize_t count = ends[i].revents ? read(ends[i].fd, chunk, sizeof chunk) : -1;
        any |= count > 0;
        if (count == 0)
            ends[i].fd = -1;
        else if (count > 0 && (i == LOG || outcome->output.size <= most_output))
            buffer_append(i == LOG ? &outcome->log : &outcome->output, chunk, (size_t)count);
    }
    keep_end(&outcome->log);
    return any;
}

/* Leaves the child unreaped, so that its process group's number cannot pass to another. */
static bool has_ended(pid_t child)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)child, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

static int watch(pid_t child, int pipes[PIPES][2], double seconds, size_t most_output,
                 Outcome *outcome)
{
    struct pollfd ends[2] = {{.fd = pipes[OUTPUT][0], .events = POLLIN},
                             {.fd = pipes[LOG][0], .events = POLLIN}};
    double deadline = clock_now() + seconds;
    while (!has_ended(child) && !(outcome->timed_out = clock_now() >= deadline))
        drain(ends, POLL_MILLISECONDS, most_output, outcome);
    kill(-child, SIGKILL);
    kill(child, SIGKILL);
    /* A pipe holds 1 MiB at most; any more comes from something that left the group. */
    for (int i = 0; i < 17 && drain(ends, 0, most_output, outcome); i++) {
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

static void describe_end(Outcome *outcome, const char *subject, int status, double seconds)
{
    char *text = outcome->failure;
    size_t size = sizeof outcome->failure;
    if (outcome->timed_out)
        snprintf(text, size, "%s was stopped after the limit of %g s.", subject, seconds);
    else if (WIFSIGNALED(status))
        snprintf(text, size, "%s crashed: %s (signal %d).", subject, strsignal(WTERMSIG(status)),
                 WTERMSIG(status));
    else if (WEXITSTATUS(status) != 0)
        snprintf(text, size, "%s exited with status %d.", subject, WEXITSTATUS(status));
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

static bool run_with_pipes(char **arguments, char **environment, int pipes[PIPES][2],
                           const char *subject, double seconds, size_t most_output,
                           Outcome *outcome)
{
    pid_t child = fork();
    if (child < 0)
        return false;
    if (child == 0)
        become(arguments, environment, pipes);
    for (int i = 0; i < PIPES; i++) {
        close(pipes[i][1]);
        pipes[i][1] = -1;
    }
    int reason = 0;
    bool started = read(pipes[EXEC_ERROR][0], &reason, sizeof reason) <= 0;
    describe_end(outcome, subject, watch(child, pipes, seconds, most_output, outcome), seconds);
    if (!started)
        snprintf(outcome->failure, sizeof outcome->failure, "%.200s could not be started: %s.",
                 arguments[0], strerror(reason));
    make_lines_printable(&outcome->log);
    return true;
}

bool process_run(Bytes words, const char *subject, double seconds, size_t most_output,
                 Outcome *outcome, Error *error)
{
    Buffer arguments = {0}, environment = {0};
    int pipes[PIPES][2] = {{-1, -1}, {-1, -1}, {-1, -1}};
    bool ok = make_lists(words, &arguments, &environment);
    for (int i = 0; ok && i < PIPES; i++)
        ok = pipe2(pipes[i], O_CLOEXEC) == 0;
    ok = ok && run_with_pipes((char **)arguments.data, (char **)environment.data, pipes, subject,
                              seconds, most_output, outcome);
    if (!ok)
        error_set(error, ERROR_SYSTEM, "cannot run a program: %s", strerror(errno));
    for (int i = 0; i < 2 * PIPES; i++)
        if (pipes[i / 2][i % 2] >= 0)
            close(pipes[i / 2][i % 2]);
    buffer_free(&arguments);
    buffer_free(&environment);
    return ok && (!(outcome->output.failed || outcome->log.failed) || error_no_memory(error));
}

void outcome_free(Outcome *outcome)
{
    buffer_free(&outcome->output);
    buffer_free(&outcome->log);
}
