#include "server/grading/inquiry.h"

#include <math.h>

/* The rank, within the population, of the next spot: one from each equal share of it, at a place
 * that follows the golden ratio so that no pattern in the image can line up with the sample. */
static size_t next_rank(const Sample *sample)
{
    if (sample->population <= SAMPLE_SIZE)
        return sample->count;
    size_t first = sample->count * sample->population / SAMPLE_SIZE;
    size_t end = (sample->count + 1) * sample->population / SAMPLE_SIZE;
    return first + (size_t)(fmod((double)sample->count * 0.6180339887, 1) * (double)(end - first));
}

void inquiry_take_samples(Inquiry *inquiry)
{
    const Comparison *c = inquiry->comparison;
    Sample *samples[2] = {&inquiry->good, &inquiry->bad};
    size_t total = pixel_count(&c->found), bad = 0, width = (size_t)c->found.width;
    for (size_t i = 0; i < total; i++)
        bad += c->bad[i];
    inquiry->bad = (Sample){.population = bad};
    inquiry->good = (Sample){.population = total - bad};
    for (uint8_t kind = 0; kind < 2; kind++) {
        Sample *sample = samples[kind];
        for (size_t i = 0, rank = 0, wanted = 0; i < total && sample->count < SAMPLE_SIZE; i++) {
            if (c->bad[i] != kind || rank++ != wanted)
                continue;
            sample->spots[sample->count++] = (Spot){(int)(i % width), (int)(i / width)};
            wanted = next_rank(sample);
        }
    }
}

/* Points `image` at the render with these mistakes, or at NULL if there can be none. */
static bool render(Inquiry *inquiry, const Mistakes *mistakes, Prediction *p, size_t slot,
                   const Image **image)
{
    *image = &inquiry->comparison->expected;
    if (mistakes->count == 0)
        return true;
    Pixels *pixels = &p->renders[slot];
    if (!reference_pixels_with(inquiry->grader, inquiry->reference, mistakes, pixels,
                               inquiry->error))
        return false;
    *image = pixels->result ? &p->means[slot] : NULL;
    return !*image || compare_take_means(&pixels->image, inquiry->comparison->options.block,
                                         &p->means[slot], inquiry->error);
}

bool inquiry_predict(Inquiry *inquiry, const Mistakes *mistakes, Prediction *p)
{
    *p = (Prediction){.expectation = expectation_of(NULL)};
    Expectation *e = &p->expectation;
    Mistakes solid = {0}, all = {0};
    for (size_t i = 0; i < mistakes->count; i++) {
        Mistake mistake = mistakes->items[i];
        if (mistake.hypothesis->distort) {
            mistake.hypothesis->distort(&e->distortion, mistake.argument);
            continue;
        }
        all.items[all.count++] = mistake;
        if (!mistake.hypothesis->speckles)
            solid.items[solid.count++] = mistake;
    }
    p->speckles = all.count > solid.count;
    if (!render(inquiry, &solid, p, 0, &e->bright))
        return false;
    e->dark = e->bright;
    if (e->bright && p->speckles && !render(inquiry, &all, p, 1, &e->dark))
        return false;
    p->possible = e->dark != NULL;
    return true;
}

void prediction_free(const Inquiry *inquiry, Prediction *p)
{
    for (size_t slot = 0; slot < COUNT_OF(p->renders); slot++) {
        compare_release_means(&p->means[slot], inquiry->comparison->options.block);
        pixels_free(&p->renders[slot]);
    }
}

static Miss judge(const Inquiry *inquiry, const Expectation *e, Spot spot)
{
    const Comparison *c = inquiry->comparison;
    return expectation_judge(e, &c->found, spot.x, spot.y, &c->options);
}

int inquiry_miss(const Inquiry *inquiry, const Expectation *expectation, Spot spot)
{
    return miss_size(judge(inquiry, expectation, spot));
}

/* How many pixels each spot stands for. */
static double weight_in(const Sample *sample)
{
    return (double)sample->population / (double)sample->count;
}

/* Whether, a short way along one axis, a pixel that is right is followed by another too dark. */
static bool is_speckle(const Inquiry *inquiry, const Expectation *clean, Spot spot)
{
    enum { REACH = 6 };
    static const Spot steps[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    const Image *found = &inquiry->comparison->found;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        bool gap = false;
        for (int distance = 1; distance <= REACH; distance++) {
            Spot at = {spot.x + distance * steps[i].x, spot.y + distance * steps[i].y};
            if (at.x < 0 || at.y < 0 || at.x >= found->width || at.y >= found->height)
                break;
            Miss miss = judge(inquiry, clean, at);
            if (gap && miss.under > 0)
                return true;
            gap |= miss_size(miss) == 0;
        }
    }
    return false;
}

