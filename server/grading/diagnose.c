#include "server/grading/diagnose.h"

#include "server/grading/damage.h"
#include "server/grading/findings.h"

/* Takes over `item`, which is NULL if memory ran out. */
static bool append(json_t *list, json_t *item, Error *error)
{
    return json_array_append_new(list, item) == 0 || error_no_memory(error);
}

static bool is_one_color(const Inquiry *inquiry, const Image *image)
{
    for (size_t i = 0; i < pixel_count(image); i++)
        if (!inquiry_agree(inquiry, image->pixels, image->pixels + 4 * i))
            return false;
    return true;
}

static bool is_uniform_alpha(const Image *image)
{
    for (size_t i = 0; i < pixel_count(image); i++)
        if (image->pixels[4 * i + 3] != image->pixels[3])
            return false;
    return true;
}

/* Where both images vary in alpha, a difference in it comes from the outlines. */
static bool has_wrong_alpha(const Inquiry *inquiry)
{
    const Comparison *c = inquiry->comparison;
    size_t bad = 0, in_alpha = 0;
    for (size_t i = 0; i < pixel_count(&c->found); i++) {
        if (c->marks[i] != MARK_BAD)
            continue;
        bad++;
        in_alpha += abs(c->found.pixels[4 * i + 3] - c->expected.pixels[4 * i + 3]) >
                    inquiry_tolerance(inquiry);
    }
    return 2 * in_alpha >= bad && (is_uniform_alpha(&c->found) || is_uniform_alpha(&c->expected));
}

static json_t *finding_of_alpha(const Comparison *c)
{
    return finding_create(
        "wrong_alpha", 1, "%s",
        is_uniform_alpha(&c->expected) && c->expected.pixels[3] == 255
            ? "Your image is transparent where it should be opaque; set alpha to 255 in every "
              "pixel."
            : "Your image has the same alpha in every pixel; this one should have 255 on objects, "
              "and 0 where a ray hits nothing.");
}

/* What is wrong with the file as a whole. It leaves `finding` as JSON null if nothing is. */
static json_t *finding_of_file(const Inquiry *inquiry)
{
    const Comparison *c = inquiry->comparison;
    const char *damage = c->submission->flaw[0] ? c->submission->flaw : damage_find(inquiry);
    const uint8_t *color = c->submission->pixels;
    if (damage)
        return finding_create("damaged_image", 1, "%s", damage);
    if (has_wrong_alpha(inquiry))
        return finding_of_alpha(c);
    if (is_one_color(inquiry, c->submission) && !is_one_color(inquiry, c->reference))
        return finding_create(
            "blank", 1,
            "Your whole image is one colour, (%d, %d, %d); check that camera rays hit something, "
            "and that colours are multiplied by 255 before they are written.",
            color[0], color[1], color[2]);
    return json_null();
}

typedef struct {
    Solution solution;
    Measurement measurement;
} Results;

static bool names_any(const Inquiry *inquiry, const Solution *solution)
{
    bool found = false;
    for (size_t i = 0; i < solution->mistakes.count; i++)
        found |=
            !compare_accepts(&inquiry->comparison->options, solution->mistakes.items[i].hypothesis);
    return found;
}

static bool solve_and_measure(const Inquiry *inquiry, void *context, Error *error)
{
    Results *r = context;
    return solve(inquiry, &r->solution, error) &&
           ((r->solution.passes && names_any(inquiry, &r->solution)) ||
            measure(inquiry, &r->solution.mistakes, &r->measurement, error));
}

/* Only a single mistake has alternatives, so there is room for all. */
static bool name(const Inquiry *inquiry, const Solution *solution, const Proof *proof,
                 bool is_alternative, Diagnosis *d, Error *error)
{
    d->named.items[d->named.count++] = proof->mistake;
    return append(d->findings, finding_of_proof(inquiry, solution, proof, is_alternative), error);
}

/* Takes over `rest`, the finding on what the mistakes leave or JSON null. It goes before those
 * mistakes that would lead a student away from a larger error. */
static bool report(const Inquiry *inquiry, const Solution *solution, json_t *rest, Diagnosis *d,
                   Error *error)
{
    size_t place = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < solution->mistakes.count; i++) {
        const Proof *p = &solution->proofs[i];
        if (compare_accepts(&inquiry->comparison->options, p->mistake.hypothesis)) {
            ok = diagnosis_accept(inquiry, p->mistake, d, error);
            continue;
        }
        ok = name(inquiry, solution, p, false, d, error);
        if (proof_is_major(p) || p->share >= 1 - solution->explains)
            place = json_array_size(d->findings);
    }
    for (size_t i = 0; ok && i < solution->alternative_count; i++)
        ok = name(inquiry, solution, &solution->alternatives[i], true, d, error);
    bool failed = !json_is_null(rest) && json_array_insert_new(d->findings, place, rest) != 0;
    return ok && (!failed || error_no_memory(error));
}

/* Without time for the scene, there is still time for what the two images alone can show. */
static bool diagnose_lighting(const Inquiry *inquiry, Results *r, Diagnosis *d, Error *error)
{
    Inquiry used = *inquiry;
    bool is_hurried =
        inquiry->scene && !inquiry_in_spare_time(inquiry, solve_and_measure, r, error);
    if (is_hurried && !inquiry_ran_out_of_time(inquiry, error))
        return false;
    if (is_hurried && names_any(inquiry, &r->solution))
        return report(
            inquiry, &r->solution,
            r->solution.passes
                ? json_null()
                : finding_create("unexplained", 0,
                                 "There was not time to study the rest of the difference."),
            d, error);
    used.scene = is_hurried ? NULL : used.scene;
    if (!used.scene && !solve_and_measure(&used, r, error))
        return false;
    bool is_rest = names_any(inquiry, &r->solution);
    return report(&used, &r->solution,
                  r->solution.passes && is_rest
                      ? json_null()
                      : finding_of_measurement(&used, &r->measurement,
                                               is_rest ? fmax(r->solution.explains, 0.001) : 0,
                                               is_hurried),
                  d, error);
}

bool diagnosis_accept(const Inquiry *inquiry, Mistake mistake, Diagnosis *diagnosis, Error *error)
{
    return append(diagnosis->notes, mistake_describe(inquiry, mistake, "This is accepted: "),
                  error);
}

bool diagnose(const Inquiry *inquiry, Diagnosis *diagnosis, Error *error)
{
    json_t *finding = finding_of_file(inquiry);
    if (!json_is_null(finding))
        return append(diagnosis->findings, finding, error);
    Results results = {0};
    return diagnose_lighting(inquiry, &results, diagnosis, error);
}

bool diagnosis_may_be_hidden(const Comparison *c)
{
    enum { LEAST_PIXELS = 50 };
    size_t off = c->bad_pixels + c->forgiven_pixels;
    return c->options.block == 1 && off >= LEAST_PIXELS && off >= pixel_count(&c->found) / 2000;
}

static bool look_for_hidden(const Inquiry *inquiry, void *proof, Error *error)
{
    return solve_hidden(inquiry, proof, error);
}

bool diagnose_hidden(const Inquiry *inquiry, Diagnosis *diagnosis, Error *error)
{
    Proof proof;
    if (!inquiry_in_spare_time(inquiry, look_for_hidden, &proof, error))
        return inquiry_ran_out_of_time(inquiry, error);
    if (!proof.holds || compare_accepts(&inquiry->comparison->options, proof.mistake.hypothesis))
        return true;
    return append(diagnosis->notes,
                  mistake_describe(inquiry, proof.mistake,
                                   "This image passes, but a mistake reproduces it far better than "
                                   "the reference does. "),
                  error);
}
