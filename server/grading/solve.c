/* Most images have one mistake, so each is first tried alone. If that is not enough, the outlines
 * are settled, since every later stage depends on them. Then mistakes are added by colours, a few
 * ways at a time. Those that are proved are kept, and the next round samples what they leave. */
#include "server/grading/solve.h"

#include <string.h>

#include "server/grading/outline.h"

enum { BEAM = 3, MOST_STEPS = 4, MOST_ROUNDS = 3 };

#define WORTHWHILE 0.97 /* of the loss, at most, that one more mistake must leave */
#define NEARLY_NONE 0.03
#define MOST_OF_IT 0.8

typedef struct {
    const Inquiry *inquiry;
    Solution *solution;
    Theories singles; /* from the first step of the first round */
    bool is_outline_wrong;
    Error *error;
} Solver;

static double removed_share(const Inquiry *inquiry, const Comparison *after)
{
    return fmax(0,
                1 - (double)after->bad_pixels / fmax(1, (double)inquiry->comparison->bad_pixels));
}

static bool is_whole(const Inquiry *inquiry, const Comparison *after)
{
    return after->pass && removed_share(inquiry, after) >= MOST_OF_IT;
}

/* The share of the sample's bad pixels that stay wrong, counting any that become wrong. */
static bool estimate_rest(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes,
                          double *rest, Error *error)
{
    Prediction seen[MOST_PREDICTIONS];
    double bad = 0, wrong = 0;
    if (!predict_spots(inquiry, mistakes, (Term){0}, sample->spots, sample->count, seen, error))
        return false;
    for (size_t i = 0; i < sample->count; i++) {
        Spot spot = sample->spots[i];
        bad += sample->weights[i] * sample->is_bad[i];
        if (!inquiry_agree(inquiry, seen[i].seen.color, inquiry_found(inquiry, spot)) &&
            (sample->is_bad[i] || !inquiry_is_near(inquiry, spot, seen[i].seen.color)))
            wrong += sample->weights[i];
    }
    *rest = wrong / fmax(bad, 1);
    return true;
}

static bool start_from(const Judge *judge, const Mistakes *mistakes, Theory *theory, Error *error)
{
    theory->mistakes = *mistakes;
    return judge->score(judge, mistakes, false, &theory->loss, error);
}

/* Goes on from the theories of a first step. `bests` gets the best of each step. */
static bool deepen(const Judge *judge, Theories beam, double loss, Theories *bests, Error *error)
{
    for (int depth = 1; beam.count > 0 && beam.items[0].loss <= WORTHWHILE * loss; depth++) {
        double rest;
        Theories next = {0};
        loss = beam.items[0].loss;
        theories_add(bests, &beam.items[0]);
        if (!estimate_rest(judge->inquiry, judge->sample, &beam.items[0].mistakes, &rest, error))
            return false;
        if (rest <= NEARLY_NONE || depth == MOST_STEPS)
            break;
        for (size_t i = 0; i < beam.count && i < BEAM; i++)
            if (!search_extend(judge, &beam.items[i], &next, error))
                return false;
        beam = next;
    }
    return true;
}

static bool is_kept(const Solution *solution, Mistake mistake)
{
    for (size_t i = 0; i < solution->mistakes.count; i++)
        if (solution->proofs[i].mistake.hypothesis == mistake.hypothesis &&
            solution->proofs[i].mistake.argument == mistake.argument)
            return true;
    return false;
}

/* Drops the least convincing of the new mistakes until all the rest are proved. */
static bool prune(const Solver *s, Mistakes *mistakes, bool is_complete, Proof *proofs)
{
    for (;;) {
        size_t worst = mistakes->count;
        for (size_t i = 0; i < mistakes->count; i++) {
            proofs[i] = (Proof){mistakes->items[i], .holds = true};
            if (!is_kept(s->solution, mistakes->items[i]) &&
                !proof_make(s->inquiry, &s->solution->rest, mistakes, i, is_complete, &proofs[i],
                            s->error))
                return false;
            if (!proofs[i].holds &&
                (worst == mistakes->count || proofs[i].follow <= proofs[worst].follow))
                worst = i;
        }
        if (worst == mistakes->count)
            return true;
        *mistakes = mistakes_without(mistakes, worst);
    }
}

