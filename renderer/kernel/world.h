/* A compiled scene: all that the kernel reads. It never changes while it is traced. */
#pragma once

#include "renderer/image/layout.h"
#include "renderer/kernel/view.h"
#include "renderer/lights/emitters.h"
#include "renderer/lights/lamp.h"
#include "renderer/mistakes/faults.h"

typedef struct {
    const Scene *scene;
    Vector origin; /* in the scene's space */
    View view;
    Float3 background, ambient;
    Geometry geometry;
    CompiledMaterial *materials; /* by their materials' indices; only those in use are filled */
    Lamp *lamps;                 /* one for each of the scene's lights */
    Emitters emitters;           /* only for the path integrator */
    size_t triangle_count;
    Layout layout;
    Faults faults;
} World;
