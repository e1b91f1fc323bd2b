/* Reading scenes: errors and their places, defaults, the canonical form and the digest. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/json.h"
#include "renderer/scene/types.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

/* As in scenes_read, ' stands for ". */
static Scene *try_read(const char *text, SceneOptions options, Error *error)
{
    char *json = strdup(text);
    ck_assert_ptr_nonnull(json);
    for (char *quote = json; (quote = strchr(quote, '\''));)
        *quote = '"';
    options.limits = options.limits ? options.limits : &default_limits;
    Scene *scene = scene_read(bytes_of_string(json), &options, error);
    free(json);
    return scene;
}

static void assert_refused(const char *text, SceneOptions options, ErrorKind kind,
                           const char *pointer, const char *words)
{
    Error error;
    ck_assert_msg(!try_read(text, options, &error), "accepted: %s", text);
    ck_assert_str_eq(error.pointer, pointer);
    ck_assert_msg(strstr(error.detail, words), "%s gave: %s", text, error.detail);
    ck_assert_int_eq(error.kind, kind);
}

#define OBJECT(members) "{'objects': [{" members "}]}"
#define LIGHT(members) "{'lights': [{" members "}]}"
#define TRIANGLE "'vertices': [[0, 0, 0], [1, 0, 0], [0, 1, 0]]"

static const struct {
    const char *text, *pointer, *words;
} mistakes[] = {
    {"[]", "", "not a list"},
    {"{'version': 2, 'novelty': 1}", "/version", "version 2"},
    {"{'camara': {}}", "/camara", "did you mean \"camera\"?"},
    {"{'a/b~c': 1}", "/a~1b~0c", "unknown key"},
    {"{'lights': {}}", "/lights", "expected a list"},
    {"{'fog': null}", "/fog", "not null"},
    {LIGHT("'type': 'point', 'postion': [0, 0, 0]"), "/lights/0/postion",
     "unknown key; did you mean \"position\"?"},
    {LIGHT("'tpye': 'point'"), "/lights/0/tpye", "did you mean \"type\"?"},
    {LIGHT("'position': [0, 0, 0]"), "/lights/0", "\"type\" is missing"},
    {LIGHT("'type': 'point'"), "/lights/0", "\"position\" is missing"},
    {LIGHT("'type': 'spott'"), "/lights/0/type", "did you mean \"spot\"?"},
    {LIGHT("'type': 'directional', 'direction': [0, 0, 0]"), "/lights/0/direction", "cannot be"},
    {LIGHT("'type': 'point', 'position': [0, 0, 0], 'angle': 3"), "/lights/0/angle", "\"point\""},
    {LIGHT("'type': 'point', 'position': [0, 0]"), "/lights/0/position", "a list of 2"},
    {LIGHT("'type': 'point', 'position': [0, '1', 0]"), "/lights/0/position/1", "not a string"},
    {LIGHT("'type': 'point', 'position': [0, 0, 1e300]"), "/lights/0/position/2", "too large"},
    {LIGHT("'type': 'point', 'position': [0, 0, 0], 'attenuation': {'constant': 0}"),
     "/lights/0/attenuation", "divides by 0"},
    {LIGHT("'type': 'polygon', 'vertices': [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 1]]"),
     "/lights/0/vertices", "one plane"},
    {"{'image': {'width': 1.5}}", "/image/width", "whole number"},
    {"{'image': {'width': 0}}", "/image/width", "more than 0"},
    {"{'image': {'bits': 12}}", "/image/bits", "8 or 16"},
    {"{'image': {'encoding': 'sRGB'}}", "/image/encoding", "did you mean \"srgb\"?"},
    {"{'image': {'transparent': 1}}", "/image/transparent", "true or false"},
    {"{'camera': {'fov': 180}}", "/camera/fov", "less than 180"},
    {"{'camera': {'up': [0, 0, 2]}}", "/camera/up", "parallel"},
    {"{'camera': {'look_at': [0, 0, 5]}}", "/camera/look_at", "differ"},
    {"{'render': {'pass': 'direct'}}", "/render/pass", "path integrator"},
    {"{'fog': {'near': 2, 'far': 2}}", "/fog/far", "more than"},
    {"{'background': 'red'}", "/background", "#rrggbb"},
    {"{'background': [0, -1, 0]}", "/background", "negative"},
    {"{'materials': {'a/b': {'colour': 1}}}", "/materials/a~1b/colour", "did you mean \"color\"?"},
    {"{'materials': {'gold': {}}, 'objects': [{'type': 'box', 'material': 'glod'}]}",
     "/objects/0/material", "did you mean \"gold\"?"},
    {OBJECT("'type': 'box', 'material': 'gold'"), "/objects/0/material", "define it"},
    {OBJECT("'type': 'box', 'max': [1, -1, 1]"), "/objects/0/max", "every axis"},
    {OBJECT("'type': 'sphere', 'radius': -1"), "/objects/0/radius", "more than 0"},
    {OBJECT("'type': 'quad', 'corner': [0, 0, 0], 'u': [1, 0, 0], 'v': [2, 0, 0]"), "/objects/0/v",
     "parallel"},
    {OBJECT("'type': 'box', 'transform': [{'scale': [1, 0, 1]}]"), "/objects/0/transform/0/scale",
     "singular"},
    {OBJECT("'type': 'box', 'transform': [{'scale': 2, 'translate': [0, 0, 0]}]"),
     "/objects/0/transform/0", "exactly one key"},
    {OBJECT("'type': 'box', 'transform': [{'matrix': [1,0,0,0, 0,1,0,0, 0,0,1,0, 5,0,0,1]}]"),
     "/objects/0/transform/0/matrix", "transposing"},
    {OBJECT("'type': 'mesh'"), "/objects/0", "needs \"src\""},
    {OBJECT("'type': 'mesh', " TRIANGLE ", 'faces': [[0, 1, 3]]"), "/objects/0/faces/0/2",
     "no vertex 3"},
    {OBJECT("'type': 'triangle', " TRIANGLE ", 'uvs': [[0, 0]]"), "/objects/0/uvs",
     "each of the 3"},
    {OBJECT("'type': 'mesh', 'src': 'model.obj'"), "/objects/0/src", "opens no path"},
    {OBJECT("'type': 'mesh', 'src': 'asset:12'"), "/objects/0/src", "64 hex digits"},
    {OBJECT("'type': 'mesh', 'src': 'data:;base64,@@'"), "/objects/0/src", "base64"},
    {OBJECT("'type': 'group', 'children': [{'type': 'box'}, {'type': 'ball'}]"),
     "/objects/0/children/1/type", "unknown type"},
};

