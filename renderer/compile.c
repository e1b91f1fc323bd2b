#include "renderer/compile.h"

#include "renderer/geometry/tessellate.h"
#include "renderer/integrators/kind.h"
#include "renderer/shapes/kind.h"

typedef struct {
    const Scene *scene;
    Compiled *out;
    const Runner *runner;
    Error *error;
    Placing *place;
    MaterialCompiler compiler;
    Buffer instances;              /* of Instance */
    size_t texels, parts, objects; /* so far */
} Compiler;

/* How many of the largest images that the limits allow one scene may use at once. */
enum { MOST_FULL_IMAGES = 2 };

static const Asset *find_asset(Compiler *c, const Source *source, bool wants_mesh)
{
    const Limits *limits = &c->scene->limits;
    const Asset **asset = &c->out->assets[source->index];
    if (!*asset) {
        if (!(*asset = asset_acquire(c->out->cache, c->out, source, limits, c->runner, c->error)))
            return NULL;
        c->texels += (size_t)(*asset)->image.width * (size_t)(*asset)->image.height;
    }
    if (c->texels / MOST_FULL_IMAGES > limits->image_pixels)
        error_at_pointer(c->error, ERROR_LIMIT, source->pointer,
                         "the scene's textures together pass the limit of %zu pixels",
                         MOST_FULL_IMAGES * limits->image_pixels);
    else if (((*asset)->mesh_bvh != NULL) != wants_mesh)
        error_at_pointer(c->error, ERROR_INVALID, source->pointer, "%s",
                         wants_mesh ? "expected a mesh (OBJ, PLY or STL), but this is an image"
                                    : "expected an image, but this is a mesh");
    else
        return *asset;
    return NULL;
}

static const Image *find_image(void *compiler, const Source *source, Error *error)
{
    (void)error; /* the compiler's own */
    const Asset *asset = find_asset(compiler, source, false);
    return asset ? &asset->image : NULL;
}

static bool fail_at(Compiler *c, const Object *object)
{
    char pointer[ERROR_POINTER_SIZE];
    object_pointer(c->scene, object, pointer);
    error_nest(c->error, pointer);
    return false;
}

/* Completes an instance with its material, and keeps it. */
static bool add_instance(Compiler *c, Instance instance, const Material *material, bool casts)
{
    World *world = &c->out->world;
    CompiledMaterial *compiled = &world->materials[material->index];
    if (!compiled->source && !material_compile(&c->compiler, material, compiled, c->error))
        return false;
    instance.material = (int32_t)material->index;
    instance.is_textured = compiled->has & HAS_TEXTURE;
    instance.meets = MEETS_SIGHT | (!casts                         ? 0
                                    : compiled->has & HAS_TRANSMIT ? MEETS_TINTED
                                                                   : MEETS_OPAQUE);
    return buffer_append(&c->instances, &instance, sizeof instance) || error_no_memory(c->error);
}

/* Each part of a mesh from a file is an instance of its own. */
static bool add_mesh_file(Compiler *c, Instance instance, const Material *material, bool casts)
{
    const Object *object = instance.object;
    const Asset *asset = find_asset(c, object->src, true);
    if (!asset)
        return false;
    const Mesh *mesh = &asset->mesh_bvh->mesh;
    c->out->world.triangle_count += mesh->triangle_count;
    if (c->out->world.triangle_count > c->scene->limits.triangles) {
        error_set(c->error, ERROR_LIMIT, TOO_MANY_TRIANGLES, c->scene->limits.triangles);
        return fail_at(c, object);
    }
    if ((c->parts += mesh->part_count) > MOST_MESH_PARTS) {
        error_set(c->error, ERROR_LIMIT, "the scene's meshes have more than the limit of %d parts",
                  MOST_MESH_PARTS);
        return fail_at(c, object);
    }
    instance.anchor = asset->anchor;
    if (instance.shading == SHADING_AUTO)
        instance.shading = asset->mesh_bvh->has_normals ? SHADING_SMOOTH : SHADING_FLAT;
    for (size_t i = 0; i < mesh->part_count; i++) {
        const char *name = mesh->parts[i].material;
        const Material *own = name ? materials_find(&object->materials, name) : NULL;
        instance.part = &asset->mesh_bvh->parts[i];
        if (!add_instance(c, instance, own ? own : material, casts))
            return false;
    }
    return true;
}

Matrix object_place(const Object *object, const Matrix *parent)
{
    Matrix matrix = *parent;
    for (size_t i = object->transform.count; i-- > 0;) {
        Matrix step = step_matrix(&object->transform.items[i]);
        matrix = matrix_multiply(&matrix, &step);
    }
    return matrix;
}

static bool add_objects(Compiler *c, const Objects *objects, const Matrix *parent,
                        bool parent_casts)
{
    bool ok = true;
    for (size_t i = 0; ok && i < objects->count; i++) {
        const Object *object = &objects->items[i];
        Instance instance = {
            .object = object, .shading = object->shading, .to_scene = c->place(object, parent)};
        const Material *material = object_material(object);
        bool casts = parent_casts && object->shadows;
        if (!runner_keep_going_at(c->runner, ++c->objects))
            ok = error_stopped(c->error);
        else if (object->type == OBJECT_GROUP)
            ok = add_objects(c, &object->children, &instance.to_scene, casts);
        else
            ok = (object->type == OBJECT_MESH && object->src ? add_mesh_file : add_instance)(
                c, instance, material ? material : c->scene->default_material, casts);
    }
    return ok;
}

