/* From a compiled render to one with mistakes. Most share its geometry, and so take microseconds.
 * Those that misplace objects need a geometry of their own, which the first render keeps. */
#include "renderer/mistakes/variant.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/render_state.h"

enum { MOST_REPLACED = 500000 }; /* objects and triangles that are worth compiling again */

void *variant_copy(Variant *v, const void *items, size_t count, size_t size)
{
    void *copy = arena_alloc(v->arena, count, size);
    v->has_no_memory |= !copy;
    return copy && items && count ? memcpy(copy, items, count * size) : copy;
}

static bool fail_for_room(Error *error)
{
    return error_set(error, ERROR_NOT_FOUND, "the scene has no room for this mistake");
}

static bool moves_any(const Objects *objects, Placing *place, const Matrix *right,
                      const Matrix *wrong)
{
    for (const Object *o = objects->items; o < objects->items + objects->count; o++) {
        Matrix a = object_place(o, right), b = place(o, wrong);
        for (int i = 0; i < 12 && o->type != OBJECT_GROUP; i++)
            if (fabs(a.m[i / 4][i % 4] - b.m[i / 4][i % 4]) >
                1e-9 * fabs(a.m[i / 4][i % 4]) + 1e-12)
                return true;
        if (o->type == OBJECT_GROUP && moves_any(&o->children, place, &a, &b))
            return true;
    }
    return false;
}

static void misplaced_destroy(Misplaced *misplaced)
{
    compiled_free(&misplaced->compiled);
    free(misplaced);
}

void misplaced_free(Render *render)
{
    for (Misplaced *next; render->misplaced; render->misplaced = next) {
        next = render->misplaced->next;
        misplaced_destroy(render->misplaced);
    }
}

/* It is not usable if the mistake moves nothing, or flattens something. */
static Misplaced *misplaced_create(const Render *base, Placing *place, const Runner *runner,
                                   Error *error)
{
    const Scene *scene = base->compiled.world.scene;
    Misplaced *m = calloc(1, sizeof *m);
    if (!m) {
        error_no_memory(error);
        return NULL;
    }
    m->place = place;
    m->is_usable = scene->object_count + scene->triangle_count <= MOST_REPLACED &&
                   moves_any(&scene->objects, place, &matrix_identity, &matrix_identity);
    if (!m->is_usable ||
        scene_compile(scene, base->compiled.cache, place, runner, &m->compiled, error))
        return m;
    m->is_usable = false;
    if (error->kind == ERROR_INVALID)
        return m;
    misplaced_destroy(m);
    return NULL;
}

/* Two threads may compile the same one at once, which only wastes a little time. */
static const World *world_placed_by(Render *base, Placing *place, const Runner *runner,
                                    Error *error)
{
    if (!place)
        return &base->compiled.world;
    pthread_mutex_lock(&base->lock);
    Misplaced *m = base->misplaced;
    while (m && m->place != place)
        m = m->next;
    pthread_mutex_unlock(&base->lock);
    if (!m && (m = misplaced_create(base, place, runner, error))) {
        pthread_mutex_lock(&base->lock);
        m->next = base->misplaced;
        base->misplaced = m;
        pthread_mutex_unlock(&base->lock);
    }
    return m && (m->is_usable || fail_for_room(error)) ? &m->compiled.world : NULL;
}

static void aim_camera(const Variant *v)
{
    View *view = &v->world->view;
    *view = view_of(v->scene, v->world->origin);
    view->right = float3_scale(view->right, v->stretch);
    view->center_x += (float)v->shift[0];
    view->center_y += (float)v->shift[1];
    if (v->keeps_given_up)
        view->down = float3_of(vector_scale(vector_unit(v->scene->camera.up),
                                            -vector_length(float3_widen(view->down))));
}

static void choose_term(const Variant *v, Term term)
{
    Scene *scene = v->scene;
    if (term.pass != PASS_COLOR)
        scene->render.pass = term.pass;
    scene->render.shadows &= !term.is_unshadowed;
    for (size_t i = 0; term.light && i < scene->lights.count; i++)
        if (v->world->lamps[i].light != &scene->lights.items[term.light - 1])
            v->world->lamps[i].color = (Float3){0};
    if (term.pass == PASS_OBJECT) {
        scene->image.samples = 1;
        scene->camera.aperture = 0;
    }
}

static Variant variant_of(Render *render)
{
    World *world = &render->compiled.world;
    const Scene *scene = world->scene;
    Variant v = {world, .arena = &render->compiled.arena, .stretch = 1};
    v.scene = variant_copy(&v, scene, 1, sizeof *scene);
    world->lamps = variant_copy(&v, world->lamps, scene->lights.count, sizeof(Lamp));
    world->materials =
        variant_copy(&v, world->materials, scene->material_count, sizeof(CompiledMaterial));
    world->scene = v.scene ? v.scene : scene;
    return v;
}

static bool make_mistakes(Render *render, const Mistakes *mistakes, Term term, Error *error)
{
    Variant v = variant_of(render);
    for (size_t i = 0; i < mistakes->count && !v.has_no_memory; i++) {
        const Mistake *mistake = &mistakes->items[i];
        v.world->faults.formulas |= mistake->hypothesis->formulas;
        if (mistake->hypothesis->edit)
            mistake->hypothesis->edit(&v, mistake->argument);
    }
    if (v.has_no_memory)
        return error_no_memory(error);
    choose_term(&v, term);
    aim_camera(&v);
    if (v.world->faults.formulas)
        render->kernel = &kernel_faulty;
    return !v.has_no_room || fail_for_room(error);
}

Render *render_vary(Render *base, const Mistakes *mistakes, Term term, const Runner *runner,
                    Error *error)
{
    Placing *place = NULL;
    for (size_t i = 0; i < mistakes->count && !place; i++)
        place = mistakes->items[i].hypothesis->place;
    const World *world = world_placed_by(base, place, runner, error);
    Render *render = world ? malloc(sizeof *render) : NULL;
    if (!render) {
        if (world)
            error_no_memory(error);
        return NULL;
    }
    *render = (Render){.compiled.world = *world,
                       .kernel = base->kernel,
                       .options.format = OUTPUT_PIXELS,
                       .base = base};
    render->compiled.world.layout = render_picture(world->scene, OUTPUT_PIXELS).layout;
    if (make_mistakes(render, mistakes, term, error))
        return render;
    render_destroy(render);
    return NULL;
}

bool render_make_faults(Render *render, unsigned faults, Error *error)
{
    static const Hypothesis acne = {.formulas = SHADOW_FROM_SURFACE}, naive = {.edit = map_normals},
                            wrap = {.edit = wrap_overflow};
    Mistakes mistakes = {0};
    if (faults & FAULT_NO_SHADOW_OFFSET)
        mistakes.items[mistakes.count++] = (Mistake){&acne, 0};
    if (faults & FAULT_NAIVE_NORMALS)
        mistakes.items[mistakes.count++] = (Mistake){&naive, NORMAL_AS_DIRECTION};
    if (faults & FAULT_WRAP_OVERFLOW)
        mistakes.items[mistakes.count++] =
            (Mistake){&wrap, render->compiled.world.scene->render.clamp_rays};
    return make_mistakes(render, &mistakes, (Term){0}, error);
}

size_t render_primitive_count(const Render *render)
{
    return render->compiled.world.geometry.count;
}

const Object *render_primitive_object(const Render *render, int32_t primitive)
{
    return render->compiled.world.geometry.primitives[primitive].object;
}
