/* candela copy-store */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/cli/commands.h"
#include "server/cli/data_folder.h"
#include "server/cli/report.h"
#include "server/cli/store_options.h"
#include "server/store/copy.h"

typedef struct {
    const char *data_folder, *redis;
    StoreSettings store;
} Settings;

static const Option options[] = {
    {"redis", OPTION_TEXT, offsetof(Settings, redis), "URL", .help = "the Redis to copy into"},
    OPTION_DATA_FOLDER(offsetof(Settings, data_folder)),
    {"Storage", OPTION_GROUP, offsetof(Settings, store), .group = store_options},
    {0},
};

static int copy(const Settings *settings, const char *folder)
{
    Error error;
    size_t added;
    Store *from = store_sqlite_exists(folder, &error)
                      ? store_open_sqlite(folder, &settings->store, &error)
                      : NULL;
    if (!from)
        return report_error(folder, &error);
    Store *to = store_open_redis(settings->redis, &settings->store, &error);
    StoreUsage usage;
    bool ok = to && store_usage(to, &usage, &error) && store_check_whole(from, &error) &&
              store_copy(from, to, &added, &error);
    store_close(from);
    store_close(to);
    if (!ok)
        return report_error("candela copy-store", &error);
    printf("copied %zu record%s from %s\n", added, added == 1 ? "" : "s", folder);
    return STATUS_DONE;
}

static int run(int argc, char **argv)
{
    Settings settings = {0};
    Error error;
    options_parse(&copy_command, argc, argv, &settings);
    if (!settings.redis)
        options_fail(&copy_command, "expected --redis URL");
    signal(SIGPIPE, SIG_IGN);
    char *folder = data_folder_path(settings.data_folder, &error);
    int status = folder ? copy(&settings, folder) : report_error("candela copy-store", &error);
    free(folder);
    return status;
}

const Command copy_command = {
    .name = "copy-store",
    .summary = "copy a data folder into Redis, to move to several machines",
    .details =
        "It copies scenes, assets, assignments, grades and jobs, overwrites nothing, and can\n"
        "be run again. Stop the server first. The environment is read as for serve.",
    .examples = "candela copy-store --redis redis://localhost:6379\n"
                "candela copy-store --data-dir /var/lib/candela --redis redis://:secret@redis/2\n",
    .options = options,
    .reads_environment = true,
    .run = run,
};
