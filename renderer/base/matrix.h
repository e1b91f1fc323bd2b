/* Affine transforms in double precision: three rows of four, acting on column vectors. */
#pragma once

#include <stdbool.h>

#include "renderer/base/vector.h"

typedef struct {
    double m[3][4];
} Matrix;

extern const Matrix matrix_identity;

/* The transform that takes the unit axes to x, y and z, and the origin to `origin`. */
Matrix matrix_from_axes(Vector x, Vector y, Vector z, Vector origin);
Matrix matrix_translation(Vector offset);
Matrix matrix_scaling(Vector factors);
/* Counter-clockwise, seen from the tip of `axis`. Quarter turns are exact. */
Matrix matrix_rotation(Vector axis, double degrees);
/* a·b, which applies b first. */
Matrix matrix_multiply(const Matrix *a, const Matrix *b);

Vector matrix_column(const Matrix *a, int column);
double matrix_determinant(const Matrix *a);
/* False if `a` is singular, whatever its scale. */
bool matrix_invert(const Matrix *a, Matrix *inverse);

Vector matrix_point(const Matrix *a, Vector point);
Vector matrix_direction(const Matrix *a, Vector direction);
/* Multiplies by the transpose: given the inverse of a transform, this carries its normals. */
Vector matrix_normal(const Matrix *inverse, Vector normal);