/* Takes mistakes that include those kept so far, with a proof for each, and their comparison. */
static void keep(const Solver *s, const Mistakes *mistakes, const Proof *proofs,
                 const Comparison *after)
{
    Solution *solution = s->solution;
    for (size_t i = 0; i < mistakes->count; i++) {
        if (is_kept(solution, mistakes->items[i]))
            continue;
        solution->proofs[solution->mistakes.count] = proofs[i];
        mistakes_add(&solution->mistakes, mistakes->items[i]);
    }
    solution->explains = removed_share(s->inquiry, after);
    solution->passes = after->pass;
    solution->is_whole = is_whole(s->inquiry, after);
    if (!solution->is_whole)
        sample_take(s->inquiry, after, false, &solution->rest);
}

/* With `is_complete`, they are kept only if they reproduce the whole image. */
static bool try_to_keep(const Solver *s, Mistakes mistakes, bool is_complete)
{
    Proof proofs[MOST_MISTAKES];
    Confirmation confirmation = {0};
    if (!prune(s, &mistakes, is_complete, proofs))
        return s->error->kind == ERROR_NOT_FOUND;
    if (mistakes.count == s->solution->mistakes.count)
        return true;
    bool ok = predict_image(s->inquiry, &mistakes, &confirmation, s->error);
    if (ok && (!is_complete || is_whole(s->inquiry, &confirmation.comparison)))
        keep(s, &mistakes, proofs, &confirmation.comparison);
    confirmation_free(&confirmation);
    return ok;
}

static bool try_as_complete(const Solver *s, const Theory *theory, double most_rest)
{
    double rest;
    return estimate_rest(s->inquiry, &s->solution->rest, &theory->mistakes, &rest, s->error) &&
           (rest > most_rest || try_to_keep(s, theory->mistakes, true));
}

static bool prove_outline(const Solver *s, const Mistakes *mistakes, bool *holds)
{
    Survey with, without = {0};
    bool ok = survey_make(s->inquiry, mistakes, &with, s->error);
    *holds = ok && !survey_is_wrong(&with);
    for (size_t i = 0; *holds && i < mistakes->count; i++) {
        Mistakes others = mistakes_without(mistakes, i);
        ok = survey_make(s->inquiry, &others, &without, s->error);
        *holds = ok && survey_proves(s->inquiry, &with, &without);
        survey_free(&without);
    }
    survey_free(&with);
    return ok || s->error->kind == ERROR_NOT_FOUND;
}

static bool keep_outline(const Solver *s, const Mistakes *mistakes)
{
    Proof proofs[MOST_MISTAKES];
    Confirmation confirmation = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < mistakes->count; i++)
        ok = proof_make(s->inquiry, &s->solution->rest, mistakes, i, false, &proofs[i], s->error);
    ok = ok && predict_image(s->inquiry, mistakes, &confirmation, s->error);
    if (ok)
        keep(s, mistakes, proofs, &confirmation.comparison);
    confirmation_free(&confirmation);
    return ok;
}

static bool settle_outline(Solver *s)
{
    Theories likely = {0};
    if (!outlines_can_be_seen(s->inquiry))
        return true;
    if (!outline_search(s->inquiry, &s->solution->rest, &likely, s->error))
        return false;
    if (s->singles.count > 0 &&
        s->singles.items[0].mistakes.items[0].hypothesis->stage == STAGE_OUTLINE)
        theories_add(&likely, &(Theory){s->singles.items[0].mistakes, INFINITY});
    for (size_t i = 0; i < likely.count; i++) {
        bool holds;
        if (!prove_outline(s, &likely.items[i].mistakes, &holds))
            return false;
        if (holds)
            return keep_outline(s, &likely.items[i].mistakes);
    }
    Survey survey;
    bool ok = survey_make(s->inquiry, &(Mistakes){0}, &survey, s->error);
    s->is_outline_wrong = survey_is_wrong(&survey);
    survey_free(&survey);
    return ok;
}

