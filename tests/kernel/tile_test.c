/* A search within a tile's shortlist must find what a search of the whole scene finds. */
#include "renderer/kernel/tile.h"
#include "renderer/lights/dispatch.h"
#include "renderer/render_state.h"
#include "tests/support/dice.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

enum { TILES = 400, PACKETS = 4 };

static const char lamps[] =
    "{'type': 'point', 'position': [1, 4, 2]}, {'type': 'point', 'position': [3, -2, 0]},"
    "{'type': 'directional', 'direction': [0, -1, 0]},"
    "{'type': 'directional', 'direction': [1, 0, 0.2]},"
    "{'type': 'rect', 'position': [0, 3, 0], 'u': [1, 0.5, 0], 'v': [-0.5, 0, 1]},"
    "{'type': 'disc', 'position': [-3, 1, 1], 'normal': [1, 1, 0.3], 'radius': 0.8},"
    "{'type': 'sphere', 'position': [2, -1.7, -2], 'radius': 0.6},"
    "{'type': 'polygon', 'vertices': [[0, 0, 4], [-1.5, 0.2, 4], [-0.5, -1, 4.5]]}";

static const char *const shapes[] = {"'sphere'", "'box'", "'cone'", "'sphere', 'segments': 24"};

static const struct {
    int count, shape; /* the second is −1 for every one in turn */
    double size, scale;
} layouts[] = {
    {1, 3, 1.5, 1}, {6, -1, 0.7, 1}, {150, -1, 0.2, 1}, {6, -1, 0.7, 1e-6}, {900, 0, 0.1, 1e6}};

/* Skewed shapes between a floor and a leaning wall. The lamps do not follow `scale`. */
static Scene *scene_of(int layout)
{
    Buffer objects = {0};
    for (int i = 0; i < layouts[layout].count; i++) {
        Float3 at = dice_point(i ? 2.5 : 0), axis = dice_point(1);
        double size = layouts[layout].size;
        int shape = layouts[layout].shape < 0 ? i % 4 : layouts[layout].shape;
        buffer_printf(&objects,
                      ",{'type': %s, 'transform': [{'scale': [%g, %g, %g]}, {'rotate': {'axis': "
                      "[%g, %g, %g], 'angle': 70}}, {'translate': [%g, %g, %g]}]}",
                      shapes[shape], size, size / 2, -size, axis.x, axis.y, axis.z, at.x, at.y,
                      at.z);
    }
    ck_assert(!objects.failed);
    Scene *scene = scenes_read(
        "{'camera': {'position': [0, 0, 0], 'look_at': [0, 0, -1]}, 'lights': [%s], 'objects': "
        "[{'type': 'group', 'transform': [{'scale': %g}], 'children': [{'type': 'plane', 'point': "
        "[0, -2, 0]}, {'type': 'plane', 'point': [-3, 0, 0], 'normal': [1, 0.1, 0.2]} %s]}]}",
        lamps, layouts[layout].scale, (const char *)objects.data);
    buffer_free(&objects);
    return scene;
}

/* The corners of a box most of all, since that is where a bound is tight. */
static Vec3 points_about(Float3 center, Float3 reach)
{
    Vec3 points = vec3_zero();
    for (int lane = 0; lane < LANE_COUNT; lane++)
        vec3_set(&points, mask_of_bits(1u << lane), vec3_clamp(vec3_of(dice_point(3)), -1, 1));
    return vec3_add(vec3_of(center), vec3_mul(vec3_of(reach), points));
}

static Float3 some_reach(double scale)
{
    return dice_point(dice_between(0, 4) < 1 ? 0 : scale * pow(10, dice_between(-3, 0)));
}

typedef struct {
    int wrong, hit, short_lists, long_lists;
} Tally;

static void tally_list(Tally *tally, const Shortlist *list)
{
    tally->short_lists += list->is_short;
    tally->long_lists += !list->is_short;
}

