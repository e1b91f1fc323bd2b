/* The course formats and material libraries, against conversions worked out by hand. */
#include "renderer/importers/document.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/importers/mtl.h"
#include "renderer/scene/scene.h"
#include "tests/support/samples.h"
#include "tests/support/suite.h"

#define CAMERA "camera 0 0 5 0 0 0 0 1 0 45\n"
#define CS1230(rest)                                                                      \
    "{\"globalData\": {\"ambientCoeff\": 1, \"diffuseCoeff\": 1, \"specularCoeff\": 1}, " \
    "\"cameraData\": {\"position\": [0,0,5], \"up\": [0,1,0], \"look\": [0,0,-1], "       \
    "\"heightAngle\": 30}, " rest "}"

/* Whether `actual` has all that `expected` has. */
static bool contains(json_t *actual, json_t *expected)
{
    const char *key;
    json_t *member;
    size_t i;
    if (json_is_number(expected))
        return json_is_number(actual) &&
               fabs(json_number_value(actual) - json_number_value(expected)) < 1e-12;
    if (!json_is_object(expected) && !json_is_array(expected))
        return json_is_null(expected) ? !actual : json_equal(actual, expected);
    json_object_foreach(expected, key, member)
        if (!contains(json_object_get(actual, key), member))
            return false;
    json_array_foreach(expected, i, member)
        if (!contains(json_array_get(actual, i), member))
            return false;
    return actual && json_array_size(actual) == json_array_size(expected);
}

/* `expected` is JSON with single quotes, in which null stands for an absent key. */
static void check_contains(json_t *actual, const char *expected)
{
    char *text = strdup(expected),
         *dump = json_dumps(actual, JSON_REAL_PRECISION(6) | JSON_COMPACT);
    for (char *c = text; (c = strchr(c, '\''));)
        *c = '"';
    json_t *wanted = json_loads(text, 0, NULL);
    ck_assert_msg(wanted && contains(actual, wanted), "got %.1800s", dump);
    json_decref(wanted);
    free(text);
    free(dump);
}

static json_t *convert_sample(const char *name, const char *folder, Error *error)
{
    Buffer file = sample_read(name);
    json_t *json =
        document_read(buffer_bytes(&file), DOCUMENT_DETECT, folder, &default_limits, error);
    buffer_free(&file);
    return json;
}

static void check_is_scene(json_t *json, const char *folder)
{
    Error error = {0};
    Scene *scene =
        scene_from_json(json, &(SceneOptions){&default_limits, .folder = folder}, &error);
    ck_assert_msg(scene, "%s: %s", error.pointer, error.detail);
    scene_destroy(scene);
}

START_TEST(every_cse167_command_is_converted)
{
    Error error;
    json_t *json = convert_sample("cse167/table.test", NULL, &error);
    check_contains(json, "{'image': {'width': 64, 'height': 48}, 'render': {'max_depth': 3},"
                         "'camera': {'position': [0,2,6], 'look_at': [0,0,0], 'fov': 40},"
                         "'lights': [{'direction': [0,-1,-1], 'color': 0.3}, {'position': [3,4,4],"
                         "'attenuation': {'constant': 1, 'linear': 0.05, 'clamp': null}}]}");
    check_contains(json, "{'objects': [{'faces': [[0,1,2], [0,2,3]], 'material': 'material1'},"
                         "{'normals': [[-1,0,1], [1,0,1], [0,1,1]], 'transform': null},"
                         "{'name': 'sphere on line 36', 'material': 'material3', 'transform': "
                         "[{'scale': [1,0.5,1]}, {'rotate': {'axis': [0,0,1], 'angle': 90}},"
                         "{'translate': [-1,0,0]}]}]}");
    check_contains(json, "{'materials': {'material1': {'ambient': 0.2, 'diffuse': 0.6},"
                         "'material2': {'emission': [0,0,0.2]}, 'material3': {'model': 'blinn',"
                         "'specular': 0.3, 'reflect': 0.3, 'shininess': 30}}}");
    ck_assert_str_eq(document_output_name(json_string_value(json_object_get(json, "name"))),
                     "table.png");
    check_is_scene(json, NULL);
    json_decref(json);
}

START_TEST(a_run_of_triangles_is_one_mesh_with_only_its_own_vertices)
{
    Error error;
    json_t *text = json_string(CAMERA "vertex 9 9 9\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\n"
                                      "tri 1 2 3\nambient .2 .2 .2\ntri 3 2 1\n"
                                      "translate 0 0 1\ntri 3 1 2\npoint 1 1 1 1 1 1\n");
    json_t *json = document_from_json(text, NULL, &default_limits, &error);
    check_contains(json, "{'objects': [{'faces': [[0,1,2], [2,1,0]]}, {'faces': [[0,1,2]],"
                         "'vertices': [[0,1,0], [0,0,0], [1,0,0]]}], 'render': {'max_depth': 6},"
                         "'lights': [{'position': [1,1,2], 'attenuation': null}]}");
    json_decref(json);
    json_decref(text);
}

