/* CSE 167's scene files: one command a line, acting on a current material and transform. */
#include <stdio.h>
#include <stdlib.h>

#include "renderer/base/scan.h"
#include "renderer/base/unknown.h"
#include "renderer/importers/emit.h"
#include "renderer/importers/importer.h"

enum { AMBIENT, DIFFUSE, SPECULAR, EMISSION, COLORS };
enum { PLAIN, WITH_NORMAL, VERTEX_LISTS };
enum { MOST_ARGUMENTS = 10, MOST_STEPS = 6, VALUES_PER_OBJECT = 32, VALUES_PER_ROW = 4 };

typedef struct {
    Vector position, normal;
    json_t *mesh; /* the last one that used it, and its number there */
    size_t index;
} Vertex;

enum { TRANSLATE, SCALE, ROTATE };

typedef struct {
    int kind;
    double numbers[4];
} Step;

/* The steps are kept, so that a diagnosis can try them in the wrong order. A file that never pops
 * would give each object all the steps before it, so past MOST_STEPS only the product is kept. */
typedef struct {
    Matrix matrix;
    size_t count;
    Step steps[MOST_STEPS];
} Transform;

typedef struct {
    Scanner scanner; /* at the current command */
    int line;
    const Limits *limits;
    Error *error;
    json_t *scene;
    size_t values; /* about how many JSON values the scene has */
    Vector colors[COLORS], attenuation;
    double shininess;
    char material[32]; /* the current one's name; empty until an object needs it */
    Transform transform;
    Buffer stack, vertices[VERTEX_LISTS];
    json_t *mesh; /* takes the next triangle, if that is from the same list */
    int mesh_list;
    double numbers[MOST_ARGUMENTS]; /* the current command's */
    int variant;                    /* tells apart the commands that share a function */
} Converter;

static Vector vector_at(const double *numbers)
{
    return (Vector){numbers[0], numbers[1], numbers[2]};
}

/* These two take over `value`, which is NULL if memory ran out. */
static bool put(Converter *c, json_t *object, const char *key, json_t *value)
{
    return json_object_set_new(object, key, value) == 0 || error_no_memory(c->error);
}

static bool append(Converter *c, json_t *object, const char *key, json_t *value)
{
    c->values += object == c->scene ? VALUES_PER_OBJECT : VALUES_PER_ROW;
    if (json_array_append_new(json_object_get(object, key), value) != 0)
        return error_no_memory(c->error);
    return c->values <= c->limits->json_values ||
           error_set(c->error, ERROR_LIMIT,
                     "by line %d the scene is past the limit of %zu JSON values", c->line,
                     c->limits->json_values);
}

static bool define_material(Converter *c)
{
    json_t *materials = json_object_get(c->scene, "materials");
    snprintf(c->material, sizeof c->material, "material%zu", json_object_size(materials) + 1);
    c->values += VALUES_PER_OBJECT;
    return put(c, materials, c->material,
               json_pack("{ss so so so so so so}", "model", "blinn", "ambient",
                         emit_color(c->colors[AMBIENT]), "diffuse", emit_color(c->colors[DIFFUSE]),
                         "specular", emit_color(c->colors[SPECULAR]), "shininess",
                         emit_number(c->shininess), "emission", emit_color(c->colors[EMISSION]),
                         "reflect", emit_color(c->colors[SPECULAR])));
}

static json_t *emit_step(const Step *step)
{
    json_t *vector = emit_vector(vector_at(step->numbers));
    if (step->kind == ROTATE)
        return json_pack("{s{so so}}", "rotate", "axis", vector, "angle",
                         emit_number(step->numbers[3]));
    return json_pack("{so}", step->kind == SCALE ? "scale" : "translate", vector);
}

/* The file's last step is the first to act. */
static json_t *emit_transform(const Transform *transform)
{
    if (transform->count > MOST_STEPS)
        return json_pack("[o]", emit_matrix(&transform->matrix));
    json_t *steps = json_array();
    for (size_t i = transform->count; i-- > 0;) {
        if (json_array_append_new(steps, emit_step(&transform->steps[i])) != 0) {
            json_decref(steps);
            return NULL;
        }
    }
    return steps;
}

