#include "server/grading/outline.h"

#include <string.h>

enum { CLEAR_STEP = 16, FAINT_STEP = 6 }; /* in levels */

static const Spot axes[2] = {{1, 0}, {0, 1}};

static Spot step_from(Spot spot, int axis, int count)
{
    return (Spot){spot.x + count * axes[axis].x, spot.y + count * axes[axis].y};
}

/* Between the pixel and the next one along the axis; 0 outside the image. */
static int step_at(const Image *image, Spot spot, int axis)
{
    Spot next = step_from(spot, axis, 1);
    if (!image_holds(image, spot) || !image_holds(image, next))
        return 0;
    return pixel_error(pixel_at(image, spot.x, spot.y), pixel_at(image, next.x, next.y));
}

/* A step stands out if it is larger than those on both sides of it. */
static bool stands_out(const Image *image, Spot spot, int axis, int least)
{
    int step = step_at(image, spot, axis);
    return step >= least && step > step_at(image, step_from(spot, axis, -1), axis) &&
           step > step_at(image, step_from(spot, axis, 1), axis);
}

enum { MOST_STEPS = 112, SPOTS_OF_A_STEP = 4, WIDE = 3, MOST_AREAS = 256 };

/* The spots come in two halves, each with steps and then areas, so that a glance takes the first. A
 * step has a spot on each side of it, and another on each side farther off. */
typedef struct {
    Judge judge;
    Spot spots[MOST_STEPS * SPOTS_OF_A_STEP + MOST_AREAS];
    size_t steps[2], areas[2];
} Tracing;

static bool is_clean_step(const Inquiry *inquiry, Spot spot, int axis)
{
    const Image *found = &inquiry->comparison->found;
    int step = step_at(found, spot, axis);
    bool is_clean = step >= CLEAR_STEP && image_holds(found, step_from(spot, axis, -WIDE)) &&
                    image_holds(found, step_from(spot, axis, 1 + WIDE));
    for (int i = 1; is_clean && i <= 2; i++)
        is_clean = 2 * step_at(found, step_from(spot, axis, -i), axis) < step &&
                   2 * step_at(found, step_from(spot, axis, i), axis) < step;
    return is_clean;
}

typedef struct {
    Spot spot;
    int axis;
} Side;

/* Every fourth row and column is enough to draw from, in all but the smallest images. */
static bool list_clean_steps(const Inquiry *inquiry, Buffer *list)
{
    const Comparison *c = inquiry->comparison;
    int stride = 1 + (int)fmin(3, (double)pixel_count(&c->found) / 65536);
    for (int y = 0; y < c->found.height; y++)
        for (int axis = y % stride ? 1 : 0; axis < 2; axis++)
            for (int x = 0; x < c->found.width; x += axis ? stride : 1)
                if (is_clean_step(inquiry, (Spot){x, y}, axis) &&
                    c->marks[(size_t)y * (size_t)c->found.width + (size_t)x] != MARK_IGNORED)
                    buffer_append(list, &(Side){{x, y}, axis}, sizeof(Side));
    return !list->failed;
}

static void choose_spots(Tracing *t, const Side *sides, size_t population)
{
    static const int reaches[SPOTS_OF_A_STEP] = {0, 1, -WIDE, 1 + WIDE};
    const Sample *sample = t->judge.sample;
    size_t steps = population < MOST_STEPS ? population : MOST_STEPS;
    size_t areas = sample->count < MOST_AREAS ? sample->count : MOST_AREAS;
    Spot *next = t->spots;
    for (size_t half = 0; half < 2; half++) {
        for (size_t i = half; i < steps; i += 2, t->steps[half]++) {
            const Side *side = &sides[sample_rank(i, steps, population)];
            for (int j = 0; j < SPOTS_OF_A_STEP; j++)
                *next++ = step_from(side->spot, side->axis, reaches[j]);
        }
        for (size_t i = half; i < areas; i += 2, t->areas[half]++)
            *next++ = sample->spots[sample_rank(i, areas, sample->count)];
    }
}

static bool is_background(const Inquiry *inquiry, Spot spot)
{
    return inquiry_agree(inquiry, inquiry_found(inquiry, spot), inquiry->background);
}

