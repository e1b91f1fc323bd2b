#include "server/cli/student.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "renderer/base/file.h"
#include "renderer/formats/document.h"
#include "renderer/scene/types.h"
#include "server/cli/output.h"

void handin_free(Handin *handin)
{
    buffer_free(&handin->image);
    outcome_free(&handin->outcome);
}

#define give_up(handin, why, ...) \
    ((handin)->code = (why), snprintf((handin)->outcome.failure, ERROR_DETAIL_SIZE, __VA_ARGS__))

/* What a test's scene says about the image to be made. */
struct Order {
    char width[16], height[16];
    char output[NAME_MAX + 1]; /* the file that it names, or "" */
};

static bool read_order(const Test *test, const Limits *limits, Order *order, Error *error)
{
    Scene *scene = assignment_read_scene(test, limits, error);
    if (!scene)
        return false;
    const char *output = document_output_name(scene->name);
    snprintf(order->output, sizeof order->output, "%s", output ? output : "");
    snprintf(order->width, sizeof order->width, "%d", scene_width(scene));
    snprintf(order->height, sizeof order->height, "%d", scene_height(scene));
    scene_destroy(scene);
    return true;
}

/* Only a plain file is read: a pipe would never end, and a link could lead to the answers. */
static bool take_file(const char *path, const Limits *limits, Handin *handin, Error *error)
{
    struct stat status;
    if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode))
        error_set(error, ERROR_INVALID, "it is not a plain file");
    else if (file_read(path, limits->asset_bytes, &handin->image, error))
        return true;
    give_up(handin, "unreadable_image", "%.100s cannot be read: %.300s.", basename(path),
            error->detail);
    return error->kind != ERROR_NO_MEMORY;
}

static size_t stem_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot ? (size_t)(dot - name) : strlen(name);
}

static bool has_stem(const char *name, const char *stem, size_t length)
{
    return length > 0 && stem_length(name) == length && strncasecmp(name, stem, length) == 0;
}

enum { RANK_SCENE = 2, RANK_OUTPUT = 4, RANK_TEST = 6 };

/* How well a file's name fits the test; 0 for not at all. A JPEG ranks one lower than its kind. */
static int rank_name(const char *name, const Test *test, const Order *order)
{
    const char *extension = image_extension(name), *scene = test->path ? basename(test->path) : "";
    if (!extension)
        return 0;
    int rank = has_stem(name, test->name, strlen(test->name)) || strcasecmp(name, test->name) == 0
                   ? RANK_TEST
               : has_stem(name, order->output, stem_length(order->output)) ? RANK_OUTPUT
               : has_stem(name, scene, stem_length(scene))                 ? RANK_SCENE
                                                                           : 0;
    return rank - (rank > 0 && strncasecmp(extension, ".jp", 3) == 0);
}

/* A file that is not named for the test counts only if it could stand for no other. */
static int rank_file(const StudentFolder *folder, const char *name, const Test *test)
{
    int rank = rank_name(name, test, &folder->orders[test->index]);
    for (size_t i = 0; rank > 0 && rank <= RANK_OUTPUT && i < folder->assignment->count; i++)
        if (i != test->index &&
            rank_name(name, &folder->assignment->tests[i], &folder->orders[i]) > 0)
            return 0;
    return rank;
}

bool student_folder_open(StudentFolder *folder, const char *path, const Assignment *assignment,
                         const Limits *limits, Error *error)
{
    *folder = (StudentFolder){path, assignment, calloc(assignment->count, sizeof(Order))};
    bool ok = folder->orders || error_no_memory(error);
    for (size_t i = 0; ok && i < assignment->count; i++)
        ok = read_order(&assignment->tests[i], limits, &folder->orders[i], error);
    return ok;
}

void student_folder_close(StudentFolder *folder)
{
    free(folder->orders);
}

bool student_find_image(const StudentFolder *folder, const Test *test, const Limits *limits,
                        Handin *handin, Error *error)
{
    struct dirent **entries;
    int count = scandir(folder->path, &entries, NULL, alphasort), best = 0;
    if (count < 0)
        return error_set(error, ERROR_SYSTEM, "cannot list %s: %s", folder->path, strerror(errno));
    char path[PATH_MAX];
    for (int i = 0; i < count; i++) {
        int rank = rank_file(folder, entries[i]->d_name, test);
        if (rank > best)
            snprintf(path, sizeof path, "%s/%s", folder->path, entries[i]->d_name);
        best = rank > best ? rank : best;
        free(entries[i]);
    }
    free(entries);
    if (best > 0)
        return take_file(path, limits, handin, error);
    give_up(handin, "missing_image", "There is no image named %s.png (or .ppm, .bmp, .tga, .jpg).",
            test->name);
    return true;
}

/* One run of the program, with a folder of its own for {output} and for a scene written in place.
 */
typedef struct {
    const Test *test;
    Order order;
    char folder[PATH_MAX / 2], scene[PATH_MAX], output[PATH_MAX];
    bool names_output;
} Run;

static bool write_scene(Run *run, Error *error)
{
    const char *text = json_string_value(run->test->scene);
    if (run->test->path) {
        snprintf(run->scene, sizeof run->scene, "%s", run->test->path);
        return true;
    }
    snprintf(run->scene, sizeof run->scene, "%s/%s.%s", run->folder, run->test->name,
             text && text[strspn(text, " \t\r\n")] != '{' ? "test" : "json");
    return text ? output_write(run->scene, bytes_of_string(text), error)
                : output_write_json(run->scene, json_incref(run->test->scene), error);
}

