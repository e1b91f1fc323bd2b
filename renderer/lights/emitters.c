#include "renderer/lights/emitters.h"

#include "renderer/base/cdf.h"

static int32_t facet_count_of(const Primitive *p)
{
    switch (p->shape) {
    case SHAPE_MESH:
        return (int32_t)p->part->part->count;
    case SHAPE_BOX:
        return 3;
    case SHAPE_CYLINDER:
        return p->open ? 1 : 3;
    case SHAPE_CONE:
        return p->open ? 1 : 2;
    default:
        return 1;
    }
}

/* A facet's area in unit space, times its normal; for a curved one, times a typical normal. */
static Vector facet_vector(const Primitive *p, int32_t facet)
{
    bool is_side = facet == FACET_SIDE;
    switch (p->shape) {
    case SHAPE_MESH:
        return vector_scale(mesh_face_vector(p->part->mesh, (size_t)facet), 0.5);
    case SHAPE_BOX: /* both faces across the axis */
        return (Vector){8 * (facet == 0), 8 * (facet == 1), 8 * (facet == 2)};
    case SHAPE_SPHERE:
        return vector_scale(vector_unit((Vector){1, 1, 1}), 4 * M_PI);
    case SHAPE_CYLINDER:
        return is_side ? (Vector){M_SQRT2 * M_PI, 0, M_SQRT2 * M_PI} : (Vector){0, M_PI, 0};
    case SHAPE_CONE:
        return is_side ? (Vector){M_SQRT1_2 * M_PI, M_PI, M_SQRT1_2 * M_PI} : (Vector){0, M_PI, 0};
    default:
        return (Vector){0, p->shape == SHAPE_DISC ? M_PI : 1, 0};
    }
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
    return p->shape != SHAPE_PLANE && (materials[p->material].has & HAS_EMISSION);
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
