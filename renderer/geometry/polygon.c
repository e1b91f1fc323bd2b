/* Ear clipping. Only a corner that is not convex can lie inside an ear, so those are kept in a tree
 * of boxes; and clipping an ear changes only its two neighbours, so only they are tried again. A
 * budget of steps bounds what remains: an outline that spends it, as one that crosses itself many
 * times can, is finished without looking inside its ears. */
#include "renderer/geometry/polygon.h"

#include <stdlib.h>

#include "renderer/base/vector.h"

enum { STEPS_PER_CORNER = 1024, MOST_STEPS = 1 << 26 };
#define NO_CORNER UINT32_MAX

typedef struct {
    double x, y;
} Point;

typedef struct {
    Point low, high;
} Box;

static const Box empty_box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

/* The polygon seen along the axis nearest its normal, where it runs counter-clockwise. */
typedef struct {
    const float *positions;
    const uint32_t *indices;
    size_t count;
    int x_axis, y_axis;
} Outline;

typedef struct {
    Point point;
    uint32_t previous, next, leaf;
    bool queued, clipped;
} Corner;

typedef struct {
    Corner *corners;
    Box *boxes;      /* node n has children 2n and 2n + 1; the leaves start at `count` */
    uint64_t *queue; /* a ring of corners to try */
    size_t count, head, waiting;
    int64_t steps_left;
} Clipper;

