#include "renderer/base/json.h"
#include "renderer/importers/mtl.h"
#include "renderer/shapes/kind.h"

static const char *const object_types[OBJECT_TYPE_COUNT + 1] = {[OBJECT_TRIANGLE] = "triangle",
                                                                [OBJECT_MESH] = "mesh",
                                                                [OBJECT_GROUP] = "group",
                                                                SHAPES(KIND_NAME, KIND_NAME)};
const char *const shading_names[] = {"auto", "flat", "gouraud", "smooth", NULL};

enum {
    TRIANGLE = ONLY(OBJECT_TRIANGLE),
    MESH = ONLY(OBJECT_MESH),
    GROUP = ONLY(OBJECT_GROUP),
};

static const Field object_fields[] = {
    {FIELD(Object, type, choice, "the kind of object, such as \"sphere\""), .flags = REQUIRED,
     .choices = object_types},
    {FIELD(Object, name, text, "a label for people"), .flags = OPTIONAL | COSMETIC},
    {KIND_FIELDS(0)},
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
    {SHADING_FIELD, .only = TRIANGLE | MESH},
    {FIELD(Object, material, material, "a name or a material; by default, its group's"),
     .flags = OPTIONAL},
    {FIELD(Object, materials, materials, "materials for an OBJ's parts, by their usemtl names"),
     .only = MESH, .flags = OPTIONAL},
    {FIELD(Object, transform, transform, "steps applied to it, first to last")},
    {FIELD(Object, shadows, boolean, "whether it casts shadows"), .preset = {true}},
    {FIELD(Object, children, list, "the objects in the group"), .only = GROUP,
     .record = &object_record},
};

static const Field *shape_fields(int type)
{
    const ShapeKind *kind = shape_kind((ObjectType)type);
    return kind ? kind->fields : NULL;
}

bool count_triangles(Reader *reader, const char *key, double count)
{
    Scene *scene = reader->scene;
    if ((double)scene->triangle_count + count > (double)scene->limits.triangles)
        return reader_refuse(reader, key, TOO_MANY_TRIANGLES, scene->limits.triangles);
    scene->triangle_count += (size_t)count;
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
    const ShapeKind *kind = shape_kind(o->type);
    if (kind)
        return !kind->check || kind->check(reader, o);
    if (o->type != OBJECT_TRIANGLE)
        return o->type == OBJECT_GROUP || finish_mesh(reader, o);
    return o->vertices.count == 3
               ? finish_vertices(reader, o, 1)
               : reader_fail(reader, "vertices", "expected three vertices, not %zu",
                             o->vertices.count);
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
                              .kind_fields = shape_fields, .begin = object_begin,
                              .finish = object_finish};

const Material *object_material(const Object *object)
{
    while (object && !object->material)
        object = object->group;
    return object ? object->material : NULL;
}

const char *object_name(const Object *object)
{
    while (!object->name && object->group)
        object = object->group;
    return object->name;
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
