/* candela publish */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/json.h"
#include "server/autograder/portable.h"
#include "server/autograder/tree.h"
#include "server/cli/assignment_file.h"
#include "server/cli/commands.h"
#include "server/cli/data_folder.h"
#include "server/cli/grader.h"
#include "server/cli/input.h"
#include "server/cli/remote.h"
#include "server/cli/report.h"
#include "server/grading/members.h"

typedef struct {
    const char *assignment, *address, *name, *token_file;
    Limits limits;
} Settings;

static const Option options[] = {
    {"name", OPTION_TEXT, offsetof(Settings, name), "NAME",
     .help = "on the server (default: the file's, or for assignment.json its folder's)"},
    {"token-file", OPTION_TEXT, offsetof(Settings, token_file), "FILE",
     .help = "holds the staff token, in place of CANDELA_ADMIN_TOKEN"},
    {"Limits", OPTION_GROUP, offsetof(Settings, limits), .group = limit_options},
    {0},
};

typedef struct {
    const Settings *settings;
    Remote remote;
    Buffer token, route;
    size_t uploads;
    bool is_refused; /* the error is the server's */
} Publishing;

/* The token in this user's own data folder is sent to no other machine. */
static bool find_token(Publishing *p, Error *error)
{
    enum { MOST_BYTES = 4096 };
    const char *file = p->settings->token_file, *variable = getenv("CANDELA_ADMIN_TOKEN");
    if (file && !input_read(file, MOST_BYTES, &p->token, error))
        return error_set(error, error->kind, "--token-file: %s", error->detail);
    if (!file && variable && variable[0]) {
        buffer_printf(&p->token, "%s", variable);
    } else if (!file && p->remote.is_local) {
        char *folder = data_folder_path(getenv("CANDELA_DATA_DIR"), error);
        if (folder)
            tree_read_file(folder, admin_token_file, MOST_BYTES, &p->token, error);
        free(folder);
    }
    buffer_truncate(&p->token, p->token.data ? strcspn((char *)p->token.data, "\r\n") : 0);
    return p->token.size > 0 ||
           error_set(error, ERROR_INVALID,
                     "the staff token is needed; set CANDELA_ADMIN_TOKEN, or give --token-file");
}

/* The name goes into the route with every other character escaped, and the server judges it. */
static bool make_route(Publishing *p, Error *error)
{
    char *path = path_absolute(p->settings->assignment), *slash = path ? strrchr(path, '/') : NULL;
    if (slash && strcmp(slash, "/assignment.json") == 0)
        *slash = 0;
    else if (slash && strrchr(slash, '.'))
        *strrchr(slash, '.') = 0;
    const char *name = p->settings->name ? p->settings->name : path ? basename(path) : "";
    buffer_printf(&p->route, "/v1/assignments/");
    for (const char *c = name; *c; c++)
        if (isalnum((uint8_t)*c) || (c > name && strchr("-_.", *c)))
            buffer_printf(&p->route, "%c", *c);
        else
            buffer_printf(&p->route, "%%%02X", (uint8_t)*c);
    bool ok = (path && !p->route.failed) || error_no_memory(error);
    free(path);
    return ok;
}

static json_t *request(Publishing *p, const char *method, const char *route, Bytes body,
                       Error *error)
{
    json_t *reply =
        remote_send(&p->remote, (const char *)p->token.data, method, route, body, error);
    p->is_refused = !reply;
    return reply;
}

static bool upload(void *context, Bytes file, const char *name, Error *error)
{
    Publishing *p = context;
    json_t *reply = request(p, "POST", "/v1/assets", file, error);
    bool ok =
        reply || error_set(error, error->kind, "cannot upload %.100s: %s", name, error->detail);
    p->uploads++;
    json_decref(reply);
    return ok;
}

static bool put_assignment(Publishing *p, const Assignment *assignment, const Limits *limits,
                           Error *error)
{
    Buffer text = {0};
    json_t *document = portable_make(assignment, limits, (Uploader){upload, p}, error);
    json_t *reply =
        document && (json_write(document, JSON_COMPACT, &text) || error_no_memory(error))
            ? request(p, "PUT", (const char *)p->route.data, buffer_bytes(&text), error)
            : NULL;
    bool ok = reply != NULL;
    if (ok)
        printf("%s%s: version %.0f, with %zu test%s and %zu file%s\n", p->remote.address,
               (const char *)p->route.data, member_number(reply, "version"), assignment->count,
               assignment->count == 1 ? "" : "s", p->uploads, p->uploads == 1 ? "" : "s");
    json_decref(reply);
    json_decref(document);
    buffer_free(&text);
    return ok;
}

static int publish(void *argument, Grader *grader)
{
    const Settings *settings = argument;
    Publishing p = {.settings = settings};
    Assignment assignment = {0};
    Error error;
    int status = STATUS_DONE;
    if (!remote_open(&p.remote, settings->address, &error) || !find_token(&p, &error) ||
        !make_route(&p, &error))
        status = report_error(settings->address, &error);
    else if (!assignment_file_load(settings->assignment, grader, &assignment, &error) ||
             !put_assignment(&p, &assignment, grader->limits, &error))
        status = report_error(p.is_refused ? settings->address : settings->assignment, &error);
    assignment_free(&assignment);
    remote_close(&p.remote);
    buffer_free(&p.token);
    buffer_free(&p.route);
    return status;
}

static int run(int argc, char **argv)
{
    Settings settings = {.limits = default_limits};
    options_parse(&publish_command, argc, argv, &settings);
    settings.assignment = argv[0];
    settings.address = argv[1];
    if (path_is_standard(settings.assignment) && !settings.name)
        options_fail(&publish_command, "an assignment from standard input needs --name");
    return command_run_grader(0, &settings.limits, publish, &settings);
}

const Command publish_command = {
    .name = "publish",
    .summary = "put an assignment on a server, with its scenes and their files",
    .operands = "ASSIGNMENT.json SERVER",
    .least_operands = 2,
    .most_operands = 2,
    .details = "A changed assignment gets the next version, and earlier grades stay. For a server\n"
               "on this machine, the staff token is also looked for in your data folder.",
    .examples =
        "candela publish hw1/assignment.json localhost:8080\n"
        "candela publish draft.json https://render.example.edu --name hw2 --token-file token\n",
    .options = options,
    .run = run,
};