/* Takes over `object`. Its name leads a reader of a diagnosis back to the file. */
static bool add_object(Converter *c, const char *what, json_t *object)
{
    Matrix inverse;
    if (!append(c, c->scene, "objects", object))
        return false;
    if (!matrix_invert(&c->transform.matrix, &inverse))
        return scan_fail(&c->scanner, c->error,
                         "the current transform flattens this object; is a scale 0?");
    return (c->material[0] || define_material(c)) &&
           put(c, object, "name", json_sprintf("%s line %d", what, c->line)) &&
           put(c, object, "material", json_string(c->material)) &&
           (c->transform.count == 0 || put(c, object, "transform", emit_transform(&c->transform)));
}

static bool set_size(Converter *c)
{
    const double *n = c->numbers;
    if (n[0] < 1 || n[1] < 1 || n[0] != floor(n[0]) || n[1] != floor(n[1]))
        return scan_fail(&c->scanner, c->error, "the size must be two whole numbers above 0");
    return put(c, c->scene, "image",
               json_pack("{so so}", "width", emit_number(n[0]), "height", emit_number(n[1])));
}

/* The course counts bounces; we count the camera ray too. */
static bool set_depth(Converter *c)
{
    const double *n = c->numbers;
    if (n[0] < 0 || n[0] != floor(n[0]))
        return scan_fail(&c->scanner, c->error, "maxdepth must be a whole number, 0 or more");
    return put(c, c->scene, "render", json_pack("{so}", "max_depth", emit_number(n[0] + 1)));
}

static bool set_output(Converter *c)
{
    Scanner s = c->scanner;
    scan_word(&s);
    if (scan_line_is_done(&s))
        return scan_expected(&s, c->error, "a file name");
    char *name = word_copy(scan_word(&s));
    bool ok = put(c, c->scene, "name", json_string(name));
    free(name);
    return ok;
}

static bool set_camera(Converter *c)
{
    const double *n = c->numbers;
    return put(c, c->scene, "camera",
               json_pack("{so so so so}", "position", emit_vector(vector_at(n)), "look_at",
                         emit_vector(vector_at(n + 3)), "up", emit_vector(vector_at(n + 6)), "fov",
                         emit_number(n[9])));
}

static bool add_sphere(Converter *c)
{
    const double *n = c->numbers;
    if (n[3] <= 0)
        return scan_fail(&c->scanner, c->error, "a sphere's radius must be above 0");
    return add_object(c, "sphere on",
                      json_pack("{ss so so}", "type", "sphere", "center", emit_vector(vector_at(n)),
                                "radius", emit_number(n[3])));
}

static bool add_vertex(Converter *c)
{
    const double *n = c->numbers;
    int list = c->variant;
    Vertex vertex = {.position = vector_at(n), .normal = vector_at(n + 3)};
    return buffer_append(&c->vertices[list], &vertex, sizeof vertex) || error_no_memory(c->error);
}

static bool start_mesh(Converter *c, int list)
{
    c->mesh = json_pack("{ss s[] s[]}", "type", "mesh", "vertices", "faces");
    c->mesh_list = list;
    return add_object(c, "triangles from", c->mesh) &&
           (list == PLAIN || put(c, c->mesh, "normals", json_array()));
}

/* Copies a vertex into the open mesh, unless it is there already. */
static bool use_vertex(Converter *c, int list, double number, json_int_t *index)
{
    size_t count = c->vertices[list].size / sizeof(Vertex);
    if (number < 0 || number >= (double)count || number != floor(number))
        return scan_fail(&c->scanner, c->error,
                         "there is no %s %.9g; they count from 0, and %zu came before this line",
                         list == PLAIN ? "vertex" : "vertexnormal", number, count);
    Vertex *vertex = (Vertex *)c->vertices[list].data + (size_t)number;
    bool known = vertex->mesh == c->mesh;
    if (!known) {
        vertex->mesh = c->mesh;
        vertex->index = json_array_size(json_object_get(c->mesh, "vertices"));
    }
    *index = (json_int_t)vertex->index;
    return known || (append(c, c->mesh, "vertices", emit_vector(vertex->position)) &&
                     (list == PLAIN || append(c, c->mesh, "normals", emit_vector(vertex->normal))));
}