/* While the outlines are wrong, a colour that matches does so by chance, unless all of them do. */
static bool add_by_colors(Solver *s, const Judge *judge)
{
    Solution *solution = s->solution;
    size_t before = solution->mistakes.count;
    Theories first = before ? (Theories){0} : s->singles, bests = {0};
    Theory from;
    if (!start_from(judge, &solution->mistakes, &from, s->error) ||
        (before && !search_extend(judge, &from, &first, s->error)) ||
        !deepen(judge, first, from.loss, &bests, s->error) ||
        (bests.count > 0 && !try_as_complete(s, &bests.items[0], 1 - MOST_OF_IT)))
        return false;
    for (size_t i = 0; i < bests.count + BEAM && !s->is_outline_wrong; i++) {
        const Theories *list = i < bests.count ? &bests : &first;
        size_t index = i < bests.count ? i : i - bests.count + 1;
        if (solution->mistakes.count == before && index < list->count &&
            !try_to_keep(s, list->items[index].mistakes, false))
            return false;
    }
    return true;
}

/* A flip moves what another mistake has moved, and a term that is left out may cancel one. */
static bool can_hide_another(const Hypothesis *h)
{
    return hypothesis_flips(h) ||
           (h->unknown == UNKNOWN_NONE && strncmp(h->code, "missing_", strlen("missing_")) == 0);
}

static bool pair_with(const Solver *s, const Judge *judge, const Mistakes *one, double loss,
                      Theories *pairs)
{
    Theory from;
    return (start_from(judge, one, &from, s->error) &&
            (from.loss == loss || search_extend(judge, &from, pairs, s->error))) ||
           s->error->kind == ERROR_NOT_FOUND;
}

/* The last resort: two mistakes of which neither is any help, or can be proved, alone. `loss` is
 * that of no mistake. */
static bool try_pairs(const Solver *s, double loss)
{
    Judge judge = judge_of_colors(s->inquiry, &s->solution->rest);
    Theories pairs = {0};
    bool ok =
        s->singles.count == 0 || pair_with(s, &judge, &s->singles.items[0].mistakes, loss, &pairs);
    for (size_t i = 0; ok && i < hypothesis_count; i++)
        if (judge.rows[i] && can_hide_another(&hypotheses[i]) &&
            !compare_rules_out(&s->inquiry->comparison->options, i))
            ok = pair_with(s, &judge, &(Mistakes){{{&hypotheses[i], hypotheses[i].argument}}, 1},
                           loss, &pairs);
    return ok && (pairs.count == 0 || try_as_complete(s, &pairs.items[0], 1 - MOST_OF_IT));
}

static bool is_named(const Solution *solution, const Hypothesis *h)
{
    bool found = strcmp(solution->proofs[0].mistake.hypothesis->code, h->code) == 0;
    for (size_t i = 0; i < solution->alternative_count; i++)
        found |= strcmp(solution->alternatives[i].mistake.hypothesis->code, h->code) == 0;
    return found;
}

static bool find_alternatives(const Solver *s)
{
    Solution *solution = s->solution;
    const Theory *best = &s->singles.items[0];
    for (const Theory *t = best + 1; t < best + s->singles.count; t++) {
        const Hypothesis *h = t->mistakes.items[0].hypothesis;
        if (solution->alternative_count == MOST_ALTERNATIVES || t->loss > 1.05 * best->loss)
            break;
        Proof *proof = &solution->alternatives[solution->alternative_count];
        Confirmation confirmation = {0};
        if (h->unknown == UNKNOWN_SPECKLES || is_named(solution, h))
            continue;
        bool ok = proof_make(s->inquiry, &solution->rest, &t->mistakes, 0, true, proof, s->error) &&
                  predict_image(s->inquiry, &t->mistakes, &confirmation, s->error);
        solution->alternative_count +=
            ok && proof->holds && is_whole(s->inquiry, &confirmation.comparison);
        confirmation_free(&confirmation);
        if (!ok)
            return false;
    }
    return true;
}

