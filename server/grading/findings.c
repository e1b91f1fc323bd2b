#include "server/grading/findings.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/text.h"
#include "server/grading/members.h"

enum { MESSAGE_SIZE = 2048 };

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

/* Frees the buffer. A name that was cut short may have ended within a character. */
static json_t *string_of(Buffer *text)
{
    json_t *string = NULL;
    if (buffer_append(text, "", 1) && !text->failed) {
        text_make_printable((char *)text->data);
        string = json_string((const char *)text->data);
    }
    buffer_free(text);
    return string;
}

static void describe_object(const Inquiry *inquiry, const Object *object, Buffer *text)
{
    char pointer[ERROR_POINTER_SIZE];
    object_pointer(inquiry->scene, object, pointer);
    if (object_name(object))
        buffer_printf(text, "\"%.80s\", ", object_name(object));
    buffer_printf(text, "%.80s", pointer);
}

static void describe_shift(const double shift[2], double least, Buffer *text)
{
    static const char *const ways[2][2] = {{"to the left", "to the right"},
                                           {"too high", "too low"}};
    for (int axis = 0; axis < 2; axis++) {
        double size = round(2 * fabs(shift[axis])) / 2;
        if (fabs(shift[axis]) >= least)
            buffer_printf(text, "%s%g pixel%s %s", axis && fabs(shift[0]) >= least ? " and " : "",
                          size, size == 1 ? "" : "s", ways[axis][shift[axis] > 0]);
    }
}

static void describe_unknown(const Inquiry *inquiry, Mistake mistake, Buffer *text)
{
    double value = mistake.argument;
    switch (mistake.hypothesis->unknown) {
    case UNKNOWN_LIGHT: {
        const Light *light = &inquiry->scene->lights.items[(size_t)value];
        buffer_printf(text, "Light %.0f of %zu (%s%s%.80s)", value + 1,
                      inquiry->scene->lights.count, light_type_name(light->type),
                      light->name ? ", " : "", light->name ? light->name : "");
        break;
    }
    case UNKNOWN_OBJECT: {
        const Object *object = render_primitive_object(inquiry->render, (int32_t)value);
        buffer_printf(text, "the %s ", object_type_name(object->type));
        describe_object(inquiry, object, text);
        break;
    }
    case UNKNOWN_SHAPE:
        buffer_printf(text, "%s", object_type_name((ObjectType)value));
        break;
    case UNKNOWN_COUNT:
        buffer_printf(text, "%.0f or so of the %zu objects", value,
                      render_primitive_count(inquiry->render));
        break;
    case UNKNOWN_DEPTH:
        buffer_printf(text, "%.0f levels, counting the camera's, and should stop after %ld", value,
                      inquiry->scene->render.max_depth);
        break;
    case UNKNOWN_SHIFT:
        describe_shift((double[]){mistake_shift(value, 0), mistake_shift(value, 1)}, 0.5, text);
        break;
    default:
        buffer_printf(text, "%g", value);
    }
}

static void describe_mistake(const Inquiry *inquiry, Mistake mistake, Buffer *text)
{
    const char *message = mistake.hypothesis->message, *slot = strstr(message, "{}");
    if (slot) {
        buffer_append(text, message, (size_t)(slot - message));
        describe_unknown(inquiry, mistake, text);
    }
    buffer_printf(text, "%s", slot ? slot + 2 : message);
}

json_t *mistake_describe(const Inquiry *inquiry, Mistake mistake, const char *preface)
{
    Buffer text = {0};
    buffer_printf(&text, "%s", preface);
    describe_mistake(inquiry, mistake, &text);
    return string_of(&text);
}

/* Frees `text`, and takes over `extra`, an object of more members or NULL for no memory. */
static json_t *point_at(const Inquiry *inquiry, const char *code, double explains, Buffer *text,
                        Spot spot, json_t *extra)
{
    const Comparison *c = inquiry->comparison;
    const uint8_t *found = pixel_at(&c->found, spot.x, spot.y);
    const uint8_t *expected = pixel_at(&c->expected, spot.x, spot.y);
    Spot at = inquiry_middle(inquiry, spot);
    buffer_printf(text, " Look %s pixel (%d, %d): it is (%d, %d, %d) and should be (%d, %d, %d).",
                  c->options.block > 1 ? "at the mean around" : "at", at.x, at.y, found[0],
                  found[1], found[2], expected[0], expected[1], expected[2]);
    json_t *finding = finding_create(code, explains, "%s", "");
    json_t *evidence = json_pack("{so s[ii] s[iii] s[iii]}", "message", string_of(text), "pixel",
                                 at.x, at.y, "found", found[0], found[1], found[2], "expected",
                                 expected[0], expected[1], expected[2]);
    bool failed = json_object_update_new(finding, evidence) != 0;
    if (json_object_update_new(finding, extra) == 0 && !failed)
        return finding;
    json_decref(finding);
    return NULL;
}