static bool add_triangle(Converter *c)
{
    const double *n = c->numbers;
    int list = c->variant;
    json_int_t face[3] = {0, 0, 0};
    if ((!c->mesh || c->mesh_list != list) && !start_mesh(c, list))
        return false;
    for (int i = 0; i < 3; i++)
        if (!use_vertex(c, list, n[i], &face[i]))
            return false;
    return append(c, c->mesh, "faces", json_pack("[III]", face[0], face[1], face[2]));
}

static bool transform_by(Converter *c)
{
    const double *n = c->numbers;
    int kind = c->variant;
    Vector v = vector_at(n);
    if (kind == ROTATE && n[3] == 0)
        return true;
    if (kind == ROTATE && vector_length(v) == 0)
        return scan_fail(&c->scanner, c->error, "the axis of a rotation cannot be 0 0 0");
    Matrix step = kind == TRANSLATE ? matrix_translation(v)
                  : kind == SCALE   ? matrix_scaling(v)
                                    : matrix_rotation(v, n[3]);
    Transform *t = &c->transform;
    t->matrix = matrix_multiply(&t->matrix, &step);
    if (t->count < MOST_STEPS)
        t->steps[t->count] = (Step){kind, {n[0], n[1], n[2], n[3]}};
    t->count++;
    c->mesh = NULL;
    return true;
}

static bool push_transform(Converter *c)
{
    if (c->stack.size / sizeof c->transform > c->limits->json_values / VALUES_PER_OBJECT)
        return scan_fail(&c->scanner, c->error, "too many pushTransform have no popTransform");
    return buffer_append(&c->stack, &c->transform, sizeof c->transform) ||
           error_no_memory(c->error);
}

static bool pop_transform(Converter *c)
{
    if (c->stack.size == 0)
        return scan_fail(&c->scanner, c->error, "this popTransform has no pushTransform");
    c->stack.size -= sizeof c->transform;
    memcpy(&c->transform, c->stack.data + c->stack.size, sizeof c->transform);
    c->mesh = NULL;
    return true;
}

static bool add_point_light(Converter *c)
{
    const double *n = c->numbers;
    Vector a = c->attenuation;
    json_t *light = json_pack("{ss so so}", "type", "point", "position",
                              emit_vector(matrix_point(&c->transform.matrix, vector_at(n))),
                              "color", emit_color(vector_at(n + 3)));
    return append(c, c->scene, "lights", light) &&
           ((a.x == 1 && a.y == 0 && a.z == 0) ||
            put(c, light, "attenuation",
                json_pack("{so so so}", "constant", emit_number(a.x), "linear", emit_number(a.y),
                          "quadratic", emit_number(a.z))));
}

/* The course's vector points towards the light. */
static bool add_directional_light(Converter *c)
{
    const double *n = c->numbers;
    Vector travel = vector_scale(matrix_direction(&c->transform.matrix, vector_at(n)), -1);
    return append(c, c->scene, "lights",
                  json_pack("{ss so so}", "type", "directional", "direction", emit_vector(travel),
                            "color", emit_color(vector_at(n + 3))));
}

static bool set_attenuation(Converter *c)
{
    const double *n = c->numbers;
    c->attenuation = vector_at(n);
    return true;
}

/* `which` is a colour, or COLORS for the shininess. Saying the same again starts no new mesh. */
static bool set_material(Converter *c)
{
    const double *n = c->numbers;
    int which = c->variant;
    if (n[0] < 0 || n[1] < 0 || n[2] < 0)
        return scan_fail(&c->scanner, c->error, "a material's values cannot be negative");
    if (which == COLORS ? n[0] == c->shininess
                        : vector_length(vector_sub(vector_at(n), c->colors[which])) == 0)
        return true;
    if (which == COLORS)
        c->shininess = n[0];
    else
        c->colors[which] = vector_at(n);
    c->material[0] = 0;
    c->mesh = NULL;
    return true;
}

typedef struct {
    const char *name;
    const char *arguments; /* one word for each number */
    bool (*run)(Converter *c);
    int variant;
} Command;

