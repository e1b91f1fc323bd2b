/* From pixels to their colours: what every build of the kernel shares. */
#pragma once

#include "renderer/kernel/camera.h"
#include "renderer/kernel/tree.h"

enum {
    BLOCK_RAYS = BLOCK_SIDE * BLOCK_SIDE,
    BLOCK_PACKETS = BLOCK_RAYS / LANE_COUNT,
};

/* A path traces one level past its last lit one. */
static size_t level_count(const Scene *scene)
{
    return (size_t)scene->render.max_depth + 1;
}

static size_t workspace_size(const Scene *scene)
{
    return _Alignof(Tracer) + sizeof(Tracer) + level_count(scene) * sizeof(RayQueues) +
           scene->lights.count * sizeof(ShadowCandidates);
}

/* One packet can take as long as there are things to hit, so a crowded scene asks more often. */
static int patience_of(const World *world)
{
    return (int)(64 / (1 + (world->geometry.count + world->triangle_count) / 2048));
}

static Tracer *tracer_begin(const Job *job)
{
    char *memory = job->workspace;
    Tracer *t = (Tracer *)(memory + (-(uintptr_t)memory & (_Alignof(Tracer) - 1)));
    t->world = job->world;
    t->settings = &job->world->scene->render;
    t->integrator = integrator_kind(t->settings->integrator);
    t->runner = job->runner;
    t->candidates = (ShadowCandidates *)&t->queues[level_count(job->world->scene)];
    /* Written before they are read: a fresh page that is read first faults twice. */
    for (size_t i = 0; i < job->world->scene->lights.count; i++)
        t->candidates[i].tile = 0;
    t->si.surface.filled = t->sampled.surface.filled = NULL;
    t->rays = t->tile.serial = 0;
    t->patience = patience_of(job->world);
    t->stopped = false;
    return t;
}

static bool tracer_end(const Tracer *t, Job *job)
{
    job->rays += t->rays;
    return !t->stopped;
}

/* The top left pixel of a packet, within its region. */
typedef struct {
    int x, y;
} Corner;

/* A region's blocks go down each column in turn, so that neighbouring packets lie close. */
static Corner corner_of(Region region, int packet)
{
    int block = packet / BLOCK_PACKETS, tall = blocks_across(region.height);
    return (Corner){block / tall * BLOCK_SIDE,
                    block % tall * BLOCK_SIDE + packet % BLOCK_PACKETS * (LANE_COUNT / BLOCK_SIDE)};
}

static int packets_of(Region region)
{
    return blocks_across(region.width) * blocks_across(region.height) * BLOCK_PACKETS;
}

INLINE Ints ints_at_most(Ints a, int most)
{
    return ints_select(ints_less(a, ints_of(most)), a, ints_of(most));
}

/* Lanes past the region's edge repeat the pixel on it. */
INLINE Pixels pixels_at(Region region, Corner corner)
{
    _Static_assert(BLOCK_SIDE == 4, "lane numbers are split by bits");
    return (Pixels){region.x + ints_at_most(corner.x + (lane_numbers() & 3), region.width - 1),
                    region.y + ints_at_most(corner.y + (lane_numbers() >> 2), region.height - 1)};
}

/* Traces the tracer's current sample of some packets, into its camera batch. */
static void trace_sample(Tracer *t, const Pixels *pixels, int count)
{
    const Scene *scene = t->world->scene;
    float pattern[2];
    pixel_pattern(t->sample, (uint32_t)scene->image.samples, pattern);
    for (int packet = 0; packet < count; packet++) {
        Words key = pixel_key(scene, pixels[packet]);
        batch_set_roots(&t->camera, packet, camera_sample(t, pixels[packet], key, pattern), key);
    }
    t->camera.count = count * LANE_COUNT;
    trace_batch(t, &t->camera, 1);
}