static bool are_apart(const Prediction *pair)
{
    return pair[0].seen.primitive != pair[1].seen.primitive &&
           pixel_error(pair[0].seen.color, pair[1].seen.color) > 0;
}

/* An object may be as dark as the background, so that costs less than the reverse. */
static double loss_of_area(const Inquiry *inquiry, Spot spot, const Sighting *seen)
{
    if (seen->primitive < 0)
        return is_background(inquiry, spot) ? 0 : 1;
    return is_background(inquiry, spot) ? 0.3 : 0;
}

static bool score_outlines(const Judge *judge, const Mistakes *mistakes, bool is_glance,
                           double *loss, Error *error)
{
    const Tracing *t = (const Tracing *)judge;
    size_t halves = is_glance ? 1 : 2, count = 0, at = 0;
    Prediction seen[COUNT_OF(t->spots)];
    for (size_t half = 0; half < halves; half++)
        count += SPOTS_OF_A_STEP * t->steps[half] + t->areas[half];
    if (!predict_spots(judge->inquiry, mistakes, (Term){.pass = PASS_OBJECT}, t->spots, count, seen,
                       error))
        return false;
    *loss = 0;
    for (size_t half = 0; half < halves; half++) {
        for (size_t i = 0; i < t->steps[half]; i++, at += SPOTS_OF_A_STEP)
            *loss += are_apart(&seen[at]) ? 0 : are_apart(&seen[at + 2]) ? 0.6 : 1;
        for (size_t i = 0; i < t->areas[half]; i++, at++)
            *loss += loss_of_area(judge->inquiry, t->spots[at], &seen[at].seen);
    }
    return true;
}

static bool extend_greedily(const Judge *judge, Theories *found, Error *error)
{
    enum { MOST_ROUNDS = 3, LEAST_GAIN = 4 };
    Theory best = {0};
    if (!judge->score(judge, &best.mistakes, false, &best.loss, error))
        return false;
    for (int round = 0; round < MOST_ROUNDS && best.loss >= LEAST_GAIN; round++) {
        Theories next = {0};
        if (!search_extend(judge, &best, &next, error))
            return false;
        if (next.count == 0 || next.items[0].loss > best.loss - LEAST_GAIN)
            break;
        best = next.items[0];
        theories_add(found, &best);
    }
    return true;
}

bool outline_search(const Inquiry *inquiry, const Sample *sample, Theories *found, Error *error)
{
    Tracing tracing = {.judge = {inquiry, sample, .score = score_outlines}};
    Buffer sides = {0};
    for (size_t i = 0; i < hypothesis_count; i++)
        tracing.judge.rows[i] =
            hypotheses[i].stage == STAGE_OUTLINE || hypothesis_flips(&hypotheses[i]);
    bool ok = list_clean_steps(inquiry, &sides) || error_no_memory(error);
    if (ok)
        choose_spots(&tracing, (const Side *)sides.data, sides.size / sizeof(Side));
    buffer_free(&sides);
    return ok && extend_greedily(&tracing.judge, found, error);
}

/* Bits of Survey.sides, to be shifted left by the axis. */
enum { SIDE_OUTLINE = 1, SIDE_VISIBLE = 4, SIDE_EMPTY = 16 };

static void mark_outlines(const Image *objects, Survey *survey)
{
    uint8_t *sides = survey->sides;
    size_t row = 4 * (size_t)objects->width;
    for (int y = 0; y < objects->height; y++) {
        const uint8_t *pixel = pixel_at(objects, 0, y);
        for (int x = 0; x < objects->width; x++, pixel += 4, sides++) {
            bool is_empty = !(pixel[0] | pixel[1] | pixel[2]);
            bool right = x + 1 < objects->width && memcmp(pixel, pixel + 4, 4) != 0;
            bool below = y + 1 < objects->height && memcmp(pixel, pixel + row, 4) != 0;
            *sides = (uint8_t)(right | below << 1 | is_empty * SIDE_EMPTY);
            survey->covered += !is_empty;
        }
    }
}

