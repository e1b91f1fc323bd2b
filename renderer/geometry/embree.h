/* Large meshes through Embree 3 or 4; no other file knows that library. */
#pragma once

#include "renderer/geometry/mesh.h"

typedef struct EmbreeMesh EmbreeMesh;

/* The mesh must outlive the result, which any number of threads may trace at once. */
EmbreeMesh *embree_build(const Mesh *mesh, const MeshPart *part, const Runner *runner,
                         Error *error);
void embree_destroy(EmbreeMesh *mesh);

/* A packet is rows of one 32-bit value a lane, aligned to the size of a row. */
enum {
    EMBREE_ORIGIN = 0, /* three rows */
    EMBREE_NEAR = 3,
    EMBREE_DIRECTION = 4, /* three rows */
    EMBREE_FAR = 8,       /* becomes the hit's distance, or −∞ if the ray is occluded */
    EMBREE_MASK = 9,      /* all ones: a ray whose mask is 0 hits nothing */
    EMBREE_TRIANGLE = 17, /* −1 on the way in; becomes the triangle's number in its part */
    EMBREE_GEOMETRY = 18, /* −1 on the way in */
    EMBREE_ROWS = 24,
};

/* `valid` is a row of −1 or 0; `width` is 4, 8 or 16. */
void embree_trace(const EmbreeMesh *mesh, int width, bool any_hit, const void *valid, void *packet);
