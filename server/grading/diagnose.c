/* The search for the mistakes behind an image. Each candidate is first scored on a sample of
 * pixels, and only the best few on all of them. The search goes from cheap to dear, and ends as
 * soon as the submission would pass against a candidate:
 *   1. each mistake alone;
 *   2. each pair that needs no new render, because one of the two only distorts the image;
 *   3. the mistakes that came closest alone, each with every other.
 * A candidate is named only if it removes most of the bad pixels, and a pair only if it also
 * removes most of those that the best single mistake leaves. */
#include "server/grading/diagnose.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/grading/findings.h"

enum { MOST_SINGLES = 96, MOST_LIGHTS_TRIED = 16, SHORTLIST = 4, SEEDS = 3 };

#define MOST 0.5        /* of the bad pixels */
#define NEARLY_ALL 0.75 /* likewise, for mistakes that still leave the image failing */
#define SEED_GAIN 0.03  /* of the error or the bad pixels, to remove alone and so seed stage 3 */
#define SAME_FIT 1.02   /* errors within this factor cannot tell two mistakes apart */

typedef struct {
    Mistakes mistakes;
    Fit fit;
} Theory;

typedef struct {
    Inquiry inquiry;
    Theory singles[MOST_SINGLES]; /* the possible ones, as estimated */
    size_t single_count;
    Theory shortlist[SHORTLIST]; /* of the current stage */
    size_t shortlist_count;
    Theory best; /* no mistakes, until some explain enough */
} Search;

static const Hypothesis *first_of(const Theory *theory)
{
    return theory->mistakes.items[0].hypothesis;
}

static bool would_pass(const Search *s, Fit fit)
{
    const Comparison *c = s->inquiry.comparison;
    return fit.bad <= c->options.max_bad * (double)pixel_count(&c->found);
}

static bool is_solved(const Search *s)
{
    return s->best.mistakes.count > 0 && would_pass(s, s->best.fit);
}

static bool has_speckles(const Theory *theory)
{
    bool found = false;
    for (size_t i = 0; i < theory->mistakes.count; i++)
        found |= theory->mistakes.items[i].hypothesis->speckles;
    return found;
}

/* Among theories that pass, the error decides; but speckles allow a range, so theirs says little.
 */
static bool fits_better(const Search *s, const Theory *a, const Theory *b)
{
    if (!would_pass(s, a->fit) || !would_pass(s, b->fit))
        return a->fit.bad < b->fit.bad;
    return has_speckles(a) == has_speckles(b) ? a->fit.error < b->fit.error : has_speckles(b);
}

/* Keeps a list in order, best first; equals stay in the order that they came. */
static void insert(const Search *s, Theory *list, size_t *count, Theory theory)
{
    size_t place = *count;
    for (; place > 0 && fits_better(s, &theory, &list[place - 1]); place--)
        if (place < SHORTLIST)
            list[place] = list[place - 1];
    if (place < SHORTLIST)
        list[place] = theory;
    *count += *count < SHORTLIST;
}

/* The bad pixels that a theory must get below, to take the place of the best. */
static double bar(const Search *s)
{
    return (s->best.mistakes.count == MOST_MISTAKES ? 1 : MOST) * s->best.fit.bad;
}

/* An estimate is rough by a tenth, and by what a couple of the sampled good pixels stand for. */
static double with_margin(const Search *s, double bad)
{
    return 1.1 * bad + 2.0 * (double)s->inquiry.good.population / SAMPLE_SIZE;
}

static bool consider(Search *s, Theory *theory)
{
    /* A single mistake is always estimated in full, since its error chooses the seeds. */
    double most = with_margin(s, bar(s));
    if (!inquiry_estimate(&s->inquiry, &theory->mistakes,
                          theory->mistakes.count == 1 ? INFINITY : most, &theory->fit))
        return false;
    if (theory->fit.bad <= most)
        insert(s, s->shortlist, &s->shortlist_count, *theory);
    return true;
}

/* Measures the shortlist in full, and puts it in order again. */
static bool conclude_stage(Search *s)
{
    Theory measured[SHORTLIST];
    size_t count = 0;
    for (size_t i = 0; i < s->shortlist_count; i++) {
        Theory theory = s->shortlist[i];
        if (count > 0 && theory.fit.bad > with_margin(s, measured[0].fit.bad) &&
            !would_pass(s, theory.fit))
            break;
        if (!inquiry_measure(&s->inquiry, &theory.mistakes, &theory.fit))
            return false;
        insert(s, measured, &count, theory);
    }
    memcpy(s->shortlist, measured, count * sizeof *measured);
    s->shortlist_count = count;
    if (count > 0 && measured[0].fit.bad < bar(s))
        s->best = measured[0];
    return true;
}

static bool try_singles(Search *s)
{
    size_t lights = json_array_size(reference_lights(s->inquiry.reference));
    for (const Hypothesis *h = hypotheses; h < hypotheses + hypothesis_count; h++) {
        size_t count = !h->each_light ? 1 : lights < MOST_LIGHTS_TRIED ? lights : MOST_LIGHTS_TRIED;
        for (size_t i = 0; i < count && s->single_count < MOST_SINGLES; i++) {
            Theory *theory = &s->singles[s->single_count];
            theory->mistakes = (Mistakes){{{h, h->each_light ? (double)i : h->argument}}, 1};
            if (!consider(s, theory))
                return false;
            /* Speckles may come to light only once another mistake is allowed for. */
            s->single_count += isfinite(theory->fit.bad) || h->speckles;
        }
    }
    return conclude_stage(s);
}

