/* A PrairieLearn question is a folder with info.json, question.html and tests/. In the grader's
 * container, tests/ is /grade/tests, and the student's files are in /grade/student. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/json.h"
#include "server/autograder/package.h"
#include "server/autograder/tree.h"
#include "server/work/random.h"

#define OURS "tests/autograder"

/* For starting up, and for the last test's verdict. */
enum { SPARE_SECONDS = 30 };

static bool write_run(const Package *package, const char *folder, Error *error)
{
    Buffer text = {0};
    buffer_printf(
        &text,
        "#!/bin/sh\n"
        "# PrairieLearn runs this for each submission. To try it elsewhere, set GRADE to a\n"
        "# folder that holds tests/ and student/.\n"
        "set -eu\n"
        "root=${GRADE:-/grade}\n\n%s"
        "mkdir -p \"$root/student\"\n"
        "exec sh \"$root/" OURS "/grade.sh\" \"$root/student\" "
        "\"$root/results/results.json\"\n",
        package->runs_programs ? "chmod go-rwx \"$root\"\n" : "");
    return tree_write_text(folder, "run.sh", &text, error);
}

/* The page is a Mustache template, and a list of files has commas between them. */
static void append_text(Buffer *page, const char *text, bool is_in_list)
{
    Buffer escaped = {0};
    report_append_escaped(&escaped, text);
    for (size_t i = 0; i < escaped.size; i++) {
        char c = (char)escaped.data[i];
        if (c == '{')
            buffer_printf(page, "&#123;");
        else
            buffer_printf(page, "%s%c", is_in_list && c == ',' ? "\\" : "", c);
    }
    page->failed |= escaped.failed;
    buffer_free(&escaped);
}

static bool write_page(const Package *package, const char *question, Error *error)
{
    Buffer page = {0};
    buffer_printf(&page, "<pl-question-panel>\n  <p>");
    append_text(&page, package->assignment->title, false);
    buffer_printf(&page, "</p>\n  <pl-file-upload file-names=\"");
    for (size_t i = 0; i < package->uploads.count; i++) {
        buffer_printf(&page, "%s", i > 0 ? ", " : "");
        append_text(&page, package->uploads.items[i], true);
    }
    buffer_printf(&page, "\"></pl-file-upload>\n"
                         "</pl-question-panel>\n\n"
                         "<pl-submission-panel>\n"
                         "  <pl-external-grader-results></pl-external-grader-results>\n"
                         "  <pl-file-preview></pl-file-preview>\n"
                         "</pl-submission-panel>\n");
    return tree_write_text(question, "question.html", &page, error);
}

/* Its UUID is of version 4: random, but for the two digits that say so. */
static json_t *new_info(const Package *package, Error *error)
{
    char hex[31];
    if (!random_hex(hex, sizeof hex - 1, error))
        return NULL;
    json_t *uuid =
        json_sprintf("%.8s-%.4s-4%.3s-8%.3s-%.12s", hex, hex + 8, hex + 12, hex + 15, hex + 18);
    json_t *info = json_pack("{so ss ss ss sb}", "uuid", uuid, "title", package->assignment->title,
                             "topic", "Ray tracing", "type", "v3", "singleVariant", 1);
    if (!info)
        error_no_memory(error);
    return info;
}

static json_t *read_info(const Package *package, const char *question, Error *error)
{
    Buffer file = {0};
    json_t *info = tree_read_file(question, "info.json", default_limits.scene_bytes, &file, error)
                       ? json_read(buffer_bytes(&file), &default_limits, error)
                   : error->kind == ERROR_NOT_FOUND ? new_info(package, error)
                                                    : NULL;
    buffer_free(&file);
    if (json_is_object(info))
        return info;
    error_set(error, info ? ERROR_INVALID : error->kind, "its info.json cannot be kept: %s",
              info ? "it is not an object" : error->detail);
    json_decref(info);
    return NULL;
}

static bool write_info(const Package *package, json_t *info, const char *question, Error *error)
{
    json_t *earlier = json_object_get(info, "externalGradingOptions");
    json_t *options = json_pack("{sb ss* ss sI}", "enabled", 1, "image", package->image,
                                "entrypoint", "/bin/sh /grade/" OURS "/run.sh", "timeout",
                                (json_int_t)ceil(package->seconds) + SPARE_SECONDS);
    json_t *fallback = json_pack("{ss}", "image", PRAIRIELEARN_IMAGE);
    Buffer text = {0};
    text.failed = (json_is_object(earlier) && json_object_update_missing(options, earlier) != 0) ||
                  json_object_update_missing(options, fallback) != 0 ||
                  json_object_set_new(info, "gradingMethod", json_string("External")) != 0 ||
                  json_object_set(info, "externalGradingOptions", options) != 0 ||
                  !json_write(info, JSON_INDENT(2), &text);
    buffer_printf(&text, "\n");
    json_decref(options);
    json_decref(fallback);
    return tree_write_text(question, "info.json", &text, error);
}

static bool copy_entry(void *target, TreeEntry *entry, Error *error)
{
    char *path = string_printf("%s/%s", (const char *)target, entry->relative);
    bool ok = path ? S_ISDIR(entry->status.st_mode) || tree_copy_file(entry->path, path, error)
                   : error_no_memory(error);
    free(path);
    return ok;
}

static bool has_file(const char *question, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", question, name);
    return access(path, F_OK) == 0;
}

bool package_for_prairielearn(const Package *package, const char *folder, const char *question,
                              Error *error)
{
    if (has_file(question, OURS) && !has_file(question, OURS "/grade.sh"))
        return error_set(error, ERROR_INVALID, "it has a " OURS " that Candela did not make");
    bool has_page = has_file(question, "question.html");
    if (!has_page && package->uploads.count == 0)
        return error_set(
            error, ERROR_INVALID,
            "PrairieLearn must know which files students hand in; name each with --file");
    char *target = string_printf("%s/" OURS, question);
    json_t *info = NULL;
    bool ok = (target || error_no_memory(error)) && (info = read_info(package, question, error)) &&
              write_run(package, folder, error);
    if (ok)
        tree_remove(target);
    ok = ok && tree_walk(folder, copy_entry, target, error) &&
         write_info(package, info, question, error) &&
         (has_page || write_page(package, question, error));
    json_decref(info);
    free(target);
    return ok;
}