/* A student should put right what moves much of the picture before anything else. */
static double weight_of(const Proof *proof)
{
    bool is_early = proof->mistake.hypothesis->stage <= STAGE_OUTLINE;
    return proof->effect + 256 * (proof_is_major(proof) + (proof_is_major(proof) && is_early));
}

static int by_weight(const void *first, const void *second)
{
    const Proof *a = first, *b = second;
    if (weight_of(a) != weight_of(b))
        return weight_of(a) < weight_of(b) ? 1 : -1;
    return (a->mistake.hypothesis > b->mistake.hypothesis) -
           (a->mistake.hypothesis < b->mistake.hypothesis);
}

/* Outlines show such a mistake far better than colours do. */
static bool moves_everything(const Hypothesis *h)
{
    return h->stage == STAGE_OUTLINE && h->unknown == UNKNOWN_NONE;
}

static bool search(Solver *s)
{
    Solution *solution = s->solution;
    Judge judge = judge_of_colors(s->inquiry, &solution->rest);
    Theory none;
    if (!start_from(&judge, &solution->mistakes, &none, s->error) ||
        !search_extend(&judge, &none, &s->singles, s->error) ||
        (s->singles.count > 0 && !try_as_complete(s, &s->singles.items[0], NEARLY_NONE)))
        return false;
    if (solution->is_whole)
        return find_alternatives(s);
    if (!settle_outline(s))
        return false;
    for (size_t i = 0; i < hypothesis_count && outlines_can_be_seen(s->inquiry); i++)
        judge.rows[i] &= !moves_everything(&hypotheses[i]);
    for (size_t round = 0; round < MOST_ROUNDS && !solution->is_whole; round++) {
        size_t before = solution->mistakes.count;
        if (!add_by_colors(s, &judge))
            return false;
        if (solution->mistakes.count == before)
            break;
    }
    return solution->mistakes.count > 0 || try_pairs(s, none.loss);
}

bool solve(const Inquiry *inquiry, Solution *solution, Error *error)
{
    *solution = (Solution){0};
    sample_take(inquiry, inquiry->comparison, false, &solution->rest);
    bool ok = search(&(Solver){inquiry, solution, .error = error});
    qsort(solution->proofs, solution->mistakes.count, sizeof(Proof), by_weight);
    return ok;
}

bool solve_accepted(const Inquiry *inquiry, Mistakes *mistakes, Confirmation *confirmation,
                    Error *error)
{
    Sample sample;
    Theory none;
    Theories first = {0}, bests = {0};
    *mistakes = (Mistakes){0};
    *confirmation = (Confirmation){0};
    sample_take(inquiry, inquiry->comparison, false, &sample);
    Judge judge = judge_of_colors(inquiry, &sample);
    for (size_t i = 0; i < hypothesis_count; i++)
        judge.rows[i] &= inquiry->comparison->options.accepts[i];
    if (!start_from(&judge, mistakes, &none, error) ||
        !search_extend(&judge, &none, &first, error) ||
        !deepen(&judge, first, none.loss, &bests, error))
        return false;
    for (size_t i = bests.count; i-- > 0 && mistakes->count == 0;) {
        confirmation_free(confirmation);
        if (!predict_image(inquiry, &bests.items[i].mistakes, confirmation, error))
            return false;
        if (confirmation->comparison.pass)
            *mistakes = bests.items[i].mistakes;
    }
    return true;
}

bool solve_hidden(const Inquiry *inquiry, Proof *proof, Error *error)
{
    Sample sample;
    Theory none;
    Theories singles = {0};
    double rest;
    *proof = (Proof){0};
    sample_take(inquiry, inquiry->comparison, true, &sample);
    Judge judge = judge_of_colors(inquiry, &sample);
    if (!start_from(&judge, &(Mistakes){0}, &none, error) ||
        !search_extend(&judge, &none, &singles, error))
        return false;
    const Mistakes *best = &singles.items[0].mistakes;
    return singles.count == 0 ||
           (estimate_rest(inquiry, &sample, best, &rest, error) &&
            (rest > 1 - MOST_OF_IT || proof_make(inquiry, &sample, best, 0, false, proof, error)));
}