static void look_for_outline(const Inquiry *inquiry, const Image *expected, Side side,
                             uint8_t *sides, Survey *survey)
{
    const Image *found = &inquiry->comparison->found;
    if (!stands_out(expected, side.spot, side.axis, CLEAR_STEP))
        return;
    *sides |= SIDE_VISIBLE << side.axis;
    bool is_near = false;
    for (int i = -1; i <= 1; i++)
        is_near |= step_at(found, step_from(side.spot, side.axis, i), side.axis) >= FAINT_STEP;
    if (is_near)
        survey->near++;
    else if (is_background(inquiry, side.spot))
        survey->unseen++;
    else
        survey->at_fault++;
}

static void look_for_outlines(const Inquiry *inquiry, const Comparison *c, Survey *survey)
{
    size_t i = 0;
    for (int y = 0; y < c->found.height; y++) {
        for (int x = 0; x < c->found.width; x++, i++) {
            uint8_t *sides = &survey->sides[i];
            if (c->marks[i] == MARK_IGNORED)
                continue;
            survey->stray += c->marks[i] == MARK_BAD && *sides & SIDE_EMPTY &&
                             !is_background(inquiry, (Spot){x, y});
            for (int axis = 0; axis < 2; axis++)
                if (*sides & SIDE_OUTLINE << axis)
                    look_for_outline(inquiry, &c->expected, (Side){{x, y}, axis}, sides, survey);
        }
    }
}

bool survey_make(const Inquiry *inquiry, const Mistakes *mistakes, Survey *survey, Error *error)
{
    Pixels objects = {0};
    Confirmation confirmation = {0};
    *survey = (Survey){.sides = malloc(pixel_count(&inquiry->comparison->found))};
    bool ok = (survey->sides || error_no_memory(error)) &&
              predict_objects(inquiry, mistakes, &objects, error);
    if (ok)
        mark_outlines(&objects.image, survey);
    pixels_free(&objects);
    ok = ok && predict_image(inquiry, mistakes, &confirmation, error);
    if (ok)
        look_for_outlines(inquiry, &confirmation.comparison, survey);
    confirmation_free(&confirmation);
    return ok;
}

void survey_free(Survey *survey)
{
    free(survey->sides);
    *survey = (Survey){0};
}

enum { ENOUGH = 30 }; /* outlines or pixels, to conclude anything from */

static bool has_strays(const Survey *survey)
{
    return survey->stray >= ENOUGH && survey->stray > survey->covered / 200;
}

bool survey_is_right(const Survey *survey)
{
    return !has_strays(survey) && survey->near >= ENOUGH && survey->near >= 9 * survey->at_fault;
}

bool survey_is_wrong(const Survey *survey)
{
    return has_strays(survey) || (survey->at_fault >= ENOUGH && survey->at_fault > survey->near);
}

bool survey_is_suspect(const Survey *survey)
{
    return survey_is_wrong(survey) ||
           (survey->at_fault >= ENOUGH && 6 * survey->at_fault > survey->near);
}

typedef struct {
    double count, shown;
} Rate;

/* Of the outlines that are visible in `a` and are no outlines in `b`. */
static Rate rate_of_own(const Inquiry *inquiry, const Survey *a, const Survey *b)
{
    const Image *found = &inquiry->comparison->found;
    Rate rate = {0};
    for (size_t i = 0; i < pixel_count(found); i++) {
        for (int axis = 0; axis < 2 && a->sides[i] & 3 * SIDE_VISIBLE; axis++) {
            if (!(a->sides[i] & SIDE_VISIBLE << axis) || b->sides[i] & SIDE_OUTLINE << axis)
                continue;
            Spot spot = {(int)(i % (size_t)found->width), (int)(i / (size_t)found->width)};
            if (is_background(inquiry, spot) && is_background(inquiry, step_from(spot, axis, 1)))
                continue;
            rate.count++;
            rate.shown += stands_out(found, spot, axis, FAINT_STEP);
        }
    }
    rate.shown /= fmax(rate.count, 1);
    return rate;
}

bool survey_proves(const Inquiry *inquiry, const Survey *with, const Survey *without)
{
    Rate gained = rate_of_own(inquiry, with, without), lost = rate_of_own(inquiry, without, with);
    if (survey_is_wrong(with))
        return false;
    if (gained.count >= ENOUGH)
        return gained.shown >= 0.7 && lost.shown <= gained.shown - 0.4;
    return lost.count >= ENOUGH && lost.shown <= 0.1 && survey_is_right(with);
}
