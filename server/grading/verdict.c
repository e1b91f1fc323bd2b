#include "server/grading/verdict.h"

#include <math.h>
#include <string.h>

#include "server/grading/course.h"
#include "server/grading/diagnose.h"
#include "server/grading/findings.h"

/* Bytes for each pixel: two images and two renders of mistakes, their block means and the marks. */
enum { MEMORY_PER_PIXEL = 21 };

/* One verdict in the making. */
typedef struct {
    Grader *grader;
    const Reference *reference;
    Trial *trial;
    Bytes file; /* the trial's, less any text before the image */
    Diagnosis diagnosis;
    json_t *accepted, *verdict;
    bool ignores_alpha;
    Error *error;
} Hearing;

static bool blame_file(const Hearing *h)
{
    h->trial->unreadable = !error_is_ours(h->error);
    if (h->error->line > 0)
        error_set(h->error, ERROR_INVALID, "line %d of the image: %s", h->error->line,
                  h->error->detail);
    return false;
}

/* Takes over `item`, which is NULL if memory ran out. */
static bool append(const Hearing *h, json_t *list, json_t *item)
{
    return json_array_append_new(list, item) == 0 || error_no_memory(h->error);
}

static bool note(const Hearing *h, const char *text)
{
    return append(h, h->diagnosis.notes, json_string(text));
}

static bool note_text_before(const Hearing *h, Bytes before)
{
    enum { QUOTED = 60 };
    size_t length = 0;
    while (length < before.size && length < QUOTED && !strchr("\r\n", before.data[length]))
        length++;
    json_t *finding = finding_create("", 0,
                                     "There is text before the image, starting \"%.*s\", so other "
                                     "programs will not open it. Print messages to standard error.",
                                     (int)length, (const char *)before.data);
    bool ok = append(h, h->diagnosis.notes, json_incref(json_object_get(finding, "message")));
    json_decref(finding);
    return ok;
}

static bool note_format(const Hearing *h, const Image *submission)
{
    return submission->format != IMAGE_JPEG ||
           note(h, "This image is a JPEG, which is lossy: its compression alone can fail a "
                   "comparison. Write PNG, PPM, BMP or TGA.");
}

static bool conclude(Hearing *h, json_t *figures)
{
    h->verdict = figures;
    return json_object_update_new(
               figures, json_pack("{sO sO sO}", "diagnosis", h->diagnosis.findings, "notes",
                                  h->diagnosis.notes, "accepted", h->accepted)) == 0 ||
           error_no_memory(h->error);
}

static bool conclude_wrong_size(Hearing *h, const Image *found, const Image *expected)
{
    bool turned = found->width == expected->height && found->height == expected->width;
    return append(h, h->diagnosis.findings,
                  finding_create("wrong_size", 1, "Your image is %dx%d, and should be %dx%d%s.",
                                 found->width, found->height, expected->width, expected->height,
                                 turned ? "; width and height are swapped" : "")) &&
           conclude(h, json_pack("{sb sI sf sn sn sn sn}", "pass", 0, "bad_pixels",
                                 (json_int_t)pixel_count(expected), "bad_share", 1.0, "max_error",
                                 "rmse", "psnr", "ssim"));
}

/* Equal images have no finite PSNR. */
static bool conclude_from(Hearing *h, Comparison *c)
{
    const Image *shown = c->options.block == 1 ? &c->expected : c->reference;
    return compare_measure(c, h->grader->runner, h->error) &&
           (!h->trial->picture || compare_picture(c->submission, shown, c, h->grader->runner,
                                                  h->trial->picture, h->error)) &&
           (!c->pass || !c->submission->flaw[0] || note(h, c->submission->flaw)) &&
           conclude(h, json_pack("{sb sI sf si sf so sf}", "pass", c->pass, "bad_pixels",
                                 (json_int_t)c->bad_pixels, "bad_share", c->bad_share, "max_error",
                                 c->max_error, "rmse", c->rmse, "psnr",
                                 c->rmse > 0 ? json_real(20 * log10(255 / c->rmse)) : json_null(),
                                 "ssim", c->ssim));
}

static bool accepts_any(const CompareOptions *options)
{
    return memchr(options->accepts, true, sizeof options->accepts) != NULL;
}

/* If an accepted variant passes the submission, the figures are those against that variant. */
static bool try_accepted(Hearing *h, const Inquiry *inquiry)
{
    Mistakes mistakes;
    Confirmation confirmation;
    bool ok = solve_accepted(inquiry, &mistakes, &confirmation, h->error);
    for (size_t i = 0; ok && i < mistakes.count; i++)
        ok = append(h, h->accepted, json_string(mistakes.items[i].hypothesis->code)) &&
             diagnosis_accept(inquiry, mistakes.items[i], &h->diagnosis, h->error);
    ok = ok && (mistakes.count == 0 || conclude_from(h, &confirmation.comparison));
    confirmation_free(&confirmation);
    return ok;
}

static bool examine(const Inquiry *inquiry, void *context, Error *error)
{
    Hearing *h = context;
    if (inquiry->comparison->pass)
        return diagnose_hidden(inquiry, &h->diagnosis, error);
    if (accepts_any(&h->trial->options) && !try_accepted(h, inquiry))
        return false;
    return h->verdict || h->trial->skip_diagnosis || diagnose(inquiry, &h->diagnosis, error);
}

