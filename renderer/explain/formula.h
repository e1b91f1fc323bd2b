/* A formula with its numbers, as a kind reports it to explain. The command line and the editor only
 * lay it out. */
#pragma once

#include "renderer/base/vec3.h"

typedef enum { QUANTITY_NUMBER, QUANTITY_COLOR, QUANTITY_DIRECTION } QuantityType;

typedef struct {
    const char *symbol;
    const char *formula; /* may be NULL */
    const char *key;     /* if not NULL, the reply also has it as a field of its own */
    QuantityType type;
    bool
        is_factor; /* the formula's value is the product of its factors; the rest lead up to them */
    Float3 value;
} Quantity;

enum { MOST_QUANTITIES = 10 };

typedef struct {
    const char *text;          /* NULL if there is no formula */
    const char *normalization; /* c, a BSDF's further factor in a path; NULL if it is 1 */
    Quantity quantities[MOST_QUANTITIES];
    int count;
} Formula;

/* Both take the value of lane 0. */
INLINE void formula_add(Formula *formula, Quantity quantity, Vec3 value)
{
    quantity.value = vec3_lane(&value, 0);
    if (formula->count < MOST_QUANTITIES)
        formula->quantities[formula->count++] = quantity;
}

INLINE void formula_add_number(Formula *formula, Quantity quantity, Lanes value)
{
    formula_add(formula, quantity, vec3_all(value));
}
