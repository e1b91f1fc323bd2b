#include "renderer/kernel/view.h"

static double pixel_size(const Camera *camera, const ImageSettings *image)
{
    if (camera->type == CAMERA_ORTHOGRAPHIC)
        return camera->height / (double)image->height;
    long pixels = camera->fov_axis == FOV_VERTICAL ? image->height : image->width;
    return 2 * tan(radians(camera->fov) / 2) / (double)pixels;
}

View view_of(const Scene *scene, Vector origin)
{
    const Camera *camera = &scene->camera;
    Vector look = vector_sub(camera->look_at, camera->position), forward = vector_unit(look);
    Vector right = vector_unit(vector_cross(forward, camera->up)),
           up = vector_cross(right, forward);
    double pixel = pixel_size(camera, &scene->image);
    return (View){
        .is_orthographic = camera->type == CAMERA_ORTHOGRAPHIC,
        .position = float3_of(vector_sub(camera->position, origin)),
        .forward = float3_of(forward),
        .right = float3_of(vector_scale(right, pixel)),
        .down = float3_of(vector_scale(up, -pixel)),
        .lens_right = float3_of(vector_scale(right, camera->aperture)),
        .lens_up = float3_of(vector_scale(up, camera->aperture)),
        .center_x = (float)scene->image.width / 2,
        .center_y = (float)scene->image.height / 2,
        .focus_distance = (float)camera->focus_distance,
        .look_distance = float_of(vector_length(look)),
        .has_lens = camera->aperture > 0,
    };
}