static bool needs_examining(const Hearing *h, const Comparison *c)
{
    if (c->pass)
        return !h->trial->skip_diagnosis && h->reference->scene && diagnosis_may_be_hidden(c);
    return !h->trial->skip_diagnosis || accepts_any(&c->options);
}

static bool judge(Hearing *h, const Image *found, const Image *expected)
{
    const Trial *trial = h->trial;
    Pixels objects = {0};
    Comparison c = {0};
    if (trial->mask && !same_size(trial->mask, expected))
        return error_set(h->error, ERROR_INVALID, "the mask is %dx%d, and the reference is %dx%d",
                         trial->mask->width, trial->mask->height, expected->width,
                         expected->height);
    bool ok =
        (trial->options.max_bad_of != MAX_BAD_OF_OBJECTS ||
         reference_objects(h->grader, h->reference, expected, &objects, h->error)) &&
        compare_images(found, expected, &trial->options, (Coverage){trial->mask, &objects.image},
                       h->grader->runner, &c, h->error);
    pixels_free(&objects);
    ok = ok &&
         (!needs_examining(h, &c) || inquiry_hold(h->grader, h->reference->scene, &c,
                                                  h->ignores_alpha, examine, h, h->error)) &&
         (h->verdict || conclude_from(h, &c));
    comparison_free(&c);
    return ok;
}

static bool is_opaque(const Image *image)
{
    uint8_t all = 255;
    for (size_t i = 0; i < pixel_count(image); i++)
        all &= image->pixels[4 * i + 3];
    return all == 255;
}

static bool holds_alpha(const Image *image)
{
    return image->format != IMAGE_PPM && image->format != IMAGE_JPEG;
}

/* Leaves both as they look: premultiplied, or opaque if one of the files cannot hold alpha. */
static bool settle_alpha(Hearing *h, Image *found, Pixels *expected)
{
    bool can_compare = holds_alpha(found) && holds_alpha(&expected->image);
    Image *both[] = {found, &expected->image};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        if (is_opaque(both[i]))
            continue;
        if (both[i] != found && !pixels_own(expected, h->error))
            return false;
        h->ignores_alpha = !can_compare;
        compare_make_visible(both[i]->pixels, pixel_count(both[i]), h->ignores_alpha);
    }
    return !h->ignores_alpha ||
           note(h, "Only the colours were compared, because PPM and JPEG cannot hold alpha.");
}

static bool decode_and_judge(Hearing *h)
{
    Image found;
    Pixels expected = {0};
    bool ok = (image_read(h->file, h->grader->limits, &found, h->error) || blame_file(h)) &&
              reference_pixels(h->grader, h->reference, &expected, h->error) &&
              settle_alpha(h, &found, &expected);
    if (ok && same_size(&found, &expected.image))
        ok = judge(h, &found, &expected.image);
    else if (ok)
        ok =
            conclude_wrong_size(h, &found, &expected.image) &&
            (!h->trial->picture || compare_picture(&found, &expected.image, NULL, h->grader->runner,
                                                   h->trial->picture, h->error));
    image_free(&found);
    pixels_free(&expected);
    return ok;
}

/* The largest images wait until they have the whole budget to themselves. */
static bool judge_within_budget(Hearing *h, size_t pixels)
{
    Budget *budget = h->grader->budget;
    size_t bytes = !budget                                    ? 0
                   : pixels > budget->most / MEMORY_PER_PIXEL ? budget->most
                                                              : pixels * MEMORY_PER_PIXEL;
    if (budget && !budget_take(budget, bytes, h->grader->runner, h->error))
        return false;
    bool ok = decode_and_judge(h);
    if (budget)
        budget_return(budget, bytes);
    return ok;
}

static bool hear(Hearing *h)
{
    Image found, expected;
    if (!reference_measure(h->reference, &expected, h->error) ||
        !(image_measure(h->file, &found, h->error) || blame_file(h)) || !note_format(h, &found))
        return false;
    size_t pixels = pixel_count(pixel_count(&found) > pixel_count(&expected) ? &found : &expected);
    if (pixels > h->grader->limits->image_pixels)
        return judge_within_budget(h, pixels);
    if (!same_size(&found, &expected) && !h->trial->picture)
        return conclude_wrong_size(h, &found, &expected);
    if (reference_check_memory(h->grader, pixels * MEMORY_PER_PIXEL, h->error))
        return judge_within_budget(h, pixels);
    h->trial->unreadable = pixels > pixel_count(&expected);
    return false;
}

json_t *verdict_reach(Grader *grader, const Reference *reference, Trial *trial, Error *error)
{
    Buffer storage = {0};
    Bytes before;
    Hearing h = {grader,
                 reference,
                 trial,
                 image_find(trial->file, &storage, &before),
                 {json_array(), .notes = json_array()},
                 json_array(),
                 .error = error};
    bool ok = (before.size == 0 || note_text_before(&h, before)) && hear(&h);
    trial->named = h.diagnosis.named;
    ok = ok && (json_array_size(h.diagnosis.findings) == 0 || trial->skip_diagnosis ||
                course_suggest(grader, reference, trial, h.verdict, error));
    json_decref(h.diagnosis.findings);
    json_decref(h.diagnosis.notes);
    json_decref(h.accepted);
    buffer_free(&storage);
    if (ok)
        return h.verdict;
    json_decref(h.verdict);
    return NULL;
}
