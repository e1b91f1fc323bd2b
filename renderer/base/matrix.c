#include "renderer/base/matrix.h"

const Matrix matrix_identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

Matrix matrix_from_axes(Vector x, Vector y, Vector z, Vector origin)
{
    return (Matrix){
        {{x.x, y.x, z.x, origin.x}, {x.y, y.y, z.y, origin.y}, {x.z, y.z, z.z, origin.z}}};
}

Matrix matrix_translation(Vector offset)
{
    return (Matrix){{{1, 0, 0, offset.x}, {0, 1, 0, offset.y}, {0, 0, 1, offset.z}}};
}

Matrix matrix_scaling(Vector factors)
{
    return (Matrix){{{factors.x, 0, 0, 0}, {0, factors.y, 0, 0}, {0, 0, factors.z, 0}}};
}

/* Rodrigues: R = c·I + s·[a]× + (1 − c)·a·aᵀ. */
Matrix matrix_rotation(Vector axis, double degrees)
{
    Vector a = vector_unit(axis);
    double angle = radians(fmod(degrees, 360)), c = cos(angle), s = sin(angle);
    if (fmod(degrees, 90) == 0) {
        c = round(c);
        s = round(s);
    }
    double k = 1 - c;
    return (Matrix){{{c + k * a.x * a.x, k * a.x * a.y - s * a.z, k * a.x * a.z + s * a.y, 0},
                     {k * a.x * a.y + s * a.z, c + k * a.y * a.y, k * a.y * a.z - s * a.x, 0},
                     {k * a.x * a.z - s * a.y, k * a.y * a.z + s * a.x, c + k * a.z * a.z, 0}}};
}

Matrix matrix_multiply(const Matrix *a, const Matrix *b)
{
    Matrix product;
    for (int i = 0; i < 3; i++) {
        const double *row = a->m[i];
#pragma GCC unroll 4
        for (int j = 0; j < 4; j++)
            product.m[i][j] = row[0] * b->m[0][j] + row[1] * b->m[1][j] + row[2] * b->m[2][j];
        product.m[i][3] += row[3];
    }
    return product;
}

Vector matrix_column(const Matrix *a, int column)
{
    return (Vector){a->m[0][column], a->m[1][column], a->m[2][column]};
}

double matrix_determinant(const Matrix *a)
{
    return vector_dot(matrix_column(a, 0), vector_cross(matrix_column(a, 1), matrix_column(a, 2)));
}

bool matrix_invert(const Matrix *a, Matrix *inverse)
{
    Vector x = matrix_column(a, 0), y = matrix_column(a, 1), z = matrix_column(a, 2);
    Vector origin = matrix_column(a, 3);
    double determinant = matrix_determinant(a);
    if (!(fabs(determinant) > 1e-12 * vector_length(x) * vector_length(y) * vector_length(z)))
        return false;
    Vector rows[] = {vector_cross(y, z), vector_cross(z, x), vector_cross(x, y)};
    for (int i = 0; i < 3; i++) {
        Vector row = vector_scale(rows[i], 1 / determinant);
        inverse->m[i][0] = row.x;
        inverse->m[i][1] = row.y;
        inverse->m[i][2] = row.z;
        inverse->m[i][3] = -vector_dot(row, origin);
    }
    return true;
}

Vector matrix_point(const Matrix *a, Vector point)
{
    return vector_add(matrix_direction(a, point), matrix_column(a, 3));
}

Vector matrix_direction(const Matrix *a, Vector direction)
{
    const double(*m)[4] = a->m;
    Vector d = direction;
    return (Vector){m[0][0] * d.x + m[0][1] * d.y + m[0][2] * d.z,
                    m[1][0] * d.x + m[1][1] * d.y + m[1][2] * d.z,
                    m[2][0] * d.x + m[2][1] * d.y + m[2][2] * d.z};
}

Vector matrix_normal(const Matrix *inverse, Vector normal)
{
    return (Vector){vector_dot(matrix_column(inverse, 0), normal),
                    vector_dot(matrix_column(inverse, 1), normal),
                    vector_dot(matrix_column(inverse, 2), normal)};
}
