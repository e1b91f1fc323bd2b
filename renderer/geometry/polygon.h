/* Polygons, concave ones too, into triangles. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The polygon's corners are positions[3·indices[i]] for i below count (at least 3). Writes
 * count − 2 triangles that keep its winding, each as three corner numbers i. A convex polygon
 * becomes a fan about corner 0. False if memory runs out. */
bool polygon_triangulate(const float *positions, const uint32_t *indices, size_t count,
                         uint32_t *triangles);
