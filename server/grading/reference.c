#include "server/grading/reference.h"

#include <string.h>

#include "server/grading/marks.h"
#include "server/work/renders.h"

void pixels_free(Pixels *pixels)
{
    if (pixels->result)
        result_release(pixels->result);
    else
        image_free(&pixels->image);
    *pixels = (Pixels){0};
}

bool pixels_own(Pixels *pixels, Error *error)
{
    Image copy = pixels->image;
    if (!pixels->result)
        return true;
    if (!(copy.pixels = malloc(4 * pixel_count(&copy))))
        return error_no_memory(error);
    memcpy(copy.pixels, pixels->image.pixels, 4 * pixel_count(&copy));
    pixels_free(pixels);
    pixels->image = copy;
    return true;
}

static bool blame_reference(Error *error)
{
    if (error_is_ours(error))
        return false;
    return error_set(error, error->kind == ERROR_SYNTAX ? ERROR_INVALID : error->kind,
                     "the reference cannot be read: %s", error->detail);
}

bool reference_check_scene(Grader *grader, const Scene *scene, Error *error)
{
    json_t *warnings = renders_check(grader->renders, scene, grader->runner, error);
    bool ok = warnings != NULL;
    json_decref(warnings);
    return ok;
}

bool reference_check_memory(Grader *grader, size_t bytes, Error *error)
{
    return !grader->budget || budget_allows(renders_budget(grader->renders), bytes, error);
}

bool reference_measure(const Reference *reference, Image *size, Error *error)
{
    if (reference->file.size || !reference->scene)
        return image_measure(reference->file, size, error) || blame_reference(error);
    *size =
        (Image){.width = scene_width(reference->scene), .height = scene_height(reference->scene)};
    return true;
}

/* Takes over `result`, which may be NULL. */
static bool adopt(const Scene *scene, Result *result, Pixels *pixels)
{
    if (result)
        *pixels = (Pixels){{.width = scene_width(scene),
                            .height = scene_height(scene),
                            .pixels = result->file.data},
                           result};
    return result != NULL;
}

bool reference_pixels(Grader *grader, const Reference *reference, Pixels *pixels, Error *error)
{
    *pixels = (Pixels){0};
    if (reference->file.size || !reference->scene)
        return image_read(reference->file, grader->limits, &pixels->image, error) ||
               blame_reference(error);
    RenderOptions options = {.format = OUTPUT_PIXELS};
    return adopt(
        reference->scene,
        renders_get(grader->renders, reference->scene, options, grader->runner, NULL, error),
        pixels);
}

/* A name for a variant, which no scene has. It is never stored, since the table may change. */
static Digest name_of(const Digest *key, const Mistakes *mistakes, Term term)
{
    struct sha256_ctx state;
    double words[2 * MOST_MISTAKES + 3] = {term.pass, (double)term.light, term.is_unshadowed};
    for (size_t i = 0; i < mistakes->count; i++) {
        words[3 + 2 * i] = (double)(mistakes->items[i].hypothesis - hypotheses + 1);
        words[4 + 2 * i] = mistakes->items[i].argument;
    }
    sha256_init(&state);
    sha256_update(&state, DIGEST_LENGTH, (const uint8_t *)key->hex);
    sha256_update(&state, sizeof words, (const uint8_t *)words);
    return digest_finish(&state);
}

bool reference_pixels_with(Grader *grader, const Scene *scene, const Digest *key, Render *base,
                           const Mistakes *mistakes, Term term, const Runner *runner,
                           Pixels *pixels, Error *error)
{
    Cache *cache = renders_cache(grader->renders);
    Digest name = name_of(key, mistakes, term);
    *pixels = (Pixels){0};
    if (adopt(scene, cache_get(cache, &name), pixels))
        return true;
    Render *variant = render_vary(base, mistakes, term, runner, error);
    if (!variant)
        return false;
    Result *result = result_create(&name);
    size_t size = 4 * (size_t)scene_width(scene) * (size_t)scene_height(scene);
    bool ok = result && buffer_reserve(&result->file, size)
                  ? render_whole(variant, runner, &result->file, error)
                  : error_no_memory(error);
    renders_counters(grader->renders)->started++;
    render_destroy(variant);
    if (!ok) {
        result_release(result);
        return false;
    }
    cache_put(cache, result);
    return adopt(scene, result, pixels);
}

void image_background(const Image *image, uint8_t color[4])
{
    enum { ALONG = 16, SIDES = 4 };
    const uint8_t *border[ALONG * SIDES];
    for (int i = 0; i < ALONG; i++) {
        int x = (int)((int64_t)i * image->width / ALONG),
            y = (int)((int64_t)i * image->height / ALONG);
        border[SIDES * i] = pixel_at(image, x, 0);
        border[SIDES * i + 1] = pixel_at(image, image->width - 1 - x, image->height - 1);
        border[SIDES * i + 2] = pixel_at(image, 0, image->height - 1 - y);
        border[SIDES * i + 3] = pixel_at(image, image->width - 1, y);
    }
    for (size_t i = 0, most = 0; i < COUNT_OF(border); i++) {
        size_t votes = 0;
        for (size_t j = 0; j < COUNT_OF(border); j++)
            votes += pixel_error(border[i], border[j]) == 0;
        if (votes > most) {
            most = votes;
            memcpy(color, border[i], 4);
        }
    }
}

static bool objects_by_color(const Image *expected, Pixels *objects, Error *error)
{
    uint8_t background[4];
    image_background(expected, background);
    objects->image = *expected;
    if (!(objects->image.pixels = malloc(4 * pixel_count(expected))))
        return error_no_memory(error);
    for (size_t i = 0; i < 4 * pixel_count(expected); i += 4)
        memset(objects->image.pixels + i, pixel_error(expected->pixels + i, background) ? 255 : 0,
               4);
    return true;
}

typedef struct {
    Grader *grader;
    const Scene *scene;
    Pixels *objects;
} ObjectsWanted;

static bool render_objects(Render *render, void *context, const Runner *runner, Error *error)
{
    const ObjectsWanted *s = context;
    Digest key = render_key(s->scene, (RenderOptions){.format = OUTPUT_PIXELS});
    return reference_pixels_with(s->grader, s->scene, &key, render, &(Mistakes){0},
                                 (Term){.pass = PASS_OBJECT}, runner, s->objects, error);
}

bool reference_objects(Grader *grader, const Reference *reference, const Image *expected,
                       Pixels *objects, Error *error)
{
    const Scene *scene = reference->scene;
    *objects = (Pixels){0};
    if (!scene || scene_width(scene) != expected->width || scene_height(scene) != expected->height)
        return objects_by_color(expected, objects, error);
    return renders_compile(grader->renders, scene, (RenderOptions){.format = OUTPUT_PIXELS},
                           render_objects, &(ObjectsWanted){grader, scene, objects}, grader->runner,
                           error);
}
