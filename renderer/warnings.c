/* What will surprise a scene's author, beyond what reading the scene has noticed. */
#include <string.h>

#include "renderer/integrators/kind.h"
#include "renderer/render_state.h"

/* Looks from the middle of the image outwards, so it nearly always ends at once. */
static bool sees_anything(const Render *render, const Runner *runner)
{
    const World *world = &render->compiled.world;
    size_t count = render_band_count(world->scene);
    for (size_t i = 0; i < count; i++) {
        size_t band = i % 2 ? count / 2 - (i + 1) / 2 : count / 2 + i / 2;
        if (render->kernel->pick(world, render_band_region(world->scene, band), runner) >= 0)
            return true;
    }
    return !runner_keep_going(runner);
}

static bool any_material_has(const World *world, unsigned what)
{
    for (size_t i = 0; i < world->scene->material_count; i++)
        if (world->materials[i].has & what)
            return true;
    return false;
}

static void check_light(const World *world, json_t *warnings)
{
    const Scene *scene = world->scene;
    if (scene->lights.count || any_material_has(world, HAS_EMISSION) ||
        pass_is_data(scene->render.pass))
        return;
    const char *warning = integrator_kind(scene->render.integrator)->warn_of_darkness(scene);
    if (warning)
        warnings_add(warnings, "/lights", "%s", warning);
}

static void check_samples(const Scene *scene, json_t *warnings)
{
    if (scene->image.samples > 1 || pass_is_data(scene->render.pass))
        return;
    if (integrator_kind(scene->render.integrator)->is_noisy || scene->camera.aperture > 0)
        warnings_add(warnings, "/image/samples", "with one sample a pixel, %s is grainy; try 64",
                     scene->camera.aperture > 0 ? "depth of field" : "a path-traced image");
}

static void check_conversion(const World *world, json_t *warnings)
{
    const Scene *scene = world->scene;
    if (scene->caveat)
        warnings_add(warnings, "/caveat", "%s", scene->caveat);
    if (scene->converted_from && strcmp(scene->converted_from, "cs1230") == 0 &&
        any_material_has(world, HAS_TRANSMIT))
        warnings_add(warnings, "/render/refractions",
                     "Candela's refraction may differ from the course's own images");
}

static void check_primitives(const World *world, json_t *warnings)
{
    const Object *last = NULL;
    for (size_t i = 0; i < world->geometry.count; i++) {
        const Primitive *p = &world->geometry.primitives[i];
        if (p->object == last || p->object->type != OBJECT_MESH || p->part->mesh->uvs ||
            !(world->materials[p->material].has & HAS_IMAGE))
            continue;
        char pointer[ERROR_POINTER_SIZE];
        object_pointer(world->scene, last = p->object, pointer);
        warnings_add(warnings, pointer,
                     "this mesh has no uvs, so its image is repeated on every triangle");
    }
}

json_t *render_warnings(const Render *render, const Runner *runner)
{
    const World *world = &render->compiled.world;
    json_t *warnings = json_deep_copy(world->scene->warnings);
    check_light(world, warnings);
    check_samples(world->scene, warnings);
    check_conversion(world, warnings);
    check_primitives(world, warnings);
    if (world->geometry.count == 0)
        warnings_add(warnings, "/objects", "there are no objects, so nothing is in view");
    else if (!sees_anything(render, runner))
        warnings_add(
            warnings, "/camera",
            "nothing is in view: every ray misses; check position, look_at and the objects' sizes");
    return warnings;
}
