#include "server/grading/prediction.h"

#include <stdatomic.h>
#include <string.h>

#include "server/grading/distortion.h"

static bool is_curve(const Hypothesis *h)
{
    return h->distort == DISTORT_ENCODE || h->distort == DISTORT_DECODE;
}

static bool go_together(Mistake first, Mistake second)
{
    const Hypothesis *a = first.hypothesis, *b = second.hypothesis;
    if (a == b)
        return (a->unknown == UNKNOWN_LIGHT || a->unknown == UNKNOWN_OBJECT) &&
               first.argument != second.argument;
    return (strcmp(a->code, b->code) != 0 || a->part != b->part) &&
           (!a->edit || a->edit != b->edit) && !(a->place && b->place) &&
           !(is_curve(a) && is_curve(b));
}

bool mistakes_add(Mistakes *mistakes, Mistake mistake)
{
    size_t place = 0;
    for (const Mistake *m = mistakes->items; m < mistakes->items + mistakes->count; m++) {
        if (!go_together(*m, mistake))
            return false;
        place += m->hypothesis < mistake.hypothesis ||
                 (m->hypothesis == mistake.hypothesis && m->argument < mistake.argument);
    }
    if (mistakes->count == MOST_MISTAKES)
        return false;
    for (size_t i = mistakes->count++; i > place; i--)
        mistakes->items[i] = mistakes->items[i - 1];
    mistakes->items[place] = mistake;
    return true;
}

Mistake mistake_without_light(size_t index)
{
    const Hypothesis *h = hypotheses;
    while (h->unknown != UNKNOWN_LIGHT)
        h++;
    return (Mistake){h, (double)index};
}

Mistakes mistakes_without(const Mistakes *mistakes, size_t index)
{
    Mistakes others = {0};
    for (size_t i = 0; i < mistakes->count; i++)
        if (i != index)
            others.items[others.count++] = mistakes->items[i];
    return others;
}

bool mistakes_equal(const Mistakes *a, const Mistakes *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = a->items[i].hypothesis == b->items[i].hypothesis &&
               a->items[i].argument == b->items[i].argument;
    return same;
}

/* Whether the colour changes within a few steps. */
static bool ends_soon(const Inquiry *inquiry, Spot spot, Spot step)
{
    enum { REACH = 4 };
    const uint8_t *color = inquiry_found(inquiry, spot);
    for (int i = 1; i <= REACH; i++) {
        Spot next = {spot.x + i * step.x, spot.y + i * step.y};
        if (!image_holds(&inquiry->comparison->found, next))
            return false;
        if (pixel_error(color, inquiry_found(inquiry, next)) > inquiry_tolerance(inquiry) + 1)
            return true;
        color = inquiry_found(inquiry, next);
    }
    return false;
}

bool is_speckle(const Inquiry *inquiry, Spot spot)
{
    return (ends_soon(inquiry, spot, (Spot){1, 0}) && ends_soon(inquiry, spot, (Spot){-1, 0})) ||
           (ends_soon(inquiry, spot, (Spot){0, 1}) && ends_soon(inquiry, spot, (Spot){0, -1}));
}

/* Mistakes, sorted by how each comes into the image. */
typedef struct {
    Distortion distortion;
    Mistakes rendered, speckles;
} Plan;

static bool make_plan(const Inquiry *inquiry, const Mistakes *mistakes, Plan *plan, Error *error)
{
    *plan = (Plan){.distortion = distortion_none()};
    for (const Mistake *m = mistakes->items; m < mistakes->items + mistakes->count; m++) {
        if (m->hypothesis->distort)
            distortion_add(&plan->distortion, *m);
        else if (!inquiry->scene)
            return error_set(error, ERROR_NOT_FOUND, "this mistake needs a scene");
        else
            mistakes_add(
                m->hypothesis->unknown == UNKNOWN_SPECKLES ? &plan->speckles : &plan->rendered, *m);
    }
    return true;
}

/* What is rendered for one way of one kind of speckles. */
static Mistakes speckled(const Plan *plan, size_t kind, int way)
{
    Mistakes all = plan->rendered;
    mistakes_add(&all, (Mistake){plan->speckles.items[kind].hypothesis, way});
    return all;
}

