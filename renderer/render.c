#include <stdlib.h>

#include "renderer/render_state.h"

/* The memory that tracing one band takes, kept from band to band so that it is faulted in once. */
struct Workspace {
    Workspace *next;
    const Kernel *kernel;
    size_t size; /* of the workspace */
    Buffer rows, scratch;
    char workspace[];
};

const BandFormat *render_band_format(OutputFormat format)
{
    static const BandFormat *const formats[] = {
        [OUTPUT_PNG] = &png_bands, [OUTPUT_PFM] = &pfm_bands, [OUTPUT_PIXELS] = &pixel_bands};
    return formats[format];
}

Picture render_picture(const Scene *scene, OutputFormat format)
{
    bool has_alpha = scene->image.transparent && format != OUTPUT_PFM;
    Layout layout = {.channels = has_alpha || format == OUTPUT_PIXELS ? 4 : 3,
                     .bytes = format == OUTPUT_PFM   ? 4
                              : format == OUTPUT_PNG ? (int)scene->image.bits / 8
                                                     : 1,
                     .has_alpha = has_alpha};
    return (Picture){scene_width(scene), scene_height(scene), layout};
}

Digest render_key(const Scene *scene, RenderOptions options)
{
    char text[128];
    snprintf(text, sizeof text, "%d %d %u %s", RENDERER_VERSION, (int)options.format,
             options.faults, scene_digest(scene).hex);
    return digest_of(bytes_of_string(text));
}

/* Tall bands compress better, but a small image needs enough of them to share out. */
static int band_height(const Scene *scene)
{
    return scene_height(scene) >= 192 ? 4 * BLOCK_SIDE : BLOCK_SIDE;
}

size_t render_band_count(const Scene *scene)
{
    return (size_t)((scene_height(scene) + band_height(scene) - 1) / band_height(scene));
}

Region render_band_region(const Scene *scene, size_t index)
{
    int height = band_height(scene), y = (int)index * height, left = scene_height(scene) - y;
    return (Region){.y = y, .width = scene_width(scene), .height = left < height ? left : height};
}

/* The bands and the file that they become, where noise may leave a PNG no smaller than its rows. */
size_t render_memory(const Scene *scene, RenderOptions options)
{
    Picture picture = render_picture(scene, options.format);
    size_t per_object = sizeof(Instance) + sizeof(Primitive) + sizeof(Placement) + sizeof(BvhNode);
    return scene->arena.bytes + scene->object_count * per_object +
           scene->material_count * sizeof(CompiledMaterial) +
           scene->triangle_count * MESH_BVH_BYTES_PER_TRIANGLE +
           kernel_baseline.workspace_size(scene) +
           2 * picture_row_size(&picture) * (size_t)picture.height;
}

static bool render_prepare(Render *render, const Scene *scene, AssetCache *assets,
                           const Runner *runner, Error *error)
{
    unsigned faults = render->options.faults;
    if (!assets && !(assets = render->own_cache = asset_cache_create(0, NULL, NULL)))
        return error_no_memory(error);
    if (!(render->kernel = kernel_choose(error)) ||
        !scene_compile(scene, assets, object_place, runner, &render->compiled, error))
        return false;
    render->compiled.world.layout = render_picture(scene, render->options.format).layout;
    return !faults || render_make_faults(render, faults, error);
}

Render *render_create(const Scene *scene, RenderOptions options, AssetCache *assets,
                      const Runner *runner, Error *error)
{
    Render *render = malloc(sizeof *render);
    if (!render) {
        error_no_memory(error);
        return NULL;
    }
    *render = (Render){.options = options, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (render_prepare(render, scene, assets, runner, error))
        return render;
    render_destroy(render);
    return NULL;
}

void render_destroy(Render *render)
{
    if (!render)
        return;
    while (render->idle_workspaces) {
        Workspace *workspace = render->idle_workspaces;
        render->idle_workspaces = workspace->next;
        buffer_free(&workspace->rows);
        buffer_free(&workspace->scratch);
        free(workspace);
    }
    misplaced_free(render);
    if (render->base)
        arena_free(&render->compiled.arena);
    else
        compiled_free(&render->compiled);
    asset_cache_destroy(render->own_cache);
    free(render);
}

static Workspace *workspace_take(Render *render, const Kernel *kernel)
{
    Render *owner = render->base ? render->base : render;
    size_t size = kernel->workspace_size(render->compiled.world.scene);
    pthread_mutex_lock(&owner->lock);
    Workspace **link = &owner->idle_workspaces;
    while (*link && ((*link)->kernel != kernel || (*link)->size < size))
        link = &(*link)->next;
    Workspace *workspace = *link;
    if (workspace)
        *link = workspace->next;
    pthread_mutex_unlock(&owner->lock);
    if (!workspace && (workspace = calloc(1, sizeof *workspace + size)))
        *workspace = (Workspace){.kernel = kernel, .size = size};
    return workspace;
}

static void workspace_return(Render *render, Workspace *workspace)
{
    Render *owner = render->base ? render->base : render;
    pthread_mutex_lock(&owner->lock);
    workspace->next = owner->idle_workspaces;
    owner->idle_workspaces = workspace;
    pthread_mutex_unlock(&owner->lock);
}

static bool make_band(Render *render, Workspace *workspace, size_t index, const Runner *runner,
                      Buffer *band, Error *error)
{
    const World *world = &render->compiled.world;
    Picture picture = render_picture(world->scene, render->options.format);
    Region region = render_band_region(world->scene, index);
    region.stride =
        (size_t)blocks_across(region.width) * BLOCK_SIDE * layout_pixel_size(picture.layout);
    if (!buffer_reserve(&workspace->rows, region.stride * (size_t)band_height(world->scene)))
        return error_no_memory(error);
    region.rows = workspace->rows.data;
    Job job = {world, runner, .workspace = workspace->workspace};
    bool finished = render->kernel->fill(&job, region);
    render->rays += job.rays;
    if (!finished)
        return error_stopped(error);
    return render_band_format(render->options.format)
               ->encode(&picture, region, &workspace->scratch, band) ||
           error_no_memory(error);
}

bool render_band(Render *render, size_t index, const Runner *runner, Buffer *band, Error *error)
{
    if (index >= render_band_count(render->compiled.world.scene))
        return error_set(error, ERROR_SYSTEM, "the image has no band %zu", index);
    if (!runner_keep_going(runner))
        return error_stopped(error);
    Workspace *workspace = workspace_take(render, render->kernel);
    if (!workspace)
        return error_no_memory(error);
    bool ok = make_band(render, workspace, index, runner, band, error);
    workspace_return(render, workspace);
    return ok;
}

bool render_spots(Render *variant, const Spot *spots, size_t count, const Runner *runner,
                  Sighting *sightings, Error *error)
{
    Workspace *workspace = workspace_take(variant, &kernel_faulty);
    if (!workspace)
        return error_no_memory(error);
    Job job = {&variant->compiled.world, runner, .workspace = workspace->workspace};
    bool finished = kernel_faulty.sight(&job, spots, count, sightings);
    workspace_return(variant, workspace);
    return finished || error_stopped(error);
}

uint64_t render_ray_count(const Render *render)
{
    return render->rays;
}

const char *render_isa(Error *error)
{
    const Kernel *kernel = kernel_choose(error);
    return kernel ? kernel->name : NULL;
}