START_TEST(a_long_run_of_steps_becomes_their_product)
{
    Error error;
    json_t *text = json_string(CAMERA "translate -1 0 0\nrotate 0 0 1 45\nrotate 0 0 1 45\n"
                                      "scale 1 2 1\nscale 1 .5 1\nscale 1 .25 1\nscale 1 2 1\n"
                                      "sphere 0 0 0 1\n");
    json_t *json = document_from_json(text, NULL, &default_limits, &error);
    check_contains(json, "{'objects': [{'transform': "
                         "[{'matrix': [0,-0.5,0,-1, 1,0,0,0, 0,0,1,0, 0,0,0,1]}]}]}");
    json_decref(json);
    json_decref(text);
}

START_TEST(an_output_name_never_leaves_the_folder)
{
    static const char *const names[] = {"../a.png", "/a.png", "a\\b.png", ".png", "Makefile"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        ck_assert_ptr_null(document_output_name(names[i]));
}

START_TEST(cs1230_groups_lights_and_templates_are_converted)
{
    Error error;
    json_t *json = convert_sample("cs1230/posts.json", NULL, &error);
    check_contains(json, "{'image': {'width': 1024, 'height': 768}, 'camera': {'look_at': [0,1,3]},"
                         "'render': {'max_depth': 5, 'clamp_rays': true}, 'lights': ["
                         "{'position': [0,4,2], 'attenuation': {'constant': 0.5, 'clamp': true}},"
                         "{'direction': [0,-1,0], 'angle': 30, 'penumbra': 10},"
                         "{'direction': [0,0,-1], 'position': null}]}");
    check_contains(json, "{'objects': [{}, {'transform': [{'translate': [1.5,0,0]}], 'children': ["
                         "{'transform': [{'scale': [0.5,2,0.5]}], 'children': [{'name': 'post',"
                         "'material': {'ambient': [0.1,0,0], 'diffuse': [0.5,0.25,0.125],"
                         "'specular': 0.25, 'reflect': [0.25,0.125,0]}}]}]},"
                         "{'children': [{'radius': 0.5, 'material': {'transmit': 0.5, 'ior': 1.3}},"
                         "{'material': {'ambient': 0, 'diffuse': 0.5}}]},"
                         "{'children': [{'type': 'box'}]}]}");
    check_is_scene(json, NULL);
    json_decref(json);
}

START_TEST(cs1230_files_lie_in_the_parent_folder_or_must_be_uploaded)
{
    Error error;
    json_t *json = convert_sample("cs1230/textured.json", "tests/samples/cs1230", &error);
    check_contains(json, "{'objects': [{'children': [{'material': {'diffuse': {'base': 0.5,"
                         "'src': '../png/rgb.png', 'filter': 'nearest', 'repeat': [2,3],"
                         "'blend': 0.75}}}, {'src': '../obj/plain.obj'}]}]}");
    check_is_scene(json, "tests/samples/cs1230");
    json_decref(json);
    json = convert_sample("cs1230/textured.json", NULL, &error);
    ck_assert_ptr_null(scene_from_json(json, &(SceneOptions){.limits = &default_limits}, &error));
    json_decref(json);
    ck_assert_ptr_nonnull(strstr(error.detail, "\"png/rgb.png\", \"obj/plain.obj\""));
    ck_assert_ptr_nonnull(strstr(error.detail, "POST /v1/assets"));
}

START_TEST(templates_that_multiply_meet_the_limit)
{
    Buffer groups = {0}, text = {0};
    for (int i = 0; i < 40; i++)
        buffer_printf(&groups,
                      "{\"name\":\"%d\",\"groups\":[{\"name\":\"%d\"},{\"name\":\"%d\"}]},", i,
                      i + 1, i + 1);
    buffer_printf(
        &text,
        CS1230("\"groups\": [{\"name\": \"0\"}], \"templateGroups\": [%s{\"name\": \"40\"}]"),
        (const char *)groups.data);
    Error error;
    ck_assert(!document_read(buffer_bytes(&text), DOCUMENT_DETECT, NULL, &default_limits, &error));
    ck_assert_int_eq(error.kind, ERROR_LIMIT);
    buffer_free(&groups);
    buffer_free(&text);
}

static const struct {
    const char *file;
    int line;
    const char *pointer, *says;
} mistakes[] = {
    {CAMERA "shpere 0 0 0 1\n", 2, "", "did you mean \"sphere\""},
    {"szie 4 4\n" CAMERA, 1, "", "did you mean \"size\""},
    {CAMERA "\r\n# c\r\nsphere 0 0 1\r\n", 4, "", "sphere x y z radius"},
    {CAMERA "vertex 0 0 0\ntri 0 0 1\n", 3, "", "no vertex 1"},
    {CAMERA "popTransform\n", 2, "", "no pushTransform"},
    {CAMERA "scale 1 0 1\nsphere 0 0 0 1\n", 3, "", "flattens"},
    {"size 4 4\n", 2, "", "camera"},
    {CS1230("\"groups\": [{\"primitives\": [{\"type\": \"cub\"}]}]"), 0,
     "/groups/0/primitives/0/type", "did you mean \"cube\""},
    {CS1230("\"groups\": [{}, {\"tranlsate\": [1,2,3]}]"), 0, "/groups/1/tranlsate", "translate"},
    {CS1230("\"groups\": [{\"lights\": [{\"type\": \"area\"}]}]"), 0, "/groups/0/lights/0/type",
     "unknown type; expected \"point\", \"directional\" or \"spot\""},
    {CAMERA "quadLight 0 0 0\n", 2, "", "unknown command \"quadLight\"; expected \"tri\", "},
    {CS1230("\"groups\": [{\"scale\": 2}]"), 0, "/groups/0/scale", "three numbers"},
    {CS1230("\"groups\": [{\"lights\": [{\"type\": \"directional\", \"color\": [1,1,1]}]}]"), 0,
     "/groups/0/lights/0", "\"direction\" is missing"},
    {CS1230("\"templateGroups\": [{\"name\": \"a\", \"groups\": [{\"name\": \"a\"}]}], "
            "\"groups\": [{\"name\": \"a\"}]"),
     0, "/groups", "contain itself"},
    {CS1230("\"templateGroups\": [{\"name\": \"post\"}], \"groups\": [{\"name\": \"Post\"}]"), 0,
     "/groups", "did you mean \"post\""},
    {"{\"cameraData\": {\"heightAngle\": \"30\"}}", 0, "/cameraData/heightAngle", "not a string"},
    {"{\"cameraData\": {}}", 0, "/cameraData", "\"position\" is missing"},
};

START_TEST(a_mistake_is_placed_in_the_courses_own_file)
{
    Error error;
    ck_assert_ptr_null(document_read(bytes_of_string(mistakes[_i].file), DOCUMENT_DETECT, NULL,
                                     &default_limits, &error));
    ck_assert_msg(strstr(error.detail, mistakes[_i].says), "%s", error.detail);
    ck_assert_int_eq(error.line, mistakes[_i].line);
    ck_assert_str_eq(error.pointer, mistakes[_i].pointer);
}

START_TEST(a_material_library_becomes_scene_materials)
{
    Error error;
    json_t *warnings = json_array();
    Bytes obj =
        bytes_of_string("# mtllib no.mtl\nmtllib C:\\art\\plate.mtl\r\n mtllib gone one.mtl");
    json_t *materials =
        mtl_read_libraries(obj, "mtl/a.obj", "tests/samples", &default_limits, warnings, &error);
    check_contains(materials,
                   "{'Red paint': {'model': 'blinn', 'diffuse': [0.8,0.1,0.1], 'specular': 0.5,"
                   "'ambient': [0.08,0.01,0.01], 'emission': [0,0,0.25], 'shininess': 250,"
                   "'ior': 1.45, 'transmit': 0, 'reflect': 0}, 'glass': {'model': 'lambert',"
                   "'color': {'src': 'mtl/../png/rgb.png', 'repeat': [2,3]}, 'ambient': 0.05,"
                   "'diffuse': 0.25, 'transmit': 0.75, 'ior': 1}}");
    ck_assert_uint_eq(json_array_size(warnings), 1);
    ck_assert_ptr_nonnull(strstr(json_string_value(json_array_get(warnings, 0)), "gone one.mtl"));
    json_t *scene = json_pack("{so}", "materials", materials);
    check_is_scene(scene, "tests/samples");
    json_decref(scene);
    json_decref(warnings);
}

START_TEST(a_material_that_no_library_defines_is_a_warning)
{
    Error error;
    json_t *warnings = json_array();
    Bytes obj = bytes_of_string("mtllib plate.mtl\nusemtl Red\xC2\xA0paint\nusemtl brass\n");
    json_decref(
        mtl_read_libraries(obj, "a.obj", "tests/samples/mtl", &default_limits, warnings, &error));
    check_contains(warnings, "['the material \\'brass\\' is left out: no library defines it']");
    json_decref(warnings);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_test(tests, every_cse167_command_is_converted);
    tcase_add_test(tests, a_run_of_triangles_is_one_mesh_with_only_its_own_vertices);
    tcase_add_test(tests, a_long_run_of_steps_becomes_their_product);
    tcase_add_test(tests, an_output_name_never_leaves_the_folder);
    tcase_add_test(tests, cs1230_groups_lights_and_templates_are_converted);
    tcase_add_test(tests, cs1230_files_lie_in_the_parent_folder_or_must_be_uploaded);
    tcase_add_test(tests, templates_that_multiply_meet_the_limit);
    tcase_add_loop_test(tests, a_mistake_is_placed_in_the_courses_own_file, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, a_material_library_becomes_scene_materials);
    tcase_add_test(tests, a_material_that_no_library_defines_is_a_warning);
}
