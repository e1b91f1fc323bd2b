/* The glossy lobe of a packet whose lanes may have any mix of models. Each function runs the models
 * that some lane in `mask` has. */
#pragma once

#include "renderer/bsdfs/blinn.h"
#include "renderer/bsdfs/cook_torrance.h"
#include "renderer/bsdfs/phong.h"

/* S; the lanes in the mask must have N·L > 0, and the others get 0. */
INLINE Color highlight(const Surface *s, Mask mask, Vec3 n, Vec3 l, Vec3 v)
{
    Color result = vec3_zero();
#define LOBE(number, NAME, name)            \
    if (mask_any(mask & s->models[number])) \
        vec3_set(&result, mask & s->models[number], name##_highlight(s, n, l, v));
    MODELS(LOBE, KIND_SKIP)
#undef LOBE
    return result;
}

INLINE Lanes glossy_normalization(const Surface *s, Mask mask, Lanes n_dot_l)
{
    Lanes result = lanes_of(1);
#define LOBE(number, NAME, name)            \
    if (mask_any(mask & s->models[number])) \
        lanes_set(&result, mask & s->models[number], name##_normalization(s, n_dot_l));
    MODELS(LOBE, KIND_SKIP)
#undef LOBE
    return result;
}

INLINE Vec3 glossy_sample(const Surface *s, Mask mask, Vec3 n, Vec3 v, Square square)
{
    Vec3 result = n;
#define LOBE(number, NAME, name)            \
    if (mask_any(mask & s->models[number])) \
        vec3_set(&result, mask & s->models[number], name##_sample(s, n, v, square));
    MODELS(LOBE, KIND_SKIP)
#undef LOBE
    return result;
}

INLINE Lanes glossy_pdf(const Surface *s, Mask mask, Vec3 n, Vec3 l, Vec3 v)
{
    Lanes result = lanes_of(0);
#define LOBE(number, NAME, name)            \
    if (mask_any(mask & s->models[number])) \
        lanes_set(&result, mask & s->models[number], name##_pdf(s, n, l, v));
    MODELS(LOBE, KIND_SKIP)
#undef LOBE
    return lanes_above_zero(result);
}

INLINE Lanes glossy_albedo(const Surface *s, Mask mask, Lanes n_dot_v)
{
    Lanes result = lanes_of(0);
#define LOBE(number, NAME, name)            \
    if (mask_any(mask & s->models[number])) \
        lanes_set(&result, mask & s->models[number], name##_albedo(s, n_dot_v));
    MODELS(LOBE, KIND_SKIP)
#undef LOBE
    return result;
}

/* π·f·(N·L) */
INLINE Color glossy_value(const Surface *s, Mask lit, Vec3 n, Vec3 l, Vec3 v)
{
    return vec3_scale(highlight(s, lit, n, l, v), glossy_normalization(s, lit, vec3_dot(n, l)));
}

/* The formula of lane 0: that of S, or with `is_normalized` that of glossy_value. */
INLINE void glossy_explain(const Surface *s, Vec3 n, Vec3 l, Vec3 v, bool is_normalized, Formula *f)
{
#define LOBE(number, NAME, name)          \
    if (mask_bits(s->models[number]) & 1) \
        name##_explain(s, n, l, v, f);
    MODELS(LOBE, KIND_SKIP)
#undef LOBE
    f->normalization = is_normalized ? f->normalization : NULL;
    if (!f->normalization)
        return;
    Lanes c = glossy_normalization(s, mask_of(true), vec3_dot(n, l));
    formula_add_number(f, (Quantity){"c", .formula = f->normalization}, c);
    formula_add_number(f, (Quantity){"c", .is_factor = true}, c);
}

static inline bool model_needs_ks(Model model)
{
#define BIT(number, NAME, name) | (unsigned)!name##_needs_ks << (number)
    return !((0 MODELS(BIT, KIND_SKIP)) >> model & 1);
#undef BIT
}