/* Twice the area of abc: positive for a left turn. */
static double turn(Point a, Point b, Point c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static bool same_point(Point a, Point b)
{
    return a.x == b.x && a.y == b.y;
}

static bool doubles_back(Point a, Point b, Point c)
{
    return turn(a, b, c) == 0 && (a.x - b.x) * (c.x - b.x) + (a.y - b.y) * (c.y - b.y) >= 0;
}

static Outline outline_of(const float *positions, const uint32_t *indices, size_t count)
{
    Vector origin = vector_from_floats(positions + 3 * (size_t)indices[0]);
    Vector normal = {0, 0, 0}, last = {0, 0, 0};
    for (size_t i = 1; i < count; i++) {
        Vector spoke = vector_sub(vector_from_floats(positions + 3 * (size_t)indices[i]), origin);
        normal = vector_add(normal, vector_cross(last, spoke));
        last = spoke;
    }
    Vector size = vector_abs(normal);
    int axis = size.x > size.y && size.x > size.z ? 0 : size.y > size.z ? 1 : 2;
    int reversed = (axis == 0 ? normal.x : axis == 1 ? normal.y : normal.z) < 0;
    return (Outline){positions, indices, count, (axis + 1 + reversed) % 3,
                     (axis + 2 - reversed) % 3};
}

static Point outline_point(const Outline *outline, size_t corner)
{
    const float *position = outline->positions + 3 * (size_t)outline->indices[corner];
    return (Point){position[outline->x_axis], position[outline->y_axis]};
}

static bool outline_is_convex(const Outline *outline)
{
    Point a = outline_point(outline, outline->count - 2);
    Point b = outline_point(outline, outline->count - 1);
    for (size_t i = 0; i <= outline->count; i++) {
        Point c = outline_point(outline, i < outline->count ? i : 0);
        if (same_point(b, c))
            continue;
        if (turn(a, b, c) < 0 || (!same_point(a, b) && doubles_back(a, b, c)))
            return false;
        a = b;
        b = c;
    }
    return true;
}

static Box box_union(Box a, Box b)
{
    return (Box){
        {a.low.x < b.low.x ? a.low.x : b.low.x, a.low.y < b.low.y ? a.low.y : b.low.y},
        {a.high.x > b.high.x ? a.high.x : b.high.x, a.high.y > b.high.y ? a.high.y : b.high.y}};
}

static Box box_of(Point point)
{
    return (Box){point, point};
}

/* A key that keeps near points near when sorted. */
static uint64_t morton_key(Point point, Box bounds)
{
    double size = fmax(bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y);
    uint32_t x = (uint32_t)((point.x - bounds.low.x) / size * 65535);
    uint32_t y = (uint32_t)((point.y - bounds.low.y) / size * 65535);
    uint64_t key = 0;
    for (int bit = 15; bit >= 0; bit--)
        key = key << 2 | (x >> bit & 1) << 1 | (y >> bit & 1);
    return key;
}

static int compare_keys(const void *a, const void *b)
{
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

static Box leaf_box(const Clipper *c, const Corner *corner)
{
    bool convex =
        turn(c->corners[corner->previous].point, corner->point, c->corners[corner->next].point) > 0;
    return corner->clipped || convex ? empty_box : box_of(corner->point);
}

static void build_tree(Clipper *c, const Outline *outline)
{
    Box bounds = empty_box;
    for (size_t i = 0; i < c->count; i++) {
        c->corners[i] = (Corner){.point = outline_point(outline, i),
                                 .previous = (uint32_t)((i + c->count - 1) % c->count),
                                 .next = (uint32_t)((i + 1) % c->count)};
        bounds = box_union(bounds, box_of(c->corners[i].point));
    }
    uint64_t *order = c->queue; /* not in use yet */
    for (size_t i = 0; i < c->count; i++)
        order[i] = morton_key(c->corners[i].point, bounds) << 32 | i;
    qsort(order, c->count, sizeof *order, compare_keys);
    for (size_t i = 0; i < c->count; i++) {
        Corner *corner = &c->corners[(uint32_t)order[i]];
        corner->leaf = (uint32_t)(c->count + i);
        c->boxes[corner->leaf] = leaf_box(c, corner);
    }
    for (size_t node = c->count - 1; node >= 1; node--)
        c->boxes[node] = box_union(c->boxes[2 * node], c->boxes[2 * node + 1]);
}

static void refit(Clipper *c, const Corner *corner)
{
    Box box = leaf_box(c, corner);
    if (box.low.x == c->boxes[corner->leaf].low.x)
        return;
    c->boxes[corner->leaf] = box;
    for (size_t node = corner->leaf / 2; node >= 1; node /= 2)
        c->boxes[node] = box_union(c->boxes[2 * node], c->boxes[2 * node + 1]);
}

static bool box_reaches_left_of(const Box *box, Point a, Point b)
{
    Point leftmost = {b.y > a.y ? box->low.x : box->high.x, b.x > a.x ? box->high.y : box->low.y};
    return turn(a, b, leftmost) >= 0;
}

/* A corner on one of the ear's own is harmless: that is where an outline joins a hole's. */
static bool holds_corner(Clipper *c, size_t node, const Point ear[3], const Box *bounds)
{
    const Box *box = &c->boxes[node];
    if (--c->steps_left < 0 || box->low.x > bounds->high.x || box->high.x < bounds->low.x ||
        box->low.y > bounds->high.y || box->high.y < bounds->low.y)
        return false;
    for (int i = 0; i < 3; i++)
        if (!box_reaches_left_of(box, ear[i], ear[(i + 1) % 3]))
            return false;
    if (node < c->count)
        return holds_corner(c, 2 * node, ear, bounds) || holds_corner(c, 2 * node + 1, ear, bounds);
    return !same_point(box->low, ear[0]) && !same_point(box->low, ear[1]) &&
           !same_point(box->low, ear[2]);
}

static bool is_ear(Clipper *c, const Corner *corner)
{
    Point ear[3] = {c->corners[corner->previous].point, corner->point,
                    c->corners[corner->next].point};
    c->steps_left--;
    if (turn(ear[0], ear[1], ear[2]) <= 0)
        return doubles_back(ear[0], ear[1], ear[2]);
    Box bounds = box_union(box_union(box_of(ear[0]), box_of(ear[1])), box_of(ear[2]));
    return !holds_corner(c, 1, ear, &bounds);
}

static void enqueue(Clipper *c, uint32_t corner)
{
    if (!c->corners[corner].queued)
        c->queue[(c->head + c->waiting++) % c->count] = corner;
    c->corners[corner].queued = true;
}

/* The next ear among the waiting corners, or NO_CORNER. The corner after the last ear waits another
 * round, which keeps triangles small where they would otherwise fan out. */
static uint32_t next_ear(Clipper *c, uint32_t deferred)
{
    while (c->waiting > 0) {
        uint32_t index = (uint32_t)c->queue[c->head];
        c->head = (c->head + 1) % c->count;
        c->waiting--;
        c->corners[index].queued = false;
        if (index == deferred && c->waiting > 0) {
            enqueue(c, index);
            deferred = NO_CORNER;
        } else if (is_ear(c, &c->corners[index])) {
            return index;
        }
    }
    return NO_CORNER;
}

/* Tries every corner again; an outline with no ear at all loses corner `start`. */
static uint32_t any_ear(Clipper *c, uint32_t start)
{
    for (uint32_t i = start; c->steps_left > 0 && !c->corners[i].queued; i = c->corners[i].next) {
        enqueue(c, i);
        c->steps_left--;
    }
    uint32_t ear = next_ear(c, NO_CORNER);
    return ear != NO_CORNER ? ear : start;
}

static void clip_ears(Clipper *c, uint32_t *triangles)
{
    uint32_t last = 0;
    for (size_t left = c->count; left >= 3; left--) {
        uint32_t index = next_ear(c, last);
        index = index != NO_CORNER ? index : any_ear(c, last);
        Corner *ear = &c->corners[index];
        *triangles++ = ear->previous;
        *triangles++ = index;
        *triangles++ = last = ear->next;
        ear->clipped = true;
        c->corners[ear->previous].next = ear->next;
        c->corners[ear->next].previous = ear->previous;
        refit(c, ear);
        refit(c, &c->corners[ear->previous]);
        refit(c, &c->corners[ear->next]);
        enqueue(c, ear->previous);
        enqueue(c, ear->next);
    }
}

bool polygon_triangulate(const float *positions, const uint32_t *indices, size_t count,
                         uint32_t *triangles)
{
    Outline outline = outline_of(positions, indices, count);
    if (count <= 3 || outline_is_convex(&outline)) {
        for (uint32_t i = 1; i + 1 < count; i++) {
            *triangles++ = 0;
            *triangles++ = i;
            *triangles++ = i + 1;
        }
        return true;
    }
    Clipper c = {.corners = calloc(count, sizeof(Corner)),
                 .boxes = calloc(2 * count, sizeof(Box)),
                 .queue = calloc(count, sizeof(uint64_t)),
                 .count = count,
                 .steps_left = (int64_t)fmin((double)count * STEPS_PER_CORNER, MOST_STEPS)};
    bool ok = c.corners && c.boxes && c.queue;
    if (ok) {
        build_tree(&c, &outline);
        clip_ears(&c, triangles);
    }
    free(c.corners);
    free(c.boxes);
    free(c.queue);
    return ok;
}