/* A pair is always in the table's order, so that its render has one name in the cache. */
static bool try_pair(Search *s, size_t a, size_t b)
{
    Mistake first = s->singles[a < b ? a : b].mistakes.items[0];
    Mistake second = s->singles[a < b ? b : a].mistakes.items[0];
    if (strcmp(first.hypothesis->code, second.hypothesis->code) == 0 ||
        (first.hypothesis->is_curve && second.hypothesis->is_curve))
        return true;
    return consider(s, &(Theory){.mistakes = {{first, second}, 2}});
}

static bool try_pairs_with_distortions(Search *s)
{
    s->shortlist_count = 0;
    for (size_t a = 0; a < s->single_count; a++)
        for (size_t b = 0; b < a; b++)
            if ((first_of(&s->singles[a])->distort || first_of(&s->singles[b])->distort) &&
                !try_pair(s, a, b))
                return false;
    return conclude_stage(s);
}

/* The untried mistake of a render that comes closest alone, or `single_count`. Two mistakes can
 * cancel in the error, and then one of them still puts some pixels exactly right. */
static size_t next_seed(const Search *s, const bool *tried, Fit plain)
{
    size_t seed = s->single_count;
    double least = 1 - SEED_GAIN;
    for (size_t i = 0; i < s->single_count; i++) {
        Fit fit = s->singles[i].fit;
        double left = fmin(fit.error / plain.error, fit.still_bad / plain.bad);
        if (!tried[i] && !first_of(&s->singles[i])->distort && left < least) {
            least = left;
            seed = i;
        }
    }
    return seed;
}

static bool try_pairs_of_renders(Search *s)
{
    bool tried[MOST_SINGLES] = {false};
    Fit plain;
    if (!inquiry_estimate(&s->inquiry, &(Mistakes){0}, INFINITY, &plain))
        return false;
    for (int round = 0; round < SEEDS && !is_solved(s); round++) {
        size_t seed = next_seed(s, tried, plain);
        if (seed == s->single_count)
            break;
        tried[seed] = true;
        s->shortlist_count = 0;
        for (size_t i = 0; i < s->single_count; i++)
            if (!tried[i] && !first_of(&s->singles[i])->distort && !try_pair(s, seed, i))
                return false;
        if (!conclude_stage(s))
            return false;
    }
    return true;
}

/* Takes over `finding`, which is NULL if it has set the error. */
static bool add(Search *s, json_t *findings, json_t *finding)
{
    return finding &&
           (json_array_append_new(findings, finding) == 0 || error_no_memory(s->inquiry.error));
}

static bool report_theory(Search *s, const Theory *theory, bool is_alternative, json_t *findings)
{
    double explains = 1 - theory->fit.bad / (double)s->inquiry.bad.population;
    for (size_t i = 0; i < theory->mistakes.count; i++)
        if (!add(s, findings,
                 finding_of_mistake(&s->inquiry, &theory->mistakes, i, explains, is_alternative)))
            return false;
    return true;
}

static bool is_alternative(const Search *s, size_t place)
{
    const Theory *theory = &s->shortlist[place];
    for (size_t i = 0; i < place; i++)
        if (strcmp(first_of(theory)->code, first_of(&s->shortlist[i])->code) == 0)
            return false;
    return theory->mistakes.count == 1 && !has_speckles(theory) && would_pass(s, theory->fit) &&
           theory->fit.bad <= SAME_FIT * s->best.fit.bad &&
           theory->fit.error <= SAME_FIT * s->best.fit.error;
}

static bool report(Search *s, json_t *findings)
{
    if (!is_solved(s) && s->best.fit.bad > (1 - NEARLY_ALL) * (double)s->inquiry.bad.population)
        s->best.mistakes.count = 0;
    if (!report_theory(s, &s->best, false, findings))
        return false;
    if (!is_solved(s))
        return add(s, findings, finding_of_remainder(&s->inquiry, &s->best.mistakes));
    for (size_t i = 1; i < s->shortlist_count; i++)
        if (is_alternative(s, i) && !report_theory(s, &s->shortlist[i], true, findings))
            return false;
    return true;
}

static bool is_one_color(const Image *image, size_t tolerance)
{
    for (size_t i = 0; i < 4 * pixel_count(image); i++)
        if (i % 4 != 3 && (size_t)abs(image->pixels[i] - image->pixels[i % 4]) > tolerance)
            return false;
    return true;
}

static bool search(Search *s, json_t *findings)
{
    const Comparison *c = s->inquiry.comparison;
    const uint8_t *color = c->submission->pixels;
    if (is_one_color(c->submission, c->options.tolerance) &&
        !is_one_color(c->reference, c->options.tolerance)) {
        json_t *finding = finding_create(
            "blank", 1,
            "Your whole image is one colour, (%d, %d, %d); check that camera rays hit something, "
            "and that colours are multiplied by 255 before they are written.",
            color[0], color[1], color[2]);
        return json_array_append_new(findings, finding) == 0 || error_no_memory(s->inquiry.error);
    }
    inquiry_take_samples(&s->inquiry);
    s->best.fit.bad = (double)s->inquiry.bad.population;
    return try_singles(s) && (is_solved(s) || try_pairs_with_distortions(s)) &&
           try_pairs_of_renders(s) && report(s, findings);
}

json_t *diagnose(Grader *grader, Reference *reference, const Comparison *comparison, Error *error)
{
    Search s = {.inquiry = {grader, reference, comparison, .error = error}};
    json_t *findings = json_array();
    if (search(&s, findings))
        return findings;
    json_decref(findings);
    return NULL;
}
