/* A compiled scene: all that the kernel reads. It never changes while it is traced. */
#pragma once

#include "renderer/image/layout.h"
#include "renderer/integrators/view.h"
#include "renderer/lighting/emitters.h"
#include "renderer/lighting/lamp.h"
#include "renderer/mistakes/faults.h"

typedef struct {
    const Scene *scene;
    Vector origin; /* in the scene's space */
    View view;
    Float3 background, ambient;
    Geometry geometry;
    Finish *finishes;  /* by their materials' indices; only those in use are filled */
    Lamp *lamps;       /* one for each of the scene's lights */
    Emitters emitters; /* only for the path integrator */
    size_t triangle_count;
    Layout layout;
    Faults faults;
} World;
