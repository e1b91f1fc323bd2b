#include "renderer/geometry/primitive.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/shapes/kind.h"

Matrix upright_frame(Vector axis, double radius, double height, Vector origin)
{
    Vector up = {0, 1, 0}, y = vector_unit(axis);
    Vector x = vector_is_parallel(up, y) ? (Vector){1, 0, 0} : vector_unit(vector_cross(up, y));
    return matrix_from_axes(vector_scale(x, radius), vector_scale(y, height),
                            vector_scale(vector_cross(x, y), radius), origin);
}

/* From the unit shape to the object's own space. */
static Matrix shape_matrix(const Instance *instance)
{
    const ShapeKind *kind = shape_kind(instance->object->type);
    return kind ? kind->frame(instance->object) : matrix_translation(instance->anchor);
}

static Vector row_of(const Matrix *m, int row)
{
    return (Vector){m->m[row][0], m->m[row][1], m->m[row][2]};
}

/* How far along the axis `row` the transformed box or ball with these half-sizes reaches. */
static double reach_of(const Matrix *m, int row, Vector half, bool is_round)
{
    return is_round ? vector_length(row_of(m, row)) : vector_dot(vector_abs(row_of(m, row)), half);
}

static Matrix unit_to_scene(const Instance *instance)
{
    Matrix shape = shape_matrix(instance);
    return matrix_multiply(&instance->to_scene, &shape);
}

static Bounds unit_bounds(const Instance *instance)
{
    const Object *object = instance->object;
    if (instance->part)
        return instance->part->bounds;
    if (shape_kind(object->type))
        return shape_kind(object->type)->bounds(object);
    Bounds bounds = bounds_empty();
    for (const Vector *v = object->vertices.items;
         v < object->vertices.items + object->vertices.count; v++)
        bounds = bounds_join(bounds, (Bounds){*v, *v});
    return bounds;
}

bool instance_bounds(const Instance *instance, Bounds *bounds)
{
    ObjectType type = instance->object->type;
    if (shape_kind(type) && !shape_kind(type)->bounds)
        return false;
    Matrix m = unit_to_scene(instance);
    Bounds unit = unit_bounds(instance);
    Vector half = vector_scale(vector_sub(unit.max, unit.min), 0.5);
    Vector center = matrix_point(&m, vector_add(unit.min, half));
    bool is_round = type == OBJECT_SPHERE;
    Vector reach = {reach_of(&m, 0, half, is_round), reach_of(&m, 1, half, is_round),
                    reach_of(&m, 2, half, is_round)};
    *bounds = (Bounds){vector_sub(center, reach), vector_add(center, reach)};
    return true;
}

/* Whether the transform keeps spheres round. */
static bool is_similarity(const Matrix *m)
{
    Vector x = matrix_column(m, 0), y = matrix_column(m, 1), z = matrix_column(m, 2);
    double size = vector_dot(x, x);
    return fabs(vector_dot(y, y) - size) + fabs(vector_dot(z, z) - size) + fabs(vector_dot(x, y)) +
               fabs(vector_dot(y, z)) + fabs(vector_dot(z, x)) <=
           1e-9 * size;
}

static bool fail_singular(const Instance *instance, Error *error)
{
    return error_set(
        error, ERROR_INVALID,
        "this %s is flattened to nothing: its size and transforms together are singular",
        object_type_name(instance->object->type));
}

static bool place(Primitive *primitive, const Instance *instance, const Matrix *to_world,
                  Arena *arena, Error *error)
{
    Matrix to_unit, to_object = shape_matrix(instance);
    if (!matrix_invert(to_world, &to_unit))
        return fail_singular(instance, error);
    Placement *placement = arena_alloc(arena, 1, sizeof *placement);
    if (!placement)
        return error_no_memory(error);
    *placement = (Placement){affine_of(&to_unit), affine_of(to_world), affine_of(&to_object)};
    primitive->placement = placement;
    if (shape_is_flat(primitive->shape)) {
        Vector normal = vector_unit(row_of(&to_unit, 1));
        primitive->flat.normal = float3_of(normal);
        primitive->flat.offset = float_of(vector_dot(normal, matrix_column(to_world, 3)));
    }
    return true;
}