static const Command commands[] = {
    {"tri", "a b c", add_triangle, PLAIN},
    {"vertex", "x y z", add_vertex, PLAIN},
    {"trinormal", "a b c", add_triangle, WITH_NORMAL},
    {"vertexnormal", "x y z nx ny nz", add_vertex, WITH_NORMAL},
    {"sphere", "x y z radius", add_sphere, 0},
    {"maxverts", "count", NULL, 0},
    {"maxvertnorms", "count", NULL, 0},
    {"size", "width height", set_size, 0},
    {"maxdepth", "bounces", set_depth, 0},
    {"output", "", set_output, 0},
    {"camera", "eyex eyey eyez atx aty atz upx upy upz fovy", set_camera, 0},
    {"translate", "x y z", transform_by, TRANSLATE},
    {"scale", "x y z", transform_by, SCALE},
    {"rotate", "x y z degrees", transform_by, ROTATE},
    {"pushTransform", "", push_transform, 0},
    {"popTransform", "", pop_transform, 0},
    {"point", "x y z r g b", add_point_light, 0},
    {"directional", "x y z r g b", add_directional_light, 0},
    {"attenuation", "constant linear quadratic", set_attenuation, 0},
    {"ambient", "r g b", set_material, AMBIENT},
    {"diffuse", "r g b", set_material, DIFFUSE},
    {"specular", "r g b", set_material, SPECULAR},
    {"emission", "r g b", set_material, EMISSION},
    {"shininess", "exponent", set_material, COLORS},
};

static const Command *find_command(Bytes word)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (word_is_any_case(word, commands[i].name))
            return &commands[i];
    return NULL;
}

static bool refuse_command(Converter *c, Bytes word)
{
    const char *names[COUNT_OF(commands)];
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        names[i] = commands[i].name;
    char given[48], what[64];
    snprintf(given, sizeof given, "%.*s", WORD_ARGUMENTS(word));
    snprintf(what, sizeof what, "command \"%s\"", given);
    unknown_word(c->error, "", what, given, names, COUNT_OF(names));
    return scan_fail(&c->scanner, c->error, "%s", c->error->detail);
}

/* As in the course's own reader, whatever follows the arguments is passed over. */
static bool run_line(Converter *c)
{
    Scanner s = c->scanner;
    Bytes word = scan_word(&s);
    const Command *command = find_command(word);
    if (!command)
        return refuse_command(c, word);
    memset(c->numbers, 0, sizeof c->numbers);
    c->variant = command->variant;
    Scanner names = scan_start(bytes_of_string(command->arguments));
    for (int i = 0; scan_word(&names).size > 0; i++) {
        if (scan_number(&s, &c->numbers[i]))
            continue;
        char expected[128];
        snprintf(expected, sizeof expected, "a number (%s %s)", command->name, command->arguments);
        return scan_expected(&s, c->error, expected);
    }
    return !command->run || command->run(c);
}

static bool detect(const Import *file)
{
    enum { LINES_TRIED = 8 };
    Scanner s = scan_start(file->bytes);
    for (int i = 0; i < LINES_TRIED && scan_space(&s) && !strchr("{[/", *s.at); i++) {
        if (find_command(scan_word(&s)))
            return true;
        scan_next_line(&s);
    }
    return false;
}

static json_t *convert(const Import *file, Error *error)
{
    const Limits *limits = file->limits;
    Converter c = {.scanner = scan_start(file->bytes),
                   .line = 1,
                   .limits = limits,
                   .error = error,
                   .colors[AMBIENT] = {0.2, 0.2, 0.2},
                   .attenuation = {1, 0, 0},
                   .transform.matrix = matrix_identity};
    c.scene = json_pack("{ss ss s{} sn s{si} s[] s{} s[]}", "name", "CSE 167 scene",
                        "converted_from", "cse167", "image", "camera", "render", "max_depth", 6,
                        "lights", "materials", "objects");
    bool ok = c.scene || error_no_memory(error);
    for (; ok && c.scanner.at < c.scanner.end; scan_next_line(&c.scanner), c.line++)
        ok = scan_line_is_done(&c.scanner) || run_line(&c);
    if (ok && json_is_null(json_object_get(c.scene, "camera")))
        ok = scan_expected(&c.scanner, error, "a \"camera\" command");
    buffer_free(&c.stack);
    buffer_free(&c.vertices[PLAIN]);
    buffer_free(&c.vertices[WITH_NORMAL]);
    if (!ok)
        json_decref(c.scene);
    return ok ? c.scene : NULL;
}

const Importer cse167_importer = {IMPORT_TEXT, detect, convert};
