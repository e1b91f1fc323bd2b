/* Terms are chosen one at a time. Their factors come from least squares, with the weights set again
 * several times so that pixels which do not fit, such as those at edges, count for little. */
#include "server/grading/terms.h"

#include <string.h>

enum { MOST_LIGHTS = 8, MOST_TERMS = 7 + 3 * MOST_LIGHTS, MOST_ROWS = 3 * MOST_PREDICTIONS };

/* One channel of one spot, in linear light. */
typedef struct {
    float excess;    /* of the submission over the prediction */
    float tolerance; /* likewise linear */
    float weight;    /* 0 at an edge */
    bool is_clamped; /* the submission is at least this bright, and may be brighter */
} Row;

typedef struct {
    Row rows[MOST_ROWS];
    size_t row_count, term_count;
    Term terms[MOST_TERMS];
    float columns[MOST_TERMS][MOST_ROWS];
} Problem;

static float linear_of(const Inquiry *inquiry, int level)
{
    Encoding encoding = inquiry->scene ? inquiry->scene->image.encoding : ENCODING_LINEAR;
    return (float)encoding_decode(encoding, fmin(level, 255) / 255);
}

static void set_rows(const Inquiry *inquiry, const Sample *sample, const Prediction *seen,
                     Problem *p)
{
    p->row_count = 3 * sample->count;
    p->term_count = 1;
    for (size_t i = 0; i < p->row_count; i++) {
        const uint8_t *color = seen[i / 3].seen.color;
        Spot spot = sample->spots[i / 3];
        int found = inquiry_found(inquiry, spot)[i % 3], level = color[i % 3];
        float light = inquiry->scene ? seen[i / 3].seen.light[i % 3] : linear_of(inquiry, level);
        bool is_edge =
            !sample->is_bad[i / 3] && !inquiry_agree(inquiry, color, inquiry_found(inquiry, spot));
        int steps = (int)fmin(inquiry_tolerance(inquiry) + 1, 255),
            top = (int)fmin(found + steps, 255);
        p->columns[0][i] = light;
        p->rows[i] = (Row){linear_of(inquiry, found) - light,
                           linear_of(inquiry, top) - linear_of(inquiry, top - steps),
                           is_edge ? 0 : (float)sample->weights[i / 3], found == 255};
    }
}

/* Adds a term that is the sum of one or two passes. */
static bool add_term(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes,
                     Term term, Problem *p, Error *error)
{
    Prediction seen[MOST_PREDICTIONS];
    float *column = p->columns[p->term_count];
    for (Pass pass = PASS_EMISSION; pass <= PASS_REFRACTION; pass++) {
        if (term.pass == PASS_COLOR ? pass != PASS_DIFFUSE && pass != PASS_SPECULAR
                                    : pass != term.pass)
            continue;
        if (!predict_spots(inquiry, mistakes, (Term){pass, .light = term.light}, sample->spots,
                           sample->count, seen, error))
            return false;
        for (size_t i = 0; i < p->row_count; i++)
            column[i] += seen[i / 3].seen.light[i % 3];
    }
    p->terms[p->term_count++] = term;
    return true;
}

static bool add_terms(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes,
                      Problem *p, Error *error)
{
    static const Pass of_a_light[] = {PASS_DIFFUSE, PASS_SPECULAR, PASS_COLOR};
    size_t lights = inquiry->scene->lights.count;
    bool ok = true;
    for (Pass pass = PASS_EMISSION; ok && pass <= PASS_REFRACTION; pass++)
        ok = add_term(inquiry, sample, mistakes, (Term){.pass = pass}, p, error);
    for (size_t light = 1; lights > 1 && light <= lights && light <= MOST_LIGHTS; light++)
        for (size_t i = 0; ok && i < COUNT_OF(of_a_light); i++)
            ok = add_term(inquiry, sample, mistakes, (Term){of_a_light[i], .light = light}, p,
                          error);
    return ok;
}

typedef struct {
    size_t terms[MOST_GAINS], count;
    double extras[MOST_GAINS]; /* each factor, less 1 */
    double loss, wrong;
} Fit;

/* In tolerances. */
static double miss_of(const Problem *p, const Fit *fit, size_t row)
{
    double miss = p->rows[row].excess;
    for (size_t k = 0; k < fit->count; k++)
        miss -= fit->extras[k] * p->columns[fit->terms[k]][row];
    return (p->rows[row].is_clamped ? fmax(miss, 0) : fabs(miss)) /
           fmax(p->rows[row].tolerance, 1e-6);
}

static void measure(const Problem *p, Fit *fit)
{
    fit->loss = fit->wrong = 0;
    for (size_t i = 0; i < p->row_count; i++) {
        double miss = miss_of(p, fit, i);
        fit->loss += p->rows[i].weight * miss / (miss + 2);
        fit->wrong += p->rows[i].weight * (miss > 1);
    }
}

