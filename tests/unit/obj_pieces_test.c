/* A long OBJ file is shared out over threads, and must read as it does on one. */
#include <sys/mman.h>

#include "renderer/formats/mesh_file.h"
#include "renderer/geometry/mesh_bvh.h"
#include "server/work/pool.h"
#include "tests/support/dice.h"
#include "tests/support/obj_twice.h"
#include "tests/support/suite.h"

static int roll(int sides)
{
    return (int)dice_between(0, sides) % sides;
}

/* Now and then it counts back, or names a value that comes later or never. */
static int random_index(void)
{
    return roll(12) == 0 ? -1 - roll(3) : 1 + roll(roll(150) == 0 ? 30 : 6);
}

static void add_face(Buffer *text)
{
    int form = roll(5);
    buffer_printf(text, "f");
    for (int corners = roll(2) ? 3 : 2 + roll(5); corners--;) {
        buffer_printf(text, roll(20) ? " %d" : " \\\n%d", random_index());
        if (form == 0)
            buffer_printf(text, "/%d", random_index());
        if (form <= 1)
            buffer_printf(text, form ? "//%d" : "/%d", random_index());
    }
}

static Buffer random_obj(void)
{
    static const char *const others[] = {"usemtl a", "usemtl b", "usemtl",   "",
                                         "# v 1 \\", "\\",       "usemtl \\"};
    static const char *const keywords[] = {"v", "vn", "vt"}, *const ends[] = {"\r\n", "\r"};
    Buffer text = {0};
    for (int line = 0; line < 100; line++) {
        int kind = line < 9 ? line % 3 : roll(8);
        Float3 p = dice_point(9);
        if (kind < 3)
            buffer_printf(&text, "%s %.3f %.3f %.3f", keywords[kind], p.x, p.y, p.z);
        else if (kind < 6)
            add_face(&text);
        else
            buffer_printf(&text, "%s", roll(200) ? others[roll(COUNT_OF(others))] : "v 1 x");
        buffer_printf(&text, "%s", roll(5) ? "\n" : ends[roll(2)]);
    }
    return text;
}

static void read_many(void *outcomes, const Runner *runner)
{
    for (int round = 0; round < 600; round++) {
        Buffer text = random_obj();
        Limits limits = default_limits;
        limits.triangles = roll(6) ? limits.triangles : (size_t)roll(70);
        ((int *)outcomes)[obj_twice(buffer_bytes(&text), 1 + roll(300), &limits, runner)]++;
        buffer_free(&text);
    }
}

START_TEST(pieces_give_the_same_mesh_or_the_same_error)
{
    int outcomes[3] = {0};
    Pool *pool = pool_create((size_t)_i);
    pool_run(pool, PRIORITY_REQUEST, NULL, read_many, outcomes);
    pool_destroy(pool);
    ck_assert_int_eq(outcomes[OBJ_DIFFERS], 0);
    ck_assert_int_gt(outcomes[OBJ_SAME_MESH], 100);
    ck_assert_int_gt(outcomes[OBJ_SAME_ERROR], 100);
}

/* Darts of area 1, whose fans from the first corner would cover 3, in many pieces and tasks. */
static void read_darts(void *area, const Runner *runner)
{
    Buffer text = {0};
    for (int i = 0; i < 10000; i++)
        buffer_printf(&text, "v 0 0 %d\nv 1 1 %d\nv 2 0 %d\nv 1 2 %d\nf %d %d %d %d\n", i, i, i, i,
                      4 * i + 1, 4 * i + 2, 4 * i + 3, 4 * i + 4);
    Mesh mesh;
    Error error;
    ck_assert(mesh_read(buffer_bytes(&text), &default_limits, runner, &mesh, &error));
    for (size_t i = 0; i < mesh.triangle_count; i++)
        *(double *)area += vector_length(mesh_face_vector(&mesh, i)) / 2;
    mesh_free(&mesh);
    buffer_free(&text);
}

START_TEST(every_concave_face_of_a_long_file_is_cut_properly)
{
    double area = 0;
    Pool *pool = pool_create(3);
    pool_run(pool, PRIORITY_REQUEST, NULL, read_darts, &area);
    pool_destroy(pool);
    ck_assert_double_eq(area, 10000);
}

enum { HALF = 1 << 16 }; /* whole pages */

/* Reads the pieces near the start apart while the second half of the text cannot be touched. */
static void spread_with_end_hidden(void *text, size_t count, RunnerTask *task, void *argument)
{
    ck_assert_int_eq(mprotect((char *)text + HALF, HALF, PROT_NONE), 0);
    for (size_t i = 1; i < count / 4; i++)
        task(argument, i);
    ck_assert_int_eq(mprotect((char *)text + HALF, HALF, PROT_READ), 0);
    task(argument, 0);
    for (size_t i = count / 4; i < count; i++)
        task(argument, i);
}

/* If each piece followed it to its end, the time would grow as the square of its length. */
START_TEST(a_line_continued_through_many_pieces_is_followed_once)
{
    static const char head[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 ";
    const size_t size = (size_t)2 * HALF;
    char *text = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert(text != MAP_FAILED);
    for (size_t i = 0; i < size; i++)
        text[i] = (char)(i < strlen(head) ? head[i] : i % 2 ? '\n' : '\\');
    text[size - 2] = '3';
    Error error;
    Runner runner = {.spread = spread_with_end_hidden, .threads = 2, .context = text};
    MeshBuilder builder = {.limits = &default_limits, .runner = &runner, .error = &error};
    ck_assert(obj_read_in_pieces((Bytes){(uint8_t *)text, size}, 1000, &builder));
    ck_assert_uint_eq(builder.triangle_count, 1);
    mesh_builder_free(&builder);
    munmap(text, size);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, pieces_give_the_same_mesh_or_the_same_error, 1, 4);
    tcase_add_test(tests, every_concave_face_of_a_long_file_is_cut_properly);
    tcase_add_test(tests, a_line_continued_through_many_pieces_is_followed_once);
}
