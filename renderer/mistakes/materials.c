/* Mistakes in highlights, mirrors and glass, and in how deep the rays go. */
#include "renderer/mistakes/variant.h"

static void replace_model(Variant *v, Model from, Model to)
{
    FOR_EACH_MATERIAL(material, v)
        if (material->model == from)
            material->model = to;
}

void use_blinn(Variant *v, double unused)
{
    (void)unused;
    replace_model(v, MODEL_PHONG, MODEL_BLINN);
}

void use_phong(Variant *v, double unused)
{
    (void)unused;
    replace_model(v, MODEL_BLINN, MODEL_PHONG);
}

static void set_reflection(const Variant *v, CompiledMaterial *material, Float3 kr)
{
    material->kr = v->scene->render.reflections ? kr : (Float3){0};
    material->has =
        (material->has & ~(unsigned)HAS_REFLECT) | (float3_is_zero(material->kr) ? 0 : HAS_REFLECT);
}

void scale_reflection(Variant *v, double factor)
{
    FOR_EACH_MATERIAL(material, v)
        set_reflection(v, material, float3_scale(material->kr, factor));
}

void reflect_by_specular(Variant *v, double mirrors_only)
{
    FOR_EACH_MATERIAL(material, v)
        if (material->has & HAS_REFLECT || !mirrors_only)
            set_reflection(v, material, material->channels[CHANNEL_KS].color);
}

void reflect_evenly(Variant *v, double kr)
{
    FOR_EACH_MATERIAL(material, v)
        if (material->has & HAS_REFLECT)
            set_reflection(v, material, float3_scale((Float3){1, 1, 1}, kr));
}

void reflect_everything(Variant *v, double kr)
{
    FOR_EACH_MATERIAL(material, v)
        set_reflection(v, material, float3_scale((Float3){1, 1, 1}, kr));
}

void reflect_for_each_light(Variant *v, double unused)
{
    (void)unused;
    scale_reflection(v, (double)v->scene->lights.count);
    v->has_no_room |= v->scene->lights.count < 2;
}

void offset_reflections(Variant *v, double length)
{
    v->world->faults.reflection_offset = (float)length;
}

/* The ways: the ray finds nothing; or it meets its own surface from behind, at the first level, the
 * second or all, in a program that turns N to face the ray or in one that does not. */
void reflect_off_self(Variant *v, double way)
{
    enum { LEVELS = 3 };
    if (way == 0) {
        scale_reflection(v, 0);
        return;
    }
    int number = (int)way - 1;
    v->world->faults.formulas |= REFLECTION_HITS_SELF;
    v->world->faults.level = number % LEVELS;
    FOR_EACH_MATERIAL(material, v)
        material->two_sided = number >= LEVELS;
    v->has_no_room |= number >= 2 * LEVELS;
}

void make_opaque(Variant *v, double unused)
{
    (void)unused;
    FOR_EACH_MATERIAL(material, v) {
        material->kt = (Float3){0};
        material->has &= ~(unsigned)HAS_TRANSMIT;
    }
}

void make_airy(Variant *v, double unused)
{
    (void)unused;
    FOR_EACH_MATERIAL(material, v)
        material->ior = 1;
}

void set_depth(Variant *v, double depth)
{
    Scene *scene = v->scene;
    if (depth < 1 || depth > (double)scene->limits.max_depth)
        v->has_no_room = true;
    else
        scene->render.max_depth = (long)depth;
}

void add_depth(Variant *v, double step)
{
    set_depth(v, (double)v->scene->render.max_depth + step);
}

void clamp_rays(Variant *v, double on)
{
    v->has_no_room |= v->scene->render.clamp_rays == (on != 0);
    v->scene->render.clamp_rays = on != 0;
}

/* Where every ray is clamped, nothing is left to overflow. */
void wrap_overflow(Variant *v, double clamps_rays)
{
    v->scene->render.clamp_rays = clamps_rays != 0;
    v->world->layout.wraps = true;
    v->world->faults.formulas |= FAULTY_WORLD;
}