START_TEST(a_mistake_names_its_place_and_its_fix)
{
    assert_refused(mistakes[_i].text, (SceneOptions){0}, ERROR_INVALID, mistakes[_i].pointer,
                   mistakes[_i].words);
}

static const struct {
    const char *at_limit, *past_limit, *pointer;
} excesses[] = {
    {"{'image': {'width': 1000, 'height': 1}}", "{'image': {'width': 1001, 'height': 1}}",
     "/image/width"},
    {"{'image': {'width': 1000, 'height': 500}}", "{'image': {'width': 1000, 'height': 501}}",
     "/image"},
    {"{'image': {'samples': 9}}", "{'image': {'samples': 10}}", "/image/samples"},
    {"{'render': {'max_depth': 7}}", "{'render': {'max_depth': 8}}", "/render/max_depth"},
    {"{'lights': [{'type': 'point', 'position': [0, 0, 0]}]}", "{'lights': [{}, {}]}", "/lights"},
    {OBJECT("'type': 'sphere', 'segments': 4"), OBJECT("'type': 'sphere', 'segments': 5"),
     "/objects/0/segments"},
    {OBJECT("'type': 'group', 'children': [{'type': 'box'}]"),
     OBJECT("'type': 'group', 'children': [{'type': 'group'}]"), "/objects/0/children/0"},
};

START_TEST(a_limit_may_be_reached_but_not_passed)
{
    Limits limits = default_limits;
    limits.image_side = 1000;
    limits.image_pixels = 500000;
    limits.samples = 9;
    limits.max_depth = 7;
    limits.lights = limits.group_depth = 1;
    limits.triangles = 8;
    Error error;
    Scene *scene = try_read(excesses[_i].at_limit, (SceneOptions){.limits = &limits}, &error);
    ck_assert_msg(scene, "%s", error.detail);
    scene_destroy(scene);
    assert_refused(excesses[_i].past_limit, (SceneOptions){.limits = &limits}, ERROR_LIMIT,
                   excesses[_i].pointer, "limit");
}

