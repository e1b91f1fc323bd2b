/* Other threads may hold locks at the fork, so nothing in the children takes one or allocates. */
#include "server/autograder/keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "server/autograder/usage.h"

enum { REPORT = LAUNCH_FIRST_DESCRIPTOR - 1 }; /* the descriptor after standard error */

static void send_report(KeeperReport report)
{
    if (write(REPORT, &report, sizeof report) < 0)
        _exit(1);
}

static void close_from(int first)
{
    if (syscall(SYS_close_range, first, ~0U, 0) == 0)
        return;
    for (long descriptor = first, end = sysconf(_SC_OPEN_MAX); descriptor < end; descriptor++)
        close((int)descriptor);
}

static _Noreturn void become_program(const Launch *launch)
{
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setsid();
    /* In this order, since a link in place of the folder would be followed with our rights. */
    bool has_entered = !launch->enter || launch->enter(launch->context);
    if (has_entered && (!launch->folder || chdir(launch->folder) == 0)) {
        prctl(PR_SET_PDEATHSIG, SIGKILL); /* after `enter`, since a change of user clears it */
        close_from(REPORT + 1);
        execvpe(launch->arguments[0], launch->arguments, launch->environment);
    }
    send_report((KeeperReport){has_entered ? KEEPER_NOT_STARTED : KEEPER_NOT_ENTERED, errno});
    _exit(127);
}

/* Until the program has ended or the keeper is told to stop. The program is left unreaped, so that
 * the number of its process group cannot pass to another. */
static void await_end(pid_t program)
{
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    sigaddset(&awaited, SIGTERM);
    for (;;) {
        siginfo_t ended = {0};
        if (waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid == program)
            return;
        if (ended.si_pid != 0)
            waitpid(ended.si_pid, NULL, 0);
        else if (sigwaitinfo(&awaited, NULL) == SIGTERM)
            return;
    }
}

/* Killing a whole group at once outruns a program that keeps forking. */
static void kill_if_child(void *keeper, const ProcessState *process)
{
    if (process->parent != *(pid_t *)keeper)
        return;
    if (process->group > 1 && process->group != getpgrp())
        kill(-process->group, SIGKILL);
    kill(process->id, SIGKILL);
}

/* Each round's orphans become the keeper's children for the next. Gives the program's status. */
static int kill_all(pid_t program)
{
    enum { MOST_ROUNDS = 3000 }; /* sudo's children, for one, cannot be killed */
    int status = SIGKILL, any;
    kill(-program, SIGKILL);
    kill(program, SIGKILL);
    for (pid_t self = getpid(), round = 0, child; round < MOST_ROUNDS; round++) {
        while ((child = waitpid(-1, &any, WNOHANG)) > 0)
            status = child == program ? any : status;
        if (child < 0)
            break;
        usage_visit_processes(kill_if_child, &self);
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    return status;
}

static _Noreturn void keep(const Launch *launch, pid_t candela, int output, int log, int report)
{
    setsid(); /* Ctrl-C is for Candela, and must not look like the program's crash */
    signal(SIGCHLD, SIG_DFL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != candela || dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) < 0 ||
        dup2(output, STDOUT_FILENO) < 0 || dup2(log, STDERR_FILENO) < 0 ||
        dup2(report, REPORT) < 0 || fcntl(REPORT, F_SETFD, FD_CLOEXEC) < 0)
        _exit(1);
    pid_t program = fork();
    if (program == 0)
        become_program(launch);
    if (program < 0)
        _exit(1);
    close_from(REPORT + 1); /* other threads' pipes, which must not be held open */
    await_end(program);
    send_report((KeeperReport){KEEPER_ENDED, kill_all(program)});
    _exit(0);
}

pid_t keeper_start(const Launch *launch, int output, int log, int report)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pid_t candela = getpid(), keeper = fork();
    if (keeper == 0)
        keep(launch, candela, output, log, report);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return keeper;
}
