/* A folder and a real redis-server on loopback, which last for one test. */
#pragma once

#include <ftw.h>
#include <hiredis/hiredis.h>
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/store/copy.h"
#include "server/store/job_queue.h"
#include "tests/support/suite.h"

enum { ON_SQLITE, ON_REDIS, STORE_KINDS };

static char folder[] = "/tmp/candela-store-XXXXXX";
static pid_t redis_process;
static int redis_port;
static StoreSettings settings = {1 << 20, 1 << 20, 3600, 3600, .claim_seconds = 3600};
static const Client anyone = {"192.0.2.1"};

static inline int free_port(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM, 0);
    ck_assert(bind(probe, (struct sockaddr *)&address, size) == 0);
    ck_assert(getsockname(probe, (struct sockaddr *)&address, &size) == 0);
    close(probe);
    return ntohs(address.sin_port);
}

static inline void redis_start(void)
{
    char port[8];
    redis_port = redis_port ? redis_port : free_port();
    snprintf(port, sizeof port, "%d", redis_port);
    if ((redis_process = fork()) == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execlp("redis-server", "redis-server", "--bind", "127.0.0.1", "--port", port, "--dir",
               folder, "--appendonly", "yes", "--appendfsync", "always", "--requirepass",
               "p@ss/word", "--logfile", "redis.log", NULL);
        _exit(127);
    }
}

static inline void redis_kill(void)
{
    if (redis_process > 0 && kill(redis_process, SIGKILL) == 0)
        waitpid(redis_process, NULL, 0);
    redis_process = 0;
}

static inline Store *try_open(int kind, Error *error)
{
    char url[80];
    snprintf(url, sizeof url, "redis://:p%%40ss%%2Fword@127.0.0.1:%d/3", redis_port);
    return kind == ON_SQLITE ? store_open_sqlite(folder, &settings, error)
                             : store_open_redis(url, &settings, error);
}

static inline StoreUsage await_store(Store *store)
{
    StoreUsage usage;
    Error error;
    while (!store_usage(store, &usage, &error)) {
        ck_assert_msg(error.kind == ERROR_UNAVAILABLE, "%s", error.detail);
        ck_assert_msg(waitpid(redis_process, NULL, WNOHANG) == 0, "redis-server did not start");
        usleep(2000);
    }
    return usage;
}

static inline Store *open_store(int kind)
{
    Error error;
    if (kind == ON_REDIS && !redis_process)
        redis_start();
    Store *store = try_open(kind, &error);
    ck_assert_msg(store, "%s", error.detail);
    await_store(store);
    return store;
}

/* As after a crash of whatever holds the data. */
static inline Store *reopen(Store *store, int kind)
{
    store_close(store);
    redis_kill();
    return open_store(kind);
}

static inline void make_folder(void)
{
    signal(SIGPIPE, SIG_IGN);
    ck_assert_ptr_nonnull(mkdtemp(folder));
}

static inline int remove_one(const char *path, const struct stat *status, int type,
                             struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static inline void remove_folder(void)
{
    redis_kill();
    nftw(folder, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

/* For calls whose last argument is the test's `error`. */
#define SUCCEEDS(call) ck_assert_msg(call, "%s", error.detail)
#define FAILS(call, expected) ck_assert(!(call) && error.kind == (expected))

/* Asserts the buffer's text, and frees it. */
static inline void assert_holds(Buffer *buffer, const char *text)
{
    ck_assert_str_eq(buffer->data ? (char *)buffer->data : "", text);
    buffer_free(buffer);
}
