#include "server/grading/test_trial.h"

#include "server/grading/prediction.h"
#include "server/grading/test_data.h"

/* The test's data, which is read anew if the assignment was not loaded. */
typedef struct {
    TestData *own;
    Reference reference;
    const Image *mask;
} Files;

static bool open_files(Grader *grader, const Test *test, Files *files, Error *error)
{
    files->own = test->data ? NULL : test_data_read(grader, test, error);
    const TestData *data = test->data ? test->data : files->own;
    if (!data)
        return false;
    files->reference = (Reference){buffer_bytes(&data->reference), data->scene, test->folder,
                                   .has_profile = test->profile.document || test->profile.set};
    files->mask = data->ignored.pixels ? &data->ignored : NULL;
    return true;
}

json_t *test_try(Grader *grader, const Test *test, Trial *trial, Error *error)
{
    Files files;
    if (!open_files(grader, test, &files, error))
        return NULL;
    trial->options = test->options;
    trial->mask = files.mask;
    json_t *verdict = verdict_reach(grader, &files.reference, trial, error);
    test_data_destroy(files.own);
    return verdict;
}

typedef struct {
    Mistake mistake;
    bool shows;
} Supposition;

static bool suppose(const Inquiry *inquiry, void *context, Error *error)
{
    Supposition *s = context;
    Confirmation c;
    bool ok = predict_image(inquiry, &(Mistakes){{s->mistake}, 1}, &c, error);
    s->shows = ok && c.comparison.bad_share > 2 * c.comparison.options.max_bad;
    confirmation_free(&c);
    return ok || error->kind == ERROR_NOT_FOUND;
}

/* The scene's own render stands for the image that passed. */
bool test_would_show(Grader *grader, const Test *test, Mistake mistake, bool *shows, Error *error)
{
    Files files;
    Pixels pixels = {0};
    Comparison c = {0};
    Supposition s = {mistake, false};
    CompareOptions options = test->options;
    *shows = false;
    if (compare_accepts(&options, mistake.hypothesis))
        return true;
    if (!open_files(grader, test, &files, error))
        return false;
    const Scene *scene = files.reference.scene;
    options.max_bad_of = MAX_BAD_OF_IMAGE;
    bool ok = !scene || files.reference.file.size ||
              (reference_pixels(grader, &files.reference, &pixels, error) &&
               compare_images(&pixels.image, &pixels.image, &options,
                              (Coverage){.mask = files.mask}, grader->runner, &c, error) &&
               inquiry_hold(grader, scene, &c, false, suppose, &s, error));
    *shows = s.shows;
    comparison_free(&c);
    pixels_free(&pixels);
    test_data_destroy(files.own);
    return ok;
}
