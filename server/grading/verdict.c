#include "server/grading/verdict.h"

#include <math.h>

#include "server/grading/diagnose.h"
#include "server/grading/findings.h"
#include "server/grading/members.h"

/* Bytes for each pixel: two images and two renders of mistakes, their block means and the mask. */
enum { MEMORY_PER_PIXEL = 21 };

static bool blame_file(Trial *trial, Error *error)
{
    trial->unreadable = !error_is_ours(error);
    if (error->line > 0)
        error_set(error, ERROR_INVALID, "line %d of the image: %s", error->line, error->detail);
    return false;
}

static json_t *notes_on(const Image *submission)
{
    if (submission->format != IMAGE_JPEG)
        return json_array();
    return json_pack("[s]", "This image is a JPEG, which is lossy: its compression alone can fail "
                            "a comparison. Write PNG, PPM, BMP or TGA.");
}

static json_t *wrong_size(const Image *found, const Image *expected)
{
    bool turned = found->width == expected->height && found->height == expected->width;
    json_t *finding = finding_create("wrong_size", 1, "Your image is %dx%d, and should be %dx%d%s.",
                                     found->width, found->height, expected->width, expected->height,
                                     turned ? "; width and height are swapped" : "");
    return json_pack("{sb sI sf sn sn sn sn s[o] so}", "pass", 0, "bad_pixels",
                     (json_int_t)pixel_count(expected), "bad_share", 1.0, "max_error", "rmse",
                     "psnr", "ssim", "diagnosis", finding, "notes", notes_on(found));
}

/* Takes over `diagnosis`. Equal images have no finite PSNR. */
static json_t *summarise(const Comparison *c, json_t *diagnosis)
{
    return json_pack("{sb sI sf si sf so sf so so}", "pass", c->pass, "bad_pixels",
                     (json_int_t)c->bad_pixels, "bad_share", c->bad_share, "max_error",
                     c->max_error, "rmse", c->rmse, "psnr",
                     c->rmse > 0 ? json_real(20 * log10(255 / c->rmse)) : json_null(), "ssim",
                     c->ssim, "diagnosis", diagnosis, "notes", notes_on(c->submission));
}

static bool same_size(const Image *a, const Image *b)
{
    return a->width == b->width && a->height == b->height;
}

static bool judge(Grader *grader, Reference *reference, const Trial *trial, const Image *found,
                  const Image *expected, json_t **verdict, Error *error)
{
    if (!same_size(found, expected)) {
        *verdict = wrong_size(found, expected);
        return !trial->picture ||
               compare_picture(found, expected, NULL, grader->runner, trial->picture, error);
    }
    Comparison c;
    bool ok = compare_images(found, expected, &trial->options, grader->runner, &c, error) &&
              (!trial->picture ||
               compare_picture(found, expected, &c, grader->runner, trial->picture, error));
    json_t *diagnosis = NULL;
    if (ok && !c.pass && !trial->skip_diagnosis)
        ok = (diagnosis = diagnose(grader, reference, &c, error)) != NULL;
    if (ok)
        *verdict = summarise(&c, diagnosis ? diagnosis : json_array());
    comparison_free(&c);
    return ok;
}

static bool decode_and_judge(Grader *grader, Reference *reference, Trial *trial, json_t **verdict,
                             Error *error)
{
    Image found;
    Pixels expected = {0};
    bool ok =
        (image_read(trial->file, grader->limits, &found, error) || blame_file(trial, error)) &&
        reference_pixels(grader, reference, &expected, error) &&
        judge(grader, reference, trial, &found, &expected.image, verdict, error);
    image_free(&found);
    pixels_free(&expected);
    return ok;
}

/* The largest images wait until they have the whole budget to themselves. */
static bool judge_within_budget(Grader *grader, Reference *reference, Trial *trial, size_t pixels,
                                json_t **verdict, Error *error)
{
    Budget *budget = grader->budget;
    size_t bytes = !budget                                    ? 0
                   : pixels > budget->most / MEMORY_PER_PIXEL ? budget->most
                                                              : pixels * MEMORY_PER_PIXEL;
    if (budget && !budget_take(budget, bytes, grader->runner, error))
        return false;
    bool ok = decode_and_judge(grader, reference, trial, verdict, error);
    if (budget)
        budget_return(budget, bytes);
    return ok;
}

json_t *verdict_reach(Grader *grader, Reference *reference, Trial *trial, Error *error)
{
    Image found, expected;
    json_t *verdict = NULL;
    if (!reference_measure(reference, &expected, error) ||
        !(image_measure(trial->file, &found, error) || blame_file(trial, error)))
        return NULL;
    size_t pixels = pixel_count(pixel_count(&found) > pixel_count(&expected) ? &found : &expected);
    if (!same_size(&found, &expected) && !trial->picture &&
        pixels <= grader->limits->image_pixels) {
        verdict = wrong_size(&found, &expected);
    } else if (pixels <= grader->limits->image_pixels &&
               !reference_check_memory(grader, pixels * MEMORY_PER_PIXEL, error)) {
        trial->unreadable = pixels > pixel_count(&expected);
        return NULL;
    } else if (!judge_within_budget(grader, reference, trial, pixels, &verdict, error)) {
        json_decref(verdict);
        return NULL;
    }
    if (!verdict)
        error_no_memory(error);
    return verdict;
}

void verdict_describe_numbers(const json_t *verdict, const char *indent, Buffer *text)
{
    double bad = member_number(verdict, "bad_pixels");
    if (json_is_number(json_object_get(verdict, "rmse")))
        buffer_printf(text,
                      "%s%.0f bad pixel%s (%.3f%%), largest error %.0f, RMSE %.2f, SSIM %.4f\n",
                      indent, bad, bad == 1 ? "" : "s", 100 * member_number(verdict, "bad_share"),
                      member_number(verdict, "max_error"), member_number(verdict, "rmse"),
                      member_number(verdict, "ssim"));
}

void verdict_describe(const json_t *verdict, const char *indent, Buffer *text)
{
    verdict_describe_numbers(verdict, indent, text);
    size_t i;
    json_t *item;
    json_array_foreach(json_object_get(verdict, "diagnosis"), i, item)
        buffer_printf(text, "%s%s: %s\n", indent, member_text(item, "code"),
                      member_text(item, "message"));
    json_array_foreach(json_object_get(verdict, "notes"), i, item)
        buffer_printf(text, "%s%s\n", indent, json_string_value(item));
}