/* Any darker image lies between lit and unlit. Acne is told from a wrong shade by being scattered,
 * and from noise by never being too bright. It must also be darker than the reference, or it would
 * only be undoing the other mistake of a pair. */
static bool shows_speckles(const Inquiry *inquiry, const Prediction *p)
{
    enum { FEWEST = 8 };
    Expectation clean = p->expectation;
    clean.dark = clean.bright;
    size_t wrong = 0, bright = 0, scattered = 0, undone = 0;
    for (size_t i = 0; i < inquiry->bad.count; i++) {
        Miss miss = judge(inquiry, &clean, inquiry->bad.spots[i]);
        wrong += miss_size(miss) > 0;
        bright += miss.over > miss.under;
        if (5 * bright > inquiry->bad.count)
            return false;
        scattered += miss.under > miss.over && is_speckle(inquiry, &clean, inquiry->bad.spots[i]);
    }
    if (scattered < FEWEST || 5 * bright > wrong || 3 * scattered <= wrong)
        return false;
    for (size_t i = 0; i < inquiry->good.count; i++)
        undone += inquiry_miss(inquiry, &clean, inquiry->good.spots[i]) > 0;
    return undone == 0 || (double)undone * weight_in(&inquiry->good) <
                              (double)scattered * weight_in(&inquiry->bad);
}

/* A mistake that would change many pixels cannot be the cause if the submission leaves most of
 * those as they should be, however many others it happens to fit. */
static bool is_borne_out(const Inquiry *inquiry, const Expectation *e)
{
    const Comparison *c = inquiry->comparison;
    const Sample *samples[2] = {&inquiry->bad, &inquiry->good};
    double changed = 0, followed = 0;
    for (size_t kind = 0; kind < 2; kind++) {
        for (size_t i = 0; i < samples[kind]->count; i++) {
            Spot spot = samples[kind]->spots[i];
            if ((size_t)expectation_error(e, &c->expected, spot.x, spot.y) <= c->options.tolerance)
                continue;
            changed += weight_in(samples[kind]);
            followed += inquiry_miss(inquiry, e, spot) == 0 ? weight_in(samples[kind]) : 0;
        }
    }
    return 2 * followed > changed;
}

static void add_sample(const Inquiry *inquiry, const Expectation *e, const Sample *sample,
                       double enough, Fit *fit)
{
    for (size_t i = 0; i < sample->count && fit->bad <= enough; i++) {
        Spot spot = sample->spots[i];
        double weight = weight_in(sample);
        int error = expectation_error(e, &inquiry->comparison->found, spot.x, spot.y);
        fit->error += weight * error;
        fit->bad += error > 0 && inquiry_miss(inquiry, e, spot) > 0 ? weight : 0;
    }
}

static const Fit no_fit = {INFINITY, INFINITY, INFINITY};

bool inquiry_estimate(Inquiry *inquiry, const Mistakes *mistakes, double enough, Fit *fit)
{
    Prediction p;
    bool ok = inquiry_predict(inquiry, mistakes, &p) &&
              (runner_keep_going(inquiry->grader->runner) || error_stopped(inquiry->error));
    *fit = no_fit;
    if (ok && p.possible && (!p.speckles || shows_speckles(inquiry, &p))) {
        *fit = (Fit){0};
        add_sample(inquiry, &p.expectation, &inquiry->bad, enough, fit);
        fit->still_bad = fit->bad;
        add_sample(inquiry, &p.expectation, &inquiry->good, enough, fit);
    }
    prediction_free(inquiry, &p);
    return ok;
}

bool inquiry_measure(Inquiry *inquiry, const Mistakes *mistakes, Fit *fit)
{
    const Comparison *c = inquiry->comparison;
    Prediction p;
    bool ok = inquiry_predict(inquiry, mistakes, &p);
    *fit = no_fit;
    if (ok && p.possible &&
        (p.speckles ? shows_speckles(inquiry, &p) : is_borne_out(inquiry, &p.expectation)))
        ok = expectation_fit(&p.expectation, &c->found, &c->options, inquiry->grader->runner, NULL,
                             fit, inquiry->error);
    prediction_free(inquiry, &p);
    return ok;
}
