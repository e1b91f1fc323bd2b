/* The camera, as the vectors that turn a place in the image into a ray. */
#pragma once

#include "renderer/base/float3.h"
#include "renderer/scene/types.h"

typedef struct {
    bool is_orthographic;
    Float3 position, forward;
    Float3 right, down;         /* one pixel, on the plane at depth 1 if there is perspective */
    Float3 lens_right, lens_up; /* the aperture's radii */
    float center_x, center_y;   /* of the image, in pixels */
    float focus_distance, look_distance;
    bool has_lens;
} View;

View view_of(const Scene *scene, Vector origin);
