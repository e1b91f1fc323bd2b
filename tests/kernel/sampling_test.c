/* The samplers of the square, the hemisphere, the lamps and the glowing shapes. */
#include "renderer/lights/dispatch.h"
#include "renderer/lights/emitter_sampling.h"
#include "renderer/render_state.h"
#include "tests/kernel/chi_square.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

static Lanes even_density(const void *context, Square place)
{
    (void)context, (void)place;
    return lanes_of(1);
}

static Words key_of(Square probability)
{
    return key_mix((Words)ints_from_lanes(probability.u * 0x1p24f), 0);
}

static Square draw_sobol(const void *index, Square first, Square second)
{
    (void)second;
    return sample_square(key_of(first), *(const uint32_t *)index);
}

/* One coordinate from each of two of a ray's decisions. */
static Square draw_two_salts(const void *index, Square first, Square second)
{
    (void)second;
    uint32_t i = *(const uint32_t *)index;
    return (Square){sample_square(key_mix(key_of(first), 5), i).u,
                    sample_square(key_mix(key_of(first), 6), i).u};
}

START_TEST(a_sobol_point_is_uniform_over_keys_and_independent_between_salts)
{
    static const uint32_t indices[] = {0, 1, 15, 65535};
    ASSERT_FITS(draw_sobol, even_density, &indices[_i]);
    ASSERT_FITS(draw_two_salts, even_density, &indices[_i]);
}
END_TEST

/* The boxes are 2^i wide and 64/2^i tall. */
START_TEST(each_run_of_64_sobol_points_fills_64_boxes_of_any_shape)
{
    int columns = 1 << _i, rows = 64 / columns;
    for (uint32_t first = 0; first < 256; first += 64) {
        uint64_t filled[LANE_COUNT] = {0};
        for (uint32_t i = first; i < first + 64; i++) {
            Square s = sample_square(key_mix((Words)lane_numbers(), 0), i);
            for (int lane = 0; lane < LANE_COUNT; lane++)
                filled[lane] |= UINT64_C(1) << ((int)(s.v[lane] * (float)rows) * columns +
                                                (int)(s.u[lane] * (float)columns));
        }
        for (int lane = 0; lane < LANE_COUNT; lane++)
            ck_assert_uint_eq(filled[lane], UINT64_MAX);
    }
}
END_TEST

static Square draw_cosine(const void *context, Square first, Square second)
{
    (void)context, (void)second;
    return square_of_direction(sample_cosine(first));
}

static Lanes cosine_density(const void *context, Square place)
{
    (void)context;
    return 4 * lanes_above_zero(direction_of_square(place).z);
}

START_TEST(the_diffuse_lobe_is_drawn_by_its_cosine)
{
    ASSERT_FITS(draw_cosine, cosine_density, NULL);
}
END_TEST

/* The flat lamps lie in the unit square of z = 0. */
static const char *const lamps[] = {
    "'type': 'rect', 'position': [0.5, 0.5, 0], 'u': [0.5, 0, 0], 'v': [0.5, 1, 0]",
    "'type': 'disc', 'position': [0.5, 0.5, 0], 'normal': [0, 0, 1], 'radius': 0.5",
    "'type': 'polygon', 'vertices': [[0, 0, 0], [1, 0, 0], [1, 0.25, 0], [0.5, 0.25, 0], [0.5, 1, "
    "0], [0, 1, 0]]",
    "'type': 'sphere', 'position': [0, 0, 0], 'radius': 1",
};

static Square draw_lamp(const void *context, Square first, Square second)
{
    (void)second;
    const Lamp *lamp = context;
    Vec3 point = vec3_add(vec3_of(lamp->position), lamp_sample(lamp, first));
    return lamp->type == LIGHT_SPHERE ? square_of_direction(point) : (Square){point.x, point.y};
}

static Lanes lamp_density(const void *context, Square place)
{
    Lanes x = place.u - 0.5f, y = place.v - 0.5f, quarter = lanes_of(0.25f);
    switch (((const Lamp *)context)->type) {
    case LIGHT_RECT:
        return lanes_mask(lanes_less(lanes_abs(x - y / 2), quarter), lanes_of(2));
    case LIGHT_DISC:
        return lanes_mask(lanes_less(x * x + y * y, quarter), lanes_of(4 / PI));
    case LIGHT_POLYGON:
        return lanes_mask(lanes_negative(x) | lanes_less(place.v, quarter), lanes_of(1.6f));
    default:
        return lanes_of(1);
    }
}