const char *finding_pixel_sentence(const json_t *finding)
{
    const char *message = member_text(finding, "message"), *last = NULL;
    for (const char *at = message; (at = strstr(at, " Look at ")); at++)
        last = at;
    return last ? last : message + strlen(message);
}

json_t *finding_of_proof(const Inquiry *inquiry, const Solution *solution, const Proof *proof,
                         bool is_alternative)
{
    Buffer text = {0};
    const Proof *partner = &solution->proofs[proof == solution->proofs];
    if (is_alternative)
        buffer_printf(&text, "Another mistake gives the same image. ");
    describe_mistake(inquiry, proof->mistake, &text);
    return point_at(
        inquiry, proof->mistake.hypothesis->code, solution->explains, &text, proof->witness,
        json_pack("{ss* so*}", "together_with",
                  solution->mistakes.count > 1 ? partner->mistake.hypothesis->code : NULL,
                  "alternative", is_alternative ? json_true() : NULL));
}

static const struct {
    const char *name, *subject, *blame;
} places[] = {
    [WHERE_OUTLINE] = {"outline", "outlines",
                       "Things are not where they should be, so look at your camera, transforms "
                       "and intersections before any lighting."},
    [WHERE_DIFFUSE] = {"diffuse", "diffuse light",
                       "The error shows on plainly lit surfaces, so look at your normals, your "
                       "lights, and the ambient and diffuse terms."},
    [WHERE_SHADOWS] = {"shadows", "shadows",
                       "The error lies in where each light reaches, so look at your shadow rays."},
    [WHERE_HIGHLIGHTS] = {"highlights", "highlights",
                          "The error lies in the highlights, so look at your specular term."},
    [WHERE_TEXTURES] = {"textures", "textures",
                        "The error lies on textured surfaces, so look at your (u, v) and at how "
                        "you blend texels."},
    [WHERE_REFLECTIONS] = {"reflections", "reflections",
                           "The error lies on surfaces that reflect or refract, so look at those "
                           "rays and their weights."},
    [WHERE_EVERYWHERE] = {"everywhere", NULL, "The error covers most of the picture."},
    [WHERE_UNKNOWN] = {NULL, NULL, "The error covers a part of the picture."},
};

static void describe_what_is_right(const Measurement *m, Buffer *text)
{
    size_t count = 0, done = 0;
    for (Where w = WHERE_OUTLINE; w < WHERE_EVERYWHERE; w++)
        count += m->is_right[w];
    for (Where w = WHERE_OUTLINE; w < WHERE_EVERYWHERE; w++)
        if (m->is_right[w] && ++done)
            buffer_printf(text, "%s%s",
                          done == 1       ? " Your "
                          : done == count ? " and "
                                          : ", ",
                          places[w].subject);
    if (count > 0)
        buffer_printf(text, " %s right.", count == 1 && m->is_right[WHERE_DIFFUSE] ? "is" : "are");
}

static void describe_gain(Gain gain, Buffer *text)
{
    static const char *const subjects[] = {
        [PASS_COLOR] = "Everything",          [PASS_EMISSION] = "Emission",
        [PASS_AMBIENT] = "The ambient term",  [PASS_DIFFUSE] = "Diffuse light",
        [PASS_SPECULAR] = "Highlights",       [PASS_REFLECTION] = "Reflections",
        [PASS_REFRACTION] = "Refracted light"};
    Pass pass = gain.term.pass;
    buffer_printf(text, " %s", subjects[pass]);
    if (gain.term.light)
        buffer_printf(text, " from the light at /lights/%zu", gain.term.light - 1);
    buffer_printf(text, " %s ", pass == PASS_SPECULAR || pass == PASS_REFLECTION ? "are" : "is");
    if (gain.factor < 0.03)
        buffer_printf(text, "%s.",
                      pass == PASS_COLOR && !gain.term.light ? "nearly black" : "missing");
    else if (gain.factor < 1.95)
        buffer_printf(text, "%.0f%% too %s.", 100 * fabs(gain.factor - 1),
                      gain.factor < 1 ? "dim" : "bright");
    else
        buffer_printf(text, "%.1f times as bright as the reference's.", gain.factor);
}

