/* The quick way to a round, untextured sphere, which needs no matrix. */
#pragma once

#include "renderer/geometry/primitive.h"
#include "renderer/shapes/span.h"

/* The distance to a ray's closest approach to a ball's centre, and the square of half its chord. */
typedef struct {
    Lanes middle, half_squared;
} Chord;

INLINE Chord ball_chord(const Primitive *ball, Ray ray)
{
    Vec3 to_center = vec3_sub(vec3_of(ball->ball.center), ray.origin);
    Lanes middle = vec3_dot(to_center, ray.direction);
    Vec3 miss = vec3_sub(to_center, vec3_scale(ray.direction, middle));
    return (Chord){middle, ball->ball.radius * ball->ball.radius - vec3_dot(miss, miss)};
}

INLINE void ball_intersect(Search *search, Goal goal, Mask mask, const Primitive *ball, int32_t id)
{
    Chord chord = ball_chord(ball, search->ray);
    if (goal == FIND_NEAREST) {
        span_offer(search, goal, mask, span_about(chord.middle, lanes_sqrt(chord.half_squared)), id,
                   false);
        return;
    }
    /* No root is needed: a segment crosses the surface if just one end is inside, or if both are
     * outside and the chord lies between them. */
    Lanes before = chord.middle - search->near, after = search->hit.distance - chord.middle;
    Mask starts_inside = lanes_less(before * before, chord.half_squared);
    Mask ends_inside = lanes_less(after * after, chord.half_squared);
    Mask passes = lanes_positive(chord.half_squared) & lanes_positive(lanes_min(before, after));
    search->active &= ~(mask & ((starts_inside ^ ends_inside) | (passes & ~starts_inside)));
}
