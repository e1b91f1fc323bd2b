/* Every sample mesh is the same L-shaped plate: six vertices, area 3, facing +z, uv = xy/2. */
#include <stdio.h>
#include <stdlib.h>

#include "renderer/base/scan.h"
#include "renderer/base/vector.h"
#include "renderer/formats/mesh_file.h"
#include "tests/support/samples.h"
#include "tests/support/suite.h"

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
#define PLY_HEAD                                                                             \
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty " \
    "float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"

static const struct {
    const char *name;
    bool uvs, normals;
} plates[] = {
    {"obj/plain.obj", false, false},      {"obj/utf16.obj", false, false},
    {"obj/exported.obj", true, true},     {"obj/relative.obj", false, true},
    {"ply/text.ply", true, true},         {"ply/little.ply", true, false},
    {"ply/big-strips.ply", false, false}, {"stl/text.stl", false, false},
    {"stl/binary.stl", false, false},
};

static Mesh read_mesh(Bytes file)
{
    Mesh mesh;
    Error error = {0};
    ck_assert_msg(mesh_read(file, &default_limits, NULL, &mesh, &error), "line %d: %s", error.line,
                  error.detail);
    return mesh;
}

static Mesh read_sample(const char *name)
{
    Buffer file = sample_read(name);
    Mesh mesh = read_mesh(buffer_bytes(&file));
    buffer_free(&file);
    return mesh;
}

static Error refusal(Bytes file, const Limits *limits, const Runner *runner)
{
    Mesh mesh;
    Error error = {0};
    ck_assert(!mesh_read(file, limits, runner, &mesh, &error));
    return error;
}

static Vector corner(const Mesh *mesh, size_t index)
{
    return vector_from_floats(mesh->positions + 3 * mesh->position_indices[index]);
}

START_TEST(every_sample_is_the_plate)
{
    Mesh mesh = read_sample(plates[_i].name);
    ck_assert_uint_eq(mesh.position_count, 6);
    ck_assert_uint_eq(mesh.triangle_count, 4);
    ck_assert((mesh.uvs != NULL) == plates[_i].uvs && (mesh.normals != NULL) == plates[_i].normals);
    double area = 0;
    for (size_t i = 0; i < 12; i += 3) {
        Vector a = corner(&mesh, i), b = corner(&mesh, i + 1), c = corner(&mesh, i + 2);
        double signed_area = vector_cross(vector_sub(b, a), vector_sub(c, a)).z / 2;
        ck_assert_double_gt(signed_area, 0);
        area += signed_area;
    }
    ck_assert_double_eq(area, 3);
    for (size_t i = 0; mesh.uvs && i < 12; i++) {
        const float *uv =
            mesh.uvs + 2 * (mesh.uv_indices ? mesh.uv_indices : mesh.position_indices)[i];
        ck_assert(uv[0] == corner(&mesh, i).x / 2 && uv[1] == corner(&mesh, i).y / 2);
    }
    mesh_free(&mesh);
}

START_TEST(a_sample_cut_anywhere_is_refused_or_no_larger)
{
    Buffer file = sample_read(plates[_i].name);
    bool counted = strstr(plates[_i].name, "little") || strstr(plates[_i].name, "binary");
    for (size_t size = 0; size < file.size; size++) {
        Bytes part = sample_cut(buffer_bytes(&file), size);
        Mesh mesh;
        Error error = {0};
        bool ok = mesh_read(part, &default_limits, NULL, &mesh, &error);
        ck_assert(ok ? !counted && mesh.triangle_count <= 4 : error.detail[0] != 0);
        mesh_free(&mesh);
        free((void *)part.data);
    }
    buffer_free(&file);
}

START_TEST(corners_without_a_normal_get_a_zero_one)
{
    Mesh mesh = read_sample("obj/relative.obj");
    for (size_t i = 0; i < 12; i++)
        ck_assert_float_eq(mesh.normals[3 * mesh.normal_indices[i] + 2], i < 6 ? 0 : 1);
    mesh_free(&mesh);
}

START_TEST(parts_are_never_empty_and_never_repeat_their_neighbour)
{
    Mesh mesh = read_mesh(bytes_of_string(TRIANGLE "f 1 2 3\nusemtl unused\nusemtl a b \nf 1 2 3\n"
                                                   "usemtl c\nusemtl a b\nf 1 2 3\nusemtl last\n"));
    ck_assert_uint_eq(mesh.part_count, 2);
    ck_assert(!mesh.parts[0].material && mesh.parts[0].count == 1);
    ck_assert_str_eq(mesh.parts[1].material, "a b");
    ck_assert(mesh.parts[1].first == 1 && mesh.parts[1].count == 2);
    mesh_free(&mesh);
}