/* One pixel of a block stands for it, except in its colours, which are means. */
static bool trace_block(const Inquiry *inquiry, Render *variant, Spot block, Sighting *mean,
                        Error *error)
{
    enum { CHUNK = 256 };
    const Image *size = inquiry->comparison->submission;
    int side = (int)inquiry->comparison->options.block, left = block.x * side, top = block.y * side;
    int width = (int)fmin(side, size->width - left),
        area = width * (int)fmin(side, size->height - top);
    int sums[4] = {0};
    float light[3] = {0};
    for (int first = 0; first < area; first += CHUNK) {
        Spot spots[CHUNK];
        Sighting seen[CHUNK];
        int count = area - first < CHUNK ? area - first : CHUNK;
        for (int i = 0; i < count; i++)
            spots[i] = (Spot){left + (first + i) % width, top + (first + i) / width};
        if (!render_spots(variant, spots, (size_t)count, inquiry->runner, seen, error))
            return false;
        for (int i = 0; i < count; i++) {
            compare_make_visible(seen[i].color, 1, inquiry->ignores_alpha);
            for (int channel = 0; channel < 4; channel++)
                sums[channel] += seen[i].color[channel];
            for (int channel = 0; channel < 3; channel++)
                light[channel] += seen[i].light[channel] / (float)area;
        }
        *mean = first == 0 ? seen[count / 2] : *mean;
    }
    for (int channel = 0; channel < 4 && area > 0; channel++)
        mean->color[channel] = (uint8_t)((sums[channel] + area / 2) / area);
    memcpy(mean->light, light, sizeof light);
    return true;
}

static bool trace(const Inquiry *inquiry, const Mistakes *mistakes, Term term, const Spot *spots,
                  size_t count, Sighting *seen, Error *error)
{
    const Comparison *c = inquiry->comparison;
    if (!inquiry->scene) {
        for (size_t i = 0; i < count; i++) {
            seen[i] = (Sighting){.primitive = -1};
            memcpy(seen[i].color, pixel_at(&c->expected, spots[i].x, spots[i].y), 4);
        }
        return true;
    }
    Render *variant = render_vary(inquiry->render, mistakes, term, inquiry->runner, error);
    bool ok = variant && (c->options.block > 1 ||
                          render_spots(variant, spots, count, inquiry->runner, seen, error));
    for (size_t i = 0; ok && i < count; i++) {
        if (c->options.block > 1)
            ok = trace_block(inquiry, variant, spots[i], &seen[i], error);
        else
            compare_make_visible(seen[i].color, 1, inquiry->ignores_alpha);
    }
    render_destroy(variant);
    return ok;
}

/* A speckle takes whichever colour is nearest. */
static void offer_speckle(const Inquiry *inquiry, const Plan *plan, Spot spot,
                          const uint8_t *rendered, uint8_t *color)
{
    const uint8_t *found = inquiry_found(inquiry, spot);
    uint8_t other[4];
    distortion_settle(&plan->distortion, rendered, found, other);
    if (pixel_error(other, found) < pixel_error(color, found))
        memcpy(color, other, sizeof other);
}

/* The speckles that no colour has matched so far. */
typedef struct {
    Spot sources[MOST_PREDICTIONS];
    size_t places[MOST_PREDICTIONS], count;
} Unmatched;

static bool try_way(const Inquiry *inquiry, const Plan *plan, const Mistakes *way,
                    const Spot *spots, Unmatched *left, Prediction *predictions, Error *error)
{
    Sighting seen[MOST_PREDICTIONS];
    size_t kept = 0;
    if (!trace(inquiry, way, (Term){0}, left->sources, left->count, seen, error))
        return false;
    for (size_t i = 0; i < left->count; i++) {
        size_t place = left->places[i];
        uint8_t *color = predictions[place].seen.color;
        offer_speckle(inquiry, plan, spots[place], seen[i].color, color);
        left->sources[kept] = left->sources[i];
        left->places[kept] = place;
        kept += !inquiry_agree(inquiry, color, inquiry_found(inquiry, spots[place]));
    }
    left->count = kept;
    return true;
}

