#include "renderer/base/json.h"
#include "renderer/importers/mtl.h"
#include "renderer/scene/field.h"

static const char *const object_types[] = {"sphere", "plane",    "box",  "cylinder", "cone", "disc",
                                           "quad",   "triangle", "mesh", "group",    NULL};
static const char *const shadings[] = {"auto", "flat", "gouraud", "smooth", NULL};

enum {
    SPHERE = ONLY(OBJECT_SPHERE),
    PLANE = ONLY(OBJECT_PLANE),
    BOX = ONLY(OBJECT_BOX),
    ROUND = ONLY(OBJECT_CYLINDER) | ONLY(OBJECT_CONE),
    DISC = ONLY(OBJECT_DISC),
    QUAD = ONLY(OBJECT_QUAD),
    TRIANGLE = ONLY(OBJECT_TRIANGLE),
    MESH = ONLY(OBJECT_MESH),
    GROUP = ONLY(OBJECT_GROUP),
};

static const Field object_fields[] = {
    {FIELD(Object, type, choice, "the kind of object, such as \"sphere\""), .flags = REQUIRED,
     .choices = object_types},
    {FIELD(Object, name, text, "a label for people"), .flags = OPTIONAL | COSMETIC},
    {FIELD(Object, center, vector, "its centre"), .only = SPHERE | DISC},
    {FIELD(Object, point, vector, "any point on it"), .only = PLANE},
    {FIELD(Object, normal, direction, "the way its front faces"), .symbol = "N",
     .only = PLANE | DISC, .preset = {0, 1, 0}},
    {FIELD(Object, min, vector, "its lowest corner"), .only = BOX, .preset = {-0.5, -0.5, -0.5}},
    {FIELD(Object, max, vector, "its highest corner"), .only = BOX, .preset = {0.5, 0.5, 0.5}},
    {FIELD(Object, base, vector, "the centre of its base"), .only = ROUND, .preset = {0, -0.5, 0}},
    {FIELD(Object, top, vector, "the centre of its top; a cone's apex"), .only = ROUND,
     .preset = {0, 0.5, 0}},
    {FIELD(Object, radius, number, "from its centre to its edge"), .only = SPHERE | DISC,
     .flags = POSITIVE, .preset = {1}, .slider = {0.05, 3}},
    {FIELD(Object, radius, number, "from its axis to the edge of its base"), .only = ROUND,
     .flags = POSITIVE, .preset = {0.5}, .slider = {0.05, 3}},
    {FIELD(Object, open, boolean, "leave the ends uncapped"), .only = ROUND},
    {FIELD(Object, segments, integer, "makes it a mesh with this many faces around"),
     .only = SPHERE, .flags = OPTIONAL | AT_LEAST, .least = 3, .slider = {3, 64}},
    {FIELD(Object, corner, vector, "where its two edges start"), .only = QUAD, .flags = REQUIRED},
    {FIELD(Object, u, direction, "one edge; the front is u × v"), .only = QUAD, .flags = REQUIRED},
    {FIELD(Object, v, direction, "the other edge"), .only = QUAD, .flags = REQUIRED},
    {FIELD(Object, src, source, "an OBJ, PLY or STL file"), .only = MESH, .flags = OPTIONAL},
    {FIELD(Object, vertices, points, "three corners, counter-clockwise from the front"),
     .only = TRIANGLE, .flags = REQUIRED},
    {FIELD(Object, vertices, points, "the points that its faces join"), .only = MESH,
     .flags = OPTIONAL},
    {FIELD(Object, faces, faces, "polygons of vertex numbers, from 0"), .only = MESH,
     .flags = OPTIONAL},
    {FIELD(Object, normals, points, "a normal for each vertex"), .only = TRIANGLE | MESH,
     .flags = OPTIONAL},
    {FIELD(Object, uvs, uvs, "texture coordinates for each vertex"), .only = TRIANGLE | MESH,
     .flags = OPTIONAL},
    {FIELD(Object, shading, choice,
           "light each face, each vertex or each pixel; auto is smooth if there are normals"),
     .only = SPHERE | TRIANGLE | MESH, .choices = shadings},
    {FIELD(Object, material, material, "a name or a material; by default, its group's"),
     .flags = OPTIONAL},
    {FIELD(Object, materials, materials, "materials for an OBJ's parts, by their usemtl names"),
     .only = MESH, .flags = OPTIONAL},
    {FIELD(Object, transform, transform, "steps applied to it, first to last")},
    {FIELD(Object, shadows, boolean, "whether it casts shadows"), .preset = {true}},
    {FIELD(Object, children, list, "the objects in the group"), .only = GROUP,
     .record = &object_record},
};

_Static_assert(COUNT_OF(object_fields) <= MOST_FIELDS, "this is the longest table");

static bool count_triangles(Reader *reader, const char *key, double count)
{
    Scene *scene = reader->scene;
    if ((double)scene->triangle_count + count > (double)scene->limits.triangles)
        return reader_refuse(reader, key, TOO_MANY_TRIANGLES, scene->limits.triangles);
    scene->triangle_count += (size_t)count;
    return true;
}

static bool finish_sphere(Reader *reader, Object *sphere)
{
    if (sphere->shading == SHADING_AUTO)
        sphere->shading = SHADING_SMOOTH;
    if (sphere->segments)
        return count_triangles(reader, "segments",
                               2.0 * sphere->segments * (sphere_rings(sphere->segments) - 1));
    if (sphere->shading != SHADING_SMOOTH)
        reader_warn(reader, "shading", "a true sphere has no faces to shade; give it \"segments\"");
    return true;
}

