/* Each lobe is reciprocal, makes no energy, and is drawn with the density that it claims. */
#include "renderer/bsdfs/bsdf.h"
#include "tests/kernel/chi_square.h"
#include "tests/support/suite.h"

static const CompiledMaterial lobes[] = {
    {.gloss = GLOSS_PHONG, .shininess = 0},   {.gloss = GLOSS_PHONG, .shininess = 1.5f},
    {.gloss = GLOSS_PHONG, .shininess = 40},  {.gloss = GLOSS_BLINN, .shininess = 0},
    {.gloss = GLOSS_BLINN, .shininess = 5},   {.gloss = GLOSS_BLINN, .shininess = 90},
    {.gloss = GLOSS_GGX, .alpha = 0.15f},     {.gloss = GLOSS_GGX, .alpha = 0.5f},
    {.gloss = GLOSS_GGX, .alpha = 1},         {.gloss = GLOSS_BECKMANN, .alpha = 0.15f},
    {.gloss = GLOSS_BECKMANN, .alpha = 0.5f}, {.gloss = GLOSS_BECKMANN, .alpha = 1},
};
static const double view_angles[] = {0, 35, 70, 85};

typedef struct {
    Surface surface;
    Vec3 n, v;
} Setting;

/* Red is the glossy lobe alone, with ks = 1; green is the diffuse lobe too; blue has half of each.
 */
static void set_up(Setting *setting, const CompiledMaterial *lobe, double degrees)
{
    CompiledMaterial material = *lobe;
    material.channels[CHANNEL_KS].color = (Float3){1, 0, 0.5f};
    *setting = (Setting){.n = vec3_of((Float3){0, 0, 1})};
    surface_set(&setting->surface, mask_of(true), &material);
    setting->surface.albedo = vec3_of((Float3){0, 1, 0.5f});
    double sine = sin(radians(degrees));
    setting->v = vec3_of(float3_of((Vector){0.6 * sine, 0.8 * sine, cos(radians(degrees))}));
}

/* π·f */
static Color brdf_of(const Setting *s, Vec3 l, Vec3 v)
{
    return vec3_scale(brdf_value(&s->surface, mask_of(true), s->n, l, v), 1 / l.z);
}

START_TEST(light_and_viewer_can_change_places)
{
    Setting s;
    set_up(&s, &lobes[_i], 0);
    uint64_t state = 7;
    for (int i = 0; i < 2048; i += LANE_COUNT) {
        Vec3 a = sample_cap(square_at_random(&state), lanes_of(0.99f));
        Vec3 b = sample_cap(square_at_random(&state), lanes_of(0.99f));
        Color there = brdf_of(&s, a, b), back = brdf_of(&s, b, a);
        Lanes off = vec3_largest(vec3_abs(vec3_sub(there, back))) / vec3_largest(there);
        ck_assert(!mask_any(~lanes_less(off, lanes_of(1e-4f))));
    }
}
END_TEST

/* ∫ f·(N·L) dL over the hemisphere, by the midpoint rule in θ and φ. */
static Vector reflectance(const Setting *s)
{
    enum { SIDE = 256 };
    Vector total = {0};
    for (int row = 0; row < SIDE; row++) {
        float theta = ((float)row + 0.5f) / SIDE * PI / 2;
        for (int column = 0; column < SIDE; column += LANE_COUNT) {
            Lanes turns = (lanes_from_ints(column + lane_numbers()) + 0.5f) / (float)SIDE;
            Vec3 l = direction_at(lanes_of(cosf(theta)), lanes_of(sinf(theta)), turns);
            Color value = brdf_value(&s->surface, mask_of(true), s->n, l, s->v);
            for (int lane = 0; lane < LANE_COUNT; lane++)
                total = vector_add(
                    total, vector_scale(float3_widen(vec3_lane(&value, lane)), sinf(theta)));
        }
    }
    return vector_scale(total, M_PI / (SIDE * SIDE));
}

/* Schlick's term adds to a diffuse lobe without taking from it, so only Phong and Blinn can promise
 * this for their sum with one. */
START_TEST(no_lobe_reflects_more_than_it_receives)
{
    bool is_power = lobes[_i].gloss == GLOSS_PHONG || lobes[_i].gloss == GLOSS_BLINN;
    for (size_t i = 0; i < COUNT_OF(view_angles); i++) {
        Setting s;
        set_up(&s, &lobes[_i], view_angles[i]);
        Vector total = reflectance(&s);
        ck_assert_double_le(total.x, 1.001);
        ck_assert_double_gt(total.x, i == 0 && is_power ? 0.999 : 0);
        if (is_power) {
            ck_assert_double_eq_tol(total.y, 1, 0.001);
            ck_assert_double_le(total.z, 1.001);
        }
    }
}
END_TEST

/* The hemisphere, in equal steps of θ. */
static Square draw_gloss(const void *context, Square square, Square unused)
{
    (void)unused;
    const Setting *s = context;
    Vec3 l = gloss_sample(&s->surface, s->n, s->v, square);
    Square place = square_of_direction(l);
    for (int lane = 0; lane < LANE_COUNT; lane++)
        place.u[lane] = acosf(fminf(l.z[lane], 1)) / (PI / 2);
    return place;
}

static Lanes density_of_gloss(const void *context, Square place)
{
    const Setting *s = context;
    Circle theta = lanes_circle(place.u / 4);
    Vec3 l = direction_at(theta.cos, theta.sin, place.v);
    return gloss_pdf(&s->surface, s->n, l, s->v) * theta.sin * (PI * PI);
}

START_TEST(a_lobe_is_drawn_with_its_density)
{
    for (size_t i = 0; i < COUNT_OF(view_angles); i++) {
        Setting s;
        set_up(&s, &lobes[_i], view_angles[i]);
        ASSERT_FITS(draw_gloss, density_of_gloss, &s);
    }
}
END_TEST

static Lanes density_of_next(const void *context, Square place)
{
    return density_of_gloss((const Setting *)context + 1, place);
}

START_TEST(the_test_notices_a_roughness_that_is_five_percent_off)
{
    Setting s[2];
    set_up(&s[0], &(CompiledMaterial){.gloss = GLOSS_GGX, .alpha = 0.5f}, 35);
    set_up(&s[1], &(CompiledMaterial){.gloss = GLOSS_GGX, .alpha = 0.525f}, 35);
    ck_assert_double_gt(chi_square_deviations((Sampler){draw_gloss, density_of_next, s}), 4);
}
END_TEST

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, light_and_viewer_can_change_places, 0, COUNT_OF(lobes));
    tcase_add_loop_test(tests, no_lobe_reflects_more_than_it_receives, 0, COUNT_OF(lobes));
    tcase_add_loop_test(tests, a_lobe_is_drawn_with_its_density, 0, COUNT_OF(lobes));
    tcase_add_test(tests, the_test_notices_a_roughness_that_is_five_percent_off);
}
