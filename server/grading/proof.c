#include "server/grading/proof.h"

enum { LEAST_FIXED = 6 }; /* spots of the sample */

#define LEAST_FOLLOW 0.8
#define MOST_BROKEN 0.05 /* pixels that the mistake makes wrong, for each that it makes right */
#define MOST_ERROR 0.25  /* that it leaves in the pixels that it makes right */

/* Counts of pixels, by the sample's weights. */
typedef struct {
    double fixed, broken, missed;
    double bad, changed_bad, change;
    double speckles, fixed_speckles; /* among the bad pixels */
    double error_with, error_without;
    size_t fixed_spots;
    int worst;
    Spot witness;
} Evidence;

typedef struct {
    const Inquiry *inquiry;
    const Sample *sample;
    const Hypothesis *hypothesis;
    Prediction with[MOST_PREDICTIONS], without[MOST_PREDICTIONS];
    bool reflects[MOST_PREDICTIONS]; /* a later stage has a part in the pixel */
    bool trusts_background; /* a pixel of the background's colour can speak for the mistake */
    bool skips_speckles;    /* another mistake could make any of them match */
} Test;

/* A miss says nothing against a mistake where another program may round to the other side of an
 * edge, and little where a later stage has a part in the pixel. */
static double weight_of_miss(const Test *t, size_t i, bool is_closer)
{
    const Sighting *seen = &t->with[i].seen;
    if (inquiry_is_near(t->inquiry, t->sample->spots[i], seen->color))
        return 0;
    if (t->reflects[i])
        return is_closer ? 0 : 0.25;
    return 1;
}

static bool shows_background(const Test *t, size_t i)
{
    return inquiry_agree(t->inquiry, t->with[i].seen.color, t->inquiry->background);
}

static void weigh(const Test *t, size_t i, Evidence *e)
{
    Spot spot = t->sample->spots[i];
    const uint8_t *found = inquiry_found(t->inquiry, spot), *color = t->with[i].seen.color;
    double weight = t->sample->weights[i], bad = weight * t->sample->was_bad[i];
    int tolerance = inquiry_tolerance(t->inquiry), after = pixel_error(found, color);
    int before = pixel_error(found, t->without[i].seen.color);
    int change = pixel_error(color, t->without[i].seen.color);
    bool is_in_speckle = is_speckle(t->inquiry, spot);
    double speckle = weight * (t->sample->is_bad[i] && before > tolerance && is_in_speckle);
    e->bad += bad;
    e->speckles += speckle;
    if (after <= tolerance ? before <= tolerance : change <= tolerance)
        return;
    e->changed_bad += bad;
    e->change += bad * change;
    int rank = 1 + before + 256 * (after <= tolerance) + 512 * t->sample->was_bad[i];
    if (rank > e->worst) {
        e->worst = rank;
        e->witness = spot;
    }
    if (t->skips_speckles && is_in_speckle)
        return;
    if (before <= tolerance) {
        e->broken += weight;
    } else if (after > tolerance) {
        e->missed += weight * weight_of_miss(t, i, 2 * after < before);
    } else if (!t->with[i].is_vague && (t->trusts_background || !shows_background(t, i))) {
        e->fixed += weight;
        e->fixed_speckles += speckle;
        e->fixed_spots++;
        e->error_with += weight * after;
        e->error_without += weight * before;
    }
}

static bool is_convincing(const Evidence *e, const Hypothesis *h, double follow)
{
    if (h->unknown == UNKNOWN_SPECKLES && e->fixed_speckles < 0.5 * e->speckles)
        return false;
    return e->fixed_spots >= LEAST_FIXED && follow >= LEAST_FOLLOW &&
           e->broken <= MOST_BROKEN * e->fixed && e->error_with <= MOST_ERROR * e->error_without;
}

/* Many mistakes leave a picture empty, so they must also get something right that can be seen. */
static bool reproduces_something(const Test *t)
{
    size_t count = 0;
    for (size_t i = 0; i < t->sample->count; i++)
        count += !t->with[i].is_vague && !shows_background(t, i) &&
                 inquiry_agree(t->inquiry, t->with[i].seen.color,
                               inquiry_found(t->inquiry, t->sample->spots[i]));
    return count >= 2 * (size_t)LEAST_FIXED;
}

/* Mistakes hide or enlarge each other, so what one does alone counts as much. */
static bool add_effect_alone(Test *t, Proof *proof, Error *error)
{
    const Sample *sample = t->sample;
    const Image *expected = &t->inquiry->comparison->expected;
    double bad = 0, change = 0;
    if (!predict_spots(t->inquiry, &(Mistakes){{proof->mistake}, 1}, (Term){0}, sample->spots,
                       sample->count, t->with, error))
        return error->kind == ERROR_NOT_FOUND;
    for (size_t i = 0; i < sample->count; i++) {
        double weight = sample->weights[i] * sample->was_bad[i];
        bad += weight;
        change += weight * pixel_error(t->with[i].seen.color,
                                       pixel_at(expected, sample->spots[i].x, sample->spots[i].y));
    }
    proof->effect = (proof->effect + change / fmax(bad, 1)) / 2;
    return true;
}

bool proof_make(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes,
                size_t which, bool is_complete, Proof *proof, Error *error)
{
    const Hypothesis *h = mistakes->items[which].hypothesis;
    Mistakes others = mistakes_without(mistakes, which);
    Test t = {inquiry, sample, .hypothesis = h};
    *proof = (Proof){.mistake = mistakes->items[which]};
    if (!predict_spots(inquiry, mistakes, (Term){0}, sample->spots, sample->count, t.with, error))
        return false;
    if (!predict_spots(inquiry, &others, (Term){0}, sample->spots, sample->count, t.without, error))
        return error->kind == ERROR_NOT_FOUND;
    if (h->stage > STAGE_OUTLINE && h->stage < STAGE_RECURSION && inquiry_has_terms(inquiry) &&
        !sample_find_reflections(inquiry, sample, mistakes, t.reflects, error))
        return false;
    t.trusts_background = (is_complete || h->stage != STAGE_OUTLINE) && reproduces_something(&t);
    for (size_t i = 0; i < others.count && h->unknown != UNKNOWN_SPECKLES; i++)
        t.skips_speckles |= others.items[i].hypothesis->unknown == UNKNOWN_SPECKLES;
    Evidence e = {0};
    for (size_t i = 0; i < sample->count; i++)
        weigh(&t, i, &e);
    proof->follow = e.fixed / fmax(e.fixed + e.broken + e.missed, 1);
    proof->share = e.changed_bad / fmax(e.bad, 1);
    proof->effect = e.change / fmax(e.bad, 1);
    proof->witness = e.witness;
    if (others.count > 0 && !add_effect_alone(&t, proof, error))
        return false;
    proof->holds = is_complete ? e.fixed_spots >= LEAST_FIXED / 2 && proof->follow >= 0.5
                               : is_convincing(&e, h, proof->follow);
    return true;
}
