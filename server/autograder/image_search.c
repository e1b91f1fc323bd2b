#include "server/autograder/image_search.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/text.h"
#include "server/autograder/export_names.h"
#include "server/autograder/tree.h"
#include "server/grading/test_data.h"

enum { RANK_SCENE = 1, RANK_OUTPUT, RANK_TEST, MOST_LISTED = 4 };

/* The test that a file stands for, and how well. */
struct Claim {
    const Test *test; /* NULL for none */
    const Test *near; /* for an image without a test, the one whose name it may have misspelt */
    int rank;
    size_t depth;
    bool is_lossy;
    bool is_altered; /* its name fits only once a copy's mark or a second extension is taken off */
    bool is_handout; /* it lies where a course keeps the images that it hands out */
};

static size_t stem_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot ? (size_t)(dot - name) : strlen(name);
}

static bool is_named(const char *stem, const char *name, size_t length)
{
    return length > 0 && strlen(stem) == length && strncasecmp(stem, name, length) == 0;
}

static int rank_stem(const char *stem, const char *file, const Test *test)
{
    const char *output = test_data_output_name(test->data);
    const char *scene = test->path ? basename(test->path) : "";
    return strcasecmp(stem, test->name) == 0 || strcasecmp(file, test->name) == 0 ? RANK_TEST
           : is_named(stem, output, stem_length(output))                          ? RANK_OUTPUT
           : is_named(stem, scene, stem_length(scene))                            ? RANK_SCENE
                                                                                  : 0;
}

/* A file that is not named for a test counts only if it could stand for no other. Gives whether the
 * name fits any test at all. */
static bool claim_stem(const char *stem, const char *file, const Assignment *assignment,
                       Claim *claim)
{
    size_t fits = 0;
    for (const Test *test = assignment->tests; test < assignment->tests + assignment->count;
         test++) {
        int rank = rank_stem(stem, file, test);
        fits += rank > 0;
        if (rank > claim->rank) {
            claim->test = test;
            claim->rank = rank;
        }
    }
    if (fits > 1 && claim->rank < RANK_TEST)
        claim->test = NULL;
    return fits > 0;
}

static bool cut_ending(char *stem, const char *ending)
{
    size_t length = strlen(stem), cut = strlen(ending);
    bool fits = length > cut && strcasecmp(stem + length - cut, ending) == 0;
    if (fits)
        stem[length - cut] = 0;
    return fits;
}

/* Takes off what a browser, a file manager or Canvas adds to the name of a copy: " (1)", " 2", "-1"
 * or " copy". Or takes off an extension that was typed where the real one is hidden. */
static bool undo_alteration(char *stem)
{
    const char *extension = image_extension(stem);
    if (extension)
        return cut_ending(stem, extension);
    size_t length = strlen(stem), end = length - (length > 0 && stem[length - 1] == ')'), at = end;
    while (at > 0 && isdigit((uint8_t)stem[at - 1]))
        at--;
    if (at == end || at < 2 || !strchr(end < length ? "(" : " -", stem[at - 1]))
        return cut_ending(stem, " - copy") || cut_ending(stem, " copy");
    stem[at - 1] = 0;
    cut_ending(stem, " ");
    return true;
}

static bool lies_among_handouts(const char *name)
{
    static const char *const words[] = {"expected", "reference", "required_output"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        const char *found = strcasestr(name, words[i]);
        if (found && strchr(found, '/'))
            return true;
    }
    return false;
}

static const Test *nearest_test(const char *stem, const Assignment *assignment)
{
    const char *names[MOST_TESTS];
    for (size_t i = 0; i < assignment->count; i++)
        names[i] = assignment->tests[i].name;
    const char *nearest = text_nearest(stem, names, assignment->count);
    for (size_t i = 0; i < assignment->count; i++)
        if (names[i] == nearest)
            return &assignment->tests[i];
    return NULL;
}

static Claim claim_of(const char *name, const Assignment *assignment)
{
    const char *file = basename(name), *extension = image_extension(file);
    Claim claim = {.is_handout = lies_among_handouts(name)};
    if (!extension)
        return claim;
    claim.is_lossy = strncasecmp(extension, ".jp", 3) == 0;
    for (const char *c = name; *c; c++)
        claim.depth += *c == '/';
    char stem[NAME_MAX + 1];
    snprintf(stem, sizeof stem, "%.*s", (int)(extension - file), file);
    while (!claim_stem(stem, file, assignment, &claim) && undo_alteration(stem))
        claim.is_altered = true;
    if (!claim.test && !claim.is_handout)
        claim.near = nearest_test(stem, assignment);
    return claim;
}

bool image_search_begin(ImageSearch *search, const Submission *submission,
                        const Assignment *assignment, Error *error)
{
    *search = (ImageSearch){submission, calloc(submission->names.count + 1, sizeof(Claim))};
    for (size_t i = 0; search->claims && i < submission->names.count; i++)
        search->claims[i] = claim_of(submission->names.items[i], assignment);
    return search->claims || error_no_memory(error);
}

void image_search_end(ImageSearch *search)
{
    free(search->claims);
}

