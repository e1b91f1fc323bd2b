/* Every row, with a few values for its unknown, gets a glance. The few that look best are scored in
 * full, and those that have a number to find are then refined. */
#include "server/grading/search.h"

#include <stdatomic.h>
#include <string.h>

enum { MOST_VALUES = 32, KEPT_FOR_A_ROW = 3, FINALISTS = 20, REFINEMENTS = 5 };

#define VAGUE_LOSS 0.7  /* for a match that says nothing */
#define LEAST_GAIN 0.02 /* of the loss, at a glance */

/* A pixel that is right costs nearly nothing. One that is wrong costs most of 1 at once, so that
 * only an exact match counts for much; the rest leads the way when two mistakes overlap. */
static double loss_of(int error, int tolerance)
{
    if (error <= tolerance)
        return 0.001 * error;
    return 0.6 + 0.4 * log((error + 1.0) / (tolerance + 1)) / log(256.0 / (tolerance + 1));
}

static bool score_colors(const Judge *judge, const Mistakes *mistakes, bool is_glance, double *loss,
                         Error *error)
{
    const Sample *sample = judge->sample;
    size_t count = is_glance ? sample->glance : sample->count;
    Prediction predictions[MOST_PREDICTIONS];
    if (!predict_spots(judge->inquiry, mistakes, (Term){0}, sample->spots, count, predictions,
                       error))
        return false;
    *loss = 0;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *found = inquiry_found(judge->inquiry, sample->spots[i]);
        double one = loss_of(pixel_error(found, predictions[i].seen.color),
                             inquiry_tolerance(judge->inquiry));
        if (predictions[i].is_vague && sample->is_bad[i])
            one = fmax(one, VAGUE_LOSS);
        *loss += (is_glance ? 1 : sample->weights[i]) * one;
    }
    return true;
}

Judge judge_of_colors(const Inquiry *inquiry, const Sample *sample)
{
    Judge judge = {inquiry, sample, .score = score_colors};
    for (size_t i = 0; i < hypothesis_count; i++)
        judge.rows[i] = inquiry->scene || hypotheses[i].stage == STAGE_FILE;
    return judge;
}

void theories_add(Theories *theories, const Theory *theory)
{
    size_t place = 0;
    for (size_t i = 0; i < theories->count; i++) {
        if (mistakes_equal(&theories->items[i].mistakes, &theory->mistakes))
            return;
        place += theories->items[i].loss <= theory->loss;
    }
    if (place == MOST_THEORIES)
        return;
    theories->count += theories->count < MOST_THEORIES;
    for (size_t i = theories->count - 1; i > place; i--)
        theories->items[i] = theories->items[i - 1];
    theories->items[place] = *theory;
}

typedef struct {
    double items[MOST_VALUES];
    size_t count;
} Values;

static void values_add(Values *values, double value)
{
    for (size_t i = 0; i < values->count; i++)
        if (values->items[i] == value)
            return;
    if (values->count < MOST_VALUES)
        values->items[values->count++] = value;
}

typedef struct {
    Mistake mistake;
    double glance, loss; /* infinite if there is none */
} Candidate;

typedef struct {
    const Judge *judge;
    const Theory *from;
    double glance; /* of `from` */
    Values objects, shapes;
    Candidate kept[MOST_HYPOTHESES][KEPT_FOR_A_ROW], *finalists[FINALISTS];
    size_t finalist_count;
    atomic_bool has_failed;
    Error *error;
} Round;