static bool primitive_init(Primitive *primitive, const Instance *instance, Vector origin,
                           Arena *arena, Error *error)
{
    const Object *object = instance->object;
    *primitive = (Primitive){.shape = instance->part ? SHAPE_MESH : (uint8_t)object->type,
                             .meets = (uint8_t)instance->meets,
                             .shading = (uint8_t)instance->shading,
                             .material = instance->material,
                             .part = instance->part,
                             .object = object};
    Matrix in_scene = unit_to_scene(instance), shift = matrix_translation(vector_scale(origin, -1));
    Matrix to_world = matrix_multiply(&shift, &in_scene);
    if (primitive->shape != OBJECT_SPHERE || instance->is_textured || !is_similarity(&to_world))
        return place(primitive, instance, &to_world, arena, error);
    primitive->shape = SHAPE_BALL;
    primitive->ball.center = float3_of(matrix_column(&to_world, 3));
    primitive->ball.radius = float_of(vector_length(matrix_column(&to_world, 0)));
    return true;
}

/* Rays reach a placed shape through its rounded matrix, which moves it by a hair. */
static BvhItem item_of(Bounds bounds, Vector origin, const Primitive *primitive, size_t id)
{
    Vector min = vector_sub(bounds.min, origin), max = vector_sub(bounds.max, origin);
    double size = vector_length(vector_max(vector_abs(min), vector_abs(max)));
    double hair = primitive->placement ? 16 * FLT_EPSILON * size : 0;
    Vector pad = {hair, hair, hair}, most = {1e37, 1e37, 1e37}, least = vector_scale(most, -1);
    Float3 low = float3_of(vector_min(vector_max(vector_sub(min, pad), least), most));
    Float3 high = float3_of(vector_max(vector_min(vector_add(max, pad), most), least));
    return (BvhItem){.min = {low.x, low.y, low.z},
                     .id = (int32_t)id,
                     .max = {high.x, high.y, high.z},
                     .flags = primitive->meets};
}

bool instances_coincide(const Instance *a, const Instance *b)
{
    if (a->object->type != b->object->type || a->part || b->part ||
        memcmp(a->object->own, b->object->own, OWN_BYTES) != 0)
        return false;
    for (int i = 0; i < 12; i++)
        if (a->to_scene.m[i / 4][i % 4] != b->to_scene.m[i / 4][i % 4])
            return false;
    return true;
}

bool geometry_build(Geometry *geometry, const Instance *instances, size_t count, Vector origin,
                    Arena *arena, const Runner *runner, Error *error)
{
    *geometry = (Geometry){.primitives = arena_alloc(arena, count, sizeof(Primitive)),
                           .planes = arena_alloc(arena, count, sizeof(int32_t))};
    BvhItem *items = malloc((count + 1) * sizeof *items);
    bool ok = (geometry->primitives && geometry->planes && items) || error_no_memory(error);
    size_t bounded = 0;
    for (size_t i = 0; ok && i < count; i++) {
        Primitive *primitive = &geometry->primitives[i];
        Bounds bounds;
        ok = (runner_keep_going_at(runner, i) || error_stopped(error)) &&
             primitive_init(primitive, &instances[i], origin, arena, error);
        if (!ok)
            break;
        geometry->meets |= primitive->meets;
        geometry->count++;
        if (!primitive->meets)
            continue;
        if (instance_bounds(&instances[i], &bounds))
            items[bounded++] = item_of(bounds, origin, primitive, i);
        else
            geometry->planes[geometry->plane_count++] = (int32_t)i;
    }
    ok = ok && bvh_build(&geometry->bvh, items, bounded, runner, error);
    free(items);
    return ok;
}

void geometry_free(Geometry *geometry)
{
    bvh_free(&geometry->bvh);
}
