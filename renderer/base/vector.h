/* Points and directions in double precision, for everything that happens before rays are traced. */
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    double x, y, z;
} Vector;

static inline double radians(double degrees)
{
    return degrees * (M_PI / 180);
}

static inline Vector vector_add(Vector a, Vector b)
{
    return (Vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vector vector_sub(Vector a, Vector b)
{
    return (Vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vector vector_scale(Vector a, double s)
{
    return (Vector){a.x * s, a.y * s, a.z * s};
}

static inline double vector_dot(Vector a, Vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vector vector_cross(Vector a, Vector b)
{
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double vector_length(Vector a)
{
    return sqrt(vector_dot(a, a));
}

/* The zero vector stays zero. */
static inline Vector vector_unit(Vector a)
{
    double length = vector_length(a);
    return length > 0 ? (Vector){a.x / length, a.y / length, a.z / length} : a;
}

/* Either way round, to within rounding. */
static inline bool vector_is_parallel(Vector a, Vector b)
{
    return vector_length(vector_cross(vector_unit(a), vector_unit(b))) < 1e-9;
}

static inline Vector vector_abs(Vector a)
{
    return (Vector){fabs(a.x), fabs(a.y), fabs(a.z)};
}

static inline Vector vector_min(Vector a, Vector b)
{
    return (Vector){a.x < b.x ? a.x : b.x, a.y < b.y ? a.y : b.y, a.z < b.z ? a.z : b.z};
}

static inline Vector vector_max(Vector a, Vector b)
{
    return (Vector){a.x > b.x ? a.x : b.x, a.y > b.y ? a.y : b.y, a.z > b.z ? a.z : b.z};
}

static inline Vector vector_from_floats(const float xyz[3])
{
    return (Vector){xyz[0], xyz[1], xyz[2]};
}
