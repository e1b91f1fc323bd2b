/* The triangles of objects that a scene spells out: triangles, meshes and faceted spheres. */
#pragma once

#include "renderer/formats/mesh.h"
#include "renderer/scene/types.h"

/* Each gives false if memory runs out, and leaves the mesh for mesh_free either way. */

/* A sphere comes out with radius 1 about the origin. */
bool tessellate_object(const Object *object, Mesh *mesh);
/* One polygon, with its vertices taken relative to the first. */
bool tessellate_polygon(const Points *vertices, Mesh *mesh);
