/* Meshes are built once, shared, and dropped when room is short. */
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "tests/support/scenes.h"
#include "tests/support/suite.h"

static atomic_int fetches;

/* A triangle about the z axis, far from its own origin; digests that start with 0 do not exist. */
static bool fetch_triangle(void *context, const Digest *digest, Buffer *contents, Error *error)
{
    (void)context;
    fetches++;
    if (digest->hex[0] == '0')
        return error_set(error, ERROR_NOT_FOUND, "not here");
    return buffer_printf(contents, "v 4999 -1 0\nv 5001 -1 0\nv 5000 1 0\nf 1 2 3\n");
}

static Scene *scene_with(char digit, int camera_z)
{
    char digest[DIGEST_LENGTH + 1] = {0};
    memset(digest, digit, DIGEST_LENGTH);
    return scenes_read("{'camera': {'position': [5000, 0, %d], 'look_at': [5000, 0, 0]},"
                       " 'objects': [{'type': 'mesh', 'src': 'asset:%s'},"
                       " {'type': 'mesh', 'src': 'asset:%s', 'transform': [{'scale': 2}]}]}",
                       camera_z, digest, digest);
}

static void use(AssetCache *cache, char digit, int camera_z)
{
    Error error;
    Scene *scene = scene_with(digit, camera_z);
    Render *render = render_create(scene, (RenderOptions){0}, cache, NULL, &error);
    ck_assert_msg(render, "%s", error.detail);
    json_t *seen = render_object_at(render, 400, 300);
    ck_assert_str_eq(json_string_value(json_object_get(seen, "object")), "/objects/0");
    json_decref(seen);
    render_destroy(render);
    scene_destroy(scene);
}

static void *use_from_a_thread(void *cache)
{
    for (int z = 1; z <= 20; z++)
        use(cache, 'a', z);
    return NULL;
}

START_TEST(a_moving_camera_on_many_threads_builds_a_mesh_once)
{
    AssetCache *cache = asset_cache_create(1 << 20, fetch_triangle, NULL);
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, use_from_a_thread, cache), 0);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        pthread_join(threads[i], NULL);
    ck_assert_int_eq(fetches, 1);
    ck_assert_uint_eq(asset_cache_stats(cache).builds, 1);
    ck_assert_uint_eq(asset_cache_stats(cache).hits, 79);
    asset_cache_destroy(cache);
}

START_TEST(the_least_recently_used_mesh_goes_first)
{
    AssetCache *cache = asset_cache_create(SIZE_MAX, fetch_triangle, NULL);
    use(cache, 'a', 5);
    size_t one = asset_cache_stats(cache).bytes;
    asset_cache_destroy(cache);

    cache = asset_cache_create(2 * one, fetch_triangle, NULL);
    for (const char *digit = "abacab"; *digit; digit++)
        use(cache, *digit, 5);
    ck_assert_uint_eq(asset_cache_stats(cache).builds, 4); /* c pushed out b, but not a */
    ck_assert_uint_eq(asset_cache_stats(cache).bytes, 2 * one);
    asset_cache_destroy(cache);
}

START_TEST(a_mesh_that_is_too_large_to_keep_still_renders)
{
    AssetCache *cache = asset_cache_create(1, fetch_triangle, NULL);
    use(cache, 'a', 5);
    ck_assert_uint_eq(asset_cache_stats(cache).entries, 0);
    asset_cache_destroy(cache);
}

static bool give_up_soon(void *questions_left)
{
    return --*(int *)questions_left > 0;
}

static Render *try_to_compile(AssetCache *cache, const Scene *scene, Error *error)
{
    Runner impatient = {.keep_going = give_up_soon, .context = &(int){20}};
    return render_create(scene, (RenderOptions){0}, cache, &impatient, error);
}

START_TEST(while_assets_in_use_fill_the_cache_renders_take_turns)
{
    Error error;
    AssetCache *cache = asset_cache_create(1, fetch_triangle, NULL);
    Scene *scenes[] = {scene_with('a', 5), scene_with('b', 5), scene_with('c', 5)};
    Render *filling = try_to_compile(cache, scenes[0], &error);
    Render *overdrawn = try_to_compile(cache, scenes[1], &error);
    ck_assert(filling && overdrawn);
    ck_assert(!try_to_compile(cache, scenes[2], &error));
    ck_assert_int_eq(error.kind, ERROR_STOPPED);
    use(cache, 'a', 5); /* what is loaded already costs nothing */

    render_destroy(overdrawn);
    use(cache, 'c', 5);
    render_destroy(filling);
    for (size_t i = 0; i < COUNT_OF(scenes); i++)
        scene_destroy(scenes[i]);
    asset_cache_destroy(cache);
}

START_TEST(a_missing_asset_is_named_and_not_remembered)
{
    Error error;
    AssetCache *cache = asset_cache_create(1 << 20, fetch_triangle, NULL);
    Scene *scene = scene_with('0', 5);
    ck_assert(!render_create(scene, (RenderOptions){0}, cache, NULL, &error));
    ck_assert_int_eq(error.kind, ERROR_INVALID);
    ck_assert_str_eq(error.pointer, "/objects/0/src");
    ck_assert_uint_eq(asset_cache_stats(cache).entries, 0);
    scene_destroy(scene);
    asset_cache_destroy(cache);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_test(tests, a_moving_camera_on_many_threads_builds_a_mesh_once);
    tcase_add_test(tests, the_least_recently_used_mesh_goes_first);
    tcase_add_test(tests, a_mesh_that_is_too_large_to_keep_still_renders);
    tcase_add_test(tests, while_assets_in_use_fill_the_cache_renders_take_turns);
    tcase_add_test(tests, a_missing_asset_is_named_and_not_remembered);
}