START_TEST(defaults_that_depend_on_other_fields_are_filled_in)
{
    Scene *plain = scenes_read("{'background': '#ff8000'}");
    ck_assert_int_eq(plain->render.max_depth, 5);
    ck_assert_double_eq(plain->background.g, 128 / 255.0);
    ck_assert_double_eq(plain->camera.focus_distance, 5);
    scene_destroy(plain);

    /* The colour comes before the setting that decodes it. */
    Scene *path = scenes_read("{'background': '#ff8000', 'render': {'integrator': 'path'},"
                              " 'camera': {'position': [0, 3, 0]}}");
    ck_assert_int_eq(path->render.max_depth, 16);
    ck_assert_double_eq_tol(path->background.g, 0.21586, 1e-5);
    ck_assert_double_eq(path->camera.up.z, -1);
    scene_destroy(path);
}

START_TEST(one_side_alone_keeps_the_aspect)
{
    static const int cases[][4] = {{200, 0, 200, 150}, {0, 30, 40, 30}, {7, 9, 7, 9}, {1, 0, 1, 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        Scene *scene =
            try_read("{}", (SceneOptions){.width = cases[i][0], .height = cases[i][1]}, &error);
        ck_assert_int_eq(scene_width(scene), cases[i][2]);
        ck_assert_int_eq(scene_height(scene), cases[i][3]);
        scene_destroy(scene);
    }
    assert_refused("{}", (SceneOptions){.width = 20000}, ERROR_LIMIT, "/image/width", "16384");
    assert_refused("{}", (SceneOptions){.pass = "normals"}, ERROR_INVALID, "/render/pass",
                   "\"normal\"");
}

static Digest digest_of_text(const char *text)
{
    Scene *scene = scenes_read("%s", text);
    Digest digest = scene_digest(scene);
    scene_destroy(scene);
    return digest;
}

START_TEST(spelling_does_not_change_the_digest)
{
    static const char *const pairs[][2] = {
        {"{}", "{'name': 'n', 'description': 'd', '$schema': 's', 'version': 1, 'lights': []}"},
        {"{'ambient': 1, 'background': 0}", "{'background': [-0.0, 0, 0e3], 'ambient': '#FFffff'}"},
        {"{'materials': {'a': {'color': 0.5}}, 'objects': [{'type': 'box', 'material': 'a'}]}",
         OBJECT("'material': {'color': [0.5, 0.5, 0.5], 'ior': 1.5}, 'type': 'box', 'name': 'b'")},
        {LIGHT("'type': 'point', 'position': [0, 0, 0], 'attenuation': 'linear'"),
         LIGHT("'type': 'point', 'position': [0, 0, 0], 'attenuation': {'constant': 0, 'linear': "
               "1}")},
        {OBJECT("'type': 'mesh', 'src': 'data:,v%200'"),
         OBJECT("'type': 'mesh', 'src': 'data:model/obj;base64,diAw'")},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        Digest a = digest_of_text(pairs[i][0]), b = digest_of_text(pairs[i][1]);
        ck_assert_msg(strcmp(a.hex, b.hex) == 0, "%s", pairs[i][1]);
    }
}

static Digest digest_of_json(json_t *document, bool *is_valid)
{
    Error error;
    Scene *scene = scene_from_json(document, &(SceneOptions){.limits = &default_limits}, &error);
    Digest digest = scene ? scene_digest(scene) : (Digest){{0}};
    *is_valid = scene != NULL;
    scene_destroy(scene);
    return digest;
}

/* Changes each number below `value` in turn, and returns how many changes left a valid scene. */
static int change_each_number(json_t *document, json_t *value, const Digest *original)
{
    int tried = 0;
    size_t index;
    const char *key;
    json_t *member;
    json_array_foreach(value, index, member)
        tried += change_each_number(document, member, original);
    json_object_foreach(value, key, member)
        tried += change_each_number(document, member, original);
    if (!json_is_number(value))
        return tried;
    double number = json_number_value(value);
    json_integer_set(value, (json_int_t)number + 1);
    json_real_set(value, number + 0.125);
    bool is_valid;
    ck_assert_str_ne(digest_of_json(document, &is_valid).hex, original->hex);
    json_integer_set(value, (json_int_t)number);
    json_real_set(value, number);
    return is_valid;
}

START_TEST(every_number_changes_the_digest)
{
    Buffer file = {0};
    Error error;
    ck_assert(
        file_read("tests/conformance/mixed-00.json", default_limits.scene_bytes, &file, &error));
    Scene *scene = scenes_read("%s", (char *)file.data);
    json_t *canonical = scene_to_json(scene);
    Digest digest = scene_digest(scene);
    ck_assert_int_gt(change_each_number(canonical, canonical, &digest), 300);
    json_decref(canonical);
    scene_destroy(scene);
    buffer_free(&file);
}

START_TEST(the_canonical_form_reads_back_as_the_same_scene)
{
    glob_t found;
    ck_assert_int_eq(glob("{examples,tests/conformance}/*.json", GLOB_BRACE, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        Buffer file = {0}, written = {0};
        Error error;
        SceneOptions options = {.limits = &default_limits};
        ck_assert(file_read(found.gl_pathv[i], default_limits.scene_bytes, &file, &error));
        Scene *first = scene_read(buffer_bytes(&file), &options, &error);
        ck_assert_msg(first, "%s: %s", found.gl_pathv[i], error.detail);
        json_t *canonical = scene_to_json(first);
        ck_assert(json_write(canonical, 0, &written));
        Scene *second = scene_read(buffer_bytes(&written), &options, &error);
        ck_assert_msg(second, "%s: %s: %s", found.gl_pathv[i], error.pointer, error.detail);
        Digest before = scene_digest(first), after = scene_digest(second);
        ck_assert_str_eq(before.hex, after.hex);
        json_decref(canonical);
        scene_destroy(first);
        scene_destroy(second);
        buffer_free(&file);
        buffer_free(&written);
    }
    globfree(&found);
}

#define LAMP "'lights': [{'type': 'point', 'position': [4, 5, 4]}]"

static const struct {
    const char *text, *pointer, *words; /* a NULL pointer: no warning at all */
} surprises[] = {
    {"{" LAMP ", 'objects': [{'type': 'sphere', 'material': {'emission': 15}}]}", NULL, NULL},
    {"{" LAMP ", 'objects': [{'type': 'sphere', 'center': [-2.7, 2.05, 0], 'radius': 0.01}]}", NULL,
     NULL},
    {OBJECT("'type': 'sphere'"), "/lights", "no lights"},
    {"{" LAMP "}", "/objects", "nothing is in view"},
    {"{" LAMP ", 'objects': [{'type': 'sphere', 'center': [0, 0, 9]}]}", "/camera",
     "nothing is in view"},
    {"{" LAMP ", 'objects': [{'type': 'box', 'material': {'color': [255, 128, 0]}}]}",
     "/objects/0/material/color", "#ff8000"},
    {"{" LAMP ", 'objects': [{'type': 'sphere', 'shading': 'flat'}]}", "/objects/0/shading",
     "segments"},
    {"{" LAMP ", 'objects': [{'type': 'box'}], 'camera': {'aperture': 0.1}}", "/image/samples",
     "grainy"},
    {"{" LAMP ", 'objects': [{'type': 'box', 'material': {'specular': 0.5}}],"
     " 'image': {'samples': 2}, 'render': {'integrator': 'path'}}",
     "/objects/0/material", "is 1.2"},
};

START_TEST(a_scene_that_will_surprise_gets_one_warning)
{
    Error error;
    Scene *scene = scenes_read("%s", surprises[_i].text);
    Render *render = render_create(scene, (RenderOptions){0}, NULL, NULL, &error);
    json_t *warnings = render_warnings(render, NULL), *first = json_array_get(warnings, 0);
    ck_assert_uint_eq(json_array_size(warnings), surprises[_i].pointer != NULL);
    if (first) {
        ck_assert_str_eq(json_string_value(json_object_get(first, "pointer")),
                         surprises[_i].pointer);
        ck_assert(
            strstr(json_string_value(json_object_get(first, "message")), surprises[_i].words));
    }
    json_decref(warnings);
    render_destroy(render);
    scene_destroy(scene);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_mistake_names_its_place_and_its_fix, 0, COUNT_OF(mistakes));
    tcase_add_loop_test(tests, a_limit_may_be_reached_but_not_passed, 0, COUNT_OF(excesses));
    tcase_add_test(tests, defaults_that_depend_on_other_fields_are_filled_in);
    tcase_add_test(tests, one_side_alone_keeps_the_aspect);
    tcase_add_test(tests, spelling_does_not_change_the_digest);
    tcase_add_test(tests, every_number_changes_the_digest);
    tcase_add_test(tests, the_canonical_form_reads_back_as_the_same_scene);
    tcase_add_loop_test(tests, a_scene_that_will_surprise_gets_one_warning, 0, COUNT_OF(surprises));
}