/* Traces every sample of some packets; exposure_of then has their means. */
static void expose(Tracer *t, const Pixels *pixels, int count)
{
    const ImageSettings *image = &t->world->scene->image;
    if (image->samples > 1)
        memset(t->exposures, 0, (size_t)count * sizeof(Exposure));
    for (t->sample = 0; t->sample < image->samples && !t->stopped; t->sample++) {
        trace_sample(t, pixels, count);
        for (int packet = 0; image->samples > 1 && packet < count; packet++)
            exposure_add(&t->exposures[packet], camera_color(t, packet), camera_hit(t, packet),
                         t->world->layout.has_alpha);
    }
}

INLINE Color exposure_of(const Tracer *t, int packet, Lanes *coverage)
{
    long samples = t->world->scene->image.samples;
    if (samples > 1) {
        *coverage = t->exposures[packet].hits / (float)samples;
        return t->exposures[packet].mean;
    }
    *coverage = lanes_mask(camera_hit(t, packet), lanes_of(1));
    return camera_color(t, packet);
}

NOINLINE void fill_region(Tracer *t, Region region)
{
    Film film = film_of(t->world->scene, t->world->layout);
    size_t pixel_size = layout_pixel_size(film.layout);
    for (int first = 0, total = packets_of(region); first < total && !t->stopped;
         first += BATCH_PACKETS) {
        Corner corners[BATCH_PACKETS];
        Pixels pixels[BATCH_PACKETS];
        int count = total - first < BATCH_PACKETS ? total - first : BATCH_PACKETS;
        for (int packet = 0; packet < count; packet++) {
            corners[packet] = corner_of(region, first + packet);
            pixels[packet] = pixels_at(region, corners[packet]);
        }
        expose(t, pixels, count);
        for (int packet = 0; packet < count; packet++) {
            Lanes coverage;
            Color mean = exposure_of(t, packet, &coverage);
            film_store(&film, mean, coverage,
                       region.rows + corners[packet].y * region.stride +
                           corners[packet].x * pixel_size,
                       region.stride);
        }
    }
}

NOINLINE void take_reading(const Tracer *t, const Color *color, Reading *reading)
{
    Film film = film_of(t->world->scene, (Layout){.channels = 3, .bytes = 1});
    uint8_t rows[BLOCK_SIDE][3 * BLOCK_SIDE];
    film_store(&film, *color, lanes_of(1), rows[0], sizeof rows[0]);
    reading->color = first_of(vec3_clamp(*color, 0, FLT_MAX));
    memcpy(reading->bytes, rows[0], sizeof reading->bytes);
}

NOINLINE bool fill(Job *job, Region region)
{
    uint64_t mode = float_mode_flush_denormals();
    Tracer *t = tracer_begin(job);
    fill_region(t, region);
    float_mode_restore(mode);
    return tracer_end(t, job);
}

NOINLINE bool read_pixel(Job *job, int x, int y, Reading *reading)
{
    uint64_t mode = float_mode_flush_denormals();
    Tracer *t = tracer_begin(job);
    expose(t, &(Pixels){ints_of(x), ints_of(y)}, 1);
    Lanes coverage;
    Color color = exposure_of(t, 0, &coverage);
    take_reading(t, &color, reading);
    float_mode_restore(mode);
    return tracer_end(t, job);
}

NOINLINE int32_t pick(const World *world, Region region, const Runner *runner)
{
    for (int packet = 0; packet < packets_of(region) && runner_keep_going(runner); packet++) {
        Pixels pixels = pixels_at(region, corner_of(region, packet));
        Ray ray = camera_ray(&world->view, pixels, pixel_center(), NULL);
        Hit hit;
        geometry_nearest(&world->geometry, &ray, mask_of(true), lanes_of(0), lanes_of(INFINITY),
                         scope_of(MEETS_SIGHT), &hit);
        if (mask_any(hit_found(&hit)))
            return hit.primitive[mask_first(hit_found(&hit))];
    }
    return -1;
}
