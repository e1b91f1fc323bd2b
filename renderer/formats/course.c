#include "renderer/formats/course.h"

#include <float.h>

json_t *course_number(double value)
{
    if (fabs(value) < 1e15 && value == floor(value))
        return json_integer((json_int_t)value);
    return json_real(isfinite(value) ? value : DBL_MAX);
}

json_t *course_vector(Vector v)
{
    return json_pack("[ooo]", course_number(v.x), course_number(v.y), course_number(v.z));
}

json_t *course_color(Vector rgb)
{
    return rgb.x == rgb.y && rgb.y == rgb.z ? course_number(rgb.x) : course_vector(rgb);
}

json_t *course_matrix(const Matrix *matrix)
{
    json_t *numbers = json_array();
    for (int i = 0; i < 16; i++) {
        double value = i < 12 ? matrix->m[i / 4][i % 4] : i == 15;
        if (json_array_append_new(numbers, course_number(value)) != 0) {
            json_decref(numbers);
            return NULL;
        }
    }
    return json_pack("{so}", "matrix", numbers);
}
