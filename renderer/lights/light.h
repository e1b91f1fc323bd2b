/* What a light must have. The file of one called NAME defines `NAME_light_kind`, and one function:
 *
 *     Incidence NAME_light_incidence(const Lamp *, Vec3 source, Vec3 point)   for a DELTA light
 *     Vec3 NAME_light_sample(const Lamp *, Square)                            for an AREA light
 *
 * The first gives the light that arrives at `point`. The second gives a point on the light, uniform
 * by area and relative to its position. */
#pragma once

#include "renderer/base/sampling.h"
#include "renderer/lights/kind.h"

#define POSITION_FIELD FIELD(Light, position, vector, "where the light is"), .flags = REQUIRED
#define DIRECTION_FIELD \
    FIELD(Light, direction, direction, "the way the light travels"), .flags = REQUIRED
#define RADIUS_FIELD                                                       \
    FIELD(Light, radius, number, "its size: larger makes softer shadows"), \
        .flags = REQUIRED | NOT_NEGATIVE, .slider = {0, 3}
#define SAMPLES_FIELD                                                     \
    FIELD(Light, samples, integer, "how many point lights stand for it"), \
        .slot = 1, SAMPLE_COUNT, .preset = {16}, .slider = {1, 128}
#define ATTENUATION_FIELD \
    FIELD(Light, attenuation, attenuation, "how it fades with distance"), .slot = 1, .symbol = "f"

/* The light that a lamp sends to a point: E = color · intensity · attenuation · spot factor. */
typedef struct {
    Vec3 l; /* unit, towards the light */
    Lanes distance, attenuation, spot;
    Color e;
    Mask arrives; /* where neither factor is 0 */
} Incidence;

/* f = 1/(c + l·d + q·d²) */
INLINE Lanes attenuation_at(const Lamp *lamp, Lanes d)
{
    Lanes f = 1 / (lamp->constant + lamp->linear * d + lamp->quadratic * d * d);
    return lamp->clamps ? lanes_min(f, lanes_of(1)) : f;
}

typedef struct {
    Vec3 l;
    Lanes distance;
} Bearing;

INLINE Bearing bearing_to(Vec3 source, Vec3 point)
{
    Vec3 way = vec3_sub(source, point);
    Lanes distance = vec3_length(way);
    return (Bearing){vec3_scale(way, 1 / distance), distance};
}

/* With both factors 1. */
INLINE Incidence incidence_whole(const Lamp *lamp, Bearing to)
{
    return (Incidence){to.l,        to.distance,          lanes_of(1),
                       lanes_of(1), vec3_of(lamp->color), mask_of(true)};
}

INLINE Incidence incidence_dimmed(const Lamp *lamp, Bearing to, Lanes spot)
{
    Lanes f = lamp->attenuates ? attenuation_at(lamp, to.distance) : lanes_of(1);
    return (Incidence){to.l,
                       to.distance,
                       f,
                       spot,
                       vec3_scale(vec3_of(lamp->color), f * spot),
                       lanes_positive(f * spot)};
}