/* The few objects that most bad pixels lie on, and their shapes. */
static bool find_suspects(Round *r)
{
    enum { SUSPECTS = 3 };
    const Inquiry *inquiry = r->judge->inquiry;
    const Sample *sample = r->judge->sample;
    Prediction seen[MOST_PREDICTIONS];
    if (!inquiry->scene)
        return true;
    if (!predict_spots(inquiry, &r->from->mistakes, (Term){.pass = PASS_OBJECT}, sample->spots,
                       sample->count, seen, r->error))
        return false;
    for (size_t i = 0; i < sample->count; i++)
        seen[i].seen.primitive = sample->is_bad[i] ? seen[i].seen.primitive : -1;
    for (int round = 0; round < SUSPECTS; round++) {
        int32_t leader = -1;
        for (size_t i = 0, most = 0; i < sample->count; i++) {
            size_t votes = 0;
            for (size_t j = i; j < sample->count && seen[i].seen.primitive >= 0; j++)
                votes += seen[j].seen.primitive == seen[i].seen.primitive;
            leader = votes > most ? seen[i].seen.primitive : leader;
            most = votes > most ? votes : most;
        }
        if (leader < 0)
            break;
        values_add(&r->objects, leader);
        values_add(&r->shapes, render_primitive_object(inquiry->render, leader)->type);
        for (size_t i = 0; i < sample->count; i++)
            seen[i].seen.primitive = seen[i].seen.primitive == leader ? -1 : seen[i].seen.primitive;
    }
    return true;
}

static Values values_of(const Round *r, const Hypothesis *h)
{
    enum { MOST_LIGHTS = 16, MOST_DEEPER = 6 };
    const Inquiry *inquiry = r->judge->inquiry;
    Values values = {0};
    switch (h->unknown) {
    case UNKNOWN_NONE:
    case UNKNOWN_SPECKLES:
        return (Values){{h->argument}, 1};
    case UNKNOWN_LIGHT:
        for (size_t i = 0; i < inquiry->scene->lights.count && i < MOST_LIGHTS; i++)
            values_add(&values, (double)i);
        break;
    case UNKNOWN_OBJECT:
        return r->objects;
    case UNKNOWN_SHAPE:
        return r->shapes;
    case UNKNOWN_COUNT:
        for (int tenth = 1; tenth < 10; tenth++)
            values_add(&values,
                       ceil(0.1 * tenth * (double)render_primitive_count(inquiry->render)));
        break;
    case UNKNOWN_DEPTH:
        for (long depth = 2, right = inquiry->scene->render.max_depth; depth <= right + MOST_DEEPER;
             depth++)
            if (depth < right - 1 || depth == right + 2 || depth == right + MOST_DEEPER)
                values_add(&values, (double)depth);
        break;
    case UNKNOWN_SHIFT:
        for (int i = 0; i < SHIFT_COUNT; i++)
            values_add(&values, i);
        break;
    case UNKNOWN_LENGTH:
        return (Values){{0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1}, 7};
    case UNKNOWN_FACTOR:
        return (Values){{0.2, 0.5, 0.7, 1, 1.5, 2, 3}, 7};
    }
    return values;
}

/* Infinite if the mistake does not go with the others, or with the scene. */
static double try(Round *r, Mistake mistake, bool is_glance)
{
    Mistakes mistakes = r->from->mistakes;
    double loss;
    Error error;
    if (r->has_failed || !mistakes_add(&mistakes, mistake))
        return INFINITY;
    if (r->judge->score(r->judge, &mistakes, is_glance, &loss, &error))
        return loss;
    if (error.kind != ERROR_NOT_FOUND && !atomic_exchange(&r->has_failed, true))
        *r->error = error;
    return INFINITY;
}

static void glance_at_row(void *argument, size_t row)
{
    Round *r = argument;
    Candidate *kept = r->kept[row];
    Values values =
        r->judge->rows[row] && !compare_rules_out(&r->judge->inquiry->comparison->options, row)
            ? values_of(r, &hypotheses[row])
            : (Values){0};
    for (size_t i = 0; i < KEPT_FOR_A_ROW; i++)
        kept[i] = (Candidate){.glance = INFINITY};
    for (size_t i = 0; i < values.count; i++) {
        Mistake mistake = {&hypotheses[row], values.items[i]};
        Candidate candidate = {mistake, try(r, mistake, true), INFINITY};
        for (size_t place = 0; place < KEPT_FOR_A_ROW; place++) {
            Candidate other = kept[place];
            if (candidate.glance < other.glance) {
                kept[place] = candidate;
                candidate = other;
            }
        }
    }
}

