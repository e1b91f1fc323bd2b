/* The kernel's entry points. This file, with the headers that it includes, is compiled once for
 * each instruction set, and once more with RECORDING. */
#include "renderer/kernel/pixels.h"

#if RECORDING

/* A lone sample is the pixel's own ray; otherwise the tree is that of the pixel's centre. */
static Ray probe_ray(const Tracer *t, const Probe *probe, Pixels pixels, Words key)
{
    if (probe->type != PROBE_PIXEL)
        return (Ray){vec3_of(probe->origin), vec3_of(probe->direction)};
    if (t->world->scene->image.samples == 1)
        return camera_sample(t, pixels, key, (float[]){0.5f, 0.5f});
    return camera_ray(&t->world->view, pixels, pixel_center(), NULL);
}

static bool probe_tree(Job *job, const Probe *probe, Recorder *recorder, Reading *reading)
{
    uint64_t mode = float_mode_flush_denormals();
    Tracer *t = tracer_begin(job);
    t->probe = probe;
    t->recorder = recorder;
    t->sample = 0;
    Pixels pixels = {ints_of(probe->x), ints_of(probe->y)};
    Words key = pixel_key(t->world->scene, pixels);
    batch_set_roots(&t->camera, 0, probe_ray(t, probe, pixels, key), key);
    t->camera.count = 1;
    trace_batch(t, &t->camera, 1);
    Color color = camera_color(t, 0);
    take_reading(t, &color, reading);
    float_mode_restore(mode);
    return tracer_end(t, job);
}

const Kernel kernel_recording = {"recording", workspace_size, .probe = probe_tree};

#else

#define DEFINE_KERNEL(isa) \
    const Kernel kernel_##isa = {#isa, workspace_size, fill, read_pixel, .pick = pick}
#define DEFINE_KERNEL_FOR(isa) DEFINE_KERNEL(isa)

DEFINE_KERNEL_FOR(ISA);

#endif
