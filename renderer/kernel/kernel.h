/* The tracing and shading code, of which there is one build for each instruction set. All give the
 * same pixels. Any number of threads may call a kernel at once, each with its own workspace. */
#pragma once

#include "renderer/base/runner.h"
#include "renderer/explain/record.h"
#include "renderer/mistakes.h"

/* What one call works with. */
typedef struct {
    const World *world;
    const Runner *runner;
    void *workspace; /* of workspace_size() bytes, zeroed at first, and used with one kernel only */
    uint64_t rays;   /* grows by those traced */
} Job;

/* Where a single ray tree starts. */
typedef struct {
    enum { PROBE_PIXEL, PROBE_RAY, PROBE_SURFACE } type;
    int x, y;
    Float3 origin, direction;
    Float3 point, normal;   /* of a bare surface */
    Float3 origin_of_world; /* in the scene, where a bare surface's checker lies */
    const CompiledMaterial *material;
    bool has_eye;
    Float3 eye;
} Probe;

typedef struct {
    Float3 color; /* linear, before exposure */
    uint8_t bytes[3];
} Reading;

/* Those that return a bool give false if the Runner stopped them. */
typedef struct {
    const char *name;
    size_t (*workspace_size)(const Scene *scene);
    bool (*fill)(Job *job, Region region);
    bool (*read_pixel)(Job *job, int x, int y, Reading *reading);
    /* A primitive that some ray through a pixel's centre in the region hits first, or −1. */
    int32_t (*pick)(const World *world, Region region, const Runner *runner);
    /* Only in kernel_recording. */
    bool (*probe)(Job *job, const Probe *probe, Recorder *recorder, Reading *reading);
    /* Only in kernel_faulty. */
    bool (*sight)(Job *job, const Spot *spots, size_t count, Sighting *sightings);
} Kernel;

extern const Kernel kernel_baseline, kernel_avx2, kernel_avx512;
/* The baseline build once more, with the calls to record.h switched on. */
extern const Kernel kernel_recording;
/* And once more, with the world's faults. */
extern const Kernel kernel_faulty;

/* The widest that the processor has, or the one that CANDELA_ISA forces; NULL if that cannot be. */
const Kernel *kernel_choose(Error *error);
