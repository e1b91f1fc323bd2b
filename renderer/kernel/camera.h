/* Camera rays: where in its pixel each sample lies, and the ray through that place. */
#pragma once

#include "renderer/kernel/tracer.h"

typedef struct {
    Ints x, y;
} Pixels;

INLINE Words pixel_key(const Scene *scene, Pixels pixels)
{
    uint64_t seed = (uint64_t)scene->render.seed;
    Words place = (Words)pixels.y << 16 | (Words)pixels.x;
    return key_mix(key_mix(place, (uint32_t)seed), (uint32_t)(seed >> 32));
}

INLINE Square pixel_center(void)
{
    return (Square){lanes_of(0.5f), lanes_of(0.5f)};
}

/* The Whitted integrator's samples lie alike in every pixel, so that edges come out clean: on a
 * grid if their number is a square, else on a golden-ratio lattice about the centre. */
static inline void pixel_pattern(uint32_t sample, uint32_t count, float place[2])
{
    uint32_t side = (uint32_t)lround(sqrt(count)), row = sample / side;
    double turn = 0.5 + (sample - (count - 1) / 2.0) * 0.6180339887498949;
    bool is_grid = side * side == count;
    place[0] = (float)(is_grid ? (sample % side + 0.5) / side : (sample + 0.5) / count);
    place[1] = (float)(is_grid ? (row + 0.5) / side : turn - floor(turn));
}

/* `lens` is NULL for the middle of the lens. */
INLINE Ray camera_ray(const View *view, Pixels pixels, Square place, const Square *lens)
{
    Lanes x = lanes_from_ints(pixels.x) - view->center_x + place.u;
    Lanes y = lanes_from_ints(pixels.y) - view->center_y + place.v;
    Vec3 across = vec3_mul_add(vec3_of(view->down), y, vec3_scale(vec3_of(view->right), x));
    Ray ray = {vec3_of(view->position), vec3_of(view->forward)};
    if (view->is_orthographic)
        ray.origin = vec3_add(ray.origin, across);
    else
        ray.direction = vec3_add(ray.direction, across);
    if (lens) { /* a thin lens: every ray of a pixel meets the others at the focus distance */
        Vec3 shift = vec3_blend(sample_cosine(*lens), vec3_of(view->lens_right),
                                vec3_of(view->lens_up), vec3_zero());
        ray.origin = vec3_add(ray.origin, shift);
        ray.direction = vec3_mul_add(shift, lanes_of(-1 / view->focus_distance), ray.direction);
    }
    ray.direction = vec3_unit(ray.direction);
    return ray;
}

/* The ray of the tracer's current sample; `pattern` is from pixel_pattern. */
INLINE Ray camera_sample(const Tracer *t, Pixels pixels, Words key, const float pattern[2])
{
    const View *view = &t->world->view;
    Square place = {lanes_of(pattern[0]), lanes_of(pattern[1])};
    if (t->integrator->is_noisy && t->world->scene->image.samples > 1)
        place = sample_square(key_mix(key, KEY_PIXEL), t->sample);
    if (!view->has_lens)
        return camera_ray(view, pixels, place, NULL);
    Square lens = sample_square(key_mix(key, KEY_LENS), t->sample);
    return camera_ray(view, pixels, place, &lens);
}