/* Gaussian elimination. False if the terms are too alike to tell apart. */
static bool eliminate(double m[MOST_GAINS][MOST_GAINS + 1], size_t n, double *solution)
{
    for (size_t k = 0; k < n; k++) {
        if (!(m[k][k] > 1e-6))
            return false;
        for (size_t j = 0; j < n; j++) {
            double ratio = j == k ? 0 : m[j][k] / m[k][k];
            for (size_t c = 0; c <= MOST_GAINS; c++)
                m[j][c] -= ratio * m[k][c];
        }
    }
    for (size_t k = 0; k < n; k++)
        solution[k] = m[k][MOST_GAINS] / m[k][k];
    return true;
}

static bool fit_factors(const Problem *p, Fit *fit)
{
    enum { ROUNDS = 5 };
    for (int round = 0; round < ROUNDS; round++) {
        double m[MOST_GAINS][MOST_GAINS + 1] = {0};
        for (size_t i = 0; i < p->row_count; i++) {
            double miss = round ? miss_of(p, fit, i) : 0;
            double weight = p->rows[i].is_clamped ? 0 : p->rows[i].weight / (1 + miss * miss);
            for (size_t j = 0; j < fit->count; j++) {
                double weighed = weight * p->columns[fit->terms[j]][i];
                m[j][MOST_GAINS] += weighed * p->rows[i].excess;
                for (size_t k = 0; k < fit->count; k++)
                    m[j][k] += weighed * p->columns[fit->terms[k]][i];
            }
        }
        if (!eliminate(m, fit->count, fit->extras))
            return false;
    }
    measure(p, fit);
    return true;
}

/* Terms that overlap would need their factors multiplied out to be understood. */
static bool overlap(Term a, Term b)
{
    bool a_is_lit = a.pass == PASS_DIFFUSE || a.pass == PASS_SPECULAR || a.pass == PASS_COLOR;
    bool b_is_lit = b.pass == PASS_DIFFUSE || b.pass == PASS_SPECULAR || b.pass == PASS_COLOR;
    if ((a.pass == PASS_COLOR && !a.light) || (b.pass == PASS_COLOR && !b.light))
        return true;
    return a_is_lit && b_is_lit && (!a.light || !b.light || a.light == b.light) &&
           (a.pass == b.pass || a.pass == PASS_COLOR || b.pass == PASS_COLOR);
}

/* A later, narrower term has to fit clearly better than an earlier one. */
static Fit extend(const Problem *p, const Fit *from, size_t first)
{
    Fit best = *from;
    for (size_t term = first; term < p->term_count; term++) {
        Fit fit = *from;
        bool is_new = true;
        for (size_t k = 0; k < from->count; k++)
            is_new &= !overlap(p->terms[term], p->terms[from->terms[k]]);
        fit.terms[fit.count++] = term;
        if (is_new && fit_factors(p, &fit) && fit.loss < 0.95 * best.loss)
            best = fit;
    }
    return best;
}

/* A smaller gain may be no more than another way of rounding. */
static bool can_be_seen(const Problem *p, size_t term, double extra)
{
    for (size_t i = 0; i < p->row_count; i++)
        if (p->rows[i].weight > 0 && fabs(extra * p->columns[term][i]) > 0.5 * p->rows[i].tolerance)
            return true;
    return false;
}

static void choose_gains(const Problem *p, Gains *gains)
{
    Fit none = {0};
    measure(p, &none);
    double allowed = 0.1 * none.wrong;
    Fit fit = extend(p, &none, 0);
    if (fit.wrong > allowed)
        fit = none;
    for (size_t k = 0; k < MOST_GAINS && fit.wrong > allowed; k++)
        fit = extend(p, &fit, 1);
    for (size_t k = 0; k < fit.count && fit.wrong <= allowed; k++) {
        if (fit.extras[k] < -1.05) {
            gains->count = 0;
            return;
        }
        if (can_be_seen(p, fit.terms[k], fit.extras[k]))
            gains->items[gains->count++] = (Gain){p->terms[fit.terms[k]], 1 + fit.extras[k]};
    }
}

bool terms_fit(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes, Gains *gains,
               Error *error)
{
    const Scene *scene = inquiry->scene;
    Prediction seen[MOST_PREDICTIONS];
    *gains = (Gains){0};
    for (size_t i = 0; i < mistakes->count; i++)
        if (mistakes->items[i].hypothesis->distort &&
            !hypothesis_flips(mistakes->items[i].hypothesis))
            return true;
    if (scene && scene->image.tonemap != TONEMAP_CLAMP)
        return true;
    Problem *p = calloc(1, sizeof *p);
    if (!p)
        return error_no_memory(error);
    bool ok =
        predict_spots(inquiry, mistakes, (Term){0}, sample->spots, sample->count, seen, error);
    if (ok)
        set_rows(inquiry, sample, seen, p);
    if (ok && inquiry_has_terms(inquiry))
        ok = add_terms(inquiry, sample, mistakes, p, error);
    if (ok)
        choose_gains(p, gains);
    free(p);
    return ok;
}