static bool add_speckles(const Inquiry *inquiry, const Plan *plan, const Spot *spots, size_t count,
                         Prediction *predictions, Error *error)
{
    Unmatched left;
    left.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (inquiry_agree(inquiry, predictions[i].seen.color, inquiry_found(inquiry, spots[i])) ||
            !is_speckle(inquiry, spots[i]))
            continue;
        left.sources[left.count] =
            distortion_source(&plan->distortion, &inquiry->comparison->found, spots[i]);
        left.places[left.count++] = i;
    }
    for (size_t kind = 0; kind < plan->speckles.count; kind++) {
        for (int way = 0; left.count > 0; way++) {
            Mistakes all = speckled(plan, kind, way);
            if (try_way(inquiry, plan, &all, spots, &left, predictions, error))
                continue;
            if (way == 0 || error->kind != ERROR_NOT_FOUND)
                return false;
            break; /* past the last way */
        }
    }
    return true;
}

bool predict_spots(const Inquiry *inquiry, const Mistakes *mistakes, Term term, const Spot *spots,
                   size_t count, Prediction *predictions, Error *error)
{
    Plan plan;
    Spot sources[MOST_PREDICTIONS];
    Sighting seen[MOST_PREDICTIONS];
    if (!make_plan(inquiry, mistakes, &plan, error))
        return false;
    for (size_t i = 0; i < count; i++)
        sources[i] = distortion_source(&plan.distortion, &inquiry->comparison->found, spots[i]);
    if (count > 0 && !trace(inquiry, &plan.rendered, term, sources, count, seen, error))
        return false;
    bool is_whole = term.pass == PASS_COLOR;
    for (size_t i = 0; i < count; i++) {
        predictions[i] = (Prediction){.seen = seen[i]};
        if (is_whole && plan.distortion.is_any)
            predictions[i].is_vague =
                distortion_settle(&plan.distortion, seen[i].color, inquiry_found(inquiry, spots[i]),
                                  predictions[i].seen.color) > 4 * (inquiry_tolerance(inquiry) + 1);
    }
    return !is_whole || plan.speckles.count == 0 ||
           add_speckles(inquiry, &plan, spots, count, predictions, error);
}

/* The block means of a render. */
static bool render_means(const Inquiry *inquiry, const Mistakes *mistakes, Pixels *means,
                         Error *error)
{
    const Comparison *c = inquiry->comparison;
    *means = (Pixels){0};
    if (mistakes->count == 0) {
        means->image = c->expected;
        if (!(means->image.pixels = malloc(4 * pixel_count(&c->expected))))
            return error_no_memory(error);
        memcpy(means->image.pixels, c->expected.pixels, 4 * pixel_count(&c->expected));
        return true;
    }
    if (!reference_pixels_with(inquiry->grader, inquiry->scene, &inquiry->key, inquiry->render,
                               mistakes, (Term){0}, inquiry->runner, means, error))
        return false;
    if (inquiry->scene->image.transparent) {
        if (!pixels_own(means, error))
            return false;
        compare_make_visible(means->image.pixels, pixel_count(&means->image),
                             inquiry->ignores_alpha);
    }
    if (c->options.block == 1)
        return true;
    Pixels whole = *means;
    *means = (Pixels){0};
    bool ok = compare_take_means(&whole.image, c->options.block, &means->image, error);
    pixels_free(&whole);
    return ok;
}

static bool distort(const Inquiry *inquiry, const Plan *plan, Pixels *pixels, Error *error)
{
    Pixels rendered = *pixels;
    *pixels = (Pixels){.image = rendered.image};
    uint8_t *out = pixels->image.pixels = malloc(4 * pixel_count(&rendered.image));
    for (int y = 0; out && y < rendered.image.height; y++) {
        for (int x = 0; x < rendered.image.width; x++, out += 4) {
            Spot at = distortion_source(&plan->distortion, &rendered.image, (Spot){x, y});
            distortion_settle(&plan->distortion, pixel_at(&rendered.image, at.x, at.y),
                              inquiry_found(inquiry, (Spot){x, y}), out);
        }
    }
    pixels_free(&rendered);
    return out || error_no_memory(error);
}