/* Of equals, the later name wins, since "diffuse (2).png" is newer than "diffuse (1).png". */
static bool is_no_worse(const Claim *a, const Claim *b)
{
    long differences[] = {b->is_handout - a->is_handout, (long)b->depth - (long)a->depth,
                          b->is_altered - a->is_altered, a->rank - b->rank,
                          b->is_lossy - a->is_lossy};
    for (size_t i = 0; i < COUNT_OF(differences); i++)
        if (differences[i] != 0)
            return differences[i] > 0;
    return true;
}

/* The index of the best file but `other`; the count of files if there is none. */
static size_t find_best(const ImageSearch *search, const Test *test, size_t other)
{
    size_t count = search->submission->names.count, best = count;
    for (size_t i = 0; i < count; i++)
        if (i != other && search->claims[i].test == test &&
            (best == count || is_no_worse(&search->claims[i], &search->claims[best])))
            best = i;
    return best;
}

/* Those of hidden tests count as spare, or their absence from the list would give them away. */
static size_t list_spare_files(const ImageSearch *search, bool images_only, Buffer *text)
{
    size_t count = 0;
    for (size_t i = 0; i < search->submission->names.count; i++) {
        const char *name = search->submission->names.items[i];
        const Test *test = search->claims[i].test;
        if ((!test || test->hidden) && (!images_only || image_extension(name)) &&
            count++ < MOST_LISTED)
            buffer_printf(text, "%s%.60s", count > 1 ? ", " : "", name);
    }
    if (count > MOST_LISTED)
        buffer_printf(text, " and %zu more", count - MOST_LISTED);
    return count;
}

static bool say_what_is_there(const ImageSearch *search, const Test *test, Handin *handin,
                              Error *error)
{
    Buffer list = {0};
    bool has_images = list_spare_files(search, true, &list) > 0;
    if (!has_images)
        list_spare_files(search, false, &list);
    handin_give_up(
        handin, "missing_image",
        "There is no image named %s.png (or .ppm, .bmp, .tga, .jpg).%s%.290s%s", test->name,
        has_images      ? " These images are there: "
        : list.size > 0 ? " Without --run, only images are graded. These files are there: "
                        : "",
        list.size > 0 ? (char *)list.data : "", list.size > 0 ? "." : "");
    for (size_t i = 0; i < search->submission->names.count && !handin->doubt[0]; i++)
        if (search->claims[i].near == test)
            snprintf(handin->doubt, sizeof handin->doubt,
                     "%.200s was not graded, but its name is close to this test's.",
                     search->submission->names.items[i]);
    bool ok = !list.failed || error_no_memory(error);
    buffer_free(&list);
    return ok;
}

bool image_search_take(const ImageSearch *search, const Test *test, const Limits *limits,
                       Handin *handin, Error *error)
{
    const Submission *submission = search->submission;
    size_t none = submission->names.count, best = find_best(search, test, none);
    if (best == none)
        return say_what_is_there(search, test, handin, error);
    const char *name = submission->names.items[best], *path = submission->paths.items[best];
    const Claim *claim = &search->claims[best];
    if (claim->is_handout) {
        handin_give_up(handin, "missing_image",
                       "The only image for this test is %.200s, in a folder that is named for the "
                       "course's own images. Put yours in another folder.",
                       name);
        snprintf(handin->doubt, sizeof handin->doubt,
                 "%.200s was not graded, since it may be an image that the course handed out.",
                 name);
        return true;
    }
    if (claim->is_altered || claim->depth > 0)
        snprintf(handin->message, sizeof handin->message, "The image is %.200s.", name);
    size_t second = find_best(search, test, best);
    const Claim *rival = &search->claims[second];
    if (second != none && !rival->is_handout && (claim->depth > 0 || rival->is_altered))
        snprintf(handin->doubt, sizeof handin->doubt,
                 "%.200s was graded, but %.200s could be this test's image too.", name,
                 submission->names.items[second]);
    char *folder = path_folder(path);
    bool ok =
        folder ? handin_take_file(handin, folder, basename(path), name, limits->asset_bytes, error)
               : error_no_memory(error);
    free(folder);
    return ok;
}

/* Nothing at the top is a test's image. And either two folders there have an image for the same
 * test, or no image was found and the top has several archives or a platform's names. */
bool image_search_sees_class(const ImageSearch *search)
{
    const StringList *names = &search->submission->names;
    size_t exported = 0, claimed = 0, common = paths_common_folder(names);
    bool has_rivals = false;
    for (size_t i = 0; i < names->count; i++) {
        const Claim *claim = &search->claims[i];
        const char *name = names->items[i] + common;
        bool is_at_top = !strchr(name, '/');
        exported += (is_at_top && archive_stem_length(name) > 0) || export_name_is_known(name);
        if (!claim->test || claim->is_handout)
            continue;
        if (is_at_top)
            return false;
        const char *first = names->items[find_best(search, claim->test, names->count)] + common;
        has_rivals |= strncmp(name, first, strcspn(name, "/") + 1) != 0;
        claimed++;
    }
    return has_rivals || (claimed == 0 && exported > 1);
}