static void describe_alignment(const Inquiry *inquiry, const Alignment *a, Buffer *text)
{
    const Comparison *c = inquiry->comparison;
    double block = (double)c->options.block, shift[2] = {block * a->shift[0], block * a->shift[1]};
    if (fmax(fabs(shift[0]), fabs(shift[1])) >= 0.75) {
        buffer_printf(text, " Your picture lies ");
        describe_shift(shift, 0.75, text);
        buffer_printf(text, ".");
    }
    if (fmax(fabs(a->scale[0] - 1) * c->found.width, fabs(a->scale[1] - 1) * c->found.height) >= 3)
        buffer_printf(text,
                      " Things are %.3g times as wide and %.3g times as tall as they should be.",
                      a->scale[0], a->scale[1]);
}

static void describe_size(const Inquiry *inquiry, const Measurement *m, bool is_rest, Buffer *text)
{
    buffer_printf(text, " %s are %.*f%% of the image, and are %.0f levels %s on average.",
                  is_rest ? "Against an image with the named mistakes, the bad pixels"
                          : "The bad pixels",
                  m->bad_share < 0.01 ? 2 : 0, 100 * m->bad_share, m->mean_error,
                  m->darker_share > 0.9   ? "too dark"
                  : m->darker_share < 0.1 ? "too bright"
                                          : "off");
    if (m->object_share == 0)
        return;
    buffer_printf(text, " The largest share of the bad pixels, %.0f%%, lies on ",
                  100 * m->object_share);
    if (m->primitive < 0)
        buffer_printf(text, "the background");
    else
        describe_object(inquiry, render_primitive_object(inquiry->render, m->primitive), text);
    buffer_printf(text, ".");
}

static json_t *members_of(const Inquiry *inquiry, const Measurement *m)
{
    char pointer[ERROR_POINTER_SIZE];
    if (m->object_share == 0 || m->primitive < 0)
        return json_pack("{ss*}", "where", places[m->where].name);
    const Object *object = render_primitive_object(inquiry->render, m->primitive);
    object_pointer(inquiry->scene, object, pointer);
    return json_pack("{ss* ss ss? ss}", "where", places[m->where].name, "object", pointer, "name",
                     object_name(object), "type", object_type_name(object->type));
}

json_t *finding_of_measurement(const Inquiry *inquiry, const Measurement *m, double explained,
                               bool was_hurried)
{
    Buffer text = {0};
    buffer_printf(&text, "No known mistake explains %sthe difference%s.",
                  explained == 0    ? ""
                  : explained < 0.5 ? "most of "
                                    : "the rest of ",
                  was_hurried ? ", though there was not time to try them all" : "");
    describe_what_is_right(m, &text);
    for (size_t i = 0; i < m->gains.count; i++)
        describe_gain(m->gains.items[i], &text);
    if (m->is_aligned)
        describe_alignment(inquiry, &m->alignment, &text);
    if (m->gains.count == 0)
        buffer_printf(&text, " %s",
                      m->is_mostly_unseen && !m->is_aligned
                          ? "Most objects cannot be seen, so check that rays hit them, and then "
                            "that light reaches them."
                          : places[m->where].blame);
    describe_size(inquiry, m, explained > 0, &text);
    return point_at(inquiry, "unexplained", 0, &text, m->witness, members_of(inquiry, m));
}

json_t *mistakes_describe(void)
{
    json_t *list = json_array();
    for (const Hypothesis *h = hypotheses; h < hypotheses + hypothesis_count; h++) {
        const Hypothesis *first = hypotheses;
        while (strcmp(first->code, h->code) != 0)
            first++;
        if (first != h)
            continue;
        const char *slot = strstr(h->message, "{}");
        json_t *message =
            !slot ? json_string(h->message)
                  : json_sprintf("%.*s…%s", (int)(slot - h->message), h->message, slot + 2);
        if (json_array_append_new(list,
                                  json_pack("{ss so}", "code", h->code, "message", message))) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}
