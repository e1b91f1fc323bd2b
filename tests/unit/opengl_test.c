/* Mesa's fixed-function lighting against `blinn` with `gouraud`: a torus over a rippled floor,
 * under an attenuated point light and an attenuated spot. docs/lighting.md gives the mapping. */
#include <GL/osmesa.h>
#include <stdlib.h>

#include "renderer/base/vector.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

enum { WIDTH = 320, HEIGHT = 240, CELLS = 24, ROW = CELLS + 1, TOLERANCE = 2 };

typedef struct {
    Vector point, normal;
} Vertex;

typedef struct {
    Vertex (*shape)(double u, double v);
    float ambient[4], diffuse[4], specular[4], emission[4], shininess;
} Model;

typedef struct {
    float position[4], ambient[4], diffuse[4], specular[4], attenuation[3];
    float direction[3], cutoff, exponent;
} Source;

/* LeakSanitizer asks for this. Mesa keeps a context's frame buffer for good. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libOSMesa";
}

static Vertex torus(double u, double v)
{
    Vector out = {cos(2 * M_PI * u), sin(2 * M_PI * u), 0};
    Vector n = vector_add(vector_scale(out, cos(2 * M_PI * v)), (Vector){0, 0, sin(2 * M_PI * v)});
    return (Vertex){vector_add(vector_add(out, vector_scale(n, 0.45)), (Vector){0, 0.2, -6}), n};
}

static Vertex ripples(double u, double v)
{
    double x = 8 * u - 4;
    return (Vertex){{x, 0.15 * sin(2 * x) - 1.6, -3 - 7 * v},
                    vector_unit((Vector){-0.3 * cos(2 * x), 1, 0})};
}

/* Each diffuse alpha is different, so Mesa's alpha tells the models apart. */
static const Model models[] = {
    {torus, {0.3f, 0.1f, 0.1f}, {0.7f, 0.3f, 0.2f, 1}, {0.4f, 0.4f, 0.4f}, {0, 0, 0.1f}, 24},
    {ripples, {0.1f, 0.2f, 0.3f}, {0.4f, 0.6f, 0.7f, 0.5f}, {0.3f, 0.2f, 0.1f}, {0}, 5},
};

static const Source sources[] = {
    {{-3, 3, -2, 1},
     {0.3f, 0.2f, 0.1f},
     {1, 0.9f, 0.7f},
     {1, 1, 0.5f},
     {1, 0.05f, 0.01f},
     .cutoff = 180},
    {{2, 3, -3, 1},
     {0.1f, 0.2f, 0.4f},
     {0.5f, 0.7f, 1},
     {0.6f, 1, 1},
     {0.5f, 0.1f, 0.02f},
     {-1, -3, -2.5f},
     28,
     6},
};

static const float scene_ambient[4] = {0.3f, 0.4f, 0.5f};

static Vertex vertex_of(const Model *model, int index)
{
    int row = index / ROW;
    return model->shape((double)(index % ROW) / CELLS, (double)row / CELLS);
}

/* Each cell is two triangles. */
static int index_of(int triangle, int corner)
{
    static const int steps[2][3] = {{0, 1, ROW + 1}, {0, ROW + 1, ROW}};
    int cell = triangle / 2;
    return cell / CELLS * ROW + cell % CELLS + steps[triangle % 2][corner];
}

static void draw_source(GLenum light, const Source *source)
{
    glEnable(light);
    glLightfv(light, GL_POSITION, source->position);
    glLightfv(light, GL_AMBIENT, source->ambient);
    glLightfv(light, GL_DIFFUSE, source->diffuse);
    glLightfv(light, GL_SPECULAR, source->specular);
    glLightf(light, GL_CONSTANT_ATTENUATION, source->attenuation[0]);
    glLightf(light, GL_LINEAR_ATTENUATION, source->attenuation[1]);
    glLightf(light, GL_QUADRATIC_ATTENUATION, source->attenuation[2]);
    glLightfv(light, GL_SPOT_DIRECTION, source->direction);
    glLightf(light, GL_SPOT_CUTOFF, source->cutoff);
    glLightf(light, GL_SPOT_EXPONENT, source->exponent);
}

static void draw_model(const Model *model)
{
    glMaterialfv(GL_FRONT, GL_AMBIENT, model->ambient);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, model->diffuse);
    glMaterialfv(GL_FRONT, GL_SPECULAR, model->specular);
    glMaterialfv(GL_FRONT, GL_EMISSION, model->emission);
    glMaterialf(GL_FRONT, GL_SHININESS, model->shininess);
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 6 * CELLS * CELLS; i++) {
        Vertex vertex = vertex_of(model, index_of(i / 3, i % 3));
        glNormal3d(vertex.normal.x, vertex.normal.y, vertex.normal.z);
        glVertex3d(vertex.point.x, vertex.point.y, vertex.point.z);
    }
    glEnd();
}

