/* Each lobe is reciprocal, makes no energy, and is drawn with the pdf that it claims. */
#include "renderer/bsdfs/bsdf.h"
#include "tests/kernel/chi_square.h"
#include "tests/support/suite.h"

/* Each glossy model in the list, with every one of these. */
static const CompiledMaterial settings[] = {
    {.shininess = 0, .alpha = 1},
    {.shininess = 1.5f, .alpha = 0.5f},
    {.shininess = 40, .alpha = 0.15f},
    {.shininess = 0, .alpha = 1, .is_beckmann = true},
    {.shininess = 5, .alpha = 0.5f, .is_beckmann = true},
    {.shininess = 90, .alpha = 0.15f, .is_beckmann = true},
};

#define ROW(number, NAME, name) number,
static const Model models[] = {MODELS(ROW, KIND_SKIP)};

enum { LOBE_COUNT = COUNT_OF(models) * COUNT_OF(settings) };

static CompiledMaterial lobe_of(int number)
{
    CompiledMaterial lobe = settings[number % COUNT_OF(settings)];
    lobe.model = models[number / COUNT_OF(settings)];
    return lobe;
}

static const double view_angles[] = {0, 35, 70, 85};

typedef struct {
    Surface surface;
    Vec3 n, v;
} Setting;

/* Red is the glossy lobe alone, with ks = 1; green is the diffuse lobe too; blue has half of each.
 */
static void set_up(Setting *setting, CompiledMaterial material, double degrees)
{
    material.channels[CHANNEL_KS].color = (Float3){1, 0, 0.5f};
    *setting = (Setting){.n = vec3_of((Float3){0, 0, 1})};
    surface_set(&setting->surface, mask_of(true), &material);
    setting->surface.albedo = vec3_of((Float3){0, 1, 0.5f});
    double sine = sin(radians(degrees));
    setting->v = vec3_of(float3_of((Vector){0.6 * sine, 0.8 * sine, cos(radians(degrees))}));
}

/* π·f·(N·L) */
static Color value_of(const Setting *s, Vec3 l, Vec3 v)
{
    Bsdf bsdf = {&s->surface, &s->n, .v = &v};
    return vec3_scale(bsdf_eval(&bsdf, mask_of(true), l), lanes_of(PI));
}

/* π·f */
static Color brdf_of(const Setting *s, Vec3 l, Vec3 v)
{
    return vec3_scale(value_of(s, l, v), 1 / l.z);
}

START_TEST(light_and_viewer_can_change_places)
{
    Setting s;
    set_up(&s, lobe_of(_i), 0);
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
            Color value = value_of(s, l, s->v);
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
    bool is_power = lobe_of(_i).model == MODEL_PHONG || lobe_of(_i).model == MODEL_BLINN;
    for (size_t i = 0; i < COUNT_OF(view_angles); i++) {
        Setting s;
        set_up(&s, lobe_of(_i), view_angles[i]);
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
    Vec3 l = glossy_sample(&s->surface, mask_of(true), s->n, s->v, square);
    Square place = square_of_direction(l);
    for (int lane = 0; lane < LANE_COUNT; lane++)
        place.u[lane] = acosf(fminf(l.z[lane], 1)) / (PI / 2);
    return place;
}

static Lanes pdf_of_gloss(const void *context, Square place)
{
    const Setting *s = context;
    Circle theta = lanes_circle(place.u / 4);
    Vec3 l = direction_at(theta.cos, theta.sin, place.v);
    return glossy_pdf(&s->surface, mask_of(true), s->n, l, s->v) * theta.sin * (PI * PI);
}

START_TEST(a_lobe_is_drawn_with_its_pdf)
{
    for (size_t i = 0; i < COUNT_OF(view_angles); i++) {
        Setting s;
        set_up(&s, lobe_of(_i), view_angles[i]);
        ASSERT_FITS(draw_gloss, pdf_of_gloss, &s);
    }
}
END_TEST

static Lanes pdf_of_next(const void *context, Square place)
{
    return pdf_of_gloss((const Setting *)context + 1, place);
}

START_TEST(the_test_notices_a_roughness_that_is_five_percent_off)
{
    Setting s[2];
    set_up(&s[0], (CompiledMaterial){.model = MODEL_COOK_TORRANCE, .alpha = 0.5f}, 35);
    set_up(&s[1], (CompiledMaterial){.model = MODEL_COOK_TORRANCE, .alpha = 0.525f}, 35);
    ck_assert_double_gt(chi_square_deviations((Sampler){draw_gloss, pdf_of_next, s}), 4);
}
END_TEST

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, light_and_viewer_can_change_places, 0, LOBE_COUNT);
    tcase_add_loop_test(tests, no_lobe_reflects_more_than_it_receives, 0, LOBE_COUNT);
    tcase_add_loop_test(tests, a_lobe_is_drawn_with_its_pdf, 0, LOBE_COUNT);
    tcase_add_test(tests, the_test_notices_a_roughness_that_is_five_percent_off);
}
