#include "server/grading/findings.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/text.h"
#include "server/grading/members.h"

enum { MESSAGE_SIZE = 2048, PHRASE_SIZE = 256 };

json_t *finding_create(const char *code, double explains, const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(message, sizeof message, format, arguments);
    va_end(arguments);
    return json_pack("{ss ss sf}", "code", code, "message", message, "explains",
                     round(explains * 1000) / 1000);
}

/* The submission's pixel in the middle of a block. */
static Spot middle_of(const Comparison *c, Spot block)
{
    int side = (int)c->options.block;
    return (Spot){(int)fmin(block.x * side + (side - 1) * 0.5, c->submission->width - 1),
                  (int)fmin(block.y * side + (side - 1) * 0.5, c->submission->height - 1)};
}

/* Takes over `finding` and `extra`, an object of more members; either may be NULL for no memory. */
static json_t *point_at(Inquiry *inquiry, json_t *finding, Spot spot, json_t *extra)
{
    const Comparison *c = inquiry->comparison;
    const uint8_t *found = pixel_at(&c->found, spot.x, spot.y);
    const uint8_t *expected = pixel_at(&c->expected, spot.x, spot.y);
    Spot at = middle_of(c, spot);
    json_t *message =
        !finding ? NULL
                 : json_sprintf(
                       "%s Look %s pixel (%d, %d): it is (%d, %d, %d) and should be (%d, %d, %d).",
                       member_text(finding, "message"),
                       c->options.block > 1 ? "at the mean around" : "at", at.x, at.y, found[0],
                       found[1], found[2], expected[0], expected[1], expected[2]);
    json_t *evidence =
        json_pack("{so s[ii] s[iii] s[iii]}", "message", message, "pixel", at.x, at.y, "found",
                  found[0], found[1], found[2], "expected", expected[0], expected[1], expected[2]);
    bool failed = json_object_update_new(finding, evidence) != 0;
    if (json_object_update_new(finding, extra) == 0 && !failed)
        return finding;
    json_decref(finding);
    error_no_memory(inquiry->error);
    return NULL;
}

/* Of the bad pixels that the mistakes account for, the one most wrong without this one of them. */
static bool find_witness(Inquiry *inquiry, const Mistakes *mistakes, size_t which, Spot *witness)
{
    Mistakes others = {0};
    for (size_t i = 0; i < mistakes->count; i++)
        if (i != which)
            others.items[others.count++] = mistakes->items[i];
    Prediction with, without = {0};
    bool ok =
        inquiry_predict(inquiry, mistakes, &with) && inquiry_predict(inquiry, &others, &without);
    *witness = inquiry->bad.spots[0];
    for (size_t i = 0, worst = 0; ok && with.possible && without.possible && i < inquiry->bad.count;
         i++) {
        Spot spot = inquiry->bad.spots[i];
        size_t miss = (size_t)inquiry_miss(inquiry, &without.expectation, spot);
        if (miss > worst && inquiry_miss(inquiry, &with.expectation, spot) == 0) {
            worst = miss;
            *witness = spot;
        }
    }
    prediction_free(inquiry, &with);
    prediction_free(inquiry, &without);
    return ok;
}

static void describe_light(Inquiry *inquiry, size_t index, char phrase[PHRASE_SIZE])
{
    json_t *lights = reference_lights(inquiry->reference), *light = json_array_get(lights, index);
    const char *name = json_string_value(json_object_get(light, "name"));
    snprintf(phrase, PHRASE_SIZE, "Light %zu of %zu (%s%s%.80s) ", index + 1,
             json_array_size(lights), member_text(light, "type"), name ? ", " : "",
             name ? name : "");
}

json_t *finding_of_mistake(Inquiry *inquiry, const Mistakes *mistakes, size_t which,
                           double explains, bool is_alternative)
{
    const Mistake *mistake = &mistakes->items[which];
    Spot witness;
    if (!find_witness(inquiry, mistakes, which, &witness))
        return NULL;
    char subject[PHRASE_SIZE] = "";
    if (mistake->hypothesis->each_light)
        describe_light(inquiry, (size_t)mistake->argument, subject);
    json_t *finding = finding_create(mistake->hypothesis->code, explains, "%s%s%s",
                                     is_alternative ? "Another mistake gives the same image. " : "",
                                     subject, mistake->hypothesis->message);
    const char *partner = mistakes->count > 1 ? mistakes->items[1 - which].hypothesis->code : NULL;
    return point_at(inquiry, finding, witness,
                    json_pack("{ss* so*}", "together_with", partner, "alternative",
                              is_alternative ? json_true() : NULL));
}