typedef struct {
    const Inquiry *inquiry;
    const Plan *plan;
    Image *image;
    atomic_bool has_failed;
    Error *error;
} Speckling;

enum { SPECKLED_AT_ONCE = 8192 }; /* pixels in one task */

/* Only the pixels that are wrong so far are traced again. */
static void speckle_part(void *argument, size_t part)
{
    Speckling *s = argument;
    size_t at = part * SPECKLED_AT_ONCE, width = (size_t)s->image->width;
    size_t end = (size_t)fmin((double)(at + SPECKLED_AT_ONCE), (double)pixel_count(s->image));
    while (at < end && !s->has_failed) {
        Spot spots[MOST_PREDICTIONS];
        Prediction seen[MOST_PREDICTIONS];
        size_t count = 0;
        Error error;
        for (; at < end && count < MOST_PREDICTIONS; at++) {
            spots[count] = (Spot){(int)(at % width), (int)(at / width)};
            memcpy(seen[count].seen.color, s->image->pixels + 4 * at, 4);
            count += !inquiry_agree(s->inquiry, seen[count].seen.color,
                                    inquiry_found(s->inquiry, spots[count]));
        }
        if (!add_speckles(s->inquiry, s->plan, spots, count, seen, &error) &&
            !atomic_exchange(&s->has_failed, true))
            *s->error = error;
        for (size_t i = 0; i < count; i++)
            memcpy(s->image->pixels + 4 * ((size_t)spots[i].y * width + (size_t)spots[i].x),
                   seen[i].seen.color, 4);
    }
}

static bool speckle(const Inquiry *inquiry, const Plan *plan, Image *image, Error *error)
{
    Speckling speckling = {inquiry, plan, image, .error = error};
    runner_spread(inquiry->runner, (pixel_count(image) + SPECKLED_AT_ONCE - 1) / SPECKLED_AT_ONCE,
                  speckle_part, &speckling);
    return !speckling.has_failed;
}

bool predict_image(const Inquiry *inquiry, const Mistakes *mistakes, Confirmation *confirmation,
                   Error *error)
{
    Plan plan;
    Pixels *pixels = &confirmation->pixels;
    *confirmation = (Confirmation){0};
    return make_plan(inquiry, mistakes, &plan, error) &&
           render_means(inquiry, &plan.rendered, pixels, error) &&
           (!plan.distortion.is_any || distort(inquiry, &plan, pixels, error)) &&
           (plan.speckles.count == 0 ||
            (pixels_own(pixels, error) && speckle(inquiry, &plan, &pixels->image, error))) &&
           compare_again(inquiry->comparison, &pixels->image, inquiry->runner,
                         &confirmation->comparison, error);
}

bool predict_objects(const Inquiry *inquiry, const Mistakes *mistakes, Pixels *objects,
                     Error *error)
{
    Plan plan, flips = {.distortion = distortion_none()};
    Mistakes placing = {0};
    *objects = (Pixels){0};
    if (!make_plan(inquiry, mistakes, &plan, error))
        return false;
    for (size_t i = 0; i < mistakes->count; i++)
        if (mistakes->items[i].hypothesis->stage == STAGE_OUTLINE)
            mistakes_add(&placing, mistakes->items[i]);
    flips.distortion.flip_x = plan.distortion.flip_x;
    flips.distortion.flip_y = plan.distortion.flip_y;
    return reference_pixels_with(inquiry->grader, inquiry->scene, &inquiry->key, inquiry->render,
                                 &placing, (Term){.pass = PASS_OBJECT}, inquiry->runner, objects,
                                 error) &&
           (!plan.distortion.is_any || distort(inquiry, &flips, objects, error));
}

void confirmation_free(Confirmation *confirmation)
{
    comparison_free(&confirmation->comparison);
    pixels_free(&confirmation->pixels);
}