/* A value goes into its word as it is, whatever it holds. */
static bool fill_in(Run *run, Bytes words, Buffer *filled)
{
    const char *const slots[][2] = {{"{output}", run->output},
                                    {"{scene}", run->scene},
                                    {"{name}", run->test->name},
                                    {"{width}", run->order.width},
                                    {"{height}", run->order.height}};
    for (size_t at = 0; at < words.size;) {
        size_t i = 0;
        while (i < COUNT_OF(slots) &&
               !bytes_start_with((Bytes){words.data + at, words.size - at}, slots[i][0]))
            i++;
        run->names_output |= i == 0;
        if (i < COUNT_OF(slots))
            buffer_printf(filled, "%s", slots[i][1]);
        else
            buffer_append(filled, words.data + at, 1);
        at += i < COUNT_OF(slots) ? strlen(slots[i][0]) : 1;
    }
    return !filled->failed;
}

/* Changes whenever the file is written or replaced; zero if there is none. */
static struct timespec change_time(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 ? status.st_ctim : (struct timespec){0};
}

/* The image is {output}; else the file that the scene names, if this run wrote it; else whatever
 * came on standard output. */
static bool collect(const Run *run, struct timespec before, const Limits *limits, Handin *handin,
                    Error *error)
{
    struct timespec after = change_time(run->order.output);
    Buffer *printed = &handin->outcome.output;
    if (handin->outcome.failure[0])
        handin->code = handin->outcome.timed_out ? "timed_out" : "program_failed";
    else if (change_time(run->output).tv_sec != 0)
        return take_file(run->output, limits, handin, error);
    else if (after.tv_sec != before.tv_sec || after.tv_nsec != before.tv_nsec)
        return take_file(run->order.output, limits, handin, error);
    else if (image_detect(buffer_bytes(printed)) != IMAGE_UNKNOWN)
        return buffer_append(&handin->image, printed->data, printed->size) ||
               error_no_memory(error);
    else
        give_up(handin, "missing_image", "Your program wrote no image to %s.",
                run->names_output      ? "the output path that it was given"
                : run->order.output[0] ? run->order.output
                                       : "standard output");
    return true;
}

static bool run_in_folder(const StudentProgram *program, Run *run, const Limits *limits,
                          Handin *handin, Error *error)
{
    snprintf(run->output, sizeof run->output, "%s/%s.%s", run->folder, run->test->name,
             program->extension);
    struct timespec before = change_time(run->order.output);
    Buffer words = {0};
    bool ok = write_scene(run, error) &&
              (fill_in(run, buffer_bytes(&program->words), &words) || error_no_memory(error)) &&
              process_run(buffer_bytes(&words), "Your program", program->seconds,
                          limits->asset_bytes, &handin->outcome, error) &&
              collect(run, before, limits, handin, error);
    buffer_free(&words);
    return ok;
}

static bool passes(const StudentProgram *program, const char *slot)
{
    return memmem(program->words.data, program->words.size, slot, strlen(slot)) != NULL;
}

static bool check_paths(const Test *test, const Scene *scene, Error *error)
{
    for (const Source *source = scene->sources; source && !test->path; source = source->next)
        if (source->is_path && source->text[0] != '/')
            return error_set(error, ERROR_INVALID,
                             "--run would get this scene in a temporary folder, away from "
                             "\"%.100s\"; put the scene in a file of its own",
                             source->text);
    return true;
}

static bool check_size(const StudentProgram *program, const Test *test, const Scene *scene,
                       const Limits *limits, Error *error)
{
    const char *lacking = test->width && !passes(program, "{width}")     ? "{width}"
                          : test->height && !passes(program, "{height}") ? "{height}"
                                                                         : NULL;
    if (!lacking)
        return true;
    Test plain = *test;
    plain.width = plain.height = 0;
    Scene *own = assignment_read_scene(&plain, limits, error);
    bool same =
        own && scene_width(own) == scene_width(scene) && scene_height(own) == scene_height(scene);
    scene_destroy(own);
    return same || error_set(error, ERROR_INVALID,
                             "this test changes its scene's size, so --run needs %s", lacking);
}

bool student_check_program(const StudentProgram *program, const Test *test, const Limits *limits,
                           Error *error)
{
    if (!passes(program, "{scene}"))
        return true;
    Scene *scene = assignment_read_scene(test, limits, error);
    bool ok =
        scene &&
        ((check_paths(test, scene, error) && check_size(program, test, scene, limits, error)) ||
         assignment_fail_in_test(error, test, ""));
    scene_destroy(scene);
    return ok;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

bool student_run_program(const StudentProgram *program, const Test *test, const Limits *limits,
                         Handin *handin, Error *error)
{
    Run run = {.test = test};
    const char *temporary = getenv("TMPDIR");
    snprintf(run.folder, sizeof run.folder, "%s/candela-XXXXXX",
             temporary && *temporary ? temporary : "/tmp");
    if (!read_order(test, limits, &run.order, error))
        return false;
    if (!mkdtemp(run.folder))
        return error_set(error, ERROR_SYSTEM, "cannot make %s: %s", run.folder, strerror(errno));
    bool ok = run_in_folder(program, &run, limits, handin, error);
    nftw(run.folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    return ok;
}