static bool check_per_vertex(Reader *reader, const Object *mesh, const char *key, size_t count)
{
    return count == 0 || count == mesh->vertices.count ||
           reader_fail(reader, key, "expected one for each of the %zu vertices, not %zu",
                       mesh->vertices.count, count);
}

static bool finish_vertices(Reader *reader, Object *mesh, size_t triangles)
{
    if (mesh->shading == SHADING_AUTO)
        mesh->shading = mesh->normals.count ? SHADING_SMOOTH : SHADING_FLAT;
    return check_per_vertex(reader, mesh, "normals", mesh->normals.count) &&
           check_per_vertex(reader, mesh, "uvs", mesh->uvs.count) &&
           count_triangles(reader, NULL, (double)triangles);
}

/* The materials of an OBJ's own libraries, read as if the scene had listed them. */
static bool read_libraries(Reader *reader, Object *mesh)
{
    static const Field field = {FIELD(Object, materials, materials, "")};
    char pointer[ERROR_POINTER_SIZE];
    reader_pointer(reader, "src", pointer);
    json_t *warnings = json_array(), *warning;
    if (!warnings)
        return error_no_memory(reader->error);
    json_t *materials = mtl_read_libraries(buffer_bytes(&mesh->src->contents), mesh->src->text,
                                           reader->options->folder, &reader->scene->limits,
                                           warnings, reader->error);
    if (!materials)
        error_nest(reader->error, pointer);
    bool ok = materials && field_read(reader, &field, materials, mesh);
    size_t i;
    json_array_foreach(warnings, i, warning)
        reader_warn(reader, "src", "%s", json_string_value(warning));
    json_decref(warnings);
    json_decref(materials);
    return ok;
}

static bool finish_mesh(Reader *reader, Object *mesh)
{
    if (!mesh->src && !mesh->faces.count)
        return reader_fail(reader, NULL, "a mesh needs \"src\", or \"vertices\" and \"faces\"");
    if (!mesh->src)
        return finish_vertices(reader, mesh, mesh->faces.corner_count - 2 * mesh->faces.count);
    if (mesh->vertices.count || mesh->normals.count || mesh->uvs.count)
        return reader_fail(reader, "src", "a mesh has either \"src\" or its own lists, not both");
    bool is_bare = !object_material(mesh) && !mesh->materials.count;
    return !is_bare || !mesh->src->is_path || read_libraries(reader, mesh);
}

static bool check_shape(Reader *reader, Object *o)
{
    switch (o->type) {
    case OBJECT_SPHERE:
        return finish_sphere(reader, o);
    case OBJECT_BOX:
        return (o->min.x < o->max.x && o->min.y < o->max.y && o->min.z < o->max.z) ||
               reader_fail(reader, "max", "must be more than \"min\" on every axis");
    case OBJECT_CYLINDER:
    case OBJECT_CONE:
        return vector_length(vector_sub(o->top, o->base)) > 0 ||
               reader_fail(reader, "top", "must differ from \"base\"");
    case OBJECT_QUAD:
        return !vector_is_parallel(o->u, o->v) ||
               reader_fail(reader, "v", "is parallel to \"u\", so the quad has no area");
    case OBJECT_TRIANGLE:
        if (o->vertices.count != 3)
            return reader_fail(reader, "vertices", "expected three vertices, not %zu",
                               o->vertices.count);
        return finish_vertices(reader, o, 1);
    case OBJECT_MESH:
        return finish_mesh(reader, o);
    default:
        return true;
    }
}

static size_t depth_of(const Object *object)
{
    return object ? 1 + depth_of(object->group) : 0;
}

static bool refuse_depth(Reader *reader)
{
    return reader_refuse(reader, NULL, "groups nest deeper than the limit of %zu",
                         reader->scene->limits.group_depth);
}

static bool object_begin(Reader *reader, void *out)
{
    Object *object = out;
    object->group = reader->object;
    reader->object = object;
    reader->scene->object_count++;
    return depth_of(object->group) <= reader->scene->limits.group_depth || refuse_depth(reader);
}

static bool object_finish(Reader *reader, json_t *value, void *out)
{
    (void)value;
    Object *object = out;
    reader->object = object->group;
    if (object->type == OBJECT_GROUP && depth_of(object) > reader->scene->limits.group_depth)
        return refuse_depth(reader);
    return check_shape(reader, object);
}

const Record object_record = {RECORD(Object, "object", object_fields), .variants = VARIANTS_STRICT,
                              .begin = object_begin, .finish = object_finish};

const Material *object_material(const Object *object)
{
    while (object && !object->material)
        object = object->group;
    return object ? object->material : NULL;
}

void object_pointer(const Scene *scene, const Object *object, char pointer[ERROR_POINTER_SIZE])
{
    const Object *group = object->group;
    pointer[0] = 0;
    if (group)
        object_pointer(scene, group, pointer);
    char index[24];
    snprintf(index, sizeof index, "%td", object - (group ? group->children : scene->objects).items);
    json_pointer_append(pointer, group ? "children" : "objects");
    json_pointer_append(pointer, index);
}

const char *object_type_name(ObjectType type)
{
    return object_types[type];
}
