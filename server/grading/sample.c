#include "server/grading/sample.h"

#include <string.h>

typedef enum { BAD, FORGIVEN, MENDED, RIGHT, BACKGROUND, STRATA } Stratum;

static const struct {
    size_t count, glance;
} shares[STRATA] = {
    [BAD] = {256, 48},  [FORGIVEN] = {48, 0},   [MENDED] = {112, 8},
    [RIGHT] = {192, 8}, [BACKGROUND] = {48, 0},
};

size_t sample_rank(size_t number, size_t count, size_t population)
{
    size_t first = number * population / count, end = (number + 1) * population / count;
    return first + (size_t)(fmod((double)number * 0.6180339887, 1) * (double)(end - first));
}

typedef struct {
    const uint8_t *first, *now, *pixels;
    uint32_t background;
    bool is_strict;
} Sorter;

static inline bool is_wrong(const Sorter *s, uint8_t mark)
{
    return mark == MARK_BAD || (mark == MARK_FORGIVEN && s->is_strict);
}

/* STRATA for a pixel that is ignored. */
static inline Stratum stratum_of(const Sorter *s, size_t i)
{
    uint32_t color;
    if (s->now[i] != MARK_RIGHT)
        return s->now[i] == MARK_IGNORED ? STRATA : is_wrong(s, s->now[i]) ? BAD : FORGIVEN;
    memcpy(&color, s->pixels + 4 * i, sizeof color);
    return is_wrong(s, s->first[i]) ? MENDED : color == s->background ? BACKGROUND : RIGHT;
}

typedef struct {
    size_t population, count, taken, rank, wanted;
    size_t places[256];
} Draw;

static void draw(const Sorter *sorter, size_t total, size_t divisor, Draw *draws)
{
    for (size_t i = 0; i < total; i++)
        draws[stratum_of(sorter, i)].population++;
    for (Stratum s = 0; s < STRATA; s++) {
        size_t count = shares[s].count / divisor;
        draws[s].count = count < draws[s].population ? count : draws[s].population;
    }
    for (size_t i = 0; i < total; i++) {
        Draw *d = &draws[stratum_of(sorter, i)];
        if (d->rank++ != d->wanted || d->taken == d->count)
            continue;
        d->places[d->taken++] = i;
        d->wanted = sample_rank(d->taken, d->count, d->population);
    }
}

void sample_take(const Inquiry *inquiry, const Comparison *current, bool is_strict, Sample *sample)
{
    const Comparison *c = inquiry->comparison;
    Sorter sorter = {c->marks, current->marks, c->found.pixels, .is_strict = is_strict};
    Draw draws[STRATA + 1] = {0};
    size_t divisor = c->options.block < 4 ? c->options.block : 4, width = (size_t)c->found.width;
    memcpy(&sorter.background, inquiry->background, sizeof sorter.background);
    draw(&sorter, pixel_count(&c->found), divisor, draws);
    sample->count = 0;
    for (int round = 0; round < 2; round++) {
        sample->glance = sample->count;
        for (Stratum s = 0; s < STRATA; s++) {
            const Draw *d = &draws[s];
            size_t glance = shares[s].glance / divisor;
            for (size_t i = 0; i < d->count; i++) {
                bool is_in_glance = (i + 1) * glance / d->count > i * glance / d->count;
                if (is_in_glance != (round == 0))
                    continue;
                size_t at = sample->count++, place = d->places[i];
                sample->spots[at] = (Spot){(int)(place % width), (int)(place / width)};
                sample->weights[at] = (double)d->population / (double)d->count;
                sample->was_bad[at] = is_wrong(&sorter, c->marks[place]);
                sample->is_bad[at] = s == BAD;
            }
        }
    }
}

bool sample_find_term(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes,
                      Pass pass, bool *shows, Error *error)
{
    Prediction term[MOST_PREDICTIONS];
    if (!predict_spots(inquiry, mistakes, (Term){.pass = pass}, sample->spots, sample->count, term,
                       error))
        return false;
    for (size_t i = 0; i < sample->count; i++)
        shows[i] |= !inquiry_agree(inquiry, term[i].seen.color,
                                   (uint8_t[]){0, 0, 0, term[i].seen.color[3]});
    return true;
}

bool sample_find_reflections(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes,
                             bool *shows, Error *error)
{
    return sample_find_term(inquiry, sample, mistakes, PASS_REFLECTION, shows, error) &&
           sample_find_term(inquiry, sample, mistakes, PASS_REFRACTION, shows, error);
}
