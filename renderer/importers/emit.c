#include "renderer/importers/emit.h"

#include <float.h>

json_t *emit_number(double value)
{
    if (fabs(value) < 1e15 && value == floor(value))
        return json_integer((json_int_t)value);
    return json_real(isfinite(value) ? value : DBL_MAX);
}

json_t *emit_vector(Vector v)
{
    return json_pack("[ooo]", emit_number(v.x), emit_number(v.y), emit_number(v.z));
}

json_t *emit_color(Vector rgb)
{
    return rgb.x == rgb.y && rgb.y == rgb.z ? emit_number(rgb.x) : emit_vector(rgb);
}

json_t *emit_matrix(const Matrix *matrix)
{
    json_t *numbers = json_array();
    for (int i = 0; i < 16; i++) {
        double value = i < 12 ? matrix->m[i / 4][i % 4] : i == 15;
        if (json_array_append_new(numbers, emit_number(value)) != 0) {
            json_decref(numbers);
            return NULL;
        }
    }
    return json_pack("{so}", "matrix", numbers);
}