static void choose_finalists(Round *r)
{
    for (; r->finalist_count < FINALISTS; r->finalist_count++) {
        Candidate *best = NULL;
        for (size_t row = 0; row < hypothesis_count; row++)
            for (Candidate *c = r->kept[row]; c < r->kept[row] + KEPT_FOR_A_ROW; c++)
                if (c->glance < (best ? best->glance : (1 - LEAST_GAIN) * r->glance))
                    best = c;
        if (!best)
            return;
        best->glance = INFINITY;
        r->finalists[r->finalist_count] = best;
    }
}

static void score_finalist(void *argument, size_t index)
{
    Round *r = argument;
    r->finalists[index]->loss = try(r, r->finalists[index]->mistake, false);
}

/* Two significant digits, as a student would have typed it. */
static double tidy(double value, Unknown unknown)
{
    double unit = unknown == UNKNOWN_COUNT ? 1 : pow(10, floor(log10(value)) - 1);
    return unit * round(value / unit);
}

/* Steps up and down by a factor that shrinks, and stays wherever the loss is least. */
static void refine_finalist(void *argument, size_t index)
{
    Round *r = argument;
    Candidate *c = r->finalists[index];
    Unknown unknown = c->mistake.hypothesis->unknown;
    if (unknown != UNKNOWN_COUNT && unknown != UNKNOWN_LENGTH && unknown != UNKNOWN_FACTOR)
        return;
    double factor = 1.5;
    for (int round = 0; round < REFINEMENTS + 3 * (unknown == UNKNOWN_COUNT); round++) {
        double middle = c->mistake.argument;
        for (int way = 0; way < 2; way++) {
            Mistake next = {c->mistake.hypothesis,
                            tidy(way ? middle * factor : middle / factor, unknown)};
            double loss = next.argument == middle ? INFINITY : try(r, next, false);
            if (loss < (1 - LEAST_GAIN) * c->loss)
                *c = (Candidate){next, .loss = loss};
        }
        factor = sqrt(factor);
    }
}

static int by_loss(const void *first, const void *second)
{
    const Candidate *a = *(Candidate *const *)first, *b = *(Candidate *const *)second;
    return a->loss != b->loss ? (a->loss > b->loss) - (a->loss < b->loss) : (a > b) - (a < b);
}

/* Leaves each row's best value, in order. */
static void rank_finalists(Round *r)
{
    size_t count = 0;
    qsort(r->finalists, r->finalist_count, sizeof(Candidate *), by_loss);
    for (size_t i = 0; i < r->finalist_count; i++) {
        bool is_new = isfinite(r->finalists[i]->loss);
        for (size_t j = 0; j < count; j++)
            is_new &= r->finalists[j]->mistake.hypothesis != r->finalists[i]->mistake.hypothesis;
        if (is_new)
            r->finalists[count++] = r->finalists[i];
    }
    r->finalist_count = count;
}

static bool take_round(Round *r, Theories *found)
{
    enum { REFINED = 3 };
    const Runner *runner = r->judge->inquiry->runner;
    if (!r->judge->score(r->judge, &r->from->mistakes, true, &r->glance, r->error) ||
        !find_suspects(r))
        return false;
    runner_spread(runner, hypothesis_count, glance_at_row, r);
    choose_finalists(r);
    runner_spread(runner, r->finalist_count, score_finalist, r);
    rank_finalists(r);
    runner_spread(runner, r->finalist_count < REFINED ? r->finalist_count : REFINED,
                  refine_finalist, r);
    rank_finalists(r);
    for (size_t i = 0; i < r->finalist_count; i++) {
        Theory theory = {r->from->mistakes, r->finalists[i]->loss};
        if (theory.loss < r->from->loss && mistakes_add(&theory.mistakes, r->finalists[i]->mistake))
            theories_add(found, &theory);
    }
    return !r->has_failed;
}

bool search_extend(const Judge *judge, const Theory *from, Theories *found, Error *error)
{
    Round *r = calloc(1, sizeof *r);
    if (!r)
        return error_no_memory(error);
    r->judge = judge;
    r->from = from;
    r->error = error;
    bool ok = take_round(r, found);
    free(r);
    return ok;
}
