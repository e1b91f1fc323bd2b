/* Mesh files. */
#pragma once

#include "renderer/geometry/mesh.h"

/* Reads OBJ, PLY or STL, told apart by content. A file without a face is an error. */
bool mesh_read(Bytes file, const Limits *limits, const Runner *runner, Mesh *mesh, Error *error);
