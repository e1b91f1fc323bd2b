/* Mistakes in where objects stand, in which of them are there, and in their normals. */
#include "renderer/mistakes/variant.h"
#include "renderer/shapes/kind.h"

typedef struct {
    bool reverses_steps, reverses_groups;
    double turn; /* a factor on every angle */
} Habit;

static Matrix place_by(Habit habit, const Object *object, const Matrix *parent)
{
    Matrix own = matrix_identity;
    for (size_t i = 0; i < object->transform.count; i++) {
        Step step = object->transform.items[i];
        if (step.type == STEP_ROTATE)
            step.rotate.angle *= habit.turn;
        Matrix next = step_matrix(&step);
        own = habit.reverses_steps ? matrix_multiply(&own, &next) : matrix_multiply(&next, &own);
    }
    return habit.reverses_groups ? matrix_multiply(&own, parent) : matrix_multiply(parent, &own);
}

Matrix place_nowhere(const Object *object, const Matrix *parent)
{
    (void)object;
    return *parent;
}

Matrix place_steps_reversed(const Object *object, const Matrix *parent)
{
    return place_by((Habit){true, false, 1}, object, parent);
}

Matrix place_groups_reversed(const Object *object, const Matrix *parent)
{
    return place_by((Habit){false, true, 1}, object, parent);
}

Matrix place_all_reversed(const Object *object, const Matrix *parent)
{
    return place_by((Habit){true, true, 1}, object, parent);
}

Matrix place_turned_back(const Object *object, const Matrix *parent)
{
    return place_by((Habit){.turn = -1}, object, parent);
}

Matrix place_in_radians(const Object *object, const Matrix *parent)
{
    return place_by((Habit){.turn = 1 / radians(1)}, object, parent);
}

typedef bool Dropping(const Primitive *primitives, size_t index, size_t argument);

/* The faulty kernel passes over a primitive that no ray meets. */
static void drop_where(Variant *v, Dropping *is_dropped, double argument)
{
    Geometry *geometry = &v->world->geometry;
    Primitive *copy = variant_copy(v, geometry->primitives, geometry->count, sizeof *copy);
    size_t dropped = 0;
    if (!copy)
        return;
    geometry->primitives = copy;
    for (size_t i = 0; i < geometry->count; i++) {
        if (is_dropped(copy, i, (size_t)argument)) {
            copy[i].meets = 0;
            dropped++;
        }
    }
    v->world->faults.formulas |= FAULTY_WORLD;
    v->has_no_room |= dropped == 0 || dropped == geometry->count;
}

static bool is_same_object(const Primitive *primitives, size_t index, size_t other)
{
    return primitives[index].object == primitives[other].object;
}

static bool has_shape(const Primitive *primitives, size_t index, size_t type)
{
    return primitives[index].object->type == type;
}

static bool comes_after(const Primitive *primitives, size_t index, size_t count)
{
    (void)primitives;
    return index >= count;
}

void drop_object(Variant *v, double primitive)
{
    if (primitive < (double)v->world->geometry.count)
        drop_where(v, is_same_object, primitive);
    else
        v->has_no_room = true;
}

void drop_shape(Variant *v, double type)
{
    drop_where(v, has_shape, type);
}

void drop_after(Variant *v, double count)
{
    drop_where(v, comes_after, count);
}

static Matrix matrix_of(const Object *object)
{
    Matrix parent = object->group ? matrix_of(object->group) : matrix_identity;
    return object_place(object, &parent);
}

static Matrix transposed(const Matrix *a)
{
    Matrix transpose = {0};
    for (int i = 0; i < 9; i++)
        transpose.m[i / 3][i % 3] = a->m[i % 3][i / 3];
    return transpose;
}

/* The true normal is M⁻ᵀ·n, so Mᵀ leads back to n, the normal in the object's own space. */
static NormalMap normal_map_of(NormalMistake mistake, const Object *object, Vector origin)
{
    Matrix m = matrix_of(object), inverse = matrix_identity, none = {0};
    matrix_invert(&m, &inverse);
    Matrix back = transposed(&m), right = transposed(&inverse);
    const Matrix *const from_own_normal[] = {[NORMAL_AS_DIRECTION] = &m,
                                             [NORMAL_IN_OBJECT] = &matrix_identity,
                                             [NORMAL_BY_INVERSE] = &inverse,
                                             [NORMAL_BY_TRANSPOSE] = &back,
                                             [NORMAL_LEFT_LONG] = &right};
    if (mistake < NORMAL_FROM_OWN_CENTER || object->type != OBJECT_SPHERE)
        return (NormalMap){
            affine_of(&back), affine_of(&none),
            affine_of(mistake < NORMAL_FROM_OWN_CENTER ? from_own_normal[mistake] : &right)};
    bool is_placed = mistake == NORMAL_FROM_PLACED_CENTER_TRANSFORMED;
    bool is_transformed = mistake != NORMAL_FROM_OWN_CENTER;
    Matrix frame = shape_kind(object->type)->frame(object);
    Vector center = matrix_column(&frame, 3);
    Matrix from_center =
        matrix_translation(vector_sub(origin, is_placed ? matrix_point(&m, center) : center));
    return (NormalMap){affine_of(&none), affine_of(&from_center),
                       affine_of(is_transformed ? &right : &matrix_identity)};
}

void map_normals(Variant *v, double mistake)
{
    World *world = v->world;
    NormalMap *maps = variant_copy(v, NULL, world->geometry.count, sizeof *maps);
    for (size_t i = 0; maps && i < world->geometry.count; i++)
        maps[i] = normal_map_of((NormalMistake)mistake, world->geometry.primitives[i].object,
                                world->origin);
    world->faults.normals = maps;
    world->faults.formulas |= FAULTY_WORLD;
}

void show_normals(Variant *v, double mistake)
{
    v->scene->render.pass = PASS_NORMAL;
    v->world->faults.formulas |= NORMALS_ON_BACKGROUND;
    if (mistake != NORMAL_RIGHT)
        map_normals(v, mistake);
}