/* The point among the objects that is nearest to the camera. */
static Vector choose_origin(const Scene *scene, const Instance *instances, size_t count)
{
    Bounds all = bounds_empty(), one;
    for (size_t i = 0; i < count; i++)
        if (instance_bounds(&instances[i], &one))
            all = bounds_join(all, one);
    Vector nearest = vector_min(vector_max(scene->camera.position, all.min), all.max);
    return isfinite(vector_length(nearest)) ? nearest : scene->camera.position;
}

static bool needs_mesh_bvh(const Instance *instance)
{
    const Object *object = instance->object;
    return !instance->part && (!shape_kind(object->type) || object->segments);
}

/* For triangles that the scene spells out. They are taken relative to the world's origin, so they
 * are as fine as everything else, and neighbours under one transform still share their corners. */
static bool build_mesh_bvh(Compiler *c, Instance *instance)
{
    Matrix to_object;
    if (matrix_invert(&instance->to_scene, &to_object))
        instance->anchor = matrix_point(&to_object, c->out->world.origin);
    Mesh mesh = {0};
    if (!buffer_reserve(&c->out->mesh_bvhs, sizeof(MeshBvh *)) ||
        !tessellate_object(instance->object, instance->anchor, c->runner, &mesh)) {
        mesh_free(&mesh);
        return error_of_work(c->error, c->runner);
    }
    MeshBvh *mesh_bvh = mesh_bvh_create(&mesh, c->runner, c->error);
    if (!mesh_bvh)
        return false;
    instance->part = mesh_bvh->parts;
    return buffer_append(&c->out->mesh_bvhs, &mesh_bvh, sizeof(MeshBvh *));
}

/* A wrong placing may pile many copies of a few shapes on each other. A student's loop over the
 * objects then shows the first of each pile. */
static void hide_copies(Instance *instances, size_t count)
{
    enum { MOST_PILES = 16 };
    const Instance *piles[MOST_PILES];
    size_t pile_count = 0;
    for (Instance *one = instances; one < instances + count; one++) {
        for (size_t i = 0; i < pile_count && one->meets; i++)
            one->meets = instances_coincide(piles[i], one) ? 0 : one->meets;
        if (one->meets && !one->part && pile_count < MOST_PILES)
            piles[pile_count++] = one;
    }
}

static bool build_geometry(Compiler *c)
{
    World *world = &c->out->world;
    Instance *instances = (Instance *)c->instances.data;
    size_t count = c->instances.size / sizeof(Instance);
    world->origin = choose_origin(c->scene, instances, count);
    for (size_t i = 0; i < count; i++)
        if (needs_mesh_bvh(&instances[i]) && !build_mesh_bvh(c, &instances[i]))
            return false;
    if (c->place != object_place)
        hide_copies(instances, count);
    return geometry_build(&world->geometry, instances, count, world->origin, &c->out->arena,
                          c->runner, c->error) ||
           (c->error->kind == ERROR_INVALID && fail_at(c, instances[world->geometry.count].object));
}

static bool build_lighting(const Scene *scene, World *world, Arena *arena, const Runner *runner)
{
    for (size_t i = 0; i < scene->lights.count; i++) {
        Lamp *lamp = &world->lamps[i];
        if (!runner_keep_going(runner) ||
            !lamp_make(&scene->lights.items[i], world->origin, arena, lamp))
            return false;
        if (!scene->render.positional_lights && lamp->type != LIGHT_DIRECTIONAL)
            lamp->color = (Float3){0};
    }
    const IntegratorKind *integrator = integrator_kind(scene->render.integrator);
    return !integrator->prepare || integrator->prepare(world, arena, runner);
}

bool scene_compile(const Scene *scene, AssetCache *cache, Placing *place, const Runner *runner,
                   Compiled *compiled, Error *error)
{
    Arena *arena = &compiled->arena;
    World *world = &compiled->world;
    *world =
        (World){.scene = scene,
                .background = float3_of_rgb(scene->background, 1),
                .ambient = float3_of_rgb(scene->ambient, 1),
                .triangle_count = scene->triangle_count,
                .materials = arena_alloc(arena, scene->material_count, sizeof(CompiledMaterial)),
                .lamps = arena_alloc(arena, scene->lights.count, sizeof(Lamp))};
    compiled->cache = cache;
    compiled->assets = arena_alloc(arena, scene->source_count, sizeof(Asset *));
    Compiler c = {scene, compiled, runner,
                  error, place,    .compiler = {&scene->render, arena, find_image, .context = &c}};
    bool ok = (world->materials && world->lamps && compiled->assets &&
               buffer_reserve(&c.instances, scene->object_count * sizeof(Instance))) ||
              error_no_memory(error);
    ok = ok && add_objects(&c, &scene->objects, &matrix_identity, true) && build_geometry(&c) &&
         (build_lighting(scene, world, arena, runner) || error_of_work(error, runner));
    world->view = view_of(scene, world->origin);
    buffer_free(&c.instances);
    return ok;
}

void compiled_free(Compiled *compiled)
{
    if (compiled->assets)
        assets_release(compiled->cache, compiled, compiled->assets,
                       compiled->world.scene->source_count);
    for (size_t i = 0; i < compiled->mesh_bvhs.size / sizeof(MeshBvh *); i++)
        mesh_bvh_destroy(((MeshBvh **)compiled->mesh_bvhs.data)[i]);
    buffer_free(&compiled->mesh_bvhs);
    geometry_free(&compiled->world.geometry);
    arena_free(&compiled->arena);
}
