/* A compiled world while the rows of the table change it, and the edits that those rows name. */
#pragma once

#include "renderer/compile.h"
#include "renderer/mistakes.h"

/* The scene's settings, the lamps and the materials are copies. The geometry is shared, so an edit
 * that changes it copies it first. */
struct Variant {
    World *world;
    Scene *scene;
    Arena *arena;
    double stretch;      /* of the view's width */
    double shift[2];     /* of the picture, in pixels */
    bool keeps_given_up; /* the camera's up is not made square to its forward */
    bool has_no_room, has_no_memory;
};

/* NULL, which it notes in the variant, if memory runs out. `items` may be NULL, for zeros. */
void *variant_copy(Variant *variant, const void *items, size_t count, size_t size);

/* Only those in use are filled. */
#define FOR_EACH_MATERIAL(material, v)                          \
    for (CompiledMaterial * (material) = (v)->world->materials; \
         (material) < (v)->world->materials + (v)->scene->material_count; (material)++)

typedef void Edit(Variant *variant, double argument);

/* camera.c */
Edit use_fov_axis, scale_fov, scale_view_plane, take_degrees_as_radians, multiply_fov_by_aspect,
    raise_aspect, subtract_center, shift_picture, keep_given_up, supersample;

/* objects.c */
Placing place_nowhere, place_steps_reversed, place_groups_reversed, place_all_reversed,
    place_turned_back, place_in_radians;
Edit drop_object, drop_shape, drop_after, map_normals, show_normals;
typedef enum {
    NORMAL_AS_DIRECTION,
    NORMAL_IN_OBJECT,
    NORMAL_BY_INVERSE,
    NORMAL_BY_TRANSPOSE,
    NORMAL_LEFT_LONG,
    NORMAL_FROM_OWN_CENTER, /* this and the rest are for spheres */
    NORMAL_FROM_OWN_CENTER_TRANSFORMED,
    NORMAL_FROM_PLACED_CENTER_TRANSFORMED,
    NORMAL_RIGHT,
} NormalMistake;

/* lights.c. Those that take a kind of light take a LightType, or ANY_LIGHT. */
enum { ANY_LIGHT = -1 };
Edit scale_ambient, add_ambient_for_each_light, drop_highlights, drop_attenuation,
    unclamp_attenuation, drop_light, keep_one_light, drop_shadows, put_kind_first, place_at_origin,
    reverse_direction, drop_penumbra, restore_positional_lights, offset_shadows, block_lights;

/* materials.c */
Edit use_blinn, use_phong, scale_reflection, reflect_by_specular, reflect_evenly,
    reflect_everything, reflect_for_each_light, offset_reflections, reflect_off_self, make_opaque,
    make_airy, add_depth, set_depth, clamp_rays, wrap_overflow;

/* textures.c */
Edit drop_textures, scale_texels, blend_texels, flip_textures, drop_repeats, swap_filter;
enum { TEXTURE_AS_BASE, TEXTURE_AS_BLACK, TEXTURE_AS_WHITE };
enum { BLEND_PRODUCT, BLEND_PRODUCT_MIXED, BLEND_TEXEL_ONLY, BLEND_BACKWARDS, BLEND_SUM };
enum { FLIP_U = 1, FLIP_V = 2 };
