/* Mistakes in the rays that leave the camera. */
#include "renderer/mistakes/variant.h"

static double half_view(const Camera *camera)
{
    return tan(radians(camera->fov) / 2);
}

static double aspect_of(const Scene *scene)
{
    return (double)scene->image.width / (double)scene->image.height;
}

/* Makes the view plane this large. A negative size turns the picture upside down, as it should. */
static void set_half_view(Variant *v, double size)
{
    v->scene->camera.fov = 2 * atan(size) / radians(1);
    v->has_no_room |= v->scene->camera.type != CAMERA_PERSPECTIVE;
}

void use_fov_axis(Variant *v, double axis)
{
    v->has_no_room |= v->scene->camera.fov_axis == (FovAxis)axis;
    v->scene->camera.fov_axis = (FovAxis)axis;
}

void scale_fov(Variant *v, double factor)
{
    set_half_view(v, tan(factor * radians(v->scene->camera.fov) / 2));
}

void scale_view_plane(Variant *v, double factor)
{
    set_half_view(v, factor * half_view(&v->scene->camera));
}

void take_degrees_as_radians(Variant *v, double unused)
{
    (void)unused;
    set_half_view(v, tan(v->scene->camera.fov / 2));
}

void multiply_fov_by_aspect(Variant *v, double unused)
{
    (void)unused;
    const Camera *camera = &v->scene->camera;
    double aspect = aspect_of(v->scene);
    v->stretch *= tan(aspect * radians(camera->fov) / 2) / (aspect * half_view(camera));
    v->has_no_room |= camera->type != CAMERA_PERSPECTIVE || camera->fov_axis != FOV_VERTICAL;
}

/* The view is as wide as if the aspect were raised to this power. */
void raise_aspect(Variant *v, double power)
{
    v->stretch *= pow(aspect_of(v->scene), power - 1);
}

void subtract_center(Variant *v, double unused)
{
    (void)unused;
    Camera *camera = &v->scene->camera;
    camera->position = vector_sub(camera->position, camera->look_at);
    camera->look_at = (Vector){0};
}

void shift_picture(Variant *v, double shift)
{
    for (int axis = 0; axis < 2; axis++)
        v->shift[axis] += mistake_shift(shift, axis);
}

void keep_given_up(Variant *v, double unused)
{
    (void)unused;
    v->keeps_given_up = true;
}

void supersample(Variant *v, double samples)
{
    v->has_no_room |= v->scene->image.samples != 1;
    v->scene->image.samples = (long)samples;
}