_Static_assert(COUNT_OF(lamps) == KIND_COUNT(LIGHTS(KIND_SKIP, KIND_MARK)),
               "give each area light a case here");

START_TEST(a_lamp_samples_its_points_evenly)
{
    Scene *scene = scenes_read("{'lights': [{%s}]}", lamps[_i]);
    Arena arena = {0};
    Lamp lamp;
    ck_assert(lamp_make(&scene->lights.items[0], (Vector){0}, &arena, &lamp));
    ASSERT_FITS(draw_lamp, lamp_density, &lamp);
    arena_free(&arena);
    scene_destroy(scene);
}
END_TEST

#define WARPED                                                                                    \
    "'transform': [{'matrix': [-1.3, 0.3, 0, 0.1, 0.2, 0.8, 0.3, -0.1, 0, 0.2, 1, 0.1, 0, 0, 0, " \
    "1]}]"

/* Seen from the origin, no point of these hides another. */
static const char *const emitters[] = {
    "{'type': 'sphere', 'center': [1.5, 0.3, 0.2]}",
    "{'type': 'sphere', 'center': [0.5, 0.3, 0.2]}",
    "{'type': 'sphere', " WARPED "}",
    "{'type': 'sphere', 'segments': 7, " WARPED "}",
    "{'type': 'box', " WARPED "}",
    "{'type': 'cylinder', " WARPED "}",
    "{'type': 'cylinder', 'open': true, " WARPED "}",
    "{'type': 'cone', 'radius': 1, " WARPED "}",
    "{'type': 'disc', 'center': [0, 1, 0], " WARPED "}",
    "{'type': 'quad', 'corner': [-1, 1, -1], 'u': [2, 0, 0], 'v': [0.5, 0, 2], " WARPED "}",
    ("{'type': 'triangle', 'vertices': [[1, -1, -1], [1, 1, -1], [1, 0, 1]]},"
     "{'type': 'sphere', 'center': [-2, 0, 0], 'material': {'emission': 0.2}}"),
};

INLINE Vec3 origin_in(const World *world)
{
    return vec3_of(float3_of(vector_scale(world->origin, -1)));
}

static Square draw_emitter(const void *context, Square pick, Square place)
{
    const World *world = context;
    Vec3 from = origin_in(world);
    Ray ray;
    Hit hit;
    emitters_sample(&world->emitters, &world->geometry, mask_of(true), &from, &pick, &place, &ray,
                    &hit);
    return square_of_direction(ray.direction);
}

static Lanes emitter_density(const void *context, Square place)
{
    const World *world = context;
    Ray ray = {origin_in(world), direction_of_square(place)};
    Hit hit;
    SurfacePoint sp = {0};
    geometry_nearest(&world->geometry, &ray, mask_of(true), lanes_of(0), lanes_of(INFINITY),
                     scope_of(MEETS_SIGHT), &hit);
    surface_point_find(&world->geometry, hit_found(&hit), &ray, &hit, &sp);
    return 4 * PI *
           emitters_pdf(&world->emitters, &world->geometry, hit_found(&hit), &ray, &hit,
                        &sp.geometric);
}

START_TEST(glowing_shapes_are_aimed_at_with_their_density)
{
    Scene *scene = scenes_read("{'render': {'integrator': 'path'}, 'objects': [{'type': 'group',"
                               " 'material': {'emission': 1}, 'children': [%s]}]}",
                               emitters[_i]);
    Error error;
    Render *render = render_create(scene, (RenderOptions){0}, NULL, NULL, &error);
    ck_assert_ptr_nonnull(render);
    ASSERT_FITS(draw_emitter, emitter_density, &render->compiled.world);
    render_destroy(render);
    scene_destroy(scene);
}
END_TEST

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_sobol_point_is_uniform_over_keys_and_independent_between_salts, 0,
                        4);
    tcase_add_loop_test(tests, each_run_of_64_sobol_points_fills_64_boxes_of_any_shape, 0, 7);
    tcase_add_test(tests, the_diffuse_lobe_is_drawn_by_its_cosine);
    tcase_add_loop_test(tests, a_lamp_samples_its_points_evenly, 0, COUNT_OF(lamps));
    tcase_add_loop_test(tests, glowing_shapes_are_aimed_at_with_their_density, 0,
                        COUNT_OF(emitters));
}
