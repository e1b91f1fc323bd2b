/* Mistakes in the lights. */
#include "renderer/mistakes/variant.h"

#define FOR_EACH_LAMP(lamp, v)                                                                     \
    for (Lamp * (lamp) = (v)->world->lamps; (lamp) < (v)->world->lamps + (v)->scene->lights.count; \
         (lamp)++)

static bool is_kind(const Lamp *lamp, double kind)
{
    return kind == ANY_LIGHT || lamp->type == (LightType)kind;
}

void scale_ambient(Variant *v, double factor)
{
    v->world->ambient = float3_scale(v->world->ambient, factor);
    FOR_EACH_LAMP(lamp, v)
        lamp->ambient = float3_scale(lamp->ambient, factor);
}

void add_ambient_for_each_light(Variant *v, double unused)
{
    (void)unused;
    v->world->ambient = float3_scale(v->world->ambient, (double)v->scene->lights.count);
    v->has_no_room |= v->scene->lights.count < 2;
}

void drop_highlights(Variant *v, double unused)
{
    (void)unused;
    FOR_EACH_LAMP(lamp, v)
        lamp->specular = (Float3){0};
}

void drop_attenuation(Variant *v, double unused)
{
    (void)unused;
    FOR_EACH_LAMP(lamp, v)
        lamp->attenuates = false;
}

void unclamp_attenuation(Variant *v, double unused)
{
    (void)unused;
    FOR_EACH_LAMP(lamp, v)
        lamp->clamps = false;
}

void drop_light(Variant *v, double index)
{
    FOR_EACH_LAMP(lamp, v)
        if ((double)(lamp->light - v->scene->lights.items) == index)
            lamp->color = (Float3){0};
}

/* With two lights, drop_light says the same more exactly. */
void keep_one_light(Variant *v, double is_last)
{
    size_t count = v->scene->lights.count;
    FOR_EACH_LAMP(lamp, v)
        if (lamp->light != &v->scene->lights.items[is_last != 0 ? count - 1 : 0])
            lamp->color = (Float3){0};
    v->has_no_room |= count <= 2;
}

void drop_shadows(Variant *v, double kind)
{
    FOR_EACH_LAMP(lamp, v)
        lamp->has_shadows &= !is_kind(lamp, kind);
}

/* For a program that keeps a list for each kind of light. */
void put_kind_first(Variant *v, double kind)
{
    Lamp *lamps = variant_copy(v, NULL, v->scene->lights.count, sizeof *lamps), *next = lamps;
    if (!lamps)
        return;
    for (int round = 0; round < 2; round++)
        FOR_EACH_LAMP(lamp, v)
            if (is_kind(lamp, kind) == (round == 0))
                *next++ = *lamp;
    v->world->lamps = lamps;
}

/* Or at the point that the light's own vector names, which CSE 167 writes towards the light. */
void place_at_origin(Variant *v, double along_vector)
{
    FOR_EACH_LAMP(lamp, v) {
        if (lamp->type != LIGHT_DIRECTIONAL)
            continue;
        lamp->type = LIGHT_POINT;
        lamp->position = float3_of(
            vector_sub(vector_scale(lamp->light->direction, -along_vector), v->world->origin));
    }
}

void reverse_direction(Variant *v, double kind)
{
    FOR_EACH_LAMP(lamp, v)
        if (is_kind(lamp, kind))
            lamp->direction = float3_scale(lamp->direction, -1);
}

/* The cone ends where the penumbra does, or where it starts. */
void drop_penumbra(Variant *v, double at_start)
{
    FOR_EACH_LAMP(lamp, v) {
        lamp->angle -= (float)at_start * lamp->penumbra;
        lamp->penumbra = 0;
    }
}

void restore_positional_lights(Variant *v, double unused)
{
    (void)unused;
    FOR_EACH_LAMP(lamp, v)
        lamp->color = float3_of_rgb(lamp->light->color, lamp->light->intensity);
    v->has_no_room |= v->scene->render.positional_lights;
}

void offset_shadows(Variant *v, double length)
{
    v->world->faults.shadow_offset = (float)length;
}

/* The ways: all lights at every level, then at the second; then, at the first, each set of a few
 * lights, or each of many alone and all together. */
void block_lights(Variant *v, double way)
{
    enum { FEW = 3, MANY = 8 };
    Faults *faults = &v->world->faults;
    size_t count = v->scene->lights.count, set = (size_t)way - 1;
    size_t sets = count <= FEW ? ((size_t)1 << count) - 1 : 1 + (count < MANY ? count : MANY);
    faults->formulas |= FAULTY_WORLD;
    faults->level = way < 2 ? 2 * (int)way : 1;
    faults->blocked = UINT32_MAX;
    if (count == 0 || way > (double)sets + 1 || !v->scene->render.shadows)
        v->has_no_room = true;
    else if (way >= 2 && set < sets)
        faults->blocked = (uint32_t)(count <= FEW ? set : (size_t)1 << (set - 1));
}
