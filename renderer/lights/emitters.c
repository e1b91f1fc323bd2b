#include "renderer/lights/emitters.h"

#include "renderer/base/cdf.h"
#include "renderer/shapes/kind.h"

static int32_t facet_count_of(const Primitive *p)
{
    return p->shape == SHAPE_MESH ? (int32_t)p->part->part->count
                                  : shape_kind(p->object->type)->facets(p->object).count;
}

/* As in Facets. */
static Vector facet_vector(const Primitive *p, int32_t facet)
{
    return p->shape == SHAPE_MESH
               ? vector_scale(mesh_face_vector(p->part->mesh, (size_t)facet), 0.5)
               : shape_kind(p->object->type)->facets(p->object).areas[facet];
}

/* Returns roughly the primitive's area in the world, or −1 on failure. */
static double weigh_facets(Emitter *emitter, const Primitive *p, Arena *arena, const Runner *runner)
{
    if (p->shape == SHAPE_BALL)
        return 4 * M_PI * p->ball.radius * p->ball.radius;
    size_t count = (size_t)(emitter->facet_count = facet_count_of(p));
    emitter->first_facet = p->shape == SHAPE_MESH ? (int32_t)p->part->part->first : 0;
    float *cdf = emitter->cdf = arena_alloc(arena, count + 1, sizeof(float));
    emitter->pdfs = arena_alloc(arena, count, sizeof(float));
    if (!cdf || !emitter->pdfs)
        return -1;

    /* An area with normal n grows by |det M|·|M⁻ᵀn|. */
    Matrix to_unit = affine_widen(&p->placement->to_unit);
    double growth = 1 / fabs(matrix_determinant(&to_unit));
    for (size_t i = 0; i < count; i++) {
        if (!runner_keep_going_at(runner, i))
            return -1;
        Vector facet = facet_vector(p, emitter->first_facet + (int32_t)i);
        cdf[i + 1] = float_of(growth * vector_length(matrix_normal(&to_unit, facet)));
    }
    double area = cdf_accumulate(cdf, count);
    for (size_t i = 0; i < count; i++) {
        if (!runner_keep_going_at(runner, i))
            return -1;
        double unit_area = vector_length(facet_vector(p, emitter->first_facet + (int32_t)i));
        if (unit_area > 0)
            emitter->pdfs[i] = float_of((cdf[i + 1] - cdf[i]) / (unit_area * growth));
    }
    return area;
}

static bool is_emitter(const Primitive *p, const CompiledMaterial *materials)
{
    return (p->shape == SHAPE_MESH || shape_kind(p->object->type)->facets) &&
           (materials[p->material].has & HAS_EMISSION);
}

bool emitters_find(Emitters *emitters, const Geometry *geometry, const CompiledMaterial *materials,
                   Arena *arena, const Runner *runner)
{
    size_t count = 0;
    for (size_t i = 0; i < geometry->count; i++)
        count += is_emitter(&geometry->primitives[i], materials);
    *emitters = (Emitters){.items = arena_alloc(arena, count, sizeof(Emitter)),
                           .cdf = arena_alloc(arena, count + 1, sizeof(float)),
                           .of_primitive = arena_alloc(arena, geometry->count, sizeof(int32_t))};
    if (!emitters->items || !emitters->cdf || !emitters->of_primitive)
        return false;
    for (size_t i = 0; i < geometry->count; i++) {
        const Primitive *p = &geometry->primitives[i];
        emitters->of_primitive[i] = is_emitter(p, materials) ? emitters->count : -1;
        if (emitters->of_primitive[i] < 0)
            continue;
        Emitter *emitter = &emitters->items[emitters->count++];
        emitter->primitive = (int32_t)i;
        double area = weigh_facets(emitter, p, arena, runner);
        if (area < 0)
            return false;
        emitters->cdf[emitters->count] =
            float_of(area * channel_largest(&materials[p->material].source->emission));
    }
    cdf_accumulate(emitters->cdf, count);
    /* Half by power and half evenly, or a vast, dim sky would starve a small lamp nearby. */
    for (size_t i = 1; i <= count; i++)
        emitters->cdf[i] = (emitters->cdf[i] + (float)i / (float)count) / 2;
    for (size_t i = 0; i < count; i++)
        emitters->items[i].probability = emitters->cdf[i + 1] - emitters->cdf[i];
    return true;
}