/* The camera is OpenGL's own: at the origin, looking along −z. */
static void draw(bool local_viewer, const Image *image)
{
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 0, 0, NULL);
    ck_assert(context &&
              OSMesaMakeCurrent(context, image->pixels, GL_UNSIGNED_BYTE, WIDTH, HEIGHT));
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    double top = tan(radians(45) / 2), right = top * WIDTH / HEIGHT;
    glMatrixMode(GL_PROJECTION);
    glFrustum(-right, right, -top, top, 1, 20);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, scene_ambient);
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, local_viewer);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        draw_source(GL_LIGHT0 + i, &sources[i]);
    for (size_t i = 0; i < COUNT_OF(models); i++)
        draw_model(&models[i]);
    glFinish();
    ck_assert_uint_eq(glGetError(), GL_NO_ERROR);
    OSMesaDestroyContext(context);
}

static void write_triple(Buffer *text, const char *key, const float values[3])
{
    buffer_printf(text, "'%s': [%.9g, %.9g, %.9g], ", key, values[0], values[1], values[2]);
}

static void write_source(Buffer *text, const Source *source)
{
    buffer_printf(text, "{'type': '%s', ", source->cutoff < 180 ? "spot" : "point");
    write_triple(text, "position", source->position);
    write_triple(text, "ambient", source->ambient);
    write_triple(text, "diffuse", source->diffuse);
    write_triple(text, "specular", source->specular);
    if (source->cutoff < 180) {
        write_triple(text, "direction", source->direction);
        buffer_printf(text, "'angle': %g, 'exponent': %g, ", source->cutoff, source->exponent);
    }
    buffer_printf(text, "'attenuation': {'constant': %g, 'linear': %g, 'quadratic': %g}},",
                  source->attenuation[0], source->attenuation[1], source->attenuation[2]);
}

static void write_vectors(Buffer *text, const Model *model, bool normals)
{
    buffer_printf(text, "'%s': [", normals ? "normals" : "vertices");
    for (int i = 0; i < ROW * ROW; i++) {
        Vector v = normals ? vertex_of(model, i).normal : vertex_of(model, i).point;
        buffer_printf(text, "[%.9g, %.9g, %.9g],", v.x, v.y, v.z);
    }
    buffer_printf(text, "], ");
}

static void write_model(Buffer *text, const Model *model)
{
    buffer_printf(text, "{'type': 'mesh', 'shading': 'gouraud', ");
    write_vectors(text, model, false);
    write_vectors(text, model, true);
    buffer_printf(text, "'faces': [");
    for (int i = 0; i < 2 * CELLS * CELLS; i++)
        buffer_printf(text, "[%d, %d, %d],", index_of(i, 0), index_of(i, 1), index_of(i, 2));
    buffer_printf(text, "], 'material': {'model': 'blinn', 'two_sided': false, ");
    write_triple(text, "ambient", model->ambient);
    write_triple(text, "diffuse", model->diffuse);
    write_triple(text, "specular", model->specular);
    write_triple(text, "emission", model->emission);
    buffer_printf(text, "'shininess': %g}},", model->shininess);
}

static Image trace(bool local_viewer)
{
    Buffer text = {0};
    write_triple(&text, "ambient", scene_ambient);
    buffer_printf(&text, "'lights': [");
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        write_source(&text, &sources[i]);
    buffer_printf(&text, "], 'objects': [");
    for (size_t i = 0; i < COUNT_OF(models); i++)
        write_model(&text, &models[i]);
    Scene *scene =
        scenes_read("{%s], 'image': {'width': %d, 'height': %d},"
                    " 'camera': {'position': [0, 0, 0], 'look_at': [0, 0, -1]},"
                    " 'render': {'shadows': false, 'local_viewer': %s}}",
                    (const char *)text.data, WIDTH, HEIGHT, local_viewer ? "true" : "false");
    Image image = scenes_bytes(scene);
    scene_destroy(scene);
    buffer_free(&text);
    return image;
}

/* Whether one model covers the pixel and its eight neighbours. */
static bool is_interior(const Image *mesa, int x, int y)
{
    uint8_t model = scenes_pixel(mesa, x, y)[3];
    for (int i = 0; i < 9; i++)
        if (abs(scenes_pixel(mesa, x + i % 3 - 1, y + i / 3 - 1)[3] - model) > 1)
            return false;
    return model > 0;
}

START_TEST(mesa_agrees_within_two_levels_away_from_edges)
{
    static uint8_t pixels[4 * WIDTH * HEIGHT];
    Image mesa = {WIDTH, HEIGHT, .pixels = pixels}, ours = trace(_i);
    draw(_i, &mesa);
    int compared = 0, worst = 0, brightest = 0;
    for (int y = 1; y < HEIGHT - 1; y++) {
        for (int x = 1; x < WIDTH - 1; x++) {
            for (int c = 0; c < 3 && is_interior(&mesa, x, y); c++, compared++) {
                int theirs = scenes_pixel(&mesa, x, y)[c],
                    off = abs(scenes_pixel(&ours, x, y)[c] - theirs);
                worst = off > worst ? off : worst;
                brightest = theirs > brightest ? theirs : brightest;
            }
        }
    }
    ck_assert_int_gt(compared, WIDTH * HEIGHT); /* a third of the image */
    ck_assert_msg(brightest > 180 && brightest < 255, "the brightest is %d", brightest);
    ck_assert_int_le(worst, TOLERANCE);
    image_free(&ours);
}
END_TEST

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, mesa_agrees_within_two_levels_away_from_edges, 0, 2);
}
