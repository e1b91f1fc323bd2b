/* A flat polygon of light, sampled triangle by triangle. */
#pragma once

#include "renderer/base/cdf.h"
#include "renderer/geometry/tessellate.h"
#include "renderer/lights/light.h"

static const Field polygon_light_fields[] = {
    {FIELD(Light, vertices, points, "its corners, in one plane"), .flags = REQUIRED},
    {SAMPLES_FIELD},
    {ATTENUATION_FIELD},
    {0},
};

static inline bool polygon_light_check(Reader *reader, const Light *light)
{
    const Points *corners = &light->vertices;
    if (corners->count < 3)
        return reader_fail(reader, "vertices", "a polygon needs three or more vertices");
    Vector first = corners->items[0], area = {0};
    double extent = 0;
    for (size_t i = 1; i < corners->count; i++) {
        Vector spoke = vector_sub(corners->items[i], first);
        area = vector_add(area, vector_cross(vector_sub(corners->items[i - 1], first), spoke));
        extent = fmax(extent, vector_length(spoke));
    }
    if (!(vector_length(area) > 1e-9 * extent * extent))
        return reader_fail(reader, "vertices", "the polygon has no area");
    for (size_t i = 1; i < corners->count; i++)
        if (fabs(vector_dot(vector_sub(corners->items[i], first), vector_unit(area))) >
            extent / 100)
            return reader_fail(reader, "vertices", "the vertices do not lie in one plane");
    return true;
}

static inline bool keep_triangles(const Mesh *mesh, Arena *arena, Lamp *lamp)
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
    Vector reach = {0, 0, 0};
    for (size_t i = 0; i < 3 * count; i++)
        reach = vector_max(reach, vector_abs(vector_from_floats(lamp->corners + 3 * i)));
    lamp->reach = float3_of(reach);
    cdf_accumulate(lamp->cdf, count);
    return true;
}

static inline bool polygon_light_compile(const Light *light, Vector origin, Arena *arena,
                                         Lamp *lamp)
{
    Mesh mesh;
    lamp->position = float3_of(vector_sub(light->vertices.items[0], origin));
    bool ok = tessellate_polygon(&light->vertices, &mesh) && keep_triangles(&mesh, arena, lamp);
    mesh_free(&mesh);
    return ok;
}

static const LightKind polygon_light_kind = {polygon_light_fields, polygon_light_check,
                                             polygon_light_compile};

INLINE Vec3 polygon_light_sample(const Lamp *lamp, Square s)
{
    Ints corner = 3 * sample_table(lamp->cdf, lamp->triangle_count, &s.u);
    Mask all = mask_of(true);
    return vec3_blend(sample_triangle(s), vec3_gather(all, lamp->corners, corner),
                      vec3_gather(all, lamp->corners, corner + 1),
                      vec3_gather(all, lamp->corners, corner + 2));
}
