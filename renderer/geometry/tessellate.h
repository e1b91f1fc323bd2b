/* The triangles of objects that a scene spells out: triangles, meshes and faceted spheres. */
#pragma once

#include "renderer/geometry/mesh.h"
#include "renderer/scene/types.h"

/* Each gives false if it is stopped or memory runs out, and leaves the mesh for mesh_free either
 * way. */

/* Vertices come out relative to `anchor`; a sphere has radius 1 about the origin. */
bool tessellate_object(const Object *object, Vector anchor, const Runner *runner, Mesh *mesh);
/* One polygon, with its vertices taken relative to the first. */
bool tessellate_polygon(const Points *vertices, Mesh *mesh);