static void try_sights(const Geometry *geometry, double scale, Tally *tally)
{
    static Batch batch = {.count = PACKETS * LANE_COUNT};
    Float3 o = dice_point(4 * scale), d = dice_point(1), width = some_reach(scale);
    Float3 spread = some_reach(0.3);
    if (dice_between(0, 4) < 1)
        d = (Float3){0, 0, -1};
    for (int i = 0; i < PACKETS; i++)
        batch_set_roots(&batch, i,
                        (Ray){points_about(o, width), vec3_unit(points_about(d, spread))},
                        (Words){0});
    Shortlist list;
    tile_shortlist(geometry, &batch, 0, PACKETS, &list);
    tally_list(tally, &list);
    for (int i = 0; i < PACKETS; i++) {
        Ray ray = batch_ray(&batch, i);
        Hit hits[2];
        for (int k = 0; k < 2; k++)
            geometry_nearest(geometry, &ray, mask_of(true), lanes_of(0), lanes_of(INFINITY),
                             (Scope){k ? &list : NULL, MEETS_SIGHT, false}, &hits[k]);
        tally->wrong += mask_count(~lanes_equal(hits[0].distance, hits[1].distance));
        tally->hit += mask_any(ints_less(ints_of(1), hits[0].primitive));
    }
}

static void try_shadows(const Geometry *geometry, const Lamp *lamp, double scale, Tally *tally)
{
    static Tile tile;
    Vec3 points = points_about(dice_point(4 * scale), some_reach(scale));
    Cloud cloud = cloud_empty();
    cloud_add(&cloud, mask_of(true), points);
    tile_enclose(&tile, &cloud, 0);
    ShadowCandidates candidates;
    shadow_candidates_find(&candidates, &tile, geometry, lamp);
    tally_list(tally, &candidates.blockers);
    Scope scope = shadow_candidates_scope(&candidates,
                                          plane_sides_of_points(geometry, mask_of(true), points));
    for (int i = 0; i < PACKETS; i++) {
        Vec3 place = points_about((Float3){0.5f, 0.5f, 0}, (Float3){0.4999f, 0.4999f, 0});
        Vec3 spread =
            lamp_has_size(lamp) ? lamp_sample(lamp, (Square){place.x, place.y}) : vec3_zero();
        Bearing to = lamp_bearing(lamp, vec3_add(vec3_of(lamp->position), spread), points);
        Ray ray = {points, to.l};
        Mask clear =
            geometry_clear(geometry, &ray, mask_of(true), to.distance, scope_of(MEETS_OPAQUE));
        tally->wrong +=
            mask_count(clear ^ geometry_clear(geometry, &ray, mask_of(true), to.distance, scope));
        tally->hit += mask_any(~clear);
    }
}

START_TEST(a_shortlist_changes_no_hit_and_no_shadow)
{
    Scene *scene = scene_of(_i);
    Error error;
    Render *render = render_create(scene, (RenderOptions){0}, NULL, NULL, &error);
    ck_assert_ptr_nonnull(render);
    const World *world = &render->compiled.world;
    Tally sights = {0}, shadows = {0};
    for (int i = 0; i < TILES; i++) {
        try_sights(&world->geometry, layouts[_i].scale, &sights);
        for (size_t lamp = 0; lamp < scene->lights.count; lamp++)
            try_shadows(&world->geometry, &world->lamps[lamp], layouts[_i].scale, &shadows);
    }
    ck_assert_int_eq(sights.wrong, 0);
    ck_assert_int_eq(shadows.wrong, 0);
    ck_assert(sights.hit > 20 && shadows.hit > 200 && shadows.short_lists > TILES);
    ck_assert(layouts[_i].count <= SHORTLIST_MOST || shadows.long_lists > 20);
    render_destroy(render);
    scene_destroy(scene);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_shortlist_changes_no_hit_and_no_shadow, 0, COUNT_OF(layouts));
}
