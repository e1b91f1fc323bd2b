#include "renderer/lights/lamp.h"

#include <string.h>

#include "renderer/base/cdf.h"
#include "renderer/geometry/primitive.h"
#include "renderer/geometry/tessellate.h"

static bool keep_triangles(const Mesh *mesh, Arena *arena, Lamp *lamp)
{
    size_t count = mesh->triangle_count;
    lamp->triangle_count = (int32_t)count;
    lamp->corners = arena_alloc(arena, 3 * count, sizeof(float[3]));
    lamp->cdf = arena_alloc(arena, count + 1, sizeof(float));
    if (!lamp->corners || !lamp->cdf)
        return false;
    for (size_t i = 0; i < 3 * count; i++)
        memcpy(lamp->corners + 3 * i, mesh->positions + 3 * (size_t)mesh->position_indices[i],
               sizeof(float[3]));
    for (size_t i = 0; i < count; i++)
        lamp->cdf[i + 1] = float_of(vector_length(mesh_face_vector(mesh, i)));
    cdf_accumulate(lamp->cdf, count);
    return true;
}

static bool make_polygon(const Light *light, Vector origin, Arena *arena, Lamp *lamp)
{
    Mesh mesh;
    lamp->position = float3_of(vector_sub(light->vertices.items[0], origin));
    bool ok = tessellate_polygon(&light->vertices, &mesh) && keep_triangles(&mesh, arena, lamp);
    mesh_free(&mesh);
    return ok;
}

static Vector reach_of(const Lamp *lamp)
{
    Vector edges = vector_add(vector_abs(float3_widen(lamp->u)), vector_abs(float3_widen(lamp->v)));
    Vector reach = {0, 0, 0};
    switch (lamp->type) {
    case LIGHT_RECT:
        return vector_scale(edges, 0.5);
    case LIGHT_DISC:
        return edges;
    case LIGHT_SPHERE:
        return (Vector){lamp->radius, lamp->radius, lamp->radius};
    default:
        for (size_t i = 0; i < 3 * (size_t)lamp->triangle_count; i++)
            reach = vector_max(reach, vector_abs(vector_from_floats(lamp->corners + 3 * i)));
        return reach;
    }
}

bool lamp_make(const Light *light, Vector origin, Arena *arena, Lamp *lamp)
{
    const Attenuation *a = &light->attenuation;
    *lamp = (Lamp){
        .light = light,
        .type = light->type,
        .position = float3_of(vector_sub(light->position, origin)),
        .direction = float3_of(vector_unit(light->direction)),
        .u = float3_of(light->u),
        .v = float3_of(light->v),
        .radius = (float)light->radius,
        .color = float3_of_rgb(light->color, light->intensity),
        .ambient = float3_of_rgb(light->ambient, 1),
        .diffuse = float3_of_rgb(light->diffuse, 1),
        .specular = float3_of_rgb(light->specular, 1),
        .constant = (float)a->constant,
        .linear = (float)a->linear,
        .quadratic = (float)a->quadratic,
        .angle = (float)radians(light->angle),
        .penumbra = (float)radians(light->penumbra),
        .exponent = (float)light->exponent,
        .attenuates = light->type != LIGHT_DIRECTIONAL &&
                      (a->constant != 1 || a->linear > 0 || a->quadratic > 0),
        .clamps = a->clamp,
        .has_ambient = rgb_largest(light->ambient) > 0,
        .has_shadows = light->shadows,
        .samples = light->samples ? (uint32_t)light->samples : 1,
    };
    if (light->type == LIGHT_DISC) {
        Matrix frame = upright_frame(light->normal, light->radius, 1, (Vector){0});
        lamp->u = float3_of(matrix_column(&frame, 0));
        lamp->v = float3_of(matrix_column(&frame, 2));
    }
    if (light->type == LIGHT_POLYGON && !make_polygon(light, origin, arena, lamp))
        return false;
    lamp->reach = float3_of(reach_of(lamp));
    return true;
}