/* The sampled pixels that are still bad, and where the reference shows what each of them shows. */
typedef struct {
    Spot spots[SAMPLE_SIZE], sources[SAMPLE_SIZE];
    int misses[SAMPLE_SIZE];
    size_t count;
} Remainder;

static bool gather_remainder(Inquiry *inquiry, const Mistakes *mistakes, Remainder *r)
{
    const Comparison *c = inquiry->comparison;
    Prediction p;
    bool ok = inquiry_predict(inquiry, mistakes, &p);
    r->count = 0;
    for (size_t i = 0; ok && p.possible && i < inquiry->bad.count; i++) {
        Spot spot = inquiry->bad.spots[i], source = middle_of(c, spot);
        const Distortion *d = &p.expectation.distortion;
        r->spots[r->count] = spot;
        r->sources[r->count] = (Spot){d->flip_x ? c->reference->width - 1 - source.x : source.x,
                                      d->flip_y ? c->reference->height - 1 - source.y : source.y};
        r->misses[r->count] = inquiry_miss(inquiry, &p.expectation, spot);
        r->count += r->misses[r->count] > 0;
    }
    prediction_free(inquiry, &p);
    return ok;
}

static const char *pointer_of(const json_t *objects, size_t index)
{
    return member_text(json_array_get(objects, index), "object");
}

/* The worst pixel of the object that has most, and how many that is. Without a scene, `objects` is
 * NULL and all count as one object. */
static size_t choose_pixel(const Remainder *r, const json_t *objects, size_t *votes)
{
    json_t *tally = json_object();
    size_t leader = 0;
    *votes = 0;
    for (size_t i = 0; i < r->count; i++) {
        json_int_t count = json_integer_value(json_object_get(tally, pointer_of(objects, i))) + 1;
        json_object_set_new(tally, pointer_of(objects, i), json_integer(count));
        if ((size_t)count > *votes) {
            *votes = (size_t)count;
            leader = i;
        }
    }
    json_decref(tally);
    for (size_t i = 0; i < r->count; i++)
        if (r->misses[i] > r->misses[leader] &&
            strcmp(pointer_of(objects, i), pointer_of(objects, leader)) == 0)
            leader = i;
    return leader;
}

static void describe_object(const json_t *object, double share, char phrase[PHRASE_SIZE])
{
    const char *pointer = json_string_value(json_object_get(object, "object"));
    const char *name = json_string_value(json_object_get(object, "name"));
    snprintf(phrase, PHRASE_SIZE,
             " The largest share of the bad pixels, %.0f%%, lies on %s%.80s%s%.80s.", 100 * share,
             name ? "\"" : "", name ? name : "", name ? "\", " : "",
             pointer ? pointer : "the background");
}

json_t *finding_of_remainder(Inquiry *inquiry, const Mistakes *mistakes)
{
    Remainder r;
    json_t *objects = NULL;
    if (!gather_remainder(inquiry, mistakes, &r))
        return NULL;
    if (inquiry->reference->scene && r.count > 0 &&
        !(objects = reference_objects_at(inquiry->grader, inquiry->reference, r.sources, r.count,
                                         inquiry->error)))
        return NULL;
    size_t votes, chosen = choose_pixel(&r, objects, &votes);
    json_t *object = json_array_get(objects, chosen);
    char place[PHRASE_SIZE] = "";
    if (object)
        describe_object(object, (double)votes / (double)r.count, place);
    bool hurried = inquiry->reference->scene && inquiry->grader->spare_seconds <= 0;
    json_t *finding =
        finding_create("unexplained", 0, "No known mistake explains %s%s.%s",
                       mistakes->count > 0 ? "the rest of the difference" : "the difference",
                       hurried ? ", though there was not time to try them all" : "", place);
    json_t *extra = json_is_object(object) ? json_incref(object) : json_object();
    json_decref(objects);
    return point_at(inquiry, finding, r.count > 0 ? r.spots[chosen] : inquiry->bad.spots[0], extra);
}