static const char *const odd_triangles[] = {
    "f 1 2 3\n" TRIANGLE,
    "v 0 0 0\rv 1 0 0\rv 0 1 0\rf 1 2 3\r",
    "\xEF\xBB\xBF\tv\t0,0 0,0 0,0\nv\xC2\xA0"
    "1,0 0 0\nv 0 1.0E+00 0 1\nf 1 2 3\n\x1A",
    TRIANGLE "f 1/1/1 2/2/2 3/3/3\n",
    TRIANGLE "f 1/0/0 2/ 3//\nf 1 2\n",
    "SOLID\nFACET NORMAL nan nan nan\nOUTER LOOP\nVERTEX 0 0 0\nVERTEX 1 0 0\nVERTEX 0 1 "
    "0\nENDLOOP",
    "solid s facet normal 0 0 1 outer loop vertex 0 0 0 vertex 1 0 0 vertex 0 1 0 endloop endfacet",
    "solid a\rendsolid a\rsolid vertex b\rvertex 0 0 0\rvertex 1 0 0\rvertex 0 1 0\rendloop\r",
    PLY_HEAD "0 0 0 1 0 0\n\n0 1 0 3 0 1 2.0",
};

START_TEST(odd_spellings_give_the_triangle)
{
    static const float expected[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    Mesh mesh = read_mesh(bytes_of_string(odd_triangles[_i]));
    ck_assert(mesh.triangle_count == 1 && !mesh.normals && !mesh.uvs);
    ck_assert_mem_eq(mesh.positions, expected, sizeof expected);
    mesh_free(&mesh);
}

START_TEST(a_binary_stl_may_lack_its_count_or_have_a_tail)
{
    Buffer file = sample_read("stl/binary.stl");
    if (_i == 0)
        file.data[80] = 0;
    else
        buffer_append(&file, "\r\n", 2);
    Mesh mesh = read_mesh(buffer_bytes(&file));
    ck_assert_uint_eq(mesh.triangle_count, 4);
    mesh_free(&mesh);
    buffer_free(&file);
}

static Buffer stl_grid(int side)
{
    Buffer text = {0};
    buffer_printf(&text, "solid grid\n");
    for (int i = 0; i < side * side; i++) {
        int x = i % side, y = i / side;
        buffer_printf(&text,
                      "vertex %d %d 0\nvertex %d %d 0\nvertex %d %d 0\nvertex %d %d 0\nendloop\n",
                      x, y, x + 1, y, x + 1, y + 1, x, y + 1);
    }
    return text;
}

START_TEST(a_grid_of_facets_shares_its_vertices)
{
    Buffer text = stl_grid(50);
    Mesh mesh = read_mesh(buffer_bytes(&text));
    ck_assert_uint_eq(mesh.position_count, 51 * 51);
    ck_assert_uint_eq(mesh.triangle_count, 2 * 50 * 50);
    mesh_free(&mesh);
    buffer_free(&text);
}

static bool never(void *context)
{
    return context != NULL;
}

START_TEST(limits_and_the_runner_stop_a_read)
{
    Buffer text = stl_grid(50);
    Limits few = default_limits;
    few.triangles = 4999;
    ck_assert_int_eq(refusal(buffer_bytes(&text), &few, NULL).kind, ERROR_LIMIT);
    Runner runner = {.keep_going = never};
    ck_assert_int_eq(refusal(buffer_bytes(&text), &default_limits, &runner).kind, ERROR_STOPPED);
    buffer_free(&text);
}

static const struct {
    const char *file;
    int line, column;
    const char *says;
} mistakes[] = {
    {TRIANGLE "f 1 2 4\n", 4, 7, "no vertex 4; the file has 3"},
    {TRIANGLE "f 0 1 2\n", 4, 3, "count from 1"},
    {TRIANGLE "f -4 1 2\nv 1 1 1\n", 4, 3, "3 came before"},
    {TRIANGLE "f 1 2 4294967299\n", 4, 7, "no vertex 4294967299"},
    {TRIANGLE "vn 0 0 1\nf 1//1 2//2 3//1\n", 5, 8, "no normal 2"},
    {TRIANGLE "f 1 2 x\n", 4, 7, "not \"x\""},
    {TRIANGLE "f 1 2", 4, 6, "the file ends"},
    {"v 0 0 0\r\nv 1 0\r\n", 2, 6, "the line ends"},
    {"v 0 nan 0\n", 1, 5, "finite"},
    {"v 0 1e39 0\n", 1, 5, "finite"},
    {"v 1,2,3\n", 1, 3, "1,2,3"},
    {TRIANGLE "l 1 2 3\n", 0, 0, "no faces"},
    {"hello", 0, 0, "OBJ, PLY or STL"},
    {"glTF", 0, 0, "a glTF file"},
    {PLY_HEAD "0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n", 13, 8, "face 1 of 1 names a vertex"},
    {PLY_HEAD "0 0 0\n1 0", 11, 4, "vertex 2 of 3 is missing"},
    {"ply\nelement vertex 4000000000\n", 2, 26, "too short"},
    {"solid\nvertex 0 0 0\nvertex 1 0 0\n", 4, 1, "endloop"},
};

START_TEST(a_mistake_is_named_with_its_place)
{
    Error error = refusal(bytes_of_string(mistakes[_i].file), &default_limits, NULL);
    ck_assert_msg(strstr(error.detail, mistakes[_i].says), "%s", error.detail);
    ck_assert_int_eq(error.line, mistakes[_i].line);
    ck_assert_int_eq(error.column, mistakes[_i].column);
}

START_TEST(numbers_agree_with_strtod)
{
    uint64_t state = 5;
    for (int i = 0; i < 20000; i++) {
        char text[128];
        double wanted = sample_random(&state) - 0.5, found = NAN;
        wanted *= pow(10, i % 61 - 30);
        snprintf(text, sizeof text, i % 2 ? "%.*f" : "%.*e", i % 25, wanted);
        Scanner scanner = scan_start(bytes_of_string(text));
        wanted = strtod(text, NULL);
        if (!scan_number(&scanner, &found) || fabs(found - wanted) > 1e-15 * fabs(wanted))
            ck_abort_msg("%s was read as %.17g", text, found);
    }
}

/* A tab sends a line down the general path. */
START_TEST(plain_lines_read_the_same_as_any_other)
{
    uint64_t state = 6;
    Buffer text = {0};
    for (int i = 1; i <= 12000; i++) {
        buffer_printf(&text, "v");
        for (int axis = 0; axis < 3; axis++) {
            int places = (int)(10 * sample_random(&state));
            double size = pow(10, floor(10 * sample_random(&state)));
            buffer_printf(&text, " %#.*f", places, size * (sample_random(&state) - 0.5));
        }
        buffer_printf(&text, "%s\nf %d %0*d 1%s\n", i % 7 ? "" : "e-3", i, i % 10, 1 + i / 3,
                      i % 5 ? "" : " 1");
    }
    Mesh plain = read_mesh(buffer_bytes(&text));
    for (size_t i = 0; i < text.size; i++)
        text.data[i] = text.data[i] == ' ' ? '\t' : text.data[i];
    Mesh general = read_mesh(buffer_bytes(&text));
    ck_assert(plain.position_count == 12000 && plain.triangle_count == 12000 + 2400);
    ck_assert_mem_eq(plain.positions, general.positions, sizeof(float[3]) * 12000);
    ck_assert_mem_eq(plain.position_indices, general.position_indices, sizeof(uint32_t[3]) * 14400);
    mesh_free(&plain);
    mesh_free(&general);
    buffer_free(&text);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_sample_is_the_plate, 0, COUNT_OF(plates));
    tcase_add_loop_test(tests, a_sample_cut_anywhere_is_refused_or_no_larger, 0, COUNT_OF(plates));
    tcase_add_test(tests, corners_without_a_normal_get_a_zero_one);
    tcase_add_test(tests, parts_are_never_empty_and_never_repeat_their_neighbour);
    tcase_add_loop_test(tests, odd_spellings_give_the_triangle, 0, COUNT_OF(odd_triangles));
    tcase_add_loop_test(tests, a_binary_stl_may_lack_its_count_or_have_a_tail, 0, 2);
    tcase_add_test(tests, a_grid_of_facets_shares_its_vertices);
    tcase_add_test(tests, limits_and_the_runner_stop_a_read);
    tcase_add_loop_test(tests, a_mistake_is_named_with_its_place, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, numbers_agree_with_strtod);
    tcase_add_test(tests, plain_lines_read_the_same_as_any_other);
}
