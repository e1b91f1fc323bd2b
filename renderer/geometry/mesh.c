#include "renderer/geometry/mesh.h"

#include <stdlib.h>

void mesh_free(Mesh *mesh)
{
    for (size_t i = 0; i < mesh->part_count; i++)
        free(mesh->parts[i].material);
    free(mesh->parts);
    free(mesh->positions);
    free(mesh->normals);
    free(mesh->uvs);
    free(mesh->position_indices);
    free(mesh->normal_indices);
    free(mesh->uv_indices);
    *mesh = (Mesh){0};
}
